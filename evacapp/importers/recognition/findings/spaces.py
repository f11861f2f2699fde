"""What was guessed about a floor's spaces and seats."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from evacapp.building import Floor
from evacapp.findings import Finding
from evacapp.importers.drawing import Array
from evacapp.importers.recognition.findings.places import finding_at
from evacapp.importers.recognition.layers.names import names_void
from evacapp.importers.recognition.seats.rows import NARROWEST_GAP, Seating
from evacapp.importers.recognition.sheet import Sheet
from evacapp.importers.shapes import holds_disc, middle, offset_shape, thin_walls, union_of
from evacapp.text.advice import advised
from evacapp.text.message import tr, tr_plural
from evacapp.text.wording import look_at, point_text


def space_findings(sheet: Sheet, floor: Floor) -> Iterator[Finding]:
    """Report spaces that were taken for open air, voids or solids, and rooms that may be yards."""
    spaces = sheet.spaces
    near = shapely.dwithin(floor.outline, spaces.areas, 0.5) & ~spaces.stated
    is_porch = near & (spaces.kinds[:-1] == "porch") & np.array([name is None for name in spaces.names], bool)
    if points := [middle(area) for area in spaces.areas[is_porch]]:
        message = advised(
            tr_plural(
                "{count:,} space is taken for a porch that leads away, and left out.",
                "{count:,} spaces are taken for porches that lead away, and left out.",
                len(points),
            ),
            look_at(points),
            tr_plural(
                "If it is indoors, add its point to inside. If it is a balcony, add it to outside.",
                "If one is indoors, add its point to inside. If one is a balcony, add it to outside.",
                len(points),
            ),
        )
        yield finding_at("porch-guessed", "warning", message, points, unconfirmed=True)
    for face in np.flatnonzero(near & ~is_porch & np.isin(spaces.kinds[:-1], ("outdoors", "porch", "void", "yard"))):
        point, kind, size = middle(spaces.areas[face]), spaces.kinds[face], spaces.areas[face].area
        if name := spaces.names[face]:
            about = tr('"{name}" ({area:,.0f m²})', name=name, area=size)
        else:
            about = tr("A space of {area:,.0f m²}", area=size)
        if kind == "yard" and any(shapely.contains_xy(spaces.areas[face], *seat.stand) for seat in floor.seats):
            continue  # People sit there, as on a theatre's balcony.
        if kind == "yard":
            message = advised(
                tr("{subject} seems to be open air, but is kept as floor.", subject=about),
                tr("To leave it out, add {point} to outside.", point=point_text(point)),
            )
        elif kind == "void":
            message = advised(
                tr("{subject} is taken for a void or shaft and left out.", subject=about),
                tr("If people are there, add {point} to inside.", point=point_text(point)),
            )
        else:
            message = advised(
                tr("{subject} is taken for open air and left out.", subject=about),
                tr("If people are there, add {point} to inside.", point=point_text(point)),
            )
        values = {"name": spaces.names[face], "area": round(size, 1)}
        yield finding_at(f"{kind}-guessed", "warning", message, [point], unconfirmed=True, **values)
    if points := _overlooked(sheet, near):
        message = advised(
            tr_plural(
                "{count:,} unnamed space that other rooms have windows onto is kept as floor, so people may be placed "
                "there.",
                "{count:,} unnamed spaces that other rooms have windows onto are kept as floor, so people may be "
                "placed there.",
                len(points),
            ),
            look_at(points),
            tr("If one is a yard, add its point to outside."),
        )
        yield finding_at("yard-possible", "warning", message, points, unconfirmed=True)
    if points := [middle(spaces.areas[face]) for face in spaces.possible_porches if near[face]]:
        message = advised(
            tr_plural(
                "{count:,} unnamed space at the outer wall may be a porch or terrace, but is kept as floor.",
                "{count:,} unnamed spaces at the outer wall may be porches or terraces, but are kept as floor.",
                len(points),
            ),
            look_at(points),
            tr_plural(
                "If its door is an exit, add this point to outside and the door's to accept.",
                "If the door to one is an exit, add its point to outside and the door's to accept.",
                len(points),
            ),
        )
        yield finding_at("porch-possible", "warning", message, points, unconfirmed=True)
    floors = np.flatnonzero(near & spaces.is_floor[:-1])
    if points := [(label.x, label.y) for face in floors for label in spaces.labels[face] if names_void(label.words)]:
        message = advised(
            tr_plural(
                "{count:,} label of a void or shaft stands on what is kept as floor.",
                "{count:,} labels of voids or shafts stand on what is kept as floor.",
                len(points),
            ),
            look_at(points),
            tr_plural(
                "If there is no floor, add its outline to voids.",
                "If there is no floor, add their outlines to voids.",
                len(points),
            ),
        )
        yield finding_at("void-possible", "warning", message, points, unconfirmed=True)
    solid = spaces.areas[near & (spaces.kinds[:-1] == "solid")]
    if points := [middle(area) for area in solid if area.area > 3 and area.area > 0.3 * area.length]:
        message = advised(
            tr_plural(
                "{count:,} closed shape with no door is taken for solid.",
                "{count:,} closed shapes with no door are taken for solid.",
                len(points),
            ),
            look_at(points),
            tr("If one is a room, add its point to inside and its door to doorways."),
        )
        yield finding_at("solids-guessed", "info", message, points)


def _overlooked(sheet: Sheet, undecided: Array) -> list[Any]:
    """A point in each large, unnamed room that has glazing in 5 m or more of its walls, and none to the outside."""
    spaces, glass = sheet.spaces, sheet.read.drawing.strokes.lines[sheet.read.roles == "glazing"]
    tree, unnamed = shapely.STRtree(glass), np.array([name is None for name in spaces.names], bool)
    rooms, points = spaces.areas[undecided & unnamed & (spaces.kinds[:-1] == "floor")], []
    for area in rooms[holds_disc(rooms, 4.0)]:
        panes = glass[tree.query(area, "dwithin", 0.3)]
        seen = (
            shapely.intersection(area.boundary, union_of(offset_shape(thin_walls(panes), 0.3))).length
            if len(panes)
            else 0
        )
        if seen >= 5 and not shapely.dwithin(sheet.faces.outside, panes, 0.6).any():
            points.append(middle(area))
    return points


def seat_findings(sheet: Sheet, seating: Seating) -> Iterator[Finding]:
    """Report the seats that were found, and rows that are too close to be kept."""
    if seats := len(seating.seats):
        guessed = not (sheet.read.roles == "seats").any()
        rows = tr_plural("{count:,} fixed row", "{count:,} fixed rows", len(seating.bands))
        fixed, loose = seats - seating.loose, seating.loose
        if guessed:
            message = tr_plural(
                "{count:,} seat found among the furniture: {fixed:,} in {rows}, and {loose:,} loose, which are no "
                "obstacle.",
                "{count:,} seats found among the furniture: {fixed:,} in {rows}, and {loose:,} loose, which are no "
                "obstacle.",
                seats,
                fixed=fixed,
                rows=rows,
                loose=loose,
            )
        else:
            message = tr_plural(
                "{count:,} seat found: {fixed:,} in {rows}, and {loose:,} loose, which are no obstacle.",
                "{count:,} seats found: {fixed:,} in {rows}, and {loose:,} loose, which are no obstacle.",
                seats,
                fixed=fixed,
                rows=rows,
                loose=loose,
            )
        yield finding_at("seats-found", "info", message, unconfirmed=guessed, seats=seats, rows=len(seating.bands))
    elif (sheet.read.roles == "seats").any() and sheet.hints.region is None:
        message = tr("The seat layers hold nothing of a seat's size on the floor, so people walk over what they show.")
        yield finding_at("seats-unread", "warning", message, unconfirmed=True)
    if points := [row.centres.mean(axis=0) for row in seating.cramped]:
        message = advised(
            tr_plural(
                "{count:,} row of seats has a gap of under {narrowest_gap:g m} on both sides. Those seats are treated "
                "as loose chairs, which people walk over.",
                "{count:,} rows of seats have a gap of under {narrowest_gap:g m} on both sides. Those seats are "
                "treated as loose chairs, which people walk over.",
                len(points),
                narrowest_gap=NARROWEST_GAP,
            ),
            look_at(points),
        )
        yield finding_at("rows-cramped", "warning", message, points, unconfirmed=True)


def hint_findings(sheet: Sheet, floor: Floor) -> Iterator[Finding]:
    """Warn of the study's points and doorways that meet no room."""
    hints, tree = sheet.hints, shapely.STRtree(sheet.spaces.areas)
    places = [("inside", shapely.Point(point)) for point in hints.inside] + [("voids", shape) for shape in hints.voids]
    places = [(key, shape) for key, shape in places if not shapely.intersects(shape, sheet.read.voids).any()]
    idle: list[tuple[str, Any]] = [
        (key, middle(shape)) for key, shape in places if not len(tree.query(shape, "intersects"))
    ]
    given = [way for way in sheet.ways if way.doorway.kind == "given"]
    idle += [
        ("doorways", way.doorway.centre)
        for way in given
        if not sheet.spaces.is_floor[way.passage.faces].any() or len(way.passage.faces) < 2
    ]
    for key, point in idle:
        message = advised(
            tr("A correction to the plan meets no room and has no effect."),
            tr("Correct or remove the entry of {key} at {point}.", key=key, point=point_text(point)),
        )
        yield finding_at("hint-unused", "warning", message, [point], unconfirmed=True, key=key, unread=True)
