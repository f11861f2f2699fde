"""One choice of way for people who keep to a party, follow others or avoid smoke, and may also seek the quickest.

Each second they choose in this order, the later overruling the earlier: by the queues, by those around them, by the
smoke. The foremost of a party chooses for all of it.
"""

from bisect import bisect_right
from dataclasses import dataclass

import numpy as np

from evacapp.behaviour import parties, route_choice
from evacapp.behaviour.closing_up import ClosingUp
from evacapp.behaviour.following import MOST_CHANGES, Followers, follow
from evacapp.behaviour.interface import Controller, engineering
from evacapp.behaviour.sight import Sightlines, sightlines_of, ways_of
from evacapp.behaviour.smoke import VISIBILITY_FACTOR, Lookers, SmokeMemory, avoid_smoke
from evacapp.grid.cells import Grid
from evacapp.models.engineering_run import EngineeringRun
from evacapp.models.interface import Snapshot
from evacapp.models.run import Run
from evacapp.runtime.random_streams import uniforms
from evacapp.scenario.case import Case
from evacapp.scenario.conduct import extinction_of, has_free_choosers
from evacapp.scenario.hazard.conditions import Hazard
from evacapp.scenario.population.crowd import Crowd
from evacapp.study.schema.people import Group

INTERVAL = 1.0
"""People look about them again after this many seconds."""
CONDUCT_FIGURES = ("parties", "party_gap", "parties_split", "followed", "turned_back", "no_usable_way")
"""The columns that it may add to an ensemble's rows."""


@dataclass(frozen=True, eq=False)
class Conduct:
    """What all runs share. `ways` and `choices` are by epoch, and `starts` the times (s) at which those begin.

    Those who set out alike have one *home*, which `homes` gives by group and first goal. By home, `by_exit` has the
    goal to each exit that they may follow others to, and `detours` the rank of each goal that smoke may turn them to.
    """

    groups: tuple[Group, ...]
    grid: Grid
    lines: Sightlines
    starts: tuple[float, ...]
    ways: list[np.ndarray]
    choices: list[route_choice.Choices]
    singles: parties.SingleExits
    homes: np.ndarray
    by_exit: np.ndarray
    detours: np.ndarray
    smoke: Hazard | None

    @property
    def keys(self) -> list[str]:
        """The keys of the study that are in use."""
        return [key for group in self.groups for key in group.conduct_keys]

    def controller(self, run: Run, crowd: Crowd, key: int) -> Controller:
        return Chooser(self, engineering(run, self.keys[0]), crowd, key)


def prepare(case: Case) -> Conduct | None:
    """None where nobody is in a party, follows others or avoids smoke."""
    if not any(group.conduct_keys for group in case.study.groups):
        return None
    lines, starts, ways, choices = sightlines_of(case.grid), tuple(case.routes.starts), [], []
    for epoch in range(len(starts)):
        descents = [case.descent(epoch, goal) for goal in range(len(case.routes.goals))]
        ways.append(ways_of(case, epoch, descents, lines))
        choices += [route_choice.choices_of(case, epoch, descents)] if case.population.option_rows else []
    singles, smoke = parties.single_exits_of(case.routes), case.visible_smoke
    smoke = smoke if smoke and len(smoke.smoky) else None
    return Conduct(case.study.groups, case.grid, lines, starts, ways, choices, singles, *_homes(case, singles), smoke)


def _homes(case: Case, singles: parties.SingleExits) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """`Conduct.homes`, `by_exit` and `detours`. Home 0 has no choice."""
    homes = np.zeros((len(case.study.groups), len(case.routes.goals)), np.int64)
    by_exit, detours = [np.full_like(singles.own[0], -1)], [np.full(len(case.routes.goals), -1)]
    for cohort in case.population.cohorts:
        for own in cohort.access.values():
            ranks = detours[0].copy()
            for rank, goals in reversed(list(enumerate(own.detours))):
                ranks[list(goals)] = rank
            for goal in own.goals:
                is_free = goal == own.goals[-1] and has_free_choosers(case.study.groups[cohort.group])
                homes[cohort.group, goal] = len(detours)
                by_exit.append(singles.own[goal] if is_free else by_exit[0])
                detours.append(ranks)
    return homes, np.array(by_exit), np.array(detours)


