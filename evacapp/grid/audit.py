"""Checks of the grid against the vector plan that it came from."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from evacapp.building import Building, Floor, Slope, Stair
from evacapp.building.places import TruePlaces
from evacapp.building.stairs.parts import StairPart
from evacapp.findings import Finding, InputError, Place
from evacapp.grid.capacity import LEAST_GOING, is_tabulated
from evacapp.grid.cells import STEPS, Grid
from evacapp.grid.frame import segments
from evacapp.grid.layout import FlowLimit
from evacapp.grid.subcells import CELL, CLEARANCE
from evacapp.text.advice import advised
from evacapp.text.message import tr, tr_plural
from evacapp.text.wording import listed

SURELY_OPEN = 0.45
"""Every passage of this width (m) is open on the grid."""
SMALLEST_POCKET = 1.0
"""Floor (m²) with no way out that is smaller than this is a nook behind something, and nobody's room."""


@dataclass(frozen=True, eq=False)
class Pocket:
    """Connected cells with no way out, and one near their `middle`."""

    cells: np.ndarray
    middle: int
    finding: Finding


@dataclass(frozen=True)
class PassageWidths:
    """A door or constriction, with the width (m) that the grid's links give it. Its flow follows its true width."""

    flow_limit: FlowLimit
    place: Place
    grid_width: float


def pockets(building: Building, grid: Grid, distance: np.ndarray) -> list[Pocket]:
    """The parts of the floors where a distance field is infinite, largest first."""
    lost = np.isinf(distance) & (grid.sink < 0) & (grid.level < len(building.floors))
    labels = components(grid, lost[:, None] & lost[grid.link] & ~grid.seam)
    areas = np.bincount(labels, np.where(lost, grid.area, 0))
    found = []
    for label in np.argsort(-areas, kind="stable")[: np.count_nonzero(areas >= SMALLEST_POCKET)]:
        cells = np.flatnonzero(labels == label)
        middle = int(cells[np.argmin(np.hypot(*(grid.xy[cells] - grid.xy[cells].mean(axis=0)).T))])
        place, floor = grid.place(middle), building.floors[grid.level[middle]]
        rooms = [room.name for room in floor.rooms if shapely.contains_xy(room.area, *grid.xy[cells].T).any()]
        where = tr("{place} ({rooms})", place=place, rooms=listed(rooms, most=4)) if rooms else place
        message = advised(
            tr("{area:.0f m²} at {place} have no way out, and nobody is placed there.", area=areas[label], place=where),
            tr("If people use that space, add its door; if not, mark it as a void."),
        )
        values = {"area": round(float(areas[label]), 1)}
        found.append(
            Pocket(cells, middle, Finding("sealed-space", "warning", message, place, values, unconfirmed=True))
        )
    return found


def components(grid: Grid, joined: np.ndarray) -> np.ndarray:
    """For each cell, a number that it shares with all that it is connected to by the `joined` links."""
    cells, directions = np.nonzero(joined & (grid.link >= 0))
    graph = sparse.coo_array((np.ones(len(cells), bool), (cells, grid.link[cells, directions])), (len(grid),) * 2)
    labels: np.ndarray = connected_components(graph, directed=False)[1]
    return labels


def passages(grid: Grid) -> list[PassageWidths]:
    """Every door, exit, landing and constriction, with its width on the grid.

    A link counts for the part of its 0.4 m that faces the way through.
    """
    links, flow_limits, _ = grid.crossed[grid.crossed[:, 2] > 0].T
    order = np.argsort(flow_limits, kind="stable")
    steps = np.split(
        STEPS[links[order] % 4], np.searchsorted(flow_limits[order], np.arange(1, len(grid.layout.flow_limits)))
    )
    found = []
    for flow_limit, crossing in zip(grid.layout.flow_limits, steps, strict=False):
        if flow_limit.kind not in ("stair", "absorber"):
            level = grid.layout.levels[flow_limit.level]
            start, end = grid.frames[flow_limit.level].to_lattice(segments(flow_limit.line).reshape(2, 2))
            facing = np.abs(crossing @ (end - start)[::-1]).sum() / np.hypot(*(end - start))
            place = Place(level.name) if level.is_stair else Place(level.name, *flow_limit.line.centroid.coords[0])
            found.append(PassageWidths(flow_limit, place, float(facing * CELL)))
    return found


def audit(building: Building, grid: Grid) -> list[Finding]:
    """Where the grid and the plan differ, and where the plan is outside what the flow data cover."""
    findings, seen = [], set()
    for level, floor in enumerate(building.floors):
        if floor.walkable not in seen:
            seen.add(floor.walkable)
            _refuse_leaks(floor, level, grid)
            findings += _lost_connections(floor, level, grid)
    findings += _narrow_passages(building, grid)
    return findings + _stair_cautions(grid.layout.places)


def _refuse_leaks(floor: Floor, level: int, grid: Grid) -> None:
    """No link may cross solid ground by more than the tip of a corner."""
    cells = grid.cells_on(level)
    cells = cells[(grid.link[cells] < 0).any(axis=1) | (np.abs(grid.area[cells] - CELL**2) > 1e-9)]
    which, direction = np.nonzero((grid.link[cells] >= 0) & ~grid.seam[cells] & (grid.sink[grid.link[cells]] < 0))
    ends = np.stack([cells[which], grid.link[cells[which], direction]], axis=1)
    links = shapely.linestrings(grid.xy[ends])
    shapely.prepare(floor.walkable)
    for n in np.flatnonzero(~shapely.covers(floor.walkable, links)):
        around = shapely.get_parts(floor.walkable.intersection(links[n].buffer(CELL)))
        if not any(shapely.intersects_xy(part, *grid.xy[ends[n]].T).all() for part in around):
            place = grid.place(ends[n, 0])
            message = tr(
                "the grid would let people through the wall at {place}. Shift it with grid_shift = [0.1, 0.1].",
                place=place,
            )
            raise InputError("wall-leak", message, place)


