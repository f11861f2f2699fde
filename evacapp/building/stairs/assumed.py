"""A plausible shape for a stair of which only the landings' lines are known: a dog-leg behind each door.

The length of its walk follows from its rise, its `flights` and its `landing_length`, and not from that shape.
"""

import itertools
import math

import numpy as np
import shapely

from evacapp.building.elements import Building, Floor, Landing, Stair
from evacapp.building.heights import door_elevation
from evacapp.building.openings import axes
from evacapp.building.stairs.stairway import Stairway, Stop

USUAL_STOREY = 3.5
SAME_LEVEL = 0.1
_BESIDE = 0.8
"""The least length (m) of strip between two ways on or off it."""


def assumed_stairway(building: Building, stair: Stair, exit_elevation: float | None) -> Stairway:
    """Unroll a stair that has no path. `exit_elevation` (m) is that of its own exit, if it has one."""
    stops = _stops(building, stair, exit_elevation)
    doors = [stop for stop in stops if stop.landing]
    frames = []
    for stop in stops:
        landing = min(doors, key=lambda door: abs(door.along - stop.along)).landing
        assert landing is not None
        frames.append(_behind(building.floor(landing.floor), landing, stair.width))
    rows: list[np.ndarray] = []
    for (low, high), (below, above) in zip(itertools.pairwise(stops), itertools.pairwise(frames), strict=True):
        if high.along > low.along:
            plan, shares = _storey(building, stair, low, high, below, above)
            z = low.elevation + shares * (high.elevation - low.elevation)
            walked = np.cumsum(np.hypot(np.abs(np.diff(plan, prepend=plan[0])), np.diff(z, prepend=z[0])))
            along = low.along + walked / walked[-1] * (high.along - low.along)
            rows.append(np.column_stack([plan.real, plan.imag, z, np.full(len(z), stair.width), along]))
    table = np.concatenate(rows)
    table = table[np.append(np.hypot(*np.diff(table[:, :2], axis=0).T) > 1e-6, True)]
    table[0, 4] = 0.0
    return Stairway(stair, table[:, :4], table[:, 4], tuple(stops), is_assumed=True)


def _stops(building: Building, stair: Stair, exit_elevation: float | None) -> list[Stop]:
    """No two doors overlap, however low the storey. An exit between the ends faces the door of its floor."""
    ways: list[tuple[float, float, Landing | None]] = [
        (door_elevation(building.floor(at.floor), at.door), at.door.width, at) for at in stair.landings
    ]
    if exit_elevation is not None:
        under = sum(z < exit_elevation + SAME_LEVEL for z, _, _ in ways) * (exit_elevation > ways[0][0] + SAME_LEVEL)
        ways.insert(under, (exit_elevation, stair.exit_width or 0.0, None))
    sides = [0, *(1 if landing else -1 for _, _, landing in ways[1:-1]), 0]
    stops = [Stop(0.0, *ways[0])]
    for (z, width, landing), side in zip(ways[1:], sides[1:], strict=True):
        last = stops[-1]
        halves = [width / 2 * bool(side or landing), last.width / 2 * bool(last.side or last.landing)]
        least = _BESIDE + sum(halves) * (len(ways) > 2 or exit_elevation is not None)
        if z - last.elevation >= SAME_LEVEL or (landing and last.landing):
            flights = flights_between(building, stair, last.elevation, z, to_exit=not (landing and last.landing))
            walk = (z - last.elevation) * math.hypot(1, stair.tread / stair.riser) + flights * stair.landing_length
            if stair.belt and landing and last.landing:  # It runs on, level, to landings that are farther apart.
                apart = landing.door.line.centroid.distance(last.landing.door.line.centroid)
                walk = max(walk, math.hypot(apart, z - last.elevation))
            stops.append(Stop(last.along + max(walk, least), z, width, landing, side))
        else:
            apart = 0.0 if side and last.side else max(stair.landing_length / 2, least)
            stops.append(Stop(last.along + apart, z, width, landing, side))
    return stops


def flights_between(building: Building, stair: Stair, low: float, high: float, *, to_exit: bool) -> int:
    """How many flights lead from one elevation (m) to another.

    Each floor that is passed adds a storey. On a long way to an exit, the floors that the study leaves out do too.
    """
    levels = np.unique([floor.elevation for floor in building.floors if low + 2 < floor.elevation < high - 2])
    flights = stair.flights * (1 + int(np.count_nonzero(np.diff(levels, prepend=low) > 2)))
    is_long = to_exit and stair.kind == "steps" and high - low > 2 * USUAL_STOREY
    return max(flights, 2 * round((high - low) / USUAL_STOREY)) if is_long else flights


def _behind(floor: Floor, landing: Landing, width: float) -> tuple[complex, complex]:
    """The middle of a landing's line, and the unit direction from it to the side with less floor."""
    middle, left = np.array(landing.door.line.centroid.coords[0]), axes(landing.door.line)[2]
    depths = np.array([0.05, 0.3, width, 2 * width, 4 * width])
    on_floor = [shapely.intersects_xy(floor.walkable, *(middle + np.outer(way * depths, left)).T) for way in (1, -1)]
    return complex(*middle), complex(*left) * (1 if tuple(on_floor[0]) <= tuple(on_floor[1]) else -1)


def _storey(
    building: Building,
    stair: Stair,
    low: Stop,
    high: Stop,
    below: tuple[complex, complex],
    above: tuple[complex, complex],
) -> tuple[np.ndarray, np.ndarray]:
    """The middle line from one stop to the next as complex numbers, and the share of the rise at each of its points.

    It turns right, so that the doors are on the left. Where the two doors face each other it runs straight.
    """
    (foot, inward), (head, other), width = below, above, stair.width
    rise, edge = high.elevation - low.elevation, 0.5 + 0.5j
    if rise < SAME_LEVEL and not (low.landing and high.landing):
        aside = 1j * (high.along - low.along) * (1 if low.side else -1)
        ends = foot + inward * (width / 2 + np.array([0, aside])) if low.side or high.side else None
        if ends is None:
            ends = foot + inward * np.array([0, high.along - low.along])
        return (ends if low.landing else ends[::-1]), np.zeros(2)
    first, last = foot + inward * width / 2 * bool(low.side), head + other * width / 2 * bool(high.side)
    if stair.belt and ((last - first) * np.conj(inward)).real > width:
        return np.array([first, last]), np.array([0, 1])
    if (inward * np.conj(other)).real < -0.7 and ((last - first) * np.conj(inward)).real > 2 * width:
        lead = min(width, abs(last - first) / 4)
        return np.array([first, first + inward * lead, last + other * lead, last]), np.array([0, 0, 1, 1])
    flights = flights_between(
        building, stair, low.elevation, high.elevation, to_exit=not (low.landing and high.landing)
    )
    loops = max(round(flights / 2), 1)
    run = max(rise * stair.tread / stair.riser / (2 * loops), 0.1) / width
    up = [edge, 1 + 0.5j, 1 + run + 0.5j, 1.5 + run + 0.5j]
    local, climbed = np.array(up + [np.conj(point) for point in up[::-1]]) * width, [0, 0, 1, 1, 1, 1, 2, 2]
    plan = np.tile(foot + inward * local, loops)
    plan[-4:] = head + other * local[-4:]
    shares = (np.add.outer(2 * np.arange(loops), climbed) / (2 * loops)).ravel()
    kept = slice(int(not low.side), len(plan) - int(not high.side))
    return np.concatenate([[first], plan[kept], [last]]), np.concatenate([[0], shares[kept], [1]])
