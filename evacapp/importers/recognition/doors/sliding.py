"""Sliding doors that are drawn on a layer of windows, or one that says nothing. Their arrows give them away."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from evacapp.importers.drawing import Array, Strokes
from evacapp.importers.segments import Segments, directions, in_frame, lengths, segments_of

_SHAFTS = 0.25, 1.2
_BARBS = 0.04, 0.25
_JOINED = 0.005
_MOST_AT_HEAD = 4
_LEAVES = 0.55, 2.0
_THICKEST_LEAF = 0.09
_BESIDE = 0.1, 0.6


def sliding_leaves(strokes: Strokes, roles: Array) -> Array:
    """The numbers of the strokes (m) that are thin leaves in a wall's gap with an arrow along them, or the arrows."""
    chosen = np.flatnonzero(np.isin(roles, ("", "glazing", "openings")) & (shapely.length(strokes.lines) < 4.5))
    drawn = segments_of(strokes.lines[chosen], chosen)
    drawn = drawn[lengths(drawn.ends) > _BARBS[0]]
    arrows = _arrows(drawn)
    walls = segments_of(strokes.lines[roles == "walls"] if len(arrows) else strokes.lines[:0])
    found = []
    for shaft, barb in arrows:
        centre, along = drawn.ends[shaft].mean(axis=0), directions(drawn.ends[shaft])
        leaves = []
        for stroke in np.unique(drawn.owner[drawn.near(centre, _BESIDE[1])]):
            line = strokes.lines[stroke]
            x, y = in_frame(shapely.get_coordinates(line), centre, along).T
            fits = _LEAVES[0] < np.ptp(x) < _LEAVES[1] and np.ptp(y) < _THICKEST_LEAF and x.min() < 0 < x.max()
            if fits and _BESIDE[0] < abs(y.mean()) < _BESIDE[1] and _is_in_gap(line, walls):
                leaves.append(stroke)
        if leaves and not walls.tree.query(drawn.lines[shaft], "dwithin", 0.05).size:
            found += [*leaves, *drawn.owner[[shaft, barb]]]
    return np.unique(found).astype(int)


def _arrows(drawn: Segments) -> Array:
    """Each pair of a short line that has a free tail, and a barb that leaves its head at an acute angle."""
    size, tips = lengths(drawn.ends), drawn.ends.reshape(-1, 2)
    is_shaft, is_barb = ((low < size) & (size < high) for low, high in (_SHAFTS, _BARBS))
    tree, heads = KDTree(tips), np.flatnonzero(np.repeat(is_shaft, 2))
    heads = heads[np.isinf(tree.query(tips[heads ^ 1], 2, distance_upper_bound=_JOINED)[0][:, 1])]
    roots = tree.query(tips[heads], _MOST_AT_HEAD, distance_upper_bound=_JOINED)[1]
    head, root = np.repeat(heads, _MOST_AT_HEAD)[roots.ravel() < len(tips)], roots[roots < len(tips)]
    cosine = (directions(tips[np.c_[head, head ^ 1]]) * directions(tips[np.c_[root, root ^ 1]])).sum(axis=1)
    fits = is_barb[root // 2] & (cosine > 0.7) & (cosine < 0.99)
    return np.column_stack([head[fits], root[fits]]) // 2


def _is_in_gap(leaf: shapely.Geometry, walls: Segments) -> bool:
    """Whether a leaf reaches a wall, and none runs beside its middle."""
    return walls.tree.query(leaf, "dwithin", 0.12).size > 0 and not walls.tree.query(leaf.centroid, "dwithin", 0.2).size
