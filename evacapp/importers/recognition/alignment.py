"""Laying one storey over another, by a vote among the offsets between the corners of their walls."""

import itertools
import math
from dataclasses import dataclass

import numpy as np
import shapely

from evacapp.building import Xy
from evacapp.building.directions import prevailing_direction
from evacapp.importers.drawing import Array
from evacapp.importers.recognition.stairs.drawn import moved_points
from evacapp.importers.segments import lengths

_BIN = 0.05
_MOST_CORNERS = 900
_CLEAR_WIN = 1.25
_FEWEST_VOTES = 6


@dataclass(frozen=True)
class Placement:
    """A storey is turned about the origin (degrees) and then shifted (m). It `is_sure` if nothing else fits as well."""

    turn: float = 0.0
    shift: Xy = (0.0, 0.0)
    is_sure: bool = True


def lay_over(walls: Array, below: Array) -> Placement:
    """How to move some wall segments so that they stand on those `below`. Both have the shape (n, 2, 2), in metres.

    A storey is turned only if that fits far better than leaving it as it is drawn.
    """
    own, fixed = _corners(walls), _corners(below)
    if not len(own) or not len(fixed):
        return Placement(is_sure=False)
    votes, rival, shift = _vote(own, fixed)
    lower, upper = (math.degrees(prevailing_direction(ends[:, 1] - ends[:, 0])) for ends in (below, walls))
    turn, skew = 0.0, round((lower - upper + 45) % 90 - 45, 2)
    if votes < max(0.1 * min(len(own), len(fixed)), 2 * rival):
        for angle in {(skew * (abs(skew) > 0.05) + quarter) % 360 for quarter in (0, 90, 180, 270)} - {0.0}:
            other = _vote(moved_points(own, angle, (0, 0)), fixed)
            if other[0] > (1 if turn else 2) * max(votes, _FEWEST_VOTES):
                turn, (votes, rival, shift) = angle, other
    is_sure = votes >= max(_CLEAR_WIN * rival, _FEWEST_VOTES)
    if not is_sure:
        shift = _best_fit(moved_points(walls, turn, (0, 0)), below, shift if votes >= _FEWEST_VOTES else None)
    x, y = (shift * (np.abs(shift).max() > _BIN / 2)).round(3).tolist()
    return Placement(round(turn, 2), (x + 0.0, y + 0.0), is_sure)


def _corners(walls: Array) -> Array:
    """The ends of the longest walls, each once."""
    longest = walls[np.argsort(-lengths(walls).round(3), kind="stable")[:_MOST_CORNERS]].reshape(-1, 2)
    return longest[np.unique((longest / 0.02).round(), axis=0, return_index=True)[1]]


def _best_fit(walls: Array, below: Array, voted: Array | None) -> Array:
    """Of the `voted` offset and those that make two outlines flush, the one that puts most wall on wall."""
    own, fixed = (np.linspace(ends.min(axis=(0, 1)), ends.max(axis=(0, 1)), 3) for ends in (walls, below))
    xs, ys = (fixed - own)[[1, 0, 2]].T
    offsets = np.array([*(() if voted is None else (voted,)), *itertools.product(xs, ys)])
    longest = walls[np.argsort(-lengths(walls).round(3), kind="stable")[:_MOST_CORNERS]]
    points = np.linspace(longest[:, 0], longest[:, 1], 7)[1:-1].reshape(-1, 2)
    tree, weights = shapely.STRtree(shapely.linestrings(below)), np.tile(lengths(longest), 5)
    met = (np.unique(tree.query(shapely.points(points + offset), "dwithin", _BIN)[0]) for offset in offsets)
    return np.asarray(offsets[np.argmax([weights[each].sum().round(1) for each in met])])


def _vote(own: Array, fixed: Array) -> tuple[int, int, Array]:
    """The votes for the best offset, those for the best that is over a metre from it, and that offset (m)."""
    offsets = (fixed.T[:, :, None] - own.T[:, None]).reshape(2, -1).T
    bins = np.floor((offsets - (fixed.min(axis=0) - own.max(axis=0))) / _BIN).astype(np.int64)
    keys, tried = bins[:, 0] << 32 | bins[:, 1], []
    distinct, counts = np.unique(keys, return_counts=True)
    for key in distinct[np.argsort(-counts, kind="stable")[:12]]:  # A peak may lie across the edge of a bin.
        seed = offsets[(keys == key).argmax()]
        near = offsets[np.abs(offsets[:, 0] - seed[0]) < 1.5 * _BIN]
        near = near[np.abs(near[:, 1] - seed[1]) < 1.5 * _BIN]
        centre = np.median(near, axis=0)
        tried.append((int((np.abs(near - centre).max(axis=1) < _BIN / 2).sum()), centre))
    votes, best = max(tried, key=lambda each: each[0])
    return votes, max((count for count, centre in tried if np.hypot(*(centre - best)) > 1), default=0), best
