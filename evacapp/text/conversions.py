"""The system of units that is current, and what each SI unit becomes in US practice."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeVar

if TYPE_CHECKING:
    import numpy as np

UnitSystem = Literal["si", "us"]
Values = TypeVar("Values", float, "np.ndarray")
_chosen: ContextVar[UnitSystem] = ContextVar("units", default="si")
_FOOT = 0.3048
_DIGITS = re.compile(r"(.*?)(?:\.(\d+))?([dfg]?)")


@dataclass(frozen=True)
class Conversion:
    """From an SI unit to the `unit` that is shown, which needs `more` decimals but never over `most`."""

    unit: str
    factor: float = 1.0
    more: int = 0
    most: int = 9
    offset: float = 0.0

    def of(self, values: Values) -> Values:
        """SI values in this unit."""
        return values * self.factor + self.offset

    def with_format(self, value: float, digits: str) -> tuple[float, str]:
        """An SI value and its format, such as ",.2f", as they are in this unit.

        A general format gives three figures, or what was evidently written in this unit, such as 112.5. Feet keep a
        decimal, as the distances do that are set against a limit.
        """
        if self.factor == 1 or not (parts := _DIGITS.fullmatch(digits)):
            return value, digits
        shown = self.of(value)
        if parts[3] in ("f", "d"):
            decimals = min(max(int(parts[2] or 0) + self.more, 0), self.most)
        elif shown and math.isfinite(shown):
            is_exact = abs(shown) > 0.005 and abs(shown - round(shown, 2)) < 1e-9
            decimals = 2 if is_exact else max(2 - math.floor(math.log10(abs(shown))), int(self.unit == "ft"))
            decimals = len(f"{shown:.{decimals}f}".partition(".")[2].rstrip("0"))
        else:
            decimals = 0
        return shown, f"{parts[1]}.{decimals}f"


_INCHES = Conversion("in", 12 / _FOOT, -1, most=1)
US_UNITS = {  # not translated
    "m": Conversion("ft", 1 / _FOOT),
    "mm": Conversion("in", 0.012 / _FOOT, 1),
    "m²": Conversion("ft²", _FOOT**-2, -1),
    "m² a person": Conversion("ft² a person", _FOOT**-2, -1),
    "m²/m²": Conversion("ft²/ft²"),
    "m/s": Conversion("ft/min", 60 / _FOOT, -2),
    "m/min": Conversion("ft/min", 1 / _FOOT, -1),
    "m/s²": Conversion("ft/s²", 1 / _FOOT),
    "/m": Conversion("/ft", _FOOT, 1),
    "/m²": Conversion("/ft²", _FOOT**2, 1),
    "people/m²": Conversion("people/ft²", _FOOT**2, 1),
    "people/(m·s)": Conversion("people/(min·ft)", 60 * _FOOT, -1),
    "people/(m·min)": Conversion("people/(in·min)", _FOOT / 12),
    "°C": Conversion("°F", 1.8, offset=32),
}


def conversion(unit: str, fine: bool = False, system: UnitSystem | None = None) -> Conversion:
    """How an SI unit is shown in a system, or else in the current one. A `fine` length is in inches."""
    if (system or current_units()) == "si" or unit not in US_UNITS:
        return Conversion(unit)
    return _INCHES if fine and unit == "m" else US_UNITS[unit]


def current_units() -> UnitSystem:
    """The system chosen by the innermost `measuring` block of this thread, or by `choose_units`, or else SI."""
    return _chosen.get()


def choose_units(system: UnitSystem) -> None:
    """Use a system in this thread from now on, as the window does."""
    _chosen.set(system)


@contextmanager
def measuring(system: UnitSystem) -> Iterator[None]:
    """Make and translate messages in a system of units, within the block."""
    token = _chosen.set(system)
    try:
        yield
    finally:
        _chosen.reset(token)
