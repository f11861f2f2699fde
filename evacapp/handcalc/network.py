"""The ways out as routes through passages, and the sheet that a method fills in for them."""

from dataclasses import dataclass
from typing import Literal

from evacapp.building import Belt

Ground = Literal["level", "down", "up"]
WIDEST = 6.0
"""The most width (m) that a stream is taken to use in open space."""


@dataclass(frozen=True, eq=False)
class RoutePassage:
    """A door, narrowing or flight. `width` (m) is clear, and `capacity` is in people a second.

    `belt` is that of the running escalator or walkway that carries people to it. A junction is where streams meet in a
    hall's seating, and holds nobody up by itself.
    """

    name: str
    width: float
    capacity: float
    is_flight: bool = False
    belt: Belt | None = None
    is_junction: bool = False


@dataclass(frozen=True)
class Leg:
    """The walk to a passage. `k` is SFPE's speed constant (m/s) for its ground, and lengths are along the slope."""

    to: RoutePassage
    length: float
    width: float
    ground: Ground = "level"
    k: float = 1.4


@dataclass(frozen=True)
class Route:
    """People who pass the same passages. The first leg is that of the farthest of them, and `nearest` the shortest.

    They stand on `area` (m²), set off between `first` and `last` (s), and walk freely at `speed` on the level.
    """

    people: float
    legs: tuple[Leg, ...]
    area: float
    nearest: float = 0.0
    first: float = 0.0
    last: float = 0.0
    speed: float = 1.19


@dataclass(frozen=True)
class Segment:
    """A line of a sheet, in the method's own units. `counted` lines add up to its time; the others are for checking."""

    name: str
    people: float
    length: float | None
    width: float | None
    density: float | None
    flow: float | None
    speed: float | None
    time: float
    counted: bool = True


@dataclass(frozen=True)
class Calculation:
    """A hand method's sheet.

    `time` is in seconds from ignition. `units` are those of density, flow and speed; `steps` explain the sheet.
    """

    method: str
    time: float
    units: tuple[str, str, str]
    segments: tuple[Segment, ...]
    steps: str
