"""Who takes a lift, which bank they go to, and how long they wait for it."""

import math
from dataclasses import dataclass

import numpy as np

from evacapp.behaviour.errands.cars import Shaft
from evacapp.behaviour.errands.guide import SOONEST, Atlas, Guide, atlas_of
from evacapp.behaviour.errands.waiting import Gathering, Line
from evacapp.behaviour.interface import Controller, engineering
from evacapp.models.run import Run
from evacapp.runtime.random_streams import stream_key, uniforms
from evacapp.scenario.case import Case
from evacapp.scenario.errands.banks import loading, unloading
from evacapp.scenario.errands.lift_routes import ANY_FLOOR, LiftOption, LiftPlan, LiftRoutes
from evacapp.scenario.population.crowd import Crowd
from evacapp.scenario.population.sampling import dealt
from evacapp.study.schema.people import Group


@dataclass(frozen=True, eq=False)
class Lifts:
    """`stop_of` gives, for each option's goal and each cell, the number of the stop that it leads to."""

    plan: LiftPlan
    groups: tuple[Group, ...]
    atlas: Atlas
    gatherings: tuple[tuple[Gathering, ...], ...]
    stop_of: dict[tuple[int, int], np.ndarray]

    def controller(self, run: Run, crowd: Crowd, key: int) -> Controller:
        return LiftService(self, Guide(self.atlas, engineering(run, "[[lifts]]"), crowd), key)


def prepare(case: Case) -> Lifts | None:
    """None where nobody can take a lift."""
    plan = case.errands.lifts
    if not plan.routes:
        return None
    atlas, stop_of = atlas_of(case), {}
    for option in (option for routes in plan.routes.values() for option in routes.options):
        if (option.bank, option.goal) not in stop_of:
            stop_of[option.bank, option.goal] = _stops_reached(case, option)
    gatherings = []
    for number, bank in enumerate(plan.banks):
        own = [goal for each, goal in stop_of if each == number] or [0]
        nearest = (min(own, key=lambda goal: atlas.metres[:, goal, stop.cells[0]].min()) for stop in bank.stops)
        gatherings.append(
            tuple(Gathering.before(atlas, goal, stop.cells) for goal, stop in zip(nearest, bank.stops, strict=True))
        )
    return Lifts(plan, case.study.groups, atlas, tuple(gatherings), stop_of)


def _stops_reached(case: Case, option: LiftOption) -> np.ndarray:
    """For each cell, the stop at which its way ends, in the first epoch in which it has one."""
    grid, stops = case.grid, case.errands.lifts.banks[option.bank].stops
    cells, found = np.arange(len(grid)), np.full(len(grid), -1)
    doors = np.full(len(grid), -1)
    for number, stop in enumerate(stops):
        doors[list(stop.cells)] = number
    for epoch in reversed(range(len(case.routes.starts))):
        way = case.descent(epoch, option.goal)
        ends = doors[(way.summed(np.where(way.onward >= 0, way.onward - cells, 0)) + cells).astype(int)]
        found = np.where(ends >= 0, ends, found)
    return found


