"""`sigma` behind the models' interface."""

import math
from dataclasses import dataclass

import numpy as np

from evacapp.findings import Finding
from evacapp.grid.cells import Grid
from evacapp.grid.subcells import CELL
from evacapp.models.engineering_run import EngineeringRun
from evacapp.models.flow_limits import TICKETS, FlowLimitTable
from evacapp.models.interface import CROSSING, MAPS, STEADY, RunFlows, Snapshot
from evacapp.models.sigma import control, walk
from evacapp.models.sigma.merges import side_merges, with_merges
from evacapp.models.sigma.state import GONE, PERSON, PROGRESS, SIGHT, TICK, WAITING, WHEEL, SigmaState, SigmaTables
from evacapp.models.sigma.tables import K_P, K_S, K_W, STANDING, make_tables
from evacapp.models.speed_laws import law_name
from evacapp.scenario.case import Case
from evacapp.scenario.population.crowd import Crowd
from evacapp.text.message import tr


@dataclass(frozen=True, eq=False)
class Sigma:
    """`sigma`, ready for one case.

    `epochs` holds the tables of each epoch, and `ends` the tick at which each gives way to the next.
    """

    grid: Grid
    epochs: list[SigmaTables]
    ends: list[float]
    limits: FlowLimitTable
    stride: float
    parameters: dict[str, str]
    published: bool = False
    findings: tuple[Finding, ...] = ()

    def start(self, crowd: Crowd, key: int, flows: RunFlows = STEADY) -> "SigmaRun":
        return SigmaRun(self, crowd, key, flows)


def prepare(case: Case) -> Sigma:
    """Work out the tables that all runs of a case share."""
    flow, merges = case.study.simulation.flow, side_merges(case)
    law = law_name(None, flow)
    if case.population.groups_with_laws:
        law = tr("{law}; in a mobility group of MChS order 1140, by that group's own law", law=law)
    return Sigma(
        grid=case.grid,
        epochs=make_tables(case, merges),
        ends=[*(math.ceil(start / TICK) for start in case.routes.starts[1:]), math.inf],
        limits=with_merges(FlowLimitTable.of(case.grid.layout), merges),
        stride=min(max(1e6 / len(case.population), 5.0), 600.0),
        parameters={
            tr("Choice of direction"): tr(
                "kS = {k_s:g}, kP = {k_p:g}, kW = {k_w:g}, sight radius {sight} cells",
                k_s=K_S,
                k_p=K_P,
                k_w=K_W,
                sight=SIGHT,
            ),
            tr("Speed"): law,
            tr("Queues"): tr(
                "people wait their turn, and nobody steps up while more than {standing:g people/m²} stand ahead",
                standing=STANDING[flow],
            ),
        },
    )


