"""Walling up a doorway, and cutting one through a wall."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

from evacapp.building import Door, Floor
from evacapp.building.openings import TOUCH, axes
from evacapp.importers.shapes import THIN_WALL, polygons
from evacapp.study.assembly.alterations.linework import swing_of, without_lines
from evacapp.study.assembly.door_placement import without_doors_at
from evacapp.study.assembly.obstructions import DEEPEST_REVEAL, strip

_JAMBS = np.array([0.03, 0.005, 0.1, 0.2, 0.3])
"""How far (m) beyond each end of a door's line its jamb is looked for, in turn."""
_UNEVEN = 0.3
"""A wall may be this much (m) thicker in places, and still be cut right through."""


def depths(line: LineString, walkable: BaseGeometry, distances: Sequence[float] | np.ndarray) -> np.ndarray:
    """How far (m) the floor is to the left and to the right of a line, at some distances (m) along it.

    It is 0 where the floor reaches the line, and NaN where there is none within the thickness of a wall.
    """
    first, along, normal = axes(line)
    stations, near = first + np.outer(distances, along), walkable & line.envelope.buffer(2 * DEEPEST_REVEAL, 1)
    ends = np.multiply.outer([(TOUCH, DEEPEST_REVEAL), (-TOUCH, -DEEPEST_REVEAL)], normal)
    probes = shapely.linestrings(stations[None, :, None] + ends[:, None])
    found = shapely.distance(shapely.points(stations), shapely.intersection(probes, near))
    return np.where(found < 2 * TOUCH, 0.0, found)


def reveal(line: LineString, walkable: BaseGeometry, *, least: float = THIN_WALL) -> BaseGeometry:
    """The rectangle between the jambs of a doorway. It is empty if the wall is whole, or if there are no jambs.

    A door from side to side of a corridor has no wall of its own, and is taken to reach `least` (m) to each side.
    """
    found = depths(line, walkable, [line.length / 2, *-_JAMBS, *line.length + _JAMBS])
    is_open, ends = found[:, 0] == 0, found[:, 1:].reshape(2, 2, -1)
    is_solid = (ends != 0).any(axis=0)
    if not is_solid.any(axis=1).all():
        return Polygon()
    jambs = is_solid.argmax(axis=1)
    left, right = np.nan_to_num(np.fmin(*ends[:, (0, 1), jambs].T)) * is_open
    if not left + right and is_open.all():
        left = right = least
    span = np.array([-_JAMBS[jambs[0]], line.length + _JAMBS[jambs[1]]])
    return strip(line, span, left, right) if left + right else Polygon()


def walled_up(floor: Floor, line: LineString) -> Floor:
    """A floor with wall in place of the doorway at a line, and without the door that was in it."""
    floor = without_lines(without_doors_at(floor, Door("", line, line.length)), swing_of(line), ("doors",))
    if (wall := reveal(line, floor.walkable)).is_empty:
        return floor
    parts = polygons(floor.walkable - wall)
    is_scrap = shapely.covers(wall.buffer(0.5, join_style="mitre"), parts)
    return replace(floor, walkable=shapely.multipolygons(parts[~is_scrap]))


def cut_open(floor: Floor, line: LineString, *, is_inner: bool) -> Floor:
    """A floor with a doorway at a line. That of a way out reaches the nearer floor only."""
    reaches = np.full(2, np.nan)
    for side, found in enumerate(depths(line, floor.walkable, np.linspace(0.02, 0.98, 21) * line.length)):
        if np.isfinite(found).mean() > 0.5:
            typical = np.nanmedian(found)
            reaches[side] = found[found < typical + _UNEVEN].max() if typical else 0.0
    if np.isnan(reaches).sum() > (not is_inner):
        return floor
    if not is_inner:
        reaches[1 - np.nanargmin(reaches)] = np.nan
    if not np.nansum(reaches):
        return floor
    opening = strip(line, np.array([0, line.length]), *np.nan_to_num(reaches + 2 * TOUCH))
    return replace(without_lines(floor, opening, ("walls", "glazing")), walkable=floor.walkable | opening)
