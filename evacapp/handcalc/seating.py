"""The rows and aisles of a hall, for a method that follows each stream from its row.

An aisle is cut into a length for each row that opens onto it. Rows that face each other across it share that length.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Lane
from evacapp.grid.cells import Grid
from evacapp.grid.subcells import CELL
from evacapp.handcalc.network import WIDEST, RoutePassage
from evacapp.text.message import tr

_HALF_PITCH = 0.45
"""Half of the usual distance (m) between rows."""


@dataclass(frozen=True)
class RowWalk:
    """Those who leave a row by one end: their `cells`, and each stage's passage with the cell in which it ends.

    They walk from the cell `start`. The first stage is the row, and the others are lengths of aisle.
    """

    cells: np.ndarray
    start: int
    stages: tuple[tuple[RoutePassage, int], ...]


class SeatingRoutes:
    """The row and the length of aisle, if any, that each cell of a grid lies in."""

    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        self._row, self._aisle = np.full((2, len(grid)), -1)
        self._lanes: list[Lane] = []
        self._aisles: list[RoutePassage] = []
        self._ends: dict[tuple[int, int], RoutePassage] = {}
        for number, level in enumerate(grid.layout.levels):
            if level.lanes:
                self._add(level.lanes, level.walkable, np.flatnonzero((grid.level == number) & (grid.sink < 0)))

    def _add(self, lanes: tuple[Lane, ...], walkable: BaseGeometry, cells: np.ndarray) -> None:
        points = shapely.STRtree(shapely.points(self._grid.xy[cells]))
        areas: list[BaseGeometry] = []
        for lane in lanes:
            self._row[cells[points.query(lane.line, "dwithin", CELL / 2)]] = len(self._lanes)
            self._lanes.append(lane)
            line = shapely.get_coordinates(lane.line)
            for end, before in (line[[0, 1]], line[[-1, -2]]):
                if shapely.intersects_xy(areas, *end).any() or not (found := _aisle_at(walkable, end, before)):
                    continue
                areas.append(found[0])
                self._aisle[cells[points.query(found[0], "intersects")]] = len(self._aisles)
                self._aisles.append(RoutePassage(tr("the next row"), found[1], np.inf, is_junction=True))

    def has_row(self, cells: np.ndarray) -> np.ndarray:
        """Whether each of some cells is in a row."""
        return np.asarray(self._row[cells] >= 0)

    def walks(self, cells: np.ndarray, onward: np.ndarray, flow_limit: np.ndarray) -> Iterator[RowWalk]:
        """The walks from some cells of rows. `onward` is each cell's next, and `flow_limit` what that step crosses."""
        leaving: dict[tuple[int, int, int], list[tuple[int, list[int]]]] = defaultdict(list)
        for cell in cells.tolist():
            row, path = int(self._row[cell]), self._to_a_door(cell, onward, flow_limit)
            last = self._end_of_row(path, row)
            along = self._lanes[row].line.project(shapely.Point(self._grid.xy[path[last]]), normalized=True)
            leaving[row, round(along), int(self._aisle[path[last]])].append((last, path))
        for (row, end, own), paths in leaving.items():
            way_out = RoutePassage(tr("the end of the row"), self._lanes[row].gap, np.inf, is_junction=True)
            last, path = max(paths)
            ends = {int(self._aisle[cell]): n for n, cell in enumerate(path) if n > last}
            aisles = sorted((n, aisle) for aisle, n in ends.items() if aisle not in (-1, own))
            first = self._ends.setdefault((row, end), way_out), path[last]
            stages = first, *((self._aisles[aisle], path[n]) for n, aisle in aisles)
            yield RowWalk(np.array([each[0] for _, each in paths]), path[0], stages)

    def _to_a_door(self, cell: int, onward: np.ndarray, flow_limit: np.ndarray) -> list[int]:
        path, limits = [cell], self._grid.layout.flow_limits
        while onward[cell] >= 0 and not (flow_limit[cell] >= 0 and limits[flow_limit[cell]].name):
            path.append(cell := int(onward[cell]))
        return path

    def _end_of_row(self, path: list[int], row: int) -> int:
        """The step at which a path reaches an aisle or leaves its row. A wide row, as at the front, has no sides."""
        is_wide = self._lanes[row].gap >= 2 * CELL
        for n, cell in enumerate(path):
            if self._aisle[cell] >= 0 or not (is_wide or self._row[cell] == row):
                return n
        return len(path) - 1


def _aisle_at(walkable: BaseGeometry, end: np.ndarray, before: np.ndarray) -> tuple[BaseGeometry, float] | None:
    """The length of aisle at a row's end, and its clear width (m), which is measured between the seats beside it."""
    along = (end - before) / (np.linalg.norm(end - before) or 1)
    across, chords = np.array([-along[1], along[0]]), []
    for offset in _HALF_PITCH * np.array([-1.3, -1, -0.7, 0.7, 1, 1.3]):
        middle = end + offset * across
        pieces = shapely.get_parts(walkable & shapely.LineString([middle - WIDEST * along, middle + WIDEST * along]))
        for piece in pieces[shapely.dwithin(pieces, shapely.Point(middle), 0.01)]:
            chords.append(shapely.get_coordinates(piece)[[0, -1]] - offset * across)
    chord = min(shapely.linestrings(chords), key=lambda each: each.length) if chords else None
    if chord is None or not CELL <= chord.length < WIDEST:
        return None
    return chord.buffer(_HALF_PITCH, cap_style="flat"), float(chord.length)
