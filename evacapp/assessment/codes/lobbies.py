"""The doors that people must pass just before a way out: those of a stair's enclosure, or of a vestibule."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from evacapp.grid.layout import FlowLimit
from evacapp.scenario.case import Case

NOOKS = 0.1
"""The share of a floor's people who may be in nooks and side rooms. A way out that serves fewer is not the floor's."""


def _components(first: np.ndarray, second: np.ndarray, count: int) -> np.ndarray:
    links = sparse.coo_array((np.ones(len(first), bool), (first, second)), (count, count))
    return np.asarray(connected_components(links, directed=False)[1])


class Lobbies:
    """A lobby is a space between doors with a way out in it, and with under a tenth of its floor's area and people.

    `people` is how many start in each cell.
    """

    def __init__(self, case: Case, people: np.ndarray) -> None:
        grid = self._grid = case.grid
        doors, on_floor = grid.layout.of_kind("door"), ~grid.seam & (grid.sink[grid.link] < 0)
        cells, sides = np.nonzero(grid.passable(shut=set(doors)) & on_floor)
        self._space = _components(cells, grid.link[cells, sides], len(grid))
        is_open = (grid.passable(shut=case.routes.closed) & on_floor).ravel()
        links, numbers, _ = grid.crossed[np.isin(grid.crossed[:, 1], doors) & is_open[grid.crossed[:, 0]]].T
        ends = self._space[links // 4], self._space[grid.link.ravel()[links]]
        self._doors = np.unique(np.column_stack([*ends, numbers]), axis=0)
        """Rows of the space that is left, the space that is entered, and the door's number."""
        self._cells, self._people = np.bincount(self._space), np.bincount(self._space, people)

    def doors_before(self, way_out: int) -> tuple[FlowLimit, ...]:
        """The doors into the lobby of a flow limit, if it has one. Those of cupboards and the like are left out."""
        grid, flow_limits = self._grid, self._grid.layout.flow_limits
        level, (left, entered, numbers) = flow_limits[way_out].level, self._doors.T
        before = grid.crossed[(grid.crossed[:, 1] == way_out) & (grid.crossed[:, 2] > 0), 0] // 4
        lobby, floor = np.unique(self._space[before]), np.unique(self._space[grid.cells_on(level)])
        few = NOOKS * self._people[floor].sum()
        if self._people[lobby].sum() >= few or self._cells[lobby].sum() >= NOOKS * self._cells[floor].sum():
            return ()
        leads_in = np.isin(entered, lobby) & ~np.isin(left, lobby)
        beyond = ~np.isin(entered, lobby) & ~np.isin(left, lobby)
        wing = _components(left[beyond], entered[beyond], len(self._cells))
        held = np.bincount(wing, self._people)
        nooks = [each for each in np.unique(wing[left[leads_in]]) if held[each] < few]
        if held[nooks].sum() < few:
            leads_in &= ~np.isin(wing[left], nooks)
        return tuple(flow_limits[number] for number in np.unique(numbers[leads_in]))
