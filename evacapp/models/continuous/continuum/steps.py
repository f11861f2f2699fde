"""One step of Continuum Crowds."""

import math

import numpy as np

from evacapp.models.continuous.continuum.fields import Fields, Rules, solve, survey
from evacapp.models.continuous.core.direction import wish, wobble
from evacapp.models.continuous.core.movement import move, step_over
from evacapp.models.continuous.core.neighbours import (
    gather,
    muster,
    note_crowding,
    note_progress,
    pace,
    skip_waiting,
    squeeze_past,
    unhurried,
    way_of,
)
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
        for place in range(progress.listed):
            _choose_direction(terrain, rules, fields, state, state.inside[place])
        for place in range(progress.listed):
            _keep_apart(terrain, rules, state, state.inside[place], now)
        for place in range(progress.listed):
            _walk(terrain, rules, fields, state, state.inside[place], now + terrain.time_step)
        progress.step += 1


@inlined
def _choose_direction(terrain: Terrain, rules: Rules, fields: Fields, state: ContinuousState, person: int) -> None:
    """A potential is solved only when somebody needs it and it is out of date."""
    walker, present = state.people[person], state.progress[0].step // rules.interval
    if walker.state != WALKING:
        return
    walker.way = way_of(walker)
    if fields.solved[-1, 0] != present:
        fields.solved[-1, 0] = present
        survey(terrain, rules, state, fields)
    if fields.solved[walker.kind, walker.way] != present:
        fields.solved[walker.kind, walker.way] = present
        solve(terrain, rules, fields, walker.kind, walker.way)
    x, y = wish(terrain, fields.slopes[walker.kind, walker.way], walker)
    x, y = wobble(terrain, state, person, _NOISE, x, y)
    if x * walker.ex + y * walker.ey < math.cos(rules.turning) and (x or y) and (walker.ex or walker.ey):
        cos, sin = math.cos(rules.turning), math.copysign(math.sin(rules.turning), walker.ex * y - walker.ey * x)
        x, y = cos * walker.ex - sin * walker.ey, sin * walker.ex + cos * walker.ey
    walker.ex, walker.ey = x, y


@inlined
def _keep_apart(terrain: Terrain, rules: Rules, state: ContinuousState, person: int, now: float) -> None:
    """Each of two who are too close gives way by half. In the engineering form the one behind gives way by more."""
    walker = state.people[person]
    for place in range(gather(terrain, state, person)):
        other = state.people[state.near[place]]
        distance = math.sqrt((other.x - walker.x) ** 2 + (other.y - walker.y) ** 2) + 1e-9
        nx, ny, share = (other.x - walker.x) / distance, (other.y - walker.y) / distance, 0.5
        if terrain.engineered:
            note_crowding(walker, other, nx, ny, distance)
            share += 0.2 * ((walker.ex + other.ex) * nx + (walker.ey + other.ey) * ny)
        if walker.carried:
            note_riders(walker, other)
            continue
        overlap = rules.least_distance - distance
        if not squeeze_past(terrain, walker, other, distance, now) and overlap > 0:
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
def _walk(terrain: Terrain, rules: Rules, fields: Fields, state: ContinuousState, person: int, now: float) -> None:
    walker, step = state.people[person], terrain.time_step
    if walker.state != WALKING or now < walker.resumes:
        return
    if walker.carried:
        ride(terrain, fields.slopes[walker.kind, walker.way], state, person, now)
        return
    speed = pace(terrain, walker, now) if terrain.engineered else _field_speed(terrain, rules, fields, walker)
    dx, dy = speed * step * walker.ex + 0.7 * walker.px, speed * step * walker.ey + 0.7 * walker.py
    if terrain.engineered:
        vx, vy = unhurried(walker, dx / step, dy / step, speed)
        dx, dy = vx * step, vy * step
    if terrain.engineered and walker.clear < _BODY:
        away = 0.3 * (_BODY - walker.clear) * (walker.ny * walker.ex - walker.nx * walker.ey)
        dx, dy = dx - away * walker.ey, dy + away * walker.ex
    scale = min(walker.speed * step * (1 if terrain.engineered else 2) / (math.sqrt(dx * dx + dy * dy) + 1e-12), 1.0)
    x, y = walker.x, walker.y
    move(terrain, state, person, dx * scale, dy * scale, now)
    walker.vx, walker.vy = (walker.x - x) / step, (walker.y - y) / step
    note_progress(terrain, walker)
    if walker.way >> 1 == walker.goal:
        step_over(terrain, fields.slopes[walker.kind, walker.way], state, person, now)
