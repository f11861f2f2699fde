"""From a building to its layout: a flow limit for each door, constriction and flight, and a strip for each stair."""

import itertools
import math
from dataclasses import replace
from functools import lru_cache

import numpy as np
import shapely
from shapely import LineString
from shapely.ops import substring

from evacapp.building import Building, Door, Floor, Slope
from evacapp.building.constrictions import find_constrictions, without_twins
from evacapp.building.openings import axes, stretches_on
from evacapp.building.places import TruePlaces
from evacapp.grid.belts import boarding_door
from evacapp.grid.capacity import CLIMBING, LEVEL_K, SELF_CLOSING_LEAF, Flows, speed_constant
from evacapp.grid.layout import FlowLimit, FlowLimitKind, Layout, Level, SpeedZone
from evacapp.grid.stair_levels import stair_as_exit, stair_flow_limits, stair_level
from evacapp.grid.stair_sections import with_stair_sections
from evacapp.grid.subcells import CLEARANCE

_REVEAL = 0.004
_GATEWAY = 2.5
_ROW = 0.55
"""A gap at a slope that is no wider than this (m), and does not lie across it, is the mouth of a seat row."""


def build_layout(building: Building, flows: Flows) -> Layout:
    """A level for each floor and stair, and a flow limit wherever the flow is limited."""
    levels = [Level(f.name, f.walkable, zones=_zones(f), lanes=f.lanes) for f in building.floors]
    flow_limits = [
        flow_limit for n, floor in enumerate(building.floors) for flow_limit in _drawn_flow_limits(floor, n, flows)
    ]
    places, numbers = TruePlaces(building), {floor.name: n for n, floor in enumerate(building.floors)}
    stairways = {way.stair.name: way for way in places.stairways}
    for stair in building.stairs:
        doors = {
            at: replace(
                _door_flow_limit(at.door, "landing", building.floor(at.floor), numbers[at.floor], flows),
                owner=stair.name,
            )
            for at in stair.landings
        }
        if way := stairways.get(stair.name):
            flow_limits += stair_flow_limits(building, way, doors, flows, level=len(levels), first=len(flow_limits))
            levels.append(stair_level(building, way))
        else:
            flow_limits.append(stair_as_exit(building, stair, doors[stair.landings[0]], flows))
    for n, floor in enumerate(building.floors):
        drawn = tuple(
            FlowLimit("", m.kind, 0, m.line, 0.0, m.capacity, m.backward) for m in flow_limits if m.level == n
        )
        boarding = [
            boarding_door(stair, at)
            for stair in building.stairs
            for at in stair.landings
            if stair.belt and at.floor == floor.name
        ]
        stated = (door for door in (*floor.doors, *floor.exits, *floor.refuges, *boarding) if door.max_flow)
        doors_with_flow = tuple(replace(door, name=str(number)) for number, door in enumerate(stated))
        plan = Floor("", floor.walkable, doors=doors_with_flow, lanes=floor.lanes, slopes=floor.slopes)
        flow_limits += [replace(each, level=n) for each in _constriction_flow_limits(plan, drawn, flows)]
    return with_stair_sections(Layout(tuple(levels), tuple(flow_limits), places))


def _zones(floor: Floor) -> tuple[SpeedZone, ...]:
    """Speeds are along the slope, so a slope's plan is covered more slowly still."""
    return tuple(
        SpeedZone(
            s.area,
            speed_constant(s.kind, s.riser, s.tread) / LEVEL_K * s.tread / math.hypot(s.riser, s.tread),
            s.kind == "steps",
            s.uphill,
            floor.elevation + s.base,
        )
        for s in floor.slopes
    )


def _on_slope(slope: Slope, line: LineString, width: float, flows: Flows) -> np.ndarray:
    """The people a second who can cross a line on a slope, backward and forward."""
    climbs = np.array([-1, 1]) * (axes(line)[2] @ slope.uphill) > 0.3 if slope.uphill else np.ones(2, bool)
    return flows.along(width, slope.kind, slope.riser, slope.tread) * np.where(
        climbs & (slope.kind == "steps"), CLIMBING, 1
    )


