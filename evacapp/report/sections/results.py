"""A section for each scenario and model."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from evacapp.assessment.analyses.measurements import RUNS
from evacapp.report import charts, plans
from evacapp.report.building_section import has_heights, section_of
from evacapp.report.document.blocks import Banner, Block, Figures, Heading, Table, Text
from evacapp.report.document.figures import Chart, Section, plan_shape
from evacapp.report.flow_wording import NO_SCATTER, steady_words
from evacapp.report.sections import crowding
from evacapp.report.sections.behaviour.conduct import conduct_tables
from evacapp.report.sections.behaviour.dose import dose_words, doses
from evacapp.report.sections.behaviour.errands import errand_tables
from evacapp.report.sections.inputs import occupants_table
from evacapp.report.stair_plans import people_in_plan, places_of
from evacapp.report.wording import (
    VERDICTS,
    number,
    outcome_name,
    percentile_name,
    seconds,
)
from evacapp.results.assessment import Assessment, Clearing, Outcome
from evacapp.results.statistics import spread
from evacapp.text.message import joined, tr, tr_plural
from evacapp.text.units import with_unit

_MOST_IN_FULL = 6
"""With more results than this, each has only its chief maps, and only the first and the slowest their densities."""
_MOST_ALIKE, _MOST_STAIRS = 3, 12
"""The most alike floors that each have their snapshots, and the most stairs in one drawing of a section."""


def results(assessment: Assessment) -> Iterator[Block]:
    """The chapter of results, with a section for each outcome."""
    yield Heading(tr("Results"), room=470)
    sections: dict[Section, str] = {}
    in_full = len(assessment.outcomes) <= _MOST_IN_FULL
    slowest = max(assessment.outcomes, key=lambda each: each.design_time or np.inf)
    crowded = assessment.outcomes if in_full else (assessment.outcomes[0], slowest)
    explained = next((each for each in crowded if "service" in each.maps.values), None)
    for outcome in assessment.outcomes:
        yield Heading(outcome_name(assessment, outcome), 2, room=420)
        if outcome.scenario.description:
            yield Text(outcome.scenario.description)
        title, tone = VERDICTS[outcome.verdict]
        yield Banner(title, [joined(judgement_words(assessment, outcome))], tone)
        if outcome.occupants != assessment.outcomes[0].occupants:
            yield occupants_table(outcome, tr("People in this scenario"))
        yield times_table(outcome)
        yield from conduct_tables(outcome)
        caption = tr_plural(
            "The evacuation time over {count:,} run, without the safety factor.",
            "The evacuation time over {count:,} runs, without the safety factor.",
            outcome.runs,
        )
        yield Figures(charts_of(outcome), caption, 2)
        caption = tr(
            "Each input's share of the variance, from a fit to these runs. An input that is the same in every run has "
            "no share, however much it adds to the time."
        )
        yield Figures(charts.drivers(outcome), caption)
        yield from doses(outcome)
        yield from (_references(outcome), exits_table(outcome), *errand_tables(outcome))
        yield from _section(assessment, outcome, sections)
        yield from (bottlenecks_table(outcome), clearing_table(outcome), _directions(outcome), *measurements(outcome))
        yield from _maps(outcome, in_full=in_full)
        if outcome is explained:
            yield crowding.service_table()
        if outcome in crowded:
            yield from crowding.density_maps(outcome)
            yield from crowding.people_by_place(outcome)


def charts_of(outcome: Outcome) -> list[Chart]:
    """An outcome's four charts of its evacuation times."""
    return [
        charts.distribution(outcome),
        charts.cumulative([outcome]),
        charts.egress_curves(outcome),
        charts.convergence(outcome),
    ]


