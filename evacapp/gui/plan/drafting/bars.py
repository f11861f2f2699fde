"""The bars round the plan: the tools beside it, and the settings of the one in use above it."""

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import QEvent, QSignalBlocker, QSize, Qt, Signal
from PySide6.QtGui import QAction, QPalette
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLineEdit, QSizePolicy, QToolButton, QWidget

from evacapp.gui.open_study import OpenStudy
from evacapp.gui.plan.drafting.memory import ToolMemory
from evacapp.gui.plan.drafting.settings import ToolSetting
from evacapp.gui.plan.drafting.strokes import Tool
from evacapp.gui.plan.drafting.tools import GROUPS, SELECT, TOOLS
from evacapp.gui.plan.drafting.typed import TypingError, read_in
from evacapp.gui.theme import colour
from evacapp.gui.units import is_change_of_units, title_label
from evacapp.gui.widgets import Choice, caption, configure, label, panel, scroll_area, stack, tip
from evacapp.text.message import tr, translated
from evacapp.text.quantities import FieldUnit
from evacapp.text.units import shown_title

_WIDEST_CHOICE = 230


def tool_palette(actions: Mapping[str, QAction], extra: Sequence[QAction]) -> QWidget:
    """A button for every tool, two abreast under the titles of their groups. The `extra` ones stand beside Select."""
    rows = configure(QGridLayout(), spacing=0)
    for title, tools in GROUPS.items():
        if title:
            rows.addWidget(label(title, faint=True, size=0.8), rows.rowCount(), 0, 1, 2, Qt.AlignmentFlag.AlignCenter)
        first = rows.rowCount()
        for number, action in enumerate([*(actions[tool.name] for tool in tools), *(() if title else extra)]):
            button = configure(QToolButton(), defaultAction=action, autoRaise=True, iconSize=QSize(18, 18))
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            rows.addWidget(button, first + number // 2, number % 2)
    content = panel(stack(rows, None, margin=2))
    area = configure(scroll_area(), widget=content, fixedWidth=content.sizeHint().width())
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    return area


class NumberBox(QLineEdit):
    """A box for the number of a setting, in the current units, to stand beside its `title_label`.

    `typed` carries each valid one in SI units, and `fault` says why the text is none.
    """

    typed = Signal(object)
    refused = Signal(str)

    def __init__(self, setting: ToolSetting) -> None:
        super().__init__(maxLength=20)
        self._setting, self._shown, self.fault = setting, setting.default, ""
        self._unit, self._last = FieldUnit.under(setting.title), setting.default
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("000000") + 10)
        self.textEdited.connect(self._read)

    def show_number(self, value: float) -> None:
        self._shown = self._last = value
        self.setText(f"{self._unit.shown(value):g}")
        self._mark("")

    def changeEvent(self, event: QEvent) -> None:
        if is_change_of_units(event):
            self.show_number(self._shown if self.fault else self._last)
        super().changeEvent(event)

    def _read(self, text: str) -> None:
        setting, title = self._setting, shown_title(self._setting.title)
        try:
            number = read_in(self._unit, text)
        except TypingError as error:
            self._mark(tr("{setting}: {reason}", setting=title, reason=error.args[0]))
            return
        value, (low, high) = int(number) if number.is_integer() else number, setting.limits or (0, 0)
        if setting.accepts(value, {}):
            self._last = value
            self._mark("")
            self.typed.emit(value)
        elif low <= value <= high:
            self._mark(tr("{setting}: type a whole number.", setting=title))
        else:
            self._mark(
                tr(
                    "{setting}: type a number from {low:g} to {high:g}.",
                    setting=title,
                    low=self._unit.shown(low),
                    high=self._unit.shown(high),
                )
            )

    def _mark(self, fault: str) -> None:
        self.fault, inks = fault, QPalette()
        if fault:
            inks.setColor(QPalette.ColorRole.Text, colour("bad"))
            self.typed.emit(self._shown)  # Its first digits were valid, and must not be kept.
            self.refused.emit(fault)
        self.setPalette(inks)


class SettingsBar(QWidget):
    """The name of the tool in use, and its settings or else its hint. It keeps its size, so the plan never moves.

    `editors` are those of the tool, by key. `refused` says what is wrong with a number, and `finished` follows Enter.
    """

    refused = Signal(str)
    finished = Signal()

    def __init__(self, document: OpenStudy, memory: ToolMemory) -> None:
        super().__init__()
        self._document, self._memory, self._tool = document, memory, SELECT
        self._title, self._hint = label(bold=True), label(faint=True)
        self._rows = {tool.name: {each.key: self._row(tool, each) for each in tool.settings} for tool in TOOLS}
        rows = [row for own in self._rows.values() for row, _ in own.values()]
        self.setLayout(configure(stack(self._title, *rows, self._hint, across=True, grow=len(rows) + 1), spacing=10))
        self.setContentsMargins(3, 0, 3, 0)
        self._hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(max(row.sizeHint().height() for row in rows))
        self.show_tool(SELECT)
        memory.changed.connect(self._refresh)
        document.changed.connect(self._refresh)

    @property
    def editors(self) -> dict[str, QWidget]:
        return {key: editor for key, (_, editor) in self._rows.get(self._tool.name, {}).items()}

    @property
    def fault(self) -> str:
        """Why the tool cannot be used until a number is mended, if there is a reason."""
        boxes = (box for box in self.editors.values() if isinstance(box, NumberBox) and box.isVisibleTo(self))
        return next((box.fault for box in boxes if box.fault), "")

    def show_tool(self, tool: Tool) -> None:
        self._tool = tool
        self._title.setText(translated(tool.title))
        configure(self._hint, text="" if tool.settings else translated(tool.hint), toolTip=tip(tool.hint))
        for row in (row for own in self._rows.values() for row, _ in own.values()):
            row.hide()
        self._refresh(afresh=True)

    def _row(self, tool: Tool, setting: ToolSetting) -> tuple[QWidget, QWidget]:
        remember = partial(self._memory.remember, tool, setting.key)
        editor: QWidget
        if setting.choices:
            editor = choice = configure(Choice(setting.title, fits=True), maximumWidth=_WIDEST_CHOICE)
            choice.currentIndexChanged.connect(lambda: remember(choice.value))
            choice.activated.connect(self.finished)
        elif setting.limits:
            editor = box = NumberBox(setting)
            box.typed.connect(remember)
            box.refused.connect(self.refused)
            box.returnPressed.connect(self.finished)
        else:
            editor = tick = configure(QCheckBox(caption(setting.title)), focusPolicy=Qt.FocusPolicy.TabFocus)
            tick.toggled.connect(remember)
            return tick, tick
        return panel(stack(*[title_label(setting.title)] * bool(setting.title), editor, across=True)), editor

    def _refresh(self, *, afresh: bool = False) -> None:
        values = self._memory.values(self._tool)
        for setting in self._tool.settings:
            (row, editor), value = self._rows[self._tool.name][setting.key], values[setting.key]
            row.setVisible(setting.applies(values))
            with QSignalBlocker(editor):
                if isinstance(editor, Choice) and setting.choices:
                    editor.offer(setting.choices(self._document.data))
                    editor.choose(value)
                    editor.setToolTip(tip(editor.currentText()))  # The box may be too narrow for a preset's name.
                elif isinstance(editor, QCheckBox):
                    editor.setChecked(value)
                elif isinstance(editor, NumberBox) and (afresh or not (editor.hasFocus() or editor.fault)):
                    editor.show_number(value)
