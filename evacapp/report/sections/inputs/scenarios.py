"""The scenarios: what each changes, in sentences and on plans."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from evacapp.report.document.blocks import Block, Figures, Heading, Table
from evacapp.report.document.figures import PlanFigure
from evacapp.report.figures.plans import base_outcome, changes_the_building
from evacapp.report.figures.scenario_plans import marked_plans
from evacapp.report.words.scenario_sentences import change_sentences
from evacapp.results.assessment import Assessment, Outcome
from evacapp.study.editing.scenario_changes import ScenarioChange, changes_of
from evacapp.study.io.study_file import is_patched_by
from evacapp.text.message import joined, tr


def scenarios(assessment: Assessment) -> Iterator[Block]:
    """The chapter of the scenarios: a table of their changes, and a marked plan of each floor that one of them changes.

    A study whose only scenario has no description and no change has no such chapter.
    """
    rows, plans, base = [], list[PlanFigure](), base_outcome(assessment)
    told: dict[str, list[str]] = {}
    for name, outcome in {outcome.name: outcome for outcome in assessment.outcomes}.items():
        changes = list(_changes(assessment, outcome, base))
        own = [sentence for change in changes for sentence in change_sentences(change, outcome.building)]
        rows.append((name, outcome.scenario.description, joined(_unrepeated(own, told), "\n")))
        told[name] = own
        plans += marked_plans(assessment, outcome, changes, base.building)
    if len(rows) > 1 or any(rows[0][1:]):
        yield Heading(tr("Scenarios"))
        header = tr("Scenario"), tr("Description"), tr("Changes to the design")
        yield Table(tr("Scenarios"), header, [(name, words, changed or tr("None.")) for name, words, changed in rows])
    if plans:
        yield Figures(
            plans,
            tr("What the scenarios change in plan. Floors with no such change are not shown."),
            min(len(plans), 2),
        )


def _unrepeated(sentences: list[str], told: Mapping[str, list[str]]) -> list[str]:
    """An earlier scenario's changes, if there are several and this one makes them all, are told by its name."""
    within = [name for name, own in told.items() if len(own) > 1 and set(own) <= set(sentences)]
    if not within:
        return sentences
    name = max(within, key=lambda each: len(told[each]))
    return [tr("All the changes of “{name}”.", name=name), *(each for each in sentences if each not in told[name])]


def _changes(assessment: Assessment, outcome: Outcome, base: Outcome) -> Iterator[ScenarioChange]:
    """A scenario's tables are stored as they were typed, so their values are taken from the study that they make."""
    data = assessment.study.model_dump(mode="json", exclude_unset=True)
    data["scenarios"] = [outcome.scenario.model_dump(mode="json", exclude_unset=True)]
    checked = assessment.study_of(outcome).model_dump(mode="json", exclude_unset=True)
    for change in changes_of(data, outcome.name, None if changes_the_building(base.scenario) else base.building):
        own = checked.get(change.table) or {}
        if isinstance(own, list):
            own = next((entry for entry in own if is_patched_by(entry, change.now, change.table)), {})
        restated = replace(change, now={key: own.get(key, value) for key, value in change.now.items()})
        if restated.kind != "changed" or restated.keys or restated.was_in:
            yield restated
