"""An outcome in plan or in 3D, alone or beside another: the maps, and any run played again."""

import math
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QSplitter, QWidget

from evacapp.findings import Finding
from evacapp.gui.backend import jobs
from evacapp.gui.backend.jobs import ReplayRequest
from evacapp.gui.backend.replaying.played import PlayedMoment, Trajectories
from evacapp.gui.results.flows.density_now import NOW, DensityNow
from evacapp.gui.results.flows.job import read_neighbourhoods
from evacapp.gui.results.playing.choices import ViewChoices
from evacapp.gui.results.playing.interpolation import last_one_out, trail_of
from evacapp.gui.results.playing.layers import FIELDS, Fields, field_layer, outcome_layers
from evacapp.gui.results.playing.stage import ScenarioStage
from evacapp.gui.results.playing.stages import Stages
from evacapp.gui.results.playing.timeline import timeline_of
from evacapp.gui.results.playing.timeline_panel import TimelinePanel
from evacapp.gui.results.playing.transport import Transport, clock_text
from evacapp.gui.things import Thing
from evacapp.gui.widgets import button, panel, refuse, stack
from evacapp.gui.worker import Request, Worker
from evacapp.results.assessment import Assessment, Outcome
from evacapp.results.maps import TITLES
from evacapp.text.message import joined, tr, tr_plural, translated


