"""Smoke slows people, and some turn from it. Whether a way is usable is FDS+Evac's rule (its Guide, chapter 3)."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from evacapp.behaviour.interface import Controller
from evacapp.behaviour.sight import AT_A_DOOR, Sightlines, is_in_sight
from evacapp.models.run import Run
from evacapp.runtime.kernel import inlined, kernel
from evacapp.scenario.case import Case
from evacapp.scenario.hazard.conditions import Hazard
from evacapp.scenario.population.crowd import Crowd

VISIBILITY_FACTOR = 3.0
"""The visibility is this over the extinction. A way is usable while that exceeds half the distance to its door."""
TOLERANCE = 1.1
"""The chosen way may have this many times as much smoke."""
JUST_AHEAD = 3.0
"""The distance (m) at which thick smoke turns people back, and that they see beyond a door or along a stair."""
FARTHEST_SEEN = 30.0
_RANK = 1e5
"""Longer (m) than any way."""


@dataclass(frozen=True)
class Smoke:
    """Hands a run each frame of a fire's smoke when its time comes, unless it is the same as the one before."""

    hazard: Hazard

    @cached_property
    def _next_change(self) -> list[float]:
        """By frame, the time (s) of the next one that differs from it."""
        slowing = self.hazard.slowing
        changes = [frame for frame in range(1, len(slowing)) if not np.array_equal(slowing[frame], slowing[frame - 1])]
        times = [*(frame * self.hazard.interval for frame in changes), math.inf]
        return [times[n] for n in np.searchsorted(changes, range(len(slowing)), "right")]

    def controller(self, run: Run, crowd: Crowd, key: int) -> Controller:
        hazard = self.hazard

        def show_frame(now: float) -> float:
            frame = round(now / hazard.interval)
            run.slow(hazard.smoky, hazard.slowing[frame])
            return self._next_change[frame]

        return show_frame


def prepare(case: Case) -> Smoke | None:
    """None where the case has no smoke that slows people."""
    return Smoke(case.hazard) if case.hazard and len(case.hazard.smoky) else None


class Lookers(NamedTuple):
    """Those who look for smoke: their cell, the goal that they had, and the one that they mean to take.

    `thickest` is the extinction (1/m) that turns each back. `mind` is their row of a `SmokeMemory`, and `home` that of
    the detours.
    """

    cell: np.ndarray
    before: np.ndarray
    goal: np.ndarray
    thickest: np.ndarray
    mind: np.ndarray
    home: np.ndarray


class SmokeMemory(NamedTuple):
    """What each person or party knows. `given_up` is by goal: how bad that way looked when they shunned it, or 0.

    The others say whether they have `turned` from a way, have been `cornered` with no usable one, and have `returned`
    to one that they gave up.
    """

    given_up: np.ndarray
    turned: np.ndarray
    cornered: np.ndarray
    returned: np.ndarray


@kernel
def avoid_smoke(
    lines: Sightlines,
    ways: np.ndarray,
    extinction: np.ndarray,
    detours: np.ndarray,
    people: Lookers,
    memory: SmokeMemory,
) -> None:
    """Keep people from changing to a way that is not usable, and find another for those whose own is not.

    `detours` is by home and goal: the rank of that goal among those that they may turn to, or −1.
    """
    looks = np.zeros(len(ways))
    for person in range(len(people.cell)):
        cell, mind, thickest = people.cell[person], people.mind[person], people.thickest[person]
        if people.goal[person] != people.before[person]:
            bad = badness(lines, ways[people.goal[person]], extinction, cell, thickest)
            if bad > 1:
                memory.given_up[mind, people.goal[person]], people.goal[person] = bad, people.before[person]
        own = people.goal[person]
        bad = badness(lines, ways[own], extinction, cell, thickest)
        if bad <= TOLERANCE:
            continue
        ranks, known = detours[people.home[person]], memory.given_up[mind]
        _look_round(lines, ways, extinction, ranks, cell, own, bad, thickest, looks)
        best = _best_way(ways[:, cell], ranks, looks, known, own, bad, memory.returned[mind])
        memory.cornered[mind] |= best == own or max(looks[best], known[best]) > 1
        if best != own:
            memory.turned[mind], people.goal[person] = True, best
            memory.returned[mind] |= known[best] > 0
            for option in range(len(ways)):
                if option != best and 1 < looks[option] < np.inf:
                    known[option] = max(known[option], looks[option])
            known[best] = 0


