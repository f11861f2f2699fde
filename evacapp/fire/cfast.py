"""The spreadsheets of a CFAST run: each compartment's two layers, and the radiant flux on its targets."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from evacapp.findings import InputError
from evacapp.fire.table import RANGES, joined_by_lines
from evacapp.fire.tenability import TimeSeries
from evacapp.runtime.csv_tables import CsvRow
from evacapp.runtime.numerals import numeral
from evacapp.text.message import tr

SOOT_EXTINCTION = 8700.0
"""CFAST's own specific extinction (m²/kg) of the soot of a flaming fire."""
_CODES = {"T": "temperature", "OD": "extinction", "O2": "o2", "CO2": "co2", "CO": "co", "HCN": "hcn", "HCL": "hcl"}
_LAYER = re.compile(rf"(UL|LL)({'|'.join(_CODES)})_(\d+)")
_YIELDS = ("co", "hcn", "hcl", "extinction")
"""CFAST writes these as zeros where the fire was given no yield of them."""
_BARE_EXPONENT = re.compile(r"(?<=\.\d{4})(\d*)([-+]\d{3})$")
"""Fortran leaves the E out of an exponent of three digits."""
_HEADER_WITHIN = 20


@dataclass(frozen=True, eq=False)
class Compartment:
    """A compartment's `upper` and `lower` layer, by the names in `UNITS`, and the `interface` (m) above its floor.

    A shaft has one layer, and so no interface. `times` (s) are on the run's clock.
    """

    name: str
    times: np.ndarray
    upper: dict[str, np.ndarray]
    lower: dict[str, np.ndarray]
    interface: np.ndarray | None

    def at(self, height: float, *, interpolate: bool = False) -> dict[str, TimeSeries]:
        """The conditions of whichever layer holds a height (m) above the compartment's floor."""

        def series(values: np.ndarray) -> TimeSeries:
            stated = TimeSeries(self.times, values[:, None])
            return joined_by_lines(stated) if interpolate else stated

        upper = {name: series(values) for name, values in self.upper.items()}
        if self.interface is None:
            return upper
        in_upper = series(self.interface).values <= height
        return {
            name: TimeSeries(each.times, np.where(in_upper, each.values, series(self.lower[name]).values))
            for name, each in upper.items()
        }


@dataclass(frozen=True, eq=False)
class _Sheet:
    """One of CFAST's CSV files. `columns` has each short name's number, and `rows` each line's fields."""

    name: str
    columns: dict[str, int]
    owners: list[str]
    units: list[str]
    unit_line: int
    rows: dict[int, list[str]]
    marks: frozenset[str]

    def owner(self, column: str) -> str:
        """The compartment or the target that a column is of."""
        if not (owner := self.owners[self.columns[column]]):
            problem = tr("{column} has no name in the third row of the header. Use CFAST's own file.", column=column)
            raise _refusal(self.name, self.unit_line - 1, problem)
        return owner

    def unit(self, column: str) -> str:
        """In lower case, without the marks in which releases differ."""
        return re.sub(r"[\s_^°]", "", self.units[self.columns[column]].casefold())

    def values(self, column: str, factors: dict[str, float], low: float, high: float) -> np.ndarray:
        """A column times the factor of its unit. It must then lie from `low` to `high`, but for rounding."""
        if column not in self.columns:
            message = tr("{name}: it lacks the column {column}. Use CFAST's own file.", name=self.name, column=column)
            raise InputError("cfast-invalid", message)
        if (factor := factors.get(self.unit(column))) is None:
            problem = tr(
                '{column} is in "{unit}", which is not a unit that CFAST gives it. Use CFAST\'s own file, with its '
                "four rows of header.",
                column=column,
                unit=self.units[self.columns[column]][:40],
            )
            raise _refusal(self.name, self.unit_line, problem)
        least, most = (low - 1e-6 * (high - low)) / factor, high / factor
        numbers = [self._number(line, column, least, most) for line in self.rows]
        return np.asarray(np.maximum(np.array(numbers) * factor, low))

    def _number(self, line: int, column: str, low: float, high: float) -> float:
        text = self.rows[line][self.columns[column]]
        with suppress(ValueError):
            if self.marks == {"."} and low <= (value := float(text)) <= high:
                return value
        cells = {column: _BARE_EXPONENT.sub(r"\1E\2", text)} if text else {}
        return CsvRow(self.name, line, cells, self.marks).number(column, low, high, needed=True)

    def times(self) -> np.ndarray:
        """They must rise, and so a row that is out of place is found."""
        times = self.values("TIME", {"s": 1.0}, 0, 1e6)
        if len(back := np.flatnonzero(np.diff(times) <= 0)):
            problem = tr("its time is no later than that of the row before. Put the rows in order, each once.")
            raise _refusal(self.name, list(self.rows)[back[0] + 1], problem)
        return times


def _refusal(name: str, line: int, problem: str) -> InputError:
    return InputError("cfast-invalid", tr("{file}, line {line}: {problem}", file=name, line=line, problem=problem))


def _records(lines: list[str], delimiter: str, name: str) -> Iterator[tuple[int, list[str]]]:
    """Each line that is not blank, with its number."""
    for number, line in enumerate(lines, 1):
        try:
            cells = [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])]
        except csv.Error as error:
            raise _refusal(name, number, tr("this row cannot be read. Use CFAST's own file.")) from error
        if any(cells):
            yield number, cells


