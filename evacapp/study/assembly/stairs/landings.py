"""Fitting a stair's landings to its floors."""

import itertools
import math
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
import shapely

from evacapp.building import Door, Floor, Landing, PathPoint, Stair
from evacapp.building.heights import HEADROOM, door_elevation, elevation_near
from evacapp.building.openings import longest_stretch
from evacapp.building.stairs.assumed import SAME_LEVEL
from evacapp.building.stairs.parts import LEVEL, StairPart, parts_of
from evacapp.building.stairs.unrolling import FARTHEST_DOOR, ONE_STEP, attachment
from evacapp.findings import Finding, InputError, Place
from evacapp.study.assembly.door_placement import (
    door_named,
    fit_door,
    refuse_overlap,
    widening_warning,
)
from evacapp.study.assembly.doors import claim_doorway
from evacapp.study.assembly.edited_floors import EditedFloors
from evacapp.study.assembly.stairs.belts import belt_of
from evacapp.study.assembly.stairs.placing import LANDING_DOORS, discharge_floor, served_floors
from evacapp.study.schema.fields import area
from evacapp.study.schema.passages import LandingTable, StairTable
from evacapp.text.advice import advised
from evacapp.text.message import tr

_LARGEST_WELL = 45.0
_NARROWEST_MOUTH = 0.6
_ONE_TREAD_LESS = 1.15
"""A flight is drawn with one tread fewer than it has risers, and so looks steeper by up to this factor."""


def as_stair_table(stair: Stair) -> StairTable:
    """A reader's stair as a study would state it, so that it is fitted to the floors and checked in the same way."""
    landings = tuple(
        LandingTable.model_construct(
            floor=landing.floor,
            line=tuple(landing.door.line.coords),
            width=landing.door.width,
            self_closing=landing.door.self_closing,
        )
        for landing in stair.landings
    )
    keys: dict[str, Any] = vars(stair) | {"landings": landings, "shape": None, "path": stair.path or None}
    return StairTable.model_construct(**keys)


def fit_stair(site: EditedFloors, table: StairTable, path: tuple[PathPoint, ...]) -> Stair:
    """Fit a stair's landings to their floors, and give the stair with its landings from the lowest up."""
    levels, served = {}, served_floors(site, table)
    belt = belt_of(site, table, served)
    for name, stated in served:
        own = stated or _open_landing(site.floors[name], table, np.array(path))
        landing = _fit_landing(site, site.floors[name], table, own, is_open=stated is None)
        levels[landing] = door_elevation(site.floors[name], landing.door)
    landings = sorted(levels, key=levels.__getitem__)
    if path:
        _refuse_missed_landings(table, np.array(path), levels)
    for lower, upper in itertools.pairwise(landings):
        may_be_level = table.kind == "walkway" or (table.path and lower.floor != upper.floor)
        if levels[upper] - levels[lower] < SAME_LEVEL and not may_be_level:
            raise InputError(
                "stair-level",
                tr(
                    'stair "{name}" joins "{lower}" and "{upper}", which are at the same elevation. Give each floor '
                    "one landing, and the floors their height or elevation.",
                    name=table.name,
                    lower=lower.floor,
                    upper=upper.floor,
                ),
            )
    if belt and landings[0].floor == landings[1].floor:
        names = f"{table.name} 1", f"{table.name} 2"
        landings = [replace(at, door=replace(at.door, name=name)) for at, name in zip(landings, names, strict=True)]
    riser, tread = _steepest(site, table, path) if table.path else table.gradient
    return Stair(
        name=table.name,
        width=min((point[3] for point in path[:-1]), default=table.width),
        riser=riser,
        tread=tread,
        landings=tuple(landings),
        landing_length=2 * table.width * (not belt) if table.landing_length is None else table.landing_length,
        kind="ramp" if path and path[-1][2] - path[0][2] < LEVEL else table.ground,
        flights=table.flight_count,
        protected=table.protected,
        floor_share=table.floor_share,
        exit_width=table.exit_width,
        exit_drop=table.exit_drop or 0.0,
        max_flow=table.max_flow,
        storage_density=table.storage_density,
        discharge=discharge_floor(site, table),
        path=path,
        shape=table.shape or "",
        belt=belt,
    )


