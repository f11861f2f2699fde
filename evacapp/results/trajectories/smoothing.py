"""Placing people between cells, by a short mean over time that is centred and so adds no lag.

The mean is taken in several small passes, each of which keeps everybody on walkable ground. Only a window of moments
is held, so a run of any length takes the same memory.
"""

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from evacapp.ensemble.replay import Moment
from evacapp.grid.layout import Layout
from evacapp.results.trajectories.escorts import patients_of
from evacapp.results.trajectories.ground import Ground

_ROUNDING, _PACING = 3, 5
"""How many passes round a path's corners, and how many then even out the pace along it."""
_REACH = 2 * (_ROUNDING + _PACING)
"""How many moments each way can bear on one."""
_ROWS, _MOST_MOMENTS = 300_000, 400
"""About how many places are smoothed together, and the most moments."""
_STILL = 0.001
_LEAP = 2.0
"""Whoever moves farther than this (m) across a level between two moments was put there, as by an absorber."""

Rule = Callable[[np.ndarray], np.ndarray]
"""From people's places in plan before, now and after, by [moment, place, axis], to the weights of those places."""


def smoothed(moments: Iterable[Moment], layout: Layout) -> Iterator[Moment]:
    """Evenly spaced moments with people on continuous paths. Everybody's last place stays as it is.

    A cell model takes a whole step at once, so those who set off at ignition begin a third of that step on.
    """
    grounds, source = [Ground(layout, level) for level in range(len(layout.levels))], iter(moments)
    window, start, done = list(itertools.islice(source, _REACH)), 0, 0
    while done < start + len(window):
        count = int(np.clip(_ROWS // max(len(window[-1].person), 1), _REACH, _MOST_MOMENTS))
        window += itertools.islice(source, count)
        yield from _smoothed_window(window, start, grounds)[done - start : done - start + count]
        done += count
        window, start = window[done - _REACH - start :], done - _REACH


def _smoothed_window(window: Sequence[Moment], start: int, grounds: Sequence[Ground]) -> list[Moment]:
    """Some moments, from number `start` on. Even and odd ones move in turn, so each sees where its neighbours are."""
    sizes = [len(moment.person) for moment in window]
    person = np.concatenate([moment.person for moment in window])
    order = np.argsort(person, kind="stable")
    frame = np.repeat(start + np.arange(len(window)), sizes)[order]
    level = np.concatenate([moment.level for moment in window])[order]
    xy = np.concatenate([moment.xy for moment in window])[order]
    is_leap = (np.diff(level) == 0) & (np.hypot(*np.diff(xy, axis=0).T) > _LEAP)
    is_leap |= np.diff(np.concatenate([patients_of(moment) for moment in window])[order]) != 0
    goes_on = (np.diff(person[order]) == 0) & (np.diff(frame) == 1) & ~is_leap
    first = np.flatnonzero(goes_on & (frame[:-1] == 0))
    _move(level, xy, np.array([first, first, first + 1]), grounds, _rounded)
    inner = np.flatnonzero(goes_on[:-1] & goes_on[1:]) + 1
    for rule, parity in itertools.product([_rounded] * _ROUNDING + [_paced] * _PACING, (1, 0)):
        _move(level, xy, np.add.outer((-1, 0, 1), inner[frame[inner] % 2 == parity]), grounds, rule)
    rows = np.split(np.argsort(order), np.cumsum(sizes)[:-1])
    return [replace(moment, level=level[own], xy=xy[own]) for moment, own in zip(window, rows, strict=True)]


def _rounded(plan: np.ndarray) -> np.ndarray:
    return np.full(plan.shape[:2], 1 / 3)


def _paced(plan: np.ndarray) -> np.ndarray:
    """The mean of the distances walked, which moves a point along its path and not across it."""
    back, on = np.linalg.norm(plan[::2] - plan[1], axis=2)
    share = (on - back) / 3 / np.maximum(np.maximum(back, on), 1e-9)
    return np.array([np.maximum(-share, 0), 1 - np.abs(share), np.maximum(share, 0)])


def _weighed(weights: np.ndarray, points: np.ndarray) -> np.ndarray:
    return np.asarray((weights[..., None] * points).sum(axis=0))


def _move(level: np.ndarray, xy: np.ndarray, rows: np.ndarray, grounds: Sequence[Ground], rule: Rule) -> None:
    """Change `level` and `xy` by a rule. Each column of `rows` has the places before, to be moved, and after."""
    levels, points = level[rows], xy[rows]
    stays = (levels == levels[1]).all(axis=0)
    walks = stays & (np.abs(points - points[1]) > _STILL).any(axis=(0, 2))
    for number in np.unique(levels[1, walks]):
        ground, here = grounds[number], walks & (levels[1] == number)
        before, now, after = three = points[:, here]
        weights = rule(three if rule is _rounded else ground.in_plan(three))
        xy[rows[1, here]] = ground.moved_between(before, now, after, _weighed(weights, three))
    if not stays.all():
        crossing = rows[1, ~stays]
        level[crossing], xy[crossing] = _across_seam(levels[:, ~stays], points[:, ~stays], grounds, rule)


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