class Playback(QWidget):
    """An outcome's maps, and a player for any of its runs. `pointed` carries text for the status bar.

    `request`, `trajectories` and `canvas` are those of the outcome itself, and not of one beside it. `thing_picked`
    tells of a click on either side, which is then the `counted` one.
    """

    pointed = Signal(str)
    thing_picked = Signal(object)
    time_changed = Signal(float)

    def __init__(self, worker: Worker) -> None:
        super().__init__()
        self._worker = worker
        self._assessment: Assessment | None = None
        self._fields: Fields | None = None
        self._asked: ReplayRequest | None = None
        self._density, self._mapped_second = DensityNow(self, worker), 0
        self.choices, self.stages, self.transport, self.timeline = ViewChoices(), Stages(), Transport(), TimelinePanel()
        choices, self.canvas = self.choices, self.stages.main.canvas
        self.counted = self.stages.main
        self.floors, self.maps, self.seek = choices.floors, choices.maps, self.transport.seek
        about = tr("Follow the last one out. To follow anybody else, click them.")
        self.last_out = button("people", about, self._follow_last, tr("Last one out"))
        self._splitter = QSplitter(Qt.Orientation.Vertical)
        self._splitter.addWidget(panel(stack(self.stages, self.timeline, across=True, grow=0)))
        self._splitter.setStretchFactor(0, 1)
        self._splitter.setCollapsible(0, False)
        below = stack(self.transport, self.last_out, across=True, grow=0)
        self.setLayout(stack(choices, self._splitter, below, margin=3, grow=1))
        for stage in (self.stages.main, self.stages.beside):
            stage.pointed.connect(self.pointed)
            stage.person_picked.connect(partial(self.follow, stage=stage))
            stage.thing_picked.connect(partial(self._pick, stage))
        for signal, slot in (
            (self.transport.moved, self._move_on),
            (self.timeline.time_chosen, self.seek),
            (self.timeline.stop.clicked, lambda: self.follow(None)),
            (choices.solid.toggled, self._show_all),
            (choices.floors.currentIndexChanged, self._change_floor),
            (choices.maps.currentIndexChanged, self._change_map),
            (choices.groups.currentIndexChanged, self._ask_for_fields),
            (choices.colouring.currentIndexChanged, self._show_people),
            (choices.smoke.toggled, self._show_people),
            (choices.beside.activated, lambda: self.show_beside(choices.beside.value)),
            (choices.run_chosen, self._load),
            (self._density.arrived, self._show_map),
        ):
            signal.connect(slot)

    @property
    def request(self) -> ReplayRequest | None:
        return self.stages.main.request

    @property
    def trajectories(self) -> Trajectories | None:
        return self.stages.main.trajectories

    @property
    def time(self) -> float:
        return self.transport.time

    @property
    def is_waiting(self) -> bool:
        """Whether a run or a field that is to be shown has yet to come."""
        return self._worker.is_doing(jobs.replay_run, jobs.fields, read_neighbourhoods)

    def add_below(self, widget: QWidget) -> None:
        """Put a widget under the view, with a bar between them that can be dragged."""
        self._splitter.addWidget(widget)

    def show_outcome(self, assessment: Assessment, outcome: Outcome) -> None:
        """Any outcome that is beside the last stays so, or changes places with it, in new results too."""
        main, beside = self.stages.main, self.stages.beside
        if outcome is not main.outcome:
            other = _among(assessment, beside.outcome)
            other = _among(assessment, main.outcome) if other is outcome else other
            self._assessment = assessment
            main.show_outcome(assessment, outcome)
            self.show_beside(other)

    def show_beside(self, outcome: Outcome | None) -> None:
        """Play another outcome of the same results beside the one that is shown, or with None no other."""
        if (assessment := self._assessment) and (own := self.stages.main.outcome):
            other = next((each for each in assessment.outcomes if each is outcome and each is not own), None)
            if other is not self.stages.beside.outcome:
                self.stages.beside.show_outcome(assessment, other)
            self.counted = self.stages.main
            self.choices.offer(assessment, own, other)
            self._show_all()
            self._load()
            self.stages.fit()

    def _load(self) -> None:
        """Ask for the chosen run of each side that does not have it."""
        assessment, run = self._assessment, self.choices.number.value() - 1
        for stage in self.stages.shown:
            if assessment and (outcome := stage.outcome) and not (stage.request and stage.request.run == run):
                self.transport.pause()
                stage.show_trail(None)
                stage.request = _request(assessment, outcome, run) if run < outcome.runs else None
                too_few = tr_plural("it has only {count:,} run", "it has only {count:,} runs", outcome.runs)
                stage.show_run(None, tr("Replaying…") if stage.request else too_few)
        if self.trajectories is None:
            self._fields = None
        if not any(stage.content.trail for stage in self.stages.shown):
            self.follow(None)
        self._show_runs()

    def _show_runs(self) -> None:
        """Show the runs that have come, and ask for the next. A worker keeps only one request waiting."""
        runs = [stage.trajectories for stage in self.stages.shown if stage.trajectories]
        self.transport.set_run(max((run.end for run in runs), default=0), min((run.step for run in runs), default=0))
        self.choices.smoke.setVisible(any(run.smoke for run in runs))
        for stage in [stage for stage in self.stages.shown if stage.request and not stage.trajectories][:1]:
            if stage.request and stage.request is not self._asked:
                self._ask(stage, stage.request)
        if self.trajectories:
            self.choices.offer_groups(self.stages.main.groups, self.trajectories.journeys.group)
        self.stages.colour_people(self.choices.colouring.value)
        self._show_map()
        self.seek(self.time if self.trajectories else 0)

    def _ask(self, stage: ScenarioStage, request: ReplayRequest) -> None:
        self._asked, frames = request, list[PlayedMoment]()

        def arrived(trajectories: Trajectories) -> None:
            if stage.request is request:
                stage.show_run(replace(trajectories, frames=frames))
                self._show_runs()

        def failed(finding: Finding) -> None:
            if stage.request is request:
                stage.request = None
                stage.show_run(None, tr("The run could not be replayed."))
                self._show_runs()
                refuse(self, finding)

        self._worker.ask(Request(jobs.replay_run, (request,), arrived, failed, frames.extend))

    def _pick(self, stage: ScenarioStage, thing: Thing) -> None:
        self.counted = stage
        self.thing_picked.emit(thing)

    def follow(self, person: int | None, stage: ScenarioStage | None = None) -> None:
        """Follow a person, by their number in the crowd of a side, which is the main one unless given; or nobody."""
        stage = stage or self.stages.main
        for each in (self.stages.main, self.stages.beside):
            each.show_trail(None)
            each.keep_up()
        if person is None or not (run := stage.trajectories) or not stage.outcome:
            self.timeline.hide()
            return
        stage.show_trail(trail := trail_of(run, person, stage.cabins))
        title = tr("Person {number}, {group}", number=person + 1, group=stage.groups[run.journeys.group[person]])
        if self.stages.beside.outcome:
            title = tr("{scenario}: {state}", scenario=stage.name, state=title)
        self.timeline.show_timeline(
            title, timeline_of(run, trail, [each.name for each in stage.outcome.building.floors])
        )
        self.seek(self.time)

    def _follow_last(self) -> None:
        if self.trajectories:
            self.follow(last_one_out(self.trajectories))

    def _move_on(self, time: float) -> None:
        self._show_time()
        for stage in self.stages.shown:
            if stage.content.trail:
                if floor := stage.floor_to_follow_on():
                    self.floors.choose(floor)
                stage.keep_up()
                self.timeline.show_time(time)
        self._ask_for_fields()
        if self.maps.value in NOW and math.ceil(time) != self._mapped_second:
            self._show_map()
        self.time_changed.emit(time)

    def _show_time(self) -> None:
        for stage in self.stages.shown:
            stage.show_time(self.time, with_smoke=self.choices.shows_smoke)
            stage.title.setText(translated(self._caption(stage)))
            stage.title.setVisible(self.stages.beside.outcome is not None or bool(stage.remarks))
        main = self.stages.main
        inside = len(main.content.throng.person) if main.content.throng and not self.stages.beside.outcome else None
        self.transport.clock.setText(translated(clock_text(self.time, inside) if main.trajectories else main.excuse))

    def _caption(self, stage: ScenarioStage) -> str:
        return stage.caption(self.time, with_map=self.maps.value in TITLES)

    def _show_all(self) -> None:
        self.stages.show_in(self.choices.solid.isChecked())
        for stage in self.stages.shown:
            stage.show_floor(self.floors.value)
            stage.show_trail(stage.content.trail)
        self._show_map()
        self._show_time()
        for stage in self.stages.shown:
            stage.keep_up()

    def _change_floor(self) -> None:
        """The view stays where it is while somebody is followed from floor to floor."""
        self._show_all()
        if self.timeline.isHidden():
            self.stages.fit()

    def _change_map(self) -> None:
        self._ask_for_fields()
        self._show_map()
        self._show_time()

    def _show_people(self) -> None:
        self.stages.colour_people(self.choices.colouring.value)
        self.stages.show_legends(with_smoke=self.choices.shows_smoke)
        self._show_time()

    def _show_map(self) -> None:
        name, outcomes = self.maps.value, [stage.outcome for stage in self.stages.shown if stage.outcome]
        if name in TITLES:
            self.stages.show_layers(outcome_layers(outcomes, name))
        elif name in NOW:
            runs, self._mapped_second = [(s.request, s.trajectories) for s in self.stages.shown], math.ceil(self.time)
            self.stages.show_layers(self._density.layers(runs, name, self.time))
        else:
            layer = field_layer(self._fields, name) if self._fields and name in FIELDS else None
            self.stages.show_layers([layer] * len(outcomes))
        self.stages.show_legends(with_smoke=self.choices.shows_smoke)

    def _ask_for_fields(self) -> None:
        def arrived(fields: Fields) -> None:
            if request is self.request:
                self._fields = fields
                self._show_map()

        if (request := self.request) and self.trajectories and self.maps.value in FIELDS:
            asked = request, self.time, self.choices.groups.value or 0
            self._worker.ask(Request(jobs.fields, asked, arrived, lambda finding: refuse(self, finding)))

    def picture(self, size: tuple[int, int] | None = None, *, is_stale: bool) -> QImage:
        """What is shown, with its titles, legends and clock: as on the screen, or at a size in pixels."""
        parts = [clock_text(self.time), tr("run {number:,}", number=self.choices.number.value())]
        if self.floors.count() > 1:
            scene = self.stages.main.scene if self.choices.solid.isChecked() else None
            parts.append(scene.bar.floors.currentText() if scene else tr("floor: {name}", name=self.floors.value))
        if self.maps.value in FIELDS:
            parts.append(tr("field of “{group}”", group=self.choices.groups.currentText()))
        captions = [self._caption(stage) for stage in self.stages.shown]
        return self.stages.picture(captions, joined([*parts, *self.stages.cautions(is_stale=is_stale)], "     "), size)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.stages.shown:
            self._show_all()


def _among(assessment: Assessment, outcome: Outcome | None) -> Outcome | None:
    """The outcome of some results with the same scenario and model as one, which may be of earlier results."""
    wanted = outcome and (outcome.name, outcome.model)
    return next((each for each in assessment.outcomes if (each.name, each.model) == wanted), None)


def _request(assessment: Assessment, outcome: Outcome, run: int) -> ReplayRequest:
    seconds = float(min(outcome.times[run], outcome.rows["reached"][run]))
    cache = assessment.input_cache.bare()
    return ReplayRequest(assessment.inputs, assessment.study, cache, outcome.scenario, outcome.model, run, seconds)
