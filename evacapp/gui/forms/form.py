"""A table's keys in titled sections, with the rare ones folded away."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import partial

from pydantic import BaseModel
from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QFrame, QLineEdit, QToolButton, QWidget

from evacapp.gui.forms.fields import CheckBoxField, KeyEditor
from evacapp.gui.forms.tables.applying import BOOKKEEPING, alternatives
from evacapp.gui.icons import icon
from evacapp.gui.theme import colour
from evacapp.gui.widgets import Choice, button, configure, label, panel, stack, tip
from evacapp.study.editing.edits import Data
from evacapp.study.labels import key_label, key_tip, wordings
from evacapp.text.message import joined, tr

_LABEL_LETTERS = 17
"""The width of the labels' column, in digits of the font."""


@dataclass(frozen=True)
class FormState:
    """What a form shows: the stated `values` and the `defaults` by key, and which keys are `mixed` among its tables.

    Those that are `idle` do not apply, and those `called_for` are not folded. `changed` has the study's own value, in
    words, for each key that differs in the scenario.
    """

    values: Data
    defaults: Data
    mixed: Collection[str] = ()
    idle: Collection[str] = ()
    called_for: Collection[str] = ()
    changed: Mapping[str, str] = field(default_factory=dict)
    left_out: Collection[str] = ()

    def is_stated(self, key: str) -> bool:
        return key in self.values or key in self.mixed


class FormRow(QWidget):
    """A key's editor with its label. That is a `chooser`, if other keys can stand in its place."""

    def __init__(self, table: type[BaseModel], key: str, editor: KeyEditor) -> None:
        super().__init__()
        self.editor, self._about = editor, key_tip(table, key)
        self.chooser = Choice() if len(alternatives(table, key)) > 1 else None
        self.back = button("undo", tr("Put it back as the study has it"))
        self.waiting = label(tr("Nothing changes until you fill this in."), faint=True, wrap=True)
        if isinstance(editor, CheckBoxField):
            self._caption: QWidget = editor.box
            lines = [stack(editor, self.back, across=True, grow=0)]
        else:
            self._caption = self.chooser or label(key_label(table, key), wrap=True)
            if self.chooser or not editor.is_wide:
                self._caption.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * _LABEL_LETTERS))
                self._caption.setMinimumHeight(QLineEdit().sizeHint().height())
            first = [self._caption, None if self.chooser else QWidget()] if editor.is_wide else [self._caption, editor]
            lines = [stack(*first, self.back, across=True, grow=0 if editor.is_wide else 1)]
            lines[0].setAlignment(self._caption, Qt.AlignmentFlag.AlignTop)
            lines[0].setAlignment(self.back, Qt.AlignmentFlag.AlignTop)
            lines += [stack(editor)] if editor.is_wide else []
        self.setLayout(configure(stack(*lines, self.waiting), spacing=2))

    def mark(self, in_the_study: str | None) -> None:
        """Mark it as changed in the scenario, from a value that is given in words; or as not changed."""
        was = "" if in_the_study is None else tr("In the study itself: {value}.", value=in_the_study)
        font, palette = self._caption.font(), QPalette()
        font.setBold(bool(was))
        for role in (QPalette.ColorRole.WindowText, QPalette.ColorRole.ButtonText) if was else ():
            palette.setColor(role, colour("option"))
        configure(self._caption, font=font, palette=palette)
        self.setToolTip(tip(joined([was, self._about])))
        configure(self.back, visible=bool(was), toolTip=tip(joined([was, tr("Click to put that back.")])))


