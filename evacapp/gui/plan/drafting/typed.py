"""Lengths and angles that are typed while drawing. Nothing here imports Qt."""

import re
from dataclasses import dataclass

import numpy as np

from evacapp.gui.plan.snapping import BuildingAxes
from evacapp.text.message import tr
from evacapp.text.quantities import FieldUnit, QuantityError, is_quantity

_LENGTH = FieldUnit("m")
_SHORTEST, _LONGEST = 0.02, 500.0
_NEARLY_SQUARE = 3
"""A pointer within this many degrees of an axis points along it."""


class TypingError(ValueError):
    """What was typed cannot be read, or can be read in two ways. The message says why."""


def read_number(text: str) -> float:
    """A number with a decimal point or a decimal comma."""
    text = text.strip()
    if re.fullmatch(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}", text):
        whole, part = text.replace(",", ""), text.replace(",", ".")
        raise TypingError(
            tr("“{text}” may be {whole} or {part}. Type one of those.", text=text, whole=whole, part=part)
        )
    if not re.fullmatch(r"[+-]?([0-9]{1,9}[.,]?[0-9]*|[.,][0-9]+)", text):
        raise TypingError(tr("“{text}” is not a number.", text=text[:20]) if text else tr("A number is missing."))
    return float(text.replace(",", "."))


def read_in(unit: FieldUnit, text: str) -> float:
    """The SI value of a number in a field's unit, or of one that is typed with a unit of its own."""
    try:
        return float(unit.typed(text.strip() if unit.unit and is_quantity(text) else read_number(text)))
    except QuantityError as error:
        raise TypingError(error.args[0]) from error


def _read_length(text: str) -> float:
    length = read_in(_LENGTH, text := text.strip())
    if length > _LONGEST and not is_quantity(text):
        if _LENGTH.converts:
            raise TypingError(tr("Lengths are in feet. Type {text}in, or {text}ft if it is that long.", text=text))
        raise TypingError(tr("Lengths are in metres. Type {text}mm, or {text}m if it is that long.", text=text))
    if length < _SHORTEST:
        raise TypingError(tr("A length is at least 2 cm. The pointer or the angle gives its direction."))
    return length


@dataclass(frozen=True)
class TypedSize:
    """A `length` (m), with a `depth` for a rectangle, and an `angle` (degrees) from the building's first axis."""

    length: float
    depth: float | None = None
    angle: float | None = None


def read_size(text: str) -> TypedSize:
    """Read "4.5", "4.5<30", "6x4" or "6x4<30". A length is in the current units, unless it has its own."""
    size, *angles = text.lower().split("<")
    sides = re.split(r"[x×*х]", size)
    if len(angles) > 1:
        raise TypingError(tr("There are two angles. Keep one."))
    if len(sides) > 2:
        raise TypingError(tr("A rectangle has two sides, such as 6x4."))
    angle = read_number(angles[0].strip().removesuffix("°")) if angles else None
    if angle is not None and abs(angle) > 360:
        raise TypingError(tr("An angle is in degrees, from −360 to 360."))
    return TypedSize(_read_length(sides[0]), _read_length(sides[1]) if sides[1:] else None, angle)


def aimed(last: np.ndarray, pointer: np.ndarray, axes: BuildingAxes) -> float | None:
    """The angle that a length takes if none is typed: the pointer's, in whole degrees, or an axis that it is near."""
    if np.hypot(*(pointer - last)) < _SHORTEST:
        return None
    angle = axes.heading(last, pointer)
    square = 90 * round(angle / 90)
    return (square if abs(angle - square) < _NEARLY_SQUARE else round(angle)) % 360


def typed_points(
    size: TypedSize, form: str, points: list[np.ndarray], pointer: np.ndarray, axes: BuildingAxes
) -> list[np.ndarray]:
    """The points that a size adds to those of a form: one, or the three other corners of a rectangle.

    With no angle, they lie towards the pointer.
    """
    last = points[-1]
    if size.depth is not None:
        if form in ("line", "polyline") or len(points) > 1:
            raise TypingError(tr("No rectangle is being drawn. Type one length, such as 4.5 or 4.5<30."))
        own = BuildingAxes((0 if form == "box" else axes.angle) + (size.angle or 0), (last[0], last[1]))
        signs = np.where(own.to_own(pointer) < -1e-6, -1, 1) if size.angle is None else np.ones(2)
        return list(own.rectangle(last, own.to_plan(signs * (size.length, size.depth)))[1:])
    if form in ("box", "rectangle"):
        raise TypingError(tr("Type both sides of the rectangle, such as 6x4."))
    if form == "turned" and len(points) == 2:
        if size.angle is not None:
            raise TypingError(tr("The second side is square to the first. Type only its length."))
        own = BuildingAxes(BuildingAxes().heading(*points), (last[0], last[1]))
        return [own.to_plan(np.array([0, -size.length if own.to_own(pointer)[1] < -1e-6 else size.length]))]
    if (angle := aimed(last, pointer, axes) if size.angle is None else size.angle) is None:
        raise TypingError(tr("Which way? Move the pointer that way, or type an angle too."))
    return [BuildingAxes(axes.angle + angle, (last[0], last[1])).to_plan(np.array([size.length, 0]))]


def typed_jambs(size: TypedSize, jambs: np.ndarray) -> list[np.ndarray]:
    """The jambs of a door that is given a typed width about its middle."""
    if size.depth is not None or size.angle is not None:
        raise TypingError(tr("It lies along its wall. Type only its width."))
    middle = jambs.mean(axis=0)
    return list(middle + (jambs - middle) * size.length / np.hypot(*(jambs[1] - jambs[0])))
