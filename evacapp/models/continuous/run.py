"""A run of either continuous model, behind the models' interface."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from evacapp.findings import Finding
from evacapp.grid.subcells import CELL
from evacapp.models.case import Case
from evacapp.models.continuous.crowd import begin
from evacapp.models.continuous.state import GONE, PERSON, PROGRESS, TICKETS, WAITING, State, Terrain
from evacapp.models.interface import CROSSING, MAPS, Crowd, Record, Snapshot


@dataclass(frozen=True, eq=False)
class ContinuousModel:
    """`epochs` holds the terrain of each epoch."""

    case: Case
    epochs: list[Terrain]
    stride: float
    parameters: dict[str, str]
    findings: tuple[Finding, ...]

    @property
    def published(self) -> bool:
        return not self.epochs[0].engineered


class ContinuousRun(ABC):
    def __init__(self, model: ContinuousModel, crowd: Crowd, key: int) -> None:
        self._case, self._epochs, self._epoch = model.case, model.epochs, 0
        terrain, count = model.epochs[0], len(crowd)
        self._ends = [*(math.ceil(start / terrain.time_step) for start in model.case.routes.starts[1:]), math.inf]
        people, cells, meters = np.zeros(count, PERSON), terrain.cells[crowd.cell], len(terrain.meters)
        people["x"], people["y"], people["level"], people["cell"] = cells["x"], cells["y"], cells["level"], crowd.cell
        people["goal"], people["speed"], people["start"] = crowd.goal, crowd.speed, crowd.start
        people["state"], people["tickets"], people["steps"] = WAITING, -1, crowd.steps
        self._state = State(
            progress=np.zeros(1, PROGRESS),
            key=key,
            people=people,
            inside=np.argsort(crowd.cell, kind="stable"),
            heads=np.zeros(len(terrain.cells), np.int32),
            first_in_bin=np.full(terrain.bins, -1, np.int32),
            near=np.empty(count, np.int32),
            slots=np.zeros(meters),
            knocked=np.full((meters, 2), -np.inf),
            lead=np.zeros(meters),
            out=np.full(count, np.inf),
            exit=np.full(count, -1, np.int32),
            log=np.empty(2 * TICKETS * count, CROSSING),
            tally=np.zeros((len(terrain.cells), len(MAPS)), np.float32),
            haze=np.ones(len(terrain.cells), np.float32),
        )
        self._progress = self._state.progress[0]
        self._progress["inside"] = self._progress["listed"] = count
        begin(terrain, self._state)
        self._state.tally[:], self._state.slots[:] = 0, -np.inf

    @abstractmethod
    def _steps(self, last: int) -> None:
        """Take the steps before `last` in the present epoch; fewer if the log has no room for `TICKETS` a person."""

    @property
    def inside(self) -> int:
        return int(self._progress["inside"])

    def advance(self, until: float) -> None:
        last = math.floor(until / self._epochs[0].time_step + 1e-6)
        while self.inside and self._progress["step"] < last:
            state = self._state
            if self._progress["step"] >= self._ends[self._epoch]:
                self._epoch += 1
            elif self._progress["logged"] + TICKETS * self.inside > len(state.log):
                self._state = state._replace(log=np.concatenate([state.log, np.empty_like(state.log)], dtype=CROSSING))
            else:
                self._steps(int(min(last, self._ends[self._epoch])))

    def redirect(self, people: np.ndarray, goals: np.ndarray) -> None:
        self._state.people["goal"][people] = goals

    def slow(self, cells: np.ndarray, shares: np.ndarray) -> None:
        self._state.haze[cells] = shares

    def snapshot(self) -> Snapshot:
        person = np.flatnonzero(self._state.people["state"] != GONE)
        people = self._state.people[person]
        xy = np.column_stack([people["x"], people["y"]]) / CELL
        for level in np.unique(people["level"]):
            xy[people["level"] == level] = self._case.grid.frames[level].to_plan(xy[people["level"] == level])
        return Snapshot(person, people["cell"].astype(np.int64), xy, people["goal"])

    def record(self) -> Record:
        state, now = self._state, self._progress["step"] * self._epochs[0].time_step
        cells, people = state.tally.copy(), state.people[state.people["state"] != GONE]
        np.add.at(cells[:, 0], people["cell"], now - people["came"])
        np.add.at(cells[:, 2], people["cell"], np.maximum(now - np.maximum(people["came"], people["start"]), 0))
        cells[people["cell"], 4] = now
        return Record(state.out.copy(), state.exit.copy(), state.log[: self._progress["logged"]].copy(), cells)
