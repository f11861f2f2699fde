"""Which way a drawn stair climbs from one storey to the next, and its middle line."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Floor
from evacapp.importers.drawing import Array
from evacapp.importers.recognition.stairs.drawn import DrawnStair, beyond
from evacapp.importers.recognition.stairs.treads import Flight
from evacapp.importers.shapes import polygons

_MOST_FLIGHTS = 6
_STEP_OFF = 0.55
"""How far (m) beyond the end of a flight the floor is looked for."""


@dataclass(frozen=True, eq=False)
class Climb:
    """One storey of a stair: its flights in order, each from its foot. `is_sure` if no other way up fits as well."""

    flights: tuple[Flight, ...]
    is_sure: bool

    @property
    def risers(self) -> int:
        return sum(len(flight.risers) for flight in self.flights)

    @property
    def going(self) -> float:
        return float(np.median([flight.going for flight in self.flights]))

    def middle_line(self, low: float, high: float) -> list[tuple[float, float, float, float]]:
        """Points of x, y, elevation and width, from one elevation (m) up to another."""
        points, climbed = [], 0
        for flight, after in itertools.zip_longest(self.flights, self.flights[1:]):
            along = np.append(0, np.cumsum(np.hypot(*np.diff(flight.middle, axis=0).T))) / flight.run
            heights = low + (high - low) * (climbed + along * len(flight.risers)) / self.risers
            climbed += len(flight.risers)
            points += [
                (x, y, z, flight.width) for (x, y), z in zip(flight.middle.tolist(), heights.tolist(), strict=True)
            ]
            if after is not None:
                points += [(x, y, points[-1][2], flight.width) for x, y in across_landing(flight, after)]
        return points

    def well(self) -> BaseGeometry:
        """The gap between flights that turn back round it; empty if there is none."""
        first, last = self.flights[0], self.flights[-1]
        turned = (beyond(first, 0, 1) - beyond(first, 0, 0)) @ (beyond(last, -1, 1) - beyond(last, -1, 0))
        return _enclosure(self.flights) if len(self.flights) > 1 and turned > 0.3 else shapely.Polygon()


def across_landing(before: Flight, after: Flight) -> list[list[float]]:
    """The corners of the level way from the top of one flight to the foot of the next."""
    top, foot = beyond(before, -1, 0), beyond(after, 0, 0)
    out, back = beyond(before, -1, 1) - top, beyond(after, 0, 1) - foot
    if out @ back < -0.95:
        return []
    if out @ back > 0.95:  # A half turn lies beyond the longer flight.
        depth = before.width / 2 + max((foot - top) @ out, 0)
        return [(top + depth * out).tolist(), (foot + (depth - (foot - top) @ out) * out).tolist()]
    reach = np.linalg.solve(np.column_stack([out, -back]), foot - top)
    if out @ back < 0.2 and reach.min() > 0.1 and reach.max() < 1.5 * before.width:
        return [(top + reach[0] * out).tolist()]
    first, last = top + before.width / 2 * out, foot + after.width / 2 * back
    corner = np.linalg.solve(np.array([out, back]), [first @ out, last @ back])
    is_far = np.hypot(*(first - last)) > 1.6 * before.width and reach.max() < 0
    return [point.tolist() for point in ((first, corner, last) if is_far else (first, last))]


def climb_between(lower: Floor, upper: Floor, below: DrawnStair, above: DrawnStair) -> Climb | None:
    """The best reading of a stair that is drawn as `below` on one floor and as `above` on the next.

    The fuller drawing gives the flights. A way up scores for open floor at its foot and its head, closed landings
    between, arrows that agree, and a lower plan that is cut off after its first flight.
    """
    drawn = max(above, below, key=lambda stair: round(sum(flight.run for flight in stair.flights) / 0.6))
    if not drawn.flights or len(drawn.flights) > _MOST_FLIGHTS:
        return None
    floors = [_Surroundings(floor, drawn) for floor in (lower, upper)]
    scored = []
    for chain in _chains(drawn):
        flights = tuple(drawn.flights[n] if sense > 0 else drawn.flights[n].reversed() for n, sense in chain)
        score = 2.0 * floors[0].is_open(flights[0], 0) + 2.0 * floors[1].is_open(flights[-1], -1)
        score += 6 * sum(flight.run for flight in flights) / sum(flight.run for flight in drawn.flights)
        between = [floor.is_open(flight, -1) for flight in flights[:-1] for floor in floors]
        score -= float(np.mean(between)) if between else 0.0
        score += 0.75 * float(np.sign(sum(drawn.arrows[n] * sense for n, sense in chain)))
        foot, head = (shapely.Point(beyond(flights[end], end, -0.3)) for end in (0, -1))
        score += 1.0 * (below.footprint.dwithin(foot, 0.3) - below.footprint.dwithin(head, 0.3))
        score += 1.0 * (above.footprint.dwithin(head, 0.3) - above.footprint.dwithin(foot, 0.3))
        for word, at in (*below.words, *above.words):  # "Up" is written at the foot, and "down" at the head.
            nearer_foot = np.sign(round(head.distance(shapely.Point(at)) - foot.distance(shapely.Point(at)), 1))
            score += 0.75 * nearer_foot * {"up": 1, "down": -1}.get(word, 0)
        room = sum(floor.room_before(flights[end], end) for floor, end in zip(floors, (0, -1), strict=True))
        scored.append((round(score, 2), round(room, 1), flights))
    score, _, best = max(scored, key=lambda each: each[:2])
    rivals = (flights for other, _, flights in scored if other > score - 0.5)
    ends = np.array([beyond(best[0], 0, 0), beyond(best[-1], -1, 0)])
    is_u = len(best) > 1 and np.hypot(*(ends[0] - ends[1])) < 2.5 * best[0].width
    feet = ends if is_u else ends[:1]  # The hand of a dog-leg changes no time.
    return Climb(best, all(np.abs(feet - beyond(rival[0], 0, 0)).max(axis=1).min() < 0.1 for rival in rivals))


def _chains(stair: DrawnStair, start: tuple[tuple[int, int], ...] = ()) -> Iterator[tuple[tuple[int, int], ...]]:
    """Every way through some of the flights by their landings: each flight's number, and +1 if from its first riser."""
    for number, sense in itertools.product(range(len(stair.flights)), (1, -1)):
        if all(number != taken for taken, _ in start):
            left = start and (start[-1][0], -1 if start[-1][1] > 0 else 0)
            if not start or frozenset({left, (number, 0 if sense > 0 else -1)}) in stair.links:
                yield (chain := (*start, (number, sense)))
                yield from _chains(stair, chain)


