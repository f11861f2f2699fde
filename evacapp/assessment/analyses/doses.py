"""The doses of an ensemble's people, as they are reported."""

from collections.abc import Iterator

import numpy as np

from evacapp.assessment.analyses.fire_notes import fire_notes
from evacapp.assessment.runner import Ensemble
from evacapp.assessment.verdict import judge_shortfalls
from evacapp.fire.tenability import LIMIT_KEYS
from evacapp.results.behaviour.doses import Dose
from evacapp.results.judgement import Verdict
from evacapp.results.statistics import bounds, finite_or_none, percentile
from evacapp.scenario.case import Case
from evacapp.scenario.hazard.dose_field import HEAT
from evacapp.scenario.hazard.dose_findings import left_out, omission
from evacapp.study.schema.criteria import DOSES, Criteria
from evacapp.text.message import joined, tr
from evacapp.text.wording import listed


def room_of(case: Case, cell: int) -> str | None:
    """The name of the room or the stair that a cell is in."""
    return next((zone.name for zone in case.site.zones if zone.kind != "floor" and cell in zone.cells), None)


def doses_of(ensemble: Ensemble) -> Iterator[Dose]:
    """Each dose that the ensemble's fire gives."""
    case, rows, confidence = ensemble.simulator.case, ensemble.tally.rows, ensemble.confidence
    fire, criteria = case.study.fire, case.study.criteria or Criteria()
    if fire is None or case.hazard is None or (field := case.hazard.doses) is None:
        return
    for number, key in enumerate(DOSES):
        if key not in rows:
            continue
        worst, limit, missing = rows[key], criteria.dose_limits.get(key), left_out(fire, field, number)
        design, (lower, upper) = percentile(worst, criteria.percentile), bounds(worst, criteria.percentile, confidence)
        run = int(np.argmax(worst == design))
        cell, group = int(rows[f"{key}_from"][run]), rows[f"{key}_group"][run]
        yield Dose(
            key=key,
            method=fire.clothing if number == HEAT else fire.dose_method,
            limit=limit,
            verdict=_verdict(rows, key, limit, criteria.percentile, confidence) if limit else None,
            design=design,
            bounds=(finite_or_none(lower), finite_or_none(upper)),
            worst=worst,
            over=rows[f"{key}_over"],
            unknown=rows[f"{key}_unknown"],
            people=rows[f"{key}_people"][run],
            group=next(cohort.name for cohort in case.population.cohorts if cohort.group == group),
            place=case.grid.place(cell),
            room=room_of(case, cell),
            used=tuple(name for name in field.used[number] if name not in missing),
            missing=missing,
            convective_only="radiation" in (*missing, *field.patchy[number]),
            caveat=omission(number, missing, field.patchy[number]),
        )


def _verdict(rows: dict[str, np.ndarray], key: str, limit: float, share: float, confidence: float) -> Verdict:
    """A dose that is partly unknown, or that somebody is still taking when a run is given up, can only be greater."""
    verdict = judge_shortfalls(rows[key] - limit, share=share, confidence=confidence)
    return "inconclusive" if verdict == "met" and (rows[f"{key}_unknown"].any() or rows["left"].any()) else verdict


def dose_notes(ensemble: Ensemble, doses: tuple[Dose, ...]) -> tuple[str, ...]:
    """What must stand beside a verdict on a fire: what it rests on, what doses leave out, and how far they reach."""
    fire, rows, notes = ensemble.simulator.case.study.fire, ensemble.tally.rows, []
    if fire is None or not (judged := [dose for dose in doses if dose.limit]):
        return fire_notes(ensemble)
    if rows["sheltered"].any():
        notes.append(tr("No dose is counted once somebody is in a refuge."))
    if rows["dose_away"].any():
        notes.append(tr("No dose is counted while somebody is off the floor, as in a lift car."))
    if fire.dose_replaces:
        names = joined((tr(cause) for cause, key in LIMIT_KEYS.items() if key in fire.dose_replaces), ", ")
        notes.append(tr("People's own doses are judged in place of each place's limits on {names}.", names=names))
    if fire.clean_air:
        names = listed(fire.clean_air)
        notes.append(
            tr("The study takes the air of {names} to be clean where the fire's data do not reach.", names=names)
        )
    if ensemble.judgement.margin is not None:
        notes.append(tr("The margin in seconds is of the ASET alone; a dose may reach its limit sooner."))
    return tuple(filter(None, (*fire_notes(ensemble), joined(dose.caveat for dose in judged), joined(notes))))
