"""One run, from its people to its end."""

import math
import threading
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from evacapp.behaviour.controllers import ControlledRun, behaviours_of
from evacapp.models.interface import Model, RunFlows, RunRecord
from evacapp.models.run import Run
from evacapp.runtime.random_streams import stream_key, uniforms
from evacapp.scenario.case import Case
from evacapp.scenario.population.crowd import Crowd

STALL = 600.0
"""A run has jammed when, with everybody started, the crowd has come no nearer its exits for this long (s)."""


class Cancelled(Exception):
    """The caller asked for the work to stop."""


class Ending(IntEnum):
    """Why a run ended. Stored results hold these numbers."""

    ALL_OUT = 0
    TRAPPED = 1
    JAMMED = 2
    TIME_CAP = 3
    UNAIDED = 4


@dataclass(frozen=True, eq=False)
class FinishedRun:
    """A run that has ended.

    `reached` is the time at which the run was given up, and `stranded` the cells of those still inside. `figures` are
    its controllers' results.
    """

    crowd: Crowd
    record: RunRecord
    ending: Ending
    reached: float
    stranded: np.ndarray
    flow_factor: float = 1.0
    figures: dict[str, np.ndarray] = field(default_factory=dict)


class Simulator:
    """A prepared model on its case. Run k depends on these and on k alone."""

    def __init__(self, case: Case, model: Model, *, steady: bool = False) -> None:
        """A `steady` one holds every flow at its median, whatever the study's scatter."""
        self.flow_scatter = 0.0 if steady or model.published else case.study.flow_scatter
        self.case, self.model, self.behaviours = case, model, behaviours_of(case)

    def flow_factor(self, number: int) -> float:
        """A run's factor on the capacity of every door and stair. It is the same in every scenario."""
        if not self.flow_scatter:
            return 1.0
        share = uniforms(stream_key(self.case.study.simulation.seed, number, "flow"), 1)[0]
        return math.exp(self.flow_scatter * ndtri(share))

    def start(self, number: int) -> tuple[Crowd, ControlledRun]:
        """Draw the people of a run, and set it up at ignition."""
        seed = self.case.study.simulation.seed
        crowd = self.case.population.sample(seed, number)
        flows = RunFlows(self.flow_factor(number), random_gaps=self.flow_scatter > 0)
        run = self.model.start(crowd, stream_key(seed, number, "walk"), flows)
        controllers = [
            behaviour.controller(run, crowd, stream_key(seed, number, name))
            for name, behaviour in self.behaviours.items()
        ]
        return crowd, ControlledRun(run, controllers)

    def finish(self, number: int, cancel: threading.Event | None = None) -> FinishedRun:
        """Make a run, until everybody is out or it has to be given up."""
        crowd, controlled = self.start(number)
        run, cap, now, ending = controlled.movement, self.case.study.simulation.time_cap, 0.0, Ending.ALL_OUT
        verdicts = self._watch(crowd, run)
        while run.inside and ending == Ending.ALL_OUT:
            if cancel is not None and cancel.is_set():
                raise Cancelled
            now = min(now + self.model.stride, cap)
            controlled.advance(now)
            if run.inside:
                ending = next(verdicts) or (Ending.TIME_CAP if now >= cap else Ending.ALL_OUT)
        seen, record = run.snapshot() if run.inside else None, run.record()
        stranded = seen.cell[crowd.evacuates[seen.person]] if seen else np.empty(0, np.int64)
        if not crowd.evacuates.all():
            crowd, record = _evacuees(crowd, record)
        return FinishedRun(crowd, record, ending, now, stranded, self.flow_factor(number), controlled.figures())

    def _watch(self, crowd: Crowd, run: Run) -> Iterator[Ending]:
        """After each stride, whether there is any point in going on."""
        routes, stride = self.case.routes, self.model.stride
        now, progress_at, best = 0.0, max(float(crowd.start.max()), routes.starts[-1]), (math.inf, math.inf)
        endless = bool(self.case.grid.layout.of_kind("absorber"))
        while True:
            now += stride
            seen = run.snapshot()
            left = self._last_distance[seen.goal, seen.cell]
            hopeful, is_busy = np.isfinite(left) & ~run.unaided[seen.person], run.has_planned_waits or run.engaged.any()
            if (state := (len(left), float(left[hopeful].sum()))) < best or is_busy:
                best, progress_at = state, max(progress_at, now)
            stalled = now - progress_at >= STALL and not endless
            is_over = now >= routes.starts[-1] and not (hopeful.any() or is_busy) and len(left) == run.inside
            if not hopeful.all() and (stalled or is_over):
                yield Ending.UNAIDED if run.unaided.any() else Ending.TRAPPED
            else:
                yield Ending.JAMMED if stalled else Ending.ALL_OUT

    @cached_property
    def _last_distance(self) -> np.ndarray:
        """By goal and cell, how far it is from any way out once the doors have done opening and shutting."""
        routes = self.case.routes
        last, goals = len(routes.starts) - 1, range(len(routes.goals))
        return np.array([np.where(np.isinf(routes.field(last, n)), np.inf, routes.escape(last)) for n in goals], "f4")


def _evacuees(crowd: Crowd, record: RunRecord) -> tuple[Crowd, RunRecord]:
    """A run without those whose times do not count."""
    kept = crowd.evacuates
    crossings = record.crossings[kept[record.crossings["person"]]]
    crossings["person"] = (np.cumsum(kept) - 1)[crossings["person"]]
    own = {name: getattr(record, name) for name in ("out", "exit", "waited", "detours")}
    own = {name: values[kept] for name, values in own.items() if values is not None}
    return Crowd(**{name: each[kept] for name, each in vars(crowd).items()}), replace(
        record, crossings=crossings, **own
    )
