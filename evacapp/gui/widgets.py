"""Small parts that the panels share. Qt takes text for markup unless told not to, so all text goes through these."""

import html
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QSignalBlocker, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPalette, QWheelEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QBoxLayout,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMenu,
    QMessageBox,
    QScrollArea,
    QTableWidget,
    QTableWidgetItem,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from evacapp.findings import Finding
from evacapp.gui.icons import icon
from evacapp.report.document.blocks import Table
from evacapp.report.document.translation import in_current_language
from evacapp.text.message import joined, tr, translated

Part = TypeVar("Part", bound=QObject)  # not translated
Items = Iterable[str] | Mapping[Any, str]
"""The items of a drop-down list: names, or titles by the values that they stand for."""


def configure(part: Part, **properties: object) -> Part:
    """Set some Qt properties of a widget or a layout, and return it."""
    for name, value in properties.items():
        getattr(part, f"set{name[0].upper()}{name[1:]}")(value)
    return part


def label(text: str = "", *, bold: bool = False, faint: bool = False, wrap: bool = False, size: float = 1.0) -> QLabel:
    """A label of plain text. `size` is relative to the usual font's."""
    made = QLabel(translated(text), textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    font = made.font()
    font.setBold(bold)
    font.setPointSizeF(size * font.pointSizeF())
    made.setFont(font)
    if faint:
        made.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return made


def tip(text: str) -> str:
    """A tooltip that wraps, and shows its text as plain text."""
    return f"<p>{html.escape(translated(text))}</p>" if text else ""


def caption(text: str) -> str:
    """Plain text for a button or a menu, where & would mark a shortcut."""
    return translated(text).replace("&", "&&")


def button(name: str, about: str, pressed: Callable[[], object] | None = None, text: str = "") -> QToolButton:
    """A flat button with the icon `name` and the tooltip `about`."""
    made = configure(QToolButton(), icon=icon(name), toolTip=tip(about), text=translated(text or about), autoRaise=True)
    made.setObjectName(name)
    if text:
        made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    if pressed:
        made.clicked.connect(lambda: pressed())
    return made


def stack(
    *parts: QWidget | QLayout | None, across: bool = False, margin: int = 0, grow: int | None = None
) -> QBoxLayout:
    """A column of parts, or with `across` a row. `None` is space that stretches, and so does the part at `grow`."""
    layout = QHBoxLayout() if across else QVBoxLayout()
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(5)
    for place, part in enumerate(parts):
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part, int(place == grow))
        else:
            layout.addWidget(part, int(place == grow))
    return layout


def panel(layout: QLayout) -> QWidget:
    """A widget that holds a layout."""
    made = QWidget()
    made.setLayout(layout)
    return made


def scroll_area() -> QScrollArea:
    """A scroll area with no frame, whose content takes its width."""
    return configure(QScrollArea(), widgetResizable=True, frameShape=QScrollArea.Shape.NoFrame)


class Choice(QComboBox):
    """A drop-down list. The wheel scrolls the panel past it, and never changes it unseen."""

    def __init__(self, about: str = "", items: Items = (), *, fits: bool = False) -> None:
        super().__init__()
        self._values: list[Any] = []
        configure(self, toolTip=tip(about), minimumContentsLength=6, maxVisibleItems=25)
        policy = QComboBox.SizeAdjustPolicy
        self.setSizeAdjustPolicy(policy.AdjustToContents if fits else policy.AdjustToMinimumContentsLengthWithIcon)
        self.offer(items)

    @property
    def value(self) -> Any:
        """What the chosen item stands for, or `None` if there are no items."""
        return self._values[self.currentIndex()] if self.currentIndex() >= 0 else None

    def choose(self, value: Any) -> None:
        """Choose the item that stands for a value, if there is one."""
        if value in self._values:
            self.setCurrentIndex(self._values.index(value))

    def offer(self, items: Items) -> None:
        """Replace the items, and keep what is chosen if it is still on offer."""
        pairs = list(items.items()) if isinstance(items, Mapping) else [(name, name) for name in items]
        values, titles = [value for value, _ in pairs], [translated(title) for _, title in pairs]
        if (values, titles) != (self._values, [self.itemText(n) for n in range(self.count())]):
            with QSignalBlocker(self):
                had_items, chosen, self._values = bool(self._values), self.value, values
                self.clear()
                self.addItems(titles)
                if had_items:
                    self.choose(chosen)
            self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 30)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class TickMenu(QMenu):
    """A menu that stays open while its items are ticked, by a click or by Space."""

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        action = self.actionAt(event.position().toPoint())
        if action is not None and action.isCheckable() and action.isEnabled():
            action.trigger()
        else:
            super().mouseReleaseEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        action = self.activeAction()
        if event.key() == Qt.Key.Key_Space and action is not None and action.isCheckable():
            action.trigger()
        else:
            super().keyPressEvent(event)


