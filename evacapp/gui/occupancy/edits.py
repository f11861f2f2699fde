"""Making edits of the table's rows in a study, or refusing them by name. Nothing here imports Qt."""

import copy
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from evacapp.findings import ErrorCollector, InputError
from evacapp.gui.occupancy.regrouping import Regrouper, RowEdit
from evacapp.scenario.occupancy.schedule import OccupancyRow, Spot, schedule_of, shares_of
from evacapp.scenario.occupancy.survey import RoomSurvey
from evacapp.scenario.population.placement import DENSEST
from evacapp.study.editing.edits import Data, put, rename
from evacapp.study.editing.scenarios import as_in, with_edit
from evacapp.study.schema.people import Group
from evacapp.text.message import tr
from evacapp.text.wording import listed

_ANY = Group(name="any", count=0)


def people_after(row: OccupancyRow, size: Data, survey: RoomSurvey) -> int | None:
    """How many people some keys would put in a row's room. For other places it is known only of a count."""
    if not row.room:
        return size.get("count")
    return shares_of(_ANY.model_copy(update={"count": None} | size), survey, [row.spot])[0]


def row_title(row: OccupancyRow) -> str:
    """A row as a message names it."""
    place = row.place if row.room or not row.name else tr("{name} {place}", name=row.name, place=row.place)
    return tr("{place} on {floor}", place=place, floor=row.floor) if row.floor else place


def edit_rows(data: Data, stored: Data, survey: RoomSurvey, edits: Sequence[RowEdit], *, is_base: bool) -> list[str]:
    """Make the edits in `data`, and give notes on whatever else they do or leave undone. `InputError` refuses them all.

    An edit of the study itself holds in each scenario too, except in the rooms where that states something else.
    """
    tables = (stored, *stored.get("scenarios", ()))
    taken = {str(group.get("name")) for table in tables for group in table.get("groups", ())}
    rows = schedule_of(data, survey)
    edits, notes = _applicable(edits, rows, survey)
    changing = [each.get("name") for each in data.get("scenarios", ()) if is_base and _changes_people(each)]
    views = {name: as_in(data, name) for name in changing}
    notes += _regroup(data, survey, rows, edits, taken)
    taken |= {str(group.get("name")) for group in data.get("groups", ())}
    for name, view in views.items():
        own_rows = schedule_of(view, survey)
        own, kept = _in_scenario(edits, rows, own_rows)
        try:
            _regroup(view, survey, own_rows, own, taken - {group.get("name") for group in data.get("groups", ())})
        except InputError as error:
            message = tr('In scenario "{name}": {error}', name=name, error=error)
            raise InputError("study-invalid", message) from error
        data |= _restated(data, name, view.get("groups"))
        if kept:
            notes.append(
                tr('Scenario "{name}" keeps its own people in {rooms}.', name=name, rooms=listed(kept, most=4))
            )
    return notes


def _changes_people(scenario: Data) -> bool:
    omits = any(each.get("table") == "groups" for each in scenario.get("without", ()))
    return bool(scenario.get("name")) and bool(omits or scenario.get("groups") or scenario.get("simulation"))


def _restated(data: Data, name: str, groups: list[Data] | None) -> Data:
    """The study's scenarios, of which one has just these groups."""
    bare = copy.deepcopy(data)
    scenario = next(each for each in bare["scenarios"] if each.get("name") == name)
    scenario.pop("groups", None)
    scenario["without"] = [each for each in scenario.get("without", ()) if each.get("table") != "groups"]
    scenario["without"] += [{"table": "groups", "name": each.get("name")} for each in data.get("groups", ())]
    wanted = as_in(bare, name)  # It has no groups, so that none is taken for one that was renamed.
    if groups:
        return {"scenarios": with_edit(bare, name, wanted | {"groups": groups})["scenarios"]}
    put(scenario, ("without",), scenario["without"] or None)
    return {"scenarios": bare["scenarios"]}


def _applicable(
    edits: Sequence[RowEdit], rows: Sequence[OccupancyRow], survey: RoomSurvey
) -> tuple[list[RowEdit], list[str]]:
    """The edits that change something, each with its row as it now stands."""
    now, spots, found, unpeopled = {row.key: row for row in rows}, {row.spot for row in rows}, [], []
    with ErrorCollector() as errors:
        for edit in edits:
            row, size = now.get(edit.row.key, edit.row), edit.size
            with errors.attempt():
                if row.key not in now and (row.name or row.spot not in spots):
                    raise InputError("study-invalid", tr("{row} is no longer in the study.", row=row_title(row)))
                _check(replace(edit, row=row), survey)
            if row.name or (size and size.get("count") != 0):
                found.append(replace(edit, row=row))
            elif edit.profile and size is None:
                unpeopled.append(row_title(row))
    note = tr("No profile was set where there is nobody: {rooms}.", rooms=listed(unpeopled, quoted=False, most=4))
    return found, [note] * bool(unpeopled)


