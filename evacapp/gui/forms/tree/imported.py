"""The things of the building that the tree lists, with or without a table of the study. Nothing here imports Qt."""

from collections.abc import Iterator
from dataclasses import dataclass

import shapely

from evacapp.building import Building
from evacapp.findings import Place
from evacapp.gui.modelled import is_amendment
from evacapp.gui.plan.shapes import shapes_on, table_of_floor
from evacapp.gui.things import Thing, ThingKind
from evacapp.study.editing.edits import Data, is_floor_or_copy, value_at
from evacapp.study.editing.places import floors_of, served_floors
from evacapp.study.editing.rooms import is_room_named
from evacapp.study.glossary import Address

KINDS: dict[str, ThingKind] = {
    "exits": "exit",
    "doors": "door",
    "refuges": "refuge",
    "stairs": "stair",
    "lifts": "lift",
    "rooms": "room",
}
"""By the key of each list, the kind of the things that its entries are."""


@dataclass(frozen=True)
class BuiltThing:
    """A thing of the building, and a shape (m) of it. It `is_imported` unless a table of the study gives its place."""

    thing: Thing
    shape: shapely.Geometry
    is_imported: bool

    @property
    def title(self) -> str:
        return _short_name(self.thing)


def _short_name(thing: Thing) -> str:
    return thing.name.removeprefix(f"{thing.floor}: ")


def is_table_of(data: Data, entry: Data, thing: Thing) -> bool:
    """Whether an entry of the list for a thing's kind is about that thing."""
    if entry.get("name") not in (thing.name, _short_name(thing)):
        return False
    return "floor" not in entry or is_floor_or_copy(data, thing.floor, entry["floor"])


def gives_place(key: str, entry: Data) -> bool:
    """Whether an entry of a list makes a thing of its own, and does not only change an imported one."""
    return "line" in entry if key in ("exits", "doors", "refuges") else key != "stairs" or not is_amendment(entry)


def built_things(data: Data, building: Building | None) -> dict[str, list[BuiltThing]]:
    """By the key of their list, the things of a building that was built from some data."""
    found: dict[str, list[BuiltThing]] = {key: [] for key in KINDS}
    for key, floor, name, shape in _named_shapes(building) if building else ():
        thing = Thing(KINDS[key], floor, name)
        table = value_at(data, ("floors", table_of_floor(data, floor) or 0)) or {}
        holder, can_be = table if key == "rooms" else data, "drawing" in table and key not in ("refuges", "lifts")
        is_drawn = any(is_table_of(data, each, thing) and gives_place(key, each) for each in holder.get(key, ()))
        found[key].append(BuiltThing(thing, shape, can_be and not is_drawn))
    return found


def _named_shapes(building: Building) -> Iterator[tuple[str, str, str, shapely.Geometry]]:
    for floor in building.floors:
        for key in ("exits", "doors", "refuges"):
            yield from ((key, floor.name, door.name, door.line) for door in getattr(floor, key))
        yield from (("rooms", floor.name, room.name, room.area) for room in floor.rooms)
    for key in ("stairs", "lifts"):
        for shaft in getattr(building, key):
            yield from ((key, lowest.floor, shaft.name, lowest.door.line) for lowest in shaft.landings[:1])


def place_of(data: Data, address: Address | None, things: tuple[Thing, ...], built: list[BuiltThing]) -> Place | None:
    """Where on the plan some things are, or else a table; or `None` for what has no place."""
    if own := next((each for each in built if each.thing in things), None):
        return _middle(own.thing.floor, own.shape)
    if address is None or not isinstance(table := value_at(data, address), dict) or not address[1:]:
        return None
    stated = [data["floors"][address[1]].get("name")] if address[0] == "floors" else floors_of(data, address)
    floors = [str(name) for name in stated or served_floors(table) or [f.get("name") for f in data.get("floors", ())]]
    for room in (each for each in built if each.thing.kind == "room" and is_room_named(table.get("room"), each.title)):
        if any(is_floor_or_copy(data, room.thing.floor, name) for name in floors):
            return _middle(room.thing.floor, room.shape)
    for floor in floors if address[0] != "floors" or address[2:] else ():
        for shape in (each for each in shapes_on(data, floor, address) if each.address[: len(address)] == address):
            return _middle(_first_copy(data, floor), shape.geometry)
    return Place(_first_copy(data, floors[0])) if floors and (stated or address[0] == "groups") else None


def _first_copy(data: Data, floor: str) -> str:
    return copy if is_floor_or_copy(data, copy := f"{floor} 1", floor) else floor


def _middle(floor: str, shape: shapely.Geometry) -> Place:
    return Place(floor) if shape.is_empty else Place(floor, shape.centroid.x, shape.centroid.y)
