"""People make their stops in order, and then leave."""

import heapq
import math
from dataclasses import dataclass

import numpy as np

from evacapp.behaviour.errands.guide import SOONEST, Atlas, Guide, atlas_of
from evacapp.behaviour.errands.waiting import Gathering, Line
from evacapp.behaviour.interface import Controller, engineering
from evacapp.models.run import Run
from evacapp.runtime.random_streams import stream_key, uniforms
from evacapp.scenario.case import Case
from evacapp.scenario.errands.itineraries import Itinerary, Visit
from evacapp.scenario.population.crowd import Crowd
from evacapp.study.schema.people import Group

Station = tuple[tuple[int, ...], int | None]
"""A stop's cells and how many it serves at once. Groups that state the same share its queue."""


@dataclass(frozen=True, eq=False)
class Itineraries:
    """`entries` numbers each group's stated stops, for the results."""

    plans: tuple[Itinerary, ...]
    groups: tuple[Group, ...]
    atlas: Atlas
    gatherings: dict[Station, Gathering]
    entries: dict[tuple[int, int], int]

    def controller(self, run: Run, crowd: Crowd, key: int) -> Controller:
        return Rounds(self, Guide(self.atlas, engineering(run, "itinerary"), crowd), key)


def prepare(case: Case) -> Itineraries | None:
    """None where nobody has an itinerary."""
    if not (plans := case.errands.itineraries):
        return None
    atlas, groups = atlas_of(case), case.study.groups
    visits = {_station(visit): visit for plan in plans for visit in plan.visits}
    gatherings = {key: Gathering.before(atlas, each.goal, each.cells) for key, each in visits.items()}
    stated = ((number, entry) for number, group in enumerate(groups) for entry in range(len(group.itinerary)))
    return Itineraries(plans, groups, atlas, gatherings, {key: n for n, key in enumerate(stated)})


def _station(visit: Visit) -> Station:
    return visit.cells, visit.table.at_once


class Rounds:
    """The itineraries of one run. `ahead` has each person's visits that are still to be made, the present one last."""

    def __init__(self, itineraries: Itineraries, guide: Guide, key: int) -> None:
        self._itineraries, self._guide, self._key, crowd = itineraries, guide, key, guide.crowd
        self._lines = {station: Line(guide, each) for station, each in itineraries.gatherings.items()}
        self._ahead: dict[int, list[Visit]] = {}
        self._leaving: list[tuple[float, int]] = []
        self._made, self._missed, self._queued, self._last = np.zeros((4, len(itineraries.entries)))
        self._sweeps = np.array([any(stop.until_clear for stop in each.itinerary) for each in itineraries.groups])
        for plan in itineraries.plans:
            own = (crowd.group == plan.group) & (guide.atlas.last_leg[crowd.goal] == plan.end)
            for person in np.flatnonzero(own & np.isin(crowd.cell, plan.cells)).tolist():
                self._ahead[person] = list(reversed(plan.visits))
        guide.run.engaged[list(self._ahead)] = True
        self._go_on(list(self._ahead), 0.0)

    def __call__(self, now: float) -> float:
        while self._leaving and self._leaving[0][0] <= now:
            self._finish(heapq.heappop(self._leaving)[1], now)
        for (_, at_once), line in self._lines.items():
            line.look(now, lambda lost: self._miss(lost, now))
            for person in line.ready()[: at_once - len(line.served) if at_once else None]:
                line.served.add(person)
                if at_once:
                    line.step_up(person)
                self._begin(person, now - line.since[person], now)
        due = min([math.inf, *(line.due for line in self._lines.values()), *(time for time, _ in self._leaving[:1])])
        return max(due, now + 1e-3)

    def _entry(self, person: int) -> int:
        return self._itineraries.entries[int(self._guide.crowd.group[person]), self._ahead[person][-1].entry]

    def _begin(self, person: int, queued: float, now: float) -> None:
        entry, wait = self._entry(person), self._ahead[person][-1].table.wait
        self._queued[entry] = max(self._queued[entry], queued)
        share = uniforms(stream_key(self._key, person, len(self._ahead[person])), 1)[0]
        heapq.heappush(self._leaving, (now + (wait.at(share) if wait else 0.0), person))

    def _finish(self, person: int, now: float) -> None:
        run, visit, entry = self._guide.run, self._ahead[person][-1], self._entry(person)
        if visit.table.until_clear and self._is_occupied(visit, now):
            heapq.heappush(self._leaving, (now + 4 * SOONEST, person))
            return
        self._made[entry], self._last[entry] = self._made[entry] + 1, now
        self._lines[_station(visit)].leave([person], now)
        self._ahead[person].pop()
        run.release(np.array([person]))
        self._go_on([person], now)

    def _is_occupied(self, visit: Visit, now: float) -> bool:
        """Nobody waits for another who sweeps, or for somebody who will never leave."""
        guide, run = self._guide, self._guide.run
        seen = run.snapshot()
        people = seen.person[np.isin(seen.cell, visit.zone.cells)]
        people = people[~self._sweeps[guide.crowd.group[people]] & guide.crowd.evacuates[people] & ~run.unaided[people]]
        return bool((run.engaged[people] | guide.can_reach(people, run.goals_of(people), now)).any())

    def _miss(self, people: list[int], now: float) -> None:
        for person in people:
            self._missed[self._entry(person)] += self._guide.crowd.evacuates[person] or self._is_inside(person)
            self._ahead[person].pop()
        self._go_on(people, now)

    def _is_inside(self, person: int) -> bool:
        return bool(self._guide.run.times_out(np.array(person)) == math.inf)

    def _go_on(self, people: list[int], now: float) -> None:
        """Send people to their next stops. After the last, they leave; or if they do not evacuate, are done."""
        guide, bound, done = self._guide, dict[Visit, list[int]](), list[int]()
        for person in people:
            (bound.setdefault(self._ahead[person][-1], []) if self._ahead[person] else done).append(person)
        for visit, own in bound.items():
            self._lines[_station(visit)].expect(np.array(own), visit.goal, now)
        if done:
            leaving = np.array(done)
            guide.send(leaving, guide.crowd.goal[leaving])
            guide.run.engaged[leaving] = False
            guide.run.dismiss(leaving[~guide.crowd.evacuates[leaving]])

    def figures(self) -> dict[str, np.ndarray]:
        """By stated stop, for the groups in a row."""
        return {
            "stop_visits": self._made,
            "stop_missed": self._missed,
            "stop_longest_queue": self._queued,
            "stop_last": self._last,
        }
