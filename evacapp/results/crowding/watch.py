"""One run made again, and looked at once a second."""

import itertools
import threading
from collections.abc import Iterator

import numpy as np

from evacapp.behaviour.errands.lifts import LiftService
from evacapp.ensemble.replay import Moment
from evacapp.ensemble.simulator import Cancelled, Simulator
from evacapp.models.interface import Snapshot
from evacapp.results.trajectories.escorts import escorted, patients_of


class WatchedRun:
    """Run `number` of a simulator. `shafts` are its banks of lifts, if anybody can take one.

    `patient` is, for each person, whom they went along with when they were last seen, or −1. It is kept up only
    if it `follows_helpers`, or they could be in a lift.
    """

    def __init__(self, simulator: Simulator, number: int, *, follows_helpers: bool = False) -> None:
        self.case, (self.crowd, self._run) = simulator.case, simulator.start(number)
        self.movement, self.patient = self._run.movement, np.full(len(self.crowd), -1)
        self.shafts = [
            shaft for each in self._run.controllers if isinstance(each, LiftService) for shaft in each.shafts
        ]
        self._follows = bool(self.case.errands.teams and (follows_helpers or self.shafts))

    def seconds(self, until: float, cancel: threading.Event | None = None) -> Iterator[tuple[int, Snapshot]]:
        """Each whole second with those on the floors and stairs, up to the first that is empty or at `until` (s)."""
        for second in itertools.count():
            if cancel is not None and cancel.is_set():
                raise Cancelled
            if second:
                self._run.advance(second)
            seen = self.movement.whereabouts()
            if self._follows:
                self.patient[seen.person] = patients_of(next(escorted([self.moment(second, seen)], self.case)))
            yield second, seen
            if not self.movement.inside or second >= until:
                return

    def moment(self, second: int, seen: Snapshot) -> Moment:
        """What was seen at a second, as a frame."""
        return Moment(second, seen.person, self.crowd.group[seen.person], self.case.grid.level[seen.cell], seen.xy)

    def riders(self) -> list[int]:
        """How many are in the cars of each bank now, with the helpers of those who ride."""
        helped = self.patient[self.patient >= 0].tolist() if self.shafts else []
        return [len(shaft.aboard) + sum(each in shaft.aboard for each in helped) for shaft in self.shafts]
