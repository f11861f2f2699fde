"""The findings of one floor of a model."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from evacapp.findings import Finding, Place
from evacapp.importers.ifc.doorways import ModelDoorway
from evacapp.importers.ifc.floors import ModelFloor
from evacapp.importers.ifc.plans.barriers import HIGHEST_SILL
from evacapp.importers.ifc.plans.indoors import nearest_way
from evacapp.importers.ifc.ways_out.exits import WaysOut
from evacapp.importers.ifc.ways_out.ground import AT_GROUND
from evacapp.importers.recognition.findings.places import finding_at
from evacapp.importers.recognition.seats.rows import NARROWEST_GAP
from evacapp.importers.shapes import holds_disc, middle
from evacapp.text.advice import advised
from evacapp.text.message import joined, tr, tr_noop, tr_plural
from evacapp.text.wording import listed, look_at, point_text

_LINING = 0.075
"""A wall up to this thickness (m) is a lining, in which modellers seldom cut the door."""
_KINDS = {
    "swing": tr_noop("{name} (swing door)"),
    "sliding": tr_noop("{name} (sliding door)"),
    "garage": tr_noop("{name} (garage door)"),
    "revolving": tr_noop("{name} (revolving door)"),
    "bare": tr_noop("{name} (no door)"),
    "stated": tr_noop("{name} (stated doorway)"),
}


def floor_findings(made: ModelFloor, ways: WaysOut) -> list[Finding]:
    """Each names the floor."""
    findings = [
        *_exit_findings(made, ways),
        *_wall_findings(made),
        *_space_findings(made),
        *_seat_findings(made),
        *_idle_hints(made),
    ]
    return [replace(finding, place=replace(finding.place or Place(), floor=made.floor.name)) for finding in findings]


def _exit_findings(made: ModelFloor, ways: WaysOut) -> Iterator[Finding]:
    floor, source = made.floor, made.source
    exits = {way: door for way, door in made.doors.items() if door in floor.exits}
    for way, door in ((way, door) for way, door in exits.items() if door.guessed and way.kind == "revolving"):
        message = advised(
            tr(
                'The only way out is a revolving door, "{name}", and half of it counts: {width:.2f m}. Codes allow '
                "one for few people or for none.",
                name=door.name,
                width=door.width,
            ),
            tr("Add the building's other exits, or reject it."),
        )
        yield finding_at("exit-revolving", "warning", message, [way.middle], unconfirmed=True)
    if guessed := {way: door for way, door in exits.items() if door.guessed and way.kind != "revolving"}:
        widths = [tr("{name} ({width:.2f m} clear)", name=door.name, width=door.width) for door in guessed.values()]
        message = advised(
            tr(
                'On "{floor}", these swing doors to the outside are taken for exits: {exits}.',
                floor=floor.name,
                exits=listed(widths, quoted=False, most=12),
            ),
            tr("Reject any that is locked or leads to no safe place."),
        )
        yield finding_at("exits-guessed", "warning", message, [way.middle for way in guessed], unconfirmed=True)
        if source.plan.level.z < ways.ground - AT_GROUND:
            message = advised(
                tr(
                    '"{floor}" is below the ground floor, and the site is taken to fall to its doors: {names}.',
                    floor=floor.name,
                    names=listed([door.name for door in guessed.values()]),
                ),
                tr("If one opens into a light well, a tunnel or a stair that is not modelled, reject it."),
            )
            yield finding_at("exit-below-ground", "warning", message, [way.middle for way in guessed], unconfirmed=True)
    if inward := {way: door for way, door in exits.items() if way.opens_to * source.outward(way) < 0}:
        message = tr(
            'On "{floor}", these exits are modelled as opening inwards, against the escape: {names}. Their flow is not '
            "reduced for it.",
            floor=floor.name,
            names=listed([door.name for door in inward.values()]),
        )
        yield finding_at("exit-opens-inwards", "info", message, [way.middle for way in inward])
    if high := {way: door for way, door in made.doors.items() if way.bottom > source.plan.level.z + HIGHEST_SILL}:
        message = tr(
            'On "{floor}", these doors hang above the floor on both their sides, and are taken to stand on it: '
            "{names}.",
            floor=floor.name,
            names=listed([door.name for door in high.values()]),
        )
        yield finding_at("door-above-floor", "warning", message, [way.middle for way in high], unconfirmed=True)
    if offered := {way: door for way, door in made.doors.items() if door in floor.openings}:
        message = advised(
            tr(
                'On "{floor}", these openings are kept shut, since they are no swing doors or do not lead to the '
                "ground: {names}.",
                floor=floor.name,
                names=listed([tr(_KINDS[way.kind], name=door.name) for way, door in offered.items()], quoted=False),
            ),
            tr("Accept any that is an exit."),
        )
        yield finding_at("openings-offered", "info", message, [way.middle for way in offered])


def _wall_findings(made: ModelFloor) -> Iterator[Finding]:
    """Doors that do not fit their walls tell of a wall that is missing, or of one that was not meant to be there."""
    name, doors = made.floor.name, {way: door for way, door in made.doors.items() if way.kind not in ("bare", "stated")}
    if walled := {way: door for way, door in doors.items() if way.walled > _LINING and door not in made.floor.openings}:
        message = advised(
            tr(
                'On "{floor}", a second wall with no opening stands in these doors, and they are cut through it: '
                "{names}.",
                floor=name,
                names=listed([door.name for door in walled.values()], most=12),
            ),
            tr("If one is walled up, reject it, or shut it with walls."),
        )
        yield finding_at("door-walled-up", "warning", message, [way.middle for way in walled], unconfirmed=True)
    walkable = made.floor.walkable
    shapely.prepare(walkable)
    if loose := {way: door for way, door in doors.items() if door in made.floor.doors and _is_bypassed(way, walkable)}:
        message = advised(
            tr(
                'On "{floor}", people can walk round these doors, so a wall may be missing: {names}.',
                floor=name,
                names=listed([door.name for door in loose.values()], most=12),
            ),
            tr("List it under walls in layers, or state it in walls."),
        )
        yield finding_at("door-bypassed", "warning", message, [way.middle for way in loose], unconfirmed=True)


def _is_bypassed(way: ModelDoorway, walkable: shapely.Geometry) -> bool:
    along = (way.ends[1] - way.ends[0]) / way.span
    return bool(
        shapely.intersects_xy(walkable, *(way.ends + np.outer((-1, 1), along) * [[[0.05]], [[0.45]]]).T)
        .all(axis=1)
        .any()
    )


def _space_findings(made: ModelFloor) -> Iterator[Finding]:
    name, plan = made.floor.name, made.source.plan
    if points := [middle(area) for area in plan.leaky if area.intersects(made.floor.walkable)]:
        message = advised(
            tr(
                'On "{floor}", some floor is taken to be indoors, although a gap in the walls joins it to the open '
                "air.",
                floor=name,
            ),
            look_at(points),
            tr("If the gap is a way out, state it under [[exits]]; if the floor is a porch, add its point to outside."),
        )
        yield finding_at("walls-open", "warning", message, points, unconfirmed=True)
    outdoors = [piece.area for piece in made.pieces if not piece.is_indoors]
    if points := [middle(area) for area in outdoors]:
        message = advised(
            tr('On "{floor}", some outdoor floor counts as a way of escape.', floor=name),
            look_at(points),
            tr("Reject its doors if it is none."),
        )
        yield finding_at("outdoor-route", "warning", message, points, unconfirmed=True)
    yards = plan.yards[
        holds_disc(plan.yards, 1.5) & ~shapely.intersects(plan.yards, shapely.GeometryCollection(outdoors))
    ]
    if points := [middle(yard) for yard in yards if (yard & plan.level.surface).area > 0.5 * yard.area]:
        message = advised(
            tr('On "{floor}", part of the floor has no roof, and is left out as a yard or terrace.', floor=name),
            look_at(points),
            tr("If it is a room, add its point to inside."),
        )
        yield finding_at("yard-left-out", "warning", message, points, unconfirmed=True)
    if points := [middle(slope.area) for slope in made.floor.slopes]:
        message = advised(
            tr('On "{floor}", some tiers are taken for a raked floor.', floor=name),
            look_at(points),
            tr("Check that the plan shows its walls and railings, and that nothing under it is a room."),
        )
        yield finding_at("rake-found", "warning", message, points, unconfirmed=True)
    shafts = made.source.shafts
    if points := [middle(area) for area in (*shafts[holds_disc(shafts, 0.8)], *made.cavities)]:
        message = advised(
            tr('On "{floor}", lift shafts and other spaces that nobody walks into are left out.', floor=name),
            look_at(points),
        )
        yield finding_at("shafts-left-out", "info", message, points)


def _seat_findings(made: ModelFloor) -> Iterator[Finding]:
    seating = made.seating
    if seats := len(seating.seats):
        message = tr(
            'On "{floor}", {seats} are taken for fixed, in {rows}.',
            floor=made.floor.name,
            seats=tr_plural("{count:,} seat", "{count:,} seats", seats - seating.loose),
            rows=tr_plural("{count:,} row", "{count:,} rows", len(seating.bands)),
        )
        yield finding_at("seats-found", "info", message, unconfirmed=True, seats=seats, rows=len(seating.bands))
    if points := [row.centres.mean(axis=0) for row in seating.cramped]:
        message = advised(
            tr(
                "Some rows of seats have a gap of under {gap:g m} on both sides. They are treated as loose chairs, "
                "which people walk over.",
                gap=NARROWEST_GAP,
            ),
            look_at(points),
        )
        yield finding_at("rows-cramped", "warning", message, points, unconfirmed=True)


def _idle_hints(made: ModelFloor) -> Iterator[Finding]:
    plan, hints = made.source.plan, made.source.hints
    idle = [("accept", at) for at in hints.accept if nearest_way(plan, at) not in made.doors]
    idle += [("reject", at) for at in hints.reject if nearest_way(plan, at) is None]
    idle += [("inside", at) for at in hints.inside if not made.floor.walkable.dwithin(shapely.Point(at), 0.3)]
    idle += [
        (key, middle(place))
        for key in ("voids", "outside")
        for place in getattr(hints, key)
        if not place.area and made.floor.walkable.intersects(place)
    ]
    for key, point in idle:
        message = advised(
            tr("A correction to the plan has no effect."),
            tr("Correct or remove the entry of {key} at {point}.", key=key, point=point_text(point)),
        )
        yield finding_at("hint-unused", "warning", message, [point], unconfirmed=True, key=key, unread=True)


def cut_off_findings(made: ModelFloor, ways: WaysOut) -> Iterator[Finding]:
    """Name what has no way out, as the model stands before a study adds exits and stairs to it."""
    floor, lost = made.floor, [piece.area for piece in made.pieces if piece not in ways.reached]
    if not lost:
        return
    if len(lost) == len(made.pieces):
        message = advised(
            tr(
                '"{floor}" has no way out: the model has no exit for it, and no stair that leads to one.',
                floor=floor.name,
            ),
            tr("Accept an opening, or add an [[exits]] or a [[stairs]] table."),
        )
        yield Finding("storey-sealed", "warning", message, Place(floor.name), unconfirmed=True)
        return
    whole, points = shapely.union_all(lost), [middle(area) for area in lost]
    rooms = [room.name for room in floor.rooms if (room.area & whole).area > 0.3 * room.area.area]
    message = advised(
        tr(
            'On "{floor}", {area:,.0f m²} ({share:.0f} % of the floor) have no way out.',
            floor=floor.name,
            area=whole.area,
            share=100 * whole.area / floor.walkable.area,
        ),
        look_at(points),
        tr("Add their doors to doorways, or add those points to voids if nobody is there."),
    )
    message = joined([message, tr("The rooms are {names}.", names=listed(rooms, most=12))]) if rooms else message
    yield finding_at(
        "sealed-space",
        "warning",
        message,
        points,
        floor=floor.name,
        unconfirmed=True,
        area=round(whole.area, 1),
        rooms=rooms,
    )
