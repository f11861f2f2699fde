"""Moving one person: along walls, through gates in their turn, and over thresholds. Nothing else changes a position."""

import math

import numpy as np

from evacapp.grid.subcells import CELL
from evacapp.models.continuous.core.direction import brink_of
from evacapp.models.continuous.core.geometry import aside, crosses, offset, square_at
from evacapp.models.continuous.core.state import (
    ABSORBER,
    CORE,
    EXIT,
    GATE,
    GONE,
    LANDING,
    NEAR,
    PIXELS,
    ContinuousState,
    Terrain,
)
from evacapp.models.flow_limits import (
    forget_tickets,
    give_ticket,
    headway_at,
    holds_ticket,
    is_ahead_of_share,
    is_full_beyond,
    note_crossing,
    take_turn,
)
from evacapp.models.queue_order import pass_door
from evacapp.runtime.kernel import inlined
from evacapp.runtime.random_streams import random_bits

_STRIDE = 0.9 * CORE
_TOUCHING = CORE + 0.12
"""Somebody this near (m) a threshold can step over it."""
_BOARDING = 0.7
"""Somebody in a crowd who is this near (m) a running belt steps onto it, since people close up to board."""
_PATIENCE = 0.5
"""Somebody who tried a gate within this time (s) is taken to be waiting there."""
_LONGEST_GRACE = 0.6
"""A gate that is in steady use makes up for a turn that is taken up to this late (s)."""


@inlined
def move(terrain: Terrain, state: ContinuousState, person: int, dx: float, dy: float, now: float) -> None:
    """Move somebody by (dx, dy) metres, as far as walls and flow limits allow."""
    squared, parts = dx * dx + dy * dy, 1
    if squared > (0.99 * _STRIDE) ** 2:  # In a queue it is not, and the root and the divisions are saved.
        parts = int(math.sqrt(squared) / _STRIDE) + 1
        dx, dy = dx / parts, dy / parts
    for _ in range(parts):
        _stride(terrain, state, person, dx, dy, now)
    locate(terrain, state, person, now)


@inlined
def _stride(terrain: Terrain, state: ContinuousState, person: int, dx: float, dy: float, now: float) -> None:
    """Slide along whatever is in the way, and stay if that would still cross it."""
    walker = state.people[person]
    square = square_at(terrain, walker.level, walker.x, walker.y)
    x0, y0, x, y, touched = walker.x, walker.y, walker.x + dx, walker.y + dy, False
    for place in range(square.first, square.close):
        segment = terrain.segments[terrain.listed[place]]
        if _is_solid(terrain, segment, x0, y0):
            away_x, away_y = offset(segment, x, y)
            squared = away_x * away_x + away_y * away_y
            if 0 < squared < CORE * CORE:
                push, touched = CORE / math.sqrt(squared) - 1, True
                x, y = x + away_x * push, y + away_y * push
            touched |= squared == 0 or crosses(segment, x0, y0, x, y) != 0
        elif crosses(segment, x0, y0, x, y):
            touched, way = True, crosses(segment, x0, y0, x, y)
            if not _may_pass(terrain, state, person, segment.flow_limit, way > 0, now):
                back = aside(segment, x0, y0) - aside(segment, x, y) - way * 1e-9
                x, y = x - back * segment.uy, y + back * segment.ux
        elif state.limits[segment.flow_limit].rival >= 0 and not holds_ticket(state, person, segment.flow_limit):
            state.knocked[segment.flow_limit, int(aside(segment, x0, y0) < 0)] = (
                now  # Standing at a merge claims a turn.
            )
    if not touched or _goes_through(terrain, state, person, square, x, y, now):
        walker.x, walker.y = x, y


@inlined
def _is_solid(terrain: Terrain, segment: np.recarray, x: float, y: float) -> bool:
    """Whether a segment is a wall to somebody at a point. A threshold is: it is crossed by `step_over` alone."""
    if segment.flow_limit < 0:
        return True
    flow_limit = terrain.flow_limits[segment.flow_limit]
    return bool(
        flow_limit.kind != GATE or terrain.shut[segment.flow_limit] or flow_limit.one_way * aside(segment, x, y) > 0
    )


