"""Klote's round-trip calculation of an evacuation by lift (ELVAC), as NIST TN 1722 gives it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from evacapp.scenario.errands.banks import Bank, loading, unloading


@dataclass(frozen=True)
class FloorTrips:
    """The round trips to a floor that is `rise` (m) from the discharge floor. The times are in seconds.

    `leg` is one way, `standing` is for a full car or the only one, and `time` is that of all the trips.
    """

    floor: str
    rise: float
    places: int
    trips: int
    leg: float
    standing: float
    time: float


@dataclass(frozen=True)
class RoundTrips:
    """A bank's sheet. `recall` is Klote's ta, `walk_out` his to, and `time` (s) runs from the alarm."""

    floors: tuple[FloorTrips, ...]
    recall: float
    walk_out: float
    time: float


def round_trips(bank: Bank, places: Sequence[int], *, walk_out: float) -> RoundTrips:
    """The time that a bank takes to fetch people who need so many `places` from each of its stops."""
    table, floors = bank.table, []

    def standing(load: int) -> float:
        return (loading(load) + unloading(load) + 2 * table.door_time) * (1 + table.transfer_inefficiency)

    for stop, count in zip(bank.stops, places, strict=True):
        trips, leg = math.ceil(count / table.capacity), bank.leg(stop)
        loads = [min(count - trip * table.capacity, table.capacity) for trip in range(trips)]
        if loads:
            time = sum(2 * leg + standing(load) for load in loads)
            floors.append(FloorTrips(stop.floor, bank.rise(stop), count, trips, leg, standing(loads[0]), time))
    shared = (1 + table.trip_inefficiency) * sum(each.time for each in floors) / table.cars
    return RoundTrips(tuple(floors), bank.recall, walk_out, bank.recall + shared + walk_out)
