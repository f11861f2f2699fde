"""A study's data as it stands in one scenario, and the scenario's changes that follow from editing that."""

import copy
import itertools
from collections.abc import Iterator
from typing import Any

from evacapp.findings import InputError
from evacapp.study.editing.edits import Data, put, rename, value_at
from evacapp.study.editing.places import as_list
from evacapp.study.glossary import Address
from evacapp.study.io.study_file import SHAPE_LISTS, apply_patches, is_patched_by, overlaid
from evacapp.study.schema.study import NAMED_LISTS, SINGLE_TABLES
from evacapp.text.message import tr

_CHECKS = ("confirmed", "checksum", "guessed", "storey")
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
            restate(result, scenario, key, edited.get(key))
    if scenario and not _is_alike(as_in(result, name), edited):
        message = tr(
            "A scenario cannot hold this change, so it was not made. A floor between others, or another order, has to "
            "be in the base study."
        )
        raise InputError("not-for-a-scenario", message)
    return result


def _is_alike(got: Data, wanted: Data) -> bool:
    """A scenario's own entries come last, which matters only among floors."""

    def tables(data: Data, key: str) -> Any:
        return data.get(key) or []

    def is_reordered(key: str) -> bool:
        own, other = tables(got, key), tables(wanted, key)
        return key != "floors" and len(own) == len(other) and all(each in own for each in other)

    return all(tables(got, key) == tables(wanted, key) for key in SINGLE_TABLES) and all(
        tables(got, key) == tables(wanted, key) or is_reordered(key) for key in NAMED_LISTS
    )


def moved_address(address: Address, edited: Data, now: Data) -> Address:
    """Where an entry of the data that was `edited` is `now` that the scenario holds it."""
    if len(address) < 2 or address[0] not in NAMED_LISTS:
        return address
    entries, entry = now.get(str(address[0]), []), value_at(edited, address[:2])
    return (address[0], entries.index(entry), *address[2:]) if entry in entries else address


def carry_over(before: Data, after: Data) -> list[tuple[str, str]]:
    """Keep the scenarios in step with a change to the study itself, in `after`.

    A scenario's copy of a list of shapes gains and loses what the study's does. Its changes to an entry that is
    gone are dropped, since they would bring that back; each is returned as the scenario's name and the entry's.
    """
    dropped = []
    for scenario, key in itertools.product(after.get("scenarios", ()), NAMED_LISTS):
        kept = []
        for patch in scenario.get(key, ()):
            was, now = (_entry_for(data, patch, key) for data in (before, after))
            if was and not now and patch in scenario_table(before, scenario.get("name")).get(key, ()):
                dropped.append((str(scenario.get("name")), str(patch.get("name"))))
                continue
            kept.append(patch)
            for each in (
                patch.keys() & (_shape_lists(was) | _shape_lists(now)) if was and now and key == "floors" else ()
            ):
                old, new, own = (as_list(table.get(each)) for table in (was, now, patch))
                own = [shape for shape in own if shape in new or shape not in old]
                patch[each] = own + [shape for shape in new if shape not in old and shape not in own]
        put(scenario, (key,), kept or None)
    for scenario in after.get("scenarios", ()):
        still = (_still_stated(before, after, omission) for omission in scenario.get("without", ()))
        put(scenario, ("without",), list(filter(None, still)) or None)
    return dropped


def overriding(before: Data, after: Data) -> list[str]:
    """The scenarios that a change to the study itself does not reach, since they have a value of their own for it."""

    def hides(scenario: Data, key: str) -> bool:
        if key in SINGLE_TABLES:
            pairs = [(before.get(key) or {}, after.get(key) or {}, scenario.get(key) or {})]
        else:
            pairs = [(_entry_for(before, own, key), _entry_for(after, own, key), own) for own in scenario.get(key, ())]
        return any(
            was.get(each) != value != overlaid(now, own).get(each) and not (key == "floors" and isinstance(value, list))
            for was, now, own in pairs
            for each, value in now.items()
        )

    tables = (*NAMED_LISTS, *SINGLE_TABLES)
    return [str(each.get("name")) for each in after.get("scenarios", ()) if any(hides(each, key) for key in tables)]


def _entry_for(data: Data, patch: Data, key: str) -> Data:
    return next((entry for entry in data.get(key, ()) if is_patched_by(entry, patch, key)), {})


def _shape_lists(table: Data) -> set[str]:
    """The keys of a floor's table that hold a list of shapes or of zones."""
    return {key for key, value in table.items() if isinstance(value, list)} - {"shift", "region"}


def _still_stated(before: Data, after: Data, omission: Data) -> Data | None:
    """An omission without what the study has ceased to state."""
    key = str(omission.get("table"))
    was, now = (_entry_for(d, omission, key) if key in NAMED_LISTS else d.get(key) for d in (before, after))
    if not isinstance(was, dict) or not was:
        return omission
    keys = [each for each in as_list(omission.get("keys")) if each in (now or {}) or each not in was]
    if not now or ("keys" in omission and not keys):
        return None
    return omission if keys == as_list(omission.get("keys")) else omission | {"keys": keys}


def _renamed(before: Data, after: Data) -> Iterator[tuple[str, Data, str]]:
    """The list, the entry as it was, and its new name, for each entry that has kept its place but not its name."""
    for key in NAMED_LISTS:
        old, new = before.get(key, ()), after.get(key, ())
        changed = [(a, b) for a, b in zip(old, new, strict=False) if a.get("name") != b.get("name")]
        if len(old) == len(new) and len(changed) == 1 and all(each.get("name") for each in changed[0]):
            was, now = changed[0]
            if all(now.get(each) == value for each, value in was.items() if each != "name"):
                yield key, was, now["name"]


def restate(data: Data, scenario: Data, key: str, wanted: list[Data] | Data | None) -> None:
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
    """The keys to set, and those to leave out, to make a table as wanted. A list that loses entries is in both."""
    patch = {key: value for key, value in wanted.items() if table.get(key) != value}
    patch |= {key: wanted[key] for key in wanted.keys() - overlaid(table, patch).keys()}
    lists = [key for key in patch if key in SHAPE_LISTS or any(isinstance(e, dict) for e in as_list(table.get(key)))]
    shortened = [key for key in lists if any(each not in as_list(patch[key]) for each in as_list(table.get(key)))]
    return patch, [key for key in overlaid(table, patch) if key not in wanted] + shortened
