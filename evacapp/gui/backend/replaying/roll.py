"""Who is inside in each frame of a run, whether on a floor, on a stair, in a lift or away for a while."""

import threading
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from evacapp.behaviour.controllers import ControlledRun
from evacapp.behaviour.errands.cars import Shaft
from evacapp.behaviour.errands.lifts import LiftService
from evacapp.ensemble.replay import Moment, moment_of, snapshots
from evacapp.gui.backend.replaying.played import Doing
from evacapp.models.engineering_run import EngineeringRun
from evacapp.results.trajectories.escorts import escorted, patients_of
from evacapp.scenario.case import Case
from evacapp.scenario.population.crowd import Crowd

ROW = np.dtype([("person", "i4"), ("cell", "i4"), ("xy", "c16"), ("patient", "i4"), ("doing", "i1")])
"""A person in a frame. `xy` is on the cell's level."""


@dataclass(frozen=True, eq=False)
class Roll:
    """A frame's people as `ROW`s, in the order of their numbers, and its `riders` as a `PlayedMoment` has them."""

    rows: np.ndarray
    riders: np.ndarray


def shafts_of(run: ControlledRun) -> list[Shaft]:
    """A run's banks of lifts, if anybody may take one."""
    return [shaft for each in run.controllers if isinstance(each, LiftService) for shaft in each.shafts]


def pace_setters(rows: np.ndarray) -> np.ndarray:
    """The person of each row, or the patient whom they go along with."""
    return np.where(rows["patient"] >= 0, rows["patient"], rows["person"])


def times_out(run: ControlledRun, end: float) -> np.ndarray:
    """When (s) each person left a run that has been made to its `end`, which a model's last step may overshoot."""
    out = run.movement.record().out
    return np.where(np.isinf(out), np.inf, np.minimum(out, end))


def call_rolls(
    case: Case, crowd: Crowd, run: ControlledRun, step: float, until: float, cancel: threading.Event | None
) -> list[Roll]:
    """Make a run, with a roll every `step` seconds. Somebody is inside from their first frame until they are out."""
    movement, shafts, frames = run.movement, shafts_of(run), []
    first_cars = np.cumsum([0, *(shaft.bank.table.cars for shaft in shafts)]).tolist()

    def moments() -> Iterator[Moment]:
        for time, seen in snapshots(run, step=step, until=until, cancel=cancel):
            rows = np.zeros(len(seen.person), ROW)
            rows["person"], rows["cell"], rows["xy"] = seen.person, seen.cell, seen.xy @ (1, 1j)
            aboard = [(who, first_cars[n] + car) for n, shaft in enumerate(shafts) for who, car in shaft.aboard.items()]
            frames.append((rows, aboard))
            yield moment_of(time, seen, crowd, case.grid)

    for moment in escorted(moments(), case):
        rows = frames[-1][0]
        rows["patient"] = patients_of(moment)
        if isinstance(movement, EngineeringRun):
            rows["doing"] = Doing.WAITING * movement.are_held(pace_setters(rows))
    out, last, rolls = times_out(run, (len(frames) - 1) * step), np.zeros(len(crowd), ROW), []
    last["person"] = -1
    for number, (rows, aboard) in enumerate(frames):
        last[rows["person"]] = rows
        is_absent = (last["person"] >= 0) & (out > number * step)
        is_absent[rows["person"]] = False
        rolls.append(_with_absent(rows, last[is_absent], aboard))
    return rolls


def _with_absent(rows: np.ndarray, absent: np.ndarray, aboard: list[tuple[int, int]]) -> Roll:
    """The `absent` are kept where they were last. Helpers ride in their patient's car."""
    riders = [
        (person, car)
        for rider, car in aboard
        for person in absent["person"][(absent["person"] == rider) | (absent["patient"] == rider)].tolist()
    ]
    people, cars = np.array(riders, np.int32).reshape(-1, 2).T
    if len(absent):
        absent["doing"] = np.where(np.isin(absent["person"], people), Doing.RIDING, Doing.AWAY)
        rows = np.concatenate([rows, absent])
        rows = rows[np.argsort(rows["person"])]
    return Roll(rows, np.column_stack([np.searchsorted(rows["person"], people), cars]))
