"""The things of a building, and where each is in the building and in the study."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Building, Door, Floor, Lift, Room, Stair
from evacapp.building.stairs.parts import parts_of
from evacapp.study.editing.edits import Data, is_floor_or_copy, value_at
from evacapp.study.editing.places import as_list, served_floors, shape_from
from evacapp.study.editing.things.stretches import face_near, stretch_at
from evacapp.study.glossary import Address

ThingKind = Literal[
    "floor", "room", "wall", "door", "exit", "opening", "refuge", "stair", "lift", "slope", "platform",
    "obstacle", "seats",
]  # fmt: skip
DOORWAYS: dict[ThingKind, str] = {"exit": "exits", "door": "doors", "refuge": "refuges", "opening": "openings"}
"""The kinds of doorway, each with its list in a `Floor`. All but shut openings have that list in a study too."""
FITTINGS: dict[ThingKind, str] = {"stair": "stairs", "lift": "lifts", "slope": "slopes", "platform": "platforms"}
"""The other kinds that have a list of tables in a study."""
UNNAMED: dict[ThingKind, str] = {"wall": "walls", "obstacle": "obstacles", "seats": "seat_rows"}
"""The kinds that are drawn as entries of a list in a floor's table."""
_WALL_REACH = 0.6


@dataclass(frozen=True)
class Thing:
    """A thing by its name in the `Building`, and the floor on which it was picked.

    A wall, an obstacle or a row of seats has no name, and is known by a point (m) on it.
    """

    kind: ThingKind
    floor: str
    name: str = ""
    at: tuple[float, float] | None = None

    @property
    def own_name(self) -> str:
        """Without the floor's name, which a door has before its own where other floors have one like it."""
        return self.name.removeprefix(f"{self.floor}: ") if self.kind in DOORWAYS else self.name


def floor_place(data: Data, floor: Any) -> int | None:
    """The place in `floors` of the table that a floor, or a copy of a repeated one, comes from."""
    tables = enumerate(data.get("floors", ()))
    return next((n for n, table in tables if is_floor_or_copy(data, floor, table.get("name"))), None)


def floor_of(building: Building | None, name: str) -> Floor | None:
    """The floor with a name, if it has been built."""
    return next((floor for floor in (building.floors if building else ()) if floor.name == name), None)


def doorways_on(floor: Floor) -> Iterator[tuple[Thing, Door]]:
    """The exits, doors, refuges and shut openings of a floor."""
    for kind, key in DOORWAYS.items():
        yield from ((Thing(kind, floor.name, door.name), door) for door in getattr(floor, key))


def door_of(building: Building | None, thing: Thing) -> Door | None:
    """A doorway as it is built."""
    floor = floor_of(building, thing.floor) if thing.kind in DOORWAYS else None
    doors = getattr(floor, DOORWAYS[thing.kind]) if floor else ()
    return next((door for door in doors if replace(thing, name=door.name).own_name == thing.own_name), None)


def room_of(building: Building | None, thing: Thing) -> Room | None:
    """A room as it is built."""
    floor = floor_of(building, thing.floor)
    return next((room for room in (floor.rooms if floor else ()) if room.name == thing.name), None)


def shaft_of(building: Building | None, thing: Thing) -> Stair | Lift | None:
    """A stair or a lift as it is built."""
    own = () if building is None else building.stairs if thing.kind == "stair" else building.lifts
    return next((each for each in own if each.name == thing.name and thing.kind in ("stair", "lift")), None)


def is_on(data: Data, table: Data, floor: str) -> bool:
    """Whether a table that is stated for one floor, or for none in particular, holds on a floor."""
    return "floor" not in table or is_floor_or_copy(data, floor, table["floor"])


def mark_of(shape: BaseGeometry) -> tuple[float, float]:
    """The point (m) by which a drawn shape is known. On a line it is off the middle, where another may cross."""
    point = shape.centroid if shape.area else shape.interpolate(0.382, normalized=True)
    return round(point.x, 4), round(point.y, 4)


def drawn_on(data: Data, floor: str, kind: ThingKind) -> Iterator[tuple[Address, BaseGeometry]]:
    """The walls, obstacles or rows of seats that are drawn on a floor, with their addresses."""
    if (place := floor_place(data, floor)) is not None and isinstance(
        own := data["floors"][place].get(UNNAMED[kind]), list
    ):
        for number, value in enumerate(own):
            if (shape := shape_from(value)) is not None and shape.length:
                yield ("floors", place, UNNAMED[kind], number), shape


