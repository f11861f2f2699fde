"""Lines on wall layers that are no walls: they run through walls, mark out the ground, or hatch a floor."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from evacapp.importers.drawing import Array, Strokes
from evacapp.importers.recognition.doors.swings import Swing
from evacapp.importers.recognition.walls.pairs import next_parallel, paired_along, paired_length
from evacapp.importers.segments import Segments, directions, in_frame, lengths, segments_of
from evacapp.importers.shapes import PRECISION, clusters, labelled_groups

_SHORTEST_STRAY = 4.0
_OVERSHOOT = 0.4
_SMALLEST_COURT = 60.0
_WIDEST_APRON = 1.55
_SHORTEST_HATCH = 1.2
_PITCHES = (0.08, 0.65)
_FEWEST_HATCHES = 7
_TIERS = (0.7, 1.25)
_WIDEST_CROSS_AISLE = 1.9


def find_strays(strokes: Strokes, roles: Array, swings: list[Swing]) -> Array:
    """The numbers of the strokes (m) among the walls that are none. There are none where walls are single lines."""
    chosen = np.flatnonzero((roles == "walls") & (shapely.length(strokes.lines) > 0.15))
    walls = segments_of(strokes.simplified(chosen, PRECISION), chosen)
    if not len(walls) or paired_length(walls) < 0.4 * lengths(walls.ends)[lengths(walls.ends) > 0.5].sum():
        return np.empty(0, int)
    hinges = shapely.STRtree(shapely.points(np.reshape([s.hinge for s in swings if any(s.has_leaf)], (-1, 2))))
    markings = np.unique(np.concatenate([_courts(walls, hinges), _hatching(walls), _tiers(walls, hinges)]))
    markings = np.union1d(markings, _surrounds(walls, hinges, strokes.lines[roles == "glazing"]))
    found = np.union1d(_through_walls(walls, hinges, strokes.fill >= 0), markings[strokes.fill[markings] < 0]).astype(
        int
    )
    return found[strokes.width[found] < 0.03]


def _through_walls(walls: Segments, hinges: shapely.STRtree, is_filled: Array) -> Array:
    """Strokes made of long lines that run clean through two walls or more: axes, section lines and slips of the pen.

    Such a line is alone for most of its length, or juts out alone at both ends. One that bears a door or bounds a fill
    may be the face of a thick wall, so it must cross askew as well.
    """
    size = lengths(walls.ends)
    long = np.flatnonzero(size > _SHORTEST_STRAY)
    paired = paired_along(walls.ends[long], walls)
    is_alone, juts = paired.mean(axis=1) < 0.4, ~paired[:, 0] & ~paired[:, -1]
    stray = np.zeros(len(walls), bool)
    for index, alone, jutting in zip(long.tolist(), is_alone, juts, strict=True):
        is_loose = jutting and _free_ends(walls, index) == 2
        if alone or is_loose:
            bears_door = not is_loose and len(hinges.query(walls.lines[index], "dwithin", 0.2)) > 0
            stray[index] = _faces_crossed(walls, index, askew=bears_door or is_filled[walls.owner[index]]) >= 4
    share = np.bincount(walls.owner, size * stray)[walls.owner] / np.bincount(walls.owner, size)[walls.owner]
    return np.unique(walls.owner[share > 0.8])


def _free_ends(walls: Segments, index: int) -> int:
    """How many of a line's ends meet no other long line."""
    tip, other = walls.tree.query(shapely.points(walls.ends[index]), "dwithin", 0.15)
    return 2 - len(np.unique(tip[(other != index) & (lengths(walls.ends[other]) > 0.8)]))


def _faces_crossed(walls: Segments, index: int, *, askew: bool) -> int:
    """At how many places a line crosses a face of a wall, well away from its own ends."""
    ends = walls.ends[index]
    crossed = walls.ends[walls.tree.query(walls.lines[index], "crosses")]
    local = in_frame(crossed, ends[0], directions(ends))
    (x0, y0), (x1, y1) = local.transpose(1, 2, 0)
    clean = (y0 * y1 < 0) & (np.minimum(abs(y0), abs(y1)) > 0.02)
    if askew:
        clean &= abs(directions(local)[:, 0]) > 0.1
    at = (x0 - y0 * (x1 - x0) / np.where(clean, y1 - y0, 1))[clean]
    is_face = paired_along(crossed[clean], walls).mean(axis=1) > 0.5
    return len(np.unique(at[is_face & (at > _OVERSHOOT) & (at < lengths(ends) - _OVERSHOOT)].round(2)))


