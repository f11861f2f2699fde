"""Resizing, moving, shutting and deleting exits, doors and refuges."""

from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from pydantic import ValidationError
from shapely import LineString

from evacapp.building import Door, Floor
from evacapp.building.openings import REACH, axes
from evacapp.study.assembly.alterations.openings import cut_open, depths, reveal, walled_up
from evacapp.study.assembly.door_placement import NARROWEST, share_doorway, without_doors_at
from evacapp.study.assembly.floors import typed_floor
from evacapp.study.editing.edits import Data, append, put, unused_name, value_at
from evacapp.study.editing.places import as_list, as_value, shape_from
from evacapp.study.editing.things import placement
from evacapp.study.editing.things.lookup import DOORWAYS, Thing, ThingKind, address_of, door_of, doorways_on, is_on
from evacapp.study.editing.things.references import (
    follow_doors,
    forget_changes,
    is_lost,
    names_sent_to,
    set_lost,
    share_table,
)
from evacapp.study.editing.things.stretches import WallAxis
from evacapp.study.editing.things.works import EditRefusedError, Works, found, length_from
from evacapp.study.glossary import Address
from evacapp.study.schema.floors import FloorTable
from evacapp.text.message import tr

WHY_SHUT = tr("A shut opening counts as wall. Make it an exit or a door to rename, resize or move it.")
_LISTS = ("exits", "doors", "refuges")


def door_now(works: Works, thing: Thing) -> Door:
    """A doorway as it now is, under its own name."""
    works.floor(thing.floor)
    return replace(found(door_of(works.building, thing), thing.name), name=thing.own_name)


def door_keys(door: Door) -> Data:
    """The keys that state a door of a drawing just as it is."""
    keys: Data = {"line": as_value(door.line), "width": door.width, "leaves": door.leaves}
    return (
        keys
        | ({"self_closing": True} if door.self_closing else {})
        | ({"kind": door.kind} if door.kind != "door" else {})
    )


def state_door(works: Works, thing: Thing) -> Address:
    """Give a doorway a table with its line, so that it never passes to another door when those are renumbered."""
    door, address = door_now(works, thing), address_of(works.data, thing)
    if address is None:
        if thing.kind == "opening":
            raise EditRefusedError(WHY_SHUT)
        entry = {"name": door.name, "floor": works.floor_table(thing.floor).get("name")}
        address = append(works.data, (DOORWAYS[thing.kind],), entry)
    if "line" not in (table := value_at(works.data, address)):
        table.update(door_keys(door) | {"former_line": as_value(door.line)} | table)
        share_table(works, str(address[0]), table, thing.floor)
    return address


def put_door(works: Works, thing: Thing, table: Data | None, old: Door | None, new: Door | None) -> None:
    """In the building, wall up a door that was there, and put in a `new` one of the thing's kind."""

    def change(floor: Floor) -> Floor:
        floor = walled_up(floor, old.line) if old else floor
        if new is None:
            return floor
        floor = floor if thing.kind == "opening" else cut_open(floor, new.line, is_inner=thing.kind == "door")
        floor, key = without_doors_at(floor, new), DOORWAYS[thing.kind]
        changes: dict[str, Any] = {key: (*getattr(floor, key), new)}
        return replace(floor, **changes)

    works.change_copies(thing.floor, change, table)


def set_door_keys(works: Works, thing: Thing, **keys: Any) -> None:
    """Change a doorway's `leaves` or `self_closing`."""
    leaves = keys.get("leaves", 1)
    if isinstance(leaves, bool) or not isinstance(leaves, int) or not 1 <= leaves <= 100:
        raise EditRefusedError(tr("Type a whole number of leaves, from 1 to 100."))
    (table := value_at(works.data, state_door(works, thing))).update(keys)
    put_door(works, thing, table, None, replace(door_now(works, thing), **keys))


def set_door_width(works: Works, thing: Thing, width: Any) -> None:
    """Give a doorway a clear width (m), and make its opening as wide."""
    door, width = _alterable(works, thing), length_from(width, NARROWEST, 100)
    if width == door.width:
        return
    line = placement.resized(works.building, works.floor(thing.floor), door.line, width, is_inner=thing.kind == "door")
    if (shift := line.centroid.distance(door.line.centroid)) > 0.005:
        works.note(tr("“{name}” is shifted by {shift:.2f m} to fit its wall.", name=thing.name, shift=shift))
    _set_line(works, thing, line, width)


