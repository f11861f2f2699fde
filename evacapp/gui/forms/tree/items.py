"""The items of the Study tree, which are changed in place so that nothing shifts, folds or loses its selection."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QTreeWidgetItem

from evacapp.gui.forms.tree.nodes import TreeNode
from evacapp.gui.theme import colour
from evacapp.gui.widgets import tip
from evacapp.text.message import joined, tr

_OPEN_AT_FIRST = ("floors", "exits", "stairs", "lifts", "groups", "scenarios")


class NodeItem(QTreeWidgetItem):
    """An item that shows a `node`."""

    node: TreeNode

    def show_node(self, node: TreeNode) -> None:
        self.node, font = node, QFont()
        font.setBold(bool(node.change) and node.kind != "omitted")
        font.setStrikeOut(node.kind == "omitted")
        ink = colour("option") if node.change else colour("faint") if node.kind == "heading" else None
        about = tr("It is as it was imported.") if node.kind == "imported" else node.about
        self.setText(0, node.title)
        self.setToolTip(0, tip(joined([node.change, about])))
        self.setData(0, Qt.ItemDataRole.FontRole, font if node.change else None)
        self.setData(0, Qt.ItemDataRole.ForegroundRole, ink)
        flags = Qt.ItemFlag.ItemIsEnabled
        if node.kind in ("heading", "omitted"):
            self.setSelected(False)  # Qt would not do so afterwards.
        else:
            flags |= Qt.ItemFlag.ItemIsSelectable
        self.setFlags(flags | Qt.ItemFlag.ItemIsEditable if node.can_be_renamed else flags)


def children_of(parent: QTreeWidgetItem) -> list[NodeItem]:
    """The items directly under one."""
    return [child for place in range(parent.childCount()) if isinstance(child := parent.child(place), NodeItem)]


def items_under(parent: QTreeWidgetItem) -> Iterator[NodeItem]:
    """The items at any depth under one, from the top down."""
    for child in children_of(parent):
        yield child
        yield from items_under(child)


def show_nodes(parent: QTreeWidgetItem, nodes: Sequence[TreeNode]) -> None:
    """Make an item's children show some nodes. Each keeps the item of its identity, even if it is renamed."""
    old, spare = children_of(parent), dict[object, list[NodeItem]]()
    for each in old:
        spare.setdefault(each.node.identity, []).append(each)
    kept = [same.pop(0) if (same := spare.get(node.identity)) else None for node in nodes]
    for each in (each for same in spare.values() for each in same):
        if len(old) == len(nodes):
            kept[[known is None for known in kept].index(True)] = each
        else:
            parent.removeChild(each)
    for place, (node, known) in enumerate(zip(nodes, kept, strict=True)):
        item = known or NodeItem()
        if parent.child(place) is not item:
            is_open = item.isExpanded() if known else _opens_at_first(node)
            if known:
                parent.removeChild(item)
            parent.insertChild(place, item)
            item.setExpanded(is_open)
        if known is None or item.node != node:
            item.show_node(node)
            show_nodes(item, node.children)


def _opens_at_first(node: TreeNode) -> bool:
    return node.address in [(key,) for key in _OPEN_AT_FIRST] and node.kind in ("list", "heading")
