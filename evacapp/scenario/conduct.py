"""What parties, followers and those who avoid smoke need of a case: the goals that they may change to."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from evacapp.findings import Finding
from evacapp.fire.tenability import SLOWING
from evacapp.scenario.hazard.conditions import Hazard
from evacapp.scenario.population.parties import PartyPlan
from evacapp.scenario.population.sampling import Access, Cohort, Population
from evacapp.scenario.routing.alternatives import ways_round_smoke
from evacapp.scenario.routing.routes import Goal, Routes
from evacapp.study.schema.behaviour.conduct import TURN_BACK
from evacapp.study.schema.people import Group
from evacapp.study.schema.study import Study
from evacapp.text.advice import advised
from evacapp.text.message import tr

_THINNEST = 0.05
"""Smoke of less extinction (1/m) than this turns nobody from a door within 120 m, so no way round it is sought."""


def study_with_smoke(study: Study) -> Study | None:
    """The study whose hazard holds the smoke that people see; None if nobody avoids smoke, or there is no fire."""
    if study.fire is None or not any(group.avoid_smoke for group in study.groups):
        return None
    return study.model_copy(update={"fire": study.fire.model_copy(update={"slows": True})})


def extinction_of(slowing: np.ndarray) -> np.ndarray:
    """The extinction (1/m) that leaves people some shares of their speed. It is no more than 11 /m."""
    return np.asarray((1 - slowing.astype(np.float32)) / np.float32(SLOWING))


def has_free_choosers(group: Group) -> bool:
    """Whether anybody is left when `exit_shares` have been dealt. They are on a cohort's last way."""
    return sum(group.exit_shares.values()) < 1 - 1e-6


