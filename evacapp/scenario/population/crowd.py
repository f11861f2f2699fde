"""The people of one run, as arrays."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class Crowd:
    """The people of one run: each one's group, cell, goal and free speed (m/s).

    `detected`, `warned` and `start` are when the fire is detected for them, when they are warned and when they set off,
    in seconds from ignition. `steps` holds their speeds down steps, up steps and on ramps, as shares of the usual ones
    for their free speed. `chooses` is the row of `Choices.options` between whose goals they may change, or −1.
    """

    group: np.ndarray
    cell: np.ndarray
    goal: np.ndarray
    speed: np.ndarray
    detected: np.ndarray
    warned: np.ndarray
    start: np.ndarray
    steps: np.ndarray
    chooses: np.ndarray
    headway: np.ndarray
    """Each one's factor on the time that a person takes of a door."""
    bulk: np.ndarray
    """How many people each counts as on the floor of a queue."""
    width: np.ndarray
    """The narrowest gap (m) that each can pass, or 0."""
    footprint: np.ndarray
    """The floor (m²) that each covers."""
    evacuates: np.ndarray
    """False for those, such as firefighters, whose times are no part of the result."""
    arrives: np.ndarray
    """When (s) each comes into the building, or −1 for those who are there at ignition."""
    party: np.ndarray
    """The number of each one's party, or −1. Its members have one `start`, `speed` and `steps`."""
    law: np.ndarray
    """The number of each one's mobility group, whose law slows them in a crowd; or 0 for the model's own law."""

    def __len__(self) -> int:
        return len(self.cell)

    def free_time(self, parts: np.ndarray, people: np.ndarray | slice = slice(None)) -> np.ndarray:
        """The seconds that some people need alone, each for a row of `Routes.free_walk`."""
        own = parts[:, 0] + (parts[:, 1:4] / self.steps[people]).sum(axis=1)
        return np.asarray(own / self.speed[people] + parts[:, 4])
