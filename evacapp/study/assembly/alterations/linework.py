"""Taking out of a drawing's picture the lines of what a study has altered."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Floor


def swing_of(line: shapely.LineString) -> BaseGeometry:
    """Where the leaves of a door are drawn."""
    return line.buffer(line.length + 0.25, cap_style="flat").buffer(0.06, join_style="mitre")


def lines_outside(lines: np.ndarray, area: BaseGeometry) -> np.ndarray:
    """What is left of some lines outside an area."""
    shapely.prepare(area)
    is_cut = shapely.intersects(area, lines)
    rest = shapely.get_parts(shapely.difference(lines[is_cut], area))
    return np.concatenate([lines[~is_cut], rest[shapely.length(rest) > 0]])


def without_lines(floor: Floor, area: BaseGeometry, roles: Collection[str]) -> Floor:
    """A floor whose picture has no lines of some roles in an area."""
    left = {
        role: lines_outside(shapely.get_parts(floor.linework[role]), area) for role in floor.linework.keys() & roles
    }
    linework = {
        role: shapely.MultiLineString(list(left[role])) if role in left else lines
        for role, lines in floor.linework.items()
    }
    return replace(floor, linework={role: lines for role, lines in linework.items() if not lines.is_empty})
