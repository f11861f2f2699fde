"""`evacapp report`."""

from pathlib import Path

from evacapp.api import load_results
from evacapp.cli.terminal import print_findings, say
from evacapp.report.options import ReportOptions
from evacapp.report.output_folder import REPORT, TABLES, WORD, write_reports
from evacapp.text.message import tr


def report_again(results: Path, output: Path | None, options: ReportOptions, *, docx: bool) -> None:
    """Write the report of stored results, with its tables, beside them or into a folder; or else as one named file."""
    assessment = load_results(results)
    output = output or (results if results.is_dir() else results.parent)
    if output.suffix.lower() in (".pdf", ".docx") and not output.is_dir():
        paths, tables = [output], None
        paths += [output.with_suffix(".docx")] * (docx and output.suffix.lower() == ".pdf")
    else:
        paths, tables = [output / REPORT, *[output / WORD] * docx], output / TABLES
    print_findings(write_reports(assessment, paths, tables, options))
    for path in paths:
        say(tr("Wrote {path}.", path=path))
