"""Quantities that are written with their units, such as "44 in", in a study file or in a field of the window."""

import itertools
import re
import unicodedata
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Self

from evacapp.text.conversions import conversion
from evacapp.text.message import joined, tr
from evacapp.text.units import shown_unit, unit_of

_FOOT = Fraction("0.3048")
_AREAS = {"m² sqm м²": Fraction(1), "ft² sqft sf squarefeet": _FOOT**2}  # not translated
_ANGLES = {"° deg degree degrees": Fraction(1)}  # not translated
_SIZES: dict[str, dict[str, Fraction]] = {  # not translated
    "m": {
        "m metre metres meter meters м": Fraction(1),
        "cm см": Fraction(1, 100),
        "mm мм": Fraction(1, 1000),
        "ft foot feet ' фут": _FOOT,
        'in inch inches " дюйм': _FOOT / 12,
        "yd": 3 * _FOOT,
    },
    "m²": _AREAS,
    "m² a person": _AREAS,
    "m/s": {
        "m/s м/с": Fraction(1),
        "m/min м/мин": Fraction(1, 60),
        "km/h": Fraction(5, 18),
        "ft/s ft/sec fps": _FOOT,
        "ft/min fpm": _FOOT / 60,
        "mph": _FOOT * 5280 / 3600,
    },
    "m/s²": {"m/s² м/с²": Fraction(1), "ft/s²": _FOOT},
    "s": {
        "s sec second seconds с сек": Fraction(1),
        "min minute minutes мин минут минута минуты": Fraction(60),
        "h hr hour hours ч": Fraction(3600),
    },
    "people/m²": {"people/m² /m²": Fraction(1), "people/ft² /ft² people/sqft": _FOOT**-2},
    "people/s": {"people/s /s": Fraction(1), "people/min /min": Fraction(1, 60), "people/h /h": Fraction(1, 3600)},
    "°C": {"°C C": Fraction(1), "°F F degF": Fraction(5, 9)},
    "kW/m²": {"kW/m²": Fraction(1), "W/m²": Fraction(1, 1000)},
    "kg": {"kg": Fraction(1), "lb lbs": Fraction("0.45359237")},
    "°": _ANGLES,
    "degrees": _ANGLES,
}
"""By a key's unit: the spellings of each unit that it may be written in, and the size of that."""
_FAHRENHEIT = ("°f", "f", "degf")
_MARKS = str.maketrans({"−": "-", "’": "'", "′": "'", "”": '"', "“": '"', "″": '"', "⁄": "/", "º": "°", "^": None})
_TERM = re.compile(
    r"(?:(?:(?P<whole>\d+)[ -])?(?P<over>\d+)/(?P<under>[1-9]\d*)|(?P<number>\d+(?:[.,]\d*)?|[.,]\d+))"
    r" ?(?P<unit>[^\d\s.,+-](?:[^\d+-]|(?<=[^\W\d])2(?![\d.,]| ?in))*)-? ?",
    re.ASCII,
)
_LONGEST = 60
_US_UNIT = re.compile(r"""f[tpeo]|(?<!m)in|yd|sf|mph|lb|f\W*$|['"’′”″]""", re.IGNORECASE)
COORDINATE = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")


class QuantityError(ValueError):
    """A quantity cannot be read, or can be read in two ways. The message says why, and what to write."""


class Quantity(float):
    """An SI value that remembers the `text` that it was written as. Whatever is calculated from it is a plain float."""

    text: str

    def __new__(cls, value: float, text: str) -> Self:
        made = super().__new__(cls, value)
        made.text = text
        return made

    def __reduce__(self) -> tuple[Any, ...]:
        return Quantity, (float(self), self.text)


class WrittenOutline(str):
    """A well-known text in metres that remembers the `text` that it was written as."""

    text: str

    def __new__(cls, in_metres: str, text: str) -> Self:
        made = super().__new__(cls, in_metres)
        made.text = text
        return made

    def __reduce__(self) -> tuple[Any, ...]:
        return WrittenOutline, (str(self), self.text)


def outline_unit(value: Any) -> str | None:
    """What follows a polygon's well-known text, such as "ft" or nothing. Any other value gives `None`."""
    is_outline = isinstance(value, str) and re.match(r"\s*(MULTI)?POLYGON[ ZM]*\(", value, re.IGNORECASE)
    return value.rpartition(")")[2].strip() if is_outline and ")" in value else None


def read_outline(text: str) -> WrittenOutline:
    """A polygon that is followed by the unit of its coordinates, such as "POLYGON ((0 0, 30 0, 0 20, 0 0)) ft"."""
    shape, unit = text[: text.rindex(")") + 1], outline_unit(text) or "m"
    if not (size := _sizes("m").get(_spelling(unit))):
        raise _unknown(unit[:_LONGEST], "m")
    return WrittenOutline(COORDINATE.sub(lambda found: f"{float(found[0]) * float(size):.12g}", shape), text)


def is_us(text: str) -> bool:
    """Whether a quantity or an outline is written in a US unit."""
    return bool(_US_UNIT.search(text))


def is_quantity(value: Any) -> bool:
    """Whether a value is a text that begins with a number, and goes on with more than digits and their marks."""
    is_text = isinstance(value, str) and re.match(r"\s*[-+−]?\s*[.,]?[0-9]", value)
    return bool(is_text and re.search(r"[^-+−\d\s.,]", value) and _number(value) is None)


