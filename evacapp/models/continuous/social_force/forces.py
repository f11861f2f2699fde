"""One step of the social-force model. Forces are per unit of mass."""

import math
from typing import NamedTuple

import numpy as np

from evacapp.models.continuous.core.direction import wish, wobble
from evacapp.models.continuous.core.geometry import unit
from evacapp.models.continuous.core.movement import move, step_over
from evacapp.models.continuous.core.neighbours import (
    muster,
    note_crowding,
    note_progress,
    pace,
    precedence,
    skip_waiting,
    squeeze_past,
    unhurried,
    way_of,
)
from evacapp.models.continuous.core.pairs import list_pairs
from evacapp.models.continuous.core.riding import note_riders, ride
from evacapp.models.continuous.core.state import NEAR, WALKING, ContinuousState, Terrain
from evacapp.models.flow_limits import TICKETS
from evacapp.runtime.kernel import inlined, tight_kernel

_DEFERENCE = 0.6
"""In a queue, the one of two who ranks later is pushed by this share more, and the other by as much less."""
_SETTLING = 0.1
"""People start on a 0.4 m lattice, so their radii grow from 0.15 m, at this rate (m/s), to save them from bursting."""


class Forces(NamedTuple):
    """The study's parameters, with the forces divided by a person's mass."""

    relaxation: float
    strength: float
    wall_strength: float
    reach: float
    stiffness: float
    friction: float
    anisotropy: float
    radius_per_speed: float
    guidance: float
    guidance_density: float
    noise: float
    top_speed: float
    bin_floor: np.ndarray  # m² in each bin


@tight_kernel
def advance(terrain: Terrain, forces: Forces, slopes: np.ndarray, state: ContinuousState, last: int) -> None:
    """Take the steps before `last`, or fewer if the log needs more room. `slopes` is by way and cell."""
    progress = state.progress[0]
    while progress.inside and progress.step < last and progress.logged + TICKETS * progress.inside <= len(state.log):
        skip_waiting(terrain, state, last)
        now = progress.step * terrain.time_step
        muster(terrain, state, now)
        for place in range(progress.listed):
            _choose_direction(terrain, forces, slopes, state, state.inside[place], now)
        place = 0
        while place < progress.listed:
            place, pairs = list_pairs(terrain, state, place)
            for pair in state.pairs[:pairs]:
                _push_apart(terrain, forces, state.people[pair.one], state.people[pair.other], now)
        for place in range(progress.listed):
            _walk(terrain, forces, slopes, state, state.inside[place], now + terrain.time_step)
        progress.step += 1


@inlined
def _choose_direction(
    terrain: Terrain, forces: Forces, slopes: np.ndarray, state: ContinuousState, person: int, now: float
) -> None:
    walker = state.people[person]
    wanted = walker.radius + forces.radius_per_speed * math.sqrt(walker.vx**2 + walker.vy**2)
    walker.size = min(wanted, 0.15 + _SETTLING * max(now - walker.start, 0.0))
    if walker.state == WALKING:
        x, y = wish(terrain, slopes[way_of(walker)], walker)
        if forces.guidance > 0 and walker.clear >= 0.99 * NEAR:
            x, y = _guided(terrain, forces, state, walker, x, y)
        walker.ex, walker.ey = wobble(terrain, state, person, forces.noise, x, y)


@inlined
def _bin_density(forces: Forces, state: ContinuousState, number: int) -> float:
    count = state.first_in_bin[number + 1] - state.first_in_bin[number]
    return count / forces.bin_floor[number] if forces.bin_floor[number] > 0.5 else np.inf


@inlined
def _guided(
    terrain: Terrain, forces: Forces, state: ContinuousState, walker: np.recarray, x: float, y: float
) -> tuple[float, float]:
    """Ji's turn, towards the least dense of the three bins that touch a person's quarter of a crowded one."""
    least = _bin_density(forces, state, walker.bin)
    if least <= forces.guidance_density:
        return x, y
    u, v = walker.x / terrain.cutoff % 1, walker.y / terrain.cutoff % 1
    low_x, low_y = x, y
    for corner in range(1, 4):
        i, j = (corner & 1) * (1 if u > 0.5 else -1), (corner >> 1) * (1 if v > 0.5 else -1)
        density = _bin_density(forces, state, walker.bin + i * terrain.levels[walker.level].bin_rows + j)
        if density < least:
            least, (low_x, low_y) = density, unit(i + 0.5 - u, j + 0.5 - v)
    return unit(x + forces.guidance * (low_x - x), y + forces.guidance * (low_y - y))


