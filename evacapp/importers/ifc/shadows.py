"""What solids cover in plan: between two heights, or with their upper faces."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.importers.drawing import Array
from evacapp.importers.ifc.source.model import Solid
from evacapp.importers.shapes import members, offset_shape, polygons

THINNEST = 0.03
_SNAP = 4
"""The decimals to which points are rounded, so that those of neighbouring triangles meet."""
_RAIL_GRID = 0.02
_MANY_FACES = 24


class SolidStack:
    """Some solids, from which those that reach between two heights are quickly picked."""

    def __init__(self, solids: Sequence[Solid]) -> None:
        self.solids = list(solids)
        self.boxes = np.array([solid.box for solid in solids]).reshape(-1, 2, 3)

    def between(self, low: float, high: float) -> list[Solid]:
        return [self.solids[n] for n in np.flatnonzero((self.boxes[:, 1, 2] > low) & (self.boxes[:, 0, 2] < high))]

    def within(self, least: Array, most: Array) -> list[Solid]:
        """Those that reach into a box."""
        is_near = (self.boxes[:, 1] > least).all(axis=1) & (self.boxes[:, 0] < most).all(axis=1)
        return [self.solids[n] for n in np.flatnonzero(is_near)]


def all_triangles(solids: Sequence[Solid]) -> tuple[Array, Array]:
    """The triangles of some solids, and the number of the solid of each."""
    triangles = np.concatenate([np.empty((0, 3, 3)), *(solid.triangles for solid in solids)])
    return triangles, np.repeat(np.arange(len(solids)), [len(solid.triangles) for solid in solids])


def upness(triangles: Array) -> Array:
    """The upward part of each triangle's unit normal: 1 for a floor, 0 for a wall."""
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    return np.asarray(normals[:, 2] / np.maximum(np.linalg.norm(normals, axis=1), 1e-10))


def crossings_at(triangles: Array, height: float) -> tuple[Array, Array]:
    """Where each edge of each triangle passes a value of the third coordinate, and whether it does."""
    onward = np.roll(triangles, -1, axis=1)
    is_rising = (onward[..., 2] > triangles[..., 2])[..., None]
    foot, head = np.where(is_rising, triangles, onward), np.where(is_rising, onward, triangles)
    share = (height - foot[..., 2]) / np.maximum(head[..., 2] - foot[..., 2], 1e-12)
    passes = (foot[..., 2] <= height) & (head[..., 2] > height)
    return foot[..., :2] + share.clip(0, 1)[..., None] * (head - foot)[..., :2], passes


def clipped(triangles: Array, low: float, high: float) -> Array:
    """The plan of the part of each triangle that lies between two heights. Each must have such a part."""
    (under, enters), (over, leaves) = crossings_at(triangles, low), crossings_at(triangles, high)
    points = np.concatenate([triangles[..., :2], under, over], axis=1)
    kept = np.concatenate([(triangles[..., 2] >= low) & (triangles[..., 2] <= high), enters, leaves], axis=1)
    points = np.where(kept[..., None], points, points[np.arange(len(points)), kept.argmax(axis=1), None])
    return np.asarray(shapely.convex_hull(shapely.linestrings(points.round(_SNAP))))


def merged(pieces: Array) -> BaseGeometry:
    """The union of faces that should meet, with no crack between them."""
    pieces = polygons(pieces)
    if len(pieces) < 2:
        return pieces[0] if len(pieces) else shapely.Polygon()
    whole = shapely.union_all(pieces, grid_size=10.0**-_SNAP)
    return offset_shape(offset_shape(whole, 0.002), -0.002).simplify(0.002)


def plan_of(triangles: Array) -> BaseGeometry:
    """What some triangles cover in plan. Two that make a convex shape are the commonest."""
    faces = shapely.polygons(triangles[..., :2].round(_SNAP))
    if (
        len(faces) == 2
        and abs((hull := shapely.multipolygons(faces).convex_hull).area - shapely.area(faces).sum()) < 1e-6
    ):
        return hull
    return merged(faces)


def plan_hull(triangles: Array) -> BaseGeometry:
    """The convex hull of some triangles in plan."""
    return shapely.linestrings(triangles[..., :2].reshape(-1, 2)).convex_hull


def footprint(solid: Solid) -> BaseGeometry:
    """What a solid covers in plan."""
    up = upness(solid.triangles)
    return plan_of(solid.triangles[up > 0.05 if (up > 0.05).any() else up < -0.05])