def _steepest(site: EditedFloors, table: StairTable, path: tuple[PathPoint, ...]) -> tuple[float, float]:
    """The riser and tread (m) of a stair whose path may be steeper than its steps. The steeper of the two counts."""
    riser, tread = table.gradient
    flights = [part for part in parts_of(np.array(path)) if part.is_flight]
    going = min((riser * part.line.length / (part.top - part.bottom) for part in flights), default=tread)
    drawn = going * _ONE_TREAD_LESS if table.ground == "steps" else going
    if drawn >= tread or (table.ground == "steps" and all(_has_its_treads(part, riser, tread) for part in flights)):
        return riser, tread
    if drawn < (0.15 if table.ground == "steps" else (4.7 if table.has_belt else 6) * riser - 1e-6):
        message = tr(
            'stair "{name}" has a flight of {angle:.0f}° in its path, which is too steep. Check the path: each point '
            "is x, y and elevation, in metres.",
            name=table.name,
            angle=math.degrees(math.atan2(riser, going)),
        )
        raise InputError("stair-too-steep", message)
    if table.tread is not None:
        message = tr(
            'The path of stair "{name}" is steeper than its riser and tread, so a tread of {going:.3f m} is used.',
            name=table.name,
            going=going,
        )
        site.findings.append(Finding("stair-steeper", "warning", message))
    return riser, round(going, 3)


def _has_its_treads(flight: StairPart, riser: float, tread: float) -> bool:
    """Whether a flight is long enough for one tread fewer than its risers, which a short one may be though steep."""
    risers = (flight.top - flight.bottom) / riser
    return bool(flight.line.length > 0.98 * tread * max(risers - 1, 0.75 * risers))


def _open_landing(floor: Floor, stair: StairTable, path: np.ndarray) -> LandingTable:
    """The edge across which a stair is open to a floor: an end of it, or else a side of a landing. No wall is cut.

    The stair lies to the left of the line.
    """
    points = path[:, :2] @ (1, 1j)
    headings = np.diff(points) / np.abs(np.diff(points))
    edges = [(0, points[0], -headings[0], 0.0), (len(path) - 1, points[-1], headings[-1], 0.0)]
    for part in parts_of(path):
        if part.is_flight:
            edges += [(part.last, points[part.last], headings[part.last - 1], 0.5)] * stair.open_landings
            continue
        middle = complex(*part.line.interpolate(0.5, normalized=True).coords[0])
        for leg, share, side in itertools.product(range(part.first, part.last), (0.5, 0, 1), (1j, -1j)):
            at, outward = points[leg] + share * (points[leg + 1] - points[leg]), headings[leg] * side
            edges.append((leg, at + outward * part.width / 2, outward, 1 + abs(at - middle)))
    level, narrowed = [], []
    for n, at, outward, _ in sorted(edges, key=lambda edge: round(edge[3], 3)):
        if abs(path[n, 2] - elevation_near(floor, shapely.Point(at.real, at.imag))) <= ONE_STEP:
            level.append(at)
            width = path[min(n, len(path) - 2) - (stair.open_landings and 0 < n < len(path) - 1), 3]
            first, last = _open_stretch(floor, at, outward, width)
            line = (round(first.real, 6), round(first.imag, 6)), (round(last.real, 6), round(last.imag, 6))
            if abs(last - first) > 0.99 * width:
                return LandingTable.model_construct(floor=floor.name, line=line)
            narrowed.append((abs(last - first), line))
    if narrowed and max(narrowed)[0] >= _NARROWEST_MOUTH:
        return LandingTable.model_construct(floor=floor.name, line=max(narrowed)[1])
    if not level:
        raise _no_landing(stair, floor.name, floor.elevation)
    place = Place(floor.name, level[0].real, level[0].imag)
    message = tr(
        'stair "{name}" reaches its floor at {place}, but there is no open floor before it. Check its start, direction '
        "and turn; if a door leads onto it, state that in landings.",
        name=stair.name,
        place=place,
    )
    raise InputError("stair-misses-floor", message, place)


def _open_stretch(floor: Floor, middle: complex, outward: complex, width: float) -> tuple[complex, complex]:
    """The ends of the longest part of an edge that has open floor before it. A few centimetres of jamb do not count."""
    along = np.linspace(-width / 2, width / 2, round(width / 0.05) + 1)
    before = middle + outward * np.add.outer([0.06, 0.2, 0.4], 1j * along.clip(-width / 2 + 0.08, width / 2 - 0.08))
    is_open = shapely.intersects_xy(floor.walkable, before.real, before.imag).all(axis=0)
    if (stretch := longest_stretch(is_open)) is None:
        return middle, middle
    first, last = stretch
    return middle + 1j * outward * along[first], middle + 1j * outward * along[last]


