"""A building in height: its section, with how many people use each stair, lift and exit, and its axonometric view."""

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from evacapp.building import Building, Floor, Lift
from evacapp.building.heights import above_foot, door_elevation, elevation_near, slope_rise
from evacapp.building.stairs.stairway import Stairway, Stop
from evacapp.building.stairs.unrolling import ONE_STEP
from evacapp.grid.frame import main_direction
from evacapp.report.document.blocks import Block, Figures
from evacapp.report.document.figures import Section, SectionDoor, SectionExit, SectionFloor, SectionLift, SectionStair
from evacapp.report.figures.axonometric_view import axonometric_of
from evacapp.report.figures.plans import base_outcome
from evacapp.report.figures.stair_plans import places_of
from evacapp.results.assessment import Assessment, PassageUse
from evacapp.results.behaviour.errands import LiftUse
from evacapp.text.message import in_english, joined, tr

_SLIVER = 0.1


def has_heights(building: Building) -> bool:
    """Whether a building has a lift, a stair that people walk, or a floor that is known not to be level."""
    uneven = any(floor.tiers or any(slope.uphill for slope in floor.slopes) for floor in building.floors)
    return uneven or bool(building.lifts or places_of(building).stairways)


def axonometric(assessment: Assessment) -> Iterator[Block]:
    """One figure: the study's own building, seen obliquely from above."""
    building = base_outcome(assessment).building
    sentences = [tr("Axonometric view of the building as simulated, with its walls cut off low.")]
    if len(building.floors) > 1:
        sentences.append(
            tr("The floors are drawn apart and the stairs stretched to meet them: heights are not to scale.")
        )
    if any(way.is_assumed and not way.stair.belt for way in places_of(building).stairways):
        sentences.append(tr("Where only a stair's doors are known, its shape is assumed."))
    yield Figures([axonometric_of(building, _longer_side(building))], joined(sentences))


def section_of(building: Building, passages: Sequence[PassageUse], lifts: Sequence[LiftUse] = ()) -> Section:
    """A building seen from the side, across its rakes, with the people who use some `passages` and `lifts`."""
    axis, ways = _axis(building), places_of(building).stairways
    return Section(
        tuple(SectionFloor(floor.name, floor.elevation, tuple(_profile(floor, axis))) for floor in building.floors),
        tuple(_stair(building, way, passages, axis) for way in ways),
        tuple(_exit(building, use, axis) for use in passages if use.kind in ("exit", "refuge")),
        tuple(_lift(building, lift, lifts, axis) for lift in building.lifts),
    )


def _lift(building: Building, lift: Lift, uses: Sequence[LiftUse], axis: np.ndarray) -> SectionLift:
    use = next((each for each in uses if each.name == lift.name), LiftUse(lift.name, 0, closed=False))
    doors = {
        at.floor: SectionDoor(
            at.floor,
            door_elevation(building.floor(at.floor), at.door),
            float(axis @ at.door.line.centroid.coords[0]),
            use.closed,
        )
        for at in lift.landings
    }
    low, *_, high = (door.elevation for door in doors.values())
    passed = tuple(f.elevation for f in building.floors if f.name not in doors and low < f.elevation < high)
    discharge = doors[lift.discharge].elevation
    return SectionLift(lift.name, round(use.people), tuple(doors.values()), discharge, passed, use.closed)


def _axis(building: Building) -> np.ndarray:
    """The unit direction in plan that runs across the page: that of most of the rakes, or else the longer side's."""
    slopes = [slope for floor in building.floors for slope in floor.slopes if slope.uphill]
    if slopes:
        turned = [complex(*(slope.uphill or (0, 0))) ** 2 * slope.area.area * slope_rise(slope) for slope in slopes]
        angle = float(np.angle(sum(turned))) / 2
        return np.array([math.cos(angle), math.sin(angle)])
    return _longer_side(building)


