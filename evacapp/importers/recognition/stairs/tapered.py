"""Finding tapered treads: the fan of a spiral, and the winders of a stair that turns as it climbs.

Each flight is given as the two ends of each riser in order (m), with the numbers of the lines that show it.
"""

from collections.abc import Iterator

import numpy as np

from evacapp.importers.drawing import Array
from evacapp.importers.segments import directions, left_of, lengths
from evacapp.importers.shapes import labelled_groups, members

FEWEST_IN_A_FAN = 5
_FEWEST_WINDING = 7
_MOST = 80
_FAN = np.radians(7), np.radians(36)
"""The least and the greatest angle between two tapered treads."""
_GOINGS = 0.16, 0.43
"""How far apart (m) the middles of two winders may be."""
_LONGEST = 3.0


def _pairs(ends: Array, first: Array, second: Array) -> tuple[Array, Array, Array, Array]:
    """For pairs of lines: their angle, how far apart their middles are, and how far aside; and their lengths' ratio."""
    along, size, middles = directions(ends), lengths(ends), ends.mean(axis=1)
    angle = np.arccos(np.minimum(np.abs((along[first] * along[second]).sum(axis=1)), 1))
    step = middles[second] - middles[first]
    return angle, np.hypot(*step.T), np.abs((step * along[first]).sum(axis=1)), size[first] / size[second]


def fans(ends: Array, first: Array, second: Array) -> Iterator[tuple[Array, Array]]:
    """Lines of one length that spread from one centre. `first` and `second` number the pairs of neighbours."""
    angle, apart, aside, ratio = _pairs(ends, first, second)
    kept = (angle > _FAN[0]) & (angle < _FAN[1]) & (aside < 0.35 * apart) & (apart > 0.13) & (np.abs(ratio - 1) < 0.06)
    for group in members(labelled_groups(len(ends), first[kept], second[kept])):
        if FEWEST_IN_A_FAN <= len(group) <= _MOST and lengths(ends[group]).max() < _LONGEST:
            yield from _fan(ends, group)


def _fan(ends: Array, group: Array) -> Iterator[tuple[Array, Array]]:
    """The fan that some lines make, if they do without a quarter of them, such as its break lines."""
    for _ in range(len(group) // 4 + 1):
        normals, middles = left_of(directions(ends[group])), ends[group].mean(axis=1)
        centre, *_ = np.linalg.lstsq(normals, (normals * middles).sum(axis=1))
        out = (middles - centre) @ (1, 1j)
        misses = np.abs(((middles - centre) * normals).sum(axis=1))
        if misses.max() < 0.06 and np.ptp(np.abs(out)) < 0.1:
            turns = np.unique(np.angle(out).round(2))
            turns = np.unwrap(np.roll(turns, -1 - np.diff(turns, append=turns[0] + 2 * np.pi).argmax()))
            turns = turns[np.diff(turns, prepend=-np.inf) > _FAN[0] * 0.9]  # A nosing is no riser.
            radii = np.abs(out).mean() + np.array([-0.5, 0.5]) * lengths(ends[group]).mean()
            risers = np.outer(np.exp(1j * turns), radii)
            if len(turns) >= FEWEST_IN_A_FAN:
                yield centre + np.stack([risers.real, risers.imag], axis=-1), group
            return
        group = np.delete(group, (misses + np.abs(np.abs(out) - np.median(np.abs(out)))).argmax())


def windings(ends: Array, first: Array, second: Array) -> Iterator[tuple[Array, Array]]:
    """Lines of any length that follow one another by a going, and turn one way through most of a right angle."""
    angle, apart, aside, ratio = _pairs(ends, first, second)
    kept = (angle < _FAN[1]) & (apart > _GOINGS[0]) & (apart < _GOINGS[1]) & (aside < 0.75 * apart)
    kept &= (ratio > 0.7) & (ratio < 1 / 0.7) & (lengths(ends)[first] < _LONGEST)
    is_tapered = np.bincount(first[kept & (angle > _FAN[0] / 2)], minlength=len(ends)) > 0
    for group in members(labelled_groups(len(ends), first[kept], second[kept])):
        if _FEWEST_WINDING <= len(group) <= _MOST and is_tapered[group].sum() >= FEWEST_IN_A_FAN:
            seeds = group[is_tapered[group]]
            walks = (_walk(ends[group], ends[seed]) for seed in seeds[:: len(seeds) // 6 + 1])
            if found := [risers for risers in walks if _is_winding(risers)]:
                yield max(found, key=len), group


def _walk(lines: Array, start: Array) -> Array:
    """The lines that follow one of them in both directions, each drawn the same way round as the last."""
    risers = [start]
    for _ in range(2):
        while len(risers) < len(lines) and (riser := _next_riser(lines, risers[-1])) is not None:
            if any(np.allclose(riser, taken) for taken in risers):
                break
            risers.append(riser)
        risers = [riser[::-1] for riser in risers[::-1]]
    return np.array(risers)


def _next_riser(lines: Array, riser: Array) -> Array | None:
    """The line to the left of a riser that does not cross it, and is nearest to a usual going from it."""
    along = directions(riser)
    lines = np.where((directions(lines) @ along < 0)[:, None, None], lines[:, ::-1], lines)
    ahead = (lines - riser[0]) @ left_of(along)
    apart = np.hypot(*(lines.mean(axis=1) - riser.mean(axis=0)).T)
    fits = (directions(lines) @ along > np.cos(_FAN[1])) & (ahead.min(axis=1) > -0.02) & (apart < _GOINGS[1])
    fits &= (ahead.mean(axis=1) > _GOINGS[0]) & (np.abs(np.log(lengths(lines) / lengths(riser))) < 0.36)
    return lines[np.where(fits, np.abs(apart - 0.26), np.inf).argmin()] if fits.any() else None


def _is_winding(risers: Array) -> bool:
    if len(risers) < _FEWEST_WINDING:
        return False
    headings = directions(risers) @ (1, 1j)
    turns = np.angle(headings[1:] / headings[:-1])
    return bool(abs(turns.sum()) > max(np.radians(50), 0.8 * np.abs(turns).sum()))
