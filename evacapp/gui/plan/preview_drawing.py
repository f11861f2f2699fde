"""Painting a study's preview: its drawing's layers, its overlays, its people and a picture that is traced."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtGui import QImage

from evacapp.gui.backend.preview import Preview, PreviewLayer
from evacapp.gui.plan.floor_drawing import Heatmap, category_colours, category_heatmap, scale_heatmap
from evacapp.gui.plan.floor_stairs import FloorStair, in_plan, seen_on
from evacapp.gui.plan.painter import PlanPainter
from evacapp.gui.theme import ROLE_INKS, colour
from evacapp.report.document.figures import Overlay, PlanFigure
from evacapp.text.message import tr, translated

OVERLAYS = {
    "": tr("No overlay"),
    "raster": tr("The raster"),
    "distance": tr("Distance to an exit"),
    "goal": tr("Who goes where"),
    "allowed": tr("Untenable from"),
}
"""The title of each overlay, by the name of its map."""


def preview_heatmap(preview: Preview, name: str, level: int | None, stairs: Sequence[FloorStair]) -> Heatmap | None:
    """One of `OVERLAYS` on a floor and its stairs, or `None` if the preview lacks it."""
    title, maps = translated(OVERLAYS[name]), preview.maps
    if maps is None or level is None or level >= len(maps.frames) or name not in maps.values:
        return None
    image, frame = maps.image(name, level), maps.frames[level]
    if name in ("raster", "goal"):
        names = preview.ways_out if name == "goal" else ()
        return category_heatmap(title, frame, image, names).with_stairs(maps, name, stairs)
    span, unit = (0.0, float(np.nan_to_num(maps.values[name]).max())), tr("m") if name == "distance" else tr("s")
    return scale_heatmap(title, Overlay(frame, image, unit, span, name == "allowed")).with_stairs(maps, name, stairs)


def paint_layers(painter: PlanPainter, layers: Sequence[PreviewLayer]) -> None:
    """Paint a drawing's lines in the colours of their roles."""
    for layer in layers:
        opacity = 0.75 if layer.role in ROLE_INKS else 0.15 if layer.role == "ignore" else 0.45
        painter.lines(layer.lines, colour(ROLE_INKS.get(layer.role, "faint"), opacity))


def paint_seats(painter: PlanPainter, plan: PlanFigure) -> None:
    """Paint a dot for each seat."""
    seats = np.reshape([seat.at for seat in plan.floor.seats], (-1, 2))
    painter.dots(seats, np.array(colour("doubt", 0.3).getRgb()), 0.2 * painter.view.scale)


def paint_people(painter: PlanPainter, preview: Preview, level: int, stairs: Sequence[FloorStair]) -> None:
    """Paint the people who start on a floor or its stairs in the first run, coloured by group."""
    if preview.people:
        levels, xy, group = preview.people
        here = seen_on(level, stairs, levels, xy)
        painter.dots(
            in_plan(stairs, levels[here], xy[here]), category_colours(group[here]), max(0.15 * painter.view.scale, 1.2)
        )


class TracedPicture:
    """The picture under a floor that is being traced. It is read once."""

    def __init__(self) -> None:
        self._path: Path | None = None
        self._image = QImage()

    def paint(self, painter: PlanPainter, table: Any, folder: Path) -> None:
        """Paint the picture that a floor's `image` table names, if that table is valid."""
        if not isinstance(table, dict):
            return
        file, width, offset = table.get("file"), table.get("width"), table.get("offset", (0, 0))
        if isinstance(width, int | float) and isinstance(file, str):
            if self._path != (path := folder / file):
                self._path, self._image = path, QImage(str(path)) if path.is_file() else QImage()
            if not self._image.isNull() and np.shape(offset) == (2,):
                painter.picture(self._image, offset, width)