@inlined
def _goes_through(
    terrain: Terrain, state: ContinuousState, person: int, square: np.recarray, x: float, y: float, now: float
) -> bool:
    """Whether the way to a point is open. If so, the person takes a turn at each gate on it."""
    walker = state.people[person]
    if (x - walker.x) ** 2 + (y - walker.y) ** 2 > (2 * CORE) ** 2:
        return False
    for place in range(square.first, square.close):
        segment = terrain.segments[terrain.listed[place]]
        way = crosses(segment, walker.x, walker.y, x, y)
        if _is_solid(terrain, segment, walker.x, walker.y):
            (x0, y0), (x1, y1) = offset(segment, walker.x, walker.y), offset(segment, x, y)
            if way or x1 * x1 + y1 * y1 < min(x0 * x0 + y0 * y0, (0.8 * CORE) ** 2):
                return False
        elif way and not _may_pass(terrain, state, person, segment.flow_limit, way > 0, now):
            return False
    for place in range(square.first, square.close):
        segment = terrain.segments[terrain.listed[place]]
        way = crosses(segment, walker.x, walker.y, x, y)
        if way:
            _pass(terrain, state, person, segment.flow_limit, way > 0, now)
    return True


@inlined
def _may_pass(terrain: Terrain, state: ContinuousState, person: int, number: int, forward: bool, now: float) -> bool:
    """Whoever has just passed a gate may be jostled back and forth across it. At a merge, the side ahead gives way."""
    if terrain.flow_limits[number].kind == GATE and holds_ticket(state, person, number):
        return True
    limit = state.limits[number]
    state.knocked[number, int(forward)] = now
    if forward and is_full_beyond(state, person, number):
        return False
    if forward and is_ahead_of_share(state, number) and now - state.knocked[limit.rival, 1] < _PATIENCE:
        return False
    return bool(now >= limit.free_at)


@inlined
def _pass(terrain: Terrain, state: ContinuousState, person: int, number: int, forward: bool, now: float) -> None:
    if terrain.flow_limits[number].kind == GATE and holds_ticket(state, person, number):
        return
    give_ticket(state, person, number)
    pass_door(state.people[person], now)
    grace = min(headway_at(state, number, int(forward), now) + terrain.time_step, _LONGEST_GRACE)
    take_turn(state, person, number, int(forward), now, grace)
    note_crossing(state, person, number, forward, now)


@inlined
def locate(terrain: Terrain, state: ContinuousState, person: int, now: float) -> None:
    """Find somebody's cell and nearest wall, and take the next leg at a waypoint."""
    walker = state.people[person]
    square = square_at(terrain, walker.level, walker.x, walker.y)
    cell, walker.clear, walker.nx, walker.ny = square.cell, NEAR, 0, 0
    if square.block >= 0:
        size = CELL / PIXELS
        i, j = int(walker.x * (1 / CELL) * PIXELS), int(walker.y * (1 / CELL) * PIXELS)
        pixel = terrain.pixels[square.block, i % PIXELS * PIXELS + j % PIXELS]
        beyond = pixel.nx * (walker.x - (i + 0.5) * size) + pixel.ny * (walker.y - (j + 0.5) * size)
        cell, walker.clear, walker.nx, walker.ny = pixel.cell, pixel.clear + beyond, pixel.nx, pixel.ny
    if cell >= 0 and cell != walker.cell:
        leave_cell(state, walker, now)
        state.tally[cell, 3] += state.heads[cell] > 0
        state.heads[cell] += 1
        walker.cell = cell
    while terrain.arrived[walker.goal, walker.cell]:
        walker.goal = terrain.next_goal[walker.goal]
        forget_tickets(state, person)


@inlined
def leave_cell(state: ContinuousState, walker: np.recarray, now: float) -> None:
    """Add to the maps somebody's stay in their present cell."""
    cell = walker.cell
    state.heads[cell] -= 1
    state.tally[cell, 0] += now - walker.came
    state.tally[cell, 1] += 1
    speed = min(walker.speed, abs(walker.carried)) if walker.carried else walker.speed
    state.tally[cell, 2] += max(now - max(walker.came, walker.start) - 2 * CELL / speed, 0)
    if walker.evacuates:
        state.tally[cell, 4] = now
    walker.came = now


