"""Telling the two faces of a wall from a line that runs alone."""

import numpy as np

from evacapp.importers.drawing import Array
from evacapp.importers.segments import Segments, directions, left_of, lengths

_THICKNESSES = (0.04, 0.7)
_PROBES = np.array([0.02, 0.14, 0.26, 0.38, 0.5, 0.62, 0.74, 0.86, 0.98])


def paired_along(ends: Array, others: Segments, shares: Array = _PROBES) -> Array:
    """For each segment (m), at some shares of its length, whether one of `others` runs beside it as a wall's face."""
    along = directions(ends)
    points = ends[:, :1] + shares[None, :, None] * (ends[:, 1:] - ends[:, :1])
    aside = left_of(along)[:, None, None, :] * np.array(_THICKNESSES)[:, None]
    paired = np.zeros(len(ends) * len(shares), bool)
    for side in (1, -1):
        probe, other = others.met_by((points[:, :, None, :] + side * aside).reshape(-1, 2, 2))
        parallel = abs((along[probe // len(shares)] * directions(others.ends[other])).sum(axis=1)) > 0.998
        paired[probe[parallel]] = True
    return paired.reshape(len(ends), len(shares))


def paired_length(segments: Segments) -> float:
    """How much of some segments (m) is drawn in pairs, estimated from a sample of those over 0.5 m long."""
    long = segments.ends[lengths(segments.ends) > 0.5]
    step = 1 + len(long) // 400
    return step * float(lengths(long[::step]) @ paired_along(long[::step], segments, _PROBES[2::2]).mean(axis=1))


def next_parallel(lines: Segments, side: int, reach: float) -> tuple[Array, Array]:
    """The nearest parallel line within reach to the left (1) or right (-1) of each one's middle, or -1, and its gap."""
    along, middles = directions(lines.ends), lines.ends.mean(axis=1)
    aside = side * left_of(along)
    own, other = lines.met_by(np.stack([middles + 0.02 * aside, middles + reach * aside], axis=1))
    parallel = abs((along[own] * along[other]).sum(axis=1)) > 0.9999
    own, other = own[parallel], other[parallel]
    apart = ((middles[other] - middles[own]) * aside[own]).sum(axis=1)
    order = np.argsort(apart)
    order = order[np.unique(own[order], return_index=True)[1]]
    nearest, distance = np.full(len(lines), -1), np.zeros(len(lines))
    nearest[own[order]], distance[own[order]] = other[order], apart[order]
    return nearest, distance