def _sheet(text: str, name: str, marker: str, ending: str) -> _Sheet:
    """The sheet whose first row of header has a column that starts with `marker`."""
    lines = text.split("\n")
    for delimiter in ",;\t":
        for number, cells in _records(lines[:_HEADER_WITHIN], delimiter, name):
            titles = [cell.upper() for cell in cells]
            if "TIME" in titles and any(title.startswith(marker) for title in titles):
                below = [record for record in _records(lines, delimiter, name) if record[0] > number]
                return _checked_sheet(name, number, titles, below, delimiter)
    message = tr(
        "{name}: no line names the columns Time and {marker}1. Name the file of CFAST's that ends in {ending}.",
        name=name,
        marker=marker,
        ending=ending,
    )
    raise InputError("cfast-invalid", message)


def _checked_sheet(name: str, line: int, titles: list[str], below: list[tuple[int, list[str]]], mark: str) -> _Sheet:
    columns = {title: number for number, title in enumerate(titles) if title}
    if twice := [t for n, t in enumerate(titles) if columns.get(t, n) != n and (t == "TIME" or _LAYER.fullmatch(t))]:
        raise _refusal(name, line, tr('there are two columns "{key}". Keep one.', key=twice[0]))
    if below and numeral(below[0][1][0]):
        problem = tr(
            "numbers follow the names of the columns, as in the _zone.csv file that CFAST writes for Smokeview. Name "
            "its _compartments.csv or _devices.csv file, with the four rows of header."
        )
        raise _refusal(name, below[0][0], problem)
    if len(below) < 5:
        raise _refusal(name, line, tr("four rows of header and two or more of numbers are needed. Run CFAST again."))
    width, rows = max(columns.values()) + 1, dict(below[3:])
    for number, cells in below:
        if len(cells) < width * (number in rows) or any(cells[width:]):
            problem = tr(
                "it has {number} fields under {width} headings. If the run was cut short, delete this row; if a name "
                "in CFAST holds a comma, take that out.",
                number=len(cells),
                width=width,
            )
            raise _refusal(name, number, problem)
    owners, units = (cells + [""] * width for _, cells in below[1:3])
    rows = {n: cells for (n, cells), last in zip(rows.items(), [[], *rows.values()], strict=False) if cells != last}
    marks = {"."}
    if mark != ",":
        numerals = map(numeral, {cell for cells in rows.values() for cell in cells})
        marks = {read.mark for read in numerals if read and not read.ambiguous} - {""}
    return _Sheet(name, columns, owners, units, below[2][0], rows, frozenset(marks))


def _factors(condition: str, soot_extinction: float) -> dict[str, float]:
    """By CFAST's unit, the factor to ours. Its optical density is to base 10, and in validation mode it is a mass."""
    if condition == "temperature":
        return {"c": 1.0}
    if condition == "extinction":
        return {"1/m": float(np.log(10)), "mg/m3": soot_extinction * 1e-6}
    whole = 100.0 if condition in ("o2", "co2") else 1e6
    return {"mol%": whole / 100, "molfrac": whole}


def read_compartments(
    text: str, *, name: str, soot_extinction: float = SOOT_EXTINCTION
) -> tuple[list[Compartment], bool]:
    """Read `NAME_compartments.csv`: its compartments, and whether it gives smoke as a mass.

    Smoke or a toxic gas that is 0 throughout the run was not modelled, and is left out.
    """
    sheet = _sheet(text, name, "ULT_", "_compartments.csv")
    times, layers = sheet.times(), [parts.groups() for title in sheet.columns if (parts := _LAYER.fullmatch(title))]

    def read(layer: str, code: str, number: str) -> np.ndarray:
        condition = _CODES[code]
        low, high = (0, 100) if condition == "o2" else RANGES[condition]
        return sheet.values(f"{layer}{code}_{number}", _factors(condition, soot_extinction), low, high)

    found = []
    for number in dict.fromkeys(number for *_, number in layers):
        codes = dict.fromkeys(["T", *(code for _, code, own in layers if own == number)])
        upper, lower, interface = {_CODES[code]: read("UL", code, number) for code in codes}, {}, None
        if f"HGT_{number}" in sheet.columns or any(layer == "LL" and own == number for layer, _, own in layers):
            lower = {_CODES[code]: read("LL", code, number) for code in codes}
            interface = sheet.values(f"HGT_{number}", {"m": 1.0}, 0, 1000)
        found.append(Compartment(sheet.owner(f"ULT_{number}"), times, upper, lower, interface))
    every_layer = [layer for each in found for layer in (each.upper, each.lower)]
    for condition in _YIELDS:
        if not any(layer[condition].any() for layer in every_layer if condition in layer):
            for layer in every_layer:
                layer.pop(condition, None)
    return found, any(sheet.unit(title) == "mg/m3" for title in sheet.columns if title.startswith("ULOD_"))


def read_targets(text: str, *, name: str) -> dict[str, TimeSeries]:
    """Read `NAME_devices.csv`: the incident radiant flux (kW/m²) on the front of each target, by its name."""
    sheet = _sheet(text, name, "TRGFLXI_", "_devices.csv")
    times, factors = sheet.times(), {"kw/m2": 1.0, "w/m2": 1e-3}
    return {
        sheet.owner(title): TimeSeries(times, sheet.values(title, factors, *RANGES["radiation"])[:, None])
        for title in sheet.columns
        if title.startswith("TRGFLXI_")
    }
