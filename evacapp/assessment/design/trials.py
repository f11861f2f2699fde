"""Running a design question's cases with one input at another value."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from evacapp.assessment.codes.checks import code_check
from evacapp.assessment.codes.findings import code_findings
from evacapp.assessment.design.edge import Reading
from evacapp.assessment.design.tried_values import ScenarioTrial, tried_value
from evacapp.assessment.design.variations import (
    address_of,
    occupants,
    with_value,
)
from evacapp.assessment.runner import Ensemble, Runner
from evacapp.assessment.warnings.scenarios import have_same_runs, masking_warnings
from evacapp.findings import Finding, InputError
from evacapp.results.assessment import TriedValue
from evacapp.results.judgement import Judgement
from evacapp.results.statistics import fewest_runs, finite_or_none
from evacapp.scenario.case import Case
from evacapp.study.schema.analyses import Question
from evacapp.study.schema.criteria import Criteria
from evacapp.study.terms import swept_term
from evacapp.text.message import figure, joined, tr

_SEARCH_RUNS = 60
_DOES_NOT_FIT = ("too-many-people", "head-count", "refuge-overfull", "exit-too-wide")


@dataclass(frozen=True, eq=False)
class Runs:
    """What a design question needs of an ensemble."""

    rows: dict[str, np.ndarray]
    trial: ScenarioTrial

    @property
    def judgement(self) -> Judgement:
        return self.trial.judgement

    @staticmethod
    def of(ensemble: Ensemble, model: str) -> "Runs":
        return Runs(ensemble.tally.rows, ScenarioTrial.of(ensemble, model))


@dataclass(eq=False)
class Trials:
    """The values that one question has tried on its `cases`. `baselines` are the scenarios' runs as they stand.

    `tried` is by value and whether all the runs were made. `warnings`, `confirmed` and `head_counts` are by the value
    as shown. `misfits` has the code of the refusal of each value that cannot be built.
    """

    runner: Runner
    question: Question
    cases: list[Case]
    baselines: Mapping[str, Runs]
    tried: dict[tuple[float, bool], TriedValue | None] = field(default_factory=dict)
    warnings: dict[float, list[Finding]] = field(default_factory=dict)
    head_counts: dict[float, list[int]] = field(default_factory=dict)
    confirmed: dict[float, list[ScenarioTrial]] = field(default_factory=dict)
    misfits: dict[float, str] = field(default_factory=dict)
    has_varied: bool = False
    has_overflowed: bool = False
    _first_rows: list[dict[str, np.ndarray]] = field(default_factory=list)
    _said: dict[Case, list[Finding]] = field(default_factory=dict)
    _forecasts: dict[float, float | None] = field(default_factory=dict)

    def at(self, value: float, *, full: bool) -> TriedValue | None:
        """The worst of the scenarios at one value; `None` where it cannot be built."""
        if (value, full) not in self.tried:
            try:
                self.tried[value, full] = self._run(value, full)
            except InputError as error:
                if error.finding.code not in _DOES_NOT_FIT:
                    raise
                self.tried[value, full], self.misfits[value] = None, error.finding.code
        return self.tried[value, full]

    def forecast(self, value: float) -> Reading:
        """What a few runs suggest that all would find. It only steers a search."""
        tried, margin = self.at(value, full=False), self._forecasts.get(value)
        return Reading(is_met(tried)) if margin is None else Reading(margin >= 0, margin)

    def confirm(self, value: float) -> Reading:
        """What all the runs find."""
        tried = self.at(value, full=True)
        return Reading(is_met(tried), tried.margin if tried else None)

    def withdraw_verdicts(self) -> None:
        """Leave the values that were tried without a verdict, since they answer nothing."""
        self.tried = {at: each and replace(each, verdict=None) for at, each in self.tried.items()}

    def _run(self, value: float, full: bool) -> TriedValue:
        trials, shown, counts, forecasts, warnings = [], value, [], [], list[Finding]()
        for number, case in enumerate(self.cases):
            varied, baseline = self._varied(case, value), self.baselines.get(case.scenario.name)
            if self.question.ask == "most-people" and not number:
                shown = occupants(varied)
            criteria, model = varied.study.rule or Criteria(), varied.study.simulation.model[0]
            if full and baseline and varied is case:
                runs = baseline
            else:
                count = None if full else max(_SEARCH_RUNS, fewest_runs(*criteria.level))
                title = joined([self.question.ask, figure(shown)], ": ")
                runs = Runs.of(self.runner.run(varied, model, runs=count, title=title), model)
            self._compare(number, runs.rows)
            self.has_overflowed |= bool(runs.rows["overflow"].any())
            self.has_varied |= varied.study.rule != case.study.rule
            findings = [] if not full else self._said_of(case) if varied is case else self._findings_of(varied)
            warnings += self._new_warnings(case, varied, findings, shown) if full else ()
            counts.append(occupants(varied))
            forecasts.append(np.nan if full else _forecast_margin(runs, baseline, criteria))
            fails_code = any(each.code in ("exits-too-few", "door-below-code") for each in findings)
            trials.append(replace(runs.trial, fails_code=fails_code))
        self.head_counts[shown] = counts
        if full:
            self.warnings[shown], self.confirmed[shown] = warnings, trials
        else:
            self._forecasts[value] = finite_or_none(np.min(forecasts))
        return tried_value(shown, trials, in_full=full)

    def _varied(self, case: Case, value: float) -> Case:
        """The case itself, if the value is the one that it states."""
        question, builder = self.question, self.runner.case_builder
        if question.ask == "most-people":
            return case if value == case.scale else builder.case(case.scenario, case.study, scale=value)
        own = f"groups.{question.group}.count" if question.group else f"exits.{question.exit}.width"
        study = with_value(case, question.key or own, value)
        is_same = study.model_dump(exclude_unset=True) == case.study.model_dump(exclude_unset=True)
        return case if is_same else builder.case(case.scenario, study, keep=False)

    def _compare(self, number: int, rows: dict[str, np.ndarray]) -> None:
        """Note whether the runs of a case differ from those at the first value tried."""
        self._first_rows += [rows] * (number == len(self._first_rows))
        self.has_varied |= not have_same_runs(self._first_rows[number], rows)

    def _new_warnings(self, case: Case, varied: Case, findings: list[Finding], value: float) -> Iterator[Finding]:
        """Of a variation's `findings`, what is wrong and is not already said of its case."""
        said = {(finding.code, finding.place) for finding in self._said_of(case)}
        for finding in findings:
            is_new = finding.severity == "warning" and (finding.code, finding.place) not in said
            if is_new and finding.code != "opening-widened":
                yield replace(
                    finding, message=joined([tr("A design question tries {value:g}.", value=value), finding.message])
                )
        if key := self.question.key:
            yield from masking_warnings(
                tr("The sweep over {subject}", subject=swept_term(key)), [address_of(varied.study, key)], varied
            )

    def _said_of(self, case: Case) -> list[Finding]:
        if case not in self._said:
            self._said[case] = self._findings_of(case)
        return self._said[case]

    def _findings_of(self, case: Case) -> list[Finding]:
        is_checked = case.study.checks.code and case.scenario in self.runner.case_builder.study.cases
        return [*case.findings, *(code_findings(code_check(case, (), with_losses=False)) if is_checked else ())]


def is_met(tried: TriedValue | None) -> bool:
    """Whether a value could be built, and meets the criterion."""
    return tried is not None and tried.verdict == "met"


def _forecast_margin(few: Runs, baseline: Runs | None, criteria: Criteria) -> float:
    """The margin (s) that all the runs are likely to give; NaN unless the ASET alone decides the verdict.

    The bound of a few runs is the slowest of them, which is too cautious and too erratic to steer by. So the bound is
    put as many standard deviations from their mean as the baseline's is from the mean of the same runs.
    """
    has_others = criteria.queue_limit is not None or criteria.jam_limit is not None or criteria.dose_limits
    if has_others or criteria.is_by_risk or few.judgement.margin is None:
        return np.nan
    if baseline is None or baseline.judgement.margin is None:
        return np.nan
    own, same = few.rows["shortfall"], baseline.rows["shortfall"][: len(few.rows["shortfall"])]
    if not (np.isfinite(own).all() and np.isfinite(same).all() and same.std() > 0):
        return np.nan
    return float((baseline.judgement.margin + same.mean()) * own.std() / same.std() - own.mean())
