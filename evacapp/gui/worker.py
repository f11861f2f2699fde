"""The window's end of a worker process. The window never waits for it, and can always stop it."""

import multiprocessing
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from evacapp.findings import Finding
from evacapp.gui.backend.worker_process import serve
from evacapp.text.message import tr

_GRACE = 1500
"""The milliseconds that a job gets to stop by itself."""


def _ignore(_: Any) -> None:
    pass


@dataclass(frozen=True)
class Request:
    """A job for a worker process, and what to call with its result, its error and its news."""

    job: Callable[..., Any]
    arguments: tuple[Any, ...]
    done: Callable[[Any], object]
    failed: Callable[[Finding], object]
    news: Callable[[Any], object] = _ignore


class Worker(QObject):
    """A worker process that does one request at a time. A waiting one gives way to a later one for the same job."""

    busy_changed = Signal(bool)
    _arrived = Signal(object, str, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._context = multiprocessing.get_context("spawn")
        self._process: Any = None
        self._is_closed = False
        self._current: Request | None = None
        self._waiting: dict[object, Request] = {}
        self._deadline = QTimer(self, singleShot=True, interval=_GRACE)
        self._deadline.timeout.connect(self._kill)
        self._arrived.connect(self._receive)

    @property
    def busy(self) -> bool:
        return self._current is not None

    def is_doing(self, *jobs: object) -> bool:
        """Whether any of some jobs is in hand or waiting."""
        return any(request.job in jobs for request in (self._current, *self._waiting.values()) if request)

    def start(self) -> None:
        """Start the process, so that its libraries are loaded before they are needed."""
        if self._process is None and not self._is_closed:
            (self._pipe, far), self._cancel = self._context.Pipe(), self._context.Event()
            self._process = self._context.Process(target=serve, args=(far, self._cancel), daemon=True)
            self._process.start()
            far.close()
            threading.Thread(target=self._listen, args=(self._process, self._pipe), daemon=True).start()

    def ask(self, request: Request) -> None:
        if self._is_closed:
            return
        self._waiting[request.job] = request
        if not self.busy:
            self._next()

    def abandon(self, job: object) -> None:
        """If a job is in hand, let it stop where it next can. It is not forced to, so it keeps what it has cached."""
        if self._current is not None and self._current.job is job:
            self._cancel.set()

    def cancel(self) -> None:
        """Drop every request, and call none of their callbacks."""
        self._waiting.clear()
        if self._current is not None:
            self._current = Request(self._current.job, (), _ignore, _ignore)
            self._cancel.set()
            self._deadline.start()

    def close(self) -> None:
        """End the process for good. A request that a timer makes afterwards starts no other."""
        self._is_closed = True
        self._waiting.clear()
        self._kill()

    def _kill(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            process.kill()
            process.join()
        self._next()

    def _next(self) -> None:
        self._deadline.stop()
        self._current = self._waiting.pop(next(iter(self._waiting))) if self._waiting else None
        if self._current is not None:
            self.start()
            self._cancel.clear()
            order = self._current.job, self._current.arguments
            threading.Thread(target=_send, args=(self._pipe, order), daemon=True).start()
        self.busy_changed.emit(self.busy)

    def _listen(self, process: Any, pipe: Any) -> None:
        try:
            try:
                while True:
                    self._arrived.emit(process, *pipe.recv())
            except (EOFError, OSError):
                self._arrived.emit(process, "ended", None)
        except RuntimeError:  # The window has gone.
            pass

    def _receive(self, process: Any, kind: str, value: Any) -> None:
        request = self._current
        if process is not self._process:
            return
        if kind == "ended":
            message = tr("The calculation stopped unexpectedly, perhaps for lack of memory. Your study is unharmed.")
            self._process, kind, value = None, "failed", Finding("stopped", "error", message)
        if request is not None:
            if kind != "news":
                self._next()
            {"news": request.news, "done": request.done, "failed": request.failed}.get(kind, _ignore)(value)


def _send(pipe: Any, order: object) -> None:
    """A large order fills the pipe, and a worker that is still starting does not read it yet."""
    try:
        pipe.send(order)
    except OSError:
        return
