"""Where the pointer snaps, and the axes that drawing keeps to."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from evacapp.building import Building, Floor, Xy
from evacapp.grid.frame import main_direction, segments
from evacapp.importers.shapes import THIN_WALL
from evacapp.text.message import tr
from evacapp.text.units import current_units

_ROUNDING = {"si": 0.05, "us": 0.0762}  # 5 cm and 3 in
_SQUARE = 0.05
"""Walls within this many degrees of x and y run along them."""
_CLOSEST_LINES = 14
"""Pixels between the lines of the grid, below which it is thinned."""


def usual_step() -> float:
    """What lengths are rounded to (m) with no grid."""
    return _ROUNDING[current_units()]


def rounded(point: np.ndarray, step: float = 0.0) -> np.ndarray:
    """A point or an offset (m), to the nearest `step`, or else to the usual one."""
    step = step or usual_step()
    return np.asarray(np.round(point / step) * step)


@dataclass(frozen=True)
class BuildingAxes:
    """The axes that a building's walls run along: turned by `angle` (degrees, anticlockwise) about `origin` (m)."""

    angle: float = 0.0
    origin: Xy = (0.0, 0.0)

    @classmethod
    def of(cls, building: Building | None) -> "BuildingAxes":
        """Those of its largest floor. Turned ones start from a corner of it, so that the grid meets its walls."""
        if building is None or not building.floors:
            return cls()
        floor = max(building.floors, key=lambda each: round(each.walkable.area)).walkable
        if floor.is_empty or abs(angle := round(float(np.degrees(main_direction(floor))), 3)) < _SQUARE:
            return cls()
        turned = cls(angle)
        x, y = turned.to_plan(turned.to_own(shapely.get_coordinates(floor)).min(axis=0))
        return cls(angle, (float(x), float(y)))

    @property
    def _turning(self) -> np.ndarray:
        cos, sin = np.cos(np.radians(self.angle)), np.sin(np.radians(self.angle))
        return np.array([[cos, -sin], [sin, cos]])

    def to_own(self, points: np.ndarray) -> np.ndarray:
        return np.asarray((points - self.origin) @ self._turning)

    def to_plan(self, points: np.ndarray) -> np.ndarray:
        return np.asarray(points @ self._turning.T + self.origin)

    def heading(self, start: np.ndarray, end: np.ndarray) -> float:
        """The degrees, from 0 to 360, anticlockwise from the first axis to the way between two points."""
        return round(float(np.angle((self.to_own(end) - self.to_own(start)) @ (1, 1j), deg=True)), 6) % 360

    def square_to(self, start: np.ndarray, point: np.ndarray, step: float) -> np.ndarray:
        """The point that lies some whole steps (m) along an axis from `start`, and is nearest to `point`."""
        way = self.to_own(point) - self.to_own(start)
        way[np.abs(way).argmin()] = 0
        return self.to_plan(self.to_own(start) + rounded(way, step))

    def rectangle(self, first: np.ndarray, opposite: np.ndarray) -> np.ndarray:
        """The corners of a rectangle along the axes, from the `first`."""
        (a, b), (c, d) = self.to_own(first), self.to_own(opposite)
        return self.to_plan(np.array([(a, b), (c, b), (c, d), (a, d)]))

    def grid_lines(self, seen: np.ndarray, spacing: float) -> np.ndarray:
        """The ends of the lines of a grid that covers some points."""
        own = self.to_own(seen)
        low, high = np.floor(own.min(axis=0) / spacing), np.ceil(own.max(axis=0) / spacing)
        lines = [((x, low[1]), (x, high[1])) for x in np.arange(low[0], high[0] + 1)]
        lines += [((low[0], y), (high[0], y)) for y in np.arange(low[1], high[1] + 1)]
        return self.to_plan(np.array(lines) * spacing)


