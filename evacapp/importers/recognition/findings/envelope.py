"""Whatever looks like a way out of the building, but became no exit and is not offered as one."""

from collections.abc import Iterator

import numpy as np
import shapely

from evacapp.building import Floor
from evacapp.findings import Finding
from evacapp.importers.drawing import Array
from evacapp.importers.recognition.doors.classification import HINT_REACH
from evacapp.importers.recognition.doors.links import THICKEST_WALL
from evacapp.importers.recognition.findings.places import finding_at
from evacapp.importers.recognition.layers.names import role_by_name
from evacapp.importers.recognition.sheet import STOREY_FLIGHT, Sheet
from evacapp.importers.recognition.walls.pairs import next_parallel
from evacapp.importers.segments import directions, lengths, segments_of
from evacapp.importers.shapes import clusters, long_axis
from evacapp.text.advice import advised
from evacapp.text.message import tr_plural
from evacapp.text.wording import look_at

_DOOR_SYMBOLS = 0.7, 6.0
_GOINGS = 0.26, 0.45
_SIGN_REACH = 4.0
"""A label or outside steps belong to an exit or opening within this distance (m)."""


def envelope_findings(sheet: Sheet, floor: Floor) -> Iterator[Finding]:
    """Warn of doors to what may be the open air, and of signs of a way out where the outer wall is kept shut."""
    spaces, settled = sheet.spaces, shapely.multipoints(np.reshape([*sheet.hints.accept, *sheet.hints.reject], (-1, 2)))
    doors = [
        way.doorway
        for way in sheet.ways
        if way.use == "door" and way.doorway.kind == "swing"
        if np.isin(way.passage.faces, spaces.possible_open_air).sum() == 1
    ]
    doors.sort(key=lambda doorway: -round(doorway.span, 1))
    if points := [
        d.centre for d in doors if floor.outline.intersects(d.line) and not settled.dwithin(d.line, HINT_REACH)
    ]:
        message = advised(
            tr_plural(
                "{count:,} door is taken for an inner door, but what lies beyond it may be open air.",
                "{count:,} doors are taken for inner doors, but what lies beyond them may be open air.",
                len(points),
            ),
            look_at(points),
            tr_plural(
                "If it is an exit, add its point to accept. If it is indoors, add a point beyond it to inside.",
                "If one is an exit, add its point to accept. If it is indoors, add a point beyond it to inside.",
                len(points),
            ),
        )
        yield finding_at("exits-possible", "warning", message, points, unconfirmed=True)
    named = shapely.MultiLineString([door.line for door in (*floor.exits, *floor.openings)])
    drawn = np.array([*_shut_doors(sheet), *_idle_symbols(sheet)], dtype=object)
    drawn = drawn[shapely.dwithin(floor.outline.boundary, drawn, THICKEST_WALL) & ~shapely.dwithin(named, drawn, 1.0)]
    signs = np.array(
        [*_entrance_labels(sheet, floor), *_outside_steps(sheet, floor), *_marked_gateways(sheet, floor)], dtype=object
    )
    places = np.concatenate([drawn, signs[~shapely.dwithin(named, signs, _SIGN_REACH)]])
    places = places[~shapely.dwithin(settled, places, 2 * HINT_REACH)]
    if points := [places[group[0]].coords[0] for group in clusters(places, 1.5)]:
        message = advised(
            tr_plural(
                "The outer wall is kept shut at {count:,} place where a door, outside steps or a label suggest a way "
                "out.",
                "The outer wall is kept shut at {count:,} places where a door, outside steps or a label suggest a way "
                "out.",
                len(points),
            ),
            look_at(points),
            tr_plural(
                "If it is one, add its line to doorways.", "If one is a way out, add its line to doorways.", len(points)
            ),
        )
        yield finding_at("outer-doors-shut", "warning", message, points, unconfirmed=True)


def _shut_doors(sheet: Sheet) -> list[shapely.Point]:
    """The doors that lead into something solid or out of it."""
    return [
        shapely.Point(way.doorway.centre)
        for way in sheet.ways
        if way.doorway.kind in ("swing", "plain") and not way.doorway.glazed and len(way.passage.faces) == 2
        if way.use == "shut" and np.isin(sheet.spaces.kinds[way.passage.faces], ("solid", "void")).any()
    ]


