"""The line that a person would follow from each cell, and the passages on it."""

from dataclasses import dataclass

import numpy as np

from evacapp.grid.cells import Grid
from evacapp.grid.subcells import CELL
from evacapp.runtime.kernel import kernel
from evacapp.scenario.routing.floor_field import FloorField


@dataclass(frozen=True, eq=False)
class Descent:
    """The way downhill from each cell.

    `onward` is the next cell or −1, `flow_limit` the tightest one crossed on that step or −1, and `metres` the distance
    left. `gate` is the first cell on the way, this one included, whose step crosses a flow limit; or −1. `order` runs
    uphill. `falls` is how steeply the field falls along each link.
    """

    order: np.ndarray
    onward: np.ndarray
    flow_limit: np.ndarray
    gate: np.ndarray
    metres: np.ndarray
    falls: np.ndarray

    def summed(self, values: np.ndarray) -> np.ndarray:
        """For each cell, the sum of some values over the cells on its way."""
        return _summed(self.order, self.onward, values.astype(float))

    def passing(self, load: np.ndarray) -> np.ndarray:
        """How many pass each cell, when `load` set out from each."""
        return _accumulated(self.order[::-1], self.onward, load.astype(float))


def descent_of(grid: Grid, stream: FloorField) -> Descent:
    """Follow a floor field's steepest fall from every cell."""
    cells, best = np.arange(len(grid)), stream.slope.argmax(axis=1)
    onward = np.where(stream.slope[cells, best] > 0, grid.link[cells, best], -1).astype(np.int64)
    links, flow_limits, signs = grid.crossed.T
    both_ways = np.array([(each.capacity * each.backward, each.capacity) for each in grid.layout.flow_limits])
    capacity = both_ways[flow_limits, (signs > 0).astype(int)]
    unnamed = np.array([not flow_limit.name for flow_limit in grid.layout.flow_limits])[flow_limits]
    loosest_first = np.lexsort((capacity, unnamed))[::-1]
    loosest_first = loosest_first[np.isfinite(capacity[loosest_first])]
    on_link = np.full(grid.link.size, -1)
    on_link[links[loosest_first]] = flow_limits[loosest_first]
    flow_limit, order = np.where(onward >= 0, on_link[4 * cells + best], -1), np.argsort(stream.field)
    metres = np.where(np.isfinite(stream.field), -CELL * np.where(grid.sink >= 0, grid.past, 0), np.inf)
    gate = _follow(order, onward, flow_limit, CELL * stream.gain[cells, best], metres)
    return Descent(order, onward, flow_limit, gate, metres, stream.slope.astype("f4"))


@kernel
def _follow(
    order: np.ndarray, onward: np.ndarray, flow_limit: np.ndarray, step: np.ndarray, metres: np.ndarray
) -> np.ndarray:
    gate = np.full(len(order), -1)
    for cell in order:
        if onward[cell] >= 0:
            metres[cell] = metres[onward[cell]] + step[cell]
            gate[cell] = cell if flow_limit[cell] >= 0 else gate[onward[cell]]
    return gate


@kernel
def _accumulated(order: np.ndarray, onward: np.ndarray, load: np.ndarray) -> np.ndarray:
    for cell in order:
        if onward[cell] >= 0:
            load[onward[cell]] += load[cell]
    return load


@kernel
def _summed(order: np.ndarray, onward: np.ndarray, values: np.ndarray) -> np.ndarray:
    for cell in order:
        if onward[cell] >= 0:
            values[cell] += values[onward[cell]]
    return values