class LiftService:
    """The lifts of one run."""

    def __init__(self, lifts: Lifts, guide: Guide, key: int) -> None:
        self._lifts, self._guide, crowd = lifts, guide, guide.crowd
        escorts = np.array([each.helpers_needed(on_stairs=False) * each.needs_help for each in lifts.groups])
        self.shafts = [
            Shaft(bank, guide, [Line(guide, each) for each in own], bank.places(crowd.footprint) + escorts[crowd.group])
            for bank, own in zip(lifts.plan.banks, lifts.gatherings, strict=True)
        ]
        self._chooses, self._patience = np.zeros(len(crowd), bool), np.full(len(crowd), math.inf)
        levels, everybody = guide.atlas.routes.grid.level[crowd.cell], np.arange(len(crowd))
        _, firsts, among = np.unique(
            np.where(crowd.party >= 0, crowd.party, -1 - everybody), return_index=True, return_inverse=True
        )
        self._first = firsts[among]  # A party does as its first member does.
        for number, group in enumerate(lifts.groups):
            members = np.flatnonzero((crowd.group == number) & (self._first == everybody))
            for level in np.unique(levels[members]).tolist() if group.lift_share else ():
                own, shares = members[levels[members] == level], (group.lift_share or 0, 1 - (group.lift_share or 0))
                self._chooses[own] = dealt(shares, len(own), stream_key(key, number, level)) == 0
            if group.lift_wait:
                self._patience[members] = group.lift_wait.quantile(uniforms(stream_key(key, number), len(members)))
        self._chooses, self._patience = self._chooses[self._first], self._patience[self._first]
        self._undecided = np.flatnonzero(np.isin(crowd.group, [group for group, _, _ in lifts.plan.routes]))
        self._claimed, self._gave_up = np.zeros(len(crowd), bool), np.zeros(len(self.shafts))
        self._next_decision = 0.0
        self._alarm = float(crowd.warned[self._undecided].min(initial=crowd.warned.max()))
        for shaft in self.shafts:
            shaft.begin(self._alarm)

    def __call__(self, now: float) -> float:
        if now >= self._next_decision:
            self._decide(now)
        due = self._next_decision
        for number, shaft in enumerate(self.shafts):
            for line in shaft.lines:
                line.look(now, self._walk)
                due = min(due, self._lose_patience(number, line, now))
            cars = shaft.move(now)
            is_used = shaft.aboard or any(line.goals for line in shaft.lines)
            due = min(due, cars if is_used else math.inf, *(max(line.due, now + SOONEST) for line in shaft.lines))
        return due

    def _decide(self, now: float) -> None:
        """People make for a lift once they have passed their waypoints, and done any other errand."""
        run, goals, people = self._guide.run, self._guide.atlas.routes.goals, self._undecided
        people = people[np.isinf(run.times_out(people)) & ~run.unaided[people]]
        is_free = ~run.engaged[people] | self._claimed[people]
        has_waypoint = np.array([bool(each.waypoint and not each.gates) for each in goals])[run.goals_of(people)]
        is_ready = is_free & ~has_waypoint
        run.engaged[people[is_free & has_waypoint]] = self._claimed[people[is_free & has_waypoint]] = True
        run.engaged[people[is_ready]] = False
        sent: dict[tuple[Line, int], list[int]] = {}
        choices: dict[int, tuple[Line, int] | None] = {}
        ahead = {line: len(line.goals) for shaft in self.shafts for line in shaft.lines}
        for person, cell in zip(people[is_ready].tolist(), run.cells_of(people[is_ready]).tolist(), strict=True):
            chosen = choices[person] = self._choose(person, cell, ahead, choices.get(self._first[person]))
            if chosen:
                sent.setdefault(chosen, []).append(person)
                ahead[chosen[0]] += 1
        for (line, goal), riders in sent.items():
            run.engaged[riders] = True
            line.expect(np.array(riders), goal, now)
        self._undecided = people[~is_ready]
        starts = self._guide.crowd.start[self._undecided]
        self._next_decision = max(now, float(starts.min(initial=math.inf))) + SOONEST

    def _routes(self, person: int) -> LiftRoutes | None:
        crowd, end = self._guide.crowd, self._guide.atlas.last_leg[self._guide.crowd.goal[person]]
        return self._lifts.plan.routes.get((int(crowd.group[person]), float(crowd.width[person]), int(end)))

    def _choose(
        self, person: int, cell: int, ahead: dict[Line, int], party: tuple[Line, int] | None
    ) -> tuple[Line, int] | None:
        """Their `party`'s bank; or that with the shortest walk and wait, on their own floor if there is one."""
        routes, best, epoch = self._routes(person), None, self._guide.epoch(self._guide.run.now)
        if routes is None or not (self._chooses[person] or routes.stranded[epoch, cell]):
            return None
        for option in routes.options:
            shaft, stop = self.shafts[option.bank], self._lifts.stop_of[option.bank, option.goal][cell]
            table = shaft.bank.table
            if not option.cells[cell] or stop < 0 or shaft.places[person] > table.capacity:
                continue
            if option.rank == ANY_FLOOR and not routes.stranded[epoch, cell]:
                continue
            standing = loading(table.capacity) + unloading(table.capacity) + 2 * table.door_time
            trip, line = 2 * shaft.bank.leg(shaft.bank.stops[stop]) + standing, shaft.lines[stop]
            walk = self._guide.atlas.metres[:, option.goal, cell].min() / self._guide.crowd.speed[person]
            cost = (line, option.goal) != party, option.rank, walk + trip * ahead[line] / (table.cars * table.capacity)
            best = (cost, line, option.goal) if best is None or cost < best[0] else best
        return best[1:] if best else None

    def _lose_patience(self, bank: int, line: Line, now: float) -> float:
        """Send those who have waited their longest to the stairs, and return when the next will have."""
        if not line.since or self._patience.min() == math.inf:
            return math.inf
        people = np.array([person for person in line.since if person not in line.served], int)
        limits = np.array([line.since[person] for person in people.tolist()]) + self._patience[people]
        leaving = []
        for person in people[limits <= now].tolist():
            routes, self._patience[person] = self._routes(person), math.inf
            cell = self._guide.run.cells_of(np.array(person))
            leaving += [person] * bool(routes and not routes.stranded[self._guide.epoch(now), cell])
        if leaving:
            self._gave_up[bank] += len(leaving)
            line.leave(leaving, now)
            self._walk(leaving)
            self._guide.run.release(np.array(leaving))
        return max(float(limits[limits > now].min(initial=math.inf)), now + 1)

    def _walk(self, leaving: list[int]) -> None:
        guide, people = self._guide, np.array(leaving)
        guide.run.engaged[people] = False
        people = people[guide.run.are_on_floor(people)]
        guide.send(people, guide.atlas.last_leg[guide.crowd.goal[people]])

    def figures(self) -> dict[str, np.ndarray]:
        """By bank; and `lift_places`, the places taken from each stop, for the stops of all banks in a row."""
        shafts, out = self.shafts, self._guide.run.times_out
        waits = [np.array(list(shaft.waits.values()) or [0.0]) for shaft in shafts]
        places = (
            sum(load for at, load in shaft.loads if at == stop) for shaft in shafts for stop in range(len(shaft.lines))
        )
        return {
            "lift_trips": np.array([len(shaft.loads) for shaft in shafts]),
            "lift_people": np.array([len(shaft.waits) for shaft in shafts]),
            "lift_fullest": np.array([max((load for _, load in shaft.loads), default=0) for shaft in shafts]),
            "lift_mean_wait": np.array([each.mean() for each in waits]),
            "lift_longest_wait": np.array([each.max() for each in waits]),
            "lift_gave_up": self._gave_up,
            "lift_alarm": np.full(len(shafts), self._alarm),
            "lift_last_out": np.array([out(np.array(list(shaft.waits), int)).max(initial=0.0) for shaft in shafts]),
            "lift_places": np.array(list(places)),
        }
