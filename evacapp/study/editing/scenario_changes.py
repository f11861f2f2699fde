"""What a scenario changes, one thing at a time, and adding a scenario."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from evacapp.study.editing.edits import Data, append, put, unused_name
from evacapp.study.editing.places import as_list
from evacapp.study.editing.scenarios import as_in, scenario_table
from evacapp.study.glossary import Address
from evacapp.study.io.study_file import is_patched_by
from evacapp.study.schema.study import NAMED_LISTS, SINGLE_TABLES

CLOSED = {"closed_exits": "exits", "closed_doors": "doors", "closed_stairs": "stairs", "closed_lifts": "lifts"}
"""A scenario's lists of what is lost, each with the list that it is about."""


@dataclass(frozen=True)
class ScenarioChange:
    """What a scenario does to one table, or to the entry of a list that has a `name`.

    `was` is the study's table and `now` the scenario's; either may be empty. A door or stair of the drawing that only
    the scenario has a table for counts as "added".
    """

    kind: Literal["lost", "removed", "added", "changed"]
    table: str
    name: str = ""
    was: Data = field(default_factory=dict)
    now: Data = field(default_factory=dict)

    @property
    def keys(self) -> list[str]:
        """Those whose values differ."""
        return [key for key in self.now | self.was if self.was.get(key) != self.now.get(key)]


def changes_of(data: Data, name: str | None) -> Iterator[ScenarioChange]:
    """All that a scenario changes in a study's data."""
    changed = as_in(data, name)
    for key, table in CLOSED.items():
        yield from (ScenarioChange("lost", table, str(each)) for each in as_list(scenario_table(data, name).get(key)))
    for key in NAMED_LISTS:
        rest = [entry for entry in data.get(key, ()) if entry not in changed.get(key, ())]
        for now in (entry for entry in changed.get(key, ()) if entry not in data.get(key, ())):
            was: Data = next((entry for entry in rest if is_patched_by(entry, now, key)), {})
            rest = [entry for entry in rest if entry is not was]
            yield ScenarioChange("changed" if was else "added", key, str(now.get("name")), was, now)
        yield from (ScenarioChange("removed", key, str(was.get("name")), was) for was in rest)
    for key in SINGLE_TABLES:
        if (was := data.get(key) or {}) != (now := changed.get(key) or {}):
            yield ScenarioChange("changed" if now else "removed", key, "", was, now)


def put_back(data: Data, name: str, change: ScenarioChange) -> None:
    """Take one change out of a scenario."""
    scenario, key, entry = scenario_table(data, name), change.table, change.now or change.was
    if change.kind == "lost":
        closed = next(each for each, table in CLOSED.items() if table == key)
        put(scenario, (closed,), [each for each in as_list(scenario.get(closed)) if each != change.name] or None)
        return

    def is_about(patch: Data) -> bool:
        return key in SINGLE_TABLES or is_patched_by(entry, patch, key)

    put(scenario, (key,), [patch for patch in as_list(scenario.get(key)) if not is_about(patch)] or None)
    without = [each for each in scenario.get("without", ()) if each.get("table") != key or not is_about(each)]
    put(scenario, ("without",), without or None)


def is_as_the_study(scenario: Data) -> bool:
    """Whether a scenario's table changes nothing."""
    return scenario.keys() <= {"name", "description", "references"}


def add_scenario(data: Data, name: str, keys: Data) -> Address:
    """Add a scenario, with a number after its name if that is taken. The first comes after one with no changes."""
    if not data.get("scenarios"):
        append(data, ("scenarios",), {"name": "base"})
    name = unused_name(data, "scenarios", name) if scenario_table(data, name) else name
    return append(data, ("scenarios",), {"name": name, **keys})
