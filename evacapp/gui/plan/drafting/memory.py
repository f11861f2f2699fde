"""What the drawing tools remember, also from one start to the next."""

import json
from contextlib import suppress
from typing import Any

from PySide6.QtCore import QObject, QSettings, Signal

from evacapp.gui.open_study import OpenStudy
from evacapp.gui.plan.drafting.strokes import Tool
from evacapp.study.editing.edits import Data
from evacapp.study.glossary import Address

_KEY = "drafting"
_SHARED = {"fill": "people"}
"""The tools that have the values of another."""


class ToolMemory(QObject):
    """The last values of the tools' settings, and of the aids to drawing. `changed` follows any change to them."""

    changed = Signal()

    def __init__(self, document: OpenStudy, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._kept = document, dict[str, Any]()
        self._store: QSettings | None = None
        self._made: tuple[Tool, Address, Data] | None = None
        document.changed.connect(self._learn)
        document.selected.connect(self._forget_made)

    def keep_in(self, store: QSettings) -> None:
        """Take up what a store holds, and keep every change there."""
        self._store = store
        with suppress(ValueError, TypeError):  # A damaged file costs only what was remembered.
            self._kept = dict(json.loads(str(store.value(_KEY, "{}"))))
        self.changed.emit()

    def get(self, key: str, default: Any) -> Any:
        return self._kept.get(key, default)

    def set(self, key: str, value: Any) -> None:
        if self._kept.get(key) != value:
            self._kept[key] = value
            if self._store is not None:
                self._store.setValue(_KEY, json.dumps(self._kept))
            self.changed.emit()

    def values(self, tool: Tool) -> Data:
        """By key, the values of a tool's settings. One that does not suit this study gives way to the default."""
        kept = ((each, self.get(_key(tool, each.key), None)) for each in tool.settings)
        return {each.key: value if each.accepts(value, self._document.data) else each.default for each, value in kept}

    def remember(self, tool: Tool, key: str, value: Any) -> None:
        if any(each.key == key and each.accepts(value, self._document.data) for each in tool.settings):
            self.set(_key(tool, key), value)

    def follow(self, tool: Tool) -> None:
        """The selected entry was just made with a tool. While it stays selected, what is typed in it is remembered."""
        address = self._document.selection
        self._made = tool, address, self._read(tool, address)

    def _read(self, tool: Tool, address: Address) -> Data:
        entry = self._document.get(address)
        return {each.key: each.value_in(entry) for each in tool.settings} if isinstance(entry, dict) else {}

    def _learn(self) -> None:
        self._forget_made()
        if self._made:
            tool, address, before = self._made
            self._made = tool, address, (now := self._read(tool, address))
            changed = {key for key, value in now.items() if value != before.get(key)}
            for each in (each for each in tool.settings if each.key in changed):
                self.remember(tool, each.key, now[each.key])
                if each.when and each.accepts(now[each.key], self._document.data):
                    self.remember(tool, each.when[0], now[each.when[0]])

    def _forget_made(self) -> None:
        if self._made and self._made[1] != self._document.selection:
            self._made = None


def _key(tool: Tool, key: str) -> str:
    return f"{_SHARED.get(tool.name, tool.name)}.{key}"
