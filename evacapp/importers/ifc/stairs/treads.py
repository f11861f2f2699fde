"""Treads, and the routes that lead up over them."""

import itertools
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
import shapely

from evacapp.importers.drawing import Array
from evacapp.importers.ifc.levels import FLAT, UpperFace
from evacapp.importers.ifc.shadows import clipped, merged, upness
from evacapp.importers.ifc.source.model import Solid
from evacapp.importers.segments import directions, left_of, lengths
from evacapp.importers.shapes import labelled_groups, long_axis, members, offset_shape, polygons, union_of

HIGHEST_RISER = 0.42
NARROWEST_TREAD = 0.45
_GAP = 0.07
"""Treads are neighbours if they meet when each is grown by this much (m)."""
_SLICE = 0.1


@dataclass(frozen=True, eq=False)
class TreadRoute:
    """`treads` from the lowest up, and the ends (m) of the `risers` between them, which have the way up on their left.

    `forks` if treads beside it lead up too, and were left.
    """

    treads: list[UpperFace]
    risers: list[Array]
    forks: bool = False


def ramp_slices(solids: list[Solid], steepest: float) -> list[UpperFace]:
    """The upper faces of some solids that slope by up to an angle (degrees), cut into slices that stand for treads."""
    slices = []
    for solid in solids:
        up = upness(solid.triangles)
        faces = solid.triangles[(up > np.cos(np.radians(steepest))) & (up <= FLAT)]
        if not len(faces) or (rise := np.ptp(faces[..., 2])) < _SLICE / 2:
            continue
        heights = np.linspace(faces[..., 2].min(), faces[..., 2].max(), int(rise / _SLICE) + 2)
        for low, high in itertools.pairwise(heights):
            own = faces[(faces[..., 2].max(axis=1) > low) & (faces[..., 2].min(axis=1) < high)]
            areas = polygons(merged(clipped(own, low, high))) if len(own) else np.empty(0, object)
            areas = areas[shapely.length(areas) > 2 * NARROWEST_TREAD]
            slices += [UpperFace(area, (low + high) / 2, solid.element, is_sloping=True) for area in areas]
    return slices


def exposed(patches: list[UpperFace], others: list[UpperFace]) -> list[UpperFace]:
    """What is left of each patch where none lies just over it, as a finish or a nosing does."""
    every = [*others, *patches]
    areas, heights = np.array([patch.area for patch in every], dtype=object), np.array([patch.z for patch in every])
    order, found = np.argsort(heights, kind="stable"), []
    for n, patch in enumerate(patches, len(others)):
        near = order[slice(*np.searchsorted(heights[order], (patch.z - 0.02, patch.z + HIGHEST_RISER)))]
        near = near[(heights[near] > patch.z + 0.02) | (near < n)]
        over = areas[near][shapely.intersects(patch.area, areas[near])]
        rest = patch.area - shapely.union_all(over)
        found += [replace(patch, area=part) for part in polygons(offset_shape(offset_shape(rest, -0.04), 0.04))]
    return _joined(found)


def _joined(patches: list[UpperFace]) -> list[UpperFace]:
    """A landing may be made of the last tread of one flight, a slab, and the first tread of the next."""
    first, second = _neighbours(patches, -0.03, 0.03, 0.03)
    areas, found = np.array([patch.area for patch in patches], dtype=object), []
    is_level = np.array([not patch.is_sloping for patch in patches], bool)
    is_flat = is_level[first] & is_level[second]
    for group in members(labelled_groups(len(patches), first[is_flat], second[is_flat])):
        whole = offset_shape(union_of(offset_shape(areas[group], 0.02)), -0.02) if group[1:].size else areas[group[0]]
        found += [replace(patches[group[0]], area=part) for part in polygons(whole)]
    return found


def _neighbours(patches: list[UpperFace], least: float, most: float, distance: float) -> tuple[Array, Array]:
    """The pairs of patches within a distance (m) in plan, of which the second is higher by between two rises (m)."""
    areas, heights = np.array([patch.area for patch in patches], dtype=object), np.array([patch.z for patch in patches])
    order = np.argsort(heights, kind="stable")
    starts, stops = (np.searchsorted(heights[order], heights + rise) for rise in (least, most))
    first = np.repeat(np.arange(len(patches)), stops - starts)
    second = np.concatenate([order[:0], *(order[start:stop] for start, stop in zip(starts, stops, strict=True))])
    is_near = shapely.dwithin(areas[first], areas[second], distance)
    return first[is_near], second[is_near]


def find_routes(treads: list[UpperFace], highest: float = HIGHEST_RISER) -> list[TreadRoute]:
    """The routes up over some treads, by risers of up to a height (m). Of flights that fork, the wider is taken."""
    onward: dict[int, dict[int, Array]] = defaultdict(dict)
    for lower, upper in zip(*(each.tolist() for each in _neighbours(treads, 0.02, highest, 2 * _GAP)), strict=True):
        if (riser := riser_between(treads[upper].area, treads[lower].area)) is not None:
            onward[lower][upper] = riser
    pairs = np.array([(lower, upper) for lower in onward for upper in onward[lower]], int).reshape(-1, 2)
    routes = []
    for group in members(labelled_groups(len(treads), *pairs.T)):
        left, own = sorted(group.tolist(), key=lambda n: -treads[n].z), []
        while left:
            chain = _best_chain(left, onward, treads)
            own.append(TreadRoute([treads[n] for n in chain], [onward[a][b] for a, b in itertools.pairwise(chain)]))
            left = sorted(set(left) - set(chain), key=lambda n: (-treads[n].z, n))
        routes += [replace(own[0], forks=any(len(route.treads) > 2 for route in own[1:])), *own[1:]]
    return routes


def riser_between(upper: shapely.Geometry, lower: shapely.Geometry) -> Array | None:
    """The ends of the edge that two treads share, with the upper on their left; None if it is too short."""
    meeting = shapely.intersection(*offset_shape(np.array([upper, lower]), _GAP))
    if meeting.area == 0:
        return None
    ends = long_axis(max(polygons(meeting), key=lambda part: part.area))[0]
    if lengths(ends) < NARROWEST_TREAD + 2 * _GAP:
        return None
    ends = ends + np.outer((_GAP, -_GAP), directions(ends))
    left, right = shapely.points(ends.mean(axis=0) + np.outer((0.12, -0.12), left_of(directions(ends))))
    is_left = upper.distance(left) + lower.distance(right) < upper.distance(right) + lower.distance(left)
    return np.asarray(ends if is_left else ends[::-1])


def _best_chain(downwards: list[int], onward: dict[int, dict[int, Array]], treads: list[UpperFace]) -> list[int]:
    """The chain that rises highest over most treads, and of equals the widest. `downwards` lists them from the top."""
    best: dict[int, tuple[float, int, float, int]] = {}
    for n in downwards:
        ways = [
            (best[upper][0], best[upper][1] + 1, min(best[upper][2], round(lengths(riser), 2)), upper)
            for upper, riser in onward.get(n, {}).items()
            if upper in best
        ]
        best[n] = max(ways, default=(round(treads[n].z, 1), 1, np.inf, -1))
    chain = [max(downwards, key=lambda n: (best[n][1], best[n][2]))]
    while best[chain[-1]][3] >= 0:
        chain.append(best[chain[-1]][3])
    return chain
