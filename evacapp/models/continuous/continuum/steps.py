"""One step of Continuum Crowds."""

import math

import numpy as np

from evacapp.models.continuous.continuum.fields import Fields, Rules, solve, survey
from evacapp.models.continuous.core.direction import wish, wobble
from evacapp.models.continuous.core.movement import move, step_over
from evacapp.models.continuous.core.neighbours import (
    muster,
    note_crowding,
    note_progress,
    pace,
    skip_waiting,
    squeeze_past,
    unhurried,
    way_of,
)
from evacapp.models.continuous.core.pairs import list_pairs
from evacapp.models.continuous.core.riding import note_riders, ride
from evacapp.models.continuous.core.state import WALKING, ContinuousState, Terrain
from evacapp.models.flow_limits import TICKETS
from evacapp.runtime.kernel import inlined, tight_kernel

_NOISE = 0.05
_BODY = 0.2
"""In the engineering form people ease away from a wall that is nearer than this (m)."""


@tight_kernel
def advance(terrain: Terrain, rules: Rules, fields: Fields, state: ContinuousState, last: int) -> None:
    """Take the steps before `last`. It returns early when everyone has left, or when the log needs more room."""
    progress = state.progress[0]
    while progress.inside and progress.step < last and progress.logged + TICKETS * progress.inside <= len(state.log):
        skip_waiting(terrain, state, last)
        now = progress.step * terrain.time_step
        muster(terrain, state, now)
        present = progress.step // rules.interval
        for place in range(progress.listed):
            _choose_direction(terrain, rules, fields, state, state.inside[place], present)
        place = 0
        while place < progress.listed:
            place, pairs = list_pairs(terrain, state, place)
            for pair in state.pairs[:pairs]:
                _keep_apart(terrain, rules, state.people[pair.one], state.people[pair.other], now)
        for place in range(progress.listed):
            _choose_step(terrain, rules, fields, state.people[state.inside[place]], now + terrain.time_step)
        for place in range(progress.listed):
            _walk(terrain, rules, fields, state, state.inside[place], now + terrain.time_step)
        progress.step += 1


@inlined
def _choose_direction(
    terrain: Terrain, rules: Rules, fields: Fields, state: ContinuousState, person: int, present: int
) -> None:
    """A potential is solved only when somebody needs it and it is out of date, and only as far as people are."""
    walker = state.people[person]
    if walker.state != WALKING:
        return
    walker.way = way_of(walker)
    if fields.solved[-1, 0] != present:
        fields.solved[-1, 0] = present
        survey(terrain, rules, state, fields)
    if fields.solved[walker.kind, walker.way] != present:
        fields.solved[walker.kind, walker.way] = present
        solve(terrain, rules, fields, walker.kind, walker.way, _list_wanted(fields, state, walker))
    _solve_for(terrain, rules, fields, walker)
    for _ in range(2):  # The first try may meet a cell beside theirs that has not been solved.
        x, y = wish(terrain, fields.slopes[walker.kind, walker.way], walker)
        if not math.isnan(x):
            break
        solve(terrain, rules, fields, walker.kind, walker.way, 0)
    x, y = wobble(terrain, state, person, _NOISE, x, y)
    if x * walker.ex + y * walker.ey < math.cos(rules.turning) and (x or y) and (walker.ex or walker.ey):
        cos, sin = math.cos(rules.turning), math.copysign(math.sin(rules.turning), walker.ex * y - walker.ey * x)
        x, y = cos * walker.ex - sin * walker.ey, sin * walker.ex + cos * walker.ey
    walker.ex, walker.ey = x, y


@inlined
def _list_wanted(fields: Fields, state: ContinuousState, walker: np.recarray) -> int:
    """List and count the cells of all who take the same way as somebody, or would on meeting a crowd."""
    count = 0
    for place in range(state.progress[0].listed):
        other = state.people[state.inside[place]]
        fields.wanted[count] = other.cell
        count += (other.kind == walker.kind) & (other.goal == walker.goal) & (other.crowded <= walker.crowded)
    return count


