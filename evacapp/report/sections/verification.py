"""The verification record: in short for an assessment's report, and in full as a report of its own."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from evacapp.assessment.record import Entry, Points, Record, Result
from evacapp.report.blocks import Banner, Block, Contents, Document, Figures, Heading, Items, Table, Text
from evacapp.report.figures import Chart, Series
from evacapp.report.words import number
from evacapp.runtime.wording import counted

_CAVEAT = (
    "The tests are those of RiMEA 4.1.1, IMO MSC.1/Circ.1533, NIST TN 1822 and ISO 20414, known at second hand. Where "
    "a standard sets no tolerance, the one shown is ours. One set of defaults serves every case."
)


def in_short(record: Record, models: Sequence[str]) -> Iterator[Block]:
    models = [model for model in models if model in record.models]
    yield Text(f"evacapp {record.version} was verified on {record.created}; evacapp verify repeats that. {_CAVEAT}")
    yield from (_counts(record, models), accuracy_table(record, models))
    failed = [f"{model} fails: {e.title}." for e in record.entries for model in models if _status(e, model) == "fail"]
    lacking = [e.title.partition(": ")[2] for e in record.entries if _status(e, "sigma") == "lacking"]
    yield Items([*failed, *[f"Not modelled, and so not tested: {'; '.join(lacking)}."] * bool(lacking)])


def _status(entry: Entry, model: str) -> str | None:
    return entry.results[model].status if model in entry.results else None


def _counts(record: Record, models: Sequence[str]) -> Table:
    rows = []
    for model in models:
        for suite in dict.fromkeys(entry.suite for entry in record.entries if model in entry.results):
            counts = Counter(_status(entry, model) for entry in record.entries if entry.suite == suite)
            rows.append((model, suite, *(str(counts[status]) for status in ("pass", "fail", "reported"))))
    return Table("Checks", ("Model", "Cases", "Passed", "Failed", "Only reported"), rows, "llrrr")


def accuracy_table(record: Record, models: Sequence[str]) -> Table:
    rows = [
        (
            model,
            flow,
            str(found.count),
            number(100 * found.bias, 0, signed=True),
            number(100 * found.scatter, 0),
            number(100 * found.size, 0),
            number(100 * found.fastest, 0, signed=True),
        )
        for model in models
        for flow in ("design", "measured")
        if (found := record.accuracy(model, flow))
    ]
    header = ("Model", "Flows", "Experiments", "Bias, %", "Scatter, %", "Mean size, %", "Fastest, %")
    note = (
        "A positive error is a flow greater than was measured. Design flows are slow on purpose: the laboratories had "
        "fit volunteers. The typical error beside a margin is the root of the squares of the bias and the scatter with "
        "the measured flows, times the last person's travel time."
    )
    return Table("The error in flow against laboratory experiments", header, rows, "llrrrrr", note)


def verdict_words(record: Record) -> str:
    if "sigma" not in record.models:
        return "sigma was not among the models that were run."
    if record.failures:
        return f"sigma fails {counted(len(record.failures), 'check')} that it must pass."
    return f"sigma passes all {sum(_status(entry, 'sigma') == 'pass' for entry in record.entries)} checks that it must."


def suite_table(record: Record, suite: str) -> Table:
    entries = [entry for entry in record.entries if entry.suite == suite]
    models = [model for model in record.models if any(model in entry.results for entry in entries)]
    notes = list(dict.fromkeys(entry.note for entry in entries if entry.note))
    judged = any(entry.tolerance for entry in entries)

    def cell(result: Result | None) -> str:
        marks = {"pass": "pass: ", "fail": "FAIL: ", "lacking": "lacking: "}
        return marks.get(result.status, "") + result.obtained if result else ""

    rows = [
        (
            entry.title + (f" [{notes.index(entry.note) + 1}]" if entry.note else ""),
            entry.expected,
            *[entry.tolerance] * judged,
            *(cell(entry.results.get(model)) for model in models),
        )
        for entry in entries
    ]
    note = " ".join(f"[{place}] {text}" for place, text in enumerate(notes, 1))
    return Table(suite, ("Case", "Expected", *["Tolerance"] * judged, *models), rows, note=note)


def charts_of(entry: Entry) -> list[Chart]:
    def series(curves: dict[str, Points], style: str, first: int = 0) -> list[Series]:
        pairs = enumerate(((label, np.reshape(xy, (-1, 2)).T) for label, xy in curves.items()), first)
        return [Series(label, x, y, "points" if style == "points" else "line", ink) for ink, (label, (x, y)) in pairs]

    drawn = {model: result.curves for model, result in entry.results.items() if result.curves}
    if entry.plan:
        return [
            Chart(f"{entry.title} ({m})", entry.axes[0], entry.axes[1], series(own, "points"))
            for m, own in drawn.items()
        ]
    own = series({model: curves[""] for model, curves in drawn.items()}, "line")
    references = series(entry.curves, "points" if len(entry.curves) == 1 else "line", len(own))
    return [Chart(entry.title, entry.axes[0], entry.axes[1], own + references)] if own else []


def in_full(record: Record) -> Document:
    body: list[Block] = [Heading("Summary"), *in_short(record, record.models), Contents()]
    for suite in dict.fromkeys(entry.suite for entry in record.entries):
        charts = [chart for entry in record.entries if entry.suite == suite for chart in charts_of(entry)]
        body += [Heading(suite), suite_table(record, suite), Figures(charts, f"{suite}.", 2)]
    facts = [("Program", f"evacapp {record.version}"), ("Date", record.created)]
    facts.append(("Cases", "the quick subset" if record.quick else "all"))
    banner = Banner(
        "Failed" if record.failures else "Passed", [verdict_words(record)], "bad" if record.failures else "good"
    )
    title = f"evacapp {record.version}"
    return Document(
        "Verification and validation record", title, f"{title}: verification", [Table("", (), facts), banner], body
    )
