"""Printing. Whatever a user or a drawing wrote is printed as plain text."""

import re
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from evacapp.findings import Finding
from evacapp.text.message import figure, tr, tr_plural, translated

out = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
err = Console(markup=False, highlight=False, emoji=False, soft_wrap=True, stderr=True)

_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_LABELS = {
    "info": (tr("info"), "dim"),
    "warning": (tr("warning"), "yellow"),
    "error": (tr("error"), "red"),
    "not met": (tr("not met"), "red"),  # not translated
    "inconclusive": (tr("inconclusive"), "yellow"),
    "screening": (tr("screening only"), "yellow"),
}
"""The word and the style of each severity, and of each verdict that needs a reason."""
_TONES = {"good": "green", "bad": "red", "doubt": "yellow", "plain": ""}
_MOST_ALIKE = 5


def plain(text: object, style: str = "") -> Text:
    """Text in the current language, without markup or control characters."""
    return Text(_CONTROLS.sub(" ", translated(str(text))), style=style)


def toned(text: str, tone: str) -> Text:
    """Text in the colour of one of the report's tones."""
    return plain(text, _TONES[tone])


def say(text: object, *, label: str = "", console: Console = out) -> None:
    """Print a line. `label` is a severity, a verdict or "screening", and stands before it."""
    console.print(Text.assemble(*((plain(*_LABELS[label]), ": ") if label else ()), plain(text)))


def print_heading(text: str) -> None:
    """Print a line after an empty one."""
    say("")
    say(text)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]], *, left: int = 1) -> None:
    """Print a table whose first `left` columns are text, and the rest figures. In a pipe nothing is cut to fit."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for number, title in enumerate(header):
        table.add_column(plain(title), justify="left" if number < left else "right", overflow="fold")
    for row in rows:
        table.add_row(*(cell if isinstance(cell, Text) else plain(cell) for cell in row))
    Console(width=None if out.is_terminal else 250).print(table)


def print_findings(findings: Sequence[Finding], *, everything: bool = True) -> None:
    """Print findings; unless `everything`, only the first few warnings of each code."""
    seen: dict[str, int] = {}
    hidden = 0
    floors = {finding.place.floor for finding in findings if finding.place} - {None}
    for finding in findings:
        seen[finding.code] = seen.get(finding.code, 0) + 1
        if everything or (finding.severity != "info" and seen[finding.code] <= _MOST_ALIKE):
            say(finding.message_with_floor if len(floors) > 1 else finding.message, label=finding.severity)
        else:
            hidden += 1
    if hidden:
        say(
            tr_plural("{count} more finding is in summary.json.", "{count} more findings are in summary.json.", hidden),
            label="info",
        )


def seconds(value: float | None) -> str:
    """A time (s) for a table's cell, or a dash for none."""
    return "–" if value is None else figure(value, ",.1f")
