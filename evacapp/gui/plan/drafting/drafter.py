"""The pointer while a drawing tool is in use."""

import math

import numpy as np
import shapely
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent
from PySide6.QtWidgets import QCheckBox

from evacapp.gui.open_study import OpenStudy
from evacapp.gui.plan.canvas import Canvas
from evacapp.gui.plan.drafting.tools import RULER, SCALE, SELECT, STAIR, Stroke, Tool, ToolError, shape_of, stair_keys
from evacapp.gui.plan.floor_stairs import sketch
from evacapp.gui.plan.height_drawing import paint_stair
from evacapp.gui.plan.painter import PlanPainter
from evacapp.gui.plan.shown_floor import ShownFloor
from evacapp.gui.plan.snapping import nearest_corner, rounded, snapped, square_to
from evacapp.gui.theme import colour
from evacapp.gui.widgets import Choice, configure, panel, stack, tip
from evacapp.text.message import figure, tr, translated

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


class Drafter(QObject):
    """Draws with the `tool` that is in use. `bar` holds its settings, for above the plan.

    `hinted` carries advice for the status bar, and `measured` the length (m) of a line whose true length is wanted.
    """

    hinted = Signal(str)
    tool_changed = Signal(object)
    measured = Signal(float)

    def __init__(self, document: OpenStudy, shown: ShownFloor, canvas: Canvas) -> None:
        super().__init__(canvas)
        self._document, self._shown, self._canvas, self.tool = document, shown, canvas, SELECT
        self.snaps = configure(
            QCheckBox(tr("Snap")), checked=True, toolTip=tip(tr("Snap to corners and walls, or else to 5 cm"))
        )
        self.stair_shapes = configure(Choice(tr("The shape of the new stair"), _STAIR_SHAPES, fits=True), visible=False)
        self.stair_turns = configure(
            Choice(tr("The way that it turns as one climbs"), _TURNS, fits=True), visible=False
        )
        self.bar = panel(stack(self.stair_shapes, self.stair_turns, self.snaps, across=True))
        self._points: list[np.ndarray] = []
        self._pointer: np.ndarray | None = None
        self._pressed = np.zeros(2)
        self._outlined: shapely.Geometry | None = None

    def use(self, tool: Tool) -> None:
        """Take up a drawing tool."""
        if tool is SCALE and self._shown.is_model:
            self.use(SELECT)
            self.hinted.emit(tr("A model states its own unit, so it needs no known length. The ruler (M) checks it."))
            return
        self.tool, self._points, self._outlined = tool, [], None
        for choice in (self.stair_shapes, self.stair_turns):
            choice.setVisible(tool is STAIR)
        self._canvas.setCursor(Qt.CursorShape.ArrowCursor if tool is SELECT else Qt.CursorShape.CrossCursor)
        self.tool_changed.emit(tool)
        self.hinted.emit(tr("{tool}: {hint}", tool=tool.title, hint=tool.hint))
        self._canvas.setFocus()
        self._canvas.update()

    def snapped(self, point: np.ndarray) -> np.ndarray:
        """Where a point (m) snaps to."""
        reach, plan = self._canvas.reach, self._shown.plan
        if self._points and QGuiApplication.keyboardModifiers() & Qt.KeyboardModifier.ShiftModifier:
            return square_to(self._points[-1], point)
        if not self.snaps.isChecked() or self.tool.form == "point":
            return point
        if self.tool is SCALE:  # Until the scale is right, 5 cm may be any length.
            corner = nearest_corner(point, self._shown.corners, reach)
            return point if corner is None else corner
        if self.tool is STAIR:  # The middle of a riser is never on a wall.
            return point if self._points else rounded(point)
        return snapped(point, self._shown.corners, plan.floor if plan else None, reach)

    def stepped(self, way: np.ndarray) -> np.ndarray:
        """An offset (m) by which something is moved, as it snaps."""
        return rounded(way) if self.snaps.isChecked() else way

    def point(self, point: np.ndarray) -> np.ndarray:
        """Follow the pointer, and say where it snaps to."""
        self._pointer = self.snapped(point)
        self._canvas.update()
        return self._pointer

    def click(self, point: np.ndarray) -> None:
        if self._outlined is not None:
            self._make(self._stroke(self._outlined, shapely.Point(point)))
            return
        point, reach = self.point(point), self._canvas.reach
        self._points = [] if self.tool is RULER and len(self._points) == 2 else self._points
        if self.tool.form == "polygon" and len(self._points) > 2 and math.dist(point, self._points[0]) < reach:
            self.finish()
        elif not self._points or math.dist(point, self._points[-1]) > (reach if self.tool is SCALE else 0.01):
            self._points.append(point)
        if len(self._points) == {"point": 1, "line": 2, "arrow": 2, "box": 2}.get(self.tool.form):
            self.finish()

    def right_click(self) -> None:
        if len(self._points) > 1:
            self.finish()
        else:
            self.use(SELECT)

    def grab(self, point: np.ndarray) -> bool:
        """Whether a press starts a drag that draws."""
        self._pressed = point
        return self.tool is STAIR

    def drag(self, point: np.ndarray, dropped: bool) -> None:
        self._points = self._points or [self.snapped(self._pressed)]
        (self.click if dropped else self.point)(point)

    def press_key(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.use(self.tool if self._points or self._outlined else SELECT)
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.finish()
        elif event.key() == Qt.Key.Key_Backspace:
            del self._points[-1:]
            self._canvas.update()
        else:
            event.ignore()

    def finish(self) -> None:
        """Make what has been drawn so far."""
        tool, shape = self.tool, shape_of(self.tool.form, self._points)
        if tool is RULER and shape is not None:
            self.hinted.emit(tr("The distance is {length:,.3f m}.", length=shape.length))
        if tool is SCALE and shape is not None:
            self.use(SELECT)
            self.measured.emit(shape.length)
        if shape is None or self._shown.table is None or tool.make is None:
            return
        self._points = []
        if tool.then:
            self._outlined = shape
            self.hinted.emit(tr("{tool}: {hint}", tool=tool.title, hint=tool.then))
            self._canvas.update()
        else:
            self._make(self._stroke(shape))

    def _stroke(self, shape: shapely.Geometry, point: shapely.Point | None = None) -> Stroke:
        turn, plan = {"turn": "right"} if self.stair_turns.value == "right" else {}, self._shown.plan
        options, floor = {"shape": self.stair_shapes.value, **turn}, plan.floor if plan else None
        stairs, building = frozenset(self._document.model_stairs), self._document.preview.building
        return Stroke(shape, self._shown.table or (), floor, self._document.selection, point, options, stairs, building)

    def _make(self, stroke: Stroke) -> None:
        tool, make, self._outlined = self.tool, self.tool.make, None
        assert make is not None
        try:
            self._document.edit(translated(tool.title), lambda data: make(data, stroke))
        except ToolError as misuse:
            self.hinted.emit(str(misuse))
            self._canvas.update()
        else:
            self.use(tool if tool.repeats else SELECT)

    def paint_under(self, painter: PlanPainter) -> None:
        """Paint what helps to draw, and stands still, under the floor's walls."""

    def paint(self, painter: PlanPainter) -> None:
        """Paint what is being drawn."""
        if self._outlined is not None:
            painter.lines(self._outlined, colour("drawn"), 2)
        if self.tool is STAIR and self._points and self._pointer is not None:
            self._paint_new_stair(painter, shapely.LineString([self._points[0], self._pointer]))
        elif self.tool is not SELECT and self._pointer is not None:
            points = self._points if len(self._points) == 2 and self.tool is RULER else [*self._points, self._pointer]
            if (form := shape_of(self.tool.form, points)) is not None and form.length:
                painter.lines(form, colour("drawn"), 2)
                middle = (points[-1] + points[-2]) / 2 + (0, 14 / painter.view.scale)
                painter.text(middle, figure(math.dist(*points[-2:]), ",.2f m"), colour("drawn"))
            painter.dots(np.array(points), np.array(colour("drawn").getRgb()), 3.5)

    def _paint_new_stair(self, painter: PlanPainter, arrow: shapely.LineString) -> None:
        keys = stair_keys(self._stroke(arrow))
        if stair := sketch({"name": "new", **keys}, self._shown.rise):
            paint_stair(painter, stair, colour("drawn"))
        painter.text(arrow.coords[1], tr("{angle:g}°", angle=keys["direction"]), colour("drawn"))