def _number(value: Any) -> float | None:
    """A number in quotes is one too, since a study takes it for one."""
    try:
        return None if isinstance(value, bool) or not isinstance(value, int | float | str) else float(value)
    except (ValueError, OverflowError):
        return None


def _spelling(unit: str) -> str:
    plain = re.sub(r"[\s.]", "", unicodedata.normalize("NFKC", unit).casefold())
    return re.sub(r"^(persons|p)/", "people/", re.sub(r"(?<=[2tfm])(/|a|per)(person|p|occupant|occ)$", "", plain))


def _sizes(unit: str) -> dict[str, Fraction]:
    known = _SIZES.get(unit, {unit: Fraction(1)})
    return {_spelling(each): size for names, size in known.items() for each in names.split()}


def _choices(unit: str) -> str:
    return joined((names.split()[0] for names in _SIZES.get(unit, [unit])), ", ")


def _unknown(given: str, unit: str) -> QuantityError:
    return QuantityError(tr("“{unit}” is no known unit. Use one of: {units}.", unit=given, units=_choices(unit)))


def read_quantity(text: str, unit: str) -> Quantity:
    """The value in an SI `unit` of a text such as "44 in", "3 ft 8 1/2 in" or "2 min 30 s"."""
    words = " ".join(re.sub(r"(?<=\d)([¼-¾⅛-⅞])", r" \1", text).translate(_MARKS).split()).replace("''", '"')
    words = unicodedata.normalize("NFKC", words).translate(_MARKS)
    sign, rest = -1 if words.startswith("-") else 1, re.sub(r"^[-+] ?", "", words)
    terms = list(_TERM.finditer(rest[:_LONGEST]))
    choices = _choices(unit)
    unreadable = tr(
        "“{text}” cannot be read. Write a number with no thousands mark, and then one of these units: {units}.",
        text=text[:_LONGEST],
        units=choices,
    )
    if not terms or "".join(term[0] for term in terms) != rest or rest.endswith("-"):
        raise QuantityError(unreadable)
    sizes, names = _sizes(unit), [_spelling(term["unit"]) for term in terms]
    for term, name in zip(terms, names, strict=True):
        if name not in sizes and any(name in _sizes(other) for other in _SIZES):
            message = tr("“{text}” is another kind of quantity. Give it in one of: {units}.", text=text, units=choices)
            raise QuantityError(message)
        if name not in sizes:
            raise _unknown(term["unit"].strip(), unit)
    parts = [_amount(term) * sizes[name] for term, name in zip(terms, names, strict=True)]
    pairs = zip(parts[1:], itertools.pairwise(names), strict=True)
    is_in_order = all(max(part, sizes[own]) < sizes[before] for part, (before, own) in pairs)
    if not is_in_order or (terms[1:] and unit not in ("m", "s")):
        raise QuantityError(unreadable)
    zero = 32 * sizes[names[0]] if names[0] in _FAHRENHEIT else 0
    return Quantity(float(sign * sum(parts) - zero), text)


def _amount(term: re.Match[str]) -> Fraction:
    if not (number := term["number"]):
        return int(term["whole"] or 0) + Fraction(int(term["over"]), int(term["under"]))
    whole, part = number.replace(",", ""), number.replace(",", ".")
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", number):
        raise QuantityError(
            tr("“{text}” may be {whole} or {part}. Write one of those.", text=number, whole=whole, part=part)
        )
    return Fraction(part)


@dataclass(frozen=True)
class FieldUnit:
    """How a field shows and reads values that are kept in an SI `unit`, in the system that is current at the time."""

    unit: str = ""
    fine: bool = False

    @classmethod
    def under(cls, title: str) -> Self:
        """That of the field which has a title. It is for use with `shown_title`."""
        return cls(*unit_of(title) or ())

    @property
    def label(self) -> str:
        return shown_unit(self.unit, self.fine)

    @property
    def converts(self) -> bool:
        """Whether it shows other numbers than are kept."""
        return conversion(self.unit).factor != 1

    def shown(self, value: Any) -> Any:
        """A value as the field has it. One that is converted is rounded, and what is no number stays as it is."""
        if not self.converts or (number := _number(value)) is None:
            return value
        change = conversion(self.unit, self.fine)
        if 0 < abs(number := change.of(number)) < 1:
            return float(f"{number:.3g}")
        is_exact = abs(number - round(number, 2)) < 1e-9
        return round(number, 2 if is_exact else max(2 + change.more, 0)) + 0.0

    def in_full(self, value: Any) -> Any:
        """A value that says what unit it is in, for a list of them with no title. Reading it back changes nothing."""
        if isinstance(value, Quantity):
            return value.text
        return f"{number:.10g} {self.unit}" if self.converts and (number := _number(value)) is not None else value

    def typed(self, value: Any) -> Any:
        """The SI value of a number that was typed, or of a text with its own unit. Anything else stays as it is."""
        if self.unit and is_quantity(value):
            return read_quantity(value, self.unit)
        if not self.converts or (number := _number(value)) is None:
            return value
        digits = f"{number:.10f}".rstrip("0").rstrip(".")
        return read_quantity(f"{digits} {conversion(self.unit, self.fine).unit}", self.unit)


NO_UNIT = FieldUnit()
