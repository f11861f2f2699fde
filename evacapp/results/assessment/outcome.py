"""What was found for one scenario under one model."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from evacapp.building import Building
from evacapp.ensemble.replay import Moment
from evacapp.findings import Finding, Place
from evacapp.handcalc.fire_risk import FireRisk
from evacapp.handcalc.network import Calculation
from evacapp.results.analyses import Bottleneck, Measurement
from evacapp.results.assessment.summary import outcome_summary
from evacapp.results.behaviour.doses import Dose
from evacapp.results.behaviour.errands import ErrandResults
from evacapp.results.behaviour.stations import station_qualifications
from evacapp.results.crowding.head_counts import HeadCounts
from evacapp.results.drivers import variance_shares
from evacapp.results.judgement import (
    Judgement,
    PlaceMargin,
    Qualification,
    UntenableStays,
    Verdict,
    ranked_margins,
)
from evacapp.results.maps import Maps
from evacapp.results.statistics import Spread, bounds, finite_or_none, percentile, spread
from evacapp.study.schema.criteria import Criteria
from evacapp.study.schema.study import Scenario
from evacapp.text.message import tr, tr_plural


@dataclass(frozen=True)
class PassageUse:
    """An exit, refuge, door, landing or flight. `capacity` is in people a second.

    `people` is the mean over all runs; `first` and `last` (s) are means over the runs in which anybody used it.
    """

    name: str
    kind: str
    place: Place
    width: float
    capacity: float
    closed: bool
    people: float
    first: float | None
    last: float | None


@dataclass(frozen=True)
class Clearing:
    """When the last person leaves a room, floor or stair: the `mean` and the `latest` of the runs, and the limit."""

    kind: str
    name: str
    floor: str | None
    mean: float | None
    latest: float | None
    time_limit: float | None = None


@dataclass(frozen=True)
class Occupants:
    """A group, or its part on one floor, as it was simulated, in words."""

    name: str
    floor: str | None
    place: str
    count: int
    speed: str
    warning: str
    pre_evacuation: str
    route: str
    sources: tuple[str, ...] = ()
    room: str = ""
    """Its one room, if its group is counted for each room."""


@dataclass(frozen=True, eq=False)
class Outcome:
    """One scenario under one model. Times are seconds from ignition, without the safety factor.

    `rows` has a column for each field of `reducing.ROW`, with an entry for each run, and `curve`, each run's egress
    curve. `confidence` is that of the bounds: the criteria's, or more where the number of runs was left open.
    `screening` holds the reasons why the result is for screening only. `moments` are from the median run.
    `model_error` is the model's typical error in experiments, as seconds of the last person's travel.
    `rule_notes` are sentences on the acceptance rule, which belong beside the verdict, as do the `dose_notes`
    on the fire's data, the doses and turning from smoke.
    """

    scenario: Scenario
    model: str
    model_title: str
    parameters: dict[str, str]
    building: Building
    criteria: Criteria | None
    confidence: float
    judgement: Judgement
    screening: tuple[str, ...]
    findings: tuple[Finding, ...]
    occupants: tuple[Occupants, ...]
    passages: tuple[PassageUse, ...]
    clearings: tuple[Clearing, ...]
    rows: dict[str, np.ndarray]
    maps: Maps
    moments: tuple[Moment, ...] = ()
    extras: dict[str, np.ndarray] = field(default_factory=dict)
    bottlenecks: tuple[Bottleneck, ...] = ()
    calculations: tuple[Calculation, ...] = ()
    measurements: tuple[Measurement, ...] = ()
    model_error: float | None = None
    rule_notes: tuple[str, ...] = ()
    flow_scatter: float = 0.0
    """σ of the logarithm of its runs' flow factors."""
    steady_time: float | None = None
    """With scatter: the mean time (s) of some runs with every flow at its median, to set beside a hand calculation."""
    errands: ErrandResults = field(default_factory=ErrandResults)
    fire_risk: FireRisk | None = None
    station_calculations: tuple[Calculation, ...] = ()
    doses: tuple[Dose, ...] = ()
    dose_notes: tuple[str, ...] = ()
    head_counts: HeadCounts | None = None
    """Of the median run. Older results have none."""
    places: tuple[PlaceMargin, ...] | None = None
    """What `margins` holds beside the building as a whole, the least margin first. Older results have none."""
    exposure: UntenableStays | None = None
    """With a fire. Older results have none."""

    @property
    def name(self) -> str:
        return self.scenario.name

    @property
    def times(self) -> np.ndarray:
        """The evacuation time of each run; infinite where somebody was left inside."""
        return self.rows["time"]

    @property
    def runs(self) -> int:
        return len(self.times)

    @property
    def unfinished_runs(self) -> int:
        return int(np.count_nonzero(self.rows["left"]))

    @property
    def people(self) -> int:
        """The head count; the greatest, where it is drawn for each run."""
        return int(self.rows["people"].max())

    @property
    def verdict(self) -> Verdict | None:
        return self.judgement.verdict

    @property
    def time_limit(self) -> float | None:
        return self.criteria.time_limit if self.criteria else None

    @property
    def allowed_by(self) -> str:
        """What stands for the ASET where no one time is stated."""
        return tr("by dose") if self.is_by_dose_alone else tr("by place")

    @property
    def is_by_dose_alone(self) -> bool:
        """Whether doses are limited and no time is, so that there is no margin in seconds."""
        limits = self.criteria.dose_limits if self.criteria else {}
        return bool(limits) and not self.time_limit and "allowed" not in self.maps.values

    @property
    def percentile(self) -> float:
        return (self.criteria or Criteria()).percentile

    @cached_property
    def time(self) -> Spread:
        return spread(self.times)

    @cached_property
    def drivers(self) -> dict[str, float]:
        """Each input's share of the variance of the evacuation time, the largest first. Empty with too few runs."""
        return variance_shares(self.rows)

    @property
    def design_time(self) -> float | None:
        """The evacuation time at the criteria's percentile."""
        return finite_or_none(percentile(self.times, self.percentile))

    @property
    def bounds(self) -> tuple[float | None, float | None]:
        lower, upper = bounds(self.times, self.percentile, self.confidence)
        return finite_or_none(lower), finite_or_none(upper)

    @cached_property
    def margins(self) -> tuple[PlaceMargin, ...]:
        """The building as a whole and each place with an ASET of its own, the least margin first.

        That margin is the judgement's. Where the judgement has none, no place has one.
        """
        criteria = self.criteria or Criteria()
        return ranked_margins(self.times, self.places or (), self.judgement.margin, criteria, self.confidence)

    @property
    def last_parts(self) -> tuple[str, ...]:
        """The parts of the last person's time. "planned" is spent on lifts, on being helped and at stops."""
        has_planned = "last_planned" in self.rows and self.rows["last_planned"].any()
        return ("waiting", *["planned"] * bool(has_planned), "walking", "queueing")

    @property
    def exits(self) -> list[PassageUse]:
        return [use for use in self.passages if use.kind == "exit"]

    @property
    def refuges(self) -> list[PassageUse]:
        return [use for use in self.passages if use.kind == "refuge"]

    @property
    def qualifications(self) -> list[str]:
        """What stands beside the verdict: who is exposed or still inside, how sure it is, and what it rests on."""
        return [each.sentence for each in self.weighed_qualifications()]

    def weighed_qualifications(self) -> Iterator[Qualification]:
        """`qualifications`, each with its kind and its weight."""
        if self.exposure and self.exposure.runs:
            yield Qualification("exposure", self.exposure.runs / self.runs, self.exposure.describe(self.runs))
        elif self.exposure is None and any(finding.code == "place-untenable" for finding in self.findings):
            sentence = tr("In at least one run somebody misses the ASET that the fire sets where they are.")
            yield Qualification("exposure", 0, sentence)
        if sheltered := int(self.rows["sheltered"].max()):
            sentence = tr_plural(
                "{count} person remains inside the building, in a refuge. The time to bring them out is not counted.",
                "{count:,} people remain inside the building, in a refuge. The time to bring them out is not counted.",
                sheltered,
            )
            yield Qualification("refuge", sheltered, sentence)
        margin, error = self.judgement.margin, self.model_error
        if self.verdict == "met" and margin is not None and error and margin < error:
            sentence = tr("The margin is within the model's typical error, which is {error:,.1f s} here.", error=error)
            yield Qualification("error", error - margin, sentence)
        if self.criteria and self.criteria.limits and not self.criteria.time_limit and self.verdict:
            sentence = tr("Only places that have a limit are judged. No limit is stated for leaving the building.")
            yield Qualification("limits", 0, sentence)
        yield from (Qualification(note, 0, note) for note in (self.fire_risk.caveats() if self.fire_risk else ()))
        yield from station_qualifications(self.findings)
        yield from (Qualification(note, 0, note) for note in self.dose_notes)

    def run_at(self, share: float) -> int:
        """The number, from 0, of the run at a percentile: 50 for the median, 100 for the slowest."""
        return int(np.argmax(self.times == percentile(self.times, share)))

    def summary(self) -> dict[str, Any]:
        """Its entry in `summary.json`, in English."""
        return outcome_summary(self)
