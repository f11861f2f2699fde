"""A report's files: PDF, Word and its tables as CSV. The PDF and Word libraries load only if they are used."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from evacapp.assessment.sources.confirmations import quoted_in_results, source_findings
from evacapp.findings import Finding, InputError
from evacapp.report.attachments import without_foreign_files
from evacapp.report.document.csv_export import write_tables
from evacapp.report.word_edits import keep_if_edited
from evacapp.results.assessment import Assessment
from evacapp.runtime.files import replacing
from evacapp.study.schema.study import Study
from evacapp.text.languages import language_named, showing
from evacapp.text.message import tr
from evacapp.text.units import measuring

OTHER_SUFFIXES = (".doc", ".docm", ".dot", ".dotm", ".dotx", ".odt", ".rtf")
"""Those of a word processor's files that are not written."""


class ComposedReport:
    """An assessment's report, composed once for all its files. `findings` warn of it in any kind of file.

    It has a `template` only if it is for `word`: the one that is given, or else the study's.
    """

    def __init__(self, assessment: Assessment, *, word: bool, template: Path | None = None) -> None:
        from evacapp.report.compose import compose

        self.assessment, omitted = without_foreign_files(assessment, word=word)
        self.template = (template or template_of(self.assessment.study)) if word else None
        check_template(self.template)
        self.findings = [*omitted, *source_findings(self.assessment.study, quoted_in_results(self.assessment))]
        self._document = compose(self.assessment)

    def write(self, paths: Sequence[Path]) -> list[Finding]:
        """Write each file as PDF or Word, by its suffix. What both warn of is said once."""
        findings: list[Finding] = []
        for path in paths:
            said = {earlier.code for earlier in findings}
            findings += [each for each in self._write_one(path) if each.code not in said]
        return findings

    def _write_one(self, path: Path) -> list[Finding]:
        if is_word(path):
            from evacapp.report.docx import write_docx

            with replacing(path) as draft:
                return write_docx(self._document, draft, self.template) + keep_if_edited(path)
        from evacapp.report.pdf import write_pdf

        return write_pdf(self._document, path)

    def write_tables(self, folder: Path) -> None:
        """Write its tables as CSV, with those that it does not print."""
        with showing(language_named(self._document.language)), measuring(self._document.units):
            write_tables(self._document, folder)


def is_word(path: Path) -> bool:
    """Whether a report of this name is a Word file. Any other is a PDF."""
    return path.suffix.lower() == ".docx"


def template_of(study: Study) -> Path | None:
    """The Word template that a study names, if it does."""
    return study.beside(study.report.template) if study.report.template else None


def check_template(template: Path | None) -> None:
    """Refuse, before any long work, a Word template that cannot be used."""
    if template:
        from evacapp.report.docx.template import open_template

        open_template(template)


def refuse_other_kinds(paths: Sequence[Path], template: Path | None) -> None:
    """Refuse a name that promises another kind of file, and a template that would not be used."""
    for path in (each for each in paths if each.suffix.lower() in OTHER_SUFFIXES):
        raise InputError("option-invalid", tr("{path}: a report's name ends in .pdf or .docx.", path=path))
    if template and not any(map(is_word, paths)):
        message = tr("{path}: a template is for a Word report, and none was asked for.", path=template)
        raise InputError("option-invalid", message)


def refuse_overwriting(inputs: Sequence[Path | None], outputs: Sequence[Path]) -> None:
    """Refuse an output that is one of the inputs."""
    for path in filter(None, inputs):
        for output in outputs:
            with suppress(OSError, ValueError):
                if path.samefile(output):
                    message = tr(
                        "{path}: the study reads this file, and a result has the same name. Rename the file.",
                        path=output,
                    )
                    raise InputError("cannot-write", message)
