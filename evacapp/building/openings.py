"""Fitting a line that the engineer typed to the floor that it opens from."""

from functools import lru_cache

import numpy as np
import shapely
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

REACH = 0.5
"""How far (m) a line may lie off the floor and still be joined to it: the thickness of a wall."""
TOUCH = 0.002
SLIVER = 0.2
"""Floor (m) behind a way out that is too shallow to stand on."""
_for_alike_storeys = lru_cache(maxsize=32)


def axes(line: LineString) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A straight line's first point, its unit direction, and the unit normal on its left."""
    first, last = shapely.get_coordinates(line)[[0, -1]]
    along = (last - first) / np.hypot(*(last - first))
    return first, along, np.array([-along[1], along[0]])


@_for_alike_storeys
def stretches_on(line: LineString, walkable: BaseGeometry) -> np.ndarray:
    """The lengths (m) of the pieces of a line that lie on the floor or on its edge."""
    near = walkable.intersection(line.buffer(0.1, cap_style="square"))
    lengths = np.array(shapely.length(shapely.get_parts(line.intersection(near.buffer(TOUCH, join_style="mitre")))))
    lengths.setflags(write=False)
    return lengths


def span_on(line: LineString, walkable: BaseGeometry) -> float:
    """The length (m) of a line that lies on the floor or on its edge."""
    return float(stretches_on(line, walkable).sum())


def longest_stretch(is_open: np.ndarray) -> tuple[int, int] | None:
    """The first and the last index of the longest unbroken row of open stations; the first of equals, or None."""
    starts, stops = np.flatnonzero(np.diff(is_open, prepend=False, append=False)).reshape(-1, 2).T
    if not len(starts):
        return None
    longest = (stops - starts).argmax()
    return int(starts[longest]), int(stops[longest]) - 1


@_for_alike_storeys
def doorway(line: LineString, walkable: BaseGeometry, *, both_sides: bool) -> BaseGeometry:
    """The floor that is missing between a line and the walkable area; empty where none is, or none is in reach.

    An exit is joined to the nearer side only, so that one typed on a partition never opens the partition. A door is
    joined on both sides. Each side is filled only as far as the first floor that it meets.
    """
    first, along, normal = axes(line)
    stations = first + np.outer(np.linspace(0.02, 0.98, 9) * line.length, along)
    near = walkable.intersection(line.buffer(2 * REACH))
    depths = {}
    for side in (1, -1):
        probes = shapely.linestrings(np.stack([stations + side * TOUCH * normal, stations + side * REACH * normal], 1))
        found = shapely.distance(shapely.points(stations), shapely.intersection(probes, near))
        if np.isfinite(found).sum() > 4:
            typical = np.nanmedian(found)
            depths[side] = float(np.nanmax(np.where(found < typical + 0.05, found, np.nan)))
    if not both_sides and depths:
        nearer = min(depths, key=lambda side: depths[side])
        depths = {nearer: depths[nearer]}
    if both_sides and len(depths) < 2:
        return Polygon()
    touching = all(depth < 2 * TOUCH for depth in depths.values())
    if touching and not (both_sides and span_on(line, walkable) < line.length / 2):
        return Polygon()
    ends = np.array([first, first + along * line.length])
    left, right = (side * (depths[side] + TOUCH) * normal if side in depths else 0.0 for side in (1, -1))
    return Polygon([*(ends + left), *(ends + right)[::-1]])


@_for_alike_storeys
def against_wall(line: LineString, walkable: BaseGeometry) -> LineString:
    """A way out that lies on the floor less than `SLIVER` in front of a wall, moved onto that wall."""
    first, along, normal = axes(line)
    shares = np.linspace(0.1, 0.9, 9)
    stations = first + np.outer(shares * line.length, along)
    edge = walkable.intersection(line.buffer(2 * REACH)).boundary
    if edge is None:
        return line
    depths = {}
    for side in (1, -1):
        probes = shapely.linestrings(
            np.stack([stations - side * SLIVER * normal, stations + side * SLIVER * normal], 1)
        )
        hits = shapely.intersection(probes, edge)
        behind = shapely.points(stations + side * SLIVER * normal)
        crosses_once = (shapely.get_type_id(hits) == shapely.GeometryType.POINT) & ~shapely.is_empty(hits)
        if crosses_once.all() and not shapely.intersects(walkable, behind).any():
            depths[side] = side * (shapely.get_coordinates(hits) - stations) @ normal
    if len(depths) != 1:
        return line
    [(side, depth)] = depths.items()
    slope, start = np.polyfit(shares, depth, 1)
    if depth.max() < 2 * TOUCH or np.abs(depth - start - slope * shares).max() > TOUCH:
        return line
    ends = np.array([first, first + along * line.length])
    return LineString((ends + side * np.outer((start, start + slope), normal)).round(9))
