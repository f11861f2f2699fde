"""Drawing a queue to the middle of a wide opening.

Across such an opening the floor field is flat, so the queue before it would be hollow on the axis. A way by a jamb is
therefore made to seem a little longer. Where a tighter passage comes first there is no queue, and nothing is changed:
the stream would only be narrowed, and two streams be led into each other.
"""

import numpy as np
import shapely

from evacapp.grid.subcells import CELL
from evacapp.runtime.kernel import kernel
from evacapp.scenario.routing.routes import Routes

JAMB_DETOUR, WIDE = 0.18, 1.6
"""In an opening at least this wide (m), the way by a jamb seems longer by this share of half the width."""
_WIDEST_OPENING = {"exit": np.inf, "door": np.inf, "constriction": 6.0}
"""A wider constriction is mostly a line from a corner across a room, and has no jambs."""
_QUEUED = 0.8
"""An opening has a queue if it takes at least this share of the time that the passages before it take."""


def jamb_detours(routes: Routes, field: np.ndarray, onward: np.ndarray, flow: np.ndarray) -> np.ndarray:
    """The cells that each link is made longer by. `flow` is how many people take each link, down `field`."""
    grid = routes.grid
    flow_limits, (links, numbers, _) = grid.layout.flow_limits, grid.crossed.T
    is_wide = np.array([WIDE <= each.width <= _WIDEST_OPENING.get(each.kind, 0) for each in flow_limits])
    chosen = (is_wide & _is_queued(routes, field, onward, flow))[numbers]
    links, numbers = links[chosen], numbers[chosen]
    ends = np.array([shapely.get_coordinates(each.line)[[0, -1]] for each in flow_limits])[numbers]
    half = (ends[:, 1] - ends[:, 0]) / 2
    reach = np.hypot(*half.T)
    off_middle = np.einsum("ij,ij->i", grid.xy[links // 4] - ends.mean(axis=1), half) / reach**2
    detours = np.zeros(grid.link.size)
    np.maximum.at(detours, links, JAMB_DETOUR * np.minimum(reach, 2) * np.minimum(off_middle**2, 1) / CELL)
    return detours.reshape(-1, 4)


def _is_queued(routes: Routes, field: np.ndarray, onward: np.ndarray, flow: np.ndarray) -> np.ndarray:
    """For each flow limit, whether people come to it about as fast as it can pass them, or faster."""
    (links, numbers, _), capacity = routes.grid.crossed.T, routes.capacities
    crossing = flow.ravel()[links]
    people, link_times = np.bincount(numbers, crossing, len(capacity)), np.zeros(flow.size)
    np.maximum.at(link_times, links, (people / capacity)[numbers])
    before = _slowest_before(np.argsort(-field), onward, flow, link_times.reshape(-1, 4))
    return people**2 / capacity >= _QUEUED * np.bincount(numbers, crossing * before[links // 4], len(capacity))


@kernel
def _slowest_before(order: np.ndarray, onward: np.ndarray, flow: np.ndarray, link_times: np.ndarray) -> np.ndarray:
    """For each cell, the longest clearing time (s) among the passages before it, as a mean over its people."""
    times = np.zeros(len(order))
    for cell in order:
        times[cell] /= max(flow[cell].sum(), 1e-12)
        for k in range(4):
            if flow[cell, k] > 0:
                times[onward[cell, k]] += flow[cell, k] * max(times[cell], link_times[cell, k])
    return times
