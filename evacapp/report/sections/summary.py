"""The cover and the one-page summary."""

import math
from collections.abc import Iterator, Sequence

from evacapp.report import charts
from evacapp.report.document.blocks import Banner, Block, Figures, Heading, Items, Table, Text
from evacapp.report.flow_wording import has_handbook_flows, no_scatter_words
from evacapp.report.sections.behaviour.dose import judged_doses
from evacapp.report.sections.results import tightest_place
from evacapp.report.wording import (
    VERDICT_WORDS,
    VERDICTS,
    Number,
    number,
    outcome_name,
    percentile_name,
    program_name,
)
from evacapp.results.assessment import Assessment, Outcome
from evacapp.text.message import Message, joined, tr, tr_plural
from evacapp.text.wording import listed

_MOST_ROWS = 8
_MOST_QUALIFICATIONS = 4
_MOST_REASONS = 5


def cover(assessment: Assessment) -> Iterator[Block]:
    """What stands under the title: the project's particulars, the verdict and any notice of screening."""
    stated = assessment.study.report
    rows = [
        (tr("Project"), stated.project),
        (tr("Client"), stated.client),
        (tr("Author"), stated.author),
        (tr("Checker"), stated.checker),
        (tr("Revision"), stated.revision),
        (tr("Date of calculation"), assessment.created[:10]),
        (tr("Program"), program_name(assessment.version)),
    ]
    yield Table("", (), [row for row in rows if row[1]])
    yield _verdict(assessment)
    if assessment.screening:
        yield Banner(tr("Screening result: not for approval"), _first_few(assessment.screening), "doubt")


def _first_few(reasons: Sequence[str]) -> list[str]:
    if len(reasons) <= _MOST_REASONS:
        return list(reasons)
    rest = tr_plural(
        "The chapter of assumptions lists the {count} thing left to do.",
        "The chapter of assumptions lists all {count} things left to do.",
        len(reasons),
    )
    return [*reasons[: _MOST_REASONS - 1], rest]


def _verdict(assessment: Assessment) -> Banner:
    title, tone = VERDICTS[assessment.verdict]
    governing, notes = _worst_first(assessment)[0], assessment.qualifications
    if len(notes) > _MOST_QUALIFICATIONS:
        notes = [*notes[:_MOST_QUALIFICATIONS], tr("More stands beside the verdict in each scenario's results.")]
    if len(assessment.outcomes) == 1 or assessment.verdict is None:
        return Banner(title, [joined([governing.judgement.reason, *tightest_place(governing)]), *notes], tone)
    if governing.verdict != assessment.verdict:
        unjudged = listed(list(dict.fromkeys(o.name for o in assessment.outcomes if o.verdict is None)))
        reason = tr("No ASET applies in {scenarios}. The other scenarios meet theirs.", scenarios=unjudged)
        return Banner(title, [reason, *notes], tone)
    alike, cases = sum(o.verdict == assessment.verdict for o in assessment.outcomes), len(assessment.outcomes)
    if alike == cases:
        which = tr_plural("This holds in the {count} case.", "This holds in all {count} cases.", cases)
    else:
        which = tr_plural(
            "This holds in {some} of the {count} case.", "This holds in {some} of the {count} cases.", cases, some=alike
        )
    worst = tr("The worst is “{name}”.", name=outcome_name(assessment, governing))
    return Banner(title, [joined([which, worst, governing.judgement.reason, *tightest_place(governing)]), *notes], tone)


def _worst_first(assessment: Assessment) -> list[Outcome]:
    def rank(outcome: Outcome) -> tuple[int, float, float]:
        margin = outcome.judgement.margin
        order = ("not met", "inconclusive", "met", None).index(outcome.verdict)  # not translated
        return order, -math.inf if margin is None else margin, -(outcome.design_time or math.inf)

    return sorted(assessment.outcomes, key=rank)


