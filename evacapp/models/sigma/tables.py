"""Everything about a case that the kernel can look up, worked out once for all runs."""

import numpy as np

from evacapp.building.constrictions import NEARBY
from evacapp.grid.belts import BELT, belt_cells
from evacapp.grid.cells import Grid
from evacapp.grid.distance_fields import way_table
from evacapp.grid.subcells import CELL as CELL_SIZE
from evacapp.models.flow_limits import TICKETS
from evacapp.models.sigma.merges import SideMerge
from evacapp.models.sigma.state import (
    ABSORBER,
    ARRIVED,
    CARRIED,
    CELL,
    DENSITY_UNIT,
    EXIT,
    GAIN_UNIT,
    LEVEL,
    PULL_UNIT,
    ROUTE,
    SIGHT,
    UPHILL,
    SigmaTables,
)
from evacapp.models.speed_laws import speed_shares
from evacapp.runtime.kernel import kernel
from evacapp.scenario.case import Case
from evacapp.scenario.routing.floor_field import FloorField
from evacapp.scenario.routing.routes import SECOND_BEST, metres_to_go

K_S = K_P = K_W = 4.0
"""The weights of the field, of people and of walls in the choice of direction: the dissertation's, for its halls."""
STANDING = {"design": 3.3, "theatre": 3.3, "measured": 4.6}
"""The density ahead (people/m²) above which nobody steps up to a queue."""
SLOWEST = 0.15
"""The share of their speed that people keep in any crowd."""

_STORAGE_SLACK = 1.5
"""A queue is thinner than the standing density. On a stair, that density is this many times the stated storage."""
_GATEWAY = 0.85
_THREE_LANES = 3 * 5 - 1
_PADDING = 32
_BLOCK_WAYS, _BLOCK_OFFSETS = way_table([(a, b) for a in range(-2, 3) for b in range(-2, 3) if a or b])


def make_tables(case: Case, merges: list[SideMerge]) -> list[SigmaTables]:
    """The tables of each epoch. They differ only in their routes and belts."""
    grid, routes, flow = case.grid, case.routes, case.study.simulation.flow
    cells, cell_at = _cell_table(grid)
    first_gate, gates = _gate_table(grid, merges)
    cells["gated"][:-1] = (np.diff(first_gate).reshape(-1, 4) > 0) @ (1, 2, 4, 8)
    cells["doors"][:-1] = _door_links(grid) @ (1, 2, 4, 8)
    approaches, listed = _approach_table(grid, merges)
    pulls = np.exp(K_S * (np.arange(256) - LEVEL) / PULL_UNIT).astype(np.float32)
    pulls[0] = 0
    shared = SigmaTables(
        cells=cells,
        routes=np.empty((0, 0), ROUTE),
        belts=np.empty(0, BELT),
        cell_at=cell_at,
        next_goal=np.array([goal.then for goal in routes.goals], np.int32),
        approaches=approaches,
        first_gate=first_gate,
        gates=gates,
        listed=listed,
        sink_flow_limit=grid.sink,
        past=grid.past,
        pulls=pulls,
        crowding=np.exp(-K_P * _ray_densities()).astype(np.float32),
        wall_ahead=np.exp(-K_W * (1 - np.arange(SIGHT + 1) / SIGHT)).astype(np.float32),
        mirror=(_ray_bits(1 << SIGHT) @ (1 << np.arange(SIGHT))[::-1]).astype(np.uint16),
        slowing=(1 / np.maximum(speed_shares(flow, np.arange(256) / DENSITY_UNIT), SLOWEST)).astype(np.float32),
        first_merge=len(grid.layout.flow_limits),
    )
    return [
        shared._replace(routes=_route_table(case, epoch, cells, STANDING[flow]), belts=belt_cells(grid, start))
        for epoch, start in enumerate(routes.starts)
    ]


def _ray_bits(count: int) -> np.ndarray:
    return (np.arange(count)[:, None] >> np.arange(SIGHT)) & 1


