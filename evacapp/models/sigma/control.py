"""What controllers do to people in `sigma`, between steps."""

import numpy as np

from evacapp.models.flow_limits import forget_tickets
from evacapp.models.sigma.occupancy import flip, is_occupied, show_kind
from evacapp.models.sigma.state import GONE, TICK, WAITING, WALKING, SigmaState, SigmaTables
from evacapp.models.sigma.turns import clear_rank
from evacapp.models.sigma.waking import release
from evacapp.models.sigma.walk import leave_cell
from evacapp.models.sigma.wheel import schedule, unschedule
from evacapp.runtime.kernel import inlined, tight_kernel


@tight_kernel
def restart(tables: SigmaTables, state: SigmaState, people: np.ndarray, times: np.ndarray) -> None:
    """Make people stand until their new start times (s)."""
    for n in range(len(people)):
        walker = state.people[people[n]]
        walker.state, walker.start, walker.clock, walker.due = WAITING, times[n], times[n], times[n]
        clear_rank(tables, state, walker.cell)
        show_kind(tables, state, people[n])
        forget_tickets(state, people[n])
        unschedule(state, people[n])
        schedule(state, people[n], times[n] / TICK - state.progress[0].step + 1)


@tight_kernel
def take_off(tables: SigmaTables, state: SigmaState, people: np.ndarray) -> None:
    """Empty the cells of some people, and wake those who wait for them."""
    for person in people:
        walker = state.people[person]
        walker.state = GONE
        unschedule(state, person)
        flip(tables, state, walker.cell)
        leave_cell(state, person, state.progress[0].step * TICK)
        release(tables, state, walker.cell, walker.goal, person)


@tight_kernel
def put_on(tables: SigmaTables, state: SigmaState, person: int, cell: int) -> bool:
    """Stand somebody in a cell, if it is empty."""
    if is_occupied(tables, state, cell):
        return False
    walker = state.people[person]
    walker.state, walker.cell, walker.came = WAITING, cell, state.progress[0].step * TICK
    state.who[cell] = person
    flip(tables, state, cell)
    show_kind(tables, state, person)
    schedule(state, person, 1.0)
    return True


@tight_kernel
def give_way(tables: SigmaTables, state: SigmaState, people: np.ndarray, seconds: float) -> None:
    """Put off the next turn of those who are about to step up to a flow limit that is booked for longer than that."""
    now = state.progress[0].step * TICK
    for person in people:
        walker = state.people[person]
        here = tables.cells[walker.cell]
        if walker.state == WAITING or here.gated:
            continue
        for k in range(4):
            if here.link[k] >= 0 and _booked_until(tables, state, walker.goal, here.link[k]) > now + seconds:
                walker.state = WALKING
                unschedule(state, person)
                schedule(state, person, max(walker.clock - now, seconds) / TICK + 1)
                break


@inlined
def _booked_until(tables: SigmaTables, state: SigmaState, goal: int, cell: int) -> float:
    """When (s) the flow limits on the way on from a cell are next free."""
    until = 0.0
    for k in range(4):
        if tables.routes[goal, cell].gain[k] > 0:
            link = 4 * int(np.int64(cell)) + k
            for gate in range(tables.first_gate[link], tables.first_gate[link + 1]):
                until = max(until, state.limits[tables.gates[gate] >> 1].free_at)
    return until
