"""Walking distances over the grid, by Dijkstra's method with moves of several cells.

A long move is allowed only where the links nearest its straight line are, so the field leaks through no wall and no
corner, and from every cell that it reaches one link leads to a lower value.
"""

import heapq
import math
from functools import cache

import numpy as np

from evacapp.grid.cells import Grid
from evacapp.runtime.kernel import kernel


def staircases(columns: int, rows: int) -> list[tuple[int, ...]]:
    """The directions of the links nearest the line to an offset: two ways where the line passes through a corner."""
    ways = []
    for lead in (-1e-6, 1e-6):
        steps = [((m + 0.5) / abs(columns) + lead, int(columns < 0)) for m in range(abs(columns))]
        steps += [((m + 0.5) / abs(rows), 2 + (rows < 0)) for m in range(abs(rows))]
        ways.append(tuple(direction for _, direction in sorted(steps)))
    return list(dict.fromkeys(ways))


def way_table(offsets: list[tuple[int, int]]) -> tuple[np.ndarray, np.ndarray]:
    """Every staircase of the offsets as a row of directions, padded with −1, and the offset that each row is for."""
    ways = [(way, offset) for offset in offsets for way in staircases(*offset)]
    longest = max(len(way) for way, _ in ways)
    table = np.array([[*way, *[-1] * (longest - len(way))] for way, _ in ways], np.int8)
    return table, np.array([offset for _, offset in ways])


@cache
def _long_moves(reach: int) -> tuple[np.ndarray, np.ndarray]:
    span = range(-reach, reach + 1)
    ways, offsets = way_table([(a, b) for a in span for b in span if a and b and math.gcd(a, b) == 1])
    return ways, np.hypot(*offsets.T)


def distances(
    grid: Grid,
    passable: np.ndarray,
    goals: np.ndarray,
    values: np.ndarray,
    *,
    reach: int = 3,
    tolls: np.ndarray | None = None,
) -> np.ndarray:
    """Each cell's distance, in cells, to the nearest of `goals`, which start at `values`; infinite with no way there.

    A `reach` of 2 gives 16 moves, which are up to 2.8 % too long; 3 gives 32 moves and 1.3 %. `tolls` lengthen links.
    """
    arriving = grid.ways(passable)[1]
    on_level = np.where(grid.seam, -1, arriving).astype(np.int32)
    field = np.full(len(grid), np.inf)
    field[goals] = values
    extra = np.zeros(grid.link.shape) if tolls is None else tolls[grid.link, grid.back]
    _spread(field, arriving, on_level, grid.length, extra, *_long_moves(reach))
    return field


def leads_to(grid: Grid, passable: np.ndarray, goals: np.ndarray) -> np.ndarray:
    """For each cell, whether it has a way to one of `goals`: where `distances` is finite, at a tenth of its cost."""
    reached = np.zeros(len(grid), bool)
    reached[goals] = True
    _flood(reached, grid.link, grid.back, passable, np.empty(len(grid), np.int32))
    return reached


@kernel
def _flood(reached: np.ndarray, link: np.ndarray, back: np.ndarray, passable: np.ndarray, waiting: np.ndarray) -> None:
    count = 0
    for cell in range(len(reached)):
        if reached[cell]:
            waiting[count] = cell
            count += 1
    while count:
        count -= 1
        cell = waiting[count]
        for k in range(4):
            origin = link[cell, k]
            if origin >= 0 and not reached[origin] and passable[origin, back[cell, k]]:
                reached[origin] = True
                waiting[count] = origin
                count += 1


@kernel
def _spread(
    field: np.ndarray,
    arriving: np.ndarray,
    on_level: np.ndarray,
    length: np.ndarray,
    extra: np.ndarray,
    ways: np.ndarray,
    costs: np.ndarray,
) -> None:
    heap = [(field[cell], cell) for cell in range(len(field)) if field[cell] < np.inf]
    heapq.heapify(heap)
    while heap:
        distance, cell = heapq.heappop(heap)
        if distance > field[cell]:
            continue
        for move in range(4 + len(ways)):
            if move < 4:
                origin, cost = int(np.int64(arriving[cell, move])), length[cell, move] + extra[cell, move]
            else:
                origin, cost = cell, costs[move - 4]
                for step in range(ways.shape[1]):
                    if origin >= 0 and ways[move - 4, step] >= 0:
                        cost += extra[origin, ways[move - 4, step]]
                        origin = on_level[origin, ways[move - 4, step]]
            if origin >= 0 and distance + cost < field[origin] - 1e-9:
                field[origin] = distance + cost
                heapq.heappush(heap, (distance + cost, origin))
