"""The form of the selected table. It is made from the schema and the glossary, so a new key needs no code here."""

import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from types import UnionType
from typing import Annotated, Any, Union

from pydantic_core import to_jsonable_python
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QPushButton, QWidget

from evacapp.building import Stair
from evacapp.gui.forms.distribution_editor import DistributionEditor
from evacapp.gui.forms.fields import (
    CheckBoxField,
    ChoiceField,
    KeyEditor,
    LineField,
    NamesField,
    TextAreaField,
    format_value,
    parse_value,
)
from evacapp.gui.forms.outline import add_entry, change_model_stair, entry_title, unchanged_stairs
from evacapp.gui.modelled import SHARED_BY_FLOORS, is_amendment, is_model, model_floors
from evacapp.gui.open_study import OpenStudy
from evacapp.gui.plan.drafting.tools import key_tool
from evacapp.gui.plan.shapes import SEVERAL, SINGLE, shape_owner
from evacapp.gui.titles import key_name, table_title
from evacapp.gui.widgets import button, caption, file_to_open, label, panel, scroll_area, stack, tip
from evacapp.importers import drawing_patterns
from evacapp.study.editing.edits import FILE_KEYS, Data, is_floor_or_copy, put, relative, rename, value_at
from evacapp.study.editing.places import floors_of, idle_keys, served_floors
from evacapp.study.editing.rooms import rename_room
from evacapp.study.glossary import Address, Key, keys_of, table_at
from evacapp.study.io.study_file import ALTERNATIVES
from evacapp.study.schema.distributions import Distribution
from evacapp.study.schema.floors import ABOUT_A_DRAWING, ABOUT_A_MODEL, FloorTable, LayersTable
from evacapp.study.schema.passages import AMENDABLE, StairTable
from evacapp.study.schema.presets import LOADS, MIXES, PROFILES
from evacapp.text.message import tr, translated

_PROSE = ("description", "aims", "reasons", "conclusions")
_FILES = {
    "drawing": tr("Drawings and models ({patterns})", patterns=drawing_patterns()),
    "fds": tr("FDS runs (*.smv)"),
    "cfast": tr("CFAST compartments (*.csv)"),
    "cfast_devices": tr("CFAST devices (*.csv)"),
    "logo": tr("Pictures (*.png *.jpg *.jpeg)"),
    "file": tr("Tables and pictures (*.csv *.png *.jpg *.jpeg)"),
    "table": tr("Tables (*.csv)"),
}
_DECIDING = ("shape", "top", "exit_width", "kind")
"""A change to one of these takes away the keys that then cannot apply."""
_SET_BY_A_MODEL = ("units", "anchors", "elevation", "height", "repeat")
"""A model's floor shows these keys only while it states them."""
_UNIONS = (Union, UnionType, Annotated)
_SWEPT = {"groups": ("count", "speed", "pre_evacuation"), "stairs": ("width", "max_flow")}


def _numbers(values: Any) -> str:
    return "; ".join(map(format_value, values)) if isinstance(values, list) else format_value(values)


def _idle(address: Address, table: Data) -> set[str]:
    return idle_keys(str(address[-2]), table) if address[1:] else set()


def _follow_in_model(data: Data, address: Address, old: Any, value: Any) -> None:
    """Keep a model's floors together when a key of one is set, and each in its storey when it is renamed."""
    others = [at for at in model_floors(data) if at != address[:-1]]
    if address[-1] in SHARED_BY_FLOORS and is_model(value_at(data, address[:-1])):
        for at in others:
            put(data, (*at, address[-1]), value)
            if address[-1] == "drawing":
                put(data, (*at, "confirmed"), None)
    if address[-1] == "name" and old and others:
        value_at(data, address[:-1]).setdefault("storey", old)


