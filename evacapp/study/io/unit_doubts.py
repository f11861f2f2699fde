"""Numbers that have no unit in a study that uses US units. They are SI, and may have been meant otherwise."""

import math
from collections import defaultdict
from typing import Any

from evacapp.findings import Finding
from evacapp.study.glossary import Address, keys_of, table_at
from evacapp.study.io.quantities import measured_values
from evacapp.study.io.validation import place_title
from evacapp.text.advice import advised
from evacapp.text.message import figure, joined, tr
from evacapp.text.quantities import COORDINATE, FieldUnit, is_quantity, is_us, outline_unit

_LIKELY_US = {
    FieldUnit("m", fine=True): (2, math.inf),
    FieldUnit("m"): (5, math.inf),
    FieldUnit("m²"): (0.7, math.inf),
    FieldUnit("m² a person"): (2, math.inf),  # not translated
    FieldUnit("m/s"): (2, math.inf),
    FieldUnit("m/s²"): (2, math.inf),
    FieldUnit("people/m²"): (0, 0.5),
    FieldUnit("°C"): (100, math.inf),
}
"""The numbers that would make sense in a US unit too. No door is 0.9 ft wide, and no storey 3.6 ft high."""


def unit_doubts(data: dict[str, Any]) -> tuple[Finding, ...]:
    """A warning of the bare numbers in a valid study's data that look like US ones, if it uses US units at all."""
    values = measured_values({key: table for key, table in data.items() if key != "review"})
    in_us = [(value, address) for value, _, address in values if _is_written_in_us(value)]
    if not in_us and data.get("report", {}).get("units") != "us":
        return ()
    sizes, coordinates = {}, defaultdict[Address, list[float]](list)
    for value, unit, address in values:
        if outline_unit(value) == "":
            coordinates[address] += map(float, COORDINATE.findall(value))
        elif (number := _bare(value)) is not None and _holds_points(unit, address):
            coordinates[address].append(number)
        elif number and _is_likely_us(number, unit):
            sizes[address, number] = joined([figure(number), tr(unit.unit)])
    is_drawn_in_feet = any(outline_unit(value) for value, _ in in_us)
    points = [
        address
        for address, numbers in coordinates.items()
        if max(map(abs, numbers)) >= 1 and all(_is_round(each, 100 if is_drawn_in_feet else 2) for each in numbers)
    ]
    if not sizes and not points:
        return ()
    taken = [*dict.fromkeys(sizes.values()), *[tr("coordinates in metres")] * bool(points)]
    places = dict.fromkeys(place_title(address, data) for address in (*(each for each, _ in sizes), *points))
    message = advised(
        tr("The study uses US units, but some numbers have no unit and are taken as SI: {taken}.", taken=taken),
        tr(
            'Write each with its unit, such as "44 in", "2.5 m" or "POLYGON ((…)) ft": {places}.',
            places=joined(places, "; "),
        ),
    )
    return (Finding("unit-unstated", "warning", message),)


def _is_written_in_us(value: Any) -> bool:
    return is_us(outline_unit(value) or "") or (is_quantity(value) and is_us(value))


def _bare(value: Any) -> float | None:
    """A number in quotes is one too."""
    try:
        return float(value)
    except (TypeError, ValueError):
        return None


def _is_likely_us(number: float, unit: FieldUnit) -> bool:
    least, most = _LIKELY_US.get(unit, (math.inf, 0))
    return least <= abs(number) <= most and _is_round(number, 100)


def _holds_points(unit: FieldUnit, address: Address) -> bool:
    name = str(address[-1])
    return unit == FieldUnit("m") and name != "values" and keys_of(table_at(address[:-1]))[name].is_list


def _is_round(number: float, parts: int) -> bool:
    """Whether it is as people type them. What is drawn in feet is kept to the millimetre, and so is not."""
    return abs(math.remainder(number * parts, 1)) < 1e-6
