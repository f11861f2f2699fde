"""The pointer while no drawing tool is in use: it selects and moves."""

import numpy as np
import shapely
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QKeyEvent

from evacapp.gui.open_study import OpenStudy
from evacapp.gui.plan.canvas import Canvas
from evacapp.gui.plan.drafting.drafter import Drafter
from evacapp.gui.plan.painter import PlanPainter
from evacapp.gui.plan.picking.holding import HeldShape, shape_at
from evacapp.gui.plan.shapes import FOOTPRINT, Shape, store
from evacapp.gui.plan.shown_floor import ShownFloor
from evacapp.gui.theme import colour
from evacapp.study.editing.places import as_list
from evacapp.text.message import tr

_HIDDEN = ("walkable", "walls", "obstacles", FOOTPRINT, "path", "start", "top")
"""The shapes that are outlined only while they are selected."""


class Picker(QObject):
    """Selects and moves things on the plan. `hinted` carries advice for the status bar."""

    hinted = Signal(str)
    door_picked = Signal(str)
    stair_picked = Signal(str)

    def __init__(self, document: OpenStudy, shown: ShownFloor, canvas: Canvas, drafter: Drafter) -> None:
        super().__init__(canvas)
        self._document, self._shown, self._canvas, self._drafter = document, shown, canvas, drafter
        self._held: HeldShape | None = None
        self._pressed = np.zeros(2)

    @property
    def selected(self) -> list[shapely.Geometry]:
        """The shapes of what is selected on this floor."""
        return [shape.geometry for shape in self._shown.shapes if self._is_selected(shape)]

    def _is_selected(self, shape: Shape) -> bool:
        selection = self._document.selection
        whole = selection == shape.owner[:2] and selection[:1] == ("stairs",)
        whole |= shape.key == "point" and selection == shape.owner[:-2]
        return whole or selection == shape.selection or (selection == shape.owner and "floors" not in selection)

    def point(self, point: np.ndarray) -> np.ndarray:
        """Follow the pointer, and say where it is."""
        return point

    def click(self, point: np.ndarray) -> None:
        shown, reach, at = self._shown, self._canvas.reach, shapely.Point(point)
        shape = shape_at(point, [shape for shape in shown.shapes if shape.key != "path"], reach)
        floor = shown.plan.floor if shown.plan else None
        doors = (*floor.exits, *floor.doors, *floor.openings) if floor else ()
        door = next((each for each in doors if each.line.dwithin(at, reach)), None)
        under = (each.shown.name for each in shown.stairs if each.shown.footprint.intersects(at))
        if door and (shape is None or shape.geometry.area):
            self.door_picked.emit(door.name)
        elif shape is None and (stair := next(filter(self._document.model_stairs.__contains__, under), None)):
            self.stair_picked.emit(stair)
        elif shape or shown.table:
            self._document.select(shape.selection if shape else shown.table or ())

    def right_click(self) -> None:
        pass

    def finish(self) -> None:
        pass

    def press_key(self, event: QKeyEvent) -> None:
        event.ignore()

    def grab(self, point: np.ndarray) -> bool:
        """Take hold of the selected shape under the pointer. Others never move, so panning moves nothing by mistake."""
        self._pressed, reach = point, self._canvas.reach
        fixed, chosen = self._document.model_stairs, filter(self._is_selected, self._shown.shapes)
        selected = [s for s in chosen if s.key != FOOTPRINT or self._document.get((*s.owner, "name")) not in fixed]
        shape = shape_at(point, selected, reach)
        self._held = None if shape is None else HeldShape.at(point, shape, self._shown.shapes, reach)
        return shape is not None

    def drag(self, point: np.ndarray, dropped: bool) -> None:
        if (held := self._held) is None:
            return
        if held.corner is None:
            moved, self._shown.shapes = held.shifted(self._drafter.stepped(point - self._pressed))
        else:
            moved, self._shown.shapes = held.with_corner_at(self._drafter.snapped(point))
        self._canvas.update()
        if dropped:
            self._document.edit(tr("move"), lambda data: store(data, held.shape, moved, whole=held.corner is None))

    def paint(self, painter: PlanPainter) -> None:
        """Paint the study's own shapes, and mark what is selected."""
        for shape in self._shown.shapes:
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
        entry, plan = self._document.get(self._document.selection), self._shown.plan
        named = as_list(entry.get("room")) if isinstance(entry, dict) else []
        for room in plan.floor.rooms if named and plan else ():
            if room.name in named:
                painter.fill(room.area, colour("drawn", 0.15))
