"""The report of an assessment: its chapters in order."""

from evacapp.report.attachments import attachments
from evacapp.report.document.blocks import Contents, Document
from evacapp.report.document.translation import in_current_language
from evacapp.report.logo import read_logo
from evacapp.report.sections import comparisons, design, inputs, method, results, summary
from evacapp.report.sections.behaviour import errands
from evacapp.results.assessment import Assessment
from evacapp.text.message import joined, tr

_CHAPTERS = (
    inputs.aims,
    inputs.building,
    inputs.people,
    inputs.assumptions,
    results.results,
    comparisons.comparisons,
    design.answers,
    comparisons.hand_calculations,
    errands.lift_calculations,
    design.checks,
    method.method,
    method.ending,
)


def compose(assessment: Assessment) -> Document:
    """The report of an assessment as a document, wholly in the current language."""
    study, stated = assessment.study, assessment.study.report
    title = study.title or stated.project or study.path.stem
    marks = (
        title,
        stated.revision and tr("revision {revision}", revision=stated.revision),
        tr("SCREENING ONLY") if assessment.screening else "",
    )
    document = Document(
        kind=tr("Evacuation time assessment"),
        title=title[:300],
        footer=joined(marks, "  ·  "),
        cover=list(summary.cover(assessment)),
        body=[*summary.summary(assessment), Contents(), *(block for part in _CHAPTERS for block in part(assessment))],
        author=stated.author,
        paper=stated.paper,
        logo=read_logo(study),
        attachments=attachments(assessment),
    )
    return in_current_language(document)
