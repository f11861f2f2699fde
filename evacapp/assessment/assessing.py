"""Running every scenario of a study under every model."""

import hashlib
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from evacapp.assessment.cautions import model_differences
from evacapp.assessment.describing import Gauge
from evacapp.assessment.results import Assessment, Outcome
from evacapp.assessment.statistics import bounds, looks
from evacapp.assessment.verdict import judge
from evacapp.ensemble.tally import Tally, joined
from evacapp.ensemble.threads import batches, usable_cores
from evacapp.ensemble.trial import Trial
from evacapp.findings import Finding
from evacapp.models.case import Case, make_cases
from evacapp.models.catalogue import prepare
from evacapp.runtime.version import VERSION
from evacapp.study.criteria import Criteria
from evacapp.study.reading import naming
from evacapp.study.schema import Study

TIGHT = 0.02
"""With no criteria, `runs = "auto"` stops once the bounds are within this share of each other."""


@dataclass(frozen=True, eq=False)
class Progress:
    """Ensemble number `part` of `parts`, from 0, has the evacuation `times` so far, out of `runs`.

    `remaining` is about how many seconds the rest of this ensemble will take, once that is known.
    """

    scenario: str
    model: str
    part: int
    parts: int
    runs: int
    times: np.ndarray
    remaining: float | None = None


@dataclass(frozen=True)
class Work:
    """How the runs are to be done. None of it changes a result."""

    jobs: int | None = None
    progress: Callable[[Progress], None] | None = None
    cancel: threading.Event | None = None


def assess_study(study: Study, work: Work) -> Assessment:
    return assess_cases(study, make_cases(study), work)


def assess_cases(study: Study, cases: list[Case], work: Work) -> Assessment:
    files = file_hashes(study)
    parts = [(gauge, name) for gauge in map(Gauge, cases) for name in gauge.case.study.simulation.model]
    outcomes = tuple(_outcome(gauge, name, work, (n, len(parts))) for n, (gauge, name) in enumerate(parts))
    findings = _once_each([*(f for outcome in outcomes for f in outcome.findings), *model_differences(outcomes)])
    created = datetime.now().astimezone().isoformat(timespec="seconds")
    return Assessment(study, outcomes, findings, files, inputs_hash(study, files), VERSION, created)


def file_hashes(study: Study) -> dict[str, str]:
    hashes = {}
    for name, path in study.files.items():
        if path.is_file():
            with path.open("rb") as file:
                hashes[name] = hashlib.file_digest(file, "sha256").hexdigest()
    return hashes


def inputs_hash(study: Study, files: dict[str, str]) -> str:
    """Equal for two assessments only if the study and its files are."""
    return hashlib.sha256(
        repr((study.model_dump_json(exclude_defaults=True, exclude={"report"}), files)).encode()
    ).hexdigest()


def _once_each(findings: list[Finding]) -> tuple[Finding, ...]:
    unique = {(finding.code, finding.message): finding for finding in findings}
    return tuple(sorted(unique.values(), key=lambda finding: finding.severity == "info"))


def _outcome(gauge: Gauge, name: str, work: Work, part: tuple[int, int]) -> Outcome:
    case = gauge.case
    runs, criteria = case.study.simulation.runs, case.study.criteria or Criteria()
    counts, confidence = ([runs], criteria.confidence) if runs != "auto" else looks(*_level(criteria))
    tell = work.progress or (lambda _: None)
    tell(Progress(case.scenario.name, name, *part, counts[0], np.empty(0)))
    with naming(case.study.path):
        trial = Trial(case, prepare(name, case))
    tally: Tally | None = None
    for count in counts:
        for tally, remaining in _growing(trial, gauge, tally, count, work):  # noqa: B020
            tell(Progress(case.scenario.name, name, *part, count, tally.rows["time"], remaining))
        assert tally is not None
        if _is_settled(tally, case.study.criteria, confidence):
            break
    assert tally is not None
    return gauge.outcome(name, trial, tally, confidence=confidence)


def _level(criteria: Criteria) -> tuple[float, float]:
    return criteria.percentile, criteria.confidence


def _growing(
    trial: Trial, gauge: Gauge, tally: Tally | None, count: int, work: Work
) -> Iterator[tuple[Tally, float | None]]:
    """The tally after each batch, with the seconds still to go. The first batch, which may compile, is not timed."""
    jobs, runs = work.jobs or usable_cores(), range(len(tally) if tally else 0, count)
    since: tuple[float, int] | None = None
    with closing(batches(trial, gauge.reducer, runs, jobs=jobs, cancel=work.cancel)) as arriving:
        for batch in arriving:
            tally, now = joined([tally, batch]) if tally else batch, time.perf_counter()
            since = since or (now, len(tally))
            timed = len(tally) - since[1]
            yield tally, (now - since[0]) / timed * (count - len(tally)) if timed >= jobs else None


def _is_settled(tally: Tally, criteria: Criteria | None, confidence: float) -> bool:
    if criteria is None:
        lower, upper = bounds(tally.rows["time"], Criteria().percentile, confidence)
        return bool(upper <= (1 + TIGHT) * lower or tally.rows["left"].any())
    judgement = judge(tally.rows, criteria, confidence=confidence)
    return judgement.verdict != "inconclusive" or bool(tally.rows["left"].any() or tally.rows["unknown"].any())
