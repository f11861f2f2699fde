"""A study's groups as rows: one for each room that a group is in, each empty room, and each other place."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely
from pydantic import ValidationError

from evacapp.findings import InputError
from evacapp.scenario.occupancy.survey import FloorSurvey, RoomSurvey
from evacapp.scenario.population.placement import floor_sets, is_gross, rooms_of, stated_count
from evacapp.study.io.study_file import in_lower_case
from evacapp.study.schema.distributions import Distribution
from evacapp.study.schema.floors import FloorTable
from evacapp.study.schema.people import Group
from evacapp.study.schema.presets import LOADS
from evacapp.study.schema.study import Study
from evacapp.text.message import tr

HeadCount = tuple[str, str | None, str, int]
"""A cohort's group, floor, room and count."""
Spot = tuple[str, str]
"""A floor and a room. The room is empty for any other place, and the floor for people who are on any floor."""


@dataclass(frozen=True, eq=False)
class OccupancyRow:
    """The people of the group `name` in one place, or with no name a room that has no group.

    `people` is the most that a run has, or `None` where that is not known. `area` (m²) is what a load factor applies
    to. A group that has a `fault` has one row, and no `group`.
    """

    floor: str
    room: str
    area: float | None
    name: str = ""
    group: Group | None = None
    people: int | None = 0
    part: str | None = None
    """The floor of the start area, as in `floor_sets`."""
    is_shared: bool = False
    """Whether it has one head count with other rooms."""
    visitors: str = ""
    """A group that is not stated for this empty room, but whose people may start in it."""
    fault: str = ""

    @property
    def spot(self) -> Spot:
        return self.floor, self.room

    @property
    def key(self) -> tuple[str, str, str]:
        return self.floor, self.room, self.name

    @property
    def is_empty(self) -> bool:
        """Whether it is a room, or a floor that has none, in which nobody starts."""
        return self.people == 0 and not self.visitors and (bool(self.room) or not self.name)

    @property
    def is_drawn(self) -> bool:
        """Whether its head count is drawn in each run."""
        return self.group is not None and isinstance(self.group.count, Distribution)

    @property
    def is_average(self) -> bool:
        """Whether a run may put some of its people into the other rooms that share its head count."""
        group = self.group
        return self.is_shared and group is not None and not (group.seats and group.count is None)

    @property
    def load_factor(self) -> float | None:
        """The m² a person that its group states, in any way."""
        if self.group is None:
            return None
        load, density = self.group.load_factor, self.group.density
        return LOADS[load].area if isinstance(load, str) else 1 / density if density else load

    @property
    def place(self) -> str:
        """The room's name, or in words what stands for one."""
        if self.room or self.fault:
            return self.room or tr("(not placed)")
        if (group := self.group) and group.file:
            return tr("(listed in a file)")
        if group and (group.positions or group.seats or group.area):
            return tr("(stated points)") if group.positions else tr("(seats)") if group.seats else tr("(a stated area)")
        return tr("(whole floor)") if self.floor else tr("(anywhere)")


@dataclass(frozen=True)
class FloorTotal:
    """A floor's rooms, those in which nobody starts, their areas (m²), and its people. Nothing is counted twice."""

    rooms: int = 0
    area: float = 0.0
    empty_rooms: int = 0
    empty_area: float = 0.0
    people: int = 0

    def __add__(self, other: "FloorTotal") -> "FloorTotal":
        return FloorTotal(*(a + b for a, b in zip(vars(self).values(), vars(other).values(), strict=True)))


