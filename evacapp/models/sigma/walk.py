"""The rules of motion. Each person takes a turn when their own clock says so; `docs/models.md` gives the reasons."""

from typing import Any

import numpy as np

from evacapp.grid.capacity import STEPPED
from evacapp.grid.subcells import CELL
from evacapp.models.flow_limits import TICKETS, forget_tickets
from evacapp.models.queue_order import move_up, pass_door
from evacapp.models.sigma.gates import book, cross, must_give_way
from evacapp.models.sigma.occupancy import (
    block,
    fetch_ahead,
    flip,
    is_closed,
    is_occupied,
    ray,
    schedule,
    unschedule,
)
from evacapp.models.sigma.state import (
    ABSORBER,
    ARRIVED,
    CARRIED,
    EXIT,
    GAIN_UNIT,
    GONE,
    LEVEL,
    PULL_UNIT,
    RESTING,
    RESTLESS,
    SIGHT,
    TICK,
    UPHILL,
    WAITING,
    WALKING,
    WHEEL,
    SigmaState,
    SigmaTables,
)
from evacapp.models.sigma.turns import clear_rank, is_out_of_turn, take_rank
from evacapp.models.sigma.waking import release, wait_for
from evacapp.runtime.bits import count_bits, lowest_bit
from evacapp.runtime.kernel import inlined, tight_kernel
from evacapp.runtime.random_streams import random_bits

CREDIT = 1.5
"""How many steps' worth of lost time a person may make up. It pays for the sidesteps that the lattice forces."""
QUICKEST = 0.25
"""The least time between two moves, as a share of a free step."""
SQUEEZE = 0.4
"""The seconds that changing places costs each person, beyond a free step. An estimate."""
WORTH_SWAPPING = 3 * PULL_UNIT // 10
GIVING_WAY = 0.125
"""The seconds after which someone who gave way at a merge looks again."""
STAY = -1
_OPEN = (~np.arange(16)[:, None] >> np.arange(4) & 1).astype(np.float32)
_EXPONENTIAL = -np.log((np.arange(256) + 0.5) / 256)
_MANY = 5000
"""The tables of more people than this outgrow the processor's cache."""


@tight_kernel
def begin(tables: SigmaTables, state: SigmaState) -> None:
    """Put everybody who is there in their cell, and give them a first turn at their start time."""
    for person in range(len(state.people)):
        if state.people[person].state == GONE:
            continue
        state.who[state.people[person].cell] = person
        flip(tables, state, state.people[person].cell)
        schedule(state, person, state.people[person].start / TICK + 1 + (_roll(state) & 3))


@tight_kernel
def reconsider(state: SigmaState, people: np.ndarray) -> None:
    """Some people's routes have changed: wake those who rest."""
    for person in people:
        if RESTING <= state.people[person].state <= RESTLESS:
            state.people[person].state = WALKING
            unschedule(state, person)
            schedule(state, person, 1 + (_roll(state) & 7))


@tight_kernel
def advance(tables: SigmaTables, state: SigmaState, end: int) -> None:
    """Take all turns before tick `end`. It returns early when everyone has left, or when the log needs more room."""
    progress = state.progress[0]
    while progress.inside and progress.step < end and progress.logged + 2 * TICKETS <= len(state.log):
        head = np.uint32(len(state.people) + (progress.step & (WHEEL - 1)))
        person = state.later[head]
        if person == head:
            progress.step += 1
        else:
            if len(state.people) > _MANY:
                fetch_ahead(tables, state, person)
            unschedule(state, person)
            _take_turn(tables, state, person, progress.step * TICK)


@inlined
def _roll(state: SigmaState) -> int:
    state.progress[0].draws += 1
    return random_bits(state.key, state.progress[0].draws)


