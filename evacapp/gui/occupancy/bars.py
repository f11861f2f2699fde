"""The strips around the table: its filter, the values for the selected rows, its notices, and the totals."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QDoubleSpinBox, QFrame, QHeaderView, QLabel, QLineEdit, QPushButton, QWidget

from evacapp.gui.icons import icon
from evacapp.gui.occupancy.cells import AREA_UNIT, LOAD, PEOPLE, PROFILE, USE, heading, plain_in
from evacapp.gui.occupancy.model import RowFilter
from evacapp.gui.units import UnitsLabel, show_column_title
from evacapp.gui.widgets import Choice, caption, configure, fill, grid, label, stack, tip
from evacapp.scenario.occupancy.schedule import FloorTotal, OccupancyRow
from evacapp.text.message import figure, joined, tr, translated
from evacapp.text.units import converted, with_unit

_MOST_LINES, _MOST_FLOORS = 4, 7


class FilterBar(QWidget):
    """Which rows are seen."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.words = configure(QLineEdit(), placeholderText=tr("Find a room, use or group"), clearButtonEnabled=True)
        self.floors = Choice(tr("Show the rooms of one floor"))
        kinds = {None: tr("All rooms"), True: tr("Empty rooms"), False: tr("With people")}
        self.kinds = Choice(tr("Show the rooms in which nobody starts, or the others"), kinds, fits=True)
        self.least, self.most = (
            configure(QDoubleSpinBox(), decimals=0, maximum=999_999, specialValueText=text, toolTip=tip(about))
            for text, about in (
                (tr("any"), tr("Minimum area")),
                (tr("any"), tr("Maximum area")),
            )
        )
        self.floors.setMinimumContentsLength(12)
        areas = label(tr("Area from")), self.least, label(tr("to")), self.most, UnitsLabel(lambda: AREA_UNIT.label)
        self.setLayout(stack(self.words, self.floors, self.kinds, *areas, across=True, grow=0))
        for signal in (
            self.words.textChanged,
            *(box.currentIndexChanged for box in (self.floors, self.kinds)),
            *(box.valueChanged for box in (self.least, self.most)),
        ):
            signal.connect(self.changed)

    @property
    def wanted(self) -> RowFilter:
        limits = AREA_UNIT.typed(self.least.value()), AREA_UNIT.typed(self.most.value()) or math.inf
        return RowFilter(self.words.text(), self.floors.value, *limits, self.kinds.value)

    def clear(self) -> None:
        """Let every row pass. `changed` does not follow."""
        with QSignalBlocker(self):
            self.words.clear()
            for box in (self.floors, self.kinds):
                box.choose(None)
            for limit in (self.least, self.most):
                limit.setValue(0)


class ValueBar(QWidget):
    """What the selected rows have in common. `entered` carries a column, and a text for all of them."""

    entered = Signal(int, str)

    def __init__(self) -> None:
        super().__init__()
        self.lists = {column: Choice() for column in (USE, PROFILE)}
        self.numbers = {column: configure(QLineEdit(), maximumWidth=60) for column in (LOAD, PEOPLE)}
        self.numbers[PEOPLE].setToolTip(tip(tr("The number of people in each of the selected rooms")))
        boxes: dict[int, QWidget] = {**self.lists, **self.numbers}
        parts = (each for column in sorted(boxes) for each in (UnitsLabel(partial(heading, column)), boxes[column]))
        self.lists[PROFILE].setMinimumContentsLength(11)
        self.setLayout(stack(*parts, across=True, grow=1))
        for column, box in self.lists.items():
            box.activated.connect(lambda _, column=column, box=box: self.entered.emit(column, box.value))
        for column, line in self.numbers.items():
            line.editingFinished.connect(lambda column=column: self._enter(column))

    def _enter(self, column: int) -> None:
        if (line := self.numbers[column]).isModified():
            line.setModified(False)
            self.entered.emit(column, line.text())

    def show_rows(self, rows: Sequence[OccupancyRow], choices: Callable[[int], Mapping[str, str]]) -> None:
        self.setEnabled(bool(rows))
        texts = {column: {plain_in(row, column) for row in rows} for column in (*self.lists, *self.numbers)}
        for column, box in self.lists.items():
            box.offer(choices(column))
            box.setPlaceholderText(tr("various") if len(texts[column]) > 1 else next(iter(texts[column]), "") or " ")
            box.setCurrentIndex(box.findText(min(texts[column])) if len(texts[column]) == 1 else -1)
        for column, line in self.numbers.items():
            line.setPlaceholderText(tr("various") if len(texts[column]) > 1 else "")
            if not (line.isModified() and rows):
                line.setText(min(texts[column]) if len(texts[column]) == 1 else "")


class EditNotice(QFrame):
    """What an edit refused or left out. It stays until it is closed, or until the study changes."""

    def __init__(self) -> None:
        super().__init__(frameShape=QFrame.Shape.StyledPanel)
        self.hide()
        self.text, self.rest, self._sign = label(wrap=True), QPushButton(), QLabel()
        self._go_on: Callable[[], object] | None = None
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        close = QPushButton(tr("Close"))
        close.clicked.connect(self.hide)
        self.setLayout(stack(self._sign, self.text, self.rest, close, across=True, margin=4, grow=1))
        self.rest.clicked.connect(lambda: self._go_on and self._go_on())

    def say(self, sign: str, lines: Sequence[str], offer: str = "", go_on: Callable[[], object] | None = None) -> None:
        """Show some lines beside an icon, and perhaps a button that goes on. With no lines, hide."""
        shown = list(lines[:_MOST_LINES])
        if more := lines[_MOST_LINES:]:
            shown.append(tr("And {count:,} more. Point here to read them.", count=len(more)))
        self._sign.setPixmap(icon(sign).pixmap(18))
        self.text.setText(joined(shown, "\n"))
        self.text.setToolTip("".join(map(tip, more[:40])))
        self._go_on = go_on
        configure(self.rest, text=caption(offer), visible=go_on is not None)
        self.setVisible(bool(lines))


class TotalsTable(QWidget):
    """The totals of the building and of each floor. `floor_chosen` follows a click on one."""

    floor_chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.view = grid([tr("Floor"), "", "", tr("People")])
        self.view.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.view.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.view.setToolTip(tip(tr("The area of all rooms, that of the rooms in which nobody starts, and the people")))
        self._floors: list[str] = []
        self.setLayout(stack(self.view))
        self.view.cellClicked.connect(lambda line: self.floor_chosen.emit(self._floors[line]))

    def show_totals(self, totals: Mapping[str, FloorTotal]) -> None:
        self._floors = ["", *totals]
        lines: list[tuple[str, FloorTotal]] = [(tr("Building"), sum(totals.values(), FloorTotal()))]
        lines += [(floor or tr("Any floor"), total) for floor, total in totals.items()]
        show_column_title(self.view, 1, AREA_UNIT.label)
        show_column_title(self.view, 2, with_unit(tr("Empty"), "m²"))
        sizes = ((*(converted(area, "m²") for area in (each.area, each.empty_area)), each.people) for _, each in lines)
        figures = ((figure(n, ",.0f") for n in own) for own in sizes)
        fill(self.view, [(translated(name), *own) for (name, _), own in zip(lines, figures, strict=True)], "lrrr")
        bold = self.view.font()
        bold.setBold(True)
        for item in filter(None, (self.view.item(0, column) for column in range(self.view.columnCount()))):
            item.setFont(bold)
        height = self.view.horizontalHeader().sizeHint().height() + 4
        self.view.setFixedHeight(height + min(len(lines), _MOST_FLOORS) * self.view.rowHeight(0))