@inlined
def _push_apart(terrain: Terrain, forces: Forces, walker: np.recarray, other: np.recarray, now: float) -> None:
    distance = math.sqrt((other.x - walker.x) ** 2 + (other.y - walker.y) ** 2) + 1e-9
    nx, ny = (other.x - walker.x) / distance, (other.y - walker.y) / distance
    if terrain.engineered:
        note_crowding(walker, other, nx, ny, distance)
    if walker.carried:
        note_riders(walker, other)
        return
    overlap = walker.size + other.size - distance
    if overlap < -12 * forces.reach or squeeze_past(terrain, walker, other, distance, now):
        return
    social, (contact, drag) = forces.strength * math.exp(overlap / forces.reach), _touch(terrain, forces, overlap)
    drag *= (other.vy - walker.vy) * nx - (other.vx - walker.vx) * ny
    deference = _DEFERENCE * precedence(walker, other) if terrain.engineered else 0.0
    first = contact + social * (1 - deference) * _heeded(forces, walker.ex * nx + walker.ey * ny)
    second = contact + social * (1 + deference) * _heeded(forces, -(other.ex * nx + other.ey * ny))
    walker.px, walker.py = walker.px - first * nx - drag * ny, walker.py - first * ny + drag * nx
    other.px, other.py = other.px + second * nx + drag * ny, other.py + second * ny - drag * nx


@inlined
def _heeded(forces: Forces, cosine: float) -> float:
    return forces.anisotropy + (1 - forces.anisotropy) * (1 + cosine) / 2


@inlined
def _touch(terrain: Terrain, forces: Forces, overlap: float) -> tuple[float, float]:
    """The body force, and the friction for each m/s of sliding, which is held to what one step can take."""
    pressed = max(overlap, 0.0)
    return forces.stiffness * pressed, min(forces.friction * pressed, 0.3 / terrain.time_step)


@inlined
def _wall_force(terrain: Terrain, forces: Forces, walker: np.recarray) -> tuple[float, float]:
    """From the precomputed nearest wall. A seat row has none; in the engineering form a wall only steers."""
    if terrain.cells[walker.cell].in_lane:
        return 0.0, 0.0
    overlap = walker.size - walker.clear
    contact, drag = _touch(terrain, forces, overlap)
    push = contact + forces.wall_strength * math.exp(overlap / forces.reach)
    drag *= walker.vy * walker.nx - walker.vx * walker.ny
    x, y = push * walker.nx + drag * walker.ny, push * walker.ny - drag * walker.nx
    if terrain.engineered:
        along = x * walker.ex + y * walker.ey
        x, y = x - along * walker.ex, y - along * walker.ey
    return x, y


@inlined
def _walk(
    terrain: Terrain, forces: Forces, slopes: np.ndarray, state: ContinuousState, person: int, now: float
) -> None:
    walker, step = state.people[person], terrain.time_step
    if walker.state != WALKING or now < walker.resumes:
        return
    if walker.carried:
        way = way_of(walker)
        ride(terrain, state, person, now)
        step_over(terrain, slopes[way], state, person, now)
        return
    speed, (wall_x, wall_y) = pace(terrain, walker, now), _wall_force(terrain, forces, walker)
    if walker.resumes > 0:  # Somebody who has come over a landing keeps their speed, in the new level's direction.
        carried, walker.resumes = min(math.hypot(walker.vx, walker.vy), speed), 0
        walker.vx, walker.vy = carried * walker.ex, carried * walker.ey
    vx = walker.vx + step * ((speed * walker.ex - walker.vx) / forces.relaxation + walker.px + wall_x)
    vy = walker.vy + step * ((speed * walker.ey - walker.vy) / forces.relaxation + walker.py + wall_y)
    if terrain.engineered:
        vx, vy = unhurried(walker, vx, vy, speed)
    top = walker.speed if terrain.engineered else max(forces.top_speed, walker.speed)
    scale, x, y = step * min(top / (math.sqrt(vx * vx + vy * vy) + 1e-12), 1.0), walker.x, walker.y
    move(terrain, state, person, vx * scale, vy * scale, now)
    walker.vx, walker.vy = (walker.x - x) / step, (walker.y - y) / step
    note_progress(terrain, walker)
    step_over(terrain, slopes[way_of(walker)], state, person, now)
