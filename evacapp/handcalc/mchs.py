"""The simplified analytical method of MChS order 382, which has lapsed. Its units are metres and minutes."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from evacapp.handcalc.network import Calculation, Leg, Route, RoutePassage, Segment
from evacapp.text.message import joined, tr, tr_noop

# Table П2.1: density (m²/m²), and then the speed and the flow (m/min) on the level, down and up.
_TABLE = np.array(
    [
        (0.01, 100, 1.0, 100, 1.0, 60, 0.6),
        (0.05, 100, 5.0, 100, 5.0, 60, 3.0),
        (0.1, 80, 8.0, 95, 9.5, 53, 5.3),
        (0.2, 60, 12.0, 68, 13.6, 40, 8.0),
        (0.3, 47, 14.1, 52, 15.6, 32, 9.6),
        (0.4, 40, 16.0, 40, 16.0, 26, 10.4),
        (0.5, 33, 16.5, 31, 15.6, 22, 11.0),
        (0.6, 28, 16.3, 24.5, 14.1, 18.5, 10.75),
        (0.7, 23, 16.1, 18, 12.6, 15, 10.5),
        (0.8, 19, 15.2, 13, 10.4, 13, 10.4),
        (0.9, 15, 13.5, 8, 7.2, 11, 9.9),
    ]
).T
_DENSITY = _TABLE[0]
_GROUNDS = {"level": _TABLE[1:3], "down": _TABLE[3:5], "up": _TABLE[5:7]}
_DOOR_MOST = 19.6
QUOTED = _TABLE.tolist(), _DOOR_MOST
"""The figures that are taken from the order."""
_SEGMENTS = {
    "level": tr_noop("to {passage}"),
    "down": tr_noop("stair down to {passage}"),
    "up": tr_noop("stair up to {passage}"),
}
_STEPS = tr_noop(
    "The order lapsed in 2023, and is given for comparison only. Widths δ are clear widths. The first segment has "
    "D = N f / (l δ), with f = {f:g m²} a person. Each later one has q = Σ q δ / δ, and its speed from table П2.1. "
    "Where q is over the most that a segment takes, it jams, with a delay of N f (1 / (q δ) − 1 / Σ q δ). The slowest "
    "route is shown, from the 99th percentile of its start times."
)
_ROWS = tr(
    "In seating, each row is a first segment, as wide as its gap, and the aisle has a segment from each row to the "
    "next. There the delay is the time that all its people need to pass, less that of the longest stream that feeds "
    "it, so that one queue is counted once."
)


@dataclass
class _Node:
    """A passage: the routes that start before it, and the people who come from each passage upstream."""

    starting: list[Route] = field(default_factory=list)
    sources: dict[RoutePassage, float] = field(default_factory=lambda: defaultdict(float))
    people: float = 0.0
    approach: Leg | None = None
    outflow: float | None = None
    first: Segment | None = None
    later: Segment | None = None
    door: Segment | None = None


def analytical(routes: Sequence[Route], *, person_area: float) -> Calculation:
    """The sheet of the slowest route. `person_area` is the order's f, in m² a person."""
    nodes = _network(routes, person_area)
    sheets = [_sheet(route, nodes) for route in routes]
    worst = max(sheets, key=lambda sheet: sum(segment.time for segment in sheet))
    time, units = sum(segment.time for segment in worst), (tr("m²/m²"), tr("m/min"), tr("m/min"))
    steps = joined([tr(_STEPS, f=person_area), _ROWS if any(passage.is_junction for passage in nodes) else ""])
    return Calculation(tr("MChS simplified analytical method"), time, units, tuple(worst), steps)


def longest_jam(routes: Sequence[Route], *, person_area: float) -> tuple[float, str]:
    """The longest life (s) of a jam on any route, N f / (q δ), and the passage that it is at or on the way to.

    It is 0, with no passage, if nothing jams.
    """
    lives = [
        (60 * segment.people * person_area / (segment.flow * segment.width), passage.name)
        for passage, node in _network(routes, person_area).items()
        for segment in (node.later, node.door)
        if segment and segment.time > 0 and segment.flow and segment.width
    ]
    return max(lives, default=(0.0, ""))


