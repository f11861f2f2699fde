"""Choosing the quickest way out, with the queues on the way to each counted. It serves every model."""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from evacapp.behaviour.interface import Controller
from evacapp.models.interface import Snapshot
from evacapp.models.run import Run
from evacapp.runtime.kernel import inlined, kernel
from evacapp.scenario.case import Case
from evacapp.scenario.population.crowd import Crowd
from evacapp.scenario.routing.descent import Descent
from evacapp.scenario.routing.routes import SECOND_BEST

INTERVAL = 4.0
"""People who seek the quickest exit look again after this many seconds."""
LOYALTY = 0.9
HESITATION = 10.0
"""Somebody changes exit only for one that takes less than `LOYALTY` times as long, less this many seconds."""
_RINGS = 128
"""Those heading for a passage are counted by their distance from it, in metres up to this."""

STEP = np.dtype([("metres", "f4"), ("gate", "i4"), ("flow_limit", "i4"), ("after", "i4"), ("open", "?")], align=True)


class Choices(NamedTuple):
    """`steps` is by goal and cell, and `options` has a row for each list of goals, padded with −1."""

    steps: np.ndarray
    options: np.ndarray
    headway: np.ndarray


@dataclass(frozen=True)
class RouteChoice:
    """`choices` are those of each epoch, and `starts` the times (s) at which the epochs begin."""

    choices: list[Choices]
    starts: tuple[float, ...]

    def controller(self, run: Run, crowd: Crowd, key: int) -> Controller:
        def look_again(now: float) -> float:
            seen = run.snapshot()
            goal = reconsidered(self.choices[bisect_right(self.starts, now) - 1], crowd, seen, now)
            changes = (goal != seen.goal) & ~run.engaged[seen.person]
            run.redirect(seen.person[changes], goal[changes])
            return now + INTERVAL

        return look_again


def prepare(case: Case) -> RouteChoice | None:
    """None where nobody chooses by the queues, or where `conduct` makes that choice together with its own."""
    if not case.population.option_rows or any(group.conduct_keys for group in case.study.groups):
        return None
    starts, goals = tuple(case.routes.starts), range(len(case.routes.goals))
    return RouteChoice(
        [choices_of(case, epoch, (case.descent(epoch, goal) for goal in goals)) for epoch in range(len(starts))], starts
    )


def choices_of(case: Case, epoch: int, descents: Iterable[Descent]) -> Choices:
    """The choices in an epoch, from the descent to each goal."""
    steps = np.zeros((len(case.routes.goals), len(case.grid)), STEP)
    for goal, (own, way) in enumerate(zip(steps, descents, strict=True)):
        own["metres"], own["gate"], own["flow_limit"], own["after"] = (
            way.metres,
            way.gate,
            way.flow_limit,
            way.gate[way.onward],
        )
        own["open"] = case.routes.field(epoch, goal) < SECOND_BEST / 2
    rows = list(case.population.option_rows)
    options = np.full((len(rows), max(map(len, rows), default=0)), -1)
    for padded, row in zip(options, rows, strict=True):
        padded[: len(row)] = row
    return Choices(steps, options, 1 / case.routes.capacities_at(case.routes.starts[epoch]))


def reconsidered(choices: Choices, crowd: Crowd, seen: Snapshot, now: float) -> np.ndarray:
    """The goal of each of those inside. They decide in turn, each knowing what the earlier ones have done."""
    goal, who = seen.goal.astype(np.int64), seen.person
    heads, ruled_out = (crowd.start[who] <= now).astype(np.int64), np.zeros((len(who), len(choices.steps)), bool)
    choose_quickest(choices, seen.cell, goal, crowd.speed[who], crowd.chooses[who], heads, ruled_out)
    return goal


@kernel
def choose_quickest(
    choices: Choices,
    cell: np.ndarray,
    goal: np.ndarray,
    speed: np.ndarray,
    chooses: np.ndarray,
    heads: np.ndarray,
    ruled_out: np.ndarray,
) -> None:
    """Change `goal` for those who have a quicker one. `ruled_out` is by person and goal.

    `heads` is how many people on the move each stands for: a whole party, or none before they start.
    """
    heading = np.zeros((len(choices.headway), _RINGS + 1), np.float32)
    for person in range(len(cell)):
        if heads[person]:
            _enter(choices.steps[goal[person]], heading, cell[person], heads[person], False)
    for flow_limit in range(len(heading)):
        heading[flow_limit] = np.cumsum(heading[flow_limit])
    for person in range(len(cell)):
        if chooses[person] >= 0:
            here, best = cell[person], goal[person]
            least = LOYALTY * _duration(choices, heading, best, here, speed[person]) - HESITATION
            for option in choices.options[chooses[person]]:
                step = choices.steps[option, here]
                if option >= 0 and step.open and step.metres < least * speed[person] and not ruled_out[person, option]:
                    time = _duration(choices, heading, option, here, speed[person])
                    best, least = (option, time) if time < least else (best, least)
            if best != goal[person] and heads[person]:
                _enter(choices.steps[goal[person]], heading, here, -heads[person], True)
                _enter(choices.steps[best], heading, here, heads[person], True)
            goal[person] = best


@inlined
def _ring(steps: np.ndarray, cell: int, gate: int) -> int:
    return min(max(int(steps[cell].metres - steps[gate].metres), 0), _RINGS - 1)


@inlined
def _enter(steps: np.ndarray, heading: np.ndarray, cell: int, count: int, summed: bool) -> None:
    """Count somebody at every passage on their way: in their ring, or if the counts are `summed` from there out."""
    gate = steps[cell].gate
    while gate >= 0:
        ring = _ring(steps, cell, gate) + 1
        for further in range(ring, _RINGS + 1 if summed else ring + 1):
            heading[steps[gate].flow_limit, further] += count
        gate = steps[gate].after


@inlined
def _duration(choices: Choices, heading: np.ndarray, goal: int, cell: int, speed: float) -> float:
    """The walk, or the wait for those who are nearer the worst passage and the walk on from there."""
    steps = choices.steps[goal]
    time, gate = steps[cell].metres / speed, steps[cell].gate
    while gate >= 0:
        flow_limit, ring = steps[gate].flow_limit, _ring(steps, cell, gate)
        ahead = (heading[flow_limit, ring] + heading[flow_limit, ring + 1]) / 2
        time, gate = max(time, ahead * choices.headway[flow_limit] + steps[gate].metres / speed), steps[gate].after
    return float(time)
