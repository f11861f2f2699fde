"""The clock of playback, with its buttons and its slider."""

import time

from PySide6.QtCore import QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtWidgets import QSlider, QWidget

from evacapp.gui.icons import icon
from evacapp.gui.widgets import Choice, button, configure, label, stack
from evacapp.text.message import figure, tr, tr_plural, translated

_SPEEDS = {0.5: "½×", 1: "1×", 2: "2×", 5: "5×", 10: "10×", 30: "30×"}
_TICKS = 10
"""Of the slider, in a second."""


def clock_text(seconds: float, inside: int | None = None) -> str:
    """A time from ignition, with the number of people inside if that is given."""
    if inside is None:
        return translated(figure(seconds, ",.1f s"))
    return tr_plural("{time:,.1f s}, {count:,} inside", "{time:,.1f s}, {count:,} inside", inside, time=seconds)


class Transport(QWidget):
    """Runs a clock from ignition to `end` (s). `moved` tells of each new `time`."""

    moved = Signal(float)

    def __init__(self) -> None:
        super().__init__()
        self.time, self.end, self._stride, self._ticked = 0.0, 0.0, 0.0, 0.0
        self.slider, self.clock = configure(QSlider(Qt.Orientation.Horizontal), pageStep=10 * _TICKS), label()
        self.reset = button("reset", tr("Back to ignition"), lambda: self.seek(0))
        self.play = button("play", tr("Play or pause"), self.toggle)
        self.step = button("step", tr("Step on"), self._step)
        self.speeds = Choice(tr("The speed of play, and of an exported video"), _SPEEDS, fits=True)
        self._timer = QTimer(self, interval=16, timerType=Qt.TimerType.PreciseTimer)
        self.speeds.choose(5)
        self.speeds.setMinimumContentsLength(3)
        self.clock.setMinimumWidth(self.fontMetrics().horizontalAdvance(clock_text(8888, 88888)))
        self.setLayout(
            stack(self.reset, self.play, self.step, self.slider, self.clock, self.speeds, across=True, grow=3)
        )
        self._timer.timeout.connect(self._tick)
        self.slider.valueChanged.connect(self._slide)

    def set_run(self, end: float, stride: float) -> None:
        """Take a run that lasts until `end` (s), with `stride` seconds to a step."""
        self.end, self._stride = end, stride
        with QSignalBlocker(self.slider):
            self.slider.setMaximum(round(end * _TICKS))

    def seek(self, moment: float) -> None:
        self.time = min(max(float(moment), 0.0), self.end)
        with QSignalBlocker(self.slider):
            self.slider.setValue(round(self.time * _TICKS))
        self.moved.emit(self.time)

    def toggle(self) -> None:
        """Play or pause."""
        if self._timer.isActive():
            self.pause()
        elif self.end:
            self.time, self._ticked = self.time * (self.time < self.end), time.monotonic()
            self._timer.start()
            self.play.setIcon(icon("pause"))

    def pause(self) -> None:
        self._timer.stop()
        self.play.setIcon(icon("play"))

    def _slide(self, ticks: int) -> None:
        self.seek(self.end if ticks == self.slider.maximum() else ticks / _TICKS)

    def _step(self) -> None:
        self.pause()
        self.seek(self.time + self._stride)

    def _tick(self) -> None:
        before, self._ticked = self._ticked, time.monotonic()
        self.seek(self.time + (self._ticked - before) * self.speeds.value)
        if not self.isVisible() or self.time >= self.end:
            self.pause()
