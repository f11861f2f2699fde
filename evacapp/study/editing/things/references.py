"""What names a door, a stair or a lift elsewhere in a study, and keeping that true when the thing changes.

A door's own name stands for the door of that name on every floor, and "floor: name" for one of several.
"""

from collections.abc import Iterator, Mapping

from evacapp.building import Building
from evacapp.study.assembly.door_placement import SINGULAR
from evacapp.study.editing.edits import Data, is_floor_or_copy, put, tables_in
from evacapp.study.editing.places import as_list, shape_from
from evacapp.study.editing.things.lookup import DOORWAYS, Thing, door_of, doorways_on, is_on
from evacapp.study.editing.things.works import EditRefusedError, Works
from evacapp.study.glossary import Address
from evacapp.study.io.study_file import is_patched_by
from evacapp.text.message import tr

CLOSED = {
    "exit": "closed_exits",
    "refuge": "closed_exits",
    "door": "closed_doors",
    "stair": "closed_stairs",
    "lift": "closed_lifts",
}
"""The key of a scenario that loses each kind of thing."""
_TAKE_DOORS = ("walled_up", "cleared")
"""The keys of a floor whose shapes take away a door of its drawing."""
DoorKey = tuple[str, str]
"""A door's floor and its own name."""


def open_doors(building: Building) -> dict[DoorKey, Thing]:
    """Every exit, door and refuge."""
    things = (thing for floor in building.floors for thing, _ in doorways_on(floor) if thing.kind != "opening")
    return {(thing.floor, thing.own_name): thing for thing in things}


def is_lost(scenario: Data, thing: Thing) -> bool:
    """Whether a scenario's table closes a thing."""
    return any(name in (thing.name, thing.own_name) for name in as_list(scenario.get(CLOSED.get(thing.kind, ""))))


def set_lost(scenario: Data, building: Building, thing: Thing, *, lost: bool) -> None:
    """Close a thing in a scenario's table, or open it. Doors of its name on other floors stay as they are."""
    key, door = CLOSED[thing.kind], door_of(building, thing)
    name, names = door.name if door else thing.name, as_list(scenario.get(key))
    if lost:
        names = names if is_lost(scenario, thing) else [*names, name]
    else:
        if thing.kind in DOORWAYS and thing.own_name in names:
            alike = (each for each in open_doors(building).values() if CLOSED[each.kind] == key)
            names = [*names, *(each.name for each in alike if each.own_name == thing.own_name)]
        names = [each for each in names if each not in (name, thing.own_name)]
    put(scenario, (key,), list(dict.fromkeys(names)) or None)


def _tables(works: Works) -> Iterator[tuple[Address, Data]]:
    """Those that an edit may change. In a scenario, that is none of the other scenarios' and none that they share."""
    for address, table in tables_in(works.data):
        is_shared = address[:1] in (("scenarios",), ("questions",), ("losses",))
        if works.scenario is None or not is_shared or any(table is each for each in works.scenarios):
            yield address, table


def follow_doors(works: Works, before: Building, renamed: Mapping[DoorKey, str] | None = None) -> None:
    """Make every reference mean the doors that it meant `before`, of which some are now `renamed` or gone.

    A door that is gone is closed no longer. Whoever was sent to it still is, which the study then refuses by name.
    """
    then, now = open_doors(before), open_doors(works.building)

    def meant(name: object, doors: dict[DoorKey, Thing]) -> list[DoorKey]:
        return [key for key, thing in doors.items() if name in (thing.name, thing.own_name)]

    def followed(name: str, *, keeps_gone: bool, kinds: tuple[str, ...] = tuple(DOORWAYS)) -> list[str]:
        old = [key for key in meant(name, then) if then[key].kind in kinds]
        new = [(floor, (renamed or {}).get((floor, own), own)) for floor, own in old]
        left = [key for key in new if key in now and now[key].kind in kinds]
        if not old or (left == old and meant(name, now) == meant(name, then)):
            return [name]
        is_all = left and name == old[0][1] and set(meant(left[0][1], now)) == set(left)
        names = [left[0][1]] if is_all else [now[key].name for key in left]
        gone = [then[key].name for key, after in zip(old, new, strict=True) if after not in left]
        return [*names, *gone] if keeps_gone and left else (names or [name] * keeps_gone)

    def only(name: str) -> str:
        first, *others = followed(name, keeps_gone=True)
        if others:
            message = tr(
                "“{name}” stands for doors on several floors in a share or a question. Name each with its floor first.",
                name=name,
            )
            raise EditRefusedError(message)
        return first

    for address, table in _tables(works):
        for key, kinds in (("closed_exits", ("exit", "refuge")), ("closed_doors", ("door",))):
            _restate(
                table, key, [n for old in as_list(table.get(key)) for n in followed(old, keeps_gone=False, kinds=kinds)]
            )
        if address == ("losses",) and "together" in table:
            sets = (
                [n for old in as_list(names) for n in followed(old, keeps_gone=False)]
                for names in as_list(table["together"])
            )
            put(table, ("together",), list(filter(None, sets)) or None)
        if address[:1] == ("questions",) and "exit" in table:
            table["exit"] = only(table["exit"])
        if address[-2:-1] == ("control_points",) and "door" in table and "floor" not in table:
            table["door"] = only(table["door"])
        if address[-2:-1] == ("groups",):
            old = [*as_list(table.get("exit")), *(shares := _shares(table))]
            if any(key not in now and key not in (renamed or {}) for name in old for key in meant(name, then)):
                _note_sent(works, table)
            _restate(table, "exit", [n for old in as_list(table.get("exit")) for n in followed(old, keeps_gone=True)])
            table.update({"exit_shares": {only(name): share for name, share in shares.items()}} if shares else {})


