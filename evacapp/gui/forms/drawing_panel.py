"""The panel in which the engineer checks what was made of the drawing: its unit, layers, doors and stairs."""

import copy
from collections.abc import Callable
from functools import partial
from typing import get_args

from PySide6.QtCore import QEvent, QSignalBlocker, Qt, QTimer
from PySide6.QtWidgets import QCheckBox, QHeaderView, QMenu, QTableWidget, QTableWidgetItem, QTabWidget, QWidget

from evacapp.building import Door
from evacapp.findings import Place
from evacapp.gui.forms.fields import parse_quantity
from evacapp.gui.forms.known_length import ask_scale
from evacapp.gui.forms.model_panel import ModelPanel
from evacapp.gui.forms.stair_checks import WIDTH, StairChecks, width_cell
from evacapp.gui.open_study import OpenStudy
from evacapp.gui.plan.drafting.tools import TOOLS
from evacapp.gui.plan.editor import PlanEditor
from evacapp.gui.plan.picking.editing import edit_things, set_width
from evacapp.gui.theme import ROLE_INKS, colour
from evacapp.gui.things import Thing, ThingKind, address_of
from evacapp.gui.titles import key_name
from evacapp.gui.units import show_column_title
from evacapp.gui.widgets import Choice, button, configure, grid, label, panel, stack, tip
from evacapp.importers import Role
from evacapp.importers.drawing import METRES
from evacapp.importers.recognition.doors.classification import HINT_REACH
from evacapp.study.editing.draft_checks import confirm_floor, is_confirmed
from evacapp.study.editing.edits import Data, put, value_at
from evacapp.study.editing.places import as_list, as_value
from evacapp.study.editing.things.commands import state_thing
from evacapp.study.editing.things.doorways import set_door_kind
from evacapp.study.editing.things.lookup import doorways_on
from evacapp.text.message import tr, translated
from evacapp.text.quantities import FieldUnit

_USES = {"exit": tr("exit ▾"), "opening": tr("shut ▾"), "door": tr("door ▾")}


def _set_unit(unit: str | None, table: Data) -> None:
    if table.get("units") != unit or "scale" in table:
        for key, value in (("units", unit), ("scale", None), ("anchors", None)):  # Another scale moves every point.
            put(table, (key,), value)


def _set_role(layer: str, role: str | None, table: Data) -> None:
    for each in get_args(Role):
        known = as_list(value_at(table, ("layers", each)))
        if (names := [name for name in known if name != layer] + [layer] * (each == role)) != known:
            put(table, ("layers", each), names or None)


