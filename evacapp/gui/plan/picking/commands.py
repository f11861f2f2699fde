"""The commands that act on whatever is selected: delete, the clipboard's, and the keys that nudge."""

from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QCheckBox,
    QComboBox,
    QLineEdit,
    QListView,
    QPlainTextEdit,
    QTableView,
    QTextEdit,
    QTreeView,
    QWidget,
)

from evacapp.gui.open_study import OpenStudy
from evacapp.gui.plan.picking.editing import attempt, edit_things
from evacapp.gui.plan.picking.picker import Picker
from evacapp.gui.plan.snapping import usual_step
from evacapp.gui.things import Thing, address_of, thing_at
from evacapp.study.editing.things.clipboard import copied, paste
from evacapp.study.editing.things.commands import delete_things, move_things
from evacapp.study.editing.things.works import Works
from evacapp.study.glossary import Address
from evacapp.text.message import tr
from evacapp.text.units import current_units

COMMANDS = ("cut", "copy", "paste", "duplicate", "delete", "select_all")
_TEXT_BOXES = (QLineEdit, QPlainTextEdit, QTextEdit, QAbstractSpinBox)
_IN_QT = {"select_all": "selectAll", "delete": "del_"}
_ARROWS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, 1), Qt.Key.Key_Down: (0, -1)}
_LONG_NUDGE = {"si": 0.5, "us": 0.6096}  # 2 ft


class SelectionCommands(QObject):
    """Acts on the picked things, and on the tables that `addresses` gives.

    In the `views` of the building the arrow keys nudge, and `typed` carries any other key that may start a value.
    """

    typed = Signal(QKeyEvent)

    def __init__(
        self, document: OpenStudy, picker: Picker, addresses: Callable[[], Sequence[Address]], views: Sequence[QWidget]
    ) -> None:
        super().__init__(document)
        self._document, self._picker, self._addresses, self._views = document, picker, addresses, views
        for view in views:
            if holder := view.parentWidget():  # It gets the keys that the view has no use for.
                holder.installEventFilter(self)

    def run(self, command: str) -> None:
        """Carry out one of `COMMANDS`, unless the widget with the focus, or one that holds it, has its own."""
        widget = QApplication.focusWidget()
        if isinstance(widget, _TEXT_BOXES):
            getattr(widget, _IN_QT.get(command, command), lambda: None)()
            return
        focus = widget
        while widget is not None and not callable(getattr(widget, command, None)):
            widget = widget.parentWidget()
        if widget is None and command == "copy" and isinstance(focus, QTableView | QListView):
            QApplication.clipboard().setText(str(focus.currentIndex().data() or ""))
        elif widget or command not in ("cut", "delete") or self._may_remove(focus):
            getattr(widget or self, command)()

    def _may_remove(self, focus: QWidget | None) -> bool:
        """Whether a key is meant for what is selected. Outside the tree, that has to be in sight."""
        if isinstance(focus, QTreeView):
            return True
        is_in_a_control = isinstance(focus, QAbstractItemView | QComboBox | QCheckBox) and not self._is_in_a_view(focus)
        if is_in_a_control or not any(view.isVisible() for view in self._views):
            return False
        if any(len(at) == 1 or (len(at) == 2 and at[0] in ("floors", "scenarios")) for at in self._selection()[1]):
            words = tr("Nothing on the plan is selected. A floor, a scenario or a list is deleted in the Study tree.")
        elif self._picker.show_their_floor():
            words = tr("What is selected is on this floor, which was not shown. Nothing was deleted yet.")
        else:
            return True
        self._document.said.emit(words, True)
        return False

    def _is_in_a_view(self, widget: QWidget | None) -> bool:
        return any(widget and (view is widget or view.isAncestorOf(widget)) for view in self._views)

    def _selection(self) -> tuple[list[Thing], list[Address]]:
        """The picked things, and the selected tables that are not theirs. Beside things, a whole list is not meant."""
        document = self._document
        things = [thing for thing in document.things if thing.kind != "floor"]
        own = {address_of(document.data, thing) for thing in things}
        return things, [at for at in self._addresses() if at and at not in own and not (things and len(at) == 1)]

    def _text(self, works: Works) -> str:
        return copied(works, *self._selection(), self._document.floor)

    def copy(self) -> bool:
        def keep(works: Works) -> None:
            QApplication.clipboard().setText(self._text(works))
            self._document.said.emit(tr("Copied. Paste it on any floor, or in another study."), False)

        return attempt(self._document, keep)

    def cut(self) -> None:
        if self.copy():
            self.delete()

    def paste(self) -> None:
        text = QApplication.clipboard().text()
        edit_things(self._document, tr("paste"), lambda works: self._pasted(works, text, self._document.floor))

    def duplicate(self) -> None:
        floor = next((thing.floor for thing in self._selection()[0]), self._document.floor)
        edit_things(self._document, tr("duplicate"), lambda works: self._pasted(works, self._text(works), floor))

    @staticmethod
    def _pasted(works: Works, text: str, floor: str) -> list[Thing] | Address:
        made = paste(works, text, floor)
        return list(filter(None, (thing_at(works.data, works.building, at, floor) for at in made))) or made[-1]

    def delete(self) -> None:
        things, addresses = self._selection()

        def change(works: Works) -> list[Thing]:
            delete_things(works, things, addresses)
            return []

        if things or addresses:
            edit_things(self._document, tr("delete"), change)

    def select_all(self) -> None:
        self._picker.select_all()

    def nudge(self, way: np.ndarray) -> None:
        """Move the picked things by an offset (m)."""
        if things := self._selection()[0]:
            edit_things(self._document, tr("move"), lambda works: move_things(works, things, way))

    def eventFilter(self, _: QObject, event: QEvent) -> bool:
        if not (isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and self._document.things):
            return False
        focus = QApplication.focusWidget()
        if isinstance(focus, _TEXT_BOXES) or not self._is_in_a_view(focus):
            return False
        if way := _ARROWS.get(Qt.Key(event.key())):
            self.nudge(
                np.multiply(
                    way,
                    _LONG_NUDGE[current_units()]
                    if event.modifiers() & Qt.KeyboardModifier.ShiftModifier
                    else usual_step(),
                )
            )
        else:
            self.typed.emit(event)
        return way is not None
