"""Smooth paths for the eye, from hops between cells.

`results.trajectories.smoothing` tests every move against the walls, and takes too long to wait for. Here the pace is
evened out along each path, which leaves nobody off it, and corners are then rounded only as far as the walls leave
room. Arrays have a row for each person in each frame, by person and then by time.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from evacapp.grid.cells import Grid
from evacapp.grid.frame import segments
from evacapp.results.trajectories.ground import CLEARANCE, Ground

_SPREAD = 0.45
"""The standard deviation (s) of the mean over time. It is centred, and so adds no lag."""
_OPEN = 0.8
"""A wall that is farther away than this (m) is not looked for."""
_NEXT_CELL = 0.45
"""A hop of up to this (m) is along one link, and so passes no wall."""
_STANDING = 0.05
"""Whoever is slower than this (m/s) keeps their heading."""


def diffused(values: np.ndarray, go_on: np.ndarray, passes: int, *, pinned: bool = False) -> np.ndarray:
    """A running mean that stops where a path does. With `pinned`, the ends of each path stay as they are."""
    values, weights = values.copy(), (go_on[:-1] / 3).astype(np.float32)
    is_inner = go_on[:-2] & go_on[1:-1]
    for _ in range(passes):
        flow = np.diff(values) * weights
        if pinned:
            values[1:-1] += np.diff(flow) * is_inner
        else:
            values[:-1] += flow
            values[1:] -= flow
    return values


@dataclass(frozen=True, eq=False)
class Easing:
    """Smooths the paths of a run on a grid, whose frames are `step` seconds apart.

    `go_on` says of each row whether its path leads to the next. Points in plan are complex numbers.
    """

    grid: Grid
    step: float

    @property
    def _passes(self) -> int:
        return round(1.5 * (_SPREAD / self.step) ** 2)

    def paths(self, cell: np.ndarray, go_on: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The true places of people who hop between cells: in plan, and their elevations (m)."""
        plan, room = (self.grid.xyz[:, :2] @ (1, 1j))[cell], self._room[cell]
        hops = np.abs(np.diff(plan))
        walked = np.append(0, np.cumsum(np.where(go_on[:-1], hops, 1)))
        paced = diffused(walked, go_on, self._passes, pinned=True)
        on_path, z, spare, level = (
            np.interp(paced, walked, each) for each in (plan, self.grid.xyz[cell, 2], room, self.grid.level[cell])
        )
        aside = diffused(on_path, go_on, self._passes, pinned=True) - on_path
        eased = on_path + aside * np.clip((spare - CLEARANCE) / (np.abs(aside) + 1e-9), 0, 1)
        may_cut = go_on[:-1] & (hops > np.maximum(room[:-1] + room[1:], _NEXT_CELL))
        self._round_corners(eased, cell, level, go_on, np.flatnonzero(may_cut))
        return eased, z

    def _round_corners(
        self, eased: np.ndarray, cell: np.ndarray, level: np.ndarray, go_on: np.ndarray, doubtful: np.ndarray
    ) -> None:
        """Move the points of floors near some hops, which skip a cell, until their paths cut no corner."""
        rows = np.unique(np.add.outer(doubtful, np.arange(-2, 4)).clip(1, len(eased) - 2))
        levels = np.array([level[rows - 1], level[rows], level[rows + 1], self.grid.level[cell[rows]]])
        rows, points = rows[go_on[rows - 1] & go_on[rows] & (np.ptp(levels, axis=0) == 0)], eased.view("2f8")
        for ground in self._floors:
            own = rows[level[rows] == ground.level]
            walled = own[~shapely.intersects_xy(self.grid.layout.levels[ground.level].walkable, *points[own].T)]
            points[walled] = ground.moved(self.grid.xy[cell[walled]], points[walled])
            for half in (own[own % 2 == parity] for parity in (0, 1)):
                points[half] = ground.moved_between(points[half - 1], points[half], points[half + 1], points[half])

    def rates(self, changes: np.ndarray, go_on: np.ndarray) -> np.ndarray:
        """Smooth velocities, from the `changes` between each row and the next."""
        ahead = np.append(changes / self.step * go_on[:-1], 0).astype(np.complex64)
        return diffused(np.where(go_on, ahead, np.roll(ahead, 1)), go_on, self._passes + 1)

    def headings(self, plan: np.ndarray, go_on: np.ndarray, person: np.ndarray) -> np.ndarray:
        """People face where they go. Those who stand face as they did, or before they set off as they will."""
        velocity, rows = self.rates(np.diff(plan), go_on), np.arange(len(plan))
        moves = np.abs(velocity) > _STANDING
        last = np.maximum.accumulate(np.where(moves, rows, 0))
        coming = np.minimum.accumulate(np.where(moves, rows, rows[-1])[::-1])[::-1]
        source = np.where(moves[last] & (person[last] == person), last, coming)
        return np.asarray(np.angle(velocity[source]) * (person[source] == person))

    @cached_property
    def _floors(self) -> list[Ground]:
        return [Ground(self.grid.layout, n) for n, level in enumerate(self.grid.layout.levels) if not level.is_stair]

    @cached_property
    def _room(self) -> np.ndarray:
        """How far (m) each cell's point is from the nearest wall."""
        room = np.full(len(self.grid), _OPEN)
        for number, level in enumerate(self.grid.layout.levels):
            walls = shapely.STRtree(shapely.linestrings(segments(level.walkable.boundary).reshape(-1, 2, 2)))
            cells = self.grid.cells_on(number)
            near, metres = walls.query_nearest(shapely.points(self.grid.xy[cells]), _OPEN, return_distance=True)
            room[cells[near[0]]] = metres
        return room