def judgement_words(assessment: Assessment, outcome: Outcome) -> Iterator[str]:
    """The sentences under a verdict: its reason, what qualifies it, the percentile and the margin.

    With no flow scatter the spread is far too narrow for a chance of exceeding the ASET, so none is given.
    """
    judgement, (lower, upper) = outcome.judgement, outcome.bounds
    yield judgement.reason
    yield from tightest_place(outcome)
    yield from outcome.qualifications
    if outcome.design_time is not None:
        time = {"percentile": percentile_name(outcome), "time": outcome.design_time}
        if lower and upper:
            yield tr(
                "The {percentile} of the evacuation time is {time:,.1f s}, with bounds of {lower:,.1f (s)} and "
                "{upper:,.1f s}.",
                **time,
                lower=lower,
                upper=upper,
            )
        else:
            yield tr("The {percentile} of the evacuation time is {time:,.1f s}.", **time)
    if judgement.margin is not None:
        margin = seconds(judgement.margin, signed=True)
        if error := outcome.model_error:
            yield tr(
                "The margin is {margin}, beside a typical model error of {error:,.1f s}.", margin=margin, error=error
            )
        else:
            yield tr("The margin is {margin}.", margin=margin)
    if outcome.doses:
        yield dose_words(outcome)
    if not outcome.flow_scatter:
        yield NO_SCATTER
    elif judgement.exceeding:
        share, low, high = (100 * part for part in judgement.exceeding)
        yield tr(
            "The chance that one evacuation exceeds the ASET is {share:.1f} % ({low:.1f} to {high:.1f} %).",
            share=share,
            low=low,
            high=high,
        )
    if steady := steady_words(assessment, [outcome]):
        yield steady


def tightest_place(outcome: Outcome) -> list[str]:
    """Where a place's own limit leaves the least time to spare, if one does. The study's limit is then no guide."""
    maps = outcome.maps
    if "margin" not in maps.values or np.isnan(maps.values["margin"]).all():
        return []
    cell = np.nanargmin(maps.values["margin"])
    if (allowed := float(maps.values["allowed"][cell])) >= (outcome.time_limit or np.inf):
        return []
    words = tr(
        "The least time to spare is on “{level}”, at a place that is allowed {allowed}.",
        level=maps.levels[maps.level[cell]],
        allowed=seconds(allowed),
    )
    return [words]


def times_table(outcome: Outcome) -> Table:
    """The statistics, over the runs, of the evacuation time and its parts (s)."""
    rows = outcome.rows
    figures: dict[str, np.ndarray] = {tr("Evacuation time"): outcome.times}
    if (rows["safe"] < rows["time"]).any():
        figures[tr("Until all are in a protected stair, a refuge or outside")] = rows["safe"]
    if rows["refuge"].any():
        label = tr_plural(
            "Until {count:,} person is in a refuge",
            "Until the last of {count:,} people is in a refuge",
            int(rows["sheltered"].max()),
        )
        figures[label] = rows["refuge"]
    labels = {
        "waiting": tr("The last person: until setting off"),
        "planned": tr("The last person: lifts, help and stops"),
        "walking": tr("The last person: walking"),
        "queueing": tr("The last person: queueing"),
    }
    for part in outcome.last_parts:
        figures[labels[part]] = np.where(rows["left"] > 0, np.inf, rows[f"last_{part}"])
    figures[tr("Longest that anybody queues")] = np.where(rows["left"] > 0, np.inf, rows["longest_queue"])
    figures[tr("Mean time queueing")] = np.where(rows["left"] > 0, np.inf, rows["mean_queue"])
    lines = [(name, *map(number, vars(spread(values)).values())) for name, values in figures.items()]
    left = outcome.unfinished_runs
    note = tr_plural(
        "People were left inside in {count:,} run; each counts as longer than any limit.",
        "People were left inside in {count:,} runs; each counts as longer than any limit.",
        left,
    )
    header = (tr("Seconds"), tr("Mean"), tr("SD"), tr("Minimum"), tr("Median"), "95 %", "99 %", tr("Maximum"))
    return Table(tr("Times"), header, lines, "lrrrrrrr", note if left else "")


def _references(outcome: Outcome) -> Table:
    mean = outcome.time.mean
    rows = [
        (each.label, number(each.time), number(mean), number(mean and 100 * (mean / each.time - 1), 0, signed=True))
        for each in outcome.scenario.references
    ]
    return Table(
        tr("Times from elsewhere"),
        (tr("Source"), tr("Its time, s"), tr("Mean here, s"), tr("Difference, %")),
        rows,
        "lrrr",
    )


