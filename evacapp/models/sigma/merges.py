"""Where a side door opens into a corridor that others come along. While both have a queue they share by their widths.

Left to the cells, the door's share would turn on whether it happens to be two or three of them wide.
"""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from evacapp.building.openings import REACH, axes
from evacapp.grid.cells import Grid
from evacapp.grid.layout import UNCHANGED
from evacapp.grid.subcells import CELL
from evacapp.models.flow_limits import LIMIT, FlowLimitTable
from evacapp.scenario.case import Case

WIDEST_CORRIDOR = 5.0
_FEWEST = 10
"""Fewer people than this on either side form no queue that matters."""
_BEFORE = 0.9
"""The corridor's line lies this far (m) before the door's jamb, so that those who wait at it leave the door clear."""
_QUEUE_HEAD = 1.0
"""Somebody this near (m) the door is waiting at it."""
_DOORWAY = 0.7
"""An opening across a corridor that has less than this share of its width has a queue of its own."""
_SEATING = 1.2
"""A constriction this near (m) the way along a seat row is part of the seating."""
_ROUND_ABOUT = 8.0
"""Two flows that part this near (m) the place where they meet again are one crowd, which passes round an obstacle."""


@dataclass(frozen=True, eq=False)
class SideMerge:
    """The flow limit `door` leads into a corridor, in its direction `forward` (1 or 0), and has `share` of the flow.

    `links` are those by which the corridor's own flow passes a line just before the door, and `approaches` those
    that lead on from the head of the door's queue.
    """

    door: int
    forward: int
    share: float
    links: np.ndarray
    approaches: np.ndarray


def side_merges(case: Case) -> list[SideMerge]:
    """The merges of a case, with its doors as they stand at ignition.

    Of openings that touch, one at most is a side door, and a drawn door first: else each could wait for the other.
    """
    grid, flow_limits = case.grid, case.grid.layout.flow_limits
    if len(case.population) < 2 * _FEWEST or not (
        doors := grid.layout.of_kind("door") + grid.layout.of_kind("constriction")
    ):
        return []
    mere_options = {option for cohort in case.population.cohorts for option in cohort.options}
    mere_options -= {goal for cohort in case.population.cohorts for goal, _ in cohort.goals}
    goals = (goal for goal in range(len(case.routes.goals)) if goal not in mere_options)
    flow = sum((case.link_flows(0, goal) for goal in goals), np.zeros(grid.link.size))
    links, numbers, signs = grid.crossed.T
    net = np.bincount(numbers, flow[links] * signs, len(flow_limits))
    merges: list[SideMerge] = []
    for door in (door for door in doors if abs(net[door]) >= _FEWEST and flow_limits[door].width < WIDEST_CORRIDOR):
        own = flow_limits[door]
        others = (flow_limits[merge.door] for merge in merges)
        is_taken = any(other.level == own.level and other.line.dwithin(own.line, REACH) for other in others)
        if is_taken or _is_among_seats(grid, door):
            continue
        direction = int(np.sign(net[door]))
        found = [side for jamb in (0, 1) if (side := _corridor(grid, door, jamb, direction))]
        width, before = max(found, key=lambda side: flow[side[1]].sum(), default=(0.0, links[:0]))
        if flow[before].sum() >= _FEWEST:
            share, head = own.width / (own.width + width), _queue_head(grid, door, direction, flow)
            merge = SideMerge(door, int(direction > 0), share, before, head)
            if own.kind == "door" or not any(_are_one_junction(merge, other) for other in merges):
                merges.append(merge)
    return merges


