"""Parties on their way: one of them decides for all, they take one exit, and those ahead slow down for those behind."""

from typing import NamedTuple

import numpy as np

from evacapp.behaviour.sight import Sightlines
from evacapp.models.interface import RunRecord
from evacapp.runtime.kernel import inlined, kernel
from evacapp.scenario.routing.routes import Goal, Routes

TOGETHER, FOR_EACH = 1.5, 0.25
"""A party is together while it is no longer (m) than the first of these, and the second for each member."""
SLOWING_OVER = 1.0
DAWDLE = 0.15
"""Over this many metres beyond that, those ahead slow down to this speed (m/s). They never stop, so nothing locks."""
IN_A_CROWD = 0.4
"""Beside a stranger they slow down only to this speed (m/s), which is about that of a moving queue."""
NOBODY = -2


class Members(NamedTuple):
    """The members of parties who are on the floor and free to keep together, with those of one party side by side."""

    person: np.ndarray
    party: np.ndarray
    cell: np.ndarray
    goal: np.ndarray


class SingleExits(NamedTuple):
    """By goal and exit, the goal that leads to that exit alone, or −1.

    Those in `own` differ from it in nothing else. Those in `plain` keep only to what the people are able to pass.
    """

    own: np.ndarray
    plain: np.ndarray


def single_exits_of(routes: Routes) -> SingleExits:
    """Look up, among the goals of a case, those that have one exit."""
    own, plain = np.full((2, len(routes.goals), len(routes.grid.layout.flow_limits)), -1, np.int32)
    singles: dict[object, list[tuple[int, Goal]]] = {}
    for number, goal in sorted(enumerate(routes.goals), key=lambda pair: -len(pair[1].avoided)):
        if len(goal.exits) == 1 and not goal.waypoint:
            singles.setdefault((goal.barred, goal.refuges), []).append((number, goal))
    for number, goal in enumerate(routes.goals):
        for other, single in () if goal.waypoint else singles.get((goal.barred, goal.refuges), ()):
            plain[number, single.exits] = other
            if single.avoided == goal.avoided and single.fallback == goal.exits and single.exits[0] in goal.exits:
                own[number, single.exits] = other
    return SingleExits(own, plain)


@inlined
def _end_of_party(party: np.ndarray, first: int) -> int:
    end = first + 1
    while end < len(party) and party[end] == party[first]:
        end += 1
    return end


@inlined
def _to_go(ways: np.ndarray, members: Members, member: int) -> float:
    way = ways[members.goal[member], members.cell[member]]
    return float(way.metres + way.later)


@kernel
def leaders(ways: np.ndarray, members: Members) -> np.ndarray:
    """For each member, the one of their party who is farthest ahead."""
    leader, first = np.empty(len(members.party), np.int64), 0
    while first < len(leader):
        end, best = _end_of_party(members.party, first), first
        for member in range(first, end):
            best = member if _to_go(ways, members, member) < _to_go(ways, members, best) else best
        leader[first:end], first = best, end
    return leader


@kernel
def take_one_exit(
    ways: np.ndarray, singles: SingleExits, members: Members, leader: np.ndarray, has_changed: np.ndarray
) -> None:
    """Give members the goal that their leader `has_changed` to, and hold them all to the exit that it leads to."""
    goal, cell = members.goal, members.cell
    for member in range(len(goal)):
        if has_changed[leader[member]] and ways[goal[leader[member]], cell[member]].open:
            goal[member] = goal[leader[member]]
    for member in range(len(goal)):
        way_out, own = ways[goal[leader[member]], cell[leader[member]]].exit, ways[goal[member], cell[member]].exit
        if way_out >= 0 and own >= 0:
            single = singles.own[goal[member], way_out]
            if single < 0 and own != way_out:
                single = singles.plain[goal[member], way_out]
            if single >= 0 and ways[single, cell[member]].open:
                goal[member] = single


@kernel
def keeping_together(
    lines: Sightlines, ways: np.ndarray, members: Members, speed: np.ndarray, standing: np.ndarray
) -> np.ndarray:
    """Each member's speed. `speed` is by person. `standing` is by cell: the party on the move there, or `NOBODY`.

    Nobody slows down at a door or on a stair, where that would cost it some of its flow.
    """
    paces, first = speed[members.person], 0
    while first < len(paces):
        end, last = _end_of_party(members.party, first), 0.0
        for member in range(first, end):
            last = max(last, _to_go(ways, members, member) if _to_go(ways, members, member) < np.inf else 0.0)
        for member in range(first, end):
            excess = last - _to_go(ways, members, member) - TOGETHER - FOR_EACH * (end - first)
            if excess > 0 and not lines.on_stair[members.cell[member]]:
                least = _least_speed(lines, members.cell[member], members.party[member], standing)
                paces[member] -= min(excess / SLOWING_OVER, 1.0) * max(paces[member] - least, 0.0)
        first = end
    return np.asarray(paces)


@inlined
def _least_speed(lines: Sightlines, cell: int, party: int, standing: np.ndarray) -> float:
    """How slowly (m/s) a member may walk, by what is within three steps. At a door it is infinite."""
    least = DAWDLE
    for k in range(64):
        here = int(cell)
        for direction in (k & 3, k >> 2 & 3, k >> 4):
            if here >= 0 and lines.door[here, direction] >= 0:
                return np.inf
            here = lines.link[here, direction] if here >= 0 else -1
            if here >= 0 and standing[here] != NOBODY and standing[here] != party:
                least = IN_A_CROWD
    return least


def party_figures(party: np.ndarray, record: RunRecord) -> dict[str, np.ndarray]:
    """How many parties a run had, and how many left by several exits; the longest gap (s) between a first and a last.

    Those who are still inside do not count towards the last two.
    """
    gone = (party >= 0) & (record.exit >= 0)
    numbers, each = np.unique(party[gone], return_inverse=True)

    def spans(values: np.ndarray) -> np.ndarray:
        least, most = np.full(len(numbers), np.inf), np.full(len(numbers), -np.inf)
        np.minimum.at(least, each, values[gone])
        np.maximum.at(most, each, values[gone])
        return most - least

    return {
        "parties": np.array(len(np.unique(party[party >= 0]))),
        "parties_split": np.array(np.count_nonzero(spans(record.exit))),
        "party_gap": np.array(spans(record.out).max(initial=0.0)),
    }
