"""Working out the heights of a floor from its slopes.

Slopes cut the floor into level parts. A part that meets the end of a slope is at that height, and one that only meets
its side, as a row of seats does, is at the height of the place where they meet. Where a slope's side stands well above
or below the floor beside it, the edge is railed off.
"""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Floor, Slope, Tier
from evacapp.building.heights import above_foot, slope_rise
from evacapp.findings import Finding, Place
from evacapp.text.advice import advised
from evacapp.text.message import tr

EDGE = 0.02
"""Half the thickness (m) of the rail along a drop."""
DROP = 0.45
"""Nobody steps across a greater difference in height (m)."""
_KERBS = {"steps": 0.2, "ramp": 0.08}
"""Where open floor runs along a slope, nobody steps off its side by more than this (m)."""
_ROW = 1.3
"""Floor that meets a slope's side for no longer than this (m) is a row, and is entered across its whole width."""
_MARGIN = 0.24
"""Floor beside a slope that is narrower than this (m) is part of it. The gap between rows is wider."""
_PIECE = 0.1
_LEAST_END = 0.3
"""The least length (m) of a slope's end that counts as meeting something."""


@dataclass(frozen=True, eq=False)
class _Contact:
    """Slope number `slope` meets node `other`, whose datum is `offset` (m) above the slope's foot.

    The nodes are the slopes and then the level parts. `pieces` are short lines along the contact, and `offsets` what
    each of them would make the offset.
    """

    slope: int
    other: int
    offset: float
    is_end: bool
    goes_round: bool
    pieces: np.ndarray
    offsets: np.ndarray


def with_heights(floor: Floor, bases: dict[str, float]) -> tuple[Floor, list[Finding]]:
    """A floor whose slopes have their `base` and whose `tiers` are all its level parts that are off its elevation.

    `bases` are the stated heights (m) of slopes' feet, by name, and the floor's `tiers` are its stated platforms.
    """
    slopes = [_with_margins(slope, floor) for slope in floor.slopes if slope.uphill]
    parts = _level_parts(floor, slopes)
    contacts = list(_contacts(floor, slopes, parts))
    stated = {n: bases[slope.name] for n, slope in enumerate(slopes) if slope.name in bases}
    for tier in floor.tiers:
        stated |= {
            n: tier.height for n, part in enumerate(parts, len(slopes)) if (part & tier.area).area > part.area / 2
        }
    largest = len(slopes) + int(np.argmax(shapely.area(parts))) if parts else -1
    if parts and floor.tiers and not bases:  # A platform's height counts from the floor around it.
        around = [n for n in range(len(slopes), len(slopes) + len(parts)) if n not in stated]
        beside = [n for n in around if any(parts[n - len(slopes)].dwithin(t.area, 3 * EDGE) for t in floor.tiers)]
        stated |= {max(beside, key=lambda n: parts[n - len(slopes)].area): 0.0} if beside else {}
    heights = _spread(len(slopes) + len(parts), contacts, stated)
    findings = list(_misfits(floor, slopes, contacts, heights))
    if parts and not stated and heights[largest] > DROP and not floor.seats:
        findings.append(_raised(floor, heights[largest]))
    settled = {slope.name: replace(slope, base=round(float(heights[n]), 4)) for n, slope in enumerate(slopes)}
    tiers = [
        Tier(part, round(float(heights[n]), 4)) for n, part in enumerate(parts, len(slopes)) if abs(heights[n]) > 1e-3
    ]
    floor = replace(floor, slopes=tuple(settled.get(slope.name, slope) for slope in floor.slopes), tiers=tuple(tiers))
    return _railed(floor, slopes, contacts, heights), findings


def _level_parts(floor: Floor, slopes: list[Slope]) -> list[BaseGeometry]:
    """The floor between the slopes. A slit, as between the rows' ends and a wall, joins nothing."""
    sloping = [slope.area.buffer(1e-4, join_style="mitre") for slope in slopes]
    level = floor.walkable - shapely.union_all([shapely.Polygon(), *sloping])
    cores = shapely.get_parts(level.buffer(-_MARGIN / 2, join_style="mitre"))
    wide = list(shapely.buffer(cores, _MARGIN / 2 + 1e-6, join_style="mitre") & level)
    narrow = shapely.get_parts(level - shapely.union_all([shapely.Polygon(), *wide]))
    return [part for part in (*wide, *narrow) if not part.buffer(-0.03).is_empty]


def _with_margins(slope: Slope, floor: Floor) -> Slope:
    """A slope takes in the strips beside it that are too narrow to walk on, as between an aisle and the rows' ends.

    Left level, such a strip would join every row to the next.
    """
    reach = slope.area.buffer(4 * _MARGIN, join_style="mitre")
    beside = (floor.walkable & reach) - slope.area
    wide = beside.buffer(-_MARGIN / 2, join_style="mitre").buffer(_MARGIN / 2 + 1e-6, join_style="mitre")
    aside = np.array(slope.uphill)[::-1] * (-_MARGIN, _MARGIN)
    flanks = [
        shapely.multipoints([*(corners + aside), *(corners - aside)]).convex_hull
        for corners in map(shapely.get_coordinates, shapely.get_parts(slope.area))
    ]
    strips = [
        strip.buffer(1e-5, join_style="mitre")
        for strip in shapely.get_parts((beside - wide) & shapely.union_all(flanks))
        if strip.area > 1e-5 and strip.dwithin(slope.area, 1e-5)
    ]
    return replace(slope, area=shapely.union_all([slope.area, *strips]).simplify(1e-4)) if strips else slope