@dataclass(eq=False)
class ConductPlanner:
    """Adds to a case's `goals` and `findings`. `routes` have the scenario's doors shut."""

    study: Study
    routes: Routes
    goals: dict[Goal, int]
    smoke: Hazard | None
    findings: list[Finding]
    _round_smoke: dict[Goal, list[Goal]] = field(default_factory=dict)

    def planned(self, population: Population) -> Population:
        """The population with its parties, and with the goals that people may change to."""
        if not any(group.conduct_keys or group.turn_back_visibility != TURN_BACK for group in self.study.groups):
            return population
        load = np.zeros(population.grid_size)
        for cohort in population.cohorts:
            load[cohort.cells] += bool(self.study.groups[cohort.group].avoid_smoke) * cohort.count / len(cohort.cells)
        cohorts = tuple(self._cohort(cohort, load) for cohort in population.cohorts)
        for number, group in enumerate(self.study.groups):
            if own := [cohort for cohort in cohorts if cohort.group == number and cohort.count]:
                self.findings += [Finding("conduct-unused", "warning", text) for text in self._unused(group, own)]
        return replace(population, cohorts=cohorts)

    def _cohort(self, cohort: Cohort, load: np.ndarray) -> Cohort:
        group, access = self.study.groups[cohort.group], {}
        for key, own in cohort.access.items():
            ends = [self._end(goal) for goal in own.goals]
            singles = [each for end in ends for each in self._single_exits(end)] if group.party_shares else []
            if group.party_shares and ends[-1].refuges:
                singles += self._refuges(ends[-1])
            if self._may_follow(group, own):
                singles += self._single_exits(ends[-1])
            ranks = self._detours(group, ends[-1], load) if group.avoid_smoke and len(self._smoky) else []
            if group.party_shares and ranks:
                self._numbers(self._single_exits(self._any_exit(ends[-1])))
            access[key] = replace(own, single_exits=self._numbers(singles), detours=tuple(map(self._numbers, ranks)))
        plan = PartyPlan(group.party_shares, bool(group.positions or group.file), self._links)
        return replace(cohort, access=access, parties=plan if group.party_shares else None)

    def _may_follow(self, group: Group, own: Access) -> bool:
        first = list(self.goals)[own.goals[-1]]
        return bool(group.follow_others) and has_free_choosers(group) and not first.waypoint and len(first.exits) > 1

    def _end(self, number: int) -> Goal:
        goals = list(self.goals)
        while goals[number].then >= 0:
            number = goals[number].then
        return goals[number]

    def _single_exits(self, end: Goal) -> list[Goal]:
        """A goal for each of several exits. They are the ones that `choice = "quickest"` has."""
        exits = [each for each in end.exits if each not in self.routes.closed] if len(end.exits) > 1 else []
        return [replace(end, exits=(each,), fallback=end.exits) for each in exits]

    def _refuges(self, end: Goal) -> list[Goal]:
        return [replace(end, exits=(each,), fallback=end.exits) for each in end.refuges]

    def _any_exit(self, end: Goal) -> Goal:
        return Goal(self.routes.anywhere or end.exits, barred=end.barred, refuges=end.refuges)

    def _detours(self, group: Group, end: Goal, load: np.ndarray) -> list[list[Goal]]:
        """The ways to a group's own exits; then those to any exit; and then the refuges of those who need one."""
        ends = dict.fromkeys([*[end] * has_free_choosers(group), self._any_exit(end)])
        ranks = [[*(self._single_exits(each) or [each]), *self._ways_round(each, load)] for each in ends]
        return ranks + [self._refuges(end)] * bool(end.refuges)

    def _ways_round(self, end: Goal, load: np.ndarray) -> list[Goal]:
        if end not in self._round_smoke:
            self._round_smoke[end], are_enough = ways_round_smoke(self.routes, end, load, self._smoky)
            message = advised(
                tr(
                    "Smoke reaches more doors and stairs than ways round are worked out for. Those who avoid smoke "
                    "can change exit, and go round the busiest of them only."
                ),
                tr("To keep people from another, shut it at a time."),
            )
            if not are_enough and all(finding.code != "detours-limited" for finding in self.findings):
                self.findings.append(Finding("detours-limited", "warning", message))
        return self._round_smoke[end]

    def _numbers(self, goals: list[Goal]) -> tuple[int, ...]:
        return tuple(dict.fromkeys(self.goals.setdefault(goal, len(self.goals)) for goal in goals))

    @cached_property
    def _links(self) -> np.ndarray:
        return np.where(self.routes.grid.seam, -1, self.routes.grid.link).astype(np.int64)

    @cached_property
    def _smoky(self) -> np.ndarray:
        """The cells that have smoke worth heeding at any time."""
        if self.smoke is None or not len(self.smoke.smoky):
            return np.empty(0, int)
        return np.asarray(self.smoke.smoky[extinction_of(self.smoke.slowing.min(axis=0)) > _THINNEST])

    def _unused(self, group: Group, cohorts: list[Cohort]) -> Iterator[str]:
        """Why a key of a group does not hold, in a scenario that has people in it."""
        routes = [own for cohort in cohorts for own in cohort.access.values()]
        if group.party_shares and all(cohort.count < 2 for cohort in cohorts):
            yield advised(
                tr(
                    'The party size of group "{group}" has no effect, since its people are one to a place, and '
                    "parties are formed within a group, on one floor.",
                    group=group.name,
                ),
                tr("Put their members into one group, or remove party_size."),
            )
        elif group.party_shares and group.file and len({cohort.floor for cohort in cohorts}) < len(cohorts):
            yield advised(
                tr(
                    'Rows in the file of group "{group}" that differ in exit or profile are never in one party.',
                    group=group.name,
                ),
                tr("To mix them, leave those columns out and give speeds, or state positions and a mix of profiles."),
            )
        if group.follow_others and not any(self._may_follow(group, own) for own in routes):
            yield advised(
                tr(
                    'Following others has no effect in group "{group}", since none of them has a choice of exits: '
                    "they have one only, or all have their routes assigned.",
                    group=group.name,
                ),
                tr("Give them a choice, in place of exit_shares, a door or via, or remove follow_others."),
            )
        if group.turn_back_visibility != TURN_BACK and not group.avoid_smoke:
            yield advised(
                tr(
                    'The visibility at which group "{group}" turns back has no effect, since nobody in it avoids '
                    "smoke.",
                    group=group.name,
                ),
                tr("State avoid_smoke, or remove turn_back_visibility."),
            )
        if group.avoid_smoke:
            yield from self._smoke_unused(group, routes)

    def _smoke_unused(self, group: Group, routes: list[Access]) -> Iterator[str]:
        if self.smoke is None:
            yield advised(
                tr('Avoiding smoke has no effect in group "{group}" in a scenario with no fire.', group=group.name),
                tr("Add [fire], or remove avoid_smoke."),
            )
        elif len(self.smoke.smoky) and not len(self._smoky):
            yield advised(
                tr(
                    'Avoiding smoke has no effect in group "{group}", since the smoke in the data of the fire is too '
                    "thin to turn anybody: its extinction is never much above {thinnest:g /m}.",
                    group=group.name,
                    thinnest=_THINNEST,
                ),
                tr("Check the data, or remove avoid_smoke."),
            )
        elif not len(self._smoky):
            yield advised(
                tr(
                    'Avoiding smoke has no effect in group "{group}", since the data of the fire show no smoke.',
                    group=group.name,
                ),
                tr("For avoid_smoke, they need visibility, extinction or soot density."),
            )
        elif all(len({goal for rank in own.detours for goal in rank}) < 2 for own in routes):
            yield tr(
                'Avoiding smoke turns nobody back in group "{group}", since no other exit, stair or door leads round '
                "the smoke. They go on through it.",
                group=group.name,
            )
