"""Finding the arcs that door leaves sweep, whether drawn as arcs, bulges or splines, and at any scale."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from evacapp.importers.drawing import Array
from evacapp.importers.segments import Segments, crossings, directions, in_frame, lengths, segments_of

_CORNER = np.radians(26)
_COARSE_CORNER = np.radians(42)
_STRAIGHT = np.radians(0.2)
_SWEEPS = (np.radians(8), np.radians(135))
_AJAR = np.radians(45)
_ROUNDNESS = 0.03
_LEAF_SLACK = 0.17


@dataclass(frozen=True, eq=False)
class Swing:
    """An arc about `hinge` between two `tips`. `has_leaf` says for each tip whether a line joins it to the hinge.

    `roughness` is how far an arc that is drawn by eye strays from the circle, in radii.
    """

    hinge: Array
    tips: Array
    radius: float
    sweep: float
    stroke: int
    has_leaf: tuple[bool, bool]
    roughness: float = 0.0


def find_swings(lines: Array, chosen: Array) -> list[Swing]:
    """The circular arcs of 8° to 135° among the `chosen` lines, and the other curves that a leaf makes swings of."""
    segments = segments_of(lines[chosen], np.flatnonzero(chosen))
    curved = segments[shapely.get_num_coordinates(lines)[segments.owner] > 3]
    swings = _circular_swings(curved, segments)
    hung = [swing for swing in swings if any(swing.has_leaf)]
    quarters = [swing for swing in swings if abs(np.degrees(swing.sweep) - 90) < 5]
    by_eye = _other_than(_swings_by_eye(curved, segments), hung)
    by_eye = [swing for swing in by_eye if swing.roughness < 0.15 or _other_than([swing], quarters)]
    return _other_than(swings, by_eye) + by_eye


def _other_than(swings: list[Swing], known: list[Swing]) -> list[Swing]:
    """The swings that are not the same curve as a known one."""
    middles: dict[int, list[Array]] = {}
    for swing in known:
        middles.setdefault(swing.stroke, []).append(swing.tips.mean(axis=0))
    return [
        swing
        for swing in swings
        if all(
            math.dist(at, swing.tips.mean(axis=0)) > 0.3 * lengths(swing.tips) for at in middles.get(swing.stroke, ())
        )
    ]


def _swings_by_eye(curved: Segments, segments: Segments) -> list[Swing]:
    """Curves of any kind that sweep from the free end of a leaf round its other end, which is then the hinge.

    Of several lines that could be the leaf, it is the one that ends nearest to the curve and was drawn next to it.
    """
    starts, stops = _bends(curved, corner=_COARSE_CORNER, fewest=3, turns=(np.radians(30), np.radians(120))).T
    if not len(starts):
        return []
    tips = np.stack([curved.ends[starts, 0], curved.ends[stops - 1, 1]], axis=1)
    chords, drawn = lengths(tips), segments.ends.reshape(-1, 2)
    tip, end = shapely.STRtree(shapely.points(drawn)).query(
        shapely.points(tips.reshape(-1, 2)), "dwithin", np.repeat(0.15 * chords, 2)
    )
    run, free, hinge, shut = tip // 2, drawn[end], drawn[end ^ 1], tips.reshape(-1, 2)[tip ^ 1]
    leaf, span = np.hypot(*(free - hinge).T), np.hypot(*(shut - hinge).T)
    cosine = ((free - hinge) * (shut - hinge)).sum(axis=1) / np.maximum(leaf * span, 1e-300)
    fits = (leaf > 0.78 * span) & (leaf < 1.25 * span) & (cosine > -0.3) & (cosine < 0.75)
    misses = np.hypot(*(free - tips.reshape(-1, 2)[tip]).T) / np.maximum(chords[run], 1e-300)
    misses += 0.1 * (abs(segments.owner[end // 2] - curved.owner[starts[run]]) > 8)
    swings: dict[int, Swing] = {}
    for at in np.flatnonzero(fits)[np.argsort(misses[fits], kind="stable")]:
        if run[at] not in swings:
            pieces = curved.ends[starts[run[at]] : stops[run[at]]]
            radii = np.hypot(*(pieces.reshape(-1, 2) - hinge[at]).T)
            bulges = lengths(pieces) @ np.hypot(*(pieces.mean(axis=1) - hinge[at]).T) / lengths(pieces).sum()
            roughness = float(abs(radii / span[at] - 1).max())
            if roughness < 0.25 and bulges > 0.91 * (leaf[at] + span[at]) / 2:
                ends, stroke = np.array([free[at], shut[at]]), int(curved.owner[starts[run[at]]])
                sweep = math.acos(cosine[at])
                swings[run[at]] = Swing(hinge[at], ends, float(span[at]), sweep, stroke, (True, False), roughness)
    return [swings[index] for index in sorted(swings)]


def _circular_swings(curved: Segments, segments: Segments) -> list[Swing]:
    arcs = _arcs(curved)
    if not arcs:
        return []
    middles, sizes = KDTree(segments.ends.mean(axis=1)), lengths(segments.ends)
    swings = []
    for hinge, tips, radius, sweep, stroke in arcs:
        near = np.unique(np.concatenate(middles.query_ball_point((hinge + tips) / 2, 0.3 * radius))).astype(int)
        near = near[sizes[near] > 0.8 * radius]
        has_leaf = (False, False)
        if len(near):
            first, second = (leaf_misfit(segments.ends[near], hinge, tip) for tip in tips)
            has_leaf = bool((first < second).any()), bool((second < first).any())
        swing = Swing(hinge, tips, radius, sweep, stroke, has_leaf)
        swings.append(swing if any(has_leaf) or sweep > _AJAR else _rehung(swing, segments) or swing)
    return swings


def _rehung(swing: Swing, segments: Segments) -> Swing | None:
    """The short arc of a leaf that stands ajar is often drawn by eye. Its hinge is then the far end of the leaf."""
    chord = lengths(swing.tips)
    near = segments.ends[segments.near(swing.tips.mean(axis=0), chord)]
    near = near[(lengths(near) > 1.5 * chord) & (lengths(near) < 6 * chord)]
    for free, hinge in np.concatenate([near, near[:, ::-1]]):
        for own, (tip, other) in enumerate((swing.tips, swing.tips[::-1])):
            shut = math.dist(other, hinge)
            fits = math.dist(free, tip) < 0.5 * chord and abs(shut / math.dist(free, hinge) - 1) < 0.1
            if fits and _lies_on_a_line(np.array([hinge, other]), segments):
                return Swing(hinge, swing.tips, shut, chord / shut, swing.stroke, (own == 0, own == 1))
    return None


def _lies_on_a_line(ends: Array, segments: Segments) -> bool:
    span, centre = lengths(ends), ends.mean(axis=0)
    local = in_frame(segments.ends[segments.near(centre, 0.1 * span)], centre, directions(ends)) / span
    crossing, aside = crossings(local)
    along = abs(directions(local[crossing])[:, 0]) > 0.995
    return bool((along & (abs(aside) < 0.05) & (lengths(local[crossing]) > 1.5)).any())


def leaf_misfit(ends: Array, hinge: Array, tip: Array) -> Array:
    """How far each segment ends from `tip`, in radii; infinite if it is no leaf from there to the hinge.

    A leaf may run on past the hinge, where it is drawn in one line with the jamb.
    """
    radius = float(np.hypot(*(tip - hinge)))
    local = in_frame(ends, hinge, (tip - hinge) / radius) / radius
    local = np.where((local[:, 0, 0] > local[:, 1, 0])[:, None, None], local[:, ::-1], local)
    misfit = np.hypot(local[:, 1, 0] - 1, local[:, 1, 1])
    at_hinge = (local[:, 0, 0] > -0.45) & (local[:, 0, 0] < _LEAF_SLACK) & (abs(local[:, 0, 1]) < _LEAF_SLACK)
    return np.where(at_hinge & (misfit < _LEAF_SLACK), misfit, np.inf)


def _bends(segments: Segments, *, corner: float, fewest: int, turns: tuple[float, float]) -> Array:
    """The start and stop of each run of segments that bends evenly one way, by so much in all (radians)."""
    if len(segments) < fewest:
        return np.empty((0, 2), int)
    heading, size = directions(segments.ends), lengths(segments.ends)
    turn = np.arctan2(
        heading[:-1, 0] * heading[1:, 1] - heading[:-1, 1] * heading[1:, 0], (heading[:-1] * heading[1:]).sum(axis=1)
    )
    bends = (segments.owner[1:] == segments.owner[:-1]) & (abs(turn) < corner) & (abs(turn) > _STRAIGHT)
    bends &= (size[1:] < 3 * size[:-1]) & (size[:-1] < 3 * size[1:])
    bends[1:] &= ~(bends[:-1] & (turn[1:] * turn[:-1] < 0))
    starts = np.flatnonzero(np.append(True, ~bends))
    stops = np.append(starts[1:], len(segments))
    turned = np.append(0, np.cumsum(turn))
    total = abs(turned[stops - 1] - turned[starts])
    return np.column_stack([starts, stops])[(stops - starts >= fewest) & (total > turns[0]) & (total < turns[1])]


def _arcs(segments: Segments) -> list[tuple[Array, Array, float, float, int]]:
    """The runs of segments that fit a circle."""
    arcs, size = [], lengths(segments.ends)
    for start, stop in _bends(segments, corner=_CORNER, fewest=3, turns=(_SWEEPS[0] / 2, _SWEEPS[1])):
        points = np.vstack([segments.ends[start:stop, 0], segments.ends[stop - 1, 1]])
        local = (points - points[0]) / size[start]
        fit = np.linalg.lstsq(np.column_stack([2 * local, np.ones(len(local))]), (local**2).sum(axis=1))[0]
        hinge = points[0] + fit[:2] * size[start]
        radii = np.hypot(*(points - hinge).T)
        sweep = size[start:stop].sum() / radii.mean()
        if abs(radii / radii.mean() - 1).max() < _ROUNDNESS and _SWEEPS[0] < sweep < _SWEEPS[1]:
            arcs.append((hinge, points[[0, -1]], float(radii.mean()), float(sweep), int(segments.owner[start])))
    return arcs
