"""Where a scenario differs from the study as it is stored, and putting that back."""

import copy

from evacapp.gui.forms.tables.applying import alternatives, values_at
from evacapp.gui.forms.tables.changes import set_key
from evacapp.study.editing.edits import Data, put, value_at
from evacapp.study.glossary import Address, table_at
from evacapp.study.io.study_file import is_patched_by
from evacapp.study.labels import HELPS
from evacapp.study.schema.study import NAMED_LISTS, SINGLE_TABLES


def can_differ(address: Address) -> bool:
    """Whether a scenario can change what is at an address."""
    return bool(address) and address[0] in (*NAMED_LISTS, *SINGLE_TABLES)


def counterpart(data: Data, address: Address, other: Data) -> Address | None:
    """Where what is at an address of `data` is in the `other`, or `None` if its entry is not there."""
    if not address[1:] or address[0] not in NAMED_LISTS:
        return address
    key, entry = str(address[0]), value_at(data, address[:2]) or {}
    places = [place for place, each in enumerate(other.get(key, ())) if is_patched_by(each, entry, key)]
    return (key, places[0], *address[2:]) if places else None


def stored_values(data: Data, address: Address, stored: Data) -> Data | None:
    """The keys that the study itself states for a table of a scenario, or `None` if only the scenario has it."""
    at = counterpart(data, address, stored)
    is_there = at is not None and not (at and isinstance(at[-1], int) and value_at(stored, at) is None)
    return values_at(stored, at) if at is not None and is_there else None


def put_key_back(data: Data, address: Address, stored: Data) -> None:
    """Make a key, and any that it stands in place of, as the study itself has them."""
    table, name = address[:-1], str(address[-1])
    if (was := stored_values(data, table, stored)) is None:
        return
    if name == HELPS.name:
        set_key(data, address, was.get(name), None)
        return
    together = ("riser", "tread") if name in ("riser", "tread") and name not in was else ()
    for each in together or alternatives(table_at(table), name):
        put(data, (*table, each), copy.deepcopy(was.get(each)))


def put_table_back(data: Data, address: Address, stored: Data) -> None:
    """Make a table or a list as the study itself has it, or remove it if only the scenario has it."""
    at = counterpart(data, address, stored)
    put(data, address, None if at is None else copy.deepcopy(value_at(stored, at)))


def left_out(data: Data, key: str, stored: Data) -> list[int]:
    """The places in one of the study's own lists of the entries that a scenario leaves out."""
    places = range(len(stored.get(key, ())) if key in NAMED_LISTS else 0)
    return [place for place in places if counterpart(stored, (key, place), data) is None]


def bring_back(data: Data, at: Address, stored: Data) -> Address:
    """Give a scenario back the entry at an address of the study itself, and say where it now is."""
    key, place = str(at[0]), int(at[1])
    place -= sum(each < place for each in left_out(data, key, stored))
    data.setdefault(key, []).insert(place, copy.deepcopy(value_at(stored, at)))
    return key, place
