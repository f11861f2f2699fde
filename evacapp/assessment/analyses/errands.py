"""From the controllers' figures to the use of lifts, teams and stops."""

from collections.abc import Iterator

import numpy as np

from evacapp.findings import Finding
from evacapp.grid.subcells import CELL
from evacapp.handcalc.klote import round_trips
from evacapp.results.behaviour.errands import Arrival, ErrandResults, LiftUse, StopUse, TeamUse
from evacapp.results.statistics import finite_or_none
from evacapp.scenario.case import Case
from evacapp.study.schema.behaviour.errands import StopTable
from evacapp.study.schema.people import USUAL_SPEED
from evacapp.text.advice import advised
from evacapp.text.message import joined, tr
from evacapp.text.wording import point_text

Rows = dict[str, np.ndarray]
LONG_WAIT = 600.0
"""Few who are asked say that they would wait longer than this (s) for a lift."""


def errand_results(case: Case, rows: Rows) -> ErrandResults:
    """What an ensemble's `rows` hold of a case's errands."""
    late = [(n, group) for n, group in enumerate(case.study.groups) if group.arrives]
    arrivals = tuple(Arrival(group.name, float(rows["last_arrival"][:, n].mean())) for n, group in late)
    return ErrandResults(tuple(_lifts(case, rows)), tuple(_teams(case, rows)), tuple(_stops(case, rows)), arrivals)


def _lifts(case: Case, rows: Rows) -> Iterator[LiftUse]:
    plan, first = case.errands.lifts, 0
    for number, bank in enumerate(plan.banks):
        table, stops = bank.table, slice(first, first := first + len(bank.stops))
        own = {name: rows[name][:, number] for name in rows if name.startswith("lift_") and name != "lift_places"}
        if not own or not (own["lift_people"].any() or own["lift_gave_up"].any()):
            yield LiftUse(table.name, table.cars, number in plan.closed)
            continue
        walk = case.routes.escape(0)[list(bank.discharge.cells)].min() * CELL / USUAL_SPEED
        places = rows["lift_places"][:, stops].mean(axis=0).round().astype(int).tolist()
        sheet = round_trips(bank, places, walk_out=finite_or_none(walk) or 0.0)
        yield LiftUse(
            name=table.name,
            cars=table.cars,
            closed=False,
            people=float(own["lift_people"].mean()),
            trips=float(own["lift_trips"].mean()),
            fullest=int(own["lift_fullest"].max()),
            mean_wait=float(own["lift_mean_wait"].mean()),
            longest_wait=float(own["lift_longest_wait"].max()),
            gave_up=float(own["lift_gave_up"].mean()),
            last_out=finite_or_none(own["lift_last_out"].mean()) or None,
            by_hand=float(own["lift_alarm"].mean()) + sheet.time if sheet.floors else None,
            sheet=sheet if sheet.floors else None,
        )


def _teams(case: Case, rows: Rows) -> Iterator[TeamUse]:
    groups = case.study.groups
    for number, team in enumerate(case.errands.teams):
        own = {name.removeprefix("team_"): rows[name][:, number] for name in rows if name.startswith("team_")}
        yield TeamUse(
            name=groups[team.helpers].name if team.helpers >= 0 else "",
            staff=sum(cohort.count for cohort in case.population.cohorts if cohort.group == team.helpers),
            clients=tuple(groups[each].name for each in team.clients),
            people=float(own["people"].mean()),
            unaided=int(own["unaided"].max()),
            most_trips=float(own["most_trips"].mean()),
            staff_time=float(own["staff_time"].mean()),
            last_set_off=float(own["last_set_off"].mean()) if own["people"].any() else None,
            last_out=finite_or_none(own["last_out"].mean()) or None,
        )


def _stops(case: Case, rows: Rows) -> Iterator[StopUse]:
    stated = [(group, stop) for group in case.study.groups for stop in group.itinerary]
    for number, (group, stop) in enumerate(stated):
        visits, missed, queue, last = (
            rows[f"stop_{name}"][:, number] for name in ("visits", "missed", "longest_queue", "last")
        )
        finished = float(last[visits > 0].mean()) if visits.any() else None
        yield StopUse(group.name, stop_name(stop), float(visits.mean()), int(missed.max()), queue.mean(), finished)


def stop_name(stop: StopTable) -> str:
    """Where a stop is, in words."""
    where = point_text(stop.point) if stop.point else joined(stop.room, ", ")
    return tr("{where} on {floor}", where=where, floor=stop.floor) if stop.floor else where


def errand_findings(scenario: str, results: ErrandResults) -> Iterator[Finding]:
    """Warn of waits that people would not put up with, and of stops that were left out."""
    for lift in results.lifts:
        if lift.longest_wait and lift.longest_wait > LONG_WAIT:
            message = advised(
                tr(
                    'In scenario "{scenario}", somebody waits {wait:,.0f s} for lift "{lift}". Few who can walk would '
                    "wait over {long:g s}, so the stairs may get less than their share.",
                    scenario=scenario,
                    wait=lift.longest_wait,
                    lift=lift.name,
                    long=LONG_WAIT,
                ),
                tr("State their lift_wait."),
            )
            yield Finding("lift-wait-long", "warning", message)
    for stop in (stop for stop in results.stops if stop.missed):
        message = tr(
            'In scenario "{scenario}", group "{group}" has no way to its stop at {stop}, and leaves it out, up to '
            "{count:,} times in a run. Its time is shorter for that.",
            scenario=scenario,
            group=stop.group,
            stop=stop.stop,
            count=stop.missed,
        )
        yield Finding("stop-missed", "warning", message)
