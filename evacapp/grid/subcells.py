"""The floor at 5 cm, from which the cells and their links follow.

Each 0.4 m square is one 64-bit word of 8 × 8 dots, a byte for each row. The *core* is where a person's centre can be:
the floor, less a margin along every wall. A cell is a connected piece of core within one square, and two cells are
linked where their pieces touch. The cells are therefore connected just as the core is: the margins on the two sides
of a wall are seven dots apart, so no wall leaks, and a passage of 0.45 m has a core of two dots, so none is lost.

Coordinates here are in dots, with the centre of dot (i, j) at (i, j). Arrays of words are indexed [column, row].
numpy makes the arrays that the kernels fill, since allocating in a kernel doubles the time that it takes to compile.
"""

import numpy as np

from evacapp.runtime.bits import count_bits, lowest_bit
from evacapp.runtime.kernel import inlined, tight_kernel

CELL = 0.4
DOT = CELL / 8
CLEARANCE = 0.17
"""The margin (m) along walls. Gaps under twice this are barred."""

_ONE = np.uint64(1)
_FIRST_COLUMN = np.uint64(0x0101010101010101)
_LAST_COLUMN = np.uint64(0x8080808080808080)
_MIDDLE = np.uint64(0x0000001818000000)


@inlined
def _dot(i: int, j: int) -> np.uint64:
    return _ONE << np.uint64((j & 7) * 8 + (i & 7))


@tight_kernel
def fill(words: np.ndarray, edges: np.ndarray) -> None:
    """Set the dots inside the closed rings that `edges` (x0, y0, x1, y1) make up. The words start empty."""
    for n in range(len(edges)):
        x0, y0, x1, y1 = edges[n, 0], edges[n, 1], edges[n, 2], edges[n, 3]
        for j in range(int(np.ceil(min(y0, y1))), int(np.ceil(max(y0, y1)))):
            i = int(np.ceil(x0 + (x1 - x0) * (j - y0) / (y1 - y0)))
            words[i >> 3, j >> 3] ^= _dot(i, j)
    for column in range(1, words.shape[0]):
        for row in range(words.shape[1]):
            word = words[column, row]
            word ^= (word << np.uint64(1)) & np.uint64(0xFEFEFEFEFEFEFEFE)
            word ^= (word << np.uint64(2)) & np.uint64(0xFCFCFCFCFCFCFCFC)
            word ^= (word << np.uint64(4)) & np.uint64(0xF0F0F0F0F0F0F0F0)
            entered = (words[column - 1, row] & _LAST_COLUMN) >> np.uint64(7)
            words[column, row] = word ^ (entered * np.uint64(0xFF))


@tight_kernel
def clear_near(words: np.ndarray, segments: np.ndarray, radius: float) -> None:
    """Clear the dots within `radius` of any segment."""
    for n in range(len(segments)):
        x0, y0 = segments[n, 0], segments[n, 1]
        dx, dy = segments[n, 2] - x0, segments[n, 3] - y0
        squared = max(dx * dx + dy * dy, 1e-12)
        for j in range(int(y0 + min(dy, 0) - radius), int(y0 + max(dy, 0) + radius) + 1):
            low, high = 0.0, 1.0
            if abs(dy) > 1:
                low, high = (j - radius - y0) / dy, (j + radius - y0) / dy
            left, right = x0 + dx * min(max(low, 0), 1), x0 + dx * min(max(high, 0), 1)
            for i in range(int(min(left, right) - radius), int(max(left, right) + radius) + 1):
                share = min(max(((i - x0) * dx + (j - y0) * dy) / squared, 0), 1)
                if (i - x0 - share * dx) ** 2 + (j - y0 - share * dy) ** 2 < radius * radius:
                    words[i >> 3, j >> 3] &= ~_dot(i, j)


@tight_kernel
def trace(words: np.ndarray, segments: np.ndarray) -> None:
    """Set a chain of dots along each segment, each beside the last and never only diagonal to it."""
    for n in range(len(segments)):
        x0, y0, x1, y1 = segments[n, 0], segments[n, 1], segments[n, 2], segments[n, 3]
        steps = int(2 * (abs(x1 - x0) + abs(y1 - y0))) + 1
        j = int(y0 + 0.5)
        for step in range(steps + 1):
            i = int(x0 + (x1 - x0) * step / steps + 0.5)
            words[i >> 3, j >> 3] |= _dot(i, j)
            j = int(y0 + (y1 - y0) * step / steps + 0.5)
            words[i >> 3, j >> 3] |= _dot(i, j)


@inlined
def _first_piece(word: np.uint64) -> np.uint64:
    piece, before = _ONE << np.uint64(lowest_bit(word)), np.uint64(0)
    while piece != before:
        sideways = ((piece << _ONE) & ~_FIRST_COLUMN) | ((piece >> _ONE) & ~_LAST_COLUMN)
        before, piece = piece, word & (piece | sideways | (piece << np.uint64(8)) | (piece >> np.uint64(8)))
    return piece


