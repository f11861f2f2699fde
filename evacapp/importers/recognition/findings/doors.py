"""What was guessed about a floor's doors and exits."""

import math
from collections.abc import Iterator
from typing import Any

import shapely

from evacapp.building import Door, Floor
from evacapp.findings import Finding
from evacapp.importers.recognition.doors.classification import HINT_REACH, Way
from evacapp.importers.recognition.doors.doorways import NARROWEST_DOOR, WIDEST_LEAF
from evacapp.importers.recognition.findings.places import finding_at
from evacapp.importers.recognition.sheet import Sheet
from evacapp.importers.shapes import middle
from evacapp.text.advice import advised
from evacapp.text.message import tr, tr_plural
from evacapp.text.wording import look_at, point_text


def exit_findings(sheet: Sheet, doors: dict[Way, Door]) -> Iterator[Finding]:
    """Report guessed exits, openings that were kept shut, and exit marks that were not used."""
    for way, door in doors.items():
        centre = [way.doorway.centre]
        values: dict[str, Any] = {"name": door.name, "width": door.width}
        about = tr('"{name}" ({width:.2f m})', name=door.name, width=door.width)
        if way.use == "exit" and way.guessed:
            message = advised(
                tr("{subject} is taken for an exit, as a swing door to the outside.", subject=about),
                tr("If it is none, add {point} to reject.", point=point_text(centre[0])),
            )
            yield finding_at("exit-guessed", "warning", message, centre, unconfirmed=True, **values)
        elif way.use == "exit" and sheet.spaces.is_floor[way.passage.faces].sum() == 2:
            message = advised(
                tr(
                    "{subject} is drawn as an exit but has floor on both sides. Whoever reaches it counts as safe.",
                    subject=about,
                ),
                tr("It is at {point}.", point=point_text(centre[0])),
            )
            yield finding_at("exit-indoors", "warning", message, centre, unconfirmed=True, **values)
    if points := [
        way.doorway.centre for way in sheet.ways if way.is_idle_mark(sheet.spaces) and not _rejected(way, sheet)
    ]:
        message = advised(
            tr_plural(
                "{count:,} exit mark lies indoors and is not taken for an exit.",
                "{count:,} exit marks lie indoors and are not taken for exits.",
                len(points),
            ),
            look_at(points),
            tr_plural(
                "If it is the way to a stair, describe the stair. If whoever passes it is safe, add its point to "
                "accept.",
                "If one is the way to a stair, describe the stair. If whoever passes one is safe, add its point to "
                "accept.",
                len(points),
            ),
        )
        yield finding_at("exit-marks-indoors", "warning", message, points, unconfirmed=True)
    if offered := {door.name: way.doorway.centre for way, door in doors.items() if way.use == "opening"}:
        points = list(offered.values())
        message = advised(
            tr_plural(
                "{count:,} opening in the outer wall is kept shut.",
                "{count:,} openings in the outer wall are kept shut.",
                len(offered),
            ),
            look_at(points),
            tr_plural(
                "If people can leave by it, add its point to accept.",
                "The likeliest ways out come first. If people can leave by one, add its point to accept.",
                len(offered),
            ),
        )
        yield finding_at("openings-offered", "warning", message, points, names=list(offered))
    onto_yards = [
        way.doorway.centre
        for way in doors
        if way.use == "opening" and way.doorway.kind == "swing" and "outdoors" in sheet.spaces.kinds[way.passage.faces]
    ]
    if onto_yards:
        message = advised(
            tr_plural(
                "{count:,} door leads to a yard, terrace or balcony that shows no way on, and is kept shut.",
                "{count:,} doors lead to a yard, terrace or balcony that shows no way on, and are kept shut.",
                len(onto_yards),
            ),
            look_at(onto_yards),
            tr_plural(
                "If people are safe there, add its point to accept. If they must cross it, add a point in it to "
                "inside.",
                "If people are safe there, add their points to accept. If they must cross it, add a point in it to "
                "inside.",
                len(onto_yards),
            ),
        )
        yield finding_at("doors-to-yards", "warning", message, onto_yards, unconfirmed=True)
    if points := [way.doorway.centre for way in sheet.ways if way.use == "window"]:
        message = advised(
            tr_plural(
                "{count:,} opening in the outer wall is taken for a window.",
                "{count:,} openings in the outer wall are taken for windows.",
                len(points),
            ),
            look_at(points),
            tr_plural(
                "If it is a door, add its point to accept.", "If one is a door, add its point to accept.", len(points)
            ),
        )
        yield finding_at("windows-guessed", "info", message, points)
    unused: list[Any] = [
        way.doorway.centre
        for way in sheet.ways
        if way.doorway.kind == "marked" and way.use == "shut" and not sheet.spaces.is_floor[way.passage.faces].any()
    ]
    if unused := unused + [middle(mark) for mark in sheet.stray_marks]:
        message = advised(
            tr_plural(
                "{count:,} mark on an exits layer is not used, since no outer wall or door is there.",
                "{count:,} marks on an exits layer are not used, since no outer wall or door is there.",
                len(unused),
            ),
            look_at(unused),
            tr("Draw an exit as a line across its opening."),
        )
        yield finding_at("exit-marks-unused", "warning", message, unused)


