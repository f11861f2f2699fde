"""The shared fields, and each kind of people's cost and potential. A *kind* is the groups that weigh things alike."""

from typing import NamedTuple

import numpy as np

from evacapp.grid.fast_marching import march_past
from evacapp.grid.subcells import CELL
from evacapp.models.continuous.core.direction import find_slopes_below
from evacapp.models.continuous.core.geometry import is_climbing
from evacapp.models.continuous.core.state import GONE, ContinuousState, Terrain
from evacapp.runtime.kernel import inlined, tight_kernel

_FORESIGHT = 4
"""The cells ahead of a walker that others find uncomfortable: about a second's walk."""
_THREAT_PASSES = 50
_MARGIN = 1.2
"""A potential is solved as far beyond the last who needs it as it rises in this distance (m) of free walking."""


class Rules(NamedTuple):
    """What all runs share. The first four arrays are by way (2 × goal, + 1 in a crowd), for the present epoch."""

    onward: np.ndarray
    inward: np.ndarray
    goals: np.ndarray  # the potential before marching: 0 at a goal, else infinite
    length: np.ndarray  # of each link, in metres
    weights: np.ndarray  # by kind: α, β, γ
    discomfort: np.ndarray  # by kind and cell: what never changes
    avoid: np.ndarray  # by kind and kind
    threat: np.ndarray
    free_speed: float
    slowest: float  # the share of the terrain's speed below which the speed field never falls
    memory: float  # the share of the last speed field that is kept
    predictive: float
    exponent: float
    sparse: float
    dense: float
    least_distance: float
    turning: float  # the most that a direction turns in one step, in radians
    interval: int  # the steps between two solutions


class Fields(NamedTuple):
    """What a run works out afresh."""

    density: np.ndarray  # by kind and cell, with the sum of all kinds last
    menace: np.ndarray  # by kind and cell: the density, spread out
    velocity: np.ndarray  # by cell: the sum of each share of density times its velocity
    expected: np.ndarray  # by cell: the predictive discomfort
    speed: np.ndarray  # by cell and direction
    felt: np.ndarray  # by cell: the discomfort of the kind last solved for, as are the next two
    cost: np.ndarray
    potential: np.ndarray
    slopes: np.ndarray  # by kind, way and cell
    solved: np.ndarray  # by kind and way, the round in which the slopes were found; the shared fields' is last
    work: np.ndarray
    wanted: np.ndarray  # room for a cell of each person's


@tight_kernel
def survey(terrain: Terrain, rules: Rules, state: ContinuousState, fields: Fields) -> None:
    """Splat the people, and find the speed field."""
    fields.density[:], fields.velocity[:], fields.expected[:] = 0, 0, 0
    for place in range(state.progress[0].listed):
        walker = state.people[state.inside[place]]
        if walker.state != GONE:
            _splat(terrain, rules, fields, walker)
            _foresee(terrain, fields, walker)
    for kind in range(len(rules.weights)):
        feared = False
        for other in range(len(rules.weights)):
            feared |= rules.threat[other, kind] > 0
        if feared:
            _spread(terrain, fields.density[kind], fields.menace[kind], fields.felt)
    for cell in range(len(terrain.cells)):
        for k in range(4):
            if terrain.cells[cell].link[k] >= 0:
                old, new = fields.speed[cell, k], _speed(terrain, rules, fields, cell, k)
                fields.speed[cell, k] = new + rules.memory * (old - new) * (old > 0)


@inlined
def _beside(terrain: Terrain, cell: int, k: int) -> int:
    return terrain.cells[cell].link[k] if cell >= 0 and terrain.cells[cell].threshold[k] < 0 else -1


@inlined
def _splat(terrain: Terrain, rules: Rules, fields: Fields, walker: np.recarray) -> None:
    """Onto the four cells around a person, as far as links reach them, so that no density seeps through a wall."""
    here = terrain.cells[walker.cell]
    u, v = (walker.x - here.x) / CELL, (walker.y - here.y) / CELL
    kx, ky, u, v = int(u < 0), 2 + int(v < 0), min(abs(u), 0.5), min(abs(v), 0.5)
    across, up = _beside(terrain, walker.cell, kx), _beside(terrain, walker.cell, ky)
    diagonal = max(_beside(terrain, across, ky), _beside(terrain, up, kx))
    for corner in range(4):
        cell = diagonal if corner == 3 else up if corner == 2 else across if corner else walker.cell
        if cell >= 0:
            share = min(u if corner & 1 else 1 - u, v if corner >> 1 else 1 - v)
            share = share * share if rules.exponent == 2 else share**rules.exponent
            fields.density[walker.kind, cell] += share
            fields.density[-1, cell] += share
            fields.velocity[cell, 0] += share * walker.vx
            fields.velocity[cell, 1] += share * walker.vy


