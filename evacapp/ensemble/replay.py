"""Running one run again, to see where everybody was. No trajectories need storing."""

import itertools
import threading
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from evacapp.ensemble.simulator import Cancelled, Simulator


@dataclass(frozen=True, eq=False)
class Moment:
    """Those who are inside at a time: their numbers in the crowd, groups, levels, and points on those levels."""

    time: float
    person: np.ndarray
    group: np.ndarray
    level: np.ndarray
    xy: np.ndarray


def replay(
    simulator: Simulator, number: int, *, step: float, until: float, cancel: threading.Event | None = None
) -> Iterator[Moment]:
    """A moment every `step` seconds from ignition, up to the first that is empty or at `until`."""
    crowd, run = simulator.start(number)
    for frame in itertools.count():
        if cancel is not None and cancel.is_set():
            raise Cancelled
        if frame:
            run.advance(frame * step)
        seen = run.movement.whereabouts()
        yield Moment(frame * step, seen.person, crowd.group[seen.person], simulator.case.grid.level[seen.cell], seen.xy)
        if not run.movement.inside or frame * step >= until:
            return