def _courts(walls: Segments, hinges: shapely.STRtree) -> Array:
    """The lone lines of large figures with curves in them, which stand free of the walls and have no door."""
    groups = [group for group in clusters(walls.lines, 0.05) if len(group) >= 4]
    hulls = np.array([shapely.multilinestrings(walls.lines[group]).convex_hull for group in groups], dtype=object)
    found = []
    for hull in hulls[shapely.area(hulls) > _SMALLEST_COURT] if len(hulls) else ():
        if len(hinges.query(hull, "dwithin", 0.3)):
            continue
        within = walls[np.sort(walls.tree.query(hull.buffer(0.05), "contains"))]
        size = lengths(within.ends)
        turn = (directions(within.ends[1:]) * directions(within.ends[:-1])).sum(axis=1)
        curved = size[1:][(within.owner[1:] == within.owner[:-1]) & (turn > 0.8) & (turn < 0.9999)].sum()
        is_marked = size.sum() > 1.5 * hull.length and curved > 0.1 * size.sum()
        is_indoors = (shapely.area(hulls[shapely.contains(hulls, hull)]) > 1.05 * hull.area).any()
        if is_marked and is_indoors:
            paired = size * paired_along(within.ends, walls).mean(axis=1)
            share = np.bincount(within.owner, paired)[within.owner] / np.bincount(within.owner, size)[within.owner]
            found += within.owner[(share < 0.6) & (paired.sum() < 0.3 * size.sum())].tolist()
    return np.unique(found).astype(int)


def _surrounds(walls: Segments, hinges: shapely.STRtree, glazing: Array) -> Array:
    """The lone lines that run right round a building and have no door: an apron, the eaves or the edge of the site.

    A lone line round a core is a glass front instead. So it must keep close to the walls, or they must have windows.
    """
    long = walls[lengths(walls.ends) > 0.5]
    is_lone = paired_along(long.ends, walls).mean(axis=1) < 0.3
    lone, built = long[is_lone], long[~is_lone]
    cells = shapely.get_parts(shapely.polygonize([shapely.union_all(lone.lines, grid_size=PRECISION)]))
    found, panes = [], shapely.STRtree(glazing)
    for ring in shapely.get_exterior_ring(cells):
        area = shapely.Polygon(ring)
        within = built.tree.query(area, "contains_properly")
        if area.area < _SMALLEST_COURT or len(hinges.query(area, "contains")) < 3 or not len(within):
            continue
        if len(hinges.query(ring, "dwithin", 0.3)) or len(built.tree.query(ring, "dwithin", 0.05)) > 4:
            continue
        hull = shapely.multilinestrings(built.lines[within]).convex_hull
        is_apron = hull.buffer(_WIDEST_APRON, join_style="mitre").covers(area) and hull.area > area.area / 2
        has_windows = (
            len(panes.query(hull.boundary, "dwithin", 0.5)) >= 4 and not panes.query(ring, "dwithin", 0.3).size
        )
        is_frame = area.area > 0.99 * area.oriented_envelope.area
        if is_apron or (has_windows and not is_frame):
            on_ring = walls.tree.query(ring.buffer(2 * PRECISION), "covers")
            size = lengths(walls.ends)
            whole = np.bincount(walls.owner, size)
            found += np.flatnonzero(np.bincount(walls.owner[on_ring], size[on_ring], len(whole)) > 0.8 * whole).tolist()
    return np.unique(found).astype(int)


def _hatching(walls: Segments) -> Array:
    """Long series of parallel lines, evenly and closely spaced, as of tiles or boards. None ends in a corner."""
    lines = walls[lengths(walls.ends) > _SHORTEST_HATCH]
    (left, to_left), (right, to_right) = (next_parallel(lines, side, _PITCHES[1]) for side in (1, -1))
    even = np.flatnonzero((left >= 0) & (right >= 0) & (abs(to_left - to_right) < 0.01) & (to_left > _PITCHES[0]))
    series = labelled_groups(len(lines), np.tile(even, 2), np.append(left[even], right[even]))
    lines = lines[np.bincount(series[even], minlength=len(lines))[series] >= _FEWEST_HATCHES]
    meeting = KDTree(walls.ends.reshape(-1, 2)).query_ball_point(lines.ends, 2 * PRECISION, return_length=True)
    is_whole = np.bincount(walls.owner)[lines.owner] == 1
    return np.asarray(lines.owner[is_whole & (meeting.min(axis=1) == 1)])


def _tiers(walls: Segments, hinges: shapely.STRtree) -> Array:
    """Five or more long lone lines a row of seats apart, as of a raked floor, and a like one beyond its cross aisle."""
    lines = walls[lengths(walls.ends) > _SHORTEST_STRAY]
    lines = lines[(paired_along(lines.ends, walls).mean(axis=1) < 0.3) & (np.bincount(walls.owner)[lines.owner] == 1)]
    lines = lines[~np.isin(np.arange(len(lines)), hinges.query(lines.lines, "dwithin", 0.1)[0])]
    (left, to_left), (right, to_right) = (next_parallel(lines, side, _WIDEST_CROSS_AISLE) for side in (1, -1))
    even = np.flatnonzero((abs(to_left - to_right) < 0.03) & (to_left > _TIERS[0]) & (to_left < _TIERS[1]))
    own, other = np.tile(np.arange(len(lines)), 2), np.append(left, right)
    alike = (other >= 0) & (abs(lengths(lines.ends[own]) / lengths(lines.ends[other]) - 1) < 0.1)
    series = labelled_groups(len(lines), own[alike], other[alike])
    return np.asarray(lines.owner[np.bincount(series[even], minlength=len(lines))[series] >= 3])
