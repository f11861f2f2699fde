"""The flow limits that lie on the grid's links. People book their turns at them, and wait where they are."""

import numpy as np

from evacapp.models.flow_limits import (
    give_ticket,
    holds_ticket,
    is_ahead_of_share,
    is_full_beyond,
    keep_oldest_ticket,
    note_crossing,
    take_turn,
)
from evacapp.models.sigma.occupancy import is_occupied
from evacapp.models.sigma.state import WAITING, SigmaState, SigmaTables
from evacapp.runtime.kernel import inlined

PATIENCE = 8.0
"""Seconds."""


@inlined
def book(tables: SigmaTables, state: SigmaState, person: int, link: int, now: float) -> float:
    """Take a turn at each flow limit on a link that somebody holds no ticket for, and return when they may cross."""
    due = now
    for gate in range(tables.first_gate[link], tables.first_gate[link + 1]):
        flow_limit, forward = tables.gates[gate] >> 1, tables.gates[gate] & 1
        if not holds_ticket(state, person, flow_limit):
            due = max(due, take_turn(state, person, flow_limit, forward, now, 0.0))
            while _is_on(tables, link, state.passers[person].tickets[state.passers[person].next_ticket]):
                keep_oldest_ticket(state, person)
            give_ticket(state, person, flow_limit)
    return due


@inlined
def _is_on(tables: SigmaTables, link: int, flow_limit: int) -> bool:
    found = False
    for gate in range(tables.first_gate[link], tables.first_gate[link + 1]):
        found |= np.int32(tables.gates[gate] >> 1) == flow_limit
    return found


@inlined
def must_give_way(tables: SigmaTables, state: SigmaState, person: int, link: int, now: float) -> bool:
    """Whether a link leads into a full section of a stair, or into a merge in which it is the other side's turn.

    That is when this side is ahead of its share and the other has somebody ready. A corridor does not wait for a side
    door that is busy to its own capacity, and neither of those waits for longer than `PATIENCE`.
    """
    for gate in range(tables.first_gate[link], tables.first_gate[link + 1]):
        flow_limit, forward = tables.gates[gate] >> 1, tables.gates[gate] & 1
        if forward and is_full_beyond(state, person, flow_limit):
            return True
        if forward == state.limits[flow_limit].merging and is_ahead_of_share(state, flow_limit):
            rival = state.limits[flow_limit].rival
            if flow_limit >= tables.first_merge and state.limits[rival].free_at > now:
                continue
            if max(flow_limit, rival) >= tables.first_merge and now > state.limits[flow_limit].free_at + PATIENCE:
                continue
            for n in range(tables.approaches[rival, 0], tables.approaches[rival, 1]):
                cell, k = tables.listed[n] >> 2, tables.listed[n] & 3
                if is_occupied(tables, state, cell):
                    other = state.people[state.who[cell]]
                    if other.state != WAITING and tables.routes[other.goal, cell].pull[k]:
                        return True
    return False


@inlined
def cross(tables: SigmaTables, state: SigmaState, person: int, link: int, now: float) -> None:
    """Note that somebody has crossed each flow limit on a link."""
    for gate in range(tables.first_gate[link], tables.first_gate[link + 1]):
        note_crossing(state, person, tables.gates[gate] >> 1, tables.gates[gate] & 1 == 1, now)
