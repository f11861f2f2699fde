"""Each person's toxic dose, heat dose and highest irritant concentration, along their own route from ignition."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from evacapp.grid.cells import Grid
from evacapp.grid.subcells import CELL
from evacapp.models.run import Run
from evacapp.runtime.kernel import inlined, tight_kernel
from evacapp.scenario.case import Case
from evacapp.scenario.hazard.dose_field import FIC, DoseField
from evacapp.scenario.population.crowd import Crowd
from evacapp.study.schema.criteria import DOSES, USUAL_DOSE, Criteria

SHARES = np.linspace(0, 100, 21)
"""The percentiles of a run's people at which their doses are kept."""
_SHORTEST, _LONGEST = 0.25, 2.0
"""People are looked at this often (s) near harsh air and elsewhere, or more often if the fastest needs it."""
_REACH = 16
"""Air is near if it is within this many steps from cell to cell."""
_HARSH = np.array([0.1, 0.1, 0.01])
"""Air is harsh from these shares of the limit: of a dose in a minute, and of the FIC. So the longest interval in any
other air comes to a three-hundredth of the limit at most."""


class _Air(NamedTuple):
    times: np.ndarray
    rates: np.ndarray
    column: np.ndarray
    known: np.ndarray
    harsh_from: np.ndarray  # by cell, when any near it is first harsh or unknown


class _Exposed(NamedTuple):
    counts: np.ndarray  # by person: whether their dose is part of the result
    start: np.ndarray
    cell: np.ndarray  # where they were last seen, or −1
    since: np.ndarray  # when that was
    until: np.ndarray  # the next look after that
    doses: np.ndarray  # by dose and person, as is the next
    unknown: np.ndarray  # the first cell in which it was unknown, or −1


@dataclass(frozen=True, eq=False)
class Exposure:
    """A case's air. `limits` has the limit, or infinity, of each dose that its data give, by its number in `DOSES`."""

    air: _Air
    limits: dict[int, float]

    def controller(self, run: Run, crowd: Crowd, key: int) -> "DoseCounter":
        return DoseCounter(self, run, crowd)


class DoseCounter:
    """Adds up the doses of one run. It only watches, so the run takes the same course without it.

    Near harsh air it looks so often that nobody crosses a cell unseen. Half of the time between two looks counts in
    each of the two cells.
    """

    def __init__(self, exposure: Exposure, run: Run, crowd: Crowd) -> None:
        self._exposure, self._run, self._crowd = exposure, run, crowd
        count, fastest = len(crowd), float(crowd.speed.max())
        self._short = min(_SHORTEST, CELL / fastest)
        self._long = min(_LONGEST, _REACH * CELL / math.sqrt(2) / fastest)
        self._first_start, self._first_harsh = float(crowd.start.min()), float(exposure.air.harsh_from.min())
        self._most_away = 0
        self._people = _Exposed(
            counts=np.array(crowd.evacuates, bool),
            start=np.array(crowd.start, float),
            cell=np.full(count, -1),
            since=np.zeros(count),
            until=np.zeros(count),
            doses=np.zeros((len(DOSES), count)),
            unknown=np.full((len(DOSES), count), -1),
        )

    def __call__(self, now: float) -> float:
        seen, people = self._run.whereabouts(), self._people
        harsh_from = _look(self._exposure.air, people, seen.person, seen.cell, now)
        latest = max(now + self._long, self._first_start)
        if (away := self._run.inside - len(seen.person)) > 0:  # They may come back anywhere, and at any time.
            self._most_away, harsh_from, latest = max(self._most_away, away), self._first_harsh, now + self._long
        due = min(max(harsh_from, now + self._short), latest)
        people.until[seen.person] = due
        return due

    def figures(self) -> dict[str, np.ndarray]:
        """For each dose: the worst person's, with their group and first cell; the spread over the people; how many are
        over the limit; and for how many it is unknown, with a cell in which it is.
        """
        crowd, people = self._crowd, self._people
        ended = people._replace(doses=people.doses.copy(), unknown=people.unknown.copy())
        _finish(self._exposure.air, ended, np.minimum(self._run.record().out, people.until + self._short))
        figures = {"dose_away": np.array(self._most_away)}
        for dose, limit in self._exposure.limits.items():
            taken, name, gaps = ended.doses[dose], DOSES[dose], ended.unknown[dose]
            worst = int(np.argmax(np.where(people.counts, taken, -1)))
            ranked = np.sort(taken[people.counts] if people.counts.any() else taken)
            ranks = np.maximum(np.ceil(SHARES / 100 * len(ranked) - 1e-9).astype(int), 1) - 1
            figures |= {
                name: np.array(taken[worst]),
                f"{name}_group": np.array(crowd.group[worst]),
                f"{name}_from": np.array(crowd.cell[worst]),
                f"{name}_people": ranked[ranks].astype(np.float32),
                f"{name}_over": np.array(np.count_nonzero(taken > limit)),
                f"{name}_unknown": np.array(np.count_nonzero(gaps >= 0)),
                f"{name}_gap": np.array(gaps.max()),
            }
        return figures


