"""The conclusions: those drafted from the results, and then the engineer's own."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from evacapp.report.document.blocks import Block, Heading, Items, Text
from evacapp.report.sections.basis.references import unconfirmed_words
from evacapp.report.sections.behaviour.reliance import lift_conclusions, staff_conclusions
from evacapp.report.sections.design import answering_model_words
from evacapp.report.sections.verdicts.margins import margin_text
from evacapp.report.sections.verdicts.verdict import beside_verdict, governing_words, worst_first
from evacapp.report.wording import outcome_name, percentile_name, verdict_heading, verdict_word
from evacapp.results.analyses import check_notes
from evacapp.results.assessment import Assessment, Outcome
from evacapp.results.judgement import in_quotes
from evacapp.text.message import Message, joined, tr, tr_plural


def conclusions(assessment: Assessment) -> Iterator[Block]:
    """The chapter of conclusions. Each drafted one states a result, and none says what an untried change would do."""
    main = assessment.main
    verdict = tr("{verdict}. {reason}", verdict=verdict_heading(assessment)[0], reason=governing_words(assessment))
    drafted = [
        verdict,
        joined(beside_verdict(assessment, brief=True)),
        joined(_what_takes_the_time(main, worst_first(assessment)[0])),
        joined(_lost_ways_out(main)),
        joined(lift_conclusions(main, worst_first(assessment))),
        joined(staff_conclusions(main)),
        joined(check_notes([replace(check, not_tested=()) for check in assessment.code_checks])),
        *_answers(assessment),
        joined(_conditions(main)),
        unconfirmed_words(assessment),
    ]
    yield Heading(tr("Conclusions"))
    yield Text(tr("The program drafted these conclusions from the results."), small=True)
    yield Items([each for each in drafted if each])
    if own := assessment.study.report.conclusions:
        yield from (Heading(tr("The engineer's conclusions"), 3, room=60), Text(own))


def _what_takes_the_time(assessment: Assessment, outcome: Outcome) -> Iterator[str]:
    """The largest part of the last person's time, as a mean over the runs, and the passage with the most waiting."""
    if outcome.time.mean is None:
        return
    mean = {part: outcome.rows[f"last_{part}"].mean() for part in ("warned", *outcome.last_parts)}
    parts = {
        tr("detection and alarm"): mean["warned"],
        tr("pre-movement"): mean["waiting"] - mean["warned"],
        tr("walking"): mean["walking"],
        tr("queueing"): mean["queueing"],
        tr("lifts, help and stops"): mean.get("planned", 0.0),
    }
    whole = dict(zip(parts, whole_seconds(list(parts.values())), strict=True))
    ranked = [(part, whole[part]) for part in sorted(parts, key=parts.__getitem__, reverse=True) if whole[part] > 0]
    if len(assessment.outcomes) > 1:
        name = outcome_name(assessment, outcome)
        yield tr("In “{name}” the mean evacuation time is {time:,.0f s}.", name=name, time=outcome.time.mean)
    else:
        yield tr("The mean evacuation time is {time:,.0f s}.", time=outcome.time.mean)
    shares = [tr("{part} ({time:,.0f s})", part=part, time=time) for part, time in ranked]
    if shares:
        yield tr("The largest part of the last person's time is {part}.", part=shares[0])
    if shares[1:]:
        yield tr("The rest is {parts}.", parts=joined(shares[1:], ", "))
    if outcome.bottlenecks:
        worst = outcome.bottlenecks[0]
        is_unnamed = isinstance(worst.name, Message)
        yield tr(
            "The passage that causes the most queueing is {passage}, with {share:.0f} % of all the time queued.",
            passage=tr("a narrowing on “{floor}”", floor=worst.place.floor) if is_unnamed else in_quotes([worst.name]),
            share=100 * worst.share,
        )


