"""Putting a stair's shape or path into the building: its middle line, and the openings that it makes in the floors."""

import math
from dataclasses import replace
from functools import lru_cache
from itertools import compress
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Floor, PathPoint
from evacapp.building.heights import HEADROOM, elevation_near
from evacapp.building.stairs.assumed import SAME_LEVEL
from evacapp.building.stairs.parts import LEVEL, StairPart, parts_of
from evacapp.building.stairs.shapes import ROUND_A_WELL, StairShape, TooLowError, shape_path
from evacapp.building.stairs.unrolling import ONE_STEP
from evacapp.findings import InputError, Place
from evacapp.importers.shapes import polygons
from evacapp.study.assembly.door_placement import door_named
from evacapp.study.assembly.edited_floors import EditedFloors, floor_names
from evacapp.study.schema.fields import area
from evacapp.study.schema.passages import LandingTable, StairTable
from evacapp.text.message import tr

LANDING_DOORS = ("doors", "exits", "openings")
"""The kinds of a drawing's door that a landing may name."""
_CHINK = 0.3
"""Nobody passes between a stair and a wall that are closer than this (m)."""


def served_floors(site: EditedFloors, table: StairTable) -> list[tuple[str, LandingTable | None]]:
    """Each floor that a stair serves, with its stated landing; None where the stair is open to it."""
    user = tr('stair "{name}"', name=table.name)
    stated = [(floor.name, landing) for landing in table.landings for floor in site.each(landing.floor, user)]
    named = dict.fromkeys(floor.name for name in table.floors for floor in site.each(name, user))
    return [*stated, *((name, None) for name in named if name not in dict(stated))]


def discharge_floor(site: EditedFloors, table: StairTable) -> str | None:
    """The one floor that a stair's `discharge` names."""
    if table.discharge is None:
        return None
    names = floor_names(site.study, table.discharge, user=tr('the discharge of stair "{name}"', name=table.name))
    if len(names) > 1:
        message = tr(
            'stair "{name}": discharge names a repeated floor. Name one copy, such as "{floor}".',
            name=table.name,
            floor=names[0],
        )
        raise InputError("stair-discharge", message)
    if table.exit_width is None and names[0] not in dict(served_floors(site, table)):
        message = tr(
            'stair "{name}" discharges at "{floor}", but has no landing there and no exit. Add the landing, or state '
            "exit_width.",
            name=table.name,
            floor=names[0],
        )
        raise InputError("stair-discharge", message, Place(names[0]))
    return names[0]


def place_stair(site: EditedFloors, table: StairTable) -> tuple[PathPoint, ...]:
    """A stair's middle line, with its footprint taken out of the floors. It is empty if the shape is to be assumed."""
    if not (table.shape or table.path):
        return ()
    served = served_floors(site, table)
    if len(served) == 1 and table.exit_width is None:
        message = tr(
            'stair "{name}" serves only floor "{floor}", and so leads nowhere. Add its other floors, or state '
            "exit_width.",
            name=table.name,
            floor=served[0][0],
        )
        raise InputError("stair-one-floor", message, Place(served[0][0]))
    if table.path:
        path, levels = _stretched(site, table, served, _stated_path(table)), list[float]()
        outlet = _exit_level(site, table, {}, path[0][2], shapely.Point(path[0][:2]))
    else:
        path, levels, outlet = _from_shape(site, table, served)
    path = _with_exit_landing(table, path, outlet)
    parts = parts_of(np.array(path))
    for floor in list(site.floors.values()):
        own = parts
        if table.open_landings and floor.name in dict(served):
            between = (part for part in parts[1:-1] if not part.is_flight)
            shared = [part for part in between if abs(part.top - elevation_near(floor, part.line)) <= ONE_STEP]
            own = [part for part in parts if part not in shared]
        stated = area(table.area) if table.area and floor.name in dict(served) else shapely.Polygon()
        site.put(_with_opening(floor, own, levels, table.shape in ROUND_A_WELL, stated))
    return path


def _stated_path(table: StairTable) -> tuple[PathPoint, ...]:
    points, width = [], table.width
    for x, y, z, *stated in table.path or ():
        width = stated[0] if stated else width
        points.append((x, y, z, width))
    return tuple(points)


