"""A stair unrolled into a straight strip, and the true place of each point of that strip.

People walk on the strip, whose x is the distance along the stair's middle line from its foot, measured up the slope,
and whose y runs from its right edge to its left. So a stair is walked alike at any angle, and nobody cuts a corner.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import LineString
from shapely.geometry.base import BaseGeometry

from evacapp.building.elements import Landing, Stair
from evacapp.building.stairs.parts import StairPart, parts_of

_FAN = np.radians(10)


@dataclass(frozen=True)
class Stop:
    """A way on or off a stair, `along` (m) from its foot: a floor's `landing`, or its own exit if that is None.

    `side` is +1 on the left as one climbs, −1 on the right, and 0 across an end. A door on a side may stand `reach`
    (m) away, at the end of a short passage.
    """

    along: float
    elevation: float
    width: float
    landing: Landing | None
    side: int = 0
    reach: float = 0.0


@dataclass(frozen=True, eq=False)
class Stairway:
    """`path` has a row of x, y, elevation and width for each point of the middle line, which is `along` (m) the strip.

    `stops` are in order from the foot. The shape `is_assumed` if the study gives only the lines of its landings.
    """

    stair: Stair
    path: np.ndarray
    along: np.ndarray
    stops: tuple[Stop, ...]
    is_assumed: bool = False

    @property
    def length(self) -> float:
        return float(self.along[-1])

    @property
    def exit(self) -> Stop | None:
        return next((stop for stop in self.stops if stop.landing is None), None)

    @cached_property
    def parts(self) -> list[StairPart]:
        return parts_of(self.path)

    def parts_at(self, elevation: float) -> list[StairPart]:
        """What the plan of a floor shows: the storey that leads down from it, or at the foot the one that leads up."""
        levels = [stop.elevation for stop in self.stops]
        below = max((z for z in levels if z < elevation - 0.1), default=None)
        above = min((z for z in levels if z > elevation + 0.1), default=elevation)
        low, high = (elevation, above) if below is None else (below, elevation)
        return [
            part
            for part in self.parts
            if (part.top > low + 0.1 and part.bottom < high - 0.1) or abs(part.top + part.bottom - 2 * elevation) < 0.1
        ]

    def width_at(self, along: np.ndarray | float) -> np.ndarray:
        """The clear width (m) at some distances from the foot. It narrows before a narrower part begins."""
        return np.asarray(np.interp(along, *self._widths))

    def elevation_at(self, along: np.ndarray | float) -> np.ndarray:
        return np.asarray(np.interp(along, self.along, self.path[:, 2]))

    @cached_property
    def strip(self) -> BaseGeometry:
        """The ground that is walked on, with the passages to its doors."""
        along, widths = self._widths
        band = shapely.Polygon([(0, 0), (self.length, 0), *np.column_stack([along, widths])[::-1]]).simplify(0)
        passages = [
            shapely.convex_hull(self.threshold(stop) | self._across(stop, float(self.width_at(stop.along)) / 2))
            for stop in self.stops
            if stop.reach
        ]
        return shapely.union_all([band, *passages]) if passages else band

    def threshold(self, stop: Stop) -> LineString:
        """A stop's line on the strip."""
        width = float(self.width_at(stop.along))
        if not stop.side:
            return LineString([(stop.along, 0), (stop.along, width)])
        return self._across(stop, width + stop.reach if stop.side > 0 else -stop.reach)

    def _across(self, stop: Stop, y: float) -> LineString:
        return LineString([(stop.along - stop.width / 2, y), (stop.along + stop.width / 2, y)])

    def true_places(self, strip: np.ndarray) -> np.ndarray:
        """The x, y and elevation (m) of some points of the strip."""
        x, y = np.reshape(strip, (-1, 2)).T
        width, (along, middle, left) = self.width_at(x), self._stations
        across = np.clip(y, 0, width)
        plan = np.interp(x, along, middle) + np.interp(x, along, left) * (across - width / 2)
        for stop in (stop for stop in self.stops if stop.reach):
            beyond = (y - across) * stop.side / stop.reach
            own = np.flatnonzero((beyond > 0) & (np.abs(x - stop.along) < stop.width / 2 + 0.4))
            ends = self.door_ends(stop) @ (1, 1j)
            door = ends.mean() + (ends[1] - ends[0]) * (x[own] - stop.along) / stop.width
            plan[own] += np.minimum(beyond[own], 1) * (door - plan[own])
        return np.column_stack([plan.real, plan.imag, self.elevation_at(x)])

    def door_ends(self, stop: Stop) -> np.ndarray:
        """The ends of a landing's line in the plan, in the order of the ends of its threshold on the strip."""
        assert stop.landing is not None
        along, _, left = self._stations
        leftward = np.interp(stop.along, along, left)
        ends = shapely.get_coordinates(stop.landing.door.line)[[0, -1]]
        onward = leftward / 1j if stop.side else leftward
        return ends if ((ends[1] - ends[0]) @ (1, 1j) * np.conj(onward)).real >= 0 else ends[::-1]

    @cached_property
    def _widths(self) -> tuple[np.ndarray, np.ndarray]:
        widths, knots = self.path[:-1, 3], [(0.0, self.path[0, 3])]
        for n in np.flatnonzero(np.diff(widths)) + 1:
            change, wider = abs(widths[n] - widths[n - 1]), n if widths[n] > widths[n - 1] else n - 1
            taper = min(change, (self.along[wider + 1] - self.along[wider]) / 2.01)
            span = (0, taper) if wider == n else (-taper, 0)
            knots += [(self.along[n] + span[0], widths[n - 1]), (self.along[n] + span[1], widths[n])]
        along, width = np.array([*knots, (self.length, widths[-1])]).T
        return along, width

    @cached_property
    def _stations(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Distances along the strip; and the middle and the unit direction to the left at each, as complex numbers.

        At a turn they fan out round its inner corner.
        """
        points = self.path[:, :2] @ (1, 1j)
        legs = np.diff(points)
        lengths, headings = np.abs(legs), legs / np.abs(legs)
        turns = np.pad(np.angle(headings[1:] / headings[:-1]), 1)
        wanted = self.width_at(self.along) / 2 * np.tan(np.minimum(np.abs(turns), 3) / 2)
        room = np.pad(np.minimum(lengths / np.maximum(wanted[:-1] + wanted[1:], 1e-9), 1), 1, constant_values=1)
        tangents, scales = wanted * np.minimum(room[:-1], room[1:]) * 0.999, np.diff(self.along) / lengths
        rows = [[(0.0, points[0], 1j * headings[0])]]
        for n in range(1, len(points) - 1):
            if tangents[n] < 1e-6:
                rows.append([(self.along[n], points[n], 1j * headings[n])])
                continue
            shares = np.linspace(0, 1, int(abs(turns[n]) / _FAN) + 2)
            left, radius = 1j * headings[n - 1] * np.exp(1j * turns[n] * shares), tangents[n] / np.tan(turns[n] / 2)
            pivot = points[n] - tangents[n] * headings[n - 1] + radius * left[0]
            along = self.along[n] + tangents[n] * (shares * (scales[n - 1] + scales[n]) - scales[n - 1])
            rows.append(list(zip(along, pivot - radius * left, left, strict=True)))
        along, middle, left = np.concatenate([*rows, [(self.length, points[-1], 1j * headings[-1])]]).T
        return along.real, middle, left
