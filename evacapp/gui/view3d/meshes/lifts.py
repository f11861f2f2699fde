"""The shafts and cars of lifts. A study gives only their doors, so a shaft is taken to lie behind those."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from evacapp.building import Building, Lift
from evacapp.building.heights import HEADROOM, door_elevation
from evacapp.building.openings import axes
from evacapp.gui.view3d.meshes.doors import away_from
from evacapp.gui.view3d.meshes.solids import blocks, corners_at, halved, oblongs

_DEPTH = 0.05, 2.0
"""A shaft reaches from and to these distances (m) behind its door."""
_CAR = 2.0
"""Cars are this far (m) apart, about the middle of the door, and in the order in which its line runs."""
_WIDEST = 8.0
_CAR_SIDE = 1.0
"""A car's sides are this low (m), so that people are seen in it."""


@dataclass(frozen=True, eq=False)
class LiftShaft:
    """It lies `inward` of the `middle` of a door, and from and to some distances (m) `aside` to the left of that.

    The door runs `along`. It stops at some `elevations` (m), which are in those `storeys`.
    """

    middle: np.ndarray
    along: np.ndarray
    inward: np.ndarray
    aside: tuple[float, float]
    elevations: np.ndarray
    storeys: np.ndarray

    @property
    def outline(self) -> np.ndarray:
        return oblongs(self.middle, self.inward, _DEPTH, self.aside)

    def walls(self) -> np.ndarray:
        """Its four sides, in a piece for the door of each landing and another up to the next."""
        elevations = np.sort(np.concatenate([self.elevations, self.elevations + HEADROOM]))
        heights = np.column_stack([elevations, np.repeat(self.storeys, 2), np.zeros(len(elevations))])
        edges = np.stack([self.outline, np.roll(self.outline, -1, axis=0)], axis=1)
        rings = corners_at(np.broadcast_to(edges, (len(heights), *edges.shape)), heights[:, None, None])
        return halved(np.concatenate([rings[:-1], rings[1:, :, ::-1]], axis=2))

    def cars(self, elevations: Sequence[float]) -> np.ndarray:
        """Cars side by side, with their floors at some elevations (m)."""
        (front, back), solids = (0.1, 1.9), []
        for number, z in enumerate(elevations):
            middle = self.middle + self.along * _CAR * (number - (len(elevations) - 1) / 2)
            right, left, storey = -0.9, 0.9, float(np.interp(z, self.elevations, self.storeys))
            for ahead, aside, top in (
                ((front, back), (right, left), 0.02),
                ((back - 0.06, back), (right, left), _CAR_SIDE),
                ((front, back), (right, right + 0.06), _CAR_SIDE),
                ((front, back), (left - 0.06, left), _CAR_SIDE),
            ):
                plan = oblongs(middle, self.inward, ahead, aside)
                solids.append(blocks(plan, (z - 0.15, storey, 0.0), (z + top, storey, 0.0)))
        return np.concatenate([np.empty((0, 3, 5)), *solids])


def shaft_of(building: Building, lift: Lift, storeys: dict[str, float]) -> LiftShaft:
    """The shaft behind a lift's door on its discharge floor: as wide as the void there, or else as one car."""
    floor = building.floor(lift.discharge)
    line = next(at.door.line for at in lift.landings if at.floor == floor.name)
    middle, inward = np.array(line.centroid.coords[0]), away_from(floor.walkable, line)
    left, centre, half = inward[::-1] * (-1, 1), middle + inward * sum(_DEPTH) / 2, max(_CAR, line.length) / 2
    void = (shapely.LineString(centre + np.outer((-1, 1), left) * _WIDEST / 2) & floor.outline) - floor.walkable
    behind = [each for each in shapely.get_parts(void) if each.dwithin(shapely.Point(centre), 0.01)]
    ends = np.sort((shapely.get_coordinates(behind) - centre) @ left)
    aside = (ends[0] + 0.2, ends[-1] - 0.2) if behind and np.ptp(ends) > 2 * half else (-half, half)
    stops = sorted((door_elevation(building.floor(at.floor), at.door), storeys[at.floor]) for at in lift.landings)
    elevations, numbers = np.array(stops).T
    return LiftShaft(middle, axes(line)[1], inward, aside, elevations, numbers)
