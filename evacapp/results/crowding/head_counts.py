"""How many people are on each floor and stair, and in the lifts, as one run goes on."""

from dataclasses import dataclass

import numpy as np

from evacapp.models.engineering_run import EngineeringRun
from evacapp.models.interface import Snapshot
from evacapp.results.crowding.watch import WatchedRun


@dataclass(frozen=True, eq=False)
class HeadCounts:
    """The people in each place at each whole second of run number `run`, from 0.

    `counts` is by [place, second]. Each place has a name and a kind: "floor", "stair" or "lift". Two have no name:
    "handover" holds the helpers who have brought a patient out and will go back, and "refuge" all who have ended their
    way in any refuge.
    """

    run: int
    names: tuple[str, ...]
    kinds: tuple[str, ...]
    counts: np.ndarray

    def of(self, *kinds: str) -> tuple[list[str], np.ndarray]:
        """The names and the counts of the places of some kinds that anybody was in."""
        rows = np.flatnonzero(np.isin(self.kinds, kinds) & self.counts.any(axis=1))
        return [self.names[row] for row in rows], self.counts[rows]

    @property
    def inside(self) -> np.ndarray:
        """Those who have yet to end their way at an exit or a refuge."""
        return np.asarray(self.of("floor", "stair", "lift", "handover")[1].sum(axis=0))


class Census:
    """Counts the people of a run that is seen once a second."""

    def __init__(self, run: WatchedRun) -> None:
        self._run, self._has_come = run, np.zeros(len(run.crowd), bool)
        self._on_levels, self._in_lifts, self._unseen = list[np.ndarray](), list[list[int]](), list[np.ndarray]()

    def see(self, seen: Snapshot) -> None:
        """Take those who are on the floors and stairs at the next second."""
        run, grid = self._run, self._run.case.grid
        self._on_levels.append(np.bincount(grid.level[seen.cell], minlength=len(grid.frames)))
        self._in_lifts.append(run.riders())
        if run.case.errands.teams and isinstance(run.movement, EngineeringRun):
            self._has_come[seen.person] = True
            is_unseen = self._has_come & (run.movement.exits_of(np.arange(len(run.crowd))) < 0)
            is_unseen[seen.person] = False
            self._unseen.append(np.flatnonzero(is_unseen))

    def head_counts(self, number: int) -> HeadCounts:
        """The counts so far, as those of the run with a number."""
        layout, record, seconds = self._run.case.grid.layout, self._run.movement.record(), len(self._on_levels)
        places = [(level.name, "stair" if level.is_stair else "floor") for level in layout.levels]
        places += [*((shaft.bank.table.name, "lift") for shaft in self._run.shafts), ("", "handover"), ("", "refuge")]
        handing_over = np.zeros(seconds)
        for second, people in enumerate(self._unseen):
            handing_over[second] = np.count_nonzero(record.out[people] > second) - sum(self._in_lifts[second])
        sheltered = np.sort(record.out[np.isin(record.exit, layout.of_kind("refuge"))])
        in_refuges = np.searchsorted(sheltered, [*range(seconds - 1), np.inf], "right")
        counts = np.column_stack([self._on_levels, self._in_lifts, handing_over, in_refuges])
        names, kinds = zip(*places, strict=True)
        return HeadCounts(number, names, kinds, counts.T.astype("i4"))
