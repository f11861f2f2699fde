"""The parts of equation 2.1 that depend on the building alone, worked out once for all runs."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from evacapp.grid.cells import STEPS, Grid
from evacapp.models.sigma_paper.state import ABSORBER, CELL, EXIT, ROUTE, SPAN, PaperTables
from evacapp.scenario.routing.routes import Routes
from evacapp.study.schema.models.sigma_paper import SigmaPaperTable


def make_tables(routes: Routes, settings: SigmaPaperTable, *, time_step: float) -> list[PaperTables]:
    """The tables of each epoch."""
    grid = routes.grid
    first_gate, gates = _gate_table(grid)
    emitters = [
        np.empty(0, int) if flow_limit.emitter is None else grid.cells_on(flow_limit.level, flow_limit.emitter)
        for flow_limit in grid.layout.flow_limits
    ]
    shared = PaperTables(
        cells=_cell_table(grid, first_gate),
        routes=np.empty((0, 0), ROUTE),
        next_goal=np.array([goal.then for goal in routes.goals], np.int32),
        crowding=_crowding(settings),
        sink_flow_limit=grid.sink,
        first_emitter=np.cumsum([0, *map(len, emitters)]),
        emitters=np.concatenate(emitters).astype(np.uint32),
        first_gate=first_gate,
        gates=gates,
        most_gates=int(np.diff(first_gate).max()),
        time_step=time_step,
    )
    epochs = []
    for epoch in range(len(routes.starts)):
        cells, passable = shared.cells.copy(), routes.grid.passable(shut=routes.shut(routes.starts[epoch]))
        cells["link"][:-1] = np.where(passable, grid.link, len(grid))
        cells["look"][:-1], cells["sight"][:-1] = _rays(grid, passable, settings.sight)
        epochs.append(shared._replace(cells=cells, routes=_route_table(routes, epoch, cells["sight"][:-1], settings)))
    return epochs


def ray_weights(length: int) -> np.ndarray:
    """What each cell of a ray of r* cells adds to D when it is occupied, nearest first."""
    z = np.arange(1, length + 1) * 5**0.5 / (length + 1)
    return 4.4724 * (0.335 - 0.067 * z**2) / length


def _crowding(settings: SigmaPaperTable) -> np.ndarray:
    spans = -(-settings.sight // SPAN)
    weights = np.zeros((settings.sight + 1, spans * SPAN))
    for length in range(1, settings.sight + 1):
        weights[length, :length] = ray_weights(length)
    bits = (np.arange(1 << SPAN) >> np.arange(SPAN)[:, None]) & 1
    return np.exp(-settings.k_p * weights.reshape(-1, spans, SPAN) @ bits).astype(np.float32)


def _straight_on(grid: Grid) -> np.ndarray:
    """The links that a sight ray follows: those between two cells of floor on one level."""
    return (grid.link >= 0) & ~grid.seam & (grid.sink < 0)[:, None] & (grid.sink < 0)[grid.link]


def _cell_table(grid: Grid, first_gate: np.ndarray) -> np.ndarray:
    """The cells with one more for nowhere, without the links and rays, which change as doors shut."""
    count, straight = len(grid), _straight_on(grid)
    cells = np.zeros(count + 1, CELL)
    for k, step in enumerate(STEPS):
        (tails,) = np.nonzero(straight[:, k])
        graph = coo_array((np.ones(len(tails)), (tails, grid.link[tails, k])), shape=(count, count))
        order = np.lexsort((grid.square @ step, connected_components(graph, directed=False)[1]))
        cells["bit"][order, k] = k * count + np.arange(count)
    kinds = np.array([ABSORBER if flow_limit.kind == "absorber" else EXIT for flow_limit in grid.layout.flow_limits])
    cells["kind"][np.flatnonzero(grid.sink >= 0)] = kinds[grid.sink[grid.sink >= 0]]
    cells["logged"][:-1] = (np.diff(first_gate).reshape(-1, 4) > 0) @ (1, 2, 4, 8)
    return cells


def _rays(grid: Grid, passable: np.ndarray, radius: int) -> tuple[np.ndarray, np.ndarray]:
    """How far each ray can see people, and r*. A ray that reaches an exit, an absorber or a stair meets no wall."""
    onward = passable & _straight_on(grid)
    look, sight = np.zeros((2, len(grid), 4), np.uint8)
    beyond = (grid.link, np.arange(4))
    for reach in range(1, radius + 1):
        look = onward * (look[beyond] + 1)
        sight = np.where(onward, sight[beyond] + 1, passable * np.uint8(reach))
    return look, sight


def _gate_table(grid: Grid) -> tuple[np.ndarray, np.ndarray]:
    """The doors, landings and flights that each link crosses."""
    named = np.array([flow_limit.is_logged for flow_limit in grid.layout.flow_limits])
    links, flow_limits, signs = grid.crossed[named[grid.crossed[:, 1]]].T
    return np.searchsorted(links, np.arange(4 * len(grid) + 1)), 2 * flow_limits + (signs > 0)


def _route_table(routes: Routes, epoch: int, sight: np.ndarray, settings: SigmaPaperTable) -> np.ndarray:
    grid = routes.grid
    table = np.zeros((len(routes.goals), len(grid)), ROUTE)
    wall_term = np.exp(-settings.k_w * (1 - sight / settings.sight))
    for number, goal in enumerate(routes.goals):
        gain, allowed = routes.gains(epoch, routes.field(epoch, number, published=True), number)
        gain = np.where(allowed, np.clip(gain / grid.length, -1, 1), -2)
        pull = allowed * np.exp(settings.k_s * gain)
        steepest = gain >= gain.max(axis=1, keepdims=True) - 1e-6
        table["pull"][number] = np.stack([pull * np.where(steepest, wall_term, 1), pull], axis=-1)
        table["arrived"][number, list(goal.waypoint)] = True
    return table
