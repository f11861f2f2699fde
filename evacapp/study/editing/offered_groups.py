"""The groups that a model's spaces suggest: by the occupancy that they state, their seats, or their use."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import shapely

from evacapp.building import Floor, Room
from evacapp.importers.recognition.rooms.labels import unique_names
from evacapp.study.schema.presets import LOADS

USUAL_CODE = "ibc"
"""The code whose load factors are offered. It is the only one that has one for every use."""


def offered_groups(floors: Sequence[Floor]) -> list[dict[str, Any]]:
    """`[[groups]]` tables. Rooms that tell neither, such as corridors, are in none."""
    groups = [group for floor in floors for group in _groups_on(floor)]
    names = unique_names([group["name"][:190] for group in groups], "group")
    return [group | {"name": name} for group, name in zip(groups, names, strict=True)]


def offered_size(room: Room, seats: int, code: str = USUAL_CODE) -> dict[str, Any]:
    """The keys that count the people of a room with some seats. There are none if it tells nothing of them."""
    if room.occupancy:
        return {"count": room.occupancy} | ({"seats": True} if room.occupancy <= seats else {})
    if seats:
        return {"seats": True}
    return {"load_factor": load} if (load := f"{code}-{room.use}") in LOADS else {}


def _groups_on(floor: Floor) -> Iterator[dict[str, Any]]:
    stands = np.array([seat.stand for seat in floor.seats]).reshape(-1, 2)
    by_use: dict[str, list[str]] = {}
    for room in floor.rooms:
        size = offered_size(room, int(shapely.intersects_xy(room.area, *stands.T).sum()))
        if "load_factor" in size:
            by_use.setdefault(room.use, []).append(room.name)
        elif size:
            yield {"name": room.name, "floor": floor.name, "room": room.name} | size
    for use, rooms in by_use.items():
        yield {"name": f"{floor.name}: {use}", "floor": floor.name, "room": rooms, "load_factor": f"{USUAL_CODE}-{use}"}


def rooms_in_no_group(floors: Sequence[Floor], groups: Sequence[dict[str, Any]]) -> list[str]:
    """The names of the rooms that some offered groups leave empty."""
    filled = {(group["floor"], room) for group in groups for room in np.atleast_1d(group["room"]).tolist()}
    return [room.name for floor in floors for room in floor.rooms if (floor.name, room.name) not in filled]
