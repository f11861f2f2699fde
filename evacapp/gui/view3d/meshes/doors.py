"""Doors and ways out, as coloured frames."""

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


def door_parts(
    line: shapely.LineString, elevation: float, storey: float, ink: str, thing: Thing, *, is_tall: bool
) -> list[MeshPart]:
    """A sill, two posts and a pane, which is solid in a door that is lost or shut.

    One that `is_tall` stands at its full height, with a lintel. Any other is as high as the walls.
    """
    middle, normal, half = np.array(line.centroid.coords[0]), axes(line)[2], line.length / 2

    def block(depth: float, aside: tuple[float, float], low: float, high: float, rise: float = 0.0) -> np.ndarray:
        plan = oblongs(middle, normal, (-depth, depth), aside)
        return blocks(plan, (elevation + low, storey, 0.0), (elevation + high, storey, rise))

    top = (HEADROOM, 0.0) if is_tall else (2 * _SILL, HEADROOM)
    frame = [block(0.16, (-half, half), 0, _SILL)]
    frame += [block(0.09, (at - _POST / 2, at + _POST / 2), 0, *top) for at in (-half, half)]
    frame += [block(0.09, (-half - _POST / 2, half + _POST / 2), HEADROOM, HEADROOM + 0.22)] * is_tall
    pane = block(0.02, (-half, half), _SILL, *top)
    is_solid = ink in ("lost", "opening", "lift")
    return [MeshPart(np.concatenate(frame), ink, thing), MeshPart(pane, ink if is_solid else f"{ink}-pane", thing)]


def arrow(line: shapely.LineString, outward: np.ndarray, elevation: float, storey: float) -> np.ndarray:
    """An arrow on the ground, out of an exit."""
    outline = shapely.Polygon(line.centroid.coords[0] + _ARROW @ (outward, outward[::-1] * (-1, 1)))
    return prism(outline, (elevation - _SILL, storey, 0.0), (elevation + _SILL, storey, 0.0))
