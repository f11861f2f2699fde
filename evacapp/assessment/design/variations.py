"""A case's study with one thing changed, for the design questions."""

from typing import Any

import numpy as np
import shapely

from evacapp.building.openings import REACH, axes, span_on
from evacapp.findings import InputError
from evacapp.scenario.case import Case
from evacapp.scenario.population.destinations import flow_limits_named
from evacapp.study.glossary import Address
from evacapp.study.io.study_file import patched
from evacapp.study.schema.study import NAMED_LISTS, SINGLE_TABLES, Scenario, Study
from evacapp.text.message import joined, tr
from evacapp.text.wording import suggestion


def exit_width(case: Case, name: str) -> float:
    """The clear width (m) of an exit."""
    return case.grid.layout.flow_limits[flow_limits_named(case.grid, (name,), ("exit",), "a question")[0]].width


def occupants(case: Case) -> int:
    """A case's head count without its helpers and responders."""
    return max(sum(each.count for each in case.population.cohorts if each.evacuates and not each.helps), 1)


def staff_counts(case: Case, name: str) -> tuple[int, int]:
    """The head count of a group of helpers on each of its floors, and the most that could be of use and fit there."""
    cohorts, groups = case.population.cohorts, case.study.groups
    teams = [groups[team.helpers].name for team in case.errands.teams if team.helpers >= 0]
    if name not in teams:
        message = tr(
            'a question names "{name}", which no group is assisted_by. {hint}', name=name, hint=suggestion(name, teams)
        )
        raise InputError("group-unknown", message)
    own = [cohort for cohort in cohorts if cohort.name == name]
    if groups[own[0].group].positions or groups[own[0].group].file:
        message = tr('least-staff needs group "{name}" to have a count, and an area or a room.', name=name)
        raise InputError("study-invalid", message)
    needed = sum(cohort.count * cohort.escorts for cohort in cohorts if groups[cohort.group].assisted_by == name)
    return own[0].count, max(min(needed, *(len(cohort.cells) // 2 for cohort in own)), own[0].count)


def flow_in_place_of(case: Case, key: str) -> float | None:
    """The `max_flow` (people/s) that takes the place of the width that a sweep's key names, if there is one."""
    table, _, rest = key.partition(".")
    name, _, last = rest.rpartition(".")
    stairs = {stair.name: stair for stair in case.building.stairs}
    if last != "width" or table not in ("exits", "doors", "refuges", "stairs"):
        return None
    if table == "stairs":
        return stairs[name].max_flow if name in stairs else None
    if table == "exits":
        layout = case.grid.layout
        flow_limit = layout.flow_limits[flow_limits_named(case.grid, (name,), ("exit",), "a question")[0]]
        if flow_limit.owner:
            return None if layout.levels[flow_limit.level].is_stair else stairs[flow_limit.owner].max_flow
    flows = (
        door.max_flow
        for floor in case.building.floors
        for door in getattr(floor, table)
        if door.name in (name, f"{floor.name}: {name}")
    )
    return min(filter(None, flows), default=None)


def with_exit_width(case: Case, name: str, width: float) -> Study:
    """The case's study with an exit of another clear width (m).

    An exit that must be wider than its opening grows along its wall: to both sides, or else to one.
    """
    layout = case.grid.layout
    flow_limit = layout.flow_limits[flow_limits_named(case.grid, (name,), ("exit",), "a question")[0]]
    level = layout.levels[flow_limit.level]
    if flow_limit.owner:
        key = "exit_width" if level.is_stair else "width"
        return patched(case.study, Scenario(name=name, stairs=({"name": flow_limit.owner, key: width},)))
    patch: dict[str, Any] = {
        "name": flow_limit.name.removeprefix(f"{level.name}: "),
        "floor": level.name,
        "width": width,
    }
    if width > flow_limit.line.length:
        (first, along, left), spare = axes(flow_limit.line), width - flow_limit.line.length
        near = level.walkable & flow_limit.line.buffer(width + 1)
        lines = (
            shapely.LineString(first + side * depth * left + np.outer((-share * spare, width - share * spare), along))
            for share in (0.5, 0, 1)
            for depth in np.arange(0, REACH + 0.2, 0.01)
            for side in (1, -1)
        )
        line = next((line for line in lines if span_on(line, near) > width - 0.01), None)
        if line is None:
            raise InputError(
                "exit-too-wide",
                tr('exit "{name}" cannot be {width:g m} wide in the wall where it is.', name=name, width=width),
            )
        door = next(door for door in case.building.floors[flow_limit.level].exits if door.name == flow_limit.name)
        patch |= {"line": list(line.coords), "self_closing": door.self_closing, "leaves": door.leaves}
        patch |= {"max_flow": door.max_flow} if door.max_flow else {}
    return patched(case.study, Scenario(name=name, exits=(patch,)))


def with_value(case: Case, key: str, value: float) -> Study:
    """The case's study with another value for a sweep's key.

    `key` is a table, the name of an entry if the table is a list, and then keys; all parted by dots.
    """
    table, _, rest = key.partition(".")
    data, number = case.study.model_dump(exclude_unset=True), int(value) if value == int(value) else value
    if table == "exits" and rest.endswith(".width"):
        return with_exit_width(case, rest.removesuffix(".width"), value)
    if table in SINGLE_TABLES and rest:
        return patched(case.study, Scenario.model_validate({"name": key, table: _set(data.get(table), rest, number)}))
    if table not in NAMED_LISTS or "." not in rest:
        hint = "" if table in (*NAMED_LISTS, *SINGLE_TABLES) else suggestion(table, (*NAMED_LISTS, *SINGLE_TABLES))
        message = joined(
            [tr('a sweep has the key "{key}". Write it as groups.NAME.count or timeline.detection.', key=key), hint]
        )
        raise InputError("sweep-key", message)
    entries = [entry for entry in data.get(table, ()) if rest.startswith(entry["name"] + ".")]
    if not entries and table not in ("doors", "exits", "profiles"):
        hint = suggestion(rest.rpartition(".")[0], (entry["name"] for entry in data.get(table, ())))
        raise InputError(
            "sweep-key",
            tr(
                'a sweep has the key "{key}", which names none of the [[{name}]]. {hint}',
                key=key,
                name=table,
                hint=hint,
            ),
        )
    entry = max(entries, key=lambda each: len(each["name"]), default={"name": rest.rpartition(".")[0]})
    patch = {"name": entry["name"]} | _set(entry, rest[len(entry["name"]) + 1 :], number)
    return patched(case.study, Scenario.model_validate({"name": key, table: [patch]}))


def address_of(study: Study, key: str) -> Address:
    """A sweep's key in its parts. An entry's name may itself hold dots."""
    table, _, rest = key.partition(".")
    names = [entry.name for entry in getattr(study, table)] if table in NAMED_LISTS else []
    name = max((name for name in names if rest.startswith(f"{name}.")), key=len, default=None)
    return (table, *rest.split(".")) if name is None else (table, name, *rest[len(name) + 1 :].split("."))


def _set(table: Any, path: str, value: float) -> dict[str, Any]:
    """The patch that gives a table a value at a path."""
    key, _, deeper = path.partition(".")
    if not deeper:
        return {key: value}
    inner = table[key] if isinstance(table, dict) and isinstance(table.get(key), dict) else {}
    return {key: inner | _set(inner, deeper, value)}
