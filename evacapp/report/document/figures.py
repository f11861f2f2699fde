"""Figures as data, so that the PDF and the window draw the same thing."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Door, Floor
from evacapp.building.stairs.parts import StairPart
from evacapp.grid.frame import Frame

INKS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555")
"""Okabe and Ito's colours, which people with any colour vision tell apart."""
_GRADES = np.array(
    [[*bytes.fromhex(ink), 255] for ink in ("86a5f2", "86e6f0", "5fc46c", "f7e24a", "f59331", "d7262c")], "u1"
)
"""Blue, cyan, green, yellow, orange and red."""


@dataclass(frozen=True, eq=False)
class Series:
    """One set of values in a chart. `ink` is the number of its colour and its dashes.

    `bars` have one more x than y: their edges. A `band` lies between `y` and `upper`.
    """

    label: str
    x: np.ndarray
    y: np.ndarray
    style: Literal["line", "bars", "band", "points"] = "line"
    ink: int = 0
    upper: np.ndarray | None = None


@dataclass(frozen=True)
class Mark:
    """A line across a chart, at a value of x or of y. A `limit` is drawn more strongly."""

    label: str
    value: float
    axis: Literal["x", "y"] = "x"
    limit: bool = False


@dataclass(frozen=True)
class Chart:
    """Series and marks on two axes.

    With no range, an axis spans the series and the marks. A mark beyond a stated range is noted at the edge.
    `rows` name the strips of y from 0 to 1, from 1 to 2 and so on, in place of its values.
    """

    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    marks: Sequence[Mark] = ()
    x_range: tuple[float, float] | None = None
    y_range: tuple[float, float] | None = None
    rows: Sequence[str] = ()

    def span(self, axis: Literal["x", "y"]) -> tuple[float, float]:
        """The values at the two ends of an axis."""
        if stated := self.x_range if axis == "x" else self.y_range:
            return stated
        parts = [getattr(series, axis) for series in self.series]
        parts += [series.upper for series in self.series if axis == "y" and series.upper is not None]
        parts += [[0.0] for series in self.series if axis == "y" and series.style == "bars"]
        values = np.concatenate([*parts, [mark.value for mark in self.marks if mark.axis == axis]])
        values = values[np.isfinite(values)]
        low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
        pad = 0.05 * (high - low) or 0.5
        return max(low - pad, 0.0) if low >= 0 else low - pad, high + pad


@dataclass(frozen=True)
class Bar:
    """One stacked bar, whose `parts` are laid end to end. `note` stands after them."""

    label: str
    parts: Sequence[float]
    limit: float | None = None
    note: str = ""


@dataclass(frozen=True)
class Bars:
    """Stacked bars, one under another. `legend` names their parts; bars of one part need none."""

    title: str
    x_label: str
    legend: Sequence[str]
    bars: Sequence[Bar]
    limit_label: str = ""

    @property
    def end(self) -> float:
        """The value at the far end of the axis, which leaves room for a note after a bar."""
        longest = max(max(sum(bar.parts), bar.limit or 0, 1) for bar in self.bars)
        return longest * (1.2 if any(bar.parts and bar.note for bar in self.bars) else 1.04)


@dataclass(frozen=True, eq=False)
class Overlay:
    """A map over a plan, with `values` by [column, row] of a frame. NaN is left blank.

    Worse values are darker: the greater ones, unless `less_is_worse`. `span` holds the ends of the colour scale.
    `stair_cells` are outlines in plan by [cell, point, axis], with their `stair_values`, to be painted in order.
    A `graded` one holds levels of service, from 0 for A to 5 for F, and has their usual colours.
    """

    frame: Frame
    values: np.ndarray
    unit: str
    span: tuple[float, float]
    less_is_worse: bool = False
    stair_cells: np.ndarray | None = None
    stair_values: np.ndarray | None = None
    graded: bool = False

    def colours(self, values: np.ndarray) -> np.ndarray:
        """The red, green, blue and opacity of each value, from 0 to 255."""
        low, high = self.span
        share = np.clip(np.nan_to_num((values - low) / ((high - low) or 1.0)), 0, 1)
        if self.graded:
            pixels = _GRADES[np.nan_to_num(values).clip(0, len(_GRADES) - 1).astype(int)]
        else:
            pixels = _scale()[((1 - share if self.less_is_worse else share) * 255).astype(int)]
        pixels[np.isnan(values)] = (255, 255, 255, 0)
        return pixels


@cache
def _scale() -> np.ndarray:
    """256 colours, evenly from light to dark, so that it reads in grey too."""
    from matplotlib import colormaps

    return np.asarray(colormaps["magma_r"](np.linspace(0.0, 0.88, 256), bytes=True))


@dataclass(frozen=True, eq=False)
class PlanStair:
    """The `parts` of a stair that one plan shows, from the lowest up, and the `widths` (m) of those flights, sorted.

    A ramp has no `riser` (m). A stair that only stands for its floor's exit has no parts, and its door as `footprint`.
    """

    name: str
    widths: tuple[float, ...]
    footprint: BaseGeometry
    parts: Sequence[StairPart] = ()
    riser: float | None = None
    leads_up: bool = False
    is_assumed: bool = False
    exit_width: float | None = None
    """The clear width (m) of its own exit, if that is at this floor."""
    kind: str = ""
    """What it is called, if it is an escalator or a walkway."""
    running: str = ""
    """How that runs over time. While it runs at ignition, `leads_up` is the way that it runs."""