@inlined
def _foresee(terrain: Terrain, fields: Fields, walker: np.recarray) -> None:
    """From the second cell on, so that walkers do not swerve from their own path."""
    cell, x, y = walker.cell, 0.0, 0.0
    for step in range(min(int((abs(walker.vx) + abs(walker.vy)) / CELL), _FORESIGHT)):
        if (x + 0.5) * abs(walker.vy) < (y + 0.5) * abs(walker.vx):
            cell, x = _beside(terrain, cell, int(walker.vx < 0)), x + 1
        else:
            cell, y = _beside(terrain, cell, 2 + int(walker.vy < 0)), y + 1
        if cell >= 0 and step:
            fields.expected[cell] += 1 - step / (_FORESIGHT + 1)


@inlined
def _spread(terrain: Terrain, density: np.ndarray, menace: np.ndarray, before: np.ndarray) -> None:
    """Diffuse along the links, to about 2 m, keeping the height that one person gives."""
    for cell in range(len(density)):
        menace[cell] = density[cell] * 0.8 * np.pi * _THREAT_PASSES
    for _ in range(_THREAT_PASSES):
        for cell in range(len(density)):
            before[cell] = menace[cell]
        for cell in range(len(density)):
            for k in range(4):
                other = _beside(terrain, cell, k)
                if other >= 0:
                    menace[cell] += 0.2 * (before[other] - before[cell])


@inlined
def _speed(terrain: Terrain, rules: Rules, fields: Fields, cell: int, k: int) -> float:
    """The terrain's speed where the cell ahead is sparse, the flow's where it is dense, and a blend between."""
    here = terrain.cells[cell]
    ahead, density = here.link[k], fields.density[-1, here.link[k]]
    sense = 1.0 - 2 * (k & 1)
    climbs = is_climbing(here, sense * (k < 2), sense * (k >= 2))
    free = rules.free_speed * here.speed_factor * (here.climbing if climbs else 1.0)
    if density <= rules.sparse or here.threshold[k] >= 0:
        return float(free)
    flow = min(max(fields.velocity[ahead, k >> 1] / density * sense, rules.slowest * free), free)
    return float(free + min((density - rules.sparse) / (rules.dense - rules.sparse), 1.0) * (flow - free))


@tight_kernel
def solve(terrain: Terrain, rules: Rules, fields: Fields, kind: int, way: int, wanted: int) -> None:
    """The cost C = (α f + β + γ g) / f of each step, the potential, and its slopes.

    They reach a little beyond the first `wanted` cells of `fields.wanted`, or everywhere if that number is 0.
    """
    alpha, beta, gamma = rules.weights[kind, 0], rules.weights[kind, 1], rules.weights[kind, 2]
    for cell in range(len(terrain.cells)):
        felt = rules.discomfort[kind, cell] + rules.predictive * fields.expected[cell]
        for other in range(len(rules.weights)):
            felt += rules.avoid[kind, other] * fields.density[other, cell]
            felt += rules.threat[kind, other] * fields.menace[other, cell]
        fields.felt[cell], fields.potential[cell] = felt, rules.goals[way, cell]
    for cell in range(len(terrain.cells)):
        for k in range(4):
            ahead = rules.onward[way, cell, k]
            if ahead >= 0:
                each_metre = alpha + (beta + gamma * fields.felt[ahead]) / fields.speed[cell, k]
                fields.cost[cell, k] = each_metre * rules.length[way, cell, k]
    free_metre = alpha + (beta + gamma * (alpha + beta == 0)) / rules.free_speed  # Where only g counts it is 1.
    margin = _MARGIN * free_metre if wanted else np.inf
    onward, cells = rules.onward[way], fields.wanted[:wanted]
    limit = march_past(onward, rules.inward[way], fields.cost, fields.potential, fields.work, cells, margin)
    find_slopes_below(terrain.cells, onward, fields.potential, limit, fields.slopes[kind, way])
