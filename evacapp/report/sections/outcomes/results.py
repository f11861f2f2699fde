"""The chapter of results: each scenario's verdict, times, exits and bottlenecks."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from evacapp.findings import Place
from evacapp.report.document.blocks import Banner, Block, Figures, Heading, Text, Tone
from evacapp.report.document.figures import Chart
from evacapp.report.figures import charts
from evacapp.report.sections.behaviour.dose import dose_words
from evacapp.report.sections.behaviour.errands import errand_tables
from evacapp.report.sections.inputs import fire
from evacapp.report.sections.outcomes import maps
from evacapp.report.sections.outcomes.result_tables import exits_table, references_table
from evacapp.report.sections.verdicts.margins import margin_text, place_name, sum_words
from evacapp.report.sections.verdicts.verdict import worst_first
from evacapp.report.wording import outcome_name, percentile_name, seconds, verdict_heading
from evacapp.report.words.flow_wording import NO_SCATTER, steady_words
from evacapp.report.words.place_words import place_words
from evacapp.results.assessment import Assessment, Outcome
from evacapp.study.schema.criteria import Criteria
from evacapp.text.message import joined, tr, tr_plural

MOST_SECTIONS = 4
"""With more scenarios than this, the first and the worst have a section in the main text, and the others a banner."""


def featured(assessment: Assessment) -> list[Outcome]:
    """The outcomes that have a section in the main text, in the study's order. A comparison has none."""
    outcomes = assessment.main.outcomes
    worst = (*worst_first(assessment)[:2], worst_fire(assessment))
    return [each for each in outcomes if len(outcomes) <= MOST_SECTIONS or each in (outcomes[0], *worst)]


def worst_fire(assessment: Assessment) -> Outcome | None:
    """Of the outcomes that have a fire, the worst. Its conditions are charted in the main text."""
    return next((each for each in worst_first(assessment) if assessment.study_of(each).fire), None)


def results(assessment: Assessment) -> Iterator[Block]:
    """The chapter of results. Every outcome's verdict is in it, with whatever qualifies that."""
    shown, worst, burning = featured(assessment), worst_first(assessment)[0], worst_fire(assessment)
    yield Heading(tr("Results"))
    for outcome in shown:
        name = outcome_name(assessment, outcome)
        if len(assessment.outcomes) > 1:
            yield Heading(name, 2)
        yield from in_brief(assessment, outcome)
        if outcome is burning:
            yield from fire.conditions(assessment, outcome)
        yield from maps.chief_maps(outcome, name, with_density=outcome is worst)
    if others := [each for each in assessment.main.outcomes if each not in shown]:
        yield Heading(tr("The other scenarios"), 2)
        yield from _others(assessment, others)
    if assessment.comparisons:
        yield Heading(tr("The comparison models"), 2)
        yield from _others(assessment, assessment.comparisons)


def in_brief(assessment: Assessment, outcome: Outcome) -> Iterator[Block]:
    """An outcome's verdict, the distribution of its times, its chief bottlenecks, and the use of its ways out."""
    name, (title, tone) = outcome_name(assessment, outcome), verdict_heading(assessment, outcome)
    yield Banner(title, [joined(judgement_words(assessment, outcome))], tone)
    caption = tr_plural(
        "The evacuation time in “{name}” over {count:,} run, without the safety factor.",
        "The evacuation time in “{name}” over {count:,} runs, without the safety factor.",
        outcome.runs,
        name=name,
    )
    caption = joined([caption, charts.limit_words(assessment, [outcome])])
    distribution = [charts.distribution(outcome)] if outcome.unfinished_runs < outcome.runs else []
    yield Figures([*distribution, charts.egress_curves(outcome)], caption, 2)
    yield from _queues(outcome)
    for table in (exits_table(outcome), *errand_tables(outcome), references_table(outcome)):
        yield replace(table, title=tr("{title}, in “{name}”", title=table.title, name=name))


def _queues(outcome: Outcome) -> Iterator[Text]:
    parts = [
        tr("{share:.0f} % at {passage}", share=100 * each.share, passage=each.name)
        if each.name in {use.name for use in outcome.passages} or each.place.x is None
        else tr(
            "{share:.0f} % at {passage} ({place})",
            share=100 * each.share,
            passage=each.name,
            place=place_words(outcome.building, each.place),
        )
        for each in outcome.bottlenecks[:3]
    ]
    if parts:
        yield Text(tr("The main bottlenecks, by their share of all queueing: {shares}.", shares=joined(parts, "; ")))


