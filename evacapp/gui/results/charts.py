"""The report's charts, on the screen."""

import html
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
import PySide6.QtWidgets  # noqa: F401  # pyqtgraph takes whichever Qt is loaded first
from PySide6.QtCore import QEvent, QSize, Qt, Signal
from PySide6.QtWidgets import QGridLayout, QWidget

from evacapp.gui.theme import colour
from evacapp.report.document.figures import INKS, Bars, Chart, Series
from evacapp.report.document.translation import in_current_language
from evacapp.text.languages import current_language
from evacapp.text.message import translated

_DASHES = (Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DotLine, Qt.PenStyle.DashDotLine)


class _NumberAxis(pg.AxisItem):
    """An axis with the language's decimal mark."""

    def tickStrings(self, *arguments: Any) -> list[str]:
        return [text.translate(current_language().marks) for text in super().tickStrings(*arguments)]


class ChartView(pg.PlotWidget):
    """A chart of the report. pyqtgraph takes titles and names for markup, so they are escaped."""

    def __init__(self, chart: Chart | None = None) -> None:
        super().__init__(enableMenu=False, axisItems={side: _NumberAxis(side) for side in ("left", "bottom")})
        self.setMinimumSize(200, 190)
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.showGrid(x=True, y=True, alpha=0.12)
        self._key = self.addLegend(offset=(8, 4), verticalSpacing=-6)
        if chart is not None:
            self.show_chart(chart)

    def sizeHint(self) -> QSize:
        return QSize(400, 230)

    def wheelEvent(self, event: QEvent) -> None:
        event.ignore()

    def show_chart(self, chart: Chart) -> None:
        self.chart = chart = in_current_language(chart)
        ink = colour("text")
        self.clear()
        self.setBackground(colour("base"))
        self.setTitle(html.escape(translated(chart.title)[:70]), color=ink, bold=True)
        self._key.setLabelTextColor(ink)
        self._key.setBrush(colour("base", 0.7))
        for side, words in (("bottom", chart.x_label), ("left", chart.y_label)):
            axis = self.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setPen(colour("faint"))
            axis.setTextPen(ink)
            axis.setLabel(html.escape(translated(words)), color=ink.name())
        if chart.rows:
            self._name_rows({row + 0.35: name for row, name in enumerate(chart.rows)})
            self.setMinimumHeight(80 + (self.fontMetrics().height() - 2) * max(len(chart.rows), 22))
        for series in chart.series:
            self._add(series)
        (left, right), across = chart.span("x"), chart.span("y")
        dies_away = all(len(each.y) and each.y[-1] <= across[1] / 2 for each in chart.series) and not chart.marks
        self._key.setOffset((-8 if dies_away and not across[0] else 8, 4))
        for place, mark in enumerate(chart.marks):
            own, at = (
                colour("bad" if mark.limit else "text"),
                min(max(mark.value, left), right) if mark.axis == "x" else mark.value,
            )
            words = translated(mark.label) + (" →" if mark.value > at else " ←" if mark.value < at else "")
            end = 1 if mark.axis == "y" or at > left + 0.65 * (right - left) else 0
            pen = pg.mkPen(own, width=1.5, style=_DASHES[not mark.limit]) if at == mark.value else pg.mkPen(None)
            options = {
                "position": 0.95 if mark.axis == "x" else 0.95 - 0.09 * place,
                "color": own,
                "anchors": [(end, 0.5)] * 2,
                "fill": colour("base", 0.7),
            }
            label = words.replace("{", "{{").replace("}", "}}")
            span = (0, 1 - 0.11 * place) if mark.axis == "x" else (0, 1)  # It stops short of the labels above its own.
            self.addItem(pg.InfiniteLine(at, 90 * (mark.axis == "x"), pen, label=label, labelOpts=options, span=span))
        self.setRange(xRange=(left, right), yRange=across, padding=0.005)

    def _name_rows(self, names: dict[float, str]) -> None:
        """Write names at some values of y, in place of numbers and of the legend."""
        self._key.hide()
        self.showGrid(x=True, y=False, alpha=0.12)
        self.getAxis("left").setTicks([[(at, translated(name)) for at, name in names.items()]])
        self.getAxis("left").setStyle(tickLength=0, hideOverlappingLabels=False)

    def _add(self, series: Series) -> None:
        own, name = INKS[series.ink % len(INKS)], html.escape(translated(series.label)[:40]) or None
        own, tint = (colour("accent").name(), 0.4) if self.chart.rows else (own, 0.2)
        x, y = (np.where(np.isfinite(values), values, np.nan).astype(float) for values in (series.x, series.y))
        if series.style == "bars":
            self.addItem(pg.BarGraphItem(x0=x[:-1], x1=x[1:], height=y, brush=colour(own, 0.6), pen=colour(own)))
        elif series.upper is not None:
            known = np.isfinite(y) & np.isfinite(series.upper)
            edges = (pg.PlotCurveItem(x[known], values[known]) for values in (y, series.upper))
            self.addItem(pg.FillBetweenItem(*edges, brush=colour(own, tint)))
        elif np.isfinite(x + y).any() and series.style == "points":
            self.plot(x, y, name=name, pen=None, symbol="o", symbolSize=7, symbolBrush=own, symbolPen=None)
        elif np.isfinite(x + y).any():
            pen = pg.mkPen(own, width=1 if self.chart.rows else 2, style=_DASHES[series.ink % len(_DASHES)])
            self.plot(x, y, name=name, pen=pen, connect="finite", antialias=True)


