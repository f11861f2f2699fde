"""The warnings that concern order 1140."""

from collections.abc import Iterator

from evacapp.assessment.runner import Ensemble
from evacapp.findings import Finding
from evacapp.models.catalogue import MODELS
from evacapp.text.advice import advised
from evacapp.text.message import tr
from evacapp.text.wording import listed


def order_findings(model: str, ensemble: Ensemble) -> Iterator[Finding]:
    """Those of the runs of a model: under the order its doubts and departures, and else that inputs are unused."""
    case, risk = ensemble.simulator.case, ensemble.fire_risk
    name = case.scenario.name
    if model != "sigma" and (groups := case.population.groups_with_laws):
        statement = tr(
            "The model “{model}” does not slow {names} in a crowd by the speed laws of their mobility groups.",
            model=MODELS[model].title,
            names=listed(groups),
        )
        yield Finding("speed-laws-ignored", "warning", advised(statement, tr("Rest a verdict on sigma.")))
    if risk is None:
        if case.study.fire_risk:
            statement = tr(
                'The fire risk is not worked out in scenario "{scenario}", whose rule is not MChS order 1140, so its '
                "inputs have no effect.",
                scenario=name,
            )
            yield Finding("input-unused", "warning", advised(statement, tr('Set rule = "mchs-1140" in [criteria].')))
        return
    by_code = {"risk-in-doubt": risk.doubts, "order-departed-from": risk.departures}
    if idle := [point.name for point in risk.points if point.start is None]:
        by_code["control-point-idle"] = (
            tr("Nobody passes these control points, which therefore test nothing: {names}.", names=listed(idle)),
        )
    for code, sentences in by_code.items():
        for sentence in sentences:
            yield Finding(code, "warning", tr('Scenario "{scenario}": {finding}', scenario=name, finding=sentence))