def _ray_densities() -> np.ndarray:
    """The dissertation's D for every ray: the occupied cells, weighted by a parabola that favours the near ones."""
    densities, steps = np.zeros(2 << SIGHT), np.arange(1, SIGHT + 1)
    for length in range(1, SIGHT + 1):
        weights = 4.4724 * (0.335 - 0.067 * 5 * (steps / (length + 1)) ** 2)
        densities[1 << length : 2 << length] = _ray_bits(1 << length) @ weights / length
    return densities


def _cell_table(grid: Grid) -> tuple[np.ndarray, np.ndarray]:
    """The cells with one more for nowhere, and the cell at each site.

    Sinks and nowhere share a site that is always empty. Each annex has a site to itself, out of everyone's view.
    """
    shapes = np.array([frame.shape for frame in grid.frames])
    first = _PADDING + np.cumsum([0, *shapes.prod(axis=1)])
    (columns, rows), (column, row) = shapes[grid.level].T, grid.square.T
    cells = np.zeros(len(grid) + 1, CELL)
    cells["site"], cells["row_bit"], cells["pitch"], cells["link"] = _PADDING // 2, _PADDING // 2, 1, len(grid)
    own, lattice = cells[:-1], (grid.sink < 0) & ~grid.annex
    own["site"][lattice] = (first[grid.level] + column * rows + row)[lattice]
    own["row_bit"][lattice] = (first[grid.level] + row * columns + column)[lattice]
    own["pitch"][lattice] = rows[lattice]
    own["site"][grid.annex] = own["row_bit"][grid.annex] = first[-1] + 16 * np.arange(1, grid.annex.sum() + 1)
    own["link"], own["back"], own["speed_factor"] = (
        np.where(grid.link < 0, len(grid), grid.link),
        grid.back,
        grid.speed_factor,
    )
    own["climbing"], own["on_ramp"] = grid.climbing, grid.on_ramp
    kinds = np.array([ABSORBER if flow_limit.kind == "absorber" else EXIT for flow_limit in grid.layout.flow_limits])
    own["kind"][grid.sink >= 0] = kinds[grid.sink[grid.sink >= 0]]
    own["look"], own["sight"] = _rays(grid, lattice)
    on_stair = np.array([level.is_stair for level in grid.layout.levels])[grid.level]
    own["in_view"] = _in_view(_lattice_links(grid)[0]) * (lattice & ~on_stair)
    cell_at = np.full(max(first[-1], cells["site"].max()) + 4 * _PADDING, len(grid), np.uint32)
    cell_at[own["site"][grid.sink < 0]] = np.flatnonzero(grid.sink < 0)
    return cells, cell_at


def _lattice_links(grid: Grid) -> tuple[np.ndarray, np.ndarray]:
    """The links that stay on the lattice, with −1 for the others; and whether each leads off it."""
    off_lattice = (grid.link >= 0) & (grid.seam | (grid.sink >= 0)[grid.link] | grid.annex[grid.link])
    return np.where(off_lattice | grid.annex[:, None], -1, grid.link), off_lattice


def _in_view(link: np.ndarray) -> np.ndarray:
    """For each cell, the cells of its block that no wall hides, as bits.

    A cell of a passage under three lanes wide has none: people keep their order there, and waiting would cost flow.
    """
    padded, masks = np.vstack([link, np.full(4, -1)]).T.copy(), np.zeros(len(link), np.int64)
    for way, (dx, dy) in zip(_BLOCK_WAYS, _BLOCK_OFFSETS, strict=True):
        at = np.arange(len(link))
        for k in way[way >= 0]:
            at = padded[k][at]
        masks |= (at >= 0).astype(np.int64) << 8 * (int(dx) + 2) + int(dy) + 2
    return masks * (np.unpackbits(masks.view(np.uint8)).reshape(-1, 64).sum(axis=1) >= _THREE_LANES)


