"""Working the window from a script."""

import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

from evacapp.gui.shell.window import MainWindow
from evacapp.study.io.examples import copy_example


class Driver:
    """A window of some size, with a folder of its own."""

    def __init__(self, folder: Path, size: tuple[int, int]) -> None:
        self.folder, self.window = folder, MainWindow(folder)
        self.document = self.window.document
        self.window.showNormal()
        self.window.resize(*size)

    def wait(self, done: Callable[[], object]) -> float:
        """Wait until something holds, and give the longest time (s) between two beats of a 5 ms timer."""
        loop, timer, beats = QEventLoop(), QTimer(interval=5), [time.perf_counter()]
        timer.timeout.connect(lambda: (beats.append(time.perf_counter()), done() and loop.quit()))
        timer.start()
        loop.exec()
        return float(np.diff(beats).max())

    def settle(self) -> float:
        """The same, until no worker has anything to do."""
        return self.wait(lambda: self.document.is_current and not any(each.busy for each in self.window.workers))

    def open(self, path: Path) -> float:
        self.document.history.setClean()
        self.window.files.open(path)
        return self.settle()

    def open_example(self, name: str) -> None:
        self.open(copy_example(name, self.folder / name))

    def run(self) -> float:
        self.window.runs.run()
        return self.settle()

    def rate(self, frame: Callable[[int], object], frames: int = 200) -> float:
        """Frames a second."""
        began = time.perf_counter()
        for number in range(frames):
            frame(number)
            QApplication.processEvents()
        return frames / (time.perf_counter() - began)


@contextmanager
def driven(size: tuple[int, int] = (1920, 1080)) -> Iterator[Driver]:
    """A window that is closed afterwards, with nothing saved."""
    _application = QApplication.instance() or QApplication([])
    with tempfile.TemporaryDirectory() as folder:
        yield (driver := Driver(Path(folder), size))
        driver.document.history.setClean()
        driver.window.close()
