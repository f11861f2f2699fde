"""What a case states and the published model has no place for."""

from collections.abc import Iterator

import numpy as np

from evacapp.findings import Finding
from evacapp.grid.subcells import CELL
from evacapp.scenario.case import Case
from evacapp.text.advice import advised
from evacapp.text.message import joined, tr
from evacapp.text.wording import listed

QUEUE_FLOW = 0.5
"""The people that a queue sends through one cell in a step: a cell that is left stays empty for the next."""


def omissions(case: Case, *, time_step: float) -> tuple[Finding, ...]:
    """A finding for each thing that the model leaves out of a case. `time_step` is in seconds."""
    checks = (_speeds, _capacities, _slopes, _belts, _smoke, _blocking)
    return tuple(finding for check in checks for finding in check(case, time_step))


def _speeds(case: Case, time_step: float) -> Iterator[Finding]:
    speed = CELL / time_step
    slowest = min(float(np.quantile(c.speeds, 0.05)) for c in case.population.cohorts if c.count)
    message = tr(
        "SIgMA.CA as published ignores people's own speeds: everybody moves {cell:g m} in {time_step:.2f s} "
        "({speed:.2f m/s}), along the grid only.",
        time_step=time_step,
        speed=speed,
        cell=CELL,
    )
    if any_slower := slowest < speed - 0.005:
        message = joined(
            [message, tr("Some in this study walk at {slowest:.2f m/s}, and would take longer.", slowest=slowest)]
        )
    yield Finding("paper-speeds-ignored", "warning" if any_slower else "info", message, values={"time_step": time_step})


def _capacities(case: Case, time_step: float) -> Iterator[Finding]:
    """Name the door, exit or flight at which the model most exceeds the capacity."""
    grid, flow_limits = case.grid, case.grid.layout.flow_limits
    lanes = np.bincount(grid.crossed[grid.crossed[:, 2] > 0, 1], minlength=len(flow_limits))
    flows = lanes * QUEUE_FLOW / time_step
    named = [n for n, flow_limit in enumerate(flow_limits) if flow_limit.name and n not in case.routes.closed]
    message = tr(
        "SIgMA.CA as published ignores the capacity of doors, stairs and narrowings, and counts their width in whole "
        "cells."
    )
    worst = max(named, key=lambda n: flows[n] / flow_limits[n].capacity, default=None)
    if worst is None or flows[worst] <= flow_limits[worst].capacity:
        yield Finding("paper-capacities-ignored", "info", message)
        return
    flow_limit = flow_limits[worst]
    yield Finding(
        "paper-capacities-ignored",
        "warning",
        joined(
            [
                message,
                advised(
                    tr(
                        '"{name}" can pass about {flows:.1f} people a second in it, against a capacity of '
                        "{capacity:.1f}, so its times may be too short.",
                        name=flow_limit.name,
                        flows=flows[worst],
                        capacity=flow_limit.capacity,
                    ),
                    tr("Rest a verdict on sigma."),
                ),
            ]
        ),
        grid.layout.place_of(worst),
        {"flow": float(flows[worst]), "capacity": flow_limit.capacity},
    )


def _slopes(case: Case, _: float) -> Iterator[Finding]:
    if (case.grid.speed_factor < 1).any():
        yield Finding(
            "paper-slopes-ignored",
            "warning",
            advised(
                tr(
                    "SIgMA.CA as published walks stairs, ramps and stepped aisles as fast as the level, and ignores "
                    "the shares in which flows merge on a stair."
                ),
                tr("Rest a verdict on sigma."),
            ),
        )


def _belts(case: Case, _: float) -> Iterator[Finding]:
    if names := [stair.name for stair in case.building.stairs if stair.belt]:
        message = advised(
            tr(
                "SIgMA.CA as published keeps to the direction of escalators and walkways, but ignores their speed and "
                "capacity: {names}.",
                names=listed(names),
            ),
            tr("Rest a verdict on sigma."),
        )
        yield Finding("paper-belts-ignored", "warning", message)


def _smoke(case: Case, _: float) -> Iterator[Finding]:
    if case.hazard and len(case.hazard.smoky):
        yield Finding(
            "paper-smoke-ignored",
            "warning",
            advised(tr("In SIgMA.CA as published smoke slows nobody."), tr("Rest a verdict on sigma.")),
        )


def _blocking(case: Case, _: float) -> Iterator[Finding]:
    cohorts = [cohort for cohort in case.population.cohorts if cohort.count]
    starts = np.concatenate([cohort.starts(cohort.cells, share) for cohort in cohorts for share in (0.1, 0.9)])
    if len(case.routes.goals) > 1 or np.ptp(starts) > 0:
        yield Finding(
            "paper-no-passing",
            "info",
            tr(
                "In SIgMA.CA as published nobody squeezes past another. Someone who has not started blocks a seat "
                "row, and people who meet head-on in a narrow place may never get out; such a run is counted as "
                "unfinished."
            ),
        )
