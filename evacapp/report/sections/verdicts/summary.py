"""The cover and the summary."""

from collections.abc import Iterator
from dataclasses import replace

from evacapp.report.document.blocks import Banner, Block, Figures, Heading, Items, Table, Text
from evacapp.report.figures import charts
from evacapp.report.sections.basis.references import unconfirmed_words
from evacapp.report.sections.findings import count_warnings, screening_statements
from evacapp.report.sections.outcomes.overview import results_table
from evacapp.report.sections.verdicts.margins import margins_table, other_criteria_table
from evacapp.report.sections.verdicts.risk_summary import risk_summary
from evacapp.report.sections.verdicts.verdict import overall_banner, worst_first
from evacapp.report.wording import percentile_name, program_name
from evacapp.report.words.alike_statements import Statement, merged
from evacapp.results.assessment import Assessment
from evacapp.results.judgement import in_quotes
from evacapp.text.message import Message, joined, tr, tr_plural

_MOST_SCENARIOS = 8
_MOST_REASONS = 5


def cover(assessment: Assessment) -> Iterator[Block]:
    """What stands under the title: the project's particulars, the verdict and any notice of screening."""
    stated = assessment.study.report
    required = tr("not stated") if any(outcome.fire_risk for outcome in assessment.outcomes) else ""
    rows = [
        (tr("Project"), stated.project or required),
        (tr("Address"), stated.address or required),
        (tr("Client"), stated.client),
        (tr("Author"), stated.author or required),
        (tr("Checker"), stated.checker),
        (tr("Revision"), stated.revision),
        (tr("Date of calculation"), assessment.created[:10]),
        (tr("Program"), program_name(assessment.version)),
    ]
    yield Table("", (), [row for row in rows if row[1]])
    yield overall_banner(assessment, brief=True)
    yield from _screening(assessment)


def _screening(assessment: Assessment) -> Iterator[Banner]:
    reasons = screening_statements(assessment)
    if len(reasons) > _MOST_REASONS:
        rest = tr_plural(
            "The warnings give the {count} reason.", "The warnings give all {count} reasons.", len(reasons)
        )
        reasons = [*reasons[: _MOST_REASONS - 1], rest]
    if reasons:
        yield Banner(tr("Screening result: not for approval"), reasons, "doubt")


def summary(assessment: Assessment) -> Iterator[Block]:
    """The first chapter: the verdict, the margins that it rests on, and the timeline."""
    main = assessment.main
    shown, title = list(main.outcomes), tr("ASET, RSET and margin")
    if len(shown) > _MOST_SCENARIOS:
        title = tr_plural(
            "ASET, RSET and margin in the worst {some} of {count} scenario",
            "ASET, RSET and margin in the worst {some} of {count} scenarios",
            len(shown),
            some=_MOST_SCENARIOS,
        )
        shown = worst_first(assessment)[:_MOST_SCENARIOS]
    yield Heading(tr("Summary"))
    yield overall_banner(assessment)
    yield from _screening(assessment)
    terms = tr(
        "RSET, the required safe egress time, runs from ignition until the last person has left a place: detection, "
        "alarm, pre-movement and travel. For the whole building it ends when all are outside or in a refuge. ASET, "
        "the available safe egress time, runs from ignition until the place becomes untenable, or to a stated limit."
    )
    yield risk_summary(main, shown)
    yield Text(terms)
    yield Text(joined([_occupants(main), _origin(main), _models(assessment)]))
    yield margins_table(main, shown, title)
    yield other_criteria_table(main, shown)
    yield replace(results_table(assessment, list(assessment.outcomes), tr("Results")), printed=False)
    caption = tr(
        "The timeline from ignition, in the run at the {percentile}. "
        "Queueing is the time lost against walking out alone by the shortest way.",
        percentile=percentile_name(shown[0]),
    )
    yield Figures([charts.timeline(main, shown)], joined([caption, charts.limit_words(main, shown)]))
    untested = dict.fromkeys(sentence for check in main.code_checks for sentence in check.not_tested)
    notes = merged((Statement(note) for note in main.notes() if note not in untested), ())
    notes += filter(None, [unconfirmed_words(assessment)])
    if warnings := count_warnings(assessment):
        notes.append(
            tr_plural("This report holds {count:,} warning.", "This report holds {count:,} warnings.", warnings)
        )
    yield Items(notes)
    if untested:
        yield Text(joined(untested), small=True)


def _occupants(assessment: Assessment) -> str:
    fewest, most = (pick(outcome.people for outcome in assessment.outcomes) for pick in (min, max))
    if fewest < most:
        return tr("The number of occupants is {fewest:,} to {most:,}, by scenario.", fewest=fewest, most=most)
    return tr("The number of occupants is {count:,}.", count=most)


def _models(assessment: Assessment) -> str:
    if not assessment.comparisons:
        return ""
    main, others = (
        in_quotes(outcome.model_title for outcome in outcomes)
        for outcomes in (assessment.main.outcomes, assessment.comparisons)
    )
    return tr(
        "The verdict rests on the model {main}. The results of {others} are comparisons.", main=main, others=others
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
    if any((each.time_limit or each.limits) and not each.origin for each in stated):
        source = joined([source, tr("The study also states a time limit for which it gives no source.")])
    rules = list(dict.fromkeys(criteria.describe() for criteria in stated))
    rule = rules[0] if len(rules) == 1 else tr("The rule differs between the scenarios.")
    return joined([source if origins else tr("No source is stated for the ASET."), rule])
