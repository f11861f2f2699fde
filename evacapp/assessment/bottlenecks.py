"""Which passages cause the waiting."""

from dataclasses import dataclass

import numpy as np

from evacapp.findings import Place
from evacapp.models.case import Case

_BACKED_UP = 0.6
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

    A cell's waiting is put down to the first passage on its way beyond which people move freely.
    """
    grid, meters, epoch = case.grid, case.grid.layout.meters, len(case.routes.starts) - 1
    owner, strongest = np.full(len(grid), -1), np.full(len(grid), -np.inf)
    for goal in range(len(case.routes.goals)):
        way = case.descent(epoch, goal)
        gates, cause = way.order[way.meter[way.order] >= 0], np.full(len(grid) + 1, -1)
        beyond, totals = gates, np.zeros((2, len(gates)))
        for _ in range(_BEYOND):
            beyond = np.where(way.onward[beyond] >= 0, way.onward[beyond], beyond)
            totals += held[beyond], passing[beyond]
        for gate, backed_up in zip(gates, totals[0] > _BACKED_UP * totals[1], strict=True):
            further = cause[way.gate[way.onward[gate]]]
            cause[gate] = further if backed_up and further >= 0 else way.meter[gate]
        claim = (way.passing(case.load(goal)) > 0) - 1e-5 * way.metres
        mine = (claim > strongest) & (way.gate >= 0)
        owner[mine], strongest[mine] = cause[way.gate[mine]], claim[mine]
    waiting = np.bincount(owner[owner >= 0], held[owner >= 0], len(meters))
    least = max(0.02 * held.sum(), len(case.population) * 0.5)
    return tuple(
        Bottleneck(
            meters[n].name or "a narrowing",
            grid.layout.place_of(n),
            meters[n].width,
            meters[n].capacity,
            float(waiting[n]),
            float(waiting[n] / held.sum()),
        )
        for n in np.argsort(-waiting)[:_MOST]
        if waiting[n] > least
    )