def _leads_left(floor: Floor, door: Door) -> bool:
    """Whether people leave a floor across a door's line towards its left."""
    middle, left = np.array(door.line.centroid.coords[0]), axes(door.line)[2]
    return not shapely.intersects_xy(floor.walkable, *(middle + 0.1 * left))


def _door_flow_limit(door: Door, kind: FlowLimitKind, floor: Floor, level: int, flows: Flows) -> FlowLimit:
    """Posts or columns on a door's line part it into gaps, each with its own boundary layers.

    A door on steps passes no more than they do.
    """
    capacity, gaps = flows.through(door.width), stretches_on(door.line, floor.walkable)
    if len(gaps) > 1 and gaps.max() >= 2 * CLEARANCE:
        capacity = min(capacity, sum(map(flows.through, gaps[gaps >= 2 * CLEARANCE])))
    both_ways = np.full(2, capacity)
    for slope in floor.slopes:
        if slope.area.dwithin(door.line.centroid, 0.01):
            line = door.line if kind == "door" or _leads_left(floor, door) else door.line.reverse()
            both_ways = np.minimum(both_ways, _on_slope(slope, line, door.width, flows))
    most = door.leaves * SELF_CLOSING_LEAF if door.self_closing else math.inf
    back, capacity = (min(door.max_flow or float(each), most) for each in both_ways)
    first, _, left = axes(door.line)
    return FlowLimit(
        door.name,
        kind,
        level,
        door.line,
        door.width,
        capacity,
        backward=back / capacity,
        one_way=0 if door.towards is None else int(np.sign((door.towards - first) @ left)),
        opens_at=door.opens_at,
        closes_at=door.closes_at,
        safe=kind in ("exit", "refuge"),
        is_gateway=capacity > flows.through(door.width) or door.kind != "door",
        door_kind=door.kind,
        leaves=door.leaves,
    )


def _drawn_flow_limits(floor: Floor, level: int, flows: Flows) -> list[FlowLimit]:
    kinds: dict[FlowLimitKind, tuple[Door, ...]] = {"exit": floor.exits, "refuge": floor.refuges, "door": floor.doors}
    return [_door_flow_limit(door, kind, floor, level, flows) for kind, doors in kinds.items() for door in doors] + [
        FlowLimit(absorber.name, "absorber", level, line, line.length, math.inf, emitter=absorber.emitter)
        for absorber in floor.absorbers
        for line in absorber.lines
    ]


