"""People for each square metre of walkable floor, as a mean over a small square and a short time.

A cell's square is what can be reached from it by a walk along the lattice and then across it, so it ends at a wall, at
a door that is closed, and at the edge of its floor or stair. People and floor are summed over the same cells.
"""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np
from scipy.spatial import KDTree

from evacapp.ensemble.replay import Moment
from evacapp.grid.cells import Grid
from evacapp.grid.subcells import CELL
from evacapp.results.crowding.service_levels import service_levels
from evacapp.results.maps import Maps
from evacapp.runtime.kernel import inlined, tight_kernel
from evacapp.scenario.case import Case

Seen = TypeVar("Seen", bound=Moment)

_REACH = 2
SIDE = (2 * _REACH + 1) * CELL
"""Of the square (m)."""
PERIOD = 10
"""The seconds over which a density is averaged."""
_APART = 1e3
"""Levels are set this far apart (m), so that a point's nearest cell is on its own level."""


@dataclass(frozen=True, eq=False)
class Neighbourhoods:
    """The squares of a case's cells, without the sinks. `cells` says where those lie, and holds no map.

    For each cell: `link`, its neighbours on its level or −1; `xy`, its point; `area`, the walkable floor of its square
    in plan (m²); and `on_steps`.
    """

    cells: Maps
    link: np.ndarray
    xy: np.ndarray
    area: np.ndarray
    on_steps: np.ndarray

    def maps(self, heads: np.ndarray) -> dict[str, np.ndarray]:
        """The maps "density" and "service", from the mean number of people in each square. Empty ones have no value."""
        density = np.divide(heads, self.area, where=heads > 0, out=np.full(len(heads), np.nan))
        return {"density": density.astype("f4"), "service": service_levels(density, self.on_steps)}

    def cells_of(self, moment: Moment) -> np.ndarray:
        """The cells whose points are nearest to the people of a frame."""
        return np.asarray(self._tree.query(np.column_stack([moment.xy, _APART * moment.level]))[1])

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(np.column_stack([self.xy, _APART * self.cells.level]), balanced_tree=False)


def neighbourhoods(case: Case) -> Neighbourhoods:
    """The squares of a case. Its sinks are the last cells of its grid, so the others keep their numbers."""
    grid, count = case.grid, np.count_nonzero(case.grid.sink < 0)
    link = np.where(grid.seam | (grid.link >= count), -1, grid.link).astype(np.int32)
    link.ravel()[grid.crossed[np.isin(grid.crossed[:, 1], list(case.routes.closed)), 0]] = -1
    levels = tuple(level.name for level in grid.layout.levels)
    cells, link = Maps(levels, grid.frames, grid.level[:count], grid.square[:count], {}), link[:count]
    area = _summed(link, _plan_areas(grid)[:count])
    return Neighbourhoods(cells, link, grid.xy[:count], area, grid.climbing[:count] < 1)


def _plan_areas(grid: Grid) -> np.ndarray:
    """A stair's cells lie along its slope, and its treads have only the area that is seen from above."""
    areas, places = grid.area.copy(), grid.layout.places
    for level, way in enumerate(places.stairways, len(places.building.floors)):
        along = grid.xy[cells := grid.cells_on(level), 0]
        sine = (way.elevation_at(along + CELL / 2) - way.elevation_at(along - CELL / 2)) / CELL
        areas[cells] *= np.sqrt(np.maximum(1 - sine**2, 0.25))
    return areas


class PeakDensity:
    """The greatest density at each cell, in any `PERIOD` of a run that is seen once a second."""

    def __init__(self, squares: Neighbourhoods) -> None:
        self._squares, self._recent = squares, deque([np.empty(0, np.int64)] * PERIOD)
        self._change, self._heads, self._most = np.zeros((3, len(squares.link)))

    def see(self, cells: np.ndarray) -> None:
        """Take the cell of each person at the next second."""
        self._recent.append(cells)
        _slide(self._squares.link, self._recent.popleft(), cells, self._change, self._heads, self._most)

    def maps(self) -> dict[str, np.ndarray]:
        """As `Neighbourhoods.maps`. A run that is shorter than the period counts as empty for the rest of it."""
        return self._squares.maps(self._most / PERIOD)


def density_at(
    squares: Neighbourhoods, frames: Sequence[Seen], time: float, on_floor: Callable[[Seen], np.ndarray] | None = None
) -> Maps:
    """The maps "density" and "service" of a run's frames, over the `PERIOD` up to a time (s), or since ignition.

    The frames are evenly spaced from ignition, and the last holds for all later times. About one a second is used.
    `on_floor` tells which people of a frame count, where it also holds those in lifts.
    """
    step = frames[1].time if len(frames) > 1 else 1.0
    every = max(int(1 / step), 1)
    numbers = range(int(time / step + 1e-9), -1, -every)[: max(round(PERIOD / (every * step)), 1)]
    used = [frames[min(number, len(frames) - 1)] for number in numbers]
    cells = np.concatenate([squares.cells_of(each)[on_floor(each) if on_floor else ...] for each in used])
    people = np.bincount(cells, minlength=len(squares.link)) / len(used)
    return replace(squares.cells, values=squares.maps(_summed(squares.link, people)))


def _summed(link: np.ndarray, amounts: np.ndarray) -> np.ndarray:
    """For each cell, the sum of some amounts over its square."""
    sums, most = np.zeros((2, len(link)))
    _spread(link, np.flatnonzero(amounts), amounts.astype(float), 1.0, sums, most)
    return np.asarray(sums)


@tight_kernel
def _slide(
    link: np.ndarray, oldest: np.ndarray, newest: np.ndarray, change: np.ndarray, heads: np.ndarray, most: np.ndarray
) -> None:
    """Move the period on by a second. Those who have stood still cost nothing, and losses come before gains."""
    for cell in oldest:
        change[cell] -= 1
    for cell in newest:
        change[cell] += 1
    _spread(link, oldest, change, -1.0, heads, most)
    _spread(link, newest, change, 1.0, heads, most)


@tight_kernel
def _spread(
    link: np.ndarray, cells: np.ndarray, amounts: np.ndarray, sign: float, sums: np.ndarray, most: np.ndarray
) -> None:
    """Move each amount of one sign from its cell into the `sums` of the squares that hold it, and keep their `most`."""
    for cell in cells:
        amount = amounts[cell]
        if amount * sign <= 0:
            continue
        amounts[cell], column = 0, cell
        for along in range(2 * _REACH + 1):  # The cell itself, then those on its right, then those on its left
            column = _next(link, cell, column, along, 0)
            here = column
            for across in range(2 * _REACH + 1 if column >= 0 else 0):
                here = _next(link, column, here, across, 2)
                if here >= 0:
                    sums[here] += amount
                    most[here] = max(most[here], sums[here])


@inlined
def _next(link: np.ndarray, middle: int, before: int, place: int, direction: int) -> int:
    """The cell at a place in the line through a middle one, from the cell at the place before; or −1 beyond a wall."""
    if place == 0:
        return middle
    if place == _REACH + 1:
        before = middle
    return int(link[before, direction + (place > _REACH)]) if before >= 0 else -1
