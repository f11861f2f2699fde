"""From a case to its routes: everybody's way is followed from passage to passage."""

import functools
import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from evacapp.grid.capacity import LEVEL_K
from evacapp.grid.cells import Grid
from evacapp.grid.subcells import CELL
from evacapp.handcalc.network import WIDEST, Ground, Leg, Route, RoutePassage
from evacapp.handcalc.seating import RowWalk, SeatingRoutes
from evacapp.scenario.case import Case
from evacapp.text.message import tr

_MATTERS = 0.5
"""A narrowing with no door counts on a route if it is busy for this share of the time of the busiest passage there."""


@dataclass(frozen=True)
class _Stretch:
    """A walk that ends at a flow limit, which it crosses `forward` or not.

    `sums` are its length along the slope; that length over its speed factor, and over its width; and the parts of it
    that lead up and down steps.
    """

    flow_limit: int
    forward: bool
    sums: np.ndarray


class _Way:
    def __init__(self, case: Case, goal: int, widths: np.ndarray) -> None:
        grid, self.descent, self.then = case.grid, case.descent(0, goal), case.routes.goals[goal].then
        onward, cells = self.descent.onward, np.arange(len(grid))
        metres = np.nan_to_num(self.descent.metres, posinf=0)
        step = np.where(onward >= 0, metres - metres[onward], 0.0)
        climbs, sloping = grid.climbs(self.descent.falls), step * _stretching(grid)
        slowed = step / grid.speed_factor / np.where(climbs, grid.climbing, 1)
        columns = sloping - step, slowed, sloping / widths, sloping * climbs, sloping * (~climbs & (grid.climbing < 1))
        self.sums = np.column_stack(list(map(self.descent.summed, columns)))
        self.sums[:, 0] += metres
        self.end = (self.descent.summed(np.where(onward >= 0, onward - cells, 0)) + cells).astype(int)


def _stretching(grid: Grid) -> np.ndarray:
    """For each cell, the length along its slope over that in plan. A stair's strip is measured along the slope."""
    factors = np.ones(len(grid))
    for level, floor in enumerate(grid.layout.places.building.floors):
        for slope in floor.slopes:
            factors[grid.cells_on(level, slope.area)] = math.hypot(1, slope.riser / slope.tread)
    return factors


def routes_of(case: Case, *, by_rows: bool = False) -> list[Route]:
    """Everybody's routes, for the hand methods. There are none unless all have a way that is open from the start.

    The methods know only people who walk straight out, and would be far too short for any others. `by_rows`, those
    in a hall's seating are followed along their own row, and from row to row down the aisle.
    """
    if case.errands.lifts.routes or case.errands.itineraries or any(each.escorts for each in case.population.cohorts):
        return []
    grid, widths = case.grid, _widths(case.grid)
    seating = SeatingRoutes(grid) if by_rows else None
    way_to = functools.cache(lambda goal: _Way(case, goal, widths))
    traced, known = [], dict[tuple[int, int], list[_Stretch]]()
    for cohort in (cohort for cohort in case.population.cohorts if cohort.count):
        speed = cohort.parties.pace(cohort.speeds, cohort.count) if cohort.parties else float(cohort.speeds.mean())
        for goal, share in cohort.goals:
            way, each = way_to(goal), share * cohort.count / len(cohort.cells)
            for cells, seated, start in _setting_off(grid, way, cohort.cells, seating):
                stretches = _trace(grid, way_to, goal, start, known)
                if not stretches:
                    return []
                first, last = float(cohort.starts(cells, 0.01).min()), float(cohort.starts(cells, 0.99).max())
                coming = cohort.count / (case.study.groups[cohort.group].arrival_flow or math.inf)
                starts = first, max(last, cohort.arrives.at(0.01) + coming if cohort.arrives else 0.0)
                spread = float(np.ptp(way.sums[cells, 0]))
                traced.append((cells, stretches, Route(each * len(cells), seated, 0, spread, *starts, speed)))
    return _merged(grid, traced)


