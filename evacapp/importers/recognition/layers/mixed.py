"""What else lies on the layers that are taken for walls though no name says so. Lengths are in metres."""

import numpy as np
import shapely

from evacapp.importers.drawing import Array, Drawing, Strokes
from evacapp.importers.recognition.layers.names import role_by_name
from evacapp.importers.recognition.seats.chairs import SEAT_SIZES, find_chairs
from evacapp.importers.recognition.seats.rows import auditorium_rows, find_rows
from evacapp.importers.segments import Segments, lengths, segments_of
from evacapp.importers.shapes import filled_areas, holds_disc

_NARROWEST_FLOOR_FINISH = 1.3
_BESIDE_TREADS = 3.0
_FEWEST_SEATS = 12


def hatch_outlines(strokes: Strokes, layer: int, loose: Segments) -> list[int]:
    """If a layer holds only fills, the other layers whose lines run along their edges. `loose` are owned by layers."""
    if (strokes.fill[strokes.layer == layer] < 0).any():
        return []
    is_along = np.zeros(len(loose), bool)
    is_along[loose[loose.owner == layer].tree.query(shapely.centroid(loose.lines), "dwithin", 0.02)[0]] = True
    along, whole = (np.bincount(loose.owner, lengths(loose.ends) * chosen) for chosen in (is_along, True))
    return [other for other in np.flatnonzero(along > 0.7 * whole).tolist() if other != layer]


def _on_unnamed_walls(drawing: Drawing, roles: Array) -> Array:
    is_unnamed = np.array([role_by_name(layer.name) is None for layer in drawing.layers], bool)
    return np.asarray((roles == "walls") & is_unnamed[drawing.strokes.layer])


def overhead_lines(drawing: Drawing, roles: Array) -> Array:
    """The straight dashed strokes among walls that are mostly not dashed, such as the edge of a canopy.

    Those beside treads are kept, since they outline the part of a stair that is overhead.
    """
    strokes, chosen = drawing.strokes, _on_unnamed_walls(drawing, roles)
    drawn = shapely.length(strokes.lines) * chosen
    whole, dashed = (np.bincount(strokes.layer, each, len(drawing.layers)) for each in (drawn, drawn * strokes.dashed))
    is_straight = shapely.get_num_coordinates(strokes.lines) <= 5
    found = np.flatnonzero(chosen & strokes.dashed & is_straight & (dashed < 0.3 * whole)[strokes.layer])
    treads = shapely.STRtree(strokes.lines[roles == "stairs"])
    return np.delete(found, treads.query(strokes.lines[found], "dwithin", _BESIDE_TREADS)[0])


def floor_finishes(drawing: Drawing, roles: Array) -> Array:
    """The edges of the few fills that are as wide as a room, on a layer that holds only the walls' hatching."""
    strokes, chosen, found = drawing.strokes, _on_unnamed_walls(drawing, roles), []
    for layer in np.setdiff1d(strokes.layer[chosen], strokes.layer[strokes.fill < 0]):
        own = chosen & (strokes.layer == layer)
        areas = filled_areas(strokes[own])
        wide = areas[holds_disc(areas, _NARROWEST_FLOOR_FINISH)]
        wide = wide[shapely.area(wide) > 0.5 * shapely.length(wide) * _NARROWEST_FLOOR_FINISH / 2]
        if len(wide) and shapely.length(wide).sum() < 0.2 * shapely.length(areas).sum():
            edges = shapely.union_all(shapely.boundary(wide)).buffer(0.01)
            found += np.flatnonzero(own)[shapely.covers(edges, strokes.lines[own])].tolist()
    return np.array(found, int)


def seats_among_walls(drawing: Drawing, roles: Array) -> Array:
    """The strokes that draw an auditorium's rows of seats, where no layer or block is named for seats."""
    strokes, chosen = drawing.strokes, _on_unnamed_walls(drawing, roles)
    left, bottom, right, top = shapely.bounds(strokes.lines).T
    is_small = np.hypot(right - left, top - bottom) < 1.5 * SEAT_SIZES[1]
    if (roles == "seats").any() or (chosen := chosen & is_small & (strokes.fill < 0)).sum() < _FEWEST_SEATS:
        return np.empty(0, int)
    chairs = find_chairs(drawing, chosen, with_cushions=False)
    rows = auditorium_rows(find_rows(chairs, segments_of(strokes.lines[(roles == "walls") & ~chosen])))
    seats = [chairs[seat].footprint.buffer(0.02) for row in rows for seat in row.chairs]
    return np.flatnonzero(chosen)[np.unique(shapely.STRtree(seats).query(strokes.lines[chosen], "within")[0])]
