"""What a scenario changes, one thing at a time, and adding a scenario."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Literal

import shapely

from evacapp.building import Building, Door
from evacapp.study.assembly.door_placement import SINGULAR, share_doorway
from evacapp.study.editing.edits import Data, append, is_floor_or_copy, put, unused_name
from evacapp.study.editing.places import as_list, is_amendment, shape_from
from evacapp.study.editing.scenarios import as_in, restate, scenario_table
from evacapp.study.editing.things.doorways import door_keys
from evacapp.study.editing.things.lookup import DOORWAYS, doorways_on
from evacapp.study.glossary import Address
from evacapp.study.io.study_file import is_patched_by
from evacapp.study.schema.study import LOSS_KEYS, NAMED_LISTS, SINGLE_TABLES

UNSAID_KEYS = ("name", "former_line", "anchors")
"""The keys that only identify a thing, and that no account of a change mentions."""
WALL_KEYS = ("walkable", "walls", "doorways", "cleared", "filled")
"""The keys of a floor that say where its walls are."""
_REMOVALS = ("walled_up", "removed_stairs")
"""The lists of a floor whose entries each remove a thing, and so are changes of that thing."""
_IN_A_WALL = 0.12
"""How far (m) the middle of a doorway may be from a wall's own shape, and still be in that wall."""


@dataclass(frozen=True)
class ScenarioChange:
    """What a scenario does to one table, or to the entry of a list that has a `name`.

    `was` is the study's table, or one that states what its drawing has, and `now` the scenario's; either may be empty.
    A doorway has its `floor` if there are several. It `was_in` another list if its use is changed, and one that is
    removed may have a line `walled_up`.
    """

    kind: Literal["lost", "removed", "added", "changed"]
    table: str
    name: str = ""
    was: Data = field(default_factory=dict)
    now: Data = field(default_factory=dict)
    floor: str = ""
    was_in: str = ""
    walled_up: Any = None

    @property
    def keys(self) -> list[str]:
        """Those whose values differ."""
        return [key for key in self.now | self.was if self.was.get(key) != self.now.get(key)]

    @property
    def is_of_a_doorway(self) -> bool:
        return self.table in SINGULAR and self.kind != "lost"

    @property
    def line(self) -> shapely.Geometry | None:
        """Where a doorway is, or was."""
        return shape_from(self.now.get("line") or self.was.get("line") or self.walled_up)

    @property
    def shift(self) -> float:
        """How far (m) a doorway is moved. One that has only grown or shrunk at its jambs is not."""
        was, now = shape_from(self.was.get("line")), shape_from(self.now.get("line"))
        if was is None or now is None:
            return 0.0
        shift = float(was.centroid.distance(now.centroid))
        return shift * (shift > abs(was.length - now.length) / 2 + 0.005)

    def areas(self, key: str) -> tuple[shapely.Geometry, shapely.Geometry]:
        """What one of a floor's `WALL_KEYS` covers in the study, and in the scenario."""
        shapes = (filter(None, map(shape_from, as_list(table.get(key)))) for table in (self.was, self.now))
        was, now = (shapely.union_all([shapely.Polygon(), *(s.buffer(0.001) for s in own)]) for own in shapes)
        return was, now


def changes_of(data: Data, name: str | None, base: Building | None = None) -> Iterator[ScenarioChange]:
    """All that a scenario changes in a study's data. The study's own building tells what its drawings have."""
    for key, table in LOSS_KEYS.items():
        yield from (ScenarioChange("lost", table, str(each)) for each in as_list(scenario_table(data, name).get(key)))
    changed = as_in(data, name)
    entries = list(_changed_entries(data, changed))
    doorways, others = [each for each in entries if each.is_of_a_doorway], []
    for change in (each for each in entries if not each.is_of_a_doorway):
        if change.kind == "added" and change.table == "stairs" and is_amendment(change.now):
            change = replace(change, kind="changed", was={"name": change.name})
        elif change.kind == "changed" and change.table == "floors":
            for line in _removals(change, "walled_up"):
                _add_walled_up(doorways, _drawn_doors(data, base, change.name), change.name, line)
            known = {each.name for each in entries if (each.kind, each.table) == ("removed", "stairs")}
            stairs = (stair for stair in _removals(change, "removed_stairs") if stair not in known)
            others += [ScenarioChange("removed", "stairs", str(stair), {"name": stair}) for stair in stairs]
            now = dict(change.now)
            for key in _REMOVALS:
                put(now, (key,), [e for e in as_list(now.get(key)) if e not in _removals(change, key)] or None)
            change = replace(change, now=now)
        others += [change] * bool(change.keys)
    for change in _as_things(data, doorways, base):
        yield replace(change, floor=str((change.now or change.was).get("floor", "")) * (len(changed["floors"]) > 1))
    yield from others
    for key in SINGLE_TABLES:
        if (was := data.get(key) or {}) != (now := changed.get(key) or {}):
            yield ScenarioChange("changed" if now else "removed", key, "", was, now)


