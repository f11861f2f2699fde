"""Where people are going, and the distance fields that lead them there as doors open and shut."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from evacapp.grid.belts import riding_paces
from evacapp.grid.capacity import STEPPED
from evacapp.grid.cells import Grid
from evacapp.grid.distance_fields import distances, leads_to
from evacapp.grid.subcells import CELL
from evacapp.runtime.kernel import kernel

SECOND_BEST = 1e6
"""What a field gains, in cells, for each fallback. No link is taken that changes a field by anything like it."""


@dataclass(frozen=True)
class Goal:
    """The nearest of some `exits` (flow limits). With `waypoint` cells, those come first, and goal number `then` after.

    `fallback` are the ends to turn to when those are out of reach, and `refuges` when those are too. `barred` are the
    flow limits that are never crossed, and `avoided` those that are crossed only where there is no other way. With
    `gates`, the waypoint counts only when it is entered across one of those flow limits. Nothing is avoided from a
    cell that has no other way under any of the sets of shut flow limits in `waived_under`. Whoever
    `reenters` may leave a protected stair for any floor.
    """

    exits: tuple[int, ...]
    waypoint: tuple[int, ...] = ()
    then: int = -1
    fallback: tuple[int, ...] = ()
    barred: frozenset[int] = frozenset()
    refuges: tuple[int, ...] = ()
    avoided: frozenset[int] = frozenset()
    gates: tuple[int, ...] = ()
    waived_under: tuple[frozenset[int], ...] = ()
    reenters: bool = False


@dataclass(frozen=True, eq=False)
class Routes:
    """The goals of a case, and the distances to them.

    An *epoch* is a time during which no door opens or shuts; `starts` holds when each begins, from 0.

    `anywhere` are the exits that people turn to when their own are out of reach. `closed` are the flow limits that the
    scenario shuts throughout.
    """

    grid: Grid
    goals: tuple[Goal, ...]
    anywhere: tuple[int, ...]
    closed: frozenset[int] = frozenset()
    _known: dict[object, np.ndarray] = field(default_factory=dict, repr=False)

    @cached_property
    def starts(self) -> list[float]:
        times = {
            time for flow_limit in self.grid.layout.flow_limits for time in (flow_limit.opens_at, flow_limit.closes_at)
        }
        return sorted((times | self.grid.layout.belt_changes | {0.0}) - {math.inf})

    def shut(self, time: float) -> frozenset[int]:
        """The flow limits that nobody can cross at a time."""
        return (
            self.closed
            | self.grid.layout.against_belts(time)
            | {n for n, flow_limit in enumerate(self.grid.layout.flow_limits) if not flow_limit.is_open(time)}
        )

    def passable(self, epoch: int, goal: int) -> np.ndarray:
        """For each cell and direction, whether somebody with a goal may step that way in an epoch."""
        wanted = self.goals[goal]
        return self.grid.passable(shut=self.shut(self.starts[epoch]) | wanted.barred, reentry=wanted.reenters)

    def field(self, epoch: int, goal: int, *, published: bool = False) -> np.ndarray:
        """The distance (cells) that a person follows downhill; infinite where there is no way out, now or later.

        Where the goal cannot be reached now, the field leads to the door that will open towards it; failing that to
        the nearest exit, now or later. Each such region lies `SECOND_BEST` above the one before. `published` gives
        SIgMA.CA's own field: 16 moves, counted from the exit cells rather than from the exit's line.
        """
        wanted = self.goals[goal]
        shut = self._shut_from(epoch, wanted)
        ends = (wanted.exits, wanted.fallback or wanted.exits, wanted.refuges or wanted.exits, self.anywhere)
        first = self._attainable(epoch, wanted)
        second = Goal(wanted.exits, wanted.waypoint * (not wanted.gates), reenters=wanted.reenters)
        choices = dict.fromkeys([first, second, *map(Goal, ends)])
        result = np.full(len(self.grid), np.inf)
        for tier, (choice, doors) in enumerate((choice, doors) for choice in choices for doors in shut):
            lost = np.isinf(result)
            if not lost[self.grid.sink < 0].any():
                break
            result[lost] = self.distance(choice, doors, published=published)[lost] + tier * SECOND_BEST
        return result

    def _shut_from(self, epoch: int, goal: Goal) -> list[frozenset[int]]:
        """Each different set of flow limits that are shut to somebody with a goal, from an epoch on."""
        return list(dict.fromkeys(self.shut(time) | goal.barred for time in self.starts[epoch:]))

    def _attainable(self, epoch: int, goal: Goal) -> Goal:
        """A goal's first choice, in which those who have no other way, now or later, cross what it avoids."""
        shut = tuple(self._shut_from(epoch, goal)) if goal.avoided else ()
        return Goal(
            goal.exits, goal.waypoint, avoided=goal.avoided, gates=goal.gates, waived_under=shut, reenters=goal.reenters
        )

    def distance(self, goal: Goal, shut: Iterable[int] = (), *, published: bool = False) -> np.ndarray:
        """The plain distance (cells) to a goal while some flow limits are shut."""
        if (
            key := (_identity(goal, shut := frozenset(shut)), "published" if published else "exact")
        ) not in self._known:
            passable, cells = self._ways_and_ends(goal, shut)
            values = np.zeros(len(cells)) if published else -self.grid.past[cells]
            self._known[key] = distances(self.grid, passable, cells, values, reach=2 if published else 3)
        return self._known[key]

    def reaches(self, goal: Goal, shut: Iterable[int] = ()) -> np.ndarray:
        """For each cell, whether its `distance` is finite. This is far quicker to find."""
        if (key := (_identity(goal, shut := frozenset(shut)), "reach")) not in self._known:
            self._known[key] = leads_to(self.grid, *self._ways_and_ends(goal, shut))
            self._known[key].setflags(write=False)
        return self._known[key]

    def forget_beyond(self, cells: int) -> None:
        """Keep only the latest fields, of so many cells in all."""
        for key in list(self._known)[: -max(cells // len(self.grid), 1)]:
            del self._known[key]

    def _ways_and_ends(self, goal: Goal, shut: frozenset[int]) -> tuple[np.ndarray, np.ndarray]:
        cells = np.array(goal.waypoint) if goal.waypoint else np.flatnonzero(np.isin(self.grid.sink, goal.exits))
        return self.grid.passable(shut=shut | goal.barred, reentry=goal.reenters) & ~self.shunned(goal), cells

    def shunned(self, goal: Goal) -> np.ndarray:
        """For each cell and direction, whether somebody with a goal takes that step only for want of another way."""
        grid, (links, flow_limits, _) = self.grid, self.grid.crossed.T
        shunned = np.zeros(grid.link.shape, bool)
        if goal.gates:
            shunned = np.isin(grid.link, goal.waypoint)
            shunned.ravel()[links[np.isin(flow_limits, goal.gates)]] = False
        avoided = links[np.isin(flow_limits, list(goal.avoided))]
        if goal.waived_under:
            ways = [self.reaches(replace(goal, waived_under=()), shut)[avoided // 4] for shut in goal.waived_under]
            avoided = avoided[np.any(ways, axis=0)]
        shunned.ravel()[avoided] = True
        return shunned

    def escape(self, epoch: int) -> np.ndarray:
        """The distance (cells) to the nearest exit that is open in an epoch, or else to a refuge."""
        shut = self.shut(self.starts[epoch])
        result = self.distance(Goal(self.anywhere), shut)
        for goal in self.goals:
            for ends in (goal.exits, goal.fallback, goal.refuges):
                if not set(ends) <= set(self.anywhere):
                    result = np.where(np.isinf(result), self.distance(Goal(ends), shut), result)
        return result

    @cached_property
    def capacities(self) -> np.ndarray:
        """The people a second that each flow limit passes in the direction of the nearest exit, up or down."""
        return self.capacities_at(0.0)

    def capacities_at(self, time: float) -> np.ndarray:
        """The same at a time (s), by which escalators may have stopped or started."""
        flow_limits, (links, numbers, signs) = self.grid.layout.flow_limits, self.grid.crossed.T
        forward, backward = np.array([each.flows_at(time) for each in flow_limits]).reshape(-1, 2).T
        if (backward == 1).all():
            return np.asarray(forward)
        distance = self.distance(Goal(self.anywhere), self.closed)
        leads_out = distance[self.grid.link.ravel()[links]] < distance[links // 4]
        return np.where(np.bincount(numbers, signs * leads_out, len(flow_limits)) < 0, forward * backward, forward)

    @cached_property
    def free_walk(self) -> np.ndarray:
        """By goal and cell, the seconds to the journey's end for someone alone whose speed on the level is 1 m/s.

        They are given in five parts: on the level, down steps, up them, on ramps, and on belts at the belt's speed.
        """
        grid, seconds = self.grid, np.zeros((len(self.goals), len(self.grid), 5))
        riding = riding_paces(grid)
        for number, goal in enumerate(self.goals):  # A leg is numbered after the one that follows it.
            values = self.field(0, number)
            gain, allowed = self.gains(0, values, number)
            best = np.where(allowed, gain / grid.length, 0).argmax(axis=1)
            drop = gain[np.arange(len(grid)), best]
            onward = np.where(drop > 0, grid.link[np.arange(len(grid)), best], -1)
            climbs = grid.climbs(gain)
            step = CELL * np.maximum(drop, 0) / grid.speed_factor / np.where(climbs, grid.climbing, 1)
            part = np.where(grid.speed_factor < STEPPED, 1 + climbs, 3 * grid.on_ramp)
            step, part = np.where(riding, CELL * np.maximum(drop, 0) * riding, step), np.where(riding, 4, part)
            seconds[number] = 0 if goal.then < 0 else seconds[goal.then]
            seconds[number, grid.sink >= 0] = np.outer(-CELL * grid.past[grid.sink >= 0], (1, 0, 0, 0, 0))
            _sum_downhill(seconds[number], np.argsort(values), onward, step, part)
        return seconds

    def gains(self, epoch: int, field: np.ndarray, goal: int) -> tuple[np.ndarray, np.ndarray]:
        """For each cell and direction, how far a step lowers a field, and whether the step may be taken."""
        with np.errstate(invalid="ignore"):
            gain = field[:, None] - field[self.grid.link]
        allowed = self.passable(epoch, goal) & (np.abs(gain) < SECOND_BEST / 2)
        allowed &= ~self.shunned(self._attainable(epoch, self.goals[goal])) | (field > SECOND_BEST / 2)[:, None]
        return np.where(allowed, gain, 0.0).round(7), allowed


def _identity(goal: Goal, shut: frozenset[int]) -> Goal:
    """All of a goal that the distances to it depend on, while some flow limits are shut."""
    exits = () if goal.waypoint else goal.exits
    return replace(goal, exits=exits, then=-1, fallback=(), refuges=(), barred=goal.barred | shut)


def metres_to_go(field: np.ndarray) -> np.ndarray:
    """A field in metres, without what its fallbacks add. It is 0 where there is no way."""
    return np.asarray(CELL * ((np.nan_to_num(field, posinf=0) + SECOND_BEST / 2) % SECOND_BEST - SECOND_BEST / 2))


@kernel
def _sum_downhill(
    totals: np.ndarray, order: np.ndarray, onward: np.ndarray, step: np.ndarray, part: np.ndarray
) -> None:
    for cell in order:
        if onward[cell] >= 0:
            for column in range(5):
                totals[cell, column] = totals[onward[cell], column] + step[cell] * (part[cell] == column)
