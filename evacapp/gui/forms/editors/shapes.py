"""The editors of points and shapes, which are drawn on the plan and told in a few words."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableWidgetItem, QWidget

from evacapp.gui.forms.fields import KeyEditor, format_value, number_field, parse_quantity
from evacapp.gui.forms.tables.coordinates import (
    FORMS,
    LISTED,
    UNREADABLE,
    CoordinateRow,
    as_rows,
    from_rows,
    least_points,
)
from evacapp.gui.forms.tables.summaries import value_words
from evacapp.gui.widgets import button, configure, grid, is_accepted, label, stack
from evacapp.study.editing.places import as_list
from evacapp.study.glossary import Key
from evacapp.text.message import tr
from evacapp.text.quantities import FieldUnit
from evacapp.text.units import shown_title, with_unit

Draw = Callable[[], object] | None
"""Starts the tool that draws a key on the plan, if there is one."""


class PairField(KeyEditor):
    """Two numbers with their `titles`, such as a point's X and Y. One that is left empty has its default, or is 0."""

    is_wide = True

    def __init__(self, titles: Sequence[str], unit: FieldUnit, draw: Draw) -> None:
        super().__init__()
        self._shown: list[Any] = [0, 0]
        self._default: list[Any] = [0, 0]
        self.boxes = [number_field(unit, labelled=False) for _ in titles]
        self._clear = button("delete", tr("Clear it"), self._empty)
        parts: list[QWidget] = []
        for place, (title, box) in enumerate(zip(titles, self.boxes, strict=True)):
            parts += [label(title, faint=True), box]
            box.edited.connect(partial(self._set, place))
        drawing = [button("pick", tr("Click it on the plan"), draw)] if draw else []
        self.setLayout(stack(*parts, label(unit.label, faint=True), *drawing, self._clear, across=True))
        self.setFocusProxy(self.boxes[0])

    def show_value(self, value: Any, default: Any) -> None:
        self._default = default or [0, 0]
        stated = [*as_list(value), None, None][:2]
        self._shown = [usual if each is None else each for each, usual in zip(stated, self._default, strict=True)]
        self._clear.setEnabled(value is not None)
        for box, each, usual in zip(self.boxes, stated, default or (None, None), strict=True):
            box.empty = self.empty
            box.show_value(each, usual)

    def _set(self, place: int, number: Any) -> None:
        pair = list(self._shown)
        pair[place] = self._default[place] if number is None else number
        self.edited.emit(pair)

    def _empty(self) -> None:
        self.edited.emit(None)


class ShapeField(KeyEditor):
    """A shape or a list in a few words, with buttons to draw it, to see its coordinates and to clear it."""

    def __init__(self, key: Key, title: str, draw: Draw) -> None:
        super().__init__()
        self._key, self._title, self.words = key, title, label(wrap=True)
        self._value: Any = None
        self._clear = button("delete", tr("Clear it"), lambda: self.edited.emit(None))
        about = tr("Draw more on the plan") if key.name in LISTED else tr("Draw it on the plan")
        buttons = [button("pick", about, draw)] if draw else []
        buttons += [button("coordinates", tr("Exact coordinates…"), self._type)] if key.name in FORMS else []
        row = configure(stack(self.words, *buttons, self._clear, across=True, grow=0), spacing=0)
        self.setLayout(row)
        self.setFocusProxy((*buttons, self._clear)[0])

    def show_value(self, value: Any, default: Any) -> None:
        self._value = value
        self.words.setText(self.empty or tr("none") if value is None else value_words(self._key, value))
        self._clear.setEnabled(value is not None)

    def _type(self) -> None:
        table = CoordinateTable(self._key.name, self._value)
        if is_accepted(self, self._title, stack(table), table.read) and table.value != self._value:
            self.edited.emit(table.value)


