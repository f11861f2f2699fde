"""The round trips of a bank's cars, with Klote's times. A car fills at one floor, and goes straight out."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from evacapp.behaviour.errands.guide import SOONEST, Guide
from evacapp.behaviour.errands.waiting import Line
from evacapp.scenario.errands.banks import ALIGHTING, BOARDING, DWELL, Bank, unloading

_HOLDING = 10.0
"""The longest (s) that a car with room keeps its doors open for people who are coming."""


@dataclass(eq=False)
class Shaft:
    """A bank in one run. `lines` are by stop, and `places` is what each person takes of a car.

    `promised` holds, by stop, the places in the cars that are on their way there or loading. `courses` holds, by
    car, the time (s) and elevation (m) at each end of each leg.
    """

    bank: Bank
    guide: Guide
    lines: list[Line]
    places: np.ndarray
    now: float = 0.0
    loads: list[tuple[int, int]] = field(default_factory=list)
    """The stop of each trip, and the places taken on it."""
    waits: dict[int, float] = field(default_factory=dict)
    aboard: dict[int, int] = field(default_factory=dict)
    """The number of each rider's car."""
    transfers: list[tuple[float, int, str]] = field(default_factory=list)
    """The time (s), the person and the floor, whenever somebody gets in or out."""

    def __post_init__(self) -> None:
        self.promised = [0] * len(self.lines)
        self.courses: list[list[tuple[float, float]]] = [[] for _ in range(self.bank.table.cars)]
        self._cars: list[Iterator[float]] = []
        self._due: list[float] = []

    def begin(self, alarm: float) -> None:
        """Unless the study says when all are recalled, one car stands at the discharge floor."""
        table = self.bank.table
        self._cars = [self._round_trips(car) for car in range(table.cars)]
        self._due = [alarm + self.bank.recall * (n > 0 or table.recall is not None) for n in range(table.cars)]

    def move(self, now: float) -> float:
        """Let each car do what is due, and return when one next has something to do."""
        self.now = now
        for number, car in enumerate(self._cars):
            while self._due[number] <= now or (self._due[number] == math.inf and self._calling() is not None):
                self._due[number] = next(car)
        return min(self._due)

    def _calling(self) -> int | None:
        """The first stop at which more wait than the cars that are bound for it will take."""
        for number, line in enumerate(self.lines):
            if (
                line.since
                and self.places[[p for p in line.since if p not in line.served]].sum() > self.promised[number]
            ):
                return number
        return None

    def _round_trips(self, car: int) -> Iterator[float]:
        """One car's work. Each time that it gives is when to go on; infinity waits for a call."""
        table = self.bank.table
        doors = table.door_time / 2 * (1 + table.transfer_inefficiency)
        while True:
            while (stop := self._calling()) is None:
                yield math.inf
            began, leg, riders = self.now, self.bank.leg(self.bank.stops[stop]), list[int]()
            self.promised[stop] += table.capacity
            home, there = self.bank.discharge.elevation, self.bank.stops[stop].elevation
            self.courses[car] += [(self.now, home), (self.now + leg, there)]
            yield self.now + leg + doors
            yield from self._load(car, stop, riders)
            self.courses[car] += [(self.now + doors, there), (self.now + doors + leg, home)]
            yield self.now + doors + leg + doors
            yield from self._unload(riders)
            yield self.now + doors + table.trip_inefficiency * (self.now + doors - began)

    def _load(self, car: int, stop: int, riders: list[int]) -> Iterator[float]:
        """People board in the order in which they came. Each stays in the lobby until all who board with them have."""
        line, slowing, room = self.lines[stop], 1 + self.bank.table.transfer_inefficiency, self.bank.table.capacity
        opened = self.now
        while room:
            boarding = []
            for person in line.ready():
                if self.places[person] <= room:
                    boarding.append(person)
                    room -= self.places[person]
                    self.promised[stop] -= self.places[person]
                    self.waits[person] = self.now - line.since[person]
            if boarding:
                line.served.update(boarding)
                yield self.now + BOARDING * slowing * self._slowness(boarding)
                self.guide.run.remove(np.array(boarding))
                line.leave(boarding, self.now)
                riders += boarding
                self.aboard.update(dict.fromkeys(boarding, car))
                self.transfers += [(self.now, person, self.bank.stops[stop].floor) for person in boarding]
            elif self.now < opened + DWELL * slowing:
                yield min(self.now + 1, opened + DWELL * slowing)
            elif (
                line.is_approached
                and not line.ready()
                and self.now < opened + _HOLDING + self.bank.table.capacity - room
            ):
                yield self.now + 1
            else:
                break
        self.promised[stop] -= room
        self.loads += [(stop, self.bank.table.capacity - room)] * bool(riders)
        yield max(self.now, opened + DWELL * slowing)

    def _unload(self, riders: list[int]) -> Iterator[float]:
        """The last in is the first out. A full lobby keeps the car waiting."""
        guide, slowing, opened = self.guide, 1 + self.bank.table.transfer_inefficiency, self.now
        cells = self.bank.discharge.cells
        for number, person in enumerate(reversed(riders)):
            one = np.array([person])
            guide.send(one, guide.atlas.last_leg[guide.crowd.goal[one]])
            while not guide.put_near(person, cells[number % len(cells)]):
                yield self.now + SOONEST
            guide.run.engaged[person] = False
            del self.aboard[person]
            self.transfers.append((self.now, person, self.bank.discharge.floor))
            yield self.now + ALIGHTING * slowing * self._slowness([person])
        yield max(self.now, opened + slowing * unloading(len(riders)) / self.guide.run.flow_factor)

    def _slowness(self, people: list[int]) -> float:
        """How many usual people some take as long as, to pass a car's doors in this run."""
        return float(self.guide.crowd.headway[people].sum() / self.guide.run.flow_factor)
