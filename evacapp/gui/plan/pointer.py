"""What the pointer does to the plan's geometry: where it snaps, what it is over, and how it moves a shape."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from evacapp.building import Floor
from evacapp.gui.plan.shapes import FOOTPRINT, Shape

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


def shape_at(point: np.ndarray, shapes: list[Shape], reach: float) -> Shape | None:
    """The shape within `reach` (m) of a point. Lines and points come before areas, and small areas before large."""
    at = shapely.Point(point)
    near = [s for s in shapes if at.distance(s.geometry.boundary if s.key == "walkable" else s.geometry) < reach]
    return min(near, key=lambda s: (s.geometry.area, s.key == "walls", at.distance(s.geometry)), default=None)


@dataclass(frozen=True, eq=False)
class HeldShape:
    """A shape that is held by a `corner`, or as a whole if that is None. `before` are all the shapes as they were."""

    shape: Shape
    corner: int | None
    before: list[Shape]

    @classmethod
    def at(cls, point: np.ndarray, shape: Shape, shapes: list[Shape], reach: float) -> "HeldShape":
        """Take hold of a shape, by a corner if one is within `reach` (m) of the point."""
        gaps = np.hypot(*(shapely.get_coordinates(shape.geometry) - point).T)
        is_corner = shape.key != FOOTPRINT and gaps.min() < reach
        return cls(shape, int(gaps.argmin()) if is_corner else None, list(shapes))

    def shifted(self, way: np.ndarray) -> tuple[shapely.Geometry, list[Shape]]:
        """Its geometry moved by an offset (m), and all the shapes, with those that follow it."""
        shape = self.shape
        moved = shapely.transform(shape.geometry, lambda xy: xy + way)

        def follow(each: Shape) -> Shape:
            if shape.moves_its_table and each.owner[: len(shape.owner)] == shape.owner:
                return replace(each, geometry=shapely.transform(each.geometry, lambda xy: xy + way))
            return self._with(each, moved)

        return moved, list(map(follow, self.before))

    def with_corner_at(self, point: np.ndarray) -> tuple[shapely.Geometry, list[Shape]]:
        """Its geometry with the held corner at a point, and all the shapes."""
        points = shapely.get_coordinates(self.shape.geometry)
        points[(points == points[self.corner]).all(axis=1)] = point
        moved = shapely.transform(self.shape.geometry, lambda _: points)
        return moved, [self._with(each, moved) for each in self.before]

    def _with(self, each: Shape, geometry: shapely.Geometry) -> Shape:
        return replace(each, geometry=geometry) if each.address == self.shape.address else each
