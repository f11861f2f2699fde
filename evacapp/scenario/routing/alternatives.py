"""The other ways that people could take round a stair, door or opening that would hold them up, or is in smoke."""

import heapq
import itertools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from evacapp.grid.distance_fields import distances
from evacapp.grid.subcells import CELL
from evacapp.scenario.routing.floor_field import WORTH_A_DETOUR, link_flows
from evacapp.scenario.routing.routes import Goal, Routes

MOST_ALTERNATIVES = 24
_MOST_TRIED = 100
_FEWEST_MOVED = 3.0
_BESIDE_SMOKE = 3.0
"""A passage within this walk (m) of smoke may be given up for it."""
_ANYBODY = 1e-3


def alternatives(routes: Routes, goal: Goal, load: np.ndarray) -> Iterator[Goal]:
    """Goals like `goal` that each avoid some crowded passages, those with the longest queues first.

    `load` is how many people set out from each cell. A passage that becomes crowded when another is avoided is tried
    too, so that any of three stairs can be chosen. All the landings of a stair are avoided together.
    """
    flow_limits, order = routes.grid.layout.flow_limits, itertools.count()
    capacity = routes.capacities
    landings = {each.owner: _landings(routes, each.owner) for each in flow_limits if each.owner}
    waiting: list[tuple[float, int, frozenset[int], np.ndarray]] = []
    tried, patterns, found = {goal.avoided}, set(), 0

    def propose(avoided: frozenset[int], people: np.ndarray, before: np.ndarray) -> None:
        crowded = (people / capacity > WORTH_A_DETOUR) & (people > before + _FEWEST_MOVED)
        for number in np.flatnonzero(crowded)[np.argsort(-(people / capacity)[crowded], kind="stable")].tolist():
            own = flow_limits[number]
            more = avoided | (
                landings[own.owner] if own.owner else {number} if own.kind in ("door", "constriction") else set()
            )
            if more not in tried:
                tried.add(more)
                heapq.heappush(waiting, (-people[number] / capacity[number], next(order), more, people))

    propose(goal.avoided, _people_passing(routes, goal, load), np.zeros(len(capacity)))
    for _ in range(_MOST_TRIED):
        if not waiting or found == MOST_ALTERNATIVES:
            return
        *_, avoided, before = heapq.heappop(waiting)
        people = _people_passing(routes, other := replace(goal, avoided=avoided), load)
        if (people > before + _FEWEST_MOVED).any() and (pattern := people.round().tobytes()) not in patterns:
            patterns.add(pattern)
            found += 1
            propose(avoided, people, before)
            yield other


def ways_round_smoke(routes: Routes, goal: Goal, load: np.ndarray, smoky: np.ndarray) -> tuple[list[Goal], bool]:
    """Goals like `goal` that each avoid some passages in or beyond the `smoky` cells, and whether they are enough.

    Those that avoid one passage come first, and they are enough if all of those were tried. A stair is avoided by its
    flights, so that whoever is on it leaves at the nearest floor.
    """
    grid, (links, numbers, _) = routes.grid, routes.grid.crossed.T
    flow_limits, order = grid.layout.flow_limits, itertools.count()
    from_smoke = CELL * distances(grid, grid.link >= 0, smoky, np.zeros(len(smoky)))
    apart = np.full(len(flow_limits), np.inf)
    np.minimum.at(apart, numbers, from_smoke[links // 4])
    flights = {
        each.owner: frozenset(n for n in grid.layout.of_kind("stair") if flow_limits[n].owner == each.owner)
        for each in flow_limits
        if each.owner
    }
    waiting: list[tuple[int, float, int, frozenset[int], np.ndarray]] = []
    tried, patterns, found = {goal.avoided}, set(), list[Goal]()

    def propose(own: Goal, people: np.ndarray, depth: int) -> None:
        beyond = _people_passing(routes, own, 1.0 * (from_smoke == 0)) > _ANYBODY
        concern = people / (1 + apart) * (beyond | (apart <= _BESIDE_SMOKE)) * (people > _ANYBODY)
        for number in np.argsort(-concern, kind="stable")[: np.count_nonzero(concern)].tolist():
            each = flow_limits[number]
            passage = flights[each.owner] if each.owner else {number} if each.kind in ("door", "constriction") else ()
            if (more := own.avoided.union(passage)) not in tried:
                tried.add(more)
                heapq.heappush(waiting, (depth, -concern[number], next(order), more, people))

    propose(goal, _people_passing(routes, goal, load), 1)
    for _ in range(_MOST_TRIED):
        if not waiting or len(found) == MOST_ALTERNATIVES:
            break
        depth, *_, avoided, before = heapq.heappop(waiting)
        people = _people_passing(routes, other := replace(goal, avoided=avoided), load)
        if (people > before + _ANYBODY).any() and (pattern := people.round(2).tobytes()) not in patterns:
            patterns.add(pattern)
            found.append(other)
            propose(other, people, depth + 1)
    return found, not waiting or waiting[0][0] > 1


def _landings(routes: Routes, stair: str) -> frozenset[int]:
    return frozenset(
        n for n, each in enumerate(routes.grid.layout.flow_limits) if each.owner == stair and each.kind == "landing"
    )


def _people_passing(routes: Routes, goal: Goal, load: np.ndarray) -> np.ndarray:
    """How many cross each flow limit by the shortest ways to a goal. Those with no way there are left out."""
    grid, shut = routes.grid, routes.closed | goal.barred
    distance = routes.distance(goal, shut)
    onward = grid.ways(grid.passable(shut=shut) & ~routes.shunned(goal))[0]
    flow = link_flows(distance, onward, load)
    return np.bincount(grid.crossed[:, 1], flow[grid.crossed[:, 0]], len(grid.layout.flow_limits))
