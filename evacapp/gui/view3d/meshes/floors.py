"""The slabs, walls and seats of a floor."""

from dataclasses import dataclass
from functools import cached_property, lru_cache, partial

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Building, Floor
from evacapp.building.heights import seat_elevations
from evacapp.building.stairs.assumed import USUAL_STOREY
from evacapp.gui.things import Thing
from evacapp.gui.view3d.meshes.ground import FloorPatch, SortedPlan, planes_of, seat_places, sorted_plan
from evacapp.gui.view3d.meshes.solids import SLAB, MeshPart, blocks, corners_at, oblongs, prism, triangulated
from evacapp.importers.shapes import offset_shape, polygons

_BESIDE = 0.6
"""A wall stands on the floor that is within this distance (m)."""
_KERB = 0.12
IN_A_ROW = 0.3
"""All of a seat is within this distance (m) of the line of its row."""
_SEAT = ((-0.2, 0.22), 0.22, 0.44), ((-0.27, -0.17), 0.0, 0.85)
"""The cushion and the back of a seat: from and to how far ahead of its middle, and its bottom and top (m)."""


@dataclass(frozen=True)
class Surroundings:
    """What a floor's triangles need of the rest of its building.

    It is in a `storey`, and its walls have a `clear_height` (m). `stairs` is where stairs rise or fall through it,
    `landings` are the lines that lead to them, and `below` is where there are lower floors.
    """

    storey: float
    clear_height: float
    stairs: BaseGeometry
    landings: tuple[shapely.LineString, ...]
    below: BaseGeometry


def floor_mesh(building: Building, floor: Floor, storey: float, stairs: BaseGeometry) -> "FloorMesh":
    """The triangles of a floor. They are kept, since an edit changes few floors."""
    above = (each for each in building.floors if each.elevation > floor.elevation + 2)
    next_up = next((each.elevation for each in above if each.walkable.envelope.intersects(floor.walkable)), None)
    clear_height = (USUAL_STOREY if next_up is None else next_up - floor.elevation) - SLAB - 0.02
    landings = tuple(at.door.line for stair in building.stairs for at in stair.landings if at.floor == floor.name)
    below = {each.walkable.convex_hull: None for each in building.floors if each.elevation < floor.elevation - 0.5}
    return _kept(floor, Surroundings(storey, clear_height, stairs, landings, shapely.union_all(list(below))))


