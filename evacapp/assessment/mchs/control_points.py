"""A case's control points: where each lies, when it is blocked, and what is taken from a run there."""

import math
from dataclasses import dataclass

import numpy as np

from evacapp.ensemble.simulator import FinishedRun
from evacapp.findings import ErrorCollector, InputError, Place
from evacapp.fire.tenability import CAUSES
from evacapp.handcalc.fire_risk import USABLE_SHARE, BlockingOrigin
from evacapp.models.interface import MAPS
from evacapp.scenario.case import Case
from evacapp.scenario.population.destinations import flow_limits_named
from evacapp.study.assembly.building import floor_names
from evacapp.study.schema.criteria import Criteria
from evacapp.study.schema.mchs.fire_risk import ControlPointTable
from evacapp.text.message import tr

REACH = 1.0
"""Whoever is within this distance (m) of a point, with no wall between, is at it."""
_STEP = 1.0
"""Somebody may be out this long (s) before their last cell is marked as free."""
POINT_COLUMNS = ("point_passed", "point_start", "other_shortfall")
"""What `ControlPoints.figures` adds to the rows of an ensemble."""
_NO_LIMIT = -1e9
"""The shortfall (s) with no other limit on time. It is finite, so that doses and unknown places are still judged."""
_LAST = MAPS.index("last")


@dataclass(frozen=True, eq=False)
class ControlPoint:
    """A control point on the grid. `blocking` (s) is infinite if it has none; `cause` is the fire's first hazard."""

    name: str
    place: Place
    cells: np.ndarray
    blocking: float
    origin: BlockingOrigin
    cause: str


class ControlPoints:
    """The control points of a case under the order. `allowed` is each cell's ASET (s), with theirs."""

    def __init__(self, case: Case, other_limits: np.ndarray) -> None:
        """`other_limits` is each cell's ASET (s) without them."""
        self.points, self.criteria = control_points(case), case.study.criteria or Criteria()
        self.other_limits, self._limited = other_limits, np.flatnonzero(np.isfinite(other_limits))
        self.allowed = other_limits.copy()
        for point in self.points:
            self.allowed[point.cells] = np.minimum(self.allowed[point.cells], USABLE_SHARE * point.blocking)
        blocking = np.array([point.blocking for point in self.points])
        self.usable = (USABLE_SHARE * blocking - self.criteria.margin) / self.criteria.safety_factor
        """By when (s) each must be passed, with any safety factor and margin that the study adds to the order's."""
        self._cells = np.concatenate([point.cells for point in self.points])
        self._firsts = np.cumsum([0, *(len(point.cells) for point in self.points[:-1])])

    def figures(self, run: FinishedRun) -> dict[str, np.ndarray]:
        """When each point is last passed, and its start time; and by how much the run misses any other limit (s).

        Of two people who pass equally late, the one who set off sooner has the lower probability of evacuation. So
        the start time is the earliest of anybody who is still inside when the point is last passed, or when its time
        runs out if that is sooner. No person or group then has a lower probability than these two times give.
        """
        last, out, criteria = run.record.cells[:, _LAST], run.record.out, self.criteria
        passed = np.maximum.reduceat(last[self._cells], self._firsts).astype(float)
        inside = out >= np.minimum(np.minimum(passed, self.usable), out.max())[:, None] - _STEP
        starts = np.minimum(np.where(inside, run.crowd.start, np.inf).min(axis=1), passed)
        seen, factor = last[self._limited], criteria.safety_factor
        by_place = (seen * factor - self.other_limits[self._limited])[seen > 0].max(initial=-np.inf)
        in_all = min(out.max(), run.reached) * factor - (criteria.time_limit or np.inf)
        shortfall = np.array(max(by_place, in_all, _NO_LIMIT) + criteria.margin, float)
        return dict(zip(POINT_COLUMNS, (passed, starts, shortfall), strict=True))


