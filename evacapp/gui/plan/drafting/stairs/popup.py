"""The panel on the plan in which a new stair's floors are chosen."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QFormLayout, QListWidget, QListWidgetItem, QPushButton, QWidget

from evacapp.gui.plan.drafting.bars import NumberBox
from evacapp.gui.plan.drafting.overlays import PlanOverlay, say_in
from evacapp.gui.plan.drafting.settings import WIDTH_OF_A_STAIR
from evacapp.gui.units import title_label
from evacapp.gui.widgets import Choice, configure, label, stack
from evacapp.text.message import joined, tr
from evacapp.text.units import with_unit

_TURNS = {None: tr("Best fit"), "left": tr("Left"), "right": tr("Right")}
_ARROWS = "→↗↑↖←↙↓↘"
_WIDTH, _MOST_ROWS = 270, 6


class StairPopup(PlanOverlay):
    """A new stair's floors, width, shape and way up, and what would come of them. `edited` follows each choice."""

    edited = Signal()

    def __init__(self, plan: QWidget) -> None:
        super().__init__(plan)
        self.floors, self.clear_width = QListWidget(), NumberBox(WIDTH_OF_A_STAIR)
        self.shapes, self.ways = Choice(tr("Its shape")), Choice(tr("The way that its first flight climbs"))
        self.turns = Choice(tr("The way that it turns as one climbs"), _TURNS)
        self.typed_width: float | None = None
        self.words, self.doubts = label(wrap=True), label(wrap=True)
        self.assuming = QPushButton(tr("Assume a stair behind a door line"))
        self.adding, cancel = configure(QPushButton(tr("Add")), default=True), QPushButton(tr("Cancel"))
        self._form = configure(QFormLayout(), verticalSpacing=3)
        rows = tr("Floors"), with_unit(tr("Width"), "m", fine=True), tr("Shape"), tr("Way up"), tr("Turns")
        for title, editor in zip(
            rows, (self.floors, self.clear_width, self.shapes, self.ways, self.turns), strict=True
        ):
            self._form.addRow(title_label(title), editor)
        buttons = stack(None, self.adding, cancel, across=True)
        self.setLayout(stack(self._form, self.words, self.doubts, self.assuming, buttons, margin=8))
        self.setFixedWidth(_WIDTH)
        self.floors.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.floors.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        for signal, slot in (
            (self.floors.itemChanged, self.edited),
            *((choice.currentIndexChanged, self.edited) for choice in (self.shapes, self.ways, self.turns)),
            (self.clear_width.typed, self._type_width),
            (self.clear_width.refused, self.edited),
            (self.assuming.clicked, lambda: self.shapes.choose("assumed")),
            (self.adding.clicked, self.accepted),
            (cancel.clicked, self.rejected),
        ):
            signal.connect(slot)

    @property
    def ticked(self) -> tuple[str, ...]:
        items = (self.floors.item(row) for row in reversed(range(self.floors.count())))
        return tuple(item.text() for item in items if item.checkState() == Qt.CheckState.Checked)

    def offer(
        self, floors: Mapping[str, bool], width: float, shapes: Mapping[str, str], shape: str, ways: Sequence[float]
    ) -> None:
        """Start afresh. `floors` run from the lowest up, and say which are ticked; `ways` are in degrees."""
        with QSignalBlocker(self):
            self.floors.clear()
            for name, is_ticked in reversed(list(floors.items())):
                item = QListWidgetItem(name, self.floors)
                item.setCheckState(Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked)
            self.floors.setFixedHeight(self.floors.sizeHintForRow(0) * min(len(floors), _MOST_ROWS) + 6)
            self.typed_width = None
            self.clear_width.show_number(width)
            self.shapes.offer(shapes)
            arrows: dict[float | None, str] = {
                way: tr("{arrow} {angle:.0f}°", arrow=_ARROWS[round(way / 45) % 8], angle=way) for way in sorted(ways)
            }
            self.ways.offer({None: tr("Best fit"), **arrows})
            for choice in (self.shapes, self.ways, self.turns):
                choice.setCurrentIndex(0)
            self.shapes.choose(shape)
        self.tell("")

    def show_rows(self, *, shapes: bool, ways: bool, turns: bool) -> None:
        for choice, applies in ((self.shapes, shapes), (self.ways, ways), (self.turns, turns)):
            self._form.setRowVisible(choice, applies)

    def tell(
        self, words: str, doubts: Sequence[str] = (), *, is_refusal: bool = False, may_assume: bool = False
    ) -> None:
        say_in(self.words, words, "bad" if is_refusal else "text")
        say_in(self.doubts, joined(doubts), "doubt")
        if self.assuming.hasFocus() or self.adding.hasFocus():
            self.floors.setFocus()
        self.doubts.setVisible(bool(doubts))
        self.assuming.setVisible(may_assume)
        self.adding.setEnabled(not is_refusal)
        if not self.isHidden():
            self.show_at(self.pos())

    def _type_width(self, width: float) -> None:
        self.typed_width = width
        self.edited.emit()
