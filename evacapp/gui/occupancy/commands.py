"""What the user can do to the table's rows. Each command is one step that can be undone, or is refused by name."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QApplication

from evacapp.findings import InputError
from evacapp.gui.occupancy.bars import EditNotice
from evacapp.gui.occupancy.cells import (
    HEADINGS,
    LOAD,
    PEOPLE,
    PROFILE,
    ROOM,
    USE,
    heading,
    plain_in,
    profile_in,
    profiles_of,
    size_in,
    value_in,
)
from evacapp.gui.occupancy.edits import edit_rows
from evacapp.gui.occupancy.pasting import Paste
from evacapp.gui.occupancy.regrouping import RowEdit
from evacapp.gui.occupancy.sheets import sheet_text
from evacapp.gui.occupancy.view import OccupancyView
from evacapp.gui.open_study import OpenStudy
from evacapp.gui.widgets import Choice, file_to_write
from evacapp.runtime.files import write_csv
from evacapp.scenario.occupancy.schedule import OccupancyRow
from evacapp.scenario.occupancy.survey import survey_of
from evacapp.study.editing.edits import Data
from evacapp.text.message import tr, tr_plural
from evacapp.text.wording import listed


@dataclass
class RowCommands:
    """The commands on a `view`'s rows. `code` chooses whose load factor a bare use is."""

    document: OpenStudy
    view: OccupancyView
    notice: EditNotice
    code: Choice

    def apply(self, label: str, edits: Sequence[RowEdit], notes: Sequence[str] = ()) -> None:
        document, said = self.document, list(notes)
        if (building := document.preview.building) is None:
            return

        def change(data: Data) -> None:
            said.extend(edit_rows(data, document.stored, survey_of(building), edits, is_base=not document.scenario))

        try:
            document.edit(label, change)
        except InputError as error:
            self._refuse([finding.message for finding in error.findings])
        else:
            self.notice.say("warning", said)

    def _refuse(self, faults: Sequence[str]) -> None:
        self.notice.say("error", [tr("Nothing was changed."), *faults])

    def enter(self, rows: Sequence[OccupancyRow], column: int, text: str) -> None:
        """Give some rows one value. An empty number is no value: people are only taken out by deleting them."""
        try:
            if column == PROFILE:
                edit = partial(RowEdit, profile=profile_in(text, profiles_of(self.document.data)))
            elif text.strip():
                edit = partial(RowEdit, size=size_in(text, column, self.code.value))
            else:
                self._refuse([tr("Type a number. To empty the rooms, press Delete in the table.")])
                return
        except InputError as error:
            self._refuse([error.finding.message])
            return
        self.apply(tr("set the people in rooms"), list(map(edit, rows)))

    def accept(self, rows: Sequence[OccupancyRow]) -> None:
        """Accept what is suggested for some rows, and name the largest of them that stay empty."""
        suggested = self.view.table.content.suggested
        empty = sorted((row for row in rows if row.is_empty and row not in suggested), key=lambda row: -(row.area or 0))
        rooms = [tr("{room} ({area:,.0f m²})", room=row.place, area=row.area or 0) for row in empty]
        note = tr(
            "Nothing was suggested for these, so nobody is in them: {rooms}.", rooms=listed(rooms, quoted=False, most=8)
        )
        edits = [RowEdit(row, suggested[row]) for row in rows if row in suggested]
        self.apply(tr("accept suggested people"), edits, [note] * bool(empty))

    def add_people(self) -> None:
        """Give each selected room another row, for people of another kind."""
        spots = dict.fromkeys(row.spot for row in self.view.chosen if row.room)
        self.apply(tr("add people to rooms"), [RowEdit(OccupancyRow(*spot, None), {"count": 1}) for spot in spots])

    def delete(self) -> None:
        """Take the people out of the selected rows; or if only their profiles are selected, those."""
        if list(self.view.columns) == [PROFILE]:
            self.enter(self.view.chosen, PROFILE, "")
        else:
            self.apply(tr("empty rooms"), [RowEdit(row, {}) for row in self.view.chosen])

    def copy(self) -> None:
        """Copy the selected cells, or with none the whole table. Cells with rooms' names get a header."""
        columns, point = self.view.columns, QLocale.system().decimalPoint()
        rows = self.view.chosen or self.view.table.seen
        lines = [[plain_in(row, column, point) for column in columns] for row in rows]
        header = [[heading(column) for column in columns]] * (ROOM in columns and len(columns) > 1)
        QApplication.clipboard().setText(sheet_text(header + lines))

    def cut(self) -> None:
        """Nothing is taken out that was not copied."""
        self.copy()
        columns = list(self.view.columns)
        sizes = {USE, LOAD, PEOPLE}.intersection(columns)
        peopled = (row for row in self.view.chosen if row.name)
        if columns == [PROFILE] or all(any(plain_in(row, column) for column in sizes) for row in peopled):
            self.delete()

    def paste(self) -> None:
        """If some lines cannot be used nothing changes, until the user has read why and asks for the rest."""
        view, building = self.view, self.document.preview.building
        if building is None:
            return
        column = view.currentIndex().column() if len(view.columns) == len(HEADINGS) else view.columns[0]
        known = survey_of(building), profiles_of(self.document.data), self.code.value
        found = Paste(view.table.content.rows, view.table.seen, view.places, max(column, 0), *known)
        found.read(QApplication.clipboard().text())
        go_on = partial(self.apply, tr("paste people"), found.edits, [*found.faults, *found.notes])
        if found.faults and found.edits:
            offer = tr_plural("Paste the other row", "Paste the other {count:,} rows", len(found.edits))
            self.notice.say("error", [tr("Nothing was changed."), *found.faults, *found.notes], offer, go_on)
        elif found.faults:
            self._refuse([*found.faults, *found.notes])
        elif found.edits:
            go_on()
        else:
            self.notice.say("info", [tr("What was pasted changes nothing."), *found.notes])

    def export(self) -> None:
        """Ask for a file, and write the rows that are seen as CSV."""
        suggested = self.document.path.with_name(f"{self.document.path.stem}-occupancy.csv")
        if path := file_to_write(self.view, tr("Export the occupancy table"), suggested):
            lines = [[value_in(row, column) for column in HEADINGS] for row in self.view.table.seen]
            try:
                write_csv(path, [list(map(heading, HEADINGS)), *lines])
            except InputError as error:
                self.notice.say("error", [error.finding.message])
