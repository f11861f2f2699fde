"""Waiting one's turn: nobody steps up into a cell round which too many people of their own queue rank earlier."""

import numpy as np

from evacapp.models.queue_order import CLEARLY, PER_METRE
from evacapp.models.sigma.occupancy import block, cell_in_block, is_surely_queue, show_kind
from evacapp.models.sigma.state import DENSITY_UNIT, WAITING, SigmaState, SigmaTables
from evacapp.runtime.bits import as_bit, bits_below, count_bits, lowest_bit
from evacapp.runtime.kernel import inlined

IN_TURN = 3.15
"""The most people of earlier rank round a cell, for each m² ahead of it, with which it may still be entered."""
_MOST = int(IN_TURN * 16 * DENSITY_UNIT)


@inlined
def take_rank(tables: SigmaTables, state: SigmaState, person: int) -> None:
    """Work out somebody's rank in their present cell, and show it there with their kind."""
    walker = state.people[person]
    route = tables.routes[walker.goal, walker.cell]
    walker.rank = walker.due + PER_METRE * route.distance
    state.ranks[route.site] = walker.rank
    if state.mixed:
        show_kind(tables, state, person)


@inlined
def clear_rank(tables: SigmaTables, state: SigmaState, cell: int) -> None:
    """Show that nobody in a cell is on the way."""
    state.ranks[tables.cells[np.uint32(cell)].site] = np.inf


@inlined
def is_out_of_turn(tables: SigmaTables, state: SigmaState, person: int, cell: int, matters: bool | np.bool_) -> bool:
    """Whether somebody must leave an open cell to others; and no, unless the answer `matters`.

    That holds only while somebody with their goal is on the way ahead of the cell, so that it can never lock.
    """
    walker, there = state.people[np.uint32(person)], tables.cells[np.uint32(cell)]
    route, earlier = tables.routes[np.uint32(walker.goal), np.uint32(cell)], 0
    for column in range(5):
        first = np.int64(there.site) + (column - 2) * np.int64(there.pitch) - 2
        earlier |= bits_below(state.ranks, first, np.float32(walker.rank - CLEARLY)) << 8 * column
    earlier &= there.in_view
    ahead = block(state.around, route.site) & route.ahead
    too_soon = matters & (ahead != 0) & (count_bits(earlier) * route.density > _MOST)
    if state.mixed and as_bit(too_soon & (not is_surely_queue(tables, state, route.site, ahead))):
        return _is_behind_own_queue(tables, state, walker.goal, cell, earlier, ahead)
    return bool(too_soon)


@inlined
def _is_behind_own_queue(
    tables: SigmaTables, state: SigmaState, goal: int, cell: int, earlier: int, ahead: int
) -> bool:
    """Look at those round a cell one by one, and count only those with the same goal."""
    count, density = count_bits(earlier), tables.routes[np.uint32(goal), np.uint32(cell)].density
    while earlier and len(tables.routes) > 1:
        bit = lowest_bit(earlier)
        count -= state.people[state.who[cell_in_block(tables, cell, 8 * (bit & 7) + (bit >> 3))]].goal != goal
        earlier &= earlier - 1
    while ahead and count * density > _MOST:
        other = state.people[state.who[cell_in_block(tables, cell, lowest_bit(ahead))]]
        if other.goal == goal and other.state != WAITING:
            return True
        ahead &= ahead - 1
    return False
