"""From a building's stair to its `Stairway`: where its exit is, and where along it each door lies."""

import math
from dataclasses import dataclass, replace

import numpy as np

from evacapp.building.elements import Building, Landing, Stair
from evacapp.building.heights import door_elevation, elevation_near
from evacapp.building.openings import axes
from evacapp.building.stairs.assumed import assumed_stairway
from evacapp.building.stairs.parts import LEVEL
from evacapp.building.stairs.stairway import Stairway, Stop

ONE_STEP = 0.25
"""A landing may be this much (m) above or below its floor."""
FARTHEST_DOOR = 3.0
"""How far (m) a landing's line may be from the stair's edge."""
_LANE = 0.4
"""The passage to a door is a whole number of these (m) long, which keeps the strip's edges on the grid's lines."""


@dataclass(frozen=True)
class Attachment:
    """Where something meets a path: `share` of the way along leg number `leg`, and `gap` (m) from the stair's edge.

    `side` is as a `Stop`'s.
    """

    leg: int
    share: float
    side: int
    gap: float


def exit_elevation(building: Building, stair: Stair) -> float | None:
    """The elevation (m) of a stair's own exit, if it has one."""
    if stair.exit_width is None:
        return None
    levels = {at.floor: door_elevation(building.floor(at.floor), at.door) for at in stair.landings}
    if stair.discharge in levels:
        return levels[stair.discharge]
    if stair.discharge is not None:
        return elevation_near(building.floor(stair.discharge), stair.landings[0].door.line)
    return min(levels.values()) - stair.exit_drop if stair.exit_drop else 0.0


def stairway_of(building: Building, stair: Stair) -> Stairway | None:
    """A stair as it is walked. None if nobody walks it, since it has one landing and stands for that floor's exit."""
    outlet = exit_elevation(building, stair)
    if len(stair.landings) == 1 and outlet is None:
        return None
    return _along_path(building, stair, outlet) if stair.path else assumed_stairway(building, stair, outlet)


def attachment(path: np.ndarray, point: np.ndarray, elevation: float) -> Attachment | None:
    """The place on a path's ends and landings at an elevation (m) that is nearest to a point; None if it has none."""
    found, is_near = [], np.abs(path[:, 2] - elevation) <= ONE_STEP
    for leg in np.flatnonzero(is_near[:-1] | is_near[1:]).tolist():
        start, run, is_level = path[leg, :2], path[leg + 1, :2] - path[leg, :2], path[leg + 1, 2] - path[leg, 2] < LEVEL
        ahead = float((point - start) @ run / (run @ run))
        ends = [share for share, is_end in ((0.0, leg == 0), (1.0, leg == len(path) - 2)) if is_end]
        for share in [min(max(ahead, 0.0), 1.0)] if is_level else ends:
            if abs(path[leg + round(share), 2] - elevation) <= ONE_STEP:
                away = point - start - share * run
                is_end = min(abs(share - end) * np.hypot(*run) for end in [*ends, math.inf]) < 0.01
                side = 0 if is_end else 1 if run[0] * away[1] - run[1] * away[0] > 0 else -1
                found.append(Attachment(leg, share, side, float(np.hypot(*away) - abs(side) * path[leg, 3] / 2)))
    return min(found, key=lambda each: round(each.gap + abs(each.side) * path[each.leg, 3] / 2, 3), default=None)


def _along_path(building: Building, stair: Stair, outlet: float | None) -> Stairway:
    path = np.array(stair.path)
    doors = [(at, door_elevation(building.floor(at.floor), at.door)) for at in stair.landings]
    for landing, z in doors:
        path = _joined_to(path, landing, z)
    along = np.append(0, np.cumsum(np.linalg.norm(np.diff(path[:, :3], axis=0), axis=1)))
    stops = []
    for landing, z in doors:
        met = attachment(path, np.array(landing.door.line.centroid.coords[0]), z)
        assert met is not None
        at = along[met.leg] + met.share * (along[met.leg + 1] - along[met.leg])
        reach = _LANE * max(round(met.gap / _LANE), met.gap < -_LANE / 2) if met.side else 0.0
        level = along[np.abs(path[:, 2] - path[met.leg, 2]) < LEVEL]
        if not met.side:
            at = along[-1] * round(at / along[-1])
        elif np.ptp(level) >= landing.door.width:  # The door lies wholly on the landing.
            at = np.clip(at, level.min() + landing.door.width / 2, level.max() - landing.door.width / 2)
        stops.append(Stop(float(at), z, landing.door.width, landing, met.side, reach))
    if outlet is not None:
        stops.append(_exit_stop(path, along, stops, Stop(0.0, outlet, stair.exit_width or 0.0, None)))
    stops = [_within(stop, float(along[-1])) for stop in stops]
    return Stairway(stair, path, along, tuple(sorted(stops, key=lambda stop: stop.along)))


def _within(stop: Stop, length: float) -> Stop:
    """A door on a side lies wholly between the strip's ends."""
    width = min(stop.width, length)
    at = min(max(stop.along, width / 2), length - width / 2)
    return replace(stop, along=at, width=width) if stop.side else stop


def _joined_to(path: np.ndarray, landing: Landing, elevation: float) -> np.ndarray:
    """A path that runs on, level, from an end to a door that stands away from it."""
    middle, normal = np.array(landing.door.line.centroid.coords[0]), axes(landing.door.line)[2]
    met = attachment(path, middle, elevation)
    if met is None or met.side or met.gap < 0.05:
        return path
    at_foot = met.leg == 0 and met.share < 0.5
    end, inner = (path[0], path[1]) if at_foot else (path[-1], path[-2])
    lead = min(end[3] / 2, met.gap / 3)
    onward = end[:2] + lead * (end[:2] - inner[:2]) / math.dist(end[:2], inner[:2])
    inside = middle + lead * normal * (1 if (onward - middle) @ normal >= 0 else -1)
    link = np.array([(*point, *end[2:]) for point in (onward, inside, middle)])
    return np.vstack([link[::-1], path] if at_foot else [path, link])


def _exit_stop(path: np.ndarray, along: np.ndarray, doors: list[Stop], way: Stop) -> Stop:
    """An exit takes an end of the stair if that is free, and else a side of its landing that has no door."""
    here = [door for door in doors if abs(door.elevation - way.elevation) <= ONE_STEP]
    for end in (0, -1):
        if abs(path[end, 2] - way.elevation) <= ONE_STEP and not any(door.along == along[end] for door in here):
            return replace(way, along=float(along[end]))
    if beside := [door for door in here if door.side]:
        return replace(way, along=beside[0].along, side=-beside[0].side)
    level = along[np.abs(path[:, 2] - way.elevation) <= np.abs(path[:, 2] - way.elevation).min() + LEVEL]
    return replace(way, along=float(level.min() + level.max()) / 2, side=-1)
