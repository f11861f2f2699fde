"""The report of an assessment: its chapters and appendices in order."""

from evacapp.report.attachments import attachments
from evacapp.report.document.blocks import Document, Text
from evacapp.report.document.translation import in_current_language, with_curly_quotes
from evacapp.report.outline import Chapter, arranged
from evacapp.report.own_pictures import read_logo
from evacapp.report.sections import checks, comparisons, design, findings, fire_risk
from evacapp.report.sections.basis import method, record, references
from evacapp.report.sections.behaviour import errands
from evacapp.report.sections.inputs import building, criteria, occupancy, own_text, scenarios
from evacapp.report.sections.outcomes import result_details, results
from evacapp.report.sections.verdicts import conclusions, summary
from evacapp.report.settings import report_language
from evacapp.report.words.landing_names import landing_names, with_names
from evacapp.results.assessment import Assessment
from evacapp.text.advice import without_remedy
from evacapp.text.languages import ENGLISH, current_language, showing
from evacapp.text.message import joined, tr
from evacapp.text.units import current_units, measuring

CHAPTERS = (
    Chapter("summary", summary.summary),
    Chapter("aims", own_text.aims),
    Chapter("building", building.building, ("building-details",), moves_tables=True),
    Chapter("occupants", occupancy.occupants, ("occupancy",), moves_tables=True),
    Chapter("scenarios", scenarios.scenarios),
    Chapter("criteria", criteria.criteria, ("settings",), moves_tables=True),
    Chapter("warnings", findings.warnings, ("notes",)),
    Chapter("results", results.results, ("result-details",), moves_tables=True),
    Chapter("fire-risk", fire_risk.fire_risk),
    Chapter("comparisons", comparisons.comparisons, ("charts",), moves_tables=True, moves_figures=True),
    Chapter("design", design.answers, ("charts",), moves_tables=True, moves_figures=True, most_rows=6),
    Chapter("checks", checks.in_brief, ("travel", "hand-calculations", "lift-calculations"), moves_tables=True),
    Chapter("method", method.method, ("method-details", "quoted-values")),
    Chapter("conclusions", conclusions.conclusions),
    Chapter("signatures", record.signatures),
    Chapter("references", references.references),
)
APPENDICES = (
    Chapter("building-details", building.details),
    Chapter("occupancy", occupancy.details),
    Chapter("settings", criteria.settings),
    Chapter("notes", findings.notes),
    Chapter("result-details", result_details.details),
    Chapter("charts", comparisons.appendix),
    Chapter("travel", checks.in_full),
    Chapter("hand-calculations", comparisons.hand_calculations),
    Chapter("lift-calculations", errands.lift_calculations),
    Chapter("method-details", method.in_detail),
    Chapter("quoted-values", references.quoted_values),
    Chapter("record", record.record),
)


def compose(assessment: Assessment) -> Document:
    """The report of an assessment as a document, wholly in the language and the units that its study asks for."""
    with showing(report_language(assessment.study)), measuring(assessment.study.report.units):
        document, names = references.numbered(_document(assessment), assessment), landing_names(assessment)
        return in_current_language(document, lambda text: with_curly_quotes(with_names(without_remedy(text), names)))


def _document(assessment: Assessment) -> Document:
    study, stated = assessment.study, assessment.study.report
    title = study.title or stated.project or study.path.stem
    marks = (
        title,
        stated.revision and tr("revision {revision}", revision=stated.revision),
        tr("SCREENING ONLY") if assessment.screening else "",
    )
    translation = tr(
        "The program's text in this report was translated from English by a language model. Where the two differ, the "
        "English holds."
    )
    return Document(
        kind=fire_risk.TITLE
        if any(each.fire_risk for each in assessment.outcomes)
        else tr("Evacuation time assessment"),
        title=title[:300],
        footer=joined(marks, "  ·  "),
        cover=[
            *summary.cover(assessment),
            *[Text(translation)] * (current_language() is not ENGLISH),
            *record.earlier_release(assessment),
        ],
        body=arranged(assessment, CHAPTERS, APPENDICES, own_text.own_sections(study)),
        author=stated.author,
        paper=stated.paper,
        logo=read_logo(study),
        attachments=attachments(assessment),
        language=current_language().code,
        units=current_units(),
    )
