"""Conditions by room from a CSV table, as a zone model gives them."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from evacapp.fire.tenability import UNITS, Readings
from evacapp.runtime.tables import Row, read_rows

COLUMNS = {"time": "s", "room": "", "floor": "", "visibility": "m", **UNITS}
_RANGES = {
    "visibility": (0, 1e6),
    "extinction": (0, 1e4),
    "temperature": (-60, 2000),
    "radiation": (0, 1e3),
    "co": (0, 1e6),
    "co2": (0, 100),
    "o2": (0.5, 100),
    "fed": (0, 1e9),
}
_STEP = 0.5
"""Between the rows, conditions are interpolated at this interval (s)."""


@dataclass(frozen=True, eq=False)
class RoomConditions:
    """`room` may also name a whole floor or a stair. `row` is its first in the table."""

    room: str
    floor: str | None
    row: Row
    readings: Readings


def read_conditions(text: str, *, name: str, visibility_factor: float) -> list[RoomConditions]:
    rooms: dict[tuple[str, str | None], list[Row]] = defaultdict(list)
    for row in read_rows(text, name=name, columns=COLUMNS, needed=("time", "room")):
        if "room" not in row.cells:
            raise row.refusal("room is empty. Name a room, a floor or a stair.")
        rooms[row.cells["room"], row.cells.get("floor")].append(row)
    return [RoomConditions(*key, rows[0], _readings(rows, visibility_factor)) for key, rows in rooms.items()]


def _readings(rows: list[Row], visibility_factor: float) -> Readings:
    """Before its first row, a room is as that row says."""
    rows = sorted(rows, key=lambda row: row.number("time", 0, 86400, needed=True))
    stated = np.array([row.number("time") for row in rows])
    if len(twice := np.flatnonzero(np.diff(stated) == 0)):
        raise rows[twice[0] + 1].refusal("this room has two rows for one time. Keep one.")
    times, values = np.union1d(np.arange(0, stated[-1], _STEP), stated), {}
    for column, limits in _RANGES.items():
        if any(column in row.cells for row in rows):
            series = [row.number(column, *limits, needed=True) for row in rows]
            values[column] = np.interp(times, stated, series)[:, None]
    if "visibility" in values:
        seen = visibility_factor / np.maximum(values.pop("visibility"), 0.01)
        values["extinction"] = np.maximum(seen, values.get("extinction", 0.0))
    if not values.keys() - {"co2"}:
        raise rows[0].refusal(f"this room has no conditions. Give it one of {', '.join(_RANGES)}.")
    return Readings(np.zeros(1, int), times, values)
