"""The assessment as a whole: its outcomes, and the verdict on them all."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from evacapp.findings import Finding
from evacapp.results.analyses import CodeCheck, FloorExits, Travel, check_notes
from evacapp.results.assessment.answers import Answer
from evacapp.results.assessment.outcome import Outcome
from evacapp.results.assessment.summary import assessment_summary
from evacapp.results.judgement import (
    Verdict,
    in_quotes,
    over_scenarios,
    worst,
)
from evacapp.scenario.input_cache import InputCache
from evacapp.study.io.study_file import patched
from evacapp.study.schema.study import Study
from evacapp.text.message import Message, tr

MAIN_MODEL = "sigma"
"""The model that verdicts rest on. Where it has run, the others' results are comparisons."""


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
        return assessment_summary(self)
