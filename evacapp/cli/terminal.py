"""Printing. Whatever a user or a drawing wrote is printed as plain text."""

import re
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from evacapp.findings import Finding

out = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
err = Console(markup=False, highlight=False, emoji=False, soft_wrap=True, stderr=True)

_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_STYLES = {"warning": "yellow", "error": "red", "info": "dim", "met": "green", "not met": "red"}
_MOST_ALIKE = 5


def plain(text: object, style: str = "") -> Text:
    return Text(_CONTROLS.sub(" ", str(text)), style=style)


def say(text: object, *, label: str = "", console: Console = out) -> None:
    console.print(Text.assemble(plain(f"{label}: " if label else "", _STYLES.get(label, "yellow")), plain(text)))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]], *, left: int = 1) -> None:
    """The first `left` columns are text, and the rest figures. In a file or a pipe nothing is cut to fit."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for number, title in enumerate(header):
        table.add_column(title, justify="left" if number < left else "right", overflow="fold")
    for row in rows:
        table.add_row(*(plain(cell, _STYLES.get(str(cell), "")) for cell in row))
    Console(width=None if out.is_terminal else 250).print(table)


def print_findings(findings: Sequence[Finding], *, everything: bool = True) -> None:
    """Unless `everything`, only the first few warnings of each kind."""
    seen: dict[str, int] = {}
    hidden = 0
    for finding in findings:
        seen[finding.code] = seen.get(finding.code, 0) + 1
        if everything or (finding.severity != "info" and seen[finding.code] <= _MOST_ALIKE):
            say(finding.message, label=finding.severity)
        else:
            hidden += 1
    if hidden:
        say(f"{hidden} more finding{'s are' if hidden > 1 else ' is'} in summary.json.", label="info")


def seconds(value: float | None) -> str:
    return "–" if value is None else f"{value:,.1f}"
