"""Swing doors that are drawn with no arc: a leaf that stands open at a jamb, alone or as one side of a triangle."""

import numpy as np

from evacapp.importers.drawing import Array
from evacapp.importers.recognition.doors.doorways import NARROWEST_DOOR
from evacapp.importers.recognition.doors.swings import Swing
from evacapp.importers.segments import Segments, directions, lengths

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


def _shut_places(hinge: Array, free: Array, walls: Segments) -> list[tuple[Array, float]]:
    """Where the leaf's tip would be in line with the wall that it hangs on, and how far it would turn."""
    near = walls.ends[walls.near(hinge, _AT_JAMB)]
    if walls.nearest(hinge, _AT_JAMB) is None or walls.nearest(free, _AT_JAMB) is not None:
        return []
    leaf, places = np.array([hinge, free]), []
    for way in np.outer((1, -1), directions(near[lengths(near).argmax()])):
        sweep = float(np.arccos(np.clip(way @ directions(leaf), -1, 1)))
        is_gap = all(walls.nearest(hinge + way * lengths(leaf) * share, clear) is None for share, clear in _CLEAR)
        if is_gap and 12 < np.degrees(sweep) < 100:
            places.append((hinge + way * lengths(leaf), sweep))
    return places