def split(core: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The connected pieces of each square, largest first: the square's flat index, and the piece's dots."""
    words = core.ravel()
    # Each piece has a corner: a dot with none on its left and none below.
    corners = np.bitwise_count(words & ~((words << _ONE) & ~_FIRST_COLUMN) & ~(words << np.uint64(8))).sum()
    squares, pieces = np.empty(corners, np.int64), np.empty(corners, np.uint64)
    count = _split(words, squares, pieces)
    return squares[:count], pieces[:count]


@tight_kernel
def _split(words: np.ndarray, squares: np.ndarray, pieces: np.ndarray) -> int:
    count = 0
    for square in range(len(words)):
        word, first = words[square], count
        while word:
            piece = _first_piece(word)
            word &= ~piece
            squares[count], pieces[count] = square, piece
            if count_bits(piece) > count_bits(pieces[first]):
                pieces[first], pieces[count] = piece, pieces[first]
            count += 1
    return count


@inlined
def _nearest_dot(piece: np.uint64, x: float, y: float) -> tuple[int, int, float]:
    """The dot of a piece nearest to a point given within its square, and the squared distance."""
    best, least = 0, 1e18
    while piece:
        bit = lowest_bit(piece)
        piece &= piece - _ONE
        squared = ((bit & 7) - x) ** 2 + ((bit >> 3) - y) ** 2
        if squared < least:
            best, least = bit, squared
    return best & 7, best >> 3, least


def centres(pieces: np.ndarray) -> np.ndarray:
    """Where a person stands in each piece, within its square: the middle, or the nearest dot to it."""
    points = np.full((len(pieces), 2), 3.5)
    _move_onto_pieces(points, pieces)
    return points


@tight_kernel
def _move_onto_pieces(points: np.ndarray, pieces: np.ndarray) -> None:
    for n in range(len(pieces)):
        if pieces[n] & _MIDDLE != _MIDDLE:
            points[n, 0], points[n, 1], _ = _nearest_dot(pieces[n], 3.5, 3.5)


@inlined
def _contact(piece: np.uint64, beyond: np.uint64, axis: int) -> np.uint64:
    """The dots of `beyond`, in the next square along the axis, that touch `piece`."""
    return beyond & (piece >> np.uint64(56) if axis else (piece & _LAST_COLUMN) >> np.uint64(7))


def join(squares: np.ndarray, pieces: np.ndarray, rows: int) -> tuple[np.ndarray, np.ndarray]:
    """The links (+x, −x, +y, −y; −1 for none), and for +x and +y how far along the shared edge the pieces touch."""
    link, doorway = np.full((len(pieces), 4), -1, np.int32), np.zeros((len(pieces), 2))
    _join(squares, pieces, rows, link, doorway)
    return link, doorway


@tight_kernel
def _join(squares: np.ndarray, pieces: np.ndarray, rows: int, link: np.ndarray, doorway: np.ndarray) -> None:
    for axis in range(2):
        other = 0
        for n in range(len(pieces)):
            square = squares[n] + (1 if axis else rows)
            while other < len(pieces) and squares[other] < square:
                other += 1
            for m in range(other, len(pieces)):
                if squares[m] != square:
                    break
                touching = _contact(pieces[n], pieces[m], axis)
                if touching and link[m, 2 * axis + 1] < 0:
                    link[n, 2 * axis], link[m, 2 * axis + 1] = m, n
                    i, j, _ = _nearest_dot(touching, 3.5, 3.5)
                    doorway[n, axis] = i if axis else j
                    break


def dots_of_floor(floor: np.ndarray, core: np.ndarray, squares: np.ndarray, pieces: np.ndarray) -> np.ndarray:
    """How many dots of floor each piece stands for. A square with no core gives its dots to the squares beside it."""
    words, cores, rows = floor.ravel(), core.ravel(), floor.shape[1]
    totals = np.bitwise_count(words[squares]).astype(float)
    _take_strips(totals, words, cores, squares, np.array([rows, -rows, 1, -1]))
    return totals * np.bitwise_count(pieces) / np.bitwise_count(cores[squares])


@tight_kernel
def _take_strips(
    totals: np.ndarray, words: np.ndarray, cores: np.ndarray, squares: np.ndarray, steps: np.ndarray
) -> None:
    for n in range(len(squares)):
        for k in range(4):
            strip = squares[n] + steps[k]
            if words[strip] and not cores[strip] and _gives_to(words, cores, strip, squares[n], k >> 1):
                takers = 0
                for m in range(4):
                    takers += _gives_to(words, cores, strip, strip + steps[m], m >> 1)
                totals[n] += count_bits(words[strip]) / takers


@inlined
def _gives_to(words: np.ndarray, cores: np.ndarray, strip: int, square: int, axis: int) -> bool:
    near, far = (strip, square) if strip < square else (square, strip)
    return bool(cores[square] and _contact(words[near], words[far], axis))


def sides_of(pieces: np.ndarray, corners: np.ndarray, line: np.ndarray, reach: float) -> np.ndarray:
    """+1 for each piece that comes within `reach` of a segment on its left, −1 on its right, else 0."""
    sides = np.zeros(len(pieces), np.int64)
    _find_sides(sides, pieces, corners, line, reach)
    return sides


@tight_kernel
def _find_sides(sides: np.ndarray, pieces: np.ndarray, corners: np.ndarray, line: np.ndarray, reach: float) -> None:
    dx, dy = line[2] - line[0], line[3] - line[1]
    length = np.hypot(dx, dy)
    for n in range(len(pieces)):
        piece = pieces[n]
        while piece:
            bit = lowest_bit(piece)
            piece &= piece - _ONE
            x, y = corners[n, 0] + (bit & 7) - line[0], corners[n, 1] + (bit >> 3) - line[1]
            along, aside = (x * dx + y * dy) / length, (y * dx - x * dy) / length
            if 0 < along < length and abs(aside) < reach:
                sides[n] = 1 if aside > 0 else -1