def whole_seconds(parts: Sequence[float]) -> list[int]:
    """Parts rounded so that they add up to their rounded sum. Those with the largest fractions are rounded up."""
    whole = [math.floor(part) for part in parts]
    for index in sorted(range(len(parts)), key=lambda n: whole[n] - parts[n])[: round(sum(parts)) - sum(whole)]:
        whole[index] += 1
    return whole


def _lost_ways_out(assessment: Assessment) -> Iterator[str]:
    """The worst of the scenarios that lack an exit or a stair. They may differ from the others in more than that."""
    first = assessment.outcomes[0]
    losses = [(outcome, lost) for outcome in worst_first(assessment) if (lost := _lost(outcome, first))]
    if not losses:
        yield tr("No scenario has an exit or a stair closed throughout.")
        return
    outcome, lost = losses[0]
    terms = {"name": outcome_name(assessment, outcome), "lost": in_quotes(lost)}
    if len(losses) == 1:
        yield tr("One scenario loses an exit or a stair: “{name}”, without {lost}.", **terms)
    else:
        yield tr_plural(
            "Of the {count} scenario that loses an exit or a stair, the worst is “{name}”, without {lost}.",
            "Of the {count} scenarios that lose an exit or a stair, the worst is “{name}”, without {lost}.",
            len(losses),
            **terms,
        )
    time, usual = outcome.design_time, first.design_time
    if time is not None and usual is not None and outcome is not first and outcome.percentile == first.percentile:
        yield tr(
            "The {percentile} of its evacuation time is {time:,.0f s}, against {usual:,.0f s} in “{first}”.",
            percentile=percentile_name(outcome),
            time=time,
            usual=usual,
            first=outcome_name(assessment, first),
        )
        own, other = assessment.study_of(outcome), assessment.study_of(first)
        if (own.groups, own.timeline, own.fire) != (other.groups, other.timeline, other.fire):
            yield tr("The two also differ in their occupants, their timeline or their fire.")
        elif round(time) < round(usual):
            yield tr(
                "Losing a way out can shorten the time, where people load the exits unevenly. That is no reason to "
                "close one."
            )
    verdict = verdict_word(outcome.verdict, screening=bool(outcome.screening))
    if outcome.judgement.margin is not None:
        yield tr("Verdict: {verdict}, with a margin of {margin}.", verdict=verdict, margin=margin_text(outcome))
    elif outcome.verdict:
        yield tr("Verdict: {verdict}.", verdict=verdict)


def _lost(outcome: Outcome, first: Outcome) -> list[str]:
    """The exits and stairs that a scenario closes, and those of the first scenario that it has not."""
    present = _ways_out(outcome)
    missing = [name for name in _ways_out(first) if name not in present]
    return [*outcome.scenario.closed_exits, *outcome.scenario.closed_stairs, *missing]


def _ways_out(outcome: Outcome) -> list[str]:
    building = outcome.building
    return [door.name for floor in building.floors for door in floor.exits] + [stair.name for stair in building.stairs]


def _answers(assessment: Assessment) -> Iterator[str]:
    yield from (tr("{title}. {answer}", title=each.title, answer=each.words) for each in assessment.answers)
    yield answering_model_words(assessment)


def _conditions(assessment: Assessment) -> Iterator[str]:
    yield tr_plural(
        "These conclusions hold only for the scenarios that were tested, with up to {count:,} person, and for the "
        "widths, open routes, speeds, and detection, alarm and pre-movement times that this report assumes.",
        "These conclusions hold only for the scenarios that were tested, with up to {count:,} people, and for the "
        "widths, open routes, speeds, and detection, alarm and pre-movement times that this report assumes.",
        max(outcome.people for outcome in assessment.outcomes),
    )
    if any(outcome.criteria for outcome in assessment.outcomes):
        yield tr("The limits and any fire's conditions are inputs, which this assessment does not test.")
    yield tr("Nothing here shows that the building complies with a code as a whole.")
    if assessment.screening:
        yield tr("This is a screening result, and is not for approval.")
