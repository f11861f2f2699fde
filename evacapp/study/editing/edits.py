"""Changing a study's data, and writing it back so that the file's comments and layout are kept."""

import itertools
import os
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import tomlkit
from pydantic import BaseModel
from tomlkit.items import AoT, Table

from evacapp.runtime.files import locate
from evacapp.study.glossary import Address, keys_of
from evacapp.study.io.study_file import ALTERNATIVES
from evacapp.study.schema.study import FORMAT, Study

Data = dict[str, Any]
FILE_KEYS = ("drawing", "file", "fds", "table", "cfast", "cfast_devices", "logo", "picture", "template")
_REFERENCES = {
    "floors": ("floor", "floors", "discharge", "widths", "priority", "fire_floor"),
    "exits": ("exit", "closed_exits", "exit_shares"),
    "refuges": ("exit", "closed_exits", "exit_shares"),
    "doors": ("closed_doors",),
    "stairs": ("stair", "closed_stairs", "exit", "closed_exits"),
    "lifts": ("closed_lifts",),
    "groups": ("assisted_by", "group", "groups", "avoid", "threat"),
    "profiles": ("profile",),
    "scenarios": ("scenario", "doors_shut_in"),
}


def value_at(data: Any, address: Address) -> Any:
    """The value at an address in a study's data, or `None` where there is nothing."""
    for step in address:
        try:
            data = data[step]
        except (KeyError, IndexError, TypeError):
            return None
    return data


def put(data: Data, address: Address, value: Any) -> None:
    """Set a value, making the tables on the way and dropping the keys that it replaces. `None` removes it."""
    holder: Any = data
    for step, following in itertools.pairwise(address):
        holder = (
            holder[step] if isinstance(step, int) else holder.setdefault(step, [] if isinstance(following, int) else {})
        )
    last = address[-1]
    if value is not None and isinstance(last, int):
        holder[last : last + 1] = [value]
    elif value is not None:
        for other in (key for keys in ALTERNATIVES if last in keys for key in keys - {last}):
            holder.pop(other, None)
        holder[last] = value
    elif value_at(holder, (last,)) is not None:
        del holder[last]
    if value is None and not holder and len(address) > 1 and isinstance(address[-2], str):
        put(data, address[:-1], None)


def append(data: Data, address: Address, value: Any) -> Address:
    """Add a value to the list at an address, and give the address of the new entry."""
    known = value_at(data, address) or []
    known = known if isinstance(known, list) else [known]
    put(data, address, [*known, value])
    return *address, len(known)


def unused_name(data: Data, key: str, stem: str, taken: set[str] | None = None) -> str:
    """The first of "stem 1", "stem 2"… that no table of the list `key` has, and that is not `taken`."""
    names = {entry.get("name") for entry in data.get(key, ())} | (taken or set())
    return next(name for number in range(1, len(names) + 2) if (name := f"{stem} {number}") not in names)


def tables_in(value: Any, address: Address = ()) -> Iterator[tuple[Address, Data]]:
    """Every table in a study's data, at any depth, with its address."""
    if isinstance(value, dict):
        yield address, value
    for step, inner in list(
        value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    ):
        if isinstance(inner, dict) or (isinstance(inner, list) and inner and isinstance(inner[0], dict)):
            yield from tables_in(inner, (*address, step))


def is_floor_or_copy(data: Data, name: Any, floor: Any) -> bool:
    """Whether a name is that of a floor's table, or of one of its copies if it is repeated."""
    if not isinstance(name, str) or name == floor:
        return isinstance(name, str)
    tables = {str(table.get("name")): table for table in data.get("floors", ())}
    stem, _, number = name.rpartition(" ")
    return stem == floor and number.isdigit() and name not in tables and tables.get(stem, {}).get("repeat", 1) != 1


