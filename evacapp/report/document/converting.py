"""Putting a table's or a chart's numbers into the current units, together with their titles.

A column, a row or an axis is converted whole, or else it stays in SI units under its SI title.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from evacapp.report.document.blocks import Table
from evacapp.report.document.figures import Bars, Chart
from evacapp.report.wording import Number
from evacapp.text.conversions import Conversion, conversion
from evacapp.text.message import Message, bare_number, placeholders, without_placeholders
from evacapp.text.units import converted, shown_title, unit_of


class _NotConvertibleError(Exception):
    """A cell holds digits that may or may not be in its title's unit."""


def converted_table(table: Table) -> Table:
    """With the columns that `with_unit` titles, or else the rows that it titles in their first cell."""
    header, rows = list(table.header), [list(row) for row in table.rows]
    titled = [column for column, title in enumerate(header) if unit_of(title)]
    for column in titled:
        filled = [row for row in rows if column < len(row)]
        header[column], *cells = _under(header[column], [row[column] for row in filled])
        for row, cell in zip(filled, cells, strict=True):
            row[column] = cell
    if not titled:
        rows = [_under(row[0], row[1:]) if row else row for row in rows]
    return replace(table, header=header, rows=rows)


def _under(title: str, cells: Sequence[str]) -> list[str]:
    if not (unit := unit_of(title)):
        return [title, *cells]
    try:
        return [shown_title(title), *(_cell(cell, conversion(*unit)) for cell in cells)]
    except _NotConvertibleError:
        return [title, *cells]


def _cell(cell: Any, change: Conversion, form: str = "") -> Any:
    """A cell or a part of one, with its bare numbers converted. Those that show a unit of their own are left."""
    if isinstance(cell, tuple):
        return tuple(_cell(part, change, form) for part in cell)
    if bare := bare_number(cell):
        value, digits = cell.given if isinstance(cell, Number) else bare
        return Number(*change.with_format(value, digits.partition(" ")[0]))
    if isinstance(cell, Message):
        if re.search(r"\d", without_placeholders(cell.template)):
            raise _NotConvertibleError
        if isinstance(cell, Number):
            return cell
        values = {name: _cell(cell.values[name], change, own) for name, own in placeholders(cell.template)}
        return Message(cell.template, {**cell.values, **values}, cell.plural)
    digits, _, unit = form.partition(" ")
    if isinstance(cell, int | float) and unit:
        return Number(*change.with_format(cell, digits)) if unit.startswith("(") else cell
    if re.search(r"\d", str(cell)):
        raise _NotConvertibleError
    return cell


def converted_chart(chart: Chart) -> Chart:
    """With the series, marks and range of each axis that `with_unit` titles."""
    return _along("y", _along("x", chart))


def _along(axis: Literal["x", "y"], chart: Chart) -> Chart:
    if not (unit := unit_of(label := getattr(chart, f"{axis}_label"))):
        return chart
    change, names = conversion(*unit), ("x",) if axis == "x" else ("y", "upper")
    series = []
    for each in chart.series:
        own: dict[str, Any] = {
            name: change.of(np.asarray(values, float)) for name in names if (values := getattr(each, name)) is not None
        }
        series.append(replace(each, **own))
    marks = [
        replace(
            mark,
            value=change.of(mark.value),
            label=_cell(mark.label, change) if bare_number(mark.label) else mark.label,
        )
        if mark.axis == axis
        else mark
        for mark in chart.marks
    ]
    ends = getattr(chart, f"{axis}_range")
    own = {f"{axis}_label": shown_title(label), f"{axis}_range": ends and tuple(map(change.of, ends))}
    title = shown_title(chart.title) if unit_of(chart.title) == unit else chart.title
    return replace(chart, title=title, series=series, marks=marks, **own)


def converted_bars(bars: Bars) -> Bars:
    """With their parts and limits, if `with_unit` titles their axis."""
    if not (unit := unit_of(bars.x_label)) or conversion(*unit).offset:
        return bars
    made = [
        replace(
            bar, parts=[converted(part, *unit) for part in bar.parts], limit=bar.limit and converted(bar.limit, *unit)
        )
        for bar in bars.bars
    ]
    return replace(bars, x_label=shown_title(bars.x_label), bars=made)
