"""The small plan beside the table, on which rooms are coloured by their use, and picked."""

from collections.abc import Collection, Sequence

import numpy as np
import shapely
from PySide6.QtCore import Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QApplication, QWidget

from evacapp.gui.occupancy.cells import kind_title
from evacapp.gui.plan.canvas import ADDING_KEYS, Canvas, CanvasLegend
from evacapp.gui.plan.floor_drawing import category_legend
from evacapp.gui.plan.painter import PlanPainter
from evacapp.gui.theme import colour
from evacapp.gui.widgets import Choice, button, label, stack
from evacapp.scenario.occupancy.schedule import OccupancyRow, Spot
from evacapp.scenario.occupancy.survey import FloorSurvey, RoomSurvey
from evacapp.text.message import figure, tr

_LEGEND_SHARE = 0.25
"""The space that is left above a floor for the legend, as a share of its height."""


class RoomPlan(QWidget):
    """One floor. `picked` carries the rooms that are to be selected, on every floor."""

    picked = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.canvas = Canvas(self._paint_rooms, self._paint_selection)
        self.floors = Choice(tr("The floor that is shown"))
        self._survey: RoomSurvey | None = None
        self._rows: Sequence[OccupancyRow] = ()
        self._inks: dict[str, QColor] = {}
        self._chosen: set[Spot] = set()
        self._box: list[np.ndarray] = []
        self._fitted: tuple[float, ...] = ()
        fit = button("fit", tr("Fit the floor into view"), self._fit)
        self.setLayout(stack(stack(label(tr("Plan of")), self.floors, fit, across=True, grow=1), self.canvas, grow=1))
        self.canvas.grabs = self._begin_box
        self.canvas.clicked.connect(self._click)
        self.canvas.dragged.connect(self._drag)
        self.floors.currentIndexChanged.connect(self._show_floor)

    @property
    def _floor(self) -> FloorSurvey | None:
        return self._survey.floors.get(self.floors.value) if self._survey else None

    def show_rows(self, survey: RoomSurvey | None, rows: Sequence[OccupancyRow]) -> None:
        self._survey, self._rows = survey, [row for row in rows if row.room and row.people]
        self.floors.offer(list(survey.floors) if survey else [])
        self._show_floor()

    def mark(self, spots: Collection[Spot]) -> None:
        """Show some rooms as selected. If none is on this floor, go to the lowest floor that has one."""
        if (chosen := set(spots)) != self._chosen:
            floors, self._chosen = {floor for floor, _ in chosen}, chosen
            if self._survey and self.floors.value not in floors:
                self.floors.choose(next((floor for floor in self._survey.floors if floor in floors), None))
            self.canvas.update()

    def _show_floor(self) -> None:
        legend = category_legend(tr("Use"), sorted({kind_title(row) for row in self._rows}))
        self._inks = dict(zip(legend.names, legend.inks, strict=True))
        here = sorted({kind_title(row) for row in self._rows if row.floor == self.floors.value})
        self.canvas.legends = [CanvasLegend(legend.title, here, [self._inks[name] for name in here])] * bool(here)
        if self._floor and self._floor.floor.walkable.bounds != self._fitted:
            self._fit()
        self.canvas.redraw()

    def _fit(self) -> None:
        if self._floor and not self._floor.floor.walkable.is_empty:
            self._fitted = left, bottom, right, top = self._floor.floor.walkable.bounds
            self.canvas.fit((left, bottom, right, top + _LEGEND_SHARE * (top - bottom)))

    def _paint_rooms(self, painter: PlanPainter) -> None:
        if (floor := self._floor) is None:
            return
        painter.fill(floor.floor.outline, colour("solid"))
        painter.fill(floor.floor.walkable, colour("floor"))
        people: dict[str, int] = {}
        for row in sorted(
            (row for row in self._rows if row.floor == floor.floor.name), key=lambda row: -(row.area or 0)
        ):
            if row.room not in people:
                painter.fill(floor.rooms[row.room].area, colour(self._inks[kind_title(row)].name(), 0.55))
            people[row.room] = people.get(row.room, 0) + (row.people or 0)
        painter.lines(floor.floor.walkable, colour("text", 0.7))
        for room in floor.rooms.values():
            painter.lines(room.area, colour("text", 0.3))
        for room in (floor.rooms[name] for name in people):
            painter.text(room.anchor, figure(people[room.name], ",d"), colour("text"), room=room.area.area**0.5)

    def _paint_selection(self, painter: PlanPainter) -> None:
        if (floor := self._floor) is None:
            return
        for room in (room for room in floor.rooms.values() if (floor.floor.name, room.name) in self._chosen):
            painter.fill(room.area, colour("accent", 0.2))
            painter.lines(room.area, colour("text"), 2.5)
        if self._box[1:]:
            painter.lines(shapely.box(*self._box[0], *self._box[1]), colour("accent"), dashed=True)

    def _begin_box(self, point: np.ndarray) -> bool:
        self._box = [point]
        return True

    def _click(self, point: np.ndarray) -> None:
        """Of rooms that overlap, the smallest is picked."""
        rooms = self._floor.rooms.values() if self._floor else ()
        under = sorted((room.area.area, room.name) for room in rooms if shapely.intersects_xy(room.area, *point))
        self.picked.emit(self._kept() ^ {(self.floors.value, name) for _, name in under[:1]})

    def _drag(self, point: np.ndarray, is_dropped: bool) -> None:
        """A box picks the rooms that are mostly in it."""
        box, self._box = shapely.box(*self._box[0], *point), [] if is_dropped else [self._box[0], point]
        if is_dropped and self._floor and box.area:
            within = (name for name, room in self._floor.rooms.items() if (room.area & box).area > room.area.area / 2)
            self.picked.emit(self._kept() | {(self.floors.value, name) for name in within})
        self.canvas.update()

    def _kept(self) -> set[Spot]:
        return self._chosen if QApplication.keyboardModifiers() & ADDING_KEYS else set()
