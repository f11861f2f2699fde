"""Painting things of the plan, in metres, onto a widget."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely
from pyqtgraph import arrayToQPath
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath, QPen, QTransform

from evacapp.grid.frame import Frame, segments
from evacapp.grid.subcells import CELL
from evacapp.gui.theme import colour

_MANY = 4000
"""More lines or people than this are painted in the quick way."""


@dataclass(frozen=True)
class View:
    """What part of the plan is seen: `centre` (m) is in the middle of `size` (pixels), at `scale` pixels a metre."""

    centre: tuple[float, float]
    scale: float
    size: tuple[int, int]

    def to_screen(self, xy: np.ndarray | Sequence[float]) -> np.ndarray:
        return np.asarray((np.asarray(xy) - self.centre) * (self.scale, -self.scale) + np.divide(self.size, 2))

    def to_plan(self, point: QPointF) -> np.ndarray:
        return np.asarray(
            (np.array(point.toTuple()) - np.divide(self.size, 2)) / (self.scale, -self.scale) + self.centre
        )


def as_image(pixels: np.ndarray) -> QImage:
    """An image of an array by [row, column, RGBA]."""
    data = np.ascontiguousarray(pixels, np.uint8)
    return QImage(data.data, data.shape[1], data.shape[0], QImage.Format.Format_RGBA8888).copy()


@dataclass
class PlanPainter:
    """Paints shapes that are given in metres, through a view."""

    qt: QPainter
    view: View
    _written: list[QRectF] = field(default_factory=list)

    def _pen(self, ink: QColor, weight: float, dashed: bool = False) -> QPen:
        pen = QPen(ink, weight, Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine, Qt.PenCapStyle.FlatCap)
        pen.setCosmetic(True)
        return pen

    def path(self, area: shapely.Geometry) -> QPainterPath:
        points, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(area)), return_index=True)
        x, y = self.view.to_screen(points).T
        return arrayToQPath(x, y, np.append(np.diff(ring) == 0, False)) if len(x) else QPainterPath()

    def fill(self, area: shapely.Geometry, ink: QColor) -> None:
        self.qt.fillPath(self.path(area), ink)

    def lines(
        self, pieces: np.ndarray | shapely.Geometry, ink: QColor, weight: float = 1, *, dashed: bool = False
    ) -> None:
        """Draw rows of (x0, y0, x1, y1), or the edge of a shape. `weight` is in pixels."""
        if not isinstance(pieces, np.ndarray):
            pieces = segments(pieces.boundary if pieces.area else pieces)
        ends = self.view.to_screen(pieces.reshape(-1, 2, 2))
        low, high = np.minimum(ends[:, 0], ends[:, 1]), np.maximum(ends[:, 0], ends[:, 1])
        ends = ends[
            (high[:, 0] > 0) & (high[:, 1] > 0) & (low[:, 0] < self.view.size[0]) & (low[:, 1] < self.view.size[1])
        ]
        if len(ends):
            self.qt.setRenderHint(QPainter.RenderHint.Antialiasing, len(ends) < _MANY)
            self.qt.setPen(self._pen(ink, weight if len(ends) < _MANY else 0, dashed))
            self.qt.setBrush(Qt.BrushStyle.NoBrush)
            self.qt.drawPath(arrayToQPath(*ends.reshape(-1, 2).T, "pairs", finiteCheck=False))
            self.qt.setRenderHint(QPainter.RenderHint.Antialiasing)

    def dots(self, points: np.ndarray, inks: np.ndarray, radius: float) -> None:
        """Draw discs of a `radius` in pixels. `inks` are RGBA, one for all or one for each."""
        at, inks = self.view.to_screen(points), np.broadcast_to(inks, (len(points), 4))
        seen = ((at > -radius) & (at < np.add(self.view.size, radius))).all(axis=1)
        if seen.sum() > _MANY / 3 and radius < 8:
            self._stamp(at[seen], inks[seen], radius)
            return
        self.qt.setPen(self._pen(colour("floor"), 0.5) if radius > 3 else Qt.PenStyle.NoPen)
        for (x, y), ink in zip(at[seen].tolist(), inks[seen].tolist(), strict=True):
            self.qt.setBrush(QColor(*ink))
            self.qt.drawEllipse(QPointF(x, y), radius, radius)

    def _stamp(self, at: np.ndarray, inks: np.ndarray, radius: float) -> None:
        edge, (width, height) = 2 * int(radius) + 3, self.view.size
        pixels, pitch = np.zeros((height + 2 * edge, width + 2 * edge), np.uint32), width + 2 * edge
        down, across = np.mgrid[-int(radius) : int(radius) + 1, -int(radius) : int(radius) + 1]
        disc = (down * pitch + across)[np.hypot(down, across) <= radius + 0.1]
        centres = (at.round().astype(int) + edge) @ (1, pitch)
        pixels.ravel()[centres[:, None] + disc] = np.ascontiguousarray(inks[:, [2, 1, 0, 3]], np.uint8).view(np.uint32)
        image = QImage(pixels.data, pitch, len(pixels), QImage.Format.Format_ARGB32_Premultiplied)
        self.qt.drawImage(-edge, -edge, image)

    def cells(self, frame: Frame, image: QImage, within: shapely.Geometry) -> None:
        """An image with a pixel for each square of a frame, its first row lowest."""
        cos, sin = CELL * self.view.scale * np.cos(frame.angle), CELL * self.view.scale * np.sin(frame.angle)
        self.qt.save()
        self.qt.setClipPath(self.path(within))
        self.qt.setTransform(QTransform(cos, -sin, -sin, -cos, *self.view.to_screen(frame.origin)), True)
        self.qt.drawImage(0, 0, image)
        self.qt.restore()

    def patches(self, outlines: np.ndarray, inks: np.ndarray) -> None:
        """Fill small polygons, by [polygon, corner, x or y], each with its RGBA colour."""
        self.qt.save()
        self.qt.setRenderHint(QPainter.RenderHint.Antialiasing, False)  # It would leave seams between them.
        self.qt.setPen(Qt.PenStyle.NoPen)
        for corners, ink in zip(self.view.to_screen(outlines).tolist(), inks.tolist(), strict=True):
            self.qt.setBrush(QColor(*ink))
            self.qt.drawPolygon([QPointF(x, y) for x, y in corners])
        self.qt.restore()

    def picture(self, image: QImage, corner: Sequence[float], width: float) -> None:
        height = width * image.height() / image.width()
        x, y = self.view.to_screen((corner[0], corner[1] + height))
        self.qt.setOpacity(0.55)
        self.qt.drawImage(QRectF(x, y, width * self.view.scale, height * self.view.scale), image)
        self.qt.setOpacity(1)

    def arrows(self, points: np.ndarray, ways: np.ndarray) -> None:
        """Draw arrows, thinned to a few pixels apart. `ways` are complex, and about 1 long at most."""
        spacing = max(CELL, 20 / self.view.scale)
        kept = np.unique((points // spacing) @ (1, 1j), return_index=True)[1]
        kept = kept[np.abs(ways[kept]) > 0.05]
        middle, half = points[kept] @ (1, 1j), 0.4 * spacing * ways[kept] / np.maximum(np.abs(ways[kept]), 1)
        tips = middle + half
        ends = np.concatenate([np.column_stack([tips, tips - half * turn]) for turn in (2, 0.7 + 0.4j, 0.7 - 0.4j)])
        self.lines(ends.view(float), colour("#0072b2"))

    def arrow(self, points: np.ndarray, ink: QColor) -> None:
        """Draw an arrow through some points, from a dot at the first."""
        way = points @ (1, 1j)
        if len(way := way[np.append(True, np.abs(np.diff(way)) > 1e-6)]) < 2:
            return
        head = np.exp(1j * np.angle(way[-1] - way[-2])) * min(0.3, 9 / self.view.scale)
        barbs = [(way[-1], way[-1] - head * turn) for turn in (1 + 0.5j, 1 - 0.5j)]
        self.lines(np.vstack([np.column_stack([way[:-1], way[1:]]), barbs]).view(float), ink, 1.3)
        self.dots(points[:1], np.array(ink.getRgb()), min(2.5, 0.1 * self.view.scale))

    def text(self, point: Sequence[float], words: str, ink: QColor, *, room: float = np.inf) -> bool:
        """Write words, unless they would cover other text or are wider than `room` (m). Say whether it did."""
        box = QRectF(self.qt.fontMetrics().boundingRect(words[:40])).adjusted(-3, 0, 4, 0)
        box.moveCenter(QPointF(*self.view.to_screen(point)))
        in_view = box.intersects(QRectF(0, 0, *self.view.size))
        box.moveLeft(max(min(box.left(), self.view.size[0] - box.width()), 0))  # A name at the edge is kept whole.
        if in_view and box.width() < room * self.view.scale and not any(map(box.intersects, self._written[-200:])):
            self._written.append(box)
            self.qt.fillRect(box, colour("floor", 0.75))
            self.qt.setPen(ink)
            self.qt.drawText(box, Qt.AlignmentFlag.AlignCenter, words[:40])
            return True
        return False