@inlined
def step_over(terrain: Terrain, slopes: np.ndarray, state: ContinuousState, person: int, now: float) -> None:
    """Leave by the threshold that lies downhill, if the person is at it, it is their turn, and there is room."""
    walker = state.people[person]
    brink = brink_of(slopes, walker.cell)
    if brink < 0:
        return
    here, k = terrain.cells[brink], slopes[brink].leaves
    segment, target = terrain.segments[here.threshold[k]], here.link[k]
    number, flow_limit = segment.flow_limit, terrain.flow_limits[segment.flow_limit]
    left, forward = math.hypot(*offset(segment, walker.x, walker.y)), flow_limit.level == walker.level
    belt = abs(terrain.belts[target].velocity)
    if left > (_BOARDING if belt and walker.crowded else _TOUCHING) or not _may_pass(
        terrain, state, person, number, forward, now
    ):
        return
    if flow_limit.kind == ABSORBER:
        dice = random_bits(state.key, -1 - state.progress[0].step * len(state.people) - person)
        target = terrain.emitters[
            flow_limit.emitters[0] + dice % max(flow_limit.emitters[1] - flow_limit.emitters[0], 1)
        ]
    opposed = flow_limit.kind == LANDING and now - state.knocked[number, int(not forward)] < _PATIENCE
    if belt or walker.carried:
        target = _free_lane(terrain, state, target, segment.flow_limit)
        if target < 0:
            return
    elif flow_limit.kind != EXIT and not opposed and not _has_room(terrain, state, target):
        return
    if not _clears_gates(terrain, state, person, walker, segment, 1, now):
        return
    for side in range(4 if flow_limit.kind == LANDING else 0):
        beyond = terrain.cells[target].threshold[side]
        if beyond >= 0 and not _clears_gates(
            terrain, state, person, terrain.cells[target], terrain.segments[beyond], -1, now
        ):
            return
    _pass(terrain, state, person, number, forward, now)
    leave_cell(state, walker, now)
    if flow_limit.kind == EXIT:
        state.out[person], state.exit[person] = now + left / (walker.speed * here.speed_factor), number
        walker.state = GONE
        state.progress[0].inside -= 1
        state.progress[0].walking -= 1
        return
    there = terrain.cells[target]
    walker.x, walker.y, walker.level, walker.cell = there.x, there.y, there.level, target
    state.heads[target] += 1
    if flow_limit.kind == LANDING:  # The walk from one line to the other's cell takes its time.
        speed = walker.speed * there.speed_factor
        walk = (left + CELL / 2) / speed
        if belt:
            walk = CELL / 2 / (belt + speed * terrain.belts[target].walked) + (not walker.crowded) * left / walker.speed
        elif walker.carried:
            walk = (not walker.crowded) * (left / max(abs(walker.vx), abs(walker.carried)) + CELL / 2 / speed)
        walker.resumes, walker.ex, walker.ey = now + walk, 0, 0
    else:
        forget_tickets(state, person)


@inlined
def _clears_gates(
    terrain: Terrain,
    state: ContinuousState,
    person: int,
    at: np.recarray,
    threshold: np.recarray,
    going: int,
    now: float,
) -> bool:
    """Take a turn at each gate between a walker or a cell and a threshold, or say that one is not free.

    `going` is +1 towards the threshold and −1 away from it.
    """
    square, (away_x, away_y) = square_at(terrain, at.level, at.x, at.y), offset(threshold, at.x, at.y)
    over = 1 + 0.02 / max(math.hypot(away_x, away_y), 1e-6)
    for place in range(square.first, square.last):
        segment = terrain.segments[terrain.listed[place]]
        way = going * crosses(segment, at.x, at.y, at.x - over * away_x, at.y - over * away_y)
        if way and segment.flow_limit >= 0 and terrain.flow_limits[segment.flow_limit].kind == GATE:
            if not _may_pass(terrain, state, person, segment.flow_limit, way > 0, now):
                return False
            _pass(terrain, state, person, segment.flow_limit, way > 0, now)
    return True


@inlined
def _free_lane(terrain: Terrain, state: ContinuousState, cell: int, landing: int) -> int:
    """An empty cell at a belt's landing, which is this one or the next along the landing's line; or −1."""
    if state.heads[cell] == 0:
        return cell
    for k in range(4):
        beside = terrain.cells[cell].link[k]
        if beside >= 0 and terrain.cells[cell].threshold[k] < 0 and state.heads[beside] == 0:
            for side in range(4):
                line = terrain.cells[beside].threshold[side]
                if line >= 0 and terrain.segments[line].flow_limit == landing:
                    return int(beside)
    return -1


@inlined
def _has_room(terrain: Terrain, state: ContinuousState, cell: int) -> bool:
    around = 0
    for k in range(4):
        if terrain.cells[cell].link[k] >= 0 and terrain.cells[cell].threshold[k] < 0:
            around += state.heads[terrain.cells[cell].link[k]]
    return bool(state.heads[cell] == 0 and around <= 2)
