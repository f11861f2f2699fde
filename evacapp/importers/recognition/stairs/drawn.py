"""The stairs that one plan shows: flights that share landings, or a bare outline on a layer for stairs."""

import itertools
import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Xy
from evacapp.importers.drawing import Array, Drawing
from evacapp.importers.recognition.stairs.treads import WIDTHS, Flight
from evacapp.importers.segments import Segments, crossings, directions, in_frame, lengths, segments_of
from evacapp.importers.shapes import labelled_groups, long_axis, members, polygons

FEWEST_RISERS = 7
"""Fewer than this are steps within a floor, and no stair between two."""
_WORDS = {  # not translated
    "up": re.compile(r"(up|вверх|подъ[её]м|auf|aufwärts|sube|mont[ée]e)\b|上$", re.IGNORECASE),
    "down": re.compile(r"(dn|down|вниз|спуск|ab|abwärts|baja|descente)\b|下$", re.IGNORECASE),
    "escalator": re.compile(r".*(escalator|эскалатор|rolltreppe|fahrtreppe|mec[aá]nica|扶梯)", re.IGNORECASE),
}

End = tuple[int, int]
"""A flight's number, and 0 for its first riser or −1 for its last."""


@dataclass(frozen=True, eq=False)
class DrawnStair:
    """`links` are the pairs of its flights' ends that share a landing. With no flights, it has an `outline`.

    `arrows` has, for each flight, +1 if an arrow shows that it climbs from its first riser, −1 if to it, and else 0.
    """

    flights: tuple[Flight, ...] = ()
    links: frozenset[frozenset[End]] = frozenset()
    arrows: tuple[int, ...] = ()
    outline: BaseGeometry | None = None
    winders: int = 0
    words: tuple[tuple[str, Xy], ...] = ()
    """The texts beside it that say "up", "down" or "escalator", with their places."""

    @cached_property
    def footprint(self) -> BaseGeometry:
        return self.outline or shapely.union_all([flight.footprint for flight in self.flights])

    @property
    def point(self) -> Xy:
        """A point inside it, near its middle."""
        inner = self.footprint.buffer(-0.2)
        x, y = shapely.shortest_line(inner or self.footprint, self.footprint.centroid).coords[0]
        return x, y

    @property
    def width(self) -> float:
        """The width (m) of its narrowest flight. An outline that is wide enough is taken to hold two."""
        if self.flights:
            return min(flight.width for flight in self.flights)
        ends, depth = long_axis(self.footprint)
        return depth / 2 if depth >= 2.0 and lengths(ends) < 3 * depth else depth

    @property
    def is_steps(self) -> bool:
        """Whether it is too short to lead to another storey, and is neither curved nor cut off by the plan."""
        is_whole = all(not flight.is_cut and len(flight.middle) == 2 for flight in self.flights)
        return (
            bool(self.flights) and is_whole and self.winders + sum(len(f.risers) for f in self.flights) < FEWEST_RISERS
        )

    @property
    def is_evident(self) -> bool:
        """Whether more shows it to be a stair than a row of lines, which shelves, joists and gratings have too."""
        said = {word for word, _ in self.words}
        if "escalator" in said:
            return False
        if not self.flights or said or any(self.arrows) or self.winders:
            return True
        if any(flight.role == "stairs" or flight.is_cut or len(flight.middle) > 2 for flight in self.flights):
            return True
        built = [flight.footprint for flight in self.flights if flight.role not in ("furniture", "ignore")]
        return any(one.dwithin(other, 0.5) for one, other in itertools.combinations(built, 2))

    def moved(self, turn: float, shift: Xy) -> "DrawnStair":
        """The same, turned about the origin (degrees) and then shifted."""
        flights = tuple(replace(flight, risers=moved_points(flight.risers, turn, shift)) for flight in self.flights)
        outline = self.outline and shapely.transform(self.outline, lambda points: moved_points(points, turn, shift))
        words = tuple((word, tuple(moved_points(np.array(at), turn, shift))) for word, at in self.words)
        return replace(self, flights=flights, outline=outline, words=words)


def moved_points(points: Array, turn: float, shift: Xy) -> Array:
    """Points turned anticlockwise about the origin (degrees), and then shifted."""
    moved = points @ (1, 1j) * np.exp(1j * np.radians(turn))
    return np.stack([moved.real, moved.imag], axis=-1) + shift


