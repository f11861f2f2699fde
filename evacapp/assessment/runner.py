"""Running one ensemble, here or on a cluster, until it has the runs that it needs."""

import hashlib
import threading
import time
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from evacapp.assessment.checkpoint import Checkpoint
from evacapp.assessment.dose_limits import by_dose_alone, unknown_doses
from evacapp.assessment.mchs.risk import by_risk, fire_risk_of
from evacapp.assessment.reduction import Reduction
from evacapp.assessment.remote_task import do_runs
from evacapp.assessment.verdict import judge
from evacapp.ensemble.chores import Chores
from evacapp.ensemble.cluster import remote_batches
from evacapp.ensemble.simulator import Cancelled, Simulator
from evacapp.ensemble.tally import Tally, joined
from evacapp.ensemble.threads import batches, usable_cores
from evacapp.handcalc.fire_risk import FireRisk
from evacapp.models.catalogue import prepare
from evacapp.results.judgement import Judgement
from evacapp.results.statistics import bounds, finite_or_none, looks
from evacapp.results.storage import pack
from evacapp.results.working_files import RemoteTask
from evacapp.runtime.kernel import code_stamp
from evacapp.scenario.case import Case, CaseBuilder
from evacapp.study.io.study_file import errors_naming
from evacapp.study.schema.criteria import Criteria

_STEADY_RUNS = 10
TIGHT = 0.02
"""With no criteria, `runs = "auto"` stops once the bounds are within this share of each other."""


@dataclass(frozen=True, eq=False)
class Progress:
    """How far an assessment has got.

    Ensemble number `part` of `parts`, from 0, has the evacuation `times` so far, out of `runs`.

    `remaining` is about how many seconds the rest of this ensemble will take, once that is known. `resumed` of the runs
    were stored by an assessment that was interrupted. A design question is one part, with many ensembles.
    """

    scenario: str
    model: str
    part: int
    parts: int
    runs: int
    times: np.ndarray
    remaining: float | None = None
    resumed: int = 0


@dataclass(frozen=True)
class RunOptions:
    """How the runs are to be done. None of it changes a result. `client` is that of a Dask cluster."""

    jobs: int | None = None
    progress: Callable[[Progress], None] | None = None
    cancel: threading.Event | None = None
    client: Any = None
    store: Checkpoint | None = None


@dataclass(frozen=True, eq=False)
class Ensemble:
    """The runs of one case under one model.

    `confidence` is what its bounds must have. A `rough` one has not the study's own number of runs.
    """

    simulator: Simulator
    reducer: Reduction
    tally: Tally
    confidence: float
    rough: bool = False
    doors_shut: tuple[str, float] | None = None

    @cached_property
    def fire_risk(self) -> FireRisk | None:
        if not (control := self.reducer.control):
            return None
        return fire_risk_of(self.simulator.case, control, self.tally, self.confidence).weighted(self.doors_shut)

    @cached_property
    def judgement(self) -> Judgement:
        rule = self.simulator.case.study.rule
        judgement = judge(self.tally.rows, rule, confidence=self.confidence, rough=self.rough)
        if rule and self.fire_risk:
            return by_risk(judgement, self.fire_risk, self.tally.rows, rule, confidence=self.confidence)
        return by_dose_alone(judgement, rule, self.reducer.allowed)


