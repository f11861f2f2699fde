"""Who stands where, and which cells that closes."""

import numpy as np

from evacapp.models.sigma.state import CENTRE, SIGHT, WAITING, SigmaState, SigmaTables
from evacapp.runtime.bits import as_bit, count_bits, load_word, lowest_bit
from evacapp.runtime.kernel import inlined


@inlined
def flip_block(blocks: np.ndarray, site: int, pitch: int) -> None:
    """Turn a site's bit over in each of the five bytes that hold it."""
    for bit in range(5):
        blocks[np.uint32(site + (2 - bit) * pitch)] ^= 1 << bit


@inlined
def flip(tables: SigmaTables, state: SigmaState, cell: int) -> None:
    """Mark an empty cell as occupied, or an occupied one as empty."""
    here = tables.cells[np.uint32(cell)]
    site, row_bit = here.site, here.row_bit
    flip_block(state.around, site, here.pitch)
    state.columns[np.uint32(site >> 3)] ^= 1 << (site & 7)
    state.rows[np.uint32(row_bit >> 3)] ^= 1 << (row_bit & 7)


@inlined
def show_kind(tables: SigmaTables, state: SigmaState, person: int) -> None:
    """Show in somebody's cell whether they have yet to start, and whether they are of an unusual size."""
    walker = state.people[np.uint32(person)]
    here = tables.cells[walker.cell]
    if (state.idle[here.site] & 4 != 0) != (walker.state == WAITING):
        flip_block(state.idle, here.site, here.pitch)
    if state.bulky and (state.large[here.site] & 4 != 0) != (walker.bulk != 1):
        flip_block(state.large, here.site, here.pitch)


@inlined
def block(blocks: np.ndarray, site: int) -> int:
    """The 5 × 5 sites around one, as bits."""
    return load_word(blocks, np.int64(site) - 2)


@inlined
def is_occupied(tables: SigmaTables, state: SigmaState, cell: int) -> bool:
    """Whether anybody stands in a cell."""
    return state.around[tables.cells[np.uint32(cell)].site] & 4 != 0


@inlined
def ray(tables: SigmaTables, state: SigmaState, cell: int, k: int) -> int:
    """The occupied cells in direction k, as bits from the nearest on."""
    here = tables.cells[np.uint32(cell)]
    first = np.int64(here.row_bit if k < 2 else here.site) - SIGHT
    line = load_word(state.rows if k < 2 else state.columns, first >> 3) >> (first & 7)
    bits = np.int64(tables.mirror[np.uint32(line & ((1 << SIGHT) - 1))]) if k & 1 else line >> (SIGHT + 1)
    return int(bits & ((1 << np.int64(here.look[k])) - 1))


@inlined
def cell_in_block(tables: SigmaTables, cell: int, bit: int) -> int:
    """The cell that a bit of a cell's block stands for."""
    here = tables.cells[np.uint32(cell)]
    return tables.cell_at[np.uint32(here.site + ((bit & 7) - 2) * here.pitch + (bit >> 3) - 2)]


@inlined
def is_surely_queue(tables: SigmaTables, state: SigmaState, site: int, ahead: int) -> bool:
    """Whether the building has one goal only, and any of some people in a site's block has started for it."""
    return (ahead & ~block(state.idle, site) != 0) & (len(tables.routes) == 1)


@inlined
def glance(tables: SigmaTables, state: SigmaState, goal: int, cell: int) -> tuple[bool, bool]:
    """Whether a cell is closed by the count of heads alone, and whether `is_queue_full` must decide instead."""
    route = tables.routes[np.uint32(goal), np.uint32(cell)]
    around = block(state.around, route.site)
    ahead, taken = around & route.ahead, around & CENTRE != 0
    crowded, in_doubt = count_bits(ahead) > route.spare, False
    if state.mixed:
        in_doubt = crowded & (not is_surely_queue(tables, state, route.site, ahead))
        if state.bulky:
            in_doubt |= block(state.large, route.site) & ahead != 0
    return taken | crowded, in_doubt & (not taken)


@inlined
def is_queue_full(tables: SigmaTables, state: SigmaState, goal: int, cell: int) -> bool:
    """Whether a cell has so many ahead of it that nobody with this goal would step up.

    Only a queue holds people back: if none of those ahead is on the way to the same goal, waiting would never end.
    """
    route = tables.routes[np.uint32(goal), np.uint32(cell)]
    ahead, standing, is_queue = block(state.around, route.site) & route.ahead, 0.0, False
    while ahead:
        other = state.people[state.who[cell_in_block(tables, cell, lowest_bit(ahead))]]
        standing += other.bulk
        is_queue |= (other.goal == goal) & (other.state != WAITING)
        if is_queue & ((standing > route.spare) | (not state.bulky)):
            return True
        ahead &= ahead - 1
    return False


@inlined
def is_closed(tables: SigmaTables, state: SigmaState, goal: int, cell: int) -> bool:
    """Whether a cell is occupied, or the queue ahead of it is full."""
    closed, in_doubt = glance(tables, state, goal, cell)
    return is_queue_full(tables, state, goal, cell) if state.mixed and as_bit(in_doubt) else closed
