"""What a line of sight meets first."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from evacapp.gui.things import Thing
from evacapp.gui.view3d.meshes.building import BuildingMesh
from evacapp.gui.view3d.meshes.figures import STATURE
from evacapp.gui.view3d.meshes.floors import IN_A_ROW
from evacapp.gui.view3d.meshes.storeys import Cutaway

_BODY = 0.3
"""A line of sight meets somebody if it passes within this distance (m) of their upright axis."""
_AT_A_DOOR = 1.5
"""Those within this distance (m) of a door do not hide it from a click, or a busy one could never be picked."""
_SEATING = 0.7
"""A room may leave out its seats, so floor that is in no room is in one that is this near (m)."""


@dataclass(frozen=True, eq=False)
class RayHit:
    """The `thing` that was met at a `point` (m, as it is shown), which is a `distance` (m) along the ray."""

    thing: Thing
    point: np.ndarray
    distance: float
    is_doorway: bool

    @property
    def open_to_people(self) -> float:
        """How far (m) along the ray somebody is picked instead."""
        return self.distance - _AT_A_DOOR * self.is_doorway


class RayTarget:
    """A building as it is shown with a cutaway."""

    def __init__(self, mesh: BuildingMesh, cutaway: Cutaway) -> None:
        self._mesh, self._plane = mesh, cutaway.plane(mesh.hull[:, :2])
        corners = np.concatenate([np.empty((0, 3, 5)), *(part.triangles for part in mesh.parts)])
        owners = np.repeat(np.arange(len(mesh.parts)), [len(part.triangles) for part in mesh.parts])
        shown = corners[..., 3].max(axis=1) <= mesh.highest(cutaway)
        self._triangles, self._owners = cutaway.placed(corners[shown]), owners[shown]
        self._storeys, self._origin = corners[shown, 0, 3], mesh.hull[0, :3]
        self._middles = self._triangles.mean(axis=1) - self._origin
        reach = np.square(self._triangles - self._origin - self._middles[:, None]).sum(axis=2).max(axis=1)
        self._slack = np.square(self._middles).sum(axis=1) - reach - 1e-4

    def hit(self, start: np.ndarray, direction: np.ndarray) -> RayHit | None:
        """The first thing along a ray, whose direction is a unit one."""
        if (met := self._first(start, direction)) is None:
            return None
        point = start + met[1] * direction
        return RayHit(self._thing(met[0], point), point, met[1], self._mesh.parts[self._owners[met[0]]].is_doorway)

    def distance(self, start: np.ndarray, direction: np.ndarray) -> float:
        """How far (m) a ray goes before it meets anything."""
        return met[1] if (met := self._first(start, direction)) else np.inf

    def _first(self, start: np.ndarray, direction: np.ndarray) -> tuple[int, float] | None:
        """Möller and Trumbore's test, of the triangles whose bounding spheres the ray passes through."""
        abreast = start - self._origin - ((start - self._origin) @ direction) * direction
        aside = self._slack - 2 * self._middles @ abreast + abreast @ abreast - np.square(self._middles @ direction)
        near = np.flatnonzero(aside <= 0)
        first, second, third = self._triangles[near].swapaxes(0, 1)
        one, other, offset = second - first, third - first, start - first
        across, swept = np.cross(direction, other), np.cross(offset, one)
        facing = (one * across).sum(axis=1)
        facing[np.abs(facing) < 1e-12] = np.nan
        u, v, distances = (
            np.array([(offset * across).sum(axis=1), swept @ direction, (other * swept).sum(axis=1)]) / facing
        )
        is_kept = (start[:2] + np.outer(distances, direction[:2])) @ self._plane[:2] + self._plane[2] >= 0
        met = np.flatnonzero((u >= -1e-9) & (v >= -1e-9) & (u + v <= 1 + 1e-9) & (distances > 0) & is_kept)
        if not len(met):
            return None
        best = met[np.argmin(distances[met])]
        return int(near[best]), float(distances[best])

    def _thing(self, triangle: int, point: np.ndarray) -> Thing:
        mesh, at = self._mesh, shapely.Point(point[:2])
        part = mesh.parts[self._owners[triangle]]
        thing, floor = part.thing, mesh.building.floor(part.thing.floor)
        if part.ink in ("seat", "wall", "hollow"):
            drawn = mesh.drawn_on(floor, "seats" if part.ink == "seat" else "obstacle")
            nearest = min(drawn, key=lambda each: drawn[each].distance(at), default=None)
            if nearest and drawn[nearest].dwithin(at, IN_A_ROW if part.ink == "seat" else 0.01):
                return nearest
        if thing.kind == "wall":  # One that is shown outside the outline stands for the edge of the floor.
            on = at if floor.outline.dwithin(at, 1e-6) else shapely.shortest_line(floor.walkable, at)
            return replace(thing, at=(round(on.coords[0][0], 3), round(on.coords[0][1], 3)))
        if thing.kind in ("stair", "lift"):
            ways = mesh.building.stairs if thing.kind == "stair" else mesh.building.lifts
            served = [landing.floor for way in ways if way.name == thing.name for landing in way.landings]
            on_floor = min(served, key=lambda name: abs(mesh.storeys.of_floors[name] - self._storeys[triangle]))
            return replace(thing, floor=on_floor)
        if thing.kind == "floor":
            areas = mesh.areas_on(floor)
            within = [each for each, area in areas.items() if area.dwithin(at, 1e-3)]
            if not within and not floor.walkable.intersects(at):
                within = [each for each, area in areas.items() if each.kind == "room" and area.dwithin(at, _SEATING)]
            return within[0] if within else thing
        return thing


def first_person(feet: np.ndarray, start: np.ndarray, direction: np.ndarray, within: float) -> int | None:
    """The number of the first of some people that a ray meets, if it does so `within` a distance (m)."""
    offsets, up = feet - start, np.array([0.0, 0.0, 1.0])
    upright = up - direction[2] * direction
    heights = np.clip(-(offsets @ upright) / max(upright[2], 1e-9), 0.1, STATURE - 0.1)
    nearest = offsets + np.outer(heights, up)
    distances = nearest @ direction
    aside = np.linalg.norm(nearest - np.outer(distances, direction), axis=1)
    met = np.flatnonzero((aside < _BODY) & (distances > 0) & (distances < within + _BODY))
    return int(met[np.argmin(distances[met])]) if len(met) else None
