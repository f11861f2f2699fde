"""`evacapp report`."""

from pathlib import Path

from evacapp.api import load_results
from evacapp.cli.terminal import print_findings, say
from evacapp.findings import Finding, InputError
from evacapp.report.options import ReportOptions
from evacapp.report.output_folder import REPORT, TABLES, WORD, write_reports
from evacapp.report.report_files import OTHER_SUFFIXES
from evacapp.text.message import joined, tr


def report_again(results: Path, output: Path | None, options: ReportOptions, *, docx: bool) -> None:
    """Write the report of stored results, with its tables, beside them or into a folder; or else as one named file."""
    assessment = load_results(results)
    output = output or (results if results.is_dir() else results.parent)
    if output.suffix.lower() in (".pdf", ".docx", *OTHER_SUFFIXES) and not output.is_dir():
        paths, tables = [output], None
        paths += [output.with_suffix(".docx")] * (docx and output.suffix.lower() == ".pdf")
    else:
        paths, tables = [output / REPORT, *[output / WORD] * docx], output / TABLES
    try:
        print_findings(write_reports(assessment, paths, tables, options))
    except InputError as error:
        if (
            error.finding.code != "file-missing"
            or options.study
            or (options.template and not options.template.exists())
        ):
            raise
        remedy = tr(
            "The report's logo, pictures, template and drawings are looked for beside the results. To take them from "
            "the study's folder, add --study STUDY.toml."
        )
        raise InputError("file-missing", joined([error.finding.message, remedy])) from error
    if tables and not docx and (output / WORD).is_file():
        message = tr(
            "{path} was not written again, and may now differ from the PDF. Add --docx to write both.",
            path=output / WORD,
        )
        print_findings([Finding("word-not-rewritten", "warning", message)])
    for path in paths:
        say(tr("Wrote {path}.", path=path))
