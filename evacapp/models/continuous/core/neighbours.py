"""Who is near whom, and what that does to their pace."""

import math

import numpy as np

from evacapp.grid.capacity import STEPPED
from evacapp.models.continuous.core.geometry import is_climbing
from evacapp.models.continuous.core.movement import leave_cell, locate, move
from evacapp.models.continuous.core.pairs import sort_into_bins
from evacapp.models.continuous.core.state import DENSITY_UNIT, GONE, SIGHT, WAITING, WALKING, ContinuousState, Terrain
from evacapp.models.queue_order import CLEARLY, PER_METRE, move_up
from evacapp.runtime.kernel import inlined, tight_kernel
from evacapp.runtime.random_streams import random_share

CREEPING = 0.15
"""The share of their speed that people keep among others who are not in their own queue."""
_WEIGHT_OF_ALL = math.pi * SIGHT**2 / 4
"""The integral of the weight 1 − (d / SIGHT)² over the half disc ahead."""


@tight_kernel
def begin(terrain: Terrain, state: ContinuousState) -> None:
    """Shift everybody a little from their cell's point, so that no two are exactly in line."""
    for person in range(len(state.people)):
        if state.people[person].state == GONE:
            continue
        state.heads[state.people[person].cell] += 1
        dx, dy = random_share(~state.key, 2 * person) - 0.5, random_share(~state.key, 2 * person + 1) - 0.5
        move(terrain, state, person, 0.04 * dx, 0.04 * dy, -1.0)
        locate(terrain, state, person, 0.0)
        state.people[person].came = 0


@tight_kernel
def take_off(state: ContinuousState, people: np.ndarray, now: float) -> None:
    """Take people who stand off the floor. The next step strikes them off the list."""
    for person in people:
        leave_cell(state, state.people[person], now)
        state.people[person].state = GONE


@inlined
def muster(terrain: Terrain, state: ContinuousState, now: float) -> None:
    """Strike off those who have left, set off those whose time has come, and sort all into bins."""
    progress, kept, lowest, highest = state.progress[0], 0, terrain.bins, 0
    for place in range(progress.listed):
        person = state.inside[place]
        walker, on = state.people[person], terrain.levels[state.people[person].level]
        if walker.state == GONE:
            continue
        state.inside[kept], kept = person, kept + 1
        if walker.state == WAITING and walker.start <= now:
            walker.state = WALKING
            progress.walking += 1
        column, row = int(walker.x / terrain.cutoff) + 1, int(walker.y / terrain.cutoff) + 1
        walker.bin = on.first_bin + column * on.bin_rows + row
        lowest, highest = min(lowest, walker.bin - on.bin_rows - 1), max(highest, walker.bin + on.bin_rows + 2)
        walker.px = walker.py = walker.ahead = walker.alike = 0
        to_go = terrain.to_go[walker.goal, walker.cell]
        if abs(walker.to_go - to_go) < 2:  # More is a change of goal, and no way made.
            move_up(walker, walker.to_go - to_go, 1 / walker.speed, now)
        walker.to_go, walker.rank = to_go, walker.due + PER_METRE * to_go
        walker.haze = state.haze[walker.cell]
        walker.carried, walker.headroom = terrain.belts[walker.cell].velocity, np.inf
    progress.listed = kept
    sort_into_bins(state, lowest, highest)


@inlined
def precedence(walker: np.recarray, other: np.recarray) -> int:
    """+1 if somebody clearly ranks before another in the same queue, −1 if after, and else 0."""
    if walker.goal != other.goal or walker.state != other.state:
        return 0
    return int(walker.rank < other.rank - CLEARLY) - int(other.rank < walker.rank - CLEARLY)


