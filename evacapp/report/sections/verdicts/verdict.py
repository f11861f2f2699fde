"""The overall verdict in words: what governs it, and all that stands beside it."""

import math

from evacapp.report.document.blocks import Banner
from evacapp.report.sections.verdicts.margins import margin_text, place_name
from evacapp.report.wording import outcome_name, verdict_heading
from evacapp.report.words.flow_wording import no_scatter_words
from evacapp.results.assessment import Assessment, Outcome
from evacapp.results.judgement import in_quotes
from evacapp.text.message import joined, tr

_MOST_QUALIFICATIONS = 8


def worst_first(assessment: Assessment) -> list[Outcome]:
    """The outcomes that the verdict rests on: by their verdicts, then any fire risk, their margins and their times."""

    def rank(outcome: Outcome) -> tuple[int, float, float, float]:
        margin = outcome.judgement.margin
        order = ("not met", "inconclusive", "met", None).index(outcome.verdict)  # not translated
        risk = (outcome.fire_risk.risk if outcome.fire_risk else None) or 0.0
        return order, -risk, -math.inf if margin is None else margin, -(outcome.design_time or math.inf)

    return sorted(assessment.main.outcomes, key=rank)


def overall_banner(assessment: Assessment, *, brief: bool = False) -> Banner:
    """The verdict, what governs it and what qualifies it."""
    title, tone = verdict_heading(assessment)
    if tone == "good" and any(each.fire_risk and each.fire_risk.caveats() for each in assessment.main.outcomes):
        tone = "doubt"
    return Banner(title, [governing_words(assessment), *beside_verdict(assessment, brief=brief)], tone)


def governing_words(assessment: Assessment) -> str:
    """The scenario that governs, the reason for its verdict, and its margin and place."""
    main, governing = assessment.main, worst_first(assessment)[0]
    if governing.verdict != assessment.verdict:
        unjudged = in_quotes(each.name for each in main.outcomes if each.verdict is None)
        return tr("No ASET applies in {scenarios}. The other scenarios meet theirs.", scenarios=unjudged)
    which = tr("The governing scenario is “{name}”.", name=outcome_name(main, governing))
    is_one_of_several = len(main.outcomes) > 1 and governing.verdict
    sentences = [which if is_one_of_several else "", governing.judgement.reason, _margin_words(governing)]
    undecided = [each.name for each in main.outcomes if each.verdict == "inconclusive"]
    if undecided and governing.verdict == "not met":
        sentences.append(tr("The result is inconclusive in {scenarios}.", scenarios=in_quotes(undecided)))
    return joined(sentences)


def _margin_words(outcome: Outcome) -> str:
    """An outcome's minimum margin and its place, as a sentence. Empty if it has none."""
    place, margin = outcome.margins[0], margin_text(outcome)
    if place.margin is None:
        return ""
    if place.kind == "building" and not place.together:
        return tr("The minimum margin is {margin}, for the building as a whole.", margin=margin)
    return tr("The minimum margin is {margin}. Governing place: {place}.", margin=margin, place=place_name(place))


def beside_verdict(assessment: Assessment, *, brief: bool = False) -> list[str]:
    """All that qualifies the verdict. If `brief`, lesser things beyond a few are left to the summary."""
    sentences, most = assessment.qualifications, _MOST_QUALIFICATIONS + len(assessment.model_qualifications())
    more = [tr("More stands beside the verdict in the summary.")] if brief and len(sentences) > most else []
    return list(filter(None, [*(sentences[:most] if more else sentences), no_scatter_words(assessment.main), *more]))
