"""Finding flights by the look of their treads, on whatever layer they are drawn. Lengths are in metres."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.importers.drawing import Array, Strokes
from evacapp.importers.recognition.stairs.tapered import fans, windings
from evacapp.importers.segments import Segments, directions, in_frame, left_of, lengths, segments_of
from evacapp.importers.shapes import PRECISION, labelled_groups, members

WIDTHS = 0.65, 12.0
GOINGS = 0.21, 0.43
MAY_BE_TREADS = ("stairs", "", "walls", "glazing", "openings", "doors", "furniture")
"""The roles of the strokes that are searched."""
_NOSING = 0.075
"""Lines this near each other are one riser and its nosing."""
_FEWEST = {"stairs": 3, "furniture": 7, "ignore": 5}
_FEWEST_ELSEWHERE = 4
_MOST = 40


@dataclass(frozen=True, eq=False)
class Flight:
    """Treads in a row. `risers` has the two ends of each line, in order; which end of the row is the foot is unknown.

    `role` is that of its layer, and it `is_cut` if a break line crosses it.
    """

    risers: Array
    role: str
    is_cut: bool = False

    @cached_property
    def middle(self) -> Array:
        """The points of its middle line: two, unless it is curved."""
        return np.asarray(shapely.get_coordinates(shapely.LineString(self.risers.mean(axis=1)).simplify(0.02)))

    @property
    def width(self) -> float:
        return float(np.median(lengths(self.risers)))

    @property
    def run(self) -> float:
        """Its length in plan."""
        return float(np.hypot(*np.diff(self.middle, axis=0).T).sum())

    @property
    def going(self) -> float:
        return self.run / (len(self.risers) - 1)

    @cached_property
    def footprint(self) -> BaseGeometry:
        treads = shapely.convex_hull(shapely.multipoints(np.concatenate([self.risers[:-1], self.risers[1:]], axis=1)))
        return shapely.union_all(treads.tolist()).simplify(PRECISION)

    def reversed(self) -> "Flight":
        return replace(self, risers=self.risers[::-1])


def find_flights(strokes: Strokes, roles: Array, set_aside: Array) -> tuple[list[Flight], Array]:
    """The flights among some strokes, and the numbers of the strokes that are nothing but their treads.

    Strokes that are `set_aside` for their layer's name alone are searched too.
    """
    searched = np.isin(roles, MAY_BE_TREADS) | set_aside
    chosen = np.flatnonzero(searched & (strokes.fill < 0) & (strokes.width < 0.03))
    drawn = segments_of(strokes.simplified(chosen, PRECISION), chosen)
    lines = drawn[(lengths(drawn.ends) >= WIDTHS[0]) & (lengths(drawn.ends) <= WIDTHS[1])]
    first, second = _neighbours(lines)
    straight = [found for group in _rows(lines, first, second) for found in _straight(lines[group], roles)]
    flights = [each for flight in _without_grids(straight) for each in _split_at_well(flight, drawn)]
    flights = [_grown(_grown(flight, drawn).reversed(), drawn).reversed() for flight in flights]
    taken = shapely.STRtree([flight.footprint.buffer(-0.05) for flight in flights])
    free = np.ones(len(lines), bool)
    free[taken.query(lines.lines, "intersects")[0]] = False
    loose = free[first] & free[second]
    flights += _tapered(lines, fans(lines.ends, first[loose], second[loose]), roles)
    winding = _tapered(lines, windings(lines.ends, first, second), roles)
    flights = _distinct([*flights, *(flight for flight in winding if _is_new(flight, flights))])
    treads = np.union1d(_tread_strokes(flights, drawn, len(strokes)), _marks(flights, strokes, searched)).astype(int)
    return flights, np.setdiff1d(treads, _walls_beside(flights, strokes.lines, treads, roles))


def _neighbours(lines: Segments) -> tuple[Array, Array]:
    """The pairs of lines whose middles are about a going apart, or less."""
    middles = shapely.points(lines.ends.mean(axis=1))
    first, second = lines.tree.query(middles, "dwithin", GOINGS[1] + 0.02)
    return first[first != second], second[first != second]


def _rows(lines: Segments, first: Array, second: Array) -> list[Array]:
    """Groups of parallel lines that stand side by side and are about equally long.

    One may be a quarter shorter if it ends where the next does, as a tread beside a column or a newel is.
    """
    along, size, middles = directions(lines.ends), lengths(lines.ends), lines.ends.mean(axis=1)
    parallel = np.abs((along[first] * left_of(along[second])).sum(axis=1)) < 0.02
    shifted = np.abs(((middles[first] - middles[second]) * along[first]).sum(axis=1))
    shorter, excess = np.minimum(size[first], size[second]), np.abs(size[first] - size[second])
    alike = shifted + excess / 2 < 0.1 + 0.08 * shorter
    alike |= (np.abs(shifted - excess / 2) < 0.02) & (excess < np.minimum(shorter / 3, 0.5))
    groups = members(labelled_groups(len(lines), first[parallel & alike], second[parallel & alike]))
    return [group for group in groups if len(group) >= 3]


def _commonest(roles: Array) -> str:
    kinds, counts = np.unique(roles, return_counts=True)
    return str(kinds[counts.argmax()])


def _fewest(roles: Array) -> int:
    return _FEWEST.get(_commonest(roles), _FEWEST_ELSEWHERE)


def _straight(row: Segments, roles: Array) -> list[Flight]:
    """The evenly spaced runs in a row. Hatching and louvres are closer than treads, and make none."""
    origin, along = row.ends[0, 0], directions(row.ends[0])
    local = in_frame(row.ends, origin, along)
    order = np.argsort(local[:, :, 1].mean(axis=1))
    offsets, spans = local[order, :, 1].mean(axis=1), np.sort(local[order, :, 0], axis=1)
    starts = np.flatnonzero(np.diff(offsets, prepend=-np.inf) > _NOSING)
    is_thin = np.maximum.reduceat(offsets, starts) - offsets[starts] <= _NOSING
    found = []
    for run in _even_runs(np.diff(offsets[starts])):
        own = order[starts[run.start] : starts[run.stop] if run.stop < len(starts) else None]
        if _fewest(roles[row.owner[own]]) <= run.stop - run.start <= _MOST and is_thin[run].all():
            ends = np.median(spans[starts[run]], axis=0)
            if np.abs(spans[starts[run]] - ends).mean() < 0.05 + 0.02 * np.ptp(ends):
                risers = origin + ends[:, None] * along + offsets[starts[run], None, None] * left_of(along)
                found.append(Flight(risers, _commonest(roles[row.owner[own]])))
    return found


def _even_runs(goings: Array) -> list[slice]:
    """The runs of lines between which some gaps are all alike, and are goings."""
    runs, start = [], 0
    for end in range(1, len(goings) + 1):
        if end == len(goings) or abs(goings[end] / np.median(goings[start:end]) - 1) > 0.15:
            runs += [slice(start, end + 1)] * bool(GOINGS[0] <= np.median(goings[start:end]) <= GOINGS[1])
            start = end
    return runs


def _grown(flight: Flight, drawn: Segments) -> Flight:
    """A flight with the treads that follow its last whole one, which a break line cuts short or leaves out."""
    origin, going, half = flight.risers[-1].mean(axis=0), flight.going, flight.width / 2
    outward = (origin - flight.risers[-2].mean(axis=0)) / np.hypot(*(origin - flight.risers[-2].mean(axis=0)))
    local = in_frame(drawn.ends[drawn.near(origin, 12 * going + half)], origin, outward)
    local = local[
        (np.abs(local[:, :, 1]) < half + 0.25).all(axis=1) & (np.abs(local[:, :, 0]) < 13 * going).all(axis=1)
    ]
    ahead, (run, across) = local[:, :, 0].mean(axis=1), np.ptp(local, axis=1).T
    slanting = (
        (run > 0.15 * across) & (run < 1.8 * across) & (ahead > -going) & (ahead < 4 * going) & (across > 0.3 * half)
    )
    if across[slanting].sum() < 1.3 * half:
        return flight
    square = (run < 0.01) & (np.abs(local[:, :, 1]) < half + 0.06).all(axis=1)
    added = 0
    for step in range(1, 13):
        if step - added <= 3 and across[square & (np.abs(ahead - step * going) < 0.12 * going)].sum() > 0.4 * half:
            added = step
    more = flight.risers[-1] + np.outer(np.arange(1, added + 1) * going, outward)[:, None]
    return Flight(np.concatenate([flight.risers, more]), flight.role, is_cut=True)


def _without_grids(flights: list[Flight]) -> list[Flight]:
    """Two rows that cross each other are tiles."""
    shapes = np.array([flight.footprint for flight in flights], object)
    tiled = set()
    for one, other in shapely.STRtree(shapes).query(shapes, "intersects").T.tolist():
        across = abs(directions(flights[one].risers[0]) @ directions(flights[other].risers[0])) < 0.7
        if across and (shapes[one] & shapes[other]).area > 0.5 * min(shapes[one].area, shapes[other].area):
            tiled.add(one)
    return [flight for number, flight in enumerate(flights) if number not in tiled]


def _split_at_well(flight: Flight, drawn: Segments) -> list[Flight]:
    """Treads that are ruled across both flights of a dog-leg are parted at the pair of lines along their middle."""
    width, origin, along = flight.width, flight.risers[0].mean(axis=0), directions(flight.middle)
    if not 1.7 <= width <= 4.4 or flight.run > 4.5:
        return [flight]
    local = in_frame(drawn.ends[drawn.tree.query(flight.footprint)], origin, along)
    covered = np.ptp(np.clip(local[:, :, 0], 0, flight.run), axis=1) > 0.85 * flight.run
    aside = local[covered & (np.ptp(local[:, :, 1], axis=1) < 0.02), 0, 1]
    aside = aside[np.abs(aside) < 0.22]
    if len(aside) < 2 or np.ptp(aside) < 0.025:
        return [flight]
    middles, left = flight.risers.mean(axis=1)[:, None], left_of(along)
    sides = ((-width / 2, aside.min()), (aside.max(), width / 2))
    return [Flight(middles + np.outer(side, left), flight.role) for side in sides]


def _tapered(lines: Segments, found: Iterable[tuple[Array, Array]], roles: Array) -> list[Flight]:
    """The flights among tapered treads that have enough lines for their layer."""
    owned = ((risers, roles[lines.owner[group]]) for risers, group in found)
    return [Flight(risers, _commonest(own)) for risers, own in owned if len(own) >= _fewest(own)]


def _is_new(flight: Flight, known: list[Flight]) -> bool:
    """Whether most of a winding flight is none of those that are known. Furniture makes none."""
    near = [other.footprint for other in known if other.footprint.intersects(flight.footprint)]
    covered = (shapely.union_all(near) & flight.footprint).area if near else 0.0
    return flight.role not in ("furniture", "ignore") and covered < 0.45 * flight.footprint.area


def _distinct(flights: list[Flight]) -> list[Flight]:
    """Of flights that lie over each other, the largest."""
    kept: list[Flight] = []
    for flight in sorted(flights, key=lambda flight: -round(flight.footprint.area, 3)):
        near = (other for other in kept if other.footprint.intersects(flight.footprint))
        if all((other.footprint & flight.footprint).area < 0.4 * flight.footprint.area for other in near):
            kept.append(flight)
    return kept


def _walls_beside(flights: list[Flight], lines: Array, treads: Array, roles: Array) -> list[int]:
    """The lines of walls at flights that are not drawn among the walls. They only happen to lie where a tread might."""
    tree, walls = shapely.STRtree(lines[treads]), []
    for flight in flights:
        own = treads[tree.query(flight.footprint, "dwithin", 0.05)]
        if 3 * (roles[own] == "walls").sum() < len(own):
            walls += own[roles[own] == "walls"].tolist()
    return walls


def _tread_strokes(flights: list[Flight], drawn: Segments, count: int) -> Array:
    """The strokes that lie within a flight and are not just its sides, such as treads, arrows and break lines."""
    within, inner = np.zeros(len(drawn), bool), np.zeros(len(drawn), bool)
    arrows = np.zeros(count, bool)
    for flight in flights:
        within[drawn.tree.query(flight.footprint.buffer(0.12, join_style="mitre"), "covers")] = True
        middles = flight.risers[:, :1] + np.diff(flight.risers, axis=1) * np.array([[0.2], [0.8]])
        inner[drawn.tree.query(Flight(middles, flight.role).footprint.buffer(_NOSING), "intersects")] = True
        crossed = drawn.tree.query(shapely.linestrings(middles), "crosses")
        owners, risers = np.unique(
            np.unique(np.c_[drawn.owner[crossed[1]], crossed[0]], axis=0)[:, 0], return_counts=True
        )
        around = flight.footprint.buffer(3 * flight.width + 1)
        for owner in owners[risers >= 3]:  # An arrow runs on over the landings.
            arrows[owner] |= shapely.covers(around, drawn.lines[drawn.owner == owner]).all()
    outside, inside = (np.bincount(drawn.owner, mask, count) > 0 for mask in (~within, inner))
    return np.flatnonzero(arrows | (inside & ~outside))


def _marks(flights: list[Flight], strokes: Strokes, searched: Array) -> Array:
    """The small strokes along the middle of a flight, filled or not: the head of its arrow, and the dot at its tail."""
    lanes = [
        shapely.LineString(flight.middle).buffer(0.4 * min(flight.width, 1.5), cap_style="square") for flight in flights
    ]
    numbers = np.flatnonzero(searched)
    return np.asarray(numbers[shapely.STRtree(strokes.lines[numbers]).query(np.array(lanes, object), "covers")[1]])