def schedule_of(data: dict[str, Any], survey: RoomSurvey, head_counts: Iterable[HeadCount] = ()) -> list[OccupancyRow]:
    """The rows of a study's data, which need not be valid, in the order of the building's floors and rooms.

    `head_counts` are those of the population, if it has been built. They tell how many a file lists, and leave out of
    a density the nooks that have no way out.
    """
    built = Counter[tuple[str, str | None, str]]()
    for name, part, room, count in head_counts:
        built[name, part, room] += count
    floors = [(str(table.get("name")), table.get("repeat", 1)) for table in data.get("floors", ())]
    tables = (FloorTable.model_construct(name=name, repeat=n) for name, n in floors if isinstance(n, int))
    study = Study.model_construct(floors=tuple(tables))
    by_spot: dict[Spot, list[OccupancyRow]] = {}
    for table in data.get("groups", ()):
        for row in _group_rows(table, study, survey, built):
            by_spot.setdefault(row.spot, []).append(row)
    anywhere = by_spot.get(("", ""), [])
    return [row for floor in survey.floors.values() for row in _floor_rows(floor, by_spot, anywhere)] + anywhere


def group_of(table: dict[str, Any]) -> Group:
    """A group's table as the study reads it."""
    try:
        return Group.model_validate(in_lower_case(table, Group))
    except ValidationError as error:
        message = tr('group "{name}" has a mistake, which the problems name.', name=table.get("name", ""))
        raise InputError("study-invalid", message) from error


def _group_rows(
    table: dict[str, Any], study: Study, survey: RoomSurvey, built: Counter[tuple[str, str | None, str]]
) -> list[OccupancyRow]:
    name = str(table.get("name") or "?")
    try:
        return _placed_rows(group_of(table), study, survey, built)
    except InputError as error:
        fault = error.finding.message
    except StopIteration:
        fault = tr('group "{name}" is on a floor that has not been built yet.', name=name)
    return [OccupancyRow("", "", None, name, people=None, fault=fault)]


def _placed_rows(
    group: Group, study: Study, survey: RoomSurvey, built: Counter[tuple[str, str | None, str]]
) -> list[OccupancyRow]:
    only = next(iter(survey.floors)) if len(survey.floors) == 1 else ""
    if group.file:
        listed = Counter[str]()
        for (name, part, _), count in built.items():
            listed.update({part or only: count} if name == group.name and (part or only) in survey.floors else {})
        counts: dict[str, int | None] = {**listed} or {only: None}
        return [OccupancyRow(floor, "", None, group.name, group, count) for floor, count in counts.items()]
    rows = []
    for part, floors in floor_sets(group, study, survey.building).items():
        spots, known = rooms_of(group, floors, part), built.get((group.name, part, ""))
        if group.area or not group.room:
            sizes = [
                survey.floors[each.name].extent(rooms, group.area, gross=is_gross(group))
                for each in floors
                if (rooms := [room for floor, room in spots if floor == each.name]) or not group.room
            ]
            area = None if group.positions else sum(size[isinstance(group.load_factor, str)] for size in sizes)
            people = _count(group, sizes) if known is None else known
            rows.append(OccupancyRow(part or only, "", area, group.name, group, people, part))
            continue
        if group.each_room:
            people_in = [built.get((group.name, *spot), shares_of(group, survey, [spot])[0]) for spot in spots]
        else:
            people_in = shares_of(group, survey, spots, known)
        is_shared, on_walkable = len(spots) > 1 and not group.each_room, _is_on_walkable(group)
        for (floor, room), people in zip(spots, people_in, strict=True):
            size = survey.floors[floor].extent([room])
            area = size.floor_area if on_walkable else size.code_area
            rows.append(OccupancyRow(floor, room, area, group.name, group, people, part, is_shared))
    return rows


def _is_on_walkable(group: Group) -> bool:
    return bool(group.density or group.load_factor) and not isinstance(group.load_factor, str)


def _count(group: Group, sizes: Sequence[tuple[float, float, int]]) -> int:
    floor_area, code_area, seats = (sum(size[n] for size in sizes) for n in range(3))
    return stated_count(group, floor_area, code_area, len(group.positions) or int(seats))


