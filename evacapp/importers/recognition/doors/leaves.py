"""Swing doors that are drawn with no arc: a leaf that stands open at a jamb, alone or as one side of a triangle."""

import numpy as np
from scipy.spatial import KDTree

from evacapp.importers.drawing import Array, Strokes
from evacapp.importers.recognition.doors.doorways import NARROWEST_DOOR
from evacapp.importers.recognition.doors.swings import Swing
from evacapp.importers.segments import Segments, directions, left_of, lengths, segments_of

_WIDEST_LEAF = 1.35
_AT_JAMB = 0.12
_CLEAR = ((0.25, 0.08), (0.5, 0.18), (0.8, 0.08))
"""How far (m) a shut leaf is from any wall, at shares of its length. One that lies along a reveal is a sash."""


def bare_leaves(doors: Segments, walls: Segments, swings: list[Swing]) -> list[Swing]:
    """Find the swings of leaves that are drawn with no arc.

    `doors` are the lines on door layers. A leaf counts if, once shut, it fills a gap alone or with a partner.
    """
    leaves = doors[(lengths(doors.ends) >= NARROWEST_DOOR) & (lengths(doors.ends) <= _WIDEST_LEAF)]
    swung = np.zeros(len(leaves), bool)
    for swing in swings:
        swung[leaves.near(swing.hinge, swing.radius / 2)] = True
    found = [
        Swing(hinge, np.array([free, shut]), lengths(ends), sweep, int(stroke), (True, False))
        for ends, stroke in zip(leaves.ends[~swung], leaves.owner[~swung], strict=True)
        for hinge, free in (ends, ends[::-1])
        for shut, sweep in _shut_places(hinge, free, walls)
    ]
    tips = np.array([leaf.tips[1] for leaf in found]).reshape(-1, 2)
    return [
        leaf
        for leaf, tip in zip(found, tips, strict=True)
        if walls.nearest(tip, _AT_JAMB) is not None or (np.hypot(*(tips - tip).T) < _AT_JAMB).sum() == 2
    ]


def chorded_leaves(strokes: Strokes, roles: Array, swings: list[Swing]) -> Array:
    """The strokes, on no layer for doors, that draw a leaf at a jamb and a straight line from its tip to the latch."""
    chosen = np.flatnonzero(np.isin(roles, ("", "glazing", "openings")))
    lines, walls = segments_of(strokes.lines[chosen], chosen), segments_of(strokes.lines[roles == "walls"])
    lines = lines[(lengths(lines.ends) >= NARROWEST_DOOR) & (lengths(lines.ends) <= 1.5 * _WIDEST_LEAF)]
    tips = lines.ends.reshape(-1, 2)
    pairs = KDTree(tips).query_pairs(0.02, output_type="ndarray")
    leaf, chord = np.concatenate([pairs, pairs[:, ::-1]]).T
    sizes = lengths(lines.ends)[leaf // 2]
    spans = np.hypot(*(tips[leaf ^ 1] - tips[chord ^ 1]).T)
    fits = (abs(spans / sizes - 1) < 0.06) & (abs(lengths(lines.ends)[chord // 2] / sizes - 2**0.5) < 0.1)
    leaf, chord = leaf[fits], chord[fits]
    hung = {swing.stroke for swing in bare_leaves(lines[np.unique(leaf // 2)], walls, swings)}
    found = np.isin(lines.owner[leaf // 2], list(hung))
    return np.unique(lines.owner[np.append(leaf[found], chord[found]) // 2])


def _wall_runs_on(latch: Array, way: Array, walls: Segments) -> bool:
    """Whether a wall starts at a latch and runs on from it, in line with the shut leaf."""
    near = walls.ends[np.intersect1d(walls.near(latch, _AT_JAMB), walls.near(latch + 0.5 * way, _AT_JAMB))]
    return bool((abs(directions(near) @ way) > 0.99).any())


def _shut_places(hinge: Array, free: Array, walls: Segments) -> list[tuple[Array, float]]:
    """Where the leaf's tip would be in line with the wall that it hangs on, and how far it would turn."""
    near = walls.ends[walls.near(hinge, _AT_JAMB)]
    if walls.nearest(hinge, _AT_JAMB) is None or walls.nearest(free, _AT_JAMB) is not None:
        return []
    leaf, places = np.array([hinge, free]), list[tuple[Array, float]]()
    along = directions(near[lengths(near).argmax()])
    for number, way in enumerate((along, -along, left_of(along), -left_of(along))):
        if number >= 2 and (places or not _wall_runs_on(hinge + way * lengths(leaf), way, walls)):
            continue  # Only in a corner does the door stand square to the longest wall.
        sweep = float(np.arccos(np.clip(way @ directions(leaf), -1, 1)))
        is_gap = all(walls.nearest(hinge + way * lengths(leaf) * share, clear) is None for share, clear in _CLEAR)
        if is_gap and 12 < np.degrees(sweep) < 100:
            places.append((hinge + way * lengths(leaf), sweep))
    return places
