"""The plan in the middle of the window. It paints one floor, and hands the pointer to the drafter or the picker."""

from collections.abc import Sequence

import numpy as np
import shapely
from PySide6.QtCore import Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QWidget

from evacapp.findings import Place
from evacapp.gui.open_study import OpenStudy
from evacapp.gui.plan.canvas import Canvas
from evacapp.gui.plan.drafting.drafter import Drafter
from evacapp.gui.plan.drafting.stops import paint_stops
from evacapp.gui.plan.drafting.tools import SELECT
from evacapp.gui.plan.floor_drawing import Heatmap, paint_fittings, paint_ground, pointer_text
from evacapp.gui.plan.height_drawing import paint_stair
from evacapp.gui.plan.painter import PlanPainter
from evacapp.gui.plan.picking.picker import Picker
from evacapp.gui.plan.picking.standing_lines import standing_lines
from evacapp.gui.plan.preview_drawing import (
    OVERLAYS,
    TracedPicture,
    paint_layers,
    paint_people,
    paint_seats,
    preview_heatmap,
)
from evacapp.gui.plan.scenario_marks import ChangeMark, change_marks, paint_changes
from evacapp.gui.plan.shafts import ShaftMark, paint_shafts, shafts_on
from evacapp.gui.plan.shown_floor import ShownFloor
from evacapp.gui.theme import colour
from evacapp.gui.things import Mark
from evacapp.gui.widgets import Choice, button, configure, label, stack, tip
from evacapp.text.message import tr


