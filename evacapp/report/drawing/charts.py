"""Drawing charts and stacked bars. Lines differ in their dashes and bars in their lightness, for printing in grey."""

import math
from functools import partial

import numpy as np
from reportlab.lib.colors import Color, HexColor, black, white
from reportlab.pdfgen.canvas import Canvas

from evacapp.report.document.figures import INKS, Bars, Chart, Mark, Series
from evacapp.report.drawing.axes import (
    LIMIT,
    SMALL,
    Axes,
    Legend,
    area_sample,
    draw_title,
    polyline,
    tick_label,
    ticks,
)
from evacapp.report.drawing.fonts import Fonts

_DASHES = ((), (5, 2), (1.2, 1.6), (6, 2, 1.2, 2), (3, 3), (8, 2), (1.2, 3.5))
_PARTS = tuple(map(HexColor, ("#e9e9e9", "#b5b5b5", "#f0d58c", "#56a0d3", "#12395e")))
_FURTHER_PART = HexColor("#8fbf8a")
_ROW, _STRIP, _TALLEST = 14.0, 10.0, 560.0
_LABELS = 0.38
"""The share of a chart's width that the names of its rows may take."""


def _chart_legend(chart: Chart, fonts: Fonts, width: float) -> Legend:
    def sample(series: Series, canvas: Canvas) -> None:
        shapes = {"bars": ([0, 14], [5]), "points": ([7], [2]), "band": ([0, 14], [0, 0])}
        x, y = map(np.array, shapes.get(series.style, ([0, 14], [2, 2])))
        _draw_series(canvas, series, x, y, y + 5, 0)

    return Legend([(each.label, partial(sample, each)) for each in chart.series if each.label], fonts, width - 10)


def chart_height(chart: Chart, fonts: Fonts, width: float) -> float:
    """The height that a chart needs at a width, both in points."""
    return (
        max(min(0.62 * width, 175), min(38 + _STRIP * len(chart.rows), _TALLEST))
        + _chart_legend(chart, fonts, width).height
    )


def draw_chart(canvas: Canvas, fonts: Fonts, chart: Chart, width: float, height: float) -> None:
    """Draw a chart in a box at the canvas's origin, whose size is in points."""
    legend, y_span = _chart_legend(chart, fonts, width), chart.span("y")
    rows, room = chart.rows, _LABELS * width
    left = 14 + min(max(fonts.width(label, SMALL) for label in rows or map(tick_label, ticks(*y_span, 6))), room)
    axes = Axes(canvas, fonts, left, 24 + legend.height, width - 8, height - 14, chart.span("x"), y_span)
    draw_title(canvas, fonts, chart.title, width, height)
    axes.draw(chart.x_label, None if rows else chart.y_label)
    every = math.ceil(len(rows) * (SMALL + 0.5) / (axes.top - axes.bottom)) or 1
    for row, label in list(enumerate(rows))[::every]:
        fonts.draw_within(canvas, (left - 4, float(axes.y(row + 0.35)) - 2.3), label, SMALL, room, align=1)
    for series in chart.series:
        canvas.saveState()
        axes.clip()
        upper = None if series.upper is None else axes.y(series.upper)
        _draw_series(canvas, series, axes.x(series.x), axes.y(series.y), upper, axes.bottom)
        canvas.restoreState()
    for number, mark in enumerate(chart.marks):
        _draw_mark(axes, mark, number)
    legend.draw(canvas)


def _draw_series(
    canvas: Canvas, series: Series, x: np.ndarray, y: np.ndarray, upper: np.ndarray | None, base: float
) -> None:
    ink = HexColor(INKS[series.ink % len(INKS)])
    canvas.setStrokeColor(ink)
    canvas.setFillColor(ink, alpha={"band": 0.22, "bars": 0.55}.get(series.style, 1))
    canvas.setLineWidth(1.1 if series.style == "line" else 0.4)
    if series.style == "bars":
        for left, right, top in zip(x[:-1], x[1:], y, strict=True):
            canvas.rect(left, base, right - left, top - base, fill=1, stroke=int(top > base))
        return
    known = np.isfinite(x) & np.isfinite(y) & (upper is None or np.isfinite(upper))
    points = np.column_stack([x, y])[known]
    if series.style == "band" and upper is not None:
        polyline(canvas, [*points, *np.column_stack([x, upper])[known][::-1]], fill=True)
    elif series.style == "points":
        for point in points:
            canvas.circle(*point, 1.6, fill=series.ink % 2 == 0, stroke=1)
    else:
        canvas.setDash(list(_DASHES[series.ink % len(_DASHES)]))
        polyline(canvas, points)


