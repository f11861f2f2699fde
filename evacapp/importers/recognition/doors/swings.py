"""Finding the arcs that door leaves sweep, whether drawn as arcs, bulges or splines, and at any scale."""

import itertools
import math
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from evacapp.importers.drawing import Array
from evacapp.importers.segments import Segments, crossings, directions, in_frame, lengths, segments_of
from evacapp.importers.shapes import members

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
    quarters = [swing for swing in swings if abs(math.degrees(swing.sweep) - 90) < 5]
    by_eye = _other_than(_swings_by_eye(curved, segments), hung)
    apart = set(_other_than(by_eye, quarters))
    by_eye = [swing for swing in by_eye if swing.roughness < 0.15 or swing in apart]
    return _other_than(swings, by_eye) + by_eye


def _other_than(swings: list[Swing], known: list[Swing]) -> list[Swing]:
    """The swings that are not the same curve as a known one."""
    middles: dict[int, list[Array]] = {}
    strokes = {swing.stroke for swing in swings}
    for swing in known:
        if swing.stroke in strokes:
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
    tip, end = _ends_near(tips, chords, segments, reach=0.15, long=(0.4, 1.9))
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
    hinges, tips, radii, sweeps = (np.array([arc[part] for arc in arcs]) for part in range(4))
    has_leaf = _leaves_at(hinges, tips, radii, segments)
    swings = [Swing(*arc, (first, second)) for arc, (first, second) in zip(arcs, has_leaf.tolist(), strict=True)]
    short = np.flatnonzero(~has_leaf.any(axis=1) & (sweeps <= _AJAR))
    tip, end = _ends_near(tips[short], lengths(tips[short]), segments, reach=0.51, long=(1.5, 6))
    own, drawn = short[tip // 2], segments.ends.reshape(-1, 2)
    leaf, shut = (np.hypot(*(point - drawn[end ^ 1]).T) for point in (drawn[end], tips[own, 1 - tip % 2]))
    for index in np.unique(own[abs(shut / leaf - 1) < 0.11]):
        swings[index] = _rehung(swings[index], segments) or swings[index]
    return swings


def _leaves_at(hinges: Array, tips: Array, radii: Array, segments: Segments) -> Array:
    """For both tips of each arc, whether a line joins it to the hinge."""
    tip, end = _ends_near(tips, radii, segments, reach=1.1 * _LEAF_SLACK, long=(0.8, 1.8))
    arc, ends = tip // 2, segments.ends[end // 2]
    off_middle = (hinges[arc, None] + tips[arc]) / 2 - ends.mean(axis=1, keepdims=True)
    is_midway = np.linalg.norm(off_middle, axis=2).min(axis=1) <= 0.3 * radii[arc]
    first, second = (leaf_misfit(ends, hinges[arc], tips[arc, side]) for side in (0, 1))
    has_leaf = np.zeros((len(tips), 2), bool)
    has_leaf[arc[is_midway & (first < second)], 0] = has_leaf[arc[is_midway & (second < first)], 1] = True
    return has_leaf


def _ends_near(
    tips: Array, sizes: Array, segments: Segments, *, reach: float, long: tuple[float, float]
) -> tuple[Array, Array]:
    """Each tip of some curves with each end of a segment that is within `reach` of it, both numbered two to an item.

    The segment's length is in the range `long`. That and `reach` are in the curve's own size. Curves of a like size are
    taken together, which leaves most of a drawing's many facets out of each search.
    """
    found, length = [np.empty((2, 0), int)], lengths(segments.ends)
    for alike in members(np.frexp(sizes)[1] // 2):
        fitting = np.flatnonzero((length > long[0] * sizes[alike].min()) & (length < long[1] * sizes[alike].max()))
        tree = KDTree(segments.ends[fitting].reshape(-1, 2), leafsize=32, balanced_tree=False, compact_nodes=False)
        near = tree.query_ball_point(tips[alike].reshape(-1, 2), np.repeat(reach * sizes[alike], 2))
        tip = np.repeat(2 * alike[:, None] + (0, 1), [len(own) for own in near])
        end = np.fromiter(itertools.chain.from_iterable(near), int)
        found.append(np.array([tip, 2 * fitting[end // 2] + end % 2]))
    tip, end = np.concatenate(found, axis=1)
    own, size = length[end // 2], sizes[tip // 2]
    kept = np.flatnonzero((own > long[0] * size) & (own < long[1] * size))
    kept = kept[np.lexsort((end[kept], tip[kept]))]
    return tip[kept], end[kept]


def _rehung(swing: Swing, segments: Segments) -> Swing | None:
    """The short arc of a leaf that stands ajar is often drawn by eye. Its hinge is then the far end of the leaf."""
    chord = lengths(swing.tips)
    near = segments.ends[segments.near(swing.tips.mean(axis=0), chord)]
    sizes, tips = lengths(near), swing.tips.tolist()
    near = near[(sizes > 1.5 * chord) & (sizes < 6 * chord)]
    for free, hinge in np.concatenate([near, near[:, ::-1]]).tolist():
        for own, (tip, other) in enumerate((tips, tips[::-1])):
            shut = math.dist(other, hinge)
            fits = math.dist(free, tip) < 0.5 * chord and abs(shut / math.dist(free, hinge) - 1) < 0.1
            if fits and _lies_on_a_line(np.array([hinge, other]), segments):
                return Swing(np.array(hinge), swing.tips, shut, chord / shut, swing.stroke, (own == 0, own == 1))
    return None


def _lies_on_a_line(ends: Array, segments: Segments) -> bool:
    span, centre = lengths(ends), ends.mean(axis=0)
    local = in_frame(segments.ends[segments.near(centre, 0.1 * span)], centre, directions(ends)) / span
    crossing, aside = crossings(local)
    along = abs(directions(local[crossing])[:, 0]) > 0.995
    return bool((along & (abs(aside) < 0.05) & (lengths(local[crossing]) > 1.5)).any())


def leaf_misfit(ends: Array, hinge: Array, tip: Array) -> Array:
    """How far each segment ends from `tip`, in radii; infinite if it is no leaf from there to the hinge.

    There may be a hinge and a tip for each. A leaf may run on past the hinge, where it is in one line with the jamb.
    """
    (x, y), (along_x, along_y) = (ends - hinge[..., None, :]).T, (tip - hinge).T
    local = (
        np.array([x * along_x + y * along_y, y * along_x - x * along_y]).T / (along_x**2 + along_y**2)[..., None, None]
    )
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
    arcs, size = {}, lengths(segments.ends)
    starts, stops = _bends(segments, corner=_CORNER, fewest=3, turns=(_SWEEPS[0] / 2, _SWEEPS[1])).T
    for alike in members(stops - starts):
        own = starts[alike, None] + np.arange(stops[alike[0]] - starts[alike[0]])
        points = np.concatenate([segments.ends[own, 0], segments.ends[own[:, -1:], 1]], axis=1)
        hinges = _centres(points, size[own[:, :1]])
        radii = np.hypot(*(points - hinges[:, None]).transpose(2, 0, 1))
        radius = radii.mean(axis=1)
        sweep, is_round = size[own].sum(axis=1) / radius, abs(radii / radius[:, None] - 1).max(axis=1) < _ROUNDNESS
        tips, strokes = points[:, [0, -1]], segments.owner[own[:, 0]]
        for n in np.flatnonzero(is_round & (sweep > _SWEEPS[0]) & (sweep < _SWEEPS[1])).tolist():
            arcs[alike[n]] = hinges[n], tips[n], float(radius[n]), float(sweep[n]), int(strokes[n])
    return [arcs[run] for run in sorted(arcs)]


def _centres(points: Array, unit: Array) -> Array:
    """The centre of the circle that best fits each row of points, worked out in a unit of length for each."""
    local = (points - points[:, :1]) / unit[..., None]
    terms = np.concatenate([2 * local, np.ones((*local.shape[:2], 1))], axis=2)
    fits = [np.linalg.lstsq(*problem)[0] for problem in zip(terms, (local**2).sum(axis=2), strict=True)]
    return np.asarray(points[:, 0] + np.array(fits)[:, :2] * unit)
