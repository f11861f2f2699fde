"""The schema's validation errors in plain words, with their line numbers."""

import difflib
import functools
import itertools
import operator
import re
from collections.abc import Sequence
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from evacapp.study.glossary import Address, keys_of, table_at
from evacapp.study.schema.distributions import Distribution
from evacapp.text.conversions import US_UNITS
from evacapp.text.message import in_english, joined, tr, tr_noop, tr_plural
from evacapp.text.wording import suggestion

Location = Sequence[str | int]

_MOST_FAULTS = 200
_AREA_KEYS = {"area", "walkable", "obstacles", "voids", "outside", "region"}
_PLAINER = {
    "tuple_type": tr_noop(
        "must be a list in square brackets; a table of this kind is headed with double brackets, [[…]]"
    ),
    "model_type": tr_noop("must be a table, headed with single brackets, […], or written as { key = value }"),
    "dict_type": tr_noop("must be a table"),
    "int_from_float": tr_noop("must be a whole number"),
    "int_parsing": tr_noop("must be a whole number, without quotes or a unit"),
    "float_parsing": tr_noop("must be a number with a decimal point, without quotes or a unit"),
    "float_type": tr_noop("must be a number"),
    "string_type": tr_noop("must be text in quotes"),
    "string_too_short": tr_noop("must not be empty"),
    "bool_parsing": tr_noop("must be true or false"),
    "bool_type": tr_noop("must be true or false"),
    "int_type": tr_noop("must be a whole number"),
    "int_parsing_size": tr_noop("is too large"),
    "finite_number": tr_noop("must be a finite number"),
    "missing": tr_noop("has too few entries"),
    "greater_than": tr_noop("must be greater than {gt:.12g}"),
    "greater_than_equal": tr_noop("must be greater than or equal to {ge:.12g}"),
    "less_than": tr_noop("must be less than {lt:.12g}"),
    "less_than_equal": tr_noop("must be less than or equal to {le:.12g}"),
}
"""What each of pydantic's kinds of error means. The placeholders are named as in the error's context."""


def explain_errors(error: ValidationError, data: dict[str, Any]) -> list[tuple[Location, str]]:
    """One problem for each faulty key, leaving out those that only follow from another."""
    entries = [entry for entry in error.errors()[:_MOST_FAULTS] if not _is_text_for_a_list(entry)]
    unknown = [_key_at(entry["loc"][:-1]) for entry in entries if entry["type"] == "extra_forbidden"]
    hints = {
        (*table, near)
        for table, entry in zip(unknown, (e for e in entries if e["type"] == "extra_forbidden"), strict=True)
        for near in difflib.get_close_matches(str(entry["loc"][-1]).lower(), _table_at(table).model_fields, n=1)
    }
    problems: dict[Address, tuple[Location, str]] = {}
    for entry in entries:
        is_unknown = entry["type"] == "extra_forbidden"
        key = (*_key_at(entry["loc"][:-1]), entry["loc"][-1]) if is_unknown else _key_at(entry["loc"])
        lacks_entries = entry["type"] == "too_short" and any(other[: len(key)] == key for other in problems)
        if key not in problems and not lacks_entries and not (entry["type"] == "missing" and key in hints):
            problems[key] = _explain(entry, data)
    return list(problems.values())


def explain_faults(faults: Sequence[tuple[Location, str]], data: dict[str, Any]) -> list[tuple[Location, str]]:
    """Problems that are in words already, each after its place."""
    return [
        (location, tr("{place}: {problem}", place=place_title(location, data), problem=problem))
        for location, problem in faults[:_MOST_FAULTS]
    ]


def _key_at(location: Location) -> Address:
    """The address of the key or table that holds a fault, without the way into its value."""
    address: Address = ()
    for step in (step for step in location if str(step).strip()):
        key = keys_of(table_at(address[:-1])).get(str(address[-1])) if address else None
        if key and not key.table:
            break
        address += (step,)
    return address


def _explain(first: ErrorDetails, data: dict[str, Any]) -> tuple[Location, str]:
    location, kind = [step for step in first["loc"] if str(step).strip()], first["type"]
    if kind == "extra_forbidden":
        key = str(location[-1])
        hint = suggestion(key, _table_at(location[:-1]).model_fields)
        return location, tr(
            '{place} has an unknown key "{key}". {hint}', place=place_title(location[:-1], data), key=key, hint=hint
        )
    if kind == "missing" and isinstance(location[-1], str):
        return location, tr('{place} lacks "{key}". Add it.', place=place_title(location[:-1], data), key=location[-1])
    location = list(itertools.takewhile(lambda step: not _is_form(step), location))
    if _AREA_KEYS & set(location) and _is_corners(location, data):
        message = tr(
            '{place}: write a polygon as text, such as "POLYGON ((0 0, 8 0, 8 5, 0 5, 0 0))".',
            place=place_title(location, data),
        )
        return location, message
    place, problem, given = place_title(location, data), _problem(first, location), first["input"]
    if in_english(problem).endswith((".", "?")):
        return location, tr("{place}: {problem}", place=place, problem=problem)
    if isinstance(given, str | int | float) and len(str(given)) < 40:
        message = tr("{place}: {problem} (it is {given}).", place=place, problem=problem, given=repr(given))
        return location, joined([message, _unit_of_limits(location)]) if "_than" in kind else message
    return location, tr("{place}: {problem}.", place=place, problem=problem)


