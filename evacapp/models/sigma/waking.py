"""Who waits for which cell, and waking them when it opens."""

from typing import Any

import numpy as np

from evacapp.models.sigma.occupancy import block, cell_in_block, glance, is_closed
from evacapp.models.sigma.state import RESTING, RESTLESS, WALKING, SigmaState, SigmaTables
from evacapp.models.sigma.turns import is_out_of_turn
from evacapp.models.sigma.wheel import schedule, unschedule
from evacapp.runtime.bits import as_bit, load_word, lowest_bit
from evacapp.runtime.kernel import inlined

_COLUMN = 0x0101010101
"""The lowest bit of each of five bytes."""


@inlined
def wait_for(tables: SigmaTables, state: SigmaState, cell: int, directions: int) -> None:
    """Ask for the occupant of a cell to be woken when a neighbour opens in any of some directions, given as bits."""
    here = tables.cells[cell]
    for k in range(4):
        asks, wanted = directions >> k & 1, here.link[k]
        state.wanted[tables.cells[wanted].site] |= asks << (here.back[k] & 3)
        state.tally[wanted, 3] += np.float32(asks)


@inlined
def release(tables: SigmaTables, state: SigmaState, cell: int, goal: int, dice: int) -> None:
    """Someone with a goal has left a cell: wake, in random order, those for whom it or one behind it has opened."""
    for n in range(_list_waiters(tables, state, cell, goal)):
        link = state.waiters[np.uint32(n)]
        wanted: Any = np.uint32(link >> 2)
        side = int(np.int64(link & 3))
        there = tables.cells[wanted]
        person = state.who[there.link[side]]
        waiter = state.people[person]
        waits = (waiter.cell == there.link[side]) & (waiter.state >= RESTING) & (waiter.state <= RESTLESS)
        may_go = waits  # All is worked out before one jump, since the processor can predict none of it.
        if state.mixed:
            may_go &= not is_closed(tables, state, waiter.goal, wanted)
        may_go &= not is_out_of_turn(tables, state, person, wanted, may_go)
        state.wanted[there.site] &= ~(int(may_go == waits) << side)  # Only those who must go on waiting keep their bit.
        if as_bit(may_go):
            waiter.state = WALKING
            unschedule(state, person)
            schedule(state, person, 1 + (dice >> 2 * side & 3))


@inlined
def _list_waiters(tables: SigmaTables, state: SigmaState, cell: int, goal: int) -> int:
    """List in `waiters` the links from the empty cells of a block to those who wait for them, and return how many."""
    here, candidates, count = tables.cells[np.uint32(cell)], 0, 0
    for column in range(5):
        sides = load_word(state.wanted, np.int64(here.site) + (column - 2) * np.int64(here.pitch) - 2)
        candidates |= ((sides + 15 * _COLUMN) >> 4 & _COLUMN) << column  # A bit for each byte that is not 0.
    candidates &= ~block(state.around, here.site)
    if not state.mixed:
        candidates &= ~tables.routes[np.uint32(goal), np.uint32(cell)].ahead
    while candidates:
        wanted = cell_in_block(tables, cell, lowest_bit(candidates))
        candidates &= candidates - 1
        sides = np.int64(state.wanted[tables.routes[np.uint32(goal), wanted].site])
        if not state.mixed:
            sides &= as_bit(glance(tables, state, goal, wanted)[0]) - 1
        for side in range(4):
            state.waiters[np.uint32(count)] = 4 * wanted + side
            count += sides >> side & 1
    return count
