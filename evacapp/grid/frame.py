"""Where a level's lattice lies. It follows the building, so that moving or turning a drawing changes nothing."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building.directions import prevailing_direction
from evacapp.grid.subcells import CELL

MARGIN = 3
"""Empty squares round a level, so that no neighbourhood needs a bounds check."""


@dataclass(frozen=True)
class Frame:
    """A lattice of `shape` (columns, rows) squares. `origin` is the corner of square (0, 0); `angle` is in radians."""

    origin: tuple[float, float]
    angle: float
    shape: tuple[int, int]

    def to_lattice(self, xy: np.ndarray) -> np.ndarray:
        """Points in cells from the origin, so that square (i, j) has its centre at (i + ½, j + ½)."""
        return (np.asarray(xy) - self.origin) @ _turning(self.angle) / CELL

    def to_plan(self, lattice: np.ndarray) -> np.ndarray:
        return np.asarray(lattice) * CELL @ _turning(self.angle).T + self.origin


def _turning(angle: float) -> np.ndarray:
    return np.array([[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]])


def segments(shape: BaseGeometry) -> np.ndarray:
    """The straight pieces of some lines, as rows of (x0, y0, x1, y1)."""
    if isinstance(shape, shapely.LineString):
        points = shapely.get_coordinates(shape)
        return np.concatenate([points[:-1], points[1:]], axis=1)
    points, line = shapely.get_coordinates(shapely.get_parts(shape), return_index=True)
    return np.hstack([points[:-1], points[1:]])[line[:-1] == line[1:]]


def main_direction(walkable: BaseGeometry) -> float:
    """The direction, within ±45°, that the greatest length of wall runs along or across."""
    pieces = segments(walkable.boundary)
    return prevailing_direction(pieces[:, 2:] - pieces[:, :2])


def frame_for(walkable: BaseGeometry, *, angle: float, shift: tuple[float, float] = (0.0, 0.0)) -> Frame:
    """The lattice whose lines touch the level's left and lower bounds, before `shift` (m along its own axes)."""
    points = shapely.get_coordinates(walkable)
    turned = (points - points[0]) @ _turning(angle)
    corner = turned.min(axis=0) - MARGIN * CELL - np.mod(-np.array(shift), CELL)
    columns, rows = np.ceil((turned.max(axis=0) - corner) / CELL - 1e-4).astype(int) + MARGIN
    x, y = corner @ _turning(angle).T + points[0]
    return Frame((float(x), float(y)), angle, (int(columns), int(rows)))
