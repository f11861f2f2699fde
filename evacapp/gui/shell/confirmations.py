"""The dialog in which the engineer confirms the values that are known at second hand or from memory."""

import datetime
from collections.abc import Sequence
from functools import partial

from pydantic import TypeAdapter, ValidationError
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QHeaderView, QLineEdit, QTableWidgetItem, QWidget

from evacapp.assessment.sources.confirmations import ValueStanding, standings
from evacapp.gui.open_study import OpenStudy
from evacapp.gui.shell.file_actions import commit_typing
from evacapp.gui.widgets import configure, grid, label, stack, tell
from evacapp.study.editing.edits import put, value_at
from evacapp.study.schema.sources import ConfirmationTable
from evacapp.text.citation import works_in
from evacapp.text.message import joined, tr, translated

_ADDRESS = ("report", "confirmations")
_ABOUT = tr(
    "These values are known at second hand or from memory. Tick each one that you have checked against your edition of "
    "its source. The report says who did, or that it is unconfirmed. There is no need to run again."
)


def confirm_values(parent: QWidget, document: OpenStudy) -> None:
    """Open the dialog, or say why the values are not known."""
    commit_typing()
    try:
        given = TypeAdapter(list[ConfirmationTable]).validate_python(value_at(document.stored, _ADDRESS) or [])
    except ValidationError:
        given = None
    if given is None or document.preview.quoted is None or not document.is_current:
        tell(parent, tr("The study is still being checked, or has an error. Try again when Problems shows none."))
    else:
        ConfirmationsDialog(document, standings(document.preview.quoted, given), given, parent).open()


class ConfirmationRow:
    """The tick, the name and the edition of one value. It shows the last confirmation that holds."""

    def __init__(self, standing: ValueStanding) -> None:
        self.standing, last = standing, standing.confirmed[-1] if standing.confirmed else None
        self.tick = configure(QCheckBox(), checked=bool(last), accessibleName=translated(standing.quoted.title))
        self.by = configure(QLineEdit(last.by if last else ""), maxLength=200, enabled=bool(last))
        self.edition = configure(QLineEdit(last.edition if last else ""), maxLength=200, enabled=bool(last))

    @property
    def lacking(self) -> list[QLineEdit]:
        """The boxes that a ticked value still needs."""
        return [box for box in (self.by, self.edition) if self.tick.isChecked() and not box.text().strip()]

    def confirmations(self) -> list[ConfirmationTable]:
        """What it now stands for. One that is unchanged keeps its date."""
        if not self.tick.isChecked():
            return []
        by, edition, before = self.by.text().strip(), self.edition.text().strip(), self.standing.confirmed
        if before and (before[-1].by.strip(), before[-1].edition.strip()) == (by, edition):
            return list(before)
        today = datetime.date.today().isoformat()
        return [*before[:-1], ConfirmationTable(item=self.standing.quoted.item, by=by, edition=edition, date=today)]


class ConfirmationsDialog(QDialog):
    """Lists the values, and stores all that is ticked as one step. `given` are the study's confirmations."""

    def __init__(
        self, document: OpenStudy, quoted: Sequence[ValueStanding], given: Sequence[ConfirmationTable], parent: QWidget
    ) -> None:
        super().__init__(parent)
        configure(self, windowTitle=translated(tr("Confirm the quoted values")))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._document, self._given = document, given
        self.rows, self.words = [ConfirmationRow(each) for each in quoted], label(bold=True, wrap=True)
        header = ("", tr("Quantity"), tr("Value"), tr("Source, and how it is known"), tr("Confirmed by"), tr("Edition"))
        table = configure(grid(header), wordWrap=True, rowCount=len(quoted), tabKeyNavigation=False)
        for number, row in enumerate(self.rows):
            value, lapsed = row.standing.quoted, row.standing.lapsed and not row.standing.confirmed
            title = joined([value.title, row.standing.describe() if lapsed else ""], "\n")
            for column, text in enumerate((title, value.value, value.origin), 1):
                table.setItem(number, column, QTableWidgetItem(translated(text)))
                table.horizontalHeader().setSectionResizeMode(column, QHeaderView.ResizeMode.Stretch)
            for column, widget in ((0, row.tick), (4, row.by), (5, row.edition)):
                table.setCellWidget(number, column, widget)
            row.tick.toggled.connect(partial(self._ticked, row))
        for column, width in ((0, 26), (4, 150), (5, 130)):
            table.setColumnWidth(column, width)
        table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        choices = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        choices.accepted.connect(self.accept)
        choices.rejected.connect(self.reject)
        self.setLayout(stack(label(_ABOUT, wrap=True), table, self.words, choices, margin=10, grow=1))
        self.resize(1060, 600)

    def _ticked(self, row: ConfirmationRow, is_ticked: bool) -> None:
        """Offer the name that was last given, or else the author's, and the edition given for the same source."""
        others = [each for each in self.rows if each is not row and each.tick.isChecked()]
        works = set(works_in(row.standing.quoted.source))
        alike = [each for each in others if works and set(works_in(each.standing.quoted.source)) == works]
        author = str(value_at(self._document.stored, ("report", "author")) or "")
        offers = others[-1].by.text() if others else author, alike[-1].edition.text() if alike else ""
        for box, offer in zip((row.by, row.edition), offers, strict=True):
            box.setEnabled(is_ticked)
            box.setText((box.text() or offer) if is_ticked else "")
        if row.lacking:
            row.lacking[0].setFocus()

    def accept(self) -> None:
        if row := next((row for row in self.rows if row.lacking), None):
            self.words.setText(tr("Give a name and an edition for “{value}”.", value=row.standing.quoted.title))
            row.lacking[0].setFocus()
            return
        now = [each for row in self.rows for each in row.confirmations()]
        replaced = [each for row in self.rows for each in row.standing.confirmed]
        replaced += [each for row in self.rows if row.tick.isChecked() for each in row.standing.lapsed]
        kept = [each for each in self._given if each in now or each not in replaced]
        if (tables := kept + [each for each in now if each not in kept]) != list(self._given):
            stated = [each.model_dump(exclude_defaults=True) for each in tables] or None
            self._document.edit_base(tr("confirm values"), lambda data: put(data, _ADDRESS, stated))
        super().accept()
