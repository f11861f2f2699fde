"""An outcome on its plan: the maps, and any run played again."""

import itertools
import time
from dataclasses import replace

import numpy as np
import shapely
from PySide6.QtCore import QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtWidgets import QSlider, QSpinBox, QSplitter, QWidget

from evacapp.ensemble.replay import Moment
from evacapp.gui.backend import jobs
from evacapp.gui.backend.jobs import ReplayRequest, Trajectories
from evacapp.gui.icons import icon
from evacapp.gui.plan.canvas import Canvas, CanvasLegend
from evacapp.gui.plan.floor_drawing import (
    Heatmap,
    category_colours,
    category_legend,
    paint_fittings,
    paint_ground,
    pointer_text,
    scale_heatmap,
    scale_legend,
)
from evacapp.gui.plan.floor_stairs import FloorStair, floor_stairs, in_plan, seen_on
from evacapp.gui.plan.painter import PlanPainter
from evacapp.gui.results.playing.pointing import passage_at
from evacapp.gui.theme import colour
from evacapp.gui.widgets import Choice, button, configure, label, refuse, stack, tip
from evacapp.gui.worker import Request, Worker
from evacapp.models.interface import FieldMap
from evacapp.report.document.figures import Overlay, PlanFigure
from evacapp.report.plans import overlay_of, scenario_plan
from evacapp.results.assessment import Assessment, Outcome
from evacapp.results.maps import TITLES, Maps
from evacapp.results.trajectories.escorts import jumped, patients_of
from evacapp.text.message import tr, tr_noop, tr_plural

_FIELDS = (
    tr_noop("Discomfort"),
    tr_noop("Density"),
    tr_noop("Mean velocity"),
    tr_noop("Speed"),
    tr_noop("Cost"),
    tr_noop("Potential"),
)
"""Continuum Crowds' fields, by the English names under which `jobs.fields` gives them."""
_RUNS = {50: tr("Median run"), 100: tr("Slowest run"), 0: tr("Quickest run"), None: tr("Run number")}
"""By percentile."""
_COLOURINGS = {"group": tr("By group"), "speed": tr("By speed"), "exit": tr("By exit"), None: tr("No people")}
_SPEEDS = {0.5: "½×", 1: "1×", 2: "2×", 5: "5×", 10: "10×", 30: "30×"}
_TICKS = 10
"""Of the slider, in a second."""
_FAST = 1.6
_BESIDE = 0.3
"""How far (m) from their patient helpers are drawn, so that all can be seen."""
_COUNTS = ("occupation", "movement", "stagnation", "conflict", "stranded")


def _clock_text(seconds: float, inside: int) -> str:
    return tr_plural("{time:,.1f s}, {count:,} inside", "{time:,.1f s}, {count:,} inside", inside, time=seconds)


def _round_patients(patients: np.ndarray) -> np.ndarray:
    """The offsets (m) that set helpers evenly round their patients."""
    offsets = np.zeros((len(patients), 2))
    for patient in np.unique(patients[patients >= 0]):
        angles = np.linspace(0, 2 * np.pi, np.count_nonzero(patients == patient), endpoint=False)
        offsets[patients == patient] = _BESIDE * np.column_stack([np.cos(angles), np.sin(angles)])
    return offsets


