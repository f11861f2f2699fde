"""Scenario against scenario, model against model, and the simulation against hand calculations."""

from collections.abc import Iterator

import numpy as np

from evacapp.handcalc.network import Calculation
from evacapp.report.document.blocks import Block, Figures, Heading, Table, Text
from evacapp.report.figures import charts as graphs
from evacapp.report.sections.behaviour.conduct import conduct_in_hand_calculations
from evacapp.report.wording import (
    UNKNOWN,
    number,
    outcome_name,
    percentile_name,
    seconds,
    verdict_word,
)
from evacapp.results.assessment import Assessment, Outcome
from evacapp.results.behaviour.errands import ErrandResults
from evacapp.results.comparison import compare
from evacapp.text.message import joined, tr, tr_plural
from evacapp.text.units import with_unit

_MOST_CURVES = 7
_METHODS = tr("SFPE"), tr("MChS")
"""The short names of the hand methods, in the order of an outcome's calculations."""


def comparisons(assessment: Assessment) -> Iterator[Block]:
    """The chapter that compares scenarios, models and shifted grids, if there are any to compare."""
    blocks = [*_scenarios(assessment), *_models(assessment), *_grids(assessment)]
    if blocks:
        yield from (Heading(tr("Comparisons")), *blocks)


def appendix(assessment: Assessment) -> Iterator[Block]:
    """The heading under which the charts and long tables of the comparisons and the design answers stand."""
    yield Heading(tr("Comparisons and design answers in detail") if assessment.answers else tr("Comparisons in detail"))


def _change(value: float | None, base: float | None) -> str:
    if not (value and base):
        return UNKNOWN
    change = round(100 * (value / base - 1))
    return number(change, 0, signed=bool(change))


def paired_table(first: Outcome, others: list[Outcome]) -> Table:
    """How much longer (s) each of some outcomes takes than the first, run for run."""
    rows = []
    for other in others:
        found, name = compare(first, other), other.name
        if other.model != first.model:
            name = tr("{scenario} ({model})", scenario=other.name, model=other.model_title)
        lower, upper = number(found.lower, signed=True), number(found.upper, signed=True)
        ends = UNKNOWN if found.lower is None else tr("{first} to {last}", first=lower, last=upper)
        longer = number(None if found.longer is None else 100 * found.longer, 0)
        rows.append((name, number(other.time.mean), number(found.mean, signed=True), ends, longer))
    header = (
        tr("Scenario"),
        tr("Mean, s"),
        tr("Difference, s"),
        tr("Its 95 % interval, s"),
        tr("Runs that take longer, %"),
    )
    note = tr(
        "The differences are paired: run k has the same flow factor in every scenario, and the same people as far "
        "as their groups are alike."
    )
    if any(other.runs != first.runs for other in others):
        fewer = tr("A difference is over the runs that both scenarios have, so it need not be that of the two means.")
        note = joined([note, fewer])
    title = tr("Against “{scenario}”, whose mean is {time}", scenario=first.name, time=seconds(first.time.mean))
    return Table(title, header, rows, "lrrrr", note)


def _scenarios(assessment: Assessment) -> Iterator[Block]:
    first, *others = (outcome for outcome in assessment.outcomes if outcome.model == assessment.models[0])
    if others:
        yield paired_table(first, others)
        shown = [first, *sorted(others, key=lambda each: -(each.design_time or np.inf))][:_MOST_CURVES]
        chart = graphs.cumulative(shown, [each.name for each in shown], tr("The scenarios"))
        if len(others) >= _MOST_CURVES:
            yield Figures([chart], tr("The share of runs that have ended, for the slowest scenarios."))
        else:
            yield Figures([chart], tr("The share of runs that have ended, in each scenario."))


def _models(assessment: Assessment) -> Iterator[Block]:
    rows, charts = [], []
    for name in dict.fromkeys(outcome.name for outcome in assessment.outcomes):
        alike = [outcome for outcome in assessment.outcomes if outcome.name == name]
        if len(alike) > 1:
            charts.append(graphs.cumulative(alike, [each.model_title for each in alike], name))
            for each in alike:
                times = map(number, (each.time.mean, each.time.sd, each.design_time))
                rows.append(
                    (
                        name,
                        each.model_title,
                        *times,
                        _change(each.time.mean, alike[0].time.mean),
                        verdict_word(each.verdict, screening=bool(each.screening)),
                    )
                )
    if rows:
        share = tr("{percentile}, s", percentile=percentile_name(assessment.outcomes[0]))
        header = (
            tr("Scenario"),
            tr("Model"),
            tr("Mean, s"),
            tr("SD, s"),
            share,
            tr("Against the first, %"),
            tr("Verdict"),
        )
        yield Table(tr("The models side by side"), header, rows, "llrrrrl")
        yield Figures(charts[:6], tr("The share of runs that have ended, by each model."), min(len(charts), 2))