def summary(assessment: Assessment) -> Iterator[Block]:
    """The first chapter: the verdict, the table of results and the timeline."""
    outcomes = list(assessment.outcomes)
    shown = outcomes if len(outcomes) <= _MOST_ROWS else _worst_first(assessment)[:_MOST_ROWS]
    yield Heading(tr("Summary"))
    yield _verdict(assessment)
    if assessment.screening:
        yield Banner(tr("Screening result: left to do"), _first_few(assessment.screening), "doubt")
    yield Items([*assessment.notes(), *filter(None, [no_scatter_words(assessment)])])
    worst = tr_plural(
        "The worst {some} of the {count} result",
        "The worst {some} of the {count} results",
        len(outcomes),
        some=len(shown),
    )
    yield results_table(assessment, shown, tr("Results") if len(shown) == len(outcomes) else worst)
    yield from judged_doses(assessment, shown)
    caption = tr(
        "The timeline from ignition, in the run at the {percentile}. "
        "Queueing is the time lost against walking out alone by the shortest way.",
        percentile=percentile_name(outcomes[0]),
    )
    yield Figures([charts.timeline(assessment, shown)], caption)
    yield Text(_origin(assessment))
    yield Items([tr("{title}. {answer}", title=each.title, answer=each.words) for each in assessment.answers[:3]])
    if warnings := sum(finding.severity != "info" for finding in assessment.findings):
        yield Text(
            tr_plural(
                "The chapter of assumptions holds {count:,} warning.",
                "The chapter of assumptions holds {count:,} warnings.",
                warnings,
            )
        )
    else:
        yield Text(tr("The chapter of assumptions holds no warning."))
    yield Text(
        tr(
            "RSET, the required safe egress time, runs from ignition until the last person is out or "
            "in a refuge: detection, alarm, pre-movement and travel. ASET, the available safe egress time, is the "
            "time available for that."
        ),
        small=True,
    )


def results_table(assessment: Assessment, outcomes: list[Outcome], title: str) -> Table:
    """A row for each of some outcomes, with its times and margin (s) and its verdict.

    If any has flow scatter, a column holds the mean time without it.
    """
    scattered = [outcome for outcome in outcomes if outcome.flow_scatter]
    steady_title, steady_note = _steady_column(assessment, scattered)
    rows = [
        (
            outcome_name(assessment, outcome),
            Number(outcome.people),
            *([number(outcome.steady_time)] if scattered else []),
            number(outcome.time.mean),
            number(outcome.design_time),
            number(outcome.bounds[1]),
            number(outcome.time_limit, 0) if outcome.time_limit or not outcome.criteria else outcome.allowed_by,
            number(outcome.judgement.margin, signed=True),
            number(outcome.model_error),
            VERDICT_WORDS[outcome.verdict],
        )
        for outcome in outcomes
    ]
    shares = {percentile_name(outcome) for outcome in outcomes}
    share = shares.pop() if len(shares) == 1 else tr("Percentile")
    header = (
        tr("Scenario"),
        tr("People"),
        *([steady_title] if scattered else []),
        tr("Mean, s"),
        tr("{percentile}, s", percentile=share),
        tr("Upper bound, s"),
        tr("Allowed, s"),
        tr("Margin, s"),
        tr("Model error, s"),
        tr("Verdict"),
    )
    note = tr(
        "Times are without the safety factor. The margin is what is left of the ASET at the upper bound, after "
        "any safety factor, at the place where it is least. The model error is typical of experiments. A dash is a "
        "time that is unknown."
    )
    return Table(title, header, rows, "l" + "r" * (len(header) - 2) + "l", joined([steady_note, note]))


def _steady_column(assessment: Assessment, scattered: list[Outcome]) -> tuple[str, str]:
    """The title of the column of times without scatter, and a note on it. Both are empty with no outcomes."""
    if not scattered:
        return "", ""
    if has_handbook_flows(assessment, scattered):
        return tr("At SFPE flows, s"), tr(
            "The time at the SFPE Handbook's flows is for checking by hand: the mean of the first runs, made again "
            "with no flow scatter. The verdict does not rest on it."
        )
    return tr("At own flows, s"), tr(
        "The time at the study's own flows is for checking by hand: the mean of the first runs, made again with no "
        "flow scatter. These flows are not all the handbook's; the tables of doors, stairs and settings give them. "
        "The verdict does not rest on it."
    )


def _origin(assessment: Assessment) -> str:
    """Where the ASET comes from, and the rule that it is judged by."""
    stated = [outcome.criteria for outcome in assessment.outcomes if outcome.criteria]
    if not stated:
        return tr("The study states no ASET.")
    origins = [each if isinstance(each, Message) else each.rstrip(".") for each in (c.origin for c in stated) if each]
    for fire in filter(None, (assessment.study_of(outcome).fire for outcome in assessment.outcomes)):
        if fire.source:
            origins.append(tr("the fire's conditions in {file} ({source})", file=fire.file, source=fire.source))
        else:
            origins.append(tr("the fire's conditions in {file}", file=fire.file))
    source = tr("Source of the ASET: {sources}.", sources=joined(dict.fromkeys(origins), "; "))
    if all(outcome.is_by_dose_alone for outcome in assessment.outcomes):
        source = tr("No time is limited. Source of the doses: {sources}.", sources=joined(dict.fromkeys(origins), "; "))
    rules = list(dict.fromkeys(criteria.describe() for criteria in stated))
    rule = rules[0] if len(rules) == 1 else tr("The rule differs between the scenarios.")
    return joined([source if origins else tr("No source is stated for the ASET."), rule])
