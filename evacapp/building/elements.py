"""Floors, rooms, doors, seats and stairs. Lengths are in metres and times in seconds from ignition."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

Xy = tuple[float, float]
PathPoint = tuple[float, float, float, float]
"""A point on the middle line of a stair: x, y, its elevation, and the clear width from there to the next point."""
DoorKind = Literal["door", "fare-gate", "turnstile", "revolving"]


@dataclass(frozen=True)
class Door:
    """A way through a wall. `line` has two points and runs from jamb to jamb; `width` is the clear width.

    `towards` makes it one-way: it is a point on the side that people may pass to.
    """

    name: str
    line: LineString
    width: float
    guessed: bool = False
    leaves: int = 1
    self_closing: bool = False
    towards: Xy | None = None
    opens_at: float = 0.0
    closes_at: float = math.inf
    max_flow: float | None = None
    """People a second, in place of what the width gives."""
    kind: DoorKind = "door"
    """Any other than a plain door is a bank of `leaves` such, and has their flow as its `max_flow`."""


@dataclass(frozen=True)
class Room:
    """A named part of a floor. `anchor` is a point inside it, by which a revised drawing is matched.

    A model may tell its `use`, as the presets of load factors call it, and its `occupancy` in people.
    """

    name: str
    area: BaseGeometry
    anchor: Xy
    use: str = ""
    occupancy: int | None = None


@dataclass(frozen=True)
class Lane:
    """The way along a seat row: one person wide, and open however small its `gap`.

    `line` follows the middle of the gap, lies within the walkable area, and runs on into the aisle at each open end.
    """

    line: LineString
    gap: float


@dataclass(frozen=True)
class Seat:
    """A seat: `at` is its middle, and `stand` the walkable point where its occupant gets up."""

    at: Xy
    stand: Xy


@dataclass(frozen=True)
class Slope:
    """A ramp or a stepped aisle within a floor. `riser` and `tread` give the gradient, for a ramp too.

    `uphill` is the unit direction in which it rises, or None if that is unknown. Its foot is `base` above the floor's
    elevation.
    """

    name: str
    kind: Literal["ramp", "steps"]
    area: BaseGeometry
    riser: float
    tread: float
    uphill: Xy | None = None
    base: float = 0.0


@dataclass(frozen=True)
class Tier:
    """A level part of a floor that lies `height` above its elevation, such as a stage or a row of raked seats."""

    area: BaseGeometry
    height: float


@dataclass(frozen=True)
class Absorber:
    """SIgMA.CA's device for periodic ends: whoever crosses one of `lines` comes out somewhere in `emitter`."""

    name: str
    lines: tuple[LineString, ...]
    emitter: BaseGeometry


@dataclass(frozen=True)
class Floor:
    """One storey.

    `walkable` is all the indoor floor with the doorways open, whether or not it has a way out. Whatever is not in it
    is solid, so every wall has some thickness. The line of an exit or refuge lies on its edge or inside it.
    `openings` are possible ways out that nobody has accepted: they are shut. `linework` is for pictures only: lines by
    role ("walls", "glazing", "doors", "stairs", "seats", "furniture", "other").
    """

    name: str
    walkable: BaseGeometry
    outline: BaseGeometry = field(default_factory=Polygon)
    elevation: float = 0.0
    rooms: tuple[Room, ...] = ()
    doors: tuple[Door, ...] = ()
    exits: tuple[Door, ...] = ()
    refuges: tuple[Door, ...] = ()
    openings: tuple[Door, ...] = ()
    seats: tuple[Seat, ...] = ()
    lanes: tuple[Lane, ...] = ()
    slopes: tuple[Slope, ...] = ()
    absorbers: tuple[Absorber, ...] = ()
    linework: Mapping[str, BaseGeometry] = field(default_factory=dict, hash=False)
    tiers: tuple[Tier, ...] = ()


@dataclass(frozen=True)
class Landing:
    """Where a stair or a lift meets a floor: people step between them by crossing `door`."""

    floor: str
    door: Door


@dataclass(frozen=True)
class Belt:
    """What moves on an escalator or a moving walkway, at `speed` (m/s along the slope).

    A direction is +1 from the first landing to the second, which is up; −1 the other way; and 0 for standing still. It
    is `running` from ignition until it `stops_at`, and from when it `restarts_at` it runs in `restart_direction`.
    People stand on it while it runs, unless they are `walking`.
    """

    speed: float
    running: int
    walking: bool = False
    stops_at: float = math.inf
    restarts_at: float = math.inf
    restart_direction: int = 0

    def direction(self, time: float) -> int:
        """The way that it runs at a time (s)."""
        return self.restart_direction if time >= self.restarts_at else self.running * (time < self.stops_at)

    @property
    def changes(self) -> list[float]:
        """The times (s) at which it stops or starts."""
        times = [self.stops_at] * bool(self.running) + [self.restarts_at]
        return [time for time in times if 0 <= time < math.inf]

    @property
    def ever_runs(self) -> bool:
        return any(map(self.direction, (0.0, *self.changes)))


@dataclass(frozen=True)
class Stair:
    """A stair or ramp between floors, with its landings from the lowest up.

    `path` is its middle line from the foot up, and `width` the least along it. With no path its shape is assumed: each
    storey then has `flights` flights, and as many landings that each take a walk of `landing_length`. `floor_share` is
    the share of a merged flow that the floor gets while both it and the stair have a queue. `exit_width`, if given, is
    a final exit from the stair: at the floor `discharge`, or `exit_drop` below the lowest landing, or else at ground
    level.
    """

    name: str
    width: float
    riser: float
    tread: float
    landings: tuple[Landing, ...]
    landing_length: float
    kind: Literal["ramp", "steps"] = "steps"
    flights: int = 2
    protected: bool = False
    floor_share: float = 0.5
    exit_width: float | None = None
    exit_drop: float = 0.0
    max_flow: float | None = None
    """People a second down its flights, in place of what the width gives."""
    storage_density: float | None = None
    """The most people/m² that it holds between two floors."""
    discharge: str | None = None
    path: tuple[PathPoint, ...] = ()
    shape: str = ""
    """The name of the shape that its path was made from, if any."""
    belt: Belt | None = None
    """With one, steps are an escalator and a ramp is a moving walkway."""


@dataclass(frozen=True)
class Lift:
    """A bank of lifts: its doors on each floor from the lowest up, and the floor that it takes people to."""

    name: str
    landings: tuple[Landing, ...]
    discharge: str


@dataclass(frozen=True)
class Building:
    """Floors from the lowest up, and the stairs and lifts between them."""

    floors: tuple[Floor, ...]
    stairs: tuple[Stair, ...] = ()
    lifts: tuple[Lift, ...] = ()

    def floor(self, name: str) -> Floor:
        """The floor with a name."""
        return next(floor for floor in self.floors if floor.name == name)
