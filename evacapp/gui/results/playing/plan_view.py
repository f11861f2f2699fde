"""A floor of a run in plan, with the people on it and on its stairs."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QImage, QPen

from evacapp.gui.plan.canvas import Canvas
from evacapp.gui.plan.floor_drawing import Heatmap, paint_fittings, paint_ground
from evacapp.gui.plan.floor_stairs import FloorStair, seen_on
from evacapp.gui.plan.painter import PlanPainter, View
from evacapp.gui.results.playing.interpolation import Throng, Trail
from evacapp.gui.theme import colour
from evacapp.gui.view3d.meshes.doors import away_from
from evacapp.report.document.figures import PlanFigure
from evacapp.text.message import tr_plural, translated

BODY = 0.18
"""The radius (m) with which people are drawn."""
_FACES = 3.5
"""People who are drawn with more than this radius (pixels) show which way they face."""
_MARKING = ("floor", 4.0), ("text", 1.6)
"""The colours and weights (pixels) of a line that stands out on any map and in any crowd."""
_EDGE = 30
"""The view moves on when somebody who is followed comes this near (pixels) its edge."""


@dataclass(eq=False)
class PlanContent:
    """What a `PlanView` shows. `lifts` names the bank of each car, and `inks` is None if people are not shown."""

    plan: PlanFigure | None = None
    level: int = -1
    stairs: Sequence[FloorStair] = ()
    heatmap: Heatmap | None = None
    arrows: tuple[np.ndarray, np.ndarray] | None = None
    smoke: Heatmap | None = None
    throng: Throng | None = None
    inks: np.ndarray | None = None
    lifts: list[str] = field(default_factory=list)
    trail: Trail | None = None

    def shows(self, people: Throng | Trail) -> np.ndarray:
        """Which of some places are on this floor, or on the parts of stairs that its plan has."""
        return np.asarray(seen_on(self.level, self.stairs, people.level, people.xy) & (people.car < 0))

    def paint_still(self, painter: PlanPainter) -> None:
        if plan := self.plan:
            paint_ground(painter, plan, self.stairs, self.heatmap)
            painter.lines(plan.floor.linework.get("seats", shapely.LineString()), colour("faint", 0.5))
            if self.arrows:
                painter.arrows(*self.arrows)
            paint_fittings(painter, plan, self.stairs)

    def paint_moving(self, painter: PlanPainter) -> None:
        if self.plan is None:
            return
        if smoke := self.smoke:
            painter.cells(smoke.frame, smoke.image, self.plan.floor.walkable)
            painter.patches(smoke.patches, smoke.inks(smoke.patch_values))
        if trail := self.trail:
            here = self.shows(trail)
            legs = np.flatnonzero(here[:-1] & here[1:] & trail.go_on[:-1] & np.diff(trail.xyz, axis=0).any(axis=1))
            for ink, weight in _MARKING:
                painter.lines(np.hstack([trail.xyz[legs, :2], trail.xyz[legs + 1, :2]]), colour(ink), weight)
        if self.throng and self.inks is not None:
            self._paint_people(painter, self.throng, self.inks)
            self._paint_counts(painter, self.plan, self.throng)

    def _paint_people(self, painter: PlanPainter, throng: Throng, inks: np.ndarray) -> None:
        here, radius = self.shows(throng), max(BODY * painter.view.scale, 1.5)
        points, heading = throng.xyz[here, :2], throng.heading[here]
        painter.dots(points, inks[here], radius)
        if radius > _FACES:
            ahead = BODY * np.column_stack([np.cos(heading), np.sin(heading)])
            painter.lines(np.hstack([points + 0.2 * ahead, points + ahead]), colour("floor"), 1)
        if self.trail and (row := throng.row_of(self.trail.person)) is not None and here[row]:
            painter.qt.setBrush(Qt.BrushStyle.NoBrush)
            for ink, weight in _MARKING:
                painter.qt.setPen(QPen(colour(ink), weight))
                painter.qt.drawEllipse(QPointF(*painter.view.to_screen(throng.xyz[row, :2])), radius + 4, radius + 4)

    def _paint_counts(self, painter: PlanPainter, plan: PlanFigure, throng: Throng) -> None:
        """Those in each bank's cars, wherever these are, and those on each stair. They go beside the names."""
        riding, pixel = np.bincount(throng.car[throng.car >= 0], minlength=len(self.lifts)), 1 / painter.view.scale
        for door in plan.lifts:
            if count := sum(int(n) for n, lift in zip(riding, self.lifts, strict=True) if lift == door.name):
                behind = away_from(plan.floor.walkable, door.line)
                offset = behind * (40, 14) + (0, 17 if behind[1] > -0.5 else -17)
                words = tr_plural("{count:,} riding", "{count:,} riding", count)
                painter.text(offset * pixel + door.line.centroid.coords[0], translated(words), colour("lift"))
        for stair in self.stairs:
            if count := int(np.count_nonzero(throng.level == stair.level)):
                here = int(np.count_nonzero(stair.holds(throng.level, throng.xy)))
                words = tr_plural("{count:,} on it, {here:,} here", "{count:,} on it, {here:,} here", count, here=here)
                left, _, right, top = stair.shown.footprint.bounds
                painter.text(((left + right) / 2, top + 29 * pixel), translated(words), colour("stair"))


class PlanView(Canvas):
    """A canvas of some `content`. `looked` tells of each pan and zoom, so that another can `look` the same way."""

    looked = Signal(object)

    def __init__(self, content: PlanContent) -> None:
        self._twin: PlanView | None = None
        super().__init__(content.paint_still, content.paint_moving)
        self.content = content

    def look(self, view: View) -> None:
        super()._move(np.array(view.centre), view.scale)

    def _move(self, centre: np.ndarray, scale: float) -> None:
        super()._move(centre, scale)
        self.looked.emit(self.view)

    def keep_in_view(self, point: np.ndarray) -> None:
        """Centre the view on a point (m) that is at its edge or beyond."""
        at = self.view.to_screen(point)
        if (at < _EDGE).any() or (at > np.subtract(self.view.size, _EDGE)).any():
            self._move(point, self.view.scale)
            self.redraw()

    def redraw(self) -> None:
        self._twin = None
        super().redraw()

    def picture(self, size: tuple[int, int] | None = None) -> QImage:
        """The view as on the screen, or drawn afresh at a size in pixels so that it holds at least as much."""
        if size is None:
            return self.grab().toImage()
        if self._twin is None or self._twin.view.size != size:
            self._twin = PlanView(self.content)
            self._twin.resize(*size)
        scale = self.view.scale * float(np.divide(size, self.view.size).min())
        if self._fitted is None:
            self._twin._centre, self._twin._scale = self.view.centre, scale
        elif self._twin._fitted is None:
            self._twin.fit(self._fitted)
        return self._twin.grab().toImage()
