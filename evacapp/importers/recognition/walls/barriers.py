"""Everything that bounds a room, with the doorways in it."""

from dataclasses import dataclass

import numpy as np
import shapely

from evacapp.importers.drawing import Array, Drawing
from evacapp.importers.hints import Hints
from evacapp.importers.recognition.doors.doorways import NARROWEST_DOOR, Doorway, distinct_doorways, fit_doorway
from evacapp.importers.recognition.doors.leaves import bare_leaves
from evacapp.importers.recognition.doors.swing_doors import swing_doors
from evacapp.importers.recognition.doors.swings import Swing
from evacapp.importers.segments import Segments, directions, in_frame, lengths, segments_of
from evacapp.importers.shapes import PRECISION, clusters, filled_areas, holds_disc, long_axis

THICKEST_OPEN_WALL = 0.55
_THICKEST_FILL = 2.0
_WIDEST_PANEL = 8.0


@dataclass(frozen=True, eq=False)
class Barriers:
    """All that bounds the rooms of a sheet, with the doorways in it (m).

    `walls` are owned by strokes, or by -1 where the study gives them. `solid` is what else cannot be passed.

    `marks` are shapes on exits layers that point to an exit without drawing its line.
    """

    walls: Segments
    solid: list[shapely.Geometry]
    fills: Array
    doorways: list[Doorway]
    marks: list[shapely.Geometry]
    unused_swings: list[Swing]
    open_wall_ends: Array


def find_barriers(drawing: Drawing, roles: Array, swings: list[Swing], hints: Hints) -> Barriers:
    """Gather the walls, solids and doorways of a drawing in metres, with those that the study adds."""
    strokes = drawing.strokes
    built = np.isin(roles, ("walls", "glazing", "openings"))
    chosen = built | np.isin(roles, ("doors", "exits"))
    drawn = segments_of(strokes.simplified(chosen, PRECISION), np.flatnonzero(chosen))
    fills = filled_areas(strokes[built & ~np.isin(np.arange(len(strokes)), [swing.stroke for swing in swings])])
    fills = fills[~holds_disc(fills, _THICKEST_FILL)]
    wide = strokes[built & (strokes.width > 2 * PRECISION)]
    added = [*map(shapely.LineString, hints.walls), *shapely.get_rings(filled_areas(wide))]
    given = segments_of(np.array(added, dtype=object))
    segments = Segments(np.concatenate([drawn.ends, given.ends]), np.append(drawn.owner, np.full(len(given), -1)))
    roles = np.append(roles, "walls")

    swings = [swing for swing in swings if chosen[swing.stroke] or (not roles[swing.stroke] and any(swing.has_leaf))]
    swings += bare_leaves(
        segments[roles[segments.owner] == "doors"], segments[roles[segments.owner] == "walls"], swings
    )
    unknown = np.flatnonzero((roles[:-1] == "") & (shapely.length(strokes.lines) > 0.15))
    doors = swing_doors(swings, segments, segments_of(strokes.lines[unknown], unknown), roles, strokes.layer)
    segments = segments[~doors.drawn]
    role = roles[segments.owner]
    walls = segments[np.isin(role, ("walls", "glazing"))]
    panels, fittings = _panels(segments[role == "doors"], segments[role == "openings"], walls, doors.doorways)
    jambs = Segments(np.concatenate([walls.ends, fittings.ends]), np.append(walls.owner, fittings.owner))
    exits, marks = _exit_marks(segments[role == "exits"], jambs)
    stated = [fit_doorway("given", np.array(ends), jambs, reach=0.6) for ends in hints.doorways]
    doorways = distinct_doorways([*stated, *exits, *doors.doorways, *panels])
    caps = _end_caps(walls)
    solid = [*_clear_of(fittings, doorways).lines, *caps]
    return Barriers(walls, solid, fills, doorways, marks, doors.unused, shapely.get_coordinates(shapely.centroid(caps)))


