"""A party's one place in a queue: strangers between its members change places with them, or let them go first.

Nobody stops and no turn at a door is left unused, so doors and stairs keep their flow. The party's place is the mean of
its members', so it gains nothing on the others until the first of them is at the door.
"""

from typing import NamedTuple

import numpy as np

from evacapp.behaviour.sight import Sightlines
from evacapp.grid.cells import Grid
from evacapp.models.engineering_run import EngineeringRun
from evacapp.models.interface import Snapshot
from evacapp.runtime.kernel import inlined, kernel
from evacapp.scenario.population.crowd import Crowd

MOST_LOST = 1.0
"""People move up only by the way (m) that they have lost against their free speed, and remember this much of it."""
CLEAR_GAIN = 0.1
"""The metres by which a change of places must move somebody up, and by which their place must be the earlier."""
AT_THE_DOOR, NEAR_THE_DOOR = 0.4, 2.0
"""Once a member is within the first distance (m) of a door, those within the second have that member's place."""


class Queuers(NamedTuple):
    """Those who walk. `behind` is how far (m) each is behind their party's place, and `lost` what they may make up."""

    cell: np.ndarray
    goal: np.ndarray
    behind: np.ndarray
    lost: np.ndarray


class ClosingUp:
    """Keeps the parties of one run together in its queues."""

    def __init__(self, grid: Grid, lines: Sightlines, run: EngineeringRun, crowd: Crowd) -> None:
        self._grid, self._lines, self._run, self._crowd = grid, lines, run, crowd
        self._to_go, self._lost = np.full(len(crowd), np.nan), np.zeros(len(crowd))
        self._members, self._standing = np.flatnonzero(crowd.party >= 0), np.full(len(grid), -1)

    def act(self, ways: np.ndarray, seen: Snapshot, walks: np.ndarray, interval: float) -> None:
        """Let people change places, `interval` seconds after they last did. Only whoever `walks` takes part."""
        crowd, run, to_go = self._crowd, self._run, _to_go(ways, seen.goal, seen.cell)
        walks = walks & np.isfinite(to_go) & ~run.are_held(seen.person)
        who, cell, goal, to_go = seen.person[walks], seen.cell[walks], seen.goal[walks], to_go[walks]
        free = interval * crowd.speed[who] * self._grid.speed_factor[cell]
        lost = np.nan_to_num(np.clip(self._lost[who] + free - (self._to_go[who] - to_go), 0, MOST_LOST))
        people = Queuers(cell, goal, self._behind(who, to_go, ways["to_door"][goal, cell]), lost)
        may_change = (crowd.bulk[who] <= 1) & run.may_change_places(who)
        back, front = _pairs(self._lines, ways, people, may_change, self._standing)
        if len(back):
            run.change_places(who[back], who[front])
            cell[back], cell[front] = cell[front], cell[back]
        gained = to_go - _to_go(ways, goal, cell)
        people.behind[:] -= gained
        self._to_go[:] = np.nan
        self._to_go[who], self._lost[who] = to_go - gained, lost - np.maximum(gained, 0)
        if (yields := _giving_way(self._lines, ways, people, self._standing)).any():
            run.give_way(who[yields], interval)

    def _behind(self, who: np.ndarray, to_go: np.ndarray, to_door: np.ndarray) -> np.ndarray:
        """How far (m) people are behind their party's place. Members who are out count as walking on."""
        crowd, run, members = self._crowd, self._run, self._members
        places, gone = np.full(len(crowd), np.nan), members[run.exits_of(members) >= 0]
        places[who], places[gone] = to_go, (run.times_out(gone) - run.now) * crowd.speed[gone]
        members = members[np.isfinite(places[members])]
        party, places = crowd.party[members], places[members]
        foremost, (behind, lead) = np.full(party.max(initial=0) + 1, np.inf), np.zeros((2, len(crowd)))
        np.minimum.at(foremost, party, places)
        behind[members] = places - np.bincount(party, places)[party] / np.bincount(party)[party]
        lead[members] = places - foremost[party]
        has_begun = (to_door < NEAR_THE_DOOR) & (to_door - lead[who] < AT_THE_DOOR)
        return np.where(has_begun, lead[who], behind[who])


