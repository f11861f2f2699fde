"""Runs that follow one another over a floor's landing are one stair."""

import itertools

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Door, Landing, Stair
from evacapp.importers.ifc.plans.indoors import LevelPlan
from evacapp.importers.ifc.stairs.runs import NARROWEST_STAIR, RunEnd, StairRun, tidied, turn
from evacapp.importers.segments import lengths

_FARTHEST = 1.5
"""Beyond their own widths, the head of one run and the foot of the next may be this far (m) apart."""


def chained(runs: list[StairRun], floors: dict[LevelPlan, BaseGeometry]) -> list[list[StairRun]]:
    """The runs of each stair, from the lowest up. `floors` is the walkable area of each level."""
    chains: list[list[StairRun]] = []
    for run in sorted(runs, key=lambda run: (round(run.foot.z, 1), *run.foot.middle.round(1))):
        below = [chain for chain in chains if _leads_on(chain[-1], run, floors)]
        if below:
            min(below, key=lambda chain: np.hypot(*(chain[-1].head.middle - run.foot.middle))).append(run)
        else:
            chains.append([run])
    return chains


def _leads_on(lower: StairRun, upper: StairRun, floors: dict[LevelPlan, BaseGeometry]) -> bool:
    plan = lower.head.plan if lower.rise and upper.rise else None
    if plan is None or plan is not upper.foot.plan or plan not in floors or lower.is_ramp != upper.is_ramp:
        return False
    apart = np.hypot(*(lower.head.middle - upper.foot.middle))
    if not 0.3 < apart < lower.width + upper.width + _FARTHEST:
        return False
    walk = shapely.LineString([lower.head.before, *_corners(lower, upper), upper.foot.before])
    return bool(floors[plan].covers(walk)) and not any(way.line.intersects(walk) for way in plan.doorways)


def _landing_width(lower: StairRun, upper: StairRun) -> float:
    """That of the flights, or the depth of the floor before them where they turn back and that is less."""
    width, end = min(lower.path[-1][3], upper.path[0][3]), lower.head
    if end.plan is None or end.outward @ upper.foot.outward < 0.5:
        return width
    ahead = shapely.LineString([end.middle, end.middle + width * end.outward]) - end.plan.walls
    return max(round(min(shapely.get_parts(ahead), key=end.before.distance).length, 2), NARROWEST_STAIR)


def _corners(lower: StairRun, upper: StairRun) -> list[np.ndarray]:
    ends = np.array([lower.head.middle, upper.foot.middle])
    return turn(ends, lower.head.outward, -upper.foot.outward, _landing_width(lower, upper))


def stair_of(name: str, runs: list[StairRun], floors: dict[LevelPlan, str], datum: float) -> Stair:
    """The stair that some runs make, with heights from `datum` (m). An end on none of `floors` is its exit."""
    rows = [np.array(runs[0].path)]
    for lower, upper in itertools.pairwise(runs):
        rows[-1][-1, 3] = width = _landing_width(lower, upper)
        rows += [
            np.array([(*at, upper.foot.z, width) for at in _corners(lower, upper)]).reshape(-1, 4),
            np.array(upper.path),
        ]
    ends = [runs[0].foot, *(run.head for run in runs)]
    landings = [_landing(name, end, floors[end.plan]) for end in ends if end.plan in floors and end.plan]
    path, outlet = np.vstack(rows), None
    for end, n in ((ends[0], 0), (ends[-1], -1)):
        if end.plan not in floors:  # An exit needs level ground before it.
            further, outlet = (*(end.middle + path[n, 3] * end.outward), *path[n, 2:]), end
            path = np.vstack([further, path] if n == 0 else [path, further])
    steepest = max(runs, key=lambda run: run.riser / run.going)
    width, lowest = float(path[:, 3].min()), min((end.z for end in ends if end.plan in floors), default=0.0)
    return Stair(
        name=name,
        width=width,
        riser=steepest.riser,
        tread=steepest.going,
        landings=tuple(landings),
        landing_length=2 * width,
        kind="ramp" if steepest.is_ramp else "steps",
        exit_width=None if outlet is None else width,
        exit_drop=0.0 if outlet is None else round(lowest - outlet.z, 3),
        path=tidied(path - (0, 0, datum, 0)),
    )


def _landing(stair: str, end: RunEnd, floor: str) -> Landing:
    return Landing(floor, Door(f"{stair} at {floor}", shapely.LineString(end.ends), round(lengths(end.ends), 3)))
