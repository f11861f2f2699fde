"""Text that is made last: a sentence keeps its template and its values, and can be shown in any language.

A template is a whole English sentence, label or heading, with named placeholders, and is its own gettext message id:

    tr('Exit "{name}" is {width:.2f m} wide.', name=door.name, width=door.width)

A number's placeholder may name its unit after a space; in round brackets, the unit is not shown. Values are in SI
units, and are converted as they are written. Joining, slicing or formatting a message by other means gives a plain
string, which can no longer be translated.
"""

import numbers
import re
from collections.abc import Iterable, Mapping
from typing import Any, Self

from evacapp.text.conversions import US_UNITS, Conversion, UnitSystem, conversion, current_units
from evacapp.text.languages import ENGLISH, Language, current_language

_PLACEHOLDER = re.compile(r"\{\{|\}\}|\{(\w+)(?::([^{}]*))?\}")
_NUMBER_FORMAT = re.compile(r"(\+?z?,?(?:\.\d{1,2})?[dfg]?)(?: (\S+))?")
_JOINED = "join:"
_MANY = 100
_LONGEST_STORED = 200_000
_ALWAYS_SI = "{in_si}"
_BARE = re.compile(r"−?\{value:([^{} ]*(?: \(\S+\))?)\}")
_PAIR = re.compile(r"\{(\w+):?([^{}]*)\} ?(?:[-–×/±]|to|and|or|by|of) ?(?=\{(\w+):?([^{}]*)\})")
_ABOUT_WIDTHS = re.compile(
    r"\bwid(e|th)|_width|riser|tread|\bgoing|narrow|\bgaps?\b|opening|leaves|jamb|\{door:|_open:", re.IGNORECASE
)
"""The English templates whose lengths are in inches. tests/text/test_lengths.py holds the choice for each message."""
_IN_FEET = re.compile(
    r"(\w+_)?([xyz]|elevation|level|height|rise|depth|breadth|metres|distance|apart|walk|si[dz]e|across|visibility|cell)"
)
"""The names of lengths that are in feet even in a sentence about widths."""
_NAMES_SI = re.compile(r"(?<![\w'’/])(?:[cm]?m|m²|m/s|(?:milli|centi)?metres?|°C)(?![\w'’])")
_WIDEST = 10.0
"""A sentence with a greater width (m) than this has its widths in feet."""


class Message(str):
    """A string in the language that was current when it was made, which remembers how to be made in another.

    `values` hold numbers, names, other messages, and tuples of those. With a `plural` template, `values["count"]`
    chooses the form.
    """

    template: str
    plural: str | None
    values: Mapping[str, Any]

    def __new__(cls, template: str, values: Mapping[str, Any], plural: str | None = None) -> Self:
        values = {name: _plain(value) for name, value in values.items()}
        message = super().__new__(cls, _written(template, values, plural, current_language(), current_units()))
        message.template, message.plural, message.values = template, plural, values
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return Message, (self.template, self.values, self.plural)

    def __str__(self) -> str:
        return self


def tr(template: str, /, **values: Any) -> Message:
    """A message from a template that is written out at the call, or that was marked by `tr_noop`."""
    return Message(template, values)


def tr_plural(singular: str, plural: str, count: int, /, **values: Any) -> Message:
    """A message whose wording depends on a count, which the templates may show as `{count}`."""
    return Message(singular, {"count": count, **values}, plural)


def tr_noop(template: str) -> str:
    """Mark a template for translators, where `tr` fills it in later."""
    return template


def joined(parts: Iterable[str], separator: str = " ") -> Message:
    """Whole sentences, lines or items of a list, one after another. Empty ones are left out."""
    return Message(f"{{parts:{_JOINED}{separator}}}", {"parts": tuple(part for part in parts if part)})


def figure(value: float, form: str = "g") -> Message:
    """A number on its own, as in a table's cell. `form` is as in a placeholder: ",.1f", or ".2f m"."""
    return Message(f"{{value:{form}}}", {"value": value})


def always_si(text: str) -> Message:
    """A message that keeps its SI units in any system, such as a standard's formula."""
    return Message(_ALWAYS_SI, {"in_si": text})