def _rays(grid: Grid, lattice: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """How far each ray can see people, and how far it is to a wall. A ray that leaves the lattice meets no wall."""
    look, sight = np.zeros((2, len(grid), 4), np.uint8)
    for k in range(4):
        beyond = grid.link[:, k]
        onward = (beyond >= 0) & lattice & lattice[beyond] & ~grid.seam[:, k]
        leaves = (beyond >= 0) & ~onward
        for _ in range(SIGHT):
            look[:, k] = np.where(onward, np.minimum(look[beyond, k] + 1, SIGHT), 0)
            sight[:, k] = np.where(leaves, SIGHT, np.where(onward, np.minimum(sight[beyond, k] + 1, SIGHT), 0))
    return look, sight


def _door_links(grid: Grid) -> np.ndarray:
    """For each cell and direction, whether the link goes through a door, a flight or an opening with jambs."""
    has_jambs = np.array([each.kind != "constriction" or each.width <= NEARBY for each in grid.layout.flow_limits])
    return np.bincount(grid.crossed[has_jambs[grid.crossed[:, 1]], 0], minlength=grid.link.size).reshape(-1, 4) > 0


def _gate_table(grid: Grid, merges: list[SideMerge]) -> tuple[np.ndarray, np.ndarray]:
    """The flow limits that each link crosses. Past a person's number of tickets, the widest constrictions go."""
    numbered = enumerate(merges, len(grid.layout.flow_limits))
    crossed = np.concatenate(
        [grid.crossed, *(np.column_stack(np.broadcast_arrays(each.links, n, 1)) for n, each in numbered)]
    )
    links, flow_limits, signs = crossed[np.argsort(crossed[:, 0], kind="stable")].T
    rank = np.array(
        [*(each.capacity if each.kind == "constriction" else 0 for each in grid.layout.flow_limits), *[0] * len(merges)]
    )
    order = np.lexsort((rank[flow_limits], links))
    order = order[np.arange(len(links)) - np.searchsorted(links, links) < TICKETS]
    first = np.searchsorted(links[order], np.arange(4 * len(grid) + 1))
    return first.astype(np.uint32), (2 * flow_limits + (signs > 0))[order].astype(np.uint32)


def _approach_table(grid: Grid, merges: list[SideMerge]) -> tuple[np.ndarray, np.ndarray]:
    """The links that enter each side of a merge, and the cells of each absorber's emitter, as ranges of a list."""
    links, numbers, signs = grid.crossed.T
    side_doors, lists = {merge.door: merge.approaches for merge in merges}, []
    for number, flow_limit in enumerate(grid.layout.flow_limits):
        if number in side_doors:
            lists.append(side_doors[number])
        elif flow_limit.rival >= 0:
            lists.append(links[(numbers == number) & (signs > 0)])
        else:
            lists.append(
                links[:0] if flow_limit.emitter is None else grid.cells_on(flow_limit.level, flow_limit.emitter)
            )
    lists += [merge.links for merge in merges]
    edges = np.cumsum([1, *map(len, lists)])
    return np.column_stack([edges[:-1], edges[1:]]).astype(np.int32), np.concatenate([[0], *lists]).astype(np.uint32)


def _walked(stream: FloorField, exact: np.ndarray) -> np.ndarray:
    """The cells of walking that each link costs, along the line that people follow and not along the shortest.

    The shortest way's gain stands for the `exact` links, and beside a stepped wall, where the field's slope zigzags.
    """
    walls = (stream.onward < 0).reshape(-1, 2, 2).max(axis=2).sum(axis=1)
    fall = np.hypot(*np.maximum(stream.gain, 0).reshape(-1, 2, 2).max(axis=2).T)
    is_hemmed = (walls == 2) | ((walls == 1) & (fall < 0.9))
    is_hemmed |= np.append(is_hemmed, False)[stream.onward].any(axis=1)
    return np.where(exact | is_hemmed[:, None], stream.gain, stream.slope.clip(-1, 1))


def _route_table(case: Case, epoch: int, cells: np.ndarray, standing: float) -> np.ndarray:
    grid, routes = case.grid, case.routes
    table = np.zeros((len(routes.goals), len(cells)), ROUTE)
    table["site"] = cells["site"]
    gated = _door_links(grid)
    on_lattice, off_lattice = _lattice_links(grid)
    stored = np.array([_STORAGE_SLACK * (level.storage_density or 0) for level in grid.layout.levels])[grid.level]
    for number, goal in enumerate(routes.goals):
        stream, own = case.floor_field(epoch, number), table[number, :-1]
        (gain, allowed), field, slope = (
            routes.gains(epoch, routes.field(epoch, number), number),
            stream.field,
            stream.slope,
        )
        allowed &= stream.onward >= 0  # Nobody drifts over to an exit that is not their nearest.
        allowed &= ~gated | (slope > 0)  # A slot at a flow limit is never spent on going back.
        allowed &= ~grid.seam | (stream.gain > 0.5 * grid.length) | (slope >= slope.max(axis=1, keepdims=True))
        own["gain"] = (np.clip(_walked(stream, gated | off_lattice), -7, 7) * GAIN_UNIT).round()
        own["distance"] = metres_to_go(stream.distance)
        own["pull"] = np.where(
            allowed, np.where(slope > 0, np.ceil(slope * PULL_UNIT), (slope * PULL_UNIT).round()) + LEVEL, 0
        )
        steepest = allowed & (slope >= np.where(allowed, slope, -2).max(axis=1, keepdims=True) - 1e-6)
        own["marks"] = steepest @ (1, 2, 4, 8) + UPHILL * grid.climbs(gain)
        own["marks"][list(goal.waypoint)] |= ARRIVED
        leads_off = off_lattice & (slope > 0)
        own["ahead"], area = _look_ahead(field, on_lattice, leads_off, grid.area, _BLOCK_WAYS, _BLOCK_OFFSETS)
        area = np.maximum(area, CELL_SIZE**2)
        own["density"], own["spare"] = (
            (16 * DENSITY_UNIT / area).round(),
            np.floor(np.maximum(standing, stored) * area + 1e-6),
        )
    _carry(table, np.flatnonzero(belt_cells(grid, routes.starts[epoch])["velocity"]))
    table["ahead"][:, np.flatnonzero(grid.sink >= 0)] = 0
    for gateway in (each for each in grid.layout.flow_limits if each.is_gateway):  # People file through unhindered.
        own_cells = grid.cells_on(gateway.level)
        table["ahead"][:, own_cells[grid.are_near(own_cells, gateway.line, _GATEWAY)]] = 0
    return table


def _carry(table: np.ndarray, cells: np.ndarray) -> None:
    """On a running belt people keep to their lanes, and fill every cell."""
    pulls = table["pull"][:, cells]
    table["pull"][:, cells] = pulls * (pulls == pulls.max(axis=2, keepdims=True))
    table["marks"][:, cells] |= CARRIED
    table["spare"][:, cells] = 255


@kernel
def _look_ahead(
    field: np.ndarray, link: np.ndarray, leads_off: np.ndarray, area: np.ndarray, ways: np.ndarray, offsets: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """For each cell, the cells of its block that are nearer the goal and that no wall hides, and their area.

    Of two cells equally near, one is ahead of the other, so that nobody waits for someone who waits for them. What
    lies beyond an exit or a seam counts as empty floor.
    """
    masks, areas = np.zeros(len(field), np.int64), np.zeros(len(field))
    for cell in range(len(field)):
        seen = 0
        for way in range(len(ways)):
            bit, at, beyond = 1 << 8 * (offsets[way, 1] + 2) + offsets[way, 0] + 2, cell, False
            for step in range(ways.shape[1]):
                if at >= 0 and ways[way, step] >= 0:
                    beyond, at = leads_off[at, ways[way, step]], link[at, ways[way, step]]
            if seen & bit or (at < 0 and not beyond):
                continue
            seen |= bit
            if beyond:
                areas[cell] += CELL_SIZE**2
            elif 0 < field[cell] - field[at] + (1e-7 if at < cell else -1e-7) < SECOND_BEST / 2:
                masks[cell] |= bit
                areas[cell] += area[at]
    return masks, areas
