"""A drawing understood, stage by stage: unit, roles, barriers, faces, spaces and the ways between them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.findings import Finding, InputError, Place
from evacapp.importers.drawing import Array, Drawing
from evacapp.importers.hints import Hints, LayerPatterns
from evacapp.importers.recognition.doors.classification import (
    Way,
    apply_choices,
    decide_ways,
    marked_doorways,
    with_accepted_open_air,
)
from evacapp.importers.recognition.doors.doorways import distinct_doorways
from evacapp.importers.recognition.doors.leaves import chorded_leaves
from evacapp.importers.recognition.doors.links import DoorwayLink, find_passages
from evacapp.importers.recognition.doors.offers import rank_offers
from evacapp.importers.recognition.doors.sliding import sliding_leaves
from evacapp.importers.recognition.doors.swing_doors import LEAF_RADII
from evacapp.importers.recognition.doors.swings import Swing, find_swings
from evacapp.importers.recognition.layers.mixed import floor_finishes, overhead_lines, seats_among_walls
from evacapp.importers.recognition.layers.names import names_balcony, names_outdoors, names_railing, role_by_name
from evacapp.importers.recognition.layers.readings import Reading, as_read, door_like, layers_of_swings, other_readings
from evacapp.importers.recognition.layers.roles import (
    LayerRole,
    guess_barriers,
    named_roles,
    partitions,
    set_aside,
    stroke_roles,
    unmatched_patterns,
)
from evacapp.importers.recognition.rooms.edges import measure_edges
from evacapp.importers.recognition.rooms.labels import best_label, labels_within, room_labels
from evacapp.importers.recognition.rooms.open_air import walled_yards, with_open_air
from evacapp.importers.recognition.rooms.spaces import Spaces, classify_spaces
from evacapp.importers.recognition.scale.choice import Scale, choose_scale
from evacapp.importers.recognition.scale.sizes import SWING_ROLES, Sizes, measure_sizes
from evacapp.importers.recognition.stairs.treads import Flight, find_flights
from evacapp.importers.recognition.walls.barriers import Barriers, find_barriers
from evacapp.importers.recognition.walls.faces import Faces, find_faces
from evacapp.importers.recognition.walls.lifts import find_lifts
from evacapp.importers.recognition.walls.strays import find_strays
from evacapp.importers.recognition.walls.voids import find_voids
from evacapp.importers.segments import Segments, directions, lengths, segments_of
from evacapp.importers.shapes import labelled_groups
from evacapp.text.message import joined, tr
from evacapp.text.wording import listed

STOREY_FLIGHT = 9
"""A flight of so many risers leads to another storey."""


@dataclass(frozen=True, eq=False)
class LayeredDrawing:
    """A drawing in the study's coordinates, with the role of each layer and, in `roles`, of each stroke.

    `strays` number the strokes that were dropped from the walls, and `voids` are marked as openings in the floor.
    """

    drawing: Drawing
    scale: Scale
    layers: list[LayerRole]
    roles: Array
    swings: list[Swing]
    findings: list[Finding]
    flights: list[Flight]
    strays: Array
    voids: list[BaseGeometry]


@dataclass(frozen=True, eq=False)
class Sheet:
    """All the plans that a drawing, or a region of it, shows. `stray_marks` are exit symbols that point to nothing."""

    read: LayeredDrawing
    hints: Hints
    barriers: Barriers
    faces: Faces
    spaces: Spaces
    ways: list[Way]
    stray_marks: list[BaseGeometry]


@lru_cache(maxsize=4)
def _sizes(drawing: Drawing, patterns: LayerPatterns) -> Sizes:
    layers = named_roles(drawing, patterns)
    return measure_sizes(drawing, stroke_roles(drawing, layers), set_aside(drawing, layers)[drawing.strokes.layer])


def read_layers(drawing: Drawing, hints: Hints, reading: Reading | None = None) -> LayeredDrawing:
    """Choose the drawing's unit, move it into the study's coordinates (m), and give each layer its role."""
    scale, about_scale = choose_scale(drawing, _sizes(drawing, hints.layers), hints)
    findings = [*drawing.findings, *about_scale, *unmatched_patterns(drawing, hints.layers)]
    if hints.region is not None:
        drawing = _within(drawing, shapely.transform(hints.region, lambda points: points / scale.metres))
    drawing = drawing.transformed(scale=scale.metres, turn=hints.turn, shift=hints.shift)
    layers = as_read(named_roles(drawing, hints.layers), reading or {})
    roles = stroke_roles(drawing, layers)
    swings = _swings(drawing, roles)
    if restored := layers_of_swings(drawing, layers, swings):
        for index in restored:
            layers[index] = replace(layers[index], role=None, reason=tr("door swings are drawn on it"))
        roles = stroke_roles(drawing, layers)
        swings = _swings(drawing, roles)
    flights, treads = find_flights(drawing.strokes, roles, set_aside(drawing, layers)[drawing.strokes.layer])
    roles[treads] = "stairs"
    swings = [swing for swing in swings if roles[swing.stroke] != "stairs"]
    if not any(layer.stated and layer.role == "walls" for layer in layers):
        for index, (role, reason) in guess_barriers(drawing, roles, swings).items():
            layers[index] = replace(layers[index], role=role, reason=reason)
        roles = stroke_roles(drawing, layers)
        roles[treads] = "stairs"
    roles[sliding_leaves(drawing.strokes, roles)] = "doors"
    roles[chorded_leaves(drawing.strokes, roles, swings)] = "doors"
    voids = find_voids(drawing, roles, swings, hints.inside)
    for void in voids:
        roles[void.strokes] = "ignore"
    roles[seats_among_walls(drawing, roles)] = "seats"
    no_walls = (
        find_strays(drawing.strokes, roles, swings),
        overhead_lines(drawing, roles),
        floor_finishes(drawing, roles),
    )
    strays = np.unique(np.concatenate(no_walls))
    roles[strays] = "ignore"
    roles[partitions(drawing, roles)] = "walls"
    areas = [void.area for void in voids if void.area.area]
    for lift in find_lifts(drawing, roles, swings):
        if not shapely.intersects(lift, [*map(shapely.Point, hints.inside), *shapely.centroid(areas)]).any():
            areas.append(lift)
    return LayeredDrawing(drawing, scale, layers, roles, swings, findings, flights, strays, areas)


def _swings(drawing: Drawing, roles: Array) -> list[Swing]:
    swings = find_swings(drawing.strokes.lines, np.isin(roles, SWING_ROLES))
    return [swing for swing in swings if LEAF_RADII[0] <= swing.radius <= LEAF_RADII[1]]


def _within(drawing: Drawing, region: BaseGeometry) -> Drawing:
    """What lies in a region. Lines that cross its edge are cut there, and a fill that does so loses its filling."""
    shapely.prepare(region)
    strokes = drawing.strokes[shapely.intersects(region, drawing.strokes.lines)]
    cut = ~shapely.covers(region, strokes.lines)
    lines = strokes.lines.copy()
    lines[cut] = shapely.intersection(lines[cut], region)
    pieces, source = shapely.get_parts(lines, return_index=True)
    fill = np.where(np.isin(strokes.fill, strokes.fill[cut]), -1, strokes.fill)
    strokes = replace(replace(strokes, fill=fill)[source], lines=pieces)[shapely.length(pieces) > 0]
    texts = tuple(text for text in drawing.texts if shapely.contains_xy(region, text.x, text.y))
    return replace(drawing, strokes=strokes, texts=texts)


def recognise_sheet(drawing: Drawing, hints: Hints, *, floor: str) -> Sheet:
    """Find the walls, spaces, doors and exits in a drawing. `floor` is the name for messages.

    Where the study names no walls and the first reading is poor, others are tried, and one that is far better is kept.
    """
    read = read_layers(drawing, hints)
    if any(role == "walls" for role, _ in hints.layers):
        return _recognise(read, hints, floor)
    doors, sheets, refusals = len(door_like(read.swings)), [], []
    for reading in _readings(read):
        try:
            sheets.append(_recognise(read_layers(drawing, hints, reading) if reading else read, hints, floor))
        except InputError as refusal:
            if not reading and refusal.finding.code != "not-a-plan":
                raise
            refusals.append(refusal)
        if sheets and (doors < 3 or _doors_hung(sheets[-1]) >= doors / 3):
            break
    if not sheets or (refusals and not any(map(_doors_hung, sheets))):
        raise refusals[0]
    best = max(sheets, key=_merit)
    return best if _merit(best) > 1.5 * _merit(sheets[0]) + 1 else sheets[0]


def _readings(first: LayeredDrawing) -> Iterator[Reading]:
    yield {}
    yield from other_readings(first.drawing, first.layers, first.roles)


def _doors_hung(sheet: Sheet) -> int:
    """How many leaves hang in walls, between two rooms or in an exit."""
    return sum(
        way.doorway.leaves
        for way in sheet.ways
        if way.doorway.kind == "swing" and way.use in ("door", "exit") and len(set(way.passage.faces)) == 2
    )


def _merit(sheet: Sheet) -> float:
    """The doors that hang on walls, counted up to twice over by the share of the rooms that reach an exit."""
    joins = np.array([way.passage.faces for way in sheet.ways if way.use == "door"], int).reshape(-1, 2)
    group = labelled_groups(len(sheet.spaces.is_floor), joins[:, 0], joins[:, 1])
    exits = [group[face] for way in sheet.ways if way.use == "exit" for face in way.passage.faces]
    return _doors_hung(sheet) * (1 + float(np.isin(group[sheet.spaces.is_floor], exits).mean()))


def _recognise(read: LayeredDrawing, hints: Hints, floor: str) -> Sheet:
    barriers = find_barriers(read.drawing, read.roles, read.swings, hints)
    barriers = replace(barriers, fills=np.array([*barriers.fills, *read.voids], dtype=object))
    if not len(barriers.walls):
        raise _no_plan(read, hints, floor, tr("it has no lines that could be walls"))
    is_named = np.array([role_by_name(layer.name) == "walls" for layer in read.layers])
    named_walls = read.drawing.strokes.lines[is_named[read.drawing.strokes.layer] & (read.roles == "walls")]
    outlined = any(layer.role == "walls" and role_by_name(layer.name) == "rooms" for layer in read.layers)
    leaves = barriers.doorways and any(any(swing.has_leaf) and not swing.roughness for swing in read.swings)
    signs = len(named_walls) or outlined or leaves or barriers.marks or hints.layers or hints.walls
    if not signs and _curved_share(barriers) > (0.6 if barriers.doorways else 0.15):
        raise _no_plan(read, hints, floor, tr("it has no doors, no layer is named for walls, and much of it is curves"))
    faces = find_faces(barriers, named_walls, hints)
    passages = find_passages(distinct_doorways([*barriers.doorways, *faces.gaps]), faces, barriers.walls)
    stray_marks: list[BaseGeometry] = []
    if barriers.marks or any(doorway.kind == "marked" for doorway in barriers.doorways):
        doorways, stray_marks = marked_doorways(passages, barriers.marks, faces)
        passages = find_passages(doorways, faces, barriers.walls)
    texts = room_labels(read.drawing, read.layers)
    labels = labels_within(faces.enclosed, texts)
    spaces = classify_spaces(faces.enclosed, passages, labels, [best_label(own, read.drawing) for own in labels], hints)
    if not spaces.is_floor.any():
        raise _no_plan(read, hints, floor, tr("its walls enclose no room"))
    drawn, roles = _drawn(read, barriers), np.append(read.roles, "walls")
    spaces = _with_open_air(read, drawn, faces, spaces, passages)
    spaces = with_accepted_open_air(spaces, passages, hints.accept)
    balconies = np.reshape([(text.x, text.y) for text in texts if names_balcony(text.words)], (-1, 2))
    entrances = [shapely.Point(text.x, text.y) for text in read.drawing.texts if role_by_name(text.words) == "exits"]
    of_yards = np.array([shapely.Point(text.x, text.y) for text in texts if names_outdoors(text.words)], dtype=object)
    yards = walled_yards(spaces, faces.islands, of_yards)
    flights = [flight.footprint for flight in read.flights if len(flight.risers) >= STOREY_FLIGHT]
    outer_flights = shapely.GeometryCollection([each for each in flights if faces.outside.contains(each.centroid)])
    ways = decide_ways(passages, spaces, faces.outside, barriers.open_wall_ends, balconies, yards, outer_flights)
    ways = rank_offers(ways, spaces, drawn, roles, np.array(entrances, dtype=object))
    ways = apply_choices(ways, spaces, hints, floor=floor)
    return Sheet(read, hints, barriers, faces, spaces, ways, stray_marks)


def _drawn(read: LayeredDrawing, barriers: Barriers) -> Segments:
    """The walls, and whatever else may stand in them or before them."""
    loose, walls = np.isin(read.roles, ("", "stairs", "doors", "openings")), barriers.walls
    loose &= shapely.length(read.drawing.strokes.lines) > 0.14
    others = segments_of(read.drawing.strokes.simplified(loose, 0.02), np.flatnonzero(loose))
    others = others[lengths(others.ends) > 0.15]
    return Segments(np.concatenate([walls.ends, others.ends]), np.append(walls.owner, others.owner))


def _with_open_air(
    read: LayeredDrawing, drawn: Segments, faces: Faces, spaces: Spaces, passages: list[DoorwayLink]
) -> Spaces:
    strokes = read.drawing.strokes
    railings = np.append(np.array([names_railing(layer.name) for layer in read.layers])[strokes.layer], False)
    is_room = spaces.kinds[:-1] != "solid"
    edges = measure_edges(spaces.areas, is_room, faces.outside, drawn, np.append(read.roles, "walls"), railings)
    risers = shapely.points(np.reshape([at for flight in read.flights for at in flight.risers.mean(axis=1)], (-1, 2)))
    return with_open_air(spaces, edges, passages, faces.islands, risers)


def _curved_share(barriers: Barriers) -> float:
    """The share of the walls' length that belongs to arcs and other curves."""
    walls = barriers.walls
    turn = (directions(walls.ends[1:]) * directions(walls.ends[:-1])).sum(axis=1)
    bends = (walls.owner[1:] == walls.owner[:-1]) & (turn > 0.8)
    return float(
        lengths(walls.ends)[np.append(bends, False) | np.append(False, bends)].sum() / lengths(walls.ends).sum()
    )


def _no_plan(read: LayeredDrawing, hints: Hints, floor: str, reason: str) -> InputError:
    path = read.drawing.path
    if hints.region is None:
        problem = tr("{path}: no floor plan was found in this drawing: {reason}.", path=path, reason=reason)
    else:
        problem = tr(
            '{path}: no floor plan was found in the region of floor "{floor}" in this drawing: {reason}.',
            path=path,
            floor=floor,
            reason=reason,
        )
    missing = [finding.message for finding in read.findings if finding.values.get("unread")]
    remedy = tr(
        'If it is a floor plan, draw it in model space, name its wall layers with layers = { walls = ["…"] } and check '
        "its scale (read in {units}).",
        units=read.scale.words,
    )
    drawn = np.unique(read.drawing.strokes.layer)
    aside = sorted(read.layers[index].name for index in drawn if read.layers[index].role not in ("walls", "glazing"))
    left_out = [tr("These layers were not taken for walls: {names}.", names=listed(aside, most=20))] if aside else []
    message = joined([problem, *left_out, *(missing or [remedy])])
    return InputError("not-a-plan", message, Place(floor))
