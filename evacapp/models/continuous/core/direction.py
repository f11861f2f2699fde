"""The wished direction, from a potential over the grid's cells."""

import numpy as np

from evacapp.grid.subcells import CELL
from evacapp.models.continuous.core.geometry import aside, crosses, offset, square_at, unit
from evacapp.models.continuous.core.sight_lines import is_hidden, suspects
from evacapp.models.continuous.core.state import ContinuousState, Terrain
from evacapp.runtime.kernel import inlined, tight_kernel
from evacapp.runtime.random_streams import random_share

SLOPE = np.dtype(
    [
        ("gx", "f4"),  # the unit direction downhill
        ("gy", "f4"),
        ("next", "i4", 2),  # the neighbour downhill on each axis, or −1
        ("leaves", "i4"),  # the link that leads downhill off the level, or −1
    ],
    align=True,
)
_LOOK_AHEAD = 4
_OPEN, _TIGHT = 0.5, 0.25
"""Between these distances (m) from a wall, the gradient gives way to heading for a cell further on."""


@tight_kernel
def find_slopes(cells: np.ndarray, onward: np.ndarray, potential: np.ndarray, slopes: np.ndarray) -> None:
    """The upwind gradient along the `onward` links."""
    find_slopes_below(cells, onward, potential, np.inf, slopes)


@inlined
def find_slopes_below(
    cells: np.ndarray, onward: np.ndarray, potential: np.ndarray, limit: float, slopes: np.ndarray
) -> None:
    """The same where the potential is not above a limit. Elsewhere `gx` is NaN."""
    for cell in range(len(cells)):
        here, slope = cells[cell], slopes[cell]
        if potential[cell] > limit:
            slope.gx = np.nan
            continue
        kx, x_drop = _upwind(onward[cell], potential, potential[cell], 0)
        ky, y_drop = _upwind(onward[cell], potential, potential[cell], 2)
        slope.gx, slope.gy = unit(x_drop * (1 - 2 * kx), y_drop * (5 - 2 * ky))
        slope.next[0], slope.next[1] = here.link[kx] if x_drop else -1, here.link[ky] if y_drop else -1
        slope.leaves = -1
        if x_drop > 0 and here.threshold[kx] >= 0:
            slope.leaves = kx
        if y_drop > 0 and here.threshold[ky] >= 0 and (slope.leaves < 0 or y_drop > x_drop):
            slope.leaves = ky


@inlined
def _upwind(onward: np.ndarray, potential: np.ndarray, own: float, axis: int) -> tuple[int, float]:
    best, most = axis, 0.0
    for k in (axis, axis + 1):
        if onward[k] >= 0 and own - potential[onward[k]] > most and own < np.inf:
            best, most = k, own - potential[onward[k]]
    return best, most


@inlined
def wish(terrain: Terrain, slopes: np.ndarray, walker: np.recarray) -> tuple[float, float]:
    """A unit vector, or none for somebody who has nowhere to go."""
    here, slope = terrain.cells[walker.cell], slopes[walker.cell]
    if slope.leaves >= 0:
        x, y = (walker.x + here.x) / 2, (walker.y + here.y) / 2
        away_x, away_y = offset(terrain.segments[here.threshold[slope.leaves]], x, y)
        return unit(x - away_x - walker.x, y - away_y - walker.y)
    if max(slope.next[0], slope.next[1]) < 0:
        return 0.0, 0.0
    free = min(max((walker.clear - _TIGHT) / (_OPEN - _TIGHT), 0.0), 1.0)
    x, y = _sampled(terrain, slopes, walker) if free > 0 else (0.0, 0.0)
    aim_x, aim_y = _aim(terrain, slopes, walker) if free < 1 else (0.0, 0.0)
    return unit(free * x + (1 - free) * aim_x, free * y + (1 - free) * aim_y)


@inlined
def brink_of(slopes: np.ndarray, cell: int) -> int:
    """The cell, or else a neighbour downhill, from which a link leads off the level; −1 if there is none."""
    for near in (slopes[cell].next[0], slopes[cell].next[1]):
        if slopes[cell].leaves < 0 and near >= 0 and slopes[near].leaves >= 0:
            return int(near)
    return cell if slopes[cell].leaves >= 0 else -1


