"""What walls, slabs and railings leave free of a stair."""

import itertools
from typing import Any

import numpy as np
import shapely

from evacapp.building import PathPoint
from evacapp.importers.drawing import Array
from evacapp.importers.ifc.shadows import SolidStack, all_triangles, crossings_at
from evacapp.importers.ifc.source.model import Solid, is_upright
from evacapp.importers.ifc.stairs.treads import NARROWEST_TREAD
from evacapp.importers.segments import directions, in_frame, left_of, lengths

_KNEE, _WAIST, _SHOULDER = 0.45, 0.9137, 1.3


def clear_width(riser: Array, z: float, stack: SolidStack) -> float:
    """The width (m) along a riser that some solids leave free. One that they shut wholly is left to `blockers`."""
    spans = [span for _, own in _blocked(riser + 0.013 * left_of(directions(riser)), (z, z), stack) for span in own]
    edges = np.array([(0, 0), *sorted(spans), (lengths(riser),) * 2])
    gaps = edges[1:, 0] - np.maximum.accumulate(edges[:-1, 1])
    return float(gaps[gaps > NARROWEST_TREAD].sum() or lengths(riser))


def blockers(path: tuple[PathPoint, ...], stack: SolidStack) -> tuple[Any, ...]:
    """The elements that stand across a stair's middle line. A wall that has openings may have one there."""
    found = {}
    for start, end in itertools.pairwise(np.array(path)):
        line = np.array([start[:2], end[:2]])
        for solid, _ in _blocked(line + 0.013 * left_of(directions(line)), (start[2], end[2]), stack):
            if not (is_upright(solid.element) and solid.element.HasOpenings):
                found[solid] = solid.element
    return tuple(found.values())


def _blocked(line: Array, heights: tuple[float, float], stack: SolidStack) -> list[tuple[Solid, list[list[float]]]]:
    """The spans (m) of a line that each solid takes from the knee to the shoulder, over the heights of its ends."""
    least, most = (
        np.append(line.min(axis=0) - 0.01, heights[0] + _KNEE),
        np.append(line.max(axis=0) + 0.01, heights[1] + _SHOULDER),
    )
    if not (near := stack.within(least, most)):
        return []
    (triangles, owners), length = all_triangles(near), lengths(line)
    local = in_frame(triangles[..., :2], line[0], directions(line))
    above = triangles[..., 2] - heights[0] - local[..., 0] * (heights[1] - heights[0]) / length
    points, passes = crossings_at(np.dstack([local[..., 0], above, local[..., 1]]), 0.0)
    cuts, owners = points[passes].reshape(-1, 2, 2), owners[passes.any(axis=1)]
    spans = shapely.bounds(shapely.intersection(shapely.linestrings(cuts), shapely.box(0, _KNEE, length, _SHOULDER)))
    found = []
    for owner in np.unique(owners[np.isfinite(spans[:, 0])]):
        own = cuts[(owners == owner) & ((cuts[:, 0, 1] > _WAIST) != (cuts[:, 1, 1] > _WAIST))]
        faces = np.sort(own[:, 0, 0] + (_WAIST - own[:, 0, 1]) * np.divide(*(own[:, 1] - own[:, 0]).T))
        insides = faces.reshape(-1, 2).clip(0, length).tolist() if len(faces) % 2 == 0 else []
        found.append(
            (near[owner], [*spans[(owners == owner) & np.isfinite(spans[:, 0])][:, [0, 2]].tolist(), *insides])
        )
    return found
