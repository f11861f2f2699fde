"""Sparing work that makes many lasting objects from Python's search for garbage among them."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_MANY_OBJECTS = 2_000_000


@contextmanager
def seldom_collecting() -> Iterator[None]:
    """Look for garbage only after very many new objects. Whether Python looks at all is left as it is."""
    before = gc.get_threshold()
    gc.set_threshold(_MANY_OBJECTS)
    try:
        yield
    finally:
        if before[0] != _MANY_OBJECTS:  # Otherwise the caller, or another thread, is to put it back.
            gc.set_threshold(*before)