@lru_cache(maxsize=32)
def _constriction_flow_limits(floor: Floor, drawn: tuple[FlowLimit, ...], flows: Flows) -> tuple[FlowLimit, ...]:
    """The narrowings that no drawn door already holds to its capacity, and the ends of slopes.

    Each way out is given a shallow reveal, so that its jambs are corners even where it lies in a straight wall. The
    floor's `doors` are all its ways that have a `max_flow`. Nothing has its name or level, so that the result serves
    alike storeys, and a floor that an edit or a design has left alone.
    """
    ways_out = [flow_limit.line for flow_limit in drawn if flow_limit.kind != "door"]
    reveals = shapely.union_all(shapely.buffer(ways_out, _REVEAL, cap_style="flat"))
    inset = [substring(line, 0.02, line.length - 0.02) for line in ways_out]
    open_edges = shapely.union_all(shapely.buffer(inset, _REVEAL, cap_style="flat"))
    constrictions = find_constrictions(floor.walkable | reveals, open_edges)
    lines, widths = shapely.linestrings(constrictions.ends), constrictions.widths
    in_row = np.zeros(len(lines), bool)
    in_row[shapely.STRtree([lane.line for lane in floor.lanes]).query(lines, "intersects")[0]] = True
    in_row &= widths < 1.5 * max((lane.gap for lane in floor.lanes), default=0)
    found = [
        (line, np.full(2, flows.through(width, "seats" if row else "corridor" if walled else "door")))
        for line, width, walled, row in zip(lines, widths, constrictions.walled, in_row, strict=True)
        if width >= 2 * CLEARANCE or row
    ]
    for slope in floor.slopes:
        edges = shapely.get_parts(shapely.line_merge(slope.area.boundary.intersection(floor.walkable.buffer(-0.01))))
        ends = [LineString(pair) for edge in edges for pair in itertools.pairwise(edge.simplify(0.01).coords)]
        limited = [line for line, _ in found if slope.area.contains(line.centroid)]
        found += [
            (line, _on_slope(slope, line, line.length + 0.02, flows))
            for line in (*ends, *limited)
            if line.length > (2 * CLEARANCE if slope.uphill and abs(axes(line)[2] @ slope.uphill) > 0.7 else _ROW)
        ]
    gateways = _gateways(floor)
    found = [
        (line, np.maximum(both_ways, _stated_flow(gateways, line)))
        for line, both_ways in found
        if not _skirts_cabinets(floor, gateways, line)
    ]
    candidates = [(m.line, m.capacity * np.array([m.backward, 1])) for m in drawn] + found
    lines, capacities = (
        np.array([line for line, _ in candidates], object),
        np.reshape([c for _, c in candidates], (-1, 2)),
    )
    kept = without_twins(lines, capacities.max(axis=1))
    if np.ptp(capacities, axis=1).any():
        kept |= without_twins(lines, capacities.min(axis=1))
    return tuple(
        FlowLimit(
            "",
            "constriction",
            0,
            line,
            line.length,
            float(forward),
            float(backward / forward),
            is_gateway=bool(forward == _stated_flow(gateways, line)),
        )
        for (line, (backward, forward)), keep in zip(found, kept[len(drawn) :], strict=True)
        if keep
    )


def _gateways(floor: Floor) -> list[tuple[Door, LineString]]:
    """Each door that has a `max_flow`, with the way straight through it: as long as a fare gate, or up to a wall."""
    found = []
    for door in (gate for bank in floor.doors for gate in _single_gates(bank, floor)):
        middle = door.line.centroid
        axis = LineString(np.array(middle.coords[0]) + np.outer((-_GATEWAY, _GATEWAY), axes(door.line)[2]))
        found += [(door, part) for part in shapely.get_parts(axis & floor.walkable) if part.dwithin(middle, 0.02)]
    return found


def _single_gates(door: Door, floor: Floor) -> list[Door]:
    """The gaps between the cabinets of a bank of gates, each with an equal share of its flow; or else the door."""
    if door.kind == "door":
        return [door]
    parts = shapely.get_parts(shapely.line_merge(door.line & floor.walkable))
    gaps = [part for part in parts if part.length >= 2 * CLEARANCE]
    flow = (door.max_flow or 0.0) / max(len(gaps), 1)
    return [replace(door, line=gap, width=gap.length, max_flow=flow) for gap in gaps] if len(gaps) > 1 else [door]


def _skirts_cabinets(floor: Floor, gateways: list[tuple[Door, LineString]], line: LineString) -> bool:
    """Whether a constriction only runs along the ends of several gates' cabinets, and so adds nothing to theirs."""
    if sum(door.kind != "door" and axis.dwithin(line, 0.02) for door, axis in gateways) < 2:
        return False
    return bool(substring(line, 0.1, line.length - 0.1).dwithin(floor.walkable.boundary, 0.01))


def _stated_flow(gateways: list[tuple[Door, LineString]], line: LineString) -> float:
    """The sum of `max_flow` over the doors whose gateways a constriction lies across, and is no narrower than."""
    doors = {door for door, axis in gateways if line.length > door.width - 0.05 and axis.dwithin(line, 0.02)}
    return sum(door.max_flow or 0.0 for door in doors)
