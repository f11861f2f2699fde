"""Which limits of use apply to an assessment."""

from collections.abc import Callable

from evacapp.report.words import limits_of_use as limits
from evacapp.report.words.limits_of_use import Limits
from evacapp.results.assessment import Assessment, Outcome
from evacapp.scenario.population.kinds import kinds_of
from evacapp.study.schema.people import USUAL_FOOTPRINT
from evacapp.study.schema.study import Study

_SLOW = 0.8
"""Below this free speed (m/s) somebody takes longer over a door."""


def _has_large_or_slow(study: Study) -> bool:
    """A file may list people of any kind."""
    kinds = (kind for group in study.groups for kind, _ in kinds_of(study, group))
    is_listed = any(group.file for group in study.groups)
    return is_listed or any(kind.footprint > USUAL_FOOTPRINT or kind.speed.at(0.05) < _SLOW for kind in kinds)


TOPICS: dict[Limits, Callable[[Study, Outcome], object]] = {
    limits.EVERY_STUDY: lambda study, outcome: True,
    limits.OTHER_MODELS: lambda study, outcome: outcome.model != "sigma",
    limits.SIZES: lambda study, outcome: _has_large_or_slow(study),
    limits.STAIRS: lambda study, outcome: outcome.building.stairs,
    limits.QUICKEST: lambda study, outcome: any(group.choice == "quickest" for group in study.groups),
    limits.DOSES: lambda study, outcome: outcome.doses,
    limits.LIFTS: lambda study, outcome: outcome.errands.lifts,
    limits.HELPERS: lambda study, outcome: outcome.errands.teams,
    limits.STOPS: lambda study, outcome: outcome.errands.stops,
    limits.BELTS: lambda study, outcome: any(stair.belt for stair in outcome.building.stairs),
    limits.STATIONS: lambda study, outcome: study.criteria and study.criteria.platforms,
    limits.PARTIES: lambda study, outcome: any(group.party_shares for group in study.groups),
    limits.FOLLOWING: lambda study, outcome: any(group.follow_others for group in study.groups),
    limits.SMOKE: lambda study, outcome: study.fire and any(group.avoid_smoke for group in study.groups),
    limits.SIGHT: lambda study, outcome: any(group.follow_others or group.avoid_smoke for group in study.groups),
}
"""Every topic in order, and whether it applies to an outcome, given the study as its scenario has it."""


def limits_that_apply(assessment: Assessment) -> list[Limits]:
    """The topics that any outcome touches."""
    parts = [(assessment.study_of(outcome), outcome) for outcome in assessment.outcomes]
    return [topic for topic, applies in TOPICS.items() if any(applies(*part) for part in parts)]
