"""A fire's conditions on the grid: until when each cell is tenable, and how its smoke slows people."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from evacapp.building import Building
from evacapp.findings import Finding
from evacapp.fire.mchs_limits import gas_blocking
from evacapp.fire.tenability import CAUSES, LIMIT_KEYS, Readings, TimeSeries, first_reaches, speed_in_smoke, untenable
from evacapp.grid.cells import Grid
from evacapp.scenario.hazard.cfast_data import from_cfast
from evacapp.scenario.hazard.condition_history import ConditionHistory, condition_history
from evacapp.scenario.hazard.dose_field import DoseField, dose_field
from evacapp.scenario.hazard.dose_findings import clean_cells
from evacapp.scenario.hazard.fire_data import from_fds, from_table
from evacapp.scenario.hazard.fire_findings import fire_findings
from evacapp.scenario.hazard.small_rooms import small_rooms, visibility_limits
from evacapp.scenario.zones import Zone
from evacapp.study.schema.fire import FireTable
from evacapp.study.schema.study import Study

INTERVAL = 2.0
"""Smoke is renewed at this interval (s), or a multiple of it in a long fire."""
_MOST_FRAMES = 600


@dataclass(frozen=True, eq=False)
class Hazard:
    """A fire's effect on each cell.

    By cell: when it becomes `untenable`, that limit's number in `CAUSES`, and until when anything is `known` of it.

    `slowing` is the share of their speed that people keep, by frame of `interval` seconds and by each of the `smoky`
    cells. The last frame holds for ever. `points` has each cell's level, x and y; files of format 1 lack it.
    `doses` is how fast people take each dose, if the data give any. Older results have no `history`.
    """

    untenable: np.ndarray
    cause: np.ndarray
    known: np.ndarray
    interval: float
    smoky: np.ndarray
    slowing: np.ndarray
    findings: tuple[Finding, ...]
    points: np.ndarray | None = None
    doses: DoseField | None = None
    history: ConditionHistory | None = None

    def on(self, grid: Grid) -> "Hazard":
        """The same conditions on a grid whose cells may be others. Each takes those of the nearest on its level."""
        points = _points(grid)
        if self.points is None or np.array_equal(self.points, points):
            return self
        apart = (1e7, 1, 1)
        nearest = KDTree(self.points * apart).query(points * apart)[1]
        column = np.full(len(self.points), -1)
        column[self.smoky] = np.arange(len(self.smoky))
        smoky = np.flatnonzero(column[nearest] >= 0)
        by_cell = self.untenable[nearest], self.cause[nearest], self.known[nearest]
        slowing, doses = self.slowing[:, column[nearest[smoky]]], self.doses.at(nearest) if self.doses else None
        history = replace(self.history, column=self.history.column[nearest]) if self.history else None
        return Hazard(*by_cell, self.interval, smoky, slowing, self.findings, points, doses, history)


def _points(grid: Grid) -> np.ndarray:
    """Beyond an exit nobody stands, so those cells are on no level."""
    return np.column_stack([np.where(grid.sink < 0, grid.level, -1), grid.xy.round(3)])


def hazard_of(study: Study, building: Building, grid: Grid, zones: list[Zone], text: Callable[[str], str]) -> Hazard:
    """Read the study's fire onto a grid. `text` gives the text of a file that the study names."""
    fire = study.fire
    assert fire is not None
    small = small_rooms(fire, building)
    visibility = visibility_limits(fire, small, zones, len(grid))
    if fire.cfast is not None:
        data = from_cfast(study, fire, grid, zones)
    elif fire.table is None:
        data = from_fds(study, fire, building, grid)
    else:
        data = from_table(study, fire, text(fire.table), zones, {room: limit for (_, room), limit in small.items()})
    by_cause, known = np.full((len(CAUSES), len(grid)), np.inf), np.full(len(grid), np.inf)
    told = np.zeros((len(CAUSES), len(grid)), bool)
    for cells, readings in data.patches:
        for cause, times in _untenable(readings, fire, visibility[cells]).items():
            row = CAUSES.index(cause)
            by_cause[row, cells], told[row, cells] = np.minimum(by_cause[row, cells], times), True
            known[cells] = np.minimum(known[cells], readings.end)
    known[np.isinf(known)] = 0
    for cells, readings in data.unsure:
        for cause, times in _untenable(readings, fire, visibility[cells]).items():
            by_cause[CAUSES.index(cause), cells] = np.minimum(by_cause[CAUSES.index(cause), cells], times)
    for cells, readings in (*data.patches, *data.unsure) if fire.rule else ():
        for cause, times in gas_blocking(readings):
            by_cause[CAUSES.index(cause), cells] = np.minimum(by_cause[CAUSES.index(cause), cells], times)
    by_cause[[LIMIT_KEYS[cause] in fire.dose_replaces for cause in CAUSES]] = np.inf
    if fire.fds is None:
        _fill_doorways(zones, by_cause, known, told)
    clean, idle = clean_cells(fire, zones, (known == 0) & (grid.sink < 0))
    findings = (*fire_findings(fire, data, grid, zones, known, told), *idle)
    patches = (*data.patches, *data.unsure)
    smoky = [(cells, each.series["extinction"]) for cells, each in patches if "extinction" in each.series]
    smoke = _smoke(smoky if fire.slows else [], len(grid))
    by_cell = by_cause.min(axis=0), by_cause.argmin(axis=0).astype(np.int8), known
    history = condition_history(fire, list(patches), zones, by_cell[0])
    return Hazard(*by_cell, *smoke, findings, _points(grid), dose_field(fire, data, zones, clean), history)


