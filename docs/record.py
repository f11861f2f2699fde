"""Renew the verification record, and all that is made from it: python -m docs.record

It runs every case under every model, and then writes the program's record, reports/verification.pdf, the manual's two
pictures of it, and the marked parts of README.md and docs/verification.md.
"""

import argparse
import re
from pathlib import Path

from evacapp.assessment.runner import RunOptions
from evacapp.cli.progress import step_bar
from evacapp.report.document.blocks import Table
from evacapp.report.drawing.pictures import figures_png
from evacapp.report.pdf import write_pdf
from evacapp.report.sections.basis.verification import accuracy_table, counts_table, misses_table
from evacapp.report.verification_report import charts_of, in_full, suite_table, verdict_words
from evacapp.results.verification_record import SHIPPED, SUITES, VerificationRecord, read_record
from evacapp.runtime.files import write_bytes, write_text
from evacapp.runtime.stamp import results_stamp
from evacapp.verification.runner import verify

ROOT = Path(__file__).parents[1]
PAGES = ROOT / "README.md", ROOT / "docs" / "verification.md"
_MARKED = re.compile(r"(<!-- record: ([\w-]+) -->\n).*?(<!-- end -->)", re.DOTALL)


def filled(page: str, record: VerificationRecord) -> str:
    """A page with its marked parts written from the record."""
    parts = {
        "headline": _headline(record),
        "counts": f"evacapp {record.version}, code `{record.stamp}`, on {record.created}:\n\n"
        + _markdown(counts_table(record, record.models)),
        "misses": _markdown(misses_table(record, "sigma")),
        "failures": _failures(record),
        "accuracy": _markdown(accuracy_table(record, record.models)),
        "queues": _markdown(suite_table(record, SUITES["queues"]), note=True),
        "drills": _markdown(suite_table(record, SUITES["drills"]), note=True),
        "phenomena": _markdown(suite_table(record, SUITES["phenomena"]), note=True),
    }
    return _MARKED.sub(lambda found: f"{found[1]}{parts[found[2]]}\n{found[3]}", page)


def _headline(record: VerificationRecord) -> str:
    measured, design = record.accuracy("sigma"), record.accuracy("sigma", "design")
    missed = [entry for entry in record.having("sigma", "miss") if not entry.suite_id.startswith("experiments")]
    names = dict.fromkeys(re.split(r"[:,]| \(", entry.title)[0] for entry in missed)
    lines = [f"- {verdict_words(record).replace('sigma', '`sigma`')}"]
    lines += [f"  It fails {entry.title}." for entry in record.failures]
    others = {model: len(record.having(model, "fail")) for model in record.models if model != "sigma"}
    if failing := ", ".join(f"`{model}` {count}" for model, count in others.items() if count):
        lines.append(f"  The other models fail some tests or bounds: {failing}.")
    lines += [
        f"  [What `sigma` misses](docs/verification.md#what-sigma-misses) includes {', '.join(names)}.",
        f"- With flows set for the laboratory its error over {measured.count} experiments is "
        f"{100 * measured.size:.0f} % on average. With the default flows",
        f"  the error is {100 * design.bias:+.0f} % on average, and {100 * design.fastest:+.0f} % at its fastest.",
    ]
    return "\n".join(lines)


def _failures(record: VerificationRecord) -> str:
    rows = [
        (f"`{model}`", entry.title, entry.expected, entry.tolerance, entry.results[model].obtained)
        for model in record.models
        for entry in record.having(model, "fail")
    ]
    return _markdown(Table("", ("Model", "Case", "Expected", "Limits", "Obtained"), rows)) if rows else "None."


def _markdown(table: Table, *, note: bool = False) -> str:
    lines = [f"| {' | '.join(row)} |" for row in (table.header, ["---"] * len(table.header), *table.rows)]
    return "\n".join(lines + ["", table.note] * note)


def _draw(record: VerificationRecord, name: str, suite_id: str) -> None:
    drawn = [chart for entry in record.entries if entry.suite_id == suite_id for chart in charts_of(entry)]
    write_bytes(ROOT / "docs" / "pictures" / f"{name}.png", figures_png(drawn, width=560, dpi=110, columns=2))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, help="threads to run on; all cores if left out")
    parser.add_argument("--no-run", action="store_true", help="keep the record, and only write what is made from it")
    options = parser.parse_args()
    if not options.no_run:
        with step_bar() as tell:
            write_text(SHIPPED, verify(RunOptions(options.jobs), tell=tell).as_translatable_text())
    record = read_record(SHIPPED)
    write_pdf(in_full(record), ROOT / "reports" / "verification.pdf")
    _draw(record, "phenomena", "phenomena")
    _draw(record, "diagrams", "experiments-measured")
    for page in PAGES:
        write_text(page, filled(page.read_text("utf-8"), record))
    print(verdict_words(record))
    if record.stamp != results_stamp():
        print(f"The record is stale: it is of code {record.stamp}, and this is code {results_stamp()}.")


if __name__ == "__main__":
    main()
