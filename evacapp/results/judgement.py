"""The verdict on an ensemble as it is stored, with the margins that it rests on and what qualifies it."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from evacapp.results.statistics import finite_or_none, ranks
from evacapp.study.schema.criteria import Criteria
from evacapp.text.message import joined, tr, tr_plural
from evacapp.text.wording import listed

Verdict = Literal["met", "not met", "inconclusive"]


_WORST_FIRST: tuple[Verdict, ...] = ("not met", "inconclusive", "met")
SAME_MARGIN = 1e-3
"""Margins that differ by less than this (s) are one and the same, worked out in two ways."""
_MOST_OF_A_KIND = 2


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


@dataclass(frozen=True)
class PlaceMargin:
    """A place's ASET, its RSET at the percentile's upper bound, and the margin after the criteria's allowances (s).

    `kind` is "building"; "floor", "room" or "stair" for a stated limit; "fire" for the spot where the fire leaves the
    least time, by `cause`; "data" for where the end of the fire's data stands for the ASET; or "unrecorded" for a place
    that older results do not name. `floor` is that of a room. Under MChS order 1140 a "point" is a control point.

    The verdict takes each run's worst place, so its bound can be worse than every place's own. The entry that is
    `together` is then of the run at that bound, at its worst place.
    """

    kind: str
    name: str
    floor: str | None
    aset: float | None
    rset: float | None
    margin: float | None
    cause: str = ""
    together: bool = False


@dataclass(frozen=True)
class UntenableStays:
    """In how many `runs` somebody is in an untenable place, in which `places`, and the `longest` (s) after its ASET."""

    runs: int
    places: tuple[str, ...]
    longest: float

    def describe(self, all_runs: int) -> str:
        """As a sentence."""
        return tr(
            "In {runs} somebody is in an untenable place, up to {longest:,.0f s} after it became so: {places}.",
            runs=some_runs(self.runs, all_runs),
            longest=np.ceil(self.longest),
            places=in_quotes(self.places),
        )


class Qualification(NamedTuple):
    """A sentence that stands beside a verdict. Of those of one `kind`, the one of greatest `weight` matters most."""

    kind: str
    weight: float
    sentence: str


def over_scenarios(found: Sequence[tuple[str, Qualification]], scenarios: set[str]) -> Iterator[str]:
    """The sentences of some scenarios, named unless they hold in all. Of each kind, only the weightiest are in full."""
    for kind in dict.fromkeys(each.kind for _, each in found):
        names: dict[str, list[str]] = {}
        for name, each in sorted(found, key=lambda entry: -entry[1].weight):
            if each.kind == kind and name not in names.setdefault(each.sentence, []):
                names[each.sentence].append(name)
        *first, last = (
            sentence if set(own) == scenarios else joined([in_quotes(own), sentence], ": ")
            for sentence, own in list(names.items())[:_MOST_OF_A_KIND]
        )
        rest = [name for own in list(names.values())[_MOST_OF_A_KIND:] for name in own]
        also = tr("The same holds, with other figures, in {scenarios}.", scenarios=in_quotes(rest))
        yield from (*first, joined([last, also]) if rest else last)


def ranked_margins(
    times: np.ndarray, places: Sequence[PlaceMargin], least: float | None, criteria: Criteria, confidence: float
) -> tuple[PlaceMargin, ...]:
    """The building as a whole, from its runs' `times`, and some `places`, with the judgement's `least` margin first."""
    rset, margin = finite_or_none(times[run_at_bound(times, criteria.percentile, confidence)]), None
    if criteria.time_limit and rset is not None:
        margin = criteria.time_limit - (rset * criteria.safety_factor + criteria.margin)
    found = [PlaceMargin("building", "", None, criteria.time_limit, rset, margin), *places]
    if least is not None and all(each.margin is None or each.margin > least + SAME_MARGIN for each in found):
        found.append(PlaceMargin("unrecorded", "", None, None, None, least))
    found.sort(key=lambda each: math.inf if each.margin is None else each.margin)
    return tuple(replace(each, margin=None) if least is None else each for each in found)


def run_at_bound(values: np.ndarray, share: float, confidence: float) -> int:
    """The number of the run whose value is a percentile's upper bound; with too few runs for one, the worst run."""
    return int(np.argsort(values, kind="stable")[min(ranks(len(values), share, confidence)[1], len(values)) - 1])


def in_quotes(names: Iterable[str]) -> str:
    """The first few of some names, each once and in the report's quotation marks, and how many more there are."""
    return listed([tr("“{name}”", name=name) for name in dict.fromkeys(names)], quoted=False, most=4)


def some_runs(count: int, runs: int) -> str:
    """Such as "3 of 1,000 runs"."""
    if count == runs:
        return tr("the one run") if runs == 1 else tr_plural("all {count:,} run", "all {count:,} runs", runs)
    return tr_plural("{some:,} of {count:,} run", "{some:,} of {count:,} runs", runs, some=count)


def worst(verdicts: list[Verdict | None]) -> Verdict | None:
    """The verdict on several cases. It is not "met" while one of them is held to nothing."""
    found = next((verdict for verdict in _WORST_FIRST if verdict in verdicts), None)
    return "inconclusive" if found == "met" and None in verdicts else found
