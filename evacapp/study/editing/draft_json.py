"""What `evacapp import --json` prints of floors and stairs. Lengths are in metres."""

from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Door, Floor, Stair
from evacapp.building.stairs.parts import parts_of
from evacapp.importers.segments import segments_of
from evacapp.importers.shapes import long_axis, polygons
from evacapp.study.schema.floors import FloorTable


def floor_json(floor: Floor, table: FloorTable) -> dict[str, Any]:
    """A floor, with its rooms and its doors."""
    return {
        "name": floor.name,
        "elevation": floor.elevation,
        "shift": list(table.shift),
        "turn": table.turn,
        "size": _size(floor.outline),
        "walkable_area": round(floor.walkable.area, 2),
        "rooms": [
            {"name": room.name, "area": round(room.area.area, 2), "anchor": [round(at, 3) for at in room.anchor]}
            | {key: value for key in ("use", "occupancy") if (value := getattr(room, key))}
            for room in floor.rooms
        ],
        "doors": [_door_json(door) for door in floor.doors],
        "exits": [_door_json(door) for door in floor.exits],
        "openings": [_door_json(door) for door in floor.openings],
        "seats": len(floor.seats),
    }


def stair_json(stair: Stair) -> dict[str, Any]:
    """A stair of a model."""
    flight = next((part for part in parts_of(np.array(stair.path)) if part.is_flight), None) if stair.path else None
    point = flight.line.interpolate(0.5, normalized=True) if flight else stair.landings[0].door.line.centroid
    return {
        "name": stair.name,
        "floors": [landing.floor for landing in stair.landings],
        "point": [round(point.x, 3), round(point.y, 3)],
        "width": stair.width,
        "joined": True,
        "kind": stair.kind,
        "riser": stair.riser,
        "tread": stair.tread,
    }


def _size(outline: BaseGeometry) -> list[float]:
    """Width and height along the drawing's axes, or along the building's own where it is plainly turned."""
    left, bottom, right, top = outline.bounds
    ends, depth = long_axis(outline)
    run, rise = abs(ends[1] - ends[0])
    length = shapely.LineString(ends).length
    walls = np.abs(np.diff(segments_of(shapely.get_rings(polygons(outline))).ends, axis=1)[:, 0])
    square = walls[walls.min(axis=1) < 0.02 * walls.max(axis=1)].sum() / walls.sum()
    if square > 0.15 or length * depth > 0.97 * (right - left) * (top - bottom):
        return [round(right - left, 2), round(top - bottom, 2)]
    return [round(side, 2) for side in ((length, depth) if run >= rise else (depth, length))]


def _door_json(door: Door) -> dict[str, Any]:
    line = shapely.get_coordinates(door.line).round(3).tolist()
    return {"name": door.name, "width": door.width, "line": line, "guessed": door.guessed}
