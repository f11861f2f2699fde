"""From the study's groups to the cells that they may start in. Nobody is placed where there is no way out."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Building, Floor, Xy
from evacapp.findings import InputError, Place
from evacapp.grid.cells import Grid
from evacapp.grid.subcells import CELL
from evacapp.scenario.zones import rooms_named
from evacapp.study.assembly.building import floor_names
from evacapp.study.schema.distributions import Distribution
from evacapp.study.schema.fields import area
from evacapp.study.schema.people import Group
from evacapp.study.schema.presets import LOADS
from evacapp.study.schema.study import Study
from evacapp.text.message import joined, tr
from evacapp.text.wording import listed

DENSEST = 1 / CELL**2
_LARGEST_FITTING = 25.0
_SHIFT = 1.0
"""How far (m) someone may be moved from a stated place to find a free cell."""
_MOST_SEALED, _MOST_SEALED_OF_A_FLOOR = 0.5, 0.9
"""The shares of a group's floors, and of any one, that may have no way out and still pass for shafts and stores."""


@dataclass(frozen=True, eq=False)
class StartArea:
    """Where a group, or its part on one floor, may be. `floor_area` (m²) is what a density applies to.

    `code_area` is what a preset load factor applies to.
    """

    floor: str | None
    cells: np.ndarray
    floor_area: float = 0.0
    counted: bool = False
    anywhere: bool = False
    code_area: float = 0.0


def start_areas(group: Group, study: Study, building: Building, grid: Grid, reserved: set[int]) -> list[StartArea]:
    """A start area for each floor that the group names, or else one over the whole building.

    `reserved` holds the cells of all seats and positions so far, and gains this group's.
    """
    sets = floor_sets(group, study, building)
    return [_start_area(group, floors, grid, reserved, name) for name, floors in sets.items()]


def floor_sets(group: Group, study: Study, building: Building) -> dict[str | None, list[Floor]]:
    """The floors of each of a group's start areas: one that it names, by its name, or else all of them."""
    user = tr('group "{name}"', name=group.name)
    named = [copy for name in group.floor for copy in floor_names(study, name, user=user)]
    if not named and (group.area or group.positions) and len(building.floors) > 1:
        raise InputError(
            "floor-unstated", tr('{user} needs floor = "…", since the building has several floors.', user=user)
        )
    sets: dict[str | None, list[Floor]] = {name: [building.floor(name)] for name in named}
    return sets or {None: list(building.floors)}


def rooms_of(group: Group, floors: list[Floor], name: str | None) -> list[tuple[str, str]]:
    """The floor and the name of each room that a group names, in one of its `floor_sets`."""
    known = dict.fromkeys((floor.name, room.name) for floor in floors for room in floor.rooms)
    user = tr('group "{name}"', name=group.name)
    rooms = rooms_named(group.room, {room for _, room in known}, user=user, floor=name)
    return [(floor, room) for floor, room in known if room in rooms]


def _start_area(group: Group, floors: list[Floor], grid: Grid, reserved: set[int], name: str | None) -> StartArea:
    rooms = {room for _, room in rooms_of(group, floors, name)}
    cells, floor_area, code_area, wanted = [np.empty(0, int)], 0.0, 0.0, 0
    for floor in floors:
        level, region = grid.layout.level_named(floor.name), _region(group, floor, rooms)
        if group.positions or group.seats:
            points = list(group.positions) or seats_in(floor, region)
            wanted += len(points)
            cells.append(_cells_at(points, group, floor, grid, reserved))
        else:
            cells.append(grid.cells_on(level, region))
            walkable, coded = areas_in(floor, region, gross=is_gross(group))
            floor_area, code_area = floor_area + walkable, code_area + coded
    if group.seats and not wanted:
        raise InputError(
            "no-seats",
            tr(
                'group "{group}" has seats = true, but no seats were found there. Name their layer, as in layers = '
                '{{ seats = ["…"] }}, or give the group a count and an area.',
                group=group.name,
            ),
            Place(name),
        )
    found = np.concatenate(cells)
    if not len(found) and group.area and floor_area > 0:  # An area smaller than a cell still holds one person.
        inside = floors[0].walkable.intersection(area(group.area)).point_on_surface()
        found = grid.cells_near(grid.layout.level_named(floors[0].name), (inside.x, inside.y), reach=_SHIFT)[:1]
    if not len(found):
        raise InputError(
            "group-off-plan",
            tr(
                'the area of group "{group}" covers no floor that a person can stand on. Check its coordinates, which '
                "are in metres.",
                group=group.name,
            ),
            Place(name),
        )
    return StartArea(
        name, found, floor_area, bool(wanted), anywhere=not (wanted or group.area or group.room), code_area=code_area
    )


def seats_in(floor: Floor, region: BaseGeometry | None) -> list[Xy]:
    """Where the people of the seats in a region get up. With no region, those of the whole floor."""
    return [seat.stand for seat in floor.seats if region is None or shapely.intersects_xy(region, *seat.at)]


def is_gross(group: Group) -> bool:
    """Whether a group's load factor applies to the walls too. It never does in rooms."""
    return isinstance(group.load_factor, str) and LOADS[group.load_factor].gross and not group.room


