"""What the plan of each floor shows of the stairs: their flights, and the people and cells on them.

Each point of a stair belongs to one plan: that of the next floor above it that the stair serves, or else of the last.
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np
import shapely

from evacapp.building import Building, Floor, Stair
from evacapp.building.places import TruePlaces
from evacapp.building.stairs.stairway import Stairway
from evacapp.building.stairs.unrolling import ONE_STEP
from evacapp.ensemble.replay import Moment
from evacapp.report.document.figures import PlanStair
from evacapp.report.sections.inputs.stations import belt_name
from evacapp.results.maps import Maps
from evacapp.text.message import joined, tr

_LEVEL = 0.02
_OUTLINE = np.array([(0, 0), (0.5, 0), (1, 0), (1, 1), (0.5, 1), (0, 1)])
"""Points round a square of the lattice, enough for it to bend at a turn."""


@lru_cache(maxsize=4)
def places_of(building: Building) -> TruePlaces:
    """A building's true places, which are kept since every plan needs them."""
    return TruePlaces(building)


def floors_showing(building: Building, way: Stairway, elevations: np.ndarray) -> np.ndarray:
    """For points of a stair at some elevations (m), the numbers of the floors on whose plans they are drawn."""
    numbers = {floor.name: number for number, floor in enumerate(building.floors)}
    tops, floors = np.array([(stop.elevation, numbers[stop.landing.floor]) for stop in way.stops if stop.landing]).T
    above = np.searchsorted(np.maximum.accumulate(tops), elevations - _LEVEL)
    return np.asarray(floors[np.minimum(above, len(floors) - 1)], int)


def stairs_on(building: Building, level: int) -> list[PlanStair]:
    """The stairs that serve a floor or pass through it, as its plan shows them."""
    floor, ways = building.floors[level], {way.stair.name: way for way in places_of(building).stairways}
    shown = []
    for stair in building.stairs:
        doors = [at.door for at in stair.landings if at.floor == floor.name]
        if way := ways.get(stair.name):
            shown += _stair_on(building, level, way)
        elif doors:
            shown.append(PlanStair(stair.name, (stair.width,), doors[0].line.envelope))
    return shown


def _stair_on(building: Building, level: int, way: Stairway) -> list[PlanStair]:
    floor, tops = building.floors[level], np.array([part.top for part in way.parts])
    own = [stop.elevation for stop in way.stops if stop.landing and stop.landing.floor == floor.name]
    if not own and not way.path[0, 2] - ONE_STEP <= floor.elevation <= way.path[-1, 2] + ONE_STEP:
        return []
    elevation = max(own, default=floor.elevation)
    shown = floors_showing(building, way, tops) == level
    parts = [part for part, is_shown in zip(way.parts, shown, strict=True) if is_shown]
    if not any(part.is_flight for part in parts):
        parts = sorted({*parts, *way.parts_at(elevation)}, key=lambda part: part.first)
    footprint = shapely.union_all([*(part.footprint for part in parts), *_passages(way, floor)])
    if not parts or not (own or _passes_through(floor, footprint)):
        return []
    widths = sorted({part.width for part in parts if part.is_flight}) or [way.stair.width]
    leads_up = parts[-1].top - elevation > elevation - parts[0].bottom
    riser = way.stair.riser if way.stair.kind == "steps" else None
    outlet = way.exit.width if way.exit and abs(way.exit.elevation - elevation) <= ONE_STEP else None
    if (belt := way.stair.belt) and (belt.running or len(own) > 1):  # Its arrow shows how it runs at ignition.
        leads_up = belt.running >= 0
    is_assumed = way.is_assumed and not (way.stair.belt and len(way.path) == 2)
    drawn = PlanStair(way.stair.name, tuple(widths), footprint, tuple(parts), riser, leads_up, is_assumed, outlet)
    return [replace(drawn, kind=belt_name(way.stair), running=_running(way.stair))]


def _running(stair: Stair) -> str:
    """How an escalator or a walkway runs over time; nothing for any other stair."""
    if (belt := stair.belt) is None:
        return ""
    words = {1: tr("runs up"), -1: tr("runs down"), 0: tr("stopped")}
    if stair.kind != "steps":  # It may be level.
        words |= {belt.running or 1: tr("runs"), -(belt.running or 1): tr("reversed")}
    states = [words[way] for way, _ in itertools.groupby(map(belt.direction, [0.0, *belt.changes]))]
    return joined(states, " → ")


def _passages(way: Stairway, floor: Floor) -> Iterator[shapely.Geometry]:
    """The ground between a stair and those of its doors on a floor that stand away from it."""
    for stop in way.stops:
        if stop.reach and stop.landing and stop.landing.floor == floor.name:
            edge = shapely.get_coordinates(way.threshold(stop)) - (0, stop.side * stop.reach)
            yield shapely.multipoints([*way.true_places(edge)[:, :2], *way.door_ends(stop)]).convex_hull


def _passes_through(floor: Floor, footprint: shapely.Geometry) -> bool:
    return bool(shapely.union(floor.walkable.convex_hull, floor.outline).dwithin(footprint, 1.0))


def people_in_plan(building: Building, moment: Moment) -> tuple[np.ndarray, np.ndarray]:
    """For everybody in a moment, the number of the floor on whose plan they are drawn, and their true x and y (m)."""
    floors, xy = moment.level.astype(int), moment.xy.astype(float)
    for level, way in enumerate(places_of(building).stairways, len(building.floors)):
        if (own := moment.level == level).any():
            places = way.true_places(moment.xy[own])
            floors[own], xy[own] = floors_showing(building, way, places[:, 2]), places[:, :2]
    return floors, xy


def stair_cells(building: Building, maps: Maps, levels: Sequence[int]) -> tuple[np.ndarray, np.ndarray]:
    """The numbers in `maps` of the stair cells on some floors' plans, and their outlines by [cell, point, axis]."""
    numbers, outlines = [np.empty(0, int)], [np.empty((0, len(_OUTLINE), 2))]
    for level, way in enumerate(places_of(building).stairways, len(building.floors)):
        cells = np.flatnonzero(maps.level == level)
        strip = maps.frames[level].to_plan(maps.square[cells, None] + _OUTLINE)
        own = np.isin(floors_showing(building, way, way.elevation_at(strip[..., 0].mean(axis=1))), levels)
        numbers.append(cells[own])
        outlines.append(way.true_places(strip[own])[:, :2].reshape(-1, len(_OUTLINE), 2))
    return np.concatenate(numbers), np.concatenate(outlines)
