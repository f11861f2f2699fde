"""Finding single seats, whether each is a block, a group of loose lines, or a cell in a row that shares its lines."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.importers.drawing import Array, Drawing
from evacapp.importers.segments import lengths
from evacapp.importers.shapes import clusters, long_axis, members

SEAT_SIZES = (0.24, 0.95)
_PART_REACH = 0.12


@dataclass(frozen=True, eq=False)
class Chair:
    """One seat as drawn. `weight` is a point that leans from its middle towards the back rest."""

    footprint: BaseGeometry
    weight: Array


def _is_seat_sized(shape: BaseGeometry) -> bool:
    ends, depth = long_axis(shape)
    return bool(depth >= SEAT_SIZES[0] and lengths(ends) <= SEAT_SIZES[1] and lengths(ends) < 1.9 * depth)


def _chair(shape: BaseGeometry) -> Chair:
    return Chair(shape.convex_hull, shapely.get_coordinates(shape.centroid)[0])


def _drawn_chair(lines: BaseGeometry) -> Chair:
    """A back rest draws the centroid of the lines towards it, unless a cushion is outlined too, which lies forward."""
    chair = _chair(lines)
    cells = shapely.get_parts(shapely.polygonize([shapely.union_all(lines, grid_size=0.002)]))
    return _behind(chair, cells[shapely.area(cells).argmax()]) if len(cells) > 1 else chair


def _behind(chair: Chair, cushion: BaseGeometry) -> Chair:
    """A seat with its back rest away from a part, if that has the size and the shape of its cushion."""
    if not 0.35 < cushion.area / chair.footprint.area < 0.95 or cushion.area < 0.9 * cushion.convex_hull.area:
        return chair
    centre, forward = shapely.get_coordinates([chair.footprint.centroid, cushion.centroid])
    return Chair(chair.footprint, 2 * centre - forward) if np.hypot(*(centre - forward)) > 0.01 else chair


def find_chairs(drawing: Drawing, chosen: Array, *, with_cushions: bool = True) -> list[Chair]:
    """The seats that the `chosen` strokes draw. One that is drawn twice counts once.

    Cushions are slow to find, and show only which way a seat faces.
    """
    strokes, chair_of = drawing.strokes[chosen], _drawn_chair if with_cushions else _chair
    chairs, loose = [], np.ones(len(strokes), bool)
    for group in members(strokes.symbol):
        shape = shapely.multilinestrings(strokes.lines[group])
        if strokes.symbol[group[0]] >= 0 and _is_seat_sized(shape):
            chairs.append(chair_of(shape))
            loose[group] = False
    lines, scraps = strokes.lines[loose], []
    pieces = shapely.get_num_coordinates(lines) - 1
    for group in clusters(lines, 0.004):
        shape = shapely.multilinestrings(lines[group])
        radius = shapely.minimum_bounding_radius(shape)
        if SEAT_SIZES[0] / 2**0.5 <= radius <= SEAT_SIZES[1] and _is_seat_sized(shape):
            chairs.append(chair_of(shape))
        elif pieces[group].sum() > 4 and (cells := _cells(lines[group])):
            chairs += cells
        elif radius < SEAT_SIZES[1] / 2:
            scraps.append(shape)
    return _with_parts(_once_each(chairs), scraps)


def _cells(lines: Array) -> list[Chair]:
    """The seats in a web of lines: its cells of a seat's size, each with the arms and back next to it."""
    noded = shapely.union_all(lines, grid_size=0.002)
    cells = shapely.get_parts(shapely.polygonize([noded]))
    cells = shapely.polygons(shapely.get_exterior_ring(cells))
    radii = shapely.minimum_bounding_radius(cells)
    is_seat = (shapely.area(cells) > 0.07) & (radii < 0.71 * SEAT_SIZES[1])
    is_seat[is_seat] = [_is_seat_sized(cell) for cell in cells[is_seat]]
    if not is_seat.any():
        return []
    rest = list(shapely.boundary(cells[~is_seat & (radii < SEAT_SIZES[1] / 2)]))
    return _with_parts(_once_each([_chair(cell.boundary) for cell in cells[is_seat]]), rest)


def _once_each(chairs: list[Chair]) -> list[Chair]:
    """Of seats that lie on one another, such as a cushion within its frame, the larger."""
    footprints = np.array([chair.footprint for chair in chairs], dtype=object)
    inner, outer = shapely.STRtree(footprints).query(shapely.centroid(footprints), "within")
    size = np.round(shapely.area(footprints), 4)
    hidden = set(inner[(size[outer] > size[inner]) | ((size[outer] == size[inner]) & (outer < inner))].tolist())
    cushions = {
        int(frame): footprints[part] for part, frame in zip(inner, outer, strict=True) if size[frame] > size[part]
    }
    return [
        _behind(chair, cushions[index]) if index in cushions else chair
        for index, chair in enumerate(chairs)
        if index not in hidden
    ]


def _with_parts(chairs: list[Chair], parts: list[BaseGeometry]) -> list[Chair]:
    """Each part is given to the seat whose middle is nearest, if it lies against it."""
    if not chairs or not parts:
        return chairs
    centres = shapely.STRtree(shapely.centroid([chair.footprint for chair in chairs]))
    owned: list[list[BaseGeometry]] = [[] for _ in chairs]
    for part, index in zip(parts, centres.nearest(shapely.centroid(parts)), strict=True):
        if part.distance(chairs[index].footprint) < _PART_REACH:
            owned[index].append(part)
    return [
        _chair(shapely.GeometryCollection([chair.footprint.boundary, *own])) if own else chair
        for chair, own in zip(chairs, owned, strict=True)
    ]
