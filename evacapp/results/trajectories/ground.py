"""Moving points about a level without putting them in a wall, in a well or over a drop."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building.stairs.stairway import Stairway
from evacapp.grid.layout import Layout

CLEARANCE = 0.12
"""How far (m) a moved point keeps from walls where it can, so that a path goes round their corners."""
_SHORT = 0.35
"""A move of up to this (m) needs no check if it ends as far as that from every wall."""
_RINGS = np.outer([0.05, 0.1, 0.2, 0.3, 0.45], np.exp(2j * np.pi * np.arange(12) / 12))
"""The offsets (m) at which a way round a corner is sought, the nearest first."""
_NUDGE, _DAMPING = 0.02, 0.01


@dataclass(frozen=True, eq=False)
class Ground:
    """Level number `level` of a layout. Points are in its own coordinates: a floor's plan, or a stair's strip."""

    layout: Layout
    level: int

    def moved(self, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        """Where points come to on their way to `end`: there, or beside the wall that is in the way, or nowhere."""
        walkable, clear, open_floor = self._areas
        result, lengths = end.copy(), np.hypot(*(end - start).T)
        doubtful = np.flatnonzero(lengths > 1e-9)
        doubtful = doubtful[(lengths[doubtful] > _SHORT) | ~shapely.contains_xy(open_floor, *end[doubtful].T)]
        close = doubtful[~shapely.intersects_xy(clear, *end[doubtful].T)]
        if len(close) and not clear.is_empty:
            aside = shapely.get_coordinates(shapely.shortest_line(clear, shapely.points(end[close])))[::2]
            is_near = np.hypot(*(aside - end[close]).T) <= lengths[close] + CLEARANCE
            result[close[is_near]] = aside[is_near]
        ways = shapely.linestrings(np.stack([start[doubtful], result[doubtful]], axis=1))
        blocked = doubtful[~shapely.covers(walkable, ways)]
        result[blocked] = start[blocked]
        return result

    def moved_between(self, before: np.ndarray, start: np.ndarray, after: np.ndarray, end: np.ndarray) -> np.ndarray:
        """Points of paths, `moved` to where the lines from the points `before` and to those `after` cut no corner."""
        if self._stairway is None:
            return self._round_corners(before, start, after, end)
        far_corner = self._stairway.length, self._stairway.path[:, 3].min() - CLEARANCE
        points, result = np.array([before, start, after, end]), end.copy()
        near_edge = ((points < (0, CLEARANCE)) | (points > far_corner)).any(axis=(0, 2))
        result[near_edge] = self._round_corners(*points[:, near_edge])
        return result

    def _round_corners(self, before: np.ndarray, start: np.ndarray, after: np.ndarray, end: np.ndarray) -> np.ndarray:
        walkable, _, open_floor = self._areas
        result = self.moved(start, end)

        def is_clear(rows: np.ndarray, middle: np.ndarray) -> np.ndarray:
            lines = np.stack(np.broadcast_arrays(before[rows], middle, after[rows]), axis=-2)
            return np.asarray(shapely.covers(walkable, shapely.linestrings(lines)))

        is_long = np.maximum(np.hypot(*(before - result).T), np.hypot(*(after - result).T)) > _SHORT
        rows = np.flatnonzero(is_long | ~shapely.contains_xy(open_floor, *result.T))
        rows = rows[~is_clear(rows, result[rows])]
        for ring in _RINGS:
            if len(rows):
                tried = result[rows, None] + np.column_stack([ring.real, ring.imag])
                is_free = is_clear(rows[:, None], tried)
                found = is_free.any(axis=1)
                result[rows[found]] = tried[found, is_free[found].argmax(axis=1)]
                rows = rows[~found]
        return result

    def towards(self, start: np.ndarray, target: np.ndarray) -> np.ndarray:
        """Points moved as near as they can come to some `target` points of the plan."""
        if self._stairway is None:
            return self.moved(start, target)
        here, *nudged = (self.in_plan(start + step) for step in ((0, 0), (_NUDGE, 0), (0, _NUDGE)))
        rates = (np.stack(nudged, axis=1) - here[:, None]) / _NUDGE
        square = rates @ rates.transpose(0, 2, 1) + _DAMPING * np.eye(2)
        return self.moved(start, start + np.linalg.solve(square, rates @ (target - here)[..., None])[..., 0])

    def in_plan(self, xy: np.ndarray) -> np.ndarray:
        """The true x and y (m) of some points."""
        return xy if self._stairway is None else self._stairway.true_places(xy)[:, :2].reshape(xy.shape)

    @cached_property
    def _stairway(self) -> Stairway | None:
        number = self.level - len(self.layout.places.building.floors)
        return self.layout.places.stairways[number] if number >= 0 else None

    @cached_property
    def _areas(self) -> tuple[BaseGeometry, BaseGeometry, BaseGeometry]:
        """All that is walkable, the part that is clear of walls, and the part that is far from any edge."""
        walkable = self.layout.levels[self.level].walkable
        thresholds = shapely.union_all([line.buffer(0.01) for _, line in self.layout.thresholds(self.level)])
        clear = walkable - (walkable.boundary - thresholds).buffer(CLEARANCE, quad_segs=3)
        areas = walkable.buffer(1e-6, quad_segs=1), clear, walkable.buffer(-_SHORT, quad_segs=3)
        shapely.prepare(areas)
        return areas
