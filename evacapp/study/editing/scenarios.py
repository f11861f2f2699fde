"""A study's data as it stands in one scenario, and the scenario's changes that follow from editing that."""

import copy
from collections.abc import Iterator

from evacapp.study.editing.edits import Data, put, rename
from evacapp.study.io.study_file import apply_patches, is_patched_by, overlaid
from evacapp.study.schema.study import NAMED_LISTS, SINGLE_TABLES

_CHECKS = ("confirmed", "guessed", "storey")
"""What the engineer has checked in a drawing holds for every scenario that has that drawing."""


def scenario_table(data: Data, name: str | None) -> Data:
    """The table of the scenario with a name, or an empty one."""
    return next((table for table in data.get("scenarios", ()) if name is not None and table.get("name") == name), {})


def as_in(data: Data, name: str | None) -> Data:
    """A study's data with a scenario's changes made. Its own entries come after the study's."""
    return copy.deepcopy(apply_patches(data, scenario_table(data, name)))


def with_edit(stored: Data, name: str, edited: Data) -> Data:
    """The study's data, changed so that it is `edited` in one scenario and as it was in the others.

    Names, and what has been checked, are the same in all. So are the tables that a scenario cannot change.
    """
    before, result = as_in(stored, name), copy.deepcopy(stored)
    for key, old, new in _renamed(before, edited):
        for entry in result.get(key, ()):
            if is_patched_by(entry, old, key):
                entry["name"] = new
        rename(result, key, old["name"], new)
    for key in (before.keys() | edited.keys()) - {*NAMED_LISTS, *SINGLE_TABLES}:
        if before.get(key) != edited.get(key):
            put(result, (key,), copy.deepcopy(edited.get(key)))
    scenario = scenario_table(result, name)
    for key in (*NAMED_LISTS, *SINGLE_TABLES):
        if scenario and before.get(key) != edited.get(key):
            _restate(result, scenario, key, edited.get(key))
    return result


def _renamed(before: Data, after: Data) -> Iterator[tuple[str, Data, str]]:
    """The list, the entry as it was, and its new name, for each entry that has kept its place but not its name."""
    for key in NAMED_LISTS:
        old, new = before.get(key, ()), after.get(key, ())
        changed = [(a, b) for a, b in zip(old, new, strict=False) if a.get("name") != b.get("name")]
        if len(old) == len(new) and len(changed) == 1 and all(each.get("name") for each in changed[0]):
            was, now = changed[0]
            if all(now.get(each) == value for each, value in was.items() if each != "name"):
                yield key, was, now["name"]


def _restate(data: Data, scenario: Data, key: str, wanted: list[Data] | Data | None) -> None:
    """Give a scenario the changes that make one of the study's tables, or lists of them, as `wanted`."""
    without = [each for each in scenario.get("without", ()) if each.get("table") != key]
    patches: list[Data] = []
    if key in SINGLE_TABLES:
        assert not isinstance(wanted, list)
        patch, lost = _difference(data.get(key) or {}, wanted or {})
        without += [{"table": key, **({"keys": lost} if wanted else {})}] * bool(lost)
        put(scenario, (key,), patch or None)
    else:
        rest = list(wanted) if isinstance(wanted, list) else []
        for entry in data.get(key, ()):
            own = _identity(entry, key)
            now = next((each for each in rest if _identity(each, key) == own), None)
            if now is None:
                without.append({"table": key, **own})
                continue
            rest.remove(now)
            _share_checks(entry, now)
            patch, lost = _difference(entry, now)
            patches += [own | patch] * bool(patch)
            without += [{"table": key, **own, "keys": lost}] * bool(lost)
        put(scenario, (key,), copy.deepcopy(patches + rest) or None)
    put(scenario, ("without",), without or None)


def _identity(entry: Data, key: str) -> Data:
    """Doors on several floors may share a name. A group is known by its name alone."""
    return {each: entry[each] for each in ("name", "floor")[: 1 if key == "groups" else 2] if each in entry}


def _share_checks(entry: Data, edited: Data) -> None:
    for key in _CHECKS if entry.get("drawing") == edited.get("drawing") else ():
        put(entry, (key,), edited.get(key))


def _difference(table: Data, wanted: Data) -> tuple[Data, list[str]]:
    """The keys to set, and those to leave out, to make a table as wanted."""
    patch = {key: value for key, value in wanted.items() if table.get(key) != value}
    patch |= {key: wanted[key] for key in wanted.keys() - overlaid(table, patch).keys()}
    return patch, [key for key in overlaid(table, patch) if key not in wanted]