def grid(header: Sequence[str]) -> QTableWidget:
    """An empty read-only table, in which one row is selected at a time."""
    made = configure(QTableWidget(0, len(header)), showGrid=False, alternatingRowColors=True, wordWrap=False)
    made.setHorizontalHeaderLabels([translated(title) for title in header])
    made.verticalHeader().hide()
    made.horizontalHeader().setHighlightSections(False)
    made.verticalHeader().setDefaultSectionSize(made.fontMetrics().height() + 8)
    made.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
    made.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
    made.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
    return made


def fill(view: QTableWidget, rows: Sequence[Sequence[str]], align: str = "") -> None:
    """Put rows into a table, and make it tall enough for all. `align` has an "l" or an "r" for each column."""
    view.setRowCount(len(rows))
    for r, row in enumerate(rows):
        for c, text in enumerate(row):
            item = QTableWidgetItem(translated(text))
            side = Qt.AlignmentFlag.AlignRight if align[c : c + 1] == "r" else Qt.AlignmentFlag.AlignLeft
            item.setTextAlignment(side | Qt.AlignmentFlag.AlignVCenter)
            view.setItem(r, c, item)
    for column in range(view.columnCount()):
        view.resizeColumnToContents(column)
        view.setColumnWidth(column, view.columnWidth(column) + 12)
    view.setFixedHeight(view.horizontalHeader().sizeHint().height() + view.verticalHeader().length() + 18)


def table_view(table: Table) -> QWidget:
    """A table of the report, with its title and note."""
    table = in_current_language(table)
    view = grid(table.header)
    fill(view, table.rows, table.align)
    return panel(
        stack(label(table.title, bold=True), view, *[label(table.note, faint=True, wrap=True)] * bool(table.note))
    )


def message(parent: QWidget, text: str, kind: QMessageBox.Icon = QMessageBox.Icon.Information) -> QMessageBox:
    """A message box of plain text, not yet shown."""
    box = QMessageBox(kind, "evacapp", translated(text), parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    return box


def tell(parent: QWidget, text: str, kind: QMessageBox.Icon = QMessageBox.Icon.Information, details: str = "") -> None:
    """Show a message without waiting for an answer."""
    box = message(parent, text, kind)
    box.setDetailedText(details)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def refuse(parent: QWidget, finding: Finding) -> None:
    """Show an error, with any traceback behind a button."""
    tell(parent, finding.message, QMessageBox.Icon.Warning, finding.values.get("details", ""))


def is_accepted(parent: QWidget, title: str, content: QLayout, is_valid: Callable[[], bool] = lambda: True) -> bool:
    """Show some widgets above OK and Cancel, and wait for the answer. They can be read until the event loop resumes.

    OK leaves the dialog open unless `is_valid`.
    """
    dialog = configure(QDialog(parent), windowTitle=translated(title), minimumWidth=380)
    choices = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
    choices.accepted.connect(lambda: dialog.accept() if is_valid() else None)
    choices.rejected.connect(dialog.reject)
    dialog.setLayout(stack(content, choices, margin=10))
    answer = dialog.exec()
    dialog.deleteLater()
    return bool(answer)


def _chosen_in(dialog: QFileDialog) -> list[Path]:
    """Qt's own catalogues lack two of the dialog's labels."""
    dialog.setLabelText(QFileDialog.DialogLabel.LookIn, tr("&Look in:"))
    dialog.setLabelText(QFileDialog.DialogLabel.FileType, tr("Files of &type:"))
    names = dialog.selectedFiles() if dialog.exec() else []
    dialog.deleteLater()
    return [Path(name) for name in names]


def file_to_open(parent: QWidget, title: str, folder: Path, kinds: str) -> Path | None:
    """Ask for a file to read. `kinds` is the dialog's filter."""
    dialog = QFileDialog(parent, title, str(folder), joined([kinds, tr("All files (*)")], ";;"))
    return next(iter(_chosen_in(configure(dialog, fileMode=QFileDialog.FileMode.ExistingFile))), None)


def files_to_open(parent: QWidget, title: str, folder: Path, kinds: str) -> list[Path]:
    """Ask for one file to read, or several."""
    dialog = QFileDialog(parent, title, str(folder), joined([kinds, tr("All files (*)")], ";;"))
    return _chosen_in(configure(dialog, fileMode=QFileDialog.FileMode.ExistingFiles))


def folder_to_use(parent: QWidget, title: str, start: str) -> Path | None:
    """Ask for a folder."""
    dialog = QFileDialog(parent, title, start, fileMode=QFileDialog.FileMode.Directory)
    return next(iter(_chosen_in(configure(dialog, option=QFileDialog.Option.ShowDirsOnly))), None)


def file_to_write(parent: QWidget, title: str, suggested: Path) -> Path | None:
    """Ask for a file to write. The dialog adds the suffix itself, so that it asks before replacing that file."""
    dialog = QFileDialog(
        parent,
        title,
        str(suggested),
        tr("{kind} files (*{suffix})", kind=suggested.suffix[1:].upper(), suffix=suggested.suffix),
    )
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suggested.suffix[1:])
    return next(iter(_chosen_in(dialog)), None)