def _contacts(floor: Floor, slopes: list[Slope], parts: list[BaseGeometry]) -> Iterator[_Contact]:
    shapes = shapely.STRtree([*(slope.area & floor.walkable for slope in slopes), *parts])
    for number, slope in enumerate(slopes):
        corners, ring = shapely.get_coordinates(
            shapely.get_rings(shapely.get_parts(slope.area.segmentize(_PIECE))), return_index=True
        )
        ends = np.stack([corners[:-1], corners[1:]], axis=1)[ring[:-1] == ring[1:]]
        middles, run = ends.mean(axis=1), ends[:, 1] - ends[:, 0]
        lengths, own, rise = np.hypot(*run.T), above_foot(slope, middles), slope_rise(slope)
        is_across = np.abs(run @ np.array(slope.uphill)) < 0.5 * lengths
        piece, node = shapes.query(shapely.points(middles), "dwithin", 0.002)
        for other in np.unique(node[node != number]).tolist():
            met = piece[node == other]
            if lengths[met].sum() < 0.15:
                continue
            offsets = own[met] - (above_foot(slopes[other], middles[met]) if other < len(slopes) else 0)
            foot, top = (is_across[met] & (np.abs(own[met] - end) < 0.2 * rise) for end in (0, rise))
            at_ends = [at for at in (foot, top) if lengths[met][at].sum() >= _LEAST_END]
            offset = float(np.median(offsets[at_ends[0]] if at_ends else offsets))
            goes_round = len(at_ends) == 2 and abs(np.median(offsets[top]) - offset) > _KERBS["ramp"]
            yield _Contact(number, other, offset, bool(at_ends), goes_round, shapely.linestrings(ends[met]), offsets)


def _spread(count: int, contacts: list[_Contact], stated: dict[int, float]) -> np.ndarray:
    """The height of each node. Ends count before sides, and where nothing is stated the lowest is at 0."""
    onward: list[list[tuple[bool, int, float]]] = [[] for _ in range(count)]
    for each in contacts:
        onward[each.slope].append((not each.is_end, each.other, each.offset))
        onward[each.other].append((not each.is_end, each.slope, -each.offset))
    heights = np.full(count, np.nan)
    for seeds in (stated, *({node: 0.0} for node in range(count))):
        waiting, reached = sorted((-1, node, height) for node, height in seeds.items()), []
        while waiting:
            _, node, height = heapq.heappop(waiting)
            if np.isnan(heights[node]):
                heights[node] = height
                reached.append(node)
                for is_side, other, offset in onward[node]:
                    heapq.heappush(waiting, (int(is_side), other, height + offset))
        if reached and seeds is not stated:
            heights[reached] -= heights[reached].min()
    return heights


def _misfits(floor: Floor, slopes: list[Slope], contacts: list[_Contact], heights: np.ndarray) -> Iterator[Finding]:
    named = set()
    for each in contacts:
        slope, gap = slopes[each.slope], heights[each.other] - heights[each.slope] - each.offset
        if slope.name in named or not (each.goes_round or abs(gap) > DROP):
            continue
        named.add(slope.name)
        place = Place(floor.name, *each.pieces[len(each.pieces) // 2].centroid.coords[0])
        if each.goes_round:
            message = advised(
                tr(
                    'Level floor joins the foot of slope "{name}" to its top, so people can walk round it, and the '
                    "heights beside it are wrong.",
                    name=slope.name,
                ),
                tr("Add the other slopes, or walls or a platform for the edge between the levels."),
            )
        else:
            message = advised(
                tr(
                    'Slope "{name}" misses the floor at {place} by {gap:.2f m} in height.',
                    name=slope.name,
                    place=place,
                    gap=abs(gap),
                ),
                tr("Check its riser, tread, top and base, and those of the slopes beside it."),
            )
        yield Finding("slope-misfit", "warning", message, place, unconfirmed=True)


def _raised(floor: Floor, height: float) -> Finding:
    message = advised(
        tr(
            'Most of floor "{floor}" lies {height:.2f m} above its elevation, since slopes rise from that.',
            floor=floor.name,
            height=height,
        ),
        tr("If they lead down from it, state base = {base:.2f} for the lowest.", base=-height),
    )
    return Finding("floor-raised", "warning", message, Place(floor.name))


def _railed(floor: Floor, slopes: list[Slope], contacts: list[_Contact], heights: np.ndarray) -> Floor:
    """A misfit is warned of and left open, so that a slip in a gradient shuts nobody in."""
    drops = []
    for each in contacts:
        apart = heights[each.other] - heights[each.slope]
        if not each.goes_round and abs(apart - each.offset) <= DROP:
            slope = slopes[each.slope]
            is_row = np.ptp(each.offsets) <= _ROW * slope.riser / slope.tread or each.other < len(slopes)
            beside = np.abs(apart - each.offsets) > (DROP if is_row else _KERBS[slope.kind])
            at_end = each.is_end & (np.abs(each.offsets - each.offset) < 0.01)
            drops += list(each.pieces[beside & ~at_end])
    if not drops:
        return floor
    rails = shapely.line_merge(shapely.multilinestrings(drops)).simplify(0.001).buffer(EDGE, cap_style="flat")
    return replace(floor, walkable=floor.walkable - rails)
