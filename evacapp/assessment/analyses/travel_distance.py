"""How far it is out of each room."""

import math

import numpy as np
import shapely

from evacapp.grid.cells import Grid
from evacapp.grid.distance_fields import distances
from evacapp.grid.subcells import CELL
from evacapp.results.analyses import Travel
from evacapp.scenario.case import Case
from evacapp.text.message import tr

_TO_THE_CORNER = CELL * 0.5**0.5


def travel_distances(case: Case) -> tuple[Travel, ...]:
    """The longest walk from each room to a storey exit.

    A storey exit is a final exit or the door of a protected stair. Furniture that is an obstacle is walked round.
    Steps and ramps are measured along their slope.
    """
    grid, passable = case.grid, case.grid.passable(shut=case.routes.closed)
    safe = np.array([flow_limit.safe and flow_limit.kind != "refuge" for flow_limit in grid.layout.flow_limits])
    links, flow_limits, signs = grid.crossed.T
    beyond = grid.link.ravel()[
        links[safe[flow_limits] & passable.ravel()[links] & ((signs > 0) | (grid.sink[grid.link.ravel()[links]] >= 0))]
    ]
    starts = np.where(grid.sink[beyond] >= 0, -grid.past[beyond], -0.5)
    field = distances(grid, passable, beyond, starts, tolls=_up_and_down(grid))
    around = np.where(passable, field[grid.link], np.inf)
    onward = np.where(around.min(axis=1) < field, grid.link[np.arange(len(grid)), around.argmin(axis=1)], -1)
    found, lines = [], dict[object, shapely.LineString]()
    for floor, room, cell in _farthest(case, np.nan_to_num(field, posinf=-1)):
        path = [cell]
        while onward[path[-1]] >= 0 and grid.level[onward[path[-1]]] == grid.level[cell]:
            path.append(onward[path[-1]])
        metres = float(field[cell] * CELL + _TO_THE_CORNER) if np.isfinite(field[cell]) else None
        if (key := grid.xy[path].tobytes()) not in lines:
            lines[key] = _taut(grid.xy[path], grid.layout.levels[grid.level[cell]].walkable)
        found.append(Travel(floor, room, metres, lines[key]))
    return tuple(found)


def _up_and_down(grid: Grid) -> np.ndarray:
    """The cells by which each link is longer along a floor's slopes than in plan."""
    longer = np.zeros(grid.link.shape)
    for level, floor in enumerate(grid.layout.places.building.floors):
        for slope in floor.slopes:
            up = complex(*slope.uphill) * np.exp(-1j * grid.frames[level].angle) if slope.uphill else 1 + 1j
            along = np.abs(np.repeat([up.real, up.imag], 2))
            longer[grid.cells_on(level, slope.area)] = along * (math.hypot(1, slope.riser / slope.tread) - 1)
    return longer


def _farthest(case: Case, field: np.ndarray) -> list[tuple[str, str, int]]:
    """The floor, name and farthest cell of each room; and of each floor, where that lies in none of its rooms."""
    zones = [(zone, int(zone.cells[field[zone.cells].argmax()])) for zone in case.site.zones if len(zone.cells)]
    rooms = [(zone.floor or "", zone.name, cell) for zone, cell in zones if zone.kind == "room"]
    longest: dict[str, float] = {}
    for floor, _, cell in rooms:
        longest[floor] = max(longest.get(floor, -np.inf), field[cell])
    return rooms + [
        (zone.name, tr("outside the rooms") if zone.name in longest else tr("the whole floor"), cell)
        for zone, cell in zones
        if zone.kind == "floor" and field[cell] > longest.get(zone.name, -np.inf)
    ]


def _taut(points: np.ndarray, walkable: shapely.Geometry) -> shapely.LineString:
    """A path with its needless bends taken out."""
    shapely.prepare(walkable)
    kept = [0]
    while (at := kept[-1]) < len(points) - 1:
        later = points[at + 1 : at + 80]
        seen = shapely.covers(
            walkable, shapely.linestrings(np.stack([np.broadcast_to(points[at], later.shape), later], 1))
        )
        kept.append(at + 1 + np.flatnonzero(seen).max(initial=0))
    return shapely.LineString(points[kept if len(kept) > 1 else kept * 2])
