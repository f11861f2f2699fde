"""Setting a key of a form, with all that follows from it elsewhere in the study."""

from typing import Any

from evacapp.building import Building
from evacapp.findings import InputError
from evacapp.gui.forms.tables.applying import alternatives, idle
from evacapp.gui.modelled import SHARED_BY_FLOORS, is_amendment, is_model, model_floors, model_stairs
from evacapp.study.editing.draft_checks import READING_KEYS
from evacapp.study.editing.edits import Data, is_floor_or_copy, put, rename, value_at
from evacapp.study.editing.places import as_list
from evacapp.study.editing.rooms import rename_room
from evacapp.study.glossary import Address, table_at
from evacapp.study.labels import HELPS
from evacapp.study.schema.passages import StairTable
from evacapp.text.message import tr

_DECIDING = ("shape", "top", "exit_width", "kind", "ask", "rule", "file", "seats", "stair", "room", "area")
"""A change to one of these takes away the keys that then cease to apply."""


def set_key(data: Data, address: Address, value: Any, building: Building | None) -> None:
    """Set a key, or with `None` remove it. `building` is the study's as it was last built."""
    table, name, old = address[:-1], str(address[-1]), value_at(data, address)
    if name == HELPS.name:
        _set_helped(data, value_at(data, (*table, "name")), as_list(value))
        return
    if name == "name" and old and (len(address) == 3 or address[::2] == ("floors", "rooms", "name")):
        _check_name(data, table, value)
    if name == "shape" and old and value is None and not value_at(data, (*table, "landings")):
        message = tr("A stair of assumed shape needs a door on each floor. Draw it again with the Stair tool (T).")
        raise InputError("stair-landings", message)
    was_idle, was_model, of_model = (
        idle(data, table),
        table in model_floors(data),
        model_gradient(data, table, building),
    )
    put(data, address, value)
    if value is not None:
        drop_alternatives(data, address)
    if name in _DECIDING:
        for key in idle(data, table) - was_idle - {"floors", name}:
            put(data, (*table, key), None)
    if was_model:
        _follow_in_model(data, address, old, value)
    if name in ("riser", "tread") and of_model:
        other = "tread" if name == "riser" else "riser"  # Neither stands alone.
        put(data, (*table, other), None if value is None else value_at(data, (*table, other)) or of_model[other])
    if name == "name" and old and len(address) == 3:
        rename(data, str(address[0]), old, value)
    if address[::2] == ("floors", "rooms", "name") and old:
        _follow_room(data, address[:2], old, value, building)
    if address[0] == "floors" and address[2:] and address[2] in READING_KEYS and old != value:
        put(data, (*address[:2], "confirmed"), None)


def drop_alternatives(data: Data, address: Address) -> None:
    """Remove the keys in whose place the one at an address stands."""
    for other in set(alternatives(table_at(address[:-1]), str(address[-1]))) - {address[-1]}:
        put(data, (*address[:-1], other), None)


def model_gradient(data: Data, address: Address, building: Building | None) -> Data:
    """The width, riser and tread (m) of the model's stair that the table at an address changes, if it does."""
    table = value_at(data, address) if table_at(address) is StairTable else None
    stair = model_stairs(data, building).get(str(table.get("name"))) if table and is_amendment(table) else None
    return {key: float(getattr(stair, key)) for key in ("width", "riser", "tread")} if stair else {}


def _check_name(data: Data, address: Address, name: Any) -> None:
    """What referred to two entries of one name could never be told apart again."""
    if not name:
        raise InputError("name-missing", tr("It needs a name, so it keeps the one that it has."))
    floor = value_at(data, (*address, "floor")) if address[0] != "groups" else None
    for place, other in enumerate(value_at(data, address[:-1])):
        is_elsewhere = floor is not None and other.get("floor") not in (None, floor)
        if place != address[-1] and other.get("name") == name and not is_elsewhere:
            raise InputError("name-taken", tr("Another is already named “{name}”. Choose another name.", name=name))


def _set_helped(data: Data, team: str, helped: list[str]) -> None:
    others = {group.get("name"): group for group in data["groups"] if group.get("name") != team}
    if unknown := [name for name in helped if name not in others]:
        raise InputError("group-unknown", tr("No other group is named “{name}”.", name=unknown[0]))
    for name, group in others.items():
        if name in helped:
            group["assisted_by"] = team
        elif group.get("assisted_by") == team:
            del group["assisted_by"]
    for group in data["groups"]:
        if all(other.get("assisted_by") != group.get("name") for other in data["groups"]):
            group.pop("fetches", None)


def _follow_in_model(data: Data, address: Address, old: Any, value: Any) -> None:
    """Keep a model's floors together when a key of one is set, and each in its storey when it is renamed."""
    others = [at for at in model_floors(data) if at != address[:-1]]
    if address[-1] in SHARED_BY_FLOORS and is_model(value_at(data, address[:-1])):
        for at in others:
            put(data, (*at, address[-1]), value)
            if address[-1] == "drawing":
                put(data, (*at, "confirmed"), None)
    if address[-1] == "name" and old and others:
        value_at(data, address[:-1]).setdefault("storey", old)


def _follow_room(data: Data, floor: Address, old: str, new: str, building: Building | None) -> None:
    name = value_at(data, (*floor, "name"))
    built = [f.name for f in (building.floors if building else ()) if any(room.name == old for room in f.rooms)]
    stated = [t.get("name") for t in data["floors"] if any(room.get("name") == old for room in t.get("rooms", ()))]
    others = [each for each in built if not is_floor_or_copy(data, each, name)]
    rename_room(data, name, old, new, still_on=[*others, *stated])
