"""The narrowings of a floor, drawn as doors or not.

A constriction is a chord from a jutting corner to a wall that gets longer if either end slides along its wall.
"""

import itertools
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import Delaunay, KDTree
from shapely.geometry.base import BaseGeometry

NEARBY = 6.0
"""Each corner is tried against every wall within this distance (m), and beyond it against those that it faces."""
TWIN = 0.4
"""Constrictions whose ends are this close (m) are the same constriction."""
_CORNERS_AT_ONCE = 100
_SPACING = 1.0
_COLUMN_PERIMETER = 20.0


@dataclass(frozen=True)
class Constrictions:
    """The constrictions of a floor, as chords from wall to wall (m).

    `ends` is (n, 2, 2). A constriction is `walled` where both walls run on for a metre, as in a corridor.
    """

    ends: np.ndarray
    walled: np.ndarray

    @property
    def widths(self) -> np.ndarray:
        """The length (m) of each chord."""
        return _lengths(self.ends)


def find_constrictions(walkable: BaseGeometry, open_edges: BaseGeometry, *, widest: float = np.inf) -> Constrictions:
    """Find all constrictions up to a width (m), twins included.

    `open_edges` are the parts of the boundary that are no wall.
    """
    corners, arriving, leaving = _corners(walkable)
    walls = shapely.STRtree(shapely.linestrings(np.stack([corners, corners + leaving], axis=1)))
    turn = arriving[:, 0] * leaving[:, 1] - arriving[:, 1] * leaving[:, 0]
    jutting, reach = np.flatnonzero(turn < -1e-9), min(widest, NEARBY)
    shapely.prepare(walkable)
    found = [np.empty((0, 2, 2))]
    for first in range(0, len(jutting), _CORNERS_AT_ONCE):
        some = jutting[first : first + _CORNERS_AT_ONCE]
        which, wall = walls.query(shapely.box(*(corners[some] - reach).T, *(corners[some] + reach).T))
        chords = _shortest_chords(corners, arriving, leaving, some[which], wall)
        found.append(chords[_lengths(chords) <= reach])
    if widest > NEARBY and len(jutting):
        corner, wall = _facing_walls(corners, leaving, jutting).T
        chords = _shortest_chords(corners, arriving, leaving, corner, wall)
        chords = chords[(_lengths(chords) > NEARBY) & (_lengths(chords) <= widest)]
        found.append(chords[_opens_out(chords, walkable)])
    ends = np.concatenate(found)
    inset = (ends[:, 1] - ends[:, 0]) * 0.005 / _lengths(ends)[:, None]
    ends = ends[shapely.covers(walkable, shapely.linestrings(ends + np.stack([inset, -inset], axis=1)))]
    ends = ends[~shapely.dwithin(open_edges, shapely.points(ends[:, 1]), 0.005)]
    return Constrictions(ends, _is_walled(ends, walls))


def _lengths(chords: np.ndarray) -> np.ndarray:
    return np.asarray(np.linalg.norm(chords[:, 1] - chords[:, 0], axis=1))


def _facing_walls(corners: np.ndarray, leaving: np.ndarray, jutting: np.ndarray) -> np.ndarray:
    """Rows of (jutting corner, wall) that are neighbours in a triangulation of points along the walls.

    It is made with and without the columns, so that one in front of an opening does not hide its other side.
    """
    counts = np.ceil(np.hypot(*leaving.T) / _SPACING).astype(int).clip(min=1)
    wall = np.repeat(np.arange(len(corners)), counts)
    share = (np.arange(len(wall)) - np.repeat(np.cumsum(counts) - counts, counts)) / counts[wall]
    points, is_corner = corners[wall] + share[:, None] * leaving[wall], (share == 0) & np.isin(wall, jutting)
    ends_ring = np.hypot(*(corners + leaving - np.roll(corners, -1, axis=0)).T) > 1e-6
    ring = np.cumsum(ends_ring) - ends_ring
    is_column = (np.bincount(ring, np.hypot(*leaving.T)) < _COLUMN_PERIMETER)[ring[wall]]
    pairs = [np.empty((0, 2), int)]
    for kept in (np.arange(len(wall)), np.flatnonzero(~is_column)):
        if len(kept) > 3:
            triangles = kept[Delaunay(points[kept] - points.mean(axis=0), qhull_options="QJ").simplices]
            near, far = np.repeat(triangles, 2, axis=1).ravel(), triangles[:, [1, 2, 0, 2, 0, 1]].ravel()
            wanted = is_corner[near] & (np.hypot(*(points[near] - points[far]).T) > NEARBY - _SPACING)
            for step in (-1, 0, 1):
                pairs.append(np.column_stack([wall[near[wanted]], (wall[far[wanted]] + step) % len(corners)]))
    return np.unique(np.concatenate(pairs), axis=0)


def _opens_out(chords: np.ndarray, walkable: BaseGeometry) -> np.ndarray:
    """Whether the floor is wider somewhere beside each chord, as it is not beside one across a plain hall."""
    widths = _lengths(chords)[:, None]
    across = (chords[:, 1] - chords[:, 0]) / widths
    opens = np.zeros(len(chords), bool)
    for (end, outward), side, depth in itertools.product(((0, -1), (1, 1)), (1, -1), (0.5, 1.0, 2.5, widths / 2)):
        points = chords[:, end] + 0.02 * outward * across + side * depth * across[:, ::-1] * (1, -1)
        opens |= shapely.contains_xy(walkable, *points.T)
    return opens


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
    """A mask of the lines to keep, so that each constriction counts once: the one with the least capacity."""
    bounds, rounded, kept = shapely.bounds(lines), capacities.round(2), np.ones(len(lines), bool)
    tree = KDTree(bounds)  # No bound of a twin is farther off than its ends are.
    for n in np.argsort(rounded, kind="stable"):
        if kept[n] and len(found := tree.query_ball_point(bounds[n], TWIN + 1e-6, p=np.inf)) > 1:
            near = np.array(found)
            near = near[(near != n) & kept[near] & (rounded[near] >= rounded[n])]
            kept[near[shapely.hausdorff_distance(lines[n], lines[near]) < TWIN]] = False
    return kept
