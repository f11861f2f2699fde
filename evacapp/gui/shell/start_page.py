"""The first page: something to open."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QPushButton, QWidget

from evacapp.gui.icons import icon
from evacapp.gui.widgets import configure, label, panel, stack, tip
from evacapp.text.message import tr

Offer = tuple[str, str, Callable[[], object]]
"""A line of a list, what to tell of it, and what a click does."""


class LinkList(QListWidget):
    """A list whose lines each do something when they are clicked."""

    def __init__(self) -> None:
        super().__init__()
        self.setSpacing(3)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self._offers: Sequence[Offer] = ()
        self.itemClicked.connect(lambda item: self._offers[self.row(item)][2]())

    def offer(self, offers: Sequence[Offer]) -> None:
        self._offers = offers
        self.clear()
        for words, about, _ in offers:
            QListWidgetItem(words, self).setToolTip(tip(about))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentItem():
            self.itemClicked.emit(self.currentItem())
        else:
            super().keyPressEvent(event)


class StartPage(QWidget):
    """What the window shows with no study: ways to open one, the examples, recent files and unsaved work."""

    def __init__(self) -> None:
        super().__init__()
        self.opening, self.blank = (
            QPushButton(icon("open"), tr("Open a drawing or a study…")),
            QPushButton(icon("new"), tr("Draw a plan from nothing")),
        )
        self.examples, self.recent, self.unsaved, self.busy = LinkList(), LinkList(), LinkList(), label(bold=True)
        self.cancel = configure(QPushButton(tr("Cancel")), visible=False)
        for each in (self.opening, self.blank):
            each.setIconSize(QSize(22, 22))
            each.setMinimumHeight(46)
        self.recovery = panel(
            stack(label(tr("Unsaved work from last time: click to recover it"), bold=True), self.unsaved)
        )
        self.unsaved.setMaximumHeight(80)
        column = panel(
            stack(
                label("evacapp", bold=True, size=2.4),
                label(tr("Evacuation times from an architect's drawing, with a verdict and a report."), size=1.15),
                label(" "),
                stack(self.opening, self.blank, across=True),
                label(tr("Or drop a DXF, DWG or IFC, a study or a text grid anywhere on this window."), faint=True),
                stack(self.busy, self.cancel, None, across=True),
                self.recovery,
                stack(
                    stack(label(tr("Examples"), bold=True), self.examples),
                    stack(label(tr("Recent"), bold=True), self.recent),
                    across=True,
                ),
            )
        )
        column.setFixedWidth(760)
        column.setMaximumHeight(500)
        self.setLayout(stack(None, stack(None, column, None, across=True), None))

    def show_busy(self, path: Path | None) -> None:
        self.busy.setText(tr("Reading {name}…", name=path.name) if path else "")
        self.cancel.setVisible(path is not None)
