"""The verification record in full, as a report of its own."""

import numpy as np

from evacapp.report.document.blocks import Banner, Block, Contents, Document, Figures, Heading, Table, Tone
from evacapp.report.document.figures import Chart, Series
from evacapp.report.document.translation import in_current_language
from evacapp.report.sections.basis.verification import in_short, result_cell
from evacapp.report.wording import program_name
from evacapp.results.verification_record import Points, VerificationEntry, VerificationRecord
from evacapp.text.languages import current_language
from evacapp.text.message import in_english, joined, tr, tr_plural

_CHECK_KINDS = {"test": tr("test"), "bound": tr("bound"), "comparison": tr("comparison")}


def verdict_words(record: VerificationRecord) -> str:
    """A sentence or two on what sigma passes, fails and misses."""
    if "sigma" not in record.models:
        return tr("sigma was not among the models that were run.")
    tests, bounds = (len(record.having("sigma", "pass", "fail", kind=kind)) for kind in ("test", "bound"))
    failed, missed = len(record.failures), record.having("sigma", "miss")
    compared = len(record.having("sigma", "pass", "miss", kind="comparison"))
    fast = sum(entry.results["sigma"].too_fast for entry in missed)
    counts = {
        "tests": tr_plural("{count} test", "{count} tests", tests),
        "bounds": tr_plural("{count} bound", "{count} bounds", bounds),
    }
    if failed:
        checks = tr("sigma fails {failed} of its {tests} and {bounds}.", failed=failed, **counts)
    else:
        checks = tr("sigma passes its {tests} and keeps within its {bounds}.", **counts)
    misses = tr_plural(
        "It misses {missed} of {count} comparison with measurements, {fast} by being too fast.",
        "It misses {missed} of {count} comparisons with measurements, {fast} by being too fast.",
        compared,
        missed=len(missed),
        fast=fast,
    )
    return joined([checks, misses if compared else ""])


def suite_table(record: VerificationRecord, suite: str) -> Table:
    """Every case of a suite, by its title, with what each model obtained."""
    entries = [entry for entry in record.entries if in_english(entry.suite) == in_english(suite)]
    models = [model for model in record.models if any(model in entry.results for entry in entries)]
    notes = list(dict.fromkeys(entry.note for entry in entries if entry.note))
    rows = [
        (
            joined([entry.title, f"[{notes.index(entry.note) + 1}]" if entry.note else ""]),
            entry.expected,
            tr("{kind}: {limits}", kind=_CHECK_KINDS[entry.kind], limits=entry.tolerance) if entry.tolerance else "",
            *(result_cell(entry.results[model]) if model in entry.results else "" for model in models),
        )
        for entry in entries
    ]
    note = joined(joined([f"[{place}]", text]) for place, text in enumerate(notes, 1))
    return Table(suite, (tr("Case"), tr("Expected"), tr("Limits"), *models), rows, note=note)


def charts_of(entry: VerificationEntry) -> list[Chart]:
    """The charts of a case: the models' curves beside the references, or each model's positions of people."""

    def series(curves: dict[str, Points], style: str, first: int = 0) -> list[Series]:
        pairs = enumerate(((label, np.reshape(xy, (-1, 2)).T) for label, xy in curves.items()), first)
        return [Series(label, x, y, "points" if style == "points" else "line", ink) for ink, (label, (x, y)) in pairs]

    drawn = {model: result.curves for model, result in entry.results.items() if result.curves}
    if entry.plan:
        return [
            Chart(
                tr("{title} ({model})", title=entry.title, model=m), entry.axes[0], entry.axes[1], series(own, "points")
            )
            for m, own in drawn.items()
        ]
    own = series({model: curves[""] for model, curves in drawn.items()}, "line")
    references = series(entry.curves, "points" if len(entry.curves) == 1 else "line", len(own))
    return [Chart(entry.title, entry.axes[0], entry.axes[1], own + references)] if own else []


def _headline(record: VerificationRecord) -> tuple[str, Tone]:
    if "sigma" not in record.models:
        return tr("No verdict"), "plain"
    if record.failures:
        return tr("Failed"), "bad"
    return (tr("Passed, with misses"), "doubt") if record.having("sigma", "miss") else (tr("Passed"), "good")


def in_full(record: VerificationRecord) -> Document:
    """The whole record as a document of its own, in the current language."""
    body: list[Block] = [Heading(tr("Summary")), *in_short(record, record.models, record.stamp), Contents()]
    for suite in dict.fromkeys(entry.suite for entry in record.entries):
        charts = [chart for entry in record.entries if entry.suite == suite for chart in charts_of(entry)]
        body += [Heading(suite), suite_table(record, suite), Figures(charts, tr("{title}.", title=suite), 2)]
    facts = [(tr("Program"), program_name(record.version)), (tr("Code"), record.stamp), (tr("Date"), record.created)]
    facts.append((tr("Cases"), tr("the quick subset") if record.quick else tr("all")))
    headline, tone = _headline(record)
    banner = Banner(headline, [verdict_words(record)], tone)
    title = program_name(record.version)
    footer, cover = tr("{program}: verification", program=title), (Table("", (), facts), banner)
    kind = tr("Verification and validation record")
    return in_current_language(Document(kind, title, footer, cover, body, language=current_language().code))