def _no_landing(stair: StairTable, floor: str, elevation: float) -> InputError:
    message = tr(
        'stair "{name}" has no end and no landing at the height of floor "{floor}", {elevation:g m}. The third number '
        "of each point of a path is its elevation.",
        name=stair.name,
        floor=floor,
        elevation=round(elevation, 2),
    )
    return InputError("stair-misses-floor", message, Place(floor))


def _refuse_missed_landings(stair: StairTable, path: np.ndarray, levels: dict[Landing, float]) -> None:
    parts = parts_of(path)
    for landing, elevation in levels.items():
        middle = landing.door.line.centroid.coords[0]
        for part in parts:
            is_near = part.is_flight and part.top > elevation - HEADROOM and part.bottom < elevation + HEADROOM
            if is_near and (landing.door.line & part.footprint.buffer(-0.1)).length > 0.2:
                place = Place(landing.floor, *middle)
                message = tr(
                    'the landing of stair "{name}" at {place} lies across its flights. Check its start and direction.',
                    name=stair.name,
                    place=place,
                )
                raise InputError("stair-misses-floor", message, place)
        if (met := attachment(path, np.array(middle), elevation)) is None:
            raise _no_landing(stair, landing.floor, elevation)
        gap = met.gap - (0 if met.side else path[met.leg, 3])  # An end has no landing of its own before it.
        if gap > FARTHEST_DOOR:
            place = Place(landing.floor, *middle)
            message = tr(
                'the landing of stair "{name}" at {place} is {gap:.1f m} from the stair, and may be {limit:g m} at '
                "most. Move one of them, or name the floor in floors and leave that landing out.",
                name=stair.name,
                place=place,
                gap=gap,
                limit=FARTHEST_DOOR,
            )
            raise InputError("stair-misses-floor", message, place)


def _fit_landing(site: EditedFloors, floor: Floor, stair: StairTable, table: LandingTable, *, is_open: bool) -> Landing:
    user = tr('the landing of stair "{name}"', name=stair.name)
    drawn = floor.walkable
    if stair.area is not None:
        floor = replace(floor, walkable=floor.walkable - area(stair.area))
    if table.line is None:
        door = door_named(floor, table.door or "", user, LANDING_DOORS)
    else:
        line = shapely.LineString(table.line)
        door = Door(f"{stair.name} at {floor.name}", line, line.length)
        if is_open:  # A curved stair leaves slivers of floor behind the line.
            floor = replace(floor, walkable=floor.walkable - line.buffer(0.4, single_sided=True))
    floor, door = fit_door(floor, door, table, user, inner=False)
    site.findings += widening_warning(floor, door, drawn)
    floor, door = claim_doorway(site, floor, door)
    refuse_overlap(floor, door, user, site.landings[floor.name])
    site.put(floor if is_open else _without_enclosure(floor, door, site.findings))
    site.landings[floor.name].append(replace(door, name=f"{stair.name} at {floor.name}"))
    return Landing(floor.name, site.landings[floor.name][-1])


def _without_enclosure(floor: Floor, door: Door, findings: list[Finding]) -> Floor:
    """Drop the drawn stairwell behind a landing's line, since the stair has a space of its own.

    It is the smaller side, if the line cuts it off and it holds no other door.
    """
    if (well := _smaller_side(door.line, floor.walkable)) is None:
        return floor
    if any(well.dwithin(other.line, 0.01) for other in (*floor.doors, *floor.exits, *floor.refuges)):
        return floor
    if well.area > _LARGEST_WELL:
        place = Place(floor.name, *well.point_on_surface().coords[0])
        message = advised(
            tr(
                "{area:,.0f m²} at {place} lie behind a stair's landing, and are left out as its well.",
                area=well.area,
                place=place,
            ),
            tr(
                "If they are a room, move the landing's line to where the stair begins; if not, state them as the "
                "stair's area."
            ),
        )
        findings.append(Finding("well-large", "warning", message, place, unconfirmed=True))
    rooms = tuple(room for room in floor.rooms if not shapely.contains_xy(well, *room.anchor))
    return replace(floor, walkable=floor.walkable - well, rooms=rooms)


@lru_cache(maxsize=32)
def _smaller_side(line: shapely.LineString, walkable: shapely.Geometry) -> shapely.Polygon | None:
    """None unless the line cuts the floor in two. It is kept, since storeys repeat."""
    cut = line.buffer(0.001, cap_style="square")
    sides = [part for part in shapely.get_parts(walkable - cut) if part.dwithin(cut, 1e-4) and part.area > 0.01]
    return min(sides, key=lambda part: part.area) if len(sides) == 2 else None
