"""The answers to the design questions."""

from collections.abc import Iterator, Sequence

from evacapp.report.document.blocks import Block, Figures, Heading, Table, Text
from evacapp.report.figures import charts
from evacapp.report.sections.behaviour.dose import DOSE_TITLES
from evacapp.report.sections.verdicts.margins import SumLayout, place_name
from evacapp.report.wording import Number, number, verdict_word
from evacapp.results.assessment import Answer, Assessment, TriedValue
from evacapp.results.judgement import in_quotes
from evacapp.study.schema.criteria import Criteria
from evacapp.text.message import joined, tr


def answers(assessment: Assessment) -> Iterator[Block]:
    """The chapter of answers to the design questions, if any were asked."""
    if assessment.answers:
        yield Heading(tr("Design answers"))
    if model := answering_model_words(assessment):
        yield Text(model)
    for answer in assessment.answers:
        yield from (Heading(answer.title, 3), Text(answer_words(assessment, answer)))
        caption = tr(
            "{question}. Each point is the worst of the scenarios asked about. The margin is what is left of the ASET.",
            question=answer.title,
        )
        yield Figures(charts.answer_charts(answer), caption, 2)
        yield probes_table(answer, screening=bool(assessment.screening))


def answer_words(assessment: Assessment, answer: Answer) -> str:
    """An answer, which is no more final than the assessment that it is part of."""
    return joined([answer.words, tr("This is a screening result.") if assessment.screening else ""])


def answering_model_words(assessment: Assessment) -> str:
    """A design question is put to the first model that the study names, which need not be the verdict's."""
    if assessment.answers and (first := assessment.outcomes[0]) in assessment.comparisons:
        return tr("These design answers come from the comparison model “{model}”.", model=first.model_title)
    return ""


def probes_table(answer: Answer, *, screening: bool = False) -> Table:
    """The values that a design question confirmed with full ensembles, with their margins (s) and verdicts."""
    probes = [probe for probe in answer.probes if probe.in_full]
    doses = list(dict.fromkeys(key for probe in answer.probes for key in probe.doses))
    has_sums = any(probe.place and probe.margin is not None for probe in probes)
    times = _sums(probes) if has_sums else _percentiles(probes)
    rows = [
        (
            Number(probe.value, ",g"),
            *cells,
            *(number(probe.doses.get(key), 3) for key in doses),
            verdict_word(probe.verdict, screening=screening),
        )
        for probe, cells in zip(probes, times.rows, strict=True)
    ]
    return Table(
        tr("{question}: the values confirmed with all the runs", question=answer.title),
        (answer.axis, *times.header, *map(DOSE_TITLES.__getitem__, doses), tr("Verdict")),
        rows,
        "r" + times.align + "r" * len(doses) + "l",
        times.note,
    )


def _sums(probes: Sequence[TriedValue]) -> Table:
    """The row of the table of margins that governs at each value. Its scenario is named if that is not always one."""
    stated = [Criteria.model_construct(safety_factor=p.safety_factor, margin=p.required_margin) for p in probes]
    layout, rows = SumLayout.of(stated), []
    scenarios = list(dict.fromkeys(probe.scenario for probe in probes))
    for probe, criteria in zip(probes, stated, strict=True):
        assert probe.place is not None
        where = joined([in_quotes([probe.scenario]) if scenarios[1:] else "", place_name(probe.place)], ": ")
        rows.append((where, *layout.cells(probe.place, criteria)))
    notes = [
        "" if scenarios[1:] else tr("The governing scenario is “{name}”.", name=scenarios[0]),
        layout.formula(),
        tr("Each RSET is the upper confidence bound of its scenario's percentile of the runs."),
        tr("No margin is given where the runs do not establish one.") if any(p.margin is None for p in probes) else "",
    ]
    return Table("", (tr("Place"), *layout.titles()), rows, "l" + "r" * len(layout.titles()), joined(notes))


def _percentiles(probes: Sequence[TriedValue]) -> Table:
    """For values with no margin, and for results that were stored without the sum behind it."""
    rows = [(number(probe.time), number(probe.margin, signed=True)) for probe in probes]
    note = tr(
        "The margin is worked from the RSET, which is an upper confidence bound, at the governing place. So it is "
        "not the ASET less the time shown."
    )
    has_margins = any(probe.margin is not None for probe in probes)
    return Table("", (tr("Time at the percentile, s"), tr("Margin, s")), rows, "rr", note if has_margins else "")