def _to_go(ways: np.ndarray, goal: np.ndarray, cell: np.ndarray) -> np.ndarray:
    return np.asarray(ways["metres"][goal, cell] + ways["later"][goal, cell], float)


@kernel
def _pairs(
    lines: Sightlines, ways: np.ndarray, people: Queuers, may_change: np.ndarray, standing: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Those who move up, and the neighbours who let them by. `standing` is by cell, and is left at −1 throughout."""
    cell, is_free = people.cell, may_change.copy()
    standing[cell] = np.arange(len(cell))
    back, front, count = np.empty(len(cell), np.int64), np.empty(len(cell), np.int64), 0
    for person in np.argsort(-people.behind, kind="mergesort"):
        if not is_free[person] or people.lost[person] <= CLEAR_GAIN:
            continue
        best, most = -1, CLEAR_GAIN
        for k in range(16):
            other = _neighbour(lines, standing, cell[person], k & 3, k >> 2)
            claim = _claim(ways, people, person, other) if other >= 0 and is_free[other] else 0.0
            if claim > most:
                best, most = other, claim
        if best >= 0:
            back[count], front[count], count = person, best, count + 1
            is_free[person] = is_free[best] = False
    standing[cell] = -1
    return back[:count], front[:count]


@inlined
def _neighbour(lines: Sightlines, standing: np.ndarray, cell: int, first: int, second: int) -> int:
    """Who is next in a straight line within two cells, or one cell round a corner, with no flow limit between."""
    between = lines.link[cell, first]
    if between < 0 or lines.limited[cell, first]:
        return -1
    if first == second and standing[between] >= 0:
        return int(standing[between])
    beyond = lines.link[between, second]
    return int(standing[beyond]) if beyond >= 0 and not lines.limited[between, second] else -1


@inlined
def _claim(ways: np.ndarray, people: Queuers, person: int, other: int) -> float:
    """By how much (m) somebody's place is before that of a neighbour who is ahead in the same queue; else 0."""
    here, there = ways[people.goal[person], people.cell[person]], ways[people.goal[person], people.cell[other]]
    theirs, after = ways[people.goal[other], people.cell[other]], ways[people.goal[other], people.cell[person]]
    gain = here.metres - there.metres
    is_one_queue = there.door == theirs.door and theirs.metres < after.metres < np.inf and there.onward >= 0
    if not is_one_queue or not CLEAR_GAIN < gain <= people.lost[person]:
        return 0.0
    return float(people.behind[person] - people.behind[other] - gain)


@kernel
def _giving_way(lines: Sightlines, ways: np.ndarray, people: Queuers, standing: np.ndarray) -> np.ndarray:
    """Whether each is near a door, with somebody within four steps whose party has an earlier place at it."""
    cell, yields = people.cell, np.zeros(len(people.cell), np.bool_)
    standing[cell] = np.arange(len(cell))
    for person in range(len(cell)):
        own = ways[people.goal[person], cell[person]]
        if own.to_door >= NEAR_THE_DOOR:
            continue
        for path in range(64):  # Two bits for the quarter, and one for whether each step is across or along.
            here = int(cell[person])
            for step in range(4):
                along = path >> step & 1
                here = lines.link[here, 2 * along + (path >> 4 + along & 1)] if here >= 0 else -1
                other = standing[here] if here >= 0 else -1
                if other >= 0 and ways[people.goal[other], here].door == own.door:
                    farther = max(ways[people.goal[other], here].to_door - own.to_door, 0.0)
                    yields[person] |= people.behind[other] - people.behind[person] - farther > CLEAR_GAIN
    standing[cell] = -1
    return yields
