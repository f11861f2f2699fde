"""A whole building as triangles. Each thing is made when it is first needed."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Building, Door, Floor
from evacapp.building.heights import HEADROOM, door_elevation
from evacapp.building.openings import axes
from evacapp.building.stairs.stairway import Stairway
from evacapp.gui.things import Thing, ThingKind
from evacapp.gui.view3d.meshes.doors import arrow, away_from, door_parts
from evacapp.gui.view3d.meshes.floors import FloorMesh, floor_mesh
from evacapp.gui.view3d.meshes.solids import MeshPart
from evacapp.gui.view3d.meshes.stairs import StairMesh
from evacapp.gui.view3d.meshes.storeys import Cutaway, Storeys
from evacapp.report.stair_plans import places_of

_OVER = 0.5
"""A stair is shown up to this share of a storey above the top floor."""


@dataclass(frozen=True, eq=False)
class NamePost:
    """The `corner` at which the name of a thing is written."""

    thing: Thing
    corner: np.ndarray
    is_lost: bool


class BuildingMesh:
    """A building, in which the things that are named in `closed` are lost.

    A building does not know its `platforms` by name, so their areas are given.
    """

    def __init__(
        self, building: Building, closed: Collection[str] = (), platforms: Mapping[Thing, BaseGeometry] | None = None
    ) -> None:
        self.building, self.closed, self.platforms = building, frozenset(closed), dict(platforms or {})
        self.places = places_of(building)
        self.storeys = Storeys(self.places)

    @cached_property
    def hull(self) -> np.ndarray:
        """Corners round each floor and along each stair, by which the building is fitted into view."""
        rows = []
        for floor in self.building.floors:
            xy = shapely.get_coordinates(shapely.GeometryCollection([floor.walkable, floor.outline]).convex_hull)
            storey, heights = self.storeys.of_floors[floor.name], [0.0, *(tier.height for tier in floor.tiers)]
            for z in (min(heights), max(heights) + HEADROOM):
                rows.append(np.column_stack([xy, np.tile((floor.elevation + z, storey, 0), (len(xy), 1))]))
        for way in self.places.stairways:
            storeys = np.interp(way.path[:, 2], *self.storeys.on_stair(way))
            rows.append(np.column_stack([way.path[:, :3], storeys, np.zeros(len(storeys))]))
        return np.concatenate(rows)

    def highest(self, cutaway: Cutaway) -> float:
        """The highest storey that is shown."""
        floors = self.building.floors
        if cutaway.top is None or cutaway.top >= len(floors):
            return np.inf
        return self.storeys.of_floors[floors[cutaway.top].name] + _OVER + 1e-4

    def shows(self, corners: np.ndarray, cutaway: Cutaway) -> np.ndarray:
        """Which of some corners are not cut away."""
        plane = cutaway.plane(self.hull[:, :2])
        return np.asarray((corners[..., 3] <= self.highest(cutaway)) & (corners[..., :2] @ plane[:2] + plane[2] >= 0))

    def corners_of(self, xyz: np.ndarray, cutaway: Cutaway) -> np.ndarray:
        """The corners at some true places that people stand at. Their storeys are found only if they matter."""
        storeys = self.storeys.at(xyz) if cutaway.apart or cutaway.top is not None else np.zeros(len(xyz))
        return np.column_stack([xyz, storeys, np.zeros(len(xyz))])

    @cached_property
    def _stairs(self) -> list[StairMesh]:
        return [StairMesh(way, self.storeys.on_stair(way)) for way in self.places.stairways]

    @cached_property
    def _floors(self) -> dict[str, FloorMesh]:
        return {
            floor.name: floor_mesh(
                self.building,
                floor,
                self.storeys.of_floors[floor.name],
                shapely.union_all([stair.footprint_at(floor.elevation) for stair in self._stairs]),
            )
            for floor in self.building.floors
        }

    @cached_property
    def parts(self) -> list[MeshPart]:
        parts = [part for floor in self._floors.values() for part in floor.parts]
        for way, mesh in zip(self.places.stairways, self._stairs, strict=True):
            thing = Thing("stair", way.stair.landings[0].floor, way.stair.name)
            parts += [*mesh.parts(thing, is_lost=thing.name in self.closed), *self._own_exit(way, thing)]
        for lift in self.building.lifts:
            ink = "lost-pane" if lift.name in self.closed else "lift-pane"
            parts.append(
                MeshPart(self.storeys.shafts[lift.name].walls(), ink, Thing("lift", lift.discharge, lift.name))
            )
        for floor, door, thing in self._doors():
            is_lost, at = self._is_lost(door, thing), (door_elevation(floor, door), self.storeys.of_floors[floor.name])
            is_tall = is_lost or thing.kind in ("exit", "refuge")
            parts += door_parts(door.line, *at, "lost" if is_lost else thing.kind, thing, is_tall=is_tall)
            if thing.kind == "exit" and not is_lost:
                parts.append(MeshPart(arrow(door.line, away_from(floor.walkable, door.line), *at), "exit", thing))
        return [part for part in parts if len(part.triangles)]

    def _is_lost(self, door: Door, thing: Thing) -> bool:
        return door.name in self.closed or thing.name in self.closed

    def _doors(self) -> Iterator[tuple[Floor, Door, Thing]]:
        building = self.building
        for floor in building.floors:
            kinds: dict[ThingKind, tuple[Door, ...]] = {"door": floor.doors, "exit": floor.exits}
            kinds |= {"refuge": floor.refuges, "opening": floor.openings}
            for kind, doors in kinds.items():
                yield from ((floor, door, Thing(kind, floor.name, door.name)) for door in doors)
        for stair in building.stairs:
            yield from (
                (building.floor(at.floor), at.door, Thing("stair", at.floor, stair.name)) for at in stair.landings
            )
        for lift in building.lifts:
            yield from ((building.floor(at.floor), at.door, Thing("lift", at.floor, lift.name)) for at in lift.landings)

    def _own_exit(self, way: Stairway, thing: Thing) -> list[MeshPart]:
        if (stop := way.exit) is None:
            return []
        strip = shapely.get_coordinates(way.threshold(stop))
        line, z = shapely.LineString(way.true_places(strip)[:, :2]), float(way.elevation_at(stop.along))
        if not line.length:
            return []
        at, is_lost = (z, float(np.interp(z, *self.storeys.on_stair(way)))), thing.name in self.closed
        parts = door_parts(line, *at, "lost" if is_lost else "exit", thing, is_tall=True)
        outward = axes(line)[2] * (stop.side or (-1 if stop.along else 1))
        return parts + [MeshPart(arrow(line, outward, *at), "exit", thing)] * (not is_lost)

    @cached_property
    def name_posts(self) -> list[NamePost]:
        """Those of whatever is lost, then of exits, and then of refuges, stairs and lifts; each from the top down."""
        posts = []
        for floor, door, thing in reversed(list(self._doors())):
            if (is_lost := self._is_lost(door, thing)) or thing.kind not in ("door", "opening"):
                z, storey = door_elevation(floor, door) + HEADROOM + 0.3, self.storeys.of_floors[floor.name]
                named = thing if thing.name in self.closed or not is_lost else replace(thing, name=door.name)
                posts.append(NamePost(named, np.array([*door.line.centroid.coords[0], z, storey, 0]), is_lost))
        return sorted(posts, key=lambda post: (not post.is_lost, post.thing.kind != "exit", -post.corner[3]))

    def areas_on(self, floor: Floor) -> dict[Thing, BaseGeometry]:
        """A floor's slopes, platforms and rooms, in the order in which they are picked where they overlap."""
        areas = {Thing("slope", floor.name, slope.name): slope.area for slope in floor.slopes}
        areas |= {thing: area for thing, area in self.platforms.items() if thing.floor == floor.name}
        rooms = sorted(floor.rooms, key=lambda room: room.area.area)
        return areas | {Thing("room", floor.name, room.name): room.area for room in rooms}

    def surface(self, level: int) -> tuple[np.ndarray, np.ndarray]:
        """The triangles that are walked on in a level, as `TruePlaces` counts them, and their corners' places in it."""
        floors = self.building.floors
        if level >= len(floors):
            return self._stairs[level - len(floors)].surface()
        triangles = self._floors[floors[level].name].surface()
        return triangles, triangles[..., :2]

    def triangles_of(self, things: Iterable[Thing]) -> np.ndarray:
        """The triangles that show some things. There are none for a thing that the building lacks."""
        found = [np.empty((0, 3, 5))]
        for thing in things:
            if thing.kind in ("stair", "lift"):
                found += [p.triangles for p in self.parts if (p.thing.kind, p.thing.name) == (thing.kind, thing.name)]
            elif (floor := self._floors.get(thing.floor)) is None:
                continue
            elif thing.kind == "floor":
                found.append(floor.surface())
            elif thing.kind == "wall" and thing.at:
                found.append(floor.wall_at(thing.at))
            elif area := self.areas_on(self.building.floor(thing.floor)).get(replace(thing, at=None)):
                found.append(floor.surface(area))
            else:
                found += [part.triangles for part in self.parts if part.thing == replace(thing, at=None)]
        return np.concatenate(found)
