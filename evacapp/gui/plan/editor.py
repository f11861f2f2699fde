"""The plan in the middle of the window: looking at it, drawing on it, and moving things about."""

import math
from dataclasses import replace

import numpy as np
import shapely
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent
from PySide6.QtWidgets import QCheckBox, QWidget

from evacapp.building.stairs.assumed import USUAL_STOREY
from evacapp.findings import Place
from evacapp.gui.backend.preview import PreviewLayer
from evacapp.gui.modelled import is_model
from evacapp.gui.open_study import OpenStudy
from evacapp.gui.plan.canvas import Canvas
from evacapp.gui.plan.errands import paint_stops
from evacapp.gui.plan.floor_drawing import (
    Heatmap,
    paint_fittings,
    paint_ground,
    pointer_text,
)
from evacapp.gui.plan.floor_stairs import FloorStair, floor_stairs, sketch
from evacapp.gui.plan.height_drawing import paint_stair
from evacapp.gui.plan.painter import PlanPainter
from evacapp.gui.plan.pointer import HeldShape, nearest_corner, rounded, shape_at, snapped, square_to
from evacapp.gui.plan.preview_drawing import (
    OVERLAYS,
    TracedPicture,
    paint_layers,
    paint_people,
    paint_seats,
    preview_heatmap,
)
from evacapp.gui.plan.shafts import ShaftMark, paint_shafts, shafts_on
from evacapp.gui.plan.shapes import FOOTPRINT, Shape, shapes_on, store, table_of_floor
from evacapp.gui.plan.tools import RULER, SCALE, SELECT, STAIR, Stroke, Tool, ToolError, shape_of, stair_keys
from evacapp.gui.theme import ROLE_INKS, colour
from evacapp.gui.widgets import Choice, button, configure, label, stack, tip
from evacapp.report.document.figures import PlanFigure, PlanStair
from evacapp.report.plans import plan_of
from evacapp.study.editing.places import served_floors
from evacapp.study.glossary import Address
from evacapp.text.message import figure, tr, translated

_NEAR = 9
"""Pixels within which the pointer takes hold of something."""
_STAIR_SHAPES = {
    "dog-leg": tr("Dog-leg"),
    "straight": tr("Straight"),
    "L": tr("L-shaped"),
    "open-well": tr("Open well"),
    "scissor": tr("Scissor"),
    "winding": tr("Winding"),
    "spiral": tr("Spiral"),
}
_TURNS = {"left": tr("Turns left"), "right": tr("Turns right")}
_HIDDEN = ("walkable", "walls", "obstacles", FOOTPRINT, "path", "start", "top")
"""The shapes that are outlined only while they are selected."""


