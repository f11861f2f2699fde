"""The report's section of the building, on the screen."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QPainter, QPixmap
from PySide6.QtWidgets import QWidget

from evacapp.gui.backend import jobs
from evacapp.gui.widgets import refuse
from evacapp.gui.worker import Request, Worker
from evacapp.results.assessment import Outcome
from evacapp.text.units import current_units

_WIDEST = 1000
"""Pixels. Any wider, and its text would be larger than the window's."""


class SectionView(QWidget):
    """An outcome's section as a `picture`, which a worker draws and which is fitted to the widget's width."""

    def __init__(self, worker: Worker) -> None:
        super().__init__()
        self._worker, self.picture = worker, QPixmap()
        self._outcome: Outcome | None = None
        self._units = current_units()

    def show_outcome(self, outcome: Outcome) -> None:
        def arrived(png: bytes) -> None:
            if self._outcome is outcome:
                self.picture.loadFromData(png)
                self._fit()

        if outcome is not self._outcome or self.picture.isNull() or self._units != current_units():
            self._units = current_units()
            self._outcome, self.picture = outcome, QPixmap()
            self.update()
            pixels = round(2 * _WIDEST * self.devicePixelRatio())
            arguments = outcome.building, outcome.passages, pixels, outcome.errands.lifts, self._units
            self._worker.ask(Request(jobs.section_picture, arguments, arrived, lambda finding: refuse(self, finding)))

    def _fit(self) -> None:
        if not self.picture.isNull():
            self.setMinimumHeight(min(self.width(), _WIDEST) * self.picture.height() // self.picture.width())
            self.update()

    def resizeEvent(self, _: QEvent) -> None:
        self._fit()

    def paintEvent(self, _: QEvent) -> None:
        width, ratio = min(self.width(), _WIDEST), self.devicePixelRatio()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), Qt.GlobalColor.white)  # It is drawn for paper, in either theme.
            if not self.picture.isNull():
                fitted = self.picture.scaledToWidth(round(width * ratio), Qt.TransformationMode.SmoothTransformation)
                fitted.setDevicePixelRatio(ratio)
                painter.drawPixmap((self.width() - width) // 2, 0, fitted)
