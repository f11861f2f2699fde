"""Straight pieces of lines, indexed so that each door looks only at its own surroundings."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from evacapp.importers.boxes import BoxIndex
from evacapp.importers.drawing import Array

_CLEARLY_ASIDE = 1e-7
"""A cross product (m²) that rounding cannot have given the wrong sign."""


@dataclass(frozen=True, eq=False)
class Segments:
    """Straight line segments with a spatial index.

    `ends` has the shape (n, 2, 2). `owner` is the index of the line that each comes from.
    """

    ends: Array
    owner: Array

    def __len__(self) -> int:
        return len(self.ends)

    def __getitem__(self, chosen: Array) -> "Segments":
        return Segments(self.ends[chosen], self.owner[chosen])

    @cached_property
    def lines(self) -> Array:
        return shapely.linestrings(self.ends)

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.lines)

    @cached_property
    def _boxes(self) -> BoxIndex:
        return BoxIndex(np.minimum(self.ends[:, 0], self.ends[:, 1]), np.maximum(self.ends[:, 0], self.ends[:, 1]))

    def near(self, point: Array, reach: float) -> Array:
        """The indices of all segments within `reach`, and of some a little further off."""
        x, y = point.tolist()
        return self._boxes.meeting(x - reach, y - reach, x + reach, y + reach)

    def within(self, area: shapely.Geometry) -> Array:
        """The indices of the segments that an area covers."""
        near = self._boxes.meeting(*area.bounds)
        shapely.prepare(area)
        return np.asarray(near[shapely.covers(area, shapely.linestrings(self.ends[near]))])

    def close_to(self, point: Array, reach: float) -> Array:
        """The indices of the segments within `reach`, and of no others."""
        near = self.near(point, reach)
        return np.asarray(near[shapely.dwithin(shapely.points(point), shapely.linestrings(self.ends[near]), reach)])

    def met_by(self, rays: Array) -> tuple[Array, Array]:
        """The index of the ray and of the segment, wherever one of some other segments (m) crosses or touches one."""
        lines = shapely.linestrings(rays)
        ray, own = self.tree.query(lines)
        first, second = rays.take(ray, axis=0), self.ends.take(own, axis=0)
        straddles = np.minimum(_straddling(first, second), _straddling(second, first))
        meets, unsure = straddles > 0, straddles == 0
        meets[unsure] = shapely.intersects(lines[ray[unsure]], self.lines[own[unsure]])
        return ray[meets], own[meets]

    def nearest(self, point: Array, reach: float) -> Array | None:
        """The nearest point of any segment, if there is one within `reach`."""
        distance, foot = nearest_on(self.ends[self.near(point, reach)], point)
        return foot if distance <= reach else None


def _straddling(ends: Array, lines: Array) -> Array:
    """1 where a segment's ends are on both sides of another's line, -1 if on one side, and 0 if either is on it."""
    (x, y), (far_x, far_y) = lines.transpose(1, 2, 0)
    aside = (far_x - x) * (ends[:, :, 1].T - y) - (far_y - y) * (ends[:, :, 0].T - x)
    sides = np.sign(aside) * (abs(aside) > _CLEARLY_ASIDE)
    return np.asarray(-sides[0] * sides[1])


def segments_of(lines: Array, owners: Array | None = None) -> Segments:
    """Split lines into their straight segments. `owners` gives each line a number other than its index."""
    points, index = shapely.get_coordinates(lines, return_index=True)
    x, y = points.T
    starts = np.flatnonzero((index[1:] == index[:-1]) & ((x[1:] != x[:-1]) | (y[1:] != y[:-1])))
    ends = points.take(starts[:, None] + (0, 1), axis=0)
    return Segments(ends, index[starts] if owners is None else owners[index[starts]])


def lengths(ends: Array) -> Any:
    """The length of each of an array of segments, or of one."""
    return np.hypot(ends[..., 1, 0] - ends[..., 0, 0], ends[..., 1, 1] - ends[..., 0, 1])


def directions(ends: Array) -> Array:
    """The unit vector along each of an array of segments, or along one."""
    return (ends[..., 1, :] - ends[..., 0, :]) / np.maximum(lengths(ends), 1e-300)[..., None]


def left_of(direction: Array) -> Array:
    """A direction turned anticlockwise by a right angle."""
    return direction[..., ::-1] * (-1, 1)


def in_frame(points: Array, origin: Array, direction: Array) -> Array:
    """The coordinates of points from an origin, along a direction and to its left."""
    return (points - origin) @ np.array([[direction[0], -direction[1]], [direction[1], direction[0]]])


def nearest_on(ends: Array, point: Array) -> tuple[float, Array]:
    """The distance to the nearest of some segments, and the point of it. With no segments the distance is infinite."""
    if not len(ends):
        return np.inf, point
    (x, y), (far_x, far_y) = ends.transpose(1, 2, 0)
    run_x, run_y, (at_x, at_y) = far_x - x, far_y - y, point.tolist()
    share = ((at_x - x) * run_x + (at_y - y) * run_y) / np.maximum(run_x * run_x + run_y * run_y, 1e-300)
    share = np.minimum(np.maximum(share, 0), 1)
    x, y = x + share * run_x, y + share * run_y
    distances = np.hypot(x - at_x, y - at_y)
    best = distances.argmin()
    return float(distances[best]), np.array([x[best], y[best]])


def crossings(local: Array, at: float = 0.0) -> tuple[Array, Array]:
    """Which segments cross the line x = `at`, and the y at which each of those does."""
    crossing = (local[:, 0, 0] <= at) != (local[:, 1, 0] <= at)
    (x0, y0), (x1, y1) = local[crossing].transpose(1, 2, 0)
    return crossing, y0 + (y1 - y0) * (at - x0) / (x1 - x0)
