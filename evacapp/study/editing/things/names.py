"""Renaming a thing. A name is the same in every scenario, so these edits are given the study as it is stored."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from evacapp.building import Floor
from evacapp.study.editing.edits import Data, put, rename, tables_in, value_at
from evacapp.study.editing.places import as_list, is_amendment
from evacapp.study.editing.rooms import rename_room, room_references
from evacapp.study.editing.things.doorways import WHY_SHUT, door_names, door_now
from evacapp.study.editing.things.fittings import change_shaft
from evacapp.study.editing.things.lookup import DOORWAYS, FITTINGS, Thing, address_of, is_on, room_of
from evacapp.study.editing.things.references import follow_doors
from evacapp.study.editing.things.rooms import drawn_name
from evacapp.study.editing.things.works import EditRefusedError, Works, found
from evacapp.text.message import tr

_LONGEST = 200


def rename_thing(works: Works, thing: Thing, name: str) -> Thing:
    """Give a thing another name, and follow that wherever the study refers to it."""
    if (name := name.strip()) == thing.own_name:
        return thing
    if not 0 < len(name) <= _LONGEST or not name.isprintable():
        raise EditRefusedError(tr("A name is one line of 1 to {most} characters.", most=_LONGEST))
    if thing.kind == "opening":
        raise EditRefusedError(WHY_SHUT)
    (_rename_door if thing.kind in DOORWAYS else _rename_room if thing.kind == "room" else _rename_fitting)(
        works, thing, name
    )
    return replace(thing, name=name)


def _refuse_taken(name: str, taken: set[Any]) -> None:
    if name in taken:
        raise EditRefusedError(tr("Something else is called “{name}”. Choose another name.", name=name))


def _entries(data: Data, *keys: str) -> Iterator[Data]:
    """The entries of some lists in the study and in its scenarios, and the scenarios' omissions of them."""
    for holder in (data, *data.get("scenarios", ())):
        yield from (entry for key in keys for entry in holder.get(key, ()))
        yield from (entry for entry in holder.get("without", ()) if entry.get("table") in keys)


def _name_in_drawing(floor: Data, key: str, old: str, new: str) -> None:
    if "drawing" in floor and (drawn := drawn_name(floor.get(key), old)):
        put(floor, (key, drawn), None if drawn == new else new)


def _rename_door(works: Works, thing: Thing, name: str) -> None:
    old, data, before = door_now(works, thing).name, works.data, works.building
    _refuse_taken(name, door_names(works))
    if ": " in name:
        raise EditRefusedError(tr("A door's name cannot hold “: ”, which parts it from the name of its floor."))
    address, floor = address_of(data, thing), works.floor_table(thing.floor)
    own = (t for t in _entries(data, *DOORWAYS.values()) if t.get("name") == old and is_on(data, t, thing.floor))
    stated = value_at(data, address) if address else next(own, {})
    copies = works.copies(thing.floor, stated if "line" in stated else None)
    elsewhere = {t.get("floor") for t in _entries(data, "exits", "doors", "refuges") if t.get("name") == old}
    for table in _entries(data, "exits", "doors", "refuges"):
        if table.get("name") == old and any(is_on(data, table, copy) for copy in copies):
            if "floor" not in table and len(elsewhere - {None}) > 1:
                message = tr("A scenario changes “{name}” on several floors at once. State its floor first.", name=old)
                raise EditRefusedError(message)
            table["name"] = name
    if "line" not in stated or stated.get("former_line"):
        _name_in_drawing(floor, "door_names", old, name)
    for at, table in tables_in(data):
        if at[-2:-1] == ("landings",) and table.get("door") == old and any(is_on(data, table, c) for c in copies):
            table["door"] = name
    for question in data.get("questions", ()):
        stem, _, key = str(question.get("key")).rpartition(".")
        if stem == f"{DOORWAYS[thing.kind]}.{old}" and not any(
            t.get("name") == old for t in _entries(data, DOORWAYS[thing.kind])
        ):
            question["key"] = f"{DOORWAYS[thing.kind]}.{name}.{key}"

    def renamed(own: Floor) -> Floor:
        doors = tuple(replace(d, name=name) if d.name == old else d for d in getattr(own, DOORWAYS[thing.kind]))
        changes: dict[str, Any] = {DOORWAYS[thing.kind]: doors}
        return replace(own, **changes)

    works.change_floors(copies, renamed)
    follow_doors(works, before, {(copy, old): name for copy in copies})


