"""Reading CSV tables as people and spreadsheets save them."""

import csv
import io
import math
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from evacapp.findings import InputError
from evacapp.runtime.wording import suggestion

_HEADER_WITHIN = 20
_NOTES = ("note", "notes", "remark", "remarks", "comment", "comments")
_UNIT = re.compile(r"\s*[(\[](.*)[)\]]$")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)


@dataclass(frozen=True)
class Row:
    """`where` names the file and the line. `cells` holds those that are not empty, by column."""

    where: str
    cells: dict[str, str]
    decimal_comma: bool

    def refusal(self, problem: str) -> InputError:
        return InputError("table-invalid", f"{self.where}: {problem}")

    def number(self, column: str, low: float = -1e8, high: float = 1e8, *, needed: bool = False) -> float:
        """NaN for an empty cell."""
        text = self.cells.get(column)
        if text is None and needed:
            raise self.refusal(f"{column} is empty. Fill it in.")
        if text is None:
            return math.nan
        plain = (text.replace(",", ".") if self.decimal_comma else text).replace("−", "-")
        if not _NUMBER.fullmatch(plain):
            raise self.refusal(f'{column} is "{text[:40]}". Write a plain number such as 1.5, with no unit.')
        if not low <= float(plain) <= high:
            raise self.refusal(f"{column} is {text}, and must lie between {low:g} and {high:g}. Check its unit.")
        return float(plain)


def read_rows(text: str, *, name: str, columns: dict[str, str], needed: Collection[str]) -> list[Row]:
    """The rows under the first line that names the `needed` columns. `columns` gives each known column's unit.

    An unknown column is refused, since a misspelt one would silently be left out; one for notes is skipped.
    """
    try:
        for delimiter in ",;\t":
            lines = _lines(text, delimiter)
            for _, (number, cells) in zip(range(_HEADER_WITHIN), lines, strict=False):
                if set(needed) <= set(map(_key, cells)):
                    header = _header(cells, columns, f"{name}, line {number}")
                    return _rows(lines, header, name, decimal_comma=delimiter != ",")
    except csv.Error as error:
        raise InputError("table-invalid", f"{name}: this is not a CSV table ({error}). Check its quotes.") from error
    message = f"{name}: no line names the columns {' and '.join(needed)}. Begin it with one such as {','.join(columns)}"
    raise InputError("table-invalid", message)


def _lines(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        for cells in reader:
            filled = [cell for cell in cells if cell.strip()]
            if len(filled) > 1 or (filled and not filled[0].startswith("# ")):
                yield reader.line_num, [cell.strip() for cell in cells]
    except csv.Error:
        if reader.line_num > 1 and delimiter in text.partition("\n")[0]:
            raise


def _key(title: str) -> str:
    return re.sub(r"[\s-]+", "_", _UNIT.sub("", title).casefold())


def _header(titles: list[str], columns: dict[str, str], where: str) -> list[str]:
    keys = [_key(title) for title in titles]
    for title, key in zip(titles, keys, strict=True):
        unit, problem = _UNIT.search(title), ""
        if not key or key in _NOTES:
            continue
        if key not in columns:
            problem = f'the column "{title[:40]}" is unknown. {suggestion(key, [*columns, "note"])}'
        elif keys.count(key) > 1:
            problem = f'there are two columns "{key}". Keep one.'
        elif unit and unit[1].strip().casefold().replace("°", "") != columns[key].casefold().replace("°", ""):
            problem = f'the column "{title}" must be in {columns[key] or "no unit"}. Convert it, and its heading.'
        if problem:
            raise InputError("table-invalid", f"{where}: {problem}")
    return keys


def _rows(lines: Iterator[tuple[int, list[str]]], header: list[str], name: str, *, decimal_comma: bool) -> list[Row]:
    rows, width = [], max(n for n, key in enumerate(header) if key) + 1
    for number, cells in lines:
        filled = {key: cell for key, cell in zip(header, cells, strict=False) if cell}
        rows.append(Row(f"{name}, line {number}", filled, decimal_comma))
        if any(cells[len(header) :]) or "" in filled or len(cells) < width:
            raise rows[-1].refusal(
                f"it has {len(cells)} fields under {width} headings. Give each heading one field, and where commas "
                "part the fields write numbers with a decimal point."
            )
    if not rows:
        raise InputError("table-invalid", f"{name}: there is nothing under the header. Add the rows.")
    return rows