@dataclass(frozen=True, eq=False)
class Runner:
    """Runs ensembles of a study's cases. `inputs` is the hash of the study and its files.

    `part` is the number of the present part of the assessment, and how many there are, for reports of progress.
    `chores` are done while its threads make runs.
    """

    case_builder: CaseBuilder
    work: RunOptions
    inputs: str
    part: tuple[int, int] = (0, 1)
    chores: Chores = field(default_factory=Chores)

    def at(self, part: int) -> "Runner":
        """This runner, for another part of the assessment."""
        return replace(self, part=(part, self.part[1]))

    def run(self, case: Case, model: str, *, runs: int | None = None, title: str = "") -> Ensemble:
        """Make a case's runs under a model. `runs` replaces the study's own number, and `title` the scenario's name."""
        wanted, criteria = runs or case.study.simulation.runs, case.study.rule or Criteria()
        counts, confidence = ([wanted], criteria.confidence) if wanted != "auto" else looks(*criteria.level)
        key, store = self._key(case, model, wanted), self.work.store
        tally = store.get(key) if store else None
        state = Progress(title or case.scenario.name, model, *self.part, counts[0], np.empty(0), None, len(tally or ()))
        self._tell(state)
        with errors_naming(case.study.path):
            simulator, reducer = Simulator(case, prepare(model, case)), Reduction(case)
        for count in (count for count in counts if count >= state.resumed):
            since: tuple[float, int] | None = None
            with closing(self._batches(simulator, reducer, model, range(len(tally or ()), count))) as arriving:
                for batch in arriving:
                    tally, now = joined([tally, batch]) if tally else batch, time.perf_counter()
                    since = since or (now, len(tally))  # The first batch, which may compile, is not timed.
                    timed = len(tally) - since[1]
                    remaining = (now - since[0]) / timed * (count - len(tally)) if timed > 1 else None
                    if store:
                        store.put(key, tally)
                    self._tell(replace(state, runs=count, times=tally.rows["time"], remaining=remaining))
            assert tally is not None
            if is_settled(tally.rows, case.study.rule, confidence):
                break
        assert tally is not None
        return Ensemble(simulator, reducer, tally, confidence, rough=runs is not None)

    def steady_time(self, ensemble: Ensemble) -> float | None:
        """The mean time (s) of an ensemble's first runs, made again with every flow at its median.

        None if it has no scatter, or one of those runs is unfinished.
        """
        simulator, count = ensemble.simulator, len(ensemble.tally)
        if not simulator.flow_scatter:
            return None
        runs, steady = (
            range(min(count, max(count // 20, _STEADY_RUNS))),
            Simulator(simulator.case, simulator.model, steady=True),
        )
        with closing(self._on_threads(steady, ensemble.reducer, runs)) as made:
            return finite_or_none(np.concatenate([batch.rows["time"] for batch in made]).mean())

    def _tell(self, state: Progress) -> None:
        if self.work.cancel is not None and self.work.cancel.is_set():
            raise Cancelled
        if self.work.progress:
            self.work.progress(state)

    def _key(self, case: Case, model: str, runs: object) -> str:
        if self.work.store is None:
            return ""
        study = case.study.model_dump_json(exclude_defaults=True, exclude={"report"})
        digest = hashlib.sha256(
            repr((code_stamp(), self.inputs, study, case.scenario, case.scale, model, runs)).encode()
        )
        for values in (case.hazard.untenable, case.hazard.known, case.hazard.slowing) if case.hazard else ():
            digest.update(values.tobytes())
        if case.hazard and (doses := case.hazard.doses):
            digest.update(b"".join(each.tobytes() for each in (doses.times, doses.rates, doses.column, doses.known)))
        return digest.hexdigest()

    def _on_threads(self, simulator: Simulator, reducer: Reduction, runs: range) -> Generator[Tally]:
        jobs = self.work.jobs or usable_cores()
        return batches(simulator, reducer, runs, jobs=jobs, cancel=self.work.cancel, chores=self.chores)

    def _batches(self, simulator: Simulator, reducer: Reduction, model: str, runs: range) -> Generator[Tally]:
        work, case, builder = self.work, simulator.case, self.case_builder
        if work.client is None:
            return self._on_threads(simulator, reducer, runs)
        task = RemoteTask(
            code_stamp(), builder.study, builder.input_cache.bare(), case.scenario, case.study, case.scale, model
        )
        return remote_batches(work.client, do_runs, pack(task), runs, cancel=work.cancel)


def is_settled(rows: dict[str, np.ndarray], criteria: Criteria | None, confidence: float) -> bool:
    """Whether more runs could not change the verdict, or with no criteria would tell little more."""
    if criteria is None:
        lower, upper = bounds(rows["time"], Criteria().percentile, confidence)
        return bool(upper <= (1 + TIGHT) * lower or rows["left"].any())
    undecided = judge(rows, criteria, confidence=confidence).verdict == "inconclusive"
    return not undecided or bool(rows["left"].any() or rows["unknown"].any() or unknown_doses(rows, criteria))
