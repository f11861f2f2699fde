"""The part of each stair that a floor's plan shows, and who and what is on it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from pydantic import ValidationError

from evacapp.building.places import TruePlaces
from evacapp.building.stairs.parts import StairPart, parts_of
from evacapp.building.stairs.shapes import StairShape, TooLowError, shape_path
from evacapp.building.stairs.stairway import Stairway
from evacapp.results.maps import Maps
from evacapp.study.schema.passages import StairTable

_ROUND_A_SQUARE = np.array([(x / 4, 0) for x in range(5)] + [(x / 4, 1) for x in range(4, -1, -1)])
"""Points on the edge of a cell. There are several along the stair, since it may turn."""


@dataclass(frozen=True, eq=False)
class ShownStair:
    """Flights and landings of one stair, from the lowest up. `riser` (m) is `None` for a ramp.

    One that `is_unsure` has an assumed shape, or is only a sketch.
    """

    name: str
    parts: Sequence[StairPart]
    riser: float | None
    is_unsure: bool = False

    @cached_property
    def footprint(self) -> shapely.Geometry:
        return shapely.union_all([part.footprint for part in self.parts])

    @cached_property
    def outline(self) -> shapely.Geometry:
        """Its footprint with any narrow well."""
        return self.footprint.buffer(0.2, join_style="mitre").buffer(-0.2, join_style="mitre")


@dataclass(frozen=True, eq=False)
class FloorStair:
    """What a floor shows of the `way` that is level number `level`: from `span[0]` to `span[1]` (m) along its strip."""

    level: int
    way: Stairway
    shown: ShownStair
    span: tuple[float, float]

    @property
    def exit_line(self) -> shapely.LineString | None:
        """The stair's own exit, if that is at this part of it."""
        if (stop := self.way.exit) is None or not self.span[0] <= stop.along <= self.span[1]:
            return None
        return shapely.LineString(self.way.true_places(shapely.get_coordinates(self.way.threshold(stop)))[:, :2])

    def holds(self, level: np.ndarray, xy: np.ndarray) -> np.ndarray:
        """Which of some points on some levels are on this part of the stair."""
        return np.asarray((level == self.level) & (xy[:, 0] >= self.span[0]) & (xy[:, 0] <= self.span[1]))

    def cells(self, maps: Maps, name: str) -> tuple[np.ndarray, np.ndarray]:
        """The true outlines (m) of the cells here that have a value in a map, from the lowest up, and those values."""
        image, frame = maps.image(name, self.level), maps.frames[self.level]
        squares = np.argwhere(np.isfinite(image))
        squares = squares[self.holds(np.array(self.level), frame.to_plan(squares + 0.5))]
        strip = frame.to_plan((squares[:, None] + _ROUND_A_SQUARE).reshape(-1, 2))
        strip[:, 0] = strip[:, 0].clip(max(self.span[0], 0), min(self.span[1], self.way.length))
        outlines = self.way.true_places(strip)[:, :2].reshape(-1, len(_ROUND_A_SQUARE), 2)
        return outlines, image[tuple(squares.T)]


def stairs_on(places: TruePlaces, level: int) -> list[FloorStair]:
    """The stairs that serve a floor or pass through it, by the floor's number."""
    floors, found = places.building.floors, []
    floor = floors[level]
    for number, way in enumerate(places.stairways, len(floors)):
        stop = next((stop for stop in way.stops if stop.landing and stop.landing.floor == floor.name), None)
        elevation = stop.elevation if stop else floor.elevation
        if not (way.stops[0].elevation - 0.1 < elevation < way.stops[-1].elevation + 0.1):
            continue
        if not (parts := way.parts_at(elevation)):
            continue
        riser = way.stair.riser if way.stair.kind == "steps" else None
        shown = ShownStair(way.stair.name, parts, riser, way.is_assumed)
        if stop or shown.footprint.dwithin(floor.walkable.convex_hull, 0.5):
            ends = np.concatenate([[-np.inf], way.along[1:-1], [np.inf]])
            first, last = ends[parts[0].first], ends[parts[-1].last]
            if stop:  # A door on a side may be wider than its landing is long.
                first, last = min(first, stop.along - stop.width / 2), max(last, stop.along + stop.width / 2)
            found.append(FloorStair(number, way, shown, (first, last)))
    return found


def seen_on(floor: int, stairs: Sequence[FloorStair], level: np.ndarray, xy: np.ndarray) -> np.ndarray:
    """Which of some points on some levels the plan of a floor shows, with its stairs."""
    return np.asarray(np.any([level == floor, *(stair.holds(level, xy) for stair in stairs)], axis=0))


def in_plan(stairs: Sequence[FloorStair], level: np.ndarray, xy: np.ndarray) -> np.ndarray:
    """The true x and y (m) of some points that are on a floor or on its stairs."""
    points = np.array(xy, float)
    for stair in stairs:
        if (own := level == stair.level).any():
            points[own] = stair.way.true_places(xy[own])[:, :2]
    return points


def sketch(keys: dict[str, Any], rise: float) -> ShownStair | None:
    """A stair that is not built, from its table's keys: its path, or a storey of its shape that is `rise` (m) high."""
    try:
        table = StairTable.model_validate({"floors": ["any"]} | keys)
        riser, tread = table.gradient
        if table.shape and table.start:
            form = table.turn or "left", table.flights, table.well, table.landing_length
            shape = StairShape(table.shape, table.start, table.direction or 0.0, riser / tread, *form)
            path = list(shape_path(shape, [0.0, rise], [table.width]))
        else:
            path = [(point[0], point[1], point[2], table.width) for point in table.path or ()]
    except (ValidationError, TooLowError):
        return None
    steps = riser if table.kind == "steps" else None
    return ShownStair(table.name, parts_of(np.array(path)), steps, is_unsure=True) if path else None