def thinned(spacing: float, scale: float) -> float:
    """The least round multiple of a grid's spacing (m) whose lines stay apart at `scale` pixels a metre."""
    rounds = (each * 10.0**power for power in itertools.count(-1) for each in (1, 2, 5))
    multiples = (each for each in rounds if each > spacing and abs(each / spacing - round(each / spacing)) < 1e-6)
    return next(each for each in itertools.chain([spacing], multiples) if each * scale >= _CLOSEST_LINES)


@dataclass(frozen=True, eq=False)
class SnapPoint:
    """Where the pointer has snapped (m), and to what `kind` of thing: one of `SNAP_TITLES`, or "" for nothing."""

    point: np.ndarray
    kind: str = ""


SNAP_TITLES = {
    "corner": tr("corner"),
    "wall": tr("wall"),
    "corner-below": tr("corner below"),
    "wall-below": tr("wall below"),
    "grid": tr("grid"),
    "axis": tr("square"),
}


def nearest_corner(point: np.ndarray, corners: np.ndarray, reach: float) -> np.ndarray | None:
    """The nearest corner within `reach` (m) of a point, if there is one."""
    near = corners[np.abs(corners[:, 0] - point[0]) < reach]
    gaps = np.hypot(*(near - point).T)
    return np.asarray(near[gaps.argmin()]) if gaps.min(initial=np.inf) < reach else None


def nearest_wall(point: np.ndarray, walls: np.ndarray, reach: float) -> shapely.LineString | None:
    """The nearest wall within `reach` (m) of a point, if there is one. `walls` are by [wall, end, x or y]."""
    near = shapely.linestrings(
        walls[((walls.min(axis=1) < point + reach) & (walls.max(axis=1) > point - reach)).all(1)]
    )
    gaps = shapely.distance(near, shapely.Point(point))
    return near[gaps.argmin()] if gaps.min(initial=np.inf) < reach else None


def walls_of(floor: Floor | None) -> np.ndarray:
    """The straight faces of a floor's walls, by [wall, end, x or y]."""
    if floor is None or floor.walkable.is_empty:
        return np.empty((0, 2, 2))
    return segments(floor.walkable.simplify(0.001).boundary).reshape(-1, 2, 2)


@dataclass(frozen=True, eq=False)
class SnapTargets:
    """The `corners` and `walls` of a floor, the walls `below` it, and a grid of some `spacing` (m), or 0 for none.

    `middles` are the lines of the thin walls that were drawn. What snaps to a face of one goes on to its line.
    """

    corners: np.ndarray
    walls: np.ndarray
    below: np.ndarray
    axes: BuildingAxes
    spacing: float
    middles: Sequence[shapely.LineString] = ()

    @property
    def step(self) -> float:
        """What lengths are rounded to (m)."""
        return self.spacing or usual_step()

    def snap(self, point: np.ndarray, reach: float) -> SnapPoint:
        """A corner within `reach` (m) of a point, or else a place on a wall, or else the grid, or else 5 cm."""
        for kind, corners in (("corner", self.corners), ("corner-below", self.below.reshape(-1, 2))):
            if (corner := nearest_corner(point, corners, reach)) is not None:
                return SnapPoint(self._centred(corner), kind)
        free = self.axes.to_plan(rounded(self.axes.to_own(point), self.step))
        for kind, walls in (("wall", self.walls), ("wall-below", self.below)):
            if (nearest := nearest_wall(point, walls, reach)) is not None:
                return SnapPoint(self._centred(_nearest_on(nearest, free)), kind)
        return SnapPoint(free, "grid" if self.spacing else "")

    def _centred(self, point: np.ndarray) -> np.ndarray:
        for line in self.middles:
            if line.dwithin(shapely.Point(point), THIN_WALL):
                point = _nearest_on(line, point)
        return point


def _nearest_on(line: shapely.LineString, point: np.ndarray) -> np.ndarray:
    return np.array(shapely.shortest_line(line, shapely.Point(point)).coords[0])