class Properties(QWidget):
    """The form of the selected table. `fields` holds its editors by key, and `wants_tool` asks for a drawing tool."""

    wants_tool = Signal(object)

    def __init__(self, document: OpenStudy) -> None:
        super().__init__()
        self._document, self._page, self._title = document, scroll_area(), label(bold=True, size=1.1, wrap=True)
        self._shown: tuple[Address, tuple[str, ...]] | None = None
        self.fields: dict[str, KeyEditor] = {}
        self._form = QFormLayout()
        self.setLayout(stack(self._title, self._page, margin=5, grow=1))
        self.setMinimumWidth(300)
        document.changed.connect(self._refresh)
        document.selected.connect(self._refresh)
        document.previewed.connect(self._follow_model)

    def _follow_model(self) -> None:
        """Only the forms of stairs depend on the preview."""
        if "stairs" in self._document.selection and self._document.model_stairs:
            self._refresh()

    def _model_stair(self, address: Address) -> Stair | None:
        """The stair of the model that a table changes, if it does."""
        table = self._document.get(address) if table_at(address) is StairTable else None
        return self._document.model_stairs.get(str(table.get("name"))) if table and is_amendment(table) else None

    def _keys(self, address: Address) -> dict[str, Key]:
        last = keys_of(table_at(address[:-1])).get(str(address[-1])) if address else None
        if last and last.is_list:
            return {}
        typed = table_at(address) is FloorTable and self._document.get((*address, "walkable"))
        hidden = ("format", *(("confirmed", *ABOUT_A_DRAWING) if typed else ()))
        if self._model_stair(address):
            return {name: keys_of(StairTable)[name] for name in AMENDABLE}
        if table_at(address) is FloorTable:
            floor = self._base(address) | (table := self._document.get(address) or {})
            hidden += tuple(key for key in (_SET_BY_A_MODEL if is_model(floor) else ABOUT_A_MODEL) if key not in table)
        return {
            name: key for name, key in keys_of(table_at(address)).items() if key.table is None and name not in hidden
        }

    def _stairs_to_change(self, address: Address) -> list[str]:
        return unchanged_stairs(self._document) if address == ("stairs",) else []

    def _refresh(self) -> None:
        address, document = shape_owner(self._document.selection), self._document
        keys = self._keys(address)
        if (shown := (address, (*keys, *self._stairs_to_change(address)))) != self._shown:
            self._shown = shown
            self._build(address, keys)
        words = [
            entry_title(document.get(address[: n + 1]), str(address[n - 1]), s)
            if isinstance(s, int)
            else table_title(s)
            for n, s in enumerate(address)
        ]
        self._title.setText(" › ".join(words) or tr("The study"))
        base = self._base(address)
        if stair := self._model_stair(address):
            base = {key: round(float(getattr(stair, key)), 3) for key in ("width", "riser", "tread")} | base
        stated = {name for name in keys if document.get((*address, name)) is not None}
        base |= {name: None for alike in ALTERNATIVES if alike & stated for name in alike}
        idle = _idle(address, base | (document.get(address) or {})) - stated if keys else set()
        for name, field in self.fields.items():
            self._form.setRowVisible(field, name not in idle)
            field.show_value(
                document.get((*address, name)),
                base.get(name, to_jsonable_python(keys[name].default, exclude_none=True)),
            )

    def _base(self, address: Address) -> Data:
        """What a scenario's change is made to, or what a preset fills in."""
        document, name = self._document, self._document.get((*address, "name"))
        found = document.get(address[2:]) if address[:1] == ("scenarios",) and address[2:] else None
        if address[:1] == ("scenarios",) and len(address) == 4:
            found = next((entry for entry in document.get(address[2:3]) or () if entry.get("name") == name), None)
        fill_in = getattr(table_at(address), "_from_preset", None) or getattr(table_at(address), "_from_rule", None)
        stated = (
            {key: value for key, value in (document.get(address) or {}).items() if key in ("name", "preset", "rule")}
            if self.fields
            else {}
        )
        preset = (
            {key: value for key, value in to_jsonable_python(fill_in(stated)).items() if key not in stated}
            if fill_in
            else {}
        )
        return preset | (found if isinstance(found, dict) else {})

    def _build(self, address: Address, keys: dict[str, Key]) -> None:
        form = self._form = QFormLayout(
            fieldGrowthPolicy=QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow, verticalSpacing=5
        )
        last = next((n for n in reversed(range(len(address))) if isinstance(address[n], str)), None)
        if last is not None:
            form.addRow(label(keys_of(table_at(address[:last]))[str(address[last])].meaning, faint=True, wrap=True))
        if not keys:
            form.addRow(adding := QPushButton(tr("Add one")))
            adding.clicked.connect(lambda: add_entry(self._document, address))
        for stair in self._stairs_to_change(address):
            form.addRow(changing := QPushButton(caption(tr("Change “{name}” of the model", name=stair))))
            changing.clicked.connect(lambda _, stair=stair: change_model_stair(self._document, stair))
        self.fields = {name: self._field(address, key) for name, key in keys.items()}
        for name, field in self.fields.items():
            unit = keys[name].unit
            words = label(tr("{key}, {unit}", key=key_name(name), unit=unit) if unit else key_name(name), wrap=True)
            words.setFixedWidth(
                words.fontMetrics().horizontalAdvance(tr("{key}, {unit}", key=key_name("pre_evacuation"), unit=tr("s")))
                + 4
            )
            for part in (words, field):
                part.setToolTip(tip(keys[name].meaning))
            field.edited.connect(partial(self._set, (*address, name)))
            form.addRow(words, field)
        if old := self._page.takeWidget():
            old.deleteLater()
        self._page.setWidget(panel(stack(form, None)))

    def _set(self, address: Address, value: Any) -> None:
        old = self._document.get(address)
        if isinstance(address[-2:-1] and address[-2], int) and self._document.get(address[:-1]) is None:
            return

        def change(data: Data) -> None:
            put(data, address, value)
            if address[:-1] in model_floors(self._document.data):
                _follow_in_model(data, address, old, value)
            if address[-1] in ("riser", "tread") and (stair := self._model_stair(address[:-1])):
                other = (*address[:-1], "tread" if address[-1] == "riser" else "riser")  # Neither stands alone.
                put(
                    data,
                    other,
                    None if value is None else value_at(data, other) or float(getattr(stair, str(other[-1]))),
                )
            if len(address) == 3 and address[-1] in _DECIDING:
                for key in _idle(address[:-1], value_at(data, address[:-1])) - {"floors", address[-1]}:
                    put(data, (*address[:-1], key), None)
            if address[-1] == "name" and len(address) == 3 and old and value:
                rename(data, str(address[0]), old, value)
            if address[::2] == ("floors", "rooms", "name") and old and value:
                self._follow_room(data, address[:2], old, value)
            if address[-3:-2] == ("itinerary",) and address[-1] in ("point", "room") and value is not None:
                put(data, (*address[:-1], "room" if address[-1] == "point" else "point"), None)
            if address[-1] == "drawing" and old:
                put(data, (*address[:-1], "confirmed"), None)

        self._document.edit(tr("set {key}", key=key_name(str(address[-1]))), change)

    def _follow_room(self, data: Data, floor: Address, old: str, new: str) -> None:
        name, building = value_at(data, (*floor, "name")), self._document.preview.building
        built = [f.name for f in (building.floors if building else ()) if any(room.name == old for room in f.rooms)]
        stated = [t.get("name") for t in data["floors"] if any(room.get("name") == old for room in t.get("rooms", ()))]
        others = [each for each in built if not is_floor_or_copy(data, each, name)]
        rename_room(data, name, old, new, still_on=[*others, *stated])

    def _field(self, address: Address, key: Key) -> KeyEditor:
        name, at, in_layers = key.name, (*address, key.name), table_at(address) is LayersTable
        offered = partial(self._offered, at)
        if Distribution in key.leaves:
            return DistributionEditor(
                1.2 if "speed" in name else 100 if name == "count" else 60, presets=name == "pre_evacuation"
            )
        if bool in key.leaves:
            return (
                CheckBoxField()
                if key.default is not None and "scenarios" not in address
                else ChoiceField({True: tr("yes"), False: tr("no")})
            )
        if key.choices and not key.is_list and int not in key.leaves:
            return ChoiceField({choice: str(choice) for choice in key.choices})
        if name in _PROSE:
            return TextAreaField()
        if name in FILE_KEYS:
            return LineField(str, format_value, button("open", tr("Choose the file"), partial(self._browse, at)))
        if not in_layers and (form := SINGLE.get(name) or SEVERAL.get(name) or {"offset": "point"}.get(name)):
            tool = key_tool(at, form, adds=name in SEVERAL)
            return LineField(
                parse_value, format_value, button("pick", tr("Draw it on the plan"), lambda: self.wants_tool.emit(tool))
            )
        if name == "values":
            return LineField(
                lambda text: [parse_value(part.strip()) for part in re.split(r";|,\s", text.strip("[]"))], _numbers
            )
        if name == "widths":
            return NamesField("shares", offered, usual=lambda: self._document.get((*address, "width")))
        if dict in key.leaves and not key.is_list:
            return NamesField("shares", offered)
        if in_layers or key.choices or name in self._sources(at):
            return NamesField(
                "several" if key.is_list else "one", offered, parse_value if key.leaves & {int, float} else str
            )
        return LineField(str if key.leaves <= {str, type(None), *_UNIONS} else parse_value)

    def _browse(self, at: Address) -> None:
        folder: Path = self._document.path.parent
        if path := file_to_open(self, tr("Choose the file"), folder, translated(_FILES[str(at[-1])])):
            self._set(at, relative(path, folder))

    def _offered(self, at: Address) -> Iterator[str]:
        if at[-2:-1] == ("layers",):
            yield from (layer.name for layers in self._document.preview.layers.values() for layer in layers)
        yield from keys_of(table_at(at[:-1]))[str(at[-1])].choices or self._sources(at).get(str(at[-1]), ())

    def _sources(self, at: Address) -> dict[str, list[str]]:
        """By key, the names that it may refer to."""
        data, building = self._document.data, self._document.preview.building
        floors, on = building.floors if building else (), floors_of(data, at[:-1])
        stated = {
            key: [str(entry.get("name")) for entry in data.get(key, ())]
            for key in ("floors", "stairs", "lifts", "groups", "profiles")
        }
        stated["stairs"] += unchanged_stairs(self._document)
        here = [f for f in floors if not on or {f.name, f.name.rpartition(" ")[0]} & set(on)]
        exits = [door.name for floor in floors for door in (*floor.exits, *floor.refuges)]
        exits += [s.name for s in (building.stairs if building else ()) if s.exit_width or len(s.landings) == 1]
        ways = [*exits, *stated["stairs"], *(door.name for floor in floors for door in floor.doors)]
        swept = [f"{table}.{name}.{key}" for table, keys in _SWEPT.items() for name in stated[table] for key in keys]
        every_floor = [*stated["floors"], *(floor.name for floor in floors)]
        served = served_floors(self._document.get(at[:-1]) or {}) if at[-1] == "widths" else []
        return {
            **dict.fromkeys(("floor", "floors"), every_floor),
            "discharge": [floor.name for floor in floors] or every_floor,
            "widths": [n for n in every_floor if not served or {n, n.rpartition(" ")[0]} & set(served)][1:],
            "room": sorted(room.name for floor in here for room in floor.rooms),
            "door": [
                door.name.rpartition(": ")[2]
                for floor in here
                for door in (*floor.doors, *floor.exits, *floor.openings)
            ],
            "closed_doors": [door.name for floor in floors for door in floor.doors],
            "scenario": list(self._document.preview.scenarios),
            "profile": [*stated["profiles"], *MIXES, *PROFILES],
            "load_factor": list(LOADS),
            "key": [
                *swept,
                *(f"exits.{name}.width" for name in exits),
                "timeline.detection",
                "timeline.alarm",
                "simulation.flow_scatter",
            ],
            "closed_exits": exits,
            "exit": ways if "groups" in at else exits,
            "exit_shares": ways,
            **dict.fromkeys(("stair", "closed_stairs"), stated["stairs"]),
            **dict.fromkeys(("groups", "group", "avoid", "threat"), stated["groups"]),
            "assisted_by": [name for name in stated["groups"] if name != self._document.get((*at[:-1], "name"))],
            "closed_lifts": stated["lifts"],
            **({"priority": every_floor} if "lifts" in at else {}),
        }
