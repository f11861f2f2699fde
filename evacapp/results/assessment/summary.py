"""What `summary.json` holds."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np

from evacapp.behaviour.conduct import CONDUCT_FIGURES
from evacapp.results.statistics import finite_or_none, spread
from evacapp.text.message import in_english

if TYPE_CHECKING:
    from evacapp.results.assessment import Assessment, Outcome, PassageUse

SUMMARY_FORMAT = 1


def assessment_summary(assessment: "Assessment") -> dict[str, Any]:
    """The whole file, in English, with figures rounded to four decimals."""
    summary: dict[str, Any] = _rounded(
        {
            "format": SUMMARY_FORMAT,
            "title": assessment.study.title,
            "version": assessment.version,
            "inputs": assessment.inputs,
            "seed": assessment.study.simulation.seed,
            "flow": assessment.study.simulation.flow,
            "verdict": assessment.verdict,
            "qualifications": assessment.qualifications,
            "findings": [finding.as_json() for finding in assessment.findings],
            "scenarios": [outcome.summary() for outcome in assessment.outcomes],
            "travel_distances": [{"floor": t.floor, "room": t.room, "metres": t.metres} for t in assessment.travel],
            "floor_exits": [asdict(each) for each in assessment.floor_exits],
            "code_checks": [check.summary() for check in assessment.code_checks],
            "stamp": assessment.stamp,
            "answers": [asdict(each) for each in assessment.answers],
            "shifted_grids": assessment.shifted,
        }
    )
    risks = [{"scenario": o.name, "model": o.model} | asdict(o.fire_risk) for o in assessment.outcomes if o.fire_risk]
    return dict(in_english(summary | ({"fire_risk": risks} if risks else {})))  # Rounding would make a risk 0.


def outcome_summary(outcome: "Outcome") -> dict[str, Any]:
    """An outcome's entry, in English and not rounded."""
    entry = {
        "name": outcome.name,
        "model": outcome.model,
        "people": outcome.people,
        "runs": outcome.runs,
        "unfinished_runs": outcome.unfinished_runs,
        "time": vars(outcome.time),
        "bounds": outcome.bounds,
        "flow_scatter": outcome.flow_scatter,
        "time_at_median_flows": outcome.steady_time if outcome.flow_scatter else outcome.time.mean,
        "variance_shares": outcome.drivers,
        "time_limit": outcome.time_limit,
        "verdict": outcome.verdict,
        "reason": outcome.judgement.reason,
        "margin": outcome.judgement.margin,
        "margins": [asdict(each) for each in outcome.margins],
        "in_untenable_places": asdict(outcome.exposure) if outcome.exposure else None,
        "chance_of_exceeding": outcome.judgement.exceeding,
        "model_error": outcome.model_error,
        "runs_needed": outcome.judgement.runs_needed,
        "rule_notes": outcome.rule_notes,
        "longest_jam": vars(spread(outcome.rows["longest_jam"])) if "longest_jam" in outcome.rows else None,
        **({"doses": {dose.key: dose.summary() for dose in outcome.doses}} if outcome.doses else {}),
        "conduct": {name: vars(spread(outcome.rows[name])) for name in CONDUCT_FIGURES if name in outcome.rows},
        "screening": bool(outcome.screening),
        "screening_reasons": outcome.screening,
        "exits": {use.name: _use_summary(use) for use in outcome.exits},
        "refuges": {use.name: _use_summary(use) for use in outcome.refuges},
        "time_to_safety": vars(spread(outcome.rows["safe"])),
        "time_to_refuge": vars(spread(outcome.rows["refuge"])) if outcome.rows["sheltered"].any() else None,
        "people_in_refuges": outcome.rows["sheltered"].mean(),
        "last_person": {part: outcome.rows[f"last_{part}"].mean() for part in outcome.last_parts},
        **{key: uses for key, uses in asdict(outcome.errands).items() if uses},
        "bottlenecks": [asdict(each) for each in outcome.bottlenecks],
        "hand_calculations": {
            each.method: each.time for each in (*outcome.calculations, *outcome.station_calculations)
        },
        "measurements": {each.name: each.figures for each in outcome.measurements},
        "longest_queue": vars(spread(outcome.rows["longest_queue"])),
        "clearing": [vars(clearing) for clearing in outcome.clearings],
        "references": {reference.label: reference.time for reference in outcome.scenario.references},
    }
    return dict(in_english(_plain(entry)))


def _use_summary(use: "PassageUse") -> dict[str, Any]:
    return {key: getattr(use, key) for key in ("width", "people", "first", "last", "capacity", "closed")}


def _plain(value: Any) -> Any:
    """With Python's own numbers for numpy's, which JSON cannot hold."""
    if isinstance(value, dict):
        return {key: _plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return (list if isinstance(value, list) else tuple)(map(_plain, value))
    return value.item() if isinstance(value, np.generic) else value


def _rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _rounded(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_rounded(entry) for entry in value]
    if isinstance(value, np.generic):
        value = value.item()
    return finite_or_none(round(value, 4)) if isinstance(value, float) else value