def _untenable(readings: Readings, fire: FireTable, visibility: np.ndarray) -> dict[str, np.ndarray]:
    """The ASET (s) by cause of some cells, each with its own limit on `visibility` (m)."""
    found = untenable(readings, fire.limits)
    if smoke := readings.series.get("extinction"):
        for limit in np.unique(visibility[visibility < fire.visibility]):
            own = first_reaches(smoke, fire.visibility_factor / limit)
            found[CAUSES[0]] = np.where(visibility == limit, own, found[CAUSES[0]])
    return found


def _fill_doorways(zones: list[Zone], by_cause: np.ndarray, known: np.ndarray, told: np.ndarray) -> None:
    """A doorway is as the better of its rooms. Whoever is in the worse one is counted there."""
    rooms = [zone for zone in zones if len(zone.doorways) and len(zone.cells) and known[zone.cells[0]]]
    for zone in sorted(rooms, key=lambda zone: -by_cause[:, zone.cells[0]].min()):
        blank, inside = zone.doorways[known[zone.doorways] == 0], zone.cells[:1]
        by_cause[:, blank], known[blank], told[:, blank] = by_cause[:, inside], known[inside], told[:, inside]


def _smoke(patches: list[tuple[np.ndarray, TimeSeries]], size: int) -> tuple[float, np.ndarray, np.ndarray]:
    """From some cells' extinction. Each frame has the thickest smoke of the data within it and on either side of it."""
    end = max((float(series.times[-1]) for _, series in patches), default=0.0)
    interval = INTERVAL * max(int(np.ceil(end / INTERVAL / _MOST_FRAMES)), 1)
    smoky = np.unique(np.concatenate([np.empty(0, int), *(cells for cells, _ in patches)]))
    edges, column = np.arange(0, end + 2 * interval, interval), np.zeros(size, int)
    slowing, column[smoky] = np.ones((len(edges) - 1, len(smoky)), np.float16), np.arange(len(smoky))
    for cells, series in patches:
        before = np.searchsorted(series.times, edges[:-1], side="right") - 1
        after = np.searchsorted(series.times, edges[1:])
        thickest = np.array([series.values[a : b + 1].max(axis=0) for a, b in zip(before, after, strict=True)])
        slowing[:, column[cells]] = np.minimum(slowing[:, column[cells]], speed_in_smoke(thickest))
    return interval, smoky, slowing
