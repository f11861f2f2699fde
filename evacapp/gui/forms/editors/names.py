"""The editors of keys that name other things or presets."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from PySide6.QtWidgets import QGridLayout, QMenu, QPushButton, QToolButton, QWidget

from evacapp.gui.forms.fields import KeyEditor, LineField, format_value, number_field
from evacapp.gui.widgets import Choice, TickMenu, button, caption, configure, label, panel, stack
from evacapp.study.editing.places import as_list
from evacapp.text.message import tr
from evacapp.text.quantities import NO_UNIT, FieldUnit

Titles = Callable[[], Mapping[Any, str]]
"""Gives what is on offer now, as titles by the values that they stand for."""


def _ticks(menu: QMenu, offered: Titles, chosen: Callable[[], list[Any]], choose: Callable[[list[Any]], None]) -> QMenu:
    """Make a menu list what is offered when it opens, and what is chosen though it is not offered."""

    def toggle(name: Any) -> None:
        now = chosen()
        choose([each for each in now if each != name] if name in now else [*now, name])

    def fill() -> None:
        menu.clear()
        titles = dict(offered())
        titles |= {name: name for name in chosen() if isinstance(name, str) and name not in titles}
        for name, title in titles.items():
            action = menu.addAction(caption(title), partial(toggle, name))
            configure(action, checkable=True, checked=name in chosen())
        if menu.isEmpty():
            menu.addAction(tr("There are none yet")).setEnabled(False)

    menu.setStyleSheet("QMenu { menu-scrollable: 1 }")  # not translated
    menu.aboutToShow.connect(fill)
    return menu


class NamesField(LineField):
    """One name or `several`, typed with semicolons between them or ticked in a menu.

    With `titled`, the box shows the titles of what is offered, and takes either those or the values.
    """

    def __init__(
        self, offered: Titles, read_one: Callable[[str], Any] = str, *, several: bool, titled: bool = False
    ) -> None:
        opener = button("more", tr("Choose"))
        super().__init__(self._names, self._text, opener)
        self._titles, self._read_one, self._several = offered if titled else dict, read_one, several
        self._value: Any = None
        self.menu = _ticks((TickMenu if several else QMenu)(self), offered, lambda: as_list(self._value), self._choose)
        configure(opener, menu=self.menu, popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        opener.setStyleSheet("QToolButton::menu-indicator { image: none }")  # not translated

    def _names(self, text: str) -> Any:
        values = {title: value for value, title in self._titles().items()}
        typed = filter(None, map(str.strip, text.split(";"))) if self._several else [text]
        names = [values[each] if each in values else self._read_one(each) for each in typed]
        return names or None if self._several else names[0]

    def _text(self, value: Any) -> str:
        titles = self._titles()
        return "; ".join(titles.get(each, each) for each in map(format_value, as_list(value)))

    def show_value(self, value: Any, default: Any) -> None:
        self._value = default if value is None else value
        super().show_value(value, default)

    def _choose(self, names: list[Any]) -> None:
        self.edited.emit((names if self._several else names[-1]) if names else None)


class SharesField(KeyEditor):
    """Names that are ticked in a menu, each with a number. `usual` gives that of a new one, from those so far."""

    is_wide = True

    def __init__(self, offered: Titles, usual: Callable[[dict[str, Any]], Any], unit: FieldUnit = NO_UNIT) -> None:
        super().__init__()
        self._offered, self._usual, self._unit = offered, usual, unit
        self._shares: dict[str, Any] = {}
        self.boxes: dict[str, LineField] = {}
        self.menu = _ticks(TickMenu(self), offered, lambda: list(self._shares), self._choose)
        self._opener, self._rows = configure(QPushButton(), menu=self.menu), QWidget()
        self._column = stack(self._opener, self._rows)
        self.setLayout(self._column)
        self.setFocusProxy(self._opener)

    def show_value(self, value: Any, default: Any) -> None:
        self._shares = value if isinstance(value, dict) else {} if value is None else {format_value(value): 1}
        self._opener.setText(caption(tr("Choose") if self._shares else self.empty or tr("none")))
        if list(self._shares) != list(self.boxes):
            self._lay_out()
        self._rows.setVisible(bool(self._shares))
        for name, box in self.boxes.items():
            box.show_value(self._shares[name], None)

    def _lay_out(self) -> None:
        table, titles = configure(QGridLayout(), verticalSpacing=2), self._offered()
        table.setContentsMargins(8, 0, 0, 0)
        table.setColumnStretch(0, 1)
        self.boxes = {name: configure(number_field(self._unit), maximumWidth=100) for name in self._shares}
        for row, (name, box) in enumerate(self.boxes.items()):
            table.addWidget(label(titles.get(name, name), wrap=True), row, 0)
            table.addWidget(box, row, 1)
            box.edited.connect(partial(self._set, name))
        old, self._rows = self._rows, panel(table)
        self._column.replaceWidget(old, self._rows)
        old.hide()
        old.deleteLater()

    def _set(self, name: str, share: Any) -> None:
        self.edited.emit({each: n for each, n in (self._shares | {name: share}).items() if n is not None} or None)

    def _choose(self, names: list[str]) -> None:
        self.edited.emit({name: self._shares.get(name) or self._usual(self._shares) for name in names} or None)


class PresetField(KeyEditor):
    """A list of presets by their full names. Its last item, `own_title`, leads to an editor for the user's `own`.

    `as_own` gives the value that such an edit starts from, for a preset.
    """

    is_wide = True

    def __init__(self, offered: Titles, own_title: str, own: KeyEditor, as_own: Callable[[str], Any]) -> None:
        super().__init__()
        self._offered, self._own_title, self._as_own, self.own = offered, own_title, as_own, own
        self._value: Any = None
        self.box, self._in_full = Choice(), label(faint=True, wrap=True)
        self.setLayout(stack(self.box, self._in_full, own))
        self.setFocusProxy(self.box)
        own.hide()
        self.box.activated.connect(self._choose)
        own.edited.connect(self.edited)

    def show_value(self, value: Any, default: Any) -> None:
        self._value, titles, is_preset = value, self._offered(), isinstance(value, str)
        odd = {value: value} if is_preset and value not in titles else {}
        self.box.offer({**titles, **odd, None: self._own_title})
        is_own = not is_preset and (value is not None or self.own.isVisibleTo(self))
        self.box.setPlaceholderText(self.empty or tr("Choose"))
        self.box.choose(value if is_preset else None)
        if not (is_preset or is_own):
            self.box.setCurrentIndex(-1)
        self._in_full.setText(self.box.currentText())
        self._in_full.setVisible(is_preset and self.fontMetrics().horizontalAdvance(self.box.currentText()) > 240)
        self.own.setVisible(is_own)
        self.own.show_value(None if is_preset else value, None)

    def show_mixed(self) -> None:
        self.own.hide()
        super().show_mixed()

    def _choose(self) -> None:
        if self.box.value is not None:
            self.edited.emit(self.box.value)
        elif isinstance(self._value, str):
            self.edited.emit(self._as_own(self._value))
        else:
            self.own.show()
            self.own.setFocus()