def _setting_off(
    grid: Grid, way: _Way, cells: np.ndarray, seating: SeatingRoutes | None
) -> Iterator[tuple[np.ndarray, tuple[Leg, ...], int]]:
    """The cells of those who set off alike, their legs through any seating, and where the farthest goes on from."""
    if seating:
        in_row = seating.has_row(cells)
        for walk in seating.walks(cells[in_row], way.descent.onward, way.descent.flow_limit):
            yield walk.cells, tuple(_seated_legs(grid, way, walk)), walk.stages[-1][1]
        cells = cells[~in_row]
    gates = way.descent.gate[cells]
    keys = np.where(gates >= 0, gates, len(grid) + way.end[cells])
    for alike in (cells[keys == key] for key in np.unique(keys)):
        yield alike, (), alike[way.sums[alike, 0].argmax()]


def _seated_legs(grid: Grid, way: _Way, walk: RowWalk) -> Iterator[Leg]:
    """A row or a length of aisle is steps if a third of it is, however short.

    The way's lengths are of the shortest walk, which may leave a row by its other end, so each is measured too.
    """
    start = walk.start
    for to, end in walk.stages:
        length, _, _, up, down = (way.sums[start] - way.sums[end]).tolist()
        length = max(length, math.dist(grid.xy[start], grid.xy[end]), CELL)
        ground: Ground = "level" if 3 * (up + down) <= length else "up" if up > down else "down"
        yield Leg(to, length, to.width, ground)
        start = end


def _trace(
    grid: Grid, way_to: Callable[[int], _Way], goal: int, cell: int, known: dict[tuple[int, int], list[_Stretch]]
) -> list[_Stretch]:
    """The way out from a cell; empty if there is none. `known` gathers the ways on from flow limits, to share them."""
    stretches, carried, starts = list[_Stretch](), np.zeros(5), []
    while True:
        way = way_to(goal)
        gate = way.descent.gate[cell]
        if gate >= 0:
            after, number = way.descent.onward[gate], int(way.descent.flow_limit[gate])
            sums = carried + way.sums[cell] - (way.sums[after] if grid.sink[after] < 0 else 0)
            link = 4 * gate + way.descent.falls[gate].argmax()
            _, numbers, signs = grid.crossed[slice(*np.searchsorted(grid.crossed[:, 0], (link, link + 1)))].T
            stretches.append(_Stretch(number, bool(signs[numbers == number].sum() > 0), sums))
            carried, cell = np.zeros(5), after
            if (goal, cell) in known:
                stretches += known[goal, cell]
                break
            starts.append((goal, cell))
        elif way.then >= 0:
            carried, cell, goal = carried + way.sums[cell], way.end[cell], way.then
        elif grid.sink[cell] >= 0 and grid.layout.flow_limits[grid.sink[cell]].kind != "absorber":
            break
        else:
            return []
    known.update((start, stretches[n:]) for n, start in enumerate(starts, 1))
    return stretches


def _merged(grid: Grid, traced: list[tuple[np.ndarray, list[_Stretch], Route]]) -> list[Route]:
    """Leave out the narrowings that do not matter, and join the routes that are then the same."""
    busy, passages = defaultdict[int, float](float), dict[int, RoutePassage]()
    passage_at = functools.cache(functools.partial(_passage, grid))
    for _, stretches, route in traced:
        for number, forward in {stretch.flow_limit: stretch.forward for stretch in stretches}.items():
            own = passage_at(number, forward)
            passages[number] = min(passages.get(number, own), own, key=lambda passage: passage.capacity)
            busy[number] += route.people / own.capacity
    routes: dict[object, Route] = {}
    ground: dict[RoutePassage, set[int]] = defaultdict(set)
    for cells, stretches, route in traced:
        legs = (*route.legs, *_legs(grid, stretches, busy, passages))
        route = replace(route, legs=legs, nearest=max(legs[0].length - route.nearest, 0.0))
        ground[legs[0].to].update(cells.tolist())
        if same := routes.get(key := (*(leg.to for leg in legs), route.first, route.last, route.speed)):
            farther = max(same, route, key=lambda each: each.legs[0].length)
            route = replace(farther, people=same.people + route.people, nearest=min(same.nearest, route.nearest))
        routes[key] = route
    areas = {passage: float(grid.area[list(cells)].sum()) for passage, cells in ground.items()}
    for row in (route.legs[0] for route in routes.values() if route.legs[0].to.is_junction):
        areas[row.to] = row.width * max(route.legs[0].length for route in routes.values() if route.legs[0].to is row.to)
    return [replace(route, area=areas[route.legs[0].to]) for route in routes.values()]


