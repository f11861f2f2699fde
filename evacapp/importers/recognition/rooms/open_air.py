"""Faces that no label explains, but whose edges show them to be porches, terraces or voids."""

from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.importers.drawing import Array
from evacapp.importers.recognition.doors.doorways import Doorway
from evacapp.importers.recognition.doors.links import OUTSIDE, DoorwayLink
from evacapp.importers.recognition.layers.names import names_outdoors
from evacapp.importers.recognition.rooms.edges import Edges
from evacapp.importers.recognition.rooms.spaces import Spaces, leads_out
from evacapp.importers.segments import in_frame, segments_of
from evacapp.importers.shapes import labelled_groups, polygons

_NARROWEST_STEPS = 0.7
_LARGEST_WALLED_PORCH = 30.0
_LARGEST_DOORSTEP = 12.0
_DEEPEST_LANDING = 1.8
_MOST_TERRACE_DOORS = 4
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
    is_room = np.array([_names_room(name) for name in spaces.names])
    free = np.isin(kinds[:-1], ("floor", "outdoors")) & ~spaces.stated & (size < size.max()) & (edges.whole > 0)
    ringed = (edges.inner_glass > 0.25 * edges.whole) | (edges.railing > 0.25 * edges.whole)
    entered = np.isin(np.arange(len(size)), [face for door in doors for face in door.faces])
    kinds[:-1][free & ringed & ~entered & ~is_room & (edges.outer == 0) & (kinds[:-1] == "floor")] = "void"
    climbs = np.bincount(shapely.STRtree(risers).query(spaces.areas, "contains")[0], minlength=len(size)) > _MOST_RISERS
    free &= ~leads_out(passages, len(size))[:-1]
    landings = free & ~is_room & entered & ~climbs & (size < _LARGEST_DOORSTEP) & (edges.outer > 0.55 * edges.whole)
    is_single = bool((edges.wall + edges.window).sum() < edges.line.sum())
    if is_single:
        is_loose = np.zeros(len(size), bool)
    else:
        spans = np.zeros(len(kinds))
        for door in doors:
            spans[door.faces] += door.doorway.span
        free &= edges.inner_wall > 0.4 * (edges.inner_line - spans[:-1])
        unglazed = free & ~climbs & (edges.window < 1 + _SIDES * edges.ledges)
        kinds[:-1][unglazed & entered & _is_stepped(edges, small=~is_room & (size < _LARGEST_WALLED_PORCH))] = "porch"
        _mark_jutting(kinds, unglazed & ~is_room, spaces.areas, edges, passages, islands)
        is_loose = edges.open > np.maximum(0.15 * edges.whole, 0.5 * edges.outer)
        open_air = shapely.STRtree(spaces.areas[kinds[:-1] == "outdoors"])
        beside = np.unique(open_air.query(spaces.areas, "dwithin", 0.02)[0])
        is_loose[beside] |= (edges.inner_line > 0.36 * edges.whole)[beside]
    _mark_landings(kinds, landings & (edges.railing < 1), spaces.areas, edges, doors, islands, is_single=is_single)
    is_small = (size < _LARGEST_DOORSTEP) & (edges.outer > 0.55 * edges.whole)
    doubtful = free & ~is_room & entered & (kinds[:-1] == "floor") & (is_small | is_loose)
    is_small &= ~spaces.stated & ~leads_out(passages, len(size))[:-1]
    exposed = _is_exposed(spaces.areas, kinds, edges, doors, is_single=is_single) & ~is_room & ~spaces.stated
    exposed = doubtful | ((exposed | (is_small & (edges.strip + edges.ledges > 1))) & (kinds[:-1] == "floor"))
    porches, open_air_too = (tuple(np.flatnonzero(each).tolist()) for each in (doubtful, exposed))
    return replace(spaces, kinds=kinds, possible_porches=porches, possible_open_air=open_air_too)