def _draw_mark(axes: Axes, mark: Mark, number: int) -> None:
    canvas, upright = axes.canvas, mark.axis == "x"
    low, high = axes.x_span if upright else axes.y_span
    canvas.saveState()
    canvas.setStrokeColor(ink := LIMIT if mark.limit else black)
    canvas.setLineWidth(1.3 if mark.limit else 0.6)
    canvas.setDash([] if mark.limit else [2, 2])
    at = float((axes.x if upright else axes.y)(np.clip(mark.value, low, high)))
    if low <= mark.value <= high:
        top = axes.top - 9 * number  # It stops short of the labels above its own.
        polyline(canvas, [(at, axes.bottom), (at, top)] if upright else [(axes.left, at), (axes.right, at)])
    label = f"{mark.label} →" if mark.value > high else f"← {mark.label}" if mark.value < low else mark.label
    size = min(axes.fonts.width(label, SMALL), axes.right - axes.left - 4)
    x, y = (at + 3, axes.top - 8 - 9 * number) if upright else (axes.left + 4, min(at + 3, axes.top - 8))
    x = max(at - 3 - size, axes.left + 1) if upright and x + size > axes.right else x
    canvas.setFillColor(white, alpha=0.85)
    canvas.rect(x - 1, y - 2, size + 2, 8.5, fill=1, stroke=0)
    canvas.setFillColor(ink, alpha=1)
    axes.fonts.draw_within(canvas, (x, y), label, SMALL, size + 0.1)
    canvas.restoreState()


def _bars_legend(bars: Bars, fonts: Fonts, width: float) -> Legend:
    entries = list(zip(bars.legend, map(area_sample, _part_colours(bars)), strict=False))
    if any(bar.limit for bar in bars.bars):
        entries.append((bars.limit_label, lambda canvas: _draw_limit(canvas, 12, -2, 9)))
    return Legend(entries, fonts, width - 10)


def bars_height(bars: Bars, fonts: Fonts, width: float) -> float:
    """The height that stacked bars need at a width, both in points."""
    return 40 + _ROW * len(bars.bars) + _bars_legend(bars, fonts, width).height


def draw_bars(canvas: Canvas, fonts: Fonts, bars: Bars, width: float, height: float) -> None:
    """Draw stacked bars in a box at the canvas's origin, whose size is in points."""
    legend = _bars_legend(bars, fonts, width)
    room = _LABELS * width
    labels = [fonts.halves(bar.label, SMALL, room) for bar in bars.bars]
    colours = _part_colours(bars)
    left = 8 + min(max(fonts.width(line, SMALL) for lines in labels for line in lines), room)
    axes = Axes(canvas, fonts, left, 24 + legend.height, width - 8, height - 14, (0, bars.end))
    draw_title(canvas, fonts, bars.title, width, height)
    axes.draw(bars.x_label, None)
    for row, (bar, lines) in enumerate(zip(bars.bars, labels, strict=True)):
        y, edges = axes.top - (row + 1) * _ROW + 2, axes.x(np.cumsum([0, *bar.parts]))
        for number, line in enumerate(lines):
            rise = SMALL * ((len(lines) - 1) / 2 - number)
            fonts.draw_within(canvas, (left - 4, y + 2 + rise), line, SMALL, room, align=1)
        fonts.draw(canvas, edges[-1] + 4, y + 2, bar.note, SMALL)
        canvas.saveState()
        canvas.setLineWidth(0.3)
        for colour, start, length in zip(colours, edges, np.diff(edges), strict=False):
            canvas.setFillColor(colour)
            canvas.rect(start, y, length, 9, fill=1, stroke=int(length > 0))
        if bar.limit:
            _draw_limit(canvas, float(axes.x(bar.limit)), y - 2.5, _ROW)
        canvas.restoreState()
    legend.draw(canvas)


def _part_colours(bars: Bars) -> tuple[Color, ...]:
    return (*_PARTS[-(len(bars.legend) or 2) :], _FURTHER_PART)


def _draw_limit(canvas: Canvas, x: float, bottom: float, height: float) -> None:
    canvas.setFillColor(LIMIT)
    canvas.rect(x - 1, bottom, 2, height, fill=1, stroke=0)
