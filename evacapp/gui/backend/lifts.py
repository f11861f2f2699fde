"""What the preview's maps show of the floor whose only way out is a lift."""

from collections.abc import Iterator, Sequence

import numpy as np

from evacapp.scenario.case import Case
from evacapp.scenario.errands.banks import Bank
from evacapp.scenario.routing.routes import Goal, Routes


def walk_out(routes: Routes, banks: Sequence[Bank]) -> np.ndarray:
    """The distance (cells) to an exit. Where there is no way on foot, it is the walk to a lift and on from it."""
    on_foot = routes.escape(0)
    by_lift, shut = np.full(len(on_foot), np.inf), routes.shut(routes.starts[0])
    for bank in banks if np.isinf(on_foot).any() else ():
        to_doors = routes.distance(Goal((), bank.doors(0.0), reenters=True), shut)
        by_lift = np.minimum(by_lift, to_doors + on_foot[list(bank.discharge.cells)].min())
    return np.where(np.isinf(on_foot), by_lift, on_foot)


def open_banks(case: Case) -> list[Bank]:
    """The banks that a case has not lost."""
    plan = case.errands.lifts
    return [bank for number, bank in enumerate(plan.banks) if number not in plan.closed]


def needed_lifts(case: Case, group: int) -> Iterator[tuple[int, np.ndarray]]:
    """The number of each bank that a group's people need, and for each cell whether they need it from there."""
    for key, routes in case.errands.lifts.routes.items():
        for option in reversed(routes.options) if key[0] == group else ():
            yield option.bank, option.cells & routes.stranded[0]