def _unit_of_limits(location: Location) -> str:
    """A sentence on the unit of a key's numbers, where the study or the window may have had them in another."""
    *table, name = _key_at(location) or ("",)
    key = keys_of(table_at(table)).get(str(name))
    return tr("These numbers are in {unit}.", unit=key.unit) if key and in_english(key.unit) in US_UNITS else ""


def _is_form(step: str | int) -> bool:
    """Whether a step of a location is pydantic's name for one of the forms that a value may take."""
    return isinstance(step, str) and bool(re.match(r"(tuple|function-\w+|list|dict|literal)\[|constrained-", step))


def _is_text_for_a_list(entry: ErrorDetails) -> bool:
    """Whether an error only says that a polygon's text is no point. The next one says what is wrong with the text."""
    is_area = bool(_AREA_KEYS & set(entry["loc"])) and isinstance(entry["input"], str)
    return is_area and entry["type"] == "tuple_type" and _is_form(entry["loc"][-1])


def _is_corners(location: Location, data: Any) -> bool:
    """Whether the value at a location is a list of three or more points."""
    try:
        value = functools.reduce(operator.getitem, location, data)
    except (KeyError, IndexError, TypeError):
        return False
    return isinstance(value, list) and len(value) > 2 and all(isinstance(each, list) for each in value)


def _problem(error: ErrorDetails, location: Location) -> str:
    """What is wrong with a value, in this program's words and not in pydantic's."""
    kind, context = error["type"], error.get("ctx", {})
    if kind in ("missing", "too_long") and {"line", "lines", "positions", "via", "towards"} & set(location):
        return tr("must be made of points [x, y]; a line is two of them, [[x, y], [x, y]]")
    match kind:
        case "value_error":
            return str(context["error"])
        case "too_short":
            return tr_plural("needs at least {count} entry", "needs at least {count} entries", context["min_length"])
        case "too_long":
            return tr_plural("takes at most {count} entry", "takes at most {count} entries", context["max_length"])
        case "string_too_long":
            return tr_plural(
                "takes at most {count} character", "takes at most {count} characters", context["max_length"]
            )
        case "literal_error":
            others, _, last = context["expected"].rpartition(" or ")
            return (
                tr("must be {others} or {last}", others=others, last=last)
                if others
                else tr("must be {value}", value=last)
            )
    return tr(_PLAINER[kind], **context) if kind in _PLAINER else tr("is not valid ({reason})", reason=error["msg"])


def place_title(location: Location, data: Any) -> str:
    """A place in the study as its author knows it, such as: groups "audience", speed."""
    words: list[str] = []
    for step in location:
        try:
            data = data[step]
        except (KeyError, IndexError, TypeError):
            data = None
        if isinstance(step, str):
            words.append(step)
        elif isinstance(data, dict) and words and "name" in data:
            words[-1] = tr('{key} "{name}"', key=words[-1], name=str(data["name"]))
        elif isinstance(data, dict) and words:
            words[-1] = tr("{key} number {number}", key=words[-1], number=step + 1)
    return joined(words, ", ") or tr("the study")


def _table_at(location: Location) -> type[BaseModel]:
    table = table_at(location)
    key = keys_of(table).get(str(location[-1])) if location else None
    return Distribution if key and Distribution in key.leaves else table


def line_of(location: Location, text: str) -> int | None:
    """The line of the deepest header or key on the way to `location`."""
    counts: dict[str, int] = {}
    header: list[str | int] = []
    best, depth = None, 0
    for number, line in enumerate(text.split("\n"), 1):
        if match := re.match(r"\s*(\[\[?)\s*([\w.-]+)\s*\]", line):
            name, header = match[2], []
            if match[1] == "[[":
                counts = {k: n for k, n in counts.items() if not k.startswith(name + ".")}
                counts[name] = counts.get(name, -1) + 1
            parts = name.split(".")
            for n, part in enumerate(parts, 1):
                prefix = ".".join(parts[:n])
                header += [part, counts[prefix]] if prefix in counts else [part]
            path = header[: len(location)]
        elif match := re.match(r"\s*\"?([^\s\"=#]+)\"?\s*=", line):
            path = [*header, match[1]]
        else:
            continue
        if len(path) > depth and list(location[: len(path)]) == path:
            best, depth = number, len(path)
    return best
