"""The middle lines of the usual shapes of stair.

A shape is laid out with u running up its first flight from the first riser, and v towards the side that it turns to.
"""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from evacapp.building.elements import PathPoint, Xy

ShapeName = Literal["straight", "L", "dog-leg", "open-well", "scissor", "winding", "spiral"]
USUAL_WELLS = {"open-well": 1.2, "spiral": 0.3}
"""The gap (m) between flights where none is stated. Other shapes have `_NARROW_WELL`."""
ROUND_A_WELL = ("dog-leg", "open-well", "winding", "spiral")
_NARROW_WELL = 0.1
_CHORD = math.radians(15)

_Point = tuple[float, float, float]
"""u, v, and the length of flight in plan that has been climbed in this storey."""


class TooLowError(ValueError):
    """A storey's flights are too short to make the shape."""


@dataclass(frozen=True)
class StairShape:
    """A shape in the plan. `start` is the middle of the lowest riser, and `direction` (degrees) the way up from it.

    `gradient` is the riser over the tread. `well` (m) is the gap between flights, or the diameter of a spiral's
    newel. `landing` (m) is the length of those between the flights of one straight run.
    """

    name: ShapeName
    start: Xy
    direction: float
    gradient: float
    turn: Literal["left", "right"] = "left"
    flights: int = 2
    well: float | None = None
    landing: float | None = None


@dataclass(frozen=True)
class _Climb:
    """`run` is the length of its flights in plan, and `axis` the v of the middle of the well.

    The landing at its foot is `landing_width` wide: as wide as the wider of the flights that it joins.
    """

    shape: StairShape
    run: float
    width: float
    well: float
    axis: float
    landing_width: float

    @property
    def lanes(self) -> tuple[float, float]:
        """The v of the flights on the two sides of the well."""
        return self.axis - (self.width + self.well) / 2, self.axis + (self.width + self.well) / 2


def shape_path(shape: StairShape, elevations: Sequence[float], widths: Sequence[float]) -> tuple[PathPoint, ...]:
    """The middle line of a stair that has a landing at each of some `elevations`, and a width (m) for each storey."""
    well = USUAL_WELLS.get(shape.name, _NARROW_WELL) if shape.well is None else shape.well
    points: list[list[float]] = []
    for (low, high), width in zip(itertools.pairwise(elevations), widths, strict=True):
        wider = max(points[-1][3], width) if points else width
        storey = _Climb(shape, (high - low) / shape.gradient, width, well, (widths[0] + well) / 2, wider)
        own = _BUILDERS[shape.name](storey, (points[-1][0], points[-1][1]) if points else None)
        if points:
            points[-1][3] = wider
        for (u, v, climbed), after in zip(own, [*own[1:], own[-1]], strict=True):
            points.append([u, v, low + climbed * shape.gradient, wider if after[2] == 0 else width])
    if shape.name == "spiral":
        points = [_out_of_spiral(points[0], points[1], well), *points, _out_of_spiral(points[-1], points[-2], well)]
    table, turn = np.array(points), math.radians(shape.direction)
    plan = (table[:, 0] + 1j * table[:, 1] * (1 if shape.turn == "left" else -1)) * np.exp(1j * turn)
    table[:, 0], table[:, 1] = shape.start[0] + plan.real, shape.start[1] + plan.imag
    distinct = np.append(np.hypot(*np.diff(table[:, :2], axis=0).T) > 1e-6, True)
    return tuple((x, y, z, width) for x, y, z, width in table[distinct].round(6).tolist())


def _in_line(storey: _Climb, u: float, v: float, sense: int) -> list[_Point]:
    """Flights one after another, with a landing between each two."""
    count = storey.shape.flights
    each, between = storey.run / count, storey.width if storey.shape.landing is None else storey.shape.landing
    return [
        (u + sense * (n * (each + between) + end * each), v, (n + end) * each) for n in range(count) for end in (0, 1)
    ]


def _half_turn(u: float, sense: int, width: float, lanes: Sequence[float], climbed: float) -> list[_Point]:
    return [(u + sense * width / 2, v, climbed) for v in lanes]


def _straight(storey: _Climb, head: Xy | None) -> list[_Point]:
    """Storeys are stacked, and the way back to the next flight runs beside it."""
    own = storey.lanes[0]
    if head is None:
        return _in_line(storey, 0, own, 1)
    beside, wide = storey.axis + (storey.landing_width + storey.well) / 2, storey.landing_width
    back = _half_turn(head[0], 1, wide, (head[1], beside), 0) + _half_turn(0, -1, wide, (beside, own), 0)
    return back + _in_line(storey, 0, own, 1)


