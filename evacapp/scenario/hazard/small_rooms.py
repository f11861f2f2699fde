"""The limit on visibility that MChS order 1140 gives to a small room. It is known from memory."""

from collections import defaultdict

import numpy as np
import shapely

from evacapp.building import Building
from evacapp.findings import InputError
from evacapp.fire.mchs_limits import MCHS_LIMITS
from evacapp.scenario.zones import Zone, rooms_named
from evacapp.study.schema.fire import FireTable
from evacapp.text.message import tr

RoomLimits = dict[tuple[str | None, str], float]
"""Limits on visibility (m), by the names of a floor and a room."""


def small_rooms(fire: FireTable, building: Building) -> RoomLimits:
    """The limit of each of a fire's `small_rooms` that is under 20 m each way: its longer side, rounded up to 0.1 m."""
    if not fire.small_rooms:
        return {}
    parts = defaultdict(list)
    for floor in building.floors:
        for room in floor.rooms:
            parts[floor.name, room.name].append(room.area)
    limits, largest, user = RoomLimits(), MCHS_LIMITS["visibility"], tr("small_rooms in [fire]")
    for name in fire.small_rooms:
        names = rooms_named([name], {room for _, room in parts}, user=user)
        sides = {key: _longer_side(areas) for key, areas in parts.items() if key[1] in names}
        if min(sides.values()) >= largest:
            message = tr(
                '{user} names "{name}", which is {side:g m} long. A small room is under {limit:g m} each way; remove '
                "it from the list.",
                user=user,
                name=name,
                side=min(sides.values()),
                limit=largest,
            )
            raise InputError("study-invalid", message)
        limits.update({key: min(side, fire.visibility) for key, side in sides.items() if side < largest})
    return limits


def _longer_side(areas: list[shapely.Geometry]) -> float:
    """That of the smallest rectangle round them, at any angle."""
    corners = shapely.get_coordinates(shapely.oriented_envelope(shapely.union_all(areas)))
    return float(np.ceil(np.linalg.norm(np.diff(corners, axis=0), axis=1).max() * 10 - 1e-6) / 10)


def visibility_limits(fire: FireTable, rooms: RoomLimits, zones: list[Zone], size: int) -> np.ndarray:
    """The limit (m) in each of `size` cells. A doorway has the strictest of its rooms'."""
    limits = np.zeros(size)
    for zone in (zone for zone in zones if zone.kind == "room"):
        cells = np.concatenate([zone.cells, zone.doorways])
        limits[cells] = np.maximum(limits[cells], rooms.get((zone.floor, zone.name), fire.visibility))
    return np.where(limits > 0, limits, fire.visibility)
