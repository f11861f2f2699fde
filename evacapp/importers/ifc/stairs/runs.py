"""From a route over treads to a run of stair: its ends on the levels, its middle line and its clear width."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import PathPoint
from evacapp.building.openings import longest_stretch
from evacapp.importers.drawing import Array
from evacapp.importers.ifc.levels import STEP, UpperFace
from evacapp.importers.ifc.plans.indoors import LevelPlan
from evacapp.importers.ifc.shadows import SolidStack
from evacapp.importers.ifc.source.properties import whole_of
from evacapp.importers.ifc.stairs.clearance import blockers, clear_width
from evacapp.importers.ifc.stairs.treads import NARROWEST_TREAD, TreadRoute
from evacapp.importers.segments import directions, in_frame, left_of, lengths, segments_of

NARROWEST_STAIR = 0.6
_LONGEST_GOING = 0.7
"""A tread that takes a longer step (m) than this is a landing."""
_USUAL_RISER = 0.17
_HANDRAILS = 0.15
"""Handrails may take this much (m) of a stair's width before they narrow it."""
_OVER_FLOOR = 0.3
"""A top tread may stand this much (m) over the floor that it leads to."""
_REACH = 0.35
"""The widest gap (m) between a stair and its floor that is bridged."""


@dataclass(frozen=True, eq=False)
class RunEnd:
    """The foot or the head of a run, at height `z` (m). The floor of `plan`, if any, is on the left of `ends`."""

    ends: Array
    z: float
    plan: LevelPlan | None = None

    @property
    def middle(self) -> Array:
        return np.asarray(self.ends.mean(axis=0))

    @property
    def outward(self) -> Array:
        return left_of(directions(self.ends))

    @property
    def before(self) -> shapely.Point:
        """Where somebody stands who has just stepped off it."""
        return shapely.Point(self.middle + 0.2 * self.outward)

    @property
    def bridge(self) -> BaseGeometry:
        """The floor that joins it to a slab that stops short."""
        return shapely.polygons(np.vstack([self.ends, self.ends[::-1] + (_REACH + 0.05) * self.outward]))


@dataclass(frozen=True, eq=False)
class StairRun:
    """A stair or ramp from one level to the next. `riser` over `going` is its gradient."""

    element: Any
    treads: list[UpperFace]
    foot: RunEnd
    head: RunEnd
    path: tuple[PathPoint, ...]
    riser: float
    going: float
    is_ramp: bool
    forks: bool
    blockers: tuple[Any, ...] = ()
    """The elements that stand across it."""

    @property
    def width(self) -> float:
        return min(point[3] for point in self.path)

    @property
    def rise(self) -> float:
        return self.head.z - self.foot.z


def runs_of(route: TreadRoute, plans: list[LevelPlan], walls: SolidStack, rails: SolidStack) -> Iterator[StairRun]:
    """A run for each stretch of a route between the floors that it meets. Steps within a floor are none."""
    for treads, risers in _stretches(route, plans):
        foot = _end(treads[0], risers[0][::-1] if risers else None, plans, rises=(-0.1, STEP + 0.4))
        inner = risers[-1] if risers else foot.ends[::-1]
        head = _end(treads[-1], inner, [plan for plan in plans if plan is not foot.plan], rises=(-STEP - 0.4, 0.03))
        heights = np.array([foot.z, *(tread.z for tread in treads), head.z])
        if head.z - foot.z <= STEP or not (risers or (foot.plan and head.plan)):
            continue
        lines = np.array([foot.ends[::-1], *risers, head.ends])
        goings = np.hypot(*np.diff(lines.mean(axis=1), axis=0).T)
        is_sloping = np.array([tread.is_sloping for tread in treads])
        is_step = ~is_sloping & (goings <= _LONGEST_GOING)
        is_ramp = bool(is_sloping.any() and is_step.sum() < 2)
        counted = is_sloping if is_ramp else is_step if is_step.any() else goings > 0
        rises = np.diff(heights)
        riser, going = np.median(np.maximum(rises[:-1], rises[1:])[counted]), np.median(goings[counted])
        if is_ramp and riser > going / 6:  # Too steep for a ramp, or a stair that is modelled with no steps.
            is_ramp, riser, going = False, _USUAL_RISER, min(_USUAL_RISER * going / riser, _LONGEST_GOING)
        path = _path(
            lines, np.maximum.accumulate(heights.clip(foot.z, head.z)), treads, ~is_sloping & ~is_step, walls, rails
        )
        element = whole_of(treads[0].element) or treads[0].element
        yield StairRun(
            element,
            treads,
            foot,
            head,
            path,
            round(riser, 3),
            round(going, 3),
            is_ramp,
            route.forks,
            blockers(path, walls),
        )


