"""Goals that lead to a place inside the building."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate

import numpy as np

from evacapp.findings import InputError
from evacapp.scenario.population.sampling import Cohort
from evacapp.scenario.routing.routes import Goal, Routes
from evacapp.text.message import tr

MOST_TARGET_CELLS = 12_000_000
"""Each target has fields over the whole grid, of about 100 bytes a cell."""


@dataclass(eq=False)
class Targets:
    """Adds targets to the `goals` of a case. `routes` have the scenario's doors shut."""

    routes: Routes
    goals: dict[Goal, int]
    numbers: set[int] = field(default_factory=set)

    @cached_property
    def _stated(self) -> list[Goal]:
        return list(self.goals)

    def ends(self, cohorts: Iterable[Cohort]) -> Iterator[tuple[Cohort, tuple[bool, float], int]]:
        """The last leg of each route of some cohorts, with the `Profile.access` of those who take it."""
        for cohort in cohorts:
            for key, access in cohort.access.items():
                for number in access.goals:
                    while self._stated[number].then >= 0:
                        number = self._stated[number].then
                    yield cohort, key, number

    def end(self, number: int) -> Goal:
        """A goal that is no target, by its number."""
        return self._stated[number]

    def leading_to(self, cells: Iterable[int], end: int, *, same_floor: bool = False) -> Goal:
        """The goal that leads to the nearest of some cells, for people whose journey has an `end`."""
        own = self._stated[end]
        stairs = self.routes.grid.layout.of_kind("landing") if same_floor else ()
        barred, waypoint = own.barred | frozenset(stairs), tuple(map(int, cells))
        return replace(own, waypoint=waypoint, then=end, avoided=frozenset(), barred=barred, reenters=not same_floor)

    def reaches(self, goal: Goal, *, as_drawn: bool = False) -> np.ndarray:
        """For each cell, whether there is a way to a goal at any time; or with every door open."""
        return np.asarray(self.routes.reaches(goal) if as_drawn else self.reaches_from(goal)[0])

    def reaches_from(self, goal: Goal) -> np.ndarray:
        """By epoch and cell, whether there is a way to a goal then or later."""
        ways = [self.routes.reaches(goal, self.routes.shut(time)) for time in self.routes.starts]
        return np.array(list(accumulate(ways[::-1], np.logical_or))[::-1])

    def add(self, goal: Goal) -> int:
        """The number of a target."""
        self.numbers.add(number := self.goals.setdefault(goal, len(self.goals)))
        if len(self.numbers) > (most := MOST_TARGET_CELLS // (len(self.routes.grid) * len(self.routes.starts))):
            message = tr(
                "the lifts, the helpers and the itineraries lead to more than {most} places, which is the limit for a "
                "building of this size. State fewer stops, or assess the floors apart.",
                most=most,
            )
            raise InputError("too-many-stops", message)
        return number
