"""How many people can get to a floor's ways out, through inner doors that each hold what a code allows."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components, maximum_flow

from evacapp.assessment.codes.rules import Code
from evacapp.grid.capacity import REVOLVING_DOOR
from evacapp.grid.layout import FlowLimit
from evacapp.scenario.case import Case

_PARTS = 100
"""People are counted in these parts of one, since a flow network takes whole numbers."""


def door_holds(code: Code, door: FlowLimit) -> int:
    """The people that a code counts a door for. A turnstile counts for no more than a revolving door (from memory)."""
    by_width = code.door_capacity(door.width)
    return min(by_width, REVOLVING_DOOR * door.leaves) if door.door_kind in ("revolving", "turnstile") else by_width


class InnerDoors:
    """The spaces between doors as a flow network. A gap narrower than the code's doors holds nobody, but in seating.

    `people` is how many start in each cell.
    """

    def __init__(self, case: Case, code: Code, people: np.ndarray) -> None:
        grid, flow_limits = case.grid, case.grid.layout.flow_limits
        rows = [shapely.STRtree([lane.line for lane in level.lanes]) for level in grid.layout.levels]
        gaps = [
            n
            for n in grid.layout.of_kind("constriction")
            if not code.takes_door(flow_limits[n].width)
            and not rows[flow_limits[n].level].query(flow_limits[n].line, "dwithin", 0.5).size
        ]
        doors = grid.layout.of_kind("door")
        named = shapely.STRtree([each.line for each in flow_limits if each.name])
        gaps = [n for n in gaps if not named.query(flow_limits[n].line, "dwithin", 0.5).size]
        on_floor = ~grid.seam & (grid.sink[grid.link] < 0)
        cells, sides = np.nonzero(grid.passable(shut={*gaps, *doors}) & on_floor)
        links = sparse.coo_array((np.ones(len(cells), bool), (cells, grid.link[cells, sides])), (len(grid),) * 2)
        self._count, self._space = connected_components(links, directed=False)
        self._grid, self._people = grid, people
        open_links = (grid.passable(shut=case.routes.closed) & on_floor).ravel()
        self._edges = {
            (self._space[link // 4], self._space[grid.link.ravel()[link]], door): door_holds(code, flow_limits[door])
            for link, door, _ in grid.crossed[np.isin(grid.crossed[:, 1], doors)]
            if open_links[link]
        }

    def passing(self, level: int, ways_out: Iterable[tuple[int, int]]) -> float:
        """The most people of a floor who can leave by some flow limits, each given with the people that it holds."""
        grid, source, sink = self._grid, self._count, self._count + 1
        cells = grid.cells_on(level)
        starting = np.bincount(self._space[cells], self._people[cells])
        edges: list[tuple[Any, ...]] = [(source, space, starting[space]) for space in np.flatnonzero(starting)]
        edges += [(first, second, holds) for (first, second, _), holds in self._edges.items()]
        node = sink
        for node, (number, holds) in enumerate(ways_out, sink + 1):
            before = grid.crossed[(grid.crossed[:, 1] == number) & (grid.crossed[:, 2] > 0), 0] // 4
            edges += [(node, sink, holds), *((space, node, holds) for space in np.unique(self._space[before]))]
        first, second, holds_each = np.transpose(edges)
        capacities = np.ceil(holds_each * _PARTS).astype(np.int32)
        network = sparse.csr_array((capacities, (first.astype(np.int32), second.astype(np.int32))), (node + 1,) * 2)
        return float(maximum_flow(network, source, sink).flow_value / _PARTS)
