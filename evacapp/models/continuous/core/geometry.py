"""Points against segments."""

import math

import numpy as np

from evacapp.grid.cells import CLIMB
from evacapp.grid.subcells import CELL
from evacapp.models.continuous.core.state import Terrain
from evacapp.runtime.kernel import inlined


@inlined
def aside(segment: np.recarray, x: float, y: float) -> float:
    """How far a point is to the left of a segment's line."""
    return (y - segment.y) * segment.ux - (x - segment.x) * segment.uy


@inlined
def offset(segment: np.recarray, x: float, y: float) -> tuple[float, float]:
    """From the nearest point of a segment to a point."""
    along = min(max((x - segment.x) * segment.ux + (y - segment.y) * segment.uy, 0.0), segment.length)
    return x - segment.x - along * segment.ux, y - segment.y - along * segment.uy


@inlined
def crosses(segment: np.recarray, x0: float, y0: float, x1: float, y1: float) -> int:
    """+1 if the way from one point to another crosses a segment leftwards, −1 if rightwards, else 0."""
    before, after = aside(segment, x0, y0), aside(segment, x1, y1)
    if (before > 0) == (after > 0) or not meets(segment, x0, y0, x1, y1):
        return 0
    return 1 if after > 0 else -1


@inlined
def meets(segment: np.recarray, x0: float, y0: float, x1: float, y1: float) -> bool:
    """Whether it crosses at all. This has no branch, and is the quicker where it often does."""
    before, after = aside(segment, x0, y0), aside(segment, x1, y1)
    share = before / (before - after)
    along = (x0 + share * (x1 - x0) - segment.x) * segment.ux + (y0 + share * (y1 - y0) - segment.y) * segment.uy
    return bool(((before > 0) != (after > 0)) & (along >= -1e-9) & (along <= segment.length + 1e-9))


@inlined
def unit(x: float, y: float) -> tuple[float, float]:
    """A vector scaled to a length of 1; one of no length stays so."""
    length = math.sqrt(x * x + y * y) + 1e-12
    return x / length, y / length


@inlined
def square_at(terrain: Terrain, level: int, x: float, y: float) -> np.recarray:
    """The square of a level that holds a point (m)."""
    on = terrain.levels[level]
    return terrain.squares[np.uint64(on.first + int(x * (1 / CELL)) * on.rows + int(y * (1 / CELL)))]


@inlined
def is_climbing(cell: np.recarray, x: float, y: float) -> bool:
    """Whether somebody climbs steps who heads in a unit direction from a cell."""
    every_way = cell.uphill[0] == 0 and cell.uphill[1] == 0
    return bool(cell.climbing < 1 and (every_way or x * cell.uphill[0] + y * cell.uphill[1] > CLIMB))
