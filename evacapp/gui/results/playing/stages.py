"""One scenario, or two side by side with their views linked and their colours on one scale."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QWidget

from evacapp.gui.plan.canvas import CanvasLegend
from evacapp.gui.results.playing.colouring import colouring_of
from evacapp.gui.results.playing.layers import MapLayer, smoke_legend
from evacapp.gui.results.playing.stage import Stage
from evacapp.gui.theme import colour
from evacapp.gui.widgets import stack
from evacapp.text.message import translated

_GAP = 4
"""Pixels between the sides of a picture."""


class Stages(QWidget):
    """The `main` side, and the one `beside` it, which is shown while it has an outcome."""

    def __init__(self) -> None:
        super().__init__()
        self.main, self.beside = Stage(), Stage()
        self._people_legend: CanvasLegend | None = None
        self._are_linked = False
        layout = stack(self.main, self.beside, across=True)
        for place, (one, other) in enumerate(((self.main, self.beside), (self.beside, self.main))):
            layout.setStretch(place, 1)
            one.canvas.looked.connect(other.canvas.look)
            one.canvas.double_clicked.connect(self.fit)
        self.setLayout(layout)
        self.show_in(is_3d=False)

    @property
    def shown(self) -> list[Stage]:
        return [stage for stage in (self.main, self.beside) if stage.outcome]

    def show_in(self, is_3d: bool) -> None:
        """Show the sides that have outcomes, in plan or in 3D. One that is added looks as the main one does."""
        self.beside.setVisible(self.beside.outcome is not None)
        for stage in self.shown:
            stage.show_in(is_3d)
        if (first := self.main.scene) and (second := self.beside.scene):
            second.camera, second.cutaway = first.camera, first.cutaway
            for one, other in () if self._are_linked else ((first, second), (second, first)):
                one.camera_moved.connect(lambda camera, other=other: setattr(other, "camera", camera))
                one.cutaway_changed.connect(lambda cutaway, other=other: setattr(other, "cutaway", cutaway))
            self._are_linked = True

    def fit(self) -> None:
        """Fit the plans into their views, at one scale."""
        if bounds := [stage.content.plan.bounds for stage in self.shown if stage.content.plan]:
            for stage in (self.main, self.beside):
                stage.canvas.fit([*np.min(bounds, axis=0)[:2], *np.max(bounds, axis=0)[2:]])

    def show_layers(self, layers: Sequence[MapLayer | None]) -> None:
        for stage, layer in zip(self.shown, layers, strict=True):
            stage.show_layer(layer)

    def colour_people(self, mode: str | None) -> None:
        """Choose what people's colours tell; with None they are not shown."""
        self._people_legend, self.main.inking, self.beside.inking = None, None, None
        playing = {stage: (stage.groups, stage.trajectories) for stage in self.shown if stage.trajectories}
        if mode and playing:
            inkings, self._people_legend = colouring_of(mode, list(playing.values()))
            for stage, inking in zip(playing, inkings, strict=True):
                stage.inking = inking

    def show_legends(self, *, with_smoke: bool) -> None:
        """They hold for both sides, so only the last has them."""
        maps = [stage.content.heatmap.legend for stage in self.shown if stage.content.heatmap]
        legends = [*maps[:1], self._people_legend, smoke_legend() if with_smoke else None]
        for stage in self.shown:
            stage.show_legends([each for each in legends if each] if stage is self.shown[-1] else [])

    def picture(self, captions: Sequence[str], footing: str, size: tuple[int, int] | None) -> QImage:
        """The views under their captions and over a footing: as on the screen, or at a whole size in pixels."""
        count, strip = len(self.shown), self.fontMetrics().height() + 10
        each = ((size[0] + _GAP) // count - _GAP, size[1] - 2 * strip) if size else None
        width, height = each or (self.main.view.width(), self.main.view.height())
        ratio = 1.0 if size else self.devicePixelRatio()
        whole = size or (count * (width + _GAP) - _GAP, height + 2 * strip)
        image = QImage(round(whole[0] * ratio), round(whole[1] * ratio), QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(ratio)
        image.fill(colour("window"))
        views = [stage.view.picture(each) for stage in self.shown]
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.setFont(self.main.title.font())
            painter.setPen(colour("text"))
            for place, (view, caption) in enumerate(zip(views, captions, strict=True)):
                painter.drawImage(QRectF(place * (width + _GAP), strip, width, height), view)
                _write(painter, QRectF(place * (width + _GAP), 0, width, strip), caption)
            _write(painter, QRectF(0, strip + height, whole[0], strip), footing)
        return image


def _write(painter: QPainter, box: QRectF, words: str) -> None:
    box = box.adjusted(8, 0, -8, 0)
    fitting = painter.fontMetrics().elidedText(translated(words), Qt.TextElideMode.ElideMiddle, int(box.width()))
    painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, fitting)
