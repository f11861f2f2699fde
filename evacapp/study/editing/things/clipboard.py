"""Things and tables as text, to be pasted into any study. The text is TOML, and is only ever read as data."""

import copy
import re
import tomllib
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
import tomlkit
from pydantic import ValidationError
from shapely import affinity

from evacapp.building import Door
from evacapp.study.editing.edits import (
    FILE_KEYS,
    Data,
    append,
    is_shaped_like_a_study,
    tables_in,
    unused_name,
    value_at,
)
from evacapp.study.editing.places import as_value, move, shape_from
from evacapp.study.editing.rooms import room_references
from evacapp.study.editing.things import placement
from evacapp.study.editing.things.doorways import WHY_SHUT, door_keys, door_names, door_now, put_door
from evacapp.study.editing.things.fittings import stated_table
from evacapp.study.editing.things.lookup import DOORWAYS, FITTINGS, UNNAMED, Thing, address_of, floor_place, thing_at
from evacapp.study.editing.things.references import names_sent_to
from evacapp.study.editing.things.rooms import outline_now, set_outline
from evacapp.study.editing.things.walls import stretch_now
from evacapp.study.editing.things.works import EditRefusedError, Works
from evacapp.study.glossary import Address, keys_of, table_at
from evacapp.study.schema.floors import FloorTable
from evacapp.study.schema.study import NAMED_LISTS
from evacapp.text.message import tr

_MARK, _LONGEST = "evacapp_clipboard", 2_000_000
_LISTS = (*(key for key in NAMED_LISTS if key != "floors"), "scenarios", "questions")
_OF_A_FLOOR = (*UNNAMED.values(), "doorways", "rooms")
_ASIDE = np.array([1.0, -1.0])
"""How far (m) a copy is put from what is already in its place."""


def copied(works: Works, things: Sequence[Thing], addresses: Sequence[Address], floor: str) -> str:
    """The text for some things and tables. `floor` is the one that is shown, whose things go to any other."""
    stated = (thing_at(works.data, works.building, address) for address in addresses)
    pairs = list(zip(addresses, stated, strict=True))
    things = [*things, *(thing for _, thing in pairs if thing)]
    clip: Data = {_MARK: 1, "floor": works.floor_table(things[0].floor if things else floor).get("name")}
    if len({works.floor_table(thing.floor).get("name") for thing in things if thing.kind not in FITTINGS}) > 1:
        raise EditRefusedError(tr("These things are on several floors. Copy those of one floor at a time."))
    seen = set()
    for thing in things:
        if (known_by := address_of(works.data, thing) or thing) not in seen:
            seen.add(known_by)
            append(clip, *_entry_of(works, thing))
    for address in (address for address, thing in pairs if thing is None):
        value = copy.deepcopy(value_at(works.data, address))
        if address[:1] and address[0] in _LISTS and len(address) <= 2 and value:
            clip.setdefault(address[0], []).extend([value] if address[1:] else value)
        elif address[::2] == ("floors", "doorways") and len(address) == 4:
            append(clip, ("plan", "doorways"), value)
        else:
            raise EditRefusedError(tr("Only whole things and entries of the study's lists can be copied."))
    if len(clip) == 2:
        raise EditRefusedError(tr("Nothing is selected."))
    return tomlkit.dumps(clip)


