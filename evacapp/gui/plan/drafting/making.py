"""What each drawing tool makes of a stroke in the study. Nothing here imports Qt."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from shapely import affinity

from evacapp.grid.frame import segments
from evacapp.gui.plan.drafting.settings import ROOM_A_PERSON
from evacapp.gui.plan.drafting.strokes import Stroke, ToolError
from evacapp.gui.plan.drafting.wall_doors import clear_of_wall, is_on_a_partition
from evacapp.gui.plan.errands import discharge_among, floors_at, table_names
from evacapp.gui.plan.shapes import as_value
from evacapp.study.editing.edits import Data, append, is_floor_or_copy, put, unused_name, value_at
from evacapp.study.editing.places import as_list, served_floors
from evacapp.study.glossary import Address
from evacapp.study.schema.presets import LOADS
from evacapp.text.message import tr

Maker = Callable[[Data, Stroke], Address]


def listed_in(key: str) -> Maker:
    """What adds a shape to one of the floor's lists."""
    return lambda data, stroke: append(data, (*stroke.table, key), stroke.value)


def _entry(data: Data, stroke: Stroke, key: str, stem: str, **keys: Any) -> Address:
    """Its name is new on every floor, so that nothing which names another door or exit comes to mean this one."""
    floors = stroke.building.floors if stroke.building else filter(None, [stroke.floor])
    doors = (door for floor in floors for door in (*floor.exits, *floor.doors, *floor.openings))
    name = unused_name(data, key, stem, {door.name.rpartition(": ")[2] for door in doors})
    return append(data, (key,), {"name": name, "floor": value_at(data, (*stroke.table, "name")), **keys})


def door_in(key: str, stem: str) -> Maker:
    """What adds a door or an exit to the list `key`."""

    def make(data: Data, stroke: Stroke) -> Address:
        leaves = {"leaves": stroke.options["leaves"]} if stroke.options["leaves"] > 1 else {}
        return _entry(data, stroke, key, stem, line=stroke.value, **leaves)

    return make


def measuring_line(data: Data, stroke: Stroke) -> Address:
    """A line across which people are counted."""
    return _entry(data, stroke, "measures", tr("line"), line=stroke.value)


def platform(data: Data, stroke: Stroke) -> Address:
    """A raised or sunken part of the floor."""
    return _entry(data, stroke, "platforms", tr("platform"), area=stroke.value, **stroke.options)


def outline(data: Data, stroke: Stroke) -> Address:
    """The outline of a floor that has no drawing."""
    if value_at(data, (*stroke.table, "drawing")):
        raise ToolError(tr("This floor's outline comes from its drawing. Add a floor without one to draw it yourself."))
    put(data, (*stroke.table, "walkable"), stroke.value)
    return stroke.table


def has_two_sides(stroke: Stroke) -> bool:
    """Whether a lift's doors could open to either side of their wall."""
    return stroke.floor is not None and is_on_a_partition(stroke.shape, stroke.floor)


def lift(data: Data, stroke: Stroke) -> Address:
    """It stops wherever the line is at a floor. A selected lift that has no doors on this floor gets these instead."""
    if stroke.point is not None and stroke.floor is not None:
        stroke = replace(stroke, shape=clear_of_wall(stroke.shape, stroke.point, stroke.floor))
    floors = floors_at(stroke.building, stroke.shape) if stroke.building else []
    if stroke.building is None or stroke.floor is None or all(each.name != stroke.floor.name for each in floors):
        raise ToolError(tr("There is no floor there. Draw the lift's doors along the wall of its lobby."))
    chosen = value_at(data, stroke.selection[:2]) if stroke.selection[:1] == ("lifts",) else None
    served = served_floors(chosen) if isinstance(chosen, dict) else []
    if served and not any(is_floor_or_copy(data, stroke.floor.name, name) for name in served):
        append(data, (*stroke.selection[:2], "landings"), {"floor": stroke.floor.name, "line": stroke.value})
        return stroke.selection[:2]
    if len(floors) < 2:
        raise ToolError(tr("A lift needs two floors, and no other lies above or below this line."))
    landings = [{"floor": name, "line": stroke.value} for name in table_names(data, stroke.building, floors)]
    keys = {"discharge": discharge_among(floors), "landings": landings}
    if isinstance(chosen, dict) and not served:
        chosen.update(keys | chosen | {"landings": landings})
        return stroke.selection[:2]
    return append(data, ("lifts",), {"name": unused_name(data, "lifts", tr("lift")), **stroke.options, **keys})