@inlined
def _solve_for(terrain: Terrain, rules: Rules, fields: Fields, walker: np.recarray) -> None:
    """Solve a potential everywhere, if somebody has come beyond where it stopped."""
    if math.isnan(fields.slopes[walker.kind, walker.way, walker.cell].gx):
        solve(terrain, rules, fields, walker.kind, walker.way, 0)


@inlined
def _keep_apart(terrain: Terrain, rules: Rules, walker: np.recarray, other: np.recarray, now: float) -> None:
    """Each of two who are too close gives way by half. In the engineering form the one behind gives way by more."""
    distance = math.sqrt((other.x - walker.x) ** 2 + (other.y - walker.y) ** 2) + 1e-9
    nx, ny, share = (other.x - walker.x) / distance, (other.y - walker.y) / distance, 0.5
    if terrain.engineered:
        note_crowding(walker, other, nx, ny, distance)
        share += 0.2 * ((walker.ex + other.ex) * nx + (walker.ey + other.ey) * ny)
    if walker.carried:
        note_riders(walker, other)
        return
    overlap = max(rules.least_distance - distance, 0.0)
    if not squeeze_past(terrain, walker, other, distance, now):
        share = share if walker.state == other.state else 1.0 * (walker.state == WALKING)
        walker.px, walker.py = walker.px - share * overlap * nx, walker.py - share * overlap * ny
        other.px, other.py = other.px + (1 - share) * overlap * nx, other.py + (1 - share) * overlap * ny


@inlined
def _field_speed(terrain: Terrain, rules: Rules, fields: Fields, walker: np.recarray) -> float:
    """The published speed: the field's, in the direction walked, in proportion to the person's own."""
    speed = 0.0
    for k in (int(walker.ex < 0), 2 + int(walker.ey < 0)):
        ahead = fields.speed[walker.cell, k] or rules.free_speed * terrain.cells[walker.cell].speed_factor
        speed += ahead * (walker.ex if k < 2 else walker.ey) ** 2
    return float(speed * walker.speed * walker.haze / rules.free_speed)


@inlined
def _choose_step(terrain: Terrain, rules: Rules, fields: Fields, walker: np.recarray, now: float) -> None:
    """Turn the push into the step (m) to be tried. In a loop of its own, several people's are worked out at once."""
    if walker.state != WALKING or now < walker.resumes or walker.carried:
        return
    step = terrain.time_step
    speed = pace(terrain, walker, now) if terrain.engineered else _field_speed(terrain, rules, fields, walker)
    dx, dy = speed * step * walker.ex + 0.7 * walker.px, speed * step * walker.ey + 0.7 * walker.py
    if terrain.engineered:
        vx, vy = unhurried(walker, dx / step, dy / step, speed)
        dx, dy = vx * step, vy * step
        away = 0.3 * max(_BODY - walker.clear, 0.0) * (walker.ny * walker.ex - walker.nx * walker.ey)
        dx, dy = dx - away * walker.ey, dy + away * walker.ex
    scale = min(walker.speed * step * (1 if terrain.engineered else 2) / (math.sqrt(dx * dx + dy * dy) + 1e-12), 1.0)
    walker.px, walker.py = dx * scale, dy * scale


@inlined
def _walk(terrain: Terrain, rules: Rules, fields: Fields, state: ContinuousState, person: int, now: float) -> None:
    walker, step = state.people[person], terrain.time_step
    if walker.state != WALKING or now < walker.resumes:
        return
    if walker.carried:
        ride(terrain, state, person, now)
    else:
        x, y = walker.x, walker.y
        move(terrain, state, person, walker.px, walker.py, now)
        walker.vx, walker.vy = (walker.x - x) / step, (walker.y - y) / step
        note_progress(terrain, walker)
    if walker.carried or walker.way >> 1 == walker.goal:
        _solve_for(terrain, rules, fields, walker)
        step_over(terrain, fields.slopes[walker.kind, walker.way], state, person, now)
