"""What is kept of a range of runs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

UNIT = 1024
"""Sums are whole numbers of these parts of one, so that they do not depend on the order of adding."""


@dataclass(frozen=True, eq=False)
class Tally:
    """`rows` have an entry for each run, in order. `sums` add up over the runs, and `peaks` keep the greatest."""

    rows: dict[str, np.ndarray]
    sums: dict[str, np.ndarray]
    peaks: dict[str, np.ndarray]

    def __len__(self) -> int:
        return len(next(iter(self.rows.values())))

    def mean(self, name: str) -> np.ndarray:
        return self.sums[name] / (UNIT * len(self))


def joined(tallies: Sequence[Tally]) -> Tally:
    """The tally of ranges that follow one another."""
    first = tallies[0]
    return Tally(
        {name: np.concatenate([tally.rows[name] for tally in tallies]) for name in first.rows},
        {name: np.add.reduce([tally.sums[name] for tally in tallies]) for name in first.sums},
        {name: np.maximum.reduce([tally.peaks[name] for tally in tallies]) for name in first.peaks},
    )
