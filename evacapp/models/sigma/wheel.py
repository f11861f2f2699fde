"""Whose turn is next."""

import numpy as np

from evacapp.models.sigma.state import WHEEL, SigmaState, SigmaTables
from evacapp.runtime.bits import as_bit, prefetch
from evacapp.runtime.kernel import inlined

_MANY = 5000
"""The tables of more people than this outgrow the processor's cache."""


@inlined
def ring_at(state: SigmaState, tick: int) -> np.uint32:
    """The head of the ring of those whose turn is in a tick."""
    return np.uint32(len(state.people) + (tick & (WHEEL - 1)))


@inlined
def schedule(state: SigmaState, person: int, ticks: float) -> None:
    """Give someone their next turn, at least one tick from now. What the wheel cannot hold is kept as `overdue`."""
    wait = min(max(int(min(ticks, WHEEL)), 1), WHEEL - 1)
    state.people[np.uint32(person)].overdue = ticks - wait
    head = ring_at(state, state.progress[0].step + wait)
    last, own = state.earlier[head], np.uint32(person)
    state.later[own], state.earlier[own] = head, last
    state.later[last], state.earlier[head] = own, own


@inlined
def unschedule(state: SigmaState, person: int) -> None:
    """Take somebody's next turn off the time wheel."""
    before, after = state.earlier[np.uint32(person)], state.later[np.uint32(person)]
    state.later[before], state.earlier[after] = after, before


@inlined
def fetch_ahead(tables: SigmaTables, state: SigmaState, person: int) -> None:
    """Have memory ready for the turn after somebody's. A wrong guess at whose that is does no harm."""
    count, after = len(state.people), state.later[np.uint32(person)]
    in_next_tick = state.later[ring_at(state, state.progress[0].step + 1)]
    following = np.uint32(min(after if as_bit(after < count) else in_next_tick, count - 1))
    cell, first_route = state.people[following].cell, state.people[following].goal * len(tables.cells)
    here, second = tables.cells[cell], state.later[following]
    prefetch(state.people, second)
    prefetch(state.tally, cell * state.tally.shape[1])
    prefetch(tables.first_gate, 4 * cell)
    for k in range(4):
        prefetch(tables.cells, here.link[k])
        prefetch(tables.routes, first_route + here.link[k])
        prefetch(state.speed_factor, here.link[k])
    for column in range(-3, 4):
        prefetch(state.ranks, here.site + column * here.pitch)
    if count > _MANY:
        _fetch_further(tables, state, cell, second)


@inlined
def _fetch_further(tables: SigmaTables, state: SigmaState, cell: int, second: int) -> None:
    """Fetch the rest for the next turn, which is in `cell`, and what the two turns after it are found by."""
    here, third = tables.cells[cell], state.later[second]
    prefetch(state.around, here.site)
    for k in range(4):
        prefetch(state.tally, here.link[k] * state.tally.shape[1])
        prefetch(state.who, here.link[k])
    for column in range(-2, 3):
        prefetch(state.wanted, here.site + column * here.pitch)
    prefetch(state.people, third)
    prefetch(state.later, third)
    prefetch(state.earlier, third)
    if second < len(state.people):
        walker = state.people[second]
        prefetch(tables.cells, walker.cell)
        prefetch(tables.routes, walker.goal * len(tables.cells) + walker.cell)
