"""Putting a floor's geometry (m) and labels on a page (points)."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely
from reportlab.lib.colors import Color, white
from reportlab.pdfgen.canvas import Canvas
from shapely.geometry.base import BaseGeometry

from evacapp.report.drawing.fonts import REGULAR, Fonts

_AROUND = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_REACHES = (0, 7, 15, 26, 40)
"""How far (points) a label may stand from what it names. Beyond the first, it has a line to it."""
_LONGEST_LINE = 70.0


@dataclass
class PlanSheet:
    """A point of the plan lies at point × `scale` + `offset` on the page. `labels` are the boxes written in so far.

    Labels that have a choice of places keep between `bottom` and `top`.
    """

    canvas: Canvas
    fonts: Fonts
    scale: float
    offset: np.ndarray
    width: float
    labels: list[tuple[float, float, float, float]] = field(default_factory=list)
    bottom: float = -math.inf
    top: float = math.inf

    def at(self, points: np.ndarray | Sequence[float]) -> np.ndarray:
        """Where points of the plan lie on the page."""
        return np.asarray(points) * self.scale + self.offset

    def _path(self, lines: np.ndarray) -> str:
        points, owner = shapely.get_coordinates(shapely.simplify(lines, 0.1 / self.scale), return_index=True)
        verbs = np.where(np.diff(owner, prepend=-1), "m", "l").tolist()
        return " ".join(f"{x:.2f} {y:.2f} {verb}" for (x, y), verb in zip(self.at(points).tolist(), verbs, strict=True))

    def _rings(self, areas: BaseGeometry | np.ndarray) -> str:
        return self._path(shapely.get_rings(shapely.get_parts(areas)))

    def fill(self, areas: BaseGeometry | np.ndarray, colour: Color) -> None:
        """Fill areas that do not overlap, but not their holes."""
        self.canvas.setFillColor(colour)
        if path := self._rings(areas):
            self.canvas.addLiteral(f"{path} f*")

    def clip(self, area: BaseGeometry) -> None:
        """Keep what is drawn next within an area, until the canvas's state is restored."""
        if path := self._rings(area):
            self.canvas.addLiteral(f"{path} W* n")

    def dots(self, points: np.ndarray, colour: Color, diameter: float) -> None:
        """Draw a dot of `diameter` points at each point of the plan."""
        if len(points):
            self.canvas.saveState()
            self.canvas.setLineCap(1)
            self.canvas.setStrokeColor(colour)
            self.canvas.setLineWidth(diameter)
            self.canvas.addLiteral(" ".join(f"{x:.1f} {y:.1f} m {x:.1f} {y:.1f} l S" for x, y in self.at(points)))
            self.canvas.restoreState()

    def stroke(self, lines: BaseGeometry | Sequence[BaseGeometry], colour: Color, weight: float) -> None:
        """Draw lines that are `weight` points thick."""
        self.canvas.setStrokeColor(colour)
        self.canvas.setLineWidth(weight)
        if path := self._path(shapely.get_parts(np.asarray(lines, object))):
            self.canvas.addLiteral(f"{path} S")

    def cross(self, point: Sequence[float], colour: Color) -> None:
        """Cross out a point of the plan."""
        x, y = self.at(point)
        self.canvas.setStrokeColor(colour)
        self.canvas.setLineWidth(1.1)
        for side in (-3.5, 3.5):
            self.canvas.line(x - 3.5, y - side, x + 3.5, y + side)

    def reserve(self, box: tuple[float, float, float, float]) -> bool:
        """Take a box of the page (left, bottom, right, top) for a label, and say whether it was free."""
        if any(box[0] < b[2] and b[0] < box[2] and box[1] < b[3] and b[1] < box[3] for b in self.labels):
            return False
        self.labels.append(box)
        return True

    def label(self, centre: np.ndarray, lines: Sequence[str], colour: Color, font: str = REGULAR) -> bool:
        """Write some lines round a point of the page, unless they would cover others, and say whether it did."""
        across, up = self.size(lines, font) / 2
        x, y = min(max(centre[0], across), self.width - across), centre[1]
        if not self.reserve(box := (x - across, y - up, x + across, y + up)):
            return False
        self.canvas.setFillColor(white, alpha=0.8)
        self.canvas.rect(box[0], box[1], 2 * across, 2 * up, fill=1, stroke=0)
        self.canvas.setFillColor(colour, alpha=1)
        for number, line in enumerate(lines):
            self.fonts.draw(self.canvas, x, box[3] - 5.6 - 7 * number, line, 6, align=0.5, font=font)
        return True

    def label_beside(
        self, box: np.ndarray, lines: Sequence[str], colour: Color, font: str, avoided: BaseGeometry | None = None
    ) -> None:
        """Write some lines at a free place near a box of the page, and off an `avoided` shape (m) if that can be."""
        half = self.size(lines, font) / 2
        reach = np.ptp(box, axis=0) / 2 + half + 2
        centres = np.concatenate([box.mean(axis=0) + _AROUND * (reach + far) for far in _REACHES])
        centres[:, 0] = centres[:, 0].clip(half[0], self.width - half[0])
        centres = centres[(self.bottom + half[1] <= centres[:, 1]) & (centres[:, 1] <= self.top - half[1])]
        if avoided is not None:
            corners = (np.hstack([centres - half, centres + half]) - np.tile(self.offset, 2)) / self.scale
            centres = centres[np.argsort(shapely.intersects(avoided, shapely.box(*corners.T)), kind="stable")]
        if (centre := next((each for each in centres if self.label(each, lines, colour, font)), None)) is not None:
            start = (end := centre.clip(*box)).clip(centre - half, centre + half)
            if math.dist(start, end) > 4:
                self.canvas.setStrokeColor(colour)
                self.canvas.setLineWidth(0.35)
                self.canvas.line(*start, *end)

    def wrapped(self, name: str, font: str, room: float = _LONGEST_LINE) -> list[str]:
        """A name on up to three lines of `room` points. Only what is still too long is cut short."""
        letters = int(len(name) * room / max(self.fonts.width(name, 6, font), 1))
        lines = textwrap.wrap(name, max(letters, 1), break_long_words=False) or [""]
        lines = [*lines[:2], " ".join(lines[2:])] if len(lines) > 3 else lines
        return [self.fonts.fitted(line, 6, 1.15 * room, font) for line in lines]

    def size(self, lines: Sequence[str], font: str) -> np.ndarray:
        """The width and height of a label, in points."""
        return np.array([max(self.fonts.width(line, 6, font) for line in lines) + 2, 7 * len(lines)])