def areas_in(floor: Floor, region: BaseGeometry | None, *, gross: bool) -> tuple[float, float]:
    """A region's walkable area (m²), and the area that a code's load factor applies to.

    That is with the furniture and columns, and if `gross` with the walls.
    """
    own = floor.walkable if region is None else floor.walkable.intersection(region)
    if gross:
        return own.area, max(own.area, float((floor.outline if region is None else floor.outline & region).area))
    rings = [ring for part in shapely.get_parts(own) if isinstance(part, shapely.Polygon) for ring in part.interiors]
    return own.area, float(
        own.area + sum(hole.area for hole in map(shapely.Polygon, rings) if hole.area < _LARGEST_FITTING)
    )


def _region(group: Group, floor: Floor, rooms: set[str]) -> BaseGeometry | None:
    regions = [area(group.area)] if group.area else []
    if group.room:
        regions.append(shapely.union_all([room.area for room in floor.rooms if room.name in rooms]))
    return shapely.intersection_all(regions) if regions else None


def _cells_at(points: list[Xy], group: Group, floor: Floor, grid: Grid, reserved: set[int]) -> np.ndarray:
    level, cells = grid.layout.level_named(floor.name), []
    for point in points:
        near = grid.cells_near(level, point, reach=_SHIFT)
        free = next((int(cell) for cell in near if cell not in reserved), None)
        place = Place(floor.name, *point)
        if free is not None:
            reserved.add(free)
            cells.append(free)
        elif len(near):
            raise InputError(
                "too-many-people",
                tr(
                    'group "{group}" has more people around {place} than fit, at one to each {cell:g m} square. '
                    "Spread them out, and give each seat or position to one group only.",
                    cell=CELL,
                    group=group.name,
                    place=place,
                ),
                place,
            )
        elif shapely.intersects_xy(floor.walkable, *point):
            raise no_way_out(
                tr(
                    'group "{group}" has no way out from {place}: it is in a gap too narrow to walk along.',
                    group=group.name,
                    place=place,
                ),
                place,
            )
        else:
            raise InputError(
                "person-off-plan",
                tr(
                    'group "{group}" has a person at {place}, which is in a wall or outside. Move that position.',
                    group=group.name,
                    place=place,
                ),
                place,
            )
    return np.array(cells, int)


def no_way_out(problem: str, place: Place) -> InputError:
    """The refusal of a group that is cut off: a sentence that says so, and the remedy."""
    return InputError(
        "no-way-out", joined([problem, tr("Add the missing door, exit or stair, or place the group elsewhere.")]), place
    )


def sealed_floors_text(names: list[str]) -> str:
    """The sentence that names every floor from which nobody could leave."""
    return tr("These floors have no way out: {names}.", names=listed(names, most=40))


def refuse_mostly_sealed(group: Group, grid: Grid, cells: np.ndarray, lost: np.ndarray) -> None:
    """Refuse to put a group that may be anywhere into the small part of its `cells` that are not `lost`."""
    levels = len(grid.layout.levels)
    whole, sealed = (np.bincount(grid.level[each], grid.area[each], levels) for each in (cells, lost))
    worst = np.flatnonzero(sealed > _MOST_SEALED_OF_A_FLOOR * whole)
    if sealed.sum() > _MOST_SEALED * whole.sum():
        worst = np.flatnonzero(sealed > _MOST_SEALED * whole)
    if len(worst):
        among = lost[grid.level[lost] == worst[sealed[worst].argmax()]]
        place = grid.place(among[len(among) // 2])
        message = tr(
            'group "{group}" may be anywhere, but {area:,.0f m²} of {floors} ({share:.0f} %) have no way out, as at '
            "{place}. Add the missing doors, exits or stairs; or if nobody is there, add that space to voids.",
            group=group.name,
            area=sealed[worst].sum(),
            floors=listed([grid.layout.levels[level].name for level in worst], most=40),
            share=100 * sealed[worst].sum() / whole[worst].sum(),
            place=place,
        )
        raise InputError("no-way-out", message, place)


def stated_count(group: Group, floor_area: float, code_area: float, places: int) -> int:
    """The most people that a group has in a place with some `areas_in` it, and some seats or positions.

    A density or a load factor is rounded up.
    """
    if isinstance(group.count, Distribution):
        return round(group.count.limits[1])
    if group.count is not None:
        return group.count
    if isinstance(group.load_factor, str):
        return math.ceil(code_area / LOADS[group.load_factor].area - 1e-6)
    if group.seats or group.positions:
        return places
    return math.ceil(floor_area * (group.density or 1 / (group.load_factor or 1)) - 1e-6)


def head_count(group: Group, start_area: StartArea) -> int:
    """How many people a group has in one of its start areas. More than there are seats or cells are refused."""
    count = stated_count(group, start_area.floor_area, start_area.code_area, len(start_area.cells))
    room = (
        len(start_area.cells)
        if start_area.counted
        else min(len(start_area.cells), math.ceil(start_area.floor_area * DENSEST))
    )
    if count > room and not group.arrives:
        if start_area.counted:
            problem = tr(
                'group "{group}" has {count} people, but there are {room} seats.',
                group=group.name,
                count=count,
                room=room,
            )
        else:
            problem = tr(
                'group "{group}" has {count} people, but its {floor_area:.1f m²} hold at most {room}.',
                group=group.name,
                count=count,
                floor_area=start_area.floor_area,
                room=room,
            )
        message = joined([problem, tr("Reduce the number, or give the group more room.")])
        raise InputError("too-many-people", message, Place(start_area.floor))
    return count
