"""An assessment as plain data: all that a report or a window shows, with no need of the drawings or the models.

These classes are what a results file holds; `stored_fields.py` lists their keys there.
"""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from evacapp.behaviour.conduct import CONDUCT_FIGURES
from evacapp.building import Building
from evacapp.ensemble.replay import Moment
from evacapp.findings import Finding, Place
from evacapp.handcalc.fire_risk import FireRisk
from evacapp.handcalc.network import Calculation
from evacapp.results.analyses import Bottleneck, CodeCheck, FloorExits, Measurement, Travel, check_notes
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
    in_quotes,
    over_scenarios,
    ranked_margins,
    worst,
)
from evacapp.results.maps import Maps
from evacapp.results.statistics import Spread, bounds, finite_or_none, percentile, spread
from evacapp.scenario.input_cache import InputCache
from evacapp.study.io.study_file import patched
from evacapp.study.schema.criteria import Criteria
from evacapp.study.schema.study import Scenario, Study
from evacapp.text.message import Message, in_english, tr, tr_plural

SUMMARY_FORMAT = 1
MAIN_MODEL = "sigma"
"""The model that verdicts rest on. Where it has run, the others' results are comparisons."""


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
        return dict(in_english(_plain(self._summary())))

    def _summary(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "model": self.model,
            "people": self.people,
            "runs": self.runs,
            "unfinished_runs": self.unfinished_runs,
            "time": vars(self.time),
            "bounds": self.bounds,
            "flow_scatter": self.flow_scatter,
            "time_at_median_flows": self.steady_time if self.flow_scatter else self.time.mean,
            "variance_shares": self.drivers,
            "time_limit": self.time_limit,
            "verdict": self.verdict,
            "reason": self.judgement.reason,
            "margin": self.judgement.margin,
            "margins": [asdict(each) for each in self.margins],
            "in_untenable_places": asdict(self.exposure) if self.exposure else None,
            "chance_of_exceeding": self.judgement.exceeding,
            "model_error": self.model_error,
            "runs_needed": self.judgement.runs_needed,
            "rule_notes": self.rule_notes,
            "longest_jam": vars(spread(self.rows["longest_jam"])) if "longest_jam" in self.rows else None,
            **({"doses": {dose.key: dose.summary() for dose in self.doses}} if self.doses else {}),
            "conduct": {name: vars(spread(self.rows[name])) for name in CONDUCT_FIGURES if name in self.rows},
            "screening": bool(self.screening),
            "screening_reasons": self.screening,
            "exits": {use.name: _use_summary(use) for use in self.exits},
            "refuges": {use.name: _use_summary(use) for use in self.refuges},
            "time_to_safety": vars(spread(self.rows["safe"])),
            "time_to_refuge": vars(spread(self.rows["refuge"])) if self.rows["sheltered"].any() else None,
            "people_in_refuges": self.rows["sheltered"].mean(),
            "last_person": {part: self.rows[f"last_{part}"].mean() for part in self.last_parts},
            **{key: uses for key, uses in asdict(self.errands).items() if uses},
            "bottlenecks": [asdict(each) for each in self.bottlenecks],
            "hand_calculations": {each.method: each.time for each in (*self.calculations, *self.station_calculations)},
            "measurements": {each.name: each.figures for each in self.measurements},
            "longest_queue": vars(spread(self.rows["longest_queue"])),
            "clearing": [vars(clearing) for clearing in self.clearings],
            "references": {reference.label: reference.time for reference in self.scenario.references},
        }


def _use_summary(use: PassageUse) -> dict[str, Any]:
    return {key: getattr(use, key) for key in ("width", "people", "first", "last", "capacity", "closed")}


@dataclass(frozen=True)
class TriedValue:
    """One value that a design question tried: the worst scenario's time at the percentile, and the least margin.

    `doses` has the worst scenario's at the percentile, for each that has a limit. The margin is worked from the ASET
    and the RSET of a `place` in a `scenario`, with its `safety_factor` and `required_margin`. Older results lack these.
    """

    value: float
    time: float | None
    margin: float | None
    verdict: Verdict | None
    in_full: bool
    doses: dict[str, float] = field(default_factory=dict, hash=False)
    scenario: str = ""
    place: PlaceMargin | None = None
    safety_factor: float = 1.0
    required_margin: float = 0.0


@dataclass(frozen=True)
class Answer:
    """The answer to a design question.

    `value` is what a search found and a full ensemble confirmed, in the terms of `axis`.
    """

    title: str
    axis: str
    value: float | None
    words: str
    probes: tuple[TriedValue, ...]