def _enclosure(flights: tuple[Flight, ...]) -> BaseGeometry:
    """The flights and all that lies between them, but not the ground before any of their ends."""
    fronts = [
        shapely.LineString([beyond(flight, end, -0.1), beyond(flight, end, 6)]).buffer(
            flight.width / 2 + 0.02, cap_style="flat"
        )
        for flight in flights
        for end in (0, -1)
    ]
    return shapely.union_all([flight.footprint for flight in flights]).convex_hull - shapely.union_all(fronts)


class _Surroundings:
    """The floor round a stair, in the pieces that the stair cuts it into."""

    def __init__(self, floor: Floor, stair: DrawnStair) -> None:
        solid = (_enclosure(stair.flights) | stair.footprint).buffer(0.25, join_style="mitre")
        self._pieces = polygons((floor.walkable & solid.envelope.buffer(12, join_style="mitre")) - solid)
        self._doors = [door.line for door in (*floor.doors, *floor.exits)]

    def _piece(self, flight: Flight, end: int) -> BaseGeometry:
        found = self._pieces[shapely.intersects_xy(self._pieces, *beyond(flight, end, _STEP_OFF))]
        return found[0] if len(found) else shapely.Polygon()

    def is_open(self, flight: Flight, end: int) -> bool:
        """Whether an end of a flight leads on to more than a landing."""
        piece = self._piece(flight, end)
        return bool(piece.area > 4 * flight.width**2 + 6 or shapely.dwithin(piece, self._doors, 0.05).any())

    def room_before(self, flight: Flight, end: int) -> float:
        """How far (m) the floor runs straight on from an end, up to 8 m."""
        ray = shapely.LineString([beyond(flight, end, _STEP_OFF), beyond(flight, end, 8)])
        return float((ray & self._piece(flight, end)).length)


def edge_of(flight: Flight, end: int) -> Array:
    """The line across a flight's end, just clear of it."""
    return np.asarray(flight.risers[end] + beyond(flight, end, 0.04) - beyond(flight, end, 0))


def open_edges(floor: Floor, stair: DrawnStair) -> list[Array]:
    """The lines across which people could step from a floor onto a drawn stair, the likeliest first."""
    if stair.flights:
        around = _Surroundings(floor, stair)
        ends = [(f, end) for f in stair.flights for end in (0, -1) if around.is_open(f, end)]
        return [
            edge_of(flight, end) for flight, end in sorted(ends, key=lambda each: -round(around.room_before(*each), 1))
        ]
    corners, rest, found = shapely.get_coordinates(stair.footprint), floor.walkable - stair.footprint, []
    for edge in np.stack([corners[:-1], corners[1:]], axis=1):
        line = shapely.LineString(edge)
        if line.length >= 0.9 * stair.width and (line.buffer(0.6, cap_style="flat") & rest).area > 0.4 * line.length:
            share = min(stair.width / line.length, 1)
            found.append((round(line.length, 2), edge.mean(axis=0) + share * (edge - edge.mean(axis=0))))
    return [edge for _, edge in sorted(found, key=lambda each: each[0])]
