"""What the controllers of errands share: how far people are from their targets, and sending them there."""

import math
from bisect import bisect_right
from collections import deque
from dataclasses import dataclass, field
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from evacapp.grid.subcells import CELL
from evacapp.models.engineering_run import EngineeringRun
from evacapp.scenario.case import Case
from evacapp.scenario.population.crowd import Crowd
from evacapp.scenario.routing.routes import SECOND_BEST, Routes

SOONEST, LATEST = 0.25, 5.0
"""A controller looks at somebody who is on the way again after at least and at most these seconds."""
_HASTE = 1.3
"""Nobody covers ground at more than this many times their free speed."""
_NEARBY = 16


@dataclass(frozen=True, eq=False)
class Atlas:
    """The distances to a case's `targets`, which all of its runs share."""

    routes: Routes
    targets: frozenset[int]
    _nearby: dict[int, list[int]] = field(default_factory=dict)

    @cached_property
    def metres(self) -> np.ndarray:
        """By epoch, goal and cell, the walk to a target; infinite where a shut door is in the way."""
        routes = self.routes
        metres = np.full((len(routes.starts), len(routes.goals), len(routes.grid)), np.inf, "f4")
        for epoch, own in enumerate(metres):
            for goal in self.targets:
                values = routes.field(epoch, goal)
                own[goal] = np.where(values < SECOND_BEST / 2, values * CELL, np.inf)
        return metres

    @cached_property
    def is_open(self) -> np.ndarray:
        """By epoch, goal and cell, whether a target can be reached, or from any other goal a way out; now or later."""
        routes = self.routes
        found = np.logical_or.accumulate(np.isfinite(self.metres)[::-1])[::-1]
        for epoch, own in enumerate(found):
            for goal in set(range(len(routes.goals))) - self.targets:
                own[goal] = np.isfinite(routes.field(epoch, goal))
        return np.asarray(found)

    @cached_property
    def last_leg(self) -> np.ndarray:
        """For each goal, the one with which its route ends."""
        last = np.arange(len(self.routes.goals))
        for number, goal in enumerate(self.routes.goals):
            last[number] = number if goal.then < 0 else last[goal.then]
        return last

    def nearby(self, cell: int) -> list[int]:
        """A cell and those round it, nearest first, with no wall or door between."""
        if cell not in self._nearby:
            grid, found, waiting = self.routes.grid, [cell], deque([cell])
            while waiting and len(found) < _NEARBY:
                here = waiting.popleft()
                for beside in grid.link[here, self._free_links[here]].tolist():
                    if beside not in found:
                        found.append(beside)
                        waiting.append(beside)
            self._nearby[cell] = found
        return self._nearby[cell]

    @cached_property
    def _free_links(self) -> np.ndarray:
        grid = self.routes.grid
        return grid.passable(shut=grid.layout.of_kind("door", "landing", "exit", "refuge", "absorber"))


_ATLASES: WeakKeyDictionary[Case, Atlas] = WeakKeyDictionary()


def atlas_of(case: Case) -> Atlas:
    """The one atlas of a case, with its tables made, so that threads only read it."""
    if case not in _ATLASES:
        _ATLASES[case] = atlas = Atlas(case.routes, case.errands.targets)
        _ = atlas.is_open, atlas.last_leg, case.routes.free_walk
    return _ATLASES[case]


@dataclass(frozen=True, eq=False)
class Guide:
    """Moves the people of one run about, and keeps account of the walking that this adds or saves."""

    atlas: Atlas
    run: EngineeringRun
    crowd: Crowd

    def epoch(self, now: float) -> int:
        return bisect_right(self.atlas.routes.starts, now) - 1

    def metres(self, people: np.ndarray, goals: np.ndarray | int, now: float) -> np.ndarray:
        """How far some people are from their targets."""
        return np.asarray(self.atlas.metres[self.epoch(now), goals, self.run.cells_of(people)])

    def can_reach(self, people: np.ndarray, goals: np.ndarray | int, now: float) -> np.ndarray:
        """Whether some people have a way to their goals, now or once a door opens."""
        return np.asarray(self.atlas.is_open[self.epoch(now), goals, self.run.cells_of(people)])

    def free_walk(self, people: np.ndarray) -> np.ndarray:
        """The seconds that some people would need from where they are to the end of their routes, alone."""
        parts = self.atlas.routes.free_walk[self.run.goals_of(people), self.run.cells_of(people)]
        return self.crowd.free_time(parts, people)

    def send(self, people: np.ndarray, goals: np.ndarray | int) -> None:
        """Give some people other goals."""
        before = self.free_walk(people)
        self.run.redirect(people, np.broadcast_to(goals, people.shape))
        self.run.add_detours(people, self.free_walk(people) - before)

    def put_near(self, person: int, cell: int) -> bool:
        """Put somebody who is off the floor back at a cell, or near it. False if there is no room."""
        one = np.array([person])
        before = self.free_walk(one)
        if not any(self.run.put_back(person, each) for each in self.atlas.nearby(cell)):
            return False
        self.run.add_detours(one, self.free_walk(one) - before)
        return True

    def shift(self, person: int, cell: int) -> bool:
        """Move somebody who is held to a cell near by, at once. False if it is taken."""
        one = np.array([person])
        before = self.free_walk(one)
        if is_moved := self.run.shift(person, cell):
            self.run.add_detours(one, self.free_walk(one) - before)
        return is_moved

    def next_look(self, people: np.ndarray, metres: np.ndarray, now: float) -> float:
        """A time before which none of some people can have walked their metres."""
        if not len(people):
            return math.inf
        walks = np.clip(metres / (_HASTE * self.crowd.speed[people]), SOONEST, LATEST)
        return float((np.maximum(self.crowd.start[people], now) + walks).min())
