"""The scenarios, and what was assumed."""

from collections.abc import Iterator

from evacapp.report.document.blocks import Block, Heading, Table
from evacapp.report.sections.building import changes_the_building
from evacapp.results.assessment import Assessment
from evacapp.study.editing.scenario_changes import ScenarioChange, changes_of
from evacapp.study.editing.scenario_words import change_words
from evacapp.study.io.study_file import ALTERNATIVES
from evacapp.study.schema.study import Scenario
from evacapp.text.message import joined, tr

_SHAPES = ("line", "area", "path", "positions", "obstacles", "rooms", "seat_rows", "towards", "walkable", "walls")


def scenarios(assessment: Assessment) -> Iterator[Block]:
    """The chapter of the scenarios."""
    yield Heading(tr("Scenarios"))
    stated = {outcome.name: outcome.scenario for outcome in assessment.outcomes}
    rows = [(name, scenario.description, _changes(assessment, scenario)) for name, scenario in stated.items()]
    yield Table(tr("Scenarios"), (tr("Scenario"), tr("Description"), tr("Changes to the study")), rows)


def _changes(assessment: Assessment, scenario: Scenario) -> str:
    """A line for each change. Settings are quoted from the study, with their keys, and shapes are not."""

    def words(value: object) -> str:
        if isinstance(value, dict) and value.get("distribution") == "constant":
            return words(value.get("value"))
        if isinstance(value, dict):
            return "(" + ", ".join(f"{key} = {words(entry)}" for key, entry in value.items()) + ")"
        if isinstance(value, bool):
            return str(value).lower()
        return f"[{', '.join(map(words, value))}]" if isinstance(value, list) else str(value)

    def key_words(change: ScenarioChange, key: str) -> str:
        was, now = change.was.get(key), change.now.get(key)
        if now is None and any(key in alike and alike & change.now.keys() for alike in ALTERNATIVES):
            return ""  # The key that takes its place is told.
        if key in _SHAPES:
            return "" if change.kind == "added" else tr("{key} changed", key=key)
        text = tr("not stated") if now is None else words(now)
        if was is None:
            return tr("{key} = {now}", key=key, now=text)
        return tr("{key} = {now} in place of {was}", key=key, now=text, was=words(was))

    data = assessment.study.model_dump(mode="json", exclude_unset=True)
    data["scenarios"] = [scenario.model_dump(mode="json", exclude_unset=True)]
    base = next((each.building for each in assessment.outcomes if not changes_the_building(each.scenario)), None)
    changes = changes_of(data, scenario.name, base)
    return joined((change_words(each, each.table, key_words) for each in changes), "\n") or tr("none")
