"""Where the pointer snaps."""

import numpy as np
import shapely

from evacapp.building import Floor

_ROUNDING = 0.05


def rounded(point: np.ndarray) -> np.ndarray:
    """A point or an offset (m), to the nearest 5 cm."""
    return np.asarray(np.round(point / _ROUNDING) * _ROUNDING)


def square_to(origin: np.ndarray, point: np.ndarray) -> np.ndarray:
    """The rounded point that lies straight along x or y from an origin, whichever is nearer to `point`."""
    way = rounded(point - origin)
    return np.asarray(origin + way * (np.abs(way) == np.abs(way).max()))


def nearest_corner(point: np.ndarray, corners: np.ndarray, reach: float) -> np.ndarray | None:
    """The nearest corner within `reach` (m) of a point, if there is one."""
    near = corners[np.abs(corners[:, 0] - point[0]) < reach]
    gaps = np.hypot(*(near - point).T)
    return np.asarray(near[gaps.argmin()]) if gaps.min(initial=np.inf) < reach else None


def snapped(point: np.ndarray, corners: np.ndarray, floor: Floor | None, reach: float) -> np.ndarray:
    """The nearest corner within `reach` (m) of a point, or else the nearest place on a wall, or else it rounded."""
    if (corner := nearest_corner(point, corners, reach)) is not None:
        return corner
    if floor and (way := shapely.shortest_line(floor.walkable.boundary, shapely.Point(rounded(point)))).length < reach:
        return np.array(way.coords[0])
    return rounded(point)
