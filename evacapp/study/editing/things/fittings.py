"""Changing stairs, lifts, slopes and platforms."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from shapely import affinity

from evacapp.building import Building, Lift, Stair
from evacapp.study.assembly.door_placement import NARROWEST
from evacapp.study.editing.edits import Data, append, is_floor_or_copy, put, value_at
from evacapp.study.editing.places import as_list, as_value, is_amendment, move, served_floors
from evacapp.study.editing.things import placement
from evacapp.study.editing.things.lookup import FITTINGS, Thing, address_of, shaft_of
from evacapp.study.editing.things.references import forget_changes, forget_shaft
from evacapp.study.editing.things.works import EditRefusedError, Works, found, length_from
from evacapp.study.glossary import Address
from evacapp.text.message import tr

WHY_MODELLED = tr(
    "A model's stair is fitted to its slabs, so it keeps its place and its floors. Delete it, and draw another."
)
WHY_A_PATH = tr("Its flights are traced from the drawing, so they set its floors. Delete it, and draw another.")


def stated_table(data: Data, thing: Thing) -> Data | None:
    """The table that gives a thing its place. What comes from a model has none."""
    table = value_at(data, address) if (address := address_of(data, thing)) else None
    return None if thing.kind == "stair" and is_amendment(table) else table


def state_fitting(works: Works, thing: Thing) -> Address:
    """Where its table is. A model's stair is given one, which changes nothing yet."""
    if (address := address_of(works.data, thing)) is None and thing.kind == "stair":
        found(shaft_of(works.building, thing), thing.name)
        for scenario in works.scenarios if works.scenario is None else ():
            if any(thing.name in as_list(floor.get("removed_stairs")) for floor in scenario.get("floors", ())):
                append(scenario, ("without",), {"table": "stairs", "name": thing.name})
        return append(works.data, ("stairs",), {"name": thing.name})
    return found(address, thing.name)


def change_shaft(works: Works, thing: Thing, change: Callable[[Any], Stair | Lift | None]) -> None:
    """Change a stair or a lift in the building, or take it out."""
    if shaft := shaft_of(works.building, thing):
        key = FITTINGS[thing.kind]
        own = (change(each) if each is shaft else each for each in getattr(works.building, key))
        changes: dict[str, Any] = {key: tuple(filter(None, own))}
        works.building = replace(works.building, **changes)


def move_fitting(works: Works, thing: Thing, way: np.ndarray) -> None:
    """Move it as a whole, on every floor, by an offset (m)."""

    def moved(shaft: Stair | Lift) -> Stair | Lift:
        doors = ((at, replace(at.door, line=affinity.translate(at.door.line, *way))) for at in shaft.landings)
        shaft = replace(shaft, landings=tuple(replace(at, door=door) for at, door in doors))
        if isinstance(shaft, Lift):
            return shaft
        return replace(shaft, path=tuple((x + way[0], y + way[1], z, width) for x, y, z, width in shaft.path))

    if (table := stated_table(works.data, thing)) is None:
        raise EditRefusedError(
            WHY_MODELLED if thing.kind == "stair" else tr("It is part of its model, and cannot be moved.")
        )
    move(table, way)
    if any("door" in landing for landing in table.get("landings", ())):
        works.note(tr("The drawing's doors onto “{name}” stay where they are.", name=thing.name))
    change_shaft(works, thing, moved)
    works.is_exact &= thing.kind == "lift"


def set_stair_width(works: Works, thing: Thing, width: Any) -> None:
    """Give all the flights of a stair one clear width (m)."""
    width, table = length_from(width, 0.6, 30), value_at(works.data, state_fitting(works, thing))
    table["width"] = width
    if isinstance(table.get("path"), list):
        table["path"] = [point[:3] if isinstance(point, list) else point for point in table["path"]]
    if table.pop("widths", None):
        works.note(tr("All the flights of “{name}” now have this width.", name=thing.name))
    stair = shaft_of(works.building, thing)
    doors = [at.door.width for at in stair.landings if not _is_open_to(works, table, at.floor)] if stair else []
    if min(doors, default=width) < width - 0.005:
        works.note(
            tr("The doors onto “{name}” stay as they are, from {least:.2f m} wide.", name=thing.name, least=min(doors))
        )
    change_shaft(works, thing, lambda own: replace(own, width=width, path=tuple((*p[:3], width) for p in own.path)))
    works.is_exact = False


