"""Which storey each place is in, and how much of the building is cut away.

Floors at one elevation are one storey, and storeys count from 0. On a stair or in a lift the number runs on smoothly
from one landing's to the next, so that they stretch and stay joined when the storeys are pulled apart.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree

from evacapp.building.heights import elevations_on
from evacapp.building.places import TruePlaces
from evacapp.building.stairs.stairway import Stairway
from evacapp.gui.view3d.meshes.lifts import LiftShaft, shaft_of

_ONE_STOREY = 0.5
"""Floors whose elevations differ by less than this (m) move together."""
_SAMPLE = 0.5
_STEEP = np.array([1, 1, 3])
"""In finding what somebody stands on, a difference in height counts for more than one in plan."""


@dataclass(frozen=True)
class Cutaway:
    """How a building is opened up: the `top` floor that is shown, by number, and the height (m) of the `walls`.

    Each storey is lifted `apart` (m) from the one below. The share `cut` of the plan is taken off by an upright plane,
    from the side that is nearest to someone who faces `cut_bearing`, which is as a camera's bearing.
    """

    top: int | None = None
    walls: float = 1.2
    apart: float = 0.0
    cut: float = 0.0
    cut_bearing: float = 0.0

    def placed(self, corners: np.ndarray) -> np.ndarray:
        """Where some corners are shown, as x, y and z (m)."""
        xyz = corners[..., :3].copy()
        xyz[..., 2] += self.apart * corners[..., 3] + np.minimum(corners[..., 4], self.walls)
        return xyz

    def plane(self, plan: np.ndarray) -> np.ndarray:
        """(a, b, c), such that what has ax + by + c < 0 is cut away from a building with some points in plan."""
        if not self.cut:
            return np.array([0.0, 0.0, 1.0])
        ahead = np.array([-math.sin(math.radians(self.cut_bearing)), math.cos(math.radians(self.cut_bearing))])
        return np.append(ahead, -(plan @ ahead).min() - self.cut * np.ptp(plan @ ahead))


class StoreyFinder:
    """The storeys of a building. `of_floors` has that of each floor by its name, and `shafts` are by lift."""

    def __init__(self, places: TruePlaces) -> None:
        self._places, floors = places, places.building.floors
        elevations = np.unique([floor.elevation for floor in floors])
        self._elevations = elevations[np.diff(elevations, prepend=-np.inf) >= _ONE_STOREY]
        self.of_floors = {f.name: float(np.searchsorted(self._elevations, f.elevation, "right") - 1) for f in floors}
        self.shafts: dict[str, LiftShaft] = {
            lift.name: shaft_of(places.building, lift, self.of_floors) for lift in places.building.lifts
        }

    def on_stair(self, way: Stairway) -> tuple[np.ndarray, np.ndarray]:
        """Elevations (m) up a stair, and the storeys there. An exit beyond its landings goes by its elevation."""
        knots = {float(way.elevation_at(s.along)): self.of_floors[s.landing.floor] for s in way.stops if s.landing}
        low, high = min(knots), max(knots)
        for end in way.path[[0, -1], 2]:
            if not low - _ONE_STOREY < end < high + _ONE_STOREY:
                knots[end] = (min if end < low else max)(
                    float(self._by_elevation(end)), knots[low if end < low else high]
                )
        elevations, storeys = np.array(sorted(knots.items())).T
        return elevations, storeys

    def at(self, xyz: np.ndarray) -> np.ndarray:
        """The storeys of some true places that people stand at."""
        storeys = self._by_elevation(xyz[:, 2])
        odd = np.flatnonzero(~np.isin(xyz[:, 2], self._plain))
        tree, owners, knots = self._index
        distances, nearest = tree.query(np.nan_to_num(xyz[odd]) * _STEEP, distance_upper_bound=2.0)
        near, found = odd[np.isfinite(distances)], owners[nearest[np.isfinite(distances)]]
        for owner in np.unique(found):
            own = near[found == owner]
            storeys[own] = np.interp(xyz[own, 2], *knots[owner])
        return storeys

    @cached_property
    def _plain(self) -> list[float]:
        """The elevations (m) at which everything is in one storey, so that most people need not be looked for."""
        tree, owners, knots = self._index
        return [
            z
            for storey, z in enumerate(self._elevations)
            if all(
                abs(np.interp(z, *knots[owner]) - storey) < 1e-3
                for owner in np.unique(owners[np.abs(tree.data[:, 2] / _STEEP[2] - z) < _SAMPLE])
            )
        ]

    def _by_elevation(self, elevations: np.ndarray) -> np.ndarray:
        return np.asarray(np.interp(elevations, self._elevations, np.arange(len(self._elevations))))

    @cached_property
    def _index(self) -> tuple[KDTree, np.ndarray, list[tuple[np.ndarray, np.ndarray]]]:
        """Points all over each floor, stair and shaft; which of those each is on; and their storeys by elevation."""
        samples, knots = zip(*self._samples(), strict=True)
        owners = np.repeat(np.arange(len(samples)), [len(each) for each in samples])
        return KDTree(np.concatenate(samples) * _STEEP, balanced_tree=False), owners, list(knots)

    def _samples(self) -> Iterator[tuple[np.ndarray, tuple[np.ndarray, np.ndarray]]]:
        for floor in self._places.building.floors:
            xy = _points_over(floor.walkable)
            knots = np.zeros(1), np.array([self.of_floors[floor.name]])
            yield np.column_stack([xy, elevations_on(floor, xy)]), knots
        for way in self._places.stairways:
            yield way.true_places(_points_over(way.strip)), self.on_stair(way)
        for shaft in self.shafts.values():
            xy, heights = (
                _points_over(shapely.Polygon(shaft.outline)),
                np.arange(shaft.elevations[0], shaft.elevations[-1], _SAMPLE),
            )
            points = np.column_stack([np.tile(xy, (len(heights), 1)), np.repeat(heights, len(xy))])
            yield points, (shaft.elevations, shaft.storeys)


def _points_over(area: shapely.Geometry) -> np.ndarray:
    """Points on a lattice within an area, and along its edges. The lattice is coarser over a very large one."""
    (left, bottom, right, top), edge = area.bounds, shapely.get_coordinates(area.segmentize(2 * _SAMPLE))
    step = max(_SAMPLE, math.sqrt((right - left) * (top - bottom) / 100_000))
    xy = np.mgrid[left:right:step, bottom:top:step].reshape(2, -1).T + step / 2
    return np.concatenate([xy[shapely.contains_xy(area, *xy.T)], edge])
