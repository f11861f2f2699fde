"""The narrowings of a floor, drawn as doors or not.

A neck is a chord from a jutting corner to a wall that gets longer if either end slides along its wall.
"""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

WIDEST = 6.0
TWIN = 0.4
"""Necks whose ends are this close (m) are the same neck."""
_CORNERS_AT_ONCE = 2000


@dataclass(frozen=True)
class Necks:
    """`ends` is (n, 2, 2). A neck is `walled` where both walls run on for a metre, as in a corridor."""

    ends: np.ndarray
    walled: np.ndarray

    @property
    def widths(self) -> np.ndarray:
        return np.linalg.norm(self.ends[:, 1] - self.ends[:, 0], axis=1)


def find_necks(walkable: BaseGeometry, open_edges: BaseGeometry, *, widest: float = WIDEST) -> Necks:
    """All necks up to a width, twins included. `open_edges` are the parts of the boundary that are no wall."""
    corners, arriving, leaving = _corners(walkable)
    walls = shapely.STRtree(shapely.linestrings(np.stack([corners, corners + leaving], axis=1)))
    turn = arriving[:, 0] * leaving[:, 1] - arriving[:, 1] * leaving[:, 0]
    jutting = np.flatnonzero(turn < -1e-9)
    found = [np.empty((0, 2, 2))]
    for first in range(0, len(jutting), _CORNERS_AT_ONCE):
        some = jutting[first : first + _CORNERS_AT_ONCE]
        which, wall = walls.query(shapely.box(*(corners[some] - widest).T, *(corners[some] + widest).T))
        found.append(_shortest_chords(corners, arriving, leaving, some[which], wall))
    ends = np.concatenate(found)
    ends = ends[np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1) <= widest]
    inset = (ends[:, 1] - ends[:, 0]) * 0.005 / np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1, keepdims=True)
    shapely.prepare(walkable)
    ends = ends[shapely.covers(walkable, shapely.linestrings(ends + np.stack([inset, -inset], axis=1)))]
    ends = ends[~shapely.dwithin(open_edges, shapely.points(ends[:, 1]), 0.005)]
    return Necks(ends, _is_walled(ends, walls))


def _corners(walkable: BaseGeometry) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each vertex, with the wall that arrives at it and the one that leaves it. The floor is on their left."""
    parts = shapely.get_parts(shapely.orient_polygons(walkable.simplify(0.001)))
    rings = [shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(parts)]
    corners = np.concatenate(rings)
    before, after = (np.concatenate([np.roll(ring, step, axis=0) for ring in rings]) for step in (1, -1))
    return corners, corners - before, after - corners


def _shortest_chords(
    corners: np.ndarray, arriving: np.ndarray, leaving: np.ndarray, corner: np.ndarray, wall: np.ndarray
) -> np.ndarray:
    def dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
        return np.einsum("ij,ij->i", a, b)

    def faces(vertex: np.ndarray, chord: np.ndarray) -> np.ndarray:
        """Whether sliding off the vertex, either way, would lengthen a chord that leaves from it."""
        slack = 1e-6 * np.hypot(*chord.T)
        return (dot(chord, arriving[vertex]) > -slack) & (dot(chord, leaving[vertex]) < slack)

    run = leaving[wall]
    share = dot(corners[corner] - corners[wall], run) / np.maximum(dot(run, run), 1e-18)
    far = corners[wall] + run * np.clip(share, 0, 1)[:, None]
    chord = far - corners[corner]
    width = np.hypot(*chord.T)
    # A chord to a wall's last point is found again as one to the next wall's first.
    settled = ((share > 0) & (share < 1)) | ((share <= 0) & faces(wall, -chord))
    keep = settled & (width > 0.05) & faces(corner, chord)
    return np.stack([corners[corner][keep], far[keep]], axis=1)


def _is_walled(ends: np.ndarray, walls: shapely.STRtree) -> np.ndarray:
    across = ends[:, 1] - ends[:, 0]
    onward = across[:, ::-1] * (1, -1) / np.linalg.norm(across, axis=1, keepdims=True)
    walled = np.zeros(len(ends), bool)
    for side in (1, -1):
        beside = np.ones(len(ends), bool)
        for end, depth in ((0, 0.5), (0, 1.0), (1, 0.5), (1, 1.0)):
            near = walls.query(shapely.points(ends[:, end] + side * depth * onward), "dwithin", 0.15 * depth)[0]
            beside &= np.isin(np.arange(len(ends)), near)
        walled |= beside
    return walled


def without_twins(lines: np.ndarray, capacities: np.ndarray) -> np.ndarray:
    """Which of the lines to keep: of twins the tightest, and of equals the first."""
    tree, kept = shapely.STRtree(lines), np.ones(len(lines), bool)
    for n in np.argsort(capacities.round(2), kind="stable"):
        if kept[n]:
            near = tree.query(lines[n], "dwithin", TWIN)
            near = near[(near != n) & (capacities[near].round(2) >= capacities[n].round(2))]
            kept[near[shapely.hausdorff_distance(lines[n], lines[near]) < TWIN]] = False
    return kept
