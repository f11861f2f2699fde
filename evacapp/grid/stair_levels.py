"""A stair as a level of the layout, with a flow limit on each storey's flights and a merge at each landing."""

import itertools
import math
from dataclasses import replace

import numpy as np
from shapely import LineString

from evacapp.building import Building, Landing, Stair
from evacapp.building.heights import door_elevation
from evacapp.building.stairs.assumed import SAME_LEVEL
from evacapp.building.stairs.stairway import Stairway, Stop
from evacapp.grid.belts import riders, with_belt
from evacapp.grid.capacity import CLIMBING, LEVEL_K, Flows, climbing_share, speed_constant
from evacapp.grid.layout import FlowLimit, Level, SpeedZone
from evacapp.text.message import tr

_LEAD_IN = 0.2
"""Those on the stair wait this far (m) before a door at which they merge."""


def stair_as_exit(building: Building, stair: Stair, door: FlowLimit, flows: Flows) -> FlowLimit:
    """The exit that a stair with one landing stands for, when a floor is assessed alone."""
    capacity, landing = (
        stair.max_flow or flows.along(stair.width, stair.kind, stair.riser, stair.tread),
        stair.landings[0],
    )
    upward = stair.kind == "steps" and door_elevation(building.floor(landing.floor), landing.door) < 0
    least = min(door.capacity, capacity * (CLIMBING if upward else 1))
    return replace(door, name=stair.name, kind="exit", capacity=least, safe=True)


def stair_level(building: Building, way: Stairway) -> Level:
    """The strip that a stair is walked on. Its landings are walked at the speed of its flights, as SFPE has it."""
    stair = way.stair
    factor = speed_constant(stair.kind, *_gradient(stair)) / LEVEL_K
    zone = SpeedZone(way.strip, factor, stair.kind == "steps", (1.0, 0.0), _climbed_from(building, way))
    level = Level(stair.name, way.strip, is_stair=True, zones=(zone,), storage_density=stair.storage_density)
    return replace(level, belt=stair.belt, riders=riders(stair, way.length)) if stair.belt else level


def _gradient(stair: Stair) -> tuple[float, float]:
    """The riser and tread that set speed and flow. An escalator's high risers undo the gain of its gentle slope."""
    if stair.belt and stair.kind == "steps":
        return stair.riser, min(stair.tread, stair.riser * 279 / 178)
    return stair.riser, stair.tread


def _climbed_from(building: Building, way: Stairway) -> float:
    """Whoever climbs a stair that begins below ground may have come from the deepest floor by another."""
    foot = float(way.path[0, 2])
    return min(foot, *(floor.elevation for floor in building.floors)) if foot < 0 else foot


def stair_flow_limits(
    building: Building, way: Stairway, doors: dict[Landing, FlowLimit], flows: Flows, *, level: int, first: int
) -> list[FlowLimit]:
    """A stair's exit, flights and landings. It is to be level number `level`, and these are numbered from `first`."""
    stair, outlet, found = way.stair, way.exit or discharge_of(building, way), []
    flights = {
        (low, high): _flight(building, way, low, high, flows, level)
        for low, high in itertools.pairwise(way.stops)
        if high.elevation - low.elevation >= SAME_LEVEL or (low.landing and high.landing)
    }
    if outlet.landing is None:
        clear, line = flows.through(outlet.width), way.threshold(outlet)
        if outlet is way.stops[0] and way.is_assumed:  # The exit stands for the flights just above it.
            flights.pop((outlet, way.stops[1]), None)
            clear = min(clear, stair.max_flow or flows.along(stair.width, stair.kind, stair.riser, stair.tread))
        found.append(FlowLimit(stair.name, "exit", level, line, outlet.width, clear, safe=True, owner=stair.name))
    found += flights.values()
    for stop in way.stops:
        if stop.landing is None:
            continue
        twin, door = way.threshold(stop), doors[stop.landing]
        if not np.allclose(way.door_ends(stop)[0], door.line.coords[0], rtol=0, atol=1e-6):
            twin = twin.reverse()
        # Nobody leaves a protected stair for a floor, unless it has an exit or the stair ends there.
        goes_on = stop.side and (way.stops[0].along < stop.along < way.stops[-1].along)
        enters_only = (
            stair.protected and goes_on and stop is not outlet and not building.floor(stop.landing.floor).exits
        )
        door = replace(door, twin=(level, twin), safe=stair.protected, one_way=int(enters_only))
        before = stop.along + math.copysign(stop.width / 2 + _LEAD_IN, stop.along - outlet.along)
        if goes_on and stop.along != outlet.along and _LEAD_IN < before < way.length - _LEAD_IN:
            line, number = _across(way, before), first + len(found)
            line = line if stop.along > outlet.along else line.reverse()
            lead_in = FlowLimit("", "stair", level, line, line.length, math.inf, owner=stair.name)
            found.append(replace(lead_in, rival=number + 1, share=1 - stair.floor_share))
            door = replace(door, rival=number, share=stair.floor_share)
        found.append(door)
    return with_belt(way, found) if stair.belt else found


def discharge_of(building: Building, way: Stairway) -> Stop:
    """Where a stair with no exit leads: its stated floor, or else the one with an exit that is nearest the ground."""
    floors = {stop: building.floor(stop.landing.floor) for stop in way.stops if stop.landing}
    stated = way.stair.discharge
    return min(floors, key=lambda stop: (floors[stop].name != stated, not floors[stop].exits, abs(stop.elevation)))


def _across(way: Stairway, along: float) -> LineString:
    return LineString([(along, 0), (along, float(way.width_at(along)))])


def _flight(building: Building, way: Stairway, low: Stop, high: Stop, flows: Flows, level: int) -> FlowLimit:
    """The flow limit of the tightest part between two stops. Forward is down."""
    stair, middle = way.stair, (low.along + high.along) / 2
    options = []
    for part in () if way.is_assumed else way.parts:
        start, end = max(way.along[part.first], low.along), min(way.along[part.last], high.along)
        if end - start > 0.01:
            on_steps = flows.along(part.width, stair.kind, *_gradient(stair), radius=part.radius)
            flow = on_steps if part.is_flight else flows.through(part.width, "corridor")
            options.append((round(flow, 9), abs(start + end - 2 * middle), (start + end) / 2, part.width))
    usual = flows.along(stair.width, stair.kind, *_gradient(stair)), 0.0, middle, stair.width
    capacity, _, along, width = min(options, default=usual)
    capacity = min(capacity, stair.max_flow or math.inf) if stair.belt else stair.max_flow or capacity
    if low.landing and high.landing and low.landing.floor == high.landing.floor:
        name = stair.name
    elif high.landing:
        name = tr("{stair} below {floor}", stair=stair.name, floor=high.landing.floor)
    else:
        name = tr("{stair} below its exit", stair=stair.name)
    upward = float(climbing_share(high.elevation - _climbed_from(building, way))) if stair.kind == "steps" else 1.0
    return FlowLimit(name, "stair", level, _across(way, along), width, capacity, upward, owner=stair.name)
