"""What shows only when one storey lies over another: doors onto roofs and balconies, and courtyards."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from evacapp.building import Door, Floor, Xy
from evacapp.building.heights import NEAR_GROUND
from evacapp.findings import Finding
from evacapp.importers.recognition.findings.places import finding_at
from evacapp.importers.segments import directions, left_of
from evacapp.importers.shapes import middle, polygons
from evacapp.text.advice import advised
from evacapp.text.message import tr
from evacapp.text.wording import look_at

_BEFORE_A_DOOR = 1.5
_TO_THE_STEPS = 4.0
_SMALLEST_COURTYARD = 20.0


def upstairs_doors(floors: Sequence[Floor]) -> dict[str, tuple[Xy, ...]]:
    """By floor, the middles of the guessed exits above the ground that open onto a roof, or onto no outside stair."""
    found = {}
    for number, floor in enumerate(floors):
        if floor.elevation > NEAR_GROUND and any(lower.exits for lower in floors[:number]):
            below = shapely.union_all([lower.outline for lower in floors[:number] if lower.elevation > -NEAR_GROUND])
            steps = floor.linework.get("stairs", shapely.Polygon()) - floor.outline
            doors = [
                door
                for door in floor.exits
                if door.guessed and (below.covers(_threshold(door)) or not steps.dwithin(door.line, _TO_THE_STEPS))
            ]
            found[floor.name] = tuple(tuple(np.round(door.line.centroid.coords[0], 2).tolist()) for door in doors)
    return {name: points for name, points in found.items() if points}


def _threshold(door: Door) -> shapely.LineString:
    """The way through a door, from a little before it to a little beyond."""
    ends = shapely.get_coordinates(door.line)
    return shapely.LineString(ends.mean(axis=0) + np.outer((-1, 1), _BEFORE_A_DOOR * left_of(directions(ends))))


def upstairs_door_findings(doors: dict[str, tuple[Xy, ...]]) -> Iterator[Finding]:
    """Name the doors that `upstairs_doors` found, which are kept shut."""
    for name, points in doors.items():
        message = advised(
            tr('On "{floor}", some doors open onto a roof, a balcony or a drop, and are kept shut.', floor=name),
            look_at(list(points)),
            tr("If one leads on to the ground, remove its point from reject."),
        )
        yield finding_at("doors-to-roofs", "warning", message, list(points), floor=name, unconfirmed=True)


def courtyard_findings(floors: Sequence[Floor], known: Sequence[Finding]) -> Iterator[Finding]:
    """Warn of each inner room under a doorless space of its own shape, unless a `known` finding calls it a yard."""
    yards = [each.place for each in known if each.code in ("yard-guessed", "yard-possible") and each.place]
    for lower, upper in itertools.pairwise(floors):
        ways = shapely.MultiLineString([door.line for door in (*upper.doors, *upper.exits)])
        parts = polygons(upper.walkable)
        shut = parts[(shapely.area(parts) > _SMALLEST_COURTYARD) & ~shapely.dwithin(parts, ways, 0.05)]
        told = shapely.MultiPoint([(at.x, at.y) for at in yards if at.floor == lower.name and at.x is not None])
        inner = lower.outline.buffer(-2)
        points = [
            middle(room.area)
            for room, space in itertools.product(lower.rooms, shut)
            if (room.area & space).area > 0.85 * (room.area | space).area
            if inner.covers(room.area) and not room.area.intersects(told)
        ]
        if points:
            message = advised(
                tr(
                    'On "{floor}", a space is kept as floor, but has no door on the storey above, and may be a '
                    "courtyard.",
                    floor=lower.name,
                ),
                look_at(points),
                tr("If nobody is there, add its point to outside."),
            )
            yield finding_at("yard-possible", "warning", message, points, floor=lower.name, unconfirmed=True)