def translated(text: str) -> str:
    """A message in the current language and units. A plain string, such as a user's, stays as it is."""
    return Message(text.template, text.values, text.plural) if isinstance(text, Message) else text


def in_english(value: Any) -> Any:
    """Data for programs to read, with each message in it as a plain English string in SI units."""
    if isinstance(value, Message):
        return _written(value.template, value.values, value.plural, ENGLISH, "si")
    if isinstance(value, Mapping):
        return {in_english(key): in_english(entry) for key, entry in value.items()}
    return type(value)(map(in_english, value)) if type(value) in (list, tuple) else value


def as_data(value: Any) -> Any:
    """A message, or one of its values, as JSON data that `from_data` reads. Anything else stays as it is."""
    if isinstance(value, Message):
        data = {"template": value.template, "values": {name: as_data(each) for name, each in value.values.items()}}
        return data if value.plural is None else data | {"plural": value.plural}
    return [as_data(part) for part in value] if isinstance(value, tuple) else value


def from_data(data: Any) -> Any:
    """What `as_data` was given, with each message in the current language.

    A template that shows one value twice could double a text's length at each level of nesting, so that is bounded.
    """
    if isinstance(data, dict):
        if _longest(data) > _LONGEST_STORED:
            raise ValueError("the message is too long")  # not translated
        return Message(
            data["template"], {name: from_data(each) for name, each in data["values"].items()}, data.get("plural")
        )
    return tuple(map(from_data, data)) if isinstance(data, list) else data


def _longest(data: Any) -> int:
    """An upper bound on the length of a stored message."""
    if isinstance(data, dict):
        templates = data["template"] + data.get("plural", "")
        lengths = {
            name: (_longest(each), len(each) if isinstance(each, list) else 1) for name, each in data["values"].items()
        }
        shown = ((*lengths[name], form) for name, form in _PLACEHOLDER.findall(templates) if name)
        return len(templates) + sum(length + count * len(form) for length, count, form in shown)
    return sum(map(_longest, data)) + 2 * len(data) if isinstance(data, list) else len(str(data))


def _plain(value: Any) -> Any:
    """Anything else, such as a path or a place, stands as its `str`, which may be a message."""
    if value is None or isinstance(value, Message | bool):
        return value
    if isinstance(value, numbers.Real):
        return int(value) if isinstance(value, numbers.Integral) else float(value)
    return tuple(map(_plain, value)) if isinstance(value, list | tuple) else str(value)


def placeholders(template: str) -> list[tuple[str, str]]:
    """The name and the form of each of a template's placeholders."""
    return [(name, form) for name, form in _PLACEHOLDER.findall(template) if name]


def without_placeholders(template: str) -> str:
    """A template's own words."""
    return _PLACEHOLDER.sub("", template)


def bare_number(text: Any) -> tuple[float, str] | None:
    """The value and the form of a message that is one number, and shows no unit."""
    found = _BARE.fullmatch(text.template) if isinstance(text, Message) else None
    return (text.values["value"], found[1]) if found and isinstance(text.values["value"], int | float) else None


def _unit_in(form: str) -> tuple[str, bool]:
    """The unit that a number's form names, and whether it is shown."""
    unit = "" if form.startswith(_JOINED) else form.partition(" ")[2]
    return (unit[1:-1], False) if unit.startswith("(") else (unit, True)


def _borrows_a_unit(template: str, values: Mapping[str, Any]) -> bool:
    """Whether a number with no unit leans on the next one's, as in "2 to 3 m". Converting only that would mislead."""
    for first, first_form, second, form in _PAIR.findall(template):
        if isinstance(inner := values[second], Message) and len(own := placeholders(inner.template)) == 1:
            form = own[0][1]
        number, first_form = bare_number(values[first]) or (values[first], first_form)
        if isinstance(number, int | float) and " " not in first_form and _unit_in(form)[0] in US_UNITS:
            return True
    return False


def _stays_in_si(template: str, values: Mapping[str, Any]) -> bool:
    """Whether feet would mislead in a sentence: beside its own word "metres", or beside a number that cannot follow."""
    is_said = bool(_NAMES_SI.search(without_placeholders(template)))
    return is_said or template == _ALWAYS_SI or _borrows_a_unit(template, values)


