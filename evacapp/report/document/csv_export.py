"""A document's tables as CSV files."""

from pathlib import Path

from evacapp.report.document.blocks import Document, Table
from evacapp.report.wording import UNKNOWN, Number
from evacapp.runtime.files import file_name, write_csv
from evacapp.text.conversions import US_UNITS
from evacapp.text.message import in_english


def write_tables(document: Document, folder: Path) -> None:
    """Write each table as a file, named by its number and its English title. Those not printed are "extra"."""
    tables = [block for block in document.body if isinstance(block, Table) and block.rows and block.title]
    counts = {True: 0, False: 0}
    for table in tables:
        counts[table.printed] += 1
        kind = "table" if table.printed else "extra"
        name = f"{kind}-{counts[table.printed]:02}-{file_name(in_english(table.title))}.csv"
        sides = table.align.ljust(len(table.rows[0]), "l")
        rows = [
            [_value(cell) if side == "r" else cell for cell, side in zip(row, sides, strict=True)] for row in table.rows
        ]
        write_csv(folder / name, [table.header, *rows] if table.header else rows)


def _value(cell: str) -> str | float | None:
    """A number whose own unit depends on the system stays text, with that unit."""
    if isinstance(cell, Number) and cell.given[1].partition(" ")[2].strip("()") not in US_UNITS:
        return cell.rounded
    return None if cell == UNKNOWN else cell
