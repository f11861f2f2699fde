"""Resizing, moving and deleting rooms. A room is what counts as one: its walls are things of their own."""

from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from shapely import affinity
from shapely.geometry.base import BaseGeometry

from evacapp.building import Floor, Room
from evacapp.importers.shapes import PRECISION, holes, polygons, without_holes
from evacapp.study.assembly.seats_and_rooms import with_rooms
from evacapp.study.editing.edits import Data, append, is_floor_or_copy, put, value_at
from evacapp.study.editing.places import as_list, as_value, floors_of, shape_from
from evacapp.study.editing.rooms import is_room_named, room_references
from evacapp.study.editing.things.lookup import Thing, floor_place, room_of
from evacapp.study.editing.things.works import EditRefusedError, Works, found, length_from
from evacapp.study.glossary import Address
from evacapp.text.message import tr

_SMALLEST = 0.1


def outline_of(data: Data, floor: Floor, room: Room) -> BaseGeometry:
    """A room as it is stated, or else without the holes that its columns and seats make."""
    tables = value_at(data, ("floors", floor_place(data, floor.name) or 0, "rooms")) or ()
    stated = [shape_from(table.get("area")) for table in tables if table.get("name") == room.name]
    if stated and all(each is not None and each.area and each.is_valid for each in stated):
        return shapely.union_all(stated)
    inner = [hole for part in polygons(room.area) for hole in holes(part) if (hole & floor.walkable).area > _SMALLEST]
    return shapely.union_all(without_holes(room.area) - shapely.union_all([shapely.Polygon(), *inner])).simplify(
        PRECISION
    )


def outline_now(works: Works, thing: Thing) -> BaseGeometry:
    """That outline, for an edit."""
    return outline_of(works.data, works.floor(thing.floor), found(room_of(works.building, thing), thing.name))


def sides_of(outline: BaseGeometry) -> tuple[float, float, float]:
    """The length and the breadth (m) of the rectangle round a room, and the angle (degrees) of the first.

    The first is the side that runs more nearly along x.
    """
    first, second = np.diff(shapely.get_coordinates(outline.oriented_envelope)[:3], axis=0) @ (1, 1j)
    first, second = (
        (first, second) if abs(first.real) * abs(second) >= abs(second.real) * abs(first) else (second, first)
    )
    return abs(first), abs(second), float(np.angle(first * np.sign(first.real), deg=True))


def set_outline(works: Works, thing: Thing, outline: BaseGeometry) -> Address:
    """State a room's area. One of a drawing is then a zone of its name, which takes its place."""
    floor, table = works.floor(thing.floor), works.floor_table(thing.floor)
    if not outline.is_valid:
        raise EditRefusedError(tr("The outline of “{name}” would cross itself.", name=thing.name))
    outline = shapely.union_all(polygons(shapely.set_precision(outline, 0.001)))
    if (outline & floor.walkable).area < _SMALLEST:
        raise EditRefusedError(tr("“{name}” would cover no floor.", name=thing.name))
    rooms = table.get("rooms", [])
    place = next((n for n, room in enumerate(rooms) if room.get("name") == thing.name), len(rooms))
    others = [room for room in rooms if room.get("name") != thing.name]
    table["rooms"] = [*others[:place], {"name": thing.name, "area": as_value(outline.simplify(0.001))}, *others[place:]]
    works.change_floors(works.copies(thing.floor), lambda each: with_rooms(each, {thing.name: outline}))
    return "floors", floor_place(works.data, thing.floor) or 0, "rooms", place


def set_side(works: Works, thing: Thing, side: int, size: Any) -> None:
    """Stretch a room to another length (0) or breadth (1), in m, away from its lower left corner."""
    outline = outline_now(works, thing)
    *sizes, angle = sides_of(outline)
    upright, factors = affinity.rotate(outline, -angle, (0, 0)), [1.0, 1.0]
    factors[side] = length_from(size, 0.3, 10_000) / sizes[side]
    stretched = affinity.scale(upright, *factors, origin=upright.bounds[:2])
    reshape_room(works, thing, affinity.rotate(stretched, angle, (0, 0)))


def reshape_room(works: Works, thing: Thing, outline: BaseGeometry) -> None:
    """Give a room another outline, and tell of any floor that it now shares with another room."""
    gained = outline.buffer(0) - outline_now(works, thing)
    set_outline(works, thing, outline)
    for room in works.floor(thing.floor).rooms:
        if room.name != thing.name and (shared := (room.area & gained).area) > _SMALLEST:
            works.note(
                tr("It now takes in {area:,.1f m²} of “{name}”, which counts in both.", area=shared, name=room.name)
            )


def drawn_name(names: Any, name: str) -> str | None:
    """The name in its drawing of what is now called `name`, given a floor's new `names`; `None` if it can have none."""
    names = names if isinstance(names, dict) else {}
    return next((old for old, new in names.items() if new == name), None if name in names else name)


def delete_room(works: Works, thing: Thing) -> None:
    """Make a room count as none. Whatever names it is left to be refused by name, and never takes another for it."""
    table, copies = works.floor_table(thing.floor), works.copies(thing.floor)
    works.change_floors(copies, lambda f: replace(f, rooms=tuple(room for room in f.rooms if room.name != thing.name)))
    for address, user, key in room_references(works.data, table.get("name", ""), thing.name):
        if address[:1] == ("scenarios",) and works.scenario is not None:
            continue
        stated, who = floors_of(works.data, address), user.get("name", address[0])
        floors = [
            f
            for f in works.building.floors
            if not stated or any(is_floor_or_copy(works.data, f.name, s) for s in stated)
        ]
        names = [name for name in as_list(user[key]) if is_room_named(name, thing.name)]
        if all(any(is_room_named(name, room.name) for floor in floors for room in floor.rooms) for name in names):
            message = tr(
                "“{user}” has “{name}” among other rooms, and would lose it unnoticed. Take it out of those first.",
                user=who,
                name=thing.name,
            )
            raise EditRefusedError(message)
        works.note(tr("“{user}” still names it; choose another room for that.", user=who))
    put(table, ("rooms",), [room for room in table.get("rooms", ()) if room.get("name") != thing.name] or None)
    drawn = drawn_name(table.get("room_names"), thing.name) if "drawing" in table else None
    if drawn and drawn not in as_list(table.get("removed_rooms")):
        append(table, ("removed_rooms",), drawn)
        put(table, ("room_names", drawn), None)
    works.note(tr("“{name}” is no longer a room. Its floor and its walls stay.", name=thing.name))
