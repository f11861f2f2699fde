"""The aids to drawing: snapping, the grid, and the ghost of the floor below."""

import math

import numpy as np
import shapely
from PySide6.QtCore import QObject, QPointF, QSignalBlocker, Qt

from evacapp.gui.open_study import OpenStudy
from evacapp.gui.plan.canvas import Canvas
from evacapp.gui.plan.drafting.memory import ToolMemory
from evacapp.gui.plan.drafting.strokes import shape_of
from evacapp.gui.plan.painter import PlanPainter
from evacapp.gui.plan.shapes import shapes_on
from evacapp.gui.plan.shown_floor import ShownFloor
from evacapp.gui.plan.snapping import (
    SNAP_TITLES,
    BuildingAxes,
    SnapPoint,
    SnapTargets,
    nearest_corner,
    thinned,
    usual_step,
    walls_of,
)
from evacapp.gui.theme import colour
from evacapp.gui.widgets import Choice, button, configure, panel, stack, tip
from evacapp.text.message import figure, tr, translated
from evacapp.text.units import current_units

_GRIDS = {"si": (0.1, 0.25, 0.5, 1.0, 2.0, 5.0), "us": tuple(0.3048 * feet for feet in (0.5, 1, 2, 5, 10, 20))}


class DraftingAids(QObject):
    """What the pointer snaps to on the shown floor. `bar` holds the switches, which are remembered."""

    def __init__(self, document: OpenStudy, shown: ShownFloor, canvas: Canvas, memory: ToolMemory) -> None:
        super().__init__(canvas)
        self._document, self._shown, self._canvas, self._memory = document, shown, canvas, memory
        self._targets: SnapTargets | None = None
        self.snaps = button("snap", tr("Snap"))
        self.ghost = button("ghost", tr("Show the walls of the floor below, and snap to them"))
        self.grid = Choice(tr("A grid along the building's walls, which is snapped to"), fits=True)
        for each in (self.snaps, self.ghost):
            configure(each, checkable=True, checked=each is self.snaps)
        self.bar = panel(stack(self.ghost, self.snaps, self.grid, across=True))
        self.snaps.toggled.connect(lambda is_on: memory.set("snaps", is_on))
        self.ghost.toggled.connect(lambda is_on: self._choose("ghost", is_on))
        self.grid.currentIndexChanged.connect(lambda: self._choose("grid", self.grid.value))
        self.grid.activated.connect(lambda: canvas.setFocus())
        memory.changed.connect(self._recall)
        shown.rebuilt.connect(self._forget)
        document.units_changed.connect(self._show_units)
        self._show_units()

    def _show_units(self) -> None:
        about = tr("Snap to corners and walls, or else to the grid, or else to {gap:g m}", gap=usual_step())
        self.snaps.setToolTip(tip(about))
        grids = {each: tr("Grid {size:g m}", size=each) for each in _GRIDS[current_units()]}
        self.grid.offer({0.0: tr("No grid")} | grids)
        self._recall()
        self._forget()

    @property
    def targets(self) -> SnapTargets:
        if self._targets is None:
            building, plan = self._document.preview.building, self._shown.plan
            floors = building.floors if building and plan and self.ghost.isChecked() else ()
            lower = [floor for floor in floors[: self._shown.level] if floor.walkable.area]
            walls, below = walls_of(plan.floor if plan else None), walls_of(lower[-1] if lower else None)
            names = [self._shown.name, *(floor.name for floor in lower[-1:])]
            shapes = (shape for name in names for shape in shapes_on(self._document.data, name, ()))
            middles = [shape.geometry for shape in shapes if shape.address[2:3] == ("walls",)]
            axes = BuildingAxes.of(building)
            self._targets = SnapTargets(self._shown.corners, walls, below, axes, self.grid.value, middles)
        return self._targets

    def snap(self, point: np.ndarray, last: np.ndarray | None, *, is_to_scale: bool) -> SnapPoint:
        """Where a point (m) snaps to. With Shift, that is along an axis from the `last` point, if there is one."""
        reach, targets = self._canvas.reach, self.targets
        if last is not None and self._canvas.modifiers & Qt.KeyboardModifier.ShiftModifier:
            return SnapPoint(targets.axes.square_to(last, point, targets.step), "axis")
        if not self.snaps.isChecked():
            return SnapPoint(point)
        if is_to_scale:
            return targets.snap(point, reach)
        corner = nearest_corner(point, targets.corners, reach)  # Until the scale is right, 5 cm may be any length.
        return SnapPoint(point) if corner is None else SnapPoint(corner, "corner")

    def _choose(self, key: str, value: bool | float) -> None:
        self._memory.set(key, value)
        self._forget()
        self._canvas.redraw()

    def _forget(self) -> None:
        self._targets = None

    def _recall(self) -> None:
        with QSignalBlocker(self.snaps), QSignalBlocker(self.ghost), QSignalBlocker(self.grid):
            self.snaps.setChecked(bool(self._memory.get("snaps", True)))
            self.ghost.setChecked(bool(self._memory.get("ghost", False)))
            self.grid.choose(self._memory.get("grid", 0.0))

    def paint_under(self, painter: PlanPainter) -> None:
        """Paint the grid, with every fifth line stronger, and the floor below."""
        view = painter.view
        if self.grid.value:
            seen = np.array([view.to_plan(QPointF(x, y)) for x in (0, view.size[0]) for y in (0, view.size[1])])
            spacing = thinned(self.grid.value, view.scale)
            for each in (spacing, spacing * (4 if spacing == 0.25 else 5)):
                painter.lines(self.targets.axes.grid_lines(seen, each), colour("faint", 0.17))
        if self.ghost.isChecked():
            painter.lines(self.targets.below, colour("lift", 0.55), 1.2, dashed=True)


