"""The choice of a direction; `docs/models.md` gives the reasons."""

from typing import Any

import numpy as np

from evacapp.models.sigma.occupancy import (
    glance,
    is_closed,
    is_occupied,
    is_queue_full,
    ray,
)
from evacapp.models.sigma.state import (
    LEVEL,
    PULL_UNIT,
    RESTLESS,
    SIGHT,
    WAITING,
    WALKING,
    SigmaState,
    SigmaTables,
)
from evacapp.models.sigma.turns import is_out_of_turn
from evacapp.runtime.bits import as_bit, lowest_bit
from evacapp.runtime.kernel import inlined

WORTH_SWAPPING = 3 * PULL_UNIT // 10
STAY = -1
_DIRECTIONS: Any = np.arange(4)
_RIGHT, _LEFT, _UP, _DOWN = _DIRECTIONS
"""These are numpy's numbers. For each plain one that it is called with, a function would be compiled once more."""
_OPEN = (~np.arange(16)[:, None] >> np.arange(4) & 1).astype(np.float32)


@inlined
def weigh(tables: SigmaTables, state: SigmaState, cell: int, goal: int, k: int) -> np.float32:
    """The published weight of a direction."""
    here, route = tables.cells[cell], tables.routes[goal, cell]
    people, sight = ray(tables, state, cell, k), here.sight[k]
    weight = tables.pulls[route.pull[k]] * tables.crowding[np.uint32(1 << np.int64(sight) | people)]
    return weight * tables.wall_ahead[np.uint32(sight if (people == 0) & (route.marks >> k & 1) else SIGHT)]


@inlined
def choose(tables: SigmaTables, state: SigmaState, person: int, dice: int) -> tuple[int, int, Any]:
    """Draw a direction twice over, as the patient person does.

    The result is the direction or `STAY`; the closed directions that lead on, as bits; and the number of further
    turns that the draws would be expected to fail for.
    """
    walker = state.people[person]
    cell, goal = walker.cell, walker.goal
    pull = tables.routes[goal, cell].pull
    link = tables.cells[cell].link
    closed = onward = doubtful = 0
    for k in range(4):
        shut, in_doubt = glance(tables, state, goal, link[k])
        closed, doubtful = closed | shut << k, doubtful | in_doubt << k
        onward |= (pull[k] > LEVEL) << k
    closed &= ~doubtful
    while doubtful:
        k = lowest_bit(doubtful) & 3
        closed |= is_queue_full(tables, state, goal, link[k]) << k
        doubtful &= doubtful - 1
    if closed == 15:
        return STAY, onward, np.inf
    inviting = onward & ~closed
    while inviting:
        k = lowest_bit(inviting) & 3
        closed |= is_out_of_turn(tables, state, person, link[k], matters=np.True_) << k
        inviting &= inviting - 1
    right, left = weigh(tables, state, cell, goal, _RIGHT), weigh(tables, state, cell, goal, _LEFT)
    up, down = weigh(tables, state, cell, goal, _UP), weigh(tables, state, cell, goal, _DOWN)
    total = right + left + up + down
    opened = _OPEN[np.uint32(closed)]
    first = right * opened[0]
    second = first + left * opened[1]
    third = second + up * opened[2]
    free = third + down * opened[3]
    found, missed = free * (total + total - free), (total - free) * (total - free)
    succeeds = np.float32((dice >> 16 & 0xFFFFF) * 2.0**-20) * total * total < found
    if as_bit((free > 0) & (succeeds | (walker.state == RESTLESS))):
        pick = (dice >> 40) * 2.0**-23 * free
        return int(pick >= first) + int(pick >= second) + int(pick >= third), 0, 0.0
    return STAY, closed & onward, np.float64((missed + np.float32(found == 0)) / found)  # Never 0 / 0.


@inlined
def way_round(tables: SigmaTables, state: SigmaState, person: int, blocked: int, dice: int) -> tuple[int, bool]:
    """For someone who would stay: a direction, and whether it means changing places.

    Two people change places if together they gain by it. Someone who has not started yet is stepped round where there
    is room, and squeezed past where there is none.
    """
    walker = state.people[person]
    here, route = tables.cells[walker.cell], tables.routes[walker.goal, walker.cell]
    best, most, idle = STAY, WORTH_SWAPPING, False
    for k in range(4):
        if blocked >> k & 1 and route.pull[k] and is_occupied(tables, state, here.link[k]):
            other = state.people[state.who[here.link[k]]]
            theirs = tables.routes[other.goal, other.cell]
            if other.state == WAITING:
                together = (
                    np.int64(route.pull[k]) - LEVEL if theirs.gain[here.back[k]] != 0 or not here.gated >> k & 1 else 0
                )
            elif other.state != WALKING and (theirs.pull[here.back[k]] or not here.gated >> k & 1):
                together = np.int64(route.pull[k]) + (theirs.pull[here.back[k]] or LEVEL - PULL_UNIT) - 2 * LEVEL
            else:
                continue
            if together > most:
                best, most, idle = k, int(together), other.state == WAITING
    if idle and dice >> 4 & 3:
        for turn in range(2):
            k = (best & 2 ^ 2) + (turn ^ dice >> 6 & 1)
            aside = route.pull[k] > LEVEL - PULL_UNIT // 2
            if aside and not is_closed(tables, state, walker.goal, here.link[k]):
                return k, False
    return best, best != STAY