def _rename_room(works: Works, thing: Thing, name: str) -> None:
    data, old, floor, copies = works.data, thing.name, works.floor_table(thing.floor), works.copies(thing.floor)
    found(room_of(works.building, thing), old)
    zones = [
        room
        for table in _entries(data, "floors")
        if table.get("name") == floor["name"]
        for room in table.get("rooms", ())
    ]
    _refuse_taken(name, {room.name for room in works.floor(thing.floor).rooms} | {zone.get("name") for zone in zones})
    users = [table for _, table, _ in room_references(data, floor["name"], old)]
    for _, table, _ in room_references(data, floor["name"], name):
        if not any(table is each for each in users):
            message = tr(
                "“{user}” would take in a room called “{name}” unnoticed. Choose another name, or change that first.",
                user=table.get("name", tr("The study")),
                name=name,
            )
            raise EditRefusedError(message)
    drawn = drawn_name(floor.get("room_names"), old)
    for table in (table for table in _entries(data, "floors") if table.get("name") == floor["name"]):
        if "drawing" in floor and drawn and (table is floor or "room_names" in table):
            put(table, ("room_names", drawn), None if drawn == name else name)
    for zone in (zone for zone in zones if zone.get("name") == old):
        zone["name"] = name
    others = [f.name for f in works.building.floors if f.name not in copies and any(r.name == old for r in f.rooms)]
    rename_room(data, floor["name"], old, name, still_on=others)
    if any(at[-1:] == ("fire",) and table.keys() & {"table", "cfast"} for at, table in tables_in(data)):
        works.note(tr("If the fire's data name this room, rename it there too."))
    works.change_floors(
        copies, lambda f: replace(f, rooms=tuple(replace(r, name=name) if r.name == old else r for r in f.rooms))
    )


def _rename_fitting(works: Works, thing: Thing, name: str) -> None:
    data, key, old = works.data, FITTINGS[thing.kind], thing.name
    _refuse_taken(name, door_names(works) if thing.kind == "stair" else {t.get("name") for t in _entries(data, key)})
    tables = [table for table in _entries(data, key) if table.get("name") == old and is_on(data, table, thing.floor)]
    floors = list(_entries(data, "floors")) if thing.kind == "stair" else []
    elements = [each for floor in floors for each in floor.get("elements", ()) if each.get("name") == old]
    stated = [table for table in tables if "table" not in table]  # The others are the scenarios' omissions.
    if all(is_amendment(table) and thing.kind == "stair" for table in stated) and len(elements) != 1:
        raise EditRefusedError(tr("Its name comes from the model, and the study keeps no record of it to change."))
    if elements:
        _refuse_taken(name, {each.get("name") for floor in floors for each in floor.get("elements", ())})
        if name.rpartition(" ")[0] in {"exit", "door", "opening", "room", "stair", "ramp"} - {old.rpartition(" ")[0]}:
            raise EditRefusedError(tr("Names like “{name}” are kept for what the model numbers.", name=name))
    for table in (*tables, *elements[:1]):
        table["name"] = name
    for floor in (floor for floor in floors if "removed_stairs" in floor):
        floor["removed_stairs"] = [name if each == old else each for each in as_list(floor["removed_stairs"])]
    if thing.kind in ("stair", "lift"):
        rename(data, key, old, name)
    if thing.kind == "stair":
        _follow_stair(data, old, name, [floor.name for floor in works.building.floors])
    change_shaft(works, thing, lambda shaft: replace(shaft, name=name))
    works.is_exact &= thing.kind == "lift"


def _follow_stair(data: Data, old: str, new: str, floors: list[str]) -> None:
    """Where it has a share, is lost with others, or has a landing closed."""
    names = {old: new} | {f"{old} at {floor}": f"{new} at {floor}" for floor in floors}  # not translated
    for _, table in tables_in(data):
        if isinstance(shares := table.get("exit_shares"), dict):
            table["exit_shares"] = {names.get(each, each): share for each, share in shares.items()}
        if "closed_doors" in table:
            table["closed_doors"] = [names.get(str(each), each) for each in as_list(table["closed_doors"])]
        if "together" in table:
            table["together"] = [
                [names.get(str(each), each) for each in as_list(own)] for own in as_list(table["together"])
            ]
