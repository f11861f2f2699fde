"""People who gather before a lift or a counter. They stay on the floor, in the way of others and in any smoke.

The *lobby* is the floor round the target, as far as any door or narrow opening. People spread out over its *spots* as
they come. When those are taken, the others stand outside, and walk in as spots fall free.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from evacapp.behaviour.errands.guide import Atlas, Guide
from evacapp.grid.audit import components

DENSITY, DENSITY_OUTSIDE = 2.5, 1.5
"""People/m² among those who wait in the lobby, and outside it. Our choice: Fruin's levels of service D and C."""
AT_HAND = 0.4
"""Somebody who waits alone stands this near (m) their target."""
_APPROACHING = 3.0
_OPENING = 2.0
"""A gap with no door bounds a lobby if it is narrower than this (m)."""
_KEPT_CLEAR = 2
"""Nobody is given a spot within this many cells of a way into the lobby."""
_CHOICE = 6


@dataclass(frozen=True, eq=False)
class Gathering:
    """The ground before a target on one `level`. `lobby` is true of its cells, and `spots` are those to stand in.

    `radii` (m) are the spots' walks from the target, and `outer_radii` those within which 1, 2… people stand outside.
    """

    level: int
    lobby: np.ndarray
    spots: np.ndarray
    radii: np.ndarray
    outer_radii: np.ndarray

    @classmethod
    def before(cls, atlas: Atlas, goal: int, target: tuple[int, ...]) -> "Gathering":
        """`goal` leads to the cells `target`."""
        grid, metres = atlas.routes.grid, atlas.metres[:, goal].min(axis=0)
        bounds = [n for n, each in enumerate(grid.layout.flow_limits) if each.name or each.width < _OPENING]
        inner, level = grid.passable(shut=bounds) & ~grid.seam, int(grid.level[target[0]])
        labels = components(grid, inner)
        lobby, doorways = np.isin(labels, labels[list(target)]), (~inner & (grid.link >= 0)).any(axis=1)
        for _ in range(_KEPT_CLEAR - 1):
            doorways |= (inner & doorways[grid.link]).any(axis=1)
        cells = grid.cells_on(level)
        cells = cells[np.argsort(metres[cells], kind="stable")[: np.isfinite(metres[cells]).sum()]]
        within, outside = cells[lobby[cells] & ~doorways[cells]], cells[~lobby[cells]]
        spots = _thinned(within, DENSITY * grid.area[within]) if len(within) else np.array(target[:1])
        outer = metres[_thinned(outside, DENSITY_OUTSIDE * grid.area[outside])]
        return cls(level, lobby, spots, np.maximum(metres[spots], AT_HAND), np.append(outer, np.inf))


def _thinned(cells: np.ndarray, people: np.ndarray) -> np.ndarray:
    """One of some cells for each whole person that they have room for, beginning with the first."""
    return np.asarray(cells[np.diff(np.ceil(np.cumsum([0, *people]))) > 0])