@inlined
def _take_turn(tables: SigmaTables, state: SigmaState, person: int, now: float) -> None:
    walker = state.people[person]
    if walker.state == WAITING:
        if now < walker.start:
            schedule(state, person, (walker.start - now) / TICK + 1)
            return
        walker.state = WALKING
        _settle(tables, state, person)
    elif walker.overdue >= 1 and walker.state == WALKING:
        schedule(state, person, walker.overdue)
        return
    dice = _roll(state)
    k, blocked, patience = _choose(tables, state, person, dice)
    swapping = False
    if k == STAY and state.mixed:
        k, swapping = _way_round(tables, state, person, blocked, dice)
    if k == STAY:
        _rest(tables, state, person, blocked, patience, dice)
        return
    walker.state = WALKING
    cell = walker.cell
    link, gated = 4 * int(np.int64(cell)) + k, tables.cells[cell].gated >> k & 1
    if gated:
        due = (
            now + GIVING_WAY
            if must_give_way(tables, state, person, link, now)
            else book(tables, state, person, link, now)
        )
        if due > now:
            schedule(state, person, (due - now) / TICK + 1)
            return
        cross(tables, state, person, link, now)
    goal = walker.goal
    if swapping:
        _swap(tables, state, person, k, now)
    else:
        _step(tables, state, person, k, now, dice)
    for freed in range(1 + swapping):
        release(tables, state, walker.cell if freed else cell, goal, dice)


@inlined
def _weigh(tables: SigmaTables, state: SigmaState, cell: int, goal: int, k: int) -> np.float32:
    """The published weight of a direction."""
    here, route = tables.cells[cell], tables.routes[goal, cell]
    people, sight = ray(tables, state, cell, k), here.sight[k]
    weight = tables.pulls[route.pull[k]] * tables.crowding[np.uint32(1 << np.int64(sight) | people)]
    return weight * tables.wall_ahead[np.uint32(sight if (people == 0) & (route.marks >> k & 1) else SIGHT)]


@inlined
def _choose(tables: SigmaTables, state: SigmaState, person: int, dice: int) -> tuple[int, int, Any]:
    """Draw a direction twice over, as the patient person does.

    The result is the direction or `STAY`; the closed directions that lead on, as bits; and the number of further
    turns that the draws would be expected to fail for.
    """
    walker = state.people[person]
    cell, goal = walker.cell, walker.goal
    pull = tables.routes[goal, cell].pull
    link = tables.cells[cell].link
    closed = onward = 0
    for k in range(4):
        closed |= is_closed(tables, state, goal, link[k]) << k
        onward |= (pull[k] > LEVEL) << k
    inviting = onward & ~closed
    while inviting:
        k = lowest_bit(inviting) & 3
        closed |= is_out_of_turn(tables, state, person, link[k]) << k
        inviting &= inviting - 1
    blocked = closed & onward
    if closed == 15:
        return STAY, blocked, np.inf
    right, left = _weigh(tables, state, cell, goal, 0), _weigh(tables, state, cell, goal, 1)
    up, down = _weigh(tables, state, cell, goal, 2), _weigh(tables, state, cell, goal, 3)
    total = right + left + up + down
    opened = _OPEN[np.uint32(closed)]
    first = right * opened[0]
    second = first + left * opened[1]
    third = second + up * opened[2]
    free = third + down * opened[3]
    found, missed = free * (total + total - free), (total - free) * (total - free)
    succeeds = np.float32((dice >> 16 & 0xFFFFF) * 2.0**-20) * total * total < found
    if (free > 0) & (succeeds | (walker.state == RESTLESS)):
        pick = (dice >> 40) * 2.0**-23 * free
        return int(pick >= first) + int(pick >= second) + int(pick >= third), 0, 0.0
    return STAY, blocked, missed / found if found > 0 else np.inf


@inlined
def _way_round(tables: SigmaTables, state: SigmaState, person: int, blocked: int, dice: int) -> tuple[int, bool]:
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


@inlined
def _rest(tables: SigmaTables, state: SigmaState, person: int, blocked: int, patience: float, dice: int) -> None:
    """Sleep through the turns whose draws would fail, unless a wanted cell opens first."""
    walker = state.people[person]
    while blocked:
        k = lowest_bit(blocked) & 3
        blocked &= blocked - 1
        wait_for(tables, state, walker.cell, k)
        state.tally[tables.cells[walker.cell].link[k], 3] += 1
    ticks = walker.pace / TICK * (1 + patience * _EXPONENTIAL[np.uint32(dice >> 8 & 255)])
    walker.state = RESTLESS if ticks < WHEEL else RESTING
    schedule(state, person, ticks)


