"""The pointer and the keys while a drawing tool is in use."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import shapely
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent

from evacapp.gui.open_study import OpenStudy
from evacapp.gui.plan.canvas import Canvas
from evacapp.gui.plan.drafting.aids import DraftingAids, paint_snap, paint_stroke
from evacapp.gui.plan.drafting.bars import SettingsBar
from evacapp.gui.plan.drafting.memory import ToolMemory
from evacapp.gui.plan.drafting.overlays import LengthEntry
from evacapp.gui.plan.drafting.stairs.stair_tool import StairTool
from evacapp.gui.plan.drafting.strokes import CLICKS, Stroke, Tool, ToolError, shape_of
from evacapp.gui.plan.drafting.tools import DOOR, ESCALATOR, EXIT, ITINERARY, OUTLINE, RULER, SCALE, SELECT, STAIR
from evacapp.gui.plan.drafting.typed import TypingError, aimed, read_size, typed_jambs, typed_points
from evacapp.gui.plan.drafting.wall_doors import door_on, is_other_jamb, wall_under
from evacapp.gui.plan.painter import PlanPainter
from evacapp.gui.plan.shown_floor import ShownFloor
from evacapp.gui.plan.snapping import SnapPoint, rounded
from evacapp.gui.theme import colour
from evacapp.text.message import joined, tr, translated


@dataclass(frozen=True)
class _PlacedDoor:
    """A door that one click has placed, and the study's text and scenario with it. A second click may redraw it."""

    stroke: Stroke
    state: tuple[str, str | None, str]