def exits_table(outcome: Outcome) -> Table:
    """How many people used each exit and refuge, when (s) and at what flow (people/s)."""
    rows = []
    for use in (*outcome.exits, *outcome.refuges):
        flow = (use.people - 1) / (use.last - use.first) if use.people > 5 and use.last and use.first else None
        name = tr("{name} (refuge)", name=use.name) if use.kind == "refuge" else use.name
        name = tr("{name} (closed)", name=name) if use.closed else name
        figures = (number(use.people), number(use.first), number(use.last), number(flow, 2))
        rows.append((name, number(use.width, 2), number(use.capacity, 2), *figures))
    header = (
        tr("Exit"),
        with_unit(tr("Width"), "m", fine=True),
        tr("Capacity, people/s"),
        tr("People"),
        tr("First, s"),
        tr("Last, s"),
        tr("Mean flow, people/s"),
    )
    return Table(tr("Use of the exits, as means over the runs"), header, rows, "lrrrrrr")


def _kind_of(clearing: Clearing) -> str:
    if clearing.floor:
        return tr("room on {floor}", floor=clearing.floor)
    return {"room": tr("room"), "floor": tr("floor"), "stair": tr("stair")}[clearing.kind]


def clearing_table(outcome: Outcome) -> Table:
    """When (s) places are clear: every floor and stair, the rooms with a limit, and the slowest other rooms."""
    rooms = sorted((c for c in outcome.clearings if c.kind == "room"), key=lambda c: -(c.latest or np.inf))
    shown = [
        c
        for c in outcome.clearings
        if c.kind != "room"
        or c in rooms[:8]
        or (c.time_limit and (len(rooms) < 30 or (c.latest or np.inf) > c.time_limit))
    ]
    rows = [(c.name, _kind_of(c), number(c.mean), number(c.latest), number(c.time_limit, 0)) for c in shown]
    left_out = len(outcome.clearings) - len(shown)
    note = (
        tr_plural(
            "{count:,} room that clears in time is in summary.json.",
            "{count:,} rooms that clear in time are in summary.json.",
            left_out,
        )
        if left_out
        else ""
    )
    header = (tr("Place"), tr("Kind"), tr("Mean, s"), tr("Latest, s"), tr("Its earliest limit, s"))
    return Table(
        tr("When each place is clear"), header, rows if len({row[2:] for row in rows}) > 1 else [], "llrrr", note
    )


def bottlenecks_table(outcome: Outcome) -> Table:
    """The six passages that cause the most waiting (person-minutes)."""
    rows = [
        (
            each.name,
            tr("on the stair") if each.place.x is None else str(each.place),
            number(each.width, 2),
            number(each.capacity, 2),
            number(each.waiting / 60),
            number(100 * each.share, 0),
        )
        for each in outcome.bottlenecks[:6]
    ]
    header = (
        tr("Passage"),
        tr("Where"),
        with_unit(tr("Width"), "m", fine=True),
        tr("Capacity, people/s"),
        tr("Waiting, person-minutes"),
        tr("Share, %"),
    )
    return Table(tr("The bottlenecks, by the waiting that they cause"), header, rows, "llrrrr")


def measurement_tables(outcome: Outcome) -> Iterator[Table]:
    """A table of the measuring lines and one of the measuring areas, where there are any."""
    for keys in dict.fromkeys(tuple(each.figures) for each in outcome.measurements):
        alike = [each for each in outcome.measurements if tuple(each.figures) == keys]
        rows = [(each.name, *(number(value, 2) for value in each.figures.values())) for each in alike]
        runs = min(outcome.runs, RUNS)
        if "count" in alike[0].series:
            title = tr_plural("Lines, as means over {count:,} run", "Lines, as means over {count:,} runs", runs)
        else:
            title = tr_plural("Areas, as means over {count:,} run", "Areas, as means over {count:,} runs", runs)
        capped = tr("The models cap the density of a queue, so judge congestion by the time spent queueing.")
        yield Table(
            title, (tr("Name"), *keys), rows, "l" + "r" * len(keys), capped if "density" in alike[0].series else ""
        )


