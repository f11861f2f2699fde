"""Figures side by side, as boxes that a page or a picture is made of; and a table's columns."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable

from evacapp.report.document.figures import Axonometric, Bars, Chart, Figure, PlanFigure, Section
from evacapp.report.drawing.axonometric import axonometric_height, draw_axonometric
from evacapp.report.drawing.charts import bars_height, chart_height, draw_bars, draw_chart
from evacapp.report.drawing.fonts import Fonts
from evacapp.report.drawing.plans import draw_plan, plan_height
from evacapp.report.drawing.sections import draw_section, section_height

_GUTTER, _SHARES = 10.0, 50
_RENDERERS: dict[type, tuple[Any, Any]] = {
    Chart: (chart_height, draw_chart),
    Bars: (bars_height, draw_bars),
    PlanFigure: (plan_height, draw_plan),
    Section: (section_height, draw_section),
    Axonometric: (axonometric_height, draw_axonometric),
}


class DrawnBox(Flowable):
    """Whatever a function draws in a box, whose size is in points."""

    def __init__(self, width: float, height: float, paint: Callable[[Canvas], None]) -> None:
        super().__init__()
        self.width, self.height, self._paint = width, height, paint

    def draw(self) -> None:
        self._paint(self.canv)


def figure_rows(
    figures: Sequence[Figure], fonts: Fonts, width: float, columns: int, tallest: float = math.inf
) -> list[Flowable]:
    """A box `width` points wide for each row of figures. A plan is drawn to a smaller scale to keep to `tallest`."""
    pitch = (width + _GUTTER) / columns

    def row_of(row: Sequence[Figure]) -> Flowable:
        heights = [_RENDERERS[type(figure)][0](figure, fonts, pitch - _GUTTER) for figure in row]
        heights = [min(h, tallest - 8) if isinstance(f, PlanFigure) else h for f, h in zip(row, heights, strict=True)]

        def paint(canvas: Canvas) -> None:
            for column, (figure, height) in enumerate(zip(row, heights, strict=True)):
                canvas.saveState()
                canvas.translate(column * pitch, max(heights) - height + 4)
                _RENDERERS[type(figure)][1](canvas, fonts, figure, pitch - _GUTTER, height)
                canvas.restoreState()

        return DrawnBox(width, max(heights) + 8, paint)

    return [row_of(figures[first : first + columns]) for first in range(0, len(figures), columns)]


def shared_widths(words: np.ndarray, cells: np.ndarray, headers: np.ndarray, width: float) -> np.ndarray:
    """Each column gets its longest word; the rest goes where it saves most lines, and lastly to the headers."""
    widths = words * min(width / words.sum(), 1)
    if (roomy := np.maximum(widths, cells.max(axis=0))).sum() <= width:
        widths = roomy
    else:
        for step in np.full(_SHARES, (width - widths.sum()) / _SHARES):
            widths[(np.where(cells > widths, cells, 0).sum(axis=0) / widths**2).argmax()] += step
    for rank, column in enumerate(np.argsort(lacking := np.maximum(headers - widths, 0))):
        widths[column] += min(lacking[column], (width - widths.sum()) / (len(widths) - rank))
    return np.asarray(widths * width / widths.sum())