def stop(data: Data, stroke: Stroke) -> Address:
    """The chosen group's next stop. If the group is only on this floor, each makes it on their own copy."""
    names = [group.get("name") for group in data.get("groups", ())]
    if stroke.options["group"] not in names:
        raise ToolError(tr("First choose the group whose people make the stop, above the plan."))
    group = "groups", names.index(stroke.options["group"])
    floor = stroke.floor.name if stroke.floor else value_at(data, (*stroke.table, "name"))
    starts = as_list(value_at(data, (*group, "floor")))
    own = {} if len(starts) == 1 and is_floor_or_copy(data, floor, starts[0]) else {"floor": floor}
    wait = {"wait": stroke.options["wait"]} if stroke.options["wait"] else {}
    return append(data, (*group, "itinerary"), {**own, "point": stroke.value, **wait})


def slope(data: Data, stroke: Stroke) -> Address:
    """Its top is the middle of the edge that is nearest to the last click."""
    edges = shapely.linestrings(segments(stroke.shape.convex_hull.boundary).reshape(-1, 2, 2))
    top = edges[shapely.distance(edges, stroke.point).argmin()].centroid
    return _entry(data, stroke, "slopes", tr("slope"), **stroke.options, area=stroke.value, top=as_value(top))


def zone(data: Data, stroke: Stroke) -> Address:
    """A named part of the floor."""
    name = unused_name(value_at(data, stroke.table), "rooms", tr("zone"))
    return append(data, (*stroke.table, "rooms"), {"name": name, "area": stroke.value})


def _crowd(data: Data, stroke: Stroke, ground: shapely.Geometry, stem: str, **place: Any) -> Address:
    """People who are counted sit, where there are seats."""
    seats = np.reshape([seat.at for seat in stroke.floor.seats] if stroke.floor else [], (-1, 2))
    seated: Data = {"seats": True} if shapely.contains_xy(ground, *seats.T).any() else {}
    by, profile = stroke.options["size"], stroke.options["profile"]
    if by == "guess":
        size = seated or {"count": max(round(ground.area / ROOM_A_PERSON), 1)}
    elif by in LOADS:
        size = {"load_factor": by}
    else:
        size = (seated if by == "count" else {}) | {by: stroke.options[by]}
    keys = {"floor": value_at(data, (*stroke.table, "name")), **place, **size} | (
        {"profile": profile} if profile else {}
    )
    names = [group.get("name") for group in data.get("groups", ())]
    for name, group in zip(names, data.get("groups", ()), strict=True):
        if group == keys | {"name": name}:
            raise ToolError(tr("“{name}” is already there. To have more people, change its number.", name=str(name)))
    name = stem if "room" in place and stem not in names else unused_name(data, "groups", stem)
    return append(data, ("groups",), {"name": str(name), **keys})


def people(data: Data, stroke: Stroke) -> Address:
    """A group in the area that was drawn."""
    return _crowd(data, stroke, stroke.shape, tr("occupants"), area=stroke.value)


def fill(data: Data, stroke: Stroke) -> Address:
    """A group in the room that was clicked."""
    floor = stroke.floor
    if floor is None or not floor.walkable.intersects(stroke.shape):
        raise ToolError(tr("There is no floor there. Click inside a room."))
    if rooms := [room for room in floor.rooms if room.area.intersects(stroke.shape)]:
        room = min(rooms, key=lambda each: each.area.area)
        return _crowd(data, stroke, room.area.convex_hull, tr("people in {room}", room=room.name[:180]), room=room.name)
    ways = [door.line for door in floor.doors] + list(
        map(shapely.LineString, value_at(data, (*stroke.table, "doorways")) or ())
    )
    parts = shapely.get_parts(floor.walkable - shapely.union_all(shapely.buffer(ways, 0.3, cap_style="square")))
    room = shapely.Polygon(min(parts, key=stroke.shape.distance).exterior).simplify(0.02)
    return _crowd(data, stroke, room, tr("occupants"), area=as_value(room))


def marker(key: str) -> Maker:
    """What marks a space of a drawing, in one of the floor's lists."""

    def mark(data: Data, stroke: Stroke) -> Address:
        if not value_at(data, (*stroke.table, "drawing")):
            raise ToolError(tr("This marks a space of a drawing. On a floor that you drew, draw an obstacle over it."))
        return listed_in(key)(data, stroke)

    return mark


def region(data: Data, stroke: Stroke) -> Address:
    """The part of a drawing that shows the floor."""
    table = value_at(data, stroke.table)
    if not table.get("drawing"):
        raise ToolError(tr("A region is part of a drawing, and this floor has none."))
    moved = affinity.translate(stroke.shape, *np.negative(table.get("shift", (0, 0))))
    put(data, (*stroke.table, "region"), as_value(affinity.rotate(moved, -table.get("turn", 0), origin=(0, 0))))
    return stroke.table
