"""The verification record in short, for an assessment's report."""

from collections.abc import Callable, Iterator, Sequence

from evacapp.models.catalogue import MODELS
from evacapp.report.document.blocks import Banner, Block, Table, Text
from evacapp.report.wording import Number, number, program_name
from evacapp.results.verification_record import Kind, VerificationEntry, VerificationRecord, VerificationResult
from evacapp.text.citation import cite
from evacapp.text.message import joined, tr

_STANDARDS = {"rimea": cite("rimea"), "imo": cite("imo"), "nist": cite("nist-1822"), "iso": cite("iso-20414")}
_CAVEAT = tr(
    "The standards' tests are those of {rimea}, {imo}, {nist} and {iso}, known at second hand. Where a standard sets "
    "no tolerance, the one shown is the program's own. One set of defaults serves every case.",
    **_STANDARDS,
)
_EXPERIMENTS = {
    "adrian": ("gate-", "adrian-"),
    "cao": ("cao-",),
    "hostikka": ("office-stair", "drill-scatter"),
    "imanishi": ("theatre-doors",),
    "ji": ("lane-count", "oscillation", "circle"),
    "kretz": ("long-stair",),
    "liddle": ("liddle-",),
    "seyfried-2009": ("seyfried-",),
    "seyfried-2010": ("single-file", "closed-loop"),
    "weidmann": ("flow-density-weidmann",),
    "zhang-2011": ("one-way", "junction-", "corridor-density", "corridor-transit", "corridor-order"),
    "zhang-2012": ("two-way", "counterflow-loss"),
}
"""The works that the cases which a model misses are from, with how the ids of those cases begin."""
_KINDS = tr(
    "A test has a known answer, from a standard, a paper or a hand calculation. A bound has wide limits, and only "
    "catches a gross fault. A comparison is with what was measured or published. Each has a limit on both sides."
)


def in_short(record: VerificationRecord, models: Sequence[str], stamp: str) -> Iterator[Block]:
    """The record of some models in a page, with a warning if it is not of the code that gave the results.

    `stamp` is that of the code which calculated the results; it is empty if they do not say.
    """
    models = [model for model in models if model in record.models]
    yield from staleness(record, stamp)
    checked = tr(
        "{program}, code {stamp}, was checked on {date}.",
        program=program_name(record.version),
        stamp=record.stamp,
        date=record.created,
    )
    yield Text(joined([checked, _CAVEAT]))
    yield from (counts_table(record, models, _title), accuracy_table(record, models, _title))
    yield from (table for model in models if (table := misses_table(record, model, _title, every=False)).rows)


def _title(model: str) -> str:
    return MODELS[model].title


def staleness(record: VerificationRecord, stamp: str) -> Iterator[Banner]:
    """A notice, if the record was not made with the code of a `stamp`."""
    if not stamp:
        reason = tr("These results do not say which code calculated them, so the record may not hold for them.")
    else:
        reason = tr(
            "These results were calculated by code {stamp}, and the record was made with code {recorded}, so it may "
            "not hold for them.",
            stamp=stamp,
            recorded=record.stamp,
        )
    if not stamp or stamp != record.stamp:
        yield Banner(tr("The verification record is stale"), [reason], "doubt")


def trust_words(record: VerificationRecord, models: Sequence[str]) -> str:
    """Two sentences on the verification and the error of `sigma`, or else of the first model that has a record."""
    if not (known := [model for model in models if model in record.models]):
        return ""
    model = "sigma" if "sigma" in known else known[0]
    tests = len(record.having(model, "pass", "fail", kind="test"))
    checks = tr(
        "{model} passes {passed} of {tests} tests with known answers, from {rimea}, {imo}, {nist}, {iso} and "
        "elsewhere, and misses {missed} of {compared} comparisons with measurements, {fast} by being too fast.",
        model=_title(model),
        passed=len(record.having(model, "pass", kind="test")),
        tests=tests,
        missed=len(missed := record.having(model, "miss")),
        compared=len(record.having(model, "pass", "miss", kind="comparison")),
        fast=sum(entry.results[model].too_fast for entry in missed),
        **_STANDARDS,
    )
    measured, design = record.accuracy(model, "measured"), record.accuracy(model, "design")
    if not (measured and design):
        return checks
    error = tr(
        "Over {count} laboratory experiments its typical error in flow is {typical:.0f} % when it is set to "
        "laboratory flows; at the handbook's flows its mean error is {bias} %, where a minus is on the safe side.",
        count=measured.count,
        typical=100 * measured.typical,
        bias=number(100 * design.bias, 0, signed=True),
    )
    return joined([checks, error])