def beyond(flight: Flight, end: int, distance: float) -> Array:
    """The point at a distance (m) straight on from the middle of a flight's end."""
    edge, inner = flight.risers[end], flight.risers[-2 if end else 1].mean(axis=0)
    normal = directions(edge)[::-1] * (-1, 1)
    return np.asarray(edge.mean(axis=0) + distance * normal * np.sign((edge.mean(axis=0) - inner) @ normal))


def drawn_stairs(flights: list[Flight], drawing: Drawing, roles: Array, walls: Segments) -> list[DrawnStair]:
    """Group a sheet's flights into stairs, and add the outlines that have no treads."""
    flights = [_out_to_edge(_out_to_edge(flight, walls).reversed(), walls).reversed() for flight in flights]
    shapes = np.array([flight.footprint for flight in flights], object)
    reach = [2.0 * flight.width + 1 for flight in flights]
    pairs = shapely.STRtree(shapes).query(shapes, "dwithin", reach).T.tolist() if flights else []
    links = {
        frozenset({(one, a), (other, b)})
        for one, other in pairs
        for a, b in itertools.product((0, -1), repeat=2)
        if one != other and _share_a_landing(flights[one], a, flights[other], b, walls)
    }
    touching = [pair for pair in pairs if _runs_into(*(flights[number] for number in pair))]
    joined = np.array([*([number for number, _ in link] for link in links), *touching], int).reshape(-1, 2)
    marks, stairs = segments_of(drawing.strokes.lines[roles != "ignore"]), []
    said = [
        (word, (t.x, t.y)) for t in drawing.texts for word, pattern in _WORDS.items() if pattern.match(t.words.strip())
    ]
    for group in members(labelled_groups(len(flights), *joined.T)) if flights else []:
        number = {old: new for new, old in enumerate(group.tolist())}
        own = frozenset(frozenset((number[n], end) for n, end in link) for link in links if min(link)[0] in number)
        chosen = tuple(flights[n] for n in group)
        around = shapely.union_all(shapes[group]).buffer(1.5)
        words = tuple((word, at) for word, at in said if shapely.contains_xy(around, *at))
        sense = 0 if {word for word, _ in words} >= {"up", "down"} else -1 if "down" in dict(words) else 1
        arrows = tuple(sense * _arrow(flight, marks) for flight in chosen)
        winders = {number for flight in chosen for end in (0, -1) for number in _winders(flight, end, marks)}
        stairs.append(DrawnStair(chosen, own, arrows, winders=len(winders) + bool(winders), words=words))
    seats = shapely.STRtree(drawing.strokes.lines[roles == "seats"])  # They stand on a stage or a tier, not on a stair.
    outlines = _outlines(drawing.strokes.lines[roles == "stairs"], shapes)
    return stairs + [stair for stair in outlines if not len(seats.query(stair.footprint, "contains"))]


def _out_to_edge(flight: Flight, walls: Segments) -> Flight:
    """A lone line of wall just past a flight's last riser is one more riser, drawn as the edge of the floor."""
    origin, width, reach = beyond(flight, -1, 0), flight.width, 2.2 * flight.going
    outward = beyond(flight, -1, 1) - origin
    local = in_frame(walls.ends[walls.near(origin, width + reach + 0.6)], origin, outward)[..., ::-1]
    met = [crossings(local, side * width)[1] for side in (-0.3, 0, 0.3)]
    met = [depths[(depths > -0.03) & (depths < reach + 0.6)] for depths in met]
    if not all(len(depths) and np.ptp(depths) < 0.03 and depths.max() < reach for depths in met):
        return flight
    depths = np.array([each.max() for each in met])
    if np.ptp(depths) > 0.12 * width:
        return flight
    last = flight.risers[-1:] + (depths.max() + np.ptp(depths) / 3 + 0.02) * outward
    return replace(
        flight, risers=np.concatenate([flight.risers[: None if depths.mean() > flight.going / 2 else -1], last])
    )


def _runs_into(one: Flight, other: Flight) -> bool:
    """Whether a flight ends on another of its width, as it does where winders are drawn between the two."""
    ends = shapely.points(one.risers[[0, -1]].mean(axis=1))
    return 0.7 < one.width / other.width < 1.4 and bool(shapely.dwithin(other.footprint, ends, 0.1).any())


