"""What the runs at one value of a design question show: the sum behind the margin, and what qualifies a "met"."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

from evacapp.assessment.analyses.margins import exposure_of, place_margins
from evacapp.assessment.dose_limits import limited_doses
from evacapp.assessment.outcomes import model_error
from evacapp.assessment.runner import Ensemble
from evacapp.results.assessment import TriedValue
from evacapp.results.judgement import Judgement, PlaceMargin, UntenableStays, in_quotes, ranked_margins, worst
from evacapp.results.statistics import finite_or_none, percentile
from evacapp.study.schema.criteria import Criteria
from evacapp.text.message import joined, tr


@dataclass(frozen=True, eq=False)
class ScenarioTrial:
    """One scenario at one value. `time` (s) is at the percentile, and `place` is the one that governs."""

    scenario: str
    criteria: Criteria
    judgement: Judgement
    runs: int
    time: float
    place: PlaceMargin
    doses: dict[str, float]
    exposure: UntenableStays | None
    model_error: float | None
    fails_code: bool = False

    @classmethod
    def of(cls, ensemble: Ensemble, model: str) -> Self:
        """From the scenario's runs under a model."""
        case, rows, judgement = ensemble.simulator.case, ensemble.tally.rows, ensemble.judgement
        criteria = case.study.rule or Criteria()
        places = ranked_margins(rows["time"], place_margins(ensemble), judgement.margin, criteria, ensemble.confidence)
        return cls(
            scenario=case.scenario.name,
            criteria=criteria,
            judgement=judgement,
            runs=len(ensemble.tally),
            time=percentile(rows["time"], criteria.percentile),
            place=places[0],
            doses=limited_doses(rows, criteria),
            exposure=exposure_of(ensemble),
            model_error=model_error(model, ensemble),
        )


def tried_value(value: float, trials: Sequence[ScenarioTrial], *, in_full: bool) -> TriedValue:
    """The worst of the scenarios. A scenario that has no margin leaves the value with none."""
    least = min(trials, key=lambda each: -math.inf if each.judgement.margin is None else each.judgement.margin)
    keys = dict.fromkeys(key for each in trials for key in each.doses)
    return TriedValue(
        value=value,
        time=finite_or_none(max(each.time for each in trials)),
        margin=least.judgement.margin,
        verdict=worst([each.judgement.verdict for each in trials]),
        in_full=in_full,
        doses={key: max(each.doses[key] for each in trials if key in each.doses) for key in keys},
        scenario=least.scenario,
        place=least.place,
        safety_factor=least.criteria.safety_factor,
        required_margin=least.criteria.margin,
    )


def beside_answer(met: Sequence[tuple[str, Sequence[ScenarioTrial]]]) -> Iterator[str]:
    """What qualifies the values at which the criterion is met. Each is in words, which a search's one value lacks."""
    for value, trials in met:
        if stays := [(each, each.exposure) for each in trials if each.exposure and each.exposure.runs]:
            trial, exposure = max(stays, key=lambda entry: entry[1].runs / entry[0].runs)
            words = exposure.describe(trial.runs)
            words = joined([in_quotes([trial.scenario]), words], ": ") if trials[1:] else words
            yield tr("At {value}: {finding}", value=value, finding=words) if value else words
    close = [value for value, trials in met if any(map(_is_within_the_error, trials))]
    if any(close):
        yield tr("At {values} the margin is within the model's typical error.", values=joined(close, ", "))
    elif close:
        yield tr("The margin of this answer is within the model's typical error.")
    failing = [value for value, trials in met if any(each.fails_code for each in trials)]
    if any(failing):
        yield tr("At {values} the code check fails, as the warnings say.", values=joined(failing, ", "))
    elif failing:
        yield tr("This answer fails the code check, as the warnings say.")


def _is_within_the_error(trial: ScenarioTrial) -> bool:
    return trial.judgement.margin is not None and trial.judgement.margin < (trial.model_error or 0)
