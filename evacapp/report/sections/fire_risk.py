"""The chapter on the individual fire risk by MChS order 1140: its inputs, method, figures and conclusion."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from evacapp.assessment.mchs.control_points import REACH
from evacapp.handcalc.fire_risk import DOORS_OPEN, RISK_LIMIT, USABLE_SHARE, FireRisk, power_of_ten
from evacapp.models.sigma.tables import SLOWEST
from evacapp.report.document.blocks import Banner, Block, Figures, Heading, Items, Table, Text
from evacapp.report.document.figures import PlanChange
from evacapp.report.figures.plans import scenario_plan
from evacapp.report.sections.inputs.fire import CAUSE_NAMES
from evacapp.report.wording import UNKNOWN, number, outcome_name, percentile_name, verdict_heading, verdict_word
from evacapp.results.assessment import Assessment, Outcome
from evacapp.results.judgement import Qualification, in_quotes, over_scenarios
from evacapp.scenario.fire_room import fire_room_times
from evacapp.study.schema.mchs.fire_risk import USES
from evacapp.study.schema.mchs.mobility import MOBILITY_GROUPS
from evacapp.study.schema.study import Study
from evacapp.text.citation import cite
from evacapp.text.message import joined, tr
from evacapp.text.units import with_unit

TITLE = tr("Calculation of the individual fire risk")
_SYSTEMS = {
    "sprinklers": tr("Automatic extinguishing, Kап"),
    "fire_alarm": tr("Fire detection, Kобн"),
    "warning_system": tr("Warning system, Kсоуэ"),
    "smoke_control": tr("Smoke control, Kпдз"),
}
_GROUNDS = {"level": tr("level"), "door": tr("doorway"), "down": tr("stair down"), "up": tr("stair up")}
_RAMPS = {"down": tr("ramp down"), "up": tr("ramp up")}
_ORIGINS = {"stated": tr("stated"), "fire": tr("fire data"), "data-end": tr("end of the data"), "none": tr("none")}
_Assessed = list[tuple[Outcome, FireRisk]]


def fire_risk(assessment: Assessment) -> Iterator[Block]:
    """The chapter, or nothing unless a scenario is held to the order."""
    if not (assessed := _assessed(assessment.outcomes)):
        return
    yield Heading(tr("Individual fire risk"))
    yield Text(
        tr(
            "The risk is worked out by the method of {order}. The program knows the order only at second hand or from "
            "memory. The list of quoted values says which of them the engineer has confirmed against its text.",
            order=cite("mchs-1140"),
        )
    )
    yield Heading(tr("Input data"), 2)
    yield from _inputs(assessment, assessed)
    yield from _groups(assessed)
    yield Heading(tr("Method"), 2)
    yield from _method(assessment, assessed)
    yield Heading(tr("Control points and risk"), 2, room=280)
    yield from _plans(assessment, assessed)
    yield from risk_tables(assessment, assessment.outcomes)
    yield Heading(tr("Conclusion on the risk"), 2, room=110)
    yield _conclusion(replace(assessment, outcomes=tuple(each for each, _ in assessed)).main)


def risk_tables(assessment: Assessment, outcomes: Sequence[Outcome]) -> Iterator[Block]:
    """The times at some outcomes' control points, and their risks with the formula's numbers."""
    if not (assessed := _assessed(outcomes)):
        yield Text(tr("The fire risk is not worked out in this scenario."))
        return
    yield from (_points_table(assessment, outcome, risk) for outcome, risk in assessed)
    header = [tr("Scenario"), tr("Qп (1 − Kап) Pпр (1 − Pэ) (1 − Kпз)"), tr("R, a year"), tr("Verdict")]
    rows = [
        [
            outcome_name(assessment, outcome),
            _worked(risk),
            UNKNOWN if risk.risk is None else power_of_ten(risk.risk),
            verdict_word(outcome.verdict, screening=bool(outcome.screening)),
        ]
        for outcome, risk in assessed
    ]
    note = tr("Pэ is the minimum over the control points, or 0 if anybody is left inside in any run.")
    notes = [note, *(risk.weighting() for _, risk in assessed)]
    yield Table(tr("Individual fire risk"), header, rows, "llrl", joined(notes))


def _assessed(outcomes: Sequence[Outcome]) -> _Assessed:
    return [(outcome, outcome.fire_risk) for outcome in outcomes if outcome.fire_risk]


def _inputs(assessment: Assessment, assessed: _Assessed) -> Iterator[Table]:
    """One table for each set of scenarios whose inputs are the same."""
    alike: dict[tuple[tuple[tuple[str, str, str], ...], str], dict[str, None]] = {}
    for outcome, risk in assessed:
        study = assessment.study_of(outcome)
        source = study.fire_risk.source if study.fire_risk else ""
        alike.setdefault((tuple(_input_rows(study, risk)), source), {})[outcome.name] = None
    for (rows, source), names in alike.items():
        title = tr("Inputs of the risk: {names}", names=tuple(names)) if len(alike) > 1 else tr("Inputs of the risk")
        notes = [
            tr("The coefficients of systems that comply are second-hand."),
            tr("Source: {source}", source=source) if source else tr("No source is given for what is stated."),
        ]
        yield Table(title, [tr("Input"), tr("Value"), tr("Basis")], rows, "lrl", joined(notes))


def _input_rows(study: Study, risk: FireRisk) -> Iterator[tuple[str, str, str]]:
    table, factors = study.fire_risk, risk.factors
    assert table is not None
    basis = tr("stated") if table.frequency else tr("the order, for {use} (second-hand)", use=USES[table.use].title)
    yield tr("Fires a year, Qп"), power_of_ten(factors.frequency), basis
    yield tr("Presence, Pпр"), number(factors.presence, 3), tr("{hours:g} h of 24", hours=table.hours)
    for key, title in _SYSTEMS.items():
        basis = tr("stated to comply") if getattr(table, key) else tr("not stated to comply, so not counted")
        yield title, number(getattr(factors, key)), basis
    yield tr("Fire protection, Kпз"), number(factors.protection, 4), tr("1 − (1 − Kобн Kсоуэ) (1 − Kобн Kпдз)")


def _groups(assessed: _Assessed) -> Iterator[Table]:
    rows = []
    for name, group in MOBILITY_GROUPS.items():
        if people := max(risk.groups.get(name, 0) for _, risk in assessed):
            first = [group.title, number(people, 0 if people >= 1 else 1), number(group.area, 3)]
            for ground, law in group.laws.items():
                way = (_GROUNDS if group.stairs else _GROUNDS | _RAMPS)[ground]
                figures = number(law.free), number(law.a, 3), number(law.threshold, 3), number(law.capacity, 2)
                rows.append([*first, way, *figures])
                first = [""] * len(first)
    header = [
        tr("Mobility group"),
        tr("People"),
        with_unit("f", "m²"),
        tr("Way"),
        with_unit(tr("V₀"), "m/min"),
        "a",
        with_unit(tr("D₀"), "people/m²"),
        with_unit(tr("Maximum flow"), "people/(m·s)"),
    ]
    note = tr(
        "V = V₀ (1 − a ln(D / D₀)) at densities D over D₀, and f is the projection area; tables П2.6 and П2.7, "
        "second-hand. The sources differ on f for ages over 60, and the larger is taken; one holds that the order "
        "misprints a for M0-2 on the level."
    )
    if rows:
        yield Table(tr("Mobility groups and their speed laws"), header, rows, "lrrlrrrr", note)


def _method(assessment: Assessment, assessed: _Assessed) -> Iterator[Block]:
    outcome, risk = min(assessed, key=lambda pair: pair[0].runs - pair[1].runs_needed)
    studies = [assessment.study_of(each) for each, _ in assessed]
    items = [
        tr(
            "Risk. R = Qп (1 − Kап) Pпр (1 − Pэ) (1 − Kпз), and the maximum over the scenarios counts (second-hand). "
            "Each scenario counts in full, unless its risk is said to be weighted for fire doors. "
            "The criterion is not met if R is over its limit with the times at their upper bounds."
        ),
        tr(
            "Probability of evacuation. Pэ is 0.999 if tнэ + tр ≤ 0.8 tбл; 0 if tр ≥ 0.8 tбл or tск is over 6 min; and "
            "otherwise 0.999 (0.8 tбл − tр) / tнэ. This is second-hand and disputed: one source gives it for the "
            "lapsed order 382 only."
        ),
        tr(
            "Times. tнэ + tр is when the last person is at a door, or within {reach:g m} of a point. It is the "
            "{percentile} of {runs:,} runs, at its upper bound with {confidence:.3g} % confidence, which needs "
            "{needed:,} runs; with fewer it is the worst run's, and the criterion cannot be met. The order asks for "
            "the 0.999 quantile (second-hand). The start time tнэ is the earliest of anybody who is inside then, or at "
            "0.8 tбл if that is sooner, so that no group has a lower Pэ.",
            reach=REACH,
            percentile=percentile_name(outcome),
            runs=outcome.runs,
            confidence=outcome.confidence,
            needed=risk.runs_needed,
        ),
        tr(
            "Jams. The order counts a queue while people cover over half of its floor (from memory). The simulation "
            "limits density, so tск counts a queue of any density: it is the longest anywhere in the building, in the "
            "simulation or, where everybody walks straight out by open ways, by the formula N f / (q δ)."
        ),
        tr("Whoever is held up in the simulation counts as in the jam until they are out, so tск errs long."),
        tr(
            "Movement. The simulation is not one of the order's own models. Each person is slowed by the density "
            "ahead, by their mobility group's law for the level, a stair or a ramp, but keeps at least {slowest:g} % "
            "of their speed. Speeds on stairs are adjusted for the size of the steps. A doorway has no length: it and "
            "every other passage are held to the model's own capacity, and to the maximum flow of each group's laws "
            "where that is less. Nobody counts as smaller than an adult.",
            slowest=100 * SLOWEST,
        ),
    ]
    if any(study.fire for study in studies):
        items.append(
            tr(
                "Blocking. A time from fire data is when the first limit is reached. The order's limits on O₂, CO₂, CO "
                "and HCl are applied to those gases that the data hold, and are named as toxic dose or irritants. The "
                "limits are second-hand, and that on radiant flux and the visibility factor are from memory."
            )
        )
    if any(study.criteria and (study.criteria.safety_factor > 1 or study.criteria.margin) for study in studies):
        items.append(tr("In Pэ, 0.8 tбл is further reduced by this assessment's own margin and safety factor."))
    if others := [each.model_title for each, _ in assessed if each.model != "sigma"]:
        items.append(tr("These models do not use the speed laws: {models}.", models=in_quotes(others)))
    yield Items(items)


def _plans(assessment: Assessment, assessed: _Assessed) -> Iterator[Figures]:
    plans = []
    for outcome, risk in {outcome.name: (outcome, risk) for outcome, risk in assessed}.values():
        burning = fire_room_times(assessment.study_of(outcome), outcome.building)
        for level, floor in enumerate(outcome.building.floors):
            places = enumerate((point.place for point in risk.points), 1)
            pins = [(str(n), (at.x or 0.0, at.y or 0.0)) for n, at in places if at.floor == floor.name]
            names = burning.room if burning and floor.name in burning.floor else ()
            origin = [PlanChange("origin", room.area, room.name) for room in floor.rooms if room.name in names]
            if pins or origin:
                title = joined([outcome.name, floor.name], ": ")
                plans.append(replace(scenario_plan(outcome, level, title), pins=pins, changes=origin))
    yield Figures(plans, tr("The control points, by their numbers in the tables."), columns=min(len(plans), 2))


def _points_table(assessment: Assessment, outcome: Outcome, risk: FireRisk) -> Table:
    times = tr("tнэ"), tr("tр"), tr("tнэ + tр"), tr("tбл"), tr("0.8 tбл"), tr("tск")
    header = [tr("Control point"), *(with_unit(time, "s") for time in times), tr("Pэ"), tr("tбл from")]
    rows = []
    for n, point in enumerate(risk.points, 1):
        start, passed = point.start, None
        if start is not None and point.movement is not None:
            start, passed = round(start, 1), round(start + point.movement, 1)
        moving = None if start is None or passed is None else passed - start
        usable = None if point.blocking is None else USABLE_SHARE * point.blocking
        figures = map(number, (start, moving, passed, point.blocking, usable, risk.jam))
        name = tr("{number}. {name}", number=n, name=point.name)
        rows.append(
            [name, *figures, number(point.probability, 3), CAUSE_NAMES.get(point.cause, _ORIGINS[point.origin])]
        )
    notes = [tr("tнэ is the start time, tр the time of movement, tбл the blocking time and tск the life of a jam.")]
    if (room := fire_room_times(assessment.study_of(outcome), outcome.building)) and room.pre_evacuation:
        notes.append(
            tr(
                "The fire is in “{room}”, where the pre-movement time is {time:.1f s} by the order's rule for that "
                "room (second-hand).",
                room=room.room[0],
                time=room.pre_evacuation.at(0.5),
            )
        )
    if any(point.start is None for point in risk.points):
        notes.append(tr("Nobody passes a point that has no start time."))
    title = tr("Control points: {scenario}", scenario=outcome_name(assessment, outcome))
    return Table(title, header, rows, "lrrrrrrrl", joined(notes))


def _worked(risk: FireRisk) -> str:
    if risk.probability is None:
        return UNKNOWN
    own = tr(
        "{frequency:g} × (1 − {sprinklers:g}) × {presence:.3g} × (1 − {probability:.5g}) × (1 − {protection:g})",
        frequency=risk.factors.frequency,
        sprinklers=risk.factors.sprinklers,
        presence=risk.factors.presence,
        probability=risk.probability,
        protection=risk.factors.protection,
    )
    if risk.doors_shut is None:
        return own
    other = power_of_ten(risk.doors_shut[1])
    return tr("{open:g} × {own} + {shut:g} × {other}", open=DOORS_OPEN, own=own, shut=1 - DOORS_OPEN, other=other)


def _conclusion(assessment: Assessment) -> Banner:
    """Of an assessment that has only the outcomes with a risk, and no comparisons."""
    assessed, lines = _assessed(assessment.outcomes), list[str]()
    if risks := [(risk.risk, outcome) for outcome, risk in assessed if risk.risk is not None]:
        highest, governing = max(risks, key=lambda pair: pair[0])
        lines.append(
            tr(
                "The maximum individual fire risk is {risk} a year, in scenario “{scenario}”. Law 123-FZ, article 79, "
                "allows {limit}.",
                risk=power_of_ten(highest),
                scenario=outcome_name(assessment, governing),
                limit=power_of_ten(RISK_LIMIT),
            )
        )
    failing = (outcome for outcome, _ in assessed if outcome.verdict != "met")
    lines += [joined([outcome_name(assessment, outcome), outcome.judgement.reason], ": ") for outcome in failing]
    found = [(each.name, Qualification(note, 0, note)) for each, risk in assessed for note in risk.caveats()]
    caveats = list(over_scenarios(found, {each.name for each, _ in assessed}))
    caveats += [tr("This is a screening result, and shows no compliance.")] * bool(assessment.screening)
    title, tone = verdict_heading(assessment)
    return Banner(title, [*lines, *caveats], "doubt" if caveats and tone == "good" else tone)
