"""The tree of the study's tables. It follows the schema, so a new table appears in it by itself."""

from functools import partial
from typing import Any

from pydantic import BaseModel
from PySide6.QtCore import QSignalBlocker, Qt, QTimer
from PySide6.QtWidgets import QMenu, QToolButton, QTreeWidget, QTreeWidgetItem, QWidget

from evacapp.gui.modelled import amend_stair, is_model, lacking_floor
from evacapp.gui.open_study import OpenStudy
from evacapp.gui.plan.drafting.tools import PLATFORM_HEIGHT, STAIR_WIDTH
from evacapp.gui.plan.errands import NEW_LIFT
from evacapp.gui.plan.shapes import shape_owner
from evacapp.gui.titles import entry_noun, table_name, table_title
from evacapp.gui.widgets import button, caption, configure, stack, tip
from evacapp.study.editing.edits import Data, append, put, unused_name, value_at
from evacapp.study.editing.places import remove_floor
from evacapp.study.glossary import Address, keys_of, table_at
from evacapp.study.schema.study import NAMED_LISTS, SINGLE_TABLES, Scenario, Study
from evacapp.text.message import tr

_ALWAYS = ("floors", "exits", "stairs", "groups", "scenarios")
_UNLISTED = ("elements", "review")
"""Tables that only the draft writes."""
_MODEL_STAIR = Qt.ItemDataRole.UserRole + 1
_STARTS: dict[str, Data] = {
    "groups": {"count": 100},
    "stairs": {"width": STAIR_WIDTH},
    "lifts": NEW_LIFT,
    "platforms": {"height": PLATFORM_HEIGHT},
    "questions": {"ask": "most-people"},
    "floors": {"walkable": "POLYGON ((0 0, 20 0, 20 12, 0 12, 0 0))"},
}


def entry_title(entry: Any, key: str, place: int) -> str:
    """What to call an entry of a list: its name, or else its kind and number."""
    names = (
        [entry.get(each) for each in ("name", "label", "ask", "room", "stair", "floor")]
        if isinstance(entry, dict) and key != "itinerary"
        else []
    )
    name = next(filter(None, names), tr("{noun} {number}", noun=entry_noun(key), number=place + 1))
    return ", ".join(map(str, name)) if isinstance(name, list) else str(name)


def add_entry(document: OpenStudy, address: Address, name: str | None = None) -> None:
    """Add an entry to a list. With a `name`, it is a scenario's change to the study's entry of that name."""
    key = str(address[-1])

    def add(data: Data) -> Address:
        entry = {"name": name} if name else dict(_STARTS.get(key, {}) if len(address) == 1 else {})
        if not name and "name" in keys_of(table_at(address)):
            taken = set(document.model_stairs) if key == "stairs" else None
            entry = {"name": unused_name(value_at(data, address[:-1]) or {}, key, entry_noun(key), taken), **entry}
        if address == ("scenarios",) and not data.get(key):  # The first keeps what the study was without any.
            append(data, address, {"name": "base"})
        if address == ("floors",) and (lacking := lacking_floor(data, document.preview.floor_findings)):
            entry = lacking
        elif address == ("floors",) and data.get(key) and not is_model(data[key][-1]):
            last = data[key][-1]
            entry = {
                "name": entry["name"],
                **{each: last[each] for each in ("drawing", "walkable", "units", "scale", "layers") if each in last},
            }
        return append(data, address, entry)

    document.edit(tr("add to {table}", table=table_name(key)), add)


def change_model_stair(document: OpenStudy, name: str) -> None:
    """Select the table that changes a stair of the model, and add it if there is none."""
    document.edit(tr("change {name}", name=name), lambda data: amend_stair(data, name))


def unchanged_stairs(document: OpenStudy) -> list[str]:
    """The model's stairs that have no table."""
    stated = [stair.get("name") for stair in document.data.get("stairs", ())]
    return [name for name in document.model_stairs if name not in stated]