class Form(QWidget):
    """The rows of some of a table's keys. `unfolded` holds the sections whose rare keys are shown, and is kept."""

    put_back = Signal(str)

    def __init__(
        self, table: type[BaseModel], fields: dict[str, KeyEditor], unfolded: set[tuple[type[BaseModel], str]]
    ) -> None:
        super().__init__()
        self._table, self._unfolded, self._state = table, unfolded, FormState({}, {})
        self._words = {key: words for key, words in wordings(table).items() if key in fields}
        self.rows = {key: FormRow(table, key, fields[key]) for key in self._words}
        self.more: dict[str, QToolButton] = {}
        self._headings: dict[str, QWidget] = {}
        self._wanted: set[str] = set()
        self._chosen: dict[tuple[str, ...], str] = {}
        parts: list[QWidget] = []
        for section in dict.fromkeys(words.section for words in self._words.values()):
            rows = [self.rows[key] for key, words in self._words.items() if words.section == section]
            heading = self._headings[section] = self._heading(section, partial(self._fold, section))
            parts += [heading, *rows] if section else [*rows, heading]
        self.setLayout(column := stack(*parts, None))
        column.setContentsMargins(0, 0, 4, 0)
        for key, row in self.rows.items():
            row.back.clicked.connect(lambda _=False, key=key: self.put_back.emit(key))
            if row.chooser:
                row.chooser.activated.connect(lambda _, chooser=row.chooser: self._choose(chooser.value))

    def _heading(self, section: str, fold: Callable[[], None]) -> QWidget:
        more = self.more[section] = button("more", tr("Show or fold the settings that are seldom needed"), fold, "…")
        more.setForegroundRole(QPalette.ColorRole.Link)
        if not section:
            return panel(stack(None, more, across=True))
        rule = configure(QFrame(), frameShape=QFrame.Shape.HLine, frameShadow=QFrame.Shadow.Sunken)
        row = stack(label(tr(section), bold=True), rule, more, across=True, grow=1)
        row.setContentsMargins(0, 4, 0, 0)
        return configure(panel(row), minimumHeight=more.sizeHint().height() + 4)

    def show_state(self, state: FormState) -> None:
        """Show the values. A choice among keys that has not been filled in lapses when one of those changes."""
        for keys in list(self._chosen):
            if any(state.values.get(key) != self._state.values.get(key) for key in keys):
                del self._chosen[keys]
        self._state = state
        for key, row in self.rows.items():
            if key in state.mixed:
                row.editor.show_mixed()
            else:
                row.editor.show_value(state.values.get(key), state.defaults.get(key))
        self._arrange()

    def reveal(self, key: str) -> None:
        """Show a key, whatever hides it."""
        if self.rows[key].isHidden():
            self._wanted.add(key)
            if self._words[key].is_rare:
                self._unfolded.add((self._table, self._words[key].section))
            if len(keys := alternatives(self._table, key)) > 1:
                self._wanted.discard(key)
                self._chosen[keys] = key
            self._arrange()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.layout():
            self._arrange()

    def _fold(self, section: str) -> None:
        self._unfolded ^= {(self._table, section)}
        self._wanted.clear()
        self._arrange()

    def _choose(self, key: str) -> None:
        self._chosen[alternatives(self._table, key)] = key
        self._arrange()
        self.rows[key].editor.setFocus()

    def _on_offer(self, key: str) -> list[str]:
        """Of a key and those that can stand in its place, the ones that apply."""
        state, keys = self._state, (each for each in alternatives(self._table, key) if each in self.rows)
        return [each for each in keys if each not in state.idle or state.is_stated(each)]

    def _holding(self, key: str) -> list[str]:
        """Of those, the ones that are stated, or else the first."""
        offered = self._on_offer(key)
        return [each for each in offered if self._state.is_stated(each)] or offered[:1]

    def _applies(self, key: str) -> bool:
        keys, state = alternatives(self._table, key), self._state
        if chosen := self._chosen.get(keys):
            return key == chosen
        return key not in state.left_out and (key in self._holding(key) or (key in state.changed and not keys[1:]))

    def _is_folded(self, key: str) -> bool:
        state = self._state
        is_pinned = (state.is_stated(key) and key not in BOOKKEEPING) or key in state.changed or key in state.called_for
        return self._words[key].is_rare and not is_pinned

    def _arrange(self) -> None:
        state, used, foldable = self._state, set(), set()
        for key, row in self.rows.items():
            section, applies = self._words[key].section, self._applies(key) or key in self._wanted
            used |= {section} if applies else set()
            foldable |= {section} if applies and self._is_folded(key) else set()
            is_shown = applies and (not self._is_folded(key) or (self._table, section) in self._unfolded)
            row.setVisible(is_shown)
            row.editor.setVisible(is_shown)
            row.waiting.setVisible(row.chooser is not None and key not in self._holding(key))
            row.mark(state.changed.get(key))
            if row.chooser:
                row.chooser.offer({each: key_label(self._table, each) for each in [*self._on_offer(key), key]})
                row.chooser.choose(key)
        for section, more in self.more.items():
            is_open = (self._table, section) in self._unfolded
            configure(more, visible=section in foldable, text=tr("Less") if is_open else tr("More"))
            more.setIcon(icon("less" if is_open else "more"))
            self._headings[section].setVisible(section in (used if section else foldable))