def _stretched(
    site: EditedFloors, table: StairTable, served: list[tuple[str, LandingTable | None]], path: tuple[PathPoint, ...]
) -> tuple[PathPoint, ...]:
    """A path whose `path_levels` are moved to the elevations of its floors."""
    if not table.path_levels:
        return path
    names = [name for name, _ in served]
    if len(table.path_levels) > len(names) and (outlet := discharge_floor(site, table)) and outlet not in names:
        names.append(outlet)
    if len(table.path_levels) != len(names) or min(np.diff(table.path_levels), default=1) <= 0:
        message = tr(
            'stair "{name}": path_levels needs one elevation for each of its {count} floors, from the lowest up.',
            name=table.name,
            count=len(served),
        )
        raise InputError("stair-path-levels", message)
    heights, stated = np.array(path)[:, 2], np.array(table.path_levels)
    names.sort(key=lambda name: site.floors[name].elevation)
    places = [shapely.Point(path[np.abs(heights - level).argmin()][:2]) for level in stated]
    true = [elevation_near(site.floors[name], place) for name, place in zip(names, places, strict=True)]
    moved = heights + np.interp(heights, stated, true - stated)
    return tuple((x, y, z, width) for (x, y, _, width), z in zip(path, moved.round(6).tolist(), strict=True))


def _exit_level(
    site: EditedFloors, table: StairTable, levels: dict[str, float], lowest: float, near: shapely.Point
) -> float | None:
    if table.exit_width is None:
        return None
    if floor := discharge_floor(site, table):
        return levels.get(floor, elevation_near(site.floors[floor], near))
    if table.exit_drop:
        return lowest - table.exit_drop * (not table.path)
    return 0.0


def _from_shape(
    site: EditedFloors, table: StairTable, served: list[tuple[str, LandingTable | None]]
) -> tuple[tuple[PathPoint, ...], list[float], float | None]:
    """The path, the elevations of its landings, and that of its exit.

    On a raked floor the height of an open landing depends on where the stair arrives, and that on the height.
    """
    assert table.shape
    assert table.start
    riser, tread = table.gradient
    keys = table.turn or "left", table.flight_count, table.well, table.landing_length
    shape, start = (
        StairShape(table.shape, table.start, table.direction or 0.0, riser / tread, *keys),
        shapely.Point(table.start),
    )
    places = {name: _door_middle(site.floors[name], table, landing) if landing else start for name, landing in served}
    for _ in range(6):
        floors = {name: elevation_near(site.floors[name], place) for name, place in places.items()}
        outlet = _exit_level(site, table, floors, min(floors.values()), start)
        levels = sorted(floors.values())
        if outlet is not None and min(abs(z - outlet) for z in levels) >= ONE_STEP:
            levels = sorted([*levels, outlet])
        if len(levels) < 2 or np.diff(levels).min() < SAME_LEVEL:
            message = tr(
                'stair "{name}" has a shape, but two of its floors, or its only floor and its exit, are at the same '
                "elevation. Give the floors their height or elevation.",
                name=table.name,
            )
            raise InputError("stair-level", message)
        try:
            path = shape_path(shape, levels, _storey_widths(site, table, floors, levels))
        except TooLowError:
            message = tr(
                'stair "{name}" rises too little in a storey to go round its well. Make the well narrower, or give '
                "another shape.",
                name=table.name,
            )
            raise InputError("stair-shape", message) from None
        for name in (name for name, landing in served if landing is None):
            places[name] = shapely.Point(min(path, key=lambda point: abs(point[2] - floors[name]))[:2])
        if all(abs(elevation_near(site.floors[name], places[name]) - z) < 0.01 for name, z in floors.items()):
            break
    return path, levels, outlet


def _door_middle(floor: Floor, table: StairTable, landing: LandingTable) -> shapely.Point:
    if landing.line is not None:
        return shapely.LineString(landing.line).centroid
    user = tr('the landing of stair "{name}"', name=table.name)
    return door_named(floor, landing.door or "", user, LANDING_DOORS).line.centroid


def _storey_widths(site: EditedFloors, table: StairTable, floors: dict[str, float], levels: list[float]) -> list[float]:
    """Each storey has the width that is stated for the nearest floor above its foot."""
    user, changes = tr('widths of stair "{name}"', name=table.name), []
    for name, width in table.widths.items():
        own = [floors[floor.name] for floor in site.each(name, user) if floor.name in floors]
        if not own or max(own) <= levels[0]:
            message = tr('{subject} names "{floor}", from which no flight of it leads down.', subject=user, floor=name)
            raise InputError("stair-widths", message)
        changes.append((max(own), width))
    return [min([(z, width) for z, width in changes if z > foot], default=(0, table.width))[1] for foot in levels[:-1]]


