"""The density and its level of service at the playback's time, as maps of the runs that are being played."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from evacapp.findings import Finding
from evacapp.grid.subcells import CELL
from evacapp.gui.backend.jobs import ReplayRequest
from evacapp.gui.backend.replaying.played import Doing, Trajectories
from evacapp.gui.plan.floor_drawing import Heatmap, scale_heatmap
from evacapp.gui.results.flows.job import read_neighbourhoods
from evacapp.gui.results.playing.layers import MapLayer
from evacapp.gui.widgets import refuse
from evacapp.gui.worker import Request, Worker
from evacapp.report.document.figures import Overlay
from evacapp.results.crowding.density import SIDE, Neighbourhoods, density_at
from evacapp.results.maps import TITLES
from evacapp.text.message import tr

NOW = {
    "density_now": tr("Density now ({side:g m} square, last 10 s)", side=SIDE),
    "service_now": tr("Level of service now"),
}
"""The maps' titles."""
_SCALE = 0.0, 1 / CELL**2
"""Up to a person in every cell, so that a colour means the same at all times."""

_Key = tuple[str, str]


class DensityNow(QObject):
    """Makes the maps. `arrived` tells that a worker has sent the cells of a scenario, without which it has none."""

    arrived = Signal()

    def __init__(self, parent: QWidget, worker: Worker) -> None:
        super().__init__(parent)
        self._view, self._worker = parent, worker
        self._squares: dict[_Key, Neighbourhoods | None] = {}

    def layers(
        self, runs: Sequence[tuple[ReplayRequest | None, Trajectories | None]], name: str, time: float
    ) -> list[MapLayer | None]:
        """One of the maps in `NOW` for each of some runs at a time (s), or None while something has yet to come."""
        requests = {_key(request): request for request, _ in runs if request}
        self._squares = {key: squares for key, squares in self._squares.items() if key in requests}
        missing = [request for key, request in requests.items() if key not in self._squares]
        if missing and not self._worker.is_doing(read_neighbourhoods):
            self._ask(missing[0])
        known = [(request and self._squares.get(_key(request)), run) for request, run in runs]
        return [_layer(squares, run, name, time) if squares and run else None for squares, run in known]

    def _ask(self, request: ReplayRequest) -> None:
        def arrived(squares: Neighbourhoods | None) -> None:
            self._squares[_key(request)] = squares
            self.arrived.emit()

        def failed(finding: Finding) -> None:
            arrived(None)
            refuse(self._view, finding)

        self._worker.ask(Request(read_neighbourhoods, (request,), arrived, failed))


def _key(request: ReplayRequest) -> _Key:
    return request.inputs, request.scenario.name


def _layer(squares: Neighbourhoods, run: Trajectories, title: str, time: float) -> MapLayer:
    name = title.removesuffix("_now")
    maps = density_at(squares, run.frames, time, lambda frame: np.asarray(frame.doing < Doing.AWAY))

    def heatmap_of(level: int) -> Heatmap:
        values, unit = maps.image(name, level), TITLES[name][1]
        return scale_heatmap(NOW[title], Overlay(maps.frames[level], values, unit, _SCALE, graded=name == "service"))

    return MapLayer(maps, name, heatmap_of)