def _changed_entries(data: Data, changed: Data) -> Iterator[ScenarioChange]:
    for key in NAMED_LISTS:
        rest = [entry for entry in data.get(key, ()) if entry not in changed.get(key, ())]
        for now in (entry for entry in changed.get(key, ()) if entry not in data.get(key, ())):
            was: Data = next((entry for entry in rest if is_patched_by(entry, now, key)), {})
            rest = [entry for entry in rest if entry is not was]
            yield ScenarioChange("changed" if was else "added", key, str(now.get("name")), was, now)
        yield from (ScenarioChange("removed", key, str(was.get("name")), was) for was in rest)


def _removals(floor: ScenarioChange, key: str) -> list[Any]:
    """What only the scenario has in one of a floor's `_REMOVALS`."""
    return [each for each in as_list(floor.now.get(key)) if each not in as_list(floor.was.get(key))]


def _drawn_doors(data: Data, base: Building | None, floor: Any) -> list[tuple[str, Door]]:
    """The doorways that the study has on the floor of a table, each with its list and under its own name."""
    built = [each for each in (base.floors if base else ()) if not floor or is_floor_or_copy(data, each.name, floor)]
    found = doorways_on(built[0]) if built else ()
    return [(DOORWAYS[thing.kind], replace(door, name=thing.own_name)) for thing, door in found]


def _add_walled_up(doorways: list[ScenarioChange], drawn: list[tuple[str, Door]], floor: str, line: Any) -> None:
    """A line that is walled up belongs to the doorway whose table is removed, or else stands for a drawn one."""

    def is_at(other: shapely.Geometry | None) -> bool:
        own = shape_from(line)
        return own is not None and other is not None and share_doorway(Door("", own, 0), Door("", other, 0))

    for place, each in enumerate(doorways):
        is_free = each.kind == "removed" and each.walled_up is None and each.was.get("floor", floor) == floor
        if is_free and any(is_at(shape_from(each.was.get(key))) for key in ("former_line", "line")):
            doorways[place] = replace(each, walled_up=line)
            return
    key, name = next(((key, door.name) for key, door in drawn if key in SINGULAR and is_at(door.line)), ("doors", ""))
    doorways[:] = [each for each in doorways if not (each.kind == "removed" and _is_about(each, name, floor))]
    doorways.append(ScenarioChange("removed", key, name, {"name": name, "floor": floor}, walled_up=line))


def _is_about(doorway: ScenarioChange, name: Any, floor: Any) -> bool:
    return bool(name) and is_patched_by(doorway.now or doorway.was, {"name": name, "floor": floor}, doorway.table)


def _as_things(data: Data, doorways: list[ScenarioChange], base: Building | None) -> Iterator[ScenarioChange]:
    """A doorway that only the scenario has a table for may be the study's own, as drawn or from another list."""
    added = [each for each in doorways if each.kind == "added"]
    for change in doorways:
        entry = change.now or change.was
        name, floor = change.name, entry.get("floor")
        if change.kind != "added":
            is_reused = change.kind == "removed" and any(_is_about(each, name, floor) for each in added)
            yield from [change] * (not is_reused)
            continue
        tables = [(each.table, each.was) for each in doorways if not each.now and _is_about(each, name, floor)]
        for key, door in (each for each in _drawn_doors(data, base, floor) if each[1].name == name):
            tables.append((key, {"name": name, "floor": floor} | door_keys(door)))
            entry = entry if tables[1:] else tables[0][1] | entry
        if "line" not in entry or (base is None and "former_line" in entry):
            known = {"line": entry["former_line"], "leaves": 1} if "former_line" in entry else {}
            tables.append((change.table, {"name": name, "floor": floor} | known))
        for key, was in tables[:1]:
            change = replace(change, kind="changed", was=was, now=entry, was_in=key * (key != change.table))
        yield change