def forget_shaft(works: Works, thing: Thing) -> None:
    """A stair or a lift that is gone is closed no longer. Whatever else names it is left to be refused by name."""
    keys = ("closed_stairs", "closed_exits") if thing.kind == "stair" else ("closed_lifts",)
    for address, table in _tables(works):
        for key in keys:
            _restate(table, key, [name for name in as_list(table.get(key)) if name != thing.name])
        is_sent = address[-2:-1] == ("groups",) and thing.name in (*as_list(table.get("exit")), *_shares(table))
        if is_sent and thing.kind == "stair":
            _note_sent(works, table)


def forget_changes(works: Works, key: str, name: str, floor: str | None = None) -> None:
    """When an entry of a list leaves the study itself, take the scenarios' changes to it away too."""
    for scenario in works.scenarios if works.scenario is None else ():
        patches = as_list(scenario.get(key))
        kept = [p for p in patches if p.get("name") != name or not (floor is None or is_on(works.data, p, floor))]
        if kept != patches:
            put(scenario, (key,), kept or None)
            words = tr("The change to “{name}” in “{scenario}” is gone too.", name=name, scenario=scenario.get("name"))
            works.note(words)


def share_table(works: Works, key: str, table: Data, floor: str) -> None:
    """When the study itself comes to state a door of the drawing, leave each scenario only what it changes in that.

    A scenario that has removed the door, or given it another use, goes on without it.
    """
    identity: Data = {each: table[each] for each in ("name", "floor") if each in table}
    line = shape_from(table["line"])
    for scenario in works.scenarios if works.scenario is None else ():
        own = {each: [p for p in scenario.get(each, ()) if is_patched_by(table, p, key)] for each in SINGULAR}
        for patch in own[key]:
            is_in_place = patch.get("line") == table["line"] and patch.get("width") == table["width"]
            for each in table.keys() - identity.keys() - (set() if is_in_place else {"line", "width"}):
                put(patch, (each,), None if patch.get(each) == table[each] else patch.get(each))
        floors = [each for each in scenario.get("floors", ()) if is_floor_or_copy(works.data, floor, each.get("name"))]
        stated = [value for of in _TAKE_DOORS for value in as_list(works.floor_table(floor).get(of))]
        gone = [shape_from(v) for f in floors for of in _TAKE_DOORS for v in as_list(f.get(of)) if v not in stated]
        is_gone = any(shape and line and shape.dwithin(line.centroid, 0.15) for shape in gone)
        if not own[key] and (is_gone or any(own.values())):
            omission = {"table": key} | identity
            scenario["without"] = [*(each for each in scenario.get("without", ()) if each != omission), omission]


def names_sent_to(data: Data) -> set[str]:
    """The ways out that any group names. A new door must not take the name of one that is gone, unasked."""
    groups = (table for address, table in tables_in(data) if address[-2:-1] == ("groups",))
    return {
        str(name).rpartition(": ")[2] for group in groups for name in (*as_list(group.get("exit")), *_shares(group))
    }


def _shares(group: Data) -> Data:
    return shares if isinstance(shares := group.get("exit_shares"), dict) else {}


def _note_sent(works: Works, group: Data) -> None:
    works.note(tr("“{group}” is still sent that way; choose another way out for it.", group=group.get("name")))


def _restate(table: Data, key: str, names: list[str]) -> None:
    if names != as_list(table.get(key)):
        is_single = isinstance(table[key], str) and len(names) == 1
        put(table, (key,), names[0] if is_single else names or None)
