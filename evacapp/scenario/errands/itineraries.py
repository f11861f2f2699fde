"""The stops of each itinerary as cells, and the goals that lead from one to the next."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from evacapp.findings import InputError, Place
from evacapp.grid.audit import components
from evacapp.scenario.errands.targets import Targets
from evacapp.scenario.population.sampling import Cohort, Population
from evacapp.scenario.routing.routes import Goal
from evacapp.scenario.zones import Zone, rooms_named
from evacapp.study.assembly.building import floor_names
from evacapp.study.schema.behaviour.errands import StopTable
from evacapp.study.schema.study import Study
from evacapp.text.message import tr

_REACH = 0.6
_SMALLEST_ROOM = 6
"""Cells. A smaller part of a room is a nook."""


@dataclass(frozen=True, eq=False)
class Visit:
    """One place on an itinerary, which entry number `entry` of its group's states. `zone` is its room or floor."""

    entry: int
    table: StopTable
    place: Place
    cells: tuple[int, ...]
    zone: Zone
    goal: int = -1


@dataclass(frozen=True, eq=False)
class Itinerary:
    """The visits of those in a group who start in some `cells`, and whose route has the last leg `end`."""

    group: int
    cells: np.ndarray
    end: int
    visits: tuple[Visit, ...]


def plan_itineraries(
    study: Study, zones: list[Zone], population: Population, targets: Targets
) -> tuple[Itinerary, ...]:
    """Legs within a floor share their goals with those on other floors, so that a tower's wardens need few."""
    found, on_floor = list[Itinerary](), dict[tuple[int, int], list[tuple[int, ...]]]()
    slots: dict[Visit, tuple[int, int]] = {}
    for cohort, _, end in targets.ends(each for each in population.cohorts if study.groups[each.group].itinerary):
        visits, before = list[Visit](), cohort.cells
        for visit in _visits(study, zones, cohort, end, targets):
            if not targets.reaches(targets.leading_to(visit.cells, end), as_drawn=True)[before].any():
                message = tr(
                    'group "{group}" cannot reach its stop at {place} on foot, and people take a lift only after their '
                    "last stop. Move it, or add the missing door or stair.",
                    group=cohort.name,
                    place=visit.place,
                )
                raise InputError("stop-unreachable", message, visit.place)
            if targets.reaches(targets.leading_to(visit.cells, end, same_floor=True))[before].all():
                places = on_floor.setdefault((end, int(targets.routes.grid.level[visit.cells[0]])), [])
                places += [visit.cells] * (visit.cells not in places)
                slots[visit] = end, places.index(visit.cells)
            visits.append(visit)
            before = np.array(visit.cells)
        found.append(Itinerary(cohort.group, cohort.cells, end, tuple(visits)))

    def goal_of(visit: Visit, end: int) -> Goal:
        if visit not in slots:
            return targets.leading_to(visit.cells, end)
        slot = slots[visit][1]
        alike = (
            cell for key, places in on_floor.items() if key[0] == end for each in places[slot:][:1] for cell in each
        )
        return targets.leading_to(alike, end, same_floor=True)

    return tuple(
        replace(own, visits=tuple(replace(each, goal=targets.add(goal_of(each, own.end))) for each in own.visits))
        for own in found
    )


def _visits(study: Study, zones: list[Zone], cohort: Cohort, end: int, targets: Targets) -> Iterator[Visit]:
    grid, user, before = targets.routes.grid, tr('the itinerary of group "{name}"', name=cohort.name), cohort.cells
    for entry, table in enumerate(study.groups[cohort.group].itinerary):
        floors = floor_names(study, table.floor, user=user) if table.floor else []
        floors = floors or [grid.layout.levels[level].name for level in np.unique(grid.level[cohort.cells])]
        if table.point is not None:
            if len(floors) > 1 and not table.floor:
                message = tr('{user} needs floor = "…" to say where its point is.', user=user)
                raise InputError("floor-unstated", message)
            own = (zone for zone in zones if zone.kind == "floor" and zone.name in floors)
            batches = [[_visit(targets, entry, table, zone, table.point)] for zone in own]
        else:
            rooms, batches = [each for each in zones if each.floor in floors and len(each.cells)], []
            for name in table.room:
                names = rooms_named([name], {room.name for room in rooms}, user=user)
                own = (part for room in rooms if room.name in names for part in _parts(targets, room))
                batches.append([_visit(targets, entry, table, room, _middle(targets, room)) for room in own])
        for batch in batches:
            while batch:
                ways = (targets.routes.distance(targets.leading_to(each.cells, end)) for each in batch)
                yield (visit := batch.pop(int(np.argmin([way[before].min() for way in ways]))))
                before = np.array(visit.cells)


def _parts(targets: Targets, room: Zone) -> list[Zone]:
    """Rooms that share a name are one zone, and each of them is visited."""
    grid = targets.routes.grid
    inside = np.isin(np.arange(len(grid)), room.cells)
    joined = grid.passable(shut=grid.layout.of_kind("door")) & inside[:, None] & inside[grid.link]
    labels = components(grid, joined)[room.cells]
    parts = sorted((room.cells[labels == label] for label in np.unique(labels)), key=len, reverse=True)
    return [replace(room, cells=cells) for cells in parts if len(cells) >= min(_SMALLEST_ROOM, len(parts[0]))]


def _middle(targets: Targets, room: Zone) -> tuple[float, float]:
    points = targets.routes.grid.xy[room.cells]
    x, y = points[np.argmin(np.hypot(*(points - points.mean(axis=0)).T))]
    return float(x), float(y)


def _visit(targets: Targets, entry: int, table: StopTable, zone: Zone, point: tuple[float, float]) -> Visit:
    grid, floor = targets.routes.grid, zone.floor or zone.name
    cells, place = grid.cells_near(grid.layout.level_named(floor), point, reach=_REACH), Place(floor, *point)
    if not len(cells):
        message = tr("the stop at {place} is in a wall or outside. Move its point onto the floor.", place=place)
        raise InputError("stop-unreachable", message, place)
    return Visit(entry, table, place, tuple(cells.tolist()), zone)
