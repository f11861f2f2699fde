"""Lift shafts that no cross marks: a car on a layer or in a block for lifts, or a labelled recess with no door."""

import numpy as np
import shapely

from evacapp.importers.drawing import Array, Drawing
from evacapp.importers.recognition.doors.swings import Swing
from evacapp.importers.recognition.layers.names import names_lift
from evacapp.importers.segments import Segments, directions, in_frame, left_of, lengths, segments_of
from evacapp.importers.shapes import clusters, long_axis

_NARROWEST, _DEEPEST, _LONGEST = 1.0, 2.8, 3.4


def is_lift_sized(shape: shapely.Geometry) -> bool:
    """Whether a shape (m) has the size of a lift's car or shaft, from one for a wheelchair to one for a bed."""
    ends, depth = long_axis(shape)
    return bool(_NARROWEST <= depth <= _DEEPEST and lengths(ends) <= _LONGEST)


def find_lifts(drawing: Drawing, roles: Array, swings: list[Swing]) -> list[shapely.Polygon]:
    """The cars and shafts of a drawing in metres. What a door swings into or from is a room."""
    strokes = drawing.strokes
    on_layer = np.array([names_lift(layer.name) and not layer.hidden for layer in drawing.layers])[strokes.layer]
    in_block = np.array([*map(names_lift, drawing.symbol_names), False])[strokes.symbol]
    lines = strokes.lines[(on_layer | in_block) & np.isin(roles, ("", "ignore", "furniture"))]
    lifts = [shapely.multilinestrings(lines[group]).convex_hull for group in clusters(lines, 0.05)]
    if labels := [np.array([text.x, text.y]) for text in drawing.texts if names_lift(text.words)]:
        walls = segments_of(strokes.lines[roles == "walls"])
        lifts = [*(recess for label in labels if (recess := _recess(label, walls)) is not None), *lifts]
    hinges = shapely.multipoints(np.reshape([swing.hinge for swing in swings if any(swing.has_leaf)], (-1, 2)))
    return [lift for lift in lifts if lift.area and is_lift_sized(lift) and not lift.dwithin(hinges, 0.45)]


def _recess(label: Array, walls: Segments) -> shapely.Polygon | None:
    """The rectangle of walls round a point, if three sides are whole and the fourth has an opening between jambs."""
    near = walls.ends[walls.near(label, _LONGEST)]
    if not len(near):
        return None
    along = directions(near[lengths(near).argmax()])
    ways, offsets = [along, left_of(along), -along, -left_of(along)], np.arange(-_LONGEST, _LONGEST, 0.05)
    depths = np.full((4, len(offsets)), np.inf)
    for side, way in enumerate(ways):
        (x0, y0), (x1, y1) = in_frame(near, label, -left_of(way)).transpose(1, 2, 0)
        offset, wall = np.nonzero((x0 <= offsets[:, None]) != (x1 <= offsets[:, None]))
        ahead = y0[wall] + (y1 - y0)[wall] * (offsets[offset] - x0[wall]) / (x1 - x0)[wall]
        np.minimum.at(depths[side], offset[ahead > 0], ahead[ahead > 0])
    reach = depths[:, abs(offsets).argmin()].copy()
    front = int(reach.argmax())
    if np.sort(reach)[2] > _LONGEST:
        return None

    def within(side: int) -> Array:
        return np.asarray(depths[side, (offsets < reach[side - 1] - 0.02) & (offsets > 0.02 - reach[(side + 1) % 4])])

    reach[front] = within(front).min(initial=np.inf)
    if reach[front] > _LONGEST:
        return None
    shut = np.array([(abs(within(side) - reach[side]) < 0.1).mean() for side in range(4)])
    if shut[front] > 0.8 or np.delete(shut, front).min() < 0.9:
        return None
    return shapely.Polygon([label + ways[n] * reach[n] + ways[n - 1] * reach[n - 1] for n in range(4)])
