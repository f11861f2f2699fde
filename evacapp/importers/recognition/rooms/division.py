"""The rooms of a floor: its faces, parted at bare doorways."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Room
from evacapp.building.constrictions import find_constrictions
from evacapp.importers.drawing import Array, DrawingText
from evacapp.importers.recognition.rooms.labels import best_label, reading_order, unique_names
from evacapp.importers.recognition.sheet import Sheet
from evacapp.importers.segments import directions
from evacapp.importers.shapes import (
    PRECISION,
    members,
    middle,
    offset_shape,
    polygons,
    thin_walls,
    union_of,
)

_DOORWAYS = (0.55, 2.0)
_MOST_CORNERS = 5000
_SMALLEST_ROOM = 3.0
_LARGEST_OBJECT = 12.0
"""What stands free in a room, and is shorter round than this (m), is a column or furniture and no wall."""


def find_rooms(sheet: Sheet, faces: Array, areas: Array) -> tuple[Room, ...]:
    """Make the named rooms of a floor. `areas` are what obstacles and seat rows leave of the `faces`."""
    named: list[tuple[str | None, BaseGeometry]] = []
    for face, area in zip(faces, areas, strict=True):
        parts = _parted(sheet.spaces.areas[face], sheet.spaces.labels[face])
        if len(parts) > 1:
            named += [(best_label(own, sheet.read.drawing), union_of(polygons(part & area))) for part, own in parts]
        else:
            named.append((sheet.spaces.names[face], area))
    named = [(name, area) for name, area in named if not area.is_empty]
    centres = shapely.get_coordinates(shapely.centroid([area for _, area in named]))
    labels, shapes = zip(*(named[n] for n in reading_order(centres, sheet.barriers.walls)), strict=True)
    return tuple(
        Room(name, area, middle(area)) for name, area in zip(unique_names(labels, "room"), shapes, strict=True)
    )


def _parted(face: BaseGeometry, labels: list[DrawingText]) -> list[tuple[BaseGeometry, list[DrawingText]]]:
    """A face is parted between two names at any narrowing, and otherwise only at a doorway between two rooms.

    An alcove with no name stays with its neighbour, so that no room is smaller than the drawing says. A face that
    stays whole has no parts.
    """
    tallest = max((label.height for label in labels), default=0)
    labels = [label for label in labels if label.height > 0.9 * tallest]
    has_names = len({label.words for label in labels}) > 1
    if shapely.get_num_coordinates(face) > _MOST_CORNERS:
        return []
    if not has_names:
        walled = shapely.Polygon(face.exterior, [ring for ring in face.interiors if ring.length > _LARGEST_OBJECT])
        if face.area < 2 * _SMALLEST_ROOM or walled.convex_hull.length > walled.length - 1:
            return []
    constrictions = find_constrictions(face if has_names else walled, shapely.Polygon(), widest=_DOORWAYS[1])
    chosen = ~constrictions.walled & (constrictions.widths > _DOORWAYS[0])
    if not chosen.any():
        return []
    chords, widths = shapely.linestrings(constrictions.ends[chosen]), constrictions.widths[chosen]
    cuts = offset_shape(thin_walls(chords), PRECISION)
    all_cuts = union_of(cuts)
    pieces = polygons(face - all_cuts)
    if len(pieces) < 2:
        return []
    own = [[label for label in labels if shapely.contains_xy(piece, label.x, label.y)] for piece in pieces]
    group, is_named = np.arange(len(pieces)), np.array([bool(within) for within in own])
    tree, size = shapely.STRtree(pieces), shapely.area(pieces)
    breadth = 2 * shapely.length(shapely.maximum_inscribed_circle(pieces, 0.05))
    in_wall = _in_wall(constrictions.ends[chosen], face)
    for cut in np.argsort(-widths, kind="stable"):
        beside = np.unique(group[tree.query(cuts[cut], "dwithin", PRECISION)])
        rooms = sum(
            size[group == side].sum() >= _SMALLEST_ROOM and breadth[group == side].max() > widths[cut] + 0.2
            for side in beside
        )
        named = np.isin(beside, group[is_named]).sum() if has_names else 0
        if named < 2 and not (in_wall[cut] and rooms > 1) and len(beside):
            group[np.isin(group, beside)] = beside.min()
    for beside in (tree.query(cut, "dwithin", PRECISION) for cut in polygons(all_cuts)):
        for side in np.unique(group[beside]):
            if size[group == side].sum() < _SMALLEST_ROOM and not (has_names and is_named[group == side].any()):
                group[group == side] = max(group[beside], key=lambda other: size[group == other].sum())
    if (group == group[0]).all():
        return []
    return [
        (
            face & union_of(offset_shape(pieces[part], 2.1 * PRECISION)),
            [label for piece in part for label in own[piece]],
        )
        for part in sorted(members(group), key=min)
    ]


def _in_wall(chords: Array, face: BaseGeometry) -> Array:
    """Which chords span a gap in a wall, which runs on in line with them from at least one end."""
    outwards = directions(chords)[:, None, None] * np.outer((-1, 1), (0.1, 0.4, 0.8))[..., None]
    beyond = shapely.points(chords[:, :, None] + outwards)
    clear = offset_shape(face, -0.04)
    shapely.prepare(clear)
    return np.asarray((~shapely.contains(clear, beyond)).all(axis=2).any(axis=1))