def _longer_side(building: Building) -> np.ndarray:
    """The unit direction of the largest floor's longer side."""
    walkable = max((floor.walkable for floor in building.floors), key=lambda area: area.area)
    angle = main_direction(walkable)
    sides = np.array([(math.cos(angle), math.sin(angle)), (-math.sin(angle), math.cos(angle))])
    return np.asarray(sides[np.ptp(shapely.get_coordinates(walkable) @ sides.T, axis=0).argmax()])


def _profile(floor: Floor, axis: np.ndarray) -> Iterator[shapely.Geometry]:
    """The level parts and slopes of a floor, as distance along the axis and elevation."""
    slopes, level = [slope for slope in floor.slopes if slope.uphill], floor.walkable
    if slopes or floor.tiers:
        others = shapely.union_all([*(slope.area for slope in slopes), *(tier.area for tier in floor.tiers)])
        level = level - others.buffer(_SLIVER, join_style="mitre")
    for area, height in [(level, 0.0), *((tier.area, tier.height) for tier in floor.tiers)]:
        for part in () if area.is_empty else shapely.get_parts(area):
            along, z = shapely.get_coordinates(part) @ axis, floor.elevation + height
            yield shapely.LineString([(along.min(), z), (along.max(), z)])
    for slope in slopes:
        for part in shapely.get_parts(slope.area):
            xy = shapely.get_coordinates(part)
            side = np.column_stack([xy @ axis, floor.elevation + slope.base + above_foot(slope, xy)])
            yield shapely.multipoints(side).convex_hull


def _exit(building: Building, use: PassageUse, axis: np.ndarray) -> SectionExit:
    place, along = use.place, None
    if place.x is None or place.y is None:
        way = next(way for way in places_of(building).stairways if way.stair.name == place.floor)
        elevation = (way.exit or way.stops[0]).elevation
    else:
        elevation = elevation_near(building.floor(place.floor or ""), shapely.Point(place.x, place.y))
        along = float(axis @ (place.x, place.y))
    return SectionExit(use.name, elevation, along, round(use.people), use.closed, use.kind == "refuge")


def _stair(building: Building, way: Stairway, passages: Sequence[PassageUse], axis: np.ndarray) -> SectionStair:
    name = way.stair.name
    inside = {in_english(use.name): use for use in passages if use.place.x is None and use.place.floor == name}
    landings = {(use.name, use.place.floor): use for use in passages if use.kind == "landing"}

    def use_of(stop: Stop) -> PassageUse | None:
        return landings.get((stop.landing.door.name, stop.landing.floor)) if stop.landing else inside.get(name)

    uses = [use_of(stop) for stop in way.stops]
    doors = tuple(
        SectionDoor(
            stop.landing.floor if stop.landing else None,
            stop.elevation,
            float(axis @ stop.landing.door.line.centroid.coords[0]) if stop.landing else None,
            bool(use and use.closed),
        )
        for stop, use in zip(way.stops, uses, strict=True)
    )
    storeys = []
    for low, high in itertools.pairwise(way.stops):
        use = inside.get(in_english(_flight_name(name, high))) or (None if low.landing else use_of(low))
        if use and high.elevation - low.elevation > _SLIVER:
            storeys.append((low.elevation, high.elevation, round(use.people)))
    served = {door.floor for door in doors}
    passed = [
        floor.elevation
        for floor in building.floors
        if floor.name not in served
        and doors[0].elevation < floor.elevation < doors[-1].elevation
        and all(abs(floor.elevation - door.elevation) > ONE_STEP for door in doors)
    ]
    return SectionStair(
        name,
        round(sum(use.people for use in uses if use) / 2),  # Each person comes onto it once, and leaves it once.
        tuple((part.bottom, part.top) for part in way.parts if part.is_flight),
        doors,
        tuple(storeys),
        tuple(passed),
    )


def _flight_name(stair: str, top: Stop) -> str:
    """The name under which the results hold the flights below a stop."""
    if top.landing:
        return tr("{stair} below {floor}", stair=stair, floor=top.landing.floor)
    return tr("{stair} below its exit", stair=stair)