def _with_exit_landing(table: StairTable, path: tuple[PathPoint, ...], outlet: float | None) -> tuple[PathPoint, ...]:
    """An exit needs level ground, so an end that has none gets a landing for it."""
    if outlet is None:
        return path
    for end, inner in ((0, 1), (-1, -2)):
        (x, y, z, width), (inner_x, inner_y, inner_z, _) = path[end], path[inner]
        if abs(z - outlet) <= ONE_STEP:
            if abs(z - inner_z) < LEVEL:
                return path
            scale = max(width, table.exit_width or 0.0) / math.hypot(x - inner_x, y - inner_y)
            further = (x + scale * (x - inner_x), y + scale * (y - inner_y), z, width)
            return (further, *path) if end == 0 else (*path, further)
    if not any(abs(part.top - outlet) <= ONE_STEP for part in parts_of(np.array(path)) if not part.is_flight):
        message = tr(
            'stair "{name}" has its exit at elevation {elevation:g m}, where its path has no end and no landing. '
            "Change the path, or state discharge.",
            name=table.name,
            elevation=outlet,
        )
        raise InputError("stair-discharge", message)
    return path


def _ends_on(floor: Floor, parts: list[StairPart]) -> list[BaseGeometry]:
    """Where a stair may be stepped onto from a floor: the ends of its parts at that height."""
    ends = [(end, z) for part in parts for end, z in zip(part.ends, (part.bottom, part.top), strict=True)]
    return [end for end, z in ends if abs(z - elevation_near(floor, end)) <= ONE_STEP]


def _nooks(
    walkable: BaseGeometry, opening: BaseGeometry, around: BaseGeometry, ways: list[BaseGeometry]
) -> list[BaseGeometry]:
    """The floor behind a stair that only chinks join to the rest, and that none of some `ways` opens onto."""
    around = around.buffer(0.5, join_style="mitre")
    near = walkable & around.buffer(1, join_style="mitre")
    wide = polygons(near.buffer(-_CHINK / 2, join_style="mitre"))
    grown = [piece.buffer(_CHINK / 2 + 0.01, join_style="mitre") for piece in wide if around.covers(piece)]
    return [nook for nook in grown if nook.intersects(opening) and not shapely.dwithin(nook, ways, 0.1).any()]


def _with_opening(
    floor: Floor, parts: list[StairPart], levels: list[float], has_well: bool, stated: BaseGeometry
) -> Floor:
    """Take out of a floor what a stair leaves no headroom over or under, and a shape's adjoining storeys.

    The nooks that it shuts off go too, counting its `stated` area, which is taken out with its landings.
    """
    taken = []
    for part in parts:
        z = elevation_near(floor, part.line)
        below = max((level for level in levels if level < z - SAME_LEVEL), default=z)
        above = min((level for level in levels if level > z + SAME_LEVEL), default=z)
        is_served = bool(levels) and levels[0] - SAME_LEVEL < z < levels[-1] + SAME_LEVEL
        adjoins = is_served and part.top > below + LEVEL and part.bottom < above - LEVEL
        if adjoins or (part.top > z - HEADROOM and part.bottom < z + HEADROOM):
            taken.append(part.footprint)
    if not taken:
        return floor
    opening = _Opening(tuple(taken), has_well, max(part.width for part in parts), tuple(_ends_on(floor, parts)), stated)
    ways = tuple(door.line for door in (*floor.doors, *floor.exits, *floor.refuges))
    walkable, are_left = _cut_out(opening, floor.walkable, ways, tuple(room.area for room in floor.rooms))
    return replace(floor, walkable=walkable, rooms=tuple(compress(floor.rooms, are_left)))


class _Opening(NamedTuple):
    """What a stair takes of one floor, in plan. `width` (m) is its widest part's."""

    footprints: tuple[BaseGeometry, ...]
    has_well: bool
    width: float
    ends: tuple[BaseGeometry, ...]
    stated: BaseGeometry


@lru_cache(maxsize=32)
def _cut_out(
    own: _Opening, drawn: BaseGeometry, ways: tuple[BaseGeometry, ...], rooms: tuple[BaseGeometry, ...]
) -> tuple[BaseGeometry, tuple[bool, ...]]:
    """The floor that an opening leaves, and whether each room is left. They are kept, since storeys repeat."""
    opening = shapely.union_all(own.footprints)
    opening = opening.convex_hull if own.has_well else opening
    if (opening & drawn).area < 1e-3:
        return drawn, (True,) * len(rooms)
    pieces = sorted(shapely.get_parts(drawn - opening), key=lambda piece: -piece.area)
    around = opening.convex_hull.buffer(own.width)  # A well is often larger than its stair.
    offcuts = [
        piece
        for piece in pieces[1:]
        if piece.dwithin(opening, 0.001) and around.covers(piece)
        if not shapely.dwithin(piece, ways, 0.01).any()
    ]
    walkable = shapely.union_all([piece for piece in pieces if piece not in offcuts] or [shapely.Polygon()])
    if nooks := _nooks(walkable - own.stated, opening | own.stated, around, [*ways, *own.ends]):
        walkable = shapely.union_all(polygons(walkable - shapely.union_all(nooks)))
    return walkable, tuple(not room.intersects(around) or (room & walkable).area > 0.2 for room in rooms)