@tight_kernel
def _look(air: _Air, people: _Exposed, seen: np.ndarray, cells: np.ndarray, now: float) -> float:
    """Count the time since the last look. Returns the earliest time at which anybody may be walking near harsh air."""
    soonest = np.inf
    for n in range(len(seen)):
        person, cell = seen[n], cells[n]
        if not people.counts[person]:
            continue
        before, since, until = people.cell[person], people.since[person], people.until[person]
        if before == cell and until == now:
            _stay(air, people, person, cell, since, now)
        elif before >= 0 and until == now:
            _stay(air, people, person, before, since, (since + now) / 2)
            _stay(air, people, person, cell, (since + now) / 2, now)
        elif before >= 0:  # Back from a time off the floor.
            _stay(air, people, person, before, since, until)
        people.cell[person], people.since[person] = cell, now
        soonest = min(soonest, max(air.harsh_from[cell], people.start[person]))
    return soonest


@tight_kernel
def _finish(air: _Air, people: _Exposed, ends: np.ndarray) -> None:
    """Count the time from the last look at each person until they left."""
    for person in range(len(ends)):
        if people.cell[person] >= 0:
            _stay(air, people, person, people.cell[person], people.since[person], ends[person])


@inlined
def _stay(air: _Air, people: _Exposed, person: int, cell: int, since: float, until: float) -> None:
    frame, column = np.searchsorted(air.times, since, side="right") - 1, air.column[cell]
    while since < until:
        end = min(air.times[frame + 1], until) if frame + 1 < len(air.times) else until
        for dose in range(FIC):
            people.doses[dose, person] += air.rates[dose, frame, column] * (end - since) / 60
        people.doses[FIC, person] = max(people.doses[FIC, person], air.rates[FIC, frame, column])
        since, frame = end, frame + 1
    for dose in range(len(air.known)):
        if until > air.known[dose, cell] and people.unknown[dose, person] < 0:
            people.unknown[dose, person] = cell


def _harsh_from(field: DoseField, grid: Grid, known: np.ndarray, limits: dict[str, float]) -> np.ndarray:
    soonest = np.full(len(grid), np.inf)
    for dose, name in enumerate(DOSES):
        harsh = field.rates[dose] > _HARSH[dose] * min(limits.get(name, USUAL_DOSE), USUAL_DOSE)
        first = np.where(harsh.any(axis=0), field.times[harsh.argmax(axis=0)], np.inf)
        soonest = np.minimum(soonest, first[field.column])
        if name in limits:
            soonest = np.minimum(soonest, known[dose])
    neighbours = np.where(grid.link >= 0, grid.link, np.arange(len(grid))[:, None])
    for _ in range(_REACH):
        soonest = np.minimum(soonest, soonest[neighbours].min(axis=1))
    return soonest


def prepare(case: Case) -> Exposure | None:
    """None where the case has no fire whose data give a dose."""
    if case.hazard is None or (field := case.hazard.doses) is None:
        return None
    limits, known = (case.study.criteria or Criteria()).dose_limits, np.where(case.grid.sink < 0, field.known, np.inf)
    arrays = (
        field.times,
        field.rates.astype(np.float32),
        field.column,
        known,
        _harsh_from(field, case.grid, known, limits),
    )
    given = {dose: limits.get(name, math.inf) for dose, name in enumerate(DOSES) if field.used[dose]}
    return Exposure(_Air(*(np.array(each, order="C") for each in arrays)), given)
