"""Operations on areas and groups of lines that several stages of the import need."""

from itertools import pairwise

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from shapely.geometry.base import BaseGeometry

from evacapp.building import Xy
from evacapp.importers.drawing import Array, Strokes

THIN_WALL = 0.01
PRECISION = 0.005


def polygons(shape: BaseGeometry | Array) -> Array:
    """The areas in a shape, without the points and lines that an overlay leaves."""
    parts = shapely.get_parts(shape)
    if (shapely.get_type_id(parts) > shapely.GeometryType.POLYGON).any():
        parts = shapely.get_parts(parts)
    return parts[shapely.area(parts) > 0]


def offset_shape(shape: BaseGeometry | Array, distance: float) -> BaseGeometry:
    """Offset a shape outwards by a distance, or inwards by a negative one, keeping its corners sharp."""
    with np.errstate(all="ignore"):  # GEOS divides by zero at a spike, and copes.
        return shapely.buffer(shape, distance, cap_style="flat", join_style="mitre", mitre_limit=3)


def union_of(shapes: Array | list[BaseGeometry]) -> BaseGeometry:
    """The union of areas. Groups that do not touch are united apart, which is far quicker for a large sheet."""
    return shapely.multipolygons(polygons(shapely.disjoint_subset_union_all(shapes)))


def overlap(first: BaseGeometry, *others: BaseGeometry) -> BaseGeometry:
    """What some areas have in common, without the lines where they only touch. GEOS cannot go on from those."""
    for other in others:
        first = shapely.multipolygons(polygons(first & other))
    return first


def thin_walls(lines: Array | list[BaseGeometry]) -> Array:
    """Turn lines into walls `THIN_WALL` thick. Their ends stay where they are, so a gap between two keeps its width."""
    return offset_shape(np.asarray(lines, dtype=object), THIN_WALL / 2)


def without_holes(shape: BaseGeometry | Array) -> BaseGeometry:
    """The areas of a shape with their holes filled."""
    return union_of(shapely.polygons(shapely.get_exterior_ring(polygons(shape))))


def holes(area: BaseGeometry) -> Array:
    """The holes in a polygon, as polygons."""
    return shapely.polygons(shapely.get_rings(area)[1:])


def holds_disc(areas: BaseGeometry | Array, diameter: float) -> Array:
    """Whether a disc of some diameter fits into each area."""
    shapes = np.asarray(areas, dtype=object).reshape(-1)
    holds = np.zeros(len(shapes), bool)
    # Shrinking a shape is slow, so it is left for those that their size, their middle or a search does not settle.
    unsure = np.flatnonzero(shapely.area(shapes) > 0.6 * diameter**2)
    room = shapely.distance(shapely.point_on_surface(shapes[unsure]), shapely.boundary(shapes[unsure]))
    holds[unsure] = room > 0.55 * diameter
    unsure = unsure[~holds[unsure]]
    is_polygon = shapely.get_type_id(shapes[unsure]) == shapely.GeometryType.POLYGON
    intricate = unsure[is_polygon & (shapely.get_num_coordinates(shapes[unsure]) > 60)]
    room = shapely.length(shapely.maximum_inscribed_circle(shapes[intricate], 0.03 * diameter))
    holds[intricate] = room > 0.55 * diameter
    # GEOS breaks off its search along a very long shape, so only a short one is sure to have no more room.
    is_narrow = (room < 0.42 * diameter) & (shapely.length(shapes[intricate]) < 200 * diameter)
    unsure = np.setdiff1d(unsure, intricate[holds[intricate] | is_narrow])
    holds[unsure] = ~shapely.is_empty(shapely.buffer(shapes[unsure], -diameter / 2, quad_segs=3))
    return holds.reshape(np.shape(areas))


def middle(shape: BaseGeometry) -> Xy:
    """The centroid, or another point of an area whose centroid is not well inside it."""
    point = shape.centroid
    if shape.area and not shape.contains(point.buffer(0.2, quad_segs=2)):
        point = shapely.get_point(shapely.maximum_inscribed_circle(shape, 0.1), 0)
    return point.x, point.y


def labelled_groups(count: int, first: Array, second: Array) -> Array:
    """The group of each of `count` items, where `first[i]` and `second[i]` are in the same one."""
    return connected_components(coo_array((np.ones(len(first)), (first, second)), (count, count)), directed=False)[1]


def members(labels: Array) -> list[Array]:
    """The indices that bear each label, in order of label."""
    order = np.argsort(labels, kind="stable")
    cuts = [0, *(np.flatnonzero(np.diff(labels[order])) + 1).tolist(), len(order)]
    return [order[start:stop] for start, stop in pairwise(cuts) if stop]


def clusters(shapes: Array, distance: float) -> list[Array]:
    """The indices of shapes that lie within `distance` of one another, directly or through others."""
    if not len(shapes):
        return []
    around = shapely.box(*(shapely.bounds(shapes) + 1.001 * distance * np.array([-1, -1, 1, 1])).T)
    pairs = shapely.STRtree(shapes).query(around)
    first, second = pairs[:, pairs[0] < pairs[1]]
    shapely.prepare(shapes[shapely.get_num_coordinates(shapes) > 50])
    group = np.arange(len(shapes))
    # Where lines are dense a few pairs join them all, and the rest need no measuring.
    for step in (256, 32, 4, 1) if len(first) > 500 else (1,):
        one, other = first[::step], second[::step]
        close = shapely.dwithin(shapes[one], shapes[other], distance)
        if close.any():
            group = labelled_groups(len(shapes), group[one[close]], group[other[close]])[group]
        is_open = group[first] != group[second]
        is_open[::step] = False
        first, second = first[is_open], second[is_open]
    return members(group)


def long_axis(shape: BaseGeometry) -> tuple[Array, float]:
    """The ends of the centre line of the narrowest rectangle round a shape, and that rectangle's thickness."""
    hull = shapely.get_coordinates(shapely.convex_hull(shape))
    if len(hull) < 3:
        return hull[[0, -1]], 0.0
    edges = np.diff(hull, axis=0)
    along = edges / np.linalg.norm(edges, axis=1)[:, None]
    across = along[:, ::-1] * (-1, 1)
    depths = (hull - hull[0]) @ across.T
    best = np.ptp(depths, axis=0).argmin()
    reach, depth = (hull - hull[0]) @ along[best], depths[:, best]
    centre = hull[0] + across[best] * (depth.min() + depth.max()) / 2
    return centre + np.outer([reach.min(), reach.max()], along[best]), float(np.ptp(depth))


def filled_areas(strokes: Strokes) -> Array:
    """The areas that hatches, solids and wide polylines cover."""
    wide = strokes[strokes.width > 0]
    areas = list(shapely.buffer(wide.lines, wide.width / 2, cap_style="flat", join_style="mitre", mitre_limit=3))
    loops = strokes[(strokes.fill >= 0) & (shapely.get_num_coordinates(strokes.lines) > 3)]
    points, owners = shapely.get_coordinates(loops.lines, return_index=True)
    rings = shapely.polygons(shapely.linearrings(points, indices=owners)) if len(loops) else np.empty(0, object)
    rings = shapely.make_valid(rings, method="structure", keep_collapsed=False)
    for group in members(loops.fill):
        area = rings[group[0]]
        for ring in rings[group[1:]]:
            area = area.symmetric_difference(ring)
        areas.append(area)
    return polygons(np.array(areas, dtype=object))
