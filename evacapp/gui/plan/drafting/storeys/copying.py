"""A study with one of its floors copied, as a worker process checks it by building. Nothing here imports Qt."""

import copy
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from evacapp.building import Building, Stair
from evacapp.building.heights import NEAR_GROUND
from evacapp.building.stairs.assumed import SAME_LEVEL
from evacapp.findings import InputError
from evacapp.gui.backend.worker_process import Channel
from evacapp.gui.modelled import is_model
from evacapp.gui.plan.drafting.storeys.extending import NewStorey, add_landing, extend_stair
from evacapp.gui.plan.drafting.trials import built, built_so_far, way_out_doubts
from evacapp.gui.plan.shapes import as_value
from evacapp.study.assembly.edited_floors import copy_names
from evacapp.study.assembly.floors import build_floors
from evacapp.study.editing.edits import Data, put, unused_name
from evacapp.study.editing.places import as_list
from evacapp.study.editing.rooms import is_room_named
from evacapp.study.schema.study import Study
from evacapp.text.message import joined, tr
from evacapp.text.wording import listed

_COPIED = ("doors", "refuges", "slopes", "platforms")
_PLAIN, _OPEN_LANDINGS, _LEFT = range(3)
"""The ways in which a stair is extended, in the order in which they are tried."""


@dataclass(frozen=True)
class CopyWish:
    """A copy, with a `name`, of the floor whose table is at `place`. `height` (m) is for a floor with none above it."""

    place: int
    name: str
    height: float
    with_people: bool


@dataclass(frozen=True)
class FloorCopy:
    """The `data` of the study with the copy. `words` say what was done, and `doubts` what is left to do."""

    data: Data
    words: str
    doubts: tuple[str, ...]


def needs_a_height(data: Data, place: int) -> bool:
    """Whether nothing in a study sets the height from a floor to its copy."""
    return place == len(data["floors"]) - 1 and data["floors"][place].get("repeat", 1) == 1


def copy_floor(_: Channel | None, data: Data, path: Path, wish: CopyWish) -> FloorCopy:
    """Put a copy of a floor above it. If that cannot be built, an `InputError` says why."""
    study, building = built_so_far(data, path)
    storey, table = _copy_of_table(data, study, building, wish)
    ways = Counter[str]()
    last_ways = {
        stair.name: _LEFT if stair.landings[-1].floor == storey.source.name else _OPEN_LANDINGS
        for stair in building.stairs
        if not stair.belt and any(landing.floor == storey.source.name for landing in stair.landings)
    }
    while True:
        changed = copy.deepcopy(data)
        doubts = list(_put_in(changed, building, storey, wish, copy.deepcopy(table), ways))
        try:
            after = built(changed, path)[1]
            break
        except InputError as error:
            untried = [name for name, last in last_ways.items() if ways[name] < last]
            if not untried:
                message = tr("The copy cannot be built: {fault}", fault=error.findings[0].message)
                raise InputError(error.finding.code, message) from error
            ways.update([name for name in untried if f'"{name}"' in error.finding.message] or untried)
    _refuse_strays(building, after, storey)
    doubts += way_out_doubts(after, [storey.name])
    return FloorCopy(changed, _described(after, storey), tuple(doubts))


def _copy_of_table(data: Data, study: Study, building: Building, wish: CopyWish) -> tuple[NewStorey, Data]:
    original, names = study.floors[wish.place], [floor.name for floor in building.floors]
    if is_model(data["floors"][wish.place]):
        raise InputError("floor-copy", tr("A model states its own storeys and stairs. Add the storey to the model."))
    if not wish.name or wish.name in (*names, *(each.name for each in study.floors)):
        raise InputError("floor-copy", tr("Give the copy a name that no other floor has."))
    source = building.floor(copy_names(original)[-1])
    rises = [floor.elevation - source.elevation for floor in building.floors[names.index(source.name) + 1 :]]
    rises += [source.elevation - building.floors[names.index(source.name) - 1].elevation] * (original.repeat > 1)
    height = round(next((rise for rise in rises if rise > SAME_LEVEL), wish.height), 3)
    storey = NewStorey(wish.name, source, original.name, height, height if source.elevation < -NEAR_GROUND else 0.0)
    own = {
        key: value
        for key, value in data["floors"][wish.place].items()
        if key not in ("confirmed", "repeat", "elevation")
    }
    table = copy.deepcopy(own) | {"name": wish.name}
    drawn = build_floors((original,), folder=study.path.parent).floors[original.name]
    if drawn.exits:
        put(table, ("reject",), [*table.get("reject", ()), *(as_value(door.line.centroid) for door in drawn.exits)])
    for door in drawn.exits:
        put(table, ("anchors", door.name), None)
    return replace(storey, shut=frozenset(door.name for door in drawn.exits)), table