@inlined
def note_crowding(walker: np.recarray, other: np.recarray, nx: float, ny: float, distance: float) -> None:
    """Add each of two people to what the other has ahead. (nx, ny) points from the first to the second."""
    weight = max(1 - (distance / SIGHT) ** 2, 0.0)
    together = walker.ex * other.ex + walker.ey * other.ey > 0.5
    facing, faced = walker.ex * nx + walker.ey * ny, -(other.ex * nx + other.ey * ny)
    first, second = weight * min(max(0.5 + 2 * facing, 0.0), 1.0), weight * min(max(0.5 + 2 * faced, 0.0), 1.0)
    first, second = first * other.bulk, second * walker.bulk
    walker.ahead, other.ahead = walker.ahead + first, other.ahead + second
    walker.alike += first * (together & (facing > faced))
    other.alike += second * (together & (faced > facing))


@inlined
def way_of(walker: np.recarray) -> int:
    """Each goal has two ways: the shortest, and the stream's, which people take once they have been in a crowd."""
    return 2 * walker.goal + walker.crowded


@inlined
def squeeze_past(terrain: Terrain, walker: np.recarray, other: np.recarray, distance: float, now: float) -> bool:
    """Whether two people ignore each other's bodies, being stuck face to face or behind a bystander."""
    agreement = walker.ex * other.ex + walker.ey * other.ey
    opposed = (way_of(walker) != way_of(other)) & (agreement < 0.5)
    opposed |= (terrain.cells[walker.cell].openness < 0.7) & (agreement < -0.3)
    if not terrain.engineered & (distance <= 0.7) & (opposed | (walker.state != other.state)):
        return False
    squeezing = max(walker.squeezing, other.squeezing) > now
    if max(walker.stalled, other.stalled) > 1 or (squeezing and distance < 0.45):
        walker.squeezing = other.squeezing = now + 1
    return bool(squeezing)


@inlined
def pace(terrain: Terrain, walker: np.recarray, now: float) -> float:
    """The speed that somebody wants, here and among these people."""
    here = terrain.cells[walker.cell]
    speed = walker.speed * here.speed_factor * walker.haze
    if here.speed_factor < STEPPED:
        speed *= here.climbing * walker.steps[1] if is_climbing(here, walker.ex, walker.ey) else walker.steps[0]
    elif here.on_ramp:
        speed *= walker.steps[2]
    if not terrain.engineered or here.in_gate:
        return float(speed)
    scale = DENSITY_UNIT / (_WEIGHT_OF_ALL * here.openness)
    among_all, in_queue = (
        terrain.law[min(int(walker.ahead * scale), 255)],
        terrain.law[min(int(walker.alike * scale), 255)],
    )
    if walker.ahead * scale > DENSITY_UNIT:
        walker.crowded = 1
    share = max(among_all, min(in_queue, CREEPING))
    return float(speed * (min(share, 0.3) if walker.squeezing > now else share))


@inlined
def unhurried(walker: np.recarray, vx: float, vy: float, wanted: float) -> tuple[float, float]:
    """A velocity at which the crowd carries nobody on faster than the speed law allows, nor back at over a creep."""
    along, creep = vx * walker.gx + vy * walker.gy, CREEPING * walker.speed * walker.haze
    excess = along - min(max(along, -creep), max(wanted, creep))
    return vx - excess * walker.gx, vy - excess * walker.gy


@inlined
def note_progress(terrain: Terrain, walker: np.recarray) -> None:
    """Keep count of how long somebody has been making no headway."""
    slow = walker.vx * walker.ex + walker.vy * walker.ey < 0.1 * walker.speed * walker.haze
    walker.stalled = min(max(walker.stalled + terrain.time_step * (1 if slow else -2), 0.0), 5.0)


@inlined
def skip_waiting(terrain: Terrain, state: ContinuousState, last: int) -> None:
    """While nobody walks, go straight to the next start."""
    progress = state.progress[0]
    if not progress.walking:
        soonest = np.inf
        for place in range(progress.listed):
            if state.people[state.inside[place]].state == WAITING:
                soonest = min(soonest, state.people[state.inside[place]].start)
        progress.step = max(progress.step, int(min(soonest / terrain.time_step - 1, last - 1)))