class Chooser:
    """Steers one run. A party has one *mind*, which is the number of its first member; anybody else has their own."""

    def __init__(self, conduct: Conduct, run: EngineeringRun, crowd: Crowd, key: int) -> None:
        self._conduct, self._run, self._crowd, count = conduct, run, crowd, len(crowd)
        each = np.where(crowd.party >= 0, crowd.party, -1 - np.arange(count))
        _, firsts, among = np.unique(each, return_index=True, return_inverse=True)
        self._mind = firsts[among]
        self._home = conduct.homes[crowd.group, crowd.goal]
        may_follow = conduct.by_exit.max(axis=1)[self._home] >= 0
        self._follows = self._dealt([group.follow_others for group in conduct.groups], may_follow, key)
        self._avoids = self._dealt([group.avoid_smoke for group in conduct.groups], np.ones(count, bool), key >> 1)
        self._thickest = np.array([VISIBILITY_FACTOR / group.turn_back_visibility for group in conduct.groups])
        self._left = np.full((count, MOST_CHANGES), -1)
        self._memory = SmokeMemory(np.zeros((count, len(conduct.ways[0])), "f4"), *np.zeros((3, count), bool))
        self._pace, self._standing = crowd.speed.copy(), np.full(len(conduct.lines.link), parties.NOBODY)
        self._extinction, self._frame = np.zeros(len(conduct.lines.link), "f4"), -1
        self._closing_up = ClosingUp(conduct.grid, conduct.lines, run, crowd)

    def _dealt(self, shares: list[float], among: np.ndarray, key: int) -> np.ndarray:
        """Each group's share of some people, as nearly as whole parties allow and exactly so on average."""
        chosen, numbers = np.zeros(len(among), bool), uniforms(key, len(among) + len(shares))
        for group in np.flatnonzero(shares):
            minds = np.unique(self._mind[among & (self._crowd.group == group)])
            count = int(shares[group] * len(minds) + numbers[len(among) + group])
            chosen[minds[np.argsort(numbers[minds])[:count]]] = True
        return np.asarray(chosen[self._mind])

    def __call__(self, now: float) -> float:
        conduct, crowd, seen = self._conduct, self._crowd, self._run.snapshot()
        epoch = bisect_right(conduct.starts, now) - 1
        ways, goal, party = conduct.ways[epoch], seen.goal.astype(np.int64), crowd.party[seen.person]
        free, moving = ~self._run.engaged[seen.person], crowd.start[seen.person] <= now
        if len(slowed := seen.person[~free & (self._pace != crowd.speed)[seen.person]]):
            self._run.set_speed(slowed, crowd.speed[slowed])
            self._pace[slowed] = crowd.speed[slowed]
        bound = np.flatnonzero(free & (party >= 0))
        bound = bound[np.argsort(party[bound], kind="stable")]
        decides = free.copy()
        if len(bound):
            leader = parties.leaders(
                ways, parties.Members(seen.person[bound], party[bound], seen.cell[bound], goal[bound])
            )
            decides[bound] = leader == np.arange(len(bound))
        if conduct.choices and now % route_choice.INTERVAL == 0:
            self._by_queues(epoch, seen, goal, decides, moving)
        if (looks := decides & moving & self._follows[seen.person]).any():
            leads = free & moving & crowd.evacuates[seen.person]
            people = Followers(seen.cell, goal, leads, looks, self._mind[seen.person], self._home[seen.person])
            follow(conduct.lines, ways, conduct.by_exit, people, self._left, self._memory.given_up)
        if conduct.smoke and (looks := decides & moving & self._avoids[seen.person]).any():
            goal[looks] = self._by_smoke(conduct.smoke, now, ways, seen, goal, looks)
        if len(bound):
            members = parties.Members(seen.person[bound], party[bound], seen.cell[bound], goal[bound])
            parties.take_one_exit(ways, conduct.singles, members, leader, (goal != seen.goal)[bound])
            goal[bound] = members.goal
            self._keep_together(ways, seen, members, moving)
        if (changes := goal != seen.goal).any():
            self._run.redirect(seen.person[changes], goal[changes])
        if moving[bound].any():
            self._closing_up.act(ways, Snapshot(seen.person, seen.cell, seen.xy, goal), free & moving, INTERVAL)
        return now + INTERVAL

    def _by_queues(self, epoch: int, seen: Snapshot, goal: np.ndarray, decides: np.ndarray, moving: np.ndarray) -> None:
        """No queue sends anybody by a way that they gave up for smoke, or from an exit that they followed others to."""
        crowd, mind, ways = self._crowd, self._mind[seen.person], self._conduct.ways[epoch]
        ruled_out = self._memory.given_up[mind] > 0
        led = np.flatnonzero(self._left[mind, 0] >= 0)
        ruled_out[led] |= ways["exit"][goal[led], seen.cell[led], None] != ways["exit"][:, seen.cell[led]].T
        chooses = np.where(decides, crowd.chooses[seen.person], -1)
        heads = np.where(decides, np.bincount(mind)[mind], crowd.party[seen.person] < 0)
        heads[self._run.engaged[seen.person]] = 1
        choices, speed = self._conduct.choices[epoch], crowd.speed[seen.person]
        route_choice.choose_quickest(choices, seen.cell, goal, speed, chooses, heads * moving, ruled_out)

    def _by_smoke(
        self, smoke: Hazard, now: float, ways: np.ndarray, seen: Snapshot, goal: np.ndarray, looks: np.ndarray
    ) -> np.ndarray:
        """The goals of those who look."""
        if (frame := min(int(now / smoke.interval), len(smoke.slowing) - 1)) != self._frame:
            self._extinction[smoke.smoky], self._frame = extinction_of(smoke.slowing[frame]), frame
        who, before = seen.person[looks], seen.goal[looks].astype(np.int64)
        thickest = self._thickest[self._crowd.group[who]]
        people = Lookers(seen.cell[looks], before, goal[looks], thickest, self._mind[who], self._home[who])
        avoid_smoke(self._conduct.lines, ways, self._extinction, self._conduct.detours, people, self._memory)
        return people.goal

    def _keep_together(self, ways: np.ndarray, seen: Snapshot, members: parties.Members, moving: np.ndarray) -> None:
        crowd, who = self._crowd, members.person
        self._standing[seen.cell[moving]] = crowd.party[seen.person[moving]]
        pace = parties.keeping_together(self._conduct.lines, ways, members, crowd.speed, self._standing)
        self._standing[seen.cell] = parties.NOBODY
        if (changes := pace != self._pace[who]).any():
            self._run.set_speed(who[changes], pace[changes])
            self._pace[who] = pace

    def figures(self) -> dict[str, np.ndarray]:
        """The figures of whichever keys are in use. Those of following and of smoke count people."""
        keys, flags, figures = self._conduct.keys, dict[str, np.ndarray](), dict[str, np.ndarray]()
        if "party_size" in keys:
            figures |= parties.party_figures(self._crowd.party, self._run.record())
        if "follow_others" in keys:
            flags |= {"followed": self._left[:, 0] >= 0}
        if "avoid_smoke" in keys:
            flags |= {"turned_back": self._memory.turned, "no_usable_way": self._memory.cornered}
        return figures | {name: np.array(np.count_nonzero(each[self._mind])) for name, each in flags.items()}
