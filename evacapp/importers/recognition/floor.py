"""Putting a floor together from the plans of a sheet."""

from functools import lru_cache
from pathlib import Path

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Door, Floor
from evacapp.findings import Finding
from evacapp.importers.drawing import Array, Drawing
from evacapp.importers.dxf import read_drawing
from evacapp.importers.hints import Hints
from evacapp.importers.recognition.doors.classification import Way
from evacapp.importers.recognition.findings.floor import check_floor
from evacapp.importers.recognition.rooms.division import find_rooms
from evacapp.importers.recognition.rooms.labels import exit_names, reading_order, unique_names
from evacapp.importers.recognition.seats.chairs import find_chairs
from evacapp.importers.recognition.seats.rows import NARROWEST_GAP, Seating, arrange_seating, auditorium_rows, find_rows
from evacapp.importers.recognition.sheet import Sheet, recognise_sheet
from evacapp.importers.recognition.storeys import StoreyPlan, find_plans, group_storeys
from evacapp.importers.recognition.walls.faces import NARROWEST_FLOOR
from evacapp.importers.shapes import (
    PRECISION,
    filled_areas,
    holds_disc,
    offset_shape,
    polygons,
    thin_walls,
    union_of,
    without_holes,
)

_PICTURED = {
    "walls": ("walls", "obstacles"),
    "glazing": ("glazing", "openings"),
    "doors": ("doors", "exits"),
    "stairs": ("stairs",),
    "seats": ("seats",),
    "furniture": ("furniture",),
    "other": ("",),
}


def import_floor(path: Path, hints: Hints, *, name: str) -> tuple[Floor, list[Finding]]:
    """The floor that a drawing shows, and all that was guessed on the way."""
    return _import(read_drawing(path), hints, name)


@lru_cache(maxsize=32)
def _import(drawing: Drawing, hints: Hints, name: str) -> tuple[Floor, list[Finding]]:
    return assemble_floor(recognise_sheet(drawing, hints, floor=name), name=name)


def assemble_floor(sheet: Sheet, *, name: str) -> tuple[Floor, list[Finding]]:
    """Make a floor from the plans of a sheet, with what was guessed about it.

    Of several plans with no region to choose between them, those with exits are kept, or else the largest.
    """
    plans, others = find_plans(sheet)
    if sheet.hints.region is None:
        kept = [plan for plan in plans if plan.exits or sheet.spaces.stated[plan.faces].any()] or group_storeys(plans)[
            0
        ]
        plans, others = kept, [plan for plan in plans if plan not in kept] + others
    faces = np.sort(np.concatenate([plan.faces for plan in plans]))
    own = set(faces.tolist())
    ways = [way for way in sheet.ways if own.intersection(way.passage.faces)]
    ways = [
        ways[index] for index in reading_order(np.array([way.doorway.centre for way in ways]), sheet.barriers.walls)
    ]

    areas = _without(sheet.spaces.areas[faces], _obstacles(sheet))
    seating = _seating(sheet, union_of(areas))
    areas = _without(areas, np.array(seating.bands, dtype=object))
    open_ways = [way for way in ways if way.use in ("door", "exit")]
    strips = [way.passage.floor(way.doorway.ends, sheet.spaces.is_floor) for way in open_ways]
    walkable = _tidied(union_of([*areas, *strips]), seating)
    doors, exits, openings = _named_ways(ways, sheet)
    outline = _outline(sheet, plans, walkable)
    floor = Floor(
        name=name,
        walkable=walkable,
        outline=outline,
        rooms=find_rooms(sheet, faces, areas),
        doors=tuple(doors.values()),
        exits=tuple(exits.values()),
        openings=tuple(openings.values()),
        seats=tuple(seating.seats),
        lanes=tuple(seating.lanes),
        linework=_linework(sheet, outline),
    )
    return floor, check_floor(floor, sheet, {**doors, **exits, **openings}, plans, others, seating)


def _obstacles(sheet: Sheet) -> Array:
    """What the study and the obstacle layers take from the floor. Whatever an obstacle's lines enclose is solid."""
    strokes = sheet.read.drawing.strokes[sheet.read.roles == "obstacles"]
    drawn = without_holes(union_of([*thin_walls(shapely.simplify(strokes.lines, PRECISION)), *filled_areas(strokes)]))
    return polygons(np.array([drawn, *sheet.hints.obstacles, *sheet.hints.voids], dtype=object))


