"""`sigma` behind the models' interface."""

import math
from dataclasses import dataclass

import numpy as np

from evacapp.findings import Finding
from evacapp.grid.cells import Grid
from evacapp.grid.subcells import CELL
from evacapp.models.case import Case
from evacapp.models.interface import CROSSING, MAPS, Crowd, Record, Snapshot
from evacapp.models.laws import law_name
from evacapp.models.sigma import walk
from evacapp.models.sigma.state import GONE, PERSON, PROGRESS, SIGHT, TICK, TICKETS, WAITING, WHEEL, State, Tables
from evacapp.models.sigma.tables import K_P, K_S, K_W, STANDING, make_tables


@dataclass(frozen=True, eq=False)
class Sigma:
    """`epochs` holds the tables of each epoch, and `ends` the tick at which each gives way to the next."""

    grid: Grid
    epochs: list[Tables]
    ends: list[float]
    stride: float
    parameters: dict[str, str]
    published: bool = False
    findings: tuple[Finding, ...] = ()

    def start(self, crowd: Crowd, key: int) -> "SigmaRun":
        return SigmaRun(self, crowd, key)


def prepare(case: Case) -> Sigma:
    flow = case.study.simulation.flow
    return Sigma(
        grid=case.grid,
        epochs=make_tables(case),
        ends=[*(math.ceil(start / TICK) for start in case.routes.starts[1:]), math.inf],
        stride=min(max(1e6 / len(case.population), 5.0), 600.0),
        parameters={
            "Choice of direction": f"kS = {K_S:g}, kP = {K_P:g}, kW = {K_W:g}, sight radius {SIGHT} cells",
            "Speed": law_name(None, flow),
            "Queues": f"nobody steps up while more than {STANDING[flow]:g} people/m² stand ahead",
        },
    )


class SigmaRun:
    def __init__(self, model: Sigma, crowd: Crowd, key: int) -> None:
        self._model, self._epoch = model, 0
        tables, count = model.epochs[0], len(crowd)
        cells, sites = len(tables.cells), len(tables.cell_at)
        people = np.zeros(count, PERSON)
        people["cell"], people["goal"], people["state"] = crowd.cell, crowd.goal, WAITING
        people["start"] = people["clock"] = crowd.start
        people["stride"], people["steps"] = CELL / crowd.speed, crowd.steps
        self._progress = np.zeros(1, PROGRESS)
        self._progress["inside"] = count
        self._state = State(
            progress=self._progress,
            key=key,
            mixed=len(tables.routes) > 1 or bool(crowd.start.min() < crowd.start.max()),
            people=people,
            tickets=np.full((count, TICKETS), -1, np.int32),
            who=np.zeros(cells, np.uint32),
            wanted=np.zeros(cells, np.uint8),
            around=np.zeros(sites, np.uint8),
            watched=np.zeros(sites, np.uint8),
            columns=np.zeros(sites // 8 + 8, np.uint8),
            rows=np.zeros(sites // 8 + 8, np.uint8),
            later=np.arange(count + WHEEL, dtype=np.uint32),
            earlier=np.arange(count + WHEEL, dtype=np.uint32),
            slots=np.zeros(len(tables.meters)),
            lead=np.zeros(len(tables.meters)),
            out=np.full(count, np.inf),
            exit=np.full(count, -1, np.int32),
            log=np.empty(2 * count + 4 * TICKETS, CROSSING),
            tally=np.zeros((cells, len(MAPS)), np.float32),
            ease=tables.cells["ease"].copy(),
        )
        walk.begin(tables, self._state)

    @property
    def inside(self) -> int:
        return int(self._progress["inside"][0])

    @property
    def _tick(self) -> int:
        return int(self._progress["tick"][0])

    def advance(self, until: float) -> None:
        last = math.floor(until / TICK) + 1
        while self.inside and self._tick < last:
            state = self._state
            if self._tick >= self._model.ends[self._epoch]:
                self._epoch += 1
                walk.reconsider(state, np.arange(len(state.people)))
            elif self._progress["logged"][0] + 2 * TICKETS > len(state.log):
                self._state = state._replace(log=np.concatenate([state.log, np.empty_like(state.log)], dtype=CROSSING))
            else:
                walk.advance(self._model.epochs[self._epoch], state, int(min(last, self._model.ends[self._epoch])))

    def redirect(self, people: np.ndarray, goals: np.ndarray) -> None:
        self._state.people["goal"][people] = goals
        walk.reconsider(self._state, people)

    def slow(self, cells: np.ndarray, shares: np.ndarray) -> None:
        self._state.ease[cells] = self._model.grid.ease[cells] * shares

    def snapshot(self) -> Snapshot:
        person = np.flatnonzero(self._state.people["state"] != GONE)
        cell = self._state.people["cell"][person].astype(np.int64)
        return Snapshot(person, cell, self._model.grid.xy[cell], self._state.people["goal"][person])

    def record(self) -> Record:
        state = self._state
        cells = state.tally[:-1].copy()
        if self.inside:
            now, people = self._tick * TICK, state.people[state.people["state"] != GONE]
            cells[people["cell"], 0] += now - people["came"]
            cells[people["cell"], 2] += np.maximum(now - np.maximum(people["came"], people["start"]), 0)
            cells[people["cell"], 4] = now
        return Record(state.out.copy(), state.exit.copy(), state.log[: self._progress["logged"][0]].copy(), cells)
