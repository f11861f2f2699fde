"""From a case to what NFPA 130 counts: the ways off each platform, the tightest stage beyond, and the longest walk."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, connected_components, maximum_flow

from evacapp.grid.distance_fields import distances
from evacapp.grid.subcells import CELL
from evacapp.handcalc.network import Calculation
from evacapp.handcalc.nfpa130 import LEAF_FLOW, LEVEL_FLOW, STAIR_FLOW, Stage, StationRoute, station_egress
from evacapp.scenario.case import Case
from evacapp.study.assembly.building import floor_names
from evacapp.text.message import tr
from evacapp.text.wording import listed

_WIDEST_LEAF = 1.22
"""A wider doorway (m) has more than one leaf."""
_FLOOD = 1000.0
"""More people a second than any station passes."""
_PARTS, _UNLIMITED = 1000, 2**30
"""A flow network takes whole numbers, so flows are counted in these parts of one person a second."""


@dataclass(frozen=True)
class StationPlatform:
    """A platform by NFPA 130. `route` is None if it is empty, or if some of its people have no way out.

    `out` are the escalators that are not counted, and `escalator_share` is the share of its capacity that the others
    would give. `farthest` is the longest walk (m) to a way off it.
    """

    floor: str
    route: StationRoute | None
    out: tuple[str, ...]
    escalator_share: float
    farthest: float


def platforms_of(case: Case) -> list[StationPlatform]:
    """The platforms of a case under the rule "nfpa130"; none under any other."""
    named = case.study.criteria.platforms if case.study.criteria else ()
    floors = [floor for name in named for floor in floor_names(case.study, name, user=tr("a platform in [criteria]"))]
    if not floors:
        return []
    station = _Station(case, list(dict.fromkeys(map(case.grid.layout.level_named, floors))))
    return [station.platform(level) for level in station.levels]


def station_sheets(platforms: list[StationPlatform]) -> list[Calculation]:
    """The sheet of the platform whose people take longest, if there is any."""
    return sorted((station_egress(each.route) for each in platforms if each.route), key=lambda sheet: sheet.time)[-1:]


class _Station:
    """The spaces between doors, landings and exits as a flow network. `levels` are the platforms."""

    def __init__(self, case: Case, levels: list[int]) -> None:
        self.case, self.grid, self.levels = case, case.grid, levels
        grid, layout, (links, numbers, _) = case.grid, case.grid.layout, case.grid.crossed.T
        self.flow_limits, self.stairs = layout.flow_limits, {stair.name: stair for stair in case.building.stairs}
        self.escalators = {name for name, stair in self.stairs.items() if stair.belt and stair.kind == "steps"}
        ways = layout.of_kind("door", "landing", "exit")
        cells, sides = np.nonzero(grid.passable(shut=ways))
        joins = sparse.coo_array((np.ones(len(cells), bool), (cells, grid.link[cells, sides])), (len(grid),) * 2)
        self.outside, self.space = connected_components(joins, directed=False)
        self.space[np.isin(grid.sink, layout.of_kind("exit"))] = self.outside
        timed = {n for n in ways if self.flow_limits[n].opens_at or np.isfinite(self.flow_limits[n].closes_at)}
        shut = case.routes.closed | timed
        self.passable = grid.passable(shut=shut)
        stopped = [n for n in ways if self.flow_limits[n].belt and n not in shut]
        self.passable.ravel()[links[np.isin(numbers, stopped)]] = True
        usable = np.isin(numbers, ways) & self.passable.ravel()[links]
        ends = self.space[links[usable] // 4], self.space[grid.link.ravel()[links[usable]]]
        self.edges = np.unique(np.column_stack([*ends, numbers[usable]]), axis=0)
        self.people = np.zeros(len(grid))
        for cohort in case.population.cohorts:
            self.people[cohort.cells] += cohort.count / len(cohort.cells)
        self.people[~np.isin(grid.level, levels)] = 0
        self.capacity = np.array([self._capacity(n) if n in ways else 0.0 for n in range(len(self.flow_limits))])
        self.out = self._take_out_escalators()
        self.shares = {level: self._limit_escalators(level) for level in levels}

    def _capacity(self, number: int) -> float:
        own, building = self.flow_limits[number], self.case.building
        doors = [door for floor in building.floors for door in (*floor.doors, *floor.exits)]
        doors += [at.door for stair in building.stairs for at in stair.landings]
        door, flow = next((door for door in doors if door.name == own.name), None), LEVEL_FLOW * own.width
        if door and door.kind != "door":
            return own.capacity
        stair = self.stairs.get(own.owner)
        if door and door.leaves == 1 and door.width <= _WIDEST_LEAF and (door.self_closing or not stair):
            flow = min(flow, LEAF_FLOW)
        if stair:
            flow = min(flow, stair.width * (STAIR_FLOW if stair.kind == "steps" else LEVEL_FLOW))
        return min(flow, (door and door.max_flow) or np.inf, (stair and stair.max_flow) or np.inf)

    def _owned(self, names: set[str]) -> np.ndarray:
        return np.array([each.owner in names for each in self.flow_limits])

    def _take_out_escalators(self) -> tuple[str, ...]:
        """At each level, the one whose loss costs most; or those that the scenario closes there."""
        by_floor: dict[str, list[str]] = {}
        for name in sorted(self.escalators):
            floors = (self.case.building.floor(at.floor) for at in self.stairs[name].landings)
            by_floor.setdefault(max(floors, key=lambda floor: abs(floor.elevation)).name, []).append(name)

        def cost(name: str) -> tuple[float, float]:
            stage = self._tightest(self.people, self.capacity * ~self._owned({name}))
            return round(stage.flow_time, 6) if stage else np.inf, self.stairs[name].width

        out: list[str] = []
        for names in by_floor.values():
            out += [name for name in names if name in self.case.scenario.closed_stairs] or [max(names, key=cost)]
            self.capacity[self._owned(set(out))] = 0
        self.passable.ravel()[self.grid.crossed[self._owned(set(out))[self.grid.crossed[:, 1]], 0]] = False
        return tuple(out)

    def _ways_off(self, level: int) -> np.ndarray:
        """Which flow limits lead off a level to an exit, without coming back to it."""
        grid, (links, numbers, signs) = self.grid, self.grid.crossed.T
        field = self._to_exits(self.passable & (grid.level != level)[:, None])
        ends = np.array([each.level == level and each.kind in ("landing", "exit") for each in self.flow_limits])
        leads = (signs > 0) & self.passable.ravel()[links] & np.isfinite(field[grid.link.ravel()[links]])
        return np.asarray(ends & (np.bincount(numbers, leads, len(ends)) > 0))

    def _limit_escalators(self, level: int) -> float:
        """Hold a platform's escalators to half its capacity, and give the share that they had."""
        ways = self._ways_off(level)
        escalators = ways & self._owned(self.escalators)
        moving, whole = self.capacity[escalators].sum(), self.capacity[ways].sum()
        if moving > whole / 2:
            self.capacity[escalators] *= (whole - moving) / moving
        return float(moving / whole) if whole else 0.0

    def _to_exits(self, passable: np.ndarray) -> np.ndarray:
        sinks = np.flatnonzero(self.space == self.outside)
        return distances(self.grid, passable, sinks, -self.grid.past[sinks])

    def _tightest(self, people: np.ndarray, capacity: np.ndarray) -> Stage | None:
        """The ways that take longest to pass all who must use one of them. None if somebody has no way out."""
        load, source = np.bincount(self.space, people, self.outside + 1), self.outside + 1
        spaces, (first, second, numbers) = np.flatnonzero(load), self.edges.T
        ends = np.append(first, np.full(len(spaces), source)), np.append(second, spaces)
        stage, time = None, max(load.sum(), 1e-9) / _FLOOD
        while True:  # Each round finds the cut that fails by most in the time that the last one took.
            flows = np.minimum(np.append(capacity[numbers], load[spaces] / time) * _PARTS, _UNLIMITED / len(ends[0]))
            network = sparse.csr_array((np.ceil(flows).astype(np.int32), np.array(ends, np.int32)), (source + 1,) * 2)
            spare = network - maximum_flow(network, source, self.outside).flow > 0
            behind = breadth_first_order(spare, source, return_predecessors=False)[1:]
            cut = np.unique(numbers[np.isin(first, behind) & ~np.isin(second, behind) & (capacity[numbers] > 0)])
            if not len(cut):
                return None if len(behind) else stage
            names = dict.fromkeys(self.flow_limits[n].owner or self.flow_limits[n].name for n in cut)
            found = Stage(listed(list(names), most=6), float(load[behind].sum()), float(capacity[cut].sum()))
            if stage and found.flow_time <= stage.flow_time:
                return stage
            stage, time = found, found.flow_time

    def platform(self, level: int) -> StationPlatform:
        grid, (links, numbers, signs), ways = self.grid, self.grid.crossed.T, self._ways_off(level)
        before = np.unique(links[ways[numbers] & (signs > 0)] // 4)
        cells, name = grid.cells_on(level), grid.layout.levels[level].name
        to_way = distances(grid, self.passable & (grid.level == level)[:, None], before, np.ones(len(before)))[cells]
        farthest = float(CELL * to_way[np.isfinite(to_way)].max(initial=0))
        on_it = np.array([each.level == level for each in self.flow_limits])
        own = self._tightest(self.people * (grid.level == level), np.where(on_it, self.capacity, np.inf))
        whole, route = self._tightest(self.people, self.capacity), None
        if own and whole:
            later = [whole] * (whole.flow_time > own.flow_time * (1 + 1e-9))
            route = StationRoute(own, later, farthest, *self._onward(cells[np.nan_to_num(to_way, posinf=0).argmax()]))
        return StationPlatform(name, route, self.out, self.shares[level], farthest)

    def _onward(self, cell: int) -> tuple[float, float]:
        """The metres up or down, and on other floors, on the way from a platform's cell by its nearest way off."""
        grid, level = self.grid, self.grid.level[cell]
        tolls = np.where((grid.level == level)[:, None], 100.0, 0.0) * np.ones(4)
        sinks = np.flatnonzero(self.space == self.outside)
        field, way = distances(grid, self.passable, sinks, -grid.past[sinks], tolls=tolls), [cell]
        while grid.sink[way[-1]] < 0 and np.isfinite(field[way[-1]]):
            around = grid.link[way[-1]][self.passable[way[-1]]]
            way.append(around[field[around].argmin()])
        vertical, flat, platform = 0.0, 0.0, grid.layout.levels[level].name
        for number in dict.fromkeys(grid.level[way].tolist()):
            own, stair = np.array(way)[grid.level[way] == number], self.stairs.get(grid.layout.levels[number].name)
            if grid.layout.levels[number].is_stair and stair and stair.kind == "steps":
                stairway = grid.layout.places.stairways[number - len(self.case.building.floors)]
                stops = np.array([stop.elevation for stop in stairway.stops])
                vertical += float(np.ptp(stops[np.abs(stops - grid.xyz[own[[0, -1]], 2:]).argmin(axis=1)]))
            elif number != level and not (stair and {at.floor for at in stair.landings} == {platform}):
                flat += CELL * float(field[own[0]] - field[own[-1]])
        return vertical, flat
