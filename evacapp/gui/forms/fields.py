"""The editors of single keys. Each shows a value and signals a new one; `None` is a key that is not stated."""

import re
import tomllib
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QCheckBox, QLineEdit, QPlainTextEdit, QWidget

from evacapp.gui.widgets import Choice, caption, configure, label, stack
from evacapp.study.editing.edits import as_toml
from evacapp.text.message import tr
from evacapp.text.quantities import NO_UNIT, FieldUnit, QuantityError

_TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


def parse_value(text: str) -> Any:
    """Read a value as TOML has it, or a number such as 0,178 or 1 200,5.

    Anything else stays text, for the study to judge. So does 1,200, which reads in two ways.
    """
    plain = text.replace("−", "-")
    if re.fullmatch(r"[+-]?(\d*,\d+|[1-9]\d{0,2}(\s\d{3})+([.,]\d+)?)", plain) and not _TWO_WAYS.fullmatch(plain):
        plain = "".join(plain.split()).replace(",", ".")
    plain = re.sub(r"^([+-]?)\.(?=\d)", r"\g<1>0.", plain)
    try:
        value = tomllib.loads(f"value = {plain}")["value"]
    except (ValueError, RecursionError):
        return text or None
    return value if isinstance(value, int | float | list | dict) and value == value else text


def parse_quantity(unit: FieldUnit, text: str) -> Any:
    """Read what was typed in a field as an SI value. What cannot be read stays text, for the study to judge."""
    try:
        return unit.typed(parse_value(text))
    except QuantityError:
        return text


def format_value(value: Any) -> str:
    """A value as it is typed in a box."""
    if value is None or isinstance(value, str):
        return value or ""
    return f"{value:.10g}" if isinstance(value, float) else as_toml(value)


class KeyEditor(QWidget):
    """The editor of one key. `edited` carries its new value.

    `empty` says what holds while the key has neither a value nor a default. One that `is_wide` needs a whole line.
    """

    edited = Signal(object)
    empty = ""
    is_wide = False

    def show_value(self, value: Any, default: Any) -> None:
        """Show the stated value, or the default if it is `None`."""
        raise NotImplementedError

    def show_mixed(self) -> None:
        """Show that the tables that are edited together have different values."""
        empty, self.empty = self.empty, tr("they differ")
        self.show_value(None, None)
        self.empty = empty


class LineField(KeyEditor):
    """One line of text, and any unit or buttons beside it."""

    def __init__(
        self, read: Callable[[str], Any] = parse_value, write: Callable[[Any], str] = format_value, *beside: QWidget
    ) -> None:
        super().__init__()
        self._read, self._write, self._shown, self.box = read, write, "", QLineEdit(maxLength=2**24)
        self.box.editingFinished.connect(self._commit)
        self.setLayout(stack(self.box, *beside, across=True, grow=0))
        self.setFocusProxy(self.box)

    def show_value(self, value: Any, default: Any) -> None:
        self.box.setPlaceholderText(self.empty if default in (None, "", [], {}) else self._write(default))
        if (text := "" if value is None else self._write(value)) != self._shown or not self.box.isModified():
            self._shown = text
            self.box.setText(text)
            self.box.setCursorPosition(0)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Esc forgets what was typed."""
        if event.key() == Qt.Key.Key_Escape and self.box.text() != self._shown:
            self.box.setText(self._shown)
        else:
            event.ignore()

    def _commit(self) -> None:
        if self.box.text() != self._shown:
            self._shown = self.box.text()
            self.box.setModified(False)
            self.edited.emit(self._read(self._shown.strip()) if self._shown.strip() else None)


def number_field(unit: FieldUnit = NO_UNIT, *, labelled: bool = True) -> LineField:
    """A box for a number in the current units, with its unit after it. Any other unit may be typed with the number."""
    beside = [label(unit.label, faint=True)] if unit.unit and labelled else []
    return LineField(partial(parse_quantity, unit), lambda value: format_value(unit.shown(value)), *beside)


class ChoiceField(KeyEditor):
    """A drop-down list of the values that a key may have, with a title for each."""

    def __init__(self, titles: Mapping[Any, str]) -> None:
        super().__init__()
        self._titles, self.box = titles, Choice()
        self.box.activated.connect(lambda: self.edited.emit(self.box.value))
        self.setLayout(stack(self.box))
        self.setFocusProxy(self.box)

    def show_value(self, value: Any, default: Any) -> None:
        shown = default if value is None else value
        unstated: dict[Any, str] = {None: self.empty or tr("Not stated")} if default is None else {}
        odd: dict[Any, str] = {} if shown is None or shown in list(self._titles) else {(shown := str(shown)): shown}
        self.box.offer({**unstated, **self._titles, **odd})
        self.box.choose(shown)

    def show_mixed(self) -> None:
        self.show_value(None, None)
        self.box.setPlaceholderText(tr("they differ"))
        self.box.setCurrentIndex(-1)


class CheckBoxField(KeyEditor):
    """A check box with its own label, which leaves the key unstated while it has its default."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self._default: bool | None = False
        self.box = QCheckBox(caption(title))
        self.box.clicked.connect(lambda on: self.edited.emit(None if on == self._default else on))
        self.setLayout(stack(self.box))
        self.setFocusProxy(self.box)

    def show_value(self, value: Any, default: Any) -> None:
        self._default = bool(default)
        self.box.setChecked(bool(default if value is None else value))
        self.box.setTristate(False)

    def show_mixed(self) -> None:
        self._default = None
        self.box.setCheckState(Qt.CheckState.PartiallyChecked)


class TextAreaField(KeyEditor):
    """Several lines of text, which are taken when the box loses the focus."""

    is_wide = True

    def __init__(self) -> None:
        super().__init__()
        self.box = configure(QPlainTextEdit(), tabChangesFocus=True, fixedHeight=90)
        self.box.installEventFilter(self)
        self.setLayout(stack(self.box))
        self.setFocusProxy(self.box)

    def eventFilter(self, _: object, event: QEvent) -> bool:
        if isinstance(event, QFocusEvent) and event.lostFocus() and self.box.document().isModified():
            self.box.document().setModified(False)
            self.edited.emit(self.box.toPlainText() or None)
        return False

    def show_value(self, value: Any, default: Any) -> None:
        self.box.setPlaceholderText(self.empty)
        if not self.box.document().isModified():
            with QSignalBlocker(self.box):
                self.box.setPlainText(format_value(value))
