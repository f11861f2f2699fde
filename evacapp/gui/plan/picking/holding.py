"""What the pointer has taken hold of, and how it moves that."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import shapely

from evacapp.building.openings import axes
from evacapp.findings import InputError
from evacapp.gui.plan.shapes import FOOTPRINT, Shape
from evacapp.gui.things import Thing, address_of, shape_of
from evacapp.study.editing.things.commands import move_things
from evacapp.study.editing.things.doorways import move_jamb, moved_line
from evacapp.study.editing.things.drawn import reshape_drawn
from evacapp.study.editing.things.lookup import DOORWAYS, UNNAMED, floor_of, room_of
from evacapp.study.editing.things.rooms import outline_of, reshape_room
from evacapp.study.editing.things.walls import across, stretch_now
from evacapp.study.editing.things.works import Works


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
        moved = _with_corner_at(self.shape.geometry, self.corner or 0, point)
        return moved, [self._with(each, moved) for each in self.before]

    def _with(self, each: Shape, geometry: shapely.Geometry) -> Shape:
        return replace(each, geometry=geometry) if each.address == self.shape.address else each


def _with_corner_at(
    geometry: shapely.Geometry, corner: int, point: np.ndarray, *, square: bool = False
) -> shapely.Geometry:
    """With `square`, a rectangle stays one."""
    points = shapely.get_coordinates(geometry)
    if square and len(points) == 5 and geometry.area > 0.999 * geometry.oriented_envelope.area:
        far, one, other = (points[(corner + step) % 4] for step in (2, 1, 3))
        for step, side in ((1, one - far), (3, other - far)):
            points[(corner + step) % 4] = far + side * ((point - far) @ side) / (side @ side)
        points[corner % 4] = point
        points[4] = points[0]
    else:
        points[(points == points[corner]).all(axis=1)] = point
    return shapely.transform(geometry, lambda _: points)


def cornered(works: Works, thing: Thing) -> shapely.Geometry | None:
    """The shape by whose corners a thing is resized, if it can be."""
    floor, room = floor_of(works.building, thing.floor), room_of(works.building, thing)
    if thing.kind == "room":
        return outline_of(works.data, floor, room) if floor and room else None
    is_drawn = thing.kind in UNNAMED and address_of(works.data, thing) is not None
    return shape_of(works.data, works.building, thing) if is_drawn or thing.kind in ("exit", "door", "refuge") else None


@dataclass(frozen=True, eq=False)
class HeldThings:
    """Things that are held as a whole, with their `shapes` (m); or one that is held by a `corner` of its shape."""

    things: list[Thing]
    shapes: list[shapely.Geometry]
    corner: int | None = None

    def outlines(self, works: Works, way: np.ndarray, point: np.ndarray) -> list[shapely.Geometry]:
        """Where they would be if they were dropped at a `point`, which is an offset `way` (m) from the press."""
        thing, shape = self.things[0], self.shapes[0]
        if self.corner is not None:
            if thing.kind in DOORWAYS:
                first, along, _ = axes(shape)
                point = first + along * ((point - first) @ along)
            return [_with_corner_at(shape, self.corner, point, square=thing.kind == "room")]
        with suppress(InputError):  # Dropping it says why.
            if len(self.things) == 1 and thing.kind in DOORWAYS:
                return [moved_line(works, thing, way)]
            if len(self.things) == 1 and thing.kind == "wall" and address_of(works.data, thing) is None:
                way = across(stretch_now(works, thing), way)
        return [shapely.transform(each, lambda xy: xy + way) for each in self.shapes]

    def drop(self, works: Works, way: np.ndarray, point: np.ndarray) -> list[Thing]:
        """Make that edit, and give the things as they then are."""
        thing = self.things[0]
        if self.corner is None:
            return move_things(works, self.things, way)
        if thing.kind in DOORWAYS:
            move_jamb(works, thing, self.corner, point)
        elif thing.kind == "room":
            reshape_room(works, thing, *self.outlines(works, way, point))
        else:
            thing = reshape_drawn(works, thing, *self.outlines(works, way, point))
        return [thing]
