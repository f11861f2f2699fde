"""Making a run again, and keeping all that playback shows of it."""

import itertools
import math
import threading

import numpy as np

from evacapp.behaviour.errands.cars import Shaft
from evacapp.ensemble.simulator import Cancelled, Simulator
from evacapp.grid.cells import Grid
from evacapp.grid.layout import Layout
from evacapp.gui.backend.replaying.easing import Easing
from evacapp.gui.backend.replaying.played import (
    VISIBILITIES,
    CarCourse,
    Doing,
    Journeys,
    Passed,
    PlayedMoment,
    SmokeBands,
    Trajectories,
)
from evacapp.gui.backend.replaying.roll import Roll, call_rolls, pace_setters, shafts_of, times_out
from evacapp.results.maps import Maps
from evacapp.scenario.case import Case
from evacapp.scenario.conduct import extinction_of
from evacapp.scenario.population.crowd import Crowd

_MOST_POSITIONS = 8_000_000
_TOGETHER = 200_000
"""About how many positions are smoothed at once."""
_LEAP, _SPRINT = 2.0, 4.0
"""Whoever moves farther than this (m) between frames, and faster than this (m/s), was put there, as by an absorber."""
_HELD_UP = 0.4
"""Somebody is held up below this share of their free speed on that ground."""
_PLAYED = np.dtype(
    [("xy", "f4", 2), ("xyz", "f4", 3), ("heading", "f2"), ("speed", "f2"), ("doing", "i1"), ("go_on", "?")]
)


def record_run(
    simulator: Simulator, number: int, seconds: float, cancel: threading.Event | None = None
) -> Trajectories:
    """Replay a run for some `seconds`, four frames a second unless that would take too much memory."""
    case, (crowd, run) = simulator.case, simulator.start(number)
    step = 0.25 * max(math.ceil(4 * seconds * max(len(crowd), 2500) / _MOST_POSITIONS), 1)
    origin = case.grid.xyz[0].round()
    frames = _frames(
        call_rolls(case, crowd, run, step, seconds, cancel), crowd, Easing(case.grid, step), origin, cancel
    )
    record, end, layout = run.movement.record(), frames[-1].time, case.grid.layout
    times = crowd.arrives, crowd.warned, crowd.start, times_out(run, end)
    journeys = Journeys(crowd.group, *times, record.exit, crowd.evacuates, record.crossings, _passed(layout))
    used = np.unique(record.exit[record.exit >= 0])
    way_out = np.where(record.exit >= 0, np.searchsorted(used, record.exit), -1)
    names = tuple(layout.flow_limits[each].name for each in used)
    return Trajectories(step, frames, way_out, names, origin, journeys, _cars(shafts_of(run)), _smoke(case, end))


def _frames(
    rolls: list[Roll], crowd: Crowd, easing: Easing, origin: np.ndarray, cancel: threading.Event | None
) -> list[PlayedMoment]:
    rows, grid = np.concatenate([roll.rows for roll in rolls]), easing.grid
    order, played = np.argsort(rows["person"], kind="stable"), np.empty(len(rows), _PLAYED)
    people, is_on_cells = rows["person"][order], np.array_equal(rows["xy"], (grid.xy @ (1, 1j))[rows["cell"]])
    ends = np.cumsum([0, *(len(roll.rows) for roll in rolls)])
    times = np.repeat(np.arange(len(rolls), dtype="f4") * easing.step, np.diff(ends))
    cuts = np.unique([*np.searchsorted(people, people[::_TOGETHER]), len(people)])
    for own in (order[first:last] for first, last in itertools.pairwise(cuts)):
        if cancel is not None and cancel.is_set():
            raise Cancelled
        played[own] = _played(rows[own], times[own], crowd, easing, origin, is_on_cells)
    return [
        PlayedMoment(
            time=number * easing.step,
            person=roll.rows["person"].copy(),
            group=crowd.group[roll.rows["person"]].astype("i2"),
            level=grid.level[roll.rows["cell"]].astype("i2"),
            patient=roll.rows["patient"].copy(),
            riders=roll.riders,
            **{name: played[name][ends[number] : ends[number + 1]] for name in _PLAYED.names or ()},
        )
        for number, roll in enumerate(rolls)
    ]