def put_back(data: Data, name: str, change: ScenarioChange) -> None:
    """Take one change out of a scenario. Walls and the doorways in them go back together, so that they still fit."""
    changes, together = list(changes_of(data, name)), [change]
    for floor in (each for each in changes if each.table == "floors" and each.kind == "changed"):
        walls = shapely.union_all([shapely.symmetric_difference(*floor.areas(key)) for key in WALL_KEYS])
        is_meant = (change.table, change.name) == (floor.table, floor.name)
        if is_meant or (change.kind != "added" and _is_in(change, floor.name, walls)):
            together = [floor, *(each for each in changes if _is_in(each, floor.name, walls))]
    for each in together:
        _take_out(data, name, each)


def _is_in(change: ScenarioChange, floor: str, walls: shapely.Geometry) -> bool:
    is_here = change.is_of_a_doorway and change.floor in ("", floor) and change.walled_up is None
    return is_here and change.line is not None and walls.dwithin(change.line.centroid, _IN_A_WALL)


def _take_out(data: Data, name: str, change: ScenarioChange) -> None:
    scenario, key, entry = scenario_table(data, name), change.table, change.now or change.was
    if change.kind == "lost":
        closed = next(each for each, table in LOSS_KEYS.items() if table == key)
        put(scenario, (closed,), [each for each in as_list(scenario.get(closed)) if each != change.name] or None)
        return
    if (key, change.kind) == ("floors", "changed"):
        _restate_floors(data, name, partial(_as_in_the_study, change))
        return
    if change.walled_up or (key, change.kind) == ("stairs", "removed"):
        _restate_floors(data, name, partial(_without_removal, change))

    def is_about(patch: Data) -> bool:
        return key in SINGLE_TABLES or is_patched_by(entry, patch, key)

    lists = tuple(SINGULAR) if change.is_of_a_doorway else (key,)
    for each in lists:
        put(scenario, (each,), [patch for patch in as_list(scenario.get(each)) if not is_about(patch)] or None)
    without = [each for each in scenario.get("without", ()) if each.get("table") not in lists or not is_about(each)]
    put(scenario, ("without",), without or None)


def _restate_floors(data: Data, name: str, altered: Callable[[Data], Data]) -> None:
    restate(data, scenario_table(data, name), "floors", list(map(altered, as_in(data, name)["floors"])))


def _as_in_the_study(change: ScenarioChange, floor: Data) -> Data:
    """A scenario's floor without a change of it. The things that it removes stay removed."""
    if floor.get("name") != change.name:
        return floor
    own = {key: _removals(replace(change, now=floor), key) for key in _REMOVALS}
    return change.was | {key: [*as_list(change.was.get(key)), *more] for key, more in own.items() if more}


def _without_removal(change: ScenarioChange, floor: Data) -> Data:
    """A scenario's floor without the entry that removes a doorway or a stair."""
    key, entry = ("walled_up", change.walled_up) if change.walled_up else ("removed_stairs", change.name)
    if change.was.get("floor") in (None, floor.get("name")) and entry in as_list(floor.get(key)):
        put(floor, (key,), [each for each in as_list(floor[key]) if each != entry] or None)
    return floor


def is_as_the_study(scenario: Data) -> bool:
    """Whether a scenario's table changes nothing."""
    return scenario.keys() <= {"name", "description", "references"}


def add_scenario(data: Data, name: str, keys: Data) -> Address:
    """Add a scenario, with a number after its name if that is taken. The first comes after one with no changes."""
    if not data.get("scenarios"):
        append(data, ("scenarios",), {"name": "base"})
    name = unused_name(data, "scenarios", name) if scenario_table(data, name) else name
    return append(data, ("scenarios",), {"name": name, **keys})