class Playback(QWidget):
    """An outcome's maps on its plan, and a player for any of its runs. `pointed` carries text for the status bar."""

    pointed = Signal(str)
    thing_picked = Signal(object)
    time_changed = Signal(float)

    def __init__(self, worker: Worker) -> None:
        super().__init__()
        self._worker, self.canvas = worker, Canvas(self._paint_plan, self._paint_people)
        self._shown: tuple[Assessment, Outcome] | None = None
        self.trajectories: Trajectories | None = None
        self.request: ReplayRequest | None = None
        self._heatmap: Heatmap | None = None
        self._stairs: list[FloorStair] = []
        self._fields: tuple[Maps, dict[str, FieldMap], np.ndarray] | None = None
        self.time, self._ticked = 0.0, 0.0
        self.floors, self.maps = (
            Choice(tr("The floor"), fits=True),
            Choice(tr("The map, or with Continuum Crowds a field"), fits=True),
        )
        self.groups = configure(Choice(tr("The group whose field is shown")), visible=False)
        self.colouring = Choice(tr("What people's colours tell"), _COLOURINGS, fits=True)
        self.runs, self.speeds = (
            Choice(tr("The run to play"), _RUNS, fits=True),
            Choice(tr("The speed of play"), _SPEEDS),
        )
        self.number = configure(QSpinBox(), minimum=1, keyboardTracking=False, toolTip=tip(tr("The run's number")))
        self.slider, self._clock = configure(QSlider(Qt.Orientation.Horizontal), pageStep=10 * _TICKS), label()
        self.play = button("play", tr("Play or pause"), self.toggle)
        self.reset, self.step = (
            button("reset", tr("Back to ignition"), lambda: self.seek(0)),
            button("step", tr("Step on"), self._step),
        )
        self._timer = QTimer(self, interval=16, timerType=Qt.TimerType.PreciseTimer)
        self.speeds.choose(5)
        self._clock.setMinimumWidth(self.fontMetrics().horizontalAdvance(_clock_text(8888, 88888)))
        above = stack(self.floors, self.maps, self.groups, self.colouring, None, self.runs, self.number, across=True)
        below = stack(self.reset, self.play, self.step, self.slider, self._clock, self.speeds, across=True, grow=3)
        self._splitter = QSplitter(Qt.Orientation.Vertical)
        self._splitter.addWidget(self.canvas)
        self._splitter.setStretchFactor(0, 1)
        self.setLayout(stack(above, self._splitter, below, margin=3, grow=1))
        self._timer.timeout.connect(self._tick)
        self.slider.valueChanged.connect(lambda ticks: self.seek(ticks / _TICKS))
        self.floors.currentIndexChanged.connect(self._change_floor)
        self.maps.currentIndexChanged.connect(self._change_map)
        self.groups.currentIndexChanged.connect(self._ask_for_fields)
        self.colouring.currentIndexChanged.connect(self._show_legends)
        self.runs.activated.connect(self._choose_run)
        self.number.valueChanged.connect(self._choose_number)
        self.canvas.pointed.connect(self._point)
        self.canvas.clicked.connect(self._click)

    def add_below(self, widget: QWidget) -> None:
        """Put a widget under the view, with a bar between them that can be dragged."""
        self._splitter.addWidget(widget)

    def _click(self, at: np.ndarray) -> None:
        if (plan := self.plan) and (thing := passage_at(plan, self._stairs, at, self.canvas.reach)):
            self.thing_picked.emit(thing)

    @property
    def plan(self) -> PlanFigure | None:
        return scenario_plan(self._shown[1], self.floors.currentIndex()) if self._shown else None

    @property
    def _shows_field(self) -> bool:
        return self.maps.value in _FIELDS

    def show_outcome(self, assessment: Assessment, outcome: Outcome) -> None:
        if self._shown is None or self._shown[1] is not outcome:
            self._shown, self._fields, self.request = (assessment, outcome), None, None
            self.floors.offer(floor.name for floor in outcome.building.floors)
            maps = {name: title for name, (title, _) in TITLES.items() if name in outcome.maps.values}
            fields = {name: tr("Field: {name}", name=tr(name)) for name in _FIELDS if outcome.model == "continuum"}
            self.maps.offer({"": tr("No map"), **maps, **fields})
            self.groups.offer(group.name for group in assessment.study_of(outcome).groups)
            with QSignalBlocker(self.number):
                self.number.setMaximum(outcome.runs)
            self._change_floor()
            self._choose_run()

    def _choose_run(self) -> None:
        if self._shown and (share := self.runs.value) is not None:
            with QSignalBlocker(self.number):
                self.number.setValue(self._shown[1].run_at(share) + 1)
        self._load()

    def _choose_number(self) -> None:
        self.runs.choose(None)
        self._load()

    def _load(self) -> None:
        assert self._shown is not None
        (assessment, outcome), run, frames = self._shown, self.number.value() - 1, list[Moment]()
        seconds = float(min(outcome.times[run], outcome.rows["reached"][run]))
        request = ReplayRequest(
            assessment.inputs,
            assessment.study,
            assessment.input_cache.bare(),
            outcome.scenario,
            outcome.model,
            run,
            seconds,
        )
        self.request, self.trajectories = request, None
        self._pause()
        self._clock.setText(tr("Replaying…"))
        self.canvas.update()

        def arrived(trajectories: Trajectories) -> None:
            if self.request is request:
                self.show_trajectories(replace(trajectories, frames=frames))

        self._worker.ask(
            Request(jobs.replay_run, (request,), arrived, lambda finding: refuse(self, finding), frames.extend)
        )

    def show_trajectories(self, trajectories: Trajectories) -> None:
        self.trajectories = trajectories
        self.slider.setMaximum(round(trajectories.frames[-1].time * _TICKS))
        self._show_legends()
        self.seek(0)

    def toggle(self) -> None:
        """Play or pause."""
        if self._timer.isActive():
            self._pause()
        elif self.trajectories:
            self.time, self._ticked = self.time * (self.time < self.trajectories.frames[-1].time), time.monotonic()
            self._timer.start()
            self.play.setIcon(icon("pause"))

    def _pause(self) -> None:
        self._timer.stop()
        self.play.setIcon(icon("play"))

    def _step(self) -> None:
        self._pause()
        self.seek(self.time + (self.trajectories.step if self.trajectories else 0))

    def _tick(self) -> None:
        before, self._ticked = self._ticked, time.monotonic()
        self.seek(self.time + (self._ticked - before) * self.speeds.value)
        if not self.isVisible() or not self.trajectories or self.time >= self.trajectories.frames[-1].time:
            self._pause()

    def seek(self, moment: float) -> None:
        """Show the run at a time (s)."""
        if self.trajectories:
            self.time = min(moment, self.trajectories.frames[-1].time)
            with QSignalBlocker(self.slider):
                self.slider.setValue(round(self.time * _TICKS))
            inside = int(self.trajectories.inside[int(self.time / self.trajectories.step)])
            self._clock.setText(_clock_text(self.time, inside))
            self._ask_for_fields()
            self.canvas.update()
            self.time_changed.emit(self.time)

    def _ask_for_fields(self) -> None:
        def arrived(fields: tuple[Maps, dict[str, FieldMap], np.ndarray]) -> None:
            if request is self.request:
                self._fields = fields
                self._show_map()

        if (request := self.request) and self._shows_field:
            asked = request, self.time, self.groups.currentIndex()
            self._worker.ask(Request(jobs.fields, asked, arrived, lambda finding: refuse(self, finding)))

    def _change_floor(self) -> None:
        if self._shown and (plan := self.plan):
            self._stairs = floor_stairs(self._shown[1].building, plan)
            self.canvas.fit(plan.bounds.tolist())
            self._show_map()

    def _change_map(self) -> None:
        self._ask_for_fields()
        self._show_map()

    def _show_map(self) -> None:
        name, level, self._heatmap = self.maps.value, self.floors.currentIndex(), None
        self.groups.setVisible(self._shows_field and self.groups.count() > 1)
        if self._shown and name in TITLES:
            self._heatmap = scale_heatmap(TITLES[name][0], overlay_of(self._shown[1], name, [level]))
            self._heatmap = self._heatmap.with_stairs(self._shown[1].maps, name, self._stairs, zero=name not in _COUNTS)
        elif self._fields and name in _FIELDS:
            maps, field = self._fields[0], self._fields[1][name]
            span = 0.0, float(np.nan_to_num(field.values, posinf=0).max())
            overlay = Overlay(maps.frames[level], maps.image(name, level), field.unit, span)
            self._heatmap = scale_heatmap(tr(name), overlay, contoured=field.contoured)
            self._heatmap = self._heatmap.with_stairs(maps, name, self._stairs)
        self._show_legends()
        self.canvas.redraw()

    def _speed_scale(self) -> Overlay:
        assert self._shown is not None
        return Overlay(self._shown[1].maps.frames[0], np.zeros(0), tr("m/s"), (0.0, _FAST), less_is_worse=True)

    def _show_legends(self) -> None:
        own: list[CanvasLegend] = []
        if self.trajectories and self._shown and self.colouring.value:
            groups = [group.name for group in self._shown[0].study_of(self._shown[1]).groups]
            legends = {
                "group": category_legend(tr("Group"), groups),
                "speed": scale_legend(tr("Speed"), self._speed_scale()),
                "exit": category_legend(tr("Exit"), self.trajectories.ways_out),
            }
            own = [legends[self.colouring.value]]
        self.canvas.legends = [self._heatmap.legend, *own] if self._heatmap and self._heatmap.legend else own
        self.canvas.update()

    def _point(self, at: np.ndarray) -> None:
        self.pointed.emit(pointer_text(at, self._heatmap.reading(at) if self._heatmap else ""))

    def _paint_plan(self, painter: PlanPainter) -> None:
        if plan := self.plan:
            paint_ground(painter, plan, self._stairs, self._heatmap)
            painter.lines(plan.floor.linework.get("seats", shapely.LineString()), colour("faint", 0.5))
            field = self._fields[1].get(self.maps.value) if self._fields else None
            if self._fields and field and field.arrows is not None:
                here = self._fields[0].level == self.floors.currentIndex()
                painter.arrows(self._fields[2][here], field.arrows[here])
            paint_fittings(painter, plan, self._stairs)

    def people(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Those on the shown floor and its stairs: their places in this frame, points (m) and speeds (m/s)."""
        assert self.trajectories is not None
        frames, step = self.trajectories.frames, self.trajectories.step
        place, floor = int(self.time / step), self.floors.currentIndex()
        now = frames[place]
        here = np.flatnonzero(seen_on(floor, self._stairs, now.level, now.xy))
        points = in_plan(self._stairs, now.level[here], now.xy[here])

        def moved(count: int) -> tuple[np.ndarray, np.ndarray]:
            """Their way in plan over so many frames, and its length as walked; none if it is broken or out of sight."""
            then = frames[min(place + count, len(frames) - 1)]
            if not len(then.person):
                return np.zeros_like(points), np.zeros(len(points))
            at = np.minimum(np.searchsorted(then.person, now.person[here]), len(then.person) - 1)
            level, xy = then.level[at], then.xy[at]
            is_known = (then.person[at] == now.person[here]) & np.isin(level, [floor, *(s.level for s in self._stairs)])
            for before, after in itertools.pairwise(frames[place : place + count + 1]):
                is_known &= ~np.isin(now.person[here], jumped(before, after))
            way = (in_plan(self._stairs, level, xy) - points) * is_known[:, None]
            walked = np.where((level == now.level[here])[:, None], xy - now.xy[here], way)
            return way, np.hypot(*walked.T) * is_known

        ahead = max(round(1.5 / step), 1)
        shown = points + (self.time / step - place) * moved(1)[0] + _round_patients(patients_of(now)[here])
        return here, shown, moved(ahead)[1] / (ahead * step)

    def _paint_people(self, painter: PlanPainter) -> None:
        trajectories, mode = self.trajectories, self.colouring.value
        if trajectories is None or mode is None:
            return
        now, (here, points, speeds) = trajectories.frames[int(self.time / trajectories.step)], self.people()
        if mode == "speed":
            inks = self._speed_scale().colours(speeds)
        else:
            inks = category_colours(now.group[here] if mode == "group" else trajectories.way_out[now.person[here]])
        painter.dots(points, inks, max(0.18 * painter.view.scale, 1.5))
