"""Keeping the latest of some large results, within a bound on their size."""

import threading
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

Value = TypeVar("Value")


class Recent(Generic[Value]):
    """The values that were last asked for, as many as have a `size` of at most `most` together.

    A key must hold all that its value is made from, and nobody may change a value. Any thread may ask.
    """

    def __init__(self, most: int, size: Callable[[Value], int]) -> None:
        self._most, self._size, self._lock = most, size, threading.Lock()
        self._values: dict[Hashable, Value] = {}
        self._total = 0

    def get(self, key: Hashable, make: Callable[[], Value]) -> Value:
        """The value of a key, which is made unless it is still kept."""
        with self._lock:
            if key in self._values:
                return self._values.setdefault(key, self._values.pop(key))
        value = make()
        with self._lock:
            if key not in self._values and self._size(value) <= self._most:
                self._values[key] = value
                self._total += self._size(value)
                while self._total > self._most:
                    self._total -= self._size(self._values.pop(next(iter(self._values))))
        return value
