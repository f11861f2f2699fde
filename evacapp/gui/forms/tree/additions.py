"""What can be added to the study, by the names that an engineer would look for."""

from dataclasses import dataclass, field, replace
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QMenu, QToolButton

from evacapp.gui.forms.tables.applying import BOOKKEEPING, idle
from evacapp.gui.modelled import is_model, lacking_floor
from evacapp.gui.open_study import OpenStudy
from evacapp.gui.plan.drafting.tools import TOOLS, Tool
from evacapp.gui.plan.shapes import table_of_floor
from evacapp.gui.titles import entry_noun
from evacapp.gui.widgets import button, caption, configure
from evacapp.study.editing.edits import Data, append, unused_name, value_at
from evacapp.study.glossary import Address, keys_of, table_at
from evacapp.study.labels import HELPS, entry_label, offered_keys, wordings
from evacapp.text.message import tr, translated


@dataclass(frozen=True)
class Addition:
    """Something to add at an `address`: by drawing it with a `tool`, or as an entry with some `keys`.

    Its name begins with `stem`, and `first` is the key to fill in first.
    """

    title: str
    address: Address
    tool: str = ""
    keys: Data = field(default_factory=dict)
    stem: str = ""
    first: str = ""


_TOOLS = {
    "exits": "exit",
    "doors": "door",
    "stairs": "stair",
    "lifts": "lift",
    "slopes": "slope",
    "platforms": "platform",
    "rooms": "zone",
    "itinerary": "itinerary",
}
_STARTS: dict[Address, Data] = {
    ("groups",): {"count": 100},
    ("questions",): {"ask": "most-people"},
    ("floors",): {"walkable": "POLYGON ((0 0, 20 0, 20 12, 0 12, 0 0))"},
}
_ON_A_FLOOR = ("refuges", "measures", "absorbers")
"""The lists whose new entries lie on the floor that the plan shows."""
_PEOPLE: Address = ("groups",)
_OTHERS = (
    Addition(tr("Escalator"), ("stairs",), tool="escalator"),
    Addition(
        tr("People who need help"),
        _PEOPLE,
        keys={"count": 1, "device": "evacuation-chair"},
        stem=tr("people needing help"),
        first="assisted_by",
    ),
    Addition(tr("Team of helpers"), _PEOPLE, keys={"count": 2}, stem=tr("team"), first=HELPS.name),
    Addition(tr("Firefighters"), _PEOPLE, keys={"count": 4, "evacuates": False}, stem=tr("crew"), first="itinerary"),
)


def tool_named(name: str) -> Tool:
    """One of the drawing tools."""
    return {tool.name: tool for tool in TOOLS}[name]


def additions_to(address: Address) -> list[Addition]:
    """What can be added to a list. For a single table, it is that table."""
    usual = Addition(entry_label(address), address, _TOOLS.get(str(address[-1]), ""), _STARTS.get(address, {}))
    if address[-1] == "itinerary":
        return [replace(usual, title=tr("Stop at a point")), Addition(tr("Stop in rooms"), address, first="room")]
    return [usual, *(each for each in _OTHERS if each.address == address)]


def additions_in(data: Data, address: Address) -> list[Addition]:
    """What can be added to the table at an address. The study's single tables are always there."""
    keys, left_out = offered_keys(table_at(address)), {*BOOKKEEPING, *idle(data, address)}
    names = [name for name in wordings(table_at(address)) if keys[name].table and name not in left_out]
    lacking = (name for name in names if keys[name].is_list or (address and not value_at(data, (*address, name))))
    return [each for name in lacking for each in additions_to((*address, name))]


def add_entry(document: OpenStudy, address: Address, addition: Addition | None = None) -> None:
    """Add an entry to a list, and select it. By default it is the usual kind."""
    key, kind = str(address[-1]), addition or additions_to(address)[0]

    def add(data: Data) -> Address:
        entry, stem = dict(kind.keys), translated(kind.stem) or entry_noun(key)
        if "name" in keys_of(table_at(address)):
            entry = {"name": unused_name(value_at(data, address[:-1]) or {}, key, stem), **entry}
        if key in _ON_A_FLOOR and (shown := table_of_floor(data, document.floor)) is not None:
            entry["floor"] = data["floors"][shown].get("name")
        if address == ("floors",) and (lacking := lacking_floor(data, document.preview.floor_findings)):
            entry = lacking
        elif address == ("floors",) and data.get(key) and not is_model(last := data[key][-1]):
            copied = ("drawing", "walkable", "units", "scale", "layers")
            entry = {"name": entry["name"], **{each: last[each] for each in copied if each in last}}
        return append(data, address, entry)

    if address == ("scenarios",):
        document.add_scenario()
    else:
        document.edit(tr("add “{what}”", what=kind.title), add)


class Adder(QObject):
    """Makes additions. `wants_tool` asks for a drawing tool, and `wants_key` for the cursor in a table's key."""

    wants_tool = Signal(object)
    wants_key = Signal(object, str)

    def __init__(self, document: OpenStudy, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document

    def add(self, addition: Addition) -> None:
        """A tool adds to what is selected, so what is to hold the new thing is selected first."""
        address = addition.address
        if addition.tool:
            self._document.select(address[:-1] or address)
            self.wants_tool.emit(tool_named(addition.tool))
        elif not offered_keys(table_at(address[:-1]))[str(address[-1])].is_list:
            self._document.select(address)
        else:
            add_entry(self._document, address, addition)
            if addition.first:
                self.wants_key.emit(self._document.selection, addition.first)

    def offer(self, menu: QMenu, additions: list[Addition]) -> None:
        """Put some additions into a menu."""
        for each in additions:
            menu.addAction(caption(each.title), partial(self.add, each))

    def button(self, address: Address) -> QToolButton:
        """A button that adds to a list, with a menu if there is a choice."""
        first, *others = additions = additions_to(address)
        if not others:
            return button("add", first.title, partial(self.add, first), tr("Add"))
        made = button("add", entry_label(address), text=tr("Add"))
        self.offer(menu := QMenu(made), additions)
        return configure(made, menu=menu, popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
