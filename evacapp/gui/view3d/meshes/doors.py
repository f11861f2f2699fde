"""Doors and ways out, as coloured frames."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building.heights import HEADROOM
from evacapp.building.openings import axes
from evacapp.gui.things import Thing
from evacapp.gui.view3d.meshes.solids import MeshPart, blocks, oblongs, prism

_POST = 0.1
_SILL = 0.03
_ARROW = np.array([(0.4, -0.2), (1.1, -0.2), (1.1, -0.5), (1.8, 0), (1.1, 0.5), (1.1, 0.2), (0.4, 0.2)])
"""Its outline, in metres out of the exit and to the left."""


def away_from(floor: BaseGeometry, line: shapely.LineString) -> np.ndarray:
    """The unit direction from a line to the side that has less of a floor."""
    middle, left = np.array(line.centroid.coords[0]), axes(line)[2]
    depths = np.array([0.1, 0.4, 0.8, 1.5])
    ahead, behind = (shapely.intersects_xy(floor, *(middle + np.outer(way * depths, left)).T).sum() for way in (1, -1))
    return left if ahead <= behind else -left


@dataclass(frozen=True, eq=False)
class Portal:
    """A door of a `thing`, on a `line` at an `elevation` (m) in a `storey`. An exit has a unit direction `outward`."""

    thing: Thing
    name: str
    ink: str
    line: shapely.LineString
    elevation: float
    storey: float
    outward: np.ndarray | None = None

    @property
    def is_lost(self) -> bool:
        return self.ink == "lost"

    @cached_property
    def top(self) -> tuple[float, ...]:
        """The corner over it, at which its name is written."""
        return *self.line.centroid.coords[0], self.elevation + HEADROOM + 0.3, self.storey, 0.0

    def parts(self) -> list[MeshPart]:
        """A sill, two posts and a pane, which is solid in a door that is lost or shut; and an arrow out of an exit.

        A way out or a lost door stands at its full height, with a lintel. Any other is as high as the walls.
        """
        middle, normal, half = np.array(self.top[:2]), axes(self.line)[2], self.line.length / 2

        def height(above: float, rise: float = 0.0) -> tuple[float, float, float]:
            return self.elevation + above, self.storey, rise

        def block(depth: float, aside: tuple[float, float], low: float, high: tuple[float, ...]) -> np.ndarray:
            return blocks(oblongs(middle, normal, (-depth, depth), aside), height(low), high)

        is_tall = self.ink in ("lost", "exit", "refuge")
        top = height(HEADROOM) if is_tall else height(2 * _SILL, HEADROOM)
        frame = [block(0.16, (-half, half), 0, height(_SILL))]
        frame += [block(0.09, (at - _POST / 2, at + _POST / 2), 0, top) for at in (-half, half)]
        if is_tall:
            frame.append(block(0.09, (-half - _POST / 2, half + _POST / 2), HEADROOM, height(HEADROOM + 0.22)))
        if self.outward is not None and not self.is_lost:
            arrow = shapely.Polygon(middle + _ARROW @ (self.outward, self.outward[::-1] * (-1, 1)))
            frame.append(prism(arrow, height(-_SILL), height(_SILL)))
        pane = self.ink if self.ink in ("lost", "opening", "lift") else f"{self.ink}-pane"
        return [
            MeshPart(np.concatenate(frame), self.ink, self.thing, is_doorway=True),
            MeshPart(block(0.02, (-half, half), _SILL, top), pane, self.thing, is_doorway=True),
        ]
