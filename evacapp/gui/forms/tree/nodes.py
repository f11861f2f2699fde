"""What the Study tree holds. It follows the schema, so a new table appears in it by itself. Nothing here imports Qt."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import Literal

from evacapp.gui.forms.tables.applying import BOOKKEEPING
from evacapp.gui.forms.tables.differences import can_differ, counterpart, left_out
from evacapp.gui.forms.tables.summaries import entry_title, title_at, value_words
from evacapp.gui.forms.tree.imported import KINDS, BuiltThing, gives_place, is_table_of
from evacapp.gui.things import Thing
from evacapp.study.editing.edits import Data, is_floor_or_copy, value_at
from evacapp.study.glossary import Address, table_at
from evacapp.study.labels import key_label, key_tip, offered_keys, wordings
from evacapp.text.message import joined, tr

ALWAYS = ("floors", "exits", "stairs", "groups", "scenarios")
"""The lists that are shown though they are empty."""
_BY_FLOOR = ("exits", "doors", "rooms")


def _in_counting_order(title: str) -> str:
    """Sorts "door 2" before "door 10"."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(9), title.casefold())


@dataclass(frozen=True)
class TreeNode:
    """A line of the tree, which `identity` tells from its siblings. It stands for an `address`, `things`, or both.

    A "heading" only gathers entries of the list at its address. What is "omitted" by the scenario has the address
    that it has in the study itself. `change` tells how the scenario differs here, if it does.
    """

    identity: tuple[object, ...]
    title: str
    kind: Literal["table", "list", "heading", "entry", "imported", "omitted"]
    address: Address | None = None
    things: tuple[Thing, ...] = ()
    about: str = ""
    change: str = ""
    children: tuple["TreeNode", ...] = ()
    can_be_renamed: bool = False


@dataclass(frozen=True)
class StudyTree:
    """The tree of a study's `data`, with the things that are `built` from it by the key of their list.

    `stored` is the study itself while a scenario is edited. The lists and tables in `kept` are shown though empty.
    """

    data: Data
    built: dict[str, list[BuiltThing]]
    stored: Data | None = None
    kept: Collection[Address] = ()

    @property
    def nodes(self) -> tuple[TreeNode, ...]:
        return TreeNode((), title_at(self.data, ()), "table", ()), *self._within(())

    def _within(self, address: Address) -> Iterator[TreeNode]:
        table = table_at(address)
        for name in wordings(table):
            key, at = offered_keys(table)[name], (*address, name)
            if key.table is None or name in BOOKKEEPING:
                continue
            children = tuple(self._entries(at) if key.is_list else self._within(at))
            is_usual = not address and (name in ALWAYS or not key.is_list)
            if children or is_usual or at in self.kept or value_at(self.data, at):
                kind: Literal["list", "table"] = "list" if key.is_list else "table"
                title, about = key_label(table, name), key_tip(table, name)
                yield TreeNode((name,), title, kind, at, about=about, change=self._change(at), children=children)

    def _entries(self, address: Address) -> list[TreeNode]:
        """The imported things, each with any table that changes it, and then the study's own."""
        key, entries = str(address[-1]), value_at(self.data, address) or []
        built, nodes, used = self._built_for(address), list[tuple[str, TreeNode]](), set()
        for each in (each for each in built if each.is_imported):
            node = TreeNode((each.thing.floor, each.title), each.title, "imported", things=(each.thing,))
            places = [place for place, entry in enumerate(entries) if is_table_of(self.data, entry, each.thing)]
            for place in places[:1]:
                node = replace(self._entry((*address, place), node.things), identity=node.identity, title=node.title)
                used.add(place)
            nodes.append((each.thing.floor, node))
        drawn = [each.thing for each in built if not each.is_imported]
        for place, entry in enumerate(entries):
            if place not in used:
                things = tuple(thing for thing in drawn if is_table_of(self.data, entry, thing))[:1]
                nodes.append((str(entry.get("floor", "")), self._entry((*address, place), things)))
        gone = left_out(self.data, key, self.stored) if self.stored and not address[1:] else []
        return [*self._by_floor(address, nodes), *(self._left_out((key, place)) for place in gone)]

    def _built_for(self, address: Address) -> list[BuiltThing]:
        key = str(address[-1])
        if key != "rooms":
            return self.built.get(key, []) if key in KINDS and not address[1:] else []
        floor, rooms = value_at(self.data, (*address[:-1], "name")), self.built.get(key, [])
        copies = {name for name in {each.thing.floor for each in rooms} if is_floor_or_copy(self.data, name, floor)}
        return [each for each in rooms if each.thing.floor in copies]

    def _by_floor(self, address: Address, nodes: list[tuple[str, TreeNode]]) -> list[TreeNode]:
        """Doors and rooms go by name, so that one keeps its place when an edit makes it the study's own."""
        if address[-1] in _BY_FLOOR:
            nodes = sorted(nodes, key=lambda pair: _in_counting_order(pair[1].title))
        tables = [value_at(self.data, address[:2])] if address[1:] else self.data.get("floors", [])
        if address[-1] not in _BY_FLOOR or not (tables[1:] or any(each.get("repeat", 1) != 1 for each in tables)):
            return [node for _, node in nodes]
        floors: dict[str, list[TreeNode]] = {}
        for floor, node in nodes:
            floors.setdefault(floor, []).append(node)
        loose = floors.pop("", [])

        def level(floor: str) -> int:
            places = (n for n, each in enumerate(tables) if is_floor_or_copy(self.data, floor, each.get("name")))
            return next(places, len(tables))

        headings = []
        for floor in sorted(floors, key=lambda floor: (level(floor), _in_counting_order(floor))):
            change = tr("The scenario changes something here.") if any(each.change for each in floors[floor]) else ""
            headings.append(TreeNode((floor,), floor, "heading", address, change=change, children=tuple(floors[floor])))
        return headings + loose

    def _entry(self, address: Address, things: tuple[Thing, ...]) -> TreeNode:
        entry = value_at(self.data, address)
        title, is_own = entry_title(address, entry), gives_place(str(address[-2]), entry)
        return TreeNode(
            (title,),
            title,
            "entry",
            address,
            things,
            change=self._change(address),
            children=tuple(self._within(address)),
            can_be_renamed=is_own and isinstance(entry.get("name"), str),
        )

    def _left_out(self, address: Address) -> TreeNode:
        title = title_at(self.stored or {}, address)
        return TreeNode((title,), title, "omitted", address, change=tr("The scenario leaves this out."))

    def _change(self, address: Address) -> str:
        if self.stored is None or not can_differ(address):
            return ""
        at = counterpart(self.data, address, self.stored)
        was, now = None if at is None else value_at(self.stored, at), value_at(self.data, address)
        if (was or None) == (now or None):
            return ""
        if isinstance(was or now, list):
            return tr("The scenario changes something here.")
        if not was:
            return tr("Only the scenario has these settings.")
        table = table_at(address)
        differing = (key for name, key in offered_keys(table).items() if was.get(name) != (now or {}).get(name))
        values = (
            tr("{key}: {value}", key=key_label(table, key.name), value=value_words(key, was.get(key.name)))
            for key in differing
        )
        return tr("In the study itself: {value}.", value=joined(values, "; "))
