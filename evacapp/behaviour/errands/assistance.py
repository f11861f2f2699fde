"""Helpers fetch those who cannot move alone, one after another, and go back against the flow for the next."""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from evacapp.behaviour.errands.guide import SOONEST, Atlas, Guide, atlas_of
from evacapp.behaviour.interface import Controller, engineering
from evacapp.grid.cells import Grid
from evacapp.grid.subcells import CELL
from evacapp.models.run import Run
from evacapp.runtime.random_streams import stream_key, uniforms
from evacapp.scenario.case import Case
from evacapp.scenario.errands.teams import Team
from evacapp.scenario.population.crowd import Crowd
from evacapp.study.schema.behaviour.errands import DEVICES
from evacapp.study.schema.people import Group

_STAIRS = 0.5
"""A route has stairs if they take more than this (s) at 1 m/s."""


@dataclass(frozen=True, eq=False)
class Assistance:
    """The teams of a case."""

    teams: tuple[Team, ...]
    groups: tuple[Group, ...]
    atlas: Atlas

    def controller(self, run: Run, crowd: Crowd, key: int) -> Controller:
        guide = Guide(self.atlas, engineering(run, "assisted_by"), crowd)
        return Shift([TeamAtWork(team, self.groups, guide, key) for team in self.teams])


def prepare(case: Case) -> Assistance | None:
    """None where nobody needs help."""
    return Assistance(case.errands.teams, case.study.groups, atlas_of(case)) if case.errands.teams else None


@dataclass(eq=False)
class Fetch:
    """The fetching of one `client`, who `needs` so many helpers.

    `helpers` has the time (s) from which each is at the client's side, or infinity while they are on their way.
    """

    client: int
    needs: int
    preparation: float
    handover: float
    rank: tuple[float, float]
    helpers: dict[int, float] = field(default_factory=dict)
    is_moving: bool = False

    @property
    def sets_off(self) -> float:
        return max(self.helpers.values()) + self.preparation if len(self.helpers) == self.needs else math.inf


