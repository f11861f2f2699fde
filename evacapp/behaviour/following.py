"""People who take the exit that those around them are heading for."""

from typing import NamedTuple

import numpy as np

from evacapp.behaviour.sight import Sightlines, is_in_sight
from evacapp.grid.subcells import CELL
from evacapp.runtime.kernel import inlined, kernel

NEARBY = 5.0
"""A follower heeds those in sight within this distance (m), unless their own exit is nearer."""
MOST_CHANGES = 2
_BIN = int(NEARBY / CELL) + 1
_SIDE = 1 << 16


class Followers(NamedTuple):
    """For each of those on the floor: their cell and goal, whether they `lead` by walking out, and whether they look.

    `mind` is the row of the run's arrays that stands for them or their party, and `home` their row of `by_exit`.
    """

    cell: np.ndarray
    goal: np.ndarray
    leads: np.ndarray
    looks: np.ndarray
    mind: np.ndarray
    home: np.ndarray


@kernel
def follow(
    lines: Sightlines, ways: np.ndarray, by_exit: np.ndarray, people: Followers, left: np.ndarray, given_up: np.ndarray
) -> None:
    """Change the goals of those who see more people heading for another exit than for theirs. They decide in turn.

    `by_exit` has the goal that leads to each exit, or −1 where that exit is not theirs to take. `left` holds the exits
    that each has turned from, to which they never follow anybody back, and `given_up` the goals that smoke rules out.
    """
    cell, goal = people.cell, people.goal
    heading, bins = np.empty(len(cell), np.int64), np.empty(len(cell), np.int64)
    for person in range(len(cell)):
        heading[person] = ways[goal[person], cell[person]].exit if people.leads[person] else -1
        column, row = lines.square[cell[person], 0] // _BIN + 1, lines.square[cell[person], 1] // _BIN + 1
        bins[person] = (lines.level[cell[person]] * _SIDE + column) * _SIDE + row
    order = np.argsort(bins, kind="mergesort")
    listed, votes, near = bins[order], np.zeros(by_exit.shape[1], np.int64), np.empty(len(cell), np.int64)
    for person in range(len(cell)):
        here, own, mind = cell[person], heading[person], people.mind[person]
        if (
            not people.looks[person]
            or own < 0
            or left[mind, MOST_CHANGES - 1] >= 0
            or ways[goal[person], here].metres < NEARBY
        ):
            continue
        count = differing = 0
        for column in range(-1, 2):
            middle = bins[person] + column * _SIDE
            for other in order[np.searchsorted(listed, middle - 1) : np.searchsorted(listed, middle + 2)]:
                if heading[other] >= 0 and people.mind[other] != mind and _is_nearby(lines, here, cell[other]):
                    near[count], count, differing = other, count + 1, differing + (heading[other] != own)
        if not differing:
            continue
        votes[:] = 0
        for other in near[:count]:
            votes[heading[other]] += is_in_sight(lines, here, cell[other])
        best = own
        for other in near[:count]:
            way_out = heading[other]
            option = by_exit[people.home[person], way_out]
            is_allowed = option >= 0 and ways[option, here].direct and given_up[mind, option] == 0
            if is_allowed and votes[way_out] > votes[best] and way_out != left[mind, 0]:
                best = way_out
        if best != own:
            left[mind, int(left[mind, 0] >= 0)] = own
            goal[person], heading[person] = by_exit[people.home[person], best], best


@inlined
def _is_nearby(lines: Sightlines, cell: int, other: int) -> bool:
    across, along = lines.square[cell, 0] - lines.square[other, 0], lines.square[cell, 1] - lines.square[other, 1]
    return bool((across * across + along * along) * CELL**2 <= NEARBY**2)
