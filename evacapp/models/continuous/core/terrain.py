"""The building as the continuous models see it: its walls and doors as segments, indexed by the grid's squares."""

import math

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building.constrictions import find_constrictions
from evacapp.grid.belts import belt_cells
from evacapp.grid.cells import Grid
from evacapp.grid.frame import segments as pieces_of
from evacapp.grid.layout import Level
from evacapp.grid.subcells import CELL as SIDE
from evacapp.grid.subcells import CLEARANCE
from evacapp.models.continuous.core import state
from evacapp.models.continuous.core.geometry import crosses, offset
from evacapp.models.continuous.core.sight_lines import strip_table
from evacapp.models.continuous.core.state import NEAR, PIXELS, WALL, Terrain
from evacapp.models.speed_laws import LAWS, speed_share
from evacapp.runtime.kernel import inlined, kernel
from evacapp.scenario.case import Case
from evacapp.scenario.routing.routes import metres_to_go

_KINDS = {"exit": state.EXIT, "refuge": state.EXIT, "absorber": state.ABSORBER, "landing": state.LANDING}
_OVERHANG = 0.1
"""A gate's line is run this far (m) into its jambs."""
_CABINET, _FILING = 2.5, 0.85
"""How far (m) a gate's cabinets may reach from its line, and from how far before them people file in."""
_CLOSE = 2 * state.CORE


def make_terrains(case: Case, *, time_step: float, cutoff: float, law: str | None, engineered: bool) -> list[Terrain]:
    """The terrain of each epoch. They differ only in which doors are shut and which belts run."""
    grid, routes = case.grid, case.routes
    levels, bins = _level_table(grid, cutoff)
    segments, segment_level, is_soft = _segment_table(grid)
    cells, (flow_limits, emitters) = _cell_table(grid, segments, segment_level), _flow_limit_table(grid)
    epochs = [np.isin(np.arange(len(flow_limits)), list(routes.shut(start))) for start in routes.starts]
    solid = np.append(
        (flow_limits["kind"] != state.GATE) | (flow_limits["one_way"] != 0) | np.any(epochs, axis=0), True
    )
    squares, listed = _index(levels, sum(math.prod(frame.shape) for frame in grid.frames), segments, segment_level)
    standing = np.flatnonzero(grid.sink < 0)
    homes = levels["first"][grid.level] + grid.square[:, 0] * levels["rows"][grid.level] + grid.square[:, 1]
    by_square = standing[np.argsort(homes[standing], kind="stable")]
    starts = np.searchsorted(homes[by_square], np.arange(len(squares) + 1))
    squares["cell"][homes[standing]] = standing
    pixels = _pixels(
        levels, squares, listed, segments, solid[segments["flow_limit"]], is_soft, cells, by_square, starts
    )
    arrived = np.zeros((len(routes.goals), len(grid)), bool)
    for number, goal in enumerate(routes.goals):
        arrived[number, list(goal.waypoint)] = True
    densities = np.arange(256) / state.DENSITY_UNIT
    shares = speed_share(case.study.simulation.flow, densities) if law is None else LAWS[law](densities)
    next_goal = np.array([goal.then for goal in routes.goals], np.int32)
    strips = strip_table(levels, squares, listed, segments, solid[segments["flow_limit"]])
    shared = (levels, squares, pixels, segments, listed, strips, cells, flow_limits, emitters, next_goal, arrived)
    goals, settings = range(len(routes.goals)), (shares, float(time_step), float(cutoff), bins, engineered)
    return [
        Terrain(
            *shared,
            shut,
            np.array([metres_to_go(routes.field(epoch, goal)) for goal in goals], "f4"),
            belt_cells(grid, routes.starts[epoch]),
            *settings,
        )
        for epoch, shut in enumerate(epochs)
    ]


