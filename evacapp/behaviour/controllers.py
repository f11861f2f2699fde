"""The list of behaviours, and the run that they steer."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from evacapp.behaviour import conduct, dose, route_choice, smoke
from evacapp.behaviour.errands import arrivals, assistance, itineraries, lifts
from evacapp.behaviour.interface import Behaviour, Controller, Reporting
from evacapp.models.run import Run
from evacapp.scenario.case import Case

BEHAVIOURS: dict[str, Callable[[Case], Behaviour | None]] = {
    "smoke": smoke.prepare,
    "arrivals": arrivals.prepare,
    "itineraries": itineraries.prepare,
    "lifts": lifts.prepare,
    "assistance": assistance.prepare,
    "route choice": route_choice.prepare,  # not translated
    "conduct": conduct.prepare,
    "dose": dose.prepare,
}
"""In the order in which they act at one moment. A name keys its behaviour's random stream, so it never changes."""


def behaviours_of(case: Case) -> dict[str, Behaviour]:
    """Those that a case uses. It pays nothing for the others."""
    return {name: behaviour for name, prepare in BEHAVIOURS.items() if (behaviour := prepare(case))}


class ControlledRun:
    """A model's run, `movement`, which is stopped whenever one of its controllers has to act."""

    def __init__(self, movement: Run, controllers: Sequence[Controller]) -> None:
        self.movement, self.controllers, self._due = movement, controllers, [0.0] * len(controllers)

    def advance(self, until: float) -> None:
        """Go on to `until` (s from ignition), or until the last person has left."""
        while self.movement.inside and (now := min(self._due, default=math.inf)) < until:
            if now:
                self.movement.advance(now)
            for number, controller in enumerate(self.controllers):
                if self._due[number] == now:
                    self._due[number] = controller(now)
                    if not self._due[number] > now:
                        raise ValueError(f"at {now} s a controller asked for {self._due[number]} s")  # not translated
        self.movement.advance(until)

    def figures(self) -> dict[str, np.ndarray]:
        """The controllers' own results, once the run has ended."""
        reporting = (each for each in self.controllers if isinstance(each, Reporting))
        return {name: values for each in reporting for name, values in each.figures().items()}