class FloorMesh:
    """The triangles of a floor, each made when it is first needed."""

    def __init__(self, floor: Floor, around: Surroundings) -> None:
        self._floor, self._around, self._storey = floor, around, around.storey

    @cached_property
    def _plan(self) -> SortedPlan:
        floor = self._floor
        ways = shapely.MultiLineString(
            [*(door.line for door in (*floor.exits, *floor.refuges)), *self._around.landings]
        )
        areas = [tier.area for tier in floor.tiers] + [slope.area for slope in floor.slopes]
        drops = shapely.GeometryCollection([area.boundary for area in areas])
        return sorted_plan(floor.walkable, floor.outline, floor.seats, ways, drops)

    @cached_property
    def _planes(self) -> list[FloorPatch]:
        return planes_of(self._floor, self._plan)

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree([plane.area for plane in self._planes])

    @cached_property
    def _walls(self) -> BaseGeometry:
        return self._plan.walls - offset_shape(self._around.stairs, -0.01)

    @cached_property
    def parts(self) -> list[MeshPart]:
        floor, wall = Thing("floor", self._floor.name), Thing("wall", self._floor.name)
        parts = [
            MeshPart(prism(plane.area, (low, self._storey, 0.0), partial(self._on, plane)), plane.ink, floor)
            for plane, low in zip(self._planes, self._undersides, strict=True)
        ]
        parts += [MeshPart(self._standing(self._walls, 0.0, self._around.clear_height), "wall", wall)]
        parts += [MeshPart(self._standing(self._plan.rails, _KERB, 0.0), "wall", floor)]
        return [*parts, MeshPart(self._seats(slice(None)), "seat", floor), MeshPart(self._hollows(), "hollow", floor)]

    def surface(self, within: BaseGeometry | None = None) -> np.ndarray:
        """The top of the floor, or of a part of it."""
        tops = [
            corners_at(triangulated(plane.area if within is None else plane.area & within), partial(self._on, plane))
            for plane in self._planes
        ]
        return np.concatenate([np.empty((0, 3, 5)), *tops])

    def wall_at(self, at: tuple[float, float]) -> np.ndarray:
        """The straight stretch of wall that is nearest to a point, made a little larger so as to cover it."""
        points, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(self._walls)), return_index=True)
        faces = shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1)[ring[:-1] == ring[1:]])
        if not len(faces):
            return np.empty((0, 3, 5))
        face = faces[np.argmin(shapely.distance(faces, shapely.Point(at)) + 0.3 * (shapely.length(faces) < _BESIDE))]
        return self.solid_over(self._walls & offset_shape(face, _BESIDE))

    def solid_over(self, area: BaseGeometry) -> np.ndarray:
        """A solid that covers the walls in an area."""
        return self._standing(offset_shape(area, 0.01), 0.01, self._around.clear_height)

    def seats_along(self, line: BaseGeometry) -> np.ndarray:
        """The seats of the row that is drawn as a line."""
        return self._seats(shapely.dwithin(line, shapely.points(seat_places(self._floor.seats)[0]), IN_A_ROW))

    def _heights(self, elevations: np.ndarray, rise: float = 0.0) -> np.ndarray:
        return np.stack(np.broadcast_arrays(elevations, self._storey, rise), axis=-1)

    def _on(self, plane: FloorPatch, xy: np.ndarray, above: float = 0.0, rise: float = 0.0) -> np.ndarray:
        return self._heights(plane.at(xy) + above, rise)

    @cached_property
    def _undersides(self) -> np.ndarray:
        """The elevation (m) of each plane's: below its lowest neighbour, so that a stage or a step is solid."""
        lowest = np.array([plane.span[0] for plane in self._planes])
        own, beside = self._tree.query(self._tree.geometries, "dwithin", 0.1)
        np.minimum.at(found := lowest.copy(), own, lowest[beside])
        return found - SLAB

    def _under(self, area: BaseGeometry) -> tuple[float, float, float]:
        """The height of the underside of something that stands beside the floor."""
        beside = [self._tree.nearest(area), *self._tree.query(area, "dwithin", _BESIDE)]
        return float(self._undersides[beside].min()), self._storey, 0.0

    def _standing(self, area: BaseGeometry, height: float, rise: float) -> np.ndarray:
        """A solid that is `height` (m) above the highest floor beside it, before the walls' height is added."""
        floor, pieces = self._floor, [np.empty((0, 3, 5))]
        if not (floor.tiers or floor.slopes):
            return prism(
                area, (floor.elevation - SLAB, self._storey, 0), (floor.elevation + height, self._storey, rise)
            )
        beside = (self._planes[number] for number in self._tree.query(area, "dwithin", 0.05))
        found = []
        for plane in sorted(beside, key=lambda plane: -plane.span[1]):
            near = offset_shape(plane.area, _BESIDE)
            found += [(part, plane) for part in polygons(area & near)]
            area = shapely.MultiPolygon(list(polygons(area - near)))
        found += [(part, self._planes[self._tree.nearest(part)]) for part in polygons(area)]
        for part, plane in found:
            pieces.append(prism(part, self._under(part), partial(self._on, plane, above=height, rise=rise)))
        return np.concatenate(pieces)

    def _seats(self, which: np.ndarray | slice) -> np.ndarray:
        (at, facing), under = seat_places(self._floor.seats), seat_elevations(self._floor)[which, None]
        places = at[which], facing[which]
        return np.concatenate(
            [
                blocks(oblongs(*places, ahead, (-0.22, 0.22)), self._heights(under + low), self._heights(under + high))
                for ahead, low, high in _SEAT
            ]
        )

    def _hollows(self) -> np.ndarray:
        """They have a slab only where no floor or stair is to be seen through them."""
        slabs, around = [np.empty((0, 3, 5))], self._around
        for part in polygons(self._plan.hollows) if self._planes else ():
            if not shapely.intersects(offset_shape(part, -0.2), [around.stairs, around.below]).any():
                low = self._under(part)
                slabs.append(prism(part, low, (low[0] + SLAB, self._storey, 0.0)))
        return np.concatenate(slabs)


_kept = lru_cache(maxsize=256)(FloorMesh)