class Line:
    """Those who are on their way to one target, and those who wait there in the order in which they came.

    `since` has the time (s) at which each of the latter joined. Those who are `served` wait no more.
    """

    def __init__(self, guide: Guide, gathering: Gathering) -> None:
        self._guide, self._gathering = guide, gathering
        self.goals: dict[int, int] = {}
        self.since: dict[int, float] = {}
        self.served: set[int] = set()
        self._spot: dict[int, int] = {}
        self._is_free = np.ones(len(gathering.spots), bool)
        self.is_approached, self.due = False, math.inf

    def expect(self, people: np.ndarray, goal: int, now: float) -> None:
        """Send some people here."""
        self._guide.send(people, goal)
        self.goals.update(dict.fromkeys(people.tolist(), goal))
        self.due = now

    def ready(self) -> list[int]:
        """Those who stand in the lobby and are not served yet, in the order in which they came."""
        return [person for person in self.since if person in self._spot and person not in self.served]

    def step_up(self, person: int) -> None:
        """Bring somebody who is served to the target itself."""
        here = self._guide.run.cells_of(np.array(person))
        for cell in self._guide.atlas.nearby(int(self._gathering.spots[0])):
            if cell == here or self._guide.shift(person, cell):
                return

    def leave(self, people: list[int], now: float) -> None:
        """Strike some people off. They are left held, if they were."""
        for person in people:
            del self.goals[person]
            self.since.pop(person, None)
            self.served.discard(person)
            if person in self._spot:
                self._is_free[self._spot.pop(person)] = True
        self.due = now if len(self.goals) > len(self._spot) else math.inf

    def look(self, now: float, on_lost: Callable[[list[int]], None]) -> None:
        """Stop those who have come near enough, and call in those outside. Those who cannot come go to `on_lost`."""
        while now >= self.due:
            guide, run = self._guide, self._guide.run
            pairs = [pair for pair in self.goals.items() if pair[0] not in self._spot]
            people, goals = np.array(pairs, int).reshape(-1, 2).T
            is_lost = np.isfinite(run.times_out(people)) | run.unaided[people]
            is_lost |= run.are_on_floor(people) & ~guide.can_reach(people, goals, now)
            if is_lost.any():
                lost = people[is_lost].tolist()
                waiting = np.array([person for person in lost if person in self.since], int)
                self.leave(lost, now)
                on_lost(lost)
                run.release(waiting)
            else:
                self.due = self._gather(people, goals, now)

    def _gather(self, people: np.ndarray, goals: np.ndarray, now: float) -> float:
        guide, run, ground = self._guide, self._guide.run, self._gathering
        cells, on_floor, held = run.cells_of(people), run.are_on_floor(people), run.are_held(people)
        if (has_passed := run.goals_of(people) != goals).any():  # A model takes the next leg at a target.
            guide.send(people[has_passed], goals[has_passed])
        metres = np.where(has_passed, 0, guide.metres(people, goals, now))
        waits = np.array([each in self.since for each in people.tolist()], bool)
        is_here = guide.atlas.routes.grid.level[cells] == ground.level
        is_here &= on_floor & (waits | ~held) & (guide.crowd.start[people] <= now) & np.isfinite(metres)
        outside, called, stands = 0, 0, held & waits
        nearest = np.flatnonzero(is_here)[np.argsort(metres[is_here], kind="stable")]
        for n in nearest[np.argsort(~ground.lobby[cells[nearest]], kind="stable")].tolist():
            person, room = int(people[n]), len(ground.spots) - len(self._spot) - called
            if room > 0 and ground.lobby[cells[n]] and (waits[n] or metres[n] <= self._radius()):
                self.since.setdefault(person, now)
                self._take_spot(person)
                stands[n] = True
            elif room > 0:
                called, stands[n] = called + 1, False
            elif waits[n] or metres[n] <= ground.outer_radii[min(outside, len(ground.outer_radii) - 1)] + AT_HAND:
                self.since.setdefault(person, now)
                outside, stands[n] = outside + 1, True
        if (stops := stands & ~run.are_held(people)).any():
            run.hold(people[stops])
        if (goes := held & waits & ~stands).any():
            run.release(people[goes])
        edge = ground.outer_radii[min(outside, len(ground.outer_radii) - 1)] if outside else self._radius()
        self.is_approached = bool((is_here & ~stands & (metres < edge + _APPROACHING)).any())
        to_go = np.where(on_floor & np.isfinite(edge), metres - min(edge, 1e9), 0)
        return guide.next_look(people[~stands], to_go[~stands], now)

    def _radius(self) -> float:
        """How near (m) the target the next to come joins those in the lobby."""
        return float(self._gathering.radii[min(len(self._spot), len(self._is_free) - 1)] + AT_HAND * bool(self._spot))

    def _take_spot(self, person: int) -> None:
        """Of the first few spots that are free, the nearest. Whoever finds somebody in it stays where they are."""
        guide, spots, one = self._guide, self._gathering.spots, np.array([person])
        points, free = guide.atlas.routes.grid.xy, np.flatnonzero(self._is_free)[:_CHOICE]
        spot = int(free[np.argmin(np.hypot(*(points[spots[free]] - points[guide.run.cells_of(one)]).T))])
        is_alone = not self._spot
        self._spot[person], self._is_free[spot] = spot, False
        guide.run.hold(one)
        if not is_alone:
            guide.shift(person, int(spots[spot]))
