"""The chapter of results: each scenario's verdict, times, exits and bottlenecks."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from evacapp.report.document.blocks import Banner, Block, Figures, Heading, Text, Tone
from evacapp.report.document.figures import Chart
from evacapp.report.figures import charts
from evacapp.report.sections.behaviour.dose import dose_words
from evacapp.report.sections.behaviour.errands import errand_tables
from evacapp.report.sections.inputs import fire
from evacapp.report.sections.outcomes import maps
from evacapp.report.sections.outcomes.result_tables import exits_table, references_table
from evacapp.report.sections.verdicts.margins import margin_text
from evacapp.report.wording import outcome_name, percentile_name, seconds, verdict_heading
from evacapp.report.words.flow_wording import NO_SCATTER, steady_words
from evacapp.report.words.place_words import place_words
from evacapp.results.assessment import Assessment, Outcome
from evacapp.text.message import joined, tr, tr_plural

_MOST_SECTIONS = 4
"""With more outcomes than this, the first and the worst have a section in the main text, and the others a banner."""


def governing(assessment: Assessment) -> list[Outcome]:
    """The outcomes from the worst on: by verdict, then by margin, then by time."""

    def rank(outcome: Outcome) -> tuple[int, float, float]:
        margin = outcome.judgement.margin
        order = ("not met", "inconclusive", "met", None).index(outcome.verdict)  # not translated
        return order, -np.inf if margin is None else margin, -(outcome.design_time or np.inf)

    return sorted(assessment.outcomes, key=rank)


def featured(assessment: Assessment) -> list[Outcome]:
    """The outcomes that have a section in the main text, in the study's order."""
    outcomes = assessment.outcomes
    chosen = outcomes if len(outcomes) <= _MOST_SECTIONS else [outcomes[0], *governing(assessment)[:2]]
    return [each for each in outcomes if each in chosen]


def results(assessment: Assessment) -> Iterator[Block]:
    """The chapter of results. Every outcome's verdict is in it, with whatever qualifies that."""
    shown, worst = featured(assessment), governing(assessment)[0]
    yield Heading(tr("Results"))
    for outcome in shown:
        name = outcome_name(assessment, outcome)
        if len(assessment.outcomes) > 1:
            yield Heading(name, 2)
        yield from in_brief(assessment, outcome)
        if outcome is worst:
            yield from fire.conditions(assessment, outcome)
        yield from maps.chief_maps(outcome, name, with_density=outcome is worst)
    if others := [each for each in assessment.outcomes if each not in shown]:
        yield Heading(tr("The other scenarios"), 2)
        yield from _others(assessment, others)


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
        if each.design_time is None:
            entry = tr("“{name}”", name=name)
        else:
            entry = tr(
                "“{name}” ({percentile}: {time:,.1f s})",
                name=name,
                percentile=percentile_name(each),
                time=each.design_time,
            )
        heading = verdict_heading(assessment, each)
        alike.setdefault((heading, (each.judgement.reason, *each.qualifications)), []).append(entry)
    for ((title, tone), sentences), entries in alike.items():
        yield Banner(title, [joined(entries, "; "), joined(sentences)], tone)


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
        margin = margin_text(outcome)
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
