"""People who come in during the run, and those whose times do not count."""

import math
from collections import deque
from dataclasses import dataclass

import numpy as np

from evacapp.behaviour.errands.guide import LATEST, SOONEST, Atlas, atlas_of
from evacapp.behaviour.interface import Controller, engineering
from evacapp.models.engineering_run import EngineeringRun
from evacapp.models.run import Run
from evacapp.scenario.case import Case
from evacapp.scenario.population.crowd import Crowd

_BESIDE = 5
"""Somebody who arrives takes their own cell, or one of so many nearest to it."""


@dataclass(frozen=True, eq=False)
class Arrivals:
    """`flows` has each group's `arrival_flow` (people/s)."""

    flows: tuple[float, ...]
    atlas: Atlas

    def controller(self, run: Run, crowd: Crowd, key: int) -> Controller:
        return Entrance(self, engineering(run, "arrives"), crowd)


def prepare(case: Case) -> Arrivals | None:
    """None where everybody is there from the start, and evacuates."""
    groups = case.study.groups
    if all(group.arrives is None and group.evacuates for group in groups):
        return None
    return Arrivals(tuple(group.arrival_flow or math.inf for group in groups), atlas_of(case))


class Stream:
    """The people of one group who come in on one floor. Each waits at their own cell, which is their *door*."""

    def __init__(self, arrivals: Arrivals, run: EngineeringRun, crowd: Crowd, people: np.ndarray) -> None:
        self._run, self._arrives, self.group = run, crowd.arrives, int(crowd.group[people[0]])
        self._headway = 1 / (arrivals.flows[self.group] * run.flow_factor)
        cells = np.unique(crowd.cell[people])
        self._door = np.searchsorted(cells, crowd.cell)
        self._beside = np.array([np.resize(arrivals.atlas.nearby(cell)[:_BESIDE], _BESIDE) for cell in cells.tolist()])
        self._expected = people[np.argsort(crowd.arrives[people], kind="stable")][::-1].tolist()
        self._waiting: dict[int, deque[int]] = {}
        self._free_at, self._taken, self.last = 0.0, np.zeros(len(arrivals.atlas.routes.grid), bool), 0.0

    def let_in(self, now: float) -> float:
        """Put in all for whom there is time and room, and return when to go on."""
        while self._expected and self._arrives[person := self._expected[-1]] <= now:
            self._waiting.setdefault(int(self._door[person]), deque()).append(self._expected.pop())
        if self._waiting and self._free_at <= now:
            self._taken[:], self._free_at = False, max(self._free_at, now - SOONEST)
            self._taken[self._run.snapshot().cell] = True
            doors = np.array(list(self._waiting))
            for door in doors[~self._taken[self._beside[doors]].all(axis=1)].tolist():
                self._through(door, now)
        if self._waiting:
            return max(self._free_at, now + SOONEST)
        return max(self._arrives[self._expected[-1]], now + SOONEST) if self._expected else math.inf

    def _through(self, door: int, now: float) -> None:
        """A door that has let somebody in goes to the back, so that all take turns under a stated flow."""
        for cell in self._beside[door].tolist():
            if door not in self._waiting or self._free_at > now:
                return
            if not self._taken[cell] and self._run.put_back(self._waiting[door][0], cell):
                people = self._waiting.pop(door)
                self._free_at, self.last = max(self._free_at, self._arrives[people.popleft()]) + self._headway, now
                self._waiting |= {door: people} if people else {}
                self._taken[cell] = True


class Entrance:
    """Lets people in when their time has come and there is room. It ends a run in which only responders are left."""

    def __init__(self, arrivals: Arrivals, run: EngineeringRun, crowd: Crowd) -> None:
        self._run, self._groups, grid = run, len(arrivals.flows), arrivals.atlas.routes.grid
        late = np.flatnonzero(crowd.arrives >= 0)
        keys = crowd.group[late] * len(grid.frames) + grid.level[crowd.cell[late]]
        self._streams = [Stream(arrivals, run, crowd, late[keys == key]) for key in np.unique(keys)]
        self._responders, self._evacuees = np.flatnonzero(~crowd.evacuates), np.flatnonzero(crowd.evacuates)

    def __call__(self, now: float) -> float:
        if len(self._responders) and np.isfinite(self._run.times_out(self._evacuees)).all():
            self._run.dismiss(self._responders)
            return math.inf
        due = min((stream.let_in(now) for stream in self._streams), default=math.inf)
        return min(due, now + LATEST) if len(self._responders) else due

    def figures(self) -> dict[str, np.ndarray]:
        """By group, when the last came in."""
        last = np.zeros(self._groups)
        for stream in self._streams:
            last[stream.group] = max(last[stream.group], stream.last)
        return {"last_arrival": last}
