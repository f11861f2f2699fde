"""The changes to a study that answers make. Nothing here imports Qt."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.importers.recognition.doors.classification import HINT_REACH
from evacapp.study.editing.edits import Data, append, put, value_at
from evacapp.study.editing.places import as_list

_OPPOSITES = {"accept": ("reject",), "reject": ("accept",), "inside": ("outside", "voids"), "outside": ("inside",)}
_MARGIN = 0.01
"""A void reaches this far (m) into the walls round it, so that no sliver of floor is left."""


def _floor(data: Data, name: str | None) -> Data:
    table: Data = next(each for each in data["floors"] if each.get("name") == name)
    return table


def let_stand(records: Iterable[Data], data: Data) -> None:
    """Record that some guesses have been seen, and are right."""
    for record in records:
        append(data, ("review", "answers"), record)


def add_points(key: str, places: Iterable[tuple[str | None, Sequence[float]]], data: Data) -> None:
    """Add points (m) to a list of their floors. An earlier decision gives way, and so does a draft's doubt."""
    for floor, point in places:
        table, at = _floor(data, floor), list(point)
        for other in (key, *_OPPOSITES[key]):
            put(table, (other,), [each for each in as_list(table.get(other)) if not _is_near(each, at)] or None)
        append(table, (key,), at)
        doubts = as_list(value_at(data, ("review", "doubts")))
        for doubt in doubts:
            if doubt.get("floor") == floor and at in as_list(doubt.get("points")):
                doubt["points"].remove(at)
        put(data, ("review", "doubts"), [doubt for doubt in doubts if doubt.get("points") != []] or None)


def _is_near(place: Any, point: Sequence[float]) -> bool:
    is_point = isinstance(place, list) and len(place) == 2 and all(isinstance(each, int | float) for each in place)
    return is_point and math.dist(place, point) <= HINT_REACH / 2


def give_role(role: str, layers: Iterable[tuple[str | None, Sequence[str]]], data: Data) -> None:
    """Give a role to some layers of each of some floors."""
    for floor, names in layers:
        known = as_list(value_at(table := _floor(data, floor), ("layers", role)))
        put(table, ("layers", role), list(dict.fromkeys([*known, *names])))


def add_voids(outlines: Iterable[tuple[str, BaseGeometry]], data: Data) -> None:
    """Leave out some areas of floors. A point would take with it all of a room of which only a corner is cut off."""
    for floor, outline in outlines:
        wider = outline.buffer(_MARGIN, join_style="mitre", mitre_limit=2).simplify(_MARGIN / 2)
        text = shapely.to_wkt(shapely.set_precision(wider, 0.001), rounding_precision=3)
        append(_floor(data, floor), ("voids",), text)


def recorded_element(data: Data, name: str) -> tuple[Data, Data] | None:
    """The table of the floor that records a model's element of some name with its GlobalId, and that record."""
    pairs = ((table, each) for table in data.get("floors", ()) for each in table.get("elements", ()))
    return next(((table, each) for table, each in pairs if each.get("name") == name and each.get("id")), None)


def leave_out_stair(name: str, floors: Sequence[str], data: Data) -> None:
    """Have the reader ignore a model's stair. Its `floors` may then be read differently, and need a new check."""
    if found := recorded_element(data, name):
        table, record = found
        give_role("ignore", [(table.get("name"), [record["id"]])], data)
        put(table, ("elements",), [each for each in table["elements"] if each is not record] or None)
        put(data, ("stairs",), [each for each in data.get("stairs", ()) if each.get("name") != name] or None)
        for each in (each for each in data["floors"] if each.get("name") in floors):
            each["confirmed"] = False
