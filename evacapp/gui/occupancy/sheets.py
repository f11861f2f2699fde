"""The text that spreadsheets copy and paste, and the columns that it has. Nothing here imports Qt."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from evacapp.findings import InputError
from evacapp.gui.occupancy.cells import AREA, FLOOR, GROUP, LOAD, PEOPLE, PROFILE, ROOM, USE, heading
from evacapp.runtime.files import inert
from evacapp.text.message import tr
from evacapp.text.units import current_units
from evacapp.text.wording import name_key

_HEADINGS = {  # not translated
    FLOOR: r"(floor|storey|story|level)( name)?|geschoss|etage|étage|planta|этаж",
    ROOM: r"(room|space|zone)( name)?|name|raum(name)?|local|pièce|помещение|наименование( помещения)?",
    AREA: r"((floor|room|net|gross) )?area|fläche|surface|superficie|площадь",
    USE: r"use|usage|function|room (use|type)|occupancy (type|class)|nutzung|uso|назначение",
    LOAD: r"((occupant|occupancy) )?(load|floor space) factor|olf|area per person",
    PEOPLE: r"((number|no) of )?(people|persons|occupants|pupils|students|staff)|(head )?count|occupancy|occupant load"
    r"|population|personen(zahl)?|personnes|personas|человек|людей|численность"
    r"|(количество|число|кол во) (людей|человек)( чел)?",
    PROFILE: r"profile?|perfil|профиль",
    GROUP: r"group|gruppe|groupe|grupo|группа",
}
_AREAS = {"si": "(m2|sq m|sqm|м2|кв м)", "us": "(ft2|sq ft|sqft|sf)"}  # not translated
_EACH = " (a |per )?(person|p|occupant)"  # not translated
_TOTAL = re.compile(r"\b((sub|grand ?)?totals?|sum|summe|gesamt\w*|totaux|итого|всего)\b")  # not translated


def sheet_text(lines: Iterable[Sequence[str]]) -> str:
    """Cells as a spreadsheet pastes them. None of them is taken for a formula."""
    buffer = io.StringIO()
    csv.writer(buffer, "excel-tab", lineterminator="\n").writerows(map(inert, line) for line in lines)
    return re.sub(r'^""$', "", buffer.getvalue(), flags=re.MULTILINE)


def sheet_cells(text: str) -> list[list[str]]:
    """The lines of copied cells, all of one length, without the empty lines at the end."""
    text = text.removeprefix("\ufeff").replace("\0", "")
    try:
        try:
            lines = list(csv.reader(io.StringIO(text, newline=""), "excel-tab", strict=True))
        except csv.Error:  # A quotation mark is a part of some name.
            lines = list(csv.reader(io.StringIO(text, newline=""), "excel-tab", quoting=csv.QUOTE_NONE))
    except csv.Error as error:
        raise InputError("study-invalid", tr("What was copied is not a table.")) from error
    lines = [[re.sub(r"^'(?= *[-=+@])", "", cell).strip() for cell in line] for line in lines]
    while lines and not any(lines[-1]):
        lines.pop()
    width = max((n + 1 for line in lines for n, cell in enumerate(line) if cell), default=0)
    return [[*line, *[""] * width][:width] for line in lines]


def column_headed(text: str) -> int | None:
    """The column that a heading stands for, if any. Its unit may follow, but no other than the table's own."""
    words, area = _words(text), _AREAS[current_units()]
    if re.fullmatch(area + _EACH, words):
        return LOAD
    for column, pattern in _HEADINGS.items():
        if words == _words(heading(column)) or re.fullmatch(pattern, words):
            return column
    bare = re.sub(rf" (in )?{area}({_EACH})?$", "", words)
    return next((column for column in (AREA, LOAD) if re.fullmatch(_HEADINGS[column], bare)), None)


def _words(text: str) -> str:
    return " ".join(re.findall(r"\w+", name_key(text)))


def says_total(text: str) -> bool:
    """Whether a cell labels a total."""
    return bool(_TOTAL.search(name_key(text)))
