"""Who and what is on the part of each stair that a floor's plan shows.

The report draws each person on one plan. Here the lowest storey is also on that of its foot, so that people are seen
to come down it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from pydantic import ValidationError

from evacapp.building import Building
from evacapp.building.stairs.parts import parts_of
from evacapp.building.stairs.shapes import StairShape, TooLowError, shape_path
from evacapp.building.stairs.stairway import Stairway
from evacapp.report.document.figures import PlanFigure, PlanStair
from evacapp.report.figures.stair_plans import places_of
from evacapp.results.maps import Maps
from evacapp.study.schema.passages import StairTable

_ROUND_A_SQUARE = np.array([(x / 4, 0) for x in range(5)] + [(x / 4, 1) for x in range(4, -1, -1)])
"""Points on the edge of a cell. There are several along the stair, since it may turn."""


@dataclass(frozen=True, eq=False)
class FloorStair:
    """What a floor shows of the `way` that is level number `level`: from `span[0]` to `span[1]` (m) along its strip."""

    level: int
    way: Stairway
    shown: PlanStair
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


def floor_stairs(building: Building, plan: PlanFigure) -> list[FloorStair]:
    """The stairs of one of a building's plans that people walk."""
    drawn, found = {stair.name: stair for stair in plan.stairs if stair.parts}, []
    for number, way in enumerate(places_of(building).stairways, len(building.floors)):
        if shown := drawn.get(way.stair.name):
            along = np.concatenate([[-np.inf], way.along[1:-1], [np.inf]])
            ends = [along[shown.parts[0].first], along[shown.parts[-1].last]]
            for stop in way.stops:  # A door on a side may be wider than its landing is long.
                if stop.landing and stop.landing.floor == plan.floor.name:
                    ends += [stop.along - stop.width / 2, stop.along + stop.width / 2]
            found.append(FloorStair(number, way, shown, (min(ends), max(ends))))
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


def sketch(keys: dict[str, Any], rise: float) -> PlanStair | None:
    """A stair that is not built, from its table's keys: its path, or a storey of its shape that is `rise` (m) high."""
    try:
        table = StairTable.model_validate({"floors": ["any"]} | keys)
        riser, tread = table.gradient
        if table.shape and table.start:
            form = table.turn or "left", table.flight_count, table.well, table.landing_length
            shape = StairShape(table.shape, table.start, table.direction or 0.0, riser / tread, *form)
            path = list(shape_path(shape, [0.0, rise], [table.width]))
        else:
            path = [(point[0], point[1], point[2], table.width) for point in table.path or ()]
    except (ValidationError, TooLowError):
        return None
    if not path:
        return None
    parts, steps = parts_of(np.array(path)), riser if table.ground == "steps" else None
    footprint = shapely.union_all([part.footprint for part in parts])
    return PlanStair(table.name, (table.width,), footprint, parts, steps, leads_up=True, is_assumed=True)