def shadows(solids: Sequence[Solid], low: float, high: float) -> tuple[Array, Array]:
    """Areas that together are what some solids cover between two heights, and the number of the solid of each.

    They are the sections at the lower height, and the faces that overhang those.
    """
    triangles, owners = all_triangles(solids)
    is_within = (triangles[..., 2].max(axis=1) > low) & (triangles[..., 2].min(axis=1) < high)
    triangles, owners = triangles[is_within], owners[is_within]
    is_leaning = np.abs(upness(triangles)) > 0.02
    frames = _thin_frames(triangles, owners, is_leaning)
    is_rest = ~np.isin(owners, list(frames))
    triangles, owners, is_leaning = triangles[is_rest], owners[is_rest], is_leaning[is_rest]
    sections = _sections(triangles, owners, low, len(solids))
    for owner, hull in frames.items():
        sections[owner] = hull
    faces, own = clipped(triangles[is_leaning], low, high), owners[is_leaning]
    around = offset_shape(sections, 0.005)
    shapely.prepare(around)
    overhangs = ~shapely.covers(around[own], faces) & (shapely.area(faces) > 1e-6)
    faces, own = faces[overhangs], own[overhangs]
    for group in members(own):
        hull = shapely.convex_hull(shapely.geometrycollections([*faces[group], sections[own[group[0]]]]))
        is_plain = hull.area < 0.05 or hull.area < 0.05 * hull.length
        sections[own[group[0]]] = hull if is_plain else merged(np.append(faces[group], sections[own[group[0]]]))
    areas, owners = shapely.get_parts(sections, return_index=True)
    is_thin = shapely.area(areas) < shapely.length(areas) * THINNEST / 2.5
    areas[is_thin] = offset_shape(areas[is_thin], THINNEST / 2)
    return areas, owners


def _thin_frames(triangles: Array, owners: Array, is_leaning: Array) -> dict[int, BaseGeometry]:
    """The outline of each solid that has many faces and is thin in plan, as a window's frame is."""
    frames = {}
    for owner in np.flatnonzero(np.bincount(owners[is_leaning]) > _MANY_FACES):
        hull = plan_hull(triangles[owners == owner])
        if 0 < hull.area < 0.15 * hull.length:
            frames[int(owner)] = hull
    return frames


def _sections(triangles: Array, owners: Array, height: float, count: int) -> Array:
    """The section of each solid. A shell that is not closed gives a thin wall."""
    points, passes = crossings_at(triangles, height)
    is_cut = passes.any(axis=1)
    ends = points[is_cut][passes[is_cut]].reshape(-1, 2, 2).round(_SNAP)
    has_length = (ends[:, 0] != ends[:, 1]).any(axis=1)
    lines = np.full(count, shapely.MultiLineString(), dtype=object)
    if has_length.any():
        shapely.multilinestrings(shapely.linestrings(ends[has_length]), indices=owners[is_cut][has_length], out=lines)
    lines = shapely.union_all(lines[:, None], grid_size=10.0**-_SNAP, axis=1)
    areas = shapely.simplify(shapely.build_area(lines), 0.002)
    for n in np.flatnonzero(shapely.length(areas) < 0.98 * shapely.length(lines)):
        if not (loose := lines[n] - offset_shape(areas[n], 0.01)).is_empty:
            areas[n] = shapely.union(areas[n], offset_shape(shapely.line_merge(loose), THINNEST / 2))
    return np.asarray(areas)


def rail_shadows(solids: Sequence[Solid], low: float, high: float) -> list[BaseGeometry]:
    """The same for railings, whose thousands of faces are stood in for by their longer edges."""
    found = []
    for solid in solids:
        ends = np.stack([solid.triangles, np.roll(solid.triangles, -1, axis=1)], axis=2).reshape(-1, 2, 3)
        ends = ends[np.abs(ends[:, 1, :2] - ends[:, 0, :2]).max(axis=1) > 0.07]
        ends = ends[(ends[..., 2].max(axis=1) > low) & (ends[..., 2].min(axis=1) < high)]
        rise = ends[:, 1:, 2] - ends[:, :1, 2]
        shares = (ends[..., 2].clip(low, high) - ends[:, :1, 2]) / np.where(np.abs(rise) < 1e-9, np.inf, rise)
        shares[np.abs(rise[:, 0]) < 1e-9, 1] = 1
        plan = (ends[:, :1] + shares[..., None] * (ends[:, 1:] - ends[:, :1]))[..., :2] @ (1, 1j)
        plan = np.sort(plan, axis=1)
        plan = plan[np.unique((plan / (3 * _RAIL_GRID)).round(), axis=0, return_index=True)[1]]
        if len(plan):
            lines = shapely.linestrings(np.dstack([plan.real, plan.imag]))
            found.append(shapely.union_all(offset_shape(lines, _RAIL_GRID)).simplify(_RAIL_GRID / 2))
    return found
