"""The editors of single keys. Each shows a value and signals a new one; `None` is a key that is not stated."""

import re
import tomllib
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, QSignalBlocker, Signal
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QCheckBox, QLineEdit, QMenu, QPlainTextEdit, QToolButton, QWidget

from evacapp.gui.widgets import Choice, button, caption, configure, stack
from evacapp.study.editing.edits import as_toml
from evacapp.text.message import tr


def parse_value(text: str) -> Any:
    """Read a value as TOML has it, with a decimal comma allowed. Anything else stays text, for the study to judge."""
    plain = (
        text.replace(",", ".") if re.fullmatch(r"[+-]?\d+,(\d{1,2}|\d{4,})", text) else re.sub(r"^\.(?=\d)", "0.", text)
    )
    try:
        value = tomllib.loads(f"value = {plain}")["value"]
    except (ValueError, RecursionError):
        return text or None
    return value if isinstance(value, int | float | list | dict) and value == value else text


def format_value(value: Any) -> str:
    """A value as it is typed in a box."""
    if value is None or isinstance(value, str):
        return value or ""
    return f"{value:.10g}" if isinstance(value, float) else as_toml(value)


class KeyEditor(QWidget):
    """The editor of one key. `edited` carries its new value."""

    edited = Signal(object)

    def show_value(self, value: Any, default: Any) -> None:
        """Show the stated value, or the default if it is `None`."""
        raise NotImplementedError


class LineField(KeyEditor):
    """One line of text, and any buttons beside it."""

    def __init__(
        self, read: Callable[[str], Any] = parse_value, write: Callable[[Any], str] = format_value, *beside: QWidget
    ) -> None:
        super().__init__()
        self._read, self._write, self._shown, self.box = read, write, "", QLineEdit(maxLength=2**24)
        self.box.editingFinished.connect(self._commit)
        self.setLayout(stack(self.box, *beside, across=True))
        self.setFocusProxy(self.box)

    def show_value(self, value: Any, default: Any) -> None:
        self.box.setPlaceholderText("" if default in (None, [], {}) else self._write(default))
        if (text := "" if value is None else self._write(value)) != self._shown or not self.box.isModified():
            self._shown = text
            self.box.setText(text)
            self.box.setCursorPosition(0)

    def _commit(self) -> None:
        if self.box.text() != self._shown:
            self._shown = self.box.text()
            self.box.setModified(False)
            self.edited.emit(self._read(self._shown.strip()) if self._shown.strip() else None)


class NamesField(LineField):
    """Names, typed with semicolons between them or ticked in a menu. `kind` is "one", "several" or "shares".

    With "shares" each name has a number, and `usual` gives that of a new one where they are not parts of a whole.
    """

    def __init__(
        self,
        kind: str,
        offered: Callable[[], Iterable[str]],
        read_one: Callable[[str], Any] = str,
        usual: Callable[[], Any] = lambda: None,
    ) -> None:
        opener = button("more", tr("Choose"))
        super().__init__({"one": read_one, "several": self._list, "shares": self._shares}[kind], self._text, opener)
        self._kind, self._offered, self.menu = (
            kind,
            offered,
            configure(QMenu(self), styleSheet="QMenu { menu-scrollable: 1 }"),
        )
        self._usual = usual
        self._value: Any = None
        opener.setMenu(self.menu)
        opener.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        opener.setStyleSheet(tr("QToolButton::menu-indicator {{ image: none }}"))
        self.menu.aboutToShow.connect(self._offer)

    @staticmethod
    def _list(text: str) -> list[str]:
        return [name.strip() for name in text.split(";") if name.strip()]

    def _shares(self, text: str) -> dict[str, Any]:
        pairs, usual = (part.rpartition("=") for part in self._list(text)), self._usual() or 1
        return {(name or share).strip(): parse_value(share.strip()) if name else usual for name, _, share in pairs}

    @staticmethod
    def _text(value: Any) -> str:
        if isinstance(value, dict):
            return "; ".join(f"{name} = {format_value(share)}" for name, share in value.items())
        return "; ".join(map(format_value, value)) if isinstance(value, list) else format_value(value)

    def show_value(self, value: Any, default: Any) -> None:
        self._value = default if value is None else value
        super().show_value(value, default)

    def _offer(self) -> None:
        self.menu.clear()
        chosen = list(self._value) if isinstance(self._value, list | dict) else [self._value] * bool(self._value)
        for name in dict.fromkeys(self._offered()):
            action = self.menu.addAction(caption(name), partial(self._toggle, name, chosen))
            action.setCheckable(True)
            action.setChecked(name in chosen)
        if self.menu.isEmpty():
            self.menu.addAction(tr("There are none yet")).setEnabled(False)

    def _toggle(self, name: str, chosen: list[str]) -> None:
        names = [each for each in chosen if each != name] if name in chosen else [*chosen, name]
        if self._kind == "shares":
            known = self._value if isinstance(self._value, dict) else dict.fromkeys(chosen, 1)
            self.edited.emit({each: known.get(each, self._usual() or (0.5 if known else 1)) for each in names} or None)
        else:
            self.edited.emit((names[-1] if self._kind == "one" else names) if names else None)


class ChoiceField(KeyEditor):
    """A drop-down list of the values that a key may have, with a title for each."""

    def __init__(self, titles: Mapping[Any, str]) -> None:
        super().__init__()
        self._titles, self.box = titles, Choice()
        self.box.activated.connect(lambda: self.edited.emit(self.box.value))
        self.setLayout(stack(self.box))

    def show_value(self, value: Any, default: Any) -> None:
        self.box.offer({None: tr("not stated"), **self._titles} if default is None else self._titles)
        self.box.choose(None)
        self.box.choose(default if value is None else value)


class CheckBoxField(KeyEditor):
    """A check box, which leaves the key unstated while it has its default."""

    def __init__(self) -> None:
        super().__init__()
        self._default, self.box = False, QCheckBox()
        self.box.clicked.connect(lambda on: self.edited.emit(None if on == self._default else on))
        self.setLayout(stack(self.box))

    def show_value(self, value: Any, default: Any) -> None:
        self._default = bool(default)
        self.box.setChecked(bool(default if value is None else value))


class TextAreaField(KeyEditor):
    """Several lines of text, which are taken when the box loses the focus."""

    def __init__(self) -> None:
        super().__init__()
        self.box = configure(QPlainTextEdit(), tabChangesFocus=True, maximumHeight=110)
        self.box.installEventFilter(self)
        self.setLayout(stack(self.box))

    def eventFilter(self, _: object, event: QEvent) -> bool:
        if isinstance(event, QFocusEvent) and event.lostFocus() and self.box.document().isModified():
            self.box.document().setModified(False)
            self.edited.emit(self.box.toPlainText() or None)
        return False

    def show_value(self, value: Any, default: Any) -> None:
        if not self.box.document().isModified():
            with QSignalBlocker(self.box):
                self.box.setPlainText(format_value(value))
