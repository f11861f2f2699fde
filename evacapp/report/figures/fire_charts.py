"""Charts of a fire's conditions against their limits, in the places that govern."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from evacapp.grid.subcells import CELL
from evacapp.report.document.figures import Chart, Mark, Series
from evacapp.results.assessment import Assessment, Outcome
from evacapp.scenario.hazard.condition_history import CLEAR_AIR, ConditionHistory
from evacapp.scenario.hazard.conditions import Hazard
from evacapp.scenario.hazard.small_rooms import small_rooms
from evacapp.study.schema.criteria import Criteria
from evacapp.study.schema.fire import FireTable
from evacapp.text.message import figure, tr
from evacapp.text.units import with_unit

_QUANTITIES = {
    "visibility": (tr("Visibility"), "m"),
    "temperature": (tr("Temperature"), "°C"),
    "radiation": (tr("Radiant heat flux"), "kW/m²"),
    "co": (tr("Carbon monoxide"), "ppm"),
    "fed": (tr("Toxic dose (FED)"), ""),
    "fic": (tr("Irritants (FIC)"), ""),
}
"""Each one's title and unit, by its name in a history, which is also the key of its limit."""


@dataclass(frozen=True)
class ChartedPlace:
    """A `column` of a history, with the times (s) at its point of minimum margin. Those that never come are infinite.

    `rset` is the maximum of the runs. `aset` is less than `untenable` where a stated limit comes first.
    """

    name: str
    column: int
    untenable: float
    aset: float
    rset: float
    visibility: float | None = None
    """The limit (m) of a small room."""


def hazard_in(assessment: Assessment, outcome: Outcome) -> Hazard | None:
    """The fire of an outcome, if it has one and the results hold it."""
    study = assessment.study_of(outcome)
    return assessment.input_cache.known_hazard(study) if study.fire else None


def first_untenable(outcome: Outcome, hazard: Hazard) -> Iterator[tuple[int, shapely.Geometry]]:
    """The rooms that become untenable first, or such ground where it is in no room, each with its floor's number."""
    if hazard.points is None:
        return
    floors = outcome.building.floors
    times = np.where(hazard.points[:, 0] >= 0, hazard.untenable, np.inf)
    first = hazard.points[np.isfinite(times) & (times == times.min())]
    for level in (level for level in np.unique(first[:, 0]).astype(int).tolist() if level < len(floors)):
        points = shapely.multipoints(first[first[:, 0] == level, 1:])
        rooms = [room.area for room in floors[level].rooms if room.area.buffer(-CELL / 2).intersects(points)]
        ground = shapely.union_all(rooms) if rooms else points.buffer(0.75 * CELL, cap_style="square")
        yield level, ground & floors[level].walkable


def governing_places(outcome: Outcome, hazard: Hazard, fire: FireTable) -> list[ChartedPlace]:
    """The occupied places that have data: by their margin against the fire, and then the nearest to a limit first."""
    history, maps, criteria = hazard.history, outcome.maps, outcome.criteria or Criteria()
    if history is None or hazard.points is None:
        return []
    points = np.column_stack([maps.level, np.zeros((len(maps.level), 2))])
    for level, frame in enumerate(maps.frames):
        points[maps.level == level, 1:] = frame.to_plan(maps.square[maps.level == level] + 0.5)
    apart, inside = (1e7, 1, 1), np.flatnonzero(hazard.points[:, 0] >= 0)
    if not np.array_equal(hazard.points[inside, 0], maps.level):  # Another release's grid read the fire.
        inside = KDTree(hazard.points * apart).query(points * apart)[1]
    column, untenable = history.column[inside], hazard.untenable[inside]
    rset = maps.values["latest"].astype(float)
    rset[maps.values.get("stranded", np.zeros(len(rset))) > 0] = np.inf
    aset = np.fmin(untenable, maps.values.get("allowed", np.inf))
    cells = np.flatnonzero((column >= 0) & ~np.isnan(rset))
    margins = np.subtract(
        untenable, rset * criteria.safety_factor, out=np.full(len(rset), np.inf), where=np.isfinite(untenable)
    )
    cells = cells[np.lexsort((-rset[cells], -_severity(history, fire)[column[cells]], margins[cells]))]
    found: dict[tuple[int, str], ChartedPlace] = {}
    small = small_rooms(fire, outcome.building)
    for cell in cells.tolist():
        level, name = int(maps.level[cell]), history.places[column[cell]]
        if (level, name) not in found:
            is_plain = name == maps.levels[level] or len(outcome.building.floors) == 1
            title = name if is_plain else tr("{name} ({floor})", name=name, floor=maps.levels[level])
            times = float(untenable[cell]), float(aset[cell]), float(rset[cell])
            found[level, name] = ChartedPlace(title, int(column[cell]), *times, small.get((maps.levels[level], name)))
    return list(found.values())


def _severity(history: ConditionHistory, fire: FireTable) -> np.ndarray:
    """For each column, the greatest share of any limit that is reached."""
    shares = [np.zeros(len(history.places))]
    for name, values in history.values.items():
        if limit := getattr(fire, name, None):
            share = limit / np.maximum(values, 0.01) if name == "visibility" else values / limit
            shares.append(np.fmax.reduce(share))
    return np.asarray(np.fmax.reduce(shares))


def condition_charts(history: ConditionHistory, place: ChartedPlace, fire: FireTable) -> Iterator[Chart]:
    """A chart for each quantity that is known in a place."""
    fire = fire.model_copy(update={"visibility": place.visibility or fire.visibility})
    times = [
        Mark(tr("ASET {time:,.0f s}", time=place.aset), place.aset, limit=True),
        Mark(tr("maximum RSET {time:,.0f s}", time=place.rset), place.rset),
    ]
    if place.untenable > place.aset + 0.5:
        times.append(Mark(tr("untenable at {time:,.0f s}", time=place.untenable), place.untenable))
    times = sorted((mark for mark in times if np.isfinite(mark.value)), key=lambda mark: mark.value)
    last = max((mark.value for mark in times), default=0.0)
    end = max(1.6 * last if np.isfinite(place.untenable) else history.times[-1], 1.1 * last, 10.0)
    for name, (title, unit) in _QUANTITIES.items():
        if name not in history.values or np.isnan(values := history.values[name][:, place.column].astype(float)).all():
            continue
        limit = None if name in fire.dose_replaces else getattr(fire, name, None)
        marks = [*times]
        if limit:
            marks.append(Mark(tr("limit {value}", value=figure(limit, f"g {unit}".strip())), limit, "y", limit=True))
        shown = np.interp(np.linspace(0, end, 200), history.times, values)
        highest = CLEAR_AIR if name == "visibility" else max(float(np.fmax.reduce(shown)), limit or 0.0)
        yield Chart(
            tr("{place}: {quantity}", place=place.name, quantity=title),
            tr("Time from ignition, s"),
            with_unit(title, unit) if unit else title,
            [Series("", history.times, values)],
            marks,
            (0.0, float(end)),
            (0.0, 1.4 * highest or 1.0),  # The marks' labels stand above the curve.
        )