class PlanEditor(QWidget):
    """The plan of one floor. `hinted` carries advice for the status bar, and `pointed` what is under the pointer."""

    hinted = Signal(str)
    pointed = Signal(str)

    def __init__(self, document: OpenStudy) -> None:
        super().__init__()
        self._document, self.canvas = document, Canvas(self._paint_plan, self._paint_edits)
        self.shown = ShownFloor(document, self)
        self.drafter = Drafter(document, self.shown, self.canvas)
        self.picker = Picker(document, self.shown, self.canvas, self.drafter)
        self.floors, self.overlays = self.shown.choice, Choice(tr("What to lay over the plan"), OVERLAYS, fits=True)
        about = tip(tr("Show the drawing's own lines, coloured by their role"))
        self.lines = configure(QCheckBox(tr("Drawing")), checked=True, toolTip=about)
        self.highlighted_layer: str | None = None
        self._marks: Sequence[Mark] = ()
        self._heatmap: Heatmap | None = None
        self.changes: list[ChangeMark] = []
        self._traced, self._has_fitted, self._scale = TracedPicture(), False, 0.0
        fit = button("fit", tr("Fit the floor into view (Ctrl+0)"), self.fit)
        choices = self.floors, self.overlays, self.lines, self.drafter.aids.bar
        self.floors.setMinimumWidth(80)  # A long name must not widen the window.
        top = stack(label(tr("Floor")), *choices, None, fit, across=True, margin=3)
        self.setLayout(configure(stack(top, self.drafter.bar, self.canvas, grow=2), spacing=2))
        self.canvas.grabs = lambda point: self._hand.grab(point)
        for signal, slot in (
            (self.canvas.pointed, self._point),
            (self.canvas.clicked, lambda point: self._hand.click(point)),
            (self.canvas.dragged, lambda point, dropped: self._hand.drag(point, dropped)),
            (self.canvas.double_clicked, lambda: self._hand.finish()),
            (self.canvas.right_clicked, lambda: self._hand.right_click()),
            (self.drafter.hinted, self.hinted),
            (self.picker.hinted, self.hinted),
            (self.floors.currentIndexChanged, self._keep_in_view),
            (self.overlays.currentIndexChanged, self._refresh),
            (self.lines.toggled, self.canvas.redraw),
            (self.shown.rebuilt, self._refresh),
            (self.shown.reshaped, self._mark_changes),
            (document.selected, self._unmark),
        ):
            signal.connect(slot)

    @property
    def _hand(self) -> Drafter | Picker:
        return self.picker if self.drafter.tool is SELECT else self.drafter

    @property
    def shafts(self) -> list[ShaftMark]:
        table = self._document.get(self.shown.table) if self.shown.table else {}
        return shafts_on(self.shown.name, table, self._document.preview.floor_findings)

    def fit(self, *, sheet: bool = False) -> None:
        """Fit the floor into the view, or with `sheet` the whole drawing."""
        plan, layers = self.shown.plan, self.shown.layers
        drawn = [each.lines.reshape(-1, 2) for each in layers]
        points = [plan.bounds.reshape(2, 2)] if plan and not (sheet and layers) else drawn
        if len(everything := np.concatenate([np.empty((0, 2)), *points])):
            self.canvas.fit([*everything.min(axis=0), *everything.max(axis=0)])
            self._has_fitted = True

    def show_place(self, place: Place) -> None:
        self.show_marks(
            [(place.floor, None if place.x is None or place.y is None else shapely.Point(place.x, place.y))]
        )

    def show_marks(self, marks: Sequence[Mark]) -> None:
        """Mark some places, each on its floor, and bring those of the first one's floor into view."""
        self._marks = marks
        if marks:
            self.floors.setCurrentText(marks[0][0] or "")
            if shapes := self._marked:
                self.canvas.fit(shapely.total_bounds(shapes) + np.array([-6, -6, 6, 6]))
            else:
                self.fit()
        self.canvas.update()

    @property
    def _marked(self) -> list[shapely.Geometry]:
        return [shape for floor, shape in self._marks if shape is not None and floor in (None, self.shown.name)]

    def show_selection(self) -> None:
        """Zoom to what is selected, if it has a shape on this floor."""
        if shapes := self.picker.selected:
            self.canvas.fit(shapely.total_bounds(shapes) + np.array([-4, -4, 4, 4]))

    def _mark_changes(self) -> None:
        self.changes = change_marks(self._document, self.shown)
        self.canvas.update()

    def _unmark(self) -> None:
        self._marks = ()

    def _keep_in_view(self) -> None:
        if (plan := self.shown.plan) and not shapely.contains_xy(
            plan.floor.walkable.envelope, *self.canvas.view.centre
        ):
            self.fit()

    def _refresh(self) -> None:
        preview, shown = self._document.preview, self.shown
        self.lines.setVisible(not shown.is_model)
        scale = preview.scales.get(self._document.get((*shown.table, "name")), 0.0) if shown.table else 0.0
        self._has_fitted &= bool(preview.building or preview.layers) and self._scale in (0.0, scale)
        self._scale = scale
        if not self._has_fitted:
            self.fit()
        self._heatmap = preview_heatmap(preview, self.overlays.value, shown.level, shown.stairs)
        self.canvas.legends = [self._heatmap.legend] if self._heatmap and self._heatmap.legend else []
        self.canvas.redraw()

    def _paint_plan(self, painter: PlanPainter) -> None:
        preview, shown = self._document.preview, self.shown
        plan, level = shown.plan, shown.level
        if plan:
            paint_ground(painter, plan, shown.stairs, self._heatmap)
        if shown.table:
            self._traced.paint(painter, self._document.get((*shown.table, "image")), self._document.path.parent)
        self.drafter.paint_under(painter)
        if self.lines.isChecked():
            paint_layers(painter, standing_lines(shown.layers, self._document.data, shown.name))
        for layer in (layer for layer in shown.layers if layer.name == self.highlighted_layer):
            painter.lines(layer.lines, colour("drawn"), 2)
        if plan and level is not None:
            if self._heatmap and not self._heatmap.legend and level in preview.barred:
                painter.lines(preview.barred[level], colour("bad"), 1.5)
            paint_seats(painter, plan)
            paint_people(painter, preview, level, shown.stairs)
            paint_fittings(painter, plan, shown.stairs)
            paint_shafts(painter, self.shafts)

    def _paint_edits(self, painter: PlanPainter) -> None:
        for unbuilt in self.shown.sketches:
            paint_stair(painter, unbuilt, colour("doubt"))
        paint_changes(painter, self.changes)
        self.picker.paint(painter)
        if plan := self.shown.plan:
            paint_stops(painter, self._document.data, self._document.selection, plan.floor)
        for shape in self._marked:
            ring = shape if shape.area else shape.buffer(22 / painter.view.scale)
            painter.fill(ring, colour("bad", 0.12))
            painter.lines(ring, colour("bad"), 2.5)
        self.drafter.paint(painter)

    def _point(self, point: np.ndarray) -> None:
        self.pointed.emit(pointer_text(self._hand.point(point), self._heatmap.reading(point) if self._heatmap else ""))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        self._hand.press_key(event)