def _put_in(
    data: Data, building: Building, storey: NewStorey, wish: CopyWish, table: Data, ways: Counter[str]
) -> Iterator[str]:
    """Change the data, and tell of what is left to do."""
    yield from _pin_to_floors(data, building, storey)
    _stack(data, building, storey, wish.place, table)
    renamed = _copy_entries(data, storey)
    for lift in data.get("lifts", ()):
        add_landing(lift, storey)
    stairs = {stair.name: stair for stair in building.stairs}
    for stair in [stair for stair in data.get("stairs", ()) if stair["name"] in stairs and "width" in stair]:
        yield from _carry_on(data, stair, stairs[stair["name"]], building, storey, ways[stair["name"]])
    for times in data.get("timeline", {}).get("places", ()):
        if any(map(storey.is_source, as_list(times.get("floor")))):
            times["floor"] = [*as_list(times["floor"]), storey.name]
    if wish.with_people:
        yield from _copy_groups(data, storey, renamed)
    if any(scenario.keys() & {*_COPIED, "floors", "groups", "without"} for scenario in data.get("scenarios", ())):
        yield tr("What scenarios change on this floor is not changed on the copy.")
    if data.get("fire") and (storey.drop or storey.source is not building.floors[-1]):
        yield tr("Floors have moved against the fire's data. Check its elevations.")


def _pin_to_floors(data: Data, building: Building, storey: NewStorey) -> Iterator[str]:
    """What names no floor stays where it was."""
    if len(data["floors"]) == 1:
        for entry in (entry for key in (*_COPIED, "exits", "absorbers", "measures") for entry in data.get(key, ())):
            if "stair" not in entry:
                entry.setdefault("floor", storey.table)
    for group in (group for group in data.get("groups", ()) if not group.get("floor") and "file" not in group):
        rooms = group.get("room")
        own = [f.name for f in building.floors if not rooms or any(is_room_named(rooms, each.name) for each in f.rooms)]
        if len(own) == 1:
            group["floor"] = own[0]
        elif storey.source.name in own:
            yield tr("“{group}” names no floor, so it spreads over the copy too.", group=str(group.get("name")))


def _stack(data: Data, building: Building, storey: NewStorey, place: int, table: Data) -> None:
    floors, source = data["floors"], data["floors"][place]
    if needs_a_height(data, place):
        source["height"] = table["height"] = storey.height
    elif "elevation" in source or any("elevation" in each for each in floors[place + 1 : place + 2]):
        table["elevation"] = round(storey.source.elevation + storey.height - storey.drop, 3)
    for each in (each for each in floors if "elevation" in each):
        each["elevation"] = storey.moved(each["elevation"])
    if storey.drop:
        floors[0]["elevation"] = storey.moved(building.floors[0].elevation)
    floors.insert(place + 1, table)


def _free_name(data: Data, key: str, name: str, storey: NewStorey) -> str:
    wanted = tr("{name} ({floor})", name=name.removesuffix(f" ({storey.table})")[:100], floor=storey.name[:80])
    return unused_name(data, key, wanted) if any(each.get("name") == wanted for each in data[key]) else str(wanted)


def _copy_entries(data: Data, storey: NewStorey) -> dict[str, str]:
    """An entry that changes one of the drawing's doors keeps that door's name. Give the new names of the refuges."""
    renamed: dict[str, str] = {}
    for key in _COPIED:
        own: dict[str, Data] = {}
        for entry in (entry for entry in data.get(key, ()) if storey.is_source(entry["floor"])):
            own[entry["name"]] = own.get(entry["name"], {}) | copy.deepcopy(entry) | {"floor": storey.name}
        doors = {landing.get("door") for stair in data.get("stairs", ()) for landing in stair.get("landings", ())}
        for name, entry in own.items():
            if entry.keys() & {"line", "area"} and name not in doors:
                entry["name"] = _free_name(data, key, name, storey)
                renamed |= {name: entry["name"]} if key == "refuges" else {}
            elif name in storey.shut:
                continue
            data[key].append(entry)
    return renamed


