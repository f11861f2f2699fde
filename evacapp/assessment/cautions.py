"""What a reader must know before trusting an outcome."""

import itertools
from collections.abc import Iterable, Iterator

import numpy as np

from evacapp.assessment.results import Outcome
from evacapp.ensemble.tally import Tally
from evacapp.ensemble.trial import STALL, Ending
from evacapp.findings import Finding
from evacapp.models.case import Case
from evacapp.models.interface import Model

MODELS_DIFFER = 0.2
"""Models whose mean times differ by more than this share of the shorter are warned of."""

_ENDINGS = {
    Ending.TRAPPED: ("people-trapped", "were cut off from every exit", "Give them another way out."),
    Ending.JAMMED: (
        "run-jammed",
        f"came no nearer an exit for {STALL:g} s",
        "Replay such a run to see why, and try another model.",
    ),
    Ending.TIME_CAP: (
        "time-cap",
        "were still inside at the time cap",
        "Raise time_cap in [simulation] if the evacuation really takes longer.",
    ),
}


def screening_reasons(case: Case, name: str, model: Model, findings: Iterable[Finding]) -> tuple[str, ...]:
    study, reasons = case.study, []
    groups = [study.groups[cohort.group] for cohort in case.population.cohorts if cohort.count]
    if study.timeline.detection is None and any(group.detection is None for group in groups):
        reasons.append("The detection time was not stated, and is taken as 0.")
    if any(group.pre_evacuation is None for group in groups):
        reasons.append("The pre-evacuation time was not stated, and is taken as 0.")
    if any(finding.unconfirmed for finding in findings):
        reasons.append("The drawing was read with guesses or gaps that nobody has confirmed; see the findings.")
    if study.simulation.flow == "measured":
        reasons.append("Flows are those measured in laboratories, which are quicker than design values.")
    if model.published:
        reasons.append(f"The model {name} runs as published, and so holds no door to its capacity.")
    return tuple(reasons)


def run_findings(case: Case, name: str, tally: Tally) -> Iterator[Finding]:
    for ending, (code, what, remedy) in _ENDINGS.items():
        if (runs := tally.rows["ending"] == ending).any():
            place = case.grid.place(int(np.argmax(tally.sums["stranded"])))
            values = {"runs": int(runs.sum()), "first_run": int(runs.argmax()) + 1}
            message = (
                f'In scenario "{case.scenario.name}" ({name}), up to {tally.rows["left"][runs].max():,} people {what}, '
                f"in {runs.sum():,} of {len(runs):,} runs; most often at {place}. Those runs have no evacuation time. "
                f"{remedy}"
            )
            yield Finding(code, "warning", message, place, values | {"scenario": case.scenario.name, "model": name})


def model_differences(outcomes: Iterable[Outcome]) -> Iterator[Finding]:
    for scenario, alike in itertools.groupby(outcomes, key=lambda outcome: outcome.name):
        means = {outcome.model: outcome.time.mean for outcome in alike if outcome.time.mean}
        if means and max(means.values()) > (1 + MODELS_DIFFER) * min(means.values()):
            listed = ", ".join(f"{model} {mean:.0f} s" for model, mean in means.items())
            excess = max(means.values()) / min(means.values()) - 1
            message = (
                f'In scenario "{scenario}" the models\' mean times differ by {100 * excess:.0f} % ({listed}). '
                "Find the cause in their maps, or rely on the longest."
            )
            yield Finding("models-differ", "warning", message, values={"scenario": scenario, "means": means})