def _rejected(way: Way, sheet: Sheet) -> bool:
    return any(way.doorway.line.dwithin(shapely.Point(point), HINT_REACH) for point in sheet.hints.reject)


def door_findings(sheet: Sheet, floor: Floor, doors: dict[Way, Door]) -> Iterator[Finding]:
    """Report how doors' widths were taken, doors that were guessed, and swings that were not used."""
    opened = [way for way in doors if way.use != "opening"]
    if swung := sum(way.doorway.kind == "swing" for way in opened):
        deduction = sheet.hints.door_deduction
        message = advised(
            tr_plural(
                "The clear width of {count:,} swing door is the span of the leaves less {deduction:g m} for each leaf.",
                "The clear width of {count:,} swing doors is the span of the leaves less {deduction:g m} for each "
                "leaf.",
                swung,
                deduction=deduction,
            ),
            tr("To change that, set door_deduction."),
        )
        yield finding_at("door-widths", "info", message, count=swung, deduction=deduction)
    guessed = [way for way in opened if way.use == "door" and way.guessed]
    if points := [way.doorway.centre for way in guessed if way.doorway.unbroken]:
        message = advised(
            tr_plural(
                "{count:,} door is opened where the wall is drawn without a gap.",
                "{count:,} doors are opened where the wall is drawn without a gap.",
                len(points),
            ),
            look_at(points),
            tr("If one is no door, add its point to reject."),
        )
        yield finding_at("doors-through-walls", "warning", message, points, unconfirmed=True)
    if points := [way.doorway.centre for way in guessed if not way.doorway.unbroken]:
        message = advised(
            tr_plural(
                "{count:,} door with no swing is taken to open in full.",
                "{count:,} doors with no swing are taken to open in full.",
                len(points),
            ),
            look_at(points),
            tr("If one is a window or stays shut, add its point to reject."),
        )
        yield finding_at("doors-without-swing", "warning", message, points, unconfirmed=True)
    inner = [way for way in opened if way.use == "door" and way.doorway.kind != "given"]
    if points := [way.doorway.centre for way in inner if len(set(way.passage.faces)) == 1]:
        message = advised(
            tr_plural(
                "{count:,} door has the same room on both sides, so people can walk round it.",
                "{count:,} doors have the same room on both sides, so people can walk round them.",
                len(points),
            ),
            look_at(points),
            tr("Check that no wall is missing."),
        )
        yield finding_at("doors-bypassed", "warning", message, points, unconfirmed=True)
    blind = [way.doorway.centre for way in sheet.ways if way.doorway.kind == "swing" and len(way.passage.faces) < 2]
    points = [*blind, *(swing.hinge for swing in sheet.barriers.unused_swings)]
    if points := [point for point in points if floor.outline.dwithin(shapely.Point(point), 1.5)]:
        message = advised(
            tr_plural(
                "{count:,} door swing is not used, for want of a wall to hang on or a room to lead to.",
                "{count:,} door swings are not used, for want of a wall to hang on or a room to lead to.",
                len(points),
            ),
            look_at(points),
            tr("If one is a way through, add it to doorways."),
        )
        yield finding_at("swings-unused", "warning", message, points, unconfirmed=True)
    if points := [point for point in _idle_arcs(sheet) if floor.outline.dwithin(shapely.Point(point), 1.5)]:
        message = advised(
            tr_plural(
                "{count:,} arc of a door's size stands at a wall but made no door.",
                "{count:,} arcs of a door's size stand at a wall but made no door.",
                len(points),
            ),
            look_at(points),
            tr("If one is a way through, add it to doorways."),
        )
        yield finding_at("arcs-unused", "warning", message, points, unconfirmed=True)
    stranded = [
        way.doorway.centre for way in sheet.ways if way.doorway.kind == "swing" and way.passage.faces == [-1, -1]
    ]
    if stranded:
        message = advised(
            tr_plural(
                "{count:,} door has the outside on both sides. Part of the building may be open to the outside and so "
                "left out.",
                "{count:,} doors have the outside on both sides. Part of the building may be open to the outside and "
                "so left out.",
                len(stranded),
            ),
            look_at(stranded),
            tr("Close its outline with walls."),
        )
        yield finding_at("doors-outside", "warning", message, stranded, unconfirmed=True)


def _idle_arcs(sheet: Sheet) -> list[Any]:
    """The hinges of the arcs that look like swings, on whatever layer, and that no doorway or other finding covers."""
    walls = sheet.barriers.walls
    known = [way.doorway.line for way in sheet.ways if way.doorway.kind in ("swing", "given", "marked")]
    tree = shapely.STRtree([*known, *(shapely.Point(swing.hinge) for swing in sheet.barriers.unused_swings)])
    hinges: list[Any] = []
    for swing in sheet.read.swings:
        if not (NARROWEST_DOOR <= swing.radius <= WIDEST_LEAF and swing.sweep > math.radians(45)):
            continue
        hinge = shapely.Point(swing.hinge)
        on_wall = (walls.owner[walls.tree.query(hinge, "dwithin", 0.4)] != swing.stroke).any()
        is_new = all(math.dist(swing.hinge, other) > 0.2 for other in hinges)
        if on_wall and is_new and not len(tree.query(hinge, "dwithin", 0.3)):
            hinges.append(swing.hinge)
    return hinges