class BarsView(ChartView):
    """Bars of the report, one under another, each with its label before it and its note after it."""

    def __init__(self, bars: Bars) -> None:
        bars = in_current_language(bars)
        super().__init__(Chart(bars.title, bars.x_label, "", [], (), (0, bars.end), (0.4 - len(bars.bars), 0.6)))
        self.bars = bars
        self._name_rows({-row: bar.label for row, bar in enumerate(bars.bars)})
        for row, bar in enumerate(bars.bars):
            edges = np.cumsum([0, *bar.parts])
            for own, start, end in zip(INKS, edges, edges[1:], strict=False):
                self.addItem(
                    pg.BarGraphItem(x0=[start], x1=[end], y=[-row], height=0.6, brush=colour(own, 0.6), pen=colour(own))
                )
            self.addItem(note := pg.TextItem(translated(bar.note), colour("text"), anchor=(0, 0.5)))
            note.setPos(edges[-1], -row)


class TimeChartView(ChartView):
    """A low chart against time, with a cursor at the playback's. A click on it chooses a time (s)."""

    time_chosen = Signal(float)

    def __init__(self) -> None:
        super().__init__()
        self.setMinimumSize(200, 20)  # Or it would make the window taller from behind other pages.
        self.time_cursor = pg.InfiniteLine(0, 90)
        self._key.hide()
        self.scene().sigMouseClicked.connect(self._click)

    def show_chart(self, chart: Chart) -> None:
        """For want of room the axis of time has no title, and the lines are named in their colours in the chart's."""
        super().show_chart(chart)
        self.getAxis("bottom").showLabel(False)
        words = [f"<b>{html.escape(translated(chart.title)[:50])}</b>"]
        for series in chart.series:
            name = html.escape(translated(series.label))
            words.append(f'<font color="{INKS[series.ink]}">■</font>&nbsp;{name}')  # not translated
        self.setTitle("&emsp;".join(words), color=colour("text"), size=f"{self.font().pointSizeF():g}pt")
        self.time_cursor.setPen(pg.mkPen(colour("text"), width=1))
        self.addItem(self.time_cursor)

    def show_time(self, time: float) -> None:
        self.time_cursor.setValue(time)

    def _click(self, event: Any) -> None:
        self.time_chosen.emit(max(self.getViewBox().mapSceneToView(event.scenePos()).x(), 0.0))


def chart_grid(charts: Sequence[Chart | Bars]) -> QWidget:
    """Charts in two columns. If the last of three has rows, it has a column to itself."""
    holder, layout = QWidget(), QGridLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    ends_tall = len(charts) == 3 and isinstance(last := charts[2], Chart) and last.rows
    for place, chart in enumerate(charts):
        view = BarsView(chart) if isinstance(chart, Bars) else ChartView(chart)
        cell = [(0, 0, 1, 1), (1, 0, 1, 1), (0, 1, 2, 1)][place] if ends_tall else (place // 2, place % 2, 1, 1)
        layout.addWidget(view, *cell)
    holder.setLayout(layout)
    holder.setMinimumHeight(max(200 * ((len(charts) + 1) // 2), layout.minimumSize().height()))
    return holder