def move_jamb(works: Works, thing: Thing, jamb: int, point: np.ndarray) -> None:
    """Slide one end of a doorway's line along its wall towards a point, as far as the wall has room."""
    door, floor = _alterable(works, thing), works.floor(thing.floor)
    room = placement.room_along(works.building, walled_up(floor, door.line), door.line, is_inner=thing.kind == "door")
    ends, middle = [0.0, door.line.length], door.line.length / 2
    low, high = next(((min(a, 0), max(b, ends[1])) for a, b in room.spans if a < middle < b), ends)
    ends[jamb] = float(np.clip(room.axis.local(shapely.Point(point))[0, 0], low, high))
    width = length_from(round(ends[1] - ends[0], 3), NARROWEST, 100)
    _set_line(works, thing, room.axis.between(*ends), width)


def moved_line(works: Works, thing: Thing, way: np.ndarray) -> LineString:
    """Where a doorway would be after it is moved by an offset (m). One that was drawn in no wall goes freely."""
    door, floor = _alterable(works, thing), works.floor(thing.floor)
    if _is_free(works, thing):
        return shapely.transform(door.line, lambda xy: xy + way)
    return placement.moved(works.building, floor, door.line, way, is_inner=thing.kind == "door")


def move_door(works: Works, thing: Thing, way: np.ndarray) -> None:
    """Slide a doorway along its wall or to another, by an offset (m), and wall up its old opening."""
    door, line = door_now(works, thing), moved_line(works, thing, way)
    if line.hausdorff_distance(door.line) < 0.001:
        raise EditRefusedError(tr("“{name}” slides along its wall, and cannot go further that way.", name=thing.name))
    if (
        door.towards
        and line.distance(WallAxis(door.line).between(-1000, 1000)) + abs(axes(line)[1] @ axes(door.line)[2]) > 0.01
    ):
        raise EditRefusedError(tr("A one-way door stays in its own wall. Take its direction away to move it there."))
    if _is_free(works, thing):
        table = value_at(works.data, state_door(works, thing))
        table["line"] = as_value(line)
        put_door(works, thing, table, None, replace(door, line=line))
    else:
        _set_line(works, thing, line, door.width)


def _alterable(works: Works, thing: Thing) -> Door:
    door, walkable = door_now(works, thing), works.floor(thing.floor).walkable
    if thing.kind == "opening":
        raise EditRefusedError(WHY_SHUT)
    is_through = not depths(door.line, walkable, [door.line.length / 2]).any()
    if thing.kind != "door" and is_through and not reveal(door.line, walkable, least=0).is_empty:
        message = tr(
            "“{name}” has floor on both sides. Make it a door, change it, and change it back.", name=thing.name
        )
        raise EditRefusedError(message)
    return door


def _is_free(works: Works, thing: Thing) -> bool:
    """Whether it was drawn on open floor, or from side to side of a corridor."""
    line, walkable = door_now(works, thing).line, works.floor(thing.floor).walkable
    table = value_at(works.data, address) if (address := address_of(works.data, thing)) else {}
    is_drawn = "line" in table and "former_line" not in table
    return is_drawn and not depths(line, walkable, [line.length / 2]).any() and reveal(line, walkable, least=0).is_empty


def _has_an_opening(works: Works, thing: Thing, line: LineString) -> bool:
    """Whether the floor may have an opening at a line even with no door stated there."""
    try:
        table = FloorTable.model_validate(works.floor_table(thing.floor))
    except ValidationError:
        return True
    return table.drawing is not None or not reveal(line, typed_floor(table).walkable).is_empty


def _set_line(works: Works, thing: Thing, line: LineString, width: float) -> None:
    door, table = door_now(works, thing), value_at(works.data, state_door(works, thing))
    line, walkable = LineString(as_value(line)), works.floor(thing.floor).walkable
    is_thick = (depths(line, walkable, [0.01, line.length - 0.01]) > REACH - 0.05).any()
    if "former_line" not in table and (is_thick or _has_an_opening(works, thing, door.line)):
        table["former_line"] = as_value(door.line)
    table.update(line=as_value(line), width=width)
    if door.towards:
        table["towards"] = as_value(
            shapely.Point(np.add(door.towards, line.centroid.coords[0]) - door.line.centroid.coords[0])
        )
    towards = tuple(table["towards"]) if door.towards else None
    put_door(works, thing, table, door, replace(door, line=line, width=width, towards=towards, guessed=False))


def unused_door_name(works: Works, stem: str) -> str:
    """The first of "stem 1", "stem 2"… that no doorway or stair has, on any floor or in any scenario."""
    return unused_name({}, "", stem, door_names(works) | names_sent_to(works.data))


def door_names(works: Works) -> set[str]:
    """The names of all doorways and stairs, which share the references to them."""
    built = {thing.own_name for floor in works.building.floors for thing, _ in doorways_on(floor)}
    holders = (works.data, *works.data.get("scenarios", ()))
    stated = {str(t.get("name")) for holder in holders for key in (*_LISTS, "stairs") for t in holder.get(key, ())}
    return built | stated | {stair.name for stair in works.building.stairs}


