"""The drawing tools: what each asks for, and what it makes of that in the study."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely
from shapely import affinity

from evacapp.building import Building, Floor
from evacapp.grid.frame import main_direction, segments
from evacapp.gui.plan.errands import NEW_LIFT, discharge_among, floors_at, table_names
from evacapp.gui.plan.shapes import as_value
from evacapp.gui.titles import key_name
from evacapp.study.assembly.edited_floors import MOST_FLOORS
from evacapp.study.editing.edits import Data, append, is_floor_or_copy, put, unused_name, value_at
from evacapp.study.editing.places import as_list, served_floors
from evacapp.study.glossary import Address
from evacapp.text.message import tr

_ROOM_A_PERSON = 5.0
STAIR_WIDTH, PLATFORM_HEIGHT = 1.2, 0.6
"""What a new stair and a new platform have (m), until they are changed."""
_SQUARE = 4
"""A stair that is drawn within this many degrees of the walls' direction follows them."""


@dataclass(frozen=True)
class Stroke:
    """What was drawn, on the floor whose table is at `table`. `floor` is that floor as last built, if it was.

    `point` is the last click of a tool that asks for one, and `options` are the keys that were chosen beside the plan.
    `stairs` are the names of a model's stairs, which a new stair would replace if it took one.
    `building` is the whole as last built.
    """

    shape: shapely.Geometry
    table: Address
    floor: Floor | None
    selection: Address
    point: shapely.Point | None = None
    options: Data = field(default_factory=dict)
    stairs: frozenset[str] = frozenset()
    building: Building | None = None

    @property
    def value(self) -> Any:
        return as_value(self.shape)


class ToolError(Exception):
    """The tool cannot be used there. The message says why."""


@dataclass(frozen=True)
class Tool:
    """A drawing tool. With `repeats` it stays in use after each shape.

    `form` is "point", "line", "arrow", "polyline", "polygon" or "box". `make` changes the data, and says what to
    select. `then` is the hint for one more click, if it asks for that after the shape.
    """

    name: str
    title: str
    shortcut: str
    form: str
    hint: str
    make: Callable[[Data, Stroke], Address | None] | None = None
    repeats: bool = False
    then: str = ""


def _append_to(key: str) -> Callable[[Data, Stroke], Address]:
    return lambda data, stroke: append(data, (*stroke.table, key), stroke.value)


def _entry(data: Data, stroke: Stroke, key: str, stem: str, **keys: Any) -> Address:
    doors = (*stroke.floor.exits, *stroke.floor.doors, *stroke.floor.openings) if stroke.floor else ()
    name = unused_name(data, key, stem, {door.name.rpartition(": ")[2] for door in doors})
    return append(data, (key,), {"name": name, "floor": value_at(data, (*stroke.table, "name")), **keys})


def _outline(data: Data, stroke: Stroke) -> Address:
    if value_at(data, (*stroke.table, "drawing")):
        raise ToolError(tr("This floor's outline comes from its drawing. Add a floor without one to draw it yourself."))
    put(data, (*stroke.table, "walkable"), stroke.value)
    return stroke.table


def _stair_name(data: Data, stroke: Stroke) -> str:
    return unused_name(data, "stairs", tr("stair"), set(stroke.stairs))


def _landing(data: Data, stroke: Stroke) -> Address:
    """While a stair is selected that has no landing on this floor, the line becomes that landing."""
    landing = {"floor": value_at(data, (*stroke.table, "name")), "line": stroke.value}
    stair = value_at(data, stroke.selection[:2]) if stroke.selection[:1] == ("stairs",) else None
    stair = stair if isinstance(stair, dict) and stair.get("name") not in stroke.stairs else None
    if stair is not None and all(each.get("floor") != landing["floor"] for each in stair.get("landings", ())):
        append(data, (*stroke.selection[:2], "landings"), landing)
        return stroke.selection[:2]
    width = max(round(stroke.shape.length, 2), 0.6)
    return append(data, ("stairs",), {"name": _stair_name(data, stroke), "width": width, "landings": [landing]})


def _lift(data: Data, stroke: Stroke) -> Address:
    """It stops wherever the line is at a floor. A selected lift that has no doors on this floor gets these instead."""
    floors = floors_at(stroke.building, stroke.shape) if stroke.building else []
    if stroke.building is None or stroke.floor is None or all(each.name != stroke.floor.name for each in floors):
        raise ToolError(tr("There is no floor there. Draw the lift's doors along the wall of its lobby."))
    lift = value_at(data, stroke.selection[:2]) if stroke.selection[:1] == ("lifts",) else None
    served = served_floors(lift) if isinstance(lift, dict) else []
    if served and not any(is_floor_or_copy(data, stroke.floor.name, name) for name in served):
        append(data, (*stroke.selection[:2], "landings"), {"floor": stroke.floor.name, "line": stroke.value})
        return stroke.selection[:2]
    if len(floors) < 2:
        raise ToolError(tr("A lift needs two floors, and no other lies above or below this line."))
    landings = [{"floor": name, "line": stroke.value} for name in table_names(data, stroke.building, floors)]
    keys = {"discharge": discharge_among(floors), "landings": landings}
    if isinstance(lift, dict) and not served:
        lift.update(keys | lift | {"landings": landings})
        return stroke.selection[:2]
    return append(data, ("lifts",), {"name": unused_name(data, "lifts", tr("lift")), **NEW_LIFT, **keys})