def control_points(case: Case) -> list[ControlPoint]:
    """Those of a case, or none if its rule is another. What the order cannot be applied to is refused."""
    study, points = case.study, []
    if not (study.criteria and study.criteria.is_by_risk):
        return []
    if not (study.fire_risk and study.fire_risk.control_points):
        message = tr(
            'the rule "mchs-1140" needs control points. Add [[fire_risk.control_points]] tables, each with a name '
            "and a door or a point."
        )
        raise InputError("study-invalid", message)
    if study.fire and study.fire.rule is None:
        message = tr(
            'under the rule "mchs-1140" a fire must be read with the order\'s limits. Add rule = "mchs-1140" to [fire].'
        )
        raise InputError("study-invalid", message)
    with ErrorCollector() as errors:
        for table in study.fire_risk.control_points:
            with errors.attempt():
                place, cells, around = _located(case, table)
                blocking, origin = _blocking(case, table, cells, around)
                cause = ""
                if case.hazard and origin == "fire":
                    cause = CAUSES[case.hazard.cause[around[case.hazard.untenable[around].argmin()]]]
                points.append(ControlPoint(table.name, place, cells, blocking, origin, cause))
    return points


def _located(case: Case, table: ControlPointTable) -> tuple[Place, np.ndarray, np.ndarray]:
    """Its place, the cells in which people are at it, and those in which the fire blocks it."""
    grid, layout, user = case.grid, case.grid.layout, tr('control point "{name}"', name=table.name)
    floors = floor_names(case.study, table.floor, user=user) if table.floor else [f.name for f in case.building.floors]
    if table.point is None:
        named = flow_limits_named(grid, (table.door or "",), ("door", "exit", "refuge", "landing"), user)
        found = [(layout.place_of(n), n) for n in named if not table.floor or layout.place_of(n).floor in floors]
    else:
        found = [(Place(floor, *table.point), -1) for floor in floors]
    if len(found) != 1:
        message = tr('{user} needs floor = "…", the one floor that its door or its point is on.', user=user)
        raise InputError("floor-unstated", message)
    [(place, number)] = found
    if table.point is None:
        cells, around = before_door(case, number), np.concatenate(door_sides(case, number))
    else:
        cells = around = grid.cells_near(layout.level_named(place.floor or ""), table.point, reach=REACH)
    if not len(cells):
        message = tr("{user} is at {place}, where nobody can walk. Move it onto a way out.", user=user, place=place)
        raise InputError("control-point-off-floor", message, place)
    return place, cells, around[grid.sink[around] < 0]


def door_sides(case: Case, flow_limit: int) -> tuple[np.ndarray, np.ndarray]:
    """The two cells of each link through a door."""
    links = case.grid.crossed[case.grid.crossed[:, 1] == flow_limit, 0]
    here, there = links // 4, case.grid.link.ravel()[links]
    return here[there >= 0], there[there >= 0]


def before_door(case: Case, flow_limit: int) -> np.ndarray:
    """The cells along a door, on the side that is farther from a way out. Those who only walk past are on the other."""
    grid, (here, there) = case.grid, door_sides(case, flow_limit)
    distance = np.where(grid.sink < 0, case.routes.escape(0), -np.inf)
    cells = np.unique(np.where(distance[here] >= distance[there], here, there))
    return np.asarray(cells[grid.sink[cells] < 0])


def _blocking(
    case: Case, table: ControlPointTable, cells: np.ndarray, around: np.ndarray
) -> tuple[float, BlockingOrigin]:
    """The sooner of the stated time and the fire's. With neither, the point is known to be open while the data last."""
    stated, hazard = table.blocking_time or math.inf, case.hazard
    by_fire = float(hazard.untenable[around].min()) if hazard else math.inf
    known = float(hazard.known[cells].min()) if hazard else 0.0
    if stated < math.inf:
        return (stated, "stated") if stated <= by_fire else (by_fire, "fire")
    if not known:
        return math.inf, "none"
    return (by_fire, "fire") if by_fire <= known else (known, "data-end")
