"""The editor that suits each key. It follows from the key's type, so a new key needs no code here."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from types import UnionType
from typing import Annotated, Any, Union

from evacapp.gui.forms.editors.distribution import DistributionEditor
from evacapp.gui.forms.editors.entries import EntriesField, TableField
from evacapp.gui.forms.editors.names import NamesField, PresetField, SharesField, Titles
from evacapp.gui.forms.editors.omissions import OmissionsField
from evacapp.gui.forms.editors.shapes import Draw, PairField, ShapeField
from evacapp.gui.forms.fields import (
    CheckBoxField,
    ChoiceField,
    KeyEditor,
    LineField,
    TextAreaField,
    format_value,
    number_field,
    parse_quantity,
    parse_value,
)
from evacapp.gui.forms.tables.applying import BOOKKEEPING
from evacapp.gui.forms.tables.changes import drop_alternatives
from evacapp.gui.forms.tables.coordinates import FORMS, LISTED
from evacapp.gui.forms.tables.offers import Offers
from evacapp.gui.forms.tree.additions import Adder, tool_named
from evacapp.gui.open_study import OpenStudy
from evacapp.gui.plan.drafting.tools import key_tool
from evacapp.gui.titles import load_titles
from evacapp.gui.widgets import button, file_to_open
from evacapp.importers import drawing_patterns
from evacapp.study.editing.edits import FILE_KEYS, Data, relative
from evacapp.study.editing.places import as_list
from evacapp.study.glossary import Address, Key, table_at
from evacapp.study.io.quantities import field_unit, swept_unit
from evacapp.study.labels import choice_titles, label_at, wordings
from evacapp.study.schema.distributions import Distribution
from evacapp.study.schema.floors import LayersTable
from evacapp.study.schema.presets import LOADS, MIXES
from evacapp.text.message import tr, translated
from evacapp.text.quantities import NO_UNIT, FieldUnit

_PROSE = ("description", "aims", "reasons", "conclusions", "text")
_FILES = {
    "drawing": tr("Drawings and models ({patterns})", patterns=drawing_patterns()),
    "fds": tr("FDS runs (*.smv)"),
    "cfast": tr("CFAST compartments (*.csv)"),
    "cfast_devices": tr("CFAST devices (*.csv)"),
    "logo": tr("Pictures (*.png *.jpg *.jpeg)"),
    "picture": tr("Pictures (*.png *.jpg *.jpeg)"),
    "template": tr("Word files and templates (*.docx *.dotx)"),
    "file": tr("Tables and pictures (*.csv *.png *.jpg *.jpeg)"),
    "table": tr("Tables (*.csv)"),
}
_TEXT = {str, type(None), Union, UnionType, Annotated}
_ORDERED = ("itinerary", "places", "sections")
_LONG_TITLE = 22
"""A choice with a title of more letters than this gets a whole line."""


def _read_numbers(unit: Callable[[], FieldUnit], text: str) -> list[Any]:
    if re.fullmatch(r"\d+(\s+\d+)+", text):  # 100 200 may be one number or two.
        return [text]
    return [parse_quantity(unit(), part.strip()) for part in re.split(r";|,\s", text.strip("[]"))]


def _write_numbers(unit: Callable[[], FieldUnit], values: Any) -> str:
    return "; ".join(format_value(unit().in_full(value)) for value in as_list(values))


def _read_sets(text: str) -> list[list[str]]:
    return [[name.strip() for name in part.split("+")] for part in text.split(";") if part.strip()]


def _write_sets(sets: Any) -> str:
    return "; ".join(" + ".join(map(format_value, as_list(each))) for each in as_list(sets))


class Editors:
    """Makes the editors for the keys of the table at an `address`. `adder` adds to its lists, and asks for tools."""

    def __init__(self, document: OpenStudy, address: Address, adder: Adder) -> None:
        self._document, self._address, self._adder = document, address, adder

    def of(self, key: Key) -> KeyEditor:
        """A new editor for one of the table's keys."""
        at = (*self._address, key.name)
        if table_at(self._address) is LayersTable:
            made: KeyEditor = NamesField(self._offered(key), several=True)
        else:
            made = self._of_a_shape(key, at) or self._of_a_table(key, at) or self._of_names(key) or self._plain(key, at)
        made.empty = tr(empty) if (empty := wordings(table_at(self._address))[key.name].empty) else ""
        made.is_wide |= any(len(title) > _LONG_TITLE for title in choice_titles(key).values())
        return made

    def _offers(self) -> Offers:
        return Offers(self._document.data, self._document.preview, self._address)

    def _offered(self, key: Key) -> Titles:
        return lambda: self._offers().titles(key.name)

    def _of_a_shape(self, key: Key, at: Address) -> KeyEditor | None:
        form = FORMS.get(key.name) or {"offset": "point"}.get(key.name)
        if key.name in BOOKKEEPING or (form and (form != "point" or key.name in LISTED)):
            return ShapeField(key, label_at(at), self._drawing(at, form))
        if key.is_list and float in key.leaves and Ellipsis not in key.leaves:
            titles = (tr("Minimum"), tr("Maximum")) if key.name == "radius" else (tr("X"), tr("Y"))
            return PairField(titles, field_unit(key), self._drawing(at, form))
        return None

    def _drawing(self, at: Address, form: str | None) -> Draw:
        if form in (None, "path") or at[-1] == "former_line":
            return None
        if form == "box":
            return partial(self._adder.wants_tool.emit, tool_named("region"))
        tool = key_tool(at, str(form), adds=at[-1] in LISTED)

        def make(data: Data, stroke: Any) -> Address | None:
            selected = tool.make(data, stroke) if tool.make else None
            drop_alternatives(data, at)
            return selected

        return partial(self._adder.wants_tool.emit, replace(tool, make=make))

    def _of_a_table(self, key: Key, at: Address) -> KeyEditor | None:
        if key.table is None:
            return None
        if key.is_list:
            return EntriesField(at, self._document, self._adder.button(at), is_ordered=key.name in _ORDERED)
        return TableField(partial(self._document.select, at))

    def _of_names(self, key: Key) -> KeyEditor | None:
        offered = self._offered(key)
        if key.name == "omit":
            return OmissionsField(choice_titles(key))
        if key.name == "load_factor":
            own = tr("Another figure, for the walkable area")
            return PresetField(
                load_titles, own, number_field(field_unit(key)), lambda name: getattr(LOADS.get(name), "area", 1)
            )
        if key.name == "profile":
            mix = SharesField(lambda: {n: title for n, title in offered().items() if n not in MIXES}, lambda _: 1)
            return PresetField(offered, tr("A mix, by weights"), mix, lambda name: MIXES.get(name, {name: 1}))
        if dict in key.leaves:
            return SharesField(offered, self._new_share(key), field_unit(key) if key.name == "widths" else NO_UNIT)
        if key.choices and (key.is_list or int in key.leaves):
            return NamesField(partial(choice_titles, key), parse_value, several=key.is_list, titled=True)
        if self._offers().has(key.name):
            made = NamesField(offered, several=key.is_list, titled=key.name == "key")
            made.is_wide = key.name == "key"
            return made
        if key.is_list and key.leaves <= {tuple, Ellipsis, *_TEXT} and key.name != "together":
            return NamesField(dict, several=True)
        return None

    def _new_share(self, key: Key) -> Callable[[dict[str, Any]], Any]:
        if key.name == "widths":
            return lambda _: self._document.get((*self._address, "width")) or 1
        if key.name == "exit_shares":  # Half of those who still choose.
            return lambda shares: max(
                round((1 - sum(n for n in shares.values() if type(n) in (int, float))) / 2, 2), 0.01
            )
        return lambda _: 1

    def _plain(self, key: Key, at: Address) -> KeyEditor:
        name, unit = key.name, NO_UNIT if key.name in ("count", "helpers") else field_unit(key)
        if Distribution in key.leaves:
            usual = 1.2 if "speed" in name else 100 if name == "count" else 60
            return DistributionEditor(usual, unit, presets=name == "pre_evacuation")
        if bool in key.leaves:
            return (
                ChoiceField({True: tr("Yes"), False: tr("No")}) if key.default is None else CheckBoxField(label_at(at))
            )
        if key.choices:
            return ChoiceField(choice_titles(key))
        if name in _PROSE:
            return TextAreaField()
        if name in FILE_KEYS:
            return self._of_a_file(name)
        if name in ("values", "together"):
            numbers = partial(_read_numbers, self._swept_unit), partial(_write_numbers, self._swept_unit)
            made = LineField(*numbers) if name == "values" else LineField(_read_sets, _write_sets)
            made.is_wide = True
            return made
        return LineField(str) if key.leaves <= _TEXT else number_field(unit)

    def _swept_unit(self) -> FieldUnit:
        return swept_unit(str(self._document.get((*self._address, "key"))))

    def _of_a_file(self, name: str) -> KeyEditor:
        def browse() -> None:
            folder = self._document.path.parent
            if path := file_to_open(made, tr("Choose the file"), folder, translated(_FILES[name])):
                made.edited.emit(relative(path, folder))

        made = LineField(str, format_value, button("open", tr("Choose the file"), browse))
        return made
