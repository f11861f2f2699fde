"""The units that quantities are shown in. Values are kept in SI units, and converted last.

A number never stands under the title of another unit, because a title made by `with_unit` shows SI until whatever
converts the numbers under it puts `shown_title` in its place. That one is fixed, so nothing is converted twice.
"""

from evacapp.text.conversions import UnitSystem, Values, conversion, current_units, measuring
from evacapp.text.message import Message, in_english, tr, tr_noop

__all__ = [
    "UnitSystem",
    "converted",
    "current_units",
    "measuring",
    "shown_title",
    "shown_unit",
    "unit_of",
    "with_unit",
]
_TITLE = tr_noop("{label}, {unit}")


def with_unit(label: str, unit: str, *, fine: bool = False) -> Message:
    """The title of a column, a row, an axis or a field whose values are in an SI `unit`.

    A `fine` length, such as a door's width, is one that US practice gives in inches.
    """
    return tr(_TITLE, label=label, unit=_named(in_english(unit)), fine=fine)


def unit_of(title: str) -> tuple[str, bool] | None:
    """The SI unit of a title that `with_unit` made, and whether it is fine. Any other text has none."""
    if isinstance(title, Message) and title.template == _TITLE and "fine" in title.values:
        return in_english(title.values["unit"]), bool(title.values["fine"])
    return None


def shown_title(title: str) -> str:
    """A title for values that have been `converted`. It keeps that unit wherever it is shown."""
    if not isinstance(title, Message) or not (unit := unit_of(title)):
        return title
    return tr(_TITLE, label=title.values["label"], unit=shown_unit(*unit))


def converted(value: Values, unit: str, fine: bool = False) -> Values:
    """A value or an array in an SI unit, in the current system. Show it with `shown_unit` or `shown_title`."""
    return conversion(in_english(unit), fine).of(value)


def shown_unit(unit: str, fine: bool = False) -> Message:
    """The unit of what `converted` gives."""
    return _named(conversion(in_english(unit), fine).unit)


def _named(unit: str) -> Message:
    """A stored result may hold any text as a unit."""
    template = unit.replace("{", "{{").replace("}", "}}")
    return tr(template)
