"""The pieces into which walls and shut doors divide the sheet."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Xy
from evacapp.importers.drawing import Array
from evacapp.importers.hints import Hints
from evacapp.importers.recognition.doors.doorways import Doorway
from evacapp.importers.recognition.walls.barriers import Barriers
from evacapp.importers.recognition.walls.envelope import LARGEST_DISC, close_envelope
from evacapp.importers.segments import lengths
from evacapp.importers.shapes import (
    PRECISION,
    THIN_WALL,
    holds_disc,
    holes,
    long_axis,
    offset_shape,
    polygons,
    thin_walls,
    union_of,
)

NARROWEST_FLOOR = 0.45
_SMALLEST_FACE = 0.16


@dataclass(frozen=True, eq=False)
class Faces:
    """The pieces into which walls and shut doors divide a sheet.

    `enclosed` are wide enough to stand in. `islands` are the holes in `outside`: all that is built, filled in.

    `gaps` are the bare openings that were shut to close the envelope, `mended` the drafting gaps that were closed, and
    `borders` the frames of the sheet, which were left out.
    """

    enclosed: Array
    outside: BaseGeometry
    islands: Array
    gaps: list[Doorway]
    mended: list[Xy]
    borders: list[BaseGeometry]


def find_faces(barriers: Barriers, named_walls: Array, hints: Hints) -> Faces:
    """Divide a sheet by its barriers into enclosed faces and the outside.

    `named_walls` are the lines on layers whose names say that they are walls, which are seldom a border of the sheet.
    """
    outdoors = [ring for area in hints.outside for ring in shapely.get_rings(polygons(area))]
    seals = [seal for doorway in barriers.doorways for seal in doorway.seals()]
    joined = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(barriers.walls.lines)))
    solid = polygons(union_of([*thin_walls([*joined, *barriers.solid, *seals, *outdoors]), *barriers.fills]))
    solid, borders = _without_borders(solid, barriers, named_walls)
    sheet = offset_shape(shapely.box(*shapely.total_bounds(solid)), 2 * LARGEST_DISC)
    corner = shapely.Point(np.array(sheet.bounds[:2]) + 1)

    pieces, mended = _parted(polygons(sheet - shapely.multipolygons(solid)), hints.gap_tolerance)
    is_outside = shapely.contains(pieces, corner)
    outside, enclosed = pieces[is_outside][0], pieces[~is_outside]
    gaps = close_envelope(holes(outside), hints.outside, barriers.doorways)
    if gaps:
        shut = outside - union_of(thin_walls([gap.line for gap in gaps]))
        pieces = _parted(polygons(shut), hints.gap_tolerance)[0]
        is_outside = shapely.contains(pieces, corner)
        outside, enclosed = pieces[is_outside][0], np.append(enclosed, pieces[~is_outside])
    enclosed = shapely.simplify(enclosed[holds_disc(enclosed, NARROWEST_FLOOR)], PRECISION / 5)
    return Faces(enclosed, outside, holes(outside), gaps, mended, borders)


def _parted(areas: Array, tolerance: float) -> tuple[Array, list[Xy]]:
    """The areas without what is narrower than `tolerance`, and the places where that parts one room from another."""
    areas = areas[shapely.area(areas) > _SMALLEST_FACE]
    pieces, mended = [], []
    for area, core in zip(areas, offset_shape(areas, -tolerance / 2), strict=True):
        regrown = offset_shape(polygons(core), tolerance / 2)
        regrown = regrown[shapely.area(regrown) > _SMALLEST_FACE]
        if len(regrown) == 1 and abs(regrown[0].area - area.area) < 1e-6:
            pieces.append(area)
        elif len(regrown):
            parts = polygons(shapely.intersection(_kept_apart(regrown), area))
            parts = parts[shapely.area(parts) > _SMALLEST_FACE]
            pieces += list(parts)
            mended += _constrictions(area, parts[holds_disc(parts, NARROWEST_FLOOR)]) if len(parts) > 1 else []
    return np.array(pieces, dtype=object), mended


def _kept_apart(areas: Array) -> Array:
    areas = areas[np.argsort(-shapely.area(areas))]
    for larger, smaller in shapely.STRtree(areas).query(areas, "dwithin", PRECISION).T:
        if larger < smaller:
            areas[larger] = areas[larger] - offset_shape(areas[smaller], 2 * PRECISION)
    return areas


def _constrictions(area: BaseGeometry, rooms: Array) -> list[Xy]:
    if len(rooms) < 2:
        return []
    rest = polygons(area - union_of(offset_shape(rooms, 0.001)))
    touched = np.bincount(shapely.STRtree(rooms).query(rest, "dwithin", PRECISION)[0], minlength=len(rest))
    return [(point.x, point.y) for point in shapely.point_on_surface(rest[touched > 1])]


def _without_borders(solid: Array, barriers: Barriers, named_walls: Array) -> tuple[Array, list[BaseGeometry]]:
    """A border is a single-line rectangle with no door in it, round a plan but clear of it.

    It has a title block, or lies close round a border, or else is shaped like paper and on no layer named for walls.
    """
    doors = [*(doorway.line for doorway in barriers.doorways), *barriers.marks]
    openings, signs, parts = shapely.STRtree(doors), shapely.STRtree([*doors, *named_walls]), shapely.STRtree(solid)
    hulls = shapely.convex_hull(solid)
    sizes = shapely.area(hulls)
    is_border, is_title = np.zeros((2, len(solid)), bool)
    for index in sorted(np.flatnonzero(sizes > 50), key=lambda index: sizes[index]):
        hull = hulls[index]
        if len(openings.query(solid[index], "dwithin", 0.5)) or not len(signs.query(hull, "contains")):
            continue
        ends, width = long_axis(hull)
        inner = parts.query(hull, "contains_properly")
        if hull.area < 0.99 * lengths(ends) * width or shapely.length(solid[inner]).sum() / 2 < 0.3 * hull.length:
            continue
        margin = hull - offset_shape(hull, -0.45)
        inked = shapely.length(shapely.intersection(shapely.boundary(solid[parts.query(margin, "intersects")]), margin))
        lines = inked.sum() / 2 / hull.length
        at_edge = parts.query(hull.exterior, "dwithin", 1.0)
        blocks = [
            part for part in at_edge if _is_table(solid[part]) and not len(openings.query(solid[part], "dwithin", 0.5))
        ]
        is_paper = 1.15 < lengths(ends) / width < 1.8 and not len(signs.query(solid[index], "dwithin", 0.5))
        is_border[index] = (
            (is_paper and 0.9 < lines < 1.5)
            or (bool(blocks) and solid[index].area < THIN_WALL * solid[index].length)
            or (sizes[inner[is_border[inner]]] > 0.75 * hull.area).any()
        )
        is_title[blocks] = is_border[index]
    return solid[~(is_border | is_title)], list(hulls[is_border])


def _is_table(part: BaseGeometry) -> bool:
    """Whether thin lines make three or more low, wide cells, as in a title block."""
    cells = holes(part)
    if len(cells) < 3 or part.area > THIN_WALL * part.length:
        return False
    axes = [long_axis(cell) for cell in cells]
    return sum(0.3 < height < 2.6 and 1.5 * height < lengths(ends) < 40 * height for ends, height in axes) >= 3
