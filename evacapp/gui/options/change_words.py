"""A scenario's changes in the words of the forms."""

from evacapp.gui.forms.tables.coordinates import FORMS
from evacapp.gui.forms.tables.summaries import value_words
from evacapp.gui.titles import table_title
from evacapp.study.editing.scenario_changes import ScenarioChange
from evacapp.study.editing.scenario_words import change_words
from evacapp.study.glossary import table_at
from evacapp.study.labels import key_label, offered_keys
from evacapp.text.message import tr


def labelled_words(change: ScenarioChange) -> str:
    """Such as "exit 1: Clear width 1.2 m → 1.8 m"."""
    return change_words(change, table_title(change.table), _key_words)


def _key_words(change: ScenarioChange, name: str) -> str:
    table = table_at((change.table,))
    if change.kind == "added" or (key := offered_keys(table).get(name)) is None:
        return ""
    title = key_label(table, name)
    if name in FORMS or key.table:
        return tr("{key} changed", key=title)
    was, now = (value_words(key, each.get(name)) for each in (change.was, change.now))
    if name in change.was:
        return tr("{key} {was} → {now}", key=title, was=was, now=now)
    return tr("{key} {now}", key=title, now=now)
