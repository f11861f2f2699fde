"""Which passages cause the waiting."""

from dataclasses import dataclass

import numpy as np

from evacapp.findings import Place
from evacapp.models.case import Case

_BACKED_UP = 0.4
"""A queue has backed up through a passage if those beyond it are held up for this long (s) in each cell."""
_BEYOND = 5
_MOST = 10


@dataclass(frozen=True)
class Bottleneck:
    """`waiting` is the seconds, summed over everybody, that people stand in the queues which end at this passage."""

    name: str
    place: Place
    width: float
    capacity: float
    waiting: float
    share: float


def bottlenecks(case: Case, held: np.ndarray, passing: np.ndarray) -> tuple[Bottleneck, ...]:
    """From the mean time held up in each cell, and the people passing it.

    A cell's waiting is put down to the first passage on its way beyond which people move freely, unless a
    later one is busy for over twice as long. A stair's flights and its exit count as one.
    """
    grid, meters, epoch = case.grid, case.grid.layout.meters, len(case.routes.starts) - 1
    owner, strongest = np.full(len(grid), -1), np.full(len(grid), -np.inf)
    capacity = np.array([meter.capacity for meter in meters])
    for goal in range(len(case.routes.goals)):
        way = case.descent(epoch, goal)
        gates, cause = way.order[way.meter[way.order] >= 0], np.full(len(grid) + 1, -1)
        beyond, totals = gates, np.zeros((2, len(gates)))
        for _ in range(_BEYOND):
            beyond = np.where(way.onward[beyond] >= 0, way.onward[beyond], beyond)
            totals += held[beyond], passing[beyond]
        load = way.passing(case.load(goal))
        busy = np.bincount(way.meter[gates], load[gates], len(meters)) / capacity
        for gate, backed_up in zip(gates, totals[0] > _BACKED_UP * totals[1], strict=True):
            further = cause[way.gate[way.onward[gate]]]
            passed_on = further >= 0 and (backed_up or busy[further] > 2 * busy[way.meter[gate]])
            cause[gate] = further if passed_on else way.meter[gate]
        claim = (load > 0) - 1e-5 * way.metres
        mine = (claim > strongest) & (way.gate >= 0)
        owner[mine], strongest[mine] = cause[way.gate[mine]], claim[mine]
    waiting = np.bincount(owner[owner >= 0], held[owner >= 0], len(meters))
    for stair in case.building.stairs:
        if own := [n for n, meter in enumerate(meters) if meter.owner == stair.name and meter.kind != "landing"]:
            waiting[own] = waiting[own].sum() * (np.arange(len(own)) == capacity[own].argmin())
    least = max(0.02 * held.sum(), len(case.population) * 0.5)
    return tuple(
        Bottleneck(
            (meters[n].kind == "stair" and meters[n].owner) or meters[n].name or "a narrowing",
            grid.layout.place_of(n),
            meters[n].width,
            meters[n].capacity,
            float(waiting[n]),
            float(waiting[n] / held.sum()),
        )
        for n in np.argsort(-waiting)[:_MOST]
        if waiting[n] > least
    )
