"""The edits that only a study of an IFC model has. Nothing here imports Qt."""

from collections.abc import Iterable, Sequence
from typing import Any

from evacapp.building import Building, Floor, Stair
from evacapp.findings import Finding
from evacapp.importers import MODEL_SUFFIXES
from evacapp.study.editing.edits import Data, append, put, tables_in, unused_name, value_at
from evacapp.study.editing.offered_groups import offered_groups
from evacapp.study.editing.places import as_list
from evacapp.study.editing.places import is_amendment as is_amendment
from evacapp.study.glossary import Address

SHARED_BY_FLOORS = ("drawing", "units", "scale", "turn", "shift")
"""The keys that must be the same on all the floors of a model."""
_FURNITURE = "IfcFurnishingElement"


def is_model(floor: Any) -> bool:
    """Whether a floor's table names a model."""
    return isinstance(floor, dict) and str(floor.get("drawing")).lower().endswith(MODEL_SUFFIXES)


def model_floors(data: Data) -> list[Address]:
    """Where the tables of a model's floors are."""
    return [("floors", place) for place, floor in enumerate(data.get("floors", ())) if is_model(floor)]


def lacking_floor(data: Data, findings: Iterable[Finding]) -> Data | None:
    """A table for a floor that the model has and the study lacks, if the findings tell of one."""
    names = [name for each in findings if each.code == "storeys-left-out" for name in each.values["storeys"]]
    names = [name for name in names if all(floor.get("name") != name for floor in data["floors"])]
    if not names or not (floors := model_floors(data)):
        return None
    other = value_at(data, floors[0])
    return {"name": names[0], **{key: other[key] for key in SHARED_BY_FLOORS if key in other}}


def model_stairs(data: Data, building: Building | None) -> dict[str, Stair]:
    """By name, the stairs that come from the model, with the study's changes."""
    if building is None or not model_floors(data):
        return {}
    stated = [t.get("name") for at, t in tables_in(data) if at[-2:-1] == ("stairs",) and not is_amendment(t)]
    return {stair.name: stair for stair in building.stairs if stair.path and stair.name not in stated}


def amend_stair(data: Data, name: str, **changes: Any) -> Address:
    """Change a model's stair in the table of its name, which is added if need be. `None` removes a key."""
    place = next((n for n, stair in enumerate(data.get("stairs", ())) if stair.get("name") == name), None)
    address = append(data, ("stairs",), {"name": name}) if place is None else ("stairs", place)
    for key, value in changes.items():
        put(data, (*address, key), value)
    return address


def has_solid_furniture(data: Data) -> bool:
    """Whether the model's furniture is an obstacle. What any floor says holds for all."""
    return any(_FURNITURE in as_list(value_at(data, (*at, "layers", "obstacles"))) for at in model_floors(data))


def set_solid_furniture(data: Data, is_solid: bool) -> None:
    """Every floor states it, so that it outlasts the removal of one."""
    for address in ((*at, "layers", "obstacles") for at in model_floors(data)):
        others = [each for each in as_list(value_at(data, address)) if each != _FURNITURE]
        put(data, address, others + [_FURNITURE] * is_solid or None)


def add_offered_groups(data: Data, floors: Sequence[Floor]) -> Address | None:
    """Add the groups that the spaces suggest, but none in a room that a group already names."""
    known, address = list(data.get("groups", ())), None
    for group in offered_groups(floors):
        if rooms := [room for room in as_list(group["room"]) if not _is_named(known, group["floor"], room)]:
            is_taken = any(each.get("name") == group["name"] for each in data.get("groups", ()))
            name = unused_name(data, "groups", group["name"]) if is_taken else group["name"]
            address = append(data, ("groups",), group | {"name": name, "room": rooms if rooms[1:] else rooms[0]})
    return address


def unnamed_rooms(data: Data, floors: Sequence[Floor]) -> list[str]:
    """The rooms that no group names."""
    groups = data.get("groups", ())
    return [room.name for floor in floors for room in floor.rooms if not _is_named(groups, floor.name, room.name)]


def _is_named(groups: Iterable[Data], floor: str, room: str) -> bool:
    return any(room in as_list(each.get("room")) and floor in as_list(each.get("floor", floor)) for each in groups)
