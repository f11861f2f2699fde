"""The rules of motion. Each person takes a turn when their own clock says so; `docs/models.md` gives the reasons."""

from typing import Any

import numpy as np

from evacapp.grid.capacity import STEPPED
from evacapp.grid.subcells import CELL
from evacapp.models.flow_limits import TICKETS, forget_tickets
from evacapp.models.queue_order import move_up, pass_door
from evacapp.models.sigma.choice import STAY, choose, way_round
from evacapp.models.sigma.gates import book, cross, must_give_way
from evacapp.models.sigma.occupancy import (
    block,
    flip,
    is_occupied,
    show_kind,
)
from evacapp.models.sigma.state import (
    ABSORBER,
    ARRIVED,
    CARRIED,
    EXIT,
    GAIN_UNIT,
    GONE,
    RESTING,
    RESTLESS,
    TICK,
    UPHILL,
    WAITING,
    WALKING,
    WHEEL,
    SigmaState,
    SigmaTables,
)
from evacapp.models.sigma.turns import clear_rank, take_rank
from evacapp.models.sigma.waking import release, wait_for
from evacapp.models.sigma.wheel import fetch_ahead, ring_at, schedule, unschedule
from evacapp.runtime.bits import as_bit, count_bits
from evacapp.runtime.kernel import inlined, tight_kernel
from evacapp.runtime.random_streams import random_bits

CREDIT = 1.5
"""How many steps' worth of lost time a person may make up. It pays for the sidesteps that the lattice forces."""
QUICKEST = 0.25
"""The least time between two moves, as a share of a free step."""
SQUEEZE = 0.4
"""The seconds that changing places costs each person, beyond a free step. An estimate."""
GIVING_WAY = 0.125
"""The seconds after which someone who gave way at a merge looks again."""
_EXPONENTIAL = -np.log((np.arange(256) + 0.5) / 256)


@tight_kernel
def begin(tables: SigmaTables, state: SigmaState) -> None:
    """Put everybody who is there in their cell, and give them a first turn at their start time."""
    for number in range(len(state.people)):
        person: Any = np.uint32(number)  # The type that the phases are compiled for already.
        if state.people[person].state == GONE:
            continue
        state.who[state.people[person].cell] = person
        flip(tables, state, state.people[person].cell)
        show_kind(tables, state, person)
        schedule(state, person, state.people[person].start / TICK + 1 + (_roll(state) & 3))


@tight_kernel
def reconsider(tables: SigmaTables, state: SigmaState, people: np.ndarray) -> None:
    """Some people's routes or places have changed: wake those who rest."""
    for person in people:
        if state.people[person].state != GONE:
            show_kind(tables, state, person)
        if RESTING <= state.people[person].state <= RESTLESS:
            state.people[person].state = WALKING
            unschedule(state, person)
            schedule(state, person, 1 + (_roll(state) & 7))


@tight_kernel
def advance(tables: SigmaTables, state: SigmaState, end: int) -> None:
    """Take all turns before tick `end`. It returns early when everyone has left, or when the log needs more room."""
    progress = state.progress[0]
    while progress.inside and progress.step < end and progress.logged + 2 * TICKETS <= len(state.log):
        head = ring_at(state, progress.step)
        person = state.later[head]
        if person == head:
            progress.step += 1
        else:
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
        schedule(state, person, np.float64(walker.overdue))
        return
    dice = _roll(state)
    k, blocked, patience = choose(tables, state, person, dice)
    swapping = False
    if k == STAY and state.mixed:
        k, swapping = way_round(tables, state, person, blocked, dice)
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
def _rest(tables: SigmaTables, state: SigmaState, person: int, blocked: int, patience: float, dice: int) -> None:
    """Sleep through the turns whose draws would fail, unless a wanted cell opens first."""
    walker = state.people[person]
    wait_for(tables, state, walker.cell, blocked)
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
    if as_bit(ground != 0):  # Or the compiler would divide on the level too.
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
    flip(tables, state, target)
    _settle(tables, state, person)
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
    if other.state == WAITING:
        show_kind(tables, state, neighbour)
    else:
        link = 4 * int(np.int64(target)) + back
        due = book(tables, state, neighbour, link, now)
        cross(tables, state, neighbour, link, now)
        _settle(tables, state, neighbour)
        other.state, other.clock = WALKING, max(due, now + SQUEEZE + other.stride / state.speed_factor[cell])
        unschedule(state, neighbour)
        schedule(state, neighbour, (other.clock - now) / TICK)
