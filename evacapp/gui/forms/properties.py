"""The Properties panel, which shows the form of what is selected. A new key needs only a line in `labels.toml`."""

import copy
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from pydantic import BaseModel
from PySide6.QtCore import QCoreApplication, QEvent, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QPushButton, QWidget

from evacapp.findings import InputError
from evacapp.gui.forms.editors.choosing import Editors
from evacapp.gui.forms.fields import KeyEditor
from evacapp.gui.forms.form import Form, FormState
from evacapp.gui.forms.tables.applying import BOOKKEEPING, alternatives, called_for, defaults, idle, values_at
from evacapp.gui.forms.tables.changes import model_gradient, set_key
from evacapp.gui.forms.tables.coordinates import FORMS
from evacapp.gui.forms.tables.differences import can_differ, put_key_back, stored_values
from evacapp.gui.forms.tables.summaries import title_at, value_words
from evacapp.gui.forms.tree.additions import Adder, Addition, additions_to
from evacapp.gui.icons import icon
from evacapp.gui.open_study import OpenStudy
from evacapp.gui.plan.picking.editing import set_name, set_width
from evacapp.gui.widgets import button, caption, configure, label, panel, refuse, scroll_area, stack
from evacapp.study.editing.edits import Data
from evacapp.study.glossary import Address, Key, table_at
from evacapp.study.labels import HELPS, key_label, key_tip, offered_keys
from evacapp.study.schema.behaviour.lifts import LiftTable
from evacapp.study.schema.passages import AMENDABLE
from evacapp.text.message import joined, tr, tr_plural

_OF_ONE_ONLY = ("name", "label", "storey", HELPS.name, *BOOKKEEPING, *FORMS)
"""The keys that several entries are never given at once."""


def _owner(selection: Address) -> Address:
    """The table or list that a selection is in, such as the floor of a wall."""
    for place, step in enumerate(selection):
        if isinstance(step, str) and not getattr(offered_keys(table_at(selection[:place])).get(step), "table", None):
            return selection[:place]
    return selection


def _is_list(address: Address) -> bool:
    return bool(address) and isinstance(key := address[-1], str) and offered_keys(table_at(address[:-1]))[key].is_list


