"""Running one run again, to see where everybody was. No trajectories need storing."""

import itertools
import threading
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from evacapp.behaviour.controllers import ControlledRun
from evacapp.ensemble.simulator import Cancelled, Simulator
from evacapp.grid.cells import Grid
from evacapp.models.interface import Snapshot
from evacapp.scenario.population.crowd import Crowd


@dataclass(frozen=True, eq=False)
class Moment:
    """Those who are inside at a time: their numbers in the crowd, groups, levels, and points on those levels."""

    time: float
    person: np.ndarray
    group: np.ndarray
    level: np.ndarray
    xy: np.ndarray


def moment_of(time: float, seen: Snapshot, crowd: Crowd, grid: Grid) -> Moment:
    """A snapshot of a crowd on a grid, as a moment."""
    return Moment(time, seen.person, crowd.group[seen.person], grid.level[seen.cell], seen.xy)


def snapshots(
    run: ControlledRun, *, step: float, until: float, cancel: threading.Event | None = None
) -> Iterator[tuple[float, Snapshot]]:
    """Make a run, with the time and people's whereabouts every `step` seconds, until it is empty or at `until`."""
    for frame in itertools.count():
        if cancel is not None and cancel.is_set():
            raise Cancelled
        if frame:
            run.advance(frame * step)
        yield frame * step, run.movement.whereabouts()
        if not run.movement.inside or frame * step >= until:
            return


def replay(
    simulator: Simulator, number: int, *, step: float, until: float, cancel: threading.Event | None = None
) -> Iterator[Moment]:
    """A moment every `step` seconds from ignition, up to the first that is empty or at `until`."""
    crowd, run = simulator.start(number)
    for time, seen in snapshots(run, step=step, until=until, cancel=cancel):
        yield moment_of(time, seen, crowd, simulator.case.grid)
