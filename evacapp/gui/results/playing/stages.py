"""One scenario, or two side by side with their views linked and their colours on one scale."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QWidget

from evacapp.gui.plan.canvas import CanvasLegend
from evacapp.gui.results.playing.colouring import colouring_of
from evacapp.gui.results.playing.layers import MapLayer, smoke_legend
from evacapp.gui.results.playing.legend_strip import LegendStrip
from evacapp.gui.results.playing.stage import ScenarioStage
from evacapp.gui.theme import colour
from evacapp.gui.view3d.scene import Scene3D
from evacapp.gui.widgets import configure, stack
from evacapp.text.message import tr, translated

_GAP = 4
"""Pixels between the sides of a picture."""


class Stages(QWidget):
    """The `main` side, and the one `beside` it, which is shown while it has an outcome."""

    def __init__(self) -> None:
        super().__init__()
        self.main, self.beside, self.legend = ScenarioStage(), ScenarioStage(), LegendStrip()
        self._people_legend: CanvasLegend | None = None
        self._are_linked = False
        layout = stack(self.main, self.beside, across=True)
        for place, (one, other) in enumerate(((self.main, self.beside), (self.beside, self.main))):
            layout.setStretch(place, 1)
            one.canvas.looked.connect(other.canvas.look)
            one.canvas.double_clicked.connect(self.fit)
        self._column = configure(stack(layout, self.legend, grow=0), spacing=2)
        self.setLayout(self._column)
        self.show_in(is_3d=False)

    @property
    def shown(self) -> list[ScenarioStage]:
        return [stage for stage in (self.main, self.beside) if stage.outcome]

    def show_in(self, is_3d: bool) -> None:
        """Show the sides that have outcomes, in plan or in 3D. One that is added looks as the main one does."""
        self.beside.setVisible(self.beside.outcome is not None)
        for stage in self.shown:
            stage.show_in(is_3d)
        first, second = self.main.scene, self.beside.scene
        if first:  # One bar serves both sides.
            self._column.insertWidget(0, first.bar)
            first.bar.setVisible(is_3d)
        if first and second:
            second.bar.hide()
            _look_alike(first, second)
            second.cutaway = first.cutaway
            if not self._are_linked:
                first.camera_moved.connect(lambda: _look_alike(first, second))
                second.camera_moved.connect(lambda: _look_alike(second, first))
                first.cutaway_changed.connect(lambda cutaway: setattr(second, "cutaway", cutaway))
                second.cutaway_changed.connect(lambda cutaway: setattr(first, "cutaway", cutaway))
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
        maps = [stage.layer.heatmap_of(0).legend for stage in self.shown if stage.layer]
        legends = [*maps[:1], self._people_legend, smoke_legend() if with_smoke else None]
        self.legend.show_legends([each for each in legends if each])

    def cautions(self, *, is_stale: bool) -> Sequence[str]:
        """What the window says over the views, and so what a picture that leaves it has to say."""
        is_screening = any(stage.outcome and stage.outcome.screening for stage in self.shown)
        return [tr("SCREENING ONLY")] * is_screening + [tr("OUT OF DATE: the study has changed since")] * is_stale

    def picture(self, captions: Sequence[str], footing: str, size: tuple[int, int] | None) -> QImage:
        """The views with their captions, a footing and the legends: as on the screen, or at a size in pixels."""
        count, strip = len(self.shown), self.fontMetrics().height() + 10
        across = size[0] if size else count * (self.main.view.width() + _GAP) - _GAP
        bars = 2 * strip + self.legend.height_at(across)
        whole = size or (across, self.main.view.height() + bars)
        width, height = (across + _GAP) // count - _GAP, whole[1] - bars
        ratio = 1.0 if size else self.devicePixelRatio()
        image = QImage(round(whole[0] * ratio), round(whole[1] * ratio), QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(ratio)
        image.fill(colour("window"))
        views = [stage.view.picture((width, height) if size else None) for stage in self.shown]
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.setFont(self.main.title.font())
            painter.setPen(colour("text"))
            for place, (view, caption) in enumerate(zip(views, captions, strict=True)):
                painter.drawImage(QRectF(place * (width + _GAP), strip, width, height), view)
                _write(painter, QRectF(place * (width + _GAP), 0, width, strip), caption)
            _write(painter, QRectF(0, strip + height, across, strip), footing)
            painter.translate(3, 2 * strip + height - 2)
            self.legend.paint(painter, across)
        return image


def _look_alike(leader: Scene3D, follower: Scene3D) -> None:
    follower.camera = leader.camera
    follower.viewport.is_fitted = leader.viewport.is_fitted


def _write(painter: QPainter, box: QRectF, words: str) -> None:
    box = box.adjusted(8, 0, -8, 0)
    fitting = painter.fontMetrics().elidedText(translated(words), Qt.TextElideMode.ElideMiddle, int(box.width()))
    painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, fitting)