class DrawingPanel(QWidget):
    """Shows the unit, the layers' roles and the doors that were read from a floor's drawing, and corrects them."""

    def __init__(self, document: OpenStudy, editor: PlanEditor) -> None:
        super().__init__()
        units: dict[str | None, str] = {None: tr("guessed")}
        units.update({unit: unit for unit in METRES})
        units["scale"] = tr("by a known length")
        self._document, self._editor, self._doors = document, editor, list[tuple[Thing, Door]]()
        self.units, self._size = (
            Choice(tr("The drawing's unit"), units),
            label(faint=True, wrap=True),
        )
        self.confirmed = configure(
            QCheckBox(tr("I have checked this floor")), toolTip=tip(tr("Until then, results are for screening only."))
        )
        self.layers, self.doors, self.pages = (
            grid((tr("Layer"), tr("Role"))),
            grid((tr("Door"), tr("Use"), WIDTH)),
            QTabWidget(),
        )
        self.menu, self.stairs = QMenu(self), StairChecks(document, editor)
        about = tr(
            "Doors to the outside are taken for exits. Other openings stay shut until you make them exits. "
            "Click a use, or double-click a width."
        )
        self.pages.addTab(panel(stack(label(about, faint=True, wrap=True), self.doors, margin=2)), tr("Doors"))
        self.pages.addTab(
            panel(stack(label(tr("Click a role to change it."), faint=True), self.layers, margin=2)), tr("Layers")
        )
        self.pages.addTab(self.stairs, tr("Stairs"))
        self.model, unit = ModelPanel(document), label(tr("Unit"))
        tools = {
            t.name: button(t.name, tr("{tool}. {hint}", tool=t.title, hint=t.hint), partial(self._use, t.name))
            for t in TOOLS
            if t.name in ("ruler", "scale", "region", "yard", "void")
        }
        self._of_a_drawing = unit, self.units, tools["scale"]
        self.setLayout(
            stack(
                stack(unit, self.units, *tools.values(), across=True, grow=1),
                self._size,
                self.model,
                self.pages,
                self.confirmed,
                margin=4,
            )
        )
        for table in (self.layers, self.doors):
            table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
            table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.layers.setTextElideMode(Qt.TextElideMode.ElideLeft)
        self.doors.setEditTriggers(QTableWidget.EditTrigger.DoubleClicked | QTableWidget.EditTrigger.AnyKeyPressed)
        self.units.activated.connect(self._choose_unit)
        editor.drafter.measured.connect(self._ask_scale)
        self.confirmed.clicked.connect(self._confirm)
        self.layers.cellClicked.connect(self._click_layer)
        self.doors.cellClicked.connect(self._click_door)
        self.doors.itemChanged.connect(self._set_width)
        self.pages.currentChanged.connect(lambda: self._highlight(None))
        editor.picker.door_picked.connect(self._pick)
        editor.picker.stair_picked.connect(lambda: self.pages.setCurrentWidget(self.stairs))
        document.changed.connect(self._show_table)
        for signal in (document.previewed, editor.floors.currentIndexChanged):
            signal.connect(lambda: QTimer.singleShot(0, self, self._refresh))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            QTimer.singleShot(0, self, self._refresh)

    def _use(self, name: str) -> None:
        self._editor.drafter.use(next(tool for tool in TOOLS if tool.name == name))

    def _choose_unit(self) -> None:
        if self.units.value == "scale":
            self._show_table()
            self._use("scale")
        else:
            self._change(tr("set {key}", key=key_name("units")), partial(_set_unit, self.units.value))

    def _ask_scale(self, measured: float) -> None:
        if table := self._editor.shown.table:
            self._editor.hinted.emit(ask_scale(self, self._document, table, measured))

    def _confirm(self, is_checked: bool) -> None:
        if at := self._editor.shown.table:
            confirm = partial(confirm_floor, at, self._document.preview.checksums)
            withdraw = partial(put, address=(*at, "confirmed"), value=False)
            self._document.edit(tr("set {key}", key=key_name("confirmed")), confirm if is_checked else withdraw)

    def _change(self, step: str, change: Callable[[Data], None]) -> None:
        """Change how the shown floor's drawing is read. What is then made of it has to be checked again."""

        def reread(data: Data) -> None:
            before = copy.deepcopy(table := value_at(data, at))
            change(table)
            if table != before:
                table.pop("confirmed", None)

        if at := self._editor.shown.table or ():
            self._document.edit(step, reread)

    def _show_table(self) -> None:
        table = (self._document.get(self._editor.shown.table) if self._editor.shown.table else None) or {}
        self.setEnabled("drawing" in table)
        is_model = self._editor.shown.is_model
        self.model.setVisible(is_model)
        self.pages.setTabVisible(1, not is_model)
        for part in self._of_a_drawing:
            part.setVisible(not is_model)
        self.units.choose("scale" if "scale" in table else table.get("units"))
        self.confirmed.setChecked(is_confirmed(table, self._document.preview.checksums))

    def _refresh(self) -> None:
        self._show_table()
        self.stairs.refresh()
        plan, layers = self._editor.shown.plan, self._editor.shown.layers
        left, bottom, right, top = plan.floor.walkable.bounds if plan else (0, 0, 0, 0)
        self._size.setText(
            tr(
                "{width:,.1f (m)} × {depth:,.1f m}, {area:,.0f m²} walkable",
                width=right - left,
                depth=top - bottom,
                area=plan.floor.walkable.area,
            )
            if plan
            else ""
        )
        self.layers.setRowCount(len(layers))
        for row, layer in enumerate(layers):
            name, role = (
                QTableWidgetItem(layer.name),
                QTableWidgetItem(tr("{role} ▾", role=key_name(layer.role) if layer.role else tr("not used"))),
            )
            role.setForeground(colour(ROLE_INKS.get(layer.role, "faint")))
            for column, item in enumerate((name, role)):
                item.setToolTip(tip(tr("{layer}: {reason}", layer=layer.name, reason=layer.reason)))
                self.layers.setItem(row, column, item)
        doors = list(doorways_on(plan.floor)) if plan else []
        self._doors = [(thing, door) for kind in _USES for thing, door in doors if thing.kind == kind]
        with QSignalBlocker(self.doors):
            show_column_title(self.doors, 2, WIDTH)
            self.doors.setRowCount(len(self._doors))
            for row, (thing, door) in enumerate(self._doors):
                cells = (
                    thing.own_name,
                    tr("exit? ▾") if door.guessed and thing.kind == "exit" else translated(_USES[thing.kind]),
                    width_cell(door.width),
                )
                for column, item in enumerate(map(QTableWidgetItem, cells)):
                    item.setFlags(item.flags() if column == 2 else item.flags() & ~Qt.ItemFlag.ItemIsEditable)
                    item.setForeground(colour({"exit": "good", "opening": "doubt"}.get(thing.kind, "text")))
                    self.doors.setItem(row, column, item)

    def _highlight(self, layer: str | None) -> None:
        self._editor.highlighted_layer = layer
        self._editor.canvas.redraw()

    def _popup(self, table: QTableWidget, row: int) -> None:
        self.menu.popup(table.viewport().mapToGlobal(table.visualRect(table.model().index(row, 1)).bottomLeft()))

    def _click_layer(self, row: int, column: int) -> None:
        name = self._editor.shown.layers[row].name
        self._highlight(name)
        if column == 1:
            self.menu.clear()
            for role in (*get_args(Role), None):
                self.menu.addAction(
                    key_name(role) if role else tr("as recognised"), partial(self._set_role, name, role)
                )
            self._popup(self.layers, row)

    def _set_role(self, layer: str, role: str | None) -> None:
        self._highlight(None)
        self._change(tr("change a layer's role"), partial(_set_role, layer, role))

    def _pick(self, name: str) -> None:
        self.pages.setCurrentIndex(0)
        self.doors.selectRow(next((row for row, (_, door) in enumerate(self._doors) if door.name == name), 0))

    def _click_door(self, row: int, column: int) -> None:
        thing, door = self._doors[row]
        self._editor.show_place(Place(thing.floor, *door.line.centroid.coords[0]))
        self._document.pick([thing])
        if column == 1:
            self.menu.clear()
            uses: dict[ThingKind, str] = {"door": tr("It is a door")} if thing.kind == "door" else {}
            uses["exit"], uses["opening"] = tr("It is an exit"), tr("It is shut")
            for kind, title in uses.items():
                self.menu.addAction(title, partial(self._decide, thing, door, kind))
            if thing.kind != "opening":
                step = tr("change {name}", name=door.name)
                more = partial(edit_things, self._document, step, lambda works: state_thing(works, thing))
                self.menu.addAction(tr("More settings…"), more)
            self._popup(self.doors, row)

    def _decide(self, thing: Thing, door: Door, kind: ThingKind) -> None:
        """A door of the drawing is known by a point on it, which holds in a revised drawing too.

        An earlier decision gives way. A door that has a table, or needs one, is changed there.
        """

        def change(data: Data) -> None:
            for key in ("accept", "reject"):
                kept = [
                    p for p in value_at(data, (*at, key)) or () if abs(complex(*p) - complex(*point)) > HINT_REACH / 2
                ]
                put(data, (*at, key), kept + [point] * (key == verdict) or None)

        at, point = self._editor.shown.table or (), as_value(door.line.centroid)
        verdict = "reject" if kind == "opening" else "accept"
        step = tr("accept {door}", door=door.name) if verdict == "accept" else tr("reject {door}", door=door.name)
        if address_of(self._document.data, thing) or (thing.kind, kind) == ("door", "exit"):
            edit_things(self._document, step, lambda works: [set_door_kind(works, thing, kind)])
        else:
            self._document.edit(step, change)

    def _set_width(self, item: QTableWidgetItem) -> None:
        thing, width = self._doors[item.row()][0], parse_quantity(FieldUnit.under(WIDTH), item.text().strip())
        QTimer.singleShot(
            0, self, lambda: set_width(self._document, [thing], width)
        )  # The item must outlive its signal.
        QTimer.singleShot(0, self, self._refresh)
