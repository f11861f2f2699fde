"""How long a jam lasts: in a run, and by the formula of MChS order 382."""

import numpy as np

from evacapp.assessment.mchs.occupants import mean_area
from evacapp.ensemble.simulator import FinishedRun
from evacapp.handcalc.mchs import longest_jam
from evacapp.handcalc.routes import routes_of
from evacapp.scenario.case import Case

HELD_UP = 10.0
"""Whoever loses more seconds than this against walking out alone has been in a jam."""


def jam_in_run(case: Case, run: FinishedRun) -> float:
    """The longest unbroken time (s) for which somebody on the way to one exit is held up.

    A person is held up from when they would have been out, walking alone and with their planned waits, until they are.
    Those left inside have no exit, and are taken together until the run's end.
    """
    crowd, record = run.crowd, run.record
    due = crowd.start + crowd.free_time(case.routes.free_walk[crowd.goal, crowd.cell])
    due += sum(np.nan_to_num(planned) for planned in (record.waited, record.detours) if planned is not None)
    out = np.where(record.exit < 0, run.reached, record.out)
    held = out > due + HELD_UP
    own = (held & (record.exit == way) for way in np.unique(record.exit[held]))
    return max((_longest_overlap(due[chosen], out[chosen]) for chosen in own), default=0.0)


def _longest_overlap(starts: np.ndarray, ends: np.ndarray) -> float:
    """The longest stretch that some intervals cover without a break."""
    starts, ends = np.sort(starts), np.sort(ends)
    breaks = starts[1:] > ends[:-1]
    return float(np.max(ends[np.append(breaks, True)] - starts[np.append(True, breaks)]))


def jam_by_order(case: Case) -> tuple[float, str] | None:
    """The longest life (s) of a jam by the order's formula, and its place; `None` if the routes cannot be traced."""
    routes = routes_of(case, by_rows=True)
    area = max(case.study.checks.person_area, mean_area(case) if case.study.risk_inputs else 0)
    return longest_jam(routes, person_area=area) if routes else None