def _lost_connections(floor: Floor, level: int, grid: Grid) -> list[Finding]:
    """Floor that passages of 0.45 m join must be joined on the grid too."""
    thresholds = [line.buffer(0.01) for _, line in grid.layout.thresholds(level)]
    solid = floor.walkable.simplify(0.002) - shapely.union_all(thresholds)
    regions = shapely.get_parts(solid.buffer(-SURELY_OPEN / 2, quad_segs=4))
    inner = (grid.level == level) & (grid.sink < 0)
    labels = components(grid, inner[:, None] & inner[grid.link])
    findings = []
    for region in regions[shapely.area(regions) > 0.1]:
        cells = grid.cells_on(level, region)
        parts, first, sizes = np.unique(labels[cells], return_index=True, return_counts=True)
        if len(parts) > 1:
            place = grid.place(cells[first[np.argmin(sizes)]])
            message = advised(
                tr("The grid cuts off the floor at {place}, which the plan joins.", place=place),
                tr("Try grid_shift = [0.1, 0.1]."),
            )
            findings.append(Finding("grid-cut", "warning", message, place, unconfirmed=True))
    return findings


def _narrow_passages(building: Building, grid: Grid) -> list[Finding]:
    """The gaps that the grid shuts or opens where an engineer might judge otherwise."""
    findings, squeezes = [], []
    for passage in passages(grid):
        flow_limit, place = passage.flow_limit, passage.place
        if flow_limit.level >= len(building.floors):
            continue
        if passage.grid_width == 0 and flow_limit.kind == "door":
            message = tr(
                'The door "{name}" at {place} is shut on the grid: less than {surely_open:g m} is clear in or before '
                "it.",
                name=flow_limit.name,
                place=place,
                surely_open=SURELY_OPEN,
            )
            findings.append(Finding("door-shut-on-grid", "warning", message, place, {"width": flow_limit.width}))
        elif passage.grid_width > 0 and 2 * CLEARANCE <= flow_limit.width < SURELY_OPEN:
            lanes = building.floors[flow_limit.level].lanes
            if not any(flow_limit.line.intersects(lane.line) for lane in lanes):
                squeezes.append(passage)
    if squeezes:
        first = squeezes[0]
        message = advised(
            tr_plural(
                "{count} gap of under {limit:g m} is open on the grid, at {place} ({width:.2f m}).",
                "{count} gaps of under {limit:g m} are open on the grid, the first at {place} ({width:.2f m}).",
                len(squeezes),
                limit=SURELY_OPEN,
                place=first.place,
                width=first.flow_limit.width,
            ),
            tr_plural(
                "Close it with a wall if people would not squeeze through.",
                "Close any that people would not squeeze through with a wall.",
                len(squeezes),
            ),
        )
        places = [[p.place.floor, p.place.x, p.place.y] for p in squeezes]
        findings.append(Finding("narrow-gaps-open", "info", message, first.place, {"places": places}))
    return findings


def _stair_cautions(places: TruePlaces) -> list[Finding]:
    building, findings = places.building, []
    stairs = (stair for stair in building.stairs if not stair.belt)
    flights: list[Stair | Slope] = [*stairs, *(slope for floor in building.floors for slope in floor.slopes)]
    for flight in flights:
        if flight.kind == "steps" and not is_tabulated(flight.riser, flight.tread):
            message = tr(
                'The steps of "{flight}" ({riser:.3f m} by {tread:.3f m}) are outside SFPE\'s data (risers of '
                "{lowest:.3f m} to {highest:.3f m}, treads of {shortest:.3f m} to {longest:.3f m}), so their speed "
                "and flow are extrapolated.",
                flight=flight.name,
                riser=flight.riser,
                tread=flight.tread,
                lowest=0.165,
                highest=0.191,
                shortest=0.254,
                longest=0.330,
            )
            findings.append(Finding("steps-untabulated", "warning", message))
    for way in places.stairways:
        if way.stair.kind == "steps" and not way.is_assumed and any(_is_tapered(part) for part in way.parts):
            message = tr(
                'Stair "{stair}" has tapered treads, which SFPE\'s data do not cover. Its flow counts only the width '
                "where the going is {going:g m} or more. Many codes limit such stairs as a way out.",
                stair=way.stair.name,
                going=LEAST_GOING,
            )
            findings.append(Finding("steps-tapered", "warning", message))
    for floor in building.floors:
        for slope in (slope for slope in floor.slopes if slope.uphill is None):
            if slope.kind == "steps":
                message = advised(
                    tr(
                        'Slope "{name}" has no upper end stated, so it is climbed both ways, and the floor is taken '
                        "to be level.",
                        name=slope.name,
                    ),
                    tr("State top = [x, y], a point at its upper end."),
                )
            else:
                message = advised(
                    tr('Ramp "{name}" has no upper end stated, so the floor is taken to be level.', name=slope.name),
                    tr("State top = [x, y], a point at its upper end."),
                )
            place = Place(floor.name, *slope.area.point_on_surface().coords[0])
            findings.append(Finding("slope-direction", "warning", message, place))
    return list({(finding.code, finding.message): finding for finding in reversed(findings)}.values())[::-1]


def _is_tapered(part: StairPart) -> bool:
    return part.is_flight and part.radius < 3 * part.width