class PlanEditor(QWidget):
    """The plan of one floor, on which shapes are drawn, selected and moved.

    `hinted` carries advice for the status bar, and `pointed` what is under the pointer. `measured` carries the
    length (m) of a line whose true length is to be asked for.
    """

    hinted = Signal(str)
    pointed = Signal(str)
    tool_changed = Signal(object)
    door_picked = Signal(str)
    stair_picked = Signal(str)
    measured = Signal(float)

    def __init__(self, document: OpenStudy) -> None:
        super().__init__()
        self._document, self.tool, self.canvas = document, SELECT, Canvas(self._paint_plan, self._paint_edits)
        self.floors, self.overlays = (
            Choice(tr("The floor that is shown"), fits=True),
            Choice(tr("What to lay over the plan"), OVERLAYS, fits=True),
        )
        self.lines = configure(
            QCheckBox(tr("Drawing")),
            checked=True,
            toolTip=tip(tr("Show the drawing's own lines, coloured by their role")),
        )
        self.snaps = configure(
            QCheckBox(tr("Snap")), checked=True, toolTip=tip(tr("Snap to corners and walls, or else to 5 cm"))
        )
        self.stair_shapes = configure(Choice(tr("The shape of the new stair"), _STAIR_SHAPES, fits=True), visible=False)
        self.stair_turns = configure(
            Choice(tr("The way that it turns as one climbs"), _TURNS, fits=True), visible=False
        )
        self.highlighted_layer: str | None = None
        self._points: list[np.ndarray] = []
        self._pointer: np.ndarray | None = None
        self._mark: np.ndarray | None = None
        self._held: HeldShape | None = None
        self._pressed = np.zeros(2)
        self._outlined: shapely.Geometry | None = None
        self._shapes: list[Shape] = []
        self._plan: PlanFigure | None = None
        self._stairs: list[FloorStair] = []
        self._sketches: list[PlanStair] = []
        self._heatmap: Heatmap | None = None
        self._traced = TracedPicture()
        self._corners, self._has_fitted, self._scale = np.empty((0, 2)), False, 0.0
        fit = button("fit", tr("Fit the floor into view (Ctrl+0)"), self.fit)
        choices = self.floors, self.overlays, self.stair_shapes, self.stair_turns, self.lines, self.snaps
        bar = stack(label(tr("Floor")), *choices, None, fit, across=True, margin=3)
        self.setLayout(stack(bar, self.canvas, grow=1))
        self.canvas.grabs = self._grab
        for signal, slot in (
            (self.canvas.pointed, self._point),
            (self.canvas.clicked, self._click),
            (self.canvas.dragged, self._drag),
            (self.canvas.double_clicked, self._finish),
            (self.canvas.right_clicked, lambda: self._finish() if len(self._points) > 1 else self.use(SELECT)),
            (self.floors.currentIndexChanged, self._change_floor),
            (self.overlays.currentIndexChanged, self._refresh),
            (self.lines.toggled, self.canvas.redraw),
            (document.previewed, self._refresh),
            (document.changed, self._find_shapes),
            (document.selected, self._follow_selection),
        ):
            signal.connect(slot)

    @property
    def table(self) -> Address | None:
        """Where the shown floor's table is."""
        place = table_of_floor(self._document.data, self.floors.currentText())
        return None if place is None else ("floors", place)

    @property
    def shows_model(self) -> bool:
        """Whether the shown floor comes from an IFC model."""
        return self.table is not None and is_model(self._document.get(self.table))

    @property
    def level(self) -> int | None:
        building = self._document.preview.building
        return next(
            (n for n, f in enumerate(building.floors if building else ()) if f.name == self.floors.currentText()), None
        )

    @property
    def plan(self) -> PlanFigure | None:
        selection = self._document.selection
        if self._plan is None:
            return None
        scenario = (
            self._document.get(selection[:2]) if selection[:1] == ("scenarios",) and selection[1:] else None
        ) or {}
        closed = [scenario.get(key, ()) for key in ("closed_exits", "closed_stairs", "closed_lifts")]
        return replace(self._plan, closed=[n for c in closed for n in ([c] if isinstance(c, str) else c)])

    @property
    def layers(self) -> list[PreviewLayer]:
        return self._document.preview.layers.get(self._document.get((*self.table, "name")), []) if self.table else []

    @property
    def shafts(self) -> list[ShaftMark]:
        table = self._document.get(self.table) if self.table else {}
        return shafts_on(self.floors.currentText(), table, self._document.preview.floor_findings)

    def use(self, tool: Tool) -> None:
        """Take up a drawing tool."""
        if tool is SCALE and self.shows_model:
            self.use(SELECT)
            self.hinted.emit(tr("A model states its own unit, so it needs no known length. The ruler (M) checks it."))
            return
        self.tool, self._points, self._outlined = tool, [], None
        self.overlays.setVisible(tool is not STAIR)
        for choice in (self.stair_shapes, self.stair_turns):
            choice.setVisible(tool is STAIR)
        self.canvas.setCursor(Qt.CursorShape.ArrowCursor if tool is SELECT else Qt.CursorShape.CrossCursor)
        self.tool_changed.emit(tool)
        self.hinted.emit(tr("{tool}: {hint}", tool=tool.title, hint=tool.hint))
        self.canvas.setFocus()
        self.canvas.update()

    def fit(self, *, sheet: bool = False) -> None:
        """Fit the floor into the view, or with `sheet` the whole drawing."""
        points = (
            [self.plan.bounds.reshape(2, 2)]
            if self.plan and not (sheet and self.layers)
            else [each.lines.reshape(-1, 2) for each in self.layers]
        )
        if len(everything := np.concatenate([np.empty((0, 2)), *points])):
            self.canvas.fit([*everything.min(axis=0), *everything.max(axis=0)])
            self._has_fitted = True

    def show_place(self, place: Place) -> None:
        self.floors.setCurrentText(place.floor or "")
        self._mark = None if place.x is None or place.y is None else np.array([place.x, place.y])
        if self._mark is None:
            self.fit()
        else:
            self.canvas.fit([*(self._mark - 6), *(self._mark + 6)])

    def show_selection(self) -> None:
        """Zoom to what is selected, if it has a shape on this floor."""
        if shapes := [shape.geometry for shape in self._shapes if self._is_selected(shape)]:
            self.canvas.fit(shapely.total_bounds(shapes) + np.array([-4, -4, 4, 4]))

    def _change_floor(self) -> None:
        self._refresh()
        if self.plan and not shapely.contains_xy(self.plan.floor.walkable.envelope, *self.canvas.view.centre):
            self.fit()

    def _offer_floors(self) -> None:
        preview, tables = self._document.preview, self._document.data.get("floors", ())
        built = [floor.name for floor in preview.building.floors] if preview.building else []
        known = {table_of_floor(self._document.data, name) for name in built}
        self.floors.offer(built + [str(table.get("name")) for n, table in enumerate(tables) if n not in known])

    def _refresh(self) -> None:
        preview = self._document.preview
        self._offer_floors()
        self.lines.setVisible(not self.shows_model)
        building, level = preview.building, self.level
        self._plan = plan_of(building, level) if building and level is not None else None
        self._stairs = floor_stairs(building, self._plan) if building and self._plan else []
        edges = [shapely.get_coordinates(self.plan.floor.walkable)] if self.plan else []
        self._corners = np.concatenate(
            [np.empty((0, 2)), *edges, *(e.lines.reshape(-1, 2) for e in self.layers if e.role in ROLE_INKS)]
        )
        scale = preview.scales.get(self._document.get((*self.table, "name")), 0.0) if self.table else 0.0
        self._has_fitted &= bool(preview.building or preview.layers) and self._scale in (0.0, scale)
        self._scale = scale
        if not self._has_fitted:
            self.fit()
        self._heatmap = preview_heatmap(preview, self.overlays.value, level, self._stairs)
        self.canvas.legends = [self._heatmap.legend] if self._heatmap and self._heatmap.legend else []
        self._find_shapes()
        self.canvas.redraw()

    def _find_shapes(self) -> None:
        self._shapes = list(shapes_on(self._document.data, self.floors.currentText(), self._document.selection))
        building, self._sketches = self._document.preview.building, []
        built = {stair.name for stair in building.stairs} if building else set()
        shown = {stair.shown.name: stair.shown for stair in self._stairs}
        for place, table in enumerate(self._document.data.get("stairs", ())):
            name, floors = str(table.get("name")), served_floors(table)
            is_here = self.table in [("floors", table_of_floor(self._document.data, floor)) for floor in floors]
            if name not in built and is_here and (unbuilt := sketch(table, self._rise)):
                self._sketches.append(shown.setdefault(name, unbuilt))
            if name in shown:
                with_well = shown[name].footprint.buffer(0.2, join_style="mitre").buffer(-0.2, join_style="mitre")
                self._shapes.append(Shape(("stairs", place, FOOTPRINT), ("stairs", place), with_well))
        self.canvas.update()

    @property
    def _rise(self) -> float:
        """The height (m) of the shown floor's storey, as far as it is known."""
        building, level = self._document.preview.building, self.level
        steps = np.diff([floor.elevation for floor in building.floors] if building else [])[level:]
        stated = self._document.get((*self.table, "height")) if self.table else None
        known = (each for each in (*steps[:1], stated) if isinstance(each, int | float) and 0.3 < each < 100)
        return float(next(known, USUAL_STOREY))

    def _follow_selection(self) -> None:
        selection, self._mark = self._document.selection, None
        self._offer_floors()
        entry = self._document.get(selection[:2] if selection[:1] == ("floors",) else selection)
        floor = entry.get("name" if selection[:1] == ("floors",) else "floor") if isinstance(entry, dict) else None
        wanted = table_of_floor(self._document.data, floor) if isinstance(floor, str) else None
        if wanted is not None and ("floors", wanted) != self.table:
            self.floors.setCurrentIndex(max(self.floors.findText(str(floor)), self.floors.findText(f"{floor} 1"), 0))
        self._find_shapes()

    def _paint_plan(self, painter: PlanPainter) -> None:
        preview, plan = self._document.preview, self.plan
        if plan:
            paint_ground(painter, plan, self._stairs, self._heatmap)
        if self.table:
            self._traced.paint(painter, self._document.get((*self.table, "image")), self._document.path.parent)
        if self.lines.isChecked():
            paint_layers(painter, self.layers)
        for layer in (layer for layer in self.layers if layer.name == self.highlighted_layer):
            painter.lines(layer.lines, colour("drawn"), 2)
        if plan and self._heatmap and not self._heatmap.legend and self.level in preview.barred:
            painter.lines(preview.barred[self.level], colour("bad"), 1.5)
        if plan:
            paint_seats(painter, plan)
        if plan and self.level is not None:
            paint_people(painter, preview, self.level, self._stairs)
            paint_fittings(painter, plan, self._stairs)
            paint_shafts(painter, self.shafts)

    def _is_selected(self, shape: Shape) -> bool:
        selection = self._document.selection
        whole = selection == shape.owner[:2] and selection[:1] == ("stairs",)
        whole |= shape.key == "point" and selection == shape.owner[:-2]
        return whole or selection == shape.selection or (selection == shape.owner and "floors" not in selection)

    def _paint_edits(self, painter: PlanPainter) -> None:
        for unbuilt in self._sketches:
            paint_stair(painter, unbuilt, colour("doubt"))
        for shape in self._shapes:
            chosen, form = self._is_selected(shape), shape.geometry
            if shape.key in _HIDDEN and not chosen:
                continue
            ink = colour("drawn" if chosen else "accent", 1 if chosen else 0.6)
            if chosen and form.area:
                painter.fill(form, colour("drawn", 0.1))
            if form.length:
                painter.lines(form, ink, 2.5 if chosen else 1, dashed=not chosen)
            if (chosen and shape.key != FOOTPRINT) or not form.length:
                painter.dots(shapely.get_coordinates(form)[:300], np.array(ink.getRgb()), 4)
        entry = self._document.get(self._document.selection)
        named = entry.get("room", ()) if isinstance(entry, dict) else ()
        for room in self.plan.floor.rooms if named and self.plan else ():
            if room.name in ([named] if isinstance(named, str) else named):
                painter.fill(room.area, colour("drawn", 0.15))
        if self._plan:
            paint_stops(painter, self._document.data, self._document.selection, self._plan.floor)
        if self._mark is not None:
            painter.lines(shapely.Point(self._mark).buffer(22 / painter.view.scale), colour("bad"), 2.5)
        if self._outlined is not None:
            painter.lines(self._outlined, colour("drawn"), 2)
        if self.tool is STAIR and self._points and self._pointer is not None:
            self._paint_new_stair(painter, shapely.LineString([self._points[0], self._pointer]))
        elif self.tool is not SELECT and self._pointer is not None:
            points = self._points if len(self._points) == 2 and self.tool is RULER else [*self._points, self._pointer]
            if (form := shape_of(self.tool.form, points)) is not None and form.length:
                painter.lines(form, colour("drawn"), 2)
                painter.text(
                    (points[-1] + points[-2]) / 2 + (0, 14 / painter.view.scale),
                    figure(math.dist(*points[-2:]), ",.2f m"),
                    colour("drawn"),
                )
            painter.dots(np.array(points), np.array(colour("drawn").getRgb()), 3.5)

    def _paint_new_stair(self, painter: PlanPainter, arrow: shapely.LineString) -> None:
        keys = stair_keys(self._stroke(arrow))
        if stair := sketch({"name": "new", **keys}, self._rise):
            paint_stair(painter, stair, colour("drawn"))
        painter.text(arrow.coords[1], tr("{angle:g}°", angle=keys["direction"]), colour("drawn"))

    def _stroke(self, shape: shapely.Geometry, point: shapely.Point | None = None) -> Stroke:
        turn = {"turn": "right"} if self.stair_turns.value == "right" else {}
        options, floor = {"shape": self.stair_shapes.value, **turn}, self.plan.floor if self.plan else None
        stairs, building = frozenset(self._document.model_stairs), self._document.preview.building
        return Stroke(shape, self.table or (), floor, self._document.selection, point, options, stairs, building)

    @property
    def _reach(self) -> float:
        """The distance (m) within which the pointer takes hold of something."""
        return _NEAR / self.canvas.view.scale

    def _snapped(self, point: np.ndarray) -> np.ndarray:
        if self._points and QGuiApplication.keyboardModifiers() & Qt.KeyboardModifier.ShiftModifier:
            return square_to(self._points[-1], point)
        if not self.snaps.isChecked() or self.tool.form == "point":
            return point
        if self.tool is SCALE:  # Until the scale is right, 5 cm may be any length.
            corner = nearest_corner(point, self._corners, self._reach)
            return point if corner is None else corner
        if self.tool is STAIR:  # The middle of a riser is never on a wall.
            return point if self._points else rounded(point)
        return snapped(point, self._corners, self.plan.floor if self.plan else None, self._reach)

    def _point(self, point: np.ndarray) -> None:
        self._pointer = point if self.tool is SELECT else self._snapped(point)
        reading = self._heatmap.reading(point) if self._heatmap else ""
        self.pointed.emit(pointer_text(self._pointer, reading))
        if self.tool is not SELECT:
            self.canvas.update()

    def _click(self, point: np.ndarray) -> None:
        if self.tool is SELECT:
            self._pick(point)
            return
        if self._outlined is not None:
            self._make(self._stroke(self._outlined, shapely.Point(point)))
            return
        point = self._pointer = self._snapped(point)
        self._points = [] if self.tool is RULER and len(self._points) == 2 else self._points
        if self.tool.form == "polygon" and len(self._points) > 2 and math.dist(point, self._points[0]) < self._reach:
            self._finish()
        elif not self._points or math.dist(point, self._points[-1]) > (self._reach if self.tool is SCALE else 0.01):
            self._points.append(point)
        if len(self._points) == {"point": 1, "line": 2, "arrow": 2, "box": 2}.get(self.tool.form):
            self._finish()
        self.canvas.update()

    def _pick(self, point: np.ndarray) -> None:
        shapes = [shape for shape in self._shapes if shape.key != "path"]
        shape, floor = shape_at(point, shapes, self._reach), self.plan.floor if self.plan else None
        doors = (*floor.exits, *floor.doors, *floor.openings) if floor else ()
        door = next((d for d in doors if d.line.dwithin(shapely.Point(point), self._reach)), None)
        under = (each.shown.name for each in self._stairs if each.shown.footprint.intersects(shapely.Point(point)))
        if door and (shape is None or shape.geometry.area):
            self.door_picked.emit(door.name)
        elif shape is None and (stair := next(filter(self._document.model_stairs.__contains__, under), None)):
            self.stair_picked.emit(stair)
        elif shape or self.table:
            self._document.select(shape.selection if shape else self.table or ())

    def _finish(self) -> None:
        tool, shape, table = self.tool, shape_of(self.tool.form, self._points), self.table
        if tool is RULER and shape is not None:
            self.hinted.emit(tr("The distance is {length:,.3f m}.", length=shape.length))
        if tool is SCALE and shape is not None:
            self.use(SELECT)
            self.measured.emit(shape.length)
        if shape is None or table is None or tool.make is None:
            return
        self._points = []
        if tool.then:
            self._outlined = shape
            self.hinted.emit(tr("{tool}: {hint}", tool=tool.title, hint=tool.then))
            self.canvas.update()
        else:
            self._make(self._stroke(shape))

    def _make(self, stroke: Stroke) -> None:
        tool, make, self._outlined = self.tool, self.tool.make, None
        assert make is not None
        try:
            self._document.edit(translated(tool.title), lambda data: make(data, stroke))
        except ToolError as misuse:
            self.hinted.emit(str(misuse))
            self.canvas.update()
        else:
            self.use(tool if tool.repeats else SELECT)

    def _grab(self, point: np.ndarray) -> bool:
        """Take hold of the selected shape under the pointer. Others never move, so panning moves nothing by mistake."""
        self._pressed = point
        fixed, chosen = self._document.model_stairs, filter(self._is_selected, self._shapes)
        selected = [s for s in chosen if s.key != FOOTPRINT or self._document.get((*s.owner, "name")) not in fixed]
        shape = shape_at(point, selected, self._reach) if self.tool is SELECT else None
        if shape is not None:
            self._held = HeldShape.at(point, shape, self._shapes, self._reach)
        return shape is not None or self.tool is STAIR

    def _drag(self, point: np.ndarray, dropped: bool) -> None:
        if self.tool is STAIR:
            self._points = self._points or [self._snapped(self._pressed)]
            (self._click if dropped else self._point)(point)
        elif self.tool is SELECT and self._held is not None:
            self._move(self._held, point, dropped)

    def _move(self, held: HeldShape, point: np.ndarray, dropped: bool) -> None:
        if held.corner is None:
            way = point - self._pressed
            moved, self._shapes = held.shifted(rounded(way) if self.snaps.isChecked() else way)
        else:
            moved, self._shapes = held.with_corner_at(self._snapped(point))
        self.canvas.update()
        if dropped:
            self._document.edit(tr("move"), lambda data: store(data, held.shape, moved, whole=held.corner is None))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.use(self.tool if self._points or self._outlined else SELECT)
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._finish()
        elif event.key() == Qt.Key.Key_Backspace:
            del self._points[-1:]
            self.canvas.update()
        else:
            event.ignore()
