"""The true x, y and elevation of any point that people walk on."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from evacapp.building.elements import Building
from evacapp.building.heights import elevations_on
from evacapp.building.stairs.stairway import Stairway
from evacapp.building.stairs.unrolling import stairway_of


@dataclass(frozen=True, eq=False)
class TruePlaces:
    """A building's levels are its floors, and then its `stairways`. A point on a stairway is one of its strip."""

    building: Building

    @cached_property
    def stairways(self) -> tuple[Stairway, ...]:
        """The stairs that people walk, in the building's order."""
        return tuple(way for stair in self.building.stairs if (way := stairway_of(self.building, stair)))

    def of(self, level: np.ndarray, xy: np.ndarray) -> np.ndarray:
        """Rows of x, y and elevation (m), for points `xy` on the levels with those numbers."""
        floors, places = self.building.floors, np.empty((len(level), 3))
        for number in np.unique(level):
            own = level == number
            if number < len(floors):
                places[own] = np.column_stack([xy[own], elevations_on(floors[number], xy[own])])
            else:
                places[own] = self.stairways[number - len(floors)].true_places(xy[own])
        return places