def _level_table(grid: Grid, cutoff: float) -> tuple[np.ndarray, int]:
    """With the number of bins. Each level's bins have an empty one on every side."""
    shapes = np.array([frame.shape for frame in grid.frames])
    bins = (shapes * SIDE // cutoff).astype(int) + 3
    table = np.zeros(len(shapes), state.LEVEL)
    table["first"][1:], table["first_bin"][1:] = shapes.prod(axis=1).cumsum()[:-1], bins.prod(axis=1).cumsum()[:-1]
    table["rows"], table["bin_rows"] = shapes[:, 1], bins[:, 1]
    return table, int(bins.prod(axis=1).sum())


def _walls(level: Level, thresholds: list[BaseGeometry]) -> tuple[np.ndarray, np.ndarray]:
    """The walls that repel, and those that only stop: the edge behind a way out, and slits too narrow to pass."""
    edge = level.walkable.simplify(0.001).boundary
    ways_out = shapely.union_all(shapely.buffer(thresholds, 0.1, cap_style="flat"))
    constrictions = find_constrictions(level.walkable, shapely.Polygon(), widest=2 * CLEARANCE)
    slits = shapely.linestrings(constrictions.ends[constrictions.widths > state.CORE])
    in_lane = shapely.STRtree([lane.line for lane in level.lanes]).query(slits, "intersects")[0]
    stopping = (
        [*shapely.get_parts(edge & ways_out), *np.delete(slits, in_lane)] if thresholds else np.delete(slits, in_lane)
    )
    return pieces_of(edge - ways_out if thresholds else edge), pieces_of(shapely.GeometryCollection(list(stopping)))


def _segment_table(grid: Grid) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The walls, thresholds and gates; the level of each; and whether it repels."""
    layout, rows = grid.layout, []
    known: dict[object, tuple[np.ndarray, np.ndarray]] = {}
    for number, (level, frame) in enumerate(zip(layout.levels, grid.frames, strict=True)):
        thresholds = layout.thresholds(number)
        lines = [line for _, line in thresholds]
        if (key := (level.walkable, level.lanes, *lines)) not in known:
            known[key] = _walls(level, lines)
        parts = [(known[key][0], WALL, True), (known[key][1], WALL, False)]
        parts += [(pieces_of(line), flow_limit, False) for flow_limit, line in thresholds]
        for n, flow_limit in enumerate(layout.flow_limits):
            if flow_limit.level == number and flow_limit.kind not in _KINDS:
                ends = pieces_of(flow_limit.line).reshape(2, 2)
                parts.append(
                    (ends + np.outer((-1, 1), ends[1] - ends[0]) * _OVERHANG / flow_limit.line.length, n, False)
                )
        for ends, owner, soft in parts:
            local = frame.to_lattice(ends.reshape(-1, 2)).reshape(-1, 4) * SIDE
            rows.append(np.column_stack([local, np.tile((owner, number, soft), (len(local), 1))]))
    found = np.concatenate(rows)
    found = found[np.hypot(*(found[:, 2:4] - found[:, :2]).T) > 1e-6]
    table, run = np.zeros(len(found), state.SEGMENT), (found[:, 2:4] - found[:, :2]).T
    table["x"], table["y"], table["flow_limit"], table["length"] = found[:, 0], found[:, 1], found[:, 4], np.hypot(*run)
    table["ux"], table["uy"] = run / table["length"]
    return table, found[:, 5].astype(int), found[:, 6] > 0


def _cell_table(grid: Grid, segments: np.ndarray, segment_level: np.ndarray) -> np.ndarray:
    table = np.zeros(len(grid), state.CELL)
    table["link"], table["level"], table["speed_factor"], table["threshold"] = (
        grid.link,
        grid.level,
        grid.speed_factor,
        -1,
    )
    table["climbing"], table["uphill"], table["on_ramp"] = grid.climbing, grid.uphill, grid.on_ramp
    for number, (level, frame) in enumerate(zip(grid.layout.levels, grid.frames, strict=True)):
        own = grid.level == number
        table["x"][own], table["y"][own] = (frame.to_lattice(grid.xy[own]) * SIDE).T
        if level.lanes:
            lanes = shapely.multilinestrings([lane.line for lane in level.lanes]).buffer(0.25, cap_style="flat")
            table["in_lane"][grid.cells_on(number, lanes)] = True
    segment_of = {(segments["flow_limit"][n], segment_level[n]): n for n in np.flatnonzero(segments["flow_limit"] >= 0)}
    leaves = np.isin(grid.crossed[:, 1], grid.layout.of_kind(*_KINDS))
    for link, flow_limit, _ in grid.crossed[leaves]:
        table["threshold"][link // 4, link % 4] = segment_of[flow_limit, grid.level[link // 4]]
    table["openness"], table["in_gate"] = _openness(grid), _in_gates(grid)
    return table


def _in_gates(grid: Grid) -> np.ndarray:
    """Which cells lie at a bank of gates, or at the narrowings between its cabinets."""
    found, gateways = np.zeros(len(grid), bool), [each for each in grid.layout.flow_limits if each.is_gateway]
    for bank in (each for each in gateways if each.door_kind != "door"):
        lines = [each.line for each in gateways if each.level == bank.level and each.line.dwithin(bank.line, _CABINET)]
        cells = grid.cells_on(bank.level)
        found[cells] |= grid.are_near(cells, shapely.multilinestrings(lines), _FILING)
    return found


def _openness(grid: Grid) -> np.ndarray:
    """How much floor a person sees ahead, as a share of what they would in the open: less across a narrow way."""
    seen = np.minimum(grid.area / SIDE**2, 1.5)
    for k in (0, 2):
        beside = [np.where(grid.link[:, side] >= 0, grid.link[:, side], len(grid)) for side in (k, k + 1)]
        further = [np.append(side, len(grid))[side] for side in beside]
        padded = np.append(seen, 0.0)
        seen = 0.28 * seen + 0.24 * padded[beside].sum(axis=0) + 0.12 * padded[further].sum(axis=0)
    return np.clip(seen * 1.1, 0.3, 1.0)


def _flow_limit_table(grid: Grid) -> tuple[np.ndarray, np.ndarray]:
    table, emitters = np.zeros(len(grid.layout.flow_limits), state.FLOW_LIMIT), [0]
    for row, flow_limit in zip(table, grid.layout.flow_limits, strict=True):
        row["kind"], row["one_way"], row["level"] = (
            _KINDS.get(flow_limit.kind, state.GATE),
            flow_limit.one_way,
            flow_limit.level,
        )
        first = len(emitters)
        emitters += [] if flow_limit.emitter is None else list(grid.cells_on(flow_limit.level, flow_limit.emitter))
        row["emitters"] = first, len(emitters)
    return table, np.array(emitters, np.int32)


def _index(levels: np.ndarray, count: int, segments: np.ndarray, level: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The squares, and the list of the segments that are near each."""
    square, segment, distance = _touched(levels, count, segments, level)
    keys = 2 * square + (distance > _CLOSE)
    order = np.argsort(keys, kind="stable")
    edges, squares = np.searchsorted(keys[order], np.arange(2 * count + 1)), np.zeros(count, state.SQUARE)
    squares["first"], squares["close"], squares["last"] = edges[:-1:2], edges[1::2], edges[2::2]
    near = squares["last"] > squares["first"]
    squares["cell"], squares["block"] = -1, np.where(near, np.cumsum(near) - 1, -1)
    return squares, segment[order].astype(np.uint32)


@kernel
def _touched(
    levels: np.ndarray, count: int, segments: np.ndarray, level: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each square that is near a segment, that segment, and a lower bound on the distance between them."""
    squares, owners, distances, reach = [0][:0], [0][:0], [0.0][:0], NEAR + SIDE
    for n in range(len(segments)):
        segment, on = segments[n], levels[level[n]]
        columns = ((levels[level[n] + 1].first if level[n] + 1 < len(levels) else count) - on.first) // on.rows
        x0, x1 = segment.x, segment.x + segment.ux * segment.length
        for i in range(max(int((min(x0, x1) - reach) / SIDE), 0), min(int((max(x0, x1) + reach) / SIDE) + 1, columns)):
            low, high = 0.0, segment.length
            if abs(segment.ux) > 1e-3:
                low, high = ((i + 0.5) * SIDE - reach - x0) / segment.ux, ((i + 0.5) * SIDE + reach - x0) / segment.ux
            y0 = segment.y + segment.uy * min(max(low, 0), segment.length)
            y1 = segment.y + segment.uy * min(max(high, 0), segment.length)
            top = min(int((max(y0, y1) + reach) / SIDE) + 1, on.rows)
            for j in range(max(int((min(y0, y1) - reach) / SIDE), 0), top):
                distance = math.hypot(*offset(segment, (i + 0.5) * SIDE, (j + 0.5) * SIDE)) - SIDE * 0.5**0.5
                if distance < NEAR:
                    squares.append(on.first + i * on.rows + j)
                    owners.append(n)
                    distances.append(distance)
    return np.array(squares), np.array(owners), np.array(distances)


@kernel
def _pixels(
    levels: np.ndarray,
    squares: np.ndarray,
    listed: np.ndarray,
    segments: np.ndarray,
    is_solid: np.ndarray,
    is_soft: np.ndarray,
    cells: np.ndarray,
    by_square: np.ndarray,
    starts: np.ndarray,
) -> np.ndarray:
    """For each 0.1 m pixel near a segment: the nearest wall, and the nearest cell that nothing solid hides."""
    pixels, level = np.zeros((squares["block"].max() + 1, PIXELS * PIXELS), state.PIXEL), 0
    for number in np.flatnonzero(squares["block"] >= 0):
        while level + 1 < len(levels) and number >= levels[level + 1].first:
            level += 1
        square, rows = squares[number], levels[level].rows
        column, row = divmod(number - levels[level].first, rows)
        near = listed[square.first : square.last]
        for place in range(PIXELS * PIXELS):
            pixel, least = pixels[square.block, place], 0.6**2
            x, y = (column + (place // PIXELS + 0.5) / PIXELS) * SIDE, (row + (place % PIXELS + 0.5) / PIXELS) * SIDE
            pixel.cell, pixel.clear = -1, NEAR
            for n in near:
                dx, dy = offset(segments[n], x, y)
                distance = math.hypot(dx, dy)
                if is_soft[n] and 0 < distance < pixel.clear:
                    pixel.clear, pixel.nx, pixel.ny = distance, dx / distance, dy / distance
            for home in (number - rows, number, number + rows):
                for cell in by_square[
                    starts[min(max(home - 1, 0), len(squares))] : starts[min(max(home + 2, 0), len(squares))]
                ]:
                    squared = (cells[cell].x - x) ** 2 + (cells[cell].y - y) ** 2
                    if squared < least and _is_in_view(segments, near, is_solid, x, y, cells[cell]):
                        pixel.cell, least = cell, squared
    return pixels


@inlined
def _is_in_view(
    segments: np.ndarray, near: np.ndarray, is_solid: np.ndarray, x: float, y: float, cell: np.recarray
) -> bool:
    """A cell whose point lies on a solid line belongs to neither side of it."""
    for n in near:
        if is_solid[n]:
            dx, dy = offset(segments[n], cell.x, cell.y)
            if crosses(segments[n], x, y, cell.x, cell.y) or dx * dx + dy * dy < 0.002**2:
                return False
    return True