def _without(areas: Array, solids: Array) -> Array:
    """Each area less the solids on it, and less the slits that they leave against its walls."""
    areas, tree = areas.copy(), shapely.STRtree(solids)
    slit = (NARROWEST_GAP - 0.05) / 2
    for index, area in enumerate(areas):
        if len(on_it := tree.query(area, "intersects")):
            rest = area - union_of(solids[on_it])
            areas[index] = union_of(polygons(offset_shape(offset_shape(rest, -slit), slit) & rest))
    return areas


def _seating(sheet: Sheet, floor: BaseGeometry) -> Seating:
    """Where no layer or block is named for seats, furniture that stands as an auditorium's seats do is taken."""
    drawing, roles, walls = sheet.read.drawing, sheet.read.roles, sheet.barriers.walls
    named = (roles == "seats").any() or any(role == "seats" for role, _ in sheet.hints.layers)
    shapely.prepare(floor)
    chosen = roles == "seats" if named else np.isin(roles, ("furniture", ""))
    chosen[chosen] = shapely.intersects(floor, drawing.strokes.lines[chosen])
    chairs = [chair for chair in find_chairs(drawing, chosen) if floor.contains(chair.footprint.centroid)]
    rows = find_rows(chairs, walls)
    if not named:
        chairs = [chairs[seat] for row in auditorium_rows(rows) for seat in row.chairs]
        rows = find_rows(chairs, walls)
    return arrange_seating(chairs, rows, floor)


def _tidied(walkable: BaseGeometry, seating: Seating) -> BaseGeometry:
    """Without needless corners, and without scraps that nobody could stand on."""
    parts = polygons(shapely.make_valid(walkable.simplify(PRECISION / 10)))
    kept = holds_disc(parts, NARROWEST_FLOOR)
    kept[
        shapely.STRtree(parts).query(np.array([lane.line for lane in seating.lanes], dtype=object), "intersects")[1]
    ] = True
    return parts[kept][0] if kept.sum() == 1 else shapely.MultiPolygon(list(parts[kept]))


def _named_ways(ways: list[Way], sheet: Sheet) -> tuple[dict[Way, Door], dict[Way, Door], dict[Way, Door]]:
    """The doors, exits and openings, of which the likeliest ways out come first.

    Accepted openings are numbered last, so that the other exits keep their names.
    """
    named: dict[str, dict[Way, Door]] = {}
    taken: list[str] = []
    for use in ("exit", "door", "opening"):
        chosen = sorted((way for way in ways if way.use == use), key=lambda way: (way.accepted, -way.promise))
        lines = [way.doorway.line for way in chosen]
        labels = exit_names(lines, sheet.read.drawing, sheet.read.roles) if use == "exit" else [None] * len(chosen)
        names = unique_names(labels, use, taken)
        taken += names
        named[use] = {way: _door(way, name, sheet.hints) for way, name in zip(chosen, names, strict=True)}
    return named["door"], named["exit"], named["opening"]


def _door(way: Way, name: str, hints: Hints) -> Door:
    doorway = way.doorway
    deduction = hints.door_deduction * doorway.leaves if doorway.kind == "swing" else 0.0
    width = round(max(doorway.span - deduction, doorway.span / 2), 3)
    return Door(name, doorway.line, width, guessed=way.guessed, leaves=doorway.leaves)


def _outline(sheet: Sheet, plans: list[StoreyPlan], walkable: BaseGeometry) -> BaseGeometry:
    """The outer face of the walls, without decks and gardens, and without stray lines that are joined to them."""
    open_air = union_of(offset_shape(sheet.spaces.areas[np.isin(sheet.spaces.kinds[:-1], ("outdoors", "porch"))], 0.5))
    built = union_of([plan.extent for plan in plans]) - (open_air - offset_shape(walkable, 0.35))
    parts = polygons(
        without_holes(union_of([*polygons(offset_shape(offset_shape(built, -0.02), 0.02)), *polygons(walkable)]))
    )
    shapely.prepare(walkable)
    return shapely.union_all(parts[shapely.intersects(walkable, parts)]).simplify(PRECISION / 10)


def _linework(sheet: Sheet, outline: BaseGeometry) -> dict[str, BaseGeometry]:
    lines = sheet.read.drawing.strokes.lines
    around = outline.convex_hull.buffer(2.5)
    shapely.prepare(around)
    shown = shapely.covers(around, lines)
    shown |= (sheet.read.roles == "walls") & shapely.intersects(around, lines)
    linework = {}
    for picture, roles in _PICTURED.items():
        chosen = list(sheet.read.drawing.strokes.simplified(shown & np.isin(sheet.read.roles, roles), PRECISION))
        chosen += map(shapely.LineString, sheet.hints.walls if picture == "walls" else ())
        if chosen:
            linework[picture] = shapely.multilinestrings(chosen)
    return linework
