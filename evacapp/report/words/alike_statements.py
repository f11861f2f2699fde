"""Telling as one the statements that differ only in the floor, the scenario or the thing that they are about."""

import itertools
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from evacapp.findings import names_floor
from evacapp.text.message import Message, joined, tr, tr_noop, tr_plural

_NAMED = {
    "scenario": tr_noop('scenario "{name}"'),
    "group": tr_noop('group "{name}"'),
    **dict.fromkeys(("name", "stair", "flight", "model"), tr_noop('"{name}"')),
}
"""How to speak of what stands in each placeholder that holds the name of a statement's subject."""
_INNER = ("parts", "subject", "place")
"""The placeholders whose own placeholders may hold such a name. Those of a list of names do not."""
Name = tuple[str, str]
"""A placeholder of `_NAMED`, and what stands in it."""


@dataclass(frozen=True)
class Statement:
    """A finding's words for the report, and the floor that it is on."""

    text: str
    floor: str | None = None

    @cached_property
    def pattern(self) -> tuple[Hashable, tuple[Name, ...]]:
        """All that it says but for its floor and the names of its subject; and those names."""
        names: list[Name] = []

        def shape(placeholder: str, value: Any) -> Any:
            if placeholder in _INNER and isinstance(value, tuple):
                return tuple(shape(placeholder, each) for each in value)
            if placeholder in _INNER and isinstance(value, Message):
                return value.template, *itertools.starmap(shape, value.values.items())
            if placeholder in _NAMED:
                names.append((placeholder, value))
            return None if placeholder in _NAMED or (placeholder, value) == ("floor", self.floor) else value

        return (shape("parts", self.text), self.floor is None), tuple(names)


def merged(statements: Iterable[Statement], floors: Sequence[str]) -> list[str]:
    """Of each set of like statements, the first in full and the others by name. `floors` are from the lowest up.

    Statements that differ in any figure are not alike.
    """
    alike: dict[Hashable, list[Statement]] = {}
    for statement in statements:
        alike.setdefault(statement.pattern[0], []).append(statement)
    return [_as_one(each, floors) for each in alike.values()]


def _as_one(alike: Sequence[Statement], order: Sequence[str]) -> str:
    first = alike[0]
    differs = [len(set(names)) > 1 for names in zip(*(each.pattern[1] for each in alike), strict=True)]
    floors_of: dict[tuple[Name, ...], dict[str, None]] = {}
    for each in alike:
        floors = floors_of.setdefault(tuple(itertools.compress(each.pattern[1], differs)), {})
        is_stair = each.floor not in order and each.floor in dict(each.pattern[1]).values()
        floors |= {each.floor: None} if each.floor and len(order) > 1 and not is_stair else {}
    (own_names, own), *others = ((names, list(floors)) for names, floors in floors_of.items())
    text, told = first.text, own
    if own and names_floor(text, own[0]):
        told = own[:1]
        others = [(own_names, own[1:])] * bool(own[1:]) + others
    elif own:
        text = tr_plural(
            "Floor {names}: {text}", "Floors {names}: {text}", len(own), names=_runs(own, order), text=text
        )
    if not others:
        return text
    shows_floors = any(floors != told for _, floors in others)
    subjects = (_subject(names, floors if shows_floors else (), order) for names, floors in others)
    return joined([text, tr("The same holds for: {others}.", others=joined(subjects, "; "))])


def _subject(names: Iterable[Name], floors: Sequence[str], order: Sequence[str]) -> str:
    words = [tr(_NAMED[placeholder], name=name) for placeholder, name in dict.fromkeys(names)]
    if floors:
        words.append(tr_plural("floor {names}", "floors {names}", len(floors), names=_runs(floors, order)))
    return joined(words, ", ")


def _runs(floors: Sequence[str], order: Sequence[str]) -> str:
    """Three or more floors over one another are told by the lowest and the highest."""
    runs = [list(run) for is_named, run in itertools.groupby(order, floors.__contains__) if is_named]
    words = []
    for run in (*runs, *([floor] for floor in floors if floor not in order)):
        if len(run) > 2:
            words.append(tr('"{lowest}" to "{highest}"', lowest=run[0], highest=run[-1]))
        else:
            words += [tr('"{name}"', name=floor) for floor in run]
    return joined(words, ", ")
