"""What a behaviour is: prepared once for a case, it gives each run a controller."""

from typing import Protocol, runtime_checkable

import numpy as np

from evacapp.findings import InputError
from evacapp.models.engineering_run import EngineeringRun
from evacapp.models.run import Run
from evacapp.scenario.population.crowd import Crowd
from evacapp.text.message import tr


class Controller(Protocol):
    """Steers one run. It is first called at ignition."""

    def __call__(self, now: float) -> float:
        """Act on the run as it stands at `now` (s), and return the later time at which to act next, or infinity."""


@runtime_checkable
class Reporting(Protocol):
    """A controller that has results of its own."""

    def figures(self) -> dict[str, np.ndarray]:
        """What a finished run adds to the ensemble's rows. Every run of a case gives the same names and shapes."""


class Behaviour(Protocol):
    """What all runs of a case share. It is read-only, so that any number of threads can start runs."""

    def controller(self, run: Run, crowd: Crowd, key: int) -> Controller:
        """The controller of a new run. Its chance events come from the random stream `key`."""


def engineering(run: Run, key: str) -> EngineeringRun:
    """The run, for a controller that holds or removes people. A model that cannot is refused, by the study's `key`."""
    if not isinstance(run, EngineeringRun):
        raise InputError("model-cannot", tr("This model cannot follow {key}. Use sigma, or leave it out.", key=key))
    return run
