"""The grid: one flat index of cells over all levels, and the links between them."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from evacapp.findings import Place
from evacapp.grid.capacity import STEPPED, climbing_share
from evacapp.grid.frame import Frame
from evacapp.grid.layout import Layout, one_direction
from evacapp.runtime.recent import Recent

STEPS = np.array([(1, 0), (-1, 0), (0, 1), (0, -1)])
"""The four directions, along the lattice: right, left, up, down. The opposite of direction k is k ^ 1."""
ALL_STEPS = -1
"""Among flow limits that are shut, this stands for every cell that lies on steps."""
CLIMB = 0.3
"""Somebody climbs whose heading has more than this cosine with the way up."""


@dataclass(frozen=True, eq=False)
class Grid:
    """Cells of 0.4 m, each for one person. Walls are missing links, so they take up no floor.

    Beyond each exit, refuge and absorber lie *sink* cells, which nobody stays in. Link number 4 × cell + k is the way
    from a cell in direction k.

    For each cell:
    - `level`, and `square`, its column and row in that level's frame;
    - `xy`, where its occupant stands, in the level's coordinates; `area`, the floor that it stands for (m²);
    - `speed_factor`, the factor on walking speed;
    - `annex`, true for the smaller piece of a square that a wall cuts in two;
    - `sink`, the flow limit that a sink cell lies beyond, else −1; `past`, how far beyond it (cells).

    For each cell and direction:
    - `link`, the neighbour or −1, and `back`, the direction that leads back from it;
    - `seam`, true where the link changes level, and `length`, in cells, which is 1 except at a seam.

    `crossed` lists (link, flow limit, +1 forward or −1 backward), sorted by link.
    """

    layout: Layout
    frames: tuple[Frame, ...]
    level: np.ndarray
    square: np.ndarray
    xy: np.ndarray
    area: np.ndarray
    speed_factor: np.ndarray
    annex: np.ndarray
    sink: np.ndarray
    past: np.ndarray
    link: np.ndarray
    back: np.ndarray
    seam: np.ndarray
    length: np.ndarray
    crossed: np.ndarray

    def __len__(self) -> int:
        return len(self.level)

    def passable(self, *, shut: Collection[int] = (), reentry: bool = False) -> np.ndarray:
        """For each cell and direction, whether a person may step that way while the flow limits `shut` are closed.

        With `reentry`, a protected stair may be left for any floor.
        """
        links, flow_limits, signs = self.crossed.T
        one_way = np.array([flow_limit.one_way for flow_limit in self.layout.flow_limits], int)
        if reentry:
            one_way[[each.kind == "landing" and not each.belt for each in self.layout.flow_limits]] = 0
        allowed = (self.link >= 0) & (self.sink < 0)[:, None]
        allowed.ravel()[links[np.isin(flow_limits, list(shut)) | (one_way[flow_limits] == -signs)]] = False
        if min(shut, default=0) < ALL_STEPS:
            allowed.ravel()[links[np.isin(one_direction(flow_limits, signs > 0), list(shut))]] = False
        if ALL_STEPS in shut:
            allowed &= (self.speed_factor >= STEPPED)[:, None] & (self.speed_factor >= STEPPED)[self.link]
        return allowed

    def ways(self, allowed: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each cell and direction, the neighbour that may be stepped to, and the one that may step here; or −1."""
        inward = np.where((self.link >= 0) & allowed[self.link, self.back], self.link, -1)
        return np.where(allowed, self.link, -1).astype(np.int32), inward.astype(np.int32)

    def cells_on(self, level: int, within: BaseGeometry | None = None) -> np.ndarray:
        """The cells of a level that a person can stand in, or those whose standing point lies in an area."""
        cells = self._standing[level]
        if within is None:
            return cells
        shapely.prepare(within)
        return cells[shapely.intersects_xy(within, *self.xy[cells].T)]

    def are_near(self, cells: np.ndarray, area: BaseGeometry, reach: float) -> np.ndarray:
        shapely.prepare(area)
        (left, bottom, right, top), (x, y) = area.bounds, self.xy[cells].T
        near = (x >= left - reach) & (x <= right + reach) & (y >= bottom - reach) & (y <= top + reach)
        near[near] = shapely.dwithin(area, shapely.points(self.xy[cells[near]]), reach)
        return np.asarray(near)

    def cells_near(self, level: int, point: tuple[float, float], *, reach: float) -> np.ndarray:
        """The cells within `reach` of a point that no wall hides from it, nearest first."""
        return self._near.get((level, *point, reach), lambda: self._in_sight(level, point, reach)).copy()

    def _in_sight(self, level: int, point: tuple[float, float], reach: float) -> np.ndarray:
        if level not in self._trees:
            self._trees[level] = KDTree(self.xy[self._standing[level]])
        cells = self._standing[level][self._trees[level].query_ball_point(point, reach)]
        cells = cells[np.lexsort((cells, np.hypot(*(self.xy[cells] - point).T).round(6)))]
        walkable = self.layout.levels[level].walkable
        shapely.prepare(walkable)
        sights = shapely.linestrings(np.stack([self.xy[cells], np.broadcast_to(point, (len(cells), 2))], axis=1))
        return cells[shapely.covers(walkable, sights) | (shapely.length(sights) < 1e-9)]

    def place(self, cell: int) -> Place:
        level = self.layout.levels[self.level[cell]]
        return Place(level.name) if level.is_stair else Place(level.name, *map(float, self.xy[cell].round(2)))

    @cached_property
    def xyz(self) -> np.ndarray:
        """Each cell's true place: x, y and elevation (m)."""
        return self.layout.places.of(self.level, self.xy)

    @property
    def climbing(self) -> np.ndarray:
        """For each cell, the speed up its steps over that down them; 1 where it has none."""
        return self._steps[0]

    @property
    def uphill(self) -> np.ndarray:
        """For each cell, the unit direction up its steps along the lattice's axes; 0 if they are climbed every way."""
        return self._steps[1]

    @cached_property
    def on_ramp(self) -> np.ndarray:
        """For each cell, whether it lies on a ramp."""
        found = np.zeros(len(self), bool)
        for number, level in enumerate(self.layout.levels):
            for zone in (zone for zone in level.zones if not zone.has_steps):
                found[self.cells_on(number, None if level.is_stair else zone.area)] = True
        return found

    def climbs(self, falls: np.ndarray) -> np.ndarray:
        """For each cell, whether somebody climbs steps there who follows a field with these `falls` along the links."""
        heading = np.maximum(falls[:, ::2], 0) - np.maximum(falls[:, 1::2], 0)
        rising = np.einsum("ij,ij->i", heading, self.uphill) > CLIMB * np.hypot(*heading.T)
        return np.asarray((self.climbing < 1) & (rising | ~self.uphill.any(axis=1)))

    @cached_property
    def _steps(self) -> tuple[np.ndarray, np.ndarray]:
        climbing, uphill = np.ones(len(self)), np.zeros((len(self), 2))
        for number, (level, frame) in enumerate(zip(self.layout.levels, self.frames, strict=True)):
            for zone in (zone for zone in level.zones if zone.has_steps):
                cells = self.cells_on(number, None if level.is_stair else zone.area)
                climbing[cells] = climbing_share(self.xyz[cells, 2] - zone.climbed_from)
                turned = complex(*(zone.uphill or (0, 0))) * np.exp(-1j * frame.angle)
                uphill[cells] = turned.real, turned.imag
        return climbing, uphill

    @cached_property
    def _standing(self) -> list[np.ndarray]:
        return [np.flatnonzero((self.level == n) & (self.sink < 0)) for n in range(len(self.frames))]

    @cached_property
    def _near(self) -> Recent[np.ndarray]:
        """Every scenario asks again for the cells at each seat."""
        return Recent(500_000, lambda cells: len(cells) + 10)

    @cached_property
    def _trees(self) -> dict[int, KDTree]:
        return {}


def per_grid(work_out: Callable[[Grid], np.ndarray]) -> Callable[[Grid], np.ndarray]:
    """Keep a function's result for as long as its grid lives."""
    known: WeakKeyDictionary[Grid, np.ndarray] = WeakKeyDictionary()
    return lambda grid: known[grid] if grid in known else known.setdefault(grid, work_out(grid))
