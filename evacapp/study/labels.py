"""What the forms call the study's keys and their choices, and the sections that they stand in. See `labels.toml`."""

import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from evacapp.study.glossary import Address, Key, keys_of, table_at
from evacapp.study.schema.people import Group
from evacapp.study.schema.study import NAMED_LISTS, SINGLE_TABLES, Scenario, Study
from evacapp.text.message import tr

HELPS = Key("helps", "", None, False, frozenset({tuple, str}), (), None)
"""The groups that a group helps. It is no key of the study file, where each of those names its helpers."""


@dataclass(frozen=True)
class Wording:
    """A key's place in its form, and its words in English: see `labels.toml`. With no `label`, it has none yet."""

    section: str = ""
    is_rare: bool = True
    label: str = ""
    empty: str = ""
    tip: str = ""
    one: str = ""


@cache
def _written() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("labels.toml").read_text("utf-8"))


@cache
def offered_keys(table: type[BaseModel]) -> dict[str, Key]:
    """The keys of a table that the window offers. A scenario's changes are made by editing the study in it."""
    left_out = {Study: ("format", "review"), Scenario: ("without", *NAMED_LISTS, *SINGLE_TABLES)}
    keys = {name: key for name, key in keys_of(table).items() if name not in left_out.get(table, ())}
    return keys | ({HELPS.name: HELPS} if table is Group else {})


@cache
def wordings(table: type[BaseModel]) -> dict[str, Wording]:
    """The wording of each key that is offered, in the order of the form."""
    found: dict[str, Wording] = {}
    sections = [""]
    for home in reversed(table.__mro__):
        for section, keys in _written().get(home.__name__, {}).items():
            sections.append(section)
            for name, words in (keys | keys.get("more", {})).items():
                if name in offered_keys(table):
                    found.pop(name, None)
                    given = words if isinstance(words, dict) else {"label": words}
                    found[name] = Wording(section, name not in keys, **given)
    found |= {name: Wording() for name in offered_keys(table) if name not in found}
    return dict(sorted(found.items(), key=lambda pair: (sections.index(pair[1].section), pair[1].is_rare)))


def key_label(table: type[BaseModel], name: str) -> str:
    """What a key is called in a table's form, such as "Clear width"."""
    return tr(wordings(table).get(name, Wording()).label or name.replace("_", " ").capitalize())


def key_tip(table: type[BaseModel], name: str) -> str:
    """What a key means, in the form's words."""
    return tr(tip) if (tip := wordings(table)[name].tip) else offered_keys(table)[name].meaning


def label_at(address: Address) -> str:
    """The label of the key that an address ends with."""
    return key_label(table_at(address[:-1]), str(address[-1]))


def entry_label(address: Address) -> str:
    """What one entry of the list at an address is, such as "Lift"."""
    words = wordings(table_at(address[:-1])).get(str(address[-1]), Wording())
    return tr(words.one) if words.one else label_at(address)


def choice_titles(key: Key) -> dict[Any, str]:
    """The full names of a key's choices, by what is stored."""
    titles = _written()["choices"].get(key.name, {})
    return {choice: tr(titles[choice]) if choice in titles else str(choice) for choice in key.choices}


def label_templates() -> Iterator[str]:
    """The English of all these words, for translators."""

    def words_in(value: Any) -> Iterator[str]:
        if isinstance(value, str):
            yield value
        else:
            for inner in value.values():
                yield from words_in(inner)

    yield from words_in(_written())
    yield from (section for name, table in _written().items() if name != "choices" for section in table if section)
