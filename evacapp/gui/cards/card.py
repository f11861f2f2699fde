"""The card of what is picked."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPalette
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QFormLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QWidget,
)

from evacapp.gui.cards.rows import CardRow, advice, can_delete, common_rows, title_of
from evacapp.gui.forms.fields import parse_value
from evacapp.gui.open_study import OpenStudy
from evacapp.gui.plan.picking.editing import edit_things, works_now
from evacapp.gui.theme import colour
from evacapp.gui.things import Thing, address_of
from evacapp.gui.units import title_label
from evacapp.gui.widgets import Choice, button, caption, configure, label, panel, stack
from evacapp.study.editing.edits import Data
from evacapp.study.editing.scenarios import scenario_table
from evacapp.study.editing.things.commands import state_thing
from evacapp.study.editing.things.fittings import floors_served, set_served, why_floors_are_fixed
from evacapp.study.editing.things.references import CLOSED, is_lost, set_lost
from evacapp.study.editing.things.works import Works
from evacapp.text.message import figure, joined, tr, translated
from evacapp.text.quantities import FieldUnit, QuantityError
from evacapp.text.units import shown_title
from evacapp.text.wording import listed

_MOST_FLOORS_SHOWN = 5
_WITH_TABLES = ("exit", "door", "stair")
"""The kinds that have more settings than the card shows, and may lack the table that holds them."""


class ThingCard(QWidget):
    """Shows and edits the picked things. `fields` holds its editors by key, and `delete` is what its Delete does.

    `shown_keys` are the keys of the selected table that it shows, and `keys_changed` carries them.
    """

    keys_changed = Signal(object)

    def __init__(self, document: OpenStudy, delete: Callable[[], object]) -> None:
        super().__init__(visible=False)
        self._document, self._things, self._rows = document, list[Thing](), dict[str, CardRow]()
        self.fields: dict[str, QWidget] = {}
        self.shown_keys: tuple[str, ...] = ()
        self._laid_out: list[tuple[object, ...]] = []
        self._typed_from: QWidget | None = None
        self._scenario: str | None = None
        self.title, self._place = label(bold=True, size=1.1, wrap=True), label(faint=True, wrap=True)
        self.advice, self.message = label(faint=True, wrap=True), label(wrap=True)
        self._form = QFormLayout(
            fieldGrowthPolicy=QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow, verticalSpacing=5
        )
        self.floors = configure(QListWidget(), selectionMode=QListWidget.SelectionMode.NoSelection)
        self._served = panel(stack(label(tr("Floors that it serves")), self.floors))
        self.lost, self.lose = QCheckBox(caption(tr("Lost in this scenario"))), QPushButton()
        self.more = button("more", tr("Give it a table, with all its settings"), self._state, tr("More settings"))
        self.deleting = button("delete", tr("Delete what is selected (Delete)"), delete, tr("Delete"))
        buttons = stack(self.deleting, self.more, None, across=True)
        parts = self.title, self._place, self._form, self._served, self.lost, self.lose, self.message, self.advice
        self.setLayout(stack(*parts, buttons, None, margin=5))
        self.floors.itemChanged.connect(self._set_served)
        self.lost.clicked.connect(self._set_lost)
        self.lose.clicked.connect(self._lose_in_a_new_scenario)
        document.said.connect(self._say)
        for signal in (document.selected, document.changed, document.previewed):
            signal.connect(self._refresh)

    def take_key(self, event: QKeyEvent) -> None:
        """From a view, a digit starts a value in the first box, Enter goes there, and F2 to the name."""
        boxes = {key: box for key, box in self.fields.items() if isinstance(box, QLineEdit)}
        box = boxes.get("name") if event.key() == Qt.Key.Key_F2 else next(iter(boxes.values()), None)
        is_value = event.text().isdecimal() or event.text() in (".", ",")
        if (
            box
            and self.isVisible()
            and (is_value or event.key() in (Qt.Key.Key_F2, Qt.Key.Key_Return, Qt.Key.Key_Enter))
        ):
            self._typed_from = QApplication.focusWidget()
            box.setFocus()
            box.selectAll()
            if is_value:
                box.insert(event.text())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter, or Esc which also forgets what was typed, gives the keys back to the view that they came from."""
        if event.key() not in (Qt.Key.Key_Escape, Qt.Key.Key_Return, Qt.Key.Key_Enter):
            event.ignore()
            return
        self._show_values(keeps_typing=False)
        if view := self._typed_from:
            self._typed_from = None
            view.setFocus()

    def _refresh(self) -> None:
        things = [thing for thing in self._document.things if thing.kind != "floor"]
        is_same, self._things, works = things == self._things, things, works_now(self._document)
        self._rows = {row.key: row for row in common_rows(works, things)} if things else {}
        is_same, self._scenario = is_same and self._scenario == self._document.scenario, self._document.scenario
        if not is_same:
            self._say("", False)
        self._lay_out()
        self._show_values(keeps_typing=is_same)
        if things:
            self._show_rest(works)
        self.setVisible(bool(things))
        keys = (*self._rows, *["floors"] * self._served.isVisibleTo(self)) if things else ()
        if keys != self.shown_keys:
            self.shown_keys = keys
            self.keys_changed.emit(keys)

    def _lay_out(self) -> None:
        wanted: list[tuple[object, ...]] = [(row.key, row.title, row.change is None) for row in self._rows.values()]
        if wanted == self._laid_out:
            return
        self._laid_out, self.fields = wanted, {}
        while item := self._form.count() and self._form.itemAt(0):
            if old := item.widget():  # It may be the one whose signal is being handled.
                old.blockSignals(True)
                self._form.removeWidget(old)
                old.hide()
                old.deleteLater()
        while self._form.rowCount():
            self._form.removeRow(0)
        for key, row in self._rows.items():
            self.fields[key] = self._field(row)
            self._form.addRow(title_label(row.title), self.fields[key])
            self.fields[key].show()  # At once, since the very next key may be for it.
        for one, other in zip(order := [*self.fields.values(), self.floors], order[1:], strict=False):
            self.setTabOrder(one, other)

    def _field(self, row: CardRow) -> QWidget:
        if row.change is None:
            return label()
        if row.choices:
            choice = Choice()
            choice.activated.connect(lambda: self._set(row.key, choice.value) if choice.value else None)
            return choice
        if row.is_tick:
            tick = QCheckBox()
            tick.clicked.connect(lambda: self._set(row.key, not self._rows[row.key].value))
            return tick
        box = QLineEdit()
        box.editingFinished.connect(partial(self._commit, row.key, box))
        return box

    def _show_values(self, *, keeps_typing: bool) -> None:
        for key, field in self.fields.items():
            value = FieldUnit.under(self._rows[key].title).shown(self._rows[key].value)
            text = "" if value is None else value if isinstance(value, str) else f"{value:.10g}"
            if isinstance(field, Choice):
                several: dict[Any, str] = {None: tr("several")} if value is None else {}
                field.offer(several | dict(self._rows[key].choices or {}))
                field.choose(value)
            elif isinstance(field, QCheckBox):
                _tick(field, value)
            elif not isinstance(field, QLineEdit):
                configure(field, text=translated(tr("several") if value is None else figure(value, ",.10g")))
            elif (field.isModified() and not keeps_typing) or (not field.isModified() and field.text() != text):
                configure(field, text=text, cursorPosition=0)
            if isinstance(field, QLineEdit):
                field.setPlaceholderText(translated(tr("several")) if value is None else "")

    def _show_rest(self, works: Works) -> None:
        things, document, first = self._things, self._document, self._things[0]
        is_one, kinds = len(things) == 1, Counter(translated(title_of(works, thing)) for thing in things)
        self.title.setText(translated(title_of(works, first) if is_one else tr("{count} things", count=len(things))))
        floors = listed(list(dict.fromkeys(thing.floor for thing in things)), most=3)
        counts = [tr("{kind}: {count}.", kind=kind, count=count) for kind, count in kinds.items() if not is_one]
        self._place.setText(translated(joined([*counts, tr("On {floors}.", floors=floors)])))
        self._place.setVisible(not is_one or (len(works.building.floors) > 1 and first.kind not in ("stair", "lift")))
        words = advice(works, first) if is_one else ""
        configure(self.advice, text=translated(words), visible=bool(words))
        can_be_lost = all(thing.kind in CLOSED for thing in things)
        states = {is_lost(document.scenario_table, thing) for thing in things}
        _tick(self.lost, states.pop() if len(states) == 1 else None)
        self.lost.setVisible(can_be_lost and document.scenario is not None)
        words = tr("Lose it in a new scenario") if is_one else tr("Lose them in a new scenario")
        configure(self.lose, text=caption(words), visible=can_be_lost and document.scenario is None)
        self.more.setVisible(is_one and first.kind in _WITH_TABLES and address_of(works.data, first) is None)
        self.deleting.setEnabled(all(can_delete(works, thing) for thing in things))
        self._served.setVisible(is_shaft := is_one and first.kind in ("stair", "lift"))
        if is_shaft:
            self._show_floors(works, first)

    def _show_floors(self, works: Works, thing: Thing) -> None:
        served = floors_served(works.data, works.building, thing)
        is_fixed = bool(why_floors_are_fixed(works.data, thing))
        names = [floor.name for floor in reversed(works.building.floors) if floor.name in served or not is_fixed]
        with QSignalBlocker(self.floors):
            if names != [self.floors.item(row).text() for row in range(self.floors.count())]:
                self.floors.clear()
                self.floors.addItems(names)
            for row, name in enumerate(names):
                item = self.floors.item(row)
                item.setFlags(
                    Qt.ItemFlag.NoItemFlags if is_fixed else Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsUserCheckable
                )
                item.setCheckState(Qt.CheckState.Checked if name in served else Qt.CheckState.Unchecked)
        self.floors.setFixedHeight(min(len(names), _MOST_FLOORS_SHOWN) * self.floors.sizeHintForRow(0) + 6)

    def _say(self, words: str, is_refusal: bool) -> None:
        palette = self.message.palette()
        palette.setColor(QPalette.ColorRole.WindowText, colour("bad" if is_refusal else "doubt"))
        configure(self.message, text=translated(words), palette=palette, visible=bool(words))

    def _commit(self, key: str, box: QLineEdit) -> None:
        if box.isModified():
            box.setModified(False)
            unit = FieldUnit.under(self._rows[key].title)
            try:
                self._set(key, box.text() if key == "name" else unit.typed(parse_value(box.text().strip())))
            except QuantityError as error:
                self._say(error.args[0], True)
                self._show_values(keeps_typing=False)

    def _set(self, key: str, value: Any) -> None:
        things, title = self._things, self._rows[key].title

        def change(works: Works) -> list[Thing]:
            changes = [next(row.change for row in common_rows(works, [thing]) if row.key == key) for thing in things]
            return [
                (own(works, thing, value) if own else None) or thing for own, thing in zip(changes, things, strict=True)
            ]

        step = tr("rename {name}", name=things[0].name) if key == "name" else tr("set “{key}”", key=shown_title(title))
        edit_things(self._document, step, change, everywhere=key == "name")
        self._refresh()

    def _set_served(self, item: QListWidgetItem) -> None:
        thing, floor, serves = self._things[0], item.text(), item.checkState() == Qt.CheckState.Checked
        step = tr("change the floors of {name}", name=thing.name)
        edit_things(self._document, step, lambda works: set_served(works, thing, floor, serves=serves))
        self._refresh()

    def _set_lost(self) -> None:
        things = self._things
        lost = not all(is_lost(self._document.scenario_table, thing) for thing in things)

        def change(works: Works) -> None:
            for thing in things:
                set_lost(scenario_table(works.data, works.scenario), works.building, thing, lost=lost)

        names = listed([thing.name for thing in things], quoted=False, most=3)
        edit_things(
            self._document, tr("lose {names}", names=names) if lost else tr("keep {names}", names=names), change
        )
        self._refresh()

    def _lose_in_a_new_scenario(self) -> None:
        things, keys = self._things, Data()
        for thing in things:
            set_lost(keys, works_now(self._document).building, thing, lost=True)
        names = listed([thing.name[:55] for thing in things], quoted=False, most=3)
        self._document.add_scenario(tr("{names} lost", names=names), **keys)
        self._document.pick(things)

    def _state(self) -> None:
        thing = self._things[0]

        def change(works: Works) -> list[Thing]:
            state_thing(works, thing)
            return [thing]

        edit_things(self._document, tr("change {name}", name=thing.name), change)


def _tick(box: QCheckBox, value: bool | None) -> None:
    states = {None: Qt.CheckState.PartiallyChecked, True: Qt.CheckState.Checked, False: Qt.CheckState.Unchecked}
    box.setCheckState(states[value])