class TeamAtWork:
    """One team in one run. Each helper is free, or on a fetch, or `returning` to the floor at a time and a cell."""

    def __init__(self, team: Team, groups: tuple[Group, ...], guide: Guide, key: int) -> None:
        self._team, self._guide, self._run, crowd = team, guide, guide.run, guide.crowd
        self.staff = np.flatnonzero(crowd.group == team.helpers)
        self._own = groups[team.helpers] if len(self.staff) else None
        self._fetches = [each for number in team.clients for each in self._fetches_of(number, groups[number], key)]
        self.clients = np.array([each.client for each in self._fetches], int)
        self.preparation = sum(each.preparation + each.handover for each in self._fetches)
        self._free, self._returning = self.staff.tolist(), dict[int, tuple[float, int]]()
        self._must_join: set[int] = set()
        self.trips, self.set_off, self.done = dict.fromkeys(self._free, 0), list[float](), dict[int, float]()
        self._run.hold(self.clients)
        self._run.engaged[self.staff] = True

    def _fetches_of(self, number: int, group: Group, key: int) -> list[Fetch]:
        crowd, free_walk = self._guide.crowd, self._guide.atlas.routes.free_walk
        clients = np.flatnonzero(crowd.group == number)
        usual = (DEVICES[group.device].preparation if group.device else None) or 0.0
        preparation, handover = (
            stated.quantile(uniforms(stream_key(key, number, name), len(clients))) if stated else [other] * len(clients)
            for name, stated, other in (("ready", group.preparation, usual), ("over", group.handover, 0.0))
        )
        walks, order = free_walk[crowd.goal[clients], crowd.cell[clients]], self._own and self._own.fetches
        ranks = -walks.sum(axis=1) if order == "farthest" else clients * (order == "listed")
        needs = [group.helpers_needed(on_stairs=bool(walk[1:3].sum() > _STAIRS)) for walk in walks]
        return [
            Fetch(int(clients[n]), needs[n], preparation[n], handover[n], (group.priority or math.inf, ranks[n]))
            for n in range(len(clients))
        ]

    def act(self, now: float) -> float:
        """Bring every fetch up to date, give the free helpers work, and return when to look again."""
        due = min((self._follow(each, now) for each in self._fetches.copy() if each.helpers), default=math.inf)
        for helper, (time, cell) in self._returning.copy().items():
            due = min(due, time if time > now else self._come_back(helper, cell, now))
        for helper in self._free.copy():
            due = min(due, self._take_work(helper, now))
        if due < math.inf:
            return due
        if waiting := [each for each in self._fetches if each.helpers]:  # All wait for each other.
            self._must_join.update(waiting[-1].helpers)
            self._call_off(waiting[-1], now)
            return now + SOONEST
        self._run.abandon(np.array([each.client for each in self._fetches], int))
        self._fetches.clear()
        return math.inf

    def _follow(self, fetch: Fetch, now: float) -> float:
        guide, run, client = self._guide, self._run, np.array([fetch.client])
        if not fetch.is_moving:
            coming = [helper for helper, time in fetch.helpers.items() if time == math.inf]
            due = min((self._approach(fetch, helper, now) for helper in coming), default=math.inf)
            if fetch.sets_off > now:
                return min(due, fetch.sets_off)
            fetch.is_moving = True
            self.set_off.append(max(now, guide.crowd.start[fetch.client]))
            run.release(client)
        if (out := float(run.times_out(client)[0])) < math.inf:
            self._fetches.remove(fetch)
            for helper in fetch.helpers:
                self.trips[helper] += 1
                self._deliver(helper, fetch, out, now)
            return math.inf
        if not run.engaged[fetch.client] and not guide.can_reach(client, run.goals_of(client), now)[0]:
            self._call_off(fetch, now)
            self._fetches.remove(fetch)
            return math.inf
        if not run.are_on_floor(client)[0] or run.are_held(client)[0]:
            return now + 1
        return guide.next_look(client, guide.free_walk(client) * guide.crowd.speed[client], now)

    def _approach(self, fetch: Fetch, helper: int, now: float) -> float:
        """A helper who has reached the client's patch is with the client from then on, and is timed over the rest."""
        guide, run, one, goal = self._guide, self._run, np.array([helper]), self._goal(helper, fetch)
        metres = guide.metres(one, goal, now)
        if run.times_out(one)[0] < math.inf:
            del fetch.helpers[helper]
            run.engaged[helper] = False
            return now + SOONEST
        if run.goals_of(one)[0] != goal or metres[0] <= 0:
            here, there = run.cells_of(np.array([helper, fetch.client])).tolist()
            patch = self._team.patches[self._team.patch[guide.crowd.cell[fetch.client]]]
            fetch.helpers[helper] = now + walk_within(guide.atlas.routes.grid, patch, here, there) / self._speed(helper)
            run.attach(one, fetch.client)
            return math.inf
        if not guide.can_reach(one, goal, now)[0]:
            del fetch.helpers[helper]
            self._free.append(helper)
            return math.inf
        return guide.next_look(one, metres, now)

    def _speed(self, helper: int) -> float:
        return float(self._guide.crowd.speed[helper])

    def _goal(self, helper: int, fetch: Fetch) -> int:
        crowd, end = self._guide.crowd, self._guide.atlas.last_leg[self._guide.crowd.goal[helper]]
        return self._team.goals[int(end)][self._team.patch[crowd.cell[fetch.client]]]

    def _deliver(self, helper: int, fetch: Fetch, out: float, now: float) -> None:
        """A helper with nobody left to fetch leaves with the client, unless their group states another exit."""
        guide, client = self._guide, np.array([fetch.client])
        cell, exits = int(self._run.cells_of(client)[0]), guide.atlas.routes.goals[guide.crowd.goal[helper]].exits
        may_stay = not (self._own and (self._own.exit or self._own.exit_shares)) or self._run.exits_of(client) in exits
        if self._next_fetch(helper, cell, now) is None and may_stay:
            guide.run.add_detours(np.array([helper]), -guide.free_walk(np.array([helper])))
            self._run.let_out(helper)
            self._run.engaged[helper], self.done[helper] = False, out
        else:
            self._returning[helper] = out + fetch.handover, cell

    def _call_off(self, fetch: Fetch, now: float) -> None:
        cell = int(self._run.cells_of(np.array(fetch.client)))
        self._returning.update(dict.fromkeys(fetch.helpers, (now, cell)))
        fetch.helpers.clear()

    def _come_back(self, helper: int, cell: int, now: float) -> float:
        if not self._guide.put_near(helper, cell):
            return now + SOONEST
        del self._returning[helper]
        self._free.append(helper)
        return math.inf

    def _take_work(self, helper: int, now: float) -> float:
        guide, run, one = self._guide, self._run, np.array([helper])
        if (start := float(guide.crowd.start[helper])) > now:
            return start
        if not run.are_on_floor(one)[0] and run.times_out(one)[0] == math.inf:
            return now + SOONEST
        self._free.remove(helper)
        fetch = self._next_fetch(helper, int(run.cells_of(one)[0]), now) if run.are_on_floor(one)[0] else None
        self._must_join.discard(helper)
        if fetch is None:
            guide.send(one, guide.atlas.last_leg[guide.crowd.goal[one]])
            run.engaged[helper], self.done[helper] = False, now
            return math.inf
        fetch.helpers[helper] = math.inf
        guide.send(one, self._goal(helper, fetch))
        return now + SOONEST

    def _next_fetch(self, helper: int, cell: int, now: float) -> Fetch | None:
        """By priority, then on the helper's own floor, then one that is begun, then in the team's order."""
        guide, atlas, epoch = self._guide, self._guide.atlas, self._guide.epoch(now)
        level, at_work = atlas.routes.grid.level, int(np.isinf(self._run.times_out(self.staff)).sum())
        at_work -= sum(np.isinf(self._run.times_out(np.array(list(self.done), int))))
        options = []
        for number, fetch in enumerate(self._fetches):
            goal, there = self._goal(helper, fetch), guide.crowd.cell[fetch.client]
            is_wanted = fetch.helpers or helper not in self._must_join
            if len(fetch.helpers) < fetch.needs <= at_work and is_wanted and atlas.is_open[epoch, goal, cell]:
                is_away, metres = level[there] != level[guide.crowd.cell[helper]], atlas.metres[epoch, goal, cell]
                beeline = np.hypot(*(atlas.routes.grid.xyz[there, :2] - atlas.routes.grid.xyz[cell, :2]))
                options.append((fetch.rank[0], is_away, not fetch.helpers, fetch.rank[1], metres, beeline, number))
        return self._fetches[min(options)[-1]] if options else None

    def results(self) -> tuple[float, ...]:
        """The people brought out and left, the most trips by one helper, the seconds of work, and the last times."""
        out, start = self._run.times_out(self.clients), self._guide.crowd.start
        worked = sum(max(self.done.get(each, self._run.now) - start[each], 0.0) for each in self.trips)
        unaided, trips = self._run.unaided[self.clients].sum(), max(self.trips.values(), default=0)
        return np.isfinite(out).sum(), unaided, trips, worked, max(self.set_off, default=0.0), out.max(initial=0.0)


