"""Work that the calling thread can do while other threads make runs."""

import sys
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

Result = TypeVar("Result")

_SWITCH_INTERVAL = 2e-4
"""A run needs the GIL for a moment some dozens of times. It would wait Python's usual 5 ms for each."""


class Chores:
    """Each chore is done once, by the thread that added it: while it waits for runs, or else when it needs the result.

    So no two chores overlap, and they may share geometry, which GEOS does not allow between threads.
    """

    def __init__(self) -> None:
        self._waiting: dict[Future[Any], Callable[[], object]] = {}

    def __bool__(self) -> bool:
        return bool(self._waiting)

    def add(self, work: Callable[[], Result]) -> Callable[[], Result]:
        """A function that gives the result of some work, or raises its error. The work is let go once it is done."""
        chore = Future[Result]()
        self._waiting[chore] = work

        def result() -> Result:
            if chore in self._waiting:
                self._do(chore)
            return chore.result(timeout=0)

        return result

    def do_next(self) -> None:
        """Do the oldest one, and give way to the other threads meanwhile."""
        usual = sys.getswitchinterval()
        if is_long := usual > 2 * _SWITCH_INTERVAL:  # If another thread has shortened it, that one puts it back.
            sys.setswitchinterval(_SWITCH_INTERVAL)
        try:
            self._do(next(iter(self._waiting)))
        finally:
            if is_long:
                sys.setswitchinterval(usual)

    def _do(self, chore: Future[Any]) -> None:
        try:
            chore.set_result(self._waiting.pop(chore)())
        except Exception as error:  # It must not be taken for an error of the runs that were being made.
            chore.set_exception(error)
