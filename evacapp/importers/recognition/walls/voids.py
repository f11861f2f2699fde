"""Openings in the floor, which are drawn as an outline with a cross or a kinked line from corner to corner."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from evacapp.building import Xy
from evacapp.importers.drawing import Array, Drawing
from evacapp.importers.recognition.doors.swings import Swing
from evacapp.importers.segments import Segments, directions, in_frame, left_of, lengths, segments_of

_MARK_ROLES = ("", "walls", "glazing", "openings", "stairs")
_SHORTEST_DIAGONAL = 1.8
_NARROWEST_VOID = 1.0
_ON_LINE = 0.12
_RAILING_OFFSET = 0.3


@dataclass(frozen=True, eq=False)
class MarkedVoid:
    """The `area` (m) that is no floor, and the numbers of the `strokes` that are nothing but its mark."""

    area: shapely.Polygon
    strokes: Array


def find_voids(drawing: Drawing, roles: Array, swings: list[Swing], inside: tuple[Xy, ...]) -> list[MarkedVoid]:
    """The marked voids of a drawing in metres. What a door swings into or from is a room, whatever is drawn over it.

    One with a point of `inside` in it has an empty area: its mark is no wall, and it is floor.
    """
    strokes = drawing.strokes
    chosen = np.flatnonzero(np.isin(roles, _MARK_ROLES) & (strokes.fill < 0) & ~strokes.dashed)
    drawn = segments_of(strokes.lines[chosen], chosen)
    drawn = drawn[lengths(drawn.ends) > 0.3]
    hinges = shapely.multipoints(np.reshape([swing.hinge for swing in swings if any(swing.has_leaf)], (-1, 2)))
    voids: list[MarkedVoid] = []
    for corners, mark in (*_crosses(drawn), *_kinks(drawn)):
        area = shapely.multipoints(corners).convex_hull
        if area.area < _NARROWEST_VOID * lengths(corners[[0, 2]]) / 1.5 or area.dwithin(hinges, 0.3):
            continue
        if any(void.area.contains(area.centroid) for void in voids) or not _is_outlined(corners, drawn):
            continue
        others = np.setdiff1d(drawn.tree.query(area.buffer(-0.3), "intersects"), mark)
        if lengths(drawn.ends[others]).sum() <= 1.05 * lengths(drawn.ends[mark]).sum():
            owners = np.unique(drawn.owner[mark])
            is_mark = shapely.length(strokes.lines[owners]) < 1.05 * lengths(drawn.ends[mark]).sum()
            is_mark &= roles[owners] != "stairs"
            voids.append(MarkedVoid(area, owners[is_mark]))
    for area in _dashed_voids(drawing, roles, drawn):
        if not area.dwithin(hinges, 0.3) and not any(void.area.contains(area.centroid) for void in voids):
            voids.append(MarkedVoid(area, np.empty(0, int)))
    floor = shapely.multipoints(np.reshape(inside, (-1, 2)))
    return [MarkedVoid(shapely.Polygon(), void.strokes) if void.area.intersects(floor) else void for void in voids]


def _dashed_voids(drawing: Drawing, roles: Array, drawn: Segments) -> Iterator[shapely.Polygon]:
    """The areas under dashed crosses that are empty, and have solid lines on all four sides.

    On the floor below the same cross shows an opening overhead, but then its outline is dashed too.
    """
    strokes = drawing.strokes
    is_shown = ~np.array([layer.hidden for layer in drawing.layers], bool)[strokes.layer]
    furniture = shapely.STRtree(strokes.lines[np.isin(roles, ("furniture", "seats"))])
    for corners, _ in _crosses(segments_of(strokes.lines[strokes.dashed & is_shown])):
        area = shapely.multipoints(corners).convex_hull
        within = area.buffer(-_RAILING_OFFSET - 0.05)
        if within.is_empty or len(drawn.tree.query(within, "intersects")) or len(furniture.query(within, "intersects")):
            continue
        if _drawn_sides(corners, drawn, _RAILING_OFFSET).mean(axis=1).min() > 0.75:
            yield area


def _crosses(drawn: Segments) -> Iterator[tuple[Array, Array]]:
    """The corners of each pair of like lines that cross near their middles, and the two lines."""
    long = np.flatnonzero(lengths(drawn.ends) > _SHORTEST_DIAGONAL)
    ends = drawn.ends[long]
    first, second = KDTree(ends.mean(axis=1)).query_pairs(0.4, output_type="ndarray").T
    alike = abs(lengths(ends[first]) / lengths(ends[second]) - 1) < 0.15
    alike &= abs((directions(ends[first]) * directions(ends[second])).sum(axis=1)) < 0.97
    for one, other in zip(first[alike], second[alike], strict=True):
        yield np.stack([ends[one], ends[other]], axis=1).reshape(4, 2), long[[one, other]]


def _kinks(drawn: Segments) -> Iterator[tuple[Array, Array]]:
    """The corners of a rectangle whose diagonal is drawn with one bend in it, and the two lines."""
    tips = drawn.ends.reshape(-1, 2)
    tree = KDTree(tips)
    first, second = tree.query_pairs(0.02, output_type="ndarray").T
    legs = np.stack([tips[first ^ 1], tips[first], tips[second ^ 1]], axis=1)
    turn = (directions(legs[:, :2]) * directions(legs[:, 1:])).sum(axis=1)
    bent = (turn > 0.15) & (turn < 0.97) & (lengths(legs[:, ::2]) > _SHORTEST_DIAGONAL)
    for one, other, (start, bend, end) in zip(first[bent] // 2, second[bent] // 2, legs[bent], strict=True):
        if tree.query_ball_point(bend, 0.02, return_length=True) > 2:
            continue
        sides = np.setdiff1d(drawn.tree.query(shapely.Point(start), "dwithin", _ON_LINE), [one, other])
        if not len(sides):
            continue
        along = directions(drawn.ends[sides[lengths(drawn.ends[sides]).argmax()]])
        at, (x, y) = in_frame(bend, start, along), in_frame(end, start, along)
        if min(abs(x), abs(y)) > _NARROWEST_VOID and (abs(at / (x, y) - 0.5) < 0.46).all():
            yield np.array([start, start + x * along, end, start + y * left_of(along)]), np.array([one, other])


def _is_outlined(corners: Array, drawn: Segments) -> bool:
    """Whether lines run along most of each side of a quadrilateral; one side may be open, as at the door of a lift."""
    is_drawn = _drawn_sides(corners, drawn, _ON_LINE)
    return bool((is_drawn.mean(axis=1) > 0.75).sum() >= 3 and is_drawn.mean() > 0.8)


def _drawn_sides(corners: Array, drawn: Segments, reach: float) -> Array:
    """For nine points along each side of a quadrilateral, whether a line comes within `reach` (m)."""
    shares = np.linspace(0.1, 0.9, 9)[None, :, None]
    points = corners[:, None] + shares * (np.roll(corners, -1, axis=0) - corners)[:, None]
    is_drawn = np.zeros(points.shape[:2], bool)
    is_drawn.flat[drawn.tree.query(shapely.points(points.reshape(-1, 2)), "dwithin", reach)[0]] = True
    return is_drawn