def _carry_on(data: Data, table: Data, stair: Stair, building: Building, storey: NewStorey, way: int) -> Iterator[str]:
    levels = [building.floor(landing.floor).elevation for landing in stair.landings]
    if stair.discharge or (stair.exit_width and not stair.exit_drop):
        levels.append(building.floor(stair.discharge).elevation if stair.discharge else 0.0)
    here = [landing.floor == storey.source.name for landing in stair.landings]
    is_above = min(levels) > storey.source.elevation + SAME_LEVEL
    if any(here) and not stair.belt and way != _LEFT:
        extend_stair(table, stair, building, storey)
        if way == _OPEN_LANDINGS or ("path_levels" in table and len(table["path_levels"]) == 3):
            table |= {"open_landings": True} if stair.path and not stair.protected else {}
        return
    if stair.belt and all(here):
        other = copy.deepcopy(table) | {"name": _free_name(data, "stairs", stair.name, storey)}
        data["stairs"].append(_moved_to_copy(other, storey))
    elif stair.belt and here[0]:
        _moved_to_copy(table, storey)
        is_above = True
        yield tr("“{name}” now starts from the copy. Draw another up to it, if there is one.", name=stair.name)
    elif any(here):
        yield tr("“{name}” is not extended to the copy.", name=stair.name)
    elif not is_above and max(levels) > storey.source.elevation:
        yield tr("“{name}” has no landing on this floor or the copy, and now climbs a storey more.", name=stair.name)
    rise = storey.height * is_above - storey.drop
    for point in table.get("path", ()):
        point[2] = round(point[2] + rise, 3)
    if "path_levels" in table:
        table["path_levels"] = [round(level + rise, 3) for level in table["path_levels"]]


def _moved_to_copy(table: Data, storey: NewStorey) -> Data:
    for landing in (each for each in table.get("landings", ()) if storey.is_source(each["floor"])):
        landing["floor"] = storey.name
    if "floors" in table:
        table["floors"] = [storey.name if storey.is_source(name) else name for name in as_list(table["floors"])]
    return table


def _copy_groups(data: Data, storey: NewStorey, refuges: dict[str, str]) -> Iterator[str]:
    """Each copy is helped by the copy of its helpers, and goes to the copy of its refuge."""
    groups, copies = data.get("groups", []), {}
    for group in list(groups):
        if "file" in group:
            yield tr("“{group}” is read from a file, and is not copied.", group=str(group.get("name")))
        elif any(map(storey.is_source, as_list(group.get("floor")))):
            name = str(group.get("name"))
            copies[name] = copy.deepcopy(group) | {
                "name": _free_name(data, "groups", name, storey),
                "floor": storey.name,
            }
            groups.append(copies[name])
    for group in copies.values():
        if isinstance(helpers := group.get("assisted_by"), str) and helpers in copies:
            group["assisted_by"] = copies[helpers]["name"]
        if "exit" in group:
            group["exit"] = [refuges.get(name, name) for name in as_list(group["exit"])]
        if isinstance(shares := group.get("exit_shares"), dict):
            group["exit_shares"] = {refuges.get(name, name): share for name, share in shares.items()}
        for stop in (stop for stop in group.get("itinerary", ()) if storey.is_source(stop.get("floor"))):
            stop["floor"] = storey.name
    if not copies:
        yield tr("No group is on this floor, so the copy has no people.")


def _refuse_strays(before: Building, after: Building, storey: NewStorey) -> None:
    """Every floor must lie where it was meant to, and the copy must have no final exit."""
    wanted = {floor.name: storey.moved(floor.elevation) for floor in before.floors}
    wanted[storey.name] = storey.source.elevation + storey.height - storey.drop
    if strays := [floor.name for floor in after.floors if abs(floor.elevation - wanted[floor.name]) > 0.01]:
        message = tr(
            "It is unclear where {floors} would lie. State each floor's elevation first.", floors=listed(strays)
        )
        raise InputError("floor-copy", message)
    if exits := [door.name for door in after.floor(storey.name).exits]:
        raise InputError("floor-copy", tr("The copy would have final exits in mid-air: {names}.", names=listed(exits)))


def _described(after: Building, storey: NewStorey) -> str:
    words = [tr("It lies at {level:+.2f m}, and has no final exits.", level=after.floor(storey.name).elevation)]
    if storey.drop:
        words.append(tr("The floors under it are lowered by {height:g m}.", height=storey.drop))
    elif after.floors[-1].name != storey.name:
        words.append(tr("The floors above it are raised by {height:g m}.", height=storey.height))
    ways = [(way.name, way.landings) for way in after.stairs] + [(way.name, way.landings) for way in after.lifts]
    if names := [name for name, landings in ways if any(each.floor == storey.name for each in landings)]:
        words.append(tr("It is reached by {names}.", names=listed(names)))
    return joined(words)
