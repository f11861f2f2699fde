"""The list in which the engineer confirms the stairs and the lift shafts that were recognised on a floor."""

from functools import partial

from PySide6.QtWidgets import QHeaderView, QMenu, QTableWidgetItem, QWidget

from evacapp.building import Stair
from evacapp.findings import Place
from evacapp.gui.forms.fields import format_value
from evacapp.gui.modelled import amend_stair
from evacapp.gui.open_study import OpenStudy
from evacapp.gui.plan.editor import PlanEditor
from evacapp.gui.plan.shafts import ShaftMark
from evacapp.gui.plan.shapes import table_of_floor
from evacapp.gui.theme import colour
from evacapp.gui.units import show_column_title
from evacapp.gui.widgets import grid, label, stack
from evacapp.study.editing.edits import Data, put, value_at
from evacapp.study.editing.places import as_list, served_floors
from evacapp.text.conversions import conversion
from evacapp.text.message import figure, tr, translated
from evacapp.text.quantities import FieldUnit
from evacapp.text.units import with_unit

WIDTH = with_unit(tr("Width"), "m", fine=True)


def width_cell(width: float) -> str:
    """A width (m) in the current units, for a column that is titled `WIDTH`."""
    return figure(*conversion("m", fine=True).with_format(width, ".2f"))


class StairChecks(QWidget):
    """A row for each stair that serves the shown floor, and then for each of its shafts."""

    def __init__(self, document: OpenStudy, editor: PlanEditor) -> None:
        super().__init__()
        self._document, self._editor, self._rows = document, editor, list[int | Stair | ShaftMark]()
        self.table, self.menu = grid((tr("Name"), tr("Use"), WIDTH)), QMenu(self)
        about = tr("A question mark shows a guess. Click a use to settle it. Checking the floor confirms its shafts.")
        self.setLayout(stack(label(about, faint=True, wrap=True), self.table, margin=2))
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.table.cellClicked.connect(self._click)
        editor.picker.stair_picked.connect(self._pick)
        document.changed.connect(self.refresh)

    def refresh(self) -> None:
        data, self._rows, rows = self._document.data, [], []
        for place, stair in enumerate(data.get("stairs", ())):
            if self._editor.shown.table in [("floors", table_of_floor(data, floor)) for floor in served_floors(stair)]:
                guessed = bool(stair.get("guessed"))
                use = tr("stair? ▾") if guessed else tr("stair ▾")
                use = {"escalator": tr("escalator ▾"), "walkway": tr("walkway ▾")}.get(str(stair.get("kind")), use)
                rows.append(
                    (
                        guessed,
                        str(stair.get("name")),
                        use,
                        format_value(FieldUnit.under(WIDTH).shown(stair.get("width"))),
                    )
                )
                self._rows.append(place)
        for own in self._document.model_stairs.values():
            if any(landing.floor == self._editor.floors.currentText() for landing in own.landings):
                use = tr("protected ▾") if own.protected else tr("ramp ▾") if own.kind == "ramp" else tr("stair ▾")
                rows.append((False, own.name, use, width_cell(own.width)))
                self._rows.append(own)
        for shaft in self._editor.shafts:
            rows.append(
                (not shaft.is_confirmed, shaft.name, tr("shaft ▾") if shaft.is_confirmed else tr("shaft? ▾"), "")
            )
            self._rows.append(shaft)
        show_column_title(self.table, 2, WIDTH)
        self.table.setRowCount(len(rows))
        for row, (guessed, *cells) in enumerate(rows):
            for column, text in enumerate(cells):
                item = QTableWidgetItem(translated(text))
                item.setForeground(colour("doubt" if guessed else "text"))
                self.table.setItem(row, column, item)

    def _pick(self, name: str) -> None:
        names = [entry.name if isinstance(entry, Stair) else None for entry in self._rows]
        if name in names:
            self.table.selectRow(names.index(name))

    def _click(self, row: int, column: int) -> None:
        self.menu.clear()
        floor = self._editor.floors.currentText()
        if isinstance(entry := self._rows[row], ShaftMark):
            self._editor.show_place(Place(floor, *entry.point))
            if entry.is_space:
                self.menu.addAction(tr("It is a shaft"), partial(self._decide, entry, "voids"))
            self.menu.addAction(tr("It is floor"), partial(self._decide, entry, "inside"))
        elif isinstance(entry, Stair):
            door = next((each.door for each in entry.landings if each.floor == floor), entry.landings[0].door)
            self._editor.show_place(Place(floor, *door.line.centroid.coords[0]))
            title = tr("It is not protected") if entry.protected else tr("It is protected")
            self.menu.addAction(title, partial(self._amend, entry.name, protected=not entry.protected or None))
            self.menu.addAction(tr("More settings…"), partial(self._amend, entry.name))
        else:
            self._document.select(("stairs", entry))
            self._editor.show_selection()
            self.menu.addAction(tr("It is a stair, as shown"), partial(self._change_stair, entry, is_stair=True))
            self.menu.addAction(tr("It is no stair"), partial(self._change_stair, entry, is_stair=False))
        if column == 1:
            cell = self.table.visualRect(self.table.model().index(row, 1))
            self.menu.popup(self.table.viewport().mapToGlobal(cell.bottomLeft()))

    def _amend(self, name: str, **changes: bool | None) -> None:
        self._document.edit(tr("change {name}", name=name), lambda data: amend_stair(data, name, **changes))

    def _change_stair(self, place: int, *, is_stair: bool) -> None:
        name = self._document.get(("stairs", place, "name"))
        step = tr("confirm {name}", name=name) if is_stair else tr("remove {name}", name=name)
        self._document.edit(step, lambda data: put(data, ("stairs", place, *["guessed"] * is_stair), None))

    def _decide(self, shaft: ShaftMark, verdict: str) -> None:
        """An earlier decision about the same shaft gives way."""

        def change(data: Data) -> None:
            for key in ("voids", "inside"):
                kept = [place for place in as_list(value_at(data, (*at, key))) if not shaft.is_at(place)]
                put(data, (*at, key), kept + [list(shaft.point)] * (key == verdict) or None)

        at = self._editor.shown.table or ()
        self._document.edit(tr("change {name}", name=shaft.name), change)
