"""Shutting the bare openings in a building's outer wall, so that no room is taken for the open air.

Discs of growing size are rolled round the outside. A pocket that a disc cannot enter is indoors if it is large for
its mouth, and the mouth is then shut with a straight line. The paper between two views of a sheet is never indoors.
"""

from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.importers.drawing import Array
from evacapp.importers.recognition.doors.doorways import Doorway
from evacapp.importers.segments import Segments, directions, lengths, nearest_on, segments_of
from evacapp.importers.shapes import (
    THIN_WALL,
    clusters,
    holds_disc,
    long_axis,
    offset_shape,
    polygons,
    thin_walls,
    union_of,
    without_holes,
)

LARGEST_DISC = 6.0
_RADII = (0.3, 0.75, 1.5, 3.0, LARGEST_DISC)
_SMALLEST_POCKET = 3.0
_CLEARANCE = 0.02
_FEWEST_COLUMNS = 6
_APART = 2.0
_SMALLEST_VIEW = 20.0


class _Built:
    """The `parts` of all that is built, and what each disc needs to know of them."""

    def __init__(self, parts: Array) -> None:
        self.parts, self.edges = parts, segments_of(shapely.get_rings(parts))
        self._tree, self._grown = shapely.STRtree(parts), np.full(len(parts), None)

    @cached_property
    def with_clearance(self) -> BaseGeometry:
        return union_of(offset_shape(self.parts, _CLEARANCE))

    def beside(self, pocket: BaseGeometry) -> BaseGeometry:
        """The parts that bound a pocket, grown so as to cover its edge."""
        near = self._tree.query(pocket, "dwithin", 2 * _CLEARANCE)
        new = near[shapely.is_missing(self._grown[near])]
        self._grown[new] = offset_shape(self.parts[new], 1.5 * _CLEARANCE)
        return union_of(self._grown[near])


def close_envelope(islands: Array, open_air: tuple[BaseGeometry, ...], doors: list[Doorway]) -> list[Doorway]:
    """The outermost openings of `islands`, which are all that is built. A pocket in `open_air` is left open.

    Gates that only the largest disc cannot enter are shut round a hall with columns. What swing `doors` open onto is
    rather a yard.
    """
    islands = islands[~_are_underlines(islands)]
    built, chords, views = _Built(polygons(union_of(islands))), [], _views(islands)
    for radius in _RADII:
        found = []
        for pocket, mouths in _pockets(built, radius, open_air):
            if _is_hall(pocket, mouths, doors) if radius == LARGEST_DISC else not _lies_between(pocket, views):
                found += mouths
        if found:
            chords += found
            shut = offset_shape(thin_walls([shapely.LineString(chord) for chord in found]), _CLEARANCE / 4)
            built = _Built(polygons(without_holes(union_of([*built.parts, *shut]))))
    outermost = [ends for ends in chords if built.edges.nearest(ends.mean(axis=0), _CLEARANCE) is not None]
    return [Doorway("gap", ends, ends) for ends in outermost]


def _are_underlines(islands: Array) -> Array:
    """Which islands are one straight line that stands clear of the rest, with nothing in line with it either."""
    tree, found = shapely.STRtree(islands), np.zeros(len(islands), bool)
    hulls = shapely.convex_hull(islands)
    for index in np.flatnonzero((shapely.area(hulls) < THIN_WALL * shapely.length(hulls)) & (len(islands) > 1)):
        ends = long_axis(hulls[index])[0]
        longer = shapely.LineString(ends + np.outer((-1, 1), directions(ends)) * LARGEST_DISC)
        found[index] = lengths(ends) > _APART and len(tree.query(longer, "dwithin", 0.45)) == 1
    return found if not found.all() else ~found


def _views(islands: Array) -> Array:
    """The hulls of what stands apart on the sheet and is complete in itself: a plan, a section, or a ruled line."""
    hulls = []
    for group in clusters(islands, _APART):
        own = islands[group]
        hull, area, girth = shapely.multipolygons(own).convex_hull, shapely.area(own).sum(), shapely.length(own).sum()
        is_rule = hull.length > 2 * _APART and area < THIN_WALL * girth and not holds_disc(hull, 0.7)
        if is_rule or (hull.area > _SMALLEST_VIEW and holds_disc(own, _APART).any()):
            hulls.append(hull)
    return np.array(hulls, dtype=object)


def _lies_between(pocket: BaseGeometry, views: Array) -> bool:
    """Whether a pocket is the paper between two views. A line that is drawn across a recess is part of its view."""
    beside = views[shapely.dwithin(views, pocket, 0.1)]
    return len(beside) > 1 and (pocket & shapely.union_all(beside)).area < pocket.area / 2


def _is_hall(pocket: BaseGeometry, mouths: list[Array], doors: list[Doorway]) -> bool:
    swung = [door.line for door in doors if door.kind == "swing"]
    is_large = bool(holds_disc(without_holes(pocket), 2 * max(map(lengths, mouths))))
    return is_large and len(pocket.interiors) >= _FEWEST_COLUMNS and not shapely.dwithin(swung, pocket, 0.1).any()


def _pockets(
    built: _Built, radius: float, open_air: tuple[BaseGeometry, ...]
) -> list[tuple[BaseGeometry, list[Array]]]:
    """What is indoors of all that a disc cannot enter, each piece with the lines across its mouths."""
    grown = union_of(shapely.buffer(built.parts, radius, quad_segs=12))
    pockets = polygons(without_holes(grown).buffer(-radius, quad_segs=12) - built.with_clearance)
    pockets = pockets[shapely.area(pockets) > _SMALLEST_POCKET]
    found = []
    for pocket in pockets:
        if any(pocket.contains(place.representative_point()) for place in open_air):
            continue
        arcs = shapely.get_parts(shapely.line_merge(pocket.boundary - built.beside(pocket)))
        mouths = [chord for arc in arcs if (chord := _chord(arc, built.edges)) is not None]
        widest = max(map(lengths, mouths), default=0.0)
        total = sum(map(lengths, mouths))
        if mouths and (pocket.area > 2 * widest * max(widest, total / 2) or holds_disc(pocket, 1.2 * total)):
            found.append((pocket, mouths))
    return found


def _chord(arc: BaseGeometry, edges: Segments) -> Array | None:
    """The line from wall to wall across a mouth, moved to the narrowest place if that is close by."""
    tips = [edges.nearest(tip, 0.2) for tip in shapely.get_coordinates(arc)[[0, -1]]] if arc.length else [None]
    if any(tip is None for tip in tips) or (width := lengths(chord := np.array(tips))) < 0.01:
        return None
    for moving in (0, 1, 0):
        around = shapely.Point(chord[moving]).buffer(0.45 * width)
        near = edges.lines[edges.tree.query(around, "intersects")]
        shapely.prepare(around)
        cut = ~shapely.contains_properly(around, near)
        near[cut] = shapely.intersection(near[cut], around)
        distance, foot = nearest_on(segments_of(shapely.get_parts(near)).ends, chord[1 - moving])
        if distance < lengths(chord) - 0.002:
            chord[moving] = foot
    return chord
