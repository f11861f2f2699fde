"""The table's columns: what a cell shows, and what a text means in it. Nothing here imports Qt."""

from collections.abc import Mapping

from evacapp.findings import InputError
from evacapp.gui.titles import load_title, load_titles, profile_title, profile_titles, use_title
from evacapp.runtime.numerals import numeral
from evacapp.scenario.occupancy.schedule import OccupancyRow
from evacapp.study.editing.edits import Data
from evacapp.study.schema.people import MOST_PEOPLE
from evacapp.study.schema.presets import LOADS, MIXES
from evacapp.text.message import figure, joined, tr, translated
from evacapp.text.quantities import FieldUnit, QuantityError, is_quantity
from evacapp.text.units import converted, shown_title, with_unit
from evacapp.text.wording import name_key, suggestion

_LEAST_LOAD = 0.01
FLOOR, ROOM, AREA, USE, LOAD, PEOPLE, PROFILE, GROUP = range(8)
"""The columns, from the left."""
EDITABLE, NUMERIC = (USE, LOAD, PEOPLE, PROFILE), (AREA, LOAD, PEOPLE)
HEADINGS = {
    FLOOR: tr("Floor"),
    ROOM: tr("Room"),
    AREA: with_unit(tr("Area"), "m²"),
    USE: tr("Use"),
    LOAD: tr("m² a person"),
    PEOPLE: tr("People"),
    PROFILE: tr("Profile"),
    GROUP: tr("Group"),
}
USUAL = tr("Usual speed")
AREA_UNIT, _LOAD_UNIT = FieldUnit("m²"), FieldUnit("m² a person")


def heading(column: int) -> str:
    """A column's heading, with the unit that `value_in` gives it."""
    return translated(_LOAD_UNIT.label if column == LOAD else shown_title(HEADINGS[column]))


def preset_of(row: OccupancyRow) -> str:
    """The key of a row's preset load factor, if it has one."""
    return row.group.load_factor if row.group and isinstance(row.group.load_factor, str) else ""


def value_in(row: OccupancyRow, column: int) -> str | float | None:
    """What a cell holds: a text, or in the `NUMERIC` columns a number in the current units, or `None`."""
    if column == AREA:
        return None if row.area is None else round(converted(row.area, "m²"), 1)
    if column == LOAD:
        return None if row.load_factor is None else round(_LOAD_UNIT.shown(row.load_factor), 4)
    if column == PEOPLE:
        return row.people if row.name else None
    if column == PROFILE:
        return _profile(row)
    if column == USE:
        return load_title(preset_of(row))
    return row.floor if column == FLOOR else row.place if column == ROOM else row.name


def _profile(row: OccupancyRow) -> str:
    if (group := row.group) is None:
        return ""
    if not group.profile:
        return group.speed.describe("m/s") if "speed" in group.model_fields_set else translated(USUAL)
    names = [name for name, mix in MIXES.items() if mix == group.profile] or group.profile
    return joined(map(profile_title, names), " + ")


def shown_in(row: OccupancyRow, column: int) -> str:
    """A cell as the table shows it."""
    if (value := value_in(row, column)) is None:
        return "" if column != PEOPLE else "?" if row.name else "–" if row.visitors else "0"
    if isinstance(value, str):
        return value
    shown = figure(value, ",.1f" if column == AREA else ",.4g" if column == LOAD else ",d")
    mark = "" if column != PEOPLE else "≤" if row.is_drawn else "≈" if row.is_average else ""
    return joined([mark, shown])


def plain_in(row: OccupancyRow, column: int, point: str = ".") -> str:
    """A cell as a spreadsheet takes it, with a decimal `point` and no thousands marks."""
    value = value_in(row, column)
    return value if isinstance(value, str) else "" if value is None else f"{value:.10g}".replace(".", point)


def kind_title(row: OccupancyRow) -> str:
    """Its use, or else the way in which its people are counted."""
    if preset := preset_of(row):
        return use_title(preset)
    if row.group and row.group.seats:
        return tr("Seated")
    return tr("Own load factor") if row.load_factor else tr("Head count")


def profiles_of(data: Data) -> dict[str, str]:
    """The titles of the profiles that a study's groups can have, by their names. The empty name is for none."""
    own = {table["name"]: table["name"] for table in data.get("profiles", ()) if isinstance(table.get("name"), str)}
    return {"": translated(USUAL)} | own | profile_titles()


def number_in(text: str) -> float:
    """A number as any country writes it. One that reads in two ways is refused."""
    if (found := numeral(text.strip())) is None:
        raise InputError("study-invalid", tr('"{text}" is not a number.', text=text[:40]))
    if found.ambiguous:
        message = tr(
            '"{text}" could be {whole:d} or {part:g}. Write it without a thousands mark, or not with three decimals.',
            text=text.strip(),
            whole=round(1000 * found.value),
            part=found.value,
        )
        raise InputError("study-invalid", message)
    return found.value


def size_in(text: str, column: int, code: str) -> Data:
    """The keys that a text in the use, the load factor or the people stands for. A bare use is that of a `code`."""
    if column == USE:
        bare = {key: use_title(key) for key in LOADS if key.startswith(f"{code}-")}
        short = {key: key.partition("-")[2] for key in bare}
        return {"load_factor": _chosen(text, tr("use"), load_titles(), short, bare)}
    try:
        value = _LOAD_UNIT.typed(text if is_quantity(text) else number_in(text)) if column == LOAD else number_in(text)
    except QuantityError as error:
        raise InputError("study-invalid", error.args[0]) from error
    if column == LOAD and not _LEAST_LOAD <= value < MOST_PEOPLE:
        raise InputError(
            "study-invalid", tr('"{text}" is no load factor, in {unit}.', text=text, unit=_LOAD_UNIT.label)
        )
    if column == PEOPLE and not (0 <= value <= MOST_PEOPLE and value.is_integer()):
        message = tr('"{text}" is no whole number of people from 0 to {most:,}.', text=text, most=MOST_PEOPLE)
        raise InputError("study-invalid", message)
    return {"count" if column == PEOPLE else "load_factor": int(value) if value.is_integer() else value}


def profile_in(text: str, profiles: Mapping[str, str]) -> str:
    """The name of the profile that a text stands for."""
    return _chosen(text, tr("profile"), profiles)


def _chosen(text: str, what: str, *titles: Mapping[str, str]) -> str:
    """The key that is a text, or that has it for a title."""
    if text in titles[0]:
        return text
    for key, title in (pair for each in titles for pair in each.items()):
        if name_key(text) in (name_key(key), name_key(title)):
            return key
    hint = suggestion(text[:80], titles[-1].values())
    raise InputError("study-invalid", tr('"{text}" is no known {what}. {hint}', text=text[:40], what=what, hint=hint))