def _legs(
    grid: Grid, stretches: list[_Stretch], busy: dict[int, float], passages: dict[int, RoutePassage]
) -> tuple[Leg, ...]:
    """Between two doors only the busiest narrowing is kept, and only if it is busier than the second."""
    flow_limits, most = grid.layout.flow_limits, max(busy[stretch.flow_limit] for stretch in stretches)
    kept, constrictions = set(), list[int]()
    for stretch in stretches:
        if not flow_limits[stretch.flow_limit].name:
            constrictions.append(stretch.flow_limit)
        else:
            kept |= {
                stretch.flow_limit,
                *(
                    n
                    for n in sorted(constrictions, key=busy.__getitem__)[-1:]
                    if busy[n] > max(_MATTERS * most, busy[stretch.flow_limit])
                ),
            }
            constrictions = []
    legs, sums = [], np.zeros(5)
    for stretch in stretches:
        sums = sums + stretch.sums
        if stretch.flow_limit in kept:
            kept.remove(stretch.flow_limit)
            legs.append(_leg(passages[stretch.flow_limit], sums))
            sums = np.zeros(5)
    return tuple(legs)


def _leg(to: RoutePassage, sums: np.ndarray) -> Leg:
    """A leg counts as a stair if a third of it is steps. Its speed constant is that of its whole length."""
    length, slowed, narrowness, up, down = np.maximum(sums, 1e-3).tolist()
    ground: Ground = "level" if 3 * (up + down) < max(length, 3 * CELL) else "up" if up > down else "down"
    width = max(length / narrowness, to.width if length < 1 and not to.is_flight else 0.4)
    k = LEVEL_K * (min(length / slowed, 1.0) if length > CELL else 1.0)
    return Leg(to, length, min(width, max(WIDEST, to.width)), ground, round(k, 2))


def _passage(grid: Grid, number: int, forward: bool) -> RoutePassage:
    flow_limit, level = grid.layout.flow_limits[number], grid.layout.levels[grid.layout.flow_limits[number].level]
    name = flow_limit.name or tr("a narrowing on {level}", level=level.name)
    capacity = min(flow_limit.capacity * (1 if forward else flow_limit.backward), 1e9)
    is_flight, belt = flow_limit.kind == "stair", flow_limit.belt
    is_carried = belt and belt.direction(0.0) and (is_flight or not forward)
    return RoutePassage(name, flow_limit.width, capacity, is_flight, belt if is_carried else None)


def _widths(grid: Grid) -> np.ndarray:
    """For each cell, the clear width (m) of the space that it is in, along the lattice's narrower axis."""
    area = np.append(np.where(grid.sink < 0, grid.area, 0.0), 0.0)
    link = np.vstack([np.where((grid.link >= 0) & ~grid.seam, grid.link, len(grid)), np.full(4, len(grid))])
    spans = np.tile(area[:-1], (2, 1))
    for k in range(4):
        at = np.arange(len(grid))
        for _ in range(round(WIDEST / CELL)):
            at = link[at, k]
            spans[k // 2] += area[at]
    on_stair = np.array([level.is_stair for level in grid.layout.levels])[grid.level]
    return np.asarray(np.minimum(np.where(on_stair, spans[1], spans.min(axis=0)) / CELL, WIDEST).clip(CELL))
