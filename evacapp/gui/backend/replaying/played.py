"""A run as the window plays it."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from evacapp.results.maps import Maps
from evacapp.results.trajectories.escorts import EscortedMoment

VISIBILITIES = (30.0, 10.0, 5.0, 2.0)
"""Smoke is in band n where the visibility is under the nth of these (m), and in band 0 where it is under none."""


class Doing(IntEnum):
    """What somebody is doing.

    Those who are `WAITING` do so by plan, as for a lift. Those who are `AWAY` are off the floor and not yet out, as a
    helper is who hands over a patient.
    """

    FREE = 0
    HELD_UP = 1
    WAITING = 2
    AWAY = 3
    RIDING = 4


@dataclass(frozen=True, eq=False)
class PlayedMoment(EscortedMoment):
    """Everybody who is inside, in the order of their numbers. `level` and `xy` are where the model had them last.

    `xyz` is their true place on a smooth path, in metres from the run's origin. `heading` is in radians anticlockwise
    from x, and `speed` in m/s as walked. Those who `go_on` walk from here to their place in the next frame.
    `riders` has a row for each who is in a lift: their row in this frame, and the number of their car. Those of one
    car are in the order in which they boarded.
    """

    xyz: np.ndarray
    heading: np.ndarray
    speed: np.ndarray
    doing: np.ndarray
    go_on: np.ndarray
    riders: np.ndarray


@dataclass(frozen=True, eq=False)
class CarCourse:
    """A car of the bank named `lift`, which is at `elevations` (m) at `times` (s)."""

    lift: str
    capacity: int
    times: np.ndarray
    elevations: np.ndarray


@dataclass(frozen=True)
class Passed:
    """A flow limit, as a timeline tells of it. A stair's landings and its own exit go by the stair's `name`."""

    kind: str
    name: str
    floor: str


@dataclass(frozen=True, eq=False)
class Journeys:
    """By person: `group`; when (s) they come, are warned, set off and are out; and the `exit` they take, or −1.

    `exit` and the run's `crossings` count in `passed`. Only those who `evacuate` have a part in the result.
    """

    group: np.ndarray
    arrives: np.ndarray
    warned: np.ndarray
    start: np.ndarray
    out: np.ndarray
    exit: np.ndarray
    evacuate: np.ndarray
    crossings: np.ndarray
    passed: tuple[Passed, ...]


@dataclass(frozen=True, eq=False)
class SmokeBands:
    """The band of `VISIBILITIES` by frame of `interval` seconds, and by each of some `cells`. The last frame holds."""

    interval: float
    cells: Maps
    bands: np.ndarray


@dataclass(frozen=True, eq=False)
class Trajectories:
    """A run's frames, `step` seconds apart. `way_out` is each person's place in `ways_out`, or −1.

    `smoke` is None if the scenario has no fire, or its results do not hold that fire's smoke.
    """

    step: float
    frames: list[PlayedMoment]
    way_out: np.ndarray
    ways_out: tuple[str, ...]
    origin: np.ndarray
    journeys: Journeys
    cars: tuple[CarCourse, ...]
    smoke: SmokeBands | None

    @property
    def end(self) -> float:
        """The time (s) of the last frame."""
        return self.frames[-1].time