def _stretches(route: TreadRoute, plans: list[LevelPlan]) -> Iterator[tuple[list[UpperFace], list[Array]]]:
    """Treads that stand on a floor where a route passes it, or ends just over it, are that floor's."""
    heights, start = np.array([tread.z for tread in route.treads]), 0
    for plan in (plan for plan in plans if heights[0] + 0.1 < plan.level.z < heights[-1] + 0.03):
        n = int(np.searchsorted(heights, plan.level.z - 0.03))
        beside = route.treads[n].area.buffer(0.15, join_style="mitre") & plan.open_floor
        if n > start and heights[n] <= plan.level.z + _OVER_FLOOR and beside.area > 0.07:
            is_last = n + 1 == len(heights)
            top = replace(route.treads[n], z=plan.level.z)
            yield [*route.treads[start:n], top], route.risers[start:n]
            start = n + 1 if is_last or heights[n] < plan.level.z + 0.07 else n
    if start < len(heights):
        yield route.treads[start:], route.risers[start:]


def _end(tread: UpperFace, inner: Array | None, plans: list[LevelPlan], rises: tuple[float, float]) -> RunEnd:
    """The edge of an end tread that has open floor before it. The tread lies left of `inner`, its other riser."""
    edges = segments_of(
        np.array([shapely.orient_polygons(tread.area.convex_hull.simplify(0.02), exterior_cw=True).exterior])
    ).ends
    edges = edges[lengths(edges) >= min(NARROWEST_TREAD, lengths(edges).max())]
    if inner is not None:
        heading = left_of(directions(inner))
        local = in_frame(shapely.get_coordinates(tread.area), inner[0], directions(inner))
        edges = edges[left_of(directions(edges)) @ heading > -0.5]
        if len(edges) != 1 or lengths(edges[0]) < 0.7 * lengths(inner):
            edges = np.array([*edges, inner + heading * local[:, 1].max()])
        edges = edges[np.argsort(-(left_of(directions(edges)) @ heading).round(2), kind="stable")]
    near = [plan for plan in plans if rises[0] <= tread.z - plan.level.z <= rises[1]]
    for plan in sorted(near, key=lambda plan: abs(tread.z - plan.level.z)):
        found = [_open_stretch(edge, plan) for edge in edges]
        spans = [min(lengths(each), lengths(inner) if inner is not None else np.inf) for each in found]
        if max(spans) >= NARROWEST_TREAD:
            return RunEnd(
                next(each for each, span in zip(found, spans, strict=True) if span > 0.7 * max(spans)),
                plan.level.z,
                plan,
            )
    return RunEnd(edges[0], tread.z + _USUAL_RISER * (-1 if rises[1] > 0.1 else 1) * (0.3 if tread.is_sloping else 1))


def _open_stretch(edge: Array, plan: LevelPlan) -> Array:
    """The longest part of an edge that has floor on its left, and no wall before that."""
    stations = np.linspace(edge[0], edge[1], round(lengths(edge) / 0.05) + 1)
    probes = stations + 0.06 * np.outer(np.linspace(1, -1, len(stations)), directions(edge))
    near, far = (probes + depth * left_of(directions(edge)) for depth in (0.08, _REACH))
    is_open = shapely.intersects_xy(plan.open_floor, *far.T)
    is_open &= shapely.intersects_xy(plan.open_floor, *near.T) | ~shapely.intersects_xy(plan.walls, *near.T)
    return np.asarray(stations[list(longest_stretch(is_open) or (0, 0))])


