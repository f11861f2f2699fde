"""Placing people between cells, by a short mean over time that is centred and so adds no lag.

The mean is taken in several small passes, each of which keeps everybody on walkable ground. A pass holds three moments,
so a run of any length takes the same memory.
"""

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from evacapp.ensemble.replay import Moment
from evacapp.grid.layout import Layout
from evacapp.results.trajectories.ground import Ground

_ROUNDING, _PACING = 3, 5
"""How many passes round a path's corners, and how many then even out the pace along it."""
_STILL = 0.001
_LEAP = 2.0
"""Whoever moves farther than this (m) across a level between two moments was put there, as by an absorber."""

Rule = Callable[[np.ndarray], np.ndarray]
"""From people's places in plan before, now and after, by [moment, person, axis], to the weights of those places."""


def smoothed(moments: Iterable[Moment], layout: Layout) -> Iterator[Moment]:
    """Evenly spaced moments with people on continuous paths. Everybody's last place stays as it is.

    A cell model takes a whole step at once, so those who set off at ignition begin a third of that step on.
    """
    grounds = [Ground(layout, level) for level in range(len(layout.levels))]
    for number, rule in enumerate([_rounded] * _ROUNDING + [_paced] * _PACING):
        moments = _one_pass(moments, grounds, rule, moves_first=not number)
    return iter(moments)


def _rounded(plan: np.ndarray) -> np.ndarray:
    return np.full(plan.shape[:2], 1 / 3)


def _paced(plan: np.ndarray) -> np.ndarray:
    """The mean of the distances walked, which moves a point along its path and not across it."""
    back, on = np.linalg.norm(plan[::2] - plan[1], axis=2)
    share = (on - back) / 3 / np.maximum(np.maximum(back, on), 1e-9)
    return np.array([np.maximum(-share, 0), 1 - np.abs(share), np.maximum(share, 0)])


def _weighed(weights: np.ndarray, points: np.ndarray) -> np.ndarray:
    return np.asarray((weights[..., None] * points).sum(axis=0))


def _one_pass(
    moments: Iterable[Moment], grounds: Sequence[Ground], rule: Rule, *, moves_first: bool
) -> Iterator[Moment]:
    before = placed = None
    for now, after in itertools.pairwise(itertools.chain(moments, [None])):
        assert now is not None
        before = before or (now if moves_first else None)
        placed = _placed((before, now, after), placed or now, grounds, rule) if before and after else now
        before = now
        yield placed


def _placed(three: Sequence[Moment], last: Moment, grounds: Sequence[Ground], rule: Rule) -> Moment:
    """The middle one of three moments, with its people moved by a rule. `last` is what became of the first."""
    before, now, after = three
    own = np.flatnonzero(np.isin(now.person, before.person) & np.isin(now.person, after.person))
    rows = [(each, np.searchsorted(each.person, now.person[own])) for each in three]
    levels, points = np.array([each.level[at] for each, at in rows]), np.array([each.xy[at] for each, at in rows])
    stays, steps = levels == levels[1], np.linalg.norm(points - points[1], axis=2)
    walks = ~(stays & (steps > _LEAP)).any(axis=0)
    came = np.where((last.level[rows[0][1]] == levels[1])[:, None], last.xy[rows[0][1]], points[1])
    level, xy = now.level.copy(), now.xy.copy()
    within = walks & stays.all(axis=0) & (steps > _STILL).any(axis=0)
    for number in np.unique(levels[1, within]):
        ground, here = grounds[number], within & (levels[1] == number)
        wanted = _weighed(rule(ground.in_plan(points[:, here])), points[:, here])
        xy[own[here]] = ground.moved_between(came[here], points[1, here], points[2, here], wanted)
    if (crosses := walks & ~stays.all(axis=0)).any():
        level[own[crosses]], xy[own[crosses]] = _across_seam(levels[:, crosses], points[:, crosses], grounds, rule)
    return replace(now, level=level, xy=xy)


def _across_seam(
    levels: np.ndarray, points: np.ndarray, grounds: Sequence[Ground], rule: Rule
) -> tuple[np.ndarray, np.ndarray]:
    """The levels and points that are nearest in plan to where a rule wants those who step on or off a stair."""
    on_level = [(grounds[number], levels == number) for number in np.unique(levels)]
    plan, moved, misses = np.empty_like(points), np.empty_like(points), np.empty(levels.shape)
    for ground, here in on_level:
        plan[here] = ground.in_plan(points[here])
    targets = np.broadcast_to(_weighed(rule(plan), plan), plan.shape)
    for ground, here in on_level:
        moved[here] = ground.towards(points[here], targets[here])
        misses[here] = np.hypot(*(ground.in_plan(moved[here]) - targets[here]).T)
    misses[1] -= 0.01  # Where a stair overlaps its floor, people keep their level.
    best = misses.argmin(axis=0), np.arange(levels.shape[1])
    return levels[best], moved[best]
