"""The building as flat levels joined at landings, with its flow limits. Every model walks on this."""

import math
from dataclasses import dataclass
from typing import Any, Literal

from shapely import LineString
from shapely.geometry.base import BaseGeometry

from evacapp.building import Belt, Lane, Xy
from evacapp.building.elements import DoorKind
from evacapp.building.places import TruePlaces
from evacapp.findings import Place

FlowLimitKind = Literal["exit", "refuge", "absorber", "landing", "door", "stair", "constriction"]
OFF_STAIR, UNCHANGED = -1, -2
"""In place of a section of a stair: none, and the one that a person is already in."""
ENDINGS = ("exit", "refuge", "absorber")
"""The kinds of flow limit beyond which the level ends."""


def one_direction(flow_limit: Any, forward: Any) -> Any:
    """The number that stands, among flow limits that are shut, for one direction of one. It takes arrays too."""
    return -2 - 2 * flow_limit - forward


@dataclass(frozen=True)
class SpeedZone:
    """Part of a level where people cover ground at `speed_factor` times their speed.

    If it `has_steps`, they are slower still towards `uphill`, a unit direction; or every way, if that is None. The
    height that they have climbed counts from the elevation `climbed_from` (m).
    """

    area: BaseGeometry
    speed_factor: float
    has_steps: bool = False
    uphill: Xy | None = None
    climbed_from: float = math.inf


@dataclass(frozen=True)
class Level:
    """A floor, in the study's coordinates, or a stair, unrolled into a straight strip.

    On a stair x runs up the slope from its foot and y across it.
    """

    name: str
    walkable: BaseGeometry
    is_stair: bool = False
    zones: tuple[SpeedZone, ...] = ()
    lanes: tuple[Lane, ...] = ()
    storage_density: float | None = None
    belt: Belt | None = None
    riders: int = 0
    """The most people on its belt."""


@dataclass(frozen=True)
class Interlude:
    """From `start` until `end` (s) a flow limit has another `capacity` and `backward`."""

    start: float
    end: float
    capacity: float
    backward: float


@dataclass(frozen=True)
class FlowLimit:
    """A line that passes at most `capacity` people a second.

    *Forward* is towards the left of the line, seen from its first point; a stair's flow limits have it downwards. Both
    directions share the flow limit, and a backward crossing takes the time of 1 / `backward` forward ones. `one_way` is
    +1 for forward only and −1 for backward only. A landing has a `twin`, the same threshold on the stair's level:
    whoever crosses one line comes in across the other, and forward is onto the stair. Crossing a `safe` flow limit
    forward reaches a place of safety. Where two flows merge, `rival` is the other flow's flow limit, and `share` is
    this one's part while both have a queue. `owner` names the stair that a flow limit belongs to.
    """

    name: str
    kind: FlowLimitKind
    level: int
    line: LineString
    width: float
    capacity: float
    backward: float = 1.0
    one_way: int = 0
    opens_at: float = 0.0
    closes_at: float = math.inf
    twin: tuple[int, LineString] | None = None
    safe: bool = False
    rival: int = -1
    share: float = 1.0
    owner: str = ""
    emitter: BaseGeometry | None = None
    is_gateway: bool = False
    """Its capacity is a stated one, and more than a crowd's speed law would bring through its width."""
    sections: tuple[int, int] = (UNCHANGED, UNCHANGED)
    """The sections of a stair that crossing it leads into, backward and forward."""
    belt: Belt | None = None
    """That of the escalator or walkway that it belongs to."""
    inward: int = 0
    """At a belt's landing: the direction in which that runs when it carries people away from here."""
    interlude: Interlude | None = None
    door_kind: DoorKind = "door"
    leaves: int = 1

    @property
    def is_logged(self) -> bool:
        """Whether a run records who crosses it, and when."""
        return self.kind in ("door", "landing", "stair") and bool(self.name)

    def flows_at(self, time: float) -> tuple[float, float]:
        """Its `capacity` and `backward` at a time (s)."""
        own = self.interlude if self.interlude and self.interlude.start <= time < self.interlude.end else self
        return own.capacity, own.backward

    @property
    def passage_width(self) -> float:
        """The width (m) that one person has: that of a single gate, in a bank of them."""
        return self.width if self.door_kind == "door" else self.width / self.leaves

    def is_open(self, time: float) -> bool:
        return self.opens_at <= time < self.closes_at


@dataclass(frozen=True)
class Layout:
    """The levels and the flow limits. The floors come first among the levels, in the building's order.

    `places` gives the true x, y and elevation of any point of a level.
    """

    levels: tuple[Level, ...]
    flow_limits: tuple[FlowLimit, ...]
    places: TruePlaces
    storage: tuple[int, ...] = ()
    """The most people that each section holds, of the stairs that have a stated storage density."""

    @property
    def belt_changes(self) -> set[float]:
        """The times (s) at which an escalator or walkway stops or starts."""
        return {time for level in self.levels if level.belt for time in level.belt.changes}

    def against_belts(self, time: float) -> set[int]:
        """The crossings that belts which stop or start bar at a time (s), each as `one_direction` numbers it."""
        return {
            one_direction(n, each.inward * each.belt.direction(time) < 0)
            for n, each in enumerate(self.flow_limits)
            if each.inward and each.belt and each.belt.changes and each.belt.direction(time)
        }

    def level_named(self, floor: str) -> int:
        return next(n for n, level in enumerate(self.levels) if level.name == floor and not level.is_stair)

    def place_of(self, flow_limit: int) -> Place:
        level, line = self.levels[self.flow_limits[flow_limit].level], self.flow_limits[flow_limit].line
        return Place(level.name) if level.is_stair else Place(level.name, *line.centroid.coords[0])

    def of_kind(self, *kinds: str) -> list[int]:
        return [n for n, flow_limit in enumerate(self.flow_limits) if flow_limit.kind in kinds]

    def thresholds(self, level: int) -> list[tuple[int, LineString]]:
        """The lines at which people leave a level, each with its flow limit."""
        own = [
            (n, m.line) for n, m in enumerate(self.flow_limits) if m.level == level and (m.kind in ENDINGS or m.twin)
        ]
        return own + [(n, m.twin[1]) for n, m in enumerate(self.flow_limits) if m.twin and m.twin[0] == level]