def address_of(data: Data, thing: Thing) -> Address | None:
    """Where a thing is stated, or `None` if it is as its drawing has it."""
    place = floor_place(data, thing.floor)
    if thing.kind in UNNAMED:
        return next((at for at, shape in drawn_on(data, thing.floor, thing.kind) if mark_of(shape) == thing.at), None)
    if thing.kind == "floor" or (thing.kind == "room" and place is None):
        return None if place is None else ("floors", place)
    lists: list[Address] = [("floors", place or 0, "rooms")]
    if thing.kind != "room":
        lists = [(FITTINGS[thing.kind],)] if thing.kind in FITTINGS else [("exits",), ("doors",), ("refuges",)]
    found = [
        (*at, number)
        for at in lists
        for number, table in enumerate(value_at(data, at) or ())
        if table.get("name") == thing.own_name and is_on(data, table, thing.floor)
    ]
    return found[-1] if found else None


def thing_at(data: Data, building: Building | None, address: Address, near: str = "") -> Thing | None:
    """The thing that is stated at an address, if one is. Of several floors, it is on `near` or else on the lowest."""
    table, lists = value_at(data, address), {key: kind for kind, key in (DOORWAYS | FITTINGS).items()}
    is_in_a_floor = address[:1] == ("floors",)
    if (
        table is None
        or len(address) not in (2, 4)
        or not (is_in_a_floor or (len(address) == 2 and address[0] in lists))
    ):
        return None
    stated = (
        [value_at(data, (*address[:2], "name"))]
        if is_in_a_floor
        else [*served_floors(table), *as_list(table.get("floor"))]
    )
    built = [floor.name for floor in building.floors] if building else []
    floors = [name for name in built if not stated or any(is_floor_or_copy(data, name, each) for each in stated)]
    floor = near if near in floors else str(next(iter([*floors, *stated]), value_at(data, ("floors", 0, "name"))))
    if not is_in_a_floor:
        kind = "opening" if table.get("shut") is True else lists[str(address[0])]
        thing = Thing(kind, floor, str(table.get("name")))
        return replace(thing, name=door.name) if (door := door_of(building, thing)) else thing
    if len(address) == 2 or address[2] == "rooms":
        return Thing("room" if address[2:] else "floor", floor, str(table.get("name")))
    unnamed = next((kind for kind, key in UNNAMED.items() if key == address[2]), None)
    shape = shape_from(table) if unnamed else None
    return Thing(unnamed, floor, at=mark_of(shape)) if unnamed and shape is not None and shape.length else None


def wall_near(data: Data, floor: Floor, point: np.ndarray, reach: float = _WALL_REACH) -> Thing | None:
    """The drawn wall within `reach` (m) of a point, or the straight stretch of any other if that is nearer."""
    at, face = shapely.Point(point), face_near(floor, point, reach)
    drawn = min((shape for _, shape in drawn_on(data, floor.name, "wall")), key=at.distance, default=None)
    if drawn is not None and drawn.distance(at) < (min(face.distance(at) + 0.02, reach) if face else reach):
        return Thing("wall", floor.name, at=mark_of(drawn))
    return Thing("wall", floor.name, at=mark_of(face)) if face else None


def shape_of(data: Data, building: Building | None, thing: Thing) -> BaseGeometry | None:
    """A thing's shape in plan (m), or `None` if the building has no such thing."""
    floor, address = floor_of(building, thing.floor), address_of(data, thing)
    if thing.kind in DOORWAYS:
        return door.line if (door := door_of(building, thing)) else None
    if thing.kind == "room":
        return room.area if (room := room_of(building, thing)) else None
    if shaft := shaft_of(building, thing):
        if isinstance(shaft, Stair) and shaft.path:
            with suppress(ValueError):
                return shapely.union_all([part.footprint for part in parts_of(np.array(shaft.path))])
        own = [landing for landing in shaft.landings if landing.floor == thing.floor] or shaft.landings
        return own[0].door.line
    if thing.kind == "floor":
        return floor.walkable if floor else None
    if address is not None:
        return shape_from(value_at(data, address if thing.kind in UNNAMED else (*address, "area")))
    if floor and thing.kind == "wall" and thing.at:
        return stretch.body if (stretch := stretch_at(floor, thing.at)) else None
    slopes = floor.slopes if floor and thing.kind == "slope" else ()
    return next((slope.area for slope in slopes if slope.name == thing.name), None)
