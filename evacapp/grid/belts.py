"""Escalators and moving walkways in the layout: what they pass while they run and while they stand."""

import math
from dataclasses import replace

import numpy as np

from evacapp.building import Belt, Door, Landing, Stair
from evacapp.building.stairs.stairway import Stairway
from evacapp.grid.capacity import SELF_CLOSING_LEAF
from evacapp.grid.cells import Grid
from evacapp.grid.layout import FlowLimit, Interlude

WIDTHS, SPEEDS = (0.6, 0.8, 1.0), (0.0, 0.5, 0.65, 0.75)
_PEOPLE_AN_HOUR = ((0, 3600, 4400, 4900), (0, 4800, 5900, 6600), (0, 6000, 7300, 8200))
"""EN 115-1 annex H, by width (m) and speed (m/s). From memory; check against the source."""
_STEP = 0.4
"""The depth (m) of a step."""
_USUAL_WALK = 1.19
BELT = np.dtype([("velocity", "f4"), ("walked", "?")], align=True)
"""The speed (m/s) at which a cell's belt runs up its strip, and whether people walk on it too."""


def rated_flow(width: float, speed: float) -> float:
    """The people a second whom a running belt carries. A wider or faster one than the table has carries no more."""
    return float(np.interp(width, WIDTHS, [np.interp(speed, SPEEDS, row) for row in _PEOPLE_AN_HOUR])) / 3600


def running_flow(stair: Stair) -> float:
    """The people a second whom an escalator or walkway carries while it runs."""
    assert stair.belt is not None
    return stair.max_flow or rated_flow(min(stair.width, *(at.door.width for at in stair.landings)), stair.belt.speed)


def riders(stair: Stair, length: float) -> int:
    """The most people on a belt of a length (m): one a step at 0.6 m wide, two at 1 m, or what its flow needs."""
    assert stair.belt is not None
    full_steps = (stair.width / _STEP - 0.5) / _STEP
    return math.ceil((length + _STEP) * max(full_steps, 1.25 * running_flow(stair) / stair.belt.speed))


def boarding_door(stair: Stair, landing: Landing) -> Door:
    """A landing's door, with the flow of its belt unless it has a limit of its own or the belt never runs."""
    door = landing.door
    if stair.belt is None or not stair.belt.ever_runs:
        return door
    closer = door.leaves * SELF_CLOSING_LEAF if door.self_closing else math.inf
    return replace(door, max_flow=min(running_flow(stair), door.max_flow or math.inf, closer))


def with_belt(way: Stairway, stopped: list[FlowLimit]) -> list[FlowLimit]:
    """The flow limits of an escalator or walkway, from those of its flight and two landings while it stands."""
    stair, (flight, *doors) = way.stair, stopped
    assert stair.belt is not None
    found = [_by_phase(stair.belt, flight, running_flow(stair))]
    for door, stop, inward in zip(doors, way.stops, (1, -1), strict=True):
        assert stop.landing is not None
        is_limited = stop.landing.door.max_flow or stop.landing.door.self_closing
        standing = door if is_limited else replace(door, capacity=max(door.capacity, flight.capacity))
        phased = _by_phase(stair.belt, standing, boarding_door(stair, stop.landing).max_flow or door.capacity)
        one_way = 0 if stair.belt.changes else inward * stair.belt.running
        found.append(replace(phased, one_way=one_way, inward=inward, is_gateway=stair.belt.ever_runs))
    return found


def _by_phase(belt: Belt, stopped: FlowLimit, flow: float) -> FlowLimit:
    """A flow limit as it is at ignition, with an interlude for the time in which the belt does otherwise."""
    if not belt.direction(0.0):
        later = Interlude(belt.restarts_at, math.inf, flow, 1.0) if math.isfinite(belt.restarts_at) else None
        return replace(stopped, belt=belt, interlude=later)
    halt = Interlude(belt.stops_at, belt.restarts_at, stopped.capacity, stopped.backward) if belt.changes else None
    return replace(stopped, capacity=flow, backward=1.0, belt=belt, interlude=halt)


def belt_cells(grid: Grid, time: float) -> np.ndarray:
    """A `BELT` for each cell, at a time (s)."""
    table = np.zeros(len(grid.layout.levels), BELT)
    for row, level in zip(table, grid.layout.levels, strict=True):
        if level.belt:
            row["velocity"], row["walked"] = level.belt.speed * level.belt.direction(time), level.belt.walking
    return np.asarray(table[grid.level])


def riding_paces(grid: Grid) -> np.ndarray:
    """For each cell, the seconds for a metre on its belt at ignition, and 0 where none runs.

    Those who walk on it are taken to do so at a usual speed.
    """
    belts = belt_cells(grid, 0.0)
    own = _USUAL_WALK * grid.speed_factor * np.where(belts["velocity"] > 0, grid.climbing, 1) * belts["walked"]
    return np.divide(1, np.abs(belts["velocity"]) + own, out=np.zeros(len(grid)), where=belts["velocity"] != 0)