@inlined
def _aim(terrain: Terrain, slopes: np.ndarray, walker: np.recarray) -> tuple[float, float]:
    """Towards the farthest of the next few cells downhill that is in view; for somebody stalled, towards the next."""
    cell, owed_x, owed_y, x, y = walker.cell, 0.0, 0.0, 0.0, 0.0
    for step in range(1 if walker.stalled > 2 else _LOOK_AHEAD):
        slope, here = slopes[cell], terrain.cells[cell]
        if slope.leaves >= 0 or max(slope.next[0], slope.next[1]) < 0:
            break
        owed_x, owed_y = owed_x + abs(slope.gx), owed_y + abs(slope.gy)
        across = (slope.next[1] < 0) | ((slope.next[0] >= 0) & (owed_x > owed_y))
        both = abs(slope.gx) + abs(slope.gy)
        cell, owed_x, owed_y = slope.next[int(not across)], owed_x - both * across, owed_y - both * (not across)
        there = terrain.cells[cell]
        if not step:  # A little beyond the cell's point, so as to get well into the cell.
            x, y = _round_corner(terrain, walker, there.x, there.y)
            x, y = x + 0.3 * (there.x - here.x), y + 0.3 * (there.y - here.y)
        elif is_hidden(terrain, walker.level, walker.x, walker.y, there.x, there.y):
            break
        else:
            x, y = there.x, there.y
    return unit(x - walker.x, y - walker.y)


@inlined
def _round_corner(terrain: Terrain, walker: np.recarray, x: float, y: float) -> tuple[float, float]:
    """A point; or, if the tip of a wall hides it, one just beyond the end of that wall."""
    if not suspects(terrain, walker.level, walker.x, walker.y, (walker.x, walker.y, x, y))[2]:
        return x, y
    square, nearest, aim_x, aim_y = square_at(terrain, walker.level, walker.x, walker.y), np.inf, x, y
    for place in range(square.first, square.close):
        wall = terrain.segments[terrain.listed[place]]
        if wall.flow_limit < 0 and crosses(wall, walker.x, walker.y, x, y):
            share = aside(wall, walker.x, walker.y) / (aside(wall, walker.x, walker.y) - aside(wall, x, y))
            along = (walker.x + share * (x - walker.x) - wall.x) * wall.ux
            along += (walker.y + share * (y - walker.y) - wall.y) * wall.uy
            if share < nearest and min(along, wall.length - along) < CELL:
                beyond = -0.2 if along < wall.length / 2 else wall.length + 0.2
                nearest, aim_x, aim_y = share, wall.x + beyond * wall.ux, wall.y + beyond * wall.uy
    return aim_x, aim_y


@inlined
def _sampled(terrain: Terrain, slopes: np.ndarray, walker: np.recarray) -> tuple[float, float]:
    """The gradient a little ahead, bilinearly. On a ridge, where the cells around disagree, it is the cell's own."""
    own = slopes[walker.cell]
    x, y = walker.x + 0.05 * own.gx - CELL / 2, walker.y + 0.05 * own.gy - CELL / 2
    u, v = x / CELL - np.floor(x / CELL), y / CELL - np.floor(y / CELL)
    gx, gy = 0.01 * own.gx, 0.01 * own.gy
    for corner in range(4):
        cell = square_at(terrain, walker.level, x + CELL * (corner & 1), y + CELL * (corner >> 1)).cell
        if cell >= 0 and not slopes[cell].gx * own.gx + slopes[cell].gy * own.gy <= 0.3:  # NaN is passed on.
            weight = (u if corner & 1 else 1 - u) * (v if corner >> 1 else 1 - v)
            gx, gy = gx + weight * slopes[cell].gx, gy + weight * slopes[cell].gy
    return unit(gx, gy)


@inlined
def wobble(
    terrain: Terrain, state: ContinuousState, person: int, noise: float, x: float, y: float
) -> tuple[float, float]:
    """Turn a direction by up to `noise` (radians), afresh each half second; by more for somebody who is stalled."""
    state.people[person].gx, state.people[person].gy = x, y
    turn = int(state.progress[0].step * terrain.time_step * 2 + person * 0.618)
    angle = noise * (2 * random_share(state.key, turn * len(state.people) + person) - 1)
    angle *= 1 + min(state.people[person].stalled, 5.0)
    return unit(x - angle * y, y + angle * x)
