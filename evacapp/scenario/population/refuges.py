"""How many people each refuge holds, and whether those who are sent to it fit."""

import math
from collections import Counter

import numpy as np

from evacapp.findings import InputError
from evacapp.grid.layout import Layout
from evacapp.scenario.errands.lift_routes import LiftPlan
from evacapp.scenario.population.sampling import Population
from evacapp.scenario.routing.routes import Goal, Routes
from evacapp.study.assembly.building import floor_names
from evacapp.study.schema.study import Study
from evacapp.text.message import tr


def refuge_capacities(study: Study, layout: Layout) -> np.ndarray:
    """The people that may end beyond each flow limit; infinite except for a refuge with a stated capacity."""
    capacities = np.full(len(layout.flow_limits), np.inf)
    numbers = {
        (layout.levels[layout.flow_limits[n].level].name, layout.flow_limits[n].name): n
        for n in layout.of_kind("refuge")
    }
    for table in study.refuges:
        for floor in floor_names(study, table.floor, user=tr('refuge "{name}"', name=table.name)):
            number = numbers.get((floor, table.name), numbers.get((floor, f"{floor}: {table.name}")))
            if number is not None and table.capacity is not None:
                capacities[number] = table.capacity
    return capacities


def check_refuges(study: Study, population: Population, routes: Routes, lifts: LiftPlan) -> None:
    """Refuse a refuge that is too small with every door open. What a shut door adds to it is counted in the runs."""
    layout, sent = routes.grid.layout, Counter[int]()
    capacities = refuge_capacities(study, layout)
    for cohort in population.cohorts if np.isfinite(capacities).any() else ():
        if any(group == cohort.group for group, _, _ in lifts.routes):  # The runs count those who take no lift.
            continue
        levels = np.unique(routes.grid.level[cohort.cells])
        for number, share in cohort.goals:
            goal = routes.goals[number]
            exits = Goal(tuple(sorted({*goal.exits, *goal.fallback})), barred=goal.barred)
            ends = (*goal.exits, *goal.refuges * (not routes.reaches(exits)[cohort.cells].all()))
            near = [n for n in ends if layout.flow_limits[n].level in levels]
            sent.update(dict.fromkeys(near or ends, math.ceil(cohort.count * share - 1e-9)))
    for number, count in sent.items():
        if count > capacities[number]:
            raise InputError(
                "refuge-overfull",
                tr(
                    'refuge "{flow_limits}" holds {capacities:.0f} people, and {count} may turn to it. Send fewer, or '
                    "state a greater capacity.",
                    flow_limits=layout.flow_limits[number].name,
                    capacities=capacities[number],
                    count=count,
                ),
                layout.place_of(number),
            )