class CoordinateTable(QWidget):
    """The points of a key's shapes, to be typed. `value` is what they made when they were last `read`."""

    def __init__(self, key: str, value: Any) -> None:
        super().__init__()
        self._key, self._given, self.value = key, value, value
        self.fault = label(wrap=True, bold=True)
        try:
            self._rows = as_rows(key, value)
        except UNREADABLE:
            self._rows = []
            self.fault.setText(tr("What the study has is not a valid shape. Type its points afresh."))
        columns = [tr("Shape"), tr("Outline"), with_unit(tr("X"), "m"), with_unit(tr("Y"), "m")]
        columns += [with_unit(tr("Level"), "m"), with_unit(tr("Width"), "m", fine=True)] * (FORMS[key] == "path")
        self.view, self._units = grid(list(map(shown_title, columns))), list(map(FieldUnit.under, columns))
        self.view.setEditTriggers(QAbstractItemView.EditTrigger.AllEditTriggers)
        self.view.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.view.setColumnHidden(0, key not in LISTED)
        self.view.setColumnHidden(1, all(row.ring == 1 for row in self._rows))
        for place, row in enumerate(self._rows or [CoordinateRow(1, 1, ())] * least_points(key)):
            self._insert(place, (row.shape, row.ring, *row.point))
        self._first = self._texts()
        buttons = (
            button("add", tr("Add a point after this one"), self._add, tr("Add a point")),
            button("delete", tr("Remove this point"), self._remove, tr("Remove")),
        )
        self.setLayout(stack(self.view, stack(*buttons, None, across=True), self.fault))

    def _insert(self, row: int, values: Sequence[Any]) -> None:
        """A cell keeps its exact value, which holds for as long as its rounded text is not changed."""
        self.view.insertRow(row)
        for column, unit in enumerate(self._units):
            value = values[column] if column < len(values) else None
            self.view.setItem(row, column, item := QTableWidgetItem(format_value(unit.shown(value))))
            item.setData(Qt.ItemDataRole.UserRole, value if unit.converts else None)

    def _value(self, row: int, column: int, text: str) -> Any:
        unit, kept = self._units[column], self.view.model().index(row, column).data(Qt.ItemDataRole.UserRole)
        return kept if kept is not None and text == format_value(unit.shown(kept)) else parse_quantity(unit, text)

    def _texts(self) -> list[list[str]]:
        model, columns = self.view.model(), range(self.view.columnCount())
        return [[model.index(row, n).data().strip() for n in columns] for row in range(self.view.rowCount())]

    def _add(self) -> None:
        """In a list of points, each is a shape of its own."""
        texts = self._texts()
        row = self.view.currentRow() if self.view.currentRow() >= 0 else len(texts) - 1
        numbers = texts[row][:2] if texts else ["1", "1"]
        if FORMS[self._key] == "point":
            row, numbers[0] = len(texts) - 1, str(1 + max((int(t[0]) for t in texts if t[0].isdecimal()), default=0))
        self._insert(row + 1, numbers)
        self.view.setCurrentCell(row + 1, 2)

    def _remove(self) -> None:
        self.view.removeRow(self.view.currentRow())

    def read(self) -> bool:
        """Whether the points make shapes. If not, it says why."""
        self.view.setCurrentCell(-1, -1)  # Takes what is being typed.
        try:
            rows = [self._row(number, texts) for number, texts in enumerate(self._texts(), 1) if any(texts[2:])]
            self.value = self._given if self._texts() == self._first else from_rows(self._key, rows)
        except ValueError as error:
            self.fault.setText(str(error))
            return False
        return True

    def _row(self, number: int, texts: list[str]) -> CoordinateRow:
        texts = texts if texts[-1] or not texts[4:] else texts[:-1]
        shape, ring, *point = (self._value(number - 1, column, text) for column, text in enumerate(texts))
        are_numbers = all(isinstance(each, int | float) and math.isfinite(each) for each in point)
        if not (are_numbers and isinstance(shape, int) and isinstance(ring, int)):
            raise ValueError(tr("Row {number} needs a number in each column.", number=number))
        return CoordinateRow(shape, ring, tuple(point))
