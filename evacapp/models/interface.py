"""What a model is: *prepare* once, *start* run k, and *advance* it to a time. The caller owns the loop."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Protocol

import numpy as np

from evacapp.findings import Finding
from evacapp.scenario.population.crowd import Crowd

if TYPE_CHECKING:
    from evacapp.models.run import Run

MAPS = ("occupation", "movement", "stagnation", "conflict", "last")
"""The columns of `RunRecord.cells`: the seconds that a cell was occupied, the times that someone left it, the seconds
that someone was held up in it, the times that it was contested, and the last moment at which it was occupied."""

CROSSING = np.dtype([("time", "f8"), ("person", "i4"), ("flow_limit", "i4"), ("forward", "?")], align=True)


@dataclass(frozen=True, eq=False)
class Snapshot:
    """Those who are still inside: their numbers in the crowd, their cells, their points there, and goals."""

    person: np.ndarray
    cell: np.ndarray
    xy: np.ndarray
    goal: np.ndarray


@dataclass(frozen=True, eq=False)
class RunRecord:
    """What has happened in a run so far.

    `out` is when each person left, infinite while they are inside, and `exit` is the flow limit they left by, or −1.
    `crossings` lists the passages through doors, landings and stair flights. `cells` has a row of `MAPS` for each cell.
    `extras` holds arrays of the model's own, of the same shape in every run; an ensemble averages them.
    `waited` is how long (s) controllers have kept each person waiting, if they have kept anybody, and `detours` how
    much free walking (s) their errands have added, or NaN for those who had none.
    """

    out: np.ndarray
    exit: np.ndarray
    crossings: np.ndarray
    cells: np.ndarray
    extras: dict[str, np.ndarray] = field(default_factory=dict)
    waited: np.ndarray | None = None
    detours: np.ndarray | None = None


@dataclass(frozen=True, eq=False)
class FieldMap:
    """Something to show, by cell. `arrows` are along the lattice's axes, and about 1 long at most."""

    values: np.ndarray
    unit: str
    arrows: np.ndarray | None = None
    contoured: bool = False


@dataclass(frozen=True)
class RunFlows:
    """How one run's flows differ from the building's: a `factor` on every capacity, and whether gaps are drawn."""

    factor: float = 1.0
    random_gaps: bool = False


STEADY = RunFlows()


class Model(Protocol):
    """A model that is prepared for one case. It is read-only, so that any number of threads can start runs.

    `stride` is the simulated time (s) that one call of `advance` covers in well under a second, so that a caller can
    stop promptly. `published` is true for a model in its paper's form, whose results are for screening only.
    `parameters` are its settings in words, for the report, and `findings` what it ignores or assumes in this case.
    """

    @property
    def stride(self) -> float: ...

    @property
    def published(self) -> bool: ...

    @property
    def parameters(self) -> dict[str, str]: ...

    @property
    def findings(self) -> tuple[Finding, ...]: ...

    def start(self, crowd: Crowd, key: int, flows: RunFlows = STEADY) -> "Run":
        """Begin a run whose chance events come from the random stream `key`.

        A published model has no capacities, and so ignores `flows`.
        """
