"""Where everybody is at any time of a run, between its frames. Nothing here imports Qt."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from evacapp.gui.backend.replaying.played import CarCourse, Doing, PlayedMoment, Trajectories
from evacapp.gui.results.playing.cabins import Cabin

_BESIDE = 0.3
"""How far (m) from their patient helpers are drawn, so that all can be seen."""


@dataclass(frozen=True, eq=False)
class Throng:
    """Everybody who is inside at a time, with fields as a `PlayedMoment` has. `xyz` is the true place (m).

    `car` is the number of each one's car among the run's, or −1.
    """

    person: np.ndarray
    group: np.ndarray
    level: np.ndarray
    xy: np.ndarray
    xyz: np.ndarray
    heading: np.ndarray
    speed: np.ndarray
    car: np.ndarray

    def row_of(self, person: int) -> int | None:
        """A person's row, if they are inside."""
        return _row_of(self.person, person)


@dataclass(frozen=True, eq=False)
class Trail:
    """One person in each frame that has them, with fields as a `PlayedMoment` and a `Throng` have."""

    person: int
    times: np.ndarray
    level: np.ndarray
    xy: np.ndarray
    xyz: np.ndarray
    doing: np.ndarray
    go_on: np.ndarray
    patient: np.ndarray
    car: np.ndarray


def _row_of(people: np.ndarray, person: int) -> int | None:
    row = int(people.searchsorted(np.int32(person)))
    return row if row < len(people) and people[row] == person else None


def car_elevation(car: CarCourse, time: float) -> float:
    """The elevation (m) of a car's floor. It starts and stops gently."""
    leg, share = divmod(float(np.interp(time, car.times, np.arange(len(car.times)))), 1)
    return float(np.interp(leg + share**2 * (3 - 2 * share), np.arange(len(car.times)), car.elevations))


def throng_at(run: Trajectories, time: float, cabins: Sequence[Cabin]) -> Throng:
    """Everybody who is inside at a time (s), or at the run's end. `cabins` are those of its cars."""
    time = min(max(time, 0.0), run.end)
    place, share = divmod(time / run.step, 1)
    now, then = run.frames[int(place)], run.frames[min(int(place) + 1, len(run.frames) - 1)]
    xyz, heading, speed = now.xyz + run.origin, now.heading.astype(float), now.speed.astype(float)
    rows = np.flatnonzero(now.go_on)
    later = np.searchsorted(then.person, now.person[rows])
    xyz[rows] += share * (then.xyz[later] - now.xyz[rows])
    heading[rows] += share * ((then.heading[later] - heading[rows] + np.pi) % (2 * np.pi) - np.pi)
    speed[rows] += share * (then.speed[later] - speed[rows])
    _set_round_patients(now, xyz, heading)
    car = np.full(len(xyz), -1)
    car[now.riders[:, 0]] = now.riders[:, 1]
    for number in np.unique(now.riders[:, 1]).tolist():
        riders, course = now.riders[now.riders[:, 1] == number, 0], run.cars[number]
        xyz[riders, :2], xyz[riders, 2] = (
            cabins[number].berths(len(riders), course.capacity),
            car_elevation(course, time),
        )
        heading[riders] = cabins[number].heading
    inside = run.journeys.out[now.person] > time
    return Throng(*(each[inside] for each in (now.person, now.group, now.level, now.xy, xyz, heading, speed, car)))


def _set_round_patients(now: PlayedMoment, xyz: np.ndarray, heading: np.ndarray) -> None:
    """Helpers stand evenly round their patient, the first one behind."""
    helpers = np.flatnonzero(now.patient >= 0)
    helpers = helpers[np.argsort(now.patient[helpers], kind="stable")]
    patients = now.patient[helpers]
    first, last = (np.searchsorted(patients, patients, side) for side in ("left", "right"))
    angles = heading[helpers] + np.pi + 2 * np.pi * (np.arange(len(helpers)) - first) / (last - first)
    xyz[helpers, :2] += _BESIDE * np.column_stack([np.cos(angles), np.sin(angles)])


def trail_of(run: Trajectories, person: int, cabins: Sequence[Cabin]) -> Trail:
    """A person's whole way. While they ride, it is that of the middle of their car."""
    found = [(frame, row) for frame in run.frames if (row := _row_of(frame.person, person)) is not None]
    level, xy, xyz, doing, go_on, patient = (
        np.array([getattr(frame, name)[row] for frame, row in found])
        for name in ("level", "xy", "xyz", "doing", "go_on", "patient")
    )
    times, xyz, car = (
        np.array([frame.time for frame, _ in found]),
        xyz.reshape(-1, 3) + run.origin,
        np.full(len(xy), -1),
    )
    for place in np.flatnonzero(doing == Doing.RIDING).tolist():
        frame, row = found[place]
        car[place] = number = dict(frame.riders.tolist())[row]
        xyz[place] = *cabins[number].middle, car_elevation(run.cars[number], frame.time)
    return Trail(person, times, level, xy.reshape(-1, 2), xyz, doing, go_on.astype(bool), patient, car)


def last_one_out(run: Trajectories) -> int:
    """The person who ends the evacuation; or one who is left inside, if any is."""
    return int(np.argmax(np.where(run.journeys.evacuate, run.journeys.out, -np.inf)))