def _grids(assessment: Assessment) -> Iterator[Block]:
    if means := assessment.shifted:
        spread = None if None in means else float(np.ptp(np.array(means, float)))
        text = tr_plural(
            "The grid's position is arbitrary, so “{scenario}” was also run on {count} shifted grid. Its mean time, "
            "{mean} in the same runs on the study's grid, is {shifted} on that one: a spread of {spread}.",
            "The grid's position is arbitrary, so “{scenario}” was also run on {count} shifted grids. Its mean time, "
            "{mean} in the same runs on the study's grid, is {shifted} on those: a spread of {spread}.",
            len(means) - 1,
            scenario=assessment.outcomes[0].name,
            mean=seconds(means[0]),
            shifted=[*map(number, means[1:-1]), seconds(means[-1])],
            spread=seconds(spread),
        )
        yield Text(text)


def hand_calculations(assessment: Assessment) -> Iterator[Block]:
    """The appendix of hand calculations, beside the simulation.

    The sheets of the first and of the slowest scenario are printed. All of them are among the CSV tables.
    """
    done = [outcome for outcome in assessment.outcomes if outcome.calculations]
    stations = [(outcome, sheet) for outcome in assessment.outcomes for sheet in outcome.station_calculations]
    if done or stations:
        yield Heading(tr("Hand calculations"))
    if done:
        yield from (*beside_the_simulation(assessment), *_general_methods(done))
    if stations:
        yield from (Heading(stations[0][1].method, 3), Text(stations[0][1].steps))
        printed = {stations[0][0], max(stations, key=lambda pair: pair[1].time)[0]}
        for outcome, sheet in stations:
            yield from _sheets(tr("NFPA 130"), outcome.name, sheet, printed=outcome in printed)


def beside_the_simulation(assessment: Assessment) -> Iterator[Table]:
    """The times (s) by the SFPE and MChS methods, if any scenario has them."""
    if not (done := [outcome for outcome in assessment.outcomes if outcome.calculations]):
        return
    rows = [
        (
            outcome_name(assessment, o),
            number(mean := o.steady_time if o.flow_scatter else o.time.mean),
            *(cell for c in o.calculations for cell in (number(c.time), _change(c.time, mean))),
        )
        for o in done
    ]
    header = (
        tr("Scenario"),
        tr("Simulation, mean, s"),
        tr("SFPE, s"),
        tr("Difference, %"),
        tr("MChS, s"),
        tr("Difference, %"),
    )
    note = tr(
        "Both follow the routes that people set out on, with the doors as they are at ignition and no smoke. The "
        "simulation holds doors to SFPE's capacities, so agreement with SFPE verifies it and does not validate it. "
        "MChS passes two to three times as many through a door that does not jam, and far fewer down a stair that does."
    )
    if any(outcome.errands != ErrandResults() and not outcome.calculations for outcome in assessment.outcomes):
        note = joined([note, tr("Scenarios with lifts, helpers or stops are beyond both methods.")])
    if any(outcome.flow_scatter for outcome in done):
        note = joined([tr("The simulation's time here is the one with no flow scatter."), note])
    note = joined([note, conduct_in_hand_calculations(done)])
    yield Table(tr("Hand calculations beside the simulation"), header, rows, "lrrrrr", note)


def _general_methods(done: list[Outcome]) -> Iterator[Block]:
    printed = {done[0], max(done, key=lambda outcome: outcome.calculations[0].time)}
    for method, calculation in enumerate(done[0].calculations):
        yield from (Heading(calculation.method, 3), Text(calculation.steps))
        for outcome in done:
            yield from _sheets(_METHODS[method], outcome.name, outcome.calculations[method], printed=outcome in printed)


def _sheets(method: str, scenario: str, calculation: Calculation, *, printed: bool) -> Iterator[Table]:
    density, flow, speed = calculation.units
    header = (
        tr("Segment"),
        tr("People"),
        with_unit(tr("Length"), "m"),
        with_unit(tr("Width"), "m", fine=True),
        with_unit(tr("Density"), density),
        with_unit(tr("Flow"), flow),
        with_unit(tr("Speed"), speed),
        tr("Time, s"),
    )
    rows: dict[bool, list[tuple[str, ...]]] = {True: [], False: []}
    for each in calculation.segments:
        sizes = (number(value, 2) for value in (each.width, each.density, each.flow, each.speed))
        rows[each.counted].append((each.name, number(each.people, 0), number(each.length), *sizes, number(each.time)))
    total = (tr("in all"), *[""] * 6, number(calculation.time))
    governing = tr("{method}, “{scenario}”: the governing route", method=method, scenario=scenario)
    others = tr("{method}, “{scenario}”: the other passages", method=method, scenario=scenario)
    yield Table(governing, header, [*rows[True], total], "lrrrrrrr", printed=printed)
    yield Table(others, header, rows[False], "lrrrrrrr", printed=False)
