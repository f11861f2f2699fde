"""Which segments can cross a short line, found without trying each.

Around each square lie some strips along each axis, a pixel wide; the outermost have no end. For each strip two sets of
bits say which of the square's segments begin in or before it, and which end in or after it. Four look-ups then give
those whose bounding boxes meet the line's. Where a square has more segments than there are bits, several share one.
"""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from evacapp.grid.subcells import CELL
from evacapp.models.continuous.core.geometry import meets, square_at
from evacapp.models.continuous.core.state import GATE, PIXELS, STRIPS, Terrain
from evacapp.runtime.kernel import inlined

Line = tuple[float, float, float, float]

_BITS, _STRIPS = 8 * STRIPS["begun_x"].base.itemsize, STRIPS["begun_x"].shape[0]
_BEFORE = (_STRIPS - PIXELS) // 2
"""The strips that lie before the square itself."""
_SLACK = 1e-6
"""A segment's box is this much larger (m), so that rounding loses no crossing."""


def strip_table(
    levels: np.ndarray, squares: np.ndarray, listed: np.ndarray, segments: np.ndarray, is_solid: np.ndarray
) -> np.ndarray:
    """The sets of each block, after an empty row for squares that have none. Only what is ever solid is in them."""
    owner = np.repeat(np.arange(len(squares)), squares["last"] - squares["first"])
    bit = (is_solid[listed] << (np.arange(len(listed)) - squares["first"][owner]) % _BITS).astype(np.uint16)
    on, near = levels[np.searchsorted(levels["first"], owner, "right") - 1], segments[listed]
    table = np.zeros((squares["block"].max() + 2, 2, 2, _STRIPS), np.uint16)
    for axis, (name, index) in enumerate(zip("xy", np.divmod(owner - on["first"], on["rows"]), strict=True)):
        ends = np.sort([near[name], near[name] + near[f"u{name}"] * near["length"]], axis=0)
        ends += [[-_SLACK], [_SLACK]]
        strips = (np.floor(ends * PIXELS / CELL).astype(int) - index * PIXELS + _BEFORE).clip(0, _STRIPS - 1)
        np.bitwise_or.at(table, (squares["block"][owner] + 1, axis, [[0], [1]], strips), bit)
    table[:, :, 0] = np.bitwise_or.accumulate(table[:, :, 0], axis=-1)
    table[:, :, 1, ::-1] = np.bitwise_or.accumulate(table[:, :, 1, ::-1], axis=-1)
    return table.reshape(-1).view(STRIPS)


@inlined
def _strip(coordinate: float, within: float) -> np.uint64:
    """The strip of a coordinate, among those of the square in which `within` lies."""
    first = int(within * (1 / CELL)) * PIXELS - _BEFORE
    return np.uint64(min(max(int(coordinate * (PIXELS / CELL)) - first, 0), _STRIPS - 1))


@inlined
def suspects(terrain: Terrain, level: int, x: float, y: float, line: Line) -> tuple[int, int, np.int64]:
    """Where the segments of the square that holds (x, y) are listed, and the bits of those that may cross a line."""
    square, (x0, y0, x1, y1) = square_at(terrain, level, x, y), line
    sets = terrain.strips[np.uint64(square.block + 1)]
    bits = sets.begun_x[_strip(max(x0, x1), x)] & sets.unended_x[_strip(min(x0, x1), x)]
    bits &= sets.begun_y[_strip(max(y0, y1), y)] & sets.unended_y[_strip(min(y0, y1), y)]
    return square.first, square.last, np.int64(bits)


@inlined
def first_hides(terrain: Terrain, first: int, last: int, bits: np.int64, line: Line) -> bool:
    """Whether the lowest of some suspects is solid and crosses a line. `first` and `last` are their square's."""
    place, hidden = first + trailing_zeros(bits), False
    while True:
        segment, place = terrain.segments[terrain.listed[np.uint64(place)]], place + _BITS
        number = segment.flow_limit
        if number < 0 or terrain.shut[number] or terrain.flow_limits[number].kind != GATE:
            hidden |= meets(segment, line[0], line[1], line[2], line[3])
        if place >= last:
            return hidden


@inlined
def is_hidden(terrain: Terrain, level: int, x0: float, y0: float, x1: float, y1: float) -> bool:
    """Whether a wall, a threshold or a shut door lies between two points that are not far apart."""
    first, last, bits = suspects(terrain, level, (x0 + x1) / 2, (y0 + y1) / 2, (x0, y0, x1, y1))
    while bits:
        if first_hides(terrain, first, last, bits, (x0, y0, x1, y1)):
            return True
        bits &= bits - 1
    return False
