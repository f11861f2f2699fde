"""Drawing the people of one run. They depend on the seed, the run and their group, and not on the model."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from evacapp.models.interface import Crowd
from evacapp.runtime.kernel import kernel
from evacapp.runtime.streams import random_share, stream_key, uniforms
from evacapp.study.distributions import Distribution


@dataclass(frozen=True, eq=False)
class Cohort:
    """A group, or its part on one floor: `count` people, each in a different one of `cells`.

    They take the cells in order if `fixed`, and else at random. `alarm` is when they are warned (s from ignition).
    """

    name: str
    group: int
    floor: str | None
    count: int
    cells: np.ndarray
    fixed: bool
    goal: int
    speed: Distribution
    detection: float
    alarm: float
    pre_evacuation: Distribution


@dataclass(frozen=True, eq=False)
class Population:
    """The cohorts in the study's order, on a grid of `grid_size` cells."""

    cohorts: tuple[Cohort, ...]
    grid_size: int

    def __len__(self) -> int:
        return sum(cohort.count for cohort in self.cohorts)

    @property
    def top_speed(self) -> float:
        return max(float(cohort.speed.quantile(np.array([0.99]))[0]) for cohort in self.cohorts)

    @property
    def usual_speed(self) -> float:
        """The mean of the cohorts' medians."""
        medians = [cohort.speed.quantile(np.array([0.5]))[0] for cohort in self.cohorts]
        return float(np.average(medians, weights=[cohort.count for cohort in self.cohorts]))

    @cached_property
    def placing_order(self) -> list[int]:
        """Those with the fewest cells to choose from go first."""
        return sorted(range(len(self.cohorts)), key=lambda n: (not self.cohorts[n].fixed, len(self.cohorts[n].cells)))

    @cached_property
    def _labels(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        counts = [cohort.count for cohort in self.cohorts]
        groups, goals = np.repeat([(c.group, c.goal) for c in self.cohorts], counts, axis=0).T
        return np.cumsum([0, *counts]), groups.copy(), goals.copy()

    def sample(self, seed: int, run: int) -> Crowd:
        first, groups, goals = self._labels
        cell, speed, start = np.empty(len(goals), np.int64), np.empty(len(goals)), np.empty(len(goals))
        detected, warned = np.empty((2, len(goals)))
        taken = np.zeros(self.grid_size, bool)
        for n in self.placing_order:
            cohort, members = self.cohorts[n], slice(first[n], first[n + 1])
            who = (seed, run, cohort.name, cohort.floor or "")
            if cohort.fixed:
                cell[members], taken[cohort.cells] = cohort.cells, True
            else:
                _scatter(cell[members], cohort.cells, taken, stream_key(*who, "place"))
            speed[members] = _draw(cohort.speed, cohort.count, who, "speed")
            detected[members], warned[members] = cohort.detection, cohort.alarm
            start[members] = cohort.alarm + _draw(cohort.pre_evacuation, cohort.count, who, "start")
        return Crowd(groups, cell, goals, speed, detected, warned, start)


def _draw(distribution: Distribution, count: int, who: tuple[int, int, str, str], purpose: str) -> np.ndarray | float:
    if distribution.value is not None:
        return distribution.value
    return distribution.quantile(uniforms(stream_key(*who, purpose), count))


@kernel
def _scatter(chosen: np.ndarray, cells: np.ndarray, taken: np.ndarray, key: int) -> None:
    """Give each person a cell that is not taken. The caller has made sure that there are enough."""
    draws = 0
    for person in range(len(chosen)):
        while True:
            cell = cells[int(random_share(key, draws) * len(cells))]
            draws += 1
            if not taken[cell]:
                break
        chosen[person], taken[cell] = cell, True
