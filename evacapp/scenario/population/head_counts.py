"""Refusing a population that is empty, too large, or does not fit into its places."""

import numpy as np

from evacapp.findings import InputError, Place
from evacapp.scenario.population.sampling import Cohort, Population
from evacapp.study.schema.people import MOST_PEOPLE
from evacapp.text.message import tr
from evacapp.text.wording import listed


def check_head_counts(population: Population) -> None:
    """Make sure that groups which overlap fit together, wherever the earlier ones happen to stand."""
    if not len(population):
        raise InputError("head-count", tr("the study has 0 people; add [[groups]] with a name and a count."))
    if len(population) > MOST_PEOPLE:
        raise InputError(
            "head-count",
            tr(
                "the study has {count:,} people; the limit is {most_people:,}.",
                count=len(population),
                most_people=MOST_PEOPLE,
            ),
        )
    if not any(cohort.count and cohort.evacuates for cohort in population.cohorts):
        raise InputError("head-count", tr("every group has evacuates = false, so there is nobody to time."))
    if not any(
        cohort.count and cohort.evacuates and (cohort.drawn is None or cohort.drawn.limits[0] >= 1)
        for cohort in population.cohorts
    ):
        raise InputError(
            "head-count", tr("the head counts that are drawn could all be 0. Give one a min of 1 or more.")
        )
    placed: list[Cohort] = []
    claimed, total = np.zeros(population.grid_size, bool), 0
    for cohort in (population.cohorts[n] for n in population.placing_order):
        if cohort.arrives:
            continue
        if cohort.count + min(total, claimed[cohort.cells].sum()) > len(cohort.cells):
            _check_overlap(cohort, placed, population.grid_size)
        placed.append(cohort)
        claimed[cohort.cells], total = True, total + cohort.count


def _check_overlap(cohort: Cohort, placed: list[Cohort], grid_size: int) -> None:
    own = np.zeros(grid_size, bool)
    own[cohort.cells] = True
    rivals = {other: min(other.count, int(own[other.cells].sum())) for other in placed}
    if cohort.count + sum(rivals.values()) > len(cohort.cells):
        others = listed([other.name for other, count in rivals.items() if count])
        raise InputError(
            "too-many-people",
            tr(
                'group "{group}" shares its place with {others}, and together they may be more than the {count} '
                "people that fit there. Reduce the numbers, or give them more room.",
                group=cohort.name,
                others=others,
                count=len(cohort.cells),
            ),
            Place(cohort.floor),
        )
