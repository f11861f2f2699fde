"""The cells of one level, before its thresholds are connected."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import LineString

from evacapp.grid import subcells
from evacapp.grid.frame import Frame, segments
from evacapp.grid.layout import Level
from evacapp.grid.subcells import CELL, CLEARANCE, DOT

_CUT = 0.55
"""Half the width, in dots, of the strip that a threshold clears: enough to part the dots on its two sides."""
_OVERHANG = 0.15
"""A flow limit's line is run this far (m) into its jambs, where nobody stands, so that no link slips past its end."""


@dataclass(frozen=True, eq=False)
class Patch:
    """`square` is each cell's column and row, `dots` its piece of that square, and `spot` its standing point in dots.

    `doorway` is, for the links in +x and +y, the point (in dots) at which the two pieces touch.
    """

    frame: Frame
    square: np.ndarray
    dots: np.ndarray
    spot: np.ndarray
    area: np.ndarray
    speed_factor: np.ndarray
    annex: np.ndarray
    link: np.ndarray
    doorway: np.ndarray

    @cached_property
    def xy(self) -> np.ndarray:
        return self.frame.to_plan((self.spot + 0.5) / 8)

    @cached_property
    def _columns(self) -> np.ndarray:
        """In floats, since a search by floats would otherwise convert them each time."""
        return self.square[:, 0].astype(float)

    def near(self, ends: np.ndarray) -> np.ndarray:
        """The cells around a segment given in dots. Cells are in the order of their columns."""
        low, high = np.minimum(ends[:2], ends[2:]) // 8 - 1, np.maximum(ends[:2], ends[2:]) // 8 + 1
        cells = np.arange(*np.searchsorted(self._columns, (low[0], high[0] + 1)))
        return cells[(self.square[cells, 1] >= low[1]) & (self.square[cells, 1] <= high[1])]

    def beside(self, line: LineString) -> tuple[np.ndarray, np.ndarray]:
        """The cells that touch a threshold, and their side of it: +1 left, −1 right."""
        ends = in_dots(self.frame, segments(line))[0]
        cells = self.near(ends)
        sides = subcells.sides_of(self.dots[cells], self.square[cells] * 8, ends, _CUT + 1.2)
        return cells[sides != 0], sides[sides != 0]

    def crossing(self, line: LineString) -> np.ndarray:
        """Rows of (cell, direction, +1 or −1) for the links in +x and +y that cross a line leftwards or rightwards."""
        if (found := self._crossings.get(line)) is None:
            found = self._crossings[line] = self._links_across(line)
        return found

    @cached_property
    def _crossings(self) -> dict[LineString, np.ndarray]:
        return {}

    def _links_across(self, line: LineString) -> np.ndarray:
        ends = in_dots(self.frame, segments(line))[0]
        run = ends[2:] - ends[:2]
        length = float(np.hypot(*run))
        basis = np.array([run, (-run[1], run[0])]).T / length
        near = self.near(ends)
        which, axis = np.nonzero(self.link[near, ::2] >= 0)
        cells = near[which]
        way = np.stack([self.spot[cells], self.doorway[cells, axis], self.spot[self.link[cells, 2 * axis]]])
        along, aside = np.moveaxis((way - ends[:2]) @ basis, -1, 0)
        turns = np.diff((aside > 0).astype(int), axis=0)
        at = along[:-1] - aside[:-1] * np.diff(along, axis=0) / np.where(turns != 0, np.diff(aside, axis=0), 1)
        signs = (turns * (np.abs(at - length / 2) < length / 2 + _OVERHANG / DOT)).sum(axis=0)
        return np.stack([cells, 2 * axis, signs], axis=1)[signs != 0]


def in_dots(frame: Frame, lines: np.ndarray) -> np.ndarray:
    """Segments in dots. They are rounded and nudged, so that no dot is on a wall and no noise decides its side."""
    dots = (frame.to_lattice(lines.reshape(-1, 2)) * 8).round(3) - 0.5 + (0.00031, 0.00017)
    return np.ascontiguousarray(dots.reshape(-1, 4))


def cut_patch(level: Level, frame: Frame, thresholds: Sequence[LineString]) -> Patch:
    """Rasterise a level. It is cut along `thresholds`, which are no walls, so its cells come right up to them."""
    floor, core = _sample(level, frame, thresholds)
    rows = frame.shape[1]
    squares, dots = subcells.split(core)
    link, _ = subcells.join(squares, dots, rows)
    annex = np.diff(squares, prepend=-1) == 0
    needed = ~annex | ((link >= 0).sum(axis=1) > 1)  # A cut-off corner that leads nowhere is no cell.
    squares, dots, annex = squares[needed], dots[needed], annex[needed]
    link, offsets = subcells.join(squares, dots, rows)

    square = np.stack(np.divmod(squares, rows), axis=1)
    spot = square * 8 + subcells.centres(dots)
    edge = np.full(len(dots), 7.5)
    doorway = square[:, None] * 8 + np.stack([np.c_[edge, offsets[:, 0]], np.c_[offsets[:, 1], edge]], axis=1)
    area, speed_factor = subcells.dots_of_floor(floor, core, squares, dots) * DOT**2, np.ones(len(dots))
    xy = frame.to_plan((spot + 0.5) / 8)
    for zone in level.zones:
        shapely.prepare(zone.area)
        inside = shapely.intersects_xy(zone.area, *xy.T)
        speed_factor[inside] = np.minimum(speed_factor[inside], zone.speed_factor)
    if level.lanes:  # People in a row also have the room above the seats.
        on_lane = shapely.STRtree([lane.line for lane in level.lanes]).query(shapely.points(xy), "dwithin", 2 * DOT)[0]
        area[on_lane] = np.maximum(area[on_lane], CELL**2)
    return Patch(frame, square, dots, spot, area, speed_factor, annex, link, doorway)


def _sample(level: Level, frame: Frame, thresholds: Sequence[LineString]) -> tuple[np.ndarray, np.ndarray]:
    """The dots of the floor, and those of its core."""
    floor = np.zeros(frame.shape, np.uint64)
    outline = level.walkable.boundary
    subcells.fill(floor, in_dots(frame, segments(outline)))
    core = floor.copy()
    open_edges = shapely.union_all(shapely.buffer(thresholds, 0.005, cap_style="flat"))
    walls = outline - open_edges if thresholds else outline
    subcells.clear_near(core, in_dots(frame, segments(walls)), CLEARANCE / DOT)
    if level.lanes:
        lanes = shapely.multilinestrings([lane.line for lane in level.lanes])
        subcells.trace(core, in_dots(frame, segments(lanes.intersection(level.walkable.buffer(-1.5 * DOT)))))
    if thresholds:
        inside = shapely.multilinestrings(thresholds).intersection(level.walkable.convex_hull.buffer(DOT))
        subcells.clear_near(core, in_dots(frame, segments(inside)), _CUT)
    return floor, core
