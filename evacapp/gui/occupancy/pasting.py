"""What pasted cells mean for the table's rows. Nothing here imports Qt, and nothing is dropped without a word."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from evacapp.findings import InputError
from evacapp.gui.occupancy.cells import (
    AREA,
    EDITABLE,
    FLOOR,
    GROUP,
    HEADINGS,
    LOAD,
    PEOPLE,
    PROFILE,
    ROOM,
    USE,
    plain_in,
    profile_in,
    size_in,
    value_in,
)
from evacapp.gui.occupancy.edits import people_after, row_title
from evacapp.gui.occupancy.regrouping import RowEdit
from evacapp.gui.occupancy.sheets import column_headed, says_total, sheet_cells
from evacapp.runtime.numerals import numeral
from evacapp.scenario.occupancy.schedule import OccupancyRow
from evacapp.scenario.occupancy.survey import RoomSurvey
from evacapp.study.editing.edits import Data
from evacapp.study.schema.presets import LOADS
from evacapp.text.message import tr, tr_plural
from evacapp.text.units import converted
from evacapp.text.wording import listed, name_key, suggestion

_TITLE_LINES = 5
"""A header is looked for in so many lines."""
_Lines = list[tuple[int, list[str]]]
_Columns = Sequence[int | None]


def _refusal(message: str) -> InputError:
    return InputError("study-invalid", message)


@dataclass
class Paste:
    """A paste into the rows that are `seen`, of all the `rows`. Those numbered `chosen` are selected, from `column`.

    `read` gives it `edits`, `faults` for the lines that could not be used, and `notes` on what was rightly left out.
    """

    rows: Sequence[OccupancyRow]
    seen: Sequence[OccupancyRow]
    chosen: Sequence[int]
    column: int
    survey: RoomSurvey
    profiles: Mapping[str, str]
    code: str
    edits: list[RowEdit] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._named: dict[str, list[OccupancyRow]] = {}
        for row in self.rows:
            self._named.setdefault(name_key(row.place), []).append(row)
        self._visible, self._blank, self._counted = set(self.seen), list[str](), list[str]()

    def read(self, text: str) -> "Paste":
        """Rows are found by their rooms' names if the text has those, and else by position."""
        with self._attempt():
            lines = list(enumerate(sheet_cells(text), 1))
            if not lines:
                raise _refusal(tr("There is no text to paste."))
            columns, lines = self._below_header(lines)
            lines = self._without_totals(lines)
            columns = columns or self._unheaded(lines)
            if not set(columns) & set(EDITABLE):
                raise _refusal(tr("Nothing would go under Use, m² a person, People or Profile. Select a cell there."))
            (self._by_name if ROOM in columns else self._by_position)(columns, lines)
        if self._blank:
            rooms = listed(self._blank, quoted=False, most=4)
            self.notes.append(tr("Empty cells left the people as they were in {rooms}.", rooms=rooms))
        if self._counted:
            rooms = listed(self._counted, quoted=False, most=4)
            self.notes.append(tr("Where the columns disagree, the last of them was taken: {rooms}.", rooms=rooms))
        return self

    @contextmanager
    def _attempt(self, line: int | None = None) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            message = error.finding.message
            self.faults.append(message if line is None else tr("Line {line}: {fault}", line=line, fault=message))

    def _below_header(self, lines: _Lines) -> tuple[_Columns, _Lines]:
        for number, cells in lines[:_TITLE_LINES]:
            columns = [column_headed(cell) for cell in cells]
            known = Counter(column for column in columns if column is not None)
            is_data = any(numeral(cell) for cell in cells)
            if known and not is_data and (known.total() > 1 or (number == 1 and known.keys() & {*EDITABLE, ROOM})):
                if twice := [
                    cell
                    for cell, column in zip(cells, columns, strict=True)
                    if known[column or 0] > 1 and column is not None
                ]:
                    raise _refusal(tr("The columns {names} mean the same. Copy one of them.", names=listed(twice)))
                if unknown := [cell for cell, column in zip(cells, columns, strict=True) if column is None and cell]:
                    self.notes.append(tr("These columns were not read: {names}.", names=listed(unknown)))
                if any(any(above) for _, above in lines[: number - 1]):
                    self.notes.append(
                        tr("The lines above the header, which is line {line}, were not read.", line=number)
                    )
                return columns, lines[number:]
        return [], lines

    def _without_totals(self, lines: _Lines) -> _Lines:
        """A room, a floor or a group may have such a word in its own name."""
        names = {name_key(text) for row in self.rows for text in (row.floor, row.name, row.room)}
        names |= set(map(name_key, self.profiles))
        totals = [
            number for number, cells in lines if any(says_total(cell) and name_key(cell) not in names for cell in cells)
        ]
        if totals:
            numbers = listed([str(number) for number in totals], quoted=False)
            note = tr_plural(
                "Line {lines} is a total, and was left out.",
                "Lines {lines} are totals, and were left out.",
                len(totals),
                lines=numbers,
            )
            self.notes.append(note)
        return [line for line in lines if line[0] not in set(totals)]

    def _unheaded(self, lines: _Lines) -> _Columns:
        """With rooms' names, each column is known by what it holds. Without, they follow on from the cursor."""
        texts = [[cell for cell in column if cell] for column in zip(*(cells for _, cells in lines), strict=True)]
        named = [n for n, own in enumerate(texts[:2]) if any(name_key(cell) in self._named for cell in own)]
        if len(texts) < 2 or not named:
            if self.column + len(texts) > len(HEADINGS):
                raise _refusal(tr("What was copied has no room's name, and more columns than there are from here."))
            return range(self.column, self.column + len(texts))
        if len(texts) == len(HEADINGS) and named[-1] == ROOM:
            return range(len(HEADINGS))
        floors = set(map(name_key, self.survey.floors))
        at = named[-1] if all(name_key(cell) in floors for cell in texts[0]) else named[0]
        unclear = _refusal(
            tr("It is not clear what the columns are. Copy them with a header, such as Room and People.")
        )
        if self.column in EDITABLE and all(self._fits(cell, self.column) for cell in texts[0]):
            raise unclear
        columns = [ROOM if n == at else self._holding(own, floors) for n, own in enumerate(texts)]
        numbers = [n for n, column in enumerate(columns) if column == PEOPLE]
        for n in numbers:
            if all(self._is_area(cells[at], cells[n]) for _, cells in lines if cells[n]):
                columns[n] = AREA
            elif self.column == LOAD:
                columns[n] = LOAD
        known = [column for column, own in zip(columns, texts, strict=True) if own]
        if None in known or len(set(known)) < len(known):
            raise unclear
        return columns

    def _fits(self, text: str, column: int) -> bool:
        try:
            profile_in(text, self.profiles) if column == PROFILE else size_in(text, column, self.code)
        except InputError:
            return False
        return True

    def _holding(self, texts: list[str], floors: set[str]) -> int | None:
        if any(name_key(text) in floors for text in texts) and all(
            name_key(text) in floors or not numeral(text) for text in texts
        ):
            return FLOOR
        if any(map(numeral, texts)):
            return PEOPLE
        return next((column for column in (USE, PROFILE) if any(self._fits(text, column) for text in set(texts))), None)

    def _is_area(self, name: str, text: str) -> bool:
        found, rows = numeral(text), self._named.get(name_key(name), ())
        return not rows or any(
            found and row.area and abs(found.value / converted(1.0, "m²") - row.area) <= 0.5 for row in rows
        )

    def _by_name(self, columns: _Columns, lines: _Lines) -> None:
        found: dict[OccupancyRow, list[tuple[int, dict[int, str]]]] = {}
        for number, cells in ((number, _by_column(columns, cells)) for number, cells in lines if any(cells)):
            with self._attempt(number):
                found.setdefault(self._row_named(cells), []).append((number, cells))
        for row, given in found.items():
            with self._attempt(given[0][0]):
                if given[1:]:
                    raise _refusal(tr("{row} is also on line {line}.", row=row_title(row), line=given[1][0]))
                self._take(row, given[0][1])

    def _row_named(self, cells: dict[int, str]) -> OccupancyRow:
        name, floor = cells[ROOM], cells.get(FLOOR, "")
        if not name:
            raise _refusal(tr("it names no room."))
        if not (rows := self._named.get(name_key(name), [])):
            hint = suggestion(name, (row.place for row in self.seen)) if len(self.faults) < 10 else ""
            raise _refusal(tr('there is no room "{name}". {hint}', name=name[:60], hint=hint))
        if not (rows := [row for row in rows if not floor or name_key(row.floor) == name_key(floor)]):
            raise _refusal(tr('there is no room "{name}" on a floor "{floor}".', name=name, floor=floor[:60]))
        rows = [row for row in rows if row.place == name] or rows
        if not (visible := [row for row in rows if row in self._visible]):
            raise _refusal(tr("{row} is hidden by the filter.", row=row_title(rows[0])))
        if len(floors := list(dict.fromkeys(row.floor for row in visible))) > 1:
            message = tr(
                '"{name}" is on the floors {floors}. Copy its floor too.', name=name, floors=listed(floors, most=3)
            )
            raise _refusal(message)
        if len(visible := [row for row in visible if row.name == cells.get(GROUP)] or visible) > 1:
            raise _refusal(tr("{row} has several rows. Copy its group too.", row=row_title(visible[0])))
        return visible[0]

    def _by_position(self, columns: _Columns, lines: _Lines) -> None:
        if not self.chosen:
            raise _refusal(tr("What was copied has no rooms' names, so first select where it goes."))
        if len(lines) != len(self.chosen) and _ends_in_a_sum(columns, lines):
            self.faults.append(tr("Line {line} is the sum of those above, so it may be a total.", line=lines.pop()[0]))
        if len(lines) == 1:
            lines *= len(self.chosen)
        places = self.chosen if self.chosen[1:] else range(self.chosen[0], len(self.seen))[: len(lines)]
        if len(places) != len(lines):
            message = tr(
                "What was copied has {lines:,} lines, for {rows:,} rows. Select as many rows, or only the first.",
                lines=len(lines),
                rows=len(places),
            )
            raise _refusal(message)
        if places[1:] and all(cells == [self.seen[n].room] for n, (_, cells) in zip(places, lines, strict=True)):
            raise _refusal(tr("What was copied are the rooms' own numbers. Copy the column of their people."))
        for place, (number, given) in zip(places, lines, strict=True):
            row, cells = self.seen[place], _by_column(columns, given)
            with self._attempt(number):
                for column in cells.keys() & {FLOOR, AREA}:
                    if cells[column] and not _is_same(row, column, cells[column]):
                        message = tr(
                            '"{text}" is not the {column} of {row}.',
                            text=cells[column][:40],
                            column=HEADINGS[column],
                            row=row_title(row),
                        )
                        raise _refusal(message)
                self._take(row, cells)
        self.faults[:] = dict.fromkeys(self.faults)

    def _take(self, row: OccupancyRow, cells: dict[int, str]) -> None:
        """The number of people that was pasted always holds. A use or a load factor is kept if it gives that number."""
        given = {column: text for column in (USE, LOAD, PEOPLE) if (text := cells.get(column))}
        size, profile = None, None
        if not all(_is_same(row, column, text) for column, text in given.items()):
            *earlier, size = [size_in(text, column, self.code) for column, text in given.items()]
            agreeing = [each for each in earlier if self._agree(row, each, size)]
            self._counted += [row_title(row)] * (agreeing != earlier)
            size = next(iter(agreeing), size)
        elif not given and row.people and cells.keys() & {USE, LOAD, PEOPLE}:
            self._blank.append(row_title(row))
        if cells.get(PROFILE) and not _is_same(row, PROFILE, cells[PROFILE]):
            profile = profile_in(cells[PROFILE], self.profiles)
        self.edits += [RowEdit(row, size, profile)] * (size is not None or profile is not None)

    def _agree(self, row: OccupancyRow, first: Data, last: Data) -> bool:
        if "count" in last:
            return bool(people_after(row, first, self.survey) == last["count"])
        return bool(LOADS[first["load_factor"]].area == last["load_factor"])


def _by_column(columns: _Columns, cells: list[str]) -> dict[int, str]:
    return {column: cell for column, cell in zip(columns, cells, strict=True) if column is not None}


def _is_same(row: OccupancyRow, column: int, text: str) -> bool:
    """Whether a text is what a cell holds already."""
    if isinstance(value := value_in(row, column), str):
        return name_key(value) == name_key(text)
    found = numeral(text)
    return text.replace(",", ".") == plain_in(row, column) or bool(
        found and not found.ambiguous and found.value == value
    )


def _ends_in_a_sum(columns: _Columns, lines: _Lines) -> bool:
    found = [numeral(_by_column(columns, cells).get(PEOPLE, "")) for _, cells in lines]
    *above, last = [each.value if each else 0 for each in found] or [0]
    return sum(map(bool, above)) > 1 and last == sum(above)
