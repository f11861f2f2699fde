"""A scenario's changes in a few words each."""

from typing import Any

from evacapp.gui.titles import key_name, table_title
from evacapp.study.editing.scenario_changes import ScenarioChange
from evacapp.study.glossary import keys_of, table_at
from evacapp.text.message import figure, joined, tr

_PLACE = ("name", "floor", "line", "leaves")
_DOORS = ("exits", "doors", "refuges")


def change_words(change: ScenarioChange) -> str:
    """Such as "exit 1: clear width 1.2 → 1.8 m"."""
    name = change.name or table_title(change.table)
    if change.kind == "lost":
        return tr("{name} lost", name=name)
    if change.kind == "removed":
        return tr("{name} removed", name=name)
    keys = [key for key in change.keys if key not in _PLACE] or [key for key in change.keys if key not in _PLACE[:2]]
    if change.kind == "added" and not (change.table in _DOORS and "width" in keys):
        return tr("{name} added", name=name)
    return tr("{name}: {changes}", name=name, changes=joined((_key_words(change, key) for key in keys), ", "))


def _key_words(change: ScenarioChange, key: str) -> str:
    known = keys_of(table_at((change.table,))).get(key)
    was, now = (_value(table.get(key)) for table in (change.was, change.now))
    if key not in change.now:
        return tr("no {key}", key=key_name(key))
    if not now:
        return tr("{key} changed", key=key_name(key))
    now = joined([now, known.unit]) if known and known.unit else now
    if was:
        return tr("{key} {was} → {now}", key=key_name(key), was=was, now=now)
    return tr("{key} {now}", key=key_name(key), now=now)


def _value(value: Any) -> str:
    """Empty for what is too long to tell."""
    if isinstance(value, bool):
        return tr("yes") if value else tr("no")
    if isinstance(value, int | float):
        return figure(value, ",g")
    return value if isinstance(value, str) and len(value) < 24 and not value.startswith("POLYGON") else ""