def _entry_of(works: Works, thing: Thing) -> tuple[Address, Any]:
    address = address_of(works.data, thing)
    stated = copy.deepcopy(value_at(works.data, address)) if address else None
    if thing.kind == "floor":
        raise EditRefusedError(tr("To copy a floor with its doors and stairs, use “Copy this floor” in the Draw menu."))
    if thing.kind == "opening":
        raise EditRefusedError(WHY_SHUT)
    if thing.kind == "room":
        return ("plan", "rooms"), {"name": thing.name, "area": as_value(outline_now(works, thing))}
    if thing.kind in UNNAMED:
        wall = None if stated else stretch_now(works, thing)
        return ("plan", UNNAMED[thing.kind]), as_value(
            wall.axis.between(0, wall.length, wall.thickness / 2)
        ) if wall else stated
    if thing.kind in FITTINGS:
        if stated_table(works.data, thing) is None:
            raise EditRefusedError(tr("“{name}” is part of its model, and cannot be copied.", name=thing.name))
        return (FITTINGS[thing.kind],), stated
    keys = {key: value for key, value in (stated or {}).items() if key not in ("line", "former_line")}
    floor = works.floor_table(thing.floor).get("name")
    return (DOORWAYS[thing.kind],), {
        "name": thing.own_name,
        **door_keys(door_now(works, thing)),
        **keys,
        "floor": floor,
    }


def _read(text: str, data: Data) -> Data:
    """What was copied, once each of its tables is seen to be valid and to name no file that the study does not."""
    refusal = EditRefusedError(tr("The clipboard holds nothing that was copied from a study."))
    try:
        clip = tomllib.loads(text) if len(text) < _LONGEST else {}
        lists = {key: value for key, value in clip.items() if key not in (_MARK, "floor", "plan")}
        plan = clip.get("plan", {})
        is_known = isinstance(plan, dict) and plan.keys() <= set(_OF_A_FLOOR) and lists.keys() <= set(_LISTS)
        if clip.get(_MARK) != 1 or not is_known or not is_shaped_like_a_study({**lists, "floors": [plan]}):
            raise refusal
        entries = [*plan.values(), *lists.values()]
        if not entries or not all(isinstance(value, list) and value for value in entries):
            raise refusal
        FloorTable.model_validate({"name": "pasted", "drawing": "none", **plan})
        if not all(shapely.LineString(wall).length for wall in plan.get("walls", ())):
            raise refusal
        for key, tables in lists.items():
            for table in tables:
                table_at((key,)).model_validate(table)
    except ValidationError as error:
        raise EditRefusedError(tr("What was copied is not valid. Mend it, and copy it again.")) from error
    except (ValueError, RecursionError) as error:
        raise refusal from error
    known = [table[key] for _, table in tables_in(data) for key in FILE_KEYS if key in table]
    for name in (table[key] for _, table in tables_in(lists) for key in FILE_KEYS if key in table):
        if name not in known:
            raise EditRefusedError(
                tr("What was copied needs the file “{name}”, which this study does not use.", name=name)
            )
    return clip


def paste(works: Works, text: str, floor: str) -> list[Address]:
    """Add what was copied, with fresh names, and say where it is. What was on the copied floor goes to `floor`.

    It keeps its place in plan, unless the like of it is there already.
    """
    clip, table = _read(text, works.data), works.floor_table(floor)
    plan, at, made = clip.get("plan", {}), ("floors", floor_place(works.data, floor) or 0), list[Address]()
    tables = [(key, each) for key in _LISTS for each in clip.get(key, ())]
    for key, each in tables:
        is_placed = "floor" in keys_of(table_at((key,))) and key != "groups"
        if each.get("floor", clip.get("floor") if is_placed else None) == clip.get("floor") is not None:
            each["floor"] = table.get("name")
    way = next(n * _ASIDE for n in range(1000) if not _is_taken(works, floor, plan, tables, n * _ASIDE) or n == 999)
    was_exact, stays_exact = works.is_exact, works.is_exact
    for key, values in plan.items():
        for value in values:
            if key == "rooms":
                name = _fresh(
                    works, value["name"], {room.name for each in works.building.floors for room in each.rooms}
                )
                for _, user, _ in room_references(works.data, table.get("name", ""), name):
                    works.note(tr("“{user}” takes in “{name}” too.", user=user.get("name", tr("The study")), name=name))
                made.append(set_outline(works, Thing("room", floor, name), _shifted(value["area"], way)))
            else:
                made.append(append(works.data, (*at, key), as_value(_shifted(value, way))))
                stays_exact = False
    walls = shapely.union_all(
        [shapely.Polygon(), *(_shifted(wall, way).buffer(0.05) for wall in plan.get("walls", ()))]
    )
    for key, each in tables:
        if "name" in each:
            holders = (works.data, *works.data.get("scenarios", ()))
            taken = {str(entry.get("name")) for holder in holders for entry in holder.get(key, ())}
            each["name"] = _fresh(
                works, each["name"], door_names(works) if key in ("stairs", *DOORWAYS.values()) else taken
            )
        if key in DOORWAYS.values() and "line" in each:
            _put_in_a_wall(works, floor, key, each, way, walls)
        elif key not in ("groups", "profiles", "scenarios", "questions"):
            move(each, way)
            stays_exact = False
        made.append(append(works.data, (key,), each))
    works.is_exact = was_exact and stays_exact
    return made


