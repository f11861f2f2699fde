"""The table itself: its selection, and the editors of its cells."""

from collections.abc import Callable, Collection, Mapping, Sequence

from PySide6.QtCore import QAbstractItemModel, QItemSelection, QItemSelectionModel, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QMouseEvent, QResizeEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from evacapp.gui.occupancy.cells import EDITABLE, FLOOR, GROUP, NUMERIC, PEOPLE, USE, heading, plain_in
from evacapp.gui.occupancy.model import Index, OccupancyModel
from evacapp.gui.widgets import Choice, configure
from evacapp.scenario.occupancy.schedule import OccupancyRow

_WIDTHS = 13, 17, 8, 24, 11, 7, 12, 15
"""In digits. The use also takes what is left."""
_PLUS = 24
"""The pixels at the left of a suggestion that accept it."""
_KEEP = QItemSelectionModel.SelectionFlag.NoUpdate


class _CellEditors(QStyledItemDelegate):
    """What is entered in one cell is for the rows that were selected when its editor opened."""

    def __init__(self, view: "OccupancyView") -> None:
        super().__init__(view)
        self._view, self._rows = view, list[OccupancyRow]()

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        row, column = self._view.table.seen[index.row()], index.column()
        self._rows = self._view.chosen if row in self._view.chosen else [row]
        if column in NUMERIC:
            return QLineEdit(plain_in(row, column), parent)
        box = Choice(items=self._view.choices(column))
        box.setParent(parent)
        box.setCurrentIndex(box.findText(plain_in(row, column)))
        box.activated.connect(lambda: self._choose(box, column))
        QTimer.singleShot(0, box, box.showPopup)
        return box

    def _choose(self, box: Choice, column: int) -> None:
        self._view.entered.emit(self._rows, column, box.value)
        self.closeEditor.emit(box)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """An editor is made with its value."""

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, QLineEdit) and editor.isModified():
            editor.setModified(False)
            self._view.entered.emit(self._rows, index.column(), editor.text())


class OccupancyView(QTableView):
    """The view of a `table`. `choices` gives the items of a column that has a list.

    `entered` carries rows, a column and a text; `accepted` rows whose suggestions are wanted; and `commanded` the name
    of a clipboard's command. `picked` follows the user's own selecting, and `freed` the closing of an editor.
    """

    entered = Signal(object, int, str)
    accepted = Signal(object)
    commanded = Signal(str)
    picked = Signal()
    freed = Signal()

    def __init__(self, choices: Callable[[int], Mapping[str, str]]) -> None:
        super().__init__()
        self.table, self.choices, self._is_quiet = OccupancyModel(), choices, False
        configure(self, model=self.table, itemDelegate=_CellEditors(self), wordWrap=False, alternatingRowColors=True)
        configure(self, tabKeyNavigation=False, horizontalScrollMode=self.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        header = configure(self.horizontalHeader(), highlightSections=False, sortIndicatorShown=True)
        header.setSortIndicator(FLOOR, Qt.SortOrder.AscendingOrder)
        header.sectionPressed.disconnect()  # A heading sorts, and leaves the selection as it is.
        header.sectionEntered.disconnect()
        for column, digits in enumerate(_WIDTHS):
            advance = self.fontMetrics().horizontalAdvance
            self.setColumnWidth(column, max(digits * advance("0"), advance(heading(column)) + 10))
        self.selectionModel().selectionChanged.connect(self._tell_picked)

    def _tell_picked(self) -> None:
        if not self._is_quiet:
            self.picked.emit()

    @property
    def is_editing(self) -> bool:
        return self.state() == self.State.EditingState

    @property
    def places(self) -> list[int]:
        """The numbers of the rows that have a selected cell."""
        return sorted({n for each in self._ranges for n in range(each[0], each[1] + 1)})

    @property
    def columns(self) -> range:
        """From the first to the last column with a selected cell. With none, all."""
        ranges = self._ranges or [(0, 0, FLOOR, GROUP)]
        return range(min(each[2] for each in ranges), max(each[3] for each in ranges) + 1)

    @property
    def _ranges(self) -> list[tuple[int, int, int, int]]:
        selection = self.selectionModel().selection()
        ranges = map(selection.at, range(selection.size()))
        return [(each.top(), each.bottom(), each.left(), each.right()) for each in ranges]

    @property
    def chosen(self) -> list[OccupancyRow]:
        return [self.table.seen[place] for place in self.places]

    def choose(self, rows: Collection[OccupancyRow], columns: Sequence[int] = (FLOOR, GROUP), at: int = PEOPLE) -> None:
        """Select some of the rows that are seen, with the cursor in the column `at`. `picked` does not follow."""
        selection, wanted, first = QItemSelection(), set(rows), None
        places = [n for n, row in enumerate(self.table.seen) if row in wanted]
        for place, following in zip(places, [*places[1:], None], strict=False):
            first = place if first is None else first
            if following != place + 1:
                selection.select(self.table.index(first, columns[0]), self.table.index(place, columns[-1]))
                first = None
        self._is_quiet, was_scrolling = True, self.hasAutoScroll()
        self.setAutoScroll(False)
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self.selectionModel().setCurrentIndex(self.table.index(places[0] if places else -1, at), _KEEP)
        self.setAutoScroll(was_scrolling)
        self._is_quiet = False

    def resizeEvent(self, event: QResizeEvent) -> None:
        spare = self.viewport().width() - self.horizontalHeader().length()
        least = _WIDTHS[USE] * self.fontMetrics().horizontalAdvance("0")
        self.setColumnWidth(USE, max(self.columnWidth(USE) + spare, least))
        super().resizeEvent(event)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)
        QTimer.singleShot(0, self, self.freed.emit)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        keys, current = QKeySequence.StandardKey, self.currentIndex()
        commands = {keys.Copy: "copy", keys.Cut: "cut", keys.Paste: "paste", keys.Delete: "delete"}
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        is_typed = bool(event.text().strip()) and event.text().isprintable()
        if command := next((name for key, name in commands.items() if event.matches(key)), None):
            self.commanded.emit(command)
        elif self.is_editing or not current.isValid() or not (is_enter or is_typed):
            super().keyPressEvent(event)
        elif current.column() not in EDITABLE and event.text().isdigit():
            self.selectionModel().setCurrentIndex(current.siblingAtColumn(PEOPLE), _KEEP)
            super().keyPressEvent(event)
        elif current.column() in EDITABLE and (is_enter or current.column() not in NUMERIC):
            self.edit(current)
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        index = self.indexAt(at := event.position().toPoint())
        is_on_plus = index.column() == USE and at.x() < self.visualRect(index).left() + _PLUS
        row = self.table.seen[index.row()] if is_on_plus and event.button() == Qt.MouseButton.LeftButton else None
        if row in self.table.content.suggested:
            self.accepted.emit([row])
        else:
            super().mousePressEvent(event)