def paint_snap(painter: PlanPainter, snap: SnapPoint) -> None:
    """Mark what the pointer has snapped to: a square for a corner, a diamond for a wall, or else a cross."""
    if snap.kind:
        size, ink = 6 / painter.view.scale, colour("good")
        if snap.kind.startswith(("corner", "wall")):
            ends = "square" if snap.kind.startswith("corner") else "round"
            painter.lines(shapely.Point(snap.point).buffer(size, quad_segs=1, cap_style=ends), ink, 1.8)
        else:
            painter.lines(snap.point + size * np.array([(-1, 0), (1, 0), (0, -1), (0, 1)]), ink, 1.8)
        painter.text(tuple(snap.point - (0, 3.5 * size)), translated(SNAP_TITLES[snap.kind]), ink)


def paint_stroke(
    painter: PlanPainter, form: str, points: list[np.ndarray], axes: BuildingAxes, *, with_angle: bool
) -> None:
    """Paint a form as far as it is drawn, with a rectangle's sides, or the length and angle of its last stretch."""
    ink, shape = colour("drawn"), shape_of(form, points, axes)
    painter.dots(np.array(points), np.array(ink.getRgb()), 3.5)
    if shape is None or not shape.length:
        return
    painter.lines(shape.exterior if isinstance(shape, shapely.Polygon) else shape, ink, 2)
    above, corners = np.array([0, 16 / painter.view.scale]), shapely.get_coordinates(shape)
    if is_rectangle := len(corners) == 5 and (len(points) < 4 or form != "polygon") and shape.area > 0:
        length, depth = np.hypot(*np.diff(corners[:3], axis=0).T).tolist()
        words = tr("{length:,.2f (m)} × {depth:,.2f m}", length=length, depth=depth)
        painter.text(tuple(corners[:4].mean(axis=0) - above), words, ink)
    if form == "polygon" or not is_rectangle:
        (start, end), length = points[-2:], math.dist(*points[-2:])
        words = tr("{length:,.2f m}, {angle:.1f}°", length=length, angle=axes.heading(start, end))
        painter.text(tuple((start + end) / 2 + 1.5 * above), words if with_angle else figure(length, ",.2f m"), ink)
