"""The field that a crowd follows, which uses the whole width of a way.

Shortest paths all touch the inner corner of a bend, and all take the nearer of two openings however narrow it is. So
the distance field is smoothed until its contours meet the walls squarely, as those of a stream do; and an opening
that would hold up the last people gets a toll of a few metres. Everybody still ends at the exit that is nearest.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import shapely

from evacapp.grid.cells import Grid, per_grid
from evacapp.grid.distance_fields import distances
from evacapp.grid.fast_marching import march
from evacapp.grid.subcells import CELL
from evacapp.runtime.kernel import kernel
from evacapp.scenario.routing.banks import bank_capacities
from evacapp.scenario.routing.jambs import jamb_detours
from evacapp.scenario.routing.routes import Routes

SMOOTHING = 150
"""Passes of diffusion, which reach about 3 m. Where an exit is over 4 m wide, they reach farther in proportion."""
_MOST_SMOOTHING = 2e8
"""Passes times cells."""
GREATEST_TOLL = 6.0
"""The most (m) that people go out of their way for a shorter queue at another opening."""
SIDE_BY_SIDE = 2.5
"""Exits that are this near (m) each other count as one when the nearest is chosen."""
WORTH_A_DETOUR = 15.0
"""Nobody looks for another way unless an opening takes this long (s) to clear."""
_ATTEMPTS = 24
"""Enough for the steps to shrink to centimetres, as a row of fare gates needs."""
_SECOND = 0.3
"""The weight of the slowest inner opening, which so still counts when an exit is slower."""


@dataclass(frozen=True, eq=False)
class FloorField:
    """What people in a crowd follow to one goal.

    `field` falls all the way to the goal. `slope` is its fall along each link, about 1 straight downhill.

    `onward` is the neighbour in each direction, or −1 where that step is barred or leads to another exit's ground.
    `steepness` is what a step from each cell costs: more than 1 on the inside of a bend, and less on its outside.
    `distance` is the shortest way with its tolls, and `gain` the cells of real walking that each link saves of it.
    """

    field: np.ndarray
    slope: np.ndarray
    onward: np.ndarray
    steepness: np.ndarray
    distance: np.ndarray
    gain: np.ndarray


def floor_field_of(routes: Routes, epoch: int, goal: int, load: np.ndarray) -> FloorField:
    """The field that leads to a goal in an epoch. `load` is how many people with that goal set out from each cell."""
    grid, distance = routes.grid, routes.field(epoch, goal)
    gain, allowed = routes.gains(epoch, distance, goal)
    ends = np.isfinite(distance) & (gain.max(axis=1) <= 0)
    basin = _basins(np.argsort(distance), _steepest(grid, gain), _exit_groups(grid)[grid.sink])
    allowed &= basin[:, None] == basin[grid.link]
    onward, inward = grid.ways(allowed)
    smooth = _smoothed(
        np.where(np.isfinite(distance), distance, 0.0), np.where(ends[:, None], -1, onward), _passes(routes, goal)
    )
    fall = np.where(allowed, smooth[:, None] - smooth[grid.link], 0.0) / grid.length
    steepness = np.hypot(*np.maximum(fall, 0).reshape(-1, 2, 2).max(axis=2).T).clip(0.2, 5)[:, None]

    def solved(tolls: np.ndarray, jambs: np.ndarray | float = 0.0) -> np.ndarray:
        field, costs = np.where(ends, distance, np.inf), steepness * (grid.length + jambs) + _on_links(grid, tolls)
        march(onward, inward, costs, field, np.empty((2, len(grid)), np.int32))
        return field

    def falls(values: np.ndarray) -> np.ndarray:
        with np.errstate(invalid="ignore"):
            return np.nan_to_num(np.where(allowed, values[:, None] - values[grid.link], 0.0), posinf=0, neginf=0)

    field, tolls = _balanced(routes, onward, load, solved)
    if (jambs := jamb_detours(routes, field, onward, _flows(np.argsort(-field), field, onward, load))).any():
        field = solved(tolls, jambs)
    if tolls.any():
        tolls = _on_links(grid, tolls)
        distance = distances(grid, allowed, np.flatnonzero(ends), distance[ends], tolls=tolls)
        gain = np.where(allowed, np.where(tolls > 0, grid.length * np.sign(falls(distance)), falls(distance)), gain)
    slope = (falls(field) / (steepness * grid.length)).clip(-1.2, 1.2).round(7)
    return FloorField(field, slope, onward, steepness, distance, gain)


def _passes(routes: Routes, goal: int) -> int:
    widest = max((routes.grid.layout.flow_limits[number].width for number in routes.goals[goal].exits), default=0.0)
    return int(max(min(SMOOTHING * (min(widest, 20) / 4) ** 2, _MOST_SMOOTHING / len(routes.grid)), SMOOTHING))


@per_grid
def _exit_groups(grid: Grid) -> np.ndarray:
    """For each flow limit, a number that it shares with the exits beside it; and −1 last, for no flow limit."""
    flow_limits, exits = grid.layout.flow_limits, np.array(grid.layout.of_kind("exit"), int)
    groups, lines = np.append(np.arange(len(flow_limits)), -1), np.array([flow_limits[n].line for n in exits], object)
    for one, other in sorted(exits[shapely.STRtree(lines).query(lines, "dwithin", SIDE_BY_SIDE)].T.tolist()):
        if one < other and flow_limits[one].level == flow_limits[other].level:
            groups[groups == groups[other]] = groups[one]
    return groups


def _on_links(grid: Grid, tolls: np.ndarray) -> np.ndarray:
    """From metres at each flow limit to cells on each link."""
    return np.bincount(grid.crossed[:, 0], tolls[grid.crossed[:, 1]] / CELL, grid.link.size).reshape(-1, 4)


def _steepest(grid: Grid, gain: np.ndarray) -> np.ndarray:
    best = (gain / grid.length).argmax(axis=1)
    return np.where(gain.max(axis=1) > 0, grid.link[np.arange(len(grid)), best], -1)


def _balanced(
    routes: Routes, onward: np.ndarray, load: np.ndarray, solved: Callable[[np.ndarray], np.ndarray]
) -> tuple[np.ndarray, np.ndarray]:
    """The field and the tolls with which the last opening clears first. Those that take longest get dearer."""
    grid, capacity = routes.grid, routes.capacities
    groups = _exit_groups(grid)[:-1]
    inner = np.array([flow_limit.kind in ("door", "constriction", "landing") for flow_limit in grid.layout.flow_limits])
    inner |= np.bincount(groups)[groups] > 1
    capacity, in_bank = bank_capacities(grid.layout, capacity)
    inner |= in_bank

    def clearing_times(tolls: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        field = solved(tolls)
        flow = link_flows(field, onward, load)[grid.crossed[:, 0]]
        return field, np.bincount(grid.crossed[:, 1], flow, len(capacity)) / capacity

    tolls = np.zeros(len(capacity))
    field, times = clearing_times(tolls)
    best = field, tolls
    least, slowest = times.max(), inner & (times > 0.9 * times.max())
    if least < WORTH_A_DETOUR or not slowest.any():
        return best
    if clearing_times(slowest * GREATEST_TOLL)[1][slowest].max() > 0.95 * least:  # There is no way round.
        return best
    least += _SECOND * times[inner].max()
    for number in range(_ATTEMPTS):
        step = 0.4 * GREATEST_TOLL * 0.8**number
        tolls = np.clip(
            tolls + step * inner * np.clip(4 * (times / times[inner].max() - 0.85), -0.6, 0.6), 0, GREATEST_TOLL
        )
        field, times = clearing_times(tolls)
        if (score := times.max() + _SECOND * times[inner].max()) < 0.99 * least:
            best, least = (field, tolls), score
    return best


def link_flows(field: np.ndarray, onward: np.ndarray, load: np.ndarray) -> np.ndarray:
    """How many people take each link, by its number, when `load` set out from each cell down a field."""
    return _flows(np.argsort(-field), field, onward, load).ravel()


@kernel
def _basins(order: np.ndarray, downhill: np.ndarray, sink: np.ndarray) -> np.ndarray:
    """For each cell, the exit that its shortest way ends at; −1 where it ends at a waypoint or a door."""
    basin = sink.copy()
    for cell in order:
        if downhill[cell] >= 0:
            basin[cell] = basin[downhill[cell]]
    return basin


@kernel
def _smoothed(field: np.ndarray, link: np.ndarray, passes: int) -> np.ndarray:
    beside = np.empty((len(field), 4), np.uint32)
    for cell in range(len(field)):
        for k in range(4):
            beside[cell, k] = link[cell, k] if link[cell, k] >= 0 else cell
    before = np.empty_like(field)
    for _ in range(passes):
        before, field = field, before
        for cell in range(len(field)):
            around = (
                before[beside[cell, 0]] + before[beside[cell, 1]] + before[beside[cell, 2]] + before[beside[cell, 3]]
            )
            field[cell] = 0.2 * (before[cell] + around)
    return field


@kernel
def _flows(order: np.ndarray, field: np.ndarray, onward: np.ndarray, load: np.ndarray) -> np.ndarray:
    """The people who take each link, if each cell's go downhill in proportion to the fall."""
    people, flow = load.copy(), np.zeros((len(field), 4))
    for cell in order:
        if people[cell] > 0 and field[cell] < np.inf:
            total = 0.0
            for k in range(4):
                if onward[cell, k] >= 0:
                    flow[cell, k] = max(field[cell] - field[onward[cell, k]], 0.0)
                    total += flow[cell, k]
            for k in range(4):
                if flow[cell, k] > 0:
                    flow[cell, k] *= people[cell] / total
                    people[onward[cell, k]] += flow[cell, k]
    return flow
