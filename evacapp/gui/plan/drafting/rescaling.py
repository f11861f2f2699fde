"""Giving drawings another scale, so that whatever the study places on them stays on the same lines."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import shapely

from evacapp.gui.plan.shapes import SEVERAL, SINGLE, table_of_floor
from evacapp.study.editing.edits import Data, tables_in, value_at
from evacapp.study.editing.places import floors_of, served_floors
from evacapp.study.schema.fields import geometry

_COORDINATES = {
    *SINGLE,
    *SEVERAL,
    "path",
    "region",
    "shift",
    "anchors",
    "cleared",
    "filled",
    "walled_up",
    "former_line",
}


def rescale(data: Data, scales: Mapping[str, float], *, measured: float, length: float) -> None:
    """Make what `measured` so much (m) be `length` (m) on the floors of `scales`, which then need checking again.

    `scales` are the metres in a unit of each floor's drawing, as they were. Heights stay, and so do stated widths,
    except those of a stair that is still guessed. Whatever also lies on another floor stays where it is.
    """
    factor, names = length / measured, [table.get("name") for table in data["floors"]]

    def is_scaled(floor: Any) -> bool:
        place = table_of_floor(data, str(floor))
        return place is not None and names[place] in scales

    for address, table in tables_in(data):
        is_floor, is_stair = address[-2:-1] == ("floors",), address[-2:-1] == ("stairs",)
        own = [table.get("name")] if is_floor else served_floors(table) if is_stair else floors_of(data, address)
        if "floors" in address and not is_floor:
            own = [value_at(data, (*address[: address.index("floors") + 2], "name"))]
        if address[-1:] == ("anchors",) or not all(map(is_scaled, own or names)):
            continue
        for key in table.keys() & _COORDINATES if address[-1:] != ("layers",) else ():
            with suppress(ValueError, TypeError, IndexError, shapely.errors.ShapelyError):  # The problems say why.
                table[key] = _scaled(table[key], factor)
        if is_stair and table.get("guessed"):
            with suppress(TypeError):
                _resize_stair(table, factor)
    for table in data["floors"]:
        if scale := scales.get(table.get("name")):
            table["scale"] = {"drawn": float(f"{measured / scale:.8g}"), "length": length}
            table.pop("units", None)
            table.pop("confirmed", None)


def _scaled(value: Any, factor: float) -> Any:
    """Of a point, only x and y change."""
    if isinstance(value, str):
        return shapely.to_wkt(shapely.transform(geometry(value), lambda xy: xy * factor), rounding_precision=3)
    if isinstance(value, dict):
        return {name: _scaled(each, factor) for name, each in value.items()}
    if not value or isinstance(value[0], list | str):
        return [_scaled(each, factor) for each in value]
    return [round(value[0] * factor, 3), round(value[1] * factor, 3), *value[2:]]


def _resize_stair(stair: Data, factor: float) -> None:
    for key in stair.keys() & {"width", "tread"}:
        stair[key] = round(stair[key] * factor, 3)
    for point in stair.get("path", ()):
        point[3:] = [round(width * factor, 3) for width in point[3:]]
