"""The editors of the tables within a table, each of which has a form of its own."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtWidgets import QListWidget, QPushButton, QToolButton

from evacapp.gui.forms.fields import KeyEditor
from evacapp.gui.forms.tables.summaries import entry_title
from evacapp.gui.open_study import OpenStudy
from evacapp.gui.plan.picking.editing import edit_things
from evacapp.gui.widgets import button, configure, stack
from evacapp.study.editing.places import as_list
from evacapp.study.editing.things.commands import delete_things
from evacapp.study.editing.things.works import Works
from evacapp.study.glossary import Address
from evacapp.text.message import tr

_MOST_ROWS = 7


class TableField(KeyEditor):
    """A button that opens an inner table, and one that clears it."""

    def __init__(self, select: Callable[[], object]) -> None:
        super().__init__()
        self.opener, self._clear = QPushButton(), button("delete", tr("Clear it"), lambda: self.edited.emit(None))
        self.opener.clicked.connect(lambda: select())
        self.setLayout(stack(self.opener, self._clear, across=True, grow=0))
        self.setFocusProxy(self.opener)

    def show_value(self, value: Any, default: Any) -> None:
        self.opener.setText(tr("Change…") if value else tr("Set…"))
        self._clear.setEnabled(value is not None)


class EntriesField(KeyEditor):
    """The entries of the list at an `address`, to open, remove and, if it `is_ordered`, move. `adding` adds to it."""

    is_wide = True

    def __init__(self, address: Address, document: OpenStudy, adding: QToolButton, *, is_ordered: bool) -> None:
        super().__init__()
        self._address, self._document, self.list = address, document, QListWidget()
        self._entries: list[Any] = []
        self.earlier = button("earlier", tr("Move it earlier"), partial(self._move, -1))
        self.later = button("later", tr("Move it later"), partial(self._move, 1))
        opener, remover = button("pick", tr("Open it"), self._open, tr("Open")), button("delete", tr("Remove it"))
        self._for_an_entry = [opener, *([self.earlier, self.later] if is_ordered else []), remover]
        self.setLayout(stack(self.list, stack(adding, *self._for_an_entry, None, across=True)))
        self.setFocusProxy(adding)
        remover.clicked.connect(self.delete)
        self.list.itemActivated.connect(self._open)
        self.list.currentRowChanged.connect(self._enable)

    def show_value(self, value: Any, default: Any) -> None:
        self._entries, row = as_list(value), self.list.currentRow()
        titles = [entry_title((*self._address, place), entry) for place, entry in enumerate(self._entries)]
        if titles != [self.list.item(place).text() for place in range(self.list.count())]:
            self.list.clear()
            self.list.addItems(titles)
            self.list.setCurrentRow(min(row, len(titles) - 1))
        height = self.list.sizeHintForRow(0) * min(len(titles), _MOST_ROWS) + 6 if titles else 0
        configure(self.list, fixedHeight=height, visible=bool(titles))
        self._enable()

    def _enable(self) -> None:
        row = self.list.currentRow()
        for each in self._for_an_entry:
            configure(each, enabled=row >= 0, visible=bool(self._entries))
        self.earlier.setEnabled(row > 0)
        self.later.setEnabled(0 <= row < len(self._entries) - 1)

    def _open(self) -> None:
        self._document.select((*self._address, self.list.currentRow()))

    def _move(self, by: int) -> None:
        entries, row = list(self._entries), self.list.currentRow()
        entries.insert(row + by, entries.pop(row))
        self.list.setCurrentRow(row + by)
        self.edited.emit(entries)

    def delete(self) -> None:
        """Remove the entry that is marked. The Delete key does so here, and spares the table that holds the list."""

        def change(works: Works) -> Address:
            delete_things(works, [], [(*self._address, marked)])
            return self._address[:-1]

        if (marked := self.list.currentRow()) >= 0:
            edit_things(self._document, tr("delete"), change)
