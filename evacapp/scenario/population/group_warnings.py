"""Where a group's own times, distributions, area or waypoints do not hold for all of its people."""

from collections.abc import Iterator

import numpy as np

from evacapp.building import Building
from evacapp.findings import Finding, Place
from evacapp.scenario.population.sampling import Cohort, Population
from evacapp.scenario.population.start_times import TIME_KEYS
from evacapp.scenario.routing.routes import Goal, Routes
from evacapp.study.schema.fields import area
from evacapp.study.schema.people import Group
from evacapp.study.schema.study import Study
from evacapp.study.terms import term
from evacapp.text.advice import advised
from evacapp.text.message import tr

_LARGEST_TAIL = 0.1


def group_warnings(study: Study, building: Building, population: Population, routes: Routes) -> list[Finding]:
    """Warn where what a group states does not hold for all of its people.

    `routes` are those of the scenario, with its doors shut.
    """
    findings: list[Finding] = []
    for cohort in (cohort for cohort in population.cohorts if cohort.count):
        group = study.groups[cohort.group]
        findings += [*_shortened_times(group, cohort), *_area_off_plan(group, cohort, building)]
        findings += [*_skipped_waypoints(cohort, routes), *_truncated_tails(cohort)]
    return list({finding.message: finding for finding in findings}.values())


def _shortened_times(group: Group, cohort: Cohort) -> Iterator[Finding]:
    shares = np.array([0.5, 0.99])
    for key in TIME_KEYS:
        own, timing = getattr(group, key), getattr(cohort, key)
        for option, place in zip(timing.options, timing.places, strict=True):
            if own is not None and (option.quantile(shares) < own.quantile(shares)).any():
                message = advised(
                    tr(
                        'In {place}, group "{group}" has a shorter {setting} than its own: {shorter} in place of '
                        "{own}.",
                        group=group.name,
                        own=own.describe("s"),
                        place=place,
                        shorter=option.describe("s"),
                        setting=term(key),
                    ),
                    tr("If the group's own {key} is meant, remove the place's from [timeline].", key=key),
                )
                yield Finding("time-shortened", "warning", message, Place(cohort.floor), {"key": key})


def _truncated_tails(cohort: Cohort) -> Iterator[Finding]:
    """The tails that matter are the late starts, the large head counts and the low speeds."""
    upper = [(key, option) for key in TIME_KEYS for option in getattr(cohort, key).options]
    tails = [(key, "max", each.truncated[1]) for key, each in (*upper, ("count", cohort.drawn)) if each]
    for key, limit, share in (*tails, *(("speed", "min", profile.speed.truncated[0]) for profile, _ in cohort.kinds)):
        if share > _LARGEST_TAIL:
            message = advised(
                tr(
                    'For group "{group}", a stated bound cuts off the worst {share:.0f} % of the distribution of the '
                    "{setting}, so its stated mean or percentiles do not hold.",
                    group=cohort.name,
                    share=100 * share,
                    setting=term(key),
                ),
                tr("Check {limit} of {key}.", limit=limit, key=key),
            )
            yield Finding("distribution-truncated", "warning", message, values={"key": key, "share": share})


def _area_off_plan(group: Group, cohort: Cohort, building: Building) -> Iterator[Finding]:
    """A density applies to the part of an area that is on the floor, so a misplaced area holds too few people."""
    if group.area and not group.room and (group.density or group.load_factor):
        floor = building.floor(cohort.floor) if cohort.floor else building.floors[0]
        stated, plan = area(group.area), floor.walkable if floor.outline.is_empty else floor.outline
        inside = stated.intersection(plan).area
        if inside < 0.5 * min(stated.area, plan.area):
            message = advised(
                tr(
                    'Only {inside:,.0f m²} of the {area:,.0f m²} stated for group "{group}" are on floor "{floor}", '
                    "which gives {count:,} people.",
                    inside=inside,
                    area=stated.area,
                    group=group.name,
                    floor=floor.name,
                    count=cohort.count,
                ),
                tr("Check the coordinates of its area."),
            )
            yield Finding("area-off-plan", "warning", message, Place(floor.name, *stated.centroid.coords[0]))


def _skipped_waypoints(cohort: Cohort, routes: Routes) -> Iterator[Finding]:
    for number, _ in cohort.goals:
        goal, cells = routes.goals[number], cohort.cells
        while goal.waypoint and not goal.gates:
            distance = routes.distance(Goal((), goal.waypoint, barred=goal.barred), routes.shut(routes.starts[-1]))
            if np.isinf(distance[cells]).any():
                place = routes.grid.place(goal.waypoint[0])
                message = advised(
                    tr(
                        'Steps or a shut door keep people of group "{group}" from their waypoint at {place}, so they '
                        "skip the rest of their waypoints and go straight out.",
                        group=cohort.name,
                        place=place,
                    ),
                    tr("Give them a route that stays open."),
                )
                yield Finding("waypoint-skipped", "warning", message, place)
                break
            goal, cells = routes.goals[goal.then], np.array(goal.waypoint)