def _network(routes: Sequence[Route], person_area: float) -> dict[RoutePassage, _Node]:
    nodes: dict[RoutePassage, _Node] = defaultdict(_Node)
    for route in routes:
        nodes[route.legs[0].to].starting.append(route)
        for before, leg in zip((None, *route.legs), route.legs, strict=False):
            node = nodes[leg.to]
            node.people += route.people
            if before is not None:
                node.sources[before.to] += route.people
                node.approach = max(node.approach or leg, leg, key=lambda each: each.length)
    for passage in [leg.to for route in sorted(routes, key=lambda route: len(route.legs)) for leg in route.legs]:
        _solve(passage, nodes, person_area)
    return nodes


def _solve(passage: RoutePassage, nodes: dict[RoutePassage, _Node], f: float) -> float:
    """The flow q δ (m²/min) that leaves a passage. Routes that meet head-on count each other as no inflow."""
    node = nodes[passage]
    if node.outflow is not None:
        return node.outflow
    node.outflow = inflow = 0.0
    if node.starting:
        node.first = _first_segment(passage, node.starting, f)
        inflow += (node.first.flow or 0) * (node.first.width or 0)
    if node.approach is not None:
        streams = {up: _solve(up, nodes, f) * people / nodes[up].people for up, people in node.sources.items()}
        people, arriving = sum(node.sources.values()), sum(streams.values())
        lasts = people * f / arriving if arriving else 0.0
        if passage.is_junction:  # A row is soon empty, and Σ q δ would charge an aisle's one queue again at each row.
            lasts = max((node.sources[up] * f / flow for up, flow in streams.items() if flow), default=0.0)
        node.later = _later_segment(node.approach, people, arriving, lasts, f)
        inflow += (node.later.flow or 0) * node.approach.width
    flow, delay = inflow / passage.width, 0.0
    is_door = not (passage.is_flight or passage.is_junction)
    if flow > _DOOR_MOST and is_door:
        flow = min(2.5 + 3.75 * passage.width, 8.5)
        delay = node.people * f * (1 / (flow * passage.width) - 1 / inflow)
    if is_door:
        name = _jammed(passage.name) if delay > 0 else passage.name
        node.door = Segment(name, node.people, None, passage.width, 0.9 if delay else None, flow, None, 60 * delay)
    node.outflow = flow * passage.width
    return node.outflow


def _first_segment(passage: RoutePassage, routes: list[Route], f: float) -> Segment:
    people, length = sum(route.people for route in routes), max(max(route.legs[0].length for route in routes), 0.4)
    area = max(max(route.area for route in routes), people * f / 0.9)
    density = people * f / area
    speed, flow = (
        float(np.interp(density, (0, *_DENSITY), (c[0] * n, *c))) for c, n in zip(_TABLE[1:3], (1, 0), strict=True)
    )
    return Segment(
        tr(_SEGMENTS["level"], passage=passage.name),
        people,
        length,
        area / length,
        density,
        flow,
        speed,
        60 * length / speed,
    )


def _later_segment(leg: Leg, people: float, arriving: float, lasts: float, f: float) -> Segment:
    """Its `time` is the delay alone, since each route has its own length here. The inflow `lasts` so many minutes."""
    (speeds, flows), flow = _GROUNDS[leg.ground], arriving / leg.width
    name, rising = tr(_SEGMENTS[leg.ground], passage=leg.to.name), slice(flows.argmax() + 1)
    if flow > flows.max():
        delay = max(people * f / (flows[-1] * leg.width) - lasts, 0.0)
        return Segment(_jammed(name), people, None, leg.width, 0.9, float(flows[-1]), float(speeds[-1]), 60 * delay)
    density, speed = (float(np.interp(flow, flows[rising], column[rising])) for column in (_DENSITY, speeds))
    return Segment(name, people, None, leg.width, density, flow, speed, 0.0)


def _jammed(name: str) -> str:
    return tr("{segment}, jammed", segment=name)


def _sheet(route: Route, nodes: dict[RoutePassage, _Node]) -> list[Segment]:
    sheet = [Segment(tr("last start"), route.people, None, None, None, None, None, route.last)]
    for number, leg in enumerate(route.legs):
        node = nodes[leg.to]
        if number == 0 and node.first:
            sheet.append(node.first)
        elif node.later and node.later.speed:
            walk = 60 * leg.length / node.later.speed
            sheet.append(replace(node.later, length=leg.length, time=float(node.later.time + walk)))
        sheet += [node.door] if node.door else []
    return sheet