def _fresh(works: Works, name: str, taken: set[str]) -> str:
    avoided = taken | names_sent_to(works.data) | {f"{name} 1"}
    return unused_name({}, "", re.sub(r" \d+$", "", name)[:190], avoided) if name in taken else name


def _shifted(value: Any, way: np.ndarray) -> shapely.Geometry:
    return affinity.translate(shape_from(value), *way)


def _is_taken(works: Works, floor: str, plan: Data, tables: list[tuple[str, Data]], way: np.ndarray) -> bool:
    """Whether anything but a doorway, which finds its own place, would lie just on another of its kind."""
    own = works.floor_table(floor)
    for key, values in plan.items():
        if key == "rooms":
            rooms = [outline_now(works, Thing("room", floor, room.name)) for room in works.floor(floor).rooms]
            pairs = [(_shifted(value["area"], way), other) for value in values for other in rooms]
        else:
            others = list(filter(None, map(shape_from, own.get(key, ()))))
            pairs = [(shape, other) for shape in (_shifted(value, way) for value in values) for other in others]
        if any(one.hausdorff_distance(other) < 0.01 for one, other in pairs):
            return True
    for key, table in tables:
        move(shifted := copy.deepcopy(table), way)
        places = shifted.keys() & {"floor", "start", "path", "landings", "area", "line"}
        if key not in ("groups", *DOORWAYS.values()) and places - {"floor"}:
            others = copy.deepcopy(works.data.get(key, []))
            for other in others:
                move(other, np.zeros(2))
            if any(all(other.get(each, shifted.get("floor")) == shifted[each] for each in places) for other in others):
                return True
    return False


def _put_in_a_wall(works: Works, floor: str, key: str, table: Data, way: np.ndarray, walls: shapely.Geometry) -> None:
    """A doorway goes with a wall that was copied with it, or else into the nearest room in a wall of the floor."""
    line, kind = _shifted(table["line"], way), next(kind for kind, own in DOORWAYS.items() if own == key)
    start = shapely.LineString(table["line"])
    if not walls.covers(line):
        line = placement.placed(works.building, works.floor(floor), start, is_inner=kind == "door")
        table["former_line"] = as_value(line)
    if "towards" in table:
        table["towards"] = as_value(
            _shifted(table["towards"], np.subtract(line.centroid.coords[0], start.centroid.coords[0]))
        )
    table.update(line=as_value(line), floor=works.floor_table(floor).get("name"))
    if kind == "exit" and works.floor(floor).elevation > min(
        (each.elevation for each in works.building.floors if each.exits), default=np.inf
    ):
        works.note(
            tr("“{name}” is a final exit above the others. Check that it leads to the ground.", name=table["name"])
        )
    settings = {each: table[each] for each in ("leaves", "self_closing") if each in table}
    door = Door(table["name"], shapely.LineString(table["line"]), table.get("width", line.length), **settings)
    put_door(works, Thing(kind, floor, door.name), table, None, door)