def _is_exposed(areas: Array, kinds: Array, edges: Edges, doors: list[DoorwayLink], *, is_single: bool) -> Array:
    """Which faces have no window to the outside, and show another sign of being a terrace, a forecourt or a yard.

    The signs are an edge far thinner than the outer walls, and a door that swings out onto a face which lies mostly
    against the outside, or which rooms look onto. A face with an exit is a lobby, and one with many doors a corridor.
    """
    leaves, count = np.zeros(len(areas), int), np.zeros(len(kinds))
    for door in doors:
        if not door.doorway.may_be_window:
            count[door.faces] += np.inf if np.isin(kinds[door.faces], ("outside", "porch")).any() else 1
        for face in door.faces:
            if face != OUTSIDE and _swings_over(door.doorway, areas[face]):
                leaves[face] = max(leaves[face], door.doorway.leaves)
    is_fenced = (np.maximum(edges.slight, edges.open) > 0.5 * edges.outer) & (edges.outer > 0.3 * edges.whole)
    stands_out = (leaves > 0) & (edges.outer > 0.6 * edges.whole)
    is_overlooked = (leaves > 1) & (edges.inner_glass > 3)
    is_blind = edges.window - np.minimum(edges.lone, edges.window) < 1
    is_blind &= count[:-1] <= np.where(edges.outer > 0.75 * edges.whole, len(doors), _MOST_TERRACE_DOORS)
    return np.asarray(is_blind & ((is_fenced & (not is_single)) | stands_out | is_overlooked))


def _names_room(name: str | None) -> bool:
    return bool(name and any(map(str.isalpha, name)) and not names_outdoors(name))


def _is_stepped(edges: Edges, *, small: Array) -> Array:
    """Which faces have steps down to the outside, and lie open, or are `small` and open on one side."""
    is_open = (edges.open > 0.7 * edges.outer) & (edges.open > 0.36 * edges.whole)
    stands_out = is_open | (edges.outer > 0.6 * edges.whole)
    has_steps = edges.steps + stands_out * edges.ledges > _NARROWEST_STEPS
    return np.asarray(has_steps & (is_open | (small & (edges.open > 0.12 * edges.whole))))


def _mark_jutting(
    kinds: Array, chosen: Array, areas: Array, edges: Edges, passages: list[DoorwayLink], islands: Array
) -> None:
    """Mark those of the `chosen` faces that jut out within a lone line: as doorsteps, galleries or open air."""
    doors = [each for each in passages if len(set(each.faces)) == 2 and each.doorway.kind != "gap"]
    jutting = chosen & (kinds[:-1] == "floor") & (edges.line > 0.5 * edges.open)
    jutting &= (edges.open > _JUTTING * edges.whole) & (edges.open > 0.6 * edges.outer)
    at_ground = _at_ground(doors, kinds, islands)
    for face in np.flatnonzero(jutting):
        own = [door for door in doors if face in door.faces]
        if edges.railing[face] < 1 and _is_doorstep(areas[face], own, at_ground):
            kinds[face] = "porch"
        else:
            kinds[face] = "yard" if _must_be_crossed(int(face), passages, kinds) else "outdoors"


def _mark_landings(
    kinds: Array,
    chosen: Array,
    areas: Array,
    edges: Edges,
    doors: list[DoorwayLink],
    islands: Array,
    *,
    is_single: bool,
) -> None:
    """Mark as porches those of the `chosen` small faces that stand before a door and have a step round them.

    One step looks like a wall or a parapet. It is neither where the sides are lone lines or the plan's walls are. On a
    storey with exits, it is neither if it is on no layer of walls, or if the door's leaf takes up most of the depth.
    """
    chosen = chosen & np.isin(kinds[:-1], ("floor", "outdoors"))
    has_step = edges.strip > _NARROWEST_STEPS
    is_plain = has_step & (is_single | (edges.lone > 0.3 * edges.outer))
    kinds[:-1][chosen & (is_plain | (edges.ledges + edges.steps > _NARROWEST_STEPS) & is_single)] = "porch"
    at_ground = _at_ground(doors, kinds, islands)
    for face in np.flatnonzero(chosen & has_step & shapely.intersects(areas, shapely.MultiPolygon(list(at_ground)))):
        is_light = edges.light_strip[face] > max(0.9 * edges.strip[face], 0.2 * edges.outer[face])
        own = [door.doorway for door in doors if face in door.faces]
        if is_light or any(_fills_depth(doorway, areas[face]) for doorway in own):
            kinds[face] = "porch"


def _swings_over(doorway: Doorway, area: shapely.Geometry) -> bool:
    return doorway.swept is not None and not doorway.glazed and bool(shapely.contains_xy(area, *doorway.swept))


def _fills_depth(doorway: Doorway, area: shapely.Geometry) -> bool:
    """Whether a door swings into a space that is too shallow to be a room with its door open."""
    if not _swings_over(doorway, area):
        return False
    return bool(
        abs(in_frame(shapely.get_coordinates(area), doorway.centre, doorway.along)[:, 1]).max() < _DEEPEST_LANDING
    )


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
    spans = [door.doorway.span for door in doors if _swings_over(door.doorway, area)]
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
