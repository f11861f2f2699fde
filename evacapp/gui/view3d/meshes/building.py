"""A whole building as triangles. Each thing is made when it is first needed."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Building, Door, Floor
from evacapp.building.heights import HEADROOM, door_elevation
from evacapp.building.openings import axes
from evacapp.building.stairs.stairway import Stairway
from evacapp.gui.things import Thing, ThingKind
from evacapp.gui.view3d.meshes.doors import Portal, away_from
from evacapp.gui.view3d.meshes.floors import FloorMesh, floor_mesh
from evacapp.gui.view3d.meshes.losses import Closed, losses_of
from evacapp.gui.view3d.meshes.solids import MeshPart
from evacapp.gui.view3d.meshes.stairs import StairMesh
from evacapp.gui.view3d.meshes.storeys import Cutaway, StoreyFinder
from evacapp.report.figures.stair_plans import places_of
from evacapp.text.message import tr

_OVER = 0.5
"""A stair is shown up to this share of a storey above the top floor."""


class BuildingMesh:
    """A building, in which the things that are named in `closed` are lost.

    A building does not tell its platforms, obstacles and rows of seats apart, so their shapes are given as `drawn`.
    """

    def __init__(
        self, building: Building, closed: Closed = (), drawn: Mapping[Thing, BaseGeometry] | None = None
    ) -> None:
        self.building, self.losses, self.drawn = building, losses_of(closed), dict(drawn or {})
        self.places = places_of(building)
        self.storeys = StoreyFinder(self.places)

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
            parts += mesh.parts(thing, is_lost=thing.name in self.losses.stairs)
        for lift in self.building.lifts:
            ink, thing = (
                "lost-pane" if lift.name in self.losses.lifts else "lift-pane",
                Thing("lift", lift.discharge, lift.name),
            )
            parts.append(MeshPart(self.storeys.shafts[lift.name].walls(), ink, thing))
        parts += [part for portal in self.portals for part in portal.parts()]
        return [part for part in parts if len(part.triangles)]

    @cached_property
    def portals(self) -> list[Portal]:
        """Every door and way out: those that are lost, then exits, and then the rest; each from the top down."""
        found = [portal for way in self.places.stairways for portal in self._own_exit(way)]
        for floor, door, thing in self._doors():
            at, lost = (
                (door_elevation(floor, door), self.storeys.of_floors[floor.name]),
                self.losses.name_for(thing, door),
            )
            outward = away_from(floor.walkable, door.line) if thing.kind == "exit" else None
            found.append(Portal(thing, lost or thing.name, "lost" if lost else thing.kind, door.line, *at, outward))
        return sorted(found, key=lambda portal: (not portal.is_lost, portal.ink != "exit", -portal.storey))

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

    def _own_exit(self, way: Stairway) -> Iterator[Portal]:
        """Which way that of an assumed stair faces is not known, so it has no arrow."""
        if (stop := way.exit) is None:
            return
        name, z = way.stair.name, float(way.elevation_at(stop.along))
        line = shapely.LineString(way.true_places(shapely.get_coordinates(way.threshold(stop)))[:, :2])
        ink = "lost" if name in self.losses.stairs | self.losses.exits else "exit"
        words = name if name in self.losses.stairs else tr("exit of {stair}", stair=name)
        if line.length:
            thing, storey = Thing("stair", way.stair.landings[0].floor, name), np.interp(z, *self.storeys.on_stair(way))
            outward = axes(line)[2] * (stop.side or (-1 if stop.along else 1))
            yield Portal(thing, words, ink, line, z, float(storey), None if way.is_assumed else outward)

    def drawn_on(self, floor: Floor, kind: ThingKind) -> dict[Thing, BaseGeometry]:
        """The shapes of a floor's platforms, obstacles or rows of seats."""
        return {thing: shape for thing, shape in self.drawn.items() if (thing.kind, thing.floor) == (kind, floor.name)}

    def areas_on(self, floor: Floor) -> dict[Thing, BaseGeometry]:
        """A floor's slopes, platforms and rooms, in the order in which they are picked where they overlap."""
        areas = {Thing("slope", floor.name, slope.name): slope.area for slope in floor.slopes}
        areas |= self.drawn_on(floor, "platform")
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
            elif thing.at and (shape := self.drawn.get(thing)):
                found.append(floor.seats_along(shape) if thing.kind == "seats" else floor.solid_over(shape))
            elif area := self.areas_on(self.building.floor(thing.floor)).get(replace(thing, at=None)):
                found.append(floor.surface(area))
            else:
                found += [part.triangles for part in self.parts if part.thing == replace(thing, at=None)]
        return np.concatenate(found)
