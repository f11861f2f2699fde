"""The units that quantities are shown in. Values are kept in SI units, and converted last."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal

from evacapp.text.message import Message, tr

UnitSystem = Literal["si", "us"]
_chosen: ContextVar[UnitSystem] = ContextVar("units", default="si")


def current_units() -> UnitSystem:
    """The system chosen by the innermost `measuring` block of this thread, or else SI."""
    return _chosen.get()


@contextmanager
def measuring(system: UnitSystem) -> Iterator[None]:
    """Make and translate messages in a system of units, within the block."""
    token = _chosen.set(system)
    try:
        yield
    finally:
        _chosen.reset(token)


def with_unit(label: str, unit: str, *, fine: bool = False) -> Message:
    """The title of a column, an axis or a field whose values are in an SI `unit`.

    A `fine` length, such as a door's width, is one that US practice gives in inches.
    """
    return tr("{label}, {unit}", label=label, unit=unit, fine=fine)
