"""The answers to the design questions."""

from collections.abc import Iterator

from evacapp.report.document.blocks import Block, Figures, Heading, Table, Text
from evacapp.report.figures import charts
from evacapp.report.sections.behaviour.dose import DOSE_TITLES
from evacapp.report.wording import Number, number, verdict_word
from evacapp.results.assessment import Answer, Assessment
from evacapp.text.message import joined, tr


def answers(assessment: Assessment) -> Iterator[Block]:
    """The chapter of answers to the design questions, if any were asked."""
    if assessment.answers:
        yield Heading(tr("Design answers"))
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


def probes_table(answer: Answer, *, screening: bool = False) -> Table:
    """The values that a design question confirmed with full ensembles, with their times (s) and verdicts."""
    doses = list(dict.fromkeys(key for probe in answer.probes for key in probe.doses))
    rows = [
        (
            Number(probe.value, ",g"),
            number(probe.time),
            number(probe.margin, signed=True),
            *(number(probe.doses.get(key), 3) for key in doses),
            verdict_word(probe.verdict, screening=screening),
        )
        for probe in answer.probes
        if probe.in_full
    ]
    return Table(
        tr("{question}: the values confirmed with all the runs", question=answer.title),
        (
            answer.axis,
            tr("Time at the percentile, s"),
            tr("Margin, s"),
            *map(DOSE_TITLES.__getitem__, doses),
            tr("Verdict"),
        ),
        rows,
        "r" * (3 + len(doses)) + "l",
        tr(
            "The margin is worked from the RSET, which is an upper confidence bound, at the governing place. So it is "
            "not the ASET less the time shown."
        ),
    )