@kernel
def _look_round(
    lines: Sightlines,
    ways: np.ndarray,
    extinction: np.ndarray,
    ranks: np.ndarray,
    cell: int,
    own: int,
    bad: float,
    thickest: float,
    looks: np.ndarray,
) -> None:
    """Put into `looks` how bad each open way looks; infinite for the others. Ways to one far door look alike."""
    looks[:] = np.inf
    looks[own] = bad
    for option in range(len(ways)):
        way = ways[option, cell]
        if option != own and ranks[option] >= 0 and way.open:
            for other in range(len(ways) if way.to_door > AT_A_DOOR and way.door >= 0 else 0):
                like = ways[other, cell]
                if looks[other] < np.inf and like.door == way.door and abs(like.to_door - way.to_door) < 1:
                    looks[option] = looks[other]
                    break
            if looks[option] == np.inf:
                looks[option] = badness(lines, ways[option], extinction, cell, thickest)


@inlined
def _best_way(
    here: np.ndarray, ranks: np.ndarray, looks: np.ndarray, known: np.ndarray, own: int, bad: float, returned: bool
) -> int:
    """The shortest usable way of the first rank that has one; or else the least bad, if it is clearly better.

    Somebody goes back to a way that they gave up only once, and after that changes only for a usable one.
    """
    usable, shortest, least_bad, least = -1, np.inf, own, bad / TOLERANCE
    for option in range(len(here)):
        if option != own and looks[option] < np.inf:
            worst, length = max(looks[option], known[option]), here[option].metres + _RANK * ranks[option]
            if worst <= 1 and length < shortest:
                usable, shortest = option, length
            if worst + length * 1e-9 < least and not returned:
                least_bad, least = option, worst + length * 1e-9
    return usable if usable >= 0 else least_bad


@kernel
def badness(lines: Sightlines, way: np.ndarray, extinction: np.ndarray, cell: int, thickest: float) -> float:
    """The smoke on a way as it looks from a cell, over the most that leaves the way usable. It is 0 if far below that.

    What is out of sight before the way's door is taken to be like the last that is seen.
    """
    most, reach = _walk(lines, way, extinction, cell, False)[2:]
    if most * reach < VISIBILITY_FACTOR and most < thickest / 2:
        return 0.0
    depth, ahead = _walk(lines, way, extinction, cell, True)[:2]
    is_nearly_out = way[cell].exit >= 0 and way[cell].metres <= JUST_AHEAD
    return max(depth / (2 * VISIBILITY_FACTOR), 0.0 if is_nearly_out else ahead / thickest)


@inlined
def _walk(
    lines: Sightlines, way: np.ndarray, extinction: np.ndarray, cell: int, by_sight: bool
) -> tuple[float, float, float, float]:
    """Follow a way to its door, or with `by_sight` until it is out of sight. A door that one is at is looked through.

    The result is the extinction summed over the metres to that door; that just ahead; the most; and those metres.
    """
    start, here = way[cell].metres, np.int64(cell)
    reach, beside = (JUST_AHEAD, JUST_AHEAD) if lines.on_stair[cell] else (np.float64(way[cell].to_door), 0.0)
    depth, gone, count = 0.0, 0.0, 0
    last = ahead = most = np.float64(extinction[cell])
    while way[here].onward >= 0 and gone < FARTHEST_SEEN:
        after = way[here].onward
        if way[after].onward < 0:
            break
        further = np.float64(start - way[after].metres)
        if way[here].through:
            if gone > AT_A_DOOR:
                reach = gone
                break
            beside = further + JUST_AHEAD
            reach = beside if lines.level[after] != lines.level[cell] else further + way[after].to_door
        count += 1
        if further > reach or (by_sight and further > beside and count & 1 and not is_in_sight(lines, cell, after)):
            break
        last = np.float64(extinction[after])
        depth, most, gone, here = depth + last * (further - gone), max(most, last), further, after
        ahead = last if gone <= JUST_AHEAD else ahead
    reach = min(reach, np.float64(start))
    return depth + last * max(reach - gone, 0.0), ahead, most, reach
