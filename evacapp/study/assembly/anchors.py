"""Names that hold when a drawing is revised.

What the drawing does not label is numbered in reading order, so one door more or less would pass its name to another.
An anchor ties such a name to a point, in the drawing's coordinates before any turn or shift.
"""

import itertools
import re
from dataclasses import replace
from typing import Any

import shapely
from shapely import affinity

from evacapp.building import Floor, Xy
from evacapp.findings import Finding, Place
from evacapp.text.advice import advised
from evacapp.text.message import tr
from evacapp.text.wording import listed

_KINDS = ("exits", "doors", "rooms")
_REACH = 0.3


def _series(name: str) -> tuple[str, str] | None:
    """What stands before and after the number, in a name such as "exit 2" or "Office (3)"."""
    found = re.fullmatch(r"((?:exit|door|room) )\d+()", name) or re.fullmatch(r"(.* \()\d+(\))", name)
    return (found[1], found[2]) if found else None


def anchors_of(floor: Floor, *, turn: float = 0.0, shift: Xy = (0.0, 0.0)) -> dict[str, Xy]:
    """A point (m) for each numbered door, exit and room of a floor, from before its `turn` (degrees) and `shift`."""
    points = {
        thing.name: thing.anchor if kind == "rooms" else thing.line.centroid.coords[0]
        for kind in _KINDS
        for thing in getattr(floor, kind)
        if _series(thing.name)
    }
    drawn = {
        name: affinity.rotate(shapely.Point(x - shift[0], y - shift[1]), -turn, (0, 0))
        for name, (x, y) in points.items()
    }
    return {name: (round(point.x, 2), round(point.y, 2)) for name, point in drawn.items()}


def apply_anchors(floor: Floor, anchors: dict[str, Xy], *, turn: float, shift: Xy) -> tuple[Floor, list[Finding]]:
    """Give each anchored name to what is at its point, and to nothing else. What has no anchor gets a free number."""
    points = {
        name: affinity.translate(affinity.rotate(shapely.Point(at), turn, (0, 0)), *shift)
        for name, at in anchors.items()
    }
    taken = {*anchors, *(thing.name for kind in _KINDS for thing in getattr(floor, kind))}

    def named(thing: Any, shape: shapely.Geometry, reach: float) -> Any:
        if (series := _series(thing.name)) is None:
            return thing
        own = [name for name in points if _series(name) == series and shape.dwithin(points[name], reach)]
        if own:
            name = min(own, key=lambda each: shape.distance(points[each]))
            del points[name]
        else:
            free = (each for each in (str(n).join(series) for n in itertools.count(1)) if each not in taken)
            name = next(free) if thing.name in anchors else thing.name
        taken.add(name)
        return replace(thing, name=name)

    doors = {kind: tuple(named(door, door.line, _REACH) for door in getattr(floor, kind)) for kind in _KINDS[:2]}
    changes: dict[str, Any] = doors | {"rooms": tuple(named(room, room.area, 0.0) for room in floor.rooms)}
    floor = replace(floor, **changes)
    findings = _new_rooms(floor, anchors)
    if not points:
        return floor, findings
    message = tr(
        "The drawing no longer has a thing where the study knew {names}, so nothing has that name now.",
        names=listed(list(points)),
    )
    place = Place(floor.name, *next(iter(points.values())).coords[0])
    return floor, [*findings, Finding("anchor-lost", "info", message, place)]


def _new_rooms(floor: Floor, anchors: dict[str, Xy]) -> list[Finding]:
    """A room that has come since the anchors were written has taken its floor from another, and holds nobody."""
    new = [room for room in floor.rooms if anchors and _series(room.name) and room.name not in anchors]
    if not new:
        return []
    message = advised(
        tr(
            'Floor "{floor}" has rooms that the study does not yet know: {names}. They may have been parted from '
            "others, which then hold fewer people by density or load factor.",
            floor=floor.name,
            names=listed([room.name for room in new]),
        ),
        tr("Check the groups' rooms, and add an anchor for each."),
    )
    return [Finding("rooms-new", "warning", message, Place(floor.name, *new[0].anchor))]
