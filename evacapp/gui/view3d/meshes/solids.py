"""Prisms and blocks, as triangles that are anticlockwise when seen from outside.

A corner has five numbers: x, y and elevation (m); its storey, by which it moves when the storeys are pulled apart; and
its rise (m), which is how far it may go up with the height of the walls. The last three are its *height*.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.grid.frame import segments
from evacapp.gui.things import Thing
from evacapp.importers.shapes import polygons

Heights = Callable[[np.ndarray], np.ndarray] | Sequence[float]
"""One height for all points, or what gives a row of height for each row of x and y."""
SLAB = 0.25
"""The thickness (m) of floors and stairs."""
_MOST_POINTS = 300
"""A polygon with more is cut up first, since triangulating takes time with the square of its points."""
_FACES = np.array([(4, 5, 6, 7), (3, 2, 1, 0), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)])


@dataclass(frozen=True, eq=False)
class MeshPart:
    """`triangles` by [triangle, corner, number], the `thing` that they are part of, and a `shade` of an `ink`."""

    triangles: np.ndarray
    ink: str
    thing: Thing
    shade: float = 1.0
    is_doorway: bool = False


def corners_at(xy: np.ndarray, heights: Heights | np.ndarray) -> np.ndarray:
    """Corners over some points of the plan."""
    shape = (*xy.shape[:-1], 3)
    found = heights(xy.reshape(-1, 2)).reshape(shape) if callable(heights) else np.broadcast_to(heights, shape)
    return np.concatenate([xy, found], axis=-1)


def halved(quads: np.ndarray) -> np.ndarray:
    """Two triangles for each of some faces with four corners."""
    return quads[..., [0, 1, 2, 0, 2, 3], :].reshape(-1, 3, quads.shape[-1])


def triangulated(area: BaseGeometry) -> np.ndarray:
    """Anticlockwise triangles that cover an area, by [triangle, corner, x or y]."""
    found = np.concatenate([np.empty((0, 3, 2)), *map(_triangles, polygons(area))])
    first, second = (found[:, 1:] - found[:, :1]).transpose(1, 2, 0)
    return np.where((first[0] * second[1] < first[1] * second[0])[:, None, None], found[:, ::-1], found)


def _triangles(polygon: BaseGeometry) -> np.ndarray:
    left, bottom, right, top = polygon.bounds
    is_tiny = max(right - left, top - bottom) < 0.05
    if is_tiny or shapely.get_num_coordinates(polygon) <= _MOST_POINTS:
        try:
            return np.asarray(shapely.get_coordinates(shapely.constrained_delaunay_triangles(polygon))).reshape(
                -1, 4, 2
            )[:, :3]
        except shapely.errors.GEOSException:  # Holes that touch can defeat it, and the halves are simpler.
            if is_tiny:
                return np.empty((0, 3, 2))
    x, y = ((left + right) / 2, top) if right - left > top - bottom else (right, (bottom + top) / 2)
    half, whole = shapely.box(left - 1, bottom - 1, x, y), shapely.make_valid(polygon)
    return np.concatenate([triangulated(whole & half), triangulated(whole - half)])


def prism(area: BaseGeometry, low: Heights, high: Heights) -> np.ndarray:
    """The solid over an area, between two heights."""
    parts = shapely.orient_polygons(polygons(area))
    plan, edges = triangulated(parts), segments(shapely.get_rings(parts)).reshape(-1, 2, 2)
    sides = np.concatenate([corners_at(edges, low), corners_at(edges[:, ::-1], high)], axis=1)
    return np.concatenate([corners_at(plan, high), halved(sides), corners_at(plan[:, ::-1], low)])


def blocks(plan: np.ndarray, low: Heights | np.ndarray, high: Heights | np.ndarray) -> np.ndarray:
    """Solids over anticlockwise outlines of four points, by [outline, point, x or y]."""
    return halved(np.concatenate([corners_at(plan, low), corners_at(plan, high)], axis=-2)[..., _FACES, :])


def oblongs(
    middle: np.ndarray, facing: np.ndarray, ahead: tuple[float, float], aside: tuple[float, float]
) -> np.ndarray:
    """Outlines that reach from and to some distances (m) `ahead` of points, and `aside` to their left."""
    along, across = np.array(ahead)[[0, 1, 1, 0], None], np.array(aside)[[0, 0, 1, 1], None]
    facing = facing[..., None, :]
    return np.asarray(middle[..., None, :] + along * facing + across * facing[..., ::-1] * (-1, 1))
