"""Collecting garbage on the window's thread alone.

Python collects on whichever thread happens to allocate. A widget that is destroyed on a worker's listening thread
crashes Qt, so while a window is open a timer collects in Python's place.
"""

import gc
from itertools import count

from PySide6.QtCore import QObject, QTimer

_INTERVAL_MS = 500
_FULL_EVERY = 240
"""Old objects are swept at every so many turns only, as that takes a noticeable time."""


class GarbageCollector(QTimer):
    """Runs from when it is made until `close`. Automatic collection resumes when the last one closes."""

    _open = 0

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._turns = count(1)
        self.timeout.connect(self._collect)
        if not GarbageCollector._open:
            gc.freeze()  # The libraries' objects, which last, would be nearly all of a full sweep's work.
        GarbageCollector._open += 1
        gc.disable()
        self.start(_INTERVAL_MS)

    def _collect(self) -> None:
        gc.collect(1 if next(self._turns) % _FULL_EVERY else 2)

    def close(self) -> None:
        """Call it once the threads have ended."""
        if self.isActive():
            self.stop()
            GarbageCollector._open -= 1
        if not GarbageCollector._open:
            gc.unfreeze()
            gc.enable()
