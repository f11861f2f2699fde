"""People who gather before a lift or a counter. They stay on the floor, in the way of others and in any smoke."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from evacapp.behaviour.errands.guide import Atlas, Guide

DENSITY = 2.5
"""People/m² among those who wait: between Fruin's levels of service D and E for queues."""
AT_HAND = 0.4
"""Somebody who waits alone stands this near (m) their target."""
_SLACK = 1.0
"""Those who wait move up when there is room this much (m) nearer."""
_APPROACHING = 3.0


@dataclass(frozen=True, eq=False)
class Gathering:
    """The ground before a target on one `level`. `radii` (m) are those within which 0, 1, 2… people find room."""

    level: int
    radii: np.ndarray

    @classmethod
    def before(cls, atlas: Atlas, goal: int, level: int) -> "Gathering":
        grid = atlas.routes.grid
        cells = grid.cells_on(level)
        metres = atlas.metres[:, goal, cells].min(axis=0)
        order = np.argsort(metres)[: np.isfinite(metres).sum()]
        room = DENSITY * np.cumsum(grid.area[cells[order]])
        radii = np.interp(np.arange(int(room[-1]) + 2), room, metres[order]) if len(order) else np.zeros(1)
        return cls(level, np.maximum(radii, AT_HAND))

    def radius(self, people: int) -> float:
        return float(self.radii[min(people, len(self.radii) - 1)])


class Line:
    """Those who are on their way to one target, and those who wait there in the order in which they came.

    `since` has the time (s) at which each of the latter joined. Those who are `served` stand still where they are.
    """

    def __init__(self, guide: Guide, gathering: Gathering) -> None:
        self._guide, self._gathering = guide, gathering
        self.goals: dict[int, int] = {}
        self.since: dict[int, float] = {}
        self.served: set[int] = set()
        self.is_approached, self.due = False, math.inf

    def expect(self, people: np.ndarray, goal: int, now: float) -> None:
        """Send some people here."""
        self._guide.send(people, goal)
        self.goals.update(dict.fromkeys(people.tolist(), goal))
        self.due = now

    def serve(self, people: list[int]) -> None:
        """Keep some of those who wait where they are."""
        self.served.update(people)
        self._guide.run.hold(np.array(people, int))

    def leave(self, people: list[int], now: float) -> None:
        """Strike some people off. They are left held, if they were."""
        for person in people:
            del self.goals[person]
            self.since.pop(person, None)
            self.served.discard(person)
        self.due = now if self.goals else math.inf

    def look(self, now: float, on_lost: Callable[[list[int]], None]) -> None:
        """Stop those who have come near enough, and let the others move up. Those who cannot come go to `on_lost`."""
        if now < self.due:
            return None
        guide, run = self._guide, self._guide.run
        people, goals = np.array([pair for pair in self.goals.items() if pair[0] not in self.served]).reshape(-1, 2).T
        people, goals = people.astype(int), goals.astype(int)
        on_floor, waits = run.are_on_floor(people), np.array([each in self.since for each in people.tolist()], bool)
        is_lost = np.isfinite(run.times_out(people)) | run.unaided[people]
        is_lost |= on_floor & ~waits & ~guide.can_reach(people, goals, now)
        if is_lost.any():
            self.leave(people[is_lost].tolist(), now)
            on_lost(people[is_lost].tolist())
            return self.look(now, on_lost)
        held, metres = run.are_held(people), guide.metres(people, goals, now)
        walks = on_floor & ~held & (guide.crowd.start[people] <= now)
        has_passed = run.goals_of(people) != goals  # A model takes the next leg of whoever steps on a target.
        is_here = guide.atlas.routes.grid.level[run.cells_of(people)] == self._gathering.level
        order = np.flatnonzero(walks & ~waits & is_here)
        for n in order[np.argsort(np.where(has_passed[order], 0, metres[order]), kind="stable")].tolist():
            if not has_passed[n] and metres[n] > self._gathering.radius(len(self.since) + 1):
                break
            self.since[int(people[n])], waits[n] = now, True
        radius = self._gathering.radius(len(self.since))
        stops, goes = waits & ~held & (has_passed | (metres <= radius)), waits & held & (metres > radius + _SLACK)
        goes &= np.isfinite(metres)
        if has_passed.any():
            guide.send(people[has_passed], goals[has_passed])
        if stops.any():
            run.hold(people[stops])
        if goes.any():
            run.release(people[goes])
        coming = ~waits | goes | (~held & ~stops)
        self.is_approached = bool((walks & ~waits & (metres < radius + _APPROACHING)).any())
        self.due = guide.next_look(people[coming], np.where(on_floor, metres - radius, 0)[coming], now)
        return None