class Outline(QWidget):
    """The tree of the study's tables, with buttons that add to it and remove from it."""

    def __init__(self, document: OpenStudy) -> None:
        super().__init__()
        self._document, self.tree = document, configure(QTreeWidget(), headerHidden=True, indentation=14)
        self._items: dict[Address, QTreeWidgetItem] = {}
        self._opened: set[Address] = {(key,) for key in (*_ALWAYS, "lifts")}
        self._model_stairs: list[str] = []
        self.adding, self._menu = (
            button("add", tr("Add something to the study, or to what is selected"), text=tr("Add")),
            QMenu(self),
        )
        self.adding.setMenu(self._menu)
        self.adding.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self._menu.aboutToShow.connect(self._offer)
        self._removing = button("delete", tr("Remove what is selected (Delete)"), self.remove, tr("Remove"))
        self.setLayout(stack(stack(self.adding, self._removing, None, across=True), self.tree, margin=2))
        self.tree.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.tree.customContextMenuRequested.connect(lambda at: self._menu.popup(self.tree.mapToGlobal(at)))
        self.tree.currentItemChanged.connect(lambda item: document.select(address_of(item)) if item else None)
        self.tree.itemExpanded.connect(lambda item: self._opened.add(address_of(item)))
        self.tree.itemCollapsed.connect(lambda item: self._opened.discard(address_of(item)))
        self.tree.itemDoubleClicked.connect(self._change_stair)
        document.changed.connect(self._rebuild)
        document.previewed.connect(
            lambda: None if unchanged_stairs(document) == self._model_stairs else self._rebuild()
        )
        document.selected.connect(lambda: None if self._mark() else self._rebuild())

    def item_at(self, address: Address) -> QTreeWidgetItem | None:
        return self._items.get(address)

    def remove(self) -> None:
        def change(data: Data) -> Address:
            if address[0] == "floors" and len(address) == 2 and len(data["floors"]) > 1:
                remove_floor(data, int(address[1]))
            else:
                put(data, address, None)
            return address[:-1]

        if (address := self._document.selection) and self._document.get(address) is not None:
            self._document.edit(tr("remove"), change)

    def _change_stair(self, item: QTreeWidgetItem) -> None:
        if name := item.data(0, _MODEL_STAIR):  # The item must outlive its click.
            QTimer.singleShot(0, self, partial(change_model_stair, self._document, name))

    def _list_model_stairs(self) -> None:
        self._model_stairs = unchanged_stairs(self._document)
        for name in self._model_stairs:
            item = QTreeWidgetItem(self._items["stairs",], [tr("{name} (model)", name=name)])
            item.setData(0, Qt.ItemDataRole.UserRole, "stairs")
            item.setData(0, _MODEL_STAIR, name)
            item.setToolTip(0, tip(tr("It is as the model has it. Double-click to change it.")))

    def _rebuild(self) -> None:
        scrolled = self.tree.verticalScrollBar().value()
        with QSignalBlocker(self.tree):
            self._items.clear()
            self.tree.clear()
            self._item(self.tree.invisibleRootItem(), tr("Title and description"), ())
            self._branch(self.tree.invisibleRootItem(), Study, ())
            self._list_model_stairs()
            self.tree.doItemsLayout()
            self.tree.verticalScrollBar().setValue(scrolled)
        self._mark()

    def _mark(self) -> bool:
        """Whether the selection, or the table of the shape that is selected, is in the tree."""
        address = self._document.selection
        item = self.item_at(shape_owner(address))
        self._removing.setEnabled(bool(address) and self._document.get(address) is not None)
        if item is not None and item is not self.tree.currentItem():
            with QSignalBlocker(self.tree):
                self.tree.setCurrentItem(item)
        return item is not None

    def _item(self, parent: QTreeWidgetItem, title: str, address: Address, about: str = "") -> QTreeWidgetItem:
        item = self._items[address] = QTreeWidgetItem(parent, [title])
        item.setData(0, Qt.ItemDataRole.UserRole, "/".join(map(str, address)))
        item.setToolTip(0, tip(about))
        item.setExpanded(address in self._opened or self._document.selection[: len(address)] == address)
        return item

    def _branch(self, parent: QTreeWidgetItem, table: type[BaseModel], address: Address) -> None:
        for name, key in keys_of(table).items():
            at = (*address, name)
            value, wanted = self._document.get(at), self._document.selection[: len(at)] == at
            always = name in _ALWAYS and not address if key.is_list else address in ((), ("simulation",))
            if key.table is None or name in _UNLISTED or not (value or always or wanted):
                continue
            item = self._item(parent, table_title(name), at, key.meaning)
            for place, entry in enumerate(value if key.is_list and isinstance(value, list) else ()):
                self._branch(self._item(item, entry_title(entry, name, place), (*at, place)), key.table, (*at, place))
            if not key.is_list:
                self._branch(item, key.table, at)

    def _offer(self) -> None:
        """What can be added to the selected table comes first."""
        document, menu = self._document, self._menu
        menu.clear()
        holders = [document.selection[:end] for end in range(len(document.selection), 0, -1)]
        holder = next(
            (at for at in holders if self._is_table(at) and any(k.table for k in keys_of(table_at(at)).values())), ()
        )
        for address in dict.fromkeys((holder, ())):
            if address:
                menu.addSection(
                    caption(
                        entry_title(document.get(address), "", 0)
                        if isinstance(address[-1], int)
                        else table_title(address[-1])
                    )
                )
            for name, key in keys_of(table_at(address)).items():
                at, patches = (*address, name), table_at(address) is Scenario and name in (*NAMED_LISTS, *SINGLE_TABLES)
                if name in _UNLISTED or (name == "scale" and is_model(document.get(address))):
                    continue
                if key.table and key.is_list and patches:
                    inner = menu.addMenu(tr("Change {table}", table=table_name(name)))
                    stated = [entry.get("name") for entry in document.data.get(name, ())]
                    for each in (*stated, *(unchanged_stairs(document) if name == "stairs" else ())):
                        inner.addAction(caption(str(each)), partial(add_entry, document, at, each))
                    inner.addAction(tr("Add one"), partial(add_entry, document, at, None))
                elif key.table and key.is_list:
                    menu.addAction(table_title(name), partial(add_entry, document, at, None))
                elif key.table and address:
                    menu.addAction(
                        tr("Change {table}", table=table_name(name)) if patches else table_title(name),
                        partial(document.select, at),
                    )
            menu.addSeparator()

    def _is_table(self, address: Address) -> bool:
        last = len(address) - 1 - isinstance(address[-1], int)
        key = keys_of(table_at(address[:last])).get(str(address[last]))
        return bool(key and key.table and key.is_list == isinstance(address[-1], int))


def address_of(item: QTreeWidgetItem) -> Address:
    """The address in the study of what an item of the tree stands for."""
    return tuple(
        int(step) if step.isdigit() else step for step in item.data(0, Qt.ItemDataRole.UserRole).split("/") if step
    )