def _others(assessment: Assessment, outcomes: Sequence[Outcome]) -> Iterator[Banner]:
    """Outcomes share a banner if they have one verdict, for one reason, and with the same qualifications."""
    alike: dict[tuple[tuple[str, Tone], tuple[str, ...]], list[str]] = {}
    for each in outcomes:
        name = outcome_name(assessment, each)
        if each.judgement.margin is not None:
            entry = joined([tr("“{name}”", name=name), joined(_margin_words(each))], ": ")
        elif each.design_time is None:
            entry = tr("“{name}”", name=name)
        else:
            entry = tr(
                "“{name}” ({percentile}: {time:,.1f s})",
                name=name,
                percentile=percentile_name(each),
                time=each.design_time,
            )
        heading = verdict_heading(assessment, each)
        sentences = (each.judgement.reason, *each.qualifications)
        alike.setdefault((heading, sentences), []).append(entry)
    for ((title, tone), sentences), entries in alike.items():
        yield Banner(title, [*entries, joined(sentences)], tone)


def charts_of(outcome: Outcome) -> list[Chart]:
    """An outcome's four charts of its evacuation times."""
    return [
        charts.distribution(outcome),
        charts.cumulative([outcome]),
        charts.egress_curves(outcome),
        charts.convergence(outcome),
    ]


def judgement_words(assessment: Assessment, outcome: Outcome) -> Iterator[str]:
    """The sentences under a verdict: its reason, the margin, what qualifies it and the percentile.

    With no flow scatter the spread is far too narrow for a chance of exceeding the ASET, so none is given.
    """
    judgement, (lower, upper) = outcome.judgement, outcome.bounds
    yield judgement.reason
    yield from _margin_words(outcome)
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
    if outcome.doses:
        yield dose_words(outcome)
    if not outcome.flow_scatter:
        yield NO_SCATTER
    elif judgement.exceeding:
        share, low, high = (100 * part for part in judgement.exceeding)
        chance, criteria = {"share": share, "low": low, "high": high}, outcome.criteria or Criteria()
        if criteria.safety_factor == 1 and not criteria.margin:
            yield tr(
                "The chance that one evacuation exceeds the ASET is {share:.1f} % ({low:.1f} to {high:.1f} %).",
                **chance,
            )
        else:
            yield tr(
                "With any safety factor and required margin, the chance that one evacuation exceeds the ASET is "
                "{share:.1f} % ({low:.1f} to {high:.1f} %).",
                **chance,
            )
    if steady := steady_words(assessment, [outcome]):
        yield steady


def _margin_words(outcome: Outcome) -> Iterator[str]:
    """The governing row of the table of margins."""
    place = outcome.margins[0]
    if place.kind == "unrecorded" or outcome.judgement.margin is None:
        yield from _tightest_place(outcome)
    elif place.kind != "building":
        yield tr("Governing place: {place}.", place=place_name(place))
    if outcome.judgement.margin is None:
        return
    if words := sum_words(outcome):
        yield words
    margin = margin_text(outcome)
    if error := outcome.model_error:
        yield tr("The margin is {margin}, beside a typical model error of {error:,.1f s}.", margin=margin, error=error)
    else:
        yield tr("The margin is {margin}.", margin=margin)


def _tightest_place(outcome: Outcome) -> Iterator[str]:
    """Where an ASET other than the building's leaves the least time, for results with no margin by place."""
    maps = outcome.maps
    if "margin" in maps.values and not np.isnan(maps.values["margin"]).all():
        cell = np.nanargmin(maps.values["margin"])
        if (aset := float(maps.values["allowed"][cell])) < (outcome.time_limit or np.inf):
            level, time = maps.level[cell], seconds(aset)
            x, y = maps.frames[level].to_plan(maps.square[cell] + 0.5)
            place = place_words(outcome.building, Place(maps.levels[level], float(x), float(y)))
            yield (
                tr("The least time to spare is on “{level}”, at a place whose ASET is {aset}.", level=place, aset=time)
                if place == maps.levels[level]
                else tr("The least time to spare is where the ASET is {aset}: {place}.", aset=time, place=place)
            )
