"""The dialog in which a floor is copied."""

import re

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from evacapp.findings import Finding
from evacapp.gui.open_study import OpenStudy
from evacapp.gui.plan.drafting.bars import NumberBox
from evacapp.gui.plan.drafting.overlays import say_in
from evacapp.gui.plan.drafting.settings import ToolSetting
from evacapp.gui.plan.drafting.storeys.copying import CopyWish, FloorCopy, copy_floor, needs_a_height
from evacapp.gui.plan.shown_floor import ShownFloor
from evacapp.gui.units import title_label
from evacapp.gui.widgets import configure, label, stack
from evacapp.gui.worker import Request
from evacapp.study.editing.edits import Data, unused_name
from evacapp.study.glossary import Address
from evacapp.text.message import joined, tr, translated
from evacapp.text.units import with_unit

_HEIGHT = ToolSetting("height", with_unit(tr("Storey height"), "m"), 3.0, (1, 100))


class CopyFloorDialog(QDialog):
    """Copies the floor that is shown. It says what would come of that first, and `copied` says it again afterwards."""

    copied = Signal(str)

    def __init__(self, document: OpenStudy, shown: ShownFloor, parent: QWidget) -> None:
        super().__init__(parent)
        assert shown.table
        self._document, self._place, self._height = document, int(shown.table[1]), round(shown.rise, 3)
        self._wish: CopyWish | None = None
        self._copy: FloorCopy | None = None
        self._is_accepted = False
        source = str(document.get((*shown.table, "name")))
        configure(self, windowTitle=translated(tr("Copy the floor “{name}”", name=source)), minimumWidth=420)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        stem = found[1] if (found := re.fullmatch(r"(.+) \d+", source)) else tr("floor")
        taken = {shown.choice.itemText(row) for row in range(shown.choice.count())}
        self.name, self.rise = (
            QLineEdit(unused_name(document.data, "floors", stem, taken), maxLength=200),
            NumberBox(_HEIGHT),
        )
        self.people, self.words, self.doubts = QCheckBox(tr("Copy its people too")), label(wrap=True), label(wrap=True)
        self.rise.show_number(self._height)
        self.name.selectAll()
        form = QFormLayout()
        form.addRow(label(tr("Name of the copy")), self.name)
        form.addRow(title_label(_HEIGHT.title), self.rise)
        form.setRowVisible(self.rise, needs_a_height(document.data, self._place))
        self._buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        self.words.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.setLayout(stack(form, self.people, self.words, self.doubts, None, self._buttons, margin=10))
        for signal, slot in (
            (self._buttons.accepted, self.accept),
            (self._buttons.rejected, self.reject),
            (self.rise.typed, self._set_height),
            *((signal, self._ask) for signal in (self.name.textEdited, self.people.toggled, self.rise.refused)),
            (self.finished, self._stop_waiting),
        ):
            signal.connect(slot)
        self._ask()

    def _set_height(self, height: float) -> None:
        self._height = height
        self._ask()

    def _stop_waiting(self) -> None:
        self._wish = None

    def _ask(self) -> None:
        document, self._copy, self._wish, self._is_accepted = self._document, None, None, False
        if self.rise.fault:
            self._tell(self.rise.fault, is_refusal=True)
        elif document.scenario is not None and self._place < len(document.data["floors"]) - 1:
            self._tell(
                tr("A scenario can only add floors on top. Copy this floor in the study itself."), is_refusal=True
            )
        else:
            wish = self._wish = CopyWish(self._place, self.name.text().strip(), self._height, self.people.isChecked())
            self._tell(tr("Building the copy…"))
            document.worker.ask(
                Request(
                    copy_floor,
                    (document.data, document.path, wish),
                    lambda made: self._show(made) if wish is self._wish else None,
                    lambda finding: self._refuse(finding) if wish is self._wish else None,
                )
            )

    def _tell(self, words: str, doubts: tuple[str, ...] = (), *, is_refusal: bool = False) -> None:
        say_in(self.words, words, "bad" if is_refusal else "text")
        say_in(self.doubts, joined(doubts), "doubt")
        self._buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(not is_refusal)
        self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))

    def _refuse(self, finding: Finding) -> None:
        self._tell(finding.message, is_refusal=True)

    def _show(self, made: FloorCopy) -> None:
        self._copy = made
        self._tell(made.words, made.doubts)
        if self._is_accepted:
            self.accept()

    def accept(self) -> None:
        """Make the copy, as soon as it is known to build."""
        self._is_accepted, made = True, self._copy

        def change(data: Data) -> Address:
            assert made
            data.update(made.data)
            return "floors", self._place + 1

        if made is not None:
            self._document.edit(tr("copy a floor"), change)
            self.copied.emit(joined([made.words, *made.doubts]))
            super().accept()
