"""From the runs of a case to its individual fire risk, and from that to the verdict."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from evacapp.assessment.mchs.control_points import ControlPoints
from evacapp.assessment.mchs.departures import departures
from evacapp.assessment.mchs.doubts import risk_doubts
from evacapp.assessment.mchs.occupants import mobility_counts
from evacapp.assessment.verdict import jam_lives, judge, percentile_name
from evacapp.ensemble.tally import Tally
from evacapp.handcalc.fire_risk import (
    BEST_PROBABILITY,
    RISK_LIMIT,
    ControlPointResult,
    FireRisk,
    evacuation_probability,
    power_of_ten,
    risk_factors,
)
from evacapp.results.judgement import Judgement, Verdict
from evacapp.results.statistics import fewest_runs, finite_or_none, ranks
from evacapp.scenario.case import Case
from evacapp.study.schema.criteria import JAM_LIMIT, Criteria
from evacapp.text.message import joined, tr


def fire_risk_of(case: Case, control: ControlPoints, tally: Tally, confidence: float) -> FireRisk:
    """Each figure is the upper bound of its percentile, or with too few runs for that, the worst run's.

    If anybody is left inside in any run, the probability of evacuation is 0.
    """
    assert case.study.fire_risk is not None
    rows, criteria, factors = tally.rows, control.criteria, risk_factors(case.study.fire_risk)
    rank = min(ranks(len(tally), criteria.percentile, confidence)[1], len(tally)) - 1
    jam = float(np.sort(jam_lives(rows))[rank])
    points = tuple(_at_points(control, rows, rank, jam))
    known = [point.probability for point in points if point.probability is not None]
    probability = 0.0 if rows["left"].any() else min(known, default=None)
    risk = None if probability is None else factors.risk(probability)
    needed = max(fewest_runs(criteria.percentile, confidence), criteria.least_runs)
    sentences = tuple(risk_doubts(case, control.points, tally)), tuple(departures(case, tally))
    return FireRisk(factors, points, jam, probability, risk, needed, mobility_counts(case), *sentences)


def _at_points(
    control: ControlPoints, rows: dict[str, np.ndarray], rank: int, jam: float
) -> Iterator[ControlPointResult]:
    """The runs are ranked by their probability at a point and then by their time, and one run gives both its times."""
    for n, (point, allowed) in enumerate(zip(control.points, control.usable.tolist(), strict=True)):
        passed, starts, blocking = rows["point_passed"][:, n], rows["point_start"][:, n], finite_or_none(point.blocking)
        result = ControlPointResult(point.name, point.place, None, None, blocking, point.origin, None, point.cause)
        if passed.any():
            lost = np.minimum(np.maximum(passed - allowed, 0) / np.maximum(starts, 1e-9), 1) * (passed > 0)
            run = np.lexsort((passed, lost))[max(rank, int(np.count_nonzero(passed == 0)))]
            start, movement = float(starts[run]), float(passed[run] - starts[run])
            probability = evacuation_probability(start=start, movement=movement, allowed=allowed, jam=jam)
            result = replace(
                result, start=start, movement=movement, probability=None if blocking is None else probability
            )
        yield result


def by_risk(
    judgement: Judgement, risk: FireRisk, rows: dict[str, np.ndarray], criteria: Criteria, *, confidence: float
) -> Judgement:
    """A judgement with the verdict that the risk gives. Any other limit that the study or its fire sets still holds."""
    runs, doubts = len(rows["left"]), list(risk.doubts)
    others = judge(rows | {"shortfall": rows["other_shortfall"]}, criteria, confidence=confidence)
    is_over, too_few = risk.risk is not None and risk.risk > RISK_LIMIT, runs < risk.runs_needed
    found = _found(risk.risk, is_sure=not (doubts or too_few or others.verdict == "inconclusive"))
    if is_over:
        reason = joined([found, risk.weighting(), others.reason if rows["left"].any() else _cause(risk)])
        return replace(judgement, verdict="not met", reason=reason, runs_needed=None)
    if others.verdict == "not met":
        reason = joined([found, tr("A limit other than the risk is not met."), others.reason])
        return replace(judgement, verdict="not met", reason=reason, runs_needed=None)
    if risk.probability == 0:
        doubts.append(tr("The probability of evacuation is 0: only the rarity of a fire keeps the risk so low."))
    if too_few:
        doubts.append(
            tr(
                "A bound on the {percentile} of the times needs at least {needed:,} runs. The worst of the runs that "
                "were made stands in for it, and may be too short.",
                percentile=percentile_name(criteria.percentile),
                needed=risk.runs_needed,
            )
        )
    if others.verdict == "inconclusive" and not (too_few and others.runs_needed):
        doubts.append(others.reason)
    needed = risk.runs_needed if too_few else others.runs_needed
    verdict: Verdict = "inconclusive" if doubts else "met"
    return replace(judgement, verdict=verdict, reason=joined([found, *doubts]), runs_needed=needed)


def _cause(risk: FireRisk) -> str:
    """What puts a risk over its limit."""
    if risk.jam > JAM_LIMIT:
        return tr("A jam lasts {life:,.0f s}, of {limit:g s} allowed.", life=np.ceil(risk.jam), limit=JAM_LIMIT)
    if risk.probability == BEST_PROBABILITY:
        return tr("Everybody passes in time, but too few of the fire protection systems are stated to comply.")
    name = next(point.name for point in risk.points if point.probability == risk.probability)
    return tr(
        "The probability of evacuation is {probability:.3f} at “{name}”.", probability=risk.probability, name=name
    )


def _found(risk: float | None, *, is_sure: bool) -> str:
    if risk is None:
        return tr("The individual fire risk cannot be worked out.")
    if risk > RISK_LIMIT:
        return tr("The individual fire risk is {risk} a year, which is over the 10⁻⁶ allowed.", risk=power_of_ten(risk))
    if is_sure:
        return tr("The individual fire risk is {risk} a year, within the 10⁻⁶ allowed.", risk=power_of_ten(risk))
    return tr("The individual fire risk comes to {risk} a year, but may be higher.", risk=power_of_ten(risk))
