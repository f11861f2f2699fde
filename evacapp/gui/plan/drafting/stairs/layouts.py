"""The ways in which a stair could be laid out in a footprint. Nothing here imports Qt."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import shapely

from evacapp.building.stairs.parts import LEVEL
from evacapp.building.stairs.shapes import StairShape, TooLowError, shape_path
from evacapp.gui.plan.snapping import BuildingAxes
from evacapp.importers.recognition.stairs.drawn import DrawnStair
from evacapp.study.editing.edits import Data
from evacapp.study.schema.passages import StairTable

NARROWEST_STAIR = 0.6
_USUAL_SHAPES = ("dog-leg", "straight", "L")
_STEEPER_STEPS = ((0.18, 0.26), (0.19, 0.25))
"""Risers and treads (m) for a footprint that is too short for the usual ones."""
_STEEPEST = {"ramp": 6.0, "walkway": 4.71}
"""The shortest run (m) for a metre of rise."""
_TALL_STOREY = 4.6
"""In a storey this high (m), a dog-leg of four flights has headroom."""
_SLACK = 0.02


@dataclass(frozen=True, eq=False)
class StairWish:
    """A stair that is asked for. Its `place` is a door line, or a rectangle whose first corner is at its foot.

    `shape` is one of a table's, "assumed", or "" for the best fit, which is as `drawn` for a drawing's stair. `way` is
    the direction (degrees) of its first flight. A width that is not `is_width_fixed` gives way to its place.
    """

    name: str
    place: shapely.Polygon | shapely.LineString
    floors: tuple[str, ...]
    width: float
    is_width_fixed: bool = False
    kind: str = "steps"
    shape: str = ""
    way: float | None = None
    turn: Literal["left", "right"] | None = None
    running: str | None = None
    drawn: DrawnStair | None = None
    drawn_on: Mapping[str, DrawnStair] = field(default_factory=dict)
    """By floor, how each plan shows it. `drawn` is the fullest of those."""

    @property
    def keys(self) -> Data:
        """Those of its table that do not depend on its layout."""
        kind = {} if self.kind == "steps" else {"kind": self.kind}
        return {"name": self.name, **kind, "width": self.width, **({"running": self.running} if self.running else {})}

    @property
    def ways(self) -> list[float]:
        """The directions that it may climb in."""
        return ways_up(self.place) if self.way is None else [self.way]

    def box(self, way: float) -> tuple[BuildingAxes, np.ndarray, np.ndarray]:
        """Axes whose first runs a way, and the least and the greatest corner of the footprint in them."""
        corners = (axes := BuildingAxes(way)).to_own(shapely.get_coordinates(self.place))
        return axes, corners.min(axis=0), corners.max(axis=0)

    def edge(self, way: float, width: float) -> list[list[float]]:
        """A line of some width (m) in the middle of the edge from which the footprint runs a way."""
        axes, low, high = self.box(way)
        middle, half = (low[1] + high[1]) / 2, min(width, high[1] - low[1]) / 2
        return list(
            (axes.to_plan(np.array([(low[0], middle - half), (low[0], middle + half)])).round(3) + 0.0).tolist()
        )


def ways_up(footprint: shapely.Geometry) -> list[float]:
    """The directions (degrees) of a rectangle's sides: the long ones first, and first away from its first corner."""
    first, second, _, last = shapely.get_coordinates(footprint)[:4]
    ends = sorted((second, last), key=lambda corner: -math.dist(first, corner))
    return [round(BuildingAxes().heading(first, end) + back, 3) % 360 for end in ends for back in (0, 180)]


