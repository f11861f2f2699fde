"""Figures by cell, with what is needed to lay them over the plan."""

from dataclasses import dataclass

import numpy as np

from evacapp.grid.frame import Frame
from evacapp.text.message import tr

TITLES = {
    "occupation": (tr("Time occupied"), tr("s")),
    "movement": (tr("People passing"), tr("people")),
    "stagnation": (tr("Time held up"), tr("s")),
    "conflict": (tr("Times contested"), tr("times")),
    "last": (tr("Last occupied, mean"), tr("s")),
    "latest": (tr("Last occupied in any run"), tr("s")),
    "density": (tr("Peak density ({side:g m} square, 10 s), median run", side=2), tr("people/m²")),
    "service": (tr("Worst level of service, median run"), ""),
    "distance": (tr("Distance to an exit"), tr("m")),
    "allowed": (tr("ASET"), tr("s")),
    "margin": (tr("Time to spare in the worst run"), tr("s")),
    "stranded": (tr("People left inside"), tr("people")),
}
"""Each map's title and unit. The first five and the last are means over the runs.

The last three may be absent, and so may those of the median run. A level of service is 0 for A and 5 for F.
"""


@dataclass(frozen=True, eq=False)
class Maps:
    """Figures by cell, with where each cell lies.

    `levels` names the floors, then the stairs. `values` holds each map by cell, NaN where it has no value.
    """

    levels: tuple[str, ...]
    frames: tuple[Frame, ...]
    level: np.ndarray
    square: np.ndarray
    values: dict[str, np.ndarray]

    def image(self, name: str, level: int) -> np.ndarray:
        """A map as [column, row] of the level's frame. A square that a wall cuts in two shows its worse half."""
        image, cells = np.full(self.frames[level].shape, np.nan), self.level == level
        worse = np.fmin if name in ("allowed", "margin") else np.fmax
        worse.at(image, tuple(self.square[cells].T), self.values[name][cells])
        return image