def _sharing_units(template: str, values: Mapping[str, Any]) -> Mapping[str, Any]:
    """The values, with each `figure` converted whose hidden unit the next one shows, as in "200–300 ft/min"."""
    shared = dict(values)
    for first, _, second, _ in _PAIR.findall(template):
        if (bare := bare_number(values[first])) and isinstance(following := values[second], Message):
            digits, unit = bare[1].partition(" ")[0], _unit_in(bare[1])[0]
            if unit and following.template == f"{{value:{digits} {unit}}}":
                shared[first] = figure(*conversion(unit, system="us").with_format(bare[0], digits))
    return shared


def _us_forms(template: str, values: Mapping[str, Any]) -> dict[str, tuple[Conversion, bool]]:
    """By name, how each quantity of a sentence is converted, and whether its unit is shown.

    A sentence about widths or steps has all of them in inches. A hidden unit is the next one's; with none, it is shown.
    """
    units = {name: _unit_in(form) for name, form in placeholders(template) if _unit_in(form)[0] in US_UNITS}
    widths = [name for name, (unit, _) in units.items() if unit == "m" and not _IN_FEET.fullmatch(name)]
    sizes = [size for name in widths for size in (values[name] if isinstance(values[name], tuple) else [values[name]])]
    is_fine = bool(_ABOUT_WIDTHS.search(template)) and all(
        abs(size) <= _WIDEST for size in sizes if isinstance(size, int | float)
    )
    forms, following = {}, dict[str, Conversion]()
    for name, (unit, is_shown) in reversed(units.items()):
        own = conversion(unit, is_fine and name in widths, "us")
        if is_shown:
            following[unit] = own
        forms[name] = following.get(unit, own), is_shown or unit not in following
    return forms


def _written(
    template: str, values: Mapping[str, Any], plural: str | None, language: Language, system: UnitSystem
) -> str:
    """A template may come from a stored file, so it gets none of the powers of `str.format`."""
    if system == "us" and _stays_in_si(template, values):
        system = "si"
    values = _sharing_units(template, values) if system == "us" else values
    forms = _us_forms(f"{template} {plural or ''}", values) if system == "us" else {}

    def filled(found: re.Match[str]) -> str:
        if not found[1]:
            return found[0][0]
        return _shown(values[found[1]], found[2] or "", language, system, forms.get(found[1]))

    if plural is not None:
        # Russian gives 21 the singular's form, which is right only beside the number itself.
        count = values["count"] if "{count" in plural or values["count"] == 1 else _MANY
        return _PLACEHOLDER.sub(filled, language.catalogue.ngettext(template, plural, count))
    return _PLACEHOLDER.sub(filled, template and language.catalogue.gettext(template))


def _is_fraction(value: Any) -> bool:
    is_figure = isinstance(value, Message) and value.template.startswith("{value:")
    return isinstance(value.values["value"] if is_figure else value, float)


def _shown(value: Any, form: str, language: Language, system: UnitSystem, us: tuple[Conversion, bool] | None) -> str:
    if isinstance(value, Message):
        return _written(value.template, value.values, value.plural, language, system)
    if isinstance(value, tuple):
        separator, form = (form.removeprefix(_JOINED), "") if form.startswith(_JOINED) else (", ", form)
        if separator == ", " and "1.5".translate(language.marks) == "1,5" and any(map(_is_fraction, value)):
            separator = "; "  # A comma would run into the decimal commas.
        return separator.join(_shown(part, form, language, system, us) for part in value)
    if isinstance(value, str | bool) or value is None:
        return str(value)
    if not (parts := _NUMBER_FORMAT.fullmatch(form)):
        raise ValueError(f"{form!r} is no format of a number")  # not translated
    unit, is_shown = _unit_in(form)
    change, is_shown = us or (Conversion(unit), is_shown)
    digits = format(*change.with_format(value, parts[1])).translate(language.marks)
    return f"{digits} {language.catalogue.gettext(change.unit)}" if unit and is_shown else digits