def _panels(
    doors: Segments, openings: Segments, walls: Segments, swung: list[Doorway]
) -> tuple[list[Doorway], Segments]:
    """Doors drawn with no swing, and the lines that shut a gap: frames, side lights, and doors that may be windows."""
    beside = shapely.STRtree([doorway.line for doorway in swung])
    panels, framing = [], np.zeros(len(doors), bool)
    for segments in (doors, openings):
        for group in clusters(segments.lines, 0.06):
            shape = shapely.multilinestrings(segments.lines[group])
            ends, thickness = long_axis(shape)
            if len(near := beside.query(shape, "dwithin", 0.15)):
                if segments is doors:
                    for doorway in (swung[index] for index in near):
                        offsets = (segments.ends[group] - doorway.centre) @ (doorway.along[::-1] * (-1, 1))
                        framing[group] |= abs(offsets).max(axis=1) < 0.35
            elif NARROWEST_DOOR <= lengths(ends) <= _WIDEST_PANEL and thickness < min(0.6, lengths(ends) / 2):
                panel = fit_doorway("plain" if segments is doors else "panel", ends, walls, reach=0.3)
                if panel.jambs is not None and (
                    not panel.unbroken or lengths(np.stack([panel.jambs, ends], 1)).max() < 0.2
                ):
                    panels.append(panel)
    frames = doors[framing]
    return panels, Segments(np.concatenate([frames.ends, openings.ends]), np.append(frames.owner, openings.owner))


def _exit_marks(drawn: Segments, walls: Segments) -> tuple[list[Doorway], list[shapely.Geometry]]:
    """Lines and thin strips that reach from wall to wall are exits as they stand.

    Other shapes only point to one: the arrows of an escape route are on such layers too.
    """
    exits, marks = [], []
    for group in clusters(drawn.lines, 0.02):
        shape = shapely.multilinestrings(drawn.lines[group])
        ends, thickness = long_axis(shape)
        if lengths(ends) >= 0.4 and thickness <= min(0.4, lengths(ends) / 3):
            lines = [ends]
        elif len(group) <= 2 and lengths(drawn.ends[group]).min() >= NARROWEST_DOOR:
            lines = list(drawn.ends[group])
        else:
            lines = []
            marks.append(shape.convex_hull)
        for doorway in (fit_doorway("marked", ends, walls, reach=0.6) for ends in lines):
            if (
                doorway.jambs is not None
                and abs(in_frame(doorway.jambs, doorway.centre, doorway.along)[:, 1]).max() < 0.35
            ):
                exits.append(doorway)
            else:
                marks.append(doorway.line)
    return exits, marks


def _clear_of(fittings: Segments, doorways: list[Doorway]) -> Segments:
    """Without the thresholds and closed leaves that lie in a doorway."""
    kept = np.ones(len(fittings), bool)
    for doorway in doorways:
        if doorway.kind != "panel" and doorway.jambs is not None:
            near, local = doorway.surroundings(fittings, 0.6)
            kept[near[(abs(local) < (doorway.span / 2 + 0.02, 0.6)).all(axis=(1, 2))]] = False
    return fittings[kept]


def _end_caps(walls: Segments) -> list[shapely.LineString]:
    """Lines across the ends of double-line walls that are left open, so that nobody stands inside a wall."""
    tips, inward = walls.ends.reshape(-1, 2), np.repeat(directions(walls.ends), 2, axis=0)
    inward[1::2] *= -1
    points = shapely.points(tips)
    touching = np.bincount(walls.tree.query(points, "dwithin", 2 * PRECISION)[0], minlength=len(tips))
    free = np.flatnonzero(touching == 1)
    first, second = free[shapely.STRtree(points[free]).query(points[free], "dwithin", THICKEST_OPEN_WALL)]
    abreast = abs(((tips[second] - tips[first]) * inward[first]).sum(axis=1)) < 0.1
    paired = (first < second) & abreast & ((inward[first] * inward[second]).sum(axis=1) > 0.98)
    return list(shapely.linestrings(np.stack([tips[first[paired]], tips[second[paired]]], axis=1)))
