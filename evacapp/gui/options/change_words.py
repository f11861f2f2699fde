"""A scenario's changes in a few words each."""

from evacapp.gui.forms.tables.coordinates import FORMS
from evacapp.gui.forms.tables.summaries import value_words
from evacapp.gui.labels import key_label, offered_keys
from evacapp.gui.titles import table_title
from evacapp.study.editing.scenario_changes import ScenarioChange
from evacapp.study.glossary import table_at
from evacapp.text.message import joined, tr

_DOORS = ("exits", "doors", "refuges")


def change_words(change: ScenarioChange) -> str:
    """Such as "exit 1: Clear width 1.2 m → 1.8 m"."""
    name = change.name or table_title(change.table)
    if change.kind == "lost":
        return tr("{name} lost", name=name)
    if change.kind == "removed" or change.now.get("shut"):
        return tr("{name} removed", name=name)
    keys = [key for key in change.keys if key in offered_keys(table_at((change.table,))) and key != "name"]
    if change.table in _DOORS and "width" in keys:  # Its opening follows its width.
        keys = [key for key in keys if key not in FORMS and (change.was or key == "width")]
    elif change.kind == "added":
        return tr("{name} added", name=name)
    return tr("{name}: {changes}", name=name, changes=joined((_key_words(change, key) for key in keys), ", "))


def _key_words(change: ScenarioChange, name: str) -> str:
    table = table_at((change.table,))
    key, title = offered_keys(table)[name], key_label(table, name)
    if name in FORMS or key.table:
        return tr("{key} changed", key=title)
    was, now = (value_words(key, each.get(name)) for each in (change.was, change.now))
    if name in change.was:
        return tr("{key} {was} → {now}", key=title, was=was, now=now)
    return tr("{key} {now}", key=title, now=now)
