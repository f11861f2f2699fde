"""Where a scenario or a sweep changes less than it says, or drops something that the study states."""

import difflib
import itertools
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from evacapp.assessment.warnings.unused_inputs import groups_overriding, input_uses, overridden_for_some
from evacapp.findings import Finding, InputError
from evacapp.results.assessment import Outcome
from evacapp.scenario.case import Case
from evacapp.scenario.population.start_times import TIME_KEYS
from evacapp.study.glossary import Address, keys_of, table_at
from evacapp.study.io.study_file import SHAPE_LISTS, apply_patches, is_patched_by, patched
from evacapp.study.schema.study import NAMED_LISTS, SINGLE_TABLES, Scenario, Study
from evacapp.study.terms import term
from evacapp.text.advice import advised
from evacapp.text.message import joined, tr
from evacapp.text.wording import listed

_IDENTITY = ("name", "floor", "room", "stair")


def refuse_repeated_names(study: Study) -> None:
    """Refuse two entries of one name where the second would override the first."""
    for scenario in study.scenarios:
        for key in NAMED_LISTS:
            values = Counter(
                (patch.get("name"), None if key == "groups" else patch.get("floor"), each)
                for patch in getattr(scenario, key)
                for each in patch.keys() - {"name", "floor"}
            )
            _refuse_repeats([name for (name, *_), count in values.items() if count > 1], key, scenario)
        labels = Counter(reference.label for reference in scenario.references)
        _refuse_repeats([label for label, count in labels.items() if count > 1], "references", scenario)
    for scenario in study.cases:
        names = Counter(weights.name for weights in patched(study, scenario).simulation.continuum.groups)
        _refuse_repeats([name for name, count in names.items() if count > 1], "simulation.continuum.groups", scenario)


def _refuse_repeats(names: list[Any], key: str, scenario: Scenario) -> None:
    if names:
        message = tr(
            'in scenario "{scenario}", several of the {key} are named "{names}". Give each its own name.',
            scenario=scenario.name,
            key=key,
            names=names[0],
        )
        raise InputError("name-twice", message)


def scenario_warnings(study: Study, cases: list[Case]) -> Iterator[Finding]:
    """Warn of scenarios that change nothing, drop something or have no criterion.

    What is known before any run. `cases` begin with those of the stated scenarios.
    """
    if not study.scenarios:
        return
    unchanged = study.model_dump(exclude={"scenarios", "questions", "losses"})
    for scenario, case in zip(study.scenarios, cases, strict=False):
        who, addresses = tr('Scenario "{name}"', name=scenario.name), list(_patched_addresses(scenario))
        closes = scenario.closed_exits or scenario.closed_doors or scenario.closed_stairs or scenario.closed_lifts
        if addresses and not closes and case.study.model_dump(include=set(unchanged)) == unchanged:
            message = tr(
                'Scenario "{scenario}" changes nothing: the study already has the values that it states.',
                scenario=scenario.name,
            )
            yield Finding("scenario-changes-nothing", "warning", message, values={"scenario": scenario.name})
        yield from masking_warnings(who, addresses, case)
        yield from _dropped_entries(study, scenario)
        yield from _misspelt_entries(study, scenario)
    if any(case.study.rule for case in cases):
        for case in (case for case in cases if case.study.rule is None):
            message = advised(
                tr(
                    'Scenario "{scenario}" has no ASET, so the study as a whole cannot be met.',
                    scenario=case.scenario.name,
                ),
                tr("State [criteria] for the study, or criteria in that scenario."),
            )
            yield Finding("scenario-no-criteria", "warning", message, values={"scenario": case.scenario.name})


def masking_warnings(who: str, addresses: Sequence[Address], case: Case) -> Iterator[Finding]:
    """Warn of each change that something else overrides in the changed case. `who` names the scenario or the sweep."""
    for use in input_uses(case):
        is_changed = any(address[: len(use.address)] == use.address for address in addresses)
        if is_changed and not use.is_used and use.address[:2] not in {("timeline", key) for key in TIME_KEYS}:
            yield Finding(
                "change-masked", "warning", joined([tr("{who} changes what is not used.", who=who), use.message])
            )
    for address, group in dict.fromkeys(overridden_for_some(case)):
        states_shares = address[-1] in ("exit", "choice") and (*address[:2], "exit_shares") in addresses
        if not states_shares and any(changed[: len(address)] == address for changed in addresses):
            message = advised(
                tr(
                    '{who} changes the {setting} of "{entry}", but for people of "{group}" their file, their shares '
                    "of the exits or a time stated for their place overrides that.",
                    who=who,
                    entry=address[1],
                    group=group,
                    setting=term(str(address[-1])),
                ),
                tr(
                    "Change that as well as {key}: look in their file, their exit_shares and the places in [timeline].",
                    key=address[-1],
                ),
            )
            yield Finding("change-masked", "warning", message)
    for key in TIME_KEYS:
        groups = groups_overriding(case, key) if any(address[:2] == ("timeline", key) for address in addresses) else []
        if unchanged := [name for name in groups if ("groups", name, key) not in addresses]:
            message = advised(
                tr(
                    "{who} changes the general {setting}, but a group's, a place's or a file's own time overrides it "
                    "for people of {names}.",
                    who=who,
                    names=listed(unchanged),
                    setting=term(key),
                ),
                tr("Change that time as well as {key} in [timeline].", key=key),
            )
            yield Finding("change-masked", "warning", message)


def _patched_addresses(scenario: Scenario) -> Iterator[Address]:
    for table in SINGLE_TABLES:
        yield from ((table, key) for key in getattr(scenario, table))
    for table in NAMED_LISTS:
        yield from ((table, patch.get("name"), key) for patch in getattr(scenario, table) for key in patch)


