"""Placing a door, an exit or a lift's doors on a wall. Nothing here imports Qt."""

import numpy as np
import shapely

from evacapp.building import Floor
from evacapp.building.openings import REACH, axes
from evacapp.gui.plan.drafting.strokes import ToolError
from evacapp.gui.plan.snapping import nearest_wall
from evacapp.text.message import tr

_ASKEW = 0.3
"""How far (m) the other jamb may lie from the line of a wall, or from the line straight across from it."""
_CLEAR = 0.25
"""A line this far (m) from a wall is on one side of it however the grid falls, being over half a cell away."""
_PROBES = np.linspace(0.01, REACH, 11)


def wall_under(point: np.ndarray, floor: Floor, walls: np.ndarray, reach: float) -> shapely.LineString | None:
    """The face of the wall that a point is within `reach` (m) of, or is inside."""
    return nearest_wall(point, walls, reach + (0 if shapely.intersects_xy(floor.walkable, *point) else _ASKEW))


def door_on(
    wall: shapely.LineString, point: np.ndarray, width: float, floor: Floor, *, inner: bool
) -> shapely.LineString:
    """The line of a door whose middle is as near a point as fits on a wall. Only an `inner` one has floor behind."""
    if wall.length < width - 0.001:
        raise ToolError(
            tr("This wall is {length:.2f m} long, too short for {width:g m}.", length=wall.length, width=width)
        )
    first, along, _ = axes(wall)
    start = max(min((point - first) @ along - width / 2, wall.length - width), 0)
    line = shapely.LineString(first + np.outer((start, start + width), along))
    zone = line.buffer(_ASKEW, cap_style="flat")
    for other in (*floor.exits, *floor.doors, *floor.refuges):
        if (other.line & zone).length > 0.1 and abs(axes(other.line)[1] @ along) > 0.9:
            raise ToolError(tr("It would overlap “{name}”.", name=other.name))
    is_between = _floor_beside(line, floor).any(axis=1).all()
    if inner and not is_between:
        raise ToolError(tr("There is no floor behind this wall. A way to the outside is an exit (E)."))
    if is_between and not inner:
        raise ToolError(tr("There is floor behind this wall, so people would count as out while still inside."))
    return line


def _floor_beside(line: shapely.LineString, floor: Floor) -> np.ndarray:
    """Whether there is floor at each of `_PROBES` from the middle of a line, by [left or right, probe]."""
    normal = axes(line)[2]
    probes = np.array(line.centroid.coords[0]) + _PROBES[:, None, None] * (normal, -normal)
    return np.asarray(shapely.intersects_xy(floor.walkable, *probes.T))


def is_on_a_partition(line: shapely.LineString, floor: Floor) -> bool:
    """Whether a line lies at a wall that has floor on both sides."""
    is_at_a_wall = floor.walkable.boundary.dwithin(line.centroid, _CLEAR - 0.01)
    return bool(is_at_a_wall and _floor_beside(line, floor).any(axis=1).all())


def clear_of_wall(line: shapely.LineString, towards: shapely.Point, floor: Floor) -> shapely.LineString:
    """A line on a partition, moved to stand clear of it on the side of a point."""
    first, _, normal = axes(line)
    across = (np.array(towards.coords[0]) - first) @ normal
    if abs(across) < _CLEAR or not floor.walkable.intersects(towards):
        raise ToolError(tr("That does not show the side. Draw the doors again, and then click well inside the lobby."))
    way = normal * np.sign(across)
    middle = np.array(line.centroid.coords[0])
    walls = shapely.LineString([middle, middle + way * min(abs(across), REACH)]) - floor.walkable
    face = ((shapely.get_coordinates(walls) - middle) @ way).max(initial=0)
    return shapely.LineString(np.array(line.coords) + way * (face + _CLEAR))


def is_other_jamb(point: np.ndarray, first: np.ndarray, door: shapely.LineString, walls: np.ndarray) -> bool:
    """Whether a point could be the other jamb from the `first` click on a door: along its wall, or straight across."""
    _, along, normal = axes(door)
    sideways, across = abs((point - first) @ along), abs((point - first) @ normal)
    if across < _ASKEW:
        return bool(sideways > _ASKEW)
    return bool(sideways < _ASKEW and nearest_wall(point, walls, 0.05) is not None)