class Drafter(QObject):
    """Draws with the `tool` that is in use. `bar` holds its settings, and `aids.bar` the grid's, for above the plan.

    `hinted` carries advice for the status bar, and `measured` the length (m) of a line whose true length is wanted.
    """

    hinted = Signal(str)
    tool_changed = Signal(object)
    measured = Signal(float)

    def __init__(self, document: OpenStudy, shown: ShownFloor, canvas: Canvas) -> None:
        super().__init__(canvas)
        self._document, self._shown, self._canvas, self.tool = document, shown, canvas, SELECT
        self.memory, self.entry = ToolMemory(document, self), LengthEntry(canvas)
        self.aids, self.bar = DraftingAids(document, shown, canvas, self.memory), SettingsBar(document, self.memory)
        self.stairs = StairTool(document, shown, canvas, self.memory)
        self._points: list[np.ndarray] = []
        self._pointer: SnapPoint | None = None
        self._pressed = self._unsnapped = np.zeros(2)
        self._outlined: shapely.Geometry | None = None
        self._placed: _PlacedDoor | None = None
        for signal, slot in (
            (self.entry.edited, canvas.update),
            (self.entry.accepted, self._take_typed),
            (self.entry.rejected, self.entry.put_away),
            (self.bar.refused, self.hinted),
            (self.bar.finished, lambda: canvas.setFocus()),
            (self.stairs.hinted, self.hinted),
            (self.stairs.made, self._end_with),
            (document.selected, self._follow_group),
            (document.changed, self._let_door_stand),
            (shown.choice.currentIndexChanged, self._let_door_stand),
        ):
            signal.connect(slot)

    @property
    def form(self) -> str:
        """What is being drawn. Some tools have a setting for it."""
        return str(self.memory.values(self.tool)["form"]) if self.tool in (STAIR, ESCALATOR) else self.tool.form

    def use(self, tool: Tool) -> None:
        """Take up a drawing tool."""
        if tool is SCALE and self._shown.is_model:
            self._end_with(tr("A model states its own unit, so it needs no known length. The ruler (M) checks it."))
            return
        self._pointer = self._pointer if tool is self.tool else None
        self.tool, self._points, self._outlined, self._placed = tool, [], None, None
        self.entry.put_away()
        self.stairs.take_up(tool if tool in (STAIR, ESCALATOR) else None)
        self._follow_group()
        self.bar.show_tool(tool)
        self._canvas.setCursor(Qt.CursorShape.ArrowCursor if tool is SELECT else Qt.CursorShape.CrossCursor)
        self.tool_changed.emit(tool)
        self.hinted.emit(tr("{tool}: {hint}", tool=tool.title, hint=tool.hint))
        self._canvas.setFocus()
        self._canvas.update()

    def _end_with(self, words: str) -> None:
        self.use(SELECT)
        self.hinted.emit(words)

    def _follow_group(self) -> None:
        if self.tool is ITINERARY:
            selection = self._document.selection
            name = self._document.get((*selection[:2], "name")) if selection[:1] == ("groups",) else None
            self.memory.remember(ITINERARY, "group", name or "")

    def snapped(self, point: np.ndarray) -> np.ndarray:
        """Where a point (m) snaps to."""
        return self._snap(point).point

    def _snap(self, point: np.ndarray) -> SnapPoint:
        if self.tool.form == "point":
            return SnapPoint(point)
        return self.aids.snap(point, self._points[-1] if self._points else None, is_to_scale=self.tool is not SCALE)

    def stepped(self, way: np.ndarray) -> np.ndarray:
        """An offset (m) by which something is moved, as it snaps."""
        return rounded(way) if self.aids.snaps.isChecked() else way

    def point(self, point: np.ndarray) -> np.ndarray:
        """Follow the pointer, and say where it snaps to."""
        self._unsnapped, self._pointer = point, self._snap(point)
        self._canvas.update()
        return self._pointer.point

    def click(self, point: np.ndarray) -> None:
        snapped, reason = self.point(point), ""
        self.entry.put_away()
        if self.bar.fault:
            self.hinted.emit(self.bar.fault)
        elif self._outlined is not None:
            self._make(self._stroke(self._outlined, shapely.Point(point)))
        elif self._placed and not self._is_other_jamb(snapped):
            self._end_with(tr("It stays as it was placed. To place several, tick “One at every click”."))
        elif self._points or not self.stairs.click(point):
            try:
                if (line := self._door_under_pointer()) is not None:
                    self._place_door(line, snapped)
                    return
            except ToolError as misfit:
                reason = joined([misfit.args[0], tr("Click the other jamb to draw it all the same, or press Esc.")])
            self._add(snapped, near=self._canvas.reach)
            if reason:
                self.hinted.emit(reason)

    def _add(self, point: np.ndarray, *, near: float) -> None:
        """A polygon is closed by a point that is `near` (m) its first."""
        self._points = [] if self.tool is RULER and len(self._points) == 2 else self._points
        if self.form == "polygon" and len(self._points) > 2 and math.dist(point, self._points[0]) < near:
            self.finish()
        elif not self._points or math.dist(point, self._points[-1]) > (near if self.tool is SCALE else 0.01):
            self._points.append(point)
        if len(self._points) >= CLICKS.get(self.form, math.inf):
            self.finish()

    def _door_under_pointer(self) -> shapely.LineString | None:
        """What one click would place. A click on a corner, or off the walls, is a jamb."""
        plan, snap = self._shown.plan, self._pointer
        if self.tool not in (DOOR, EXIT) or self._points or plan is None or snap is None:
            return None
        values = self.memory.values(self.tool)
        wall = wall_under(self._unsnapped, plan.floor, self.aids.targets.walls, self._canvas.reach)
        if wall is None or (snap.kind == "corner" and not values["several"]):
            return None
        return door_on(wall, snap.point, values["width"], plan.floor, inner=self.tool is DOOR)

    def _place_door(self, line: shapely.LineString, click: np.ndarray) -> None:
        tool, stroke = self.tool, self._stroke(line)
        if self._edit(stroke) and not stroke.options["several"]:
            self._placed, self._points = _PlacedDoor(stroke, self._state), [click]
            hint = tr(
                "It is placed. Type another width, or click the other jamb to draw it from that first click. Esc ends."
            )
            self.hinted.emit(tr("{tool}: {hint}", tool=tool.title, hint=hint))

    def _is_other_jamb(self, point: np.ndarray) -> bool:
        placed, walls = self._placed, self.aids.targets.walls
        return placed is not None and is_other_jamb(point, self._points[0], placed.stroke.shape, walls)

    @property
    def _state(self) -> tuple[str, str | None, str]:
        return self._document.text, self._document.scenario, self._shown.name

    def _let_door_stand(self) -> None:
        if self._placed and self._placed.state != self._state:
            focus = self._canvas.window().focusWidget()
            self.use(SELECT)
            if focus:
                focus.setFocus()

    def right_click(self) -> None:
        if len(self._points) > 1:
            self.finish()
        else:
            self.use(SELECT)

    def grab(self, point: np.ndarray) -> bool:
        """Whether a press starts a drag that draws: a stair's footprint, or a door from a wall."""
        self._pressed, plan = point, self._shown.plan
        if self.tool in (DOOR, EXIT) and plan and not self._points:
            return wall_under(point, plan.floor, self.aids.targets.walls, self._canvas.reach) is not None
        return self.tool in (STAIR, ESCALATOR) and not self._points and self.stairs.popup.isHidden()

    def drag(self, point: np.ndarray, dropped: bool) -> None:
        self._points = self._points or [self.snapped(self._pressed)]
        (self.click if dropped else self.point)(point)

    def press_key(self, event: QKeyEvent) -> None:
        key, is_asking = event.key(), not self.stairs.popup.isHidden()
        if key == Qt.Key.Key_Escape:
            self.use(self.tool if (self._points or self._outlined or is_asking) and not self._placed else SELECT)
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            (self.stairs.accept if is_asking else self.finish)()
        elif key == Qt.Key.Key_Backspace and not self._placed:
            del self._points[-1:]
            self._canvas.update()
        elif self._points and event.text() in set("0123456789.,") and self.tool not in (RULER, SCALE):
            self.entry.begin(event.text(), self._canvas.pointer.toPoint())
        else:
            event.ignore()

    def _typed(self) -> list[np.ndarray]:
        size, aim = read_size(self.entry.text), self._pointer.point if self._pointer else self._points[-1]
        if self._placed:
            return typed_jambs(size, shapely.get_coordinates(self._placed.stroke.shape))
        return [*self._points, *typed_points(size, self.form, self._points, aim, self.aids.targets.axes)]

    def _take_typed(self) -> None:
        try:
            points = self._typed()
        except TypingError as error:
            self.entry.refuse(error.args[0])
            return
        self.entry.put_away()
        if len(points) == len(self._points) + 3:
            self._points = points
            self.finish()
        else:
            self._points = points[:-1]
            self._add(points[-1], near=0.01)
        self._canvas.update()

    def finish(self) -> None:
        """Make what has been drawn so far."""
        tool, shape = self.tool, shape_of(self.form, self._points, self.aids.targets.axes)
        if shape is None and self._placed:
            self.use(SELECT)
        if shape is None or (self.form == "turned" and len(self._points) < 3):
            return
        if tool is RULER:
            self.hinted.emit(tr("The distance is {length:,.3f m}.", length=shape.length))
            return
        self._points = []
        self._canvas.update()
        if tool is SCALE:
            self.use(SELECT)
            self.measured.emit(shape.length)
        elif self._shown.table is None or self.bar.fault:
            self.hinted.emit(self.bar.fault)
        elif tool in (STAIR, ESCALATOR):
            self.stairs.draw(shape)
        elif isinstance(shape, shapely.Polygon) and not (shape.is_valid and shape.area > 1e-6):
            self.hinted.emit(tr("That outline has no area, or crosses itself. Click its corners again, in order."))
        elif tool.then and tool.in_doubt(self._stroke(shape)):
            self._outlined = shape
            self.hinted.emit(tr("{tool}: {hint}", tool=tool.title, hint=tool.then))
        elif placed := self._placed:
            self._placed = None
            self._document.history.undo()
            self._make(replace(placed.stroke, shape=shape, options=self.memory.values(tool)))
        else:
            self._make(self._stroke(shape))

    def _stroke(self, shape: shapely.Geometry, point: shapely.Point | None = None) -> Stroke:
        document, plan, options = self._document, self._shown.plan, self.memory.values(self.tool)
        floor = plan.floor if plan else None
        return Stroke(
            shape, self._shown.table or (), floor, document.selection, point, options, document.preview.building
        )

    def _edit(self, stroke: Stroke) -> bool:
        tool, make = self.tool, self.tool.make
        assert make is not None
        try:
            self._document.edit(translated(tool.title), lambda data: make(data, stroke))
        except ToolError as misuse:
            self.hinted.emit(misuse.args[0])
            return False
        self.memory.follow(tool)
        if tool is OUTLINE:
            self._canvas.fit(stroke.shape.bounds)
        return True

    def _make(self, stroke: Stroke) -> None:
        tool, self._outlined = self.tool, None
        if self._edit(stroke):
            if tool in (DOOR, EXIT):
                self.memory.remember(tool, "width", round(stroke.shape.length, 2))
            self.use(tool if tool.repeats or stroke.options.get("several") else SELECT)
        self._canvas.update()

    def paint_under(self, painter: PlanPainter) -> None:
        """Paint what helps to draw, and stands still, under the floor's walls."""
        self.aids.paint_under(painter)

    def paint(self, painter: PlanPainter) -> None:
        """Paint what is being drawn."""
        snap = self._pointer
        if self._outlined is not None:
            painter.lines(self._outlined, colour("drawn"), 2)
        self.stairs.paint(painter, None if self._points else self._unsnapped)
        if self.tool is SELECT or snap is None or not self.stairs.popup.isHidden():
            return
        axes, points = self.aids.targets.axes, [*self._points, snap.point]
        if not self.entry.isHidden():
            angle = aimed(self._points[-1], snap.point, axes)
            self.entry.angle.setPlaceholderText("" if angle is None else f"{angle:g}")
            with suppress(TypingError):  # It is not complete yet.
                points = self._typed()
        elif self.tool is RULER and len(self._points) == 2:
            points = self._points
        elif self._placed and not self._is_other_jamb(snap.point):
            return
        with suppress(ToolError):  # A click says why.
            if (line := self._door_under_pointer()) is not None:
                points = list(shapely.get_coordinates(line))
        paint_stroke(painter, self.form, points, axes, with_angle=self.tool not in (DOOR, EXIT))
        paint_snap(painter, snap)