def walk_within(grid: Grid, patch: np.ndarray, start: int, end: int) -> float:
    """The metres between two cells in or beside a patch: the straight line, and any way round that its walls force."""
    ends = np.array([start, end])
    cells = np.union1d(patch, ends)
    rows, sides = np.nonzero(np.isin(grid.link[cells], cells))
    links = sparse.csr_array(
        (np.ones(len(rows)), (rows, np.searchsorted(cells, grid.link[cells[rows], sides]))), (len(cells),) * 2
    )
    first, last = np.searchsorted(cells, ends)
    detour = dijkstra(links, indices=first)[last] - np.abs(grid.square[start] - grid.square[end]).sum()
    return math.dist(grid.xyz[start], grid.xyz[end]) + CELL * (max(detour, 0.0) if np.isfinite(detour) else 0.0)


@dataclass(eq=False)
class Shift:
    """All teams of one run."""

    teams: list[TeamAtWork]

    def __post_init__(self) -> None:
        self._due = [0.0] * len(self.teams)

    def __call__(self, now: float) -> float:
        self._due = [team.act(now) if due <= now else due for team, due in zip(self.teams, self._due, strict=True)]
        return min(self._due)

    def figures(self) -> dict[str, np.ndarray]:
        """By team; and `preparation`, the seconds of it and of handover that were drawn in all."""
        rows = np.array([team.results() for team in self.teams]).T
        names = ("people", "unaided", "most_trips", "staff_time", "last_set_off", "last_out")
        drawn = {"preparation": np.array(sum(team.preparation for team in self.teams))}
        return drawn | {f"team_{name}": row for name, row in zip(names, rows, strict=True)}