def _path(
    risers: Array, heights: Array, treads: list[UpperFace], is_landing: Array, walls: SolidStack, rails: SolidStack
) -> tuple[PathPoint, ...]:
    """Riser number n climbs from height n to the next. A flight runs between the middles of its first and last."""
    middles, headings = risers.mean(axis=1), left_of(directions(risers))
    edges, flights = [0, *(np.flatnonzero(is_landing) + 1), len(risers)], []
    for first, stop in itertools.pairwise(edges):
        points = middles[first:stop]
        if len(points) == 1:
            points = points + np.outer((0, 0.2) if first == 0 else (-0.2, 0), headings[first])
        line = shapely.LineString(points).simplify(0.3 if treads[min(first, len(treads) - 1)].is_sloping else 0.02)
        points = shapely.get_coordinates(line)
        shares = np.append(0, np.cumsum(np.hypot(*np.diff(points, axis=0).T))) / line.length
        inner = [n for n in range(first, stop) if 0 < n < len(risers) - 1] or [first]
        n = min(inner[len(inner) // 3 : -(len(inner) // 3) or None], key=lambda n: round(lengths(risers[n]), 2))
        widths = [clear_width(risers[n], heights[n + 1], rails) + _HANDRAILS, lengths(risers[n])]
        for step in inner[1::2] or inner:
            free = clear_width(risers[step], heights[step + 1], walls)
            widths += [free] * bool(free < lengths(risers[step]) - 0.005)
        width = min(widths)
        z = heights[first] + shares * (heights[stop] - heights[first])
        flights.append(np.column_stack([points, z, np.full(len(z), max(width, NARROWEST_STAIR))]))
    rows = [flights[0]]
    for n, flight in zip(edges[1:], flights[1:], strict=False):
        ends = np.array([rows[-1][-1, :2], flight[0, :2]])
        width = min(rows[-1][-1, 3], flight[0, 3])
        if headings[n - 1] @ headings[n] < -0.5:
            across = shapely.LineString([middles[n - 1], middles[n - 1] + 2 * width * headings[n - 1]])
            width = min(width, max((across & treads[n - 1].area.buffer(0.02)).length, NARROWEST_STAIR))
        rows[-1][-1, 3] = width
        rows += [
            np.array([(*at, flight[0, 2], width) for at in turn(ends, headings[n - 1], headings[n], width)]).reshape(
                -1, 4
            ),
            flight,
        ]
        rows = [each for each in rows if len(each)]
    return tidied(np.vstack(rows))


def turn(ends: Array, arriving: Array, leaving: Array, width: float) -> list[Array]:
    """The corners of the walk over a landing, from the end of one flight to the start of the next."""
    apart, cross = ends[1] - ends[0], arriving[0] * leaving[1] - arriving[1] * leaving[0]
    if abs(cross) > 0.5:
        ahead, behind = np.linalg.solve(np.column_stack([arriving, leaving]), apart)
        if min(ahead, behind) > 0.1:
            return [ends[0] + ahead * arriving]
    if arriving @ leaving > 0.9:
        lead = min(width / 2, abs(apart @ arriving) / 3)
        return [] if abs(apart @ left_of(arriving)) < 0.1 else [ends[0] + lead * arriving, ends[1] - lead * leaving]
    beyond = apart @ arriving
    return [ends[0] + (width / 2 + max(beyond, 0)) * arriving, ends[1] - (width / 2 + max(-beyond, 0)) * leaving]


def tidied(path: Array) -> tuple[PathPoint, ...]:
    """A path to the millimetre, without points that lie on the one before."""
    is_apart = np.append(np.hypot(*np.diff(path[:, :2], axis=0).T) > 0.02, True)
    return tuple((x, y, z, round(width, 2)) for x, y, z, width in path[is_apart].round(3).tolist())