class Properties(QWidget):
    """The form of the selected table. `fields` holds its editors by key, and `wants_tool` asks for a drawing tool.

    `typed` carries an F2 for a name that the form leaves to the card.
    """

    wants_tool = Signal(object)
    typed = Signal(QKeyEvent)

    def __init__(self, document: OpenStudy) -> None:
        super().__init__()
        self._document, self._page, self._adder = document, scroll_area(), Adder(document, self)
        self._title, self._note = label(bold=True, size=1.1, wrap=True), label(faint=True, wrap=True)
        self._up = button("back", tr("Back to what it belongs to"), self._go_up)
        self.fields: dict[str, KeyEditor] = {}
        self.form: Form | None = None
        self._addresses: tuple[Address, ...] = ()
        self._together: tuple[Address, ...] = ()
        self._built: object = None
        self._left_out: frozenset[str] = frozenset()
        self._unfolded: set[tuple[type[BaseModel], str]] = set()
        self._content = QWidget()
        self._own = stack(stack(self._up, self._title, across=True, grow=1), self._note, self._content, margin=5)
        self._column = configure(stack(self._own, None), spacing=0)
        self._page.setWidget(panel(self._column))
        self.setLayout(stack(self._page))
        self.setMinimumWidth(300)
        self._adder.wants_tool.connect(self.wants_tool)
        self._adder.wants_key.connect(lambda _, key: self.focus(key))
        document.changed.connect(self._refresh)
        document.selected.connect(self._refresh)
        document.previewed.connect(self._follow_model)

    def put_under(self, card: QWidget) -> None:
        """Stand under the card of what is picked. They scroll as one, so neither takes the other's room."""
        self._column.insertWidget(0, card)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() != Qt.Key.Key_F2:
            event.ignore()
        elif "name" in self.fields and "name" not in self._left_out:
            self.focus("name")
        else:
            self.typed.emit(event)

    def focus(self, key: str) -> None:
        """Put the cursor in a key of the form, and unfold it if need be."""
        if self.form is not None and key in self.fields:
            self.form.reveal(key)
            for _ in range(2):  # The form takes its new height, and then the page does.
                QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
            self._page.ensureWidgetVisible(self.form.rows[key])
            self.fields[key].setFocus(Qt.FocusReason.TabFocusReason)

    def leave_out(self, keys: Iterable[str]) -> None:
        """Do not show these keys, which are edited elsewhere, until this is called again."""
        if (keys := frozenset(keys)) != self._left_out:
            self._left_out = keys
            self._refresh()

    def edit_together(self, addresses: Iterable[Address]) -> None:
        """Edit several tables at once, so long as they are entries of one list and one of them is selected."""
        addresses = tuple(addresses)
        is_one_list = len({at[:-1] for at in addresses}) == 1 and all(
            at and isinstance(at[-1], int) for at in addresses
        )
        together = addresses if is_one_list and addresses[1:] else ()
        if together != self._together:
            self._together = together
            self._refresh()

    def _follow_model(self) -> None:
        """Only the forms of stairs depend on the preview."""
        if "stairs" in self._document.selection and self._document.model_stairs:
            self._refresh()

    def _go_up(self) -> None:
        address = self._addresses[0]
        self._document.select(address[: -2 if isinstance(address[-1], int) else -1])

    def _of_model(self, address: Address) -> Data:
        return model_gradient(self._document.data, address, self._document.preview.building)

    def _keys(self) -> dict[str, Key]:
        addresses = self._addresses
        if not addresses or _is_list(addresses[0]):
            return {}
        keys = offered_keys(table_at(addresses[0]))
        if any(map(self._of_model, addresses)):
            return {name: keys[name] for name in AMENDABLE}
        if addresses[1:]:
            return {name: key for name, key in keys.items() if not key.table and name not in _OF_ONE_ONLY}
        return {name: key for name, key in keys.items() if addresses[0] or not key.table}

    @property
    def _has_card(self) -> bool:
        return any(thing.kind != "floor" for thing in self._document.things)

    def _refresh(self) -> None:
        document = self._document
        address = _owner(document.selection)
        is_together = address in self._together and all(document.get(at) is not None for at in self._together)
        is_a_part = self._has_card and address[:1] in ((), ("floors",)) and not address[2:]  # Such as a floor's wall.
        is_formless = is_a_part or (document.things and not address)
        self._addresses = self._together if is_together else () if is_formless else (address,)
        keys = self._keys()
        if (wanted := (self._addresses, tuple(keys), document.scenario, document.units)) != self._built:
            self._built = wanted
            self._build(keys)
        self._show_heading()
        if self.form is not None:
            self.form.show_state(self._state())

    def _show_heading(self) -> None:
        document, addresses = self._document, self._addresses
        address = addresses[0] if addresses else ()
        ends = [
            end for end in range(1, len(address) + 1) if end == 1 or not _is_list(address[:end]) or not address[end:]
        ]
        titles, notes = [title_at(document.data, address[:end]) for end in ends], list[str]()
        if addresses[1:]:
            titles[-1] = tr_plural("{count} selected", "{count} selected", len(addresses))
            names = [title_at(document.data, at) for at in addresses]
            notes.append(tr("A change is made to all: {names}.", names=names[:6] + ["…"] * (len(names) > 6)))
        elif address and isinstance(address[-1], str):
            notes.append(key_tip(table_at(address[:-1]), address[-1]))
        if document.scenario is not None and addresses and address[:1] != ("scenarios",):
            if not can_differ(address):
                notes.append(tr("This is the same in every scenario."))
            elif all(stored_values(document.data, at, document.stored) is None for at in addresses):
                notes.append(tr("Only the scenario “{name}” has these settings.", name=document.scenario))
        is_titled = bool(addresses) and not ("name" in self._left_out and "name" in self.fields)
        configure(self._title, text=" › ".join(titles) or tr("The study"), visible=is_titled)
        configure(self._note, text=joined(notes), visible=bool(notes))
        self._up.setVisible(is_titled and len(address) > 1 + isinstance(address[1] if address[1:] else None, int))

    def _state(self) -> FormState:
        data, table = self._document.data, table_at(self._addresses[0])
        stated = [values_at(data, at) for at in self._addresses]
        usual = [
            defaults(table, values) | {key: round(size, 3) for key, size in self._of_model(at).items()}
            for at, values in zip(self._addresses, stated, strict=True)
        ]
        held = [others | values for others, values in zip(usual, stated, strict=True)]
        mixed = {key for key in offered_keys(table) if any(each.get(key) != held[0].get(key) for each in held)}
        unseen = (key for values in stated for key in values if key not in self.fields)  # Such as a group's own area.
        mixed |= {keys[0] for key in unseen if (keys := alternatives(table, key))[1:]}
        is_lift_with_card = table is LiftTable and "floors" in self._left_out
        return FormState(
            values={key: value for values in stated for key, value in values.items() if key not in mixed},
            defaults=usual[0],
            mixed=mixed,
            idle=set().union(*(idle(data, at) for at in self._addresses)),
            called_for=called_for(table, stated[0]),
            changed=self._changed(table),
            left_out={*self._left_out, *["landings"] * is_lift_with_card} if len(stated) == 1 else (),
        )

    def _changed(self, table: type[BaseModel]) -> dict[str, str]:
        """The study's own value, in words, of each key that the scenario changes."""
        document, keys, found = self._document, offered_keys(table), dict[str, list[str]]()
        for at in self._addresses if document.scenario is not None and can_differ(self._addresses[0]) else ():
            was, now = stored_values(document.data, at, document.stored), values_at(document.data, at)
            for key in keys if was is not None else ():
                others = alternatives(table, key)
                if was is not None and any(was.get(each) != now.get(each) for each in others):
                    held = next((each for each in others if each in was), key)
                    words = value_words(keys[held], was.get(held))
                    words = words if held == key else tr("{key} {value}", key=key_label(table, held), value=words)
                    found.setdefault(key, []).append(words)
        return {key: joined(dict.fromkeys(words), "; ") for key, words in found.items()}

    def _build(self, keys: dict[str, Key]) -> None:
        addresses = self._addresses
        self.fields, self.form = {}, None
        if keys:
            editors, table = Editors(self._document, addresses[0], self._adder), table_at(addresses[0])
            self.fields = {name: editors.of(key) for name, key in keys.items()}
            for name, field in self.fields.items():
                field.edited.connect(partial(self._set, addresses, name))
            self.form = Form(table, self.fields, self._unfolded)
            self.form.put_back.connect(partial(self._put_back, addresses))
        content = self.form or panel(stack(*map(self._adding, additions_to(addresses[0]) if addresses else ()), None))
        old, self._content = self._content, content
        self._own.replaceWidget(old, content)
        old.hide()
        old.deleteLater()
        content.show()
        self._page.verticalScrollBar().setValue(0)

    def _adding(self, addition: Addition) -> QPushButton:
        made = QPushButton(icon("add"), caption(addition.title))
        made.clicked.connect(lambda: self._adder.add(addition))
        return made

    def _set(self, addresses: tuple[Address, ...], key: str, value: Any) -> None:
        if key == "width" and set_width(self._document, addresses, value):
            return
        if key == "name" and set_name(self._document, addresses[0], value or ""):
            return
        building = self._document.preview.building
        words = tr("set “{key}”", key=key_label(table_at(addresses[0]), key))
        self._edit(words, addresses, lambda data, at: set_key(data, (*at, key), copy.deepcopy(value), building))

    def _put_back(self, addresses: tuple[Address, ...], key: str) -> None:
        words = tr("put back “{key}”", key=key_label(table_at(addresses[0]), key))
        self._edit(words, addresses, lambda data, at: put_key_back(data, (*at, key), self._document.stored))

    def _edit(self, words: str, addresses: tuple[Address, ...], change: Callable[[Data, Address], None]) -> None:
        def change_all(data: Data) -> None:
            for at in addresses:
                change(data, at)

        entries = (at[: place + 1] for at in addresses for place, step in enumerate(at) if isinstance(step, int))
        if all(self._document.get(entry) is not None for entry in entries):
            text = self._document.text
            try:
                self._document.edit(words, change_all)
            except InputError as error:
                refuse(self, error.finding)
            if self._document.text == text:
                self._refresh()
