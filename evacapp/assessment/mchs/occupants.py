"""A case's people as order 1140 counts them."""

from collections import defaultdict

import numpy as np

from evacapp.scenario.case import Case
from evacapp.scenario.population.sampling import Cohort
from evacapp.study.schema.mchs.mobility import MOBILITY_GROUPS
from evacapp.study.schema.people import Profile


def evacuating_cohorts(case: Case) -> list[Cohort]:
    """Those whose times count."""
    return [cohort for cohort in case.population.cohorts if cohort.count and cohort.evacuates]


def kinds_with_counts(case: Case) -> list[tuple[Profile, float]]:
    """Each profile of each cohort, with its mean head count."""
    return [(profile, share * cohort.count) for cohort in evacuating_cohorts(case) for profile, share in cohort.kinds]


def mobility_counts(case: Case) -> dict[str, float]:
    """How many people there are of each mobility group, in the order of its table."""
    counts = defaultdict[str, float](float)
    for profile, count in kinds_with_counts(case):
        counts[profile.name] += count
    return {name: float(counts[name]) for name in MOBILITY_GROUPS if name in counts}


def mean_area(case: Case) -> float:
    """The mean projection area (m²) of a case's people."""
    areas, counts = zip(*((profile.footprint, count) for profile, count in kinds_with_counts(case)), strict=True)
    return float(np.average(areas, weights=counts))