def measurements(outcome: Outcome) -> Iterator[Block]:
    """The tables of the measuring lines and areas, and charts of the first eight."""
    yield from measurement_tables(outcome)
    yield Figures(
        [charts.measurement_chart(each) for each in outcome.measurements[:8]], tr("The measurements over time."), 2
    )


def _directions(outcome: Outcome) -> Table:
    counts = outcome.extras.get("directions")
    rows = [] if counts is None else [[number(share) for share in 100 * counts / max(counts.sum(), 1)]]
    header = (tr("Stay, %"), tr("Left, %"), tr("Up, %"), tr("Right, %"), tr("Down, %"))
    return Table(tr("How often each choice was made, along the grid's axes"), header, rows, "rrrrr")


def _maps(outcome: Outcome, *, in_full: bool) -> Iterator[Block]:
    kinds = plans.distinct_floors(outcome.building)
    names = ["stagnation", "latest", "movement", "occupation", "conflict", "distance"]
    names = [name for name in ("stranded", "margin", "allowed") if name in outcome.maps.values] + names
    for storeys in kinds:
        shape = plan_shape(outcome.building.floors[storeys.levels[0]])
        columns = 3 if shape > 0.9 else 2 if shape > 0.22 else 1
        shown = names[: 6 if in_full and len(kinds) == 1 else max(columns, 2) * (2 if in_full and columns < 3 else 1)]
        if len(storeys.levels) > 1:
            subject = tr("Maps of {floors}, the worst of these floors at each point.", floors=storeys.name)
        else:
            subject = tr("Maps of {floor}.", floor=storeys.name)
        caption = joined([subject, tr("Figures are for each 0.4 m cell, and means over the runs unless stated.")])
        if places_of(outcome.building).stairways:
            caption = joined([caption, tr("A stair is painted with the floor that it leads down from.")])
        yield Figures([plans.map_plan(outcome, name, storeys) for name in shown], caption, columns)
        if in_full or len(kinds) == 1:
            yield from _snapshots(outcome, storeys, 4 if columns == 3 else columns)


def _snapshots(outcome: Outcome, storeys: plans.Storeys, columns: int) -> Iterator[Block]:
    """Of each floor, or of the busiest of many that are alike. A floor that is empty at a moment is not drawn."""
    building, levels = outcome.building, storeys.levels
    floors = [people_in_plan(building, moment)[0] for moment in outcome.moments]
    if is_sample := len(levels) > _MOST_ALIKE:
        levels = (max(levels, key=lambda level: sum(np.sum(each == level) for each in floors)),)
    for level in levels:
        name, moments = building.floors[level].name, zip(outcome.moments, floors, strict=True)
        sentences = [
            tr("Snapshots of {floor} in the median run.", floor=name),
            tr("It is the busiest of {floors}.", floors=storeys.name) if is_sample else "",
            tr("People on a stair are shown with the floor that it leads down from.") if building.stairs else "",
        ]
        shown = [plans.snapshot(outcome, moment, level) for moment, each in moments if level in each]
        yield Figures(shown, joined(sentences), columns)


def _section(assessment: Assessment, outcome: Outcome, drawn: dict[Section, str]) -> Iterator[Block]:
    """The building's section, if it has heights. `drawn` holds those so far, with the names of their outcomes."""
    if not has_heights(outcome.building):
        return
    section = section_of(outcome.building, outcome.passages, outcome.errands.lifts)
    if section in drawn:
        yield Text(tr("As many people use each stair and exit as in the section for “{name}”.", name=drawn[section]))
        return
    drawn[section] = outcome_name(assessment, outcome)
    sentences = [
        tr("Section, with the people who use each exit, as means over the runs. Only heights are to scale."),
        tr("The stairs are set out beside the floors, with all their users above and those of each storey beside them.")
        if section.stairs
        else "",
        tr("Above a lift's shaft are its passengers.") if section.lifts else "",
    ]
    firsts = range(0, len(section.stairs) or 1, _MOST_STAIRS)
    yield Figures([replace(section, stairs=section.stairs[n : n + _MOST_STAIRS]) for n in firsts], joined(sentences))
