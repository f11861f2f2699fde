"""Where the riders of a lift stand in plan. Nothing here imports Qt."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from evacapp.building import Building
from evacapp.gui.view3d.meshes.lifts import shaft_of

_SIDES = 0.1
"""Nobody stands within this (m) of a car's outline."""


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
        return np.asarray(self.middle + shares * np.maximum(1 - _SIDES / halves, 0) @ (self.side, self.doors))


def cabins_of(building: Building, lifts: Sequence[str]) -> list[Cabin]:
    """The cabins of some cars, each given by the name of its bank, as the 3D view draws them."""
    cabins, storeys = [], {floor.name: float(number) for number, floor in enumerate(building.floors)}
    for name, count in Counter(lifts).items():
        shaft = shaft_of(building, next(each for each in building.lifts if each.name == name), storeys)
        axes = np.array([shaft.along, -shaft.inward])
        for corners in shaft.cars([0.0] * count).reshape(count, -1, 5)[..., :2] @ axes.T:
            low, high = corners.min(axis=0), corners.max(axis=0)
            cabins.append(Cabin((low + high) / 2 @ axes, *((high - low)[:, None] / 2 * axes)))
    return cabins
