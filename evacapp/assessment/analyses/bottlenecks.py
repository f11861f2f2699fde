"""Which passages cause the waiting."""

import itertools

import numpy as np

from evacapp.grid.layout import FlowLimit
from evacapp.grid.subcells import CELL
from evacapp.results.analyses import Bottleneck
from evacapp.scenario.case import Case
from evacapp.scenario.routing.descent import Descent
from evacapp.text.message import tr

_BACKED_UP = 0.4
"""A queue has backed up through a passage if those beyond it are held up for this long (s) in each cell."""
_COULD_HOLD = 0.5
"""A passage can have caused the waiting in a cell only if it was busy for this share of that time."""
_BEYOND = 5
_MOST = 10


def bottlenecks(case: Case, held: np.ndarray, passing: np.ndarray) -> tuple[Bottleneck, ...]:
    """The passages that cause the most waiting, the worst first.

    From the mean time held up in each cell, and the people passing it.

    A cell's waiting is put down to the passage that governs its way out. Where people take several ways from a cell, or
    doors open and shut, it is the nearest that was busy for long enough to have held them there. A stair's flights and
    its exit count as one, and so do a door and its doorway.
    """
    grid, flow_limits = case.grid, case.grid.layout.flow_limits
    owner, strongest = np.full(len(grid), -1), np.full(len(grid), -np.inf)
    capacity = case.routes.capacities
    ends = [*case.routes.starts[1:], np.inf]
    for epoch, goal in itertools.product(range(len(ends)), range(len(case.routes.goals))):
        way, cause, busy = _governing(case, epoch, goal, held, passing)
        could_hold = np.minimum(busy[cause], ends[epoch]) >= _COULD_HOLD * held
        claim = 2 * could_hold + (way.passing(case.load(goal)) > 0) - 1e-5 * way.metres
        mine = (claim > strongest) & (cause >= 0)
        owner[mine], strongest[mine] = cause[mine], claim[mine]
    waiting = np.bincount(owner[owner >= 0], held[owner >= 0], len(flow_limits))
    for constriction in (n for n in grid.layout.of_kind("constriction") if waiting[n]):
        if doors := [
            n for n, flow_limit in enumerate(flow_limits) if _is_doorway_of(flow_limits[constriction], flow_limit)
        ]:
            waiting[doors[0]], waiting[constriction] = waiting[doors[0]] + waiting[constriction], 0
    for stair in case.building.stairs:
        if own := [
            n
            for n, flow_limit in enumerate(flow_limits)
            if flow_limit.owner == stair.name and flow_limit.kind != "landing"
        ]:
            used = np.where(waiting[own] >= 0.2 * waiting[own].max(), capacity[own], np.inf)
            waiting[own] = waiting[own].sum() * (np.arange(len(own)) == used.argmin())
    least = max(0.02 * held.sum(), len(case.population) * 0.5)
    return tuple(
        Bottleneck(
            (flow_limits[n].kind == "stair" and flow_limits[n].owner) or flow_limits[n].name or tr("a narrowing"),
            grid.layout.place_of(n),
            flow_limits[n].width,
            float(capacity[n]),
            float(waiting[n]),
            float(waiting[n] / held.sum()),
        )
        for n in np.argsort(-waiting)[:_MOST]
        if waiting[n] > least
    )


def _governing(
    case: Case, epoch: int, goal: int, held: np.ndarray, passing: np.ndarray
) -> tuple[Descent, np.ndarray, np.ndarray]:
    """The way to a goal; for each cell, the passage that governs it or −1; and the seconds that each passage is busy.

    A cell's first passage gives way to a later one, beyond any waypoint too, that is busy for over twice as long; or
    for over half as long, if its queue reaches back through the first.
    """
    flow_limits, way, leg = case.grid.layout.flow_limits, case.descent(epoch, goal), case.routes.goals[goal]
    gates, cause = way.order[way.flow_limit[way.order] >= 0], np.full(len(held) + 1, -1)
    busy = np.bincount(way.flow_limit[gates], passing[gates], len(flow_limits)) / case.routes.capacities
    busy += [flow_limit.opens_at for flow_limit in flow_limits]
    if leg.then >= 0:
        _, later, later_busy = _governing(case, epoch, leg.then, held, passing)
        cause[-1], busy = later[np.ravel(leg.waypoint)[0]], np.maximum(busy, later_busy)
    beyond, totals = gates, np.zeros((2, len(gates)))
    for _ in range(_BEYOND):
        beyond = np.where(way.onward[beyond] >= 0, way.onward[beyond], beyond)
        totals += held[beyond], passing[beyond]
    for gate, backed_up in zip(gates, totals[0] > _BACKED_UP * totals[1], strict=True):
        further = cause[way.gate[way.onward[gate]]]
        passed_on = further >= 0 and busy[further] > (0.5 if backed_up else 2) * busy[way.flow_limit[gate]]
        cause[gate] = further if passed_on else way.flow_limit[gate]
    return way, cause[way.gate], busy


def _is_doorway_of(constriction: FlowLimit, door: FlowLimit) -> bool:
    alike = door.kind in ("door", "exit", "landing") and door.level == constriction.level
    return alike and abs(door.width - constriction.width) < 0.05 and door.line.distance(constriction.line) < CELL
