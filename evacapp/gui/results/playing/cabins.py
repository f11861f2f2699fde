"""Where the riders of a lift stand in plan. Nothing here imports Qt."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from evacapp.building import Building
from evacapp.building.openings import axes

_MARGIN = 0.25
"""Riders' middles keep this far (m) from the sides of their car."""


@dataclass(frozen=True, eq=False)
class Cabin:
    """A car in plan: its `middle`, and the vectors (m) from there to one `side` and to its `doors`."""

    middle: np.ndarray
    side: np.ndarray
    doors: np.ndarray

    @property
    def heading(self) -> float:
        """Riders face the doors."""
        return math.atan2(self.doors[1], self.doors[0])

    def berths(self, riders: int, capacity: int) -> np.ndarray:
        """The points (m) of so many riders, in rows from the back."""
        halves, places = np.hypot(*np.transpose([self.side, self.doors])), max(riders, capacity)
        across = min(max(round(math.sqrt(places * halves[0] / halves[1])), 1), places)
        rows, columns = np.divmod(np.arange(riders), across)
        shares = (2 * np.column_stack([columns, rows]) + 1) / (across, math.ceil(places / across)) - 1
        return np.asarray(self.middle + shares * np.maximum(1 - _MARGIN / 2 / halves, 0) @ (self.side, self.doors))


def cabins_of(building: Building, lifts: Sequence[str]) -> list[Cabin]:
    """The cabins of some cars, each given by the name of its bank."""
    cabins = []
    for name, count in Counter(lifts).items():
        lift = next(each for each in building.lifts if each.name == name)
        line = next(at.door.line for at in lift.landings if at.floor == lift.discharge)
        _, along, left = axes(line)
        middle = np.array(line.centroid.coords[0])
        out = left if shapely.contains_xy(building.floor(lift.discharge).walkable, *(middle + 0.5 * left)) else -left
        cabins += [
            Cabin(middle - out + along * 2 * (n - (count - 1) / 2), 0.9 * along, 0.9 * out) for n in range(count)
        ]
    return cabins
