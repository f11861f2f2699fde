"""Faces that no label explains, but whose edges show them to be porches, terraces or voids."""

from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.importers.drawing import Array
from evacapp.importers.recognition.doors.links import OUTSIDE, DoorwayLink
from evacapp.importers.recognition.layers.names import names_outdoors
from evacapp.importers.recognition.rooms.edges import Edges
from evacapp.importers.recognition.rooms.spaces import Spaces, leads_out
from evacapp.importers.segments import segments_of
from evacapp.importers.shapes import labelled_groups, polygons

_NARROWEST_STEPS = 0.7
_LARGEST_WALLED_PORCH = 30.0
_LARGEST_DOORSTEP = 12.0
_MOST_RISERS = 12
"""More risers than this within a face climb to another storey."""
_SIDES = 2.0
"""A porch's sides are often drawn on the layer of its steps, which may pass for glazing."""
_FREE_WALL = 2.5
_JUTTING = 0.42
"""A room with one side open has less of its boundary open than this."""


def with_open_air(spaces: Spaces, edges: Edges, passages: list[DoorwayLink], islands: Array, risers: Array) -> Spaces:
    """Tell porches, terraces and voids from rooms. `risers` are the middle points of those that are drawn.

    Where walls are drawn with a thickness, what only a lone line parts from the outside is in the open air. It is a way
    out if steps lead down from it, or if it is a doorstep that a door swings out over. Otherwise it may be a balcony.
    """
    kinds, size = spaces.kinds.copy(), shapely.area(spaces.areas)
    doors = [each for each in passages if len(set(each.faces)) == 2 and each.doorway.kind != "gap"]
    is_room = np.array(
        [bool(name and any(map(str.isalpha, name)) and not names_outdoors(name)) for name in spaces.names]
    )
    free = np.isin(kinds[:-1], ("floor", "outdoors")) & ~spaces.stated & (size < size.max()) & (edges.whole > 0)
    ringed = (edges.inner_glass > 0.25 * edges.whole) | (edges.railing > 0.25 * edges.whole)
    entered = np.isin(np.arange(len(size)), [face for door in doors for face in door.faces])
    kinds[:-1][free & ringed & ~entered & ~is_room & (edges.outer == 0) & (kinds[:-1] == "floor")] = "void"
    if (edges.wall + edges.window).sum() < edges.line.sum():
        return replace(spaces, kinds=kinds)

    spans = np.zeros(len(kinds))
    for door in doors:
        spans[door.faces] += door.doorway.span
    free &= ~leads_out(passages, len(size))[:-1] & (edges.inner_wall > 0.4 * (edges.inner_line - spans[:-1]))
    unexplained = free & ~is_room
    free &= edges.window < 1 + _SIDES * edges.ledges
    is_open = (edges.open > 0.7 * edges.outer) & (edges.open > 0.36 * edges.whole)
    is_walled_porch = ~is_room & (size < _LARGEST_WALLED_PORCH) & (edges.open > 0.12 * edges.whole)
    stands_out = is_open | (edges.outer > 0.6 * edges.whole)
    stepped = (edges.steps + stands_out * edges.ledges > _NARROWEST_STEPS) & (is_open | is_walled_porch)
    climbs = np.bincount(shapely.STRtree(risers).query(spaces.areas, "contains")[0], minlength=len(size)) > _MOST_RISERS
    kinds[:-1][free & stepped & entered & ~climbs] = "porch"

    jutting = free & ~is_room & ~climbs & (kinds[:-1] == "floor") & (edges.line > 0.5 * edges.open)
    jutting &= (edges.open > _JUTTING * edges.whole) & (edges.open > 0.6 * edges.outer)
    at_ground = _at_ground(doors, kinds, islands)
    for face in np.flatnonzero(jutting):
        own = [door for door in doors if face in door.faces]
        if edges.railing[face] < 1 and _is_doorstep(spaces.areas[face], own, at_ground):
            kinds[face] = "porch"
        else:
            kinds[face] = "yard" if _must_be_crossed(int(face), passages, kinds) else "outdoors"
    is_small = (size < _LARGEST_DOORSTEP) & (edges.outer > 0.55 * edges.whole)
    is_loose = edges.open > np.maximum(0.15 * edges.whole, 0.5 * edges.outer)
    open_air = shapely.STRtree(spaces.areas[kinds[:-1] == "outdoors"])
    beside = np.unique(open_air.query(spaces.areas, "dwithin", 0.02)[0])
    is_loose[beside] |= (edges.inner_line > 0.36 * edges.whole)[beside]
    doubtful = unexplained & entered & (kinds[:-1] == "floor") & (is_small | is_loose)
    return replace(spaces, kinds=kinds, possible_porches=tuple(np.flatnonzero(doubtful).tolist()))


def walled_yards(spaces: Spaces, islands: Array, labels: Array) -> BaseGeometry:
    """The recesses that hold one of the `labels` of yards, and whose walls run on beyond the rooms on both hands.

    Such a yard goes on where the drawing stops, so nothing shows that it has a way out. One between two wings is open.
    """
    hulls, yards = shapely.convex_hull(islands), []
    rooms = shapely.STRtree(spaces.areas[spaces.is_floor[:-1]])
    for island in np.unique(shapely.STRtree(labels).query(hulls, "contains")[0]):
        for recess in polygons(hulls[island] - islands[island]):
            if shapely.contains(recess, labels).any():
                sides = segments_of(np.array([recess.exterior]))
                mouth = sides.ends[shapely.distance(islands[island], shapely.centroid(sides.lines)).argmax()]
                if not rooms.query(shapely.points(mouth), "dwithin", _FREE_WALL).size:
                    yards.append(recess)
    return shapely.MultiPolygon(yards)


def _at_ground(doors: list[DoorwayLink], kinds: Array, islands: Array) -> Array:
    """The islands that have a swing door to the outside or to a porch."""
    lines = [
        door.doorway.line
        for door in doors
        if door.doorway.kind == "swing"
        and not door.doorway.glazed
        and np.isin(kinds[door.faces], ("outside", "porch")).any()
    ]
    return islands[np.unique(shapely.STRtree(lines).query(islands, "dwithin", 0.1)[0])]


def _is_doorstep(area: shapely.Geometry, doors: list[DoorwayLink], at_ground: Array) -> bool:
    """Whether a door swings out over it, and it is either too small to sit on, or small and on a storey with exits."""
    spans = [
        door.doorway.span
        for door in doors
        if door.doorway.swept is not None and not door.doorway.glazed and shapely.contains_xy(area, *door.doorway.swept)
    ]
    if not spans:
        return False
    return bool(area.area < 2.5 * sum(spans) or (area.area < _LARGEST_DOORSTEP and area.intersects(at_ground).any()))


def _must_be_crossed(face: int, passages: list[DoorwayLink], kinds: Array) -> bool:
    """Whether it is the only way between some rooms, as a gallery is."""
    pairs = np.reshape(
        [each.faces for each in passages if len(each.faces) == 2 and each.doorway.kind != "gap"], (-1, 2)
    ).astype(int)
    pairs = np.where(kinds[pairs] == "porch", OUTSIDE, pairs) % len(kinds)
    own = (pairs == face).any(axis=1)
    group = labelled_groups(len(kinds), *pairs[~own].T)
    return len({group[other] for other in pairs[own].ravel() if kinds[other] == "floor" and other != face}) > 1
