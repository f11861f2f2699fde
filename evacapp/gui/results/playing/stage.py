"""One scenario's side of playback: its title, and its run in plan or in 3D."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QSizePolicy, QStackedWidget, QWidget

from evacapp.building import Building
from evacapp.gui.backend.jobs import ReplayRequest
from evacapp.gui.backend.replaying.played import Trajectories
from evacapp.gui.plan.floor_drawing import pointer_text
from evacapp.gui.plan.floor_stairs import floor_stairs
from evacapp.gui.results.playing.cabins import Cabin, cabins_of
from evacapp.gui.results.playing.colouring import Inking
from evacapp.gui.results.playing.interpolation import Throng, Trail, car_elevation, throng_at
from evacapp.gui.results.playing.layers import MapLayer, smoke_frame, smoke_layer
from evacapp.gui.results.playing.plan_view import BODY, PlanContent, PlanView
from evacapp.gui.results.playing.pointing import passage_at
from evacapp.gui.things import Thing
from evacapp.gui.view3d.scene import Scene3D
from evacapp.gui.widgets import label, stack
from evacapp.report.figures.plans import scenario_plan
from evacapp.report.figures.stair_plans import floors_showing, places_of
from evacapp.report.wording import outcome_name
from evacapp.results.assessment import Assessment, Outcome
from evacapp.runtime.stamp import results_stamp
from evacapp.study.schema.study import LOSS_KEYS
from evacapp.text.message import joined, tr, tr_plural, translated

_NEAR = 4
"""Somebody or a door is under the pointer within this many pixels, however small they are drawn."""


class ScenarioStage(QWidget):
    """An outcome, and the `trajectories` of its `request` once they have come. With none, `excuse` says why.

    The 3D view is made when it is first shown, and only the view that is shown is kept up to date.
    """

    pointed = Signal(str)
    thing_picked = Signal(object)
    person_picked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.outcome: Outcome | None = None
        self.request: ReplayRequest | None = None
        self.trajectories: Trajectories | None = None
        self.name, self.excuse, self.groups, self.cabins = "", "", list[str](), list[Cabin]()
        self.inking: Inking | None = None
        self.layer: MapLayer | None = None
        self.scene: Scene3D | None = None
        self._top: int | None = None
        self._has_fire, self._is_of_other_code, self._smoke_frame = False, False, -1
        self.content = PlanContent()
        self.title, self.canvas, self._views = label(bold=True), PlanView(self.content), QStackedWidget()
        self.title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._views.addWidget(self.canvas)
        self.setLayout(stack(self.title, self._views, grow=1))
        self.canvas.pointed.connect(self._point)
        self.canvas.clicked.connect(self._click)

    @property
    def view(self) -> PlanView | Scene3D:
        """The view that is shown."""
        return self._solid or self.canvas

    @property
    def _solid(self) -> Scene3D | None:
        return self.scene if self._views.currentWidget() is self.scene else None

    @property
    def remarks(self) -> Sequence[str]:
        """What has to be said over its run, even when it is played alone."""
        if self.trajectories is None:
            return []
        lacks_smoke = self._has_fire and self.trajectories.smoke is None
        may_differ = tr("another version of evacapp made the results, so this replay may differ")
        return [may_differ] * self._is_of_other_code + [tr("no smoke is kept of its fire")] * lacks_smoke

    def show_outcome(self, assessment: Assessment, outcome: Outcome | None) -> None:
        self.outcome, self.request = outcome, None
        self.show_run(None)
        if outcome:
            study = assessment.study_of(outcome)
            self.name, self._has_fire = outcome_name(assessment, outcome), study.fire is not None
            self._is_of_other_code = assessment.stored and assessment.stamp != results_stamp()
            self.groups = [group.name for group in study.groups]

    def show_run(self, run: Trajectories | None, excuse: str = "") -> None:
        self.trajectories, self.excuse, self.inking, self._smoke_frame = run, excuse, None, -1
        self.content.lifts = [car.lift for car in run.cars] if run else []
        self.cabins = cabins_of(self.outcome.building, self.content.lifts) if self.outcome else []

    def show_in(self, is_3d: bool) -> None:
        """Switch between plan and 3D. The map, the trail and the time are then to be shown again."""
        if is_3d and self.scene is None:
            self.scene = Scene3D()
            self._views.addWidget(self.scene)
            self.scene.person_picked.connect(self.person_picked)
            self.scene.picked.connect(self._pick)
        self._views.setCurrentWidget(self.scene if is_3d and self.scene else self.canvas)
        if (scene := self._solid) and (outcome := self.outcome):
            with QSignalBlocker(scene):  # Its fitting is not to move the view beside it.
                scene.show_building(outcome.building, {key: getattr(outcome.scenario, key) for key in LOSS_KEYS})
        self._smoke_frame = -1

    def show_floor(self, name: str) -> None:
        """Choose the plan's floor, which the building may lack. The map and the time are then to be shown again."""
        content, floors = self.content, [floor.name for floor in self.outcome.building.floors] if self.outcome else []
        content.plan, content.level, content.stairs, self._smoke_frame = None, -1, [], -1
        if self.outcome and name in floors:
            content.level = floors.index(name)
            content.plan = scenario_plan(self.outcome, content.level)
            content.stairs = floor_stairs(self.outcome.building, content.plan)

    def show_layer(self, layer: MapLayer | None) -> None:
        self.layer, content = layer, self.content
        content.heatmap = layer.on_plan(content.level, content.stairs) if layer and content.plan else None
        content.arrows = None
        if layer and layer.arrows:
            here = layer.maps.level == content.level
            content.arrows = layer.arrows[0][here], layer.arrows[1][here]
        if scene := self._solid:
            scene.show_map(layer.pieces() if layer else ())
        self.canvas.redraw()

    def show_trail(self, trail: Trail | None) -> None:
        self.content.trail = trail
        if scene := self._solid:
            scene.show_route(trail.xyz[np.diff(trail.xyz, axis=0, prepend=np.inf).any(axis=1)] if trail else None)
        self.canvas.update()

    def show_time(self, time: float, *, with_smoke: bool) -> None:
        run, content = self.trajectories, self.content
        content.throng = throng = throng_at(run, time, self.cabins) if run else None
        content.inks = self.inking(throng) if throng and self.inking else None
        self._show_smoke(time if with_smoke else None)
        if scene := self._solid:
            if throng and content.inks is not None:
                scene.show_people(throng.xyz, throng.heading, content.inks, throng.person)
            else:
                scene.show_people(np.empty((0, 3)), np.empty(0), np.empty((0, 4), np.uint8), np.empty(0, int))
            cars: dict[str, list[float]] = {}
            for car in run.cars if run else ():
                cars.setdefault(car.lift, []).append(car_elevation(car, time))
            scene.show_cars(cars)
        self.canvas.update()

    def _show_smoke(self, time: float | None) -> None:
        smoke, content = self.trajectories.smoke if self.trajectories else None, self.content
        frame = smoke_frame(smoke, time) if smoke and time is not None else -1
        if frame == self._smoke_frame >= 0:
            return
        self._smoke_frame, layer = frame, smoke_layer(smoke, frame) if smoke and frame >= 0 else None
        if scene := self._solid:
            scene.show_smoke(layer.pieces() if layer else ())
        else:
            content.smoke = layer.on_plan(content.level, content.stairs) if layer and content.plan else None

    def _followed_row(self) -> int | None:
        """The row in the throng of the person who is followed here, while they are inside."""
        throng, trail = self.content.throng, self.content.trail
        return throng.row_of(trail.person) if throng and trail else None

    def floor_to_follow_on(self) -> str | None:
        """The floor whose plan has the person who is followed, if the plan that is shown has lost them."""
        throng, row = self.content.throng, self._followed_row()
        if self._solid or not self.outcome or not throng or row is None or self.content.shows(throng)[row]:
            return None
        building, level = self.outcome.building, int(throng.level[row])
        if level >= len(building.floors):
            way = places_of(building).stairways[level - len(building.floors)]
            level = int(floors_showing(building, way, way.elevation_at(throng.xy[row, 0])))
        return building.floors[level].name

    def keep_up(self) -> None:
        """Keep the person who is followed in view. In 3D the storeys above them are left out."""
        throng, row = self.content.throng, self._followed_row()
        xyz = throng.xyz[row] if throng and row is not None else None
        if scene := self._solid:
            top = _storey(self.outcome.building, throng, row) if self.outcome and throng and row is not None else None
            if top != self._top:
                self._top, scene.cutaway = top, replace(scene.cutaway, top=top)
                scene.cutaway_changed.emit(scene.cutaway)
            scene.follow(xyz)
        elif xyz is not None:
            self.canvas.keep_in_view(xyz[:2])

    def caption(self, time: float, *, with_map: bool) -> str:
        """The scenario and the number inside, with whatever the view lacks. `with_map` says that one is chosen."""
        run, content = self.trajectories, self.content
        if run is None or content.throng is None:
            return tr("{scenario}: {state}", scenario=self.name, state=self.excuse)
        inside = len(content.throng.person)
        parts = [tr_plural("{count:,} inside", "{count:,} inside", inside)]
        if inside and time > run.end:
            parts.append(tr("its run ended at {time:,.0f s}", time=run.end))
        if not self._solid and content.plan is None:
            parts.append(tr("it has no such floor"))
        if with_map and self.layer is None:
            parts.append(tr("it has no such map"))
        return tr("{scenario}: {state}", scenario=self.name, state=joined([*parts, *self.remarks], "; "))

    def _point(self, at: np.ndarray) -> None:
        readings = [each.reading(at) for each in (self.content.heatmap, self.content.smoke) if each]
        self.pointed.emit(translated(pointer_text(at, joined(readings, "    "))))

    def _click(self, at: np.ndarray) -> None:
        """A door comes before those who stand in it, or a busy one could never be picked."""
        content, throng, near = self.content, self.content.throng, _NEAR / self.canvas.view.scale
        is_on_door = content.plan is not None and passage_at(content.plan, (), at, near) is not None
        if throng and content.inks is not None and not is_on_door:
            metres = np.where(content.shows(throng), np.hypot(*(throng.xyz[:, :2] - at).T), np.inf)
            if metres.min(initial=np.inf) <= max(BODY, near):
                self.person_picked.emit(int(throng.person[metres.argmin()]))
                return
        if content.plan:
            self._pick(passage_at(content.plan, content.stairs, at, self.canvas.reach))

    def _pick(self, thing: Thing | None) -> None:
        if thing and thing.kind in ("door", "exit", "opening", "refuge", "stair", "lift"):
            self.thing_picked.emit(thing)


def _storey(building: Building, throng: Throng, row: int) -> int:
    """The number of somebody's floor. On a stair or in a lift it is the nearest in height."""
    if throng.car[row] < 0 and throng.level[row] < len(building.floors):
        return int(throng.level[row])
    return int(np.argmin([abs(floor.elevation - throng.xyz[row, 2]) for floor in building.floors]))