def shares_of(group: Group, survey: RoomSurvey, spots: Sequence[Spot], total: int | None = None) -> list[int]:
    """The people in each of some rooms that share a group's head count, or some `total`: by area, or by seats."""
    rooms: dict[str, list[str]] = {}
    for floor, room in spots:
        rooms.setdefault(floor, []).append(room)
    if total is None:
        total = _count(group, [survey.floors[floor].extent(names) for floor, names in rooms.items()])
    if len(spots) == 1:
        return [total]
    weights = []
    for floor, room in spots:
        size = survey.floors[floor].extent([room])
        weights.append(
            (size.seats if group.seats else size.floor_area) * survey.floors[floor].own_share(room, rooms[floor])
        )
    return apportioned(total, weights)


def apportioned(total: int, weights: Sequence[float]) -> list[int]:
    """Whole shares by Sainte-Laguë's method, under which taking one away with its share leaves the rest as they are."""
    sizes = np.round(weights, 3) if sum(weights) > 0.01 else np.ones(len(weights))
    shares = np.floor(sizes * total / sizes.sum() + 0.5)
    for _ in range(int(total - shares.sum())):
        shares[np.argmax(sizes / (shares + 0.5))] += 1
    for _ in range(int(shares.sum() - total)):
        shares[-1 - np.argmin(np.where(shares > 0, sizes / (shares - 0.5), np.inf)[::-1])] -= 1
    return list(map(int, shares))


def _floor_rows(
    floor: FloorSurvey, by_spot: dict[Spot, list[OccupancyRow]], anywhere: list[OccupancyRow]
) -> Iterator[OccupancyRow]:
    name, others = floor.floor.name, by_spot.get((floor.floor.name, ""), [])
    peopled = {room: row.name for room in floor.rooms for row in by_spot.get((name, room), ()) if row.people}
    reaches = [(row.name, _reach(row.group, floor)) for row in (*others, *anywhere) if row.group and row.people != 0]
    outer = {inner: group for room, group in peopled.items() for inner in floor.inner[room]}
    for room, shape in ((room.name, room.area) for room in floor.rooms.values()):
        rows = by_spot.get((name, room)) or [OccupancyRow(name, room, floor.extent([room]).code_area)]
        if all(row.people for row in rows):
            yield from rows
            continue
        near = (group for group, reach in reaches if reach is None or shape.relate_pattern(reach, "T********"))
        visitors = peopled.get(room) or outer.get(room) or next(near, "")
        yield from (row if row.people else replace(row, visitors=visitors) for row in rows)
    if not floor.rooms and not others:
        yield OccupancyRow(name, "", floor.extent(()).code_area, visitors=reaches[0][0] if reaches else "")
    yield from others


def _reach(group: Group, floor: FloorSurvey) -> shapely.Geometry | None:
    """Where on a floor the people of a group that is not by room may be, or `None` for anywhere."""
    region = floor.region((), group.area)
    if group.seats:
        seats = shapely.MultiPoint([seat.at for seat in floor.floor.seats])
        return seats if region is None else seats & region
    return shapely.MultiPoint(group.positions) if group.positions else region


def totals_of(rows: Iterable[OccupancyRow], survey: RoomSurvey) -> dict[str, FloorTotal]:
    """By floor, the totals of some rows. People who may be on any floor are under an empty name."""
    by_floor: dict[str, list[OccupancyRow]] = {}
    for row in rows:
        by_floor.setdefault(row.floor, []).append(row)
    totals = {}
    for floor, own in by_floor.items():
        rooms = {row.room: row for row in own if row.room}
        areas = {room: (row.area or 0) * survey.floors[floor].own_share(room, rooms) for room, row in rooms.items()}
        empty = [areas[room] for room, row in rooms.items() if row.is_empty]
        people = sum(row.people or 0 for row in own)
        totals[floor] = FloorTotal(len(rooms), sum(areas.values()), len(empty), sum(empty), people)
    return totals
