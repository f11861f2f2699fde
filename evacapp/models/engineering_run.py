"""What controllers can do to the people of an engineering model's run."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from evacapp.grid.cells import Grid
from evacapp.grid.layout import OFF_STAIR
from evacapp.models.interface import RunFlows, RunRecord, Snapshot
from evacapp.models.run import Run
from evacapp.scenario.population.crowd import Crowd


class EngineeringRun(Run):
    """A run in which people have their own speeds, and can be held or taken off the floor.

    The time for which somebody is held or away is a *planned wait*: it is neither queueing nor a sign of a jam.
    Methods take people by their numbers in the crowd, each at most once, and pass over those who have left.
    People who arrive during the run begin it off the floor.
    """

    def __init__(self, state: Any, epoch_ends: Sequence[float], crowd: Crowd, grid: Grid, flows: RunFlows) -> None:
        super().__init__(state, epoch_ends)
        self._crowd, self._grid, self.flow_factor = crowd, grid, flows.factor
        self._waiting_since: dict[int, float] = {}
        self._held, self._away = np.zeros(len(crowd), bool), crowd.arrives >= 0
        self._leaders: dict[int, int] = {}
        self._waited: np.ndarray | None = None
        self._detours: np.ndarray | None = None
        self._goals, self._gone = crowd.goal, np.zeros(len(crowd), bool)

    @property
    @abstractmethod
    def now(self) -> float:
        """The time (s from ignition) that the run has reached."""

    @property
    def has_planned_waits(self) -> bool:
        return bool(self._waiting_since)

    def redirect(self, people: np.ndarray, goals: np.ndarray) -> None:
        super().redirect(people, goals)
        self._goals = self._goals.copy()
        self._goals[people] = goals

    def arrivals(self) -> np.ndarray:
        """Those who have reached a waypoint or left the building since this was last asked."""
        goals, gone = self._state.people["goal"].copy(), self._state.exit >= 0
        arrived = np.flatnonzero((goals != self._goals) | (gone != self._gone))
        self._goals, self._gone = goals, gone
        return arrived

    def cells_of(self, people: np.ndarray) -> np.ndarray:
        """The cells that some people are in, or were in last."""
        return np.asarray(self._state.people["cell"][people], np.int64)

    def goals_of(self, people: np.ndarray) -> np.ndarray:
        """The goals that some people have now."""
        return np.asarray(self._state.people["goal"][people], np.int64)

    def times_out(self, people: np.ndarray) -> np.ndarray:
        """When (s) some people left the building; infinite for those who have not."""
        return np.asarray(self._state.out[people])

    def exits_of(self, people: np.ndarray) -> np.ndarray:
        """The flow limits that some people left by; −1 for those who have not."""
        return np.asarray(self._state.exit[people])

    def are_on_floor(self, people: np.ndarray) -> np.ndarray:
        """Whether each of some people is on a floor or a stair."""
        return np.asarray((self._state.exit[people] < 0) & ~self._away[people])

    def are_held(self, people: np.ndarray) -> np.ndarray:
        """Whether a controller keeps each of some people from walking."""
        return np.asarray(self._held[people])

    def set_speed(self, people: np.ndarray, speeds: np.ndarray) -> None:
        """Give some people other free speeds on the level (m/s). To stop them, use `hold`."""
        if not np.all(np.isfinite(speeds) & np.greater(speeds, 0)):
            raise ValueError("speeds must be above 0; hold people to stop them")  # not translated
        self._set_speed(people, speeds)

    @abstractmethod
    def may_change_places(self, people: np.ndarray) -> np.ndarray:
        """Whether each of some people on the floor is clear of any flow limit at which they may have taken a turn."""

    @abstractmethod
    def change_places(self, people: np.ndarray, others: np.ndarray) -> None:
        """Let pairs of neighbours who walk, with no flow limit between them, take each other's place in a queue."""

    @abstractmethod
    def give_way(self, people: np.ndarray, seconds: float) -> None:
        """Make some people who walk let others go first at a flow limit for a while, if that leaves no turn unused."""

    def _exchange(self, people: np.ndarray, others: np.ndarray, *fields: str) -> None:
        for field in fields:
            values = self._state.people[field]
            values[people], values[others] = values[others], values[people]

    def hold(self, people: np.ndarray) -> None:
        """Make some people stand until they are released. Others step round them, or squeeze past."""
        people = self._on_floor(people)
        for person in people.tolist():
            self._waiting_since.setdefault(person, max(self.now, self._crowd.start[person]))
        self._held[people] = True
        self._stop(people)

    def release(self, people: np.ndarray) -> None:
        """Let those who are held walk on, though not before their own start times. The removed need `put_back`."""
        people = np.array([person for person in self._on_floor(people) if person in self._waiting_since], np.int64)
        for person in people.tolist():
            self._end_wait(person, self.now)
        self._held[people] = False
        self._resume(people, np.maximum(self._crowd.start[people], self.now))

    def remove(self, people: np.ndarray) -> None:
        """Take some people off the floor, as into a lift. They are still inside the building."""
        people = self._on_floor(people)
        self.hold(people)
        self._away[people] = True
        self._take_off(people)
        sections = self._state.passers["section"][people]
        np.add.at(self._state.vacancies, sections[sections >= 0], 1)
        self._state.passers["section"][people] = OFF_STAIR

    def put_back(self, person: int, cell: int) -> bool:
        """Put somebody who is off the floor into a cell, from which they walk on. False if that cell is taken."""
        if not self._away[person]:
            raise ValueError(f"person {person} has not been removed")  # not translated
        if not 0 <= cell < len(self._grid) or self._grid.sink[cell] >= 0:
            raise ValueError(f"cell {cell} is not on a floor")  # not translated
        if not self._put_on(person, cell):
            return False
        self._away[person] = False
        self._leaders.pop(person, None)
        if self._held[person]:
            self.release(np.array([person]))
        else:
            self._resume(np.array([person]), np.array([max(self._crowd.start[person], self.now)]))
        return True

    def shift(self, person: int, cell: int) -> bool:
        """Stand somebody who is held in another cell, with no door between. False if that cell is taken."""
        if not self._is_free(cell):
            return False
        self._take_off(np.array([person]))
        return self._put_on(person, cell)

    def attach(self, people: np.ndarray, leader: int) -> None:
        """Take some people off the floor, to go wherever another goes, as those who push a bed do."""
        self.remove(people)
        self._leaders.update(dict.fromkeys(people.tolist(), leader))

    def let_out(self, person: int) -> None:
        """End the journey of somebody who is attached, at the time and the exit at which their leader left."""
        leader, state = self._leaders.pop(person), self._state
        state.out[person], state.exit[person] = state.out[leader], state.exit[leader]
        self._end_wait(person, state.out[leader])
        self._progress["inside"] -= 1

    def dismiss(self, people: np.ndarray) -> None:
        """Take some people whose times do not count out of the run for good."""
        people = people[np.isinf(self._state.out[people])]
        self.remove(people)
        for person in people.tolist():
            self._leaders.pop(person, None)
            self._end_wait(person, self.now)
        self._state.out[people], self.engaged[people] = self.now, False
        self._progress["inside"] -= len(people)

    def abandon(self, people: np.ndarray) -> None:
        """Leave some people who are held standing for good."""
        for person in people.tolist():
            self._end_wait(person, self.now)
        self.unaided[people], self.engaged[people] = True, False

    def add_detours(self, people: np.ndarray, seconds: np.ndarray) -> None:
        """Note that errands add some seconds to people's free walks, or save them, so that these are not queueing."""
        self._detours = np.full(len(self._crowd), np.nan) if self._detours is None else self._detours
        self._detours[people] = np.nan_to_num(self._detours[people]) + seconds

    def whereabouts(self) -> Snapshot:
        seen = self.snapshot()
        carried = [person for person, leader in self._leaders.items() if self.are_on_floor(np.array(leader))]
        if not carried:
            return seen
        rows = np.searchsorted(seen.person, [*seen.person, *(self._leaders[person] for person in carried)])
        person = np.concatenate([seen.person, carried])
        order = np.argsort(person)
        return Snapshot(person[order], seen.cell[rows[order]], seen.xy[rows[order]], seen.goal[rows[order]])

    def record(self) -> RunRecord:
        if self._waited is None and self._detours is None and not self._waiting_since:
            return super().record()
        waited = np.zeros(len(self._crowd)) if self._waited is None else self._waited.copy()
        for person, since in self._waiting_since.items():
            waited[person] += max(self.now - since, 0.0)
        return replace(super().record(), waited=waited, detours=self._detours)

    def _end_wait(self, person: int, time: float) -> None:
        self._waited = np.zeros(len(self._crowd)) if self._waited is None else self._waited
        self._waited[person] += max(time - self._waiting_since.pop(person, time), 0.0)

    def _on_floor(self, people: np.ndarray) -> np.ndarray:
        people = np.asarray(people, np.int64)
        return np.asarray(people[self.are_on_floor(people)])

    def _with_those_inside(self, maps: np.ndarray, people: np.ndarray) -> np.ndarray:
        """Add to the maps the time that some people have spent in their present cells."""
        now, cells = self.now, people["cell"]
        np.add.at(maps[:, 0], cells, now - people["came"])
        np.add.at(maps[:, 2], cells, np.maximum(now - np.maximum(people["came"], people["start"]), 0))
        maps[cells[people["evacuates"]], 4] = now
        return maps

    @abstractmethod
    def _set_speed(self, people: np.ndarray, speeds: np.ndarray) -> None:
        """Store free speeds (m/s) that have been checked."""

    @abstractmethod
    def _stop(self, people: np.ndarray) -> None:
        """Make people stand as if they had not started yet, and never would."""

    @abstractmethod
    def _resume(self, people: np.ndarray, times: np.ndarray) -> None:
        """Give people who stand their new start times (s)."""

    @abstractmethod
    def _take_off(self, people: np.ndarray) -> None:
        """Clear the places of people who stand."""

    @abstractmethod
    def _is_free(self, cell: int) -> bool:
        """Whether nobody stands in a cell."""

    @abstractmethod
    def _put_on(self, person: int, cell: int) -> bool:
        """Stand somebody in a cell, if it is free."""