@inlined
def _settle(tables: SigmaTables, state: SigmaState, person: int) -> None:
    """Take the next leg at a waypoint, and set the pace by the density ahead."""
    walker = state.people[person]
    while tables.routes[walker.goal, walker.cell].marks & ARRIVED:
        walker.goal = tables.next_goal[walker.goal]
        forget_tickets(state, person)
    take_rank(tables, state, person)
    route = tables.routes[walker.goal, walker.cell]
    density = min(count_bits(block(state.around, route.site) & route.ahead) * route.density >> 4, 255)
    ground, ease = 0, np.float32(1)  # The grounds are those of `speed_laws.GROUNDS`.
    if route.marks & UPHILL:
        ground, ease = 2, tables.cells[walker.cell].climbing * walker.steps[1]
    elif tables.cells[walker.cell].speed_factor < STEPPED:
        ground, ease = 1, walker.steps[0]
    elif tables.cells[walker.cell].on_ramp:
        ground, ease = 3, walker.steps[2]
    slowing = tables.slowing[walker.law, np.uint32(ground), np.uint32(density)]
    walker.pace = walker.stride * slowing / state.speed_factor[walker.cell]
    if ground:
        walker.pace /= ease
    walker.ride = 0
    if route.marks & CARRIED:
        belt = tables.belts[walker.cell]
        walker.ride = walker.pace = 1 / (abs(belt.velocity) / CELL + belt.walked / walker.pace)


@inlined
def leave_cell(state: SigmaState, person: int, now: float) -> None:
    """Add to the maps somebody's stay in their present cell."""
    walker = state.people[person]
    cell = walker.cell
    state.tally[cell, 0] += now - walker.came
    state.tally[cell, 1] += 1
    state.tally[cell, 2] += max(now - max(walker.came, walker.start) - 2 * max(walker.stride, walker.ride), 0)
    if walker.evacuates:
        state.tally[cell, 4] = now
    state.progress[0].moves += 1
    walker.came = now


@inlined
def _step(tables: SigmaTables, state: SigmaState, person: int, k: int, now: float, dice: int) -> None:
    """Move to a free cell, and charge the clock for the distance gained."""
    walker = state.people[person]
    gain, target = tables.routes[walker.goal, walker.cell].gain[k] / GAIN_UNIT, tables.cells[walker.cell].link[k]
    kind = tables.cells[target].kind
    if kind == ABSORBER:
        first, last = (
            tables.approaches[tables.sink_flow_limit[target], 0],
            tables.approaches[tables.sink_flow_limit[target], 1],
        )
        target = tables.listed[first + (dice >> 20) % max(last - first, 1)]
        if first == last or is_occupied(tables, state, target):
            schedule(state, person, walker.pace / TICK)
            return
        forget_tickets(state, person)
    flip(tables, state, walker.cell)
    clear_rank(tables, state, walker.cell)
    move_up(walker, gain * CELL, walker.stride / CELL, now)
    if tables.cells[walker.cell].doors >> k & 1:
        pass_door(walker, now)
    leave_cell(state, person, now)
    if kind == EXIT:
        walker.clock = max(walker.clock, now - CREDIT * walker.pace) + (gain - tables.past[target]) * walker.pace
        state.out[person], state.exit[person] = max(walker.clock, now), tables.sink_flow_limit[target]
        walker.state = GONE
        state.progress[0].inside -= 1
        return
    walker.cell, state.who[target] = target, person
    _settle(tables, state, person)
    flip(tables, state, target)
    walker.clock = max(walker.clock, now - CREDIT * walker.pace) + gain * walker.pace
    schedule(state, person, max(walker.clock - now, QUICKEST * walker.stride) / TICK + 0.5)


@inlined
def _swap(tables: SigmaTables, state: SigmaState, person: int, k: int, now: float) -> None:
    """Change places with a neighbour who rests or has not started."""
    walker = state.people[person]
    cell = walker.cell
    target, back = tables.cells[cell].link[k], tables.cells[cell].back[k]
    neighbour = state.who[target]
    other = state.people[neighbour]
    leave_cell(state, person, now)
    leave_cell(state, neighbour, now)
    walker.cell, other.cell = target, cell
    state.who[target], state.who[cell] = person, neighbour
    clear_rank(tables, state, cell)
    _settle(tables, state, person)
    walker.clock = now + SQUEEZE + walker.stride / state.speed_factor[target]
    schedule(state, person, (walker.clock - now) / TICK)
    if other.state != WAITING:
        link = 4 * int(np.int64(target)) + back
        due = book(tables, state, neighbour, link, now)
        cross(tables, state, neighbour, link, now)
        _settle(tables, state, neighbour)
        other.state, other.clock = WALKING, max(due, now + SQUEEZE + other.stride / state.speed_factor[cell])
        unschedule(state, neighbour)
        schedule(state, neighbour, (other.clock - now) / TICK)
