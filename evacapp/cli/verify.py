"""`evacapp verify`."""

from pathlib import Path

from evacapp.assessment.runner import RunOptions
from evacapp.cli.progress import step_bar
from evacapp.cli.terminal import print_heading, print_table, say
from evacapp.findings import InputError
from evacapp.report.document.blocks import Table
from evacapp.report.pdf import write_pdf
from evacapp.report.sections.basis.verification import accuracy_table, counts_table, misses_table
from evacapp.report.verification_report import in_full, suite_table, verdict_words
from evacapp.runtime.files import require_folder, write_text
from evacapp.study.schema.simulation import ALL_MODELS
from evacapp.text.message import joined, tr
from evacapp.text.wording import suggestion
from evacapp.verification.runner import verify


def verify_and_write(folder: Path, *, model: str, quick: bool, jobs: int | None) -> bool:
    """Run the test cases, print and write their record, and return whether `sigma` passed.

    It passes if it meets its tests and keeps within its bounds. A missed comparison is printed, and is no failure.
    """
    models = ALL_MODELS if model == "all" else tuple(name.strip() for name in model.split(","))
    if unknown := [name for name in models if name not in ALL_MODELS]:
        raise InputError(
            "option-invalid",
            tr('there is no model "{name}". {hint}', name=unknown[0], hint=suggestion(unknown[0], ALL_MODELS)),
        )
    require_folder(folder)
    with step_bar() as tell:
        record = verify(RunOptions(jobs), models=models, quick=quick, tell=tell)
    for suite in dict.fromkeys(entry.suite for entry in record.entries):
        _print(suite_table(record, suite))
    _print(accuracy_table(record, record.models))
    for name in record.models:
        _print(misses_table(record, name))
    _print(counts_table(record, record.models))
    write_text(folder / "verification.json", record.as_text())
    write_pdf(in_full(record), folder / "verification.pdf")
    say(joined([verdict_words(record), tr("Wrote verification.json and verification.pdf in {folder}.", folder=folder)]))
    return not record.failures


def _print(table: Table) -> None:
    if table.rows:
        print_heading(table.title)
        print_table(table.header, table.rows, left=len(table.header))
        say(table.note)
