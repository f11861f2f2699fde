"""A study's data with its quantities as they are written, such as "44 in", and with them as SI numbers."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from pydantic import BaseModel

from evacapp.study.glossary import Address, Key, keys_of
from evacapp.study.schema.analyses import Question
from evacapp.study.schema.distributions import Distribution
from evacapp.study.schema.floors import ImageTable
from evacapp.study.schema.study import NAMED_LISTS, Study
from evacapp.text.message import in_english
from evacapp.text.quantities import (
    NO_UNIT,
    FieldUnit,
    Quantity,
    QuantityError,
    WrittenOutline,
    is_quantity,
    outline_unit,
    read_outline,
    read_quantity,
)

Fault = tuple[Address, str]
_Change = Callable[[Any, FieldUnit, Address], Any]
"""Gives what is to stand in place of a value, from the value, its unit and its address."""
_FINE = re.compile(r"(\w+_)?widths?|riser|tread|well|door_deduction|gap_tolerance")
_OF_A_DISTRIBUTION = ("value", "mean", "sd", "p1", "p99", "offset", "min", "max")
"""The parts of a distribution that have its unit, beside the first of each of its points."""


def field_unit(key: Key) -> FieldUnit:
    """A key's unit. Widths and steps are fine lengths, but a traced picture's width is not."""
    is_fine = bool(_FINE.fullmatch(key.name)) and key is not keys_of(ImageTable)["width"]
    return FieldUnit(in_english(key.unit), is_fine)


def swept_unit(path: str) -> FieldUnit:
    """The unit of a sweep's key, such as groups.audience.speed.mean. An entry's name may itself hold dots."""
    first, *rest = path.split(".")
    if first not in keys_of(Study) or not (table := keys_of(Study)[first].table):
        return NO_UNIT
    starts = range(len(rest) - 1, 0, -1) if first in NAMED_LISTS else [0]
    return next((unit for start in starts if (unit := _unit_at(table, rest[start:]))), NO_UNIT)


def _unit_at(table: type[BaseModel], steps: Sequence[str]) -> FieldUnit | None:
    if not steps or not (key := keys_of(table).get(steps[0])):
        return None
    if key.table:
        return _unit_at(key.table, steps[1:])
    is_part = len(steps) == 2 and (
        dict in key.leaves or (Distribution in key.leaves and steps[1] in _OF_A_DISTRIBUTION)
    )
    return field_unit(key) if len(steps) == 1 or is_part else None


def _read(value: Any, unit: FieldUnit) -> Any:
    if outline_unit(value):
        return read_outline(value)
    return read_quantity(value, unit.unit) if unit.unit and is_quantity(value) else value


def measured_values(data: Any) -> list[tuple[Any, FieldUnit, Address]]:
    """Each value of a study's data that has a unit or is an outline, as it is written."""
    found: list[tuple[Any, FieldUnit, Address]] = []
    _in_tables(data, Study, (), lambda value, unit, address: found.append((value, unit, address)))
    return [each for each in found if each[1].unit or outline_unit(each[0]) is not None]


def in_si(data: Any) -> tuple[Any, list[Fault]]:
    """A copy of a study's data in which each quantity is a plain number, and those that cannot be read."""
    faults: list[Fault] = []

    def read(value: Any, unit: FieldUnit, address: Address) -> Any:
        try:
            made = _read(value, unit)
            if isinstance(made, WrittenOutline):
                return str(made)
            return float(made) if isinstance(made, Quantity) else made
        except QuantityError as error:
            faults.append((address, error.args[0]))
            return value

    return _in_tables(data, Study, (), read), faults


def for_editing(data: Any) -> Any:
    """A copy in which each quantity is an SI number that remembers its text. One that cannot be read stays text."""

    def read(value: Any, unit: FieldUnit, _: Address) -> Any:
        try:
            return _read(value, unit)
        except QuantityError:
            return value

    return _in_tables(data, Study, (), read)


def as_written(data: Any) -> Any:
    """The reverse of `for_editing`. A number that has come to a key of another kind is written bare."""

    def write(value: Any, unit: FieldUnit, _: Address) -> Any:
        if not isinstance(value, Quantity):
            return value.text if isinstance(value, WrittenOutline) else value
        try:
            return value.text if read_quantity(value.text, unit.unit) == value else float(value)
        except QuantityError:
            return float(value)

    return _in_tables(data, Study, (), write)


def _in_tables(data: Any, table: type[BaseModel], at: Address, change: _Change) -> Any:
    """A table or a list of them, with a change made to every value that may have a unit. Mistakes are passed over."""
    if isinstance(data, list | tuple):
        return type(data)(
            _in_tables(entry, table, (*at, n), change) if isinstance(entry, dict) else entry
            for n, entry in enumerate(data)
        )
    if not isinstance(data, dict):
        return data
    made = dict(data)
    for name, value in data.items():
        if not (key := keys_of(table).get(name)):
            continue
        is_swept = table is Question and name == "values"
        unit = swept_unit(str(data.get("key"))) if is_swept else field_unit(key)
        if key.table:
            made[name] = _in_tables(value, key.table, (*at, name), change)
        elif unit.unit and Distribution in key.leaves and isinstance(value, dict):
            made[name] = _in_distribution(value, unit, (*at, name), change)
        elif unit.unit or str in key.leaves:
            made[name] = _in_values(value, unit, (*at, name), change)
    return made


def _in_distribution(parts: dict[str, Any], unit: FieldUnit, at: Address, change: _Change) -> dict[str, Any]:
    made = {
        name: change(value, unit, (*at, name)) if name in _OF_A_DISTRIBUTION else value for name, value in parts.items()
    }
    if isinstance(points := parts.get("points"), list):
        made["points"] = [
            [change(point[0], unit, (*at, "points")), *point[1:]] if point and isinstance(point, list) else point
            for point in points
        ]
    return made


def _in_values(value: Any, unit: FieldUnit, at: Address, change: _Change, depth: int = 4) -> Any:
    if isinstance(value, list | tuple) and depth:
        return type(value)(_in_values(each, unit, at, change, depth - 1) for each in value)
    if isinstance(value, dict) and depth:
        return {name: _in_values(each, unit, at, change, depth - 1) for name, each in value.items()}
    return change(value, unit, at)