def counts_table(record: VerificationRecord, models: Sequence[str], name: Callable[[str], str] = str) -> Table:
    """How many tests, bounds and comparisons each model passes and misses. `name` says what to call a model."""

    def passed(model: str, kind: Kind) -> str:
        judged = record.having(model, "pass", "fail", "miss", kind=kind)
        return tr("{some} of {all}", some=len(record.having(model, "pass", kind=kind)), all=len(judged))

    rows = []
    for model in models:
        missed = [entry.results[model] for entry in record.having(model, "miss")]
        counts = len(missed), sum(result.too_fast for result in missed), len(record.having(model, "reported"))
        rows.append(
            (
                name(model),
                passed(model, "test"),
                passed(model, "bound"),
                passed(model, "comparison"),
                *map(Number, counts),
            )
        )
    header = (
        tr("Model"),
        tr("Tests passed"),
        tr("Bounds kept"),
        tr("Comparisons met"),
        tr("Missed"),
        tr("Of those, too fast"),
        tr("Not judged"),
    )
    return Table(tr("Checks"), header, rows, "lrrrrrr", _KINDS)


def misses_table(
    record: VerificationRecord, model: str, name: Callable[[str], str] = str, *, every: bool = True
) -> Table:
    """What a model fails or misses: failures first, then what is too fast.

    Unless `every`, the laboratory's cases that are only too slow, which is the safe side, are counted in the note.
    """
    entries = record.having(model, "fail") + sorted(
        record.having(model, "miss"), key=lambda e: not e.results[model].too_fast
    )
    slow = [e for e in entries if not every and e.suite_id == "experiments-measured" and not e.results[model].too_fast]
    rows = [(_cited(e), e.expected, result_cell(e.results[model])) for e in entries if e not in slow]
    note = tr(
        "Further misses, all too slow, against laboratory experiments with the measured flows: {count}.",
        count=len(slow),
    )
    return Table(
        tr("What {model} fails or misses", model=name(model)),
        (tr("Case"), tr("Expected"), tr("Obtained")),
        rows,
        note=note if slow else "",
    )


def _cited(entry: VerificationEntry) -> str:
    work = next((work for work, starts in _EXPERIMENTS.items() if entry.id.startswith(starts)), None)
    is_experiment = entry.suite_id != "standards" or entry.id != "single-file"
    return cite(work, _full_title(entry)) if work and is_experiment else _full_title(entry)


def _full_title(entry: VerificationEntry) -> str:
    """An experiment is run with each set of flows, under one title."""
    titles = {
        "experiments-measured": tr("{title} (measured flows)", title=entry.title),
        "experiments-design": tr("{title} (design flows)", title=entry.title),
    }
    return titles.get(entry.suite_id, entry.title)


def result_cell(result: VerificationResult) -> str:
    """Whether a model passed a case, on which side it missed, and what it obtained."""
    marks = {
        "pass": tr("pass"),
        "fail": tr("FAIL"),
        "miss": tr("MISS"),
        "reported": tr("not judged"),
        "lacking": tr("lacking"),
    }
    sides = {(True, False): tr("too fast"), (False, True): tr("too slow"), (True, True): tr("too fast and too slow")}
    status = joined([marks[result.status], sides.get((result.too_fast, result.too_slow), "")], ", ")
    return tr("{status}: {obtained}", status=status, obtained=result.obtained)


def accuracy_table(record: VerificationRecord, models: Sequence[str], name: Callable[[str], str] = str) -> Table:
    """Each model's error in flow (%) against the laboratory experiments."""
    rows = [
        (
            name(model),
            label,
            Number(found.count),
            number(100 * found.bias, 0, signed=True),
            number(100 * found.scatter, 0),
            number(100 * found.size, 0),
            number(100 * found.fastest, 0, signed=True),
        )
        for model in models
        for flow, label in (("design", tr("design")), ("measured", tr("measured")))
        if (found := record.accuracy(model, flow))
    ]
    header = (
        tr("Model"),
        tr("Flows"),
        tr("Experiments"),
        tr("Bias, %"),
        tr("Scatter, %"),
        tr("Mean absolute error, %"),
        tr("Fastest, %"),
    )
    note = tr(
        "A positive error is a flow greater than was measured. Design flows are slow on purpose: the laboratories had "
        "fit volunteers. The typical error beside a margin is the root of the squares of the bias and the scatter with "
        "the measured flows, times the last person's travel time."
    )
    return Table(tr("The error in flow against laboratory experiments"), header, rows, "llrrrrr", note)
