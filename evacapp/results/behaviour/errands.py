"""The use of lifts, teams and stops. Figures are means over the runs unless stated, and times are in seconds."""

from dataclasses import dataclass

from evacapp.handcalc.klote import RoundTrips


@dataclass(frozen=True)
class LiftUse:
    """A bank of lifts. `longest_wait` is the longest of any run, and `fullest` the most places ever taken in a car.

    `last_out` is when its last passenger is outside. `by_hand` is Klote's time for the same people, from ignition.
    """

    name: str
    cars: int
    closed: bool
    people: float = 0.0
    trips: float = 0.0
    fullest: int = 0
    mean_wait: float | None = None
    longest_wait: float | None = None
    gave_up: float = 0.0
    last_out: float | None = None
    by_hand: float | None = None
    sheet: RoundTrips | None = None


@dataclass(frozen=True)
class TeamUse:
    """A group of helpers, with no `name` where there is none. `unaided` is the most that any run leaves behind.

    `staff_time` adds up the helpers' work, and `most_trips` are those of the busiest.
    """

    name: str
    staff: int
    clients: tuple[str, ...]
    people: float
    unaided: int
    most_trips: float
    staff_time: float
    last_set_off: float | None
    last_out: float | None


@dataclass(frozen=True)
class StopUse:
    """A stop on a group's itinerary. `missed` is the most visits that any run could not make."""

    group: str
    stop: str
    visits: float
    missed: int
    longest_queue: float
    last: float | None


@dataclass(frozen=True)
class Arrival:
    """A group that comes in during the run, and when its last person does."""

    group: str
    last: float


@dataclass(frozen=True)
class ErrandResults:
    """All of those for one outcome."""

    lifts: tuple[LiftUse, ...] = ()
    teams: tuple[TeamUse, ...] = ()
    stops: tuple[StopUse, ...] = ()
    arrivals: tuple[Arrival, ...] = ()
