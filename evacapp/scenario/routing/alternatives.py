"""The other ways that people could take round a stair, door or opening that would hold them up."""

import heapq
import itertools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from evacapp.scenario.routing.floor_field import WORTH_A_DETOUR, link_flows
from evacapp.scenario.routing.routes import Goal, Routes

MOST_ALTERNATIVES = 24
_MOST_TRIED = 100
_FEWEST_MOVED = 3.0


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