@dataclass(frozen=True, eq=False)
class Assessment:
    """All that was found for a study: an outcome for each scenario and model, and its other analyses.

    `files` maps each drawing or data file to its SHA-256, and `inputs` is one hash of those and the study.

    `created` is the local time, in ISO 8601. `travel` and `floor_exits` are of the first scenario, as is `shifted`: its
    mean time on the study's grid and then on each shifted one. `stored` results were read from a file, which may come
    from anyone. `stamp` is the `results_stamp` of the code that ran. `code_checks` has an entry for each stated
    scenario that names a code or a travel limit.
    """

    study: Study
    outcomes: tuple[Outcome, ...]
    findings: tuple[Finding, ...]
    files: dict[str, str]
    inputs: str
    version: str
    created: str
    input_cache: InputCache = field(default_factory=InputCache)
    travel: tuple[Travel, ...] = ()
    floor_exits: tuple[FloorExits, ...] = ()
    answers: tuple[Answer, ...] = ()
    shifted: tuple[float | None, ...] = ()
    stored: bool = False
    stamp: str = ""
    code_checks: tuple[CodeCheck, ...] = ()

    @property
    def verdict(self) -> Verdict | None:
        """The worst verdict but for comparisons; "inconclusive" if some scenarios meet theirs and another has none."""
        return worst([outcome.verdict for outcome in self.main.outcomes])

    @property
    def passes_by_every_model(self) -> bool:
        """Whether nothing is "not met" or "inconclusive", even in a comparison."""
        return worst([outcome.verdict for outcome in self.outcomes]) in (None, "met")

    @cached_property
    def comparisons(self) -> tuple[Outcome, ...]:
        """The other models' outcomes in the scenarios that `MAIN_MODEL` has run. In any other, every model counts."""
        covered = {outcome.name for outcome in self.outcomes if outcome.model == MAIN_MODEL}
        return tuple(each for each in self.outcomes if each.model != MAIN_MODEL and each.name in covered)

    @property
    def main(self) -> "Assessment":
        """This assessment without its comparisons: what the verdict rests on."""
        kept = tuple(outcome for outcome in self.outcomes if outcome not in self.comparisons)
        return replace(self, outcomes=kept) if self.comparisons else self

    def model_qualifications(self) -> list[str]:
        """Where a comparison comes out worse than the verdict, and where the verdict rests on a second opinion."""
        main, sentences = {outcome.name: outcome for outcome in self.main.outcomes}, list[str]()
        worse: dict[tuple[str, Verdict | None], list[str]] = {}
        for each in self.comparisons:
            own = main[each.name].verdict
            if each.verdict in ("not met", "inconclusive") and worst([own, each.verdict]) != own:
                worse.setdefault((each.model_title, each.verdict), []).append(each.name)
        for (model, verdict), names in worse.items():
            terms = {"model": model, "scenarios": in_quotes(names)}
            sentences.append(
                tr("By the comparison model “{model}” the criterion is not met in {scenarios}.", **terms)
                if verdict == "not met"
                else tr("By the comparison model “{model}” the result is inconclusive in {scenarios}.", **terms)
            )
        if others := [each.model_title for each in self.main.outcomes if each.model != MAIN_MODEL and each.verdict]:
            models = in_quotes(others)
            sentences.append(
                tr("The verdict rests on {models}, which is meant only as a second opinion.", models=models)
            )
        return sentences

    @property
    def qualifications(self) -> list[str]:
        """What stands beside the overall verdict, the gravest kinds first."""
        found = [(outcome.name, each) for outcome in self.main.outcomes for each in outcome.weighed_qualifications()]
        found.sort(key=lambda entry: {"exposure": 0, "refuge": 1, "error": 2}.get(entry[1].kind, 3))
        return [*self.model_qualifications(), *over_scenarios(found, {outcome.name for outcome in self.outcomes})]

    @property
    def screening(self) -> tuple[str, ...]:
        """Why the verdict is for screening only. A comparison's own reasons are in its outcome."""
        return tuple(dict.fromkeys(reason for outcome in self.main.outcomes for reason in outcome.screening))

    @property
    def is_of_first_release(self) -> bool:
        """Whether it was stored in format 1, whose sentences are plain English without their templates and values."""
        return not any(isinstance(group.speed, Message) for outcome in self.outcomes for group in outcome.occupants)

    @property
    def models(self) -> list[str]:
        return list(dict.fromkeys(outcome.model for outcome in self.outcomes))

    def notes(self, outcome: Outcome | None = None) -> list[str]:
        """What the rule and the code checks found, and what they do not test: for one outcome, or for all."""
        rules = (note for each in ([outcome] if outcome else self.outcomes) for note in each.rule_notes)
        checks = [check for check in self.code_checks if outcome is None or check.scenario == outcome.name]
        return [*dict.fromkeys(rules), *check_notes(checks)]

    def study_of(self, outcome: Outcome) -> Study:
        """The study as an outcome's scenario patches it."""
        return patched(self.study, outcome.scenario)

    def summary(self) -> dict[str, Any]:
        """What `summary.json` holds."""
        summary: dict[str, Any] = _rounded(
            {
                "format": SUMMARY_FORMAT,
                "title": self.study.title,
                "version": self.version,
                "inputs": self.inputs,
                "seed": self.study.simulation.seed,
                "flow": self.study.simulation.flow,
                "verdict": self.verdict,
                "qualifications": self.qualifications,
                "findings": [finding.as_json() for finding in self.findings],
                "scenarios": [outcome.summary() for outcome in self.outcomes],
                "travel_distances": [{"floor": t.floor, "room": t.room, "metres": t.metres} for t in self.travel],
                "floor_exits": [asdict(each) for each in self.floor_exits],
                "code_checks": [check.summary() for check in self.code_checks],
                "stamp": self.stamp,
                "answers": [asdict(each) for each in self.answers],
                "shifted_grids": self.shifted,
            }
        )
        risks = [{"scenario": o.name, "model": o.model} | asdict(o.fire_risk) for o in self.outcomes if o.fire_risk]
        return dict(in_english(summary | ({"fire_risk": risks} if risks else {})))  # Rounding would make a risk 0.


def _plain(value: Any) -> Any:
    """With Python's own numbers for numpy's, which JSON cannot hold."""
    if isinstance(value, dict):
        return {key: _plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return (list if isinstance(value, list) else tuple)(map(_plain, value))
    return value.item() if isinstance(value, np.generic) else value


def _rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _rounded(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_rounded(entry) for entry in value]
    if isinstance(value, np.generic):
        value = value.item()
    return finite_or_none(round(value, 4)) if isinstance(value, float) else value
