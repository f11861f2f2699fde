"""The study's entries and values in a few words each."""

from contextlib import suppress
from typing import Any

from pydantic import ValidationError

from evacapp.gui.forms.tables.applying import BOOKKEEPING
from evacapp.gui.forms.tables.coordinates import FORMS, shape_words
from evacapp.gui.titles import preset_title
from evacapp.study.editing.edits import Data, value_at
from evacapp.study.editing.places import as_list
from evacapp.study.glossary import Address, Key, table_at
from evacapp.study.io.quantities import field_unit
from evacapp.study.labels import choice_titles, entry_label, label_at, offered_keys
from evacapp.study.schema.distributions import Distribution
from evacapp.study.schema.floors import LayersTable
from evacapp.text.message import figure, joined, tr, tr_plural

_WITH_PRESETS = ("profile", "load_factor", "pre_evacuation")


def entry_title(address: Address, entry: Any) -> str:
    """What to call the entry of a list at an address: its name, or else its place, or its kind and number."""
    entry, number, keys = (
        entry if isinstance(entry, dict) else {},
        int(address[-1]) + 1,
        offered_keys(table_at(address)),
    )
    if address[-2] == "itinerary":
        parts = [value_words(keys[key], entry[key]) for key in ("room", "point", "floor", "wait") if key in entry]
        return tr("{number}. {stop}", number=number, stop=joined(parts, ", ") or tr("nowhere yet"))
    key = next(
        (key for key in ("name", "label", "title", "caption", "ask", "room", "stair", "floor") if entry.get(key)), None
    )
    if key in keys:
        return value_words(keys[key], entry[key])
    return tr("{noun} {number}", noun=entry_label(address[:-1]), number=number)


def title_at(data: Data, address: Address) -> str:
    """What to call the table, list or entry at an address."""
    if not address:
        return tr("Title and description")
    return entry_title(address, value_at(data, address)) if isinstance(address[-1], int) else label_at(address)


def value_words(key: Key, value: Any) -> str:
    """A key's value as it would be said, such as "1.2 m" or "Evacuation chair"."""
    is_about_layers = key is offered_keys(LayersTable).get(key.name)
    if value is None:
        return tr("not stated")
    if isinstance(value, bool):
        return tr("yes") if value else tr("no")
    if key.name in FORMS and not is_about_layers:
        return shape_words(key.name, value)
    if key.table is not None or key.name in BOOKKEEPING:
        return tr_plural("{count} item", "{count} items", len(value) if isinstance(value, list | dict) else 1)
    if isinstance(value, dict) and Distribution in key.leaves:
        with suppress(ValidationError):
            return Distribution.model_validate(value).describe(key.unit)
    if isinstance(value, dict):
        pairs = (tr("{name} {share}", name=_word(key, name), share=_word(key, each)) for name, each in value.items())
        return joined(pairs, ", ")
    if isinstance(value, int | float):
        return joined([figure(field_unit(key).shown(value), ".10g"), field_unit(key).label])
    return joined((_word(key, each) for each in as_list(value)), ", ") if isinstance(value, list) else _word(key, value)


def _word(key: Key, value: Any) -> str:
    if isinstance(value, int | float):
        return value_words(key, value) if field_unit(key).converts and key.name not in FORMS else figure(value, ".10g")
    if isinstance(value, list):
        return joined((_word(key, each) for each in value), " + ")
    return preset_title(str(value)) if key.name in _WITH_PRESETS else choice_titles(key).get(str(value), str(value))
