"""A stair's middle line, cut into flights and landings with their footprints."""

import itertools
import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import shapely
from shapely import LineString
from shapely.geometry.base import BaseGeometry

LEVEL = 0.005
"""A leg of a path that rises by less than this (m) is level."""
_SHARP = math.radians(40)
"""A turn that is sharper than this, within a flight, is a corner and not part of a curve."""


@dataclass(frozen=True, eq=False)
class StairPart:
    """A flight, or a landing if `bottom` and `top` (m) are the same.

    It runs from point number `first` of its path to point number `last`, along the middle `line`.
    """

    first: int
    last: int
    line: LineString
    width: float
    bottom: float
    top: float
    footprint: BaseGeometry

    @property
    def is_flight(self) -> bool:
        return self.top - self.bottom >= LEVEL

    @cached_property
    def ends(self) -> tuple[shapely.Point, ...]:
        """The foot and the head of its middle line."""
        return tuple(shapely.points(shapely.get_coordinates(self.line)[[0, -1]]))

    @cached_property
    def radius(self) -> float:
        """The least radius (m) of its middle line, or infinity. A corner turns about its inner edge."""
        legs = np.diff(shapely.get_coordinates(self.line) @ (1, 1j))
        turns = np.abs(np.angle(legs[1:] / legs[:-1]))
        chords = np.minimum(np.abs(legs[1:]), np.abs(legs[:-1]))
        radii = np.where(turns > _SHARP, 0.0, chords / np.maximum(turns, 1e-12))[turns > 0.01]
        return float(np.maximum(radii, self.width / 2).min(initial=np.inf))

    def risers(self, riser: float) -> list[LineString]:
        """Lines across a flight, one for each step of about `riser` (m)."""
        count = max(round((self.top - self.bottom) / riser), 1) if self.is_flight else -1
        lines = []
        for along in np.linspace(0, self.line.length, count + 1):
            before, at, after = (self.line.interpolate(max(along + step, 0)).coords[0] for step in (-0.05, 0, 0.05))
            across = np.subtract(after, before)[::-1] * (-1, 1) * self.width / 2 / math.dist(before, after)
            lines.append(LineString([at - across, at + across]))
        return lines


def parts_of(path: np.ndarray) -> list[StairPart]:
    """The flights and landings of a path, whose rows are x, y, elevation and width."""
    kinds = zip(np.diff(path[:, 2]) >= LEVEL, path[:-1, 3], strict=True)
    parts, first = [], 0
    for (_, width), legs in itertools.groupby(kinds):
        last = first + len(list(legs))
        line, bottom, top = LineString(path[first : last + 1, :2]), path[first, 2], path[last, 2]
        parts.append(
            StairPart(first, last, line, float(width), float(bottom), float(top), _footprint(path, first, last))
        )
        first = last
    return parts


def _footprint(path: np.ndarray, first: int, last: int) -> BaseGeometry:
    """A landing takes in the corners at its ends."""
    points, width = path[first : last + 1, :2], path[first, 3]
    if path[last, 2] - path[first, 2] < LEVEL:
        before, after = path[max(first - 1, 0), :2], path[min(last + 1, len(path) - 1), :2]
        points = np.vstack([points[0] + 1e-4 * (before - points[0]), points, points[-1] + 1e-4 * (after - points[-1])])
        points = points[np.append(np.hypot(*np.diff(points, axis=0).T) > 0, True)]
    return _band(tuple((points @ (1, 1j)).tolist()), float(width))


@lru_cache(maxsize=512)
def _band(middle: tuple[complex, ...], width: float) -> BaseGeometry:
    """Pieces are joined singly, since a spiral lies over itself. It is kept, since a stair's storeys repeat."""
    points = np.array(middle)
    legs, pieces = np.diff(points), []
    normals = 1j * legs / np.abs(legs) * width / 2
    for start, leg, normal, onward in zip(points, legs, normals, [*normals[1:], None], strict=False):
        end = start + leg
        pieces.append([start - normal, end - normal, end + normal, start + normal])
        if onward is not None and abs(turn := np.angle(onward / normal)) > 1e-6:
            out, mitre = -np.sign(turn), (normal + onward) / max(1 + math.cos(turn), 0.5)
            pieces.append([end, end + out * normal, end + out * mitre, end + out * onward])
    corners = np.array(pieces)
    swollen = shapely.buffer(shapely.polygons(np.dstack([corners.real, corners.imag])), 1e-4, join_style="mitre")
    return shapely.union_all(swollen).buffer(-1e-4, join_style="mitre").simplify(1e-6)  # No cracks are left.
