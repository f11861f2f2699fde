"""A run of either continuous model, behind the models' interface."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from evacapp.findings import Finding
from evacapp.grid.subcells import CELL
from evacapp.models.continuous.core.neighbours import begin, take_off
from evacapp.models.continuous.core.pairs import BATCH
from evacapp.models.continuous.core.state import (
    BINNED,
    DOUBT,
    GATE,
    GONE,
    PAIR,
    PERSON,
    PROGRESS,
    WAITING,
    WALKING,
    ContinuousState,
    Terrain,
)
from evacapp.models.engineering_run import EngineeringRun
from evacapp.models.flow_limits import TICKETS, FlowLimitTable
from evacapp.models.interface import CROSSING, MAPS, RunFlows, Snapshot
from evacapp.scenario.case import Case
from evacapp.scenario.population.crowd import Crowd


@dataclass(frozen=True, eq=False)
class ContinuousModel:
    """`epochs` holds the terrain of each epoch."""

    case: Case
    epochs: list[Terrain]
    limits: FlowLimitTable
    stride: float
    parameters: dict[str, str]
    findings: tuple[Finding, ...]

    @property
    def published(self) -> bool:
        return not self.epochs[0].engineered


class ContinuousRun(EngineeringRun):
    """What runs of `continuum` and `social-force` share. Each adds its own kernel, in `_take_steps`."""

    def __init__(self, model: ContinuousModel, crowd: Crowd, key: int, flows: RunFlows) -> None:
        self._case, self._epochs = model.case, model.epochs
        terrain, count = model.epochs[0], len(crowd)
        ends = [*(math.ceil(start / terrain.time_step) for start in model.case.routes.starts[1:]), math.inf]
        people, cells, flow_limits = np.zeros(count, PERSON), terrain.cells[crowd.cell], len(terrain.flow_limits)
        people["x"], people["y"], people["level"], people["cell"] = cells["x"], cells["y"], cells["level"], crowd.cell
        people["goal"], people["speed"], people["start"] = crowd.goal, crowd.speed, crowd.start
        people["state"], people["steps"], people["bulk"] = WAITING, crowd.steps, crowd.bulk
        people["evacuates"], people["state"][crowd.arrives >= 0] = crowd.evacuates, GONE
        people["due"], people["to_go"] = crowd.start, terrain.to_go[crowd.goal, crowd.cell]
        state = ContinuousState(
            progress=np.zeros(1, PROGRESS),
            key=key,
            people=people,
            inside=np.argsort(crowd.cell, kind="stable").astype(np.uint32),
            heads=np.zeros(len(terrain.cells), np.int32),
            binned=np.zeros(count, BINNED),
            first_in_bin=np.zeros(terrain.bins + 1, np.uint32),
            pairs=np.empty(BATCH + count, PAIR),
            doubts=np.empty(BATCH + count, DOUBT),
            knocked=np.full((flow_limits, 2), -np.inf),
            out=np.full(count, np.inf),
            exit=np.full(count, -1, np.int32),
            log=np.empty(2 * TICKETS * count, CROSSING),
            tally=np.zeros((len(terrain.cells), len(MAPS)), np.float32),
            haze=np.ones(len(terrain.cells), np.float32),
            **model.limits.for_run(crowd, flows),
        )
        super().__init__(state, ends, crowd, model.case.grid, flows)
        self._progress["inside"] = self._progress["listed"] = count
        begin(terrain, state)
        state.tally[:], state.limits["free_at"] = 0, -np.inf

    @property
    def now(self) -> float:
        return int(self._progress["step"]) * self._epochs[0].time_step

    def _set_speed(self, people: np.ndarray, speeds: np.ndarray) -> None:
        self._state.people["speed"][people] = speeds

    def slow(self, cells: np.ndarray, shares: np.ndarray) -> None:
        self._state.haze[cells] = shares

    def may_change_places(self, people: np.ndarray) -> np.ndarray:
        return np.asarray(~self._at_gate[self.cells_of(people)])

    @cached_property
    def _at_gate(self) -> np.ndarray:
        """By cell, whether somebody in it may be on either side of a gate."""
        links, numbers, _ = self._grid.crossed.T
        return np.isin(np.arange(len(self._grid)), links[self._epochs[0].flow_limits["kind"][numbers] == GATE] // 4)

    def change_places(self, people: np.ndarray, others: np.ndarray) -> None:
        self._exchange(people, others, "x", "y", "cell", "clear", "nx", "ny", "came", "due", "to_go")

    def give_way(self, people: np.ndarray, seconds: float) -> None:
        """A turn goes to the first on the list who is there to take it."""
        listed = self._state.inside[: self._progress["listed"]]
        listed[:] = listed[np.argsort(np.isin(listed, people), kind="stable")]

    def snapshot(self) -> Snapshot:
        person = np.flatnonzero(self._state.people["state"] != GONE)
        people = self._state.people[person]
        xy = np.column_stack([people["x"], people["y"]]) / CELL
        for level in np.unique(people["level"]):
            xy[people["level"] == level] = self._case.grid.frames[level].to_plan(xy[people["level"] == level])
        return Snapshot(person, people["cell"].astype(np.int64), xy, people["goal"])

    def _step_at(self, time: float) -> int:
        return math.floor(time / self._epochs[0].time_step + 1e-6)

    def _crossings_in_a_step(self) -> int:
        return TICKETS * self.inside

    def _maps(self) -> np.ndarray:
        people = self._state.people
        return self._with_those_inside(self._state.tally.copy(), people[people["state"] != GONE])

    def _stop(self, people: np.ndarray) -> None:
        everybody = self._state.people
        self._progress["walking"] -= np.count_nonzero(everybody["state"][people] == WALKING)
        everybody["state"][people], everybody["start"][people] = WAITING, np.inf
        everybody["vx"][people] = everybody["vy"][people] = everybody["stalled"][people] = 0

    def _resume(self, people: np.ndarray, times: np.ndarray) -> None:
        self._state.people["start"][people] = self._state.people["due"][people] = times

    def _take_off(self, people: np.ndarray) -> None:
        take_off(self._state, people, self.now)

    def _is_free(self, cell: int) -> bool:
        return not self._state.heads[cell]

    def _put_on(self, person: int, cell: int) -> bool:
        state, there = self._state, self._epochs[0].cells[cell]
        if state.heads[cell]:
            return False
        walker, listed = state.people[person], self._progress["listed"]
        walker["x"], walker["y"], walker["level"] = there["x"], there["y"], there["level"]
        walker["cell"], walker["state"], walker["came"] = cell, WAITING, self.now
        walker["ex"] = walker["ey"] = 0
        state.heads[cell], state.passers["tickets"][person] = 1, -1
        if person not in state.inside[:listed]:
            state.inside[listed], self._progress["listed"] = person, listed + 1
        return True