def rename(data: Data, kind: str, old: str, new: str) -> None:
    """Follow a change of name, which has been made in the entry itself, wherever the study refers to it."""

    def followed(name: Any) -> Any:
        if not isinstance(name, str) or not name.startswith(old):
            return name
        changed = new + name.removeprefix(old)
        is_stated = any(table.get("name") == name for table in data.get("floors", ()))
        is_copy = kind == "floors" and not is_stated and is_floor_or_copy(data, changed, new)
        return changed if name == old or is_copy else name

    for address, table in tables_in(data):
        if address[-2:-1] == (kind,) and len(address) > 2 and table.get("name") == old:
            table["name"] = new
        if address[-2:-1] == ("without",) and (table.get("table"), table.get("name")) == (kind, old):
            table["name"] = new
        if address[:1] == ("questions",) and str(table.get("key")).rpartition(".")[0] == f"{kind}.{old}":
            table["key"] = f"{kind}.{new}.{table['key'].rpartition('.')[2]}"
        for key in table.keys() & set(_REFERENCES.get(kind, ())):
            if isinstance(named := table[key], dict):
                table[key] = {followed(name): share for name, share in named.items()}
            else:
                table[key] = list(map(followed, named)) if isinstance(named, list) else followed(named)


def relative(path: Path, folder: Path) -> str:
    """A path as a study in `folder` names it: relative where it can be, and with forward slashes."""
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.resolve().as_posix()


def move_files(data: Data, old: Path, new: Path) -> None:
    """Keep the study's files in reach when it moves from one folder to another."""
    for _, table in tables_in(data) if old.resolve() != new.resolve() else ():
        for key in FILE_KEYS:
            if table.get(key) and isinstance(table[key], str):
                table[key] = relative(locate(old, table[key]), new)


def rewritten(text: str, data: Data) -> str:
    """The text changed to hold the data. Should that fail, the data is written afresh, since it matters more."""
    try:
        document = tomlkit.parse(text)
        _update(document, document.unwrap(), data, top=True)
        if tomllib.loads(changed := tomlkit.dumps(document)) == data:
            return changed
    except (ValueError, TypeError, KeyError, tomlkit.exceptions.TOMLKitError):
        pass
    return rewritten("", data) if text else tomlkit.dumps(data)


def _update(container: Any, old: Data, new: Data, *, top: bool = False) -> None:
    for key in old.keys() - new.keys():
        del container[key]
    for key, value in new.items():
        if key in old and old[key] == value:
            continue
        if isinstance(container.get(key), Table) and isinstance(value, dict):
            _update(container[key], old[key], value)
        elif isinstance(container.get(key), AoT) and value and isinstance(value, list):
            _update_list(container[key], old[key], value)
        elif top and isinstance(value, dict):
            container[key] = _table(value)
        elif top and value and isinstance(value, list) and all(isinstance(entry, dict) for entry in value):
            container[key] = AoT([_table(entry) for entry in value])
        else:
            container[key] = _inline(value)


def _update_list(tables: AoT, old: list[Data], new: list[Data]) -> None:
    while len(old) > len(new):
        gone = next((n for n, entry in enumerate(new) if entry != old[n]), len(new))
        del tables[gone], old[gone]
    for table, before, after in zip(list(tables), old, new, strict=False):
        _update(table, before, after)
    for entry in new[len(old) :]:
        tables.append(_table(entry))


def _table(values: Data) -> Table:
    table = tomlkit.table()
    _update(table, {}, values)
    return table


def _inline(value: Any) -> Any:
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({key: _inline(entry) for key, entry in value.items()})
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(_inline, value))
        return array.multiline(len(array.as_string()) > 100)
    return tomlkit.item(value)


def as_toml(value: Any) -> str:
    """A value as it stands on one line of a study file."""
    return " ".join(part.strip() for part in _inline(value).as_string().splitlines())


def is_shaped_like_a_study(data: Any, table: type[BaseModel] = Study) -> bool:
    """Whether the keys of some data are known and its tables are where tables belong, whatever their values."""
    keys = keys_of(table)
    if not isinstance(data, dict) or not data.keys() <= keys.keys() or data.get("format", FORMAT) != FORMAT:
        return False
    for name, value in data.items():
        entries, inner = value if keys[name].is_list else [value], keys[name].table
        if inner and not (isinstance(entries, list) and all(is_shaped_like_a_study(each, inner) for each in entries)):
            return False
    return table is not Study or bool(data.get("floors"))
