"""A view of a plan that pans and zooms. What stands still is painted once, and moved as a picture."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPixmap, QWheelEvent
from PySide6.QtWidgets import QWidget

from evacapp.gui.plan.painter import PlanPainter, View
from evacapp.gui.theme import colour
from evacapp.text.message import figure
from evacapp.text.units import converted

ADDING_KEYS = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier
"""With either held, a click adds to the selection."""
_SPARE = 1.5
"""The still picture is this many times the widget's size."""
_DRAG = 4
_NEAR = 9
"""Pixels within which the pointer takes hold of something."""


@dataclass(frozen=True)
class CanvasLegend:
    """A legend of named colours; or with `ramp`, of a scale between its two names."""

    title: str
    names: Sequence[str]
    inks: Sequence[QColor] = ()
    ramp: QImage | None = None


def paint_legends(painter: QPainter, legends: Sequence[CanvasLegend], width: float) -> None:
    """Paint legends down the right of a view of some width."""
    top = 8.0
    for legend in legends:
        top = _paint_legend(painter, legend, width, top) + 6


def _paint_legend(painter: QPainter, legend: CanvasLegend, right: float, top: float) -> float:
    metrics, names = painter.fontMetrics(), [name[:30] for name in legend.names[:14]]
    line, lines = metrics.height() + 1, 3 if legend.ramp else len(names) + 1
    width = max(130, *(metrics.horizontalAdvance(text) + 34 for text in (legend.title, *names)))
    box = QRectF(right - width - 8, top, width, lines * line + 8)
    painter.fillRect(box, colour("base", 0.9))
    painter.setPen(colour("text"))
    rows = [QRectF(box.left() + 6, top + 4 + n * line, width - 12, line) for n in range(lines)]
    painter.drawText(rows[0], legend.title)
    if legend.ramp:
        painter.drawImage(rows[1].adjusted(0, 2, 0, -2), legend.ramp)
        painter.drawText(rows[2], Qt.AlignmentFlag.AlignLeft, names[0])
        painter.drawText(rows[2], Qt.AlignmentFlag.AlignRight, names[1])
    for row, name, ink in zip(rows[1:], names, legend.inks, strict=False):
        painter.fillRect(QRectF(row.left(), row.top() + 3, 11, line - 6), ink)
        painter.drawText(row.adjusted(17, 0, 0, 0), name)
    return box.bottom()