def _stop(data: Data, stroke: Stroke) -> Address:
    """The selected group's next stop. If the group is only on this floor, each makes it on their own copy."""
    if stroke.selection[:1] != ("groups",) or len(stroke.selection) < 2:
        raise ToolError(tr("First select the group whose people make the stop, in the Study panel."))
    floor = stroke.floor.name if stroke.floor else value_at(data, (*stroke.table, "name"))
    starts = as_list(value_at(data, (*stroke.selection[:2], "floor")))
    own = {} if len(starts) == 1 and is_floor_or_copy(data, floor, starts[0]) else {"floor": floor}
    return append(data, (*stroke.selection[:2], "itinerary"), {**own, "point": stroke.value})


def stair_keys(stroke: Stroke) -> Data:
    """The shape and place of a stair that is drawn as an arrow from its lowest riser."""
    start, end = shapely.get_coordinates(stroke.shape)
    drawn = np.angle((end - start) @ (1, 1j), deg=True)
    walls = np.degrees(main_direction(stroke.floor.walkable)) if stroke.floor else 0.0
    square = walls + 90 * round((drawn - walls) / 90)
    direction = round(float(square), 2) % 360 if abs(drawn - square) < _SQUARE else round(drawn) % 360
    return {"width": STAIR_WIDTH, **stroke.options, "start": stroke.value[0], "direction": round(direction, 2)}


def _shaped_stair(data: Data, stroke: Stroke) -> Address:
    """It serves this floor and those above."""
    own, *above = data["floors"][int(stroke.table[1]) :]
    name, repeat = own.get("name"), own.get("repeat", 1)
    copies = [f"{name} {n + 1}" for n in range(repeat)] if isinstance(repeat, int) and 1 < repeat <= MOST_FLOORS else []
    lower = copies.index(stroke.floor.name) if stroke.floor and stroke.floor.name in copies else 0
    if not above and len(copies) - lower < 2:
        raise ToolError(tr("There is no floor above this one. Add that first, or draw the stair on its lowest floor."))
    floors = [*(copies[lower:] if lower else [name]), *(table.get("name") for table in above)]
    keys = {"name": _stair_name(data, stroke), "floors": floors, **stair_keys(stroke)}
    return append(data, ("stairs",), keys)


def _slope(data: Data, stroke: Stroke) -> Address:
    """Its top is the middle of the edge that is nearest to the last click."""
    if not stroke.shape.area:
        raise ToolError(tr("That outline has no area. Click its corners again."))
    edges = shapely.linestrings(segments(stroke.shape.convex_hull.boundary).reshape(-1, 2, 2))
    top = edges[shapely.distance(edges, stroke.point).argmin()].centroid
    return _entry(data, stroke, "slopes", tr("slope"), area=stroke.value, top=as_value(top))


def _zone(data: Data, stroke: Stroke) -> Address:
    name = unused_name(value_at(data, stroke.table), "rooms", tr("zone"))
    return append(data, (*stroke.table, "rooms"), {"name": name, "area": stroke.value})


def _crowd(data: Data, stroke: Stroke, ground: shapely.Geometry, stem: str, **place: Any) -> Address:
    seats = np.reshape([seat.at for seat in stroke.floor.seats] if stroke.floor else [], (-1, 2))
    size = (
        {"seats": True}
        if shapely.contains_xy(ground, *seats.T).any()
        else {"count": max(round(ground.area / _ROOM_A_PERSON), 1)}
    )
    return _entry(data, stroke, "groups", stem, **place, **size)


def _fill(data: Data, stroke: Stroke) -> Address:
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
    return _crowd(data, stroke, room, tr("people"), area=as_value(room))


def _marker(key: str) -> Callable[[Data, Stroke], Address]:
    def mark(data: Data, stroke: Stroke) -> Address:
        if not value_at(data, (*stroke.table, "drawing")):
            raise ToolError(tr("This marks a space of a drawing. On a floor that you drew, draw an obstacle over it."))
        return _append_to(key)(data, stroke)

    return mark


def _region(data: Data, stroke: Stroke) -> Address:
    table = value_at(data, stroke.table)
    if not table.get("drawing"):
        raise ToolError(tr("A region is part of a drawing, and this floor has none."))
    moved = affinity.translate(stroke.shape, *np.negative(table.get("shift", (0, 0))))
    put(data, (*stroke.table, "region"), as_value(affinity.rotate(moved, -table.get("turn", 0), origin=(0, 0))))
    return stroke.table