def _check(edit: RowEdit, survey: RoomSurvey) -> None:
    row, size, group = edit.row, edit.size, edit.row.group
    if row.fault:
        raise InputError("study-invalid", row.fault)
    if group and (group.file or (group.positions and size)):
        message = tr('The people of group "{name}" are listed one by one. Change it in the Study panel.', name=row.name)
        raise InputError("study-invalid", message)
    if not size or not row.room or (group and group.arrives):
        return
    extent, people = survey.floors[row.floor].extent([row.room]), people_after(row, size, survey) or 0
    if group and group.seats and "count" in size and people > extent.seats:
        message = tr(
            "{row} has {seats:,} seats, too few for {people:,} people. To have them stand, first delete its people.",
            row=row_title(row),
            seats=extent.seats,
            people=people,
        )
        raise InputError("too-many-people", message)
    if people > (most := math.ceil(extent.floor_area * DENSEST)) and not extent.seats:
        message = tr(
            "{row} holds at most {most:,} people, not {people:,}.", row=row_title(row), most=most, people=people
        )
        raise InputError("too-many-people", message)


def _regroup(
    data: Data, survey: RoomSurvey, rows: Sequence[OccupancyRow], edits: Sequence[RowEdit], taken: set[str]
) -> list[str]:
    groups = data.get("groups", ())
    names = Counter(group.get("name") for group in groups)
    if twice := [row.name for row in rows if row.name and names[row.name] > 1]:
        raise InputError("study-invalid", tr('Several groups are named "{name}". Rename one first.', name=twice[0]))
    helpers = {str(group["assisted_by"]) for group in groups if "assisted_by" in group}
    whole = helpers | {group.get("name") for group in groups if "arrival_flow" in group}
    cited = {row.name for row in rows if row.name and row.name in repr([data.get(key) for key in _CITING])}
    cited = {name for name in cited if _is_cited(data, name)}
    regrouper = Regrouper(data, survey, rows, taken, whole | cited)
    put(data, ("groups",), regrouper.groups(edits) or None)
    _check_the_rest(rows, schedule_of(data, survey), edits, survey)
    needed = cited | {group.get("assisted_by") for group in data.get("groups", ())}
    return list(_reference_notes(regrouper.parts, needed, whole, cited))


_CITING = ("questions", "simulation")


def _is_cited(data: Data, name: str) -> bool:
    """Whether a design question or a model's settings name a group."""
    citing = {key: data[key] for key in _CITING if key in data}
    rename(renamed := copy.deepcopy(citing), "groups", name, f"{name}*")
    return renamed != citing


def _reference_notes(parts: dict[str, list[str]], needed: set[str], whole: set[str], cited: set[str]) -> Iterator[str]:
    for name, own in parts.items():
        if name in needed and name not in own:
            message = tr('Group "{name}" would be gone, and other parts of the study name it.', name=name)
            raise InputError("study-invalid", message)
        if name in whole and own[1:]:
            message = tr(
                'Group "{name}" helps others or arrives as one stream, so it cannot be split. Change it whole.',
                name=name,
            )
            raise InputError("study-invalid", message)
        if name in cited:
            others = listed([each for each in own if each != name])
            yield tr('A design question or a model\'s setting names group "{name}", which has changed.', name=name)
            yield from [tr("It does not cover the people who are now in {groups}.", groups=others)] * bool(own[1:])


def _check_the_rest(
    before: Sequence[OccupancyRow], after: Sequence[OccupancyRow], edits: Sequence[RowEdit], survey: RoomSurvey
) -> None:
    """Refuse edits that would leave any room with other than the people who were there or were asked for."""
    wanted, found = Counter[Spot](), Counter[Spot]()
    for counts, rows in ((wanted, before), (found, after)):
        for row in rows:
            counts[row.spot] += row.people or 0
    for row, size in ((edit.row, edit.size) for edit in edits if edit.size is not None):
        wanted[row.spot] += ((people_after(row, size, survey) or 0) if size else 0) - (row.people or 0)
    if wrong := [row_title(row) for row in before if row.room and wanted[row.spot] != found[row.spot]]:
        rooms = listed(wrong, quoted=False, most=4)
        message = tr(
            "That would also change the people in {rooms}. Change their group in the Study panel.", rooms=rooms
        )
        raise InputError("study-invalid", message)


def _in_scenario(
    edits: Sequence[RowEdit], base: Sequence[OccupancyRow], rows: Sequence[OccupancyRow]
) -> tuple[list[RowEdit], list[str]]:
    """The study's edits as they apply in a scenario, and the places in which it keeps what it has."""
    in_base, by_spot = {row.key for row in base}, dict[Spot, list[OccupancyRow]]()
    for row in rows:
        by_spot.setdefault(row.spot, []).append(row)
    found, kept, claimed = [], [], set[tuple[str, str, str]]()
    for edit in edits:
        was, there = edit.row, by_spot.get(edit.row.spot, [])
        if was.key not in in_base:  # More people, in a room that has some.
            found.append(edit)
            continue
        alike = [row for row in there if row.name == was.name] or [
            row for row in there if was.room and row.key not in in_base and row.key not in claimed
        ]
        if len(alike) != 1 or (bool(was.name) != bool(alike[0].name)):
            kept.append(row_title(was))
            continue
        claimed.add((row := alike[0]).key)
        size = edit.size if row.people == was.people else None
        is_same_kind = all(
            getattr(row.group, key, None) == getattr(was.group, key, None) for key in ("profile", "speed")
        )
        own = RowEdit(row, size, edit.profile if is_same_kind else None)
        kept += [row_title(was)] * ((own.size, own.profile) != (edit.size, edit.profile))
        found += [own] * (own.size is not None or own.profile is not None)
    return found, kept
