"""The weighting of two scenarios that differ in whether the fire doors are open. It is known at second hand."""

from collections.abc import Sequence
from dataclasses import replace

from evacapp.assessment.runner import Ensemble
from evacapp.findings import InputError
from evacapp.handcalc.fire_risk import risk_factors
from evacapp.results.assessment import Outcome
from evacapp.scenario.case import Case
from evacapp.text.message import tr
from evacapp.text.wording import suggestion


def check_fire_doors(cases: Sequence[Case]) -> None:
    """Refuse a `doors_shut_in` that names no earlier one of some stated cases, or one that is of another fire."""
    earlier: dict[str, Case] = {}
    for case in cases:
        name, own = case.scenario.name, case.study.risk_inputs
        if own and own.doors_shut_in:
            if (shut := earlier.get(own.doors_shut_in)) is None:
                message = tr(
                    'doors_shut_in in scenario "{scenario}" must name an earlier scenario under the same rule, with no '
                    "doors_shut_in of its own. {hint}",
                    scenario=name,
                    hint=suggestion(own.doors_shut_in, earlier),
                )
                raise InputError("study-invalid", message)
            if _fire_and_people(shut) != _fire_and_people(case):
                message = tr(
                    'scenarios "{first}" and "{second}" are weighted as one fire with its doors shut and open. Give '
                    "both the same room of the fire, frequency, hours, systems, groups and closed ways.",
                    first=shut.scenario.name,
                    second=name,
                )
                raise InputError("study-invalid", message)
        elif own:
            earlier[name] = case


def _fire_and_people(case: Case) -> tuple[object, ...]:
    table, scenario = case.study.risk_inputs, case.scenario
    assert table is not None
    closed = {*scenario.closed_exits}, {*scenario.closed_stairs}, {*scenario.closed_lifts}
    return risk_factors(table), table.fire_room, table.fire_floor, case.study.groups, closed


def with_doors_shut(ensemble: Ensemble, model: str, earlier: Sequence[Outcome]) -> Ensemble:
    """An ensemble that knows the risk of its fire with the doors shut, if its case names an outcome that has one."""
    if table := ensemble.simulator.case.study.risk_inputs:
        for outcome in earlier:
            risk = outcome.fire_risk.risk if outcome.fire_risk else None
            if (outcome.name, outcome.model) == (table.doors_shut_in, model) and risk is not None:
                return replace(ensemble, doors_shut=(outcome.name, risk))
    return ensemble
