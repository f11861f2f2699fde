"""One run in progress: the loop that every model shares."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np

from evacapp.models.interface import CROSSING, RunRecord, Snapshot


class Run(ABC):
    """A run of any model. Its course does not depend on how the time is cut up between calls of `advance`.

    `state` is the named tuple that the model's kernel works on. It has `people`, `out`, `exit`, a `log` of crossings,
    and a `progress` record with `step`, `inside` and `logged`. Doors open and shut between *epochs*, and `epoch_ends`
    holds the step at which each epoch gives way to the next.
    """

    def __init__(self, state: Any, epoch_ends: Sequence[float]) -> None:
        self._state, self._progress = state, state.progress[0]
        self._epoch, self._epoch_ends = 0, epoch_ends
        self.engaged = np.zeros(len(state.people), bool)
        """Those whom a controller has sent somewhere, as to a lift or a patient. No other may redirect them."""
        self.unaided = np.zeros(len(state.people), bool)
        """Those who need help to move, and will get none."""

    @property
    def inside(self) -> int:
        """How many people have not left the building."""
        return int(self._progress["inside"])

    @property
    def has_planned_waits(self) -> bool:
        """Whether a controller is holding anybody, or has taken anybody off the floor."""
        return False

    def advance(self, until: float) -> None:
        """Go on to `until` (s from ignition), or until the last person has left."""
        last, progress = self._step_at(until), self._progress
        while progress["inside"] and progress["step"] < last:
            log, end = self._state.log, self._epoch_ends[self._epoch]
            if progress["step"] >= end:
                self._epoch += 1
                self._begin_epoch()
            elif progress["logged"] + self._crossings_in_a_step() > len(log):
                self._state = self._state._replace(log=np.concatenate([log, np.empty_like(log)], dtype=CROSSING))
            else:
                self._take_steps(int(min(last, end)))

    def redirect(self, people: np.ndarray, goals: np.ndarray) -> None:
        """Give some people other goals, by their numbers in `Routes.goals`."""
        self._state.people["goal"][people] = goals

    @abstractmethod
    def slow(self, cells: np.ndarray, shares: np.ndarray) -> None:
        """From now on, people keep these shares of their speed in these cells."""

    @abstractmethod
    def snapshot(self) -> Snapshot:
        """Where those who are on a floor or a stair are now."""

    def whereabouts(self) -> Snapshot:
        """The snapshot, with those who go along with somebody else, each at that person's place."""
        return self.snapshot()

    def record(self) -> RunRecord:
        """What has happened so far."""
        state = self._state
        return RunRecord(
            state.out.copy(), state.exit.copy(), state.log[: self._progress["logged"]].copy(), self._maps()
        )

    @abstractmethod
    def _step_at(self, time: float) -> int:
        """How many steps have been taken when the run has reached a time (s)."""

    @abstractmethod
    def _take_steps(self, last: int) -> None:
        """Call the kernel, which stops at step `last`, when everybody has left, or when the log needs more room."""

    @abstractmethod
    def _crossings_in_a_step(self) -> int:
        """The room that the kernel needs in the log to go on."""

    @abstractmethod
    def _maps(self) -> np.ndarray:
        """A row of `MAPS` for each cell, with those who are still inside counted up to now."""

    def _begin_epoch(self) -> None:  # noqa: B027
        """Drop whatever was worked out for the doors as they were."""