def set_door_kind(works: Works, thing: Thing, kind: ThingKind) -> Thing:
    """Make a doorway an exit or a door, or shut it. It keeps its name, unless it was a shut opening of the drawing."""
    door, before, floor = door_now(works, thing), works.building, works.floor(thing.floor)
    if kind == thing.kind:
        return thing
    has_floor = np.isfinite(depths(door.line, floor.walkable, [door.line.length / 2]))
    if has_floor.sum() < {"door": 2, "exit": 1}.get(kind, 0):
        raise EditRefusedError(
            tr("A door needs floor on both sides, and “{name}” does not have that.", name=thing.name)
        )
    new, old_list = Thing(kind, thing.floor, door.name), None
    if thing.kind == "opening" and address_of(works.data, thing) is None:
        new = replace(new, name=unused_door_name(works, tr("exit") if kind == "exit" else tr("door")))
        table = {"name": new.name, "floor": works.floor_table(thing.floor).get("name"), **door_keys(door)}
        table["former_line"] = table["line"]
    else:
        table = value_at(works.data, address := state_door(works, thing))
        old_list = str(address[0])
        if kind != "opening" and old_list != DOORWAYS[kind]:
            put(works.data, address, None)
            table = {key: value for key, value in table.items() if key not in ("towards", "capacity")}
    put(table, ("shut",), kind == "opening" or None)
    if kind != "opening" and old_list != DOORWAYS[kind]:
        append(works.data, (DOORWAYS[kind],), table)
        if old_list:
            forget_changes(works, old_list, door.name, thing.floor)
    elif kind == "opening":
        _shut_in_scenarios(works, thing)
    lost = [
        (each, name)
        for each in works.scenarios
        for name in works.copies(thing.floor, table)
        if _is_lost_on(each, thing, name)
    ]
    settings = {key: table[key] for key in ("leaves", "self_closing") if key in table}
    built = replace(door, name=new.name, guessed=False, towards=None, **settings)
    put_door(works, new, table, door if kind == "opening" else None, built)
    follow_doors(works, before)
    for scenario, name in lost if kind != "opening" else ():
        set_lost(scenario, works.building, replace(new, floor=name), lost=True)
    return new


def _is_lost_on(scenario: Data, thing: Thing, floor: str) -> bool:
    return is_lost(scenario, Thing(thing.kind, floor, f"{floor}: {thing.own_name}"))


def _shut_in_scenarios(works: Works, thing: Thing) -> None:
    """A scenario's change to a door that the study shuts would have no effect, so it is told of."""
    for scenario in works.scenarios if works.scenario is None else ():
        if any(each.get("name") == thing.own_name for key in _LISTS for each in scenario.get(key, ())):
            works.note(tr("It is shut in “{scenario}” too, which changes it.", scenario=scenario.get("name")))


def delete_door(works: Works, thing: Thing, *, walls_up: bool = True) -> None:
    """Take a doorway out, with its table. Unless it was drawn in no wall, its opening is walled up."""
    door, before, floor_table = door_now(works, thing), works.building, works.floor_table(thing.floor)
    address, walls_up = address_of(works.data, thing), walls_up and not _is_free(works, thing)
    table = value_at(works.data, address) if address else {}
    copies, former = works.copies(thing.floor, table), shape_from(table.get("former_line")) or door.line
    for key in _LISTS:
        kept = [
            t
            for t in works.data.get(key, ())
            if t.get("name") != door.name or not any(is_on(works.data, t, c) for c in copies)
        ]
        put(works.data, (key,), kept or None)
        forget_changes(works, key, door.name, thing.floor)
    is_everywhere = copies == works.copies(thing.floor)
    if is_everywhere and "drawing" not in floor_table:
        cuts = [(value, shape_from(value)) for value in as_list(floor_table.get("doorways"))]
        kept = [value for value, cut in cuts if cut is None or not share_doorway(Door("", former, 0), Door("", cut, 0))]
        put(floor_table, ("doorways",), kept or None)
    if (walls_up or former is not door.line) and _has_an_opening(works, thing, former):
        if not is_everywhere:
            message = tr("“{name}” is stated for one copy of a repeated floor. Shut it instead.", name=thing.name)
            raise EditRefusedError(message)
        append(floor_table, ("walled_up",), as_value(former))
    if walls_up:
        put_door(works, thing, table, door, None)
        works.note(tr("“{name}” is deleted, and its opening is walled up.", name=thing.name))
    else:
        works.change_floors(copies, lambda floor: without_doors_at(floor, door))
        works.note(tr("“{name}” is deleted, and the way there stays open.", name=thing.name))
    follow_doors(works, before)
