"""The areas and seats of a building's rooms, as the placing of people measures them."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Building, Floor, Room
from evacapp.scenario.population.placement import areas_in, seats_in
from evacapp.study.assembly.edited_floors import MOST_FLOORS
from evacapp.study.schema.fields import area

_SLIVER = 0.05
"""Rooms that have less than this area (m²) in common only touch."""


class Extent(NamedTuple):
    """A place's walkable area, the area that a preset load factor applies to (both m²), and its seats."""

    floor_area: float
    code_area: float
    seats: int


class FloorSurvey:
    """A floor's `rooms` by name. Rooms that have one name are one, as they are to a group."""

    def __init__(self, floor: Floor) -> None:
        self.floor, self.rooms = floor, dict[str, Room]()
        self._extents: dict[object, Extent] = {}
        for room in floor.rooms:
            first = self.rooms.get(room.name)
            self.rooms[room.name] = Room(room.name, first.area | room.area, first.anchor, first.use) if first else room

    def region(self, rooms: Iterable[str], within: str | None = None) -> BaseGeometry | None:
        """The part of some rooms that is within an area. With neither it is `None`, for the whole floor."""
        shapes = [self.rooms[name].area for name in rooms]
        regions = ([area(within)] if within else []) + ([shapely.union_all(shapes)] if shapes else [])
        return shapely.intersection_all(regions) if regions else None

    def extent(self, rooms: Iterable[str], within: str | None = None, *, gross: bool = False) -> Extent:
        """The size of a `region`."""
        if (key := (names := tuple(rooms), within, gross)) not in self._extents:
            region = self.region(names, within)
            self._extents[key] = Extent(*areas_in(self.floor, region, gross=gross), len(seats_in(self.floor, region)))
        return self._extents[key]

    @cached_property
    def inner(self) -> dict[str, list[str]]:
        """For each room, the smaller ones that overlap it, such as a zone drawn within it."""
        rooms = sorted(self.rooms.values(), key=lambda room: -room.area.area)
        shapes, inner = [room.area for room in rooms], {name: list[str]() for name in self.rooms}
        for outer, other in shapely.STRtree(shapes).query(shapes, "intersects").T.tolist() if rooms else ():
            if outer < other and (shapes[outer] & shapes[other]).area > _SLIVER:
                inner[rooms[outer].name].append(rooms[other].name)
        return inner

    def own_share(self, room: str, among: Iterable[str]) -> float:
        """The share of a room that none of its `inner` ones among some rooms takes up."""
        if not self.inner[room] or not (taken := set(self.inner[room]).intersection(among)):
            return 1.0
        shape = self.rooms[room].area
        return float((shape - self.region(sorted(taken))).area / shape.area)


@dataclass(frozen=True, eq=False)
class RoomSurvey:
    """A building, and its floors by name from the lowest up."""

    building: Building
    floors: dict[str, FloorSurvey]


_floor_survey = lru_cache(maxsize=MOST_FLOORS)(FloorSurvey)


def survey_of(building: Building) -> RoomSurvey:
    """The survey of a building. What has been measured of an equal floor is not measured again."""
    return RoomSurvey(building, {floor.name: _floor_survey(floor) for floor in building.floors})