def _share_a_landing(one: Flight, a: int, other: Flight, b: int, walls: Segments) -> bool:
    width = (one.width + other.width) / 2
    if not 0.55 < one.width / other.width < 1.8:
        return False
    ends = beyond(one, a, 0), beyond(other, b, 0)
    lead = min(width / 2, float(np.hypot(*(ends[0] - ends[1]))) / 2.5)
    first, last = beyond(one, a, lead), beyond(other, b, lead)
    across = shapely.LineString([first, last])
    is_in_line = (first - ends[0]) @ (last - ends[1]) < -0.9 * lead**2
    longest = max(2.6, 1.3 * width) if is_in_line else 1.6 * width + 0.8
    if across.length > longest or (
        is_in_line and abs(in_frame(ends[1], ends[0], (first - ends[0]) / lead)[1]) > width / 2
    ):
        return False
    way = shapely.LineString([beyond(one, a, lead / 2), first, last, beyond(other, b, lead / 2)])
    return not (across.intersects(one.footprint | other.footprint) or len(walls.tree.query(way, "crosses")))


def _winders(flight: Flight, end: int, marks: Segments) -> list[int]:
    """The lines that fan out from a corner of a flight's end, across the landing beyond it."""
    width = flight.width
    landing = shapely.LineString([beyond(flight, end, 0), beyond(flight, end, width)]).buffer(
        width / 2 + 0.12, cap_style="square"
    )
    near = marks.within(landing)
    ends = marks.ends[near]
    slant = np.abs(directions(ends) @ directions(flight.risers[end]))
    from_corner = np.abs(ends[:, :, None] - flight.risers[end]).max(axis=3).min(axis=(1, 2)) < 0.2
    return list(near[from_corner & (slant > 0.15) & (slant < 0.97) & (lengths(ends) > 0.85 * width)])


def _arrow(flight: Flight, marks: Segments) -> int:
    """+1 if an arrow points away from a flight's first riser, or −1. Its head is two lines that meet on the middle."""
    if len(flight.middle) > 2:
        return 0
    around = flight.footprint.buffer(0.35, join_style="mitre")
    local = in_frame(marks.ends[marks.within(around)], flight.middle[0], directions(flight.middle))
    local = np.where((np.abs(local[:, :1, 1]) > np.abs(local[:, 1:, 1]))[..., None], local[:, ::-1], local)
    tips, barbs = local[:, 0], local[:, 1] - local[:, 0]
    slant = np.abs(np.arctan2(barbs[:, 1], np.abs(barbs[:, 0])))
    kept = (np.abs(tips[:, 1]) < 0.15 * flight.width) & (slant > 0.1) & (slant < 1.2) & (lengths(local) > 0.05)
    tips, barbs = tips[kept][:200], barbs[kept][:200]
    mirrored = (np.abs(tips[:, None] - tips).max(axis=2) < 0.02) & (
        np.abs(barbs[:, None] - barbs * (1, -1)).max(axis=2) < 0.03
    )
    return -int(np.sign(np.sign(barbs[mirrored.any(axis=1), 0]).sum()))


def _outlines(lines: Array, flights: Array) -> list[DrawnStair]:
    """What the lines of a layer for stairs enclose away from any treads, if a stair would fit in it."""
    if not len(lines):
        return []
    enclosed = shapely.union_all(shapely.polygonize(shapely.get_parts(shapely.union_all(lines, grid_size=0.002))).geoms)
    return [
        DrawnStair(outline=outline.simplify(0.01))
        for outline in shapely.polygons(shapely.get_exterior_ring(polygons(enclosed)))
        if not shapely.dwithin(outline, flights, 0.6).any()
        if 2.5 <= outline.area <= 150 and WIDTHS[0] <= long_axis(outline)[1] <= WIDTHS[1]
        if not _is_crossed_out(outline, lines)
    ]


def _is_crossed_out(outline: BaseGeometry, lines: Array) -> bool:
    """A cross from corner to corner marks a lift or a void, and so does a triangle, which is part of one."""
    corners = shapely.get_coordinates(outline.simplify(0.05))[:-1]
    if len(corners) != 4:
        return len(corners) < 4
    diagonals = shapely.linestrings(np.stack([corners[:2], corners[2:]], axis=1))
    near = shapely.union_all(lines[shapely.intersects(lines, outline)]).buffer(0.05)
    return bool(shapely.covers(near, diagonals).all())