def _idle_symbols(sheet: Sheet) -> Array:
    """The middles of the figures of a door's size, on layers or in blocks of doors, that made no doorway."""
    lines = sheet.read.drawing.strokes.lines[sheet.read.roles == "doors"]
    known = [way.doorway.line for way in sheet.ways]
    tree = shapely.STRtree([*known, *(shapely.Point(swing.hinge) for swing in sheet.barriers.unused_swings)])
    lines = lines[shapely.dwithin(sheet.faces.outside, lines, THICKEST_WALL)]
    shapes = [shapely.multilinestrings(lines[group]) for group in clusters(lines, 0.1)]
    idle = [shape for shape in shapes if not len(tree.query(shape, "dwithin", 0.6))]
    return shapely.centroid(
        [shape for shape in idle if _DOOR_SYMBOLS[0] < lengths(long_axis(shape)[0]) < _DOOR_SYMBOLS[1]]
    )


def _entrance_labels(sheet: Sheet, floor: Floor) -> Array:
    """The places on the outer wall that are near a short text which says "entrance" or "exit"."""
    texts = [text for text in sheet.read.drawing.texts if len(text.words) <= 24 and role_by_name(text.words) == "exits"]
    points = shapely.points(np.reshape([(text.x, text.y) for text in texts], (-1, 2)))
    reaches = shapely.shortest_line(floor.outline.boundary, points)
    return np.asarray(shapely.get_point(reaches[shapely.length(reaches) < _SIGN_REACH], 0))


def _marked_gateways(sheet: Sheet, floor: Floor) -> Array:
    """Where an area on an exits layer meets the building's front, though the envelope was closed behind that area."""
    marks = np.array([mark for mark in sheet.barriers.marks if mark.area > 1], dtype=object)
    front = floor.outline.convex_hull
    marks = marks[
        shapely.contains(front, shapely.centroid(marks)) & ~shapely.intersects(floor.outline, shapely.centroid(marks))
    ]
    mouths = shapely.intersection(marks, front.boundary.buffer(0.5))
    return np.asarray(shapely.centroid(mouths[~shapely.is_empty(mouths)]))


def _outside_steps(sheet: Sheet, floor: Floor) -> Array:
    """The places on the walls of rooms that have treads before them: three lines a going apart, on any layer."""
    read, spaces = sheet.read, sheet.spaces
    chosen = np.isin(read.roles, ("", "stairs", "walls", "glazing", "openings"))
    lines = segments_of(read.drawing.strokes.lines[chosen])
    lines = lines[(lengths(lines.ends) > 0.9) & (lengths(lines.ends) < 12)]
    lines = lines[np.unique(lines.tree.query(floor.outline.boundary, "dwithin", _SIGN_REACH))]
    (_, left), (_, right) = (next_parallel(lines, side, _GOINGS[1]) for side in (1, -1))
    treads = lines[(left > _GOINGS[0]) & (abs(left - right) < 0.02)]
    entered = [face for way in sheet.ways if way.use == "door" for face in way.passage.faces]
    rooms = shapely.STRtree(spaces.areas[np.unique(entered).astype(int)])
    middles = shapely.centroid(treads.lines)
    tread, room = rooms.query_nearest(middles, _SIGN_REACH, all_matches=False)
    reaches = shapely.get_coordinates(shapely.shortest_line(middles[tread], rooms.geometries[room])).reshape(-1, 2, 2)
    is_before = (lengths(reaches) > THICKEST_WALL) & (
        abs((directions(reaches) * directions(treads.ends[tread])).sum(axis=1)) < 0.05
    )
    stairs = shapely.GeometryCollection(
        [flight.footprint for flight in read.flights if len(flight.risers) >= STOREY_FLIGHT]
    )
    is_before &= shapely.dwithin(sheet.faces.outside, middles[tread], 0.7) & ~shapely.intersects(stairs, middles[tread])
    places = shapely.points(reaches[is_before, 1])
    return np.asarray(places[shapely.intersects(floor.outline, places)])
