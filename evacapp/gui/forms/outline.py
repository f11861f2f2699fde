"""The Study tree: the study's tables, and the things of its building."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QPoint, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QAbstractItemView, QMenu, QToolButton, QTreeWidget, QWidget

from evacapp.building import Building
from evacapp.findings import InputError
from evacapp.gui.forms.tables.changes import set_key
from evacapp.gui.forms.tables.differences import bring_back, put_table_back
from evacapp.gui.forms.tree.additions import Adder, Addition, additions_in, additions_to
from evacapp.gui.forms.tree.imported import built_things, place_of
from evacapp.gui.forms.tree.items import NodeItem, items_under, show_nodes
from evacapp.gui.forms.tree.nodes import StudyTree, TreeNode
from evacapp.gui.modelled import amend_stair
from evacapp.gui.open_study import OpenStudy
from evacapp.gui.plan.picking.editing import set_name
from evacapp.gui.plan.shapes import shape_owner
from evacapp.gui.things import Thing
from evacapp.gui.widgets import button, caption, configure, refuse, stack
from evacapp.study.editing.edits import Data
from evacapp.study.glossary import Address
from evacapp.text.message import joined, tr


class Outline(QWidget):
    """The tree of the study, with buttons that add to it and remove from it.

    `edit_actions` are the window's commands for the menu of an entry. `addresses_changed` follows `addresses`. The
    other signals ask for a drawing tool, for the cursor in a table's key, for a place on the plan, and that what is
    selected be deleted.
    """

    addresses_changed = Signal(object)
    wants_tool = Signal(object)
    wants_key = Signal(object, str)
    wants_place = Signal(object)
    wants_removal = Signal()

    def __init__(self, document: OpenStudy) -> None:
        super().__init__()
        self._document, self._adder, self._path = document, Adder(document, self), document.path
        self.edit_actions: list[QAction] = []
        self.tree = configure(
            QTreeWidget(),
            headerHidden=True,
            indentation=14,
            uniformRowHeights=True,
            selectionMode=QAbstractItemView.SelectionMode.ExtendedSelection,
            editTriggers=QAbstractItemView.EditTrigger.EditKeyPressed,
            contextMenuPolicy=Qt.ContextMenuPolicy.CustomContextMenu,
        )
        self._items: list[NodeItem] = []
        self._building: Building | None = None
        self._built, self._kept, self._is_selecting = built_things({}, None), set[Address](), False
        self.adding = button("add", tr("Add something to the study, or to what is selected"), text=tr("Add"))
        self._add_menu, self.menu = QMenu(self), QMenu(self)
        configure(self.adding, menu=self._add_menu, popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        self._removing = button("delete", tr("Remove what is selected (Delete)"), self.wants_removal.emit, tr("Remove"))
        self.setLayout(stack(stack(self.adding, self._removing, None, across=True), self.tree, margin=2))
        self._add_menu.aboutToShow.connect(self._offer_additions)
        self._adder.wants_tool.connect(self.wants_tool)
        self._adder.wants_key.connect(self.wants_key)
        self.tree.customContextMenuRequested.connect(self._open_menu)
        self.tree.itemSelectionChanged.connect(self._select)
        self.tree.itemChanged.connect(self._rename)
        document.changed.connect(self._update)
        document.previewed.connect(self._follow_building)
        document.selected.connect(self._follow_selection)

    @property
    def addresses(self) -> tuple[Address, ...]:
        """Those of the selected entries, from the top down. With fewer than two, it is what the study has selected."""
        nodes, selection = self._selected(), self._document.selection
        if nodes[1:] and all(node.kind == "entry" for node in nodes):
            return tuple(dict.fromkeys(node.address for node in nodes if node.address))
        return (selection,) if selection else ()

    def item_at(self, address: Address) -> NodeItem | None:
        """The item of a table, a list or an entry."""
        found = (item for item in self._items if item.node.address == address and item.node.kind != "omitted")
        return next(found, None)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.layout():
            with QSignalBlocker(self.tree):
                for item in self._items:
                    item.show_node(item.node)

    def _is_removable(self) -> bool:
        """With a list among what is selected, that would be more than it seems."""
        nodes = self._selected()
        if nodes[1:]:
            return all(node.kind in ("entry", "imported") for node in nodes)
        return bool(self._document.things) or any(self._document.get(at) is not None for at in self.addresses)

    def _selected(self) -> list[TreeNode]:
        return [item.node for item in self._items if item.isSelected()]

    def _select(self) -> None:
        """Make what is selected here the study's selection."""
        nodes, current = self._selected(), self.tree.currentItem()
        if not nodes:  # A heading was clicked, or the space below.
            with QSignalBlocker(self.tree):
                for item in self._wanted():
                    item.setSelected(True)
            self._tell()
            return
        last = current.node if isinstance(current, NodeItem) and current.isSelected() else nodes[-1]
        things = [thing for node in sorted(nodes, key=lambda node: node is last) for thing in node.things]
        self._is_selecting = True
        try:
            if any(node.kind == "imported" for node in nodes):
                self._document.pick(things)
            else:
                self._document.select(last.address or (), things)
        finally:
            self._is_selecting = False
        self._tell()

    def _tell(self) -> None:
        self._removing.setEnabled(self._is_removable())
        self.addresses_changed.emit(self.addresses)

    def _follow_building(self) -> None:
        """What is imported is told from the data that the building was built from, so not at each edit."""
        if (building := self._document.preview.building) is not self._building:
            self._building, self._built = building, built_things(self._document.data, building)
            self._update()

    def _follow_selection(self) -> None:
        if not self._is_selecting:
            if self.item_at(shape_owner(self._document.selection)) is None:
                self._show_nodes()
            self._mark(self._wanted(), scroll=True)
            self._tell()

    def _update(self) -> None:
        self._show_nodes()
        if not self._is_selecting:
            if not any(item.isSelected() for item in self._wanted()):
                self._mark(self._wanted(), scroll=False)
            self._tell()

    def _show_nodes(self) -> None:
        document, tree = self._document, self.tree
        if document.path != self._path:
            self._path, self._kept = document.path, set()
        selected = [document.selection[: end + 1] for end in range(len(document.selection))]
        stored = None if document.scenario is None else document.stored
        nodes = StudyTree(document.data, self._built, stored, {*self._kept, *selected}).nodes
        self._kept = {node.address for node in nodes if node.address}
        top = tree.itemAt(0, 0) if tree.verticalScrollBar().value() else None
        with QSignalBlocker(tree):
            show_nodes(tree.invisibleRootItem(), nodes)
            self._items = list(items_under(tree.invisibleRootItem()))
            if top is not None and any(item is top for item in self._items):
                tree.scrollToItem(top, QAbstractItemView.ScrollHint.PositionAtTop)

    def _wanted(self) -> list[NodeItem]:
        """The items of what the study has selected. A stair or a lift is the same on whichever floor it is picked."""
        document = self._document

        def known_as(thing: Thing) -> tuple[str, ...]:
            return thing.kind, thing.name, "" if thing.kind in ("stair", "lift") else thing.floor

        picked = set(map(known_as, document.things))
        items = [item for item in self._items if any(known_as(thing) in picked for thing in item.node.things)]
        table = self.item_at(shape_owner(document.selection)) if document.selection or not picked else None
        if table is None or any(item.node.address == table.node.address for item in items):
            return items
        return [table]

    def _mark(self, items: list[NodeItem], *, scroll: bool) -> None:
        with QSignalBlocker(self.tree):
            self.tree.setAutoScroll(scroll)
            self.tree.clearSelection()
            for item in items[-1:]:
                self.tree.setCurrentItem(item)
                if scroll:
                    self.tree.scrollToItem(item)
            for item in items:
                item.setSelected(True)
            self.tree.setAutoScroll(True)

    def _rename(self, item: NodeItem) -> None:
        node, name, building = item.node, item.text(0).strip(), self._document.preview.building
        with QSignalBlocker(self.tree):
            item.setText(0, node.title)
        if node.address and name != node.title and not set_name(self._document, node.address, name):
            at = (*node.address, "name")
            self._edit(tr("rename"), lambda data: set_key(data, at, name, building))

    def _edit(self, words: str, change: Callable[[Data], Address | None]) -> None:
        try:
            self._document.edit(words, change)
        except InputError as error:
            refuse(self, error.finding)

    def _additions(self, node: TreeNode) -> list[Addition]:
        if node.address and node.kind in ("list", "heading"):
            return additions_to(node.address)
        is_table = node.address and node.kind in ("table", "entry")
        return additions_in(self._document.data, node.address or ()) if is_table else []

    def _offer_additions(self) -> None:
        """What can be added to the selected table comes first."""
        document, menu = self._document, self._add_menu
        menu.clear()
        holders = (self.item_at(document.selection[:end]) for end in range(len(document.selection), 0, -1))
        for node in (item.node for item in holders if item and item.node.kind != "list"):
            if additions := self._additions(node):
                menu.addSection(caption(node.title))
                self._adder.offer(menu, additions)
                menu.addSeparator()
                break
        self._adder.offer(menu, additions_in(document.data, ()))

    def _open_menu(self, at: QPoint) -> None:
        item = self.tree.itemAt(at)
        if not isinstance(item, NodeItem):
            self._add_menu.popup(self.tree.viewport().mapToGlobal(at))
            return
        if not item.isSelected() and item.flags() & Qt.ItemFlag.ItemIsSelectable:
            self.tree.setCurrentItem(item)
        self.menu.clear()
        self._offer_commands(item)
        if not self.menu.isEmpty():
            self.menu.popup(self.tree.viewport().mapToGlobal(at))

    def _offer_commands(self, item: NodeItem) -> None:
        document, menu, node = self._document, self.menu, item.node
        address, is_alone = node.address or (), not (item.isSelected() and self._selected()[1:])
        if node.can_be_renamed and is_alone:
            menu.addAction(tr("Rename"), partial(self.tree.editItem, item, 0))
        if node.kind in ("entry", "imported", "list"):
            for action in self.edit_actions:  # Copies, since PySide disowns whatever a menu held when it is cleared.
                keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
                title = joined([action.text(), keys], "\t")
                menu.addAction(action.icon(), title, action.trigger).setEnabled(action.isEnabled())
        built = [each for things in self._built.values() for each in things]
        if node.kind in ("entry", "imported") and (place := place_of(document.data, node.address, node.things, built)):
            menu.addAction(tr("Show on the plan"), partial(self.wants_place.emit, place))
        if node.kind == "imported" and node.things[0].name in document.model_stairs and is_alone:
            amend = partial(amend_stair, name=node.things[0].name)
            menu.addAction(tr("More settings…"), partial(self._edit, tr("change {name}", name=node.title), amend))
        if node.change and node.kind != "heading" and is_alone:
            restore = bring_back if node.kind == "omitted" else put_table_back
            words = tr("put back “{key}”", key=node.title)
            change = partial(self._edit, words, lambda data: restore(data, address, document.stored))
            menu.addAction(tr("Put back as in the study"), change)
        if is_alone and (additions := self._additions(node)):
            menu.addSection(tr("Add"))
            self._adder.offer(menu, additions)
