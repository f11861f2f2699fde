"""The slabs, walls and seats of a floor."""

from functools import cached_property, partial

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from evacapp.building import Building, Floor
from evacapp.building.heights import seat_elevations
from evacapp.building.stairs.assumed import USUAL_STOREY
from evacapp.gui.things import Thing
from evacapp.gui.view3d.meshes.ground import Plane, SortedPlan, planes_of, seat_places, sorted_plan
from evacapp.gui.view3d.meshes.solids import SLAB, MeshPart, blocks, corners_at, oblongs, prism, triangulated
from evacapp.importers.shapes import offset_shape

_BESIDE = 0.6
"""A wall stands on the floor that is within this distance (m)."""
_KERB = 0.12
_SEAT = ((-0.2, 0.22), 0.22, 0.44), ((-0.27, -0.17), 0.0, 0.85)
"""The cushion and the back of a seat: from and to how far ahead of its middle, and its bottom and top (m)."""


class FloorMesh:
    """The triangles of a building's floor, which is in a `storey`. `stairs` is where stairs rise or fall through it."""

    def __init__(self, building: Building, floor: Floor, storey: float, stairs: BaseGeometry) -> None:
        self._building, self._floor, self._storey, self._stairs = building, floor, storey, stairs

    @cached_property
    def _plan(self) -> SortedPlan:
        floor = self._floor
        landings = [at.door for stair in self._building.stairs for at in stair.landings if at.floor == floor.name]
        ways = shapely.MultiLineString([door.line for door in (*floor.exits, *floor.refuges, *landings)])
        areas = [tier.area for tier in floor.tiers] + [slope.area for slope in floor.slopes]
        drops = shapely.GeometryCollection([area.boundary for area in areas])
        return sorted_plan(floor.walkable, floor.outline, floor.seats, ways, drops)

    @cached_property
    def _planes(self) -> list[Plane]:
        return planes_of(self._floor, self._plan)

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree([plane.area for plane in self._planes])

    @cached_property
    def _walls(self) -> BaseGeometry:
        return self._plan.walls - offset_shape(self._stairs, -0.01)

    def parts(self) -> list[MeshPart]:
        floor, wall = Thing("floor", self._floor.name), Thing("wall", self._floor.name)
        parts = [MeshPart(self._slab(plane), plane.ink, floor) for plane in self._planes]
        parts += [MeshPart(self._standing(self._walls, 0.0, self._clear_height), "wall", wall)]
        parts += [MeshPart(self._standing(self._plan.rails, _KERB, 0.0), "wall", floor)]
        return [*parts, MeshPart(self._seats(), "seat", floor), MeshPart(self._hollows(), "hollow", floor)]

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
        return self._standing(offset_shape(self._walls & offset_shape(face, _BESIDE), 0.01), 0.01, self._clear_height)

    @property
    def _clear_height(self) -> float:
        """Up to the slab of the next floor that lies over it."""
        own = self._floor
        above = (each for each in self._building.floors if each.elevation > own.elevation + 2)
        next_up = next((each.elevation for each in above if each.walkable.envelope.intersects(own.walkable)), None)
        return (USUAL_STOREY if next_up is None else next_up - own.elevation) - SLAB - 0.02

    def _heights(self, elevations: np.ndarray, rise: float = 0.0) -> np.ndarray:
        return np.stack(np.broadcast_arrays(elevations, self._storey, rise), axis=-1)

    def _on(self, plane: Plane, xy: np.ndarray) -> np.ndarray:
        return self._heights(plane.at(xy))

    def _slab(self, plane: Plane) -> np.ndarray:
        """It reaches down to its lowest neighbour, so that a stage or a step is solid."""
        lowest = min(self._planes[n].lowest for n in self._tree.query(plane.area, "dwithin", 0.1))
        return prism(plane.area, (lowest - SLAB, self._storey, 0.0), partial(self._on, plane))

    def _ground_beside(self, xy: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The least and the greatest elevation (m) of the floor beside some points."""
        points = shapely.points(xy)
        pairs = np.hstack([self._tree.query(points, "dwithin", _BESIDE), self._tree.query_nearest(points)])
        found = np.full((len(self._planes), len(xy)), np.nan)
        for number in np.unique(pairs[1]):
            plane, own = self._planes[number], pairs[0, pairs[1] == number]
            ends = plane.at(shapely.get_coordinates(plane.area))
            found[number, own] = plane.at(xy[own]).clip(ends.min(), ends.max())
        return np.nanmin(found, axis=0), np.nanmax(found, axis=0)

    def _standing(self, area: BaseGeometry, height: float, rise: float) -> np.ndarray:
        """A solid that follows the floor beside it, and is `height` (m) above it before the walls' height is added."""
        floor = self._floor
        if area.is_empty or not self._planes or not (floor.tiers or floor.slopes):
            low, high = floor.elevation - SLAB, floor.elevation + height
            return prism(area, (low, self._storey, 0.0), (high, self._storey, rise))
        area = area.segmentize(1.0)
        points = np.unique(shapely.get_coordinates(area), axis=0)
        known, (lows, highs) = KDTree(points), self._ground_beside(points)
        return prism(
            area,
            lambda xy: self._heights(lows[known.query(xy)[1]] - SLAB),
            lambda xy: self._heights(highs[known.query(xy)[1]] + height, rise),
        )

    def _seats(self) -> np.ndarray:
        places, under = seat_places(self._floor.seats), seat_elevations(self._floor)[:, None]
        return np.concatenate(
            [
                blocks(oblongs(*places, ahead, (-0.22, 0.22)), self._heights(under + low), self._heights(under + high))
                for ahead, low, high in _SEAT
            ]
        )

    def _hollows(self) -> np.ndarray:
        """They have a slab only where no floor or stair is to be seen through them."""
        floor, hollows = self._floor, self._plan.hollows
        if hollows.is_empty:
            return np.empty((0, 3, 5))
        below = [each.walkable.convex_hull for each in self._building.floors if each.elevation < floor.elevation - 0.5]
        parts = shapely.get_parts(hollows)
        for opening in (self._stairs, *reversed(below)):
            parts = parts[~shapely.intersects(offset_shape(parts, -0.2), opening)]
        return self._standing(shapely.GeometryCollection(list(parts)), 0.0, 0.0)