class SigmaRun(EngineeringRun):
    """A run of `sigma`. Its steps are the ticks of the time wheel."""

    def __init__(self, model: Sigma, crowd: Crowd, key: int, flows: RunFlows) -> None:
        self._model = model
        tables, count = model.epochs[0], len(crowd)
        cells, sites = len(tables.cells), len(tables.cell_at)
        people = np.zeros(count, PERSON)
        people["cell"], people["goal"], people["state"] = crowd.cell, crowd.goal, WAITING
        people["evacuates"], people["state"][crowd.arrives >= 0] = crowd.evacuates, GONE
        people["start"] = people["clock"] = people["due"] = crowd.start
        people["bulk"], bulky = crowd.bulk, bool(crowd.bulk.max() > 1)
        people["stride"], people["steps"] = CELL / crowd.speed, crowd.steps
        people["law"] = crowd.law
        state = SigmaState(
            progress=np.zeros(1, PROGRESS),
            key=key,
            mixed=bulky or len(tables.routes) > 1 or bool(crowd.start.min() < crowd.start.max()),
            bulky=bulky,
            people=people,
            who=np.zeros(cells, np.uint32),
            wanted=np.zeros(sites, np.uint8),
            waiters=np.zeros(4 * 25, np.uint32),
            around=np.zeros(sites, np.uint8),
            idle=np.zeros(sites, np.uint8),
            large=np.zeros(sites, np.uint8),
            ranks=np.full(sites + 8, np.inf, np.float32),
            columns=np.zeros(sites // 8 + 8, np.uint8),
            rows=np.zeros(sites // 8 + 8, np.uint8),
            later=np.arange(count + WHEEL, dtype=np.uint32),
            earlier=np.arange(count + WHEEL, dtype=np.uint32),
            out=np.full(count, np.inf),
            exit=np.full(count, -1, np.int32),
            log=np.empty(2 * count + 4 * TICKETS, CROSSING),
            tally=np.zeros((cells, len(MAPS)), np.float32),
            speed_factor=tables.cells["speed_factor"].copy(),
            **model.limits.for_run(crowd, flows),
        )
        super().__init__(state, model.ends, crowd, model.grid, flows)
        self._progress["inside"] = count
        walk.begin(tables, state)

    @property
    def now(self) -> float:
        return int(self._progress["step"]) * TICK

    @property
    def _tables(self) -> SigmaTables:
        return self._model.epochs[self._epoch]

    def redirect(self, people: np.ndarray, goals: np.ndarray) -> None:
        super().redirect(people, goals)
        walk.reconsider(self._tables, self._state, people)

    def slow(self, cells: np.ndarray, shares: np.ndarray) -> None:
        self._state.speed_factor[cells] = self._model.grid.speed_factor[cells] * shares

    def _set_speed(self, people: np.ndarray, speeds: np.ndarray) -> None:
        self._state.people["stride"][people] = CELL / speeds

    def may_change_places(self, people: np.ndarray) -> np.ndarray:
        return np.asarray(self._tables.cells["gated"][self.cells_of(people)] == 0)

    def change_places(self, people: np.ndarray, others: np.ndarray) -> None:
        self._exchange(people, others, "cell", "came", "due", "rank")
        both = np.concatenate([people, others])
        self._state.who[self._state.people["cell"][both]] = both
        walk.reconsider(self._tables, self._state, both)

    def give_way(self, people: np.ndarray, seconds: float) -> None:
        control.give_way(self._tables, self._state, people, seconds)

    def snapshot(self) -> Snapshot:
        person = np.flatnonzero(self._state.people["state"] != GONE)
        cell = self._state.people["cell"][person].astype(np.int64)
        return Snapshot(person, cell, self._model.grid.xy.take(cell, axis=0), self._state.people["goal"][person])

    def _step_at(self, time: float) -> int:
        return math.floor(time / TICK) + 1

    def _take_steps(self, last: int) -> None:
        walk.advance(self._tables, self._state, last)

    def _crossings_in_a_step(self) -> int:
        return 2 * TICKETS

    def _begin_epoch(self) -> None:
        walk.reconsider(self._tables, self._state, np.arange(len(self._state.people)))

    def _maps(self) -> np.ndarray:
        maps, people = self._state.tally[:-1].copy(), self._state.people
        return self._with_those_inside(maps, people[people["state"] != GONE]) if self.inside else maps

    def _stop(self, people: np.ndarray) -> None:
        self._resume(people, np.full(len(people), np.inf))
        walk.reconsider(self._tables, self._state, np.arange(len(self._state.people)))

    def _resume(self, people: np.ndarray, times: np.ndarray) -> None:
        if not self._state.mixed:
            self._state = self._state._replace(mixed=True)
        control.restart(self._tables, self._state, people, times)

    def _take_off(self, people: np.ndarray) -> None:
        control.take_off(self._tables, self._state, people)

    def _is_free(self, cell: int) -> bool:
        occupant = self._state.people[self._state.who[cell]]
        return bool(occupant["cell"] != cell or occupant["state"] == GONE)

    def _put_on(self, person: int, cell: int) -> bool:
        return control.put_on(self._tables, self._state, int(person), int(cell))
