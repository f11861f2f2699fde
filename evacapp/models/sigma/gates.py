"""Meters: each hands out slots one headway apart, and nobody crosses without a ticket for one."""

import numpy as np

from evacapp.models.sigma.crowding import is_occupied
from evacapp.models.sigma.state import TICKETS, WAITING, State, Tables
from evacapp.runtime.kernel import inlined

_LEAD = 1.0
"""The most, in people, that one side of a merge is remembered to be ahead of its share."""


@inlined
def book(tables: Tables, state: State, person: int, link: int, now: float) -> float:
    """Take a slot at each meter on a link that the person holds no ticket for. The result is when they may cross."""
    due = now
    for gate in range(tables.first_gate[link], tables.first_gate[link + 1]):
        meter, forward = np.uint32(tables.gates[gate] >> 1), np.uint32(tables.gates[gate] & 1)
        held = False
        for ticket in range(TICKETS):
            held |= state.tickets[person, ticket] == meter
        if not held:
            slot = max(state.slots[meter], now)
            due, state.slots[meter] = max(due, slot), slot + tables.meters[meter].headway[forward]
            holder = state.people[person]
            while _is_on(tables, link, state.tickets[person, holder.booked]):
                holder.booked = (holder.booked + 1) % TICKETS
            state.tickets[person, holder.booked] = meter
            holder.booked = (holder.booked + 1) % TICKETS
    return due


@inlined
def _is_on(tables: Tables, link: int, meter: int) -> bool:
    found = False
    for gate in range(tables.first_gate[link], tables.first_gate[link + 1]):
        found |= tables.gates[gate] >> 1 == meter
    return found


@inlined
def forget_tickets(state: State, person: int) -> None:
    for ticket in range(TICKETS):
        state.tickets[person, ticket] = -1


@inlined
def must_give_way(tables: Tables, state: State, link: int) -> bool:
    """Whether a link enters a merge on the side that is ahead of its share, while the other side has someone ready."""
    for gate in range(tables.first_gate[link], tables.first_gate[link + 1]):
        meter = tables.gates[gate] >> 1
        if tables.gates[gate] & 1 and tables.meters[meter].rival >= 0 and state.lead[meter] > _LEAD / 2:
            rival = tables.meters[tables.meters[meter].rival]
            for n in range(rival.approaches[0], rival.approaches[1]):
                cell, k = tables.listed[n] >> 2, tables.listed[n] & 3
                if is_occupied(tables, state, cell):
                    other = state.people[state.who[cell]]
                    if other.state != WAITING and tables.routes[other.goal, cell].pull[k]:
                        return True
    return False


@inlined
def note_crossing(tables: Tables, state: State, person: int, link: int, now: float) -> None:
    for gate in range(tables.first_gate[link], tables.first_gate[link + 1]):
        number, forward = tables.gates[gate] >> 1, tables.gates[gate] & 1 == 1
        meter = tables.meters[number]
        if meter.logged:
            entry = state.log[state.progress[0].logged]
            entry.time, entry.person, entry.meter, entry.forward = now, person, number, forward
            state.progress[0].logged += 1
        if meter.rival >= 0 and forward:
            state.lead[number] = min(state.lead[number] + 1 - meter.share, 2 * _LEAD)
            state.lead[meter.rival] = -state.lead[number]
