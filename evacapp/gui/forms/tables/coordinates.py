"""A key's shapes in a few words, and as rows of coordinates."""

import itertools
import math
from collections.abc import Sequence
from functools import reduce
from typing import Any, NamedTuple

import shapely

from evacapp.gui.plan.shapes import SEVERAL, SINGLE
from evacapp.study.schema.fields import area
from evacapp.text.message import tr, tr_plural

LISTED = SEVERAL | {"cleared": "polygon", "filled": "polygon", "walled_up": "line"}
"""The keys that hold a list of shapes, and the form of each."""
FORMS = SINGLE | LISTED | {"former_line": "line", "region": "box", "path": "path"}
"""The keys that hold a shape or a list of them, and the form of each."""
_OR_OTHERWISE = {"outside": "polygon", "voids": "polygon", "via": "line", "region": "polygon"}
"""What a key's shapes are where they have more points than its form."""
_LEAST_POINTS = {"point": 1, "line": 2, "box": 2, "polyline": 2, "path": 2, "polygon": 3}
UNREADABLE = (ValueError, TypeError, LookupError, shapely.errors.ShapelyError)


class CoordinateRow(NamedTuple):
    """A point (m) of a key: the number of its shape, that of its outline within the shape, and its coordinates."""

    shape: int
    ring: int
    point: tuple[float, ...]


def shape_words(key: str, value: Any) -> str:
    """Such as "240 m², 4 corners", "1.20 m long" or "3 lines"."""
    try:
        return _counted(key, _shapes(key, value)) if key in LISTED else _one_shape(key, value)
    except UNREADABLE:
        return tr("not a valid shape")


def _counted(key: str, shapes: list[Any]) -> str:
    if all(isinstance(each, str) for each in shapes):
        return tr_plural("{count} area", "{count} areas", len(shapes))
    if FORMS[key] in ("line", "polyline"):
        return tr_plural("{count} line", "{count} lines", len(shapes))
    return tr_plural("{count} place", "{count} places", len(shapes))


def _one_shape(key: str, value: Any) -> str:
    rings = _rings(value)
    if isinstance(value, str):
        size, corners = round(area(value).area, 1), sum(map(len, rings))
        return tr_plural("{area:,g m²}, {count} corner", "{area:,g m²}, {count} corners", corners, area=size)
    [points] = rings
    if FORMS[key] == "point":
        return tr("X {x:.1f (m)}, Y {y:.1f (m)}", x=points[0][0], y=points[0][1])
    if FORMS[key] == "box":
        width, depth = (abs(high - low) for low, high in zip(*points, strict=True))
        return tr("{width:.1f (m)} × {depth:.1f m}", width=width, depth=depth)
    length = sum(math.dist(one[:2], other[:2]) for one, other in itertools.pairwise(points))
    return tr("{length:.2f m} long", length=length)


def _shapes(key: str, value: Any) -> list[Any]:
    return [] if value is None else value if key in LISTED and isinstance(value, list) else [value]


def _rings(shape: Any) -> list[list[tuple[float, ...]]]:
    if isinstance(shape, str):
        return [list(ring.coords)[:-1] for ring in shapely.get_rings(shapely.get_parts(area(shape)))]
    return [[tuple(map(float, point)) for point in (shape if isinstance(shape[0], list) else [shape])]]


def as_rows(key: str, value: Any) -> list[CoordinateRow]:
    """The points of a key's value. It raises one of `UNREADABLE` for what is no shape."""
    return [
        CoordinateRow(number, ring, point)
        for number, shape in enumerate(_shapes(key, value), 1)
        for ring, points in enumerate(_rings(shape), 1)
        for point in points
    ]


def least_points(key: str) -> int:
    """How many points one of a key's shapes needs."""
    return _LEAST_POINTS[FORMS[key]]


def from_rows(key: str, rows: Sequence[CoordinateRow]) -> Any:
    """The value that some points make. A `ValueError` says why they make none."""
    shapes: dict[int, dict[int, list[list[float]]]] = {}
    for row in rows:
        shapes.setdefault(row.shape, {}).setdefault(row.ring, []).append(list(row.point))
    made = [_made(key, number, list(rings.values())) for number, rings in sorted(shapes.items())]
    return None if not made else made if key in LISTED else made[0]


def _made(key: str, number: int, rings: list[list[list[float]]]) -> Any:
    form, count = FORMS[key], min(map(len, rings))
    if count > _LEAST_POINTS[form] and key in _OR_OTHERWISE:
        form = _OR_OTHERWISE[key]
    least = _LEAST_POINTS[form]
    if count < least or (form in ("point", "line", "box") and count > least) or (rings[1:] and form != "polygon"):
        words = tr("Shape {number} has {points} points, and needs {least}.", number=number, points=count, least=least)
        raise ValueError(words)
    if form != "polygon":
        return rings[0][0] if form == "point" else rings[0]
    parts = list(map(shapely.Polygon, rings))
    if not all(part.is_valid and part.area for part in parts):
        raise ValueError(tr("Shape {number} crosses itself, or has no area. List its corners in order.", number=number))
    return shapely.to_wkt(reduce(shapely.symmetric_difference, parts), rounding_precision=6)
