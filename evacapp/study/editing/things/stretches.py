"""The straight stretches of a floor's walls, found from the edge of its walkable area."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import LineString
from shapely.geometry.base import BaseGeometry

from evacapp.building import Floor
from evacapp.building.openings import TOUCH, axes
from evacapp.importers.segments import in_frame, lengths, segments_of
from evacapp.importers.shapes import polygons
from evacapp.study.assembly.alterations.openings import depths
from evacapp.study.assembly.obstructions import DEEPEST_REVEAL, strip

CLEAR = 0.03
"""How far (m) from a wall's face the floor beside it is looked for."""
_FAR, _SHORTEST, _USUAL_THICKNESS, _SEAT_REACH = 1000.0, 0.15, 0.2, 0.45


@dataclass(frozen=True)
class WallAxis:
    """Coordinates (m) along a line from its first point, and to its left. Sets of spans along it are lines on y = 0."""

    line: LineString

    def local(self, shape: BaseGeometry) -> np.ndarray:
        """The coordinates of a shape's points."""
        return in_frame(shapely.get_coordinates(shape), *axes(self.line)[:2])

    def between(self, start: float, end: float, offset: float = 0.0) -> LineString:
        """A line in the plan that runs along it."""
        first, along, normal = axes(self.line)
        return LineString(first + np.outer((start, end), along) + offset * normal)

    def box(self, span: Sequence[float], one: float, other: float) -> BaseGeometry:
        """The rectangle in the plan over a span, between two offsets."""
        return strip(self.line, np.array(span), max(one, other), -min(one, other))

    def over(self, area: BaseGeometry, offset: float) -> BaseGeometry:
        """The spans over which an area lies at an offset."""
        return self.beside(shapely.get_parts(self.between(-_FAR, _FAR, offset) & area))

    def beside(self, lines: Iterable[BaseGeometry], margin: float = 0.0) -> BaseGeometry:
        """The spans that some lines take up, with a margin (m) at each end."""
        ends = (self.local(line)[:, 0] for line in lines if line.length)
        return shapely.union_all([LineString(), *(span_of(x.min() - margin, x.max() + margin) for x in ends)])

    def holds(self, line: LineString, low: float, high: float) -> bool:
        """Whether a line runs along it between two offsets."""
        (x0, y0), (x1, y1) = self.local(line)[[0, -1]]
        return bool(abs(y1 - y0) < 0.2 * abs(x1 - x0) and low <= (y0 + y1) / 2 <= high)


def span_of(start: float, end: float) -> BaseGeometry:
    """A set of one span."""
    return LineString([(start, 0), (end, 0)])


def spans_in(spans: BaseGeometry) -> list[tuple[float, float]]:
    """Where each unbroken span of a set starts and ends."""
    lines = shapely.MultiLineString([part for part in shapely.get_parts(spans) if part.length])
    return [(part.bounds[0], part.bounds[2]) for part in shapely.get_parts(shapely.line_merge(lines))]


@dataclass(frozen=True)
class WallStretch:
    """A wall from corner to corner of one face, with the doorways in it.

    The face is the line of `axis`, and the wall lies to its left. An outer wall has no floor behind it.
    """

    axis: WallAxis
    thickness: float
    is_outer: bool

    @property
    def length(self) -> float:
        return float(self.axis.line.length)

    @property
    def body(self) -> BaseGeometry:
        """Its shape in plan, which is a line for the edge of a floor that was drawn."""
        return self.axis.box((0, self.length), 0, self.thickness) if self.thickness else self.axis.line

    def holds(self, line: LineString) -> bool:
        """Whether a door's line is in it."""
        middle = self.axis.local(line)[:, 0].mean()
        return self.axis.holds(line, -0.1, self.thickness + 0.1) and bool(0 < middle < self.length)


def face_near(floor: Floor, point: np.ndarray | Sequence[float], reach: float) -> LineString | None:
    """The nearest straight edge of the floor within `reach` (m) of a point, with the solid on its left.

    The edge of a row of seats is no wall.
    """
    ends = segments_of(shapely.get_rings(polygons(floor.walkable))).ends
    is_near = ((ends.min(axis=1) - reach < point) & (ends.max(axis=1) + reach > point)).all(axis=1)
    edges = shapely.linestrings(ends[is_near & (lengths(ends) > _SHORTEST)])
    gaps = shapely.distance(edges, shapely.Point(point))
    if gaps.min(initial=np.inf) > reach:
        return None
    face = edges[gaps.argmin()]
    foot, left = np.array(face.interpolate(face.project(shapely.Point(point))).coords[0]), axes(face)[2]
    if shapely.contains_xy(floor.walkable, *(face.centroid.coords[0] + TOUCH * left)):
        face, left = face.reverse(), -left
    seats = np.reshape([seat.at for seat in floor.seats], (-1, 2))
    return None if (np.hypot(*(seats - foot - 0.1 * left).T) < _SEAT_REACH).any() else face


def stretch_at(floor: Floor, point: Sequence[float]) -> WallStretch | None:
    """The stretch of wall whose face passes through a point."""
    if (face := face_near(floor, point, 0.01)) is None:
        return None
    axis, found = WallAxis(face), depths(face, floor.walkable, np.linspace(0.1, 0.9, 9) * face.length)[0]
    if is_outer := bool(np.isnan(found).mean() > 0.5):
        middle = (face.length / 2, face.length / 2 + 0.01)
        thickness = (axis.box(middle, 0, DEEPEST_REVEAL) & floor.outline).area / 0.01
        thickness = round(thickness, 3) if thickness < DEEPEST_REVEAL - 0.01 else _USUAL_THICKNESS
    else:
        thickness = float(np.sort(found)[np.isfinite(found).sum() // 2])
    lines = [door.line for door in (*floor.exits, *floor.doors, *floor.refuges)]
    doors = axis.beside((line for line in lines if axis.holds(line, -0.1, thickness + 0.1)), 0.1)
    gaps = axis.over(floor.walkable, min(max(thickness / 2, TOUCH), CLEAR)) - doors
    own = [span for span in spans_in(axis.over(floor.walkable, -CLEAR) - gaps) if span[0] < face.length / 2 < span[1]]
    return WallStretch(WallAxis(axis.between(*own[0]) if own else face), thickness, is_outer)