_CORNERS = tr("Click its corners and then double-click; two corners make a rectangle.")
SELECT = Tool(
    "select",
    tr("Select"),
    "V",
    "",
    tr("Click a thing to select it, then drag it or its corners. Drag the plan to pan; the wheel zooms."),
)
RULER = Tool(
    "ruler",
    tr("Measure a distance"),
    "M",
    "line",
    tr("Click two points. A door is about 0.9 m wide: if not, change the unit or the scale."),
)
SCALE = Tool(
    "scale",
    tr("Scale from a known length"),
    "K",
    "line",
    tr("Click the two ends of something whose length you know, the longer the better. Then type that length."),
)
STAIR = Tool(
    "stair",
    tr("Stair"),
    "T",
    "arrow",
    tr("Choose its shape above the plan. On its lowest floor, drag from the middle of the first riser the way up."),
    _shaped_stair,
)
TOOLS = (
    SELECT,
    RULER,
    SCALE,
    Tool("fill", tr("Fill a room with people"), "F", "point", tr("Click inside a room."), _fill, repeats=True),
    Tool(
        "people",
        tr("People in an area"),
        "P",
        "polygon",
        _CORNERS,
        lambda d, s: _crowd(d, s, s.shape, tr("people"), area=s.value),
    ),
    Tool(
        "exit",
        tr("Exit"),
        "E",
        "line",
        tr("Click one jamb, then the other."),
        lambda d, s: _entry(d, s, "exits", tr("exit"), line=s.value),
    ),
    Tool(
        "door",
        tr("Door"),
        "D",
        "line",
        tr("Click one jamb, then the other."),
        lambda d, s: _entry(d, s, "doors", tr("door"), line=s.value),
    ),
    STAIR,
    Tool(
        "landing",
        tr("Landing of a stair"),
        "S",
        "line",
        tr("Draw the line where people step onto it. With it selected, do so on each other floor too."),
        _landing,
    ),
    Tool(
        "lift",
        tr("Lift"),
        "U",
        "line",
        tr("Click the two jambs of its doors, on the wall of the lobby. It stops on every floor that lies there."),
        _lift,
    ),
    Tool(
        "itinerary",
        tr("Stop of an itinerary"),
        "I",
        "point",
        tr("With a group selected, click each place that its people go to before they leave. Esc ends."),
        _stop,
        repeats=True,
    ),
    Tool("slope", tr("Ramp or stepped aisle"), "A", "polygon", _CORNERS, _slope, then=tr("Now click its upper end.")),
    Tool(
        "platform",
        tr("Platform"),
        "H",
        "polygon",
        _CORNERS,
        lambda d, s: _entry(d, s, "platforms", tr("platform"), area=s.value, height=PLATFORM_HEIGHT),
    ),
    Tool("outline", tr("Floor outline"), "L", "polygon", _CORNERS, _outline),
    Tool(
        "wall",
        tr("Wall"),
        "W",
        "polyline",
        tr("Click along it, and double-click to end. Shift keeps it square."),
        _append_to("walls"),
        True,
    ),
    Tool("opening", tr("Opening"), "O", "line", tr("Click its two ends on a wall."), _append_to("doorways"), True),
    Tool("obstacle", tr("Obstacle"), "B", "polygon", _CORNERS, _append_to("obstacles"), True),
    Tool(
        "seats",
        tr("Row of seats"),
        "R",
        "line",
        tr("Click the two ends of its middle line."),
        _append_to("seat_rows"),
        True,
    ),
    Tool("zone", tr("Named zone"), "Z", "polygon", _CORNERS, _zone),
    Tool(
        "count",
        tr("Measuring line"),
        "C",
        "line",
        tr("Click its two ends."),
        lambda d, s: _entry(d, s, "measures", tr("line"), line=s.value),
    ),
    Tool("yard", tr("Mark a yard"), "Y", "point", tr("Click in a space that is in the open air."), _marker("outside")),
    Tool(
        "void",
        tr("Mark a void"),
        "X",
        "point",
        tr("Click in a shaft, a balcony or another space that nobody is in."),
        _marker("voids"),
    ),
    Tool(
        "region",
        tr("This storey's region"),
        "G",
        "box",
        tr("Click two opposite corners round this storey's plan."),
        _region,
    ),
)


def key_tool(address: Address, form: str, *, adds: bool) -> Tool:
    """A tool that sets one key of a form, or adds to its list."""

    def make(data: Data, stroke: Stroke) -> None:
        (append if adds else put)(data, address, stroke.value)
        if address[-3:-2] == ("itinerary",):
            put(data, (*address[:-1], "room"), None)

    hints = {
        "point": tr("Click on the plan to give the point. Esc ends."),
        "line": tr("Click on the plan to give the line. Esc ends."),
        "polyline": tr("Click on the plan to give the polyline. Esc ends."),
        "polygon": _CORNERS,
    }
    return Tool("pick", tr("Draw {key}", key=key_name(str(address[-1]))), "", form, hints[form], make, repeats=adds)


def shape_of(form: str, points: list[np.ndarray]) -> shapely.Geometry | None:
    """The shape of a tool's form through some points (m), or `None` while they are too few."""
    if form == "point" or len(points) < 2:
        return shapely.Point(points[0]) if points and form == "point" else None
    if form in ("line", "arrow", "polyline"):
        return shapely.LineString(points)
    return shapely.Polygon(points) if len(points) > 2 else shapely.MultiPoint(points).envelope
