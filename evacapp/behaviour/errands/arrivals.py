"""People who come in during the run, and those whose times do not count."""

import math
from dataclasses import dataclass

import numpy as np

from evacapp.behaviour.errands.guide import SOONEST, Atlas, atlas_of
from evacapp.behaviour.interface import Controller, engineering
from evacapp.models.run import EngineeringRun, Run
from evacapp.scenario.case import Case
from evacapp.scenario.population.crowd import Crowd

_BESIDE = 5
"""Somebody who arrives takes their own cell, or one of so many nearest to it."""


@dataclass(frozen=True, eq=False)
class Arrivals:
    """`flows` has each group's `arrival_flow` (people/s)."""

    flows: tuple[float, ...]
    atlas: Atlas

    def controller(self, run: Run, crowd: Crowd, key: int) -> Controller:
        return Entrance(self, engineering(run, "arrives"), crowd)


def prepare(case: Case) -> Arrivals | None:
    """None where everybody is there from the start, and evacuates."""
    groups = case.study.groups
    if all(group.arrives is None and group.evacuates for group in groups):
        return None
    return Arrivals(tuple(group.arrival_flow or math.inf for group in groups), atlas_of(case))


class Entrance:
    """Lets people in when their time has come and there is room. It ends a run in which only responders are left."""

    def __init__(self, arrivals: Arrivals, run: EngineeringRun, crowd: Crowd) -> None:
        self._arrivals, self._run, self._crowd = arrivals, run, crowd
        late = np.flatnonzero(crowd.arrives >= 0)
        self._streams: dict[tuple[int, int], list[int]] = {}
        for person in late[np.argsort(crowd.arrives[late], kind="stable")].tolist():
            level = arrivals.atlas.routes.grid.level[crowd.cell[person]]
            self._streams.setdefault((crowd.group[person], level), []).append(person)
        self._free_at = dict.fromkeys(self._streams, 0.0)
        self._responders, self._evacuees = np.flatnonzero(~crowd.evacuates), np.flatnonzero(crowd.evacuates)
        self._last = np.zeros(len(arrivals.flows))

    def __call__(self, now: float) -> float:
        due = min((self._let_in(key, now) for key, people in self._streams.items() if people), default=math.inf)
        if len(self._responders):
            if np.isfinite(self._run.times_out(self._evacuees)).all():
                self._run.dismiss(self._responders)
            due = min(due, now + 5)
        return due

    def _let_in(self, key: tuple[int, int], now: float) -> float:
        crowd, people, kept, full = self._crowd, self._streams[key], [], set[int]()
        headway = 1 / (self._arrivals.flows[key[0]] * self._run.flow_factor)
        free_at, count = max(self._free_at[key], now - SOONEST), 0
        for person in people:
            if max(crowd.arrives[person], free_at) > now:
                break
            count, cell = count + 1, int(crowd.cell[person])
            cells = [] if cell in full else self._arrivals.atlas.nearby(cell)[:_BESIDE]
            if any(self._run.put_back(person, each) for each in cells):
                free_at, self._last[key[0]] = max(free_at, crowd.arrives[person]) + headway, now
            else:
                kept.append(person)
                full.add(cell)
        people[:count], self._free_at[key] = kept, free_at
        return max(crowd.arrives[people[0]], free_at, now + SOONEST) if people else math.inf

    def figures(self) -> dict[str, np.ndarray]:
        """By group, when the last came in."""
        return {"last_arrival": self._last}
