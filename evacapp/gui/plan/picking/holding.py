"""Which shape the pointer is over, and how it moves one."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from evacapp.gui.plan.shapes import FOOTPRINT, Shape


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