class Canvas(QWidget):
    """A plan that pans and zooms. `still` paints what is cached, and `moving` what is painted in every frame.

    The left button pans, unless `grabs` says that the press is wanted. `pointer` (pixels) and `modifiers` are those of
    the mouse's last event, for whoever is told of it.
    """

    pointed = Signal(object)
    clicked = Signal(object)
    double_clicked = Signal()
    dragged = Signal(object, bool)
    right_clicked = Signal()

    def __init__(self, still: Callable[[PlanPainter], None], moving: Callable[[PlanPainter], None]) -> None:
        super().__init__(mouseTracking=True, focusPolicy=Qt.FocusPolicy.ClickFocus)
        self.setMinimumSize(240, 160)
        self._still, self._moving = still, moving
        self.grabs: Callable[[np.ndarray], bool] = lambda _: False
        self.legends: list[CanvasLegend] = []
        self.pointer, self.modifiers = QPointF(), Qt.KeyboardModifier.NoModifier
        self._centre, self._scale = (10.0, 7.0), 30.0
        self._fitted: Sequence[float] | None = None
        self._picture: tuple[QPixmap, View] | None = None
        self._press: tuple[QPointF, bool] | None = None
        self._has_moved = False
        self._settle = QTimer(self, singleShot=True, interval=150)
        self._settle.timeout.connect(self.redraw)

    @property
    def view(self) -> View:
        return View(self._centre, self._scale, (self.width(), self.height()))

    @property
    def reach(self) -> float:
        """The distance (m) within which the pointer takes hold of something."""
        return _NEAR / self._scale

    def redraw(self) -> None:
        self._picture = None
        self.update()

    def fit(self, bounds: Sequence[float]) -> None:
        """Fit bounds (m) into the view, and keep them fitted as the widget is resized, until the view is moved."""
        corners = np.reshape(bounds, (2, 2))
        room = np.maximum(np.subtract(self.view.size, 90), 50)
        self._centre, self._scale = (
            tuple(corners.mean(axis=0)),
            float((room / np.maximum(np.ptp(corners, axis=0), 2)).min()),
        )
        self._fitted = bounds
        self.redraw()

    def zoom(self, factor: float, about: QPointF | None = None) -> None:
        fixed = np.array(self._centre) if about is None else self.view.to_plan(about)
        scale = min(max(self._scale * factor, 1e-3), 2000)
        self._move(fixed + (self._centre - fixed) * self._scale / scale, scale)

    def _move(self, centre: np.ndarray, scale: float) -> None:
        self._centre, self._scale, self._fitted = tuple(centre), scale, None
        self._settle.start()
        self.update()

    def _render(self) -> tuple[QPixmap, View]:
        view = replace(self.view, size=(int(_SPARE * self.width()), int(_SPARE * self.height())))
        picture = QPixmap(*(int(side * self.devicePixelRatio()) for side in view.size))
        picture.setDevicePixelRatio(self.devicePixelRatio())
        picture.fill(colour("sheet"))
        with QPainter(picture) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(self.font())
            self._still(PlanPainter(painter, view))
        return picture, view

    def paintEvent(self, _: QEvent) -> None:
        picture, then = self._picture = self._picture or self._render()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colour("sheet"))
            corner, size = (
                self.view.to_screen(then.to_plan(QPointF())),
                np.multiply(then.size, self._scale / then.scale),
            )
            painter.drawPixmap(QRectF(*corner.round(), *size), picture, QRectF(picture.rect()))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._moving(PlanPainter(painter, self.view))
            self._paint_scale(painter)
            paint_legends(painter, self.legends, self.width())

    def _paint_scale(self, painter: QPainter) -> None:
        unit = 1 / converted(1.0, "m")
        power = unit * 10.0 ** math.floor(math.log10(120 / self._scale / unit))
        metres = max(step * power for step in (1, 2, 5) if step * power * self._scale <= 120.001)
        painter.fillRect(QRectF(10, self.height() - 13, metres * self._scale, 3), colour("text"))
        painter.setPen(colour("text"))
        painter.drawText(10, self.height() - 18, figure(metres, "g m"))

    def resizeEvent(self, _: QEvent) -> None:
        if self._fitted is not None:
            self.fit(self._fitted)
        self._settle.start()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.redraw()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(1.0015 ** event.angleDelta().y(), event.position())

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QMouseEvent):
            self.pointer, self.modifiers = event.position(), event.modifiers()
        return super().event(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        held = event.button() == Qt.MouseButton.LeftButton and self.grabs(self.view.to_plan(event.position()))
        self._press, self._has_moved = (event.position(), held), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at = event.position()
        if self._press is None:
            self.pointed.emit(self.view.to_plan(at))
        elif self._has_moved or (at - self._press[0]).manhattanLength() > _DRAG:
            self._has_moved = True
            if self._press[1]:
                self.dragged.emit(self.view.to_plan(at), False)
            else:
                self._move(self._centre + self.view.to_plan(self._press[0]) - self.view.to_plan(at), self._scale)
                self._press = at, False

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        press, self._press, at = self._press, None, self.view.to_plan(event.position())
        if press and self._has_moved and press[1]:
            self.dragged.emit(at, True)
        elif press and not self._has_moved and event.button() == Qt.MouseButton.LeftButton:
            self.clicked.emit(at)
        elif press and not self._has_moved and event.button() == Qt.MouseButton.RightButton:
            self.right_clicked.emit()

    def mouseDoubleClickEvent(self, _: QMouseEvent) -> None:
        self.double_clicked.emit()