def _dropped_entries(study: Study, scenario: Scenario) -> Iterator[Finding]:
    """A patch replaces a list or an inner table whole, where its author may mean to add to it.

    Not so if the scenario says that it is without the study's.
    """
    stated = study.model_dump(exclude_unset=True, exclude={"scenarios"})
    data = apply_patches(stated, scenario.model_dump(exclude_unset=True, include={"without"}))
    pairs = [(key, data.get(key) or {}, getattr(scenario, key)) for key in SINGLE_TABLES]
    for key in NAMED_LISTS:
        for patch in getattr(scenario, key):
            pairs += [(key, entry, patch) for entry in data.get(key, ()) if is_patched_by(entry, patch, key)]
    for table, old, patch in pairs:
        for key in sorted(patch.keys() & old.keys()):
            is_list = key in SHAPE_LISTS or keys_of(table_at((table,)))[key].table is not None
            if is_list and (lost := _identities(old[key]) - _identities(patch[key])) and patch[key]:
                message = advised(
                    tr(
                        'Scenario "{scenario}" replaces the list of {setting} whole, and so leaves out {count} of the '
                        "study's own entries there.",
                        scenario=scenario.name,
                        count=len(lost),
                        setting=term(key),
                    ),
                    tr("To keep them, repeat them in the scenario's {name}.{key}.", name=table, key=key),
                )
                yield Finding("scenario-drops-entries", "warning", message, values={"scenario": scenario.name})


def _misspelt_entries(study: Study, scenario: Scenario) -> Iterator[Finding]:
    """An entry with a new name is added, where its author may mean to change one with nearly that name."""
    for key in NAMED_LISTS:
        names = {entry.name.casefold().strip(): entry.name for entry in getattr(study, key)}
        left_out = {each.name for each in scenario.without if each.table == key and not each.keys}
        names = {plain: name for plain, name in names.items() if name not in left_out}
        for name in {str(patch.get("name")) for patch in getattr(scenario, key)} - set(names.values()):
            alike = [each for each in names if re.findall(r"\d+", each) == re.findall(r"\d+", name)]
            for near in difflib.get_close_matches(name.casefold().strip(), alike, n=1, cutoff=0.75):
                message = advised(
                    tr(
                        'Scenario "{scenario}" adds "{name}" to the {things}, and leaves "{names}" as it is.',
                        scenario=scenario.name,
                        name=name,
                        names=names[near],
                        things=term(key),
                    ),
                    tr("To change that one, spell its name exactly."),
                )
                yield Finding("scenario-adds-entry", "warning", message, values={"scenario": scenario.name})


def _identities(value: Any) -> set[object]:
    """What tells the entries of a list apart, or the keys of a table."""
    if isinstance(value, dict):
        return set(value)
    entries = value if isinstance(value, list | tuple) else [value]
    return {
        tuple(_flat(entry.get(key) or ()) for key in _IDENTITY) if isinstance(entry, dict) else _flat(entry)
        for entry in entries
    }


def _flat(value: Any) -> tuple[object, ...]:
    return tuple(np.ravel(value).tolist())


def identical_scenarios(study: Study, outcomes: Sequence[Outcome]) -> Iterator[Finding]:
    """Warn of each scenario whose runs are those of an earlier one, or that only shuts exits unused in that one.

    Run k of every scenario has the same people, so two scenarios that differ in nothing give the same runs.
    """
    stated = [outcome for outcome in outcomes if outcome.scenario in study.scenarios]
    told = set()
    for first, second in itertools.combinations(stated, 2):
        if second.name not in told and _is_alike(first, second):
            told.add(second.name)
            message = advised(
                tr(
                    'Scenario "{second}" gives the same result as "{first}" in every run, so what differs between '
                    "them has no effect.",
                    second=second.name,
                    first=first.name,
                ),
                tr("Check that it changes what is meant."),
            )
            yield Finding("scenario-changes-nothing", "warning", message, values={"scenario": second.name})
        elif second.name not in told and _shuts_only_unused_exits(first, second):
            told.add(second.name)
            message = advised(
                tr(
                    'Scenario "{second}" differs from "{first}" only in shutting exits that nobody uses there.',
                    second=second.name,
                    first=first.name,
                ),
                tr("Check that it shuts what is meant."),
            )
            yield Finding("scenario-changes-nothing", "warning", message, values={"scenario": second.name})


def _shuts_only_unused_exits(first: Outcome, second: Outcome) -> bool:
    """The runs need not then be the same, since a shut exit alters the floor field a little everywhere."""
    rest = [
        o.scenario.model_dump(exclude={"name", "description", "references", "closed_exits"}) for o in (first, second)
    ]
    if first.model != second.model or rest[0] != rest[1] or first.unfinished_runs:
        return False
    changed = [old for old, new in zip(first.passages, second.passages, strict=True) if old.closed != new.closed]
    return bool(changed) and not any(use.closed or use.people for use in changed)


def _is_alike(first: Outcome, second: Outcome) -> bool:
    asked = [(o.model, o.criteria, o.scenario.checks, o.scenario.measures) for o in (first, second)]
    return asked[0] == asked[1] and have_same_runs(first.rows, second.rows)


def have_same_runs(first: dict[str, np.ndarray], second: dict[str, np.ndarray]) -> bool:
    """Whether two ensembles' rows are equal in every figure."""
    return first.keys() == second.keys() and all(
        np.array_equal(first[name], second[name], equal_nan=True) for name in first
    )