def layouts(wish: StairWish, levels: Sequence[float]) -> list[Data]:
    """The keys of each shape that fits the footprint and meets some elevations (m): the widest and gentlest first."""
    found = []
    for rank, (shape, way) in enumerate(itertools.product(_shapes(wish), wish.ways)):
        axes, low, high = wish.box(way)
        for keys, (least, most) in _extents(wish, shape, levels, high - low):
            if ((most - least) > high - low + _SLACK).any():
                continue
            spare = high[0] - low[0] - (most[0] - least[0])
            is_in_line = shape in ("straight", "scissor")
            for turn, back in itertools.product(
                [wish.turn] if wish.turn else ("left", "right"), (0, spare / 2) if is_in_line else (spare,)
            ):
                middle = (least[1] + most[1]) / 2 * (1 if turn == "left" else -1)
                start = axes.to_plan(np.array([low[0] + back - least[0], (low[1] + high[1]) / 2 - middle]))
                own = {"start": (start.round(3) + 0.0).tolist(), "direction": way}
                steepness = keys.get("riser", 0) / keys.get("tread", 1)
                order = -keys["width"], round(steepness, 3), "flights" in keys and shape == "dog-leg", rank
                found.append((order, wish.keys | keys | own | ({"turn": turn} if turn == "right" else {})))
    return [keys for _, keys in sorted(found, key=lambda each: each[0])]


def least_size(wish: StairWish, levels: Sequence[float]) -> tuple[float, float] | None:
    """The length and breadth (m) that the wish's first shape needs at its steepest."""
    extents = _extents(wish, _shapes(wish)[0], levels, np.zeros(2))
    sizes = [tuple((most - least).tolist()) for keys, (least, most) in extents if "open_landings" not in keys]
    return min(sizes, key=math.prod, default=None)


def _shapes(wish: StairWish) -> tuple[str, ...]:
    return ("straight",) if wish.kind != "steps" else (wish.shape,) if wish.shape else _USUAL_SHAPES


def _extents(
    wish: StairWish, shape: str, levels: Sequence[float], room: np.ndarray
) -> Iterator[tuple[Data, np.ndarray]]:
    """Each variant of a shape for a footprint of some `room` (m), with its least and greatest corner as it turns left.

    Landings that are open to their floors need not lie in the footprint.
    """
    has_well = shape != "L" and not (shape in ("straight", "scissor") and len(levels) == 2)
    breadth = float(room.min() if shape == "spiral" else room[1])
    most = math.floor((breadth + _SLACK) / (1 + has_well) * 20) / 20
    width = wish.width if wish.is_width_fixed or most < NARROWEST_STAIR else min(wish.width, most)
    wells: list[Data] = [{"well": round(max(breadth - 2 * width, 0), 2)}] * (has_well and breadth < 30) + [{}]
    rises = np.diff(levels)
    flights: list[Data] = [{}] if wish.kind != "ramp" else [{"flights": 1}]
    flights += [{"flights": 4}] * bool(shape == "dog-leg" and rises.min() >= _TALL_STOREY)
    for gradient, well, count in itertools.product(_gradients(wish.kind, float(room[0] / rises.max())), wells, flights):
        keys = {"width": width, "shape": shape, **gradient, **well, **count}
        table = StairTable.model_construct(**wish.keys | keys)
        form: Any = shape, (0, 0), 0, table.gradient[0] / table.gradient[1], "left", table.flight_count, table.well
        with suppress(TooLowError):
            path = np.array(shape_path(StairShape(*form), levels, [width] * len(rises)))
            ends = path[:, :2] @ (1, 1j)
            aside = 0.5j * width * np.exp(1j * np.angle(np.diff(ends)))
            corners = np.column_stack([ends[:-1] + aside, ends[:-1] - aside, ends[1:] + aside, ends[1:] - aside])
            is_on_a_floor = (np.abs(np.diff(path[:, 2])) < LEVEL) & (np.abs(path[1:, 2:3] - levels).min(axis=1) < LEVEL)
            yield keys, _bounds(corners)
            if len(levels) > 2:
                yield keys | {"open_landings": True}, _bounds(corners[~is_on_a_floor])


def _bounds(points: np.ndarray) -> np.ndarray:
    return np.array([(points.real.min(), points.imag.min()), (points.real.max(), points.imag.max())])


def _gradients(kind: str, run: float) -> list[Data]:
    """A ramp and a walkway fill their footprint, which has some `run` (m) for each metre of rise."""
    if kind in _STEEPEST:
        tread = max(math.floor(run * 100) / 100, _STEEPEST[kind])
        return [
            {"riser": 1.0, "tread": tread} if tread <= 30 else {"riser": max(round(30 / tread, 4), 0.01), "tread": 30}
        ]
    return [{}, *({"riser": riser, "tread": tread} for riser, tread in (_STEEPER_STEPS if kind == "steps" else ()))]
