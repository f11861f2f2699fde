"""Measuring, in the drawing's own unit, the things whose true sizes are known: leaves, treads, walls and rooms."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely

from evacapp.importers.drawing import Array, Drawing
from evacapp.importers.recognition.doors.swings import Swing, find_swings
from evacapp.importers.segments import crossings, directions, in_frame, left_of, lengths, segments_of

SWING_ROLES = ("", "walls", "glazing", "doors", "openings", "exits")
_FLIGHT_WIDTHS = (2.3, 18.0)
"""How many goings wide a flight is."""


@dataclass(frozen=True, eq=False)
class Sizes:
    """The sizes that show a drawing's scale, in its unit. Those that the drawing does not offer are 0.

    `goings` has one item for each series of lines that may be a flight, and `stair_goings` for those on stair layers.
    """

    leaves: Array
    goings: Array
    stair_goings: Array
    extent: float
    wall: float
    room: float
    doorway: float
    text: float


def measure_sizes(drawing: Drawing, roles: Array, set_aside: Array) -> Sizes:
    """Measure a drawing. `roles` is by stroke, and so is `set_aside`, which marks what only a name rules out."""
    lines = drawing.strokes.lines
    swings = _swings(drawing, (np.isin(roles, SWING_ROLES) | set_aside).tobytes())
    leaves = [swing.radius for swing in swings if any(swing.has_leaf) or roles[swing.stroke] == "doors"]
    choices = (roles == "walls", roles == "", roles == "rooms", set_aside)
    walls = next((chosen for chosen in choices if chosen.any()), roles != "ignore")
    if shapely.length(lines[walls]).sum() < 0.1 * shapely.length(lines[roles == ""]).sum():
        walls = walls | (roles == "")
    marks = lines[np.isin(roles, ("exits", "doors")) & (shapely.get_num_coordinates(lines) == 2)]
    widths = drawing.strokes.width[walls & (drawing.strokes.width > 0)]
    thickness, room = _wall_spacings(lines[walls])
    heights = [text.height for text in drawing.texts if text.height > 0]
    return Sizes(
        leaves=np.array(leaves),
        goings=_goings(lines[np.isin(roles, ("", "walls", "stairs")) | set_aside]),
        stair_goings=_goings(lines[roles == "stairs"]),
        extent=_extent(lines[walls]),
        wall=float(np.median(widths)) if len(widths) else thickness,
        room=room,
        doorway=float(np.quantile(shapely.length(marks), 0.8)) if len(marks) and not leaves else 0.0,
        text=float(np.median(heights)) if len(heights) > 2 else 0.0,
    )


@lru_cache(maxsize=1)
def _swings(drawing: Drawing, chosen: bytes) -> list[Swing]:
    """Remembered by the mask of strokes, which is most often the same once a study has stated the layers' roles."""
    return find_swings(drawing.strokes.lines, np.frombuffer(chosen, bool))


def _extent(lines: Array) -> float:
    """The diameter of the drawing, without strays far from the rest."""
    points = shapely.get_coordinates(lines)
    if not len(points):
        return 0.0
    reach = np.hypot(*(points - np.median(points, axis=0)).T)
    points = points[reach <= 20 * np.quantile(reach, 0.75)]
    return 2 * float(np.hypot(*(points - points.mean(axis=0)).T).max())


def _wall_spacings(lines: Array) -> tuple[float, float]:
    """The usual distance from a long line to a close parallel one, and to the nearest beyond that.

    They are the thickness of a wall, which is 0 where walls are single lines, and the width of a room.
    """
    ends = segments_of(lines).ends
    ends = ends[np.argsort(-lengths(ends), kind="stable")[:20_000]]
    heading, close, far = directions(ends), [], []
    for wall, along in zip(ends[:60], heading, strict=False):
        local = in_frame(ends[abs(heading @ along) > 0.9995], wall.mean(axis=0), along)
        distances = abs(crossings(local)[1])
        distances = np.sort(distances[distances > 1e-4 * lengths(wall)])
        thin = distances < 0.12 * lengths(wall)
        close += distances[thin][:1].tolist()
        far += distances[~thin][:1].tolist()
    sampled = min(60, len(ends))
    thickness, room = (float(np.median(found)) if 2 * len(found) > sampled else 0.0 for found in (close, far))
    return thickness, room


def _goings(lines: Array) -> Array:
    """The spacing of each series of five or more equal lines that lie abreast and evenly apart, as treads do."""
    ends = segments_of(lines).ends
    if len(ends) < 5:
        return np.empty(0)
    run = directions(ends)
    degrees = np.round(np.degrees(np.arctan2(run[:, 1], run[:, 0])) + 0.13) % 180
    along = np.column_stack([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
    rank = np.round(np.log(lengths(ends)) / 0.05)
    size, middles = np.exp(0.05 * rank), ends.mean(axis=1) - ends[0, 0]
    place, across = np.round((middles * along).sum(axis=1) / (0.4 * size)), (middles * left_of(along)).sum(axis=1)
    table = np.column_stack([degrees, rank, place, across, size])[np.lexsort((across, place, rank, degrees))]
    is_new = (np.diff(table[:, :3], axis=0) != 0).any(axis=1)
    table = table[np.append(True, is_new | (np.diff(table[:, 3]) > table[1:, 4] / 25))]  # A nosing is no new tread.
    steps = np.diff(table[:, 3])
    fits = (np.diff(table[:, :3], axis=0) == 0).all(axis=1)
    fits &= (table[1:, 4] > _FLIGHT_WIDTHS[0] * steps) & (table[1:, 4] < _FLIGHT_WIDTHS[1] * steps)
    even = fits[1:] & fits[:-1] & (abs(np.diff(steps)) < 0.06 * steps[1:])
    starts, stops = np.flatnonzero(np.diff(np.concatenate([[0], even, [0]]))).reshape(-1, 2).T
    return np.asarray(steps[starts[(stops - starts >= 3) & (stops - starts <= 28)]])
