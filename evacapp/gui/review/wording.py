"""Findings in the window's words, which speak of tools and panels and not of keys. Nothing here imports Qt."""

import os
import re
from functools import cache
from pathlib import Path

from pydantic import BaseModel

from evacapp.findings import Finding
from evacapp.gui.review.building_topics import BUILDING_TOPICS
from evacapp.gui.review.floor_topics import FLOOR_TOPICS
from evacapp.study.glossary import table_at
from evacapp.study.io.checksums import REVISED
from evacapp.study.labels import key_label, offered_keys, wordings
from evacapp.study.schema.study import NAMED_LISTS, SINGLE_TABLES, Study
from evacapp.text.advice import advised, remedy_of, without_remedy
from evacapp.text.languages import ENGLISH, current_language
from evacapp.text.message import in_english, tr, translated

TOPICS = BUILDING_TOPICS | FLOOR_TOPICS
"""By the code of a finding."""
_SEE_REVIEW = tr("See the Review panel.")
_AT_THE_WINDOW = {
    "no-exit": advised(
        tr("The plan has no exit."), tr("Draw one with the Exit tool, or click a shut opening and make it an exit.")
    ),
    REVISED: advised(tr("The drawing has changed since this floor was checked."), _SEE_REVIEW),
}
_KEYS = re.compile(
    r'"[^"]*"|«[^»]*»|\[\[?(?P<table>[a-z]+)\]\]?|'
    r"(?<![\w./\\-])(?P<key>[a-z][a-z_]+)(?: = (?P<value>true|false))?(?![\w-]|\.\w)"
)
_STEP = re.compile(r"([a-z_]+)\b((?: «[^»]*»| \S+ \d+)?(?:, )?)")
"""A key on the way to a fault, with its entry's name or number."""
_WITHOUT_KEYS = ("model-revised", "dxf-recovered", "dwg-converter-warned", "model-errors", "flow-too-high")
"""The codes of findings whose own advice holds in the window too."""


def finding_text(finding: Finding) -> str:
    """What a finding tells, without any remedy that is meant for the study's file."""
    is_whole = finding.code not in TOPICS or finding.code in _WITHOUT_KEYS
    return translated(finding.message if is_whole else finding.statement)


def lacks_people(finding: Finding) -> bool:
    """Whether an error only says that nobody is in the building."""
    return finding.code == "head-count" and "has 0 people" in in_english(finding.message)


def window_text(finding: Finding, path: Path) -> str:
    """A finding's message for the window, without the study file's name and line, which mean nothing there."""
    if lacks_people(finding) and (named := re.search(r', scenario "(.*)":', in_english(finding.message))):
        return advised(tr("Nobody is in the building in scenario “{name}”.", name=named[1]), tr("Press “Add people”."))
    if lacks_people(finding):
        return advised(
            tr("Nobody is in the building yet."), tr("Press “Add people”, or click rooms with the Fill tool.")
        )
    if finding.code == "furniture-ignored" and "layers" not in finding.values:
        return tr("The model's furniture is walked over, unless you tick it in the Drawing panel.")
    if finding.code in TOPICS and finding.severity != "error":
        return advised(finding_text(finding), _SEE_REVIEW) if finding.unconfirmed else finding_text(finding)
    text = translated(_AT_THE_WINDOW.get(finding.code, finding.message))
    if remedy := remedy_of(text):
        return advised(without_remedy(text), in_form_words(remedy))
    rest, cut = re.subn(rf"^{re.escape(str(path))}(, \w+ \d+)?[:,] ", "", text)
    if cut and current_language() is not ENGLISH:
        rest = _with_place_labelled(rest)
    return in_form_words(rest[:1].upper() + rest[1:] if cut else text.removeprefix(f"{path.parent}{os.sep}"))


def _with_place_labelled(text: str) -> str:
    """The keys that begin an error are words to a reader of English, but others need the forms' labels."""
    table: type[BaseModel] | None = Study
    words = ""
    while table and (step := _STEP.match(text)) and step[1] in wordings(table):
        words, text = words + key_label(table, step[1]) + step[2], text[step.end() :]
        table = offered_keys(table)[step[1]].table
    return words + text


def in_form_words(text: str) -> str:
    """A text with the study's tables and keys called as the forms call them. What is in quotes is left alone."""

    return _KEYS.sub(lambda found: translated(_reworded(found)), text)


def _reworded(found: re.Match[str]) -> str:
    """A plain word is taken for a key only before a value."""
    table, key, value = found["table"], found["key"] or "", found["value"]
    if table in wordings(Study):
        return tr("“{label}”", label=key_label(Study, table))
    if not (label := _labels().get(key)) or not ("_" in key or value):
        return found[0]
    if value == "true":
        return tr("“{label}” ticked", label=label)
    return tr("“{label}” unticked", label=label) if value else tr("“{label}”", label=label)


@cache
def _labels() -> dict[str, str]:
    """The label of each key that has the same one in all the study's own tables."""
    labels: dict[str, set[str]] = {}
    for key in (*NAMED_LISTS, *SINGLE_TABLES):
        for name in wordings(table := table_at((key,) if key in SINGLE_TABLES else (key, 0))):
            labels.setdefault(name, set()).add(key_label(table, name))
    return {name: min(own) for name, own in labels.items() if len(own) == 1}