def _scissor(storey: _Climb, head: Xy | None) -> list[_Point]:
    """Each storey runs back on the other side of the well, which leaves room for a second stair."""
    if head is None:
        return _in_line(storey, 0, storey.lanes[0], 1)
    lane, sense = (storey.lanes[1], -1) if head[1] < storey.axis else (storey.lanes[0], 1)
    return _half_turn(head[0], -sense, storey.landing_width, (head[1], lane), 0) + _in_line(
        storey, head[0], lane, sense
    )


def _quarter_turn(storey: _Climb, head: Xy | None) -> list[_Point]:
    half, edge, v = storey.run / 2, storey.width / 2, storey.lanes[0]
    back, out = list[_Point](), storey.landing_width / 2
    if head is not None:
        far = max(head[1], v + edge + half) + out
        back = [(head[0], far, 0), (-out, far, 0), (-out, v, 0)]
    u = half + edge
    return [*back, (0, v, 0), (half, v, half), (u, v, half), (u, v + edge, half), (u, v + edge + half, storey.run)]


def _floor_landing(storey: _Climb, head: Xy | None) -> list[_Point]:
    return [] if head is None else _half_turn(0, -1, storey.landing_width, (head[1], storey.lanes[0]), 0)


def _dog_leg(storey: _Climb, head: Xy | None) -> list[_Point]:
    points, each = _floor_landing(storey, head), storey.run / storey.shape.flights
    for n in range(storey.shape.flights):
        (foot, top), (lane, other), sense = (0, each)[:: (-1) ** n], storey.lanes[:: (-1) ** n], (-1) ** n
        points += [(foot, lane, n * each), (top, lane, (n + 1) * each)]
        if n + 1 < storey.shape.flights:
            points += _half_turn(top, sense, storey.width, (lane, other), (n + 1) * each)
    return points


def _open_well(storey: _Climb, head: Xy | None) -> list[_Point]:
    """Three flights, the middle one as long as the well is wide."""
    (first, last), side, edge = storey.lanes, (storey.run - storey.well) / 2, storey.width / 2
    if side < 0.2:
        raise TooLowError
    u, higher = side + edge, side + storey.well
    across = [(u, first, side), (u, first + edge, side), (u, last - edge, higher), (u, last, higher)]
    flights = [(0, first, 0), (side, first, side), *across, (side, last, higher), (0, last, storey.run)]
    return [*_floor_landing(storey, head), *flights]


def _arc(middle: Xy, radius: float, begin: float, sweep: float, climbs: Xy) -> list[_Point]:
    """Points round a circle. Angle 0 is at its least v, where the way runs along u."""
    shares = np.linspace(0, 1, math.ceil(sweep / _CHORD - 1e-9) + 1)
    angles, climbed = begin + sweep * shares, climbs[0] + (climbs[1] - climbs[0]) * shares
    return list(zip(middle[0] + radius * np.sin(angles), middle[1] - radius * np.cos(angles), climbed, strict=True))


def _winding(storey: _Climb, head: Xy | None) -> list[_Point]:
    """A dog-leg with winders in place of its half landing."""
    (first, last), radius = storey.lanes, (storey.width + storey.well) / 2
    if (side := (storey.run - math.pi * radius) / 2) < 0:
        raise TooLowError
    turn = _arc((side, storey.axis), radius, 0, math.pi, (side, storey.run - side))
    return [*_floor_landing(storey, head), (0, first, 0), *turn, (0, last, storey.run)]


def _spiral(storey: _Climb, head: Xy | None) -> list[_Point]:
    """A floor's landing completes the turn if that takes from a quarter to a half of it, and else is a quarter."""
    middle, radius = (0.0, storey.axis), (storey.width + storey.well) / 2
    if head is None:
        return _arc(middle, radius, 0, storey.run / radius, (0, storey.run))
    begin = math.atan2(head[0], storey.axis - head[1])
    rest = -begin % math.tau
    level = rest if math.pi / 2 <= rest <= math.pi else math.pi / 2
    flight = _arc(middle, radius, begin + level, storey.run / radius, (0, storey.run))
    return _arc(middle, (storey.landing_width + storey.well) / 2, begin, level, (0, 0))[1:-1] + flight


def _out_of_spiral(end: list[float], inner: list[float], well: float) -> list[float]:
    """The level way from an end of a spiral, straight on to the edge of its circle."""
    step = np.subtract(end[:2], inner[:2])
    return [*(end[:2] + step / np.hypot(*step) * (end[3] + well / 2)), *end[2:]]


_BUILDERS: dict[str, Callable[[_Climb, Xy | None], list[_Point]]] = {
    "straight": _straight,
    "L": _quarter_turn,
    "dog-leg": _dog_leg,
    "open-well": _open_well,
    "scissor": _scissor,
    "winding": _winding,
    "spiral": _spiral,
}