def set_landing_width(works: Works, address: Address, width: Any) -> None:
    """Give the door of a stair's landing, whose table is at an address, a clear width (m) and an opening to suit."""
    stair, table = value_at(works.data, address[:2]), value_at(works.data, address)
    width, name = length_from(width, NARROWEST, 100), str(stair.get("name"))
    built = found(shaft_of(works.building, Thing("stair", "", name)), name)
    own = (at for at in built.landings if is_floor_or_copy(works.data, at.floor, table.get("floor")))
    landing = found(next(own, None), name)
    if width > landing.door.line.length + 0.001:
        others = replace(works.building, stairs=tuple(each for each in works.building.stairs if each is not built))
        line = placement.widened_landing(others, works.floor(landing.floor), landing.door.line, width)
        if table.pop("door", None) and landing.door.self_closing:
            table["self_closing"] = True
        table["line"] = as_value(line)
    table["width"] = width
    works.is_exact = False


def _is_open_to(works: Works, stair: Data, floor: str) -> bool:
    """Whether a stair meets a floor with no door, so that its landing there is as wide as it is."""
    stated = [landing.get("floor") for landing in stair.get("landings", ())]
    return not is_amendment(stair) and not any(is_floor_or_copy(works.data, floor, each) for each in stated)


def floors_served(data: Data, building: Building, thing: Thing) -> list[str]:
    """The floors of a stair or a lift: as they are stated, or else as they are modelled."""
    if (table := stated_table(data, thing)) is None:
        return [landing.floor for landing in shaft.landings] if (shaft := shaft_of(building, thing)) else []
    stated = served_floors(table)
    return [floor.name for floor in building.floors if any(is_floor_or_copy(data, floor.name, each) for each in stated)]


def why_floors_are_fixed(data: Data, thing: Thing) -> str:
    """The reason that the floors of a stair cannot be chosen, if there is one."""
    table = stated_table(data, thing)
    return WHY_MODELLED if table is None else WHY_A_PATH if "path" in table else ""


def set_served(works: Works, thing: Thing, floor: str, *, serves: bool) -> None:
    """Make a stair or a lift serve a floor, or pass it by. A new landing has the line of the nearest one."""
    if why := why_floors_are_fixed(works.data, thing):
        raise EditRefusedError(why)
    table, names = stated_table(works.data, thing) or {}, [each.name for each in works.building.floors]
    served = floors_served(works.data, works.building, thing)

    def copies(stated: Any) -> list[str]:
        return [name for name in names if is_floor_or_copy(works.data, name, stated)]

    def others(stated: Any) -> list[Any]:
        return [name for name in copies(stated) if name != floor] if floor in copies(stated) else [stated]

    if serves == (floor in served):
        return
    if serves:
        lines = [each for each in table.get("landings", ()) if "line" in each and copies(each.get("floor"))]
        if "shape" in table and ("floors" in table or not lines):
            append(table, ("floors",), floor)
        elif lines:
            nearest = min(
                lines, key=lambda each: min(abs(names.index(c) - names.index(floor)) for c in copies(each["floor"]))
            )
            append(table, ("landings",), {**nearest, "floor": floor})
        else:
            raise EditRefusedError(tr("Draw its landing on “{floor}”, since it has no line to copy.", floor=floor))
    else:
        if table.get("discharge") == floor and "exit_width" not in table:
            raise EditRefusedError(
                tr("“{name}” discharges at “{floor}”. Change that first.", name=thing.name, floor=floor)
            )
        if len(served) < (2 if "exit_width" in table else 3):
            raise EditRefusedError(tr("“{name}” would lead nowhere. Delete it instead.", name=thing.name))
        for key in ("floors", "priority"):
            put(table, (key,), [name for each in as_list(table.get(key)) for name in others(each)] or None)
        landings = [each | {"floor": name} for each in table.get("landings", ()) for name in others(each.get("floor"))]
        put(table, ("landings",), landings or None)
    works.is_exact = False


def delete_fitting(works: Works, thing: Thing) -> None:
    """Take it out of the study. A model's stair is left out of the model."""
    if stated_table(works.data, thing) is None and thing.kind != "stair":
        raise EditRefusedError(tr("It is part of its model, and cannot be deleted."))
    modelled = [
        table for table in works.data["floors"] for each in table.get("elements", ()) if each.get("name") == thing.name
    ]
    if thing.kind == "stair" and (modelled or stated_table(works.data, thing) is None):
        table = modelled[0] if modelled else works.floor_table(thing.floor)
        put(table, ("removed_stairs",), list(dict.fromkeys([*as_list(table.get("removed_stairs")), thing.name])))
        works.note(tr("“{name}” is left out of the model. Its well stays.", name=thing.name))
    if address := address_of(works.data, thing):
        put(works.data, address, None)
    is_shaft = thing.kind in ("stair", "lift")
    forget_changes(works, FITTINGS[thing.kind], thing.name, None if is_shaft else thing.floor)
    if is_shaft:
        works.note(tr("“{name}” is deleted on all its floors.", name=thing.name))
        forget_shaft(works, thing)
    change_shaft(works, thing, lambda _: None)
    works.is_exact &= thing.kind == "lift"
