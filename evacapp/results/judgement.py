"""The verdict on an ensemble, as it is stored."""

from dataclasses import dataclass
from typing import Literal

Verdict = Literal["met", "not met", "inconclusive"]


_WORST_FIRST: tuple[Verdict, ...] = ("not met", "inconclusive", "met")


@dataclass(frozen=True)
class Judgement:
    """A verdict, with its reason and its margin.

    `reason` is a sentence for people.

    `margin` (s) is the ASET less the RSET, at the percentile's upper bound and with the safety factor.
    `exceeding` is the share of runs that miss a time limit, with its lower and upper bound. `runs_needed` goes with
    "inconclusive", where more runs would help.
    """

    verdict: Verdict | None
    reason: str
    margin: float | None = None
    exceeding: tuple[float, float, float] | None = None
    runs_needed: int | None = None


def worst(verdicts: list[Verdict | None]) -> Verdict | None:
    """The verdict on several cases. It is not "met" while one of them is held to nothing."""
    found = next((verdict for verdict in _WORST_FIRST if verdict in verdicts), None)
    return "inconclusive" if found == "met" and None in verdicts else found