def _are_one_junction(one: SideMerge, other: SideMerge) -> bool:
    """Whether the corridor of one merge is the side door's queue in the other."""
    return any(np.isin(a.links // 4, b.approaches // 4).any() for a, b in ((one, other), (other, one)))


def _is_among_seats(grid: Grid, door: int) -> bool:
    """Whether a flow limit is only a gap between seat rows, or an aisle beside them."""
    own = grid.layout.flow_limits[door]
    lanes = [lane.line for lane in grid.layout.levels[own.level].lanes]
    return own.kind == "constriction" and bool(lanes) and bool(shapely.dwithin(lanes, own.line, _SEATING).any())


def _queue_head(grid: Grid, door: int, direction: int, flow: np.ndarray) -> np.ndarray:
    """The busiest link out of each cell just before a door, found by going upstream from it."""
    links, numbers, signs = grid.crossed.T
    cells = np.unique(links[(numbers == door) & (signs == direction)] // 4)
    for _ in range(round(_QUEUE_HEAD / CELL)):
        beside = grid.link[cells]
        cells = np.union1d(cells, beside[(beside >= 0) & (flow[4 * beside + grid.back[cells]] > 0)])
    return np.asarray(4 * cells + flow.reshape(-1, 4)[cells].argmax(axis=1))


def _corridor(grid: Grid, door: int, jamb: int, direction: int) -> tuple[float, np.ndarray] | None:
    """The width (m) of the corridor beside one of a door's jambs, and the links that cross it towards the door."""
    flow_limit = grid.layout.flow_limits[door]
    (first, along, left), walkable = axes(flow_limit.line), grid.layout.levels[flow_limit.level].walkable
    towards, outward = along * (1 - 2 * jamb), left * direction
    start = first + jamb * flow_limit.line.length * along - _BEFORE * towards
    line, middle = (
        _to_far_wall(walkable, point, outward) for point in (start, np.array(flow_limit.line.centroid.coords[0]))
    )
    if line is None or middle is None or line.length < 0.6:
        return None
    if abs((np.array(line.coords[-1]) - middle.coords[-1]) @ outward) > REACH:  # The door faces another wall.
        return None
    if not _runs_on(grid, door, line, (_BEFORE + flow_limit.line.length / 2) * towards):
        return None
    if flow_limit.kind == "constriction" and _is_one_room(walkable, flow_limit.line, -outward, line, -towards):
        return None
    cells = grid.cells_on(flow_limit.level)
    cells = cells[grid.are_near(cells, line, 0.6)]
    beyond = grid.link[cells]
    here, there = (grid.xy[cells] - start) @ towards, (grid.xy[beyond] - start) @ towards
    which, k = np.nonzero((beyond >= 0) & ~grid.seam[cells] & (here[:, None] < 0) & (there >= 0))
    steps = shapely.linestrings(np.stack([grid.xy[cells[which]], grid.xy[beyond[which, k]]], axis=1))
    return float(line.length), (4 * cells[which] + k)[shapely.dwithin(line, steps, 0.05)]


def _runs_on(grid: Grid, door: int, corridor: shapely.LineString, onward: np.ndarray) -> bool:
    """Whether a corridor runs straight on from its line to a door, through no wall and no doorway.

    Else those at the line stand in another queue, and to wait for them would jam both.
    """
    own = grid.layout.flow_limits[door]
    starts = shapely.get_coordinates(shapely.line_interpolate_point(corridor, [0.25, 0.5, 0.75], normalized=True))
    lanes = shapely.linestrings(np.stack([starts, starts + onward], axis=1))
    others = (other for other in grid.layout.flow_limits if other.level == own.level and other is not own)
    doors = shapely.MultiLineString([other.line for other in others if other.width < _DOORWAY * corridor.length])
    return bool((shapely.covers(grid.layout.levels[own.level].walkable, lanes) & ~shapely.crosses(lanes, doors)).any())


def _is_one_room(
    walkable: shapely.Geometry,
    door: shapely.LineString,
    behind: np.ndarray,
    corridor: shapely.LineString,
    upstream: np.ndarray,
) -> bool:
    """Whether the floor behind a door is joined nearby to that before the corridor's line, as it is round a column."""
    near = (walkable & door.buffer(_ROUND_ABOUT)) - door.buffer(0.02) - corridor.buffer(0.02)
    points = [
        shapely.Point(np.array(line.centroid.coords[0]) + 0.1 * way)
        for line, way in ((door, behind), (corridor, upstream))
    ]
    return any(shapely.intersects(piece, points).all() for piece in shapely.get_parts(near))


def _to_far_wall(walkable: shapely.Geometry, start: np.ndarray, direction: np.ndarray) -> shapely.LineString | None:
    """The floor that a ray crosses from near a point up to a wall; None if that is too far for a corridor."""
    ray = shapely.LineString([start, start + (WIDEST_CORRIDOR + REACH) * direction])
    pieces = [piece for piece in shapely.get_parts(ray & walkable) if piece.dwithin(shapely.Point(start), REACH)]
    line = max(pieces, key=lambda piece: piece.length, default=None)
    return None if line is None or line.dwithin(shapely.Point(ray.coords[-1]), 0.01) else line


def with_merges(limits: FlowLimitTable, merges: list[SideMerge]) -> FlowLimitTable:
    """A table with a further flow limit for each merge's corridor, which has no capacity of its own."""
    table = np.concatenate([limits.table, np.zeros(len(merges), LIMIT)], dtype=LIMIT)
    for number, merge in enumerate(merges, len(limits.table)):
        door, corridor = table[merge.door], table[number]
        door["rival"], door["share"], door["merging"] = number, merge.share, merge.forward
        corridor["rival"], corridor["share"], corridor["merging"] = merge.door, 1 - merge.share, 1
        corridor["section"] = UNCHANGED
    return replace(limits, table=table)
