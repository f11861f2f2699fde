"""Keeping a study's stairs, lifts, slopes and platforms whole when they are moved or changed, or a floor is removed."""

from contextlib import suppress
from typing import Any

import numpy as np
import shapely
from shapely import affinity

from evacapp.study.editing.edits import Data, is_floor_or_copy, tables_in, value_at
from evacapp.study.glossary import Address
from evacapp.study.schema.fields import geometry
from evacapp.study.schema.passages import BELT_KEYS, only_amends

MOVED_WHOLE = ("stairs", "lifts", "slopes", "platforms")
"""The lists whose entries have several coordinates that belong together."""
_ON_A_FLOOR = ("landings", "slopes", "platforms", "exits", "doors", "refuges")


def as_list(value: Any) -> list[Any]:
    """The entries of a key that may hold one, several or none."""
    return value if isinstance(value, list) else [] if value is None else [value]


def as_value(shape: shapely.Geometry) -> Any:
    """A shape as the study file has it, to the millimetre."""
    if isinstance(shape, shapely.Polygon | shapely.MultiPolygon):
        return shapely.to_wkt(shape, rounding_precision=3)
    points = (shapely.get_coordinates(shape).round(3) + 0.0).tolist()
    return points[0] if isinstance(shape, shapely.Point) else points


def shape_from(value: Any) -> shapely.Geometry | None:
    """The shape that a value of the study file stands for, or `None` if it is no shape. The problems then say why."""
    with suppress(ValueError, TypeError, IndexError, shapely.errors.ShapelyError):
        if isinstance(value, str):
            return geometry(value)
        if np.isfinite(points := np.array(value, float)).all() and points.shape[-1] == 2:
            return shapely.Point(points) if points.ndim == 1 else shapely.LineString(points)
    return None


def is_amendment(stair: Any) -> bool:
    """Whether a stair's table gives no place, and so can only change the model's stair of its name."""
    return isinstance(stair, dict) and only_amends(stair)


def served_floors(stair: Data) -> list[str]:
    """The floors that a stair's table names, in `floors` or in its landings."""
    names = [*as_list(stair.get("floors")), *(landing.get("floor") for landing in stair.get("landings", ()))]
    return list(dict.fromkeys(name for name in names if isinstance(name, str)))


def floors_of(data: Data, address: Address) -> list[Any]:
    """The floors that the table at an address is on, or none for any. A stop that states none is on its group's."""
    floors = as_list(value_at(data, (*address, "floor")))
    if not floors and address[-2:-1] == ("itinerary",):
        return floors_of(data, address[:-2])
    if not floors and address[:1] == ("scenarios",) and address[2:-1] == ("groups",):
        name = value_at(data, (*address, "name"))
        return next((as_list(each.get("floor")) for each in data.get("groups", ()) if each.get("name") == name), [])
    return floors


def move(entry: Data, by: np.ndarray) -> None:
    """Move every coordinate of a table and of those within it by x and y (m). Heights and widths stay."""
    for table in (entry, *entry.get("landings", ())):
        for key in table.keys() & {"start", "top", "line", "path", "area"}:
            with suppress(ValueError, TypeError, IndexError, shapely.errors.ShapelyError):  # The problems say why.
                table[key] = _moved(table[key], by)


def _moved(value: Any, by: np.ndarray) -> Any:
    if isinstance(value, str):
        return shapely.to_wkt(affinity.translate(geometry(value), *by), rounding_precision=3)
    if isinstance(value[0], list):
        return [_moved(point, by) for point in value]
    return [*((by + value[:2]).round(3) + 0.0).tolist(), *value[2:]]


def idle_keys(kind: str, table: Data) -> set[str]:
    """The keys that cannot apply to an entry of the list `kind`, given its other keys."""
    if kind == "slopes":
        return set() if "top" in table else {"base"}
    if kind != "stairs":
        return set()
    shape, has_path = table.get("shape"), "path" in table
    is_assumed, is_in_line = not (shape or has_path), shape in ("straight", "scissor")
    applies = {
        **dict.fromkeys(("start", "direction", "turn", "widths"), bool(shape)),
        "floors": not is_assumed,
        "shape": not has_path,
        "path": not shape,
        "path_levels": has_path,
        "open_landings": bool(shape) or has_path,
        "well": shape not in (None, "L"),
        "flights": is_assumed or is_in_line or shape == "dog-leg",
        "landing_length": is_assumed or is_in_line,
        "exit_drop": "exit_width" in table and "discharge" not in table,
        "discharge": "exit_drop" not in table,
    }
    if table.get("kind") in ("escalator", "walkway"):
        applies |= dict.fromkeys(("flights", "exit_width", "exit_drop", "storage_density", "open_landings"), False)
    else:
        applies |= dict.fromkeys(BELT_KEYS, False)
    return {key for key, holds in applies.items() if not holds}


def remove_floor(data: Data, place: int) -> None:
    """Remove a floor with what is built on it, and take it out of the stairs and lifts.

    Its people stay, so that nobody is lost unnoticed.
    """
    name = data["floors"][place].get("name")

    def is_gone(floor: Any) -> bool:
        return is_floor_or_copy(data, floor, name)

    for address, table in list(tables_in(data)):
        if address[-2:-1] == ("stairs",):
            _hand_widths_down(data, table, place)
            if is_gone(table.get("discharge")):
                del table["discharge"]
            _keep(table, "floors", [floor for floor in as_list(table.get("floors")) if not is_gone(floor)])
        if address[-2:-1] == ("lifts",):
            _keep(table, "priority", [floor for floor in as_list(table.get("priority")) if not is_gone(floor)])
        if address[-2:-1] == ("scenarios",):
            _keep(table, "floors", [patch for patch in table.get("floors", ()) if patch.get("name") != name])
        for key in (key for key in _ON_A_FLOOR if isinstance(table.get(key), list) and address[-1:] != ("layers",)):
            _keep(table, key, [entry for entry in table[key] if not is_gone(entry.get("floor"))])
    del data["floors"][place]


def _keep(table: Data, key: str, kept: list[Any] | Data) -> None:
    if not kept:
        table.pop(key, None)
    elif len(kept) != len(as_list(table[key])) or isinstance(kept, dict):
        table[key] = kept


def _hand_widths_down(data: Data, stair: Data, place: int) -> None:
    """A width holds from its floor down, so the flights below the floor that goes keep it."""
    if not isinstance(widths := stair.get("widths"), dict):
        return
    *lower, name = (table.get("name") for table in data["floors"][: place + 1])
    served = served_floors(stair) or lower
    below = [floor for floor in lower if any(is_floor_or_copy(data, each, floor) for each in served)]
    kept = {floor: width for floor, width in widths.items() if not is_floor_or_copy(data, floor, name)}
    gone = sorted(widths.keys() - kept.keys(), key=lambda floor: (floor == name, len(floor), floor))
    if gone and below and (len(below) > 1 or is_floor_or_copy(data, f"{below[0]} 2", below[0])):
        kept.setdefault(below[-1], widths[gone[0]])
    _keep(stair, "widths", kept)
