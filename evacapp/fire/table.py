"""Conditions by room from a CSV table, as a zone model gives them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from evacapp.findings import Finding
from evacapp.fire.dose_rates import GASES
from evacapp.fire.tenability import SPARSE, UNITS, DataSource, Readings, TenabilityLimits, TimeSeries, crossings
from evacapp.runtime.csv_tables import CsvRow, read_rows
from evacapp.text.advice import advised
from evacapp.text.message import tr
from evacapp.text.wording import listed, name_key

COLUMNS = {"time": "s", "room": "", "floor": "", "visibility": "m", **UNITS}
RANGES = {
    "visibility": (0, 1e6),
    "extinction": (0, 1e4),
    "temperature": (-60, 2000),
    "radiation": (0, 1e3),
    **dict.fromkeys(GASES, (0, 1e6)),
    "co2": (0, 100),
    "o2": (0.5, 100),
    "fed": (0, 1e9),
    "fic": (0, 1e9),
}
_STEP = 0.5
"""Where rows are interpolated, that is at this interval (s)."""


@dataclass(frozen=True, eq=False)
class RoomConditions:
    """One room's conditions over time, as a table states them.

    `room` may also name a whole floor or a stair. `row` is its first in the table, and `columns` are as stated.
    """

    room: str
    floor: str | None
    row: CsvRow
    columns: dict[str, TimeSeries]

    def readings(self, visibility_factor: float, *, interpolate: bool = False) -> Readings:
        """The conditions as one point's readings, with visibility (m) turned into extinction (1/m)."""
        series = {name: joined_by_lines(each) if interpolate else each for name, each in self.columns.items()}
        if seen := series.pop("visibility", None):
            stated = series["extinction"].values if "extinction" in series else 0.0
            extinction = np.maximum(visibility_factor / np.maximum(seen.values, 0.01), stated)
            series["extinction"] = TimeSeries(seen.times, extinction)
        return Readings(np.zeros(1, int), series)

    @property
    def place(self) -> str:
        """The room's name, with its floor if the table gives one."""
        return f"{self.room} ({self.floor})" if self.floor else self.room

    def sources(self) -> Iterator[DataSource]:
        """What was read for each of the room's columns."""
        for name, series in self.columns.items():
            interval, condition = float(np.diff(series.times).max(initial=0)), name.replace("visibility", "extinction")
            yield DataSource(self.place, condition, name, None, round(interval, 1), float(series.times[-1]))


def read_conditions(text: str, *, name: str, ignition: float = 0.0) -> list[RoomConditions]:
    """Read a CSV table of conditions by room. Times are counted from `ignition` (s), on the table's clock."""
    rooms: dict[tuple[str, str | None], list[CsvRow]] = defaultdict(list)
    for row in read_rows(text, name=name, columns=COLUMNS, needed=("time", "room")):
        if "room" not in row.cells:
            raise row.refusal(tr("room is empty. Name a room, a floor or a stair."))
        rooms[name_key(row.cells["room"]), row.cells.get("floor")].append(row)
    return [
        RoomConditions(rows[0].cells["room"], floor, rows[0], _columns(rows, ignition))
        for (_, floor), rows in rooms.items()
    ]


def _columns(rows: list[CsvRow], ignition: float) -> dict[str, TimeSeries]:
    """Before its first row, a room is as that row says."""
    rows = sorted(rows, key=lambda row: row.number("time", 0, 86400, needed=True))
    times = np.array([row.number("time") for row in rows])
    if len(twice := np.flatnonzero(np.diff(times) == 0)):
        raise rows[twice[0] + 1].refusal(tr("this room has two rows for one time. Keep one."))
    columns = {
        column: TimeSeries(times, np.array([[row.number(column, *limits, needed=True)] for row in rows])).since(
            ignition
        )
        for column, limits in RANGES.items()
        if any(column in row.cells for row in rows)
    }
    if not columns.keys() - {"co2"}:
        raise rows[0].refusal(tr("this room has no conditions. Give it one of {columns}.", columns=tuple(RANGES)))
    return columns


def joined_by_lines(series: TimeSeries) -> TimeSeries:
    """One point's series, with frames added along straight lines between its own."""
    times = np.union1d(np.arange(0, series.times[-1], _STEP), series.times)
    return TimeSeries(times, np.interp(times, series.times, series.values[:, 0])[:, None])


def table_findings(
    name: str, rooms: list[RoomConditions], limits: TenabilityLimits, small: dict[str, float], *, interpolate: bool
) -> Iterator[Finding]:
    """Warn of limits that are passed between two distant rows, and of gases that seem to be in another unit.

    `small` has the limits on visibility (m) of the rooms that have their own.
    """
    gaps, visibility = [], {name_key(room): limit for room, limit in small.items()}
    for room in rooms:
        own = replace(limits, visibility=visibility.get(name_key(room.room), limits.visibility))
        times = [(low[0], high[0]) for _, low, high in crossings(room.readings(limits.visibility_factor), own)]
        low, high = min(times, default=(0.0, 0.0))
        if high > low + SPARSE:
            gaps.append(tr("{place} {low:g}–{high:g s}", place=room.place, low=low, high=high))
    if gaps and interpolate:
        message = advised(
            tr(
                "{name}: a limit is passed between rows that are far apart ({names}). They are joined by straight "
                "lines, and the real fire may be quicker.",
                name=name,
                names=listed(gaps, quoted=False),
            ),
            tr("Add rows between them."),
        )
        yield Finding("fire-sparse", "warning", message)
    elif gaps:
        message = advised(
            tr(
                "{name}: a limit is passed between rows that are far apart ({names}), so it counts from the earlier "
                "row.",
                name=name,
                names=listed(gaps, quoted=False),
            ),
            tr("Add rows between them, or set interpolate = true in [fire] if the change is steady."),
        )
        yield Finding("fire-sparse", "warning", message)
    for gas, unit in GASES.items():
        most = max((float(room.columns[gas].values.max()) for room in rooms if gas in room.columns), default=0.0)
        if 0 < most < {"co": 2.0, "co2": 0.03}.get(gas, 0.02):
            message = advised(
                tr(
                    "{name}: {gas} is read in {unit}, and never exceeds {most:g}, so it may be in another unit.",
                    name=name,
                    gas=gas,
                    unit=unit,
                    most=most,
                ),
                tr("Check its unit."),
            )
            yield Finding("fire-unit-doubtful", "warning", message)
