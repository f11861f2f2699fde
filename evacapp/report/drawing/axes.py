"""What charts and plans share: axes, lines and legends. Places and sizes on the page are in points."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from reportlab.lib.colors import Color, HexColor, black
from reportlab.pdfgen.canvas import Canvas

from evacapp.report.drawing.fonts import BOLD, Fonts
from evacapp.report.wording import Number

SMALL, TITLE = 6.5, 7.5
LIMIT, RULE = HexColor("#b00020"), HexColor("#dddddd")
_LEGEND_LINE = 9.0

Sample = Callable[[Canvas], None]
"""Draws an entry of a legend, in a box 14 points wide and 5 high at the origin."""


def ticks(low: float, high: float, most: int) -> np.ndarray:
    """Round values within a range, with `most` steps between them or fewer."""
    least = (high - low) / most
    step = next(s for s in np.array([1, 2, 5, 10]) * 10.0 ** math.floor(math.log10(least)) if s >= least * 0.999)
    return np.arange(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1) * step + 0.0


def tick_label(value: float) -> str:
    """A value on an axis, with digits enough for a survey's coordinates."""
    return Number(value, ",.10g")


def draw_title(canvas: Canvas, fonts: Fonts, title: str, width: float, top: float, *, align: float = 0.0) -> None:
    """Write a figure's title in the 12 points under its `top`: on two small lines if one would be smaller still."""
    if fonts.width(title, SMALL, BOLD) <= width or len(lines := fonts.halves(title, SMALL, 0)) == 1:
        fonts.draw_within(canvas, (align * width, top - 8), title, TITLE, width, align=align, font=BOLD)
        return
    for line, drop in zip(lines, (4, 10.5), strict=True):
        fonts.draw_within(canvas, (align * width, top - drop), line, 6, width, align=align, font=BOLD)


def polyline(canvas: Canvas, points: Iterable[Sequence[float]], *, fill: bool = False) -> None:
    """Stroke a line through some points, or fill the polygon that they make."""
    steps = " l ".join(f"{x:.2f} {y:.2f}" for x, y in points)
    if " l " in steps:
        canvas.addLiteral(f"{steps.replace(' l ', ' m ', 1)} l {'f' if fill else 'S'}")


@dataclass(frozen=True)
class Axes:
    """A box on the page, and the values at its edges."""

    canvas: Canvas
    fonts: Fonts
    left: float
    bottom: float
    right: float
    top: float
    x_span: tuple[float, float]
    y_span: tuple[float, float] = (0.0, 1.0)

    def x(self, values: np.ndarray | float) -> np.ndarray:
        """Where values lie across the page."""
        return self.left + (np.asarray(values) - self.x_span[0]) / np.ptp(self.x_span) * (self.right - self.left)

    def y(self, values: np.ndarray | float) -> np.ndarray:
        """Where values lie up the page."""
        return self.bottom + (np.asarray(values) - self.y_span[0]) / np.ptp(self.y_span) * (self.top - self.bottom)

    def clip(self) -> None:
        """Keep what is drawn next within the box, until the canvas's state is restored."""
        box = self.canvas.beginPath()
        box.rect(self.left - 1, self.bottom - 1, self.right - self.left + 2, self.top - self.bottom + 2)
        self.canvas.clipPath(box, stroke=0)

    def draw(self, x_label: str, y_label: str | None, y_steps: int = 6) -> None:
        """Draw the grid, the values and the labels. With no `y_label`, y has none of them."""
        canvas, draw = self.canvas, self.fonts.draw
        canvas.setStrokeColor(black, alpha=0.13)
        canvas.setLineWidth(0.4)
        room = max(34, 8 + max(self.fonts.width(tick_label(round(end)), SMALL) for end in self.x_span))
        for value in ticks(*self.x_span, max(int((self.right - self.left) / room), 2)):
            polyline(canvas, [(x := float(self.x(value)), self.bottom - 2), (x, self.top)])
            draw(canvas, x, self.bottom - 9, tick_label(value), SMALL, align=0.5)
        span = max(self.right - self.left + 16, self.fonts.width(x_label, SMALL))
        span = min(span, self.right + 8)  # A long label reaches out under the labels at the left.
        self.fonts.draw_within(canvas, (self.right + 8 - span / 2, self.bottom - 19), x_label, SMALL, span, align=0.5)
        if y_label is not None:
            for value in ticks(*self.y_span, y_steps):
                polyline(canvas, [(self.left - 2, y := float(self.y(value))), (self.right, y)])
                draw(canvas, self.left - 4, y - 2.3, tick_label(value), SMALL, align=1)
            canvas.rotate(90)
            middle, span = (self.bottom + self.top) / 2, self.top - self.bottom + 8
            self.fonts.draw_within(canvas, (middle, -6), y_label, SMALL, span, align=0.5)
            canvas.rotate(-90)
        canvas.setStrokeColor(black, alpha=1)
        polyline(canvas, [(self.left, self.top), (self.left, self.bottom), (self.right, self.bottom)])

    def draw_fine_ticks(self) -> None:
        """Draw short ticks at a power of ten along both axes, which have one scale, to read points off by."""
        step = 10.0 ** math.ceil(math.log10(2.5 * np.ptp(self.x_span) / (self.right - self.left)))
        across, up = (step * np.arange(np.ceil(low / step), high / step) for low, high in (self.x_span, self.y_span))
        for x in self.x(across):
            self.canvas.line(x, self.bottom, x, self.bottom - 1.5)
        for y in self.y(up):
            self.canvas.line(self.left, y, self.left - 1.5, y)


def line_sample(colour: Color, weight: float) -> Sample:
    """A line, for a legend."""

    def draw(canvas: Canvas) -> None:
        canvas.setStrokeColor(colour)
        canvas.setLineWidth(weight)
        canvas.line(0, 2.3, 14, 2.3)

    return draw


def area_sample(colour: Color) -> Sample:
    """A filled box, for a legend."""

    def draw(canvas: Canvas) -> None:
        canvas.setFillColor(colour)
        canvas.setLineWidth(0.3)
        canvas.rect(0, -0.5, 14, 6, fill=1)

    return draw


class Legend:
    """Labelled samples, on as many lines as they need within a width."""

    def __init__(self, entries: Iterable[tuple[str, Sample]], fonts: Fonts, width: float) -> None:
        self._fonts, self._room = fonts, width - 20
        self._entries: list[tuple[float, int, str, Sample]] = []
        x, line = 0.0, 1
        for label, sample in entries:
            needed = min(fonts.width(label, SMALL), self._room) + 26
            if x and x + needed > width:
                x, line = 0.0, line + 1
            self._entries.append((x, line, label, sample))
            x += needed
        self.height = line * _LEGEND_LINE if self._entries else 0.0

    def draw(self, canvas: Canvas, left: float = 10.0, bottom: float = 0.0) -> None:
        """Draw it with its lower left corner at a point."""
        for x, line, label, sample in self._entries:
            canvas.saveState()
            canvas.translate(left + x, bottom + self.height - line * _LEGEND_LINE + 1)
            self._fonts.draw_within(canvas, (18, 0), label, SMALL, self._room)
            sample(canvas)
            canvas.restoreState()