@dataclass(frozen=True)
class PlanChange:
    """What a scenario changes, as a line or an area of a plan (m). "fire" is where conditions fail first."""

    kind: Literal["lost", "changed", "people", "fire", "origin"]
    shape: BaseGeometry
    label: str = ""


@dataclass(frozen=True, eq=False)
class PlanFigure:
    """A floor, to scale. `landings` lead to stairs and `lifts` into cars. `closed` holds the names of what is shut.

    `detailed` adds the drawing's lines and the names. `as_imported` adds to that what an import is checked by:
    coordinates, the role of each line, seats, openings and every door's width. `people` are points, and `routes` and
    `pins` are labelled lines and points, all in metres.
    """

    title: str
    floor: Floor
    landings: Sequence[Door] = ()
    closed: Collection[str] = ()
    detailed: bool = False
    overlay: Overlay | None = None
    people: np.ndarray | None = None
    routes: Sequence[tuple[str, BaseGeometry]] = ()
    as_imported: bool = False
    pins: Sequence[tuple[str, Sequence[float]]] = ()
    stairs: Sequence[PlanStair] = ()
    lifts: Sequence[Door] = ()
    changes: Sequence[PlanChange] = ()

    @property
    def bounds(self) -> np.ndarray:
        """The minimum x and y and the maximum x and y (m) of the floor with its stairs."""
        shapes = [self.floor.walkable, self.floor.outline, *(stair.footprint for stair in self.stairs)]
        return np.asarray(shapely.total_bounds(shapes))


@dataclass(frozen=True)
class SectionFloor:
    """A floor from the side. Its `profile` is in metres: along the section, and of elevation."""

    name: str
    elevation: float
    profile: tuple[BaseGeometry, ...]

    @property
    def span(self) -> tuple[float, float]:
        """The elevations (m) of its lowest and highest parts."""
        _, low, _, high = shapely.total_bounds(self.profile).tolist()
        return low, high


@dataclass(frozen=True)
class SectionDoor:
    """A stair's way onto a `floor`, `along` (m) the section. For the stair's own exit both are None."""

    floor: str | None
    elevation: float
    along: float | None
    closed: bool = False


@dataclass(frozen=True)
class SectionStair:
    """A stair from the foot up, and how many `people` use any part of it. Heights are elevations (m).

    `flights` have a bottom and a top, and `storeys` also the people on them. It has no door at the floors `passed`.
    """

    name: str
    people: int
    flights: tuple[tuple[float, float], ...]
    doors: tuple[SectionDoor, ...]
    storeys: tuple[tuple[float, float, int], ...]
    passed: tuple[float, ...] = ()

    @property
    def closed(self) -> bool:
        return all(door.closed for door in self.doors)


@dataclass(frozen=True)
class SectionLift:
    """A bank of lifts, with its `doors` from the lowest up, and how many `people` ride.

    It takes them to the elevation `discharge` (m), and has no door at the floors `passed`.
    """

    name: str
    people: int
    doors: tuple[SectionDoor, ...]
    discharge: float
    passed: tuple[float, ...] = ()
    closed: bool = False


@dataclass(frozen=True)
class SectionExit:
    """An exit or a refuge, `along` (m) the section; that is None for a stair's own exit."""

    name: str
    elevation: float
    along: float | None
    people: int
    closed: bool = False
    is_refuge: bool = False


@dataclass(frozen=True)
class Section:
    """A building from the side, with heights to scale, and its stairs and lifts set out beside it."""

    floors: tuple[SectionFloor, ...]
    stairs: tuple[SectionStair, ...]
    exits: tuple[SectionExit, ...]
    lifts: tuple[SectionLift, ...] = ()

    @property
    def columns(self) -> tuple[SectionStair | SectionLift, ...]:
        """What is set out beside the floors, from the left."""
        return (*self.stairs, *self.lifts)

    @property
    def span(self) -> tuple[float, float]:
        """The lowest and the highest elevation (m), with ground level between them."""
        heights = [z for floor in self.floors for z in floor.span]
        heights += [0.0, *(floor.elevation for floor in self.floors), *(way.elevation for way in self.exits)]
        heights += [door.elevation for stair in self.stairs for door in stair.doors]
        return min(heights), max(heights)


@dataclass(frozen=True)
class ViewShape:
    """A part of a building as it lies on the page, in metres. A "storey" is a floor that others are stacked on."""

    role: Literal["floor", "storey", "slope", "wall", "edge", "stair", "tread", "lift", "exit"]
    shape: BaseGeometry


@dataclass(frozen=True)
class ViewLabel:
    """The name of what lies at a `shape` of the page. A floor's `note` is its elevation."""

    role: Literal["floor", "stair", "lift", "exit"]
    text: str
    shape: BaseGeometry
    note: str = ""


@dataclass(frozen=True, eq=False)
class Axonometric:
    """A building seen obliquely from above. Its `shapes` are painted in order."""

    shapes: Sequence[ViewShape]
    labels: Sequence[ViewLabel]


Figure = Chart | Bars | PlanFigure | Section | Axonometric


def floor_bounds(floor: Floor) -> np.ndarray:
    """A floor's minimum x and y and its maximum x and y, in metres."""
    return np.asarray(shapely.total_bounds([floor.walkable, floor.outline]))


def plan_shape(floor: Floor) -> float:
    """The height of a floor's plan divided by its width."""
    left, bottom, right, top = floor_bounds(floor)
    return float((top - bottom) / (right - left))
