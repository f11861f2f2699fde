"""The groups that a model's spaces suggest: by the occupancy that they state, or else by their use."""

from collections.abc import Iterator, Sequence
from typing import Any

from evacapp.building import Floor
from evacapp.importers.recognition.rooms.labels import unique_names

_CODE = "ibc"
"""The code whose load factors are offered. It is the only one that has one for every use."""


def offered_groups(floors: Sequence[Floor]) -> list[dict[str, Any]]:
    """`[[groups]]` tables. Rooms that tell neither, such as corridors, are in none."""
    groups = [group for floor in floors for group in _groups_on(floor)]
    names = unique_names([group["name"][:190] for group in groups], "group")
    return [group | {"name": name} for group, name in zip(groups, names, strict=True)]


def _groups_on(floor: Floor) -> Iterator[dict[str, Any]]:
    by_use: dict[str, list[str]] = {}
    for room in floor.rooms:
        if room.occupancy:
            yield {"name": room.name, "floor": floor.name, "room": room.name, "count": room.occupancy}
        elif room.use:
            by_use.setdefault(room.use, []).append(room.name)
    for use, rooms in by_use.items():
        yield {"name": f"{floor.name}: {use}", "floor": floor.name, "room": rooms, "load_factor": f"{_CODE}-{use}"}