def _played(
    rows: np.ndarray, times: np.ndarray, crowd: Crowd, easing: Easing, origin: np.ndarray, is_on_cells: bool
) -> np.ndarray:
    """Some people's whole paths, by person and then by time. A continuous model's are smooth already."""
    grid, person, cell, xy = easing.grid, rows["person"], rows["cell"], rows["xy"]
    level, is_off = grid.level[cell], rows["doing"] >= Doing.AWAY
    stays = np.diff(level) == 0
    has_leapt = stays & (np.abs(np.diff(xy)) > max(_LEAP, _SPRINT * easing.step))
    is_same = (np.diff(person) == 0) & (np.diff(rows["patient"]) == 0) & (is_off[:-1] == is_off[1:])
    go_on = np.append(is_same & ~has_leapt, False)
    plan, z = easing.paths(cell, go_on) if is_on_cells else _true_places(grid, cell, xy)
    speed = np.abs(easing.rates(np.where(stays, np.diff(xy), np.diff(plan)), go_on))
    setter, ground = pace_setters(rows), grid.speed_factor[cell]
    free = crowd.speed[setter] * np.where(ground < 1, ground * crowd.steps.min(axis=1)[setter], 1)
    is_slow = (speed < _HELD_UP * free) & (times >= crowd.start[person])
    played = np.empty(len(rows), _PLAYED)
    played["xy"], played["xyz"] = (
        np.column_stack([xy.real, xy.imag]),
        np.column_stack([plan.real, plan.imag, z]) - origin,
    )
    played["heading"], played["speed"], played["go_on"] = easing.headings(plan, go_on, person), speed, go_on
    played["doing"] = np.where((rows["doing"] == Doing.FREE) & is_slow, Doing.HELD_UP, rows["doing"])
    return played


def _true_places(grid: Grid, cell: np.ndarray, xy: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """On a floor, people are at the elevation of their cell."""
    places = np.column_stack([xy.real, xy.imag, grid.xyz[cell, 2]])
    on_stairs = grid.level[cell] >= len(grid.layout.places.building.floors)
    places[on_stairs] = grid.layout.places.of(grid.level[cell[on_stairs]], places[on_stairs, :2])
    return places[:, :2] @ (1, 1j), places[:, 2]


def _passed(layout: Layout) -> tuple[Passed, ...]:
    return tuple(
        Passed(each.kind, each.owner or each.name, layout.levels[each.level].name) for each in layout.flow_limits
    )


def _cars(shafts: list[Shaft]) -> tuple[CarCourse, ...]:
    """Each car stands at the discharge floor until its first trip. Its recall is timed, and not shown."""
    return tuple(
        CarCourse(
            shaft.bank.table.name,
            shaft.bank.table.capacity,
            *np.array([(0.0, shaft.bank.discharge.elevation), *course]).T,
        )
        for shaft in shafts
        for course in shaft.courses
    )


def _smoke(case: Case, end: float) -> SmokeBands | None:
    hazard, fire, grid = case.visible_smoke or case.hazard, case.study.fire, case.grid
    if hazard is None or fire is None or not len(hazard.smoky):
        return None
    edges = fire.visibility_factor / np.array(VISIBILITIES)
    frames = hazard.slowing[: int(end / hazard.interval) + 1]
    bands = np.array([np.searchsorted(edges, extinction_of(frame)).astype(np.uint8) for frame in frames])
    levels = tuple(level.name for level in grid.layout.levels)
    return SmokeBands(
        hazard.interval, Maps(levels, grid.frames, grid.level[hazard.smoky], grid.square[hazard.smoky], {}), bands
    )
