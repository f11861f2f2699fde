"""The design questions. Small ensembles search, and since time need not be monotone, full ones confirm."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import takewhile

import numpy as np

from evacapp.assessment.design.edge import first_met
from evacapp.assessment.design.trials import Runs, Trials, is_met
from evacapp.assessment.design.tried_values import beside_answer
from evacapp.assessment.design.variations import (
    exit_width,
    flow_in_place_of,
    occupants,
    staff_counts,
    with_exit_width,
    with_value,
)
from evacapp.assessment.runner import Runner
from evacapp.findings import Finding, InputError
from evacapp.results.assessment import Answer, TriedValue
from evacapp.scenario.case import Case
from evacapp.study.io.quantities import swept_unit
from evacapp.study.schema.analyses import Question
from evacapp.study.terms import swept_term, term
from evacapp.text.advice import advised
from evacapp.text.conversions import US_UNITS
from evacapp.text.message import figure, joined, tr, tr_plural
from evacapp.text.quantities import FieldUnit
from evacapp.text.units import with_unit
from evacapp.text.wording import listed, suggestion

WIDTHS = np.arange(70, 801, 5) / 100
"""The clear widths (m) that are tried."""
_LARGEST_SCALE = 50.0
_UNDECIDED = advised(
    tr("The runs do not decide the criterion at any value that was tried."), tr("Make more runs, or see the warnings.")
)


@dataclass(eq=False)
class DesignSearch:
    """Answers one design question, by running the cases that it is about with one input varied."""

    runner: Runner
    question: Question
    every_case: list[Case]
    baselines: Mapping[str, Runs] = field(default_factory=dict)
    """By scenario, the runs that have been made of it as it stands."""
    findings: list[Finding] = field(default_factory=list)
    """The warnings about the question, and about the cases that its answer rests on."""

    @property
    def cases(self) -> list[Case]:
        """Those that the question is about."""
        return [case for case in self.every_case if self.question.scenario in (None, case.scenario.name)]

    @cached_property
    def _trials(self) -> Trials:
        return Trials(self.runner, self.question, self.cases, self.baselines)

    def check(self) -> None:
        """Refuse a question that cannot be answered, before anything is run."""
        question = self.question
        if not self.cases:
            hint = suggestion(question.scenario or "", (case.scenario.name for case in self.every_case))
            raise InputError(
                "scenario-unknown",
                tr('a question names the unknown scenario "{scenario}". {hint}', scenario=question.scenario, hint=hint),
            )
        if question.ask != "sweep" and any(case.study.rule is None for case in self.cases):
            raise InputError(
                "study-invalid", tr('the question "{ask}" needs a time_limit in [criteria]. Add one.', ask=question.ask)
            )
        for case in self.cases:
            if question.exit:
                exit_width(case, question.exit)
            if question.group:
                staff_counts(case, question.group)
            for value in question.values:
                with_value(case, question.key or "", value)

    def answer(self) -> Answer:
        """Make the runs that the question needs."""
        asks = {"most-people": self._most_people, "least-width": self._least_width, "sweep": self._sweep}
        asks["least-staff"] = self._least_staff
        title, axis, value, words = asks[self.question.ask]()
        tried = {
            each.value: each for _, each in sorted(self._trials.tried.items(), key=lambda entry: entry[0][1]) if each
        }
        for shown, warnings in self._trials.warnings.items():
            if self.question.ask == "sweep" or shown == value:
                self.findings += warnings
        confirmed = self._trials.confirmed
        met = [] if value is None else [("", confirmed[value])]
        if key := self.question.key:
            met = [(_with_its_unit(at, swept_unit(key)), confirmed[at]) for at in tried if is_met(tried[at])]
        words = joined([words, *beside_answer(met)])
        if len(self.cases) == 1:
            title = tr("{title}, in scenario “{scenario}”", title=title, scenario=self.cases[0].scenario.name)
        else:
            title = tr("{title}, in every scenario", title=title)
        return Answer(title, axis, value, words, tuple(tried[key] for key in sorted(tried)))

    def _most_people(self) -> tuple[str, str, float | None, str]:
        """Every group grows or shrinks in proportion, as far as its seats or its floor allow."""
        now = occupants(self.cases[0])
        most = sum(len(cohort.cells) for cohort in self.cases[0].population.cohorts)
        scales = np.unique(np.geomspace(1, min(most, _LARGEST_SCALE * now), 1500).round())[::-1] / now
        best = self._search(scales.tolist(), 1.0)
        title, axis = tr("The maximum number of people"), tr("People")
        if best is None:
            return (
                title,
                axis,
                None,
                self._unless_undecided(tr("The criterion is not met even with hardly anybody inside.")),
            )
        counts = self._trials.head_counts[best.value]
        if len(set(counts)) > 1:
            each = [
                tr("{count:,} in “{scenario}”", count=count, scenario=case.scenario.name)
                for count, case in zip(counts, self.cases, strict=True)
            ]
            words = tr(
                "The scenarios' head counts differ, and were changed in proportion. The criterion is met with these "
                "numbers of people: {counts}.",
                counts=joined(each, ", "),
            )
        else:
            words = tr_plural(
                "The criterion is met with {count:,} person, against {now:,} now.",
                "The criterion is met with {count:,} people, against {now:,} now.",
                counts[0],
                now=now,
            )
        if now < len(self.cases[0].population):
            words = joined([words, tr("Helpers and responders are not counted, and were left as they are.")])
        if not any(each and each.value > best.value for each in self._trials.tried.values()):
            misfits = self._trials.misfits
            no_more = (
                tr("With more, a refuge would have no room for all who may turn to it.")
                if misfits and misfits[min(misfits)] == "refuge-overfull"
                else tr("No more fit in the places that the groups are given.")
            )
            words = joined([words, no_more])
        return title, axis, best.value, words

    def _least_width(self) -> tuple[str, str, float | None, str]:
        name = self.question.exit or ""
        now = exit_width(self.cases[0], name)
        title, axis = tr("The minimum width of “{name}”", name=name), with_unit(tr("Clear width"), "m", fine=True)
        everywhere, fixed = self._fixed_flow(f"exits.{name}.width")
        if everywhere:  # A search would find that the narrowest width will do, or that none will.
            self._trials.at(now, full=True)
            return title, axis, None, joined([tr("No minimum width can be found."), fixed])
        best = self._search(list(takewhile(self._fits, WIDTHS.tolist())), now)
        if best is None:
            widest = max((each.value for each in self._trials.tried.values() if each), default=now)
            words = tr("No width up to {widest:.2f m} meets the criterion: something else governs.", widest=widest)
            if any(stair.name == name and stair.exit_width for stair in self.cases[0].building.stairs):
                advice = advised(
                    tr("Only the stair's exit was widened."),
                    tr("For its flights, sweep stairs.{name}.width.", name=name),
                )
                words = joined([words, advice])
            if flow := min(filter(None, (flow_in_place_of(c, f"stairs.{name}.width") for c in self.cases)), default=0):
                capped = tr("Its stair passes no more than its stated flow of {flow:g people/s}.", flow=flow)
                words = joined([words, capped])
            return title, axis, None, joined([self._unless_undecided(words), fixed])
        words = tr(
            "The criterion is met with a clear width of {width:.2f m}, against {now:.2f m} now.",
            width=best.value,
            now=now,
        )
        if best.value == WIDTHS[0]:
            words = joined([words, tr("That is the minimum that was tried.")])
        return title, axis, best.value, joined([words, fixed])

    def _least_staff(self) -> tuple[str, str, float | None, str]:
        name = self.question.group or ""
        counts = [staff_counts(case, name) for case in self.cases]
        now, most = min(count for count, _ in counts), max(count for _, count in counts)
        title, axis = tr("The minimum staff in “{name}”", name=name), tr("Staff")
        best = self._search(list(range(1, most + 1)), now)
        if best is None and self._trials.has_overflowed:  # Too many staff can overfill a refuge where fewer would do.
            hopeful = (n for n in range(1, most + 1) if is_met(self._trials.at(n, full=False)))
            best = next((tried for n in hopeful if is_met(tried := self._trials.at(n, full=True))), None)
        if best is None:
            words = tr("No number of staff up to {most:,} meets the criterion: something else governs.", most=most)
            return title, axis, None, self._unless_undecided(words)
        words = tr("The criterion is met with {count:,.0f} staff, against {now:,} now.", count=best.value, now=now)
        fewest = next(case for case, (count, _) in zip(self.cases, counts, strict=True) if count == now)
        if any(count != now for count, _ in counts):
            words = joined(
                [
                    words,
                    tr(
                        "The {now:,} are those of “{scenario}”, which has the fewest.",
                        scenario=fewest.scenario.name,
                        now=now,
                    ),
                ]
            )
        own = [cohort for cohort in self.cases[0].population.cohorts if cohort.name == name]
        by_room = any(cohort.room for cohort in own)
        each = (
            tr("The numbers are for each of their rooms.")
            if by_room
            else tr("The numbers are for each of their floors.")
        )
        return (
            title,
            axis,
            best.value,
            joined([words, each if own[1:] else ""]),
        )

    def _fixed_flow(self, key: str) -> tuple[bool, str]:
        """Whether a `max_flow` takes the place of a key's width in every case, and a warning if it does in any."""
        flows = {case.scenario.name: flow for case in self.cases if (flow := flow_in_place_of(case, key))}
        if not flows:
            return False, ""
        words = advised(
            tr(
                "In {scenarios}, “{name}” keeps its stated flow of {flow} people/s at every width, so the runs do not "
                "show what width it needs.",
                scenarios=listed(list(flows), most=3),
                name=key.partition(".")[2].removesuffix(".width"),
                flow=joined(map(figure, dict.fromkeys(flows.values())), ", "),
            ),
            tr("Remove max_flow, or sweep it instead; for gates, sweep their leaves."),
        )
        self.findings.append(Finding("width-has-max-flow", "warning", words))
        return len(flows) == len(self.cases), words

    def _unless_undecided(self, words: str) -> str:
        """A search that finds no value has shown that none will do only if its last, safest one was "not met"."""
        last = next((each for each in reversed(self._trials.tried.values()) if each and each.in_full), None)
        return _UNDECIDED if last and last.verdict != "not met" else words

    def _fits(self, width: float) -> bool:
        try:
            with_exit_width(self.cases[0], self.question.exit or "", width)
        except InputError:
            return False
        return True

    def _sweep(self) -> tuple[str, str, float | None, str]:
        key, tried = self.question.key or "", [self._trials.at(value, full=True) for value in self.question.values]
        unit, last = swept_unit(key), key.rpartition(".")[2]
        met = [_with_its_unit(each.value, unit) for each in tried if each and each.verdict == "met"]
        sentences = [
            tr("The criterion is met at {values}.", values=joined(met, ", "))
            if met
            else tr("The criterion is met at none of these values.")
        ]
        if open_at := [_with_its_unit(each.value, unit) for each in tried if each and each.verdict == "inconclusive"]:
            sentences.append(tr("The result is inconclusive at {values}.", values=joined(open_at, ", ")))
        if not self.cases[0].study.rule:
            sentences = [tr("No ASET was given, so there is no verdict.")]
        everywhere, fixed = self._fixed_flow(key)
        if everywhere:
            sentences = [tr("The sweep answers nothing.")]
            self._trials.withdraw_verdicts()
        elif sum(each is not None for each in self._trials.tried.values()) > 1 and not self._trials.has_varied:
            message = advised(
                tr(
                    "The sweep over {subject} gives the same result at every value, so it has no effect.",
                    subject=swept_term(key),
                ),
                tr("Sweep the key that governs, in place of {key}.", key=key),
            )
            self.findings.append(Finding("sweep-changes-nothing", "warning", message))
            sentences = [tr("This input has no effect on the result, so the sweep answers nothing.")]
            self._trials.withdraw_verdicts()
        elif any(finding.code == "change-masked" for found in self._trials.warnings.values() for finding in found):
            sentences.append(tr("The input that is varied does not apply to everybody, as the warnings say."))
        if unfit := [
            _with_its_unit(value, unit) for value, each in zip(self.question.values, tried, strict=True) if each is None
        ]:
            sentences.append(
                tr("{values} cannot be fitted into the building.", values=listed(unfit, quoted=False, most=100))
            )
        axis = with_unit(term(last), unit.unit, fine=unit.fine) if unit.unit in (*US_UNITS, "s") else term(last)
        return tr("A sweep over {subject}", subject=swept_term(key)), axis, None, joined([*sentences, fixed])

    def _search(self, values: Sequence[float], present: float) -> TriedValue | None:
        """The first of some values, from the boldest to the safest, at which the criterion is met.

        Where the input hardly matters, chance can lead a search past a `present` value that is known to be met.
        """
        start = int(np.abs(np.subtract(values, present)).argmin())
        found = first_met(values, start, self._trials.forecast, self._trials.confirm)
        is_past = found == len(values) or (values[found] - present) * (values[-1] - values[0]) > 0
        stated = [self.baselines.get(case.scenario.name) for case in self.cases]
        is_known = all(runs and runs.judgement.verdict == "met" for runs in stated)
        if is_past and is_known and is_met(tried := self._trials.at(present, full=True)):
            return tried
        return self._trials.at(values[found], full=True) if found < len(values) else None


def _with_its_unit(value: float, unit: FieldUnit) -> str:
    if unit.fine:
        return tr("{width:g m}", width=value)
    return joined([figure(value), tr(unit.unit)]) if " " in unit.unit else figure(value, f"g {unit.unit}".strip())
