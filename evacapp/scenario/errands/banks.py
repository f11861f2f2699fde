"""The lifts on the grid, and the places that they give a way out."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from evacapp.building import Building, Landing
from evacapp.building.heights import door_elevation
from evacapp.building.openings import REACH
from evacapp.findings import InputError, Place
from evacapp.grid.cells import Grid
from evacapp.grid.subcells import CELL
from evacapp.scenario.routing.routes import Goal, Routes
from evacapp.study.assembly.building import floor_names
from evacapp.study.schema.behaviour.lifts import LiftTable
from evacapp.study.schema.presets import PROFILES
from evacapp.study.schema.study import Study
from evacapp.text.message import tr

DWELL, BOARDING, ALIGHTING = 4.0, 1.0, 0.6
"""The least time (s) for which doors stand open, and the seconds for each person in and out. By Klote."""


@dataclass(frozen=True, eq=False)
class LiftStop:
    """A bank's doors on one floor: their `elevation` and `width` (m), and the cells before them."""

    floor: str
    level: int
    elevation: float
    width: float
    cells: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Bank:
    """A bank of lifts. `stops` are those that it fetches people from, in the order in which it serves them."""

    table: LiftTable
    discharge: LiftStop
    stops: tuple[LiftStop, ...]

    def leg(self, stop: LiftStop) -> float:
        """The seconds that a car takes between a stop and the discharge floor."""
        height, speed, acceleration = self.rise(stop), self.table.speed, self.table.acceleration
        if height < speed**2 / acceleration:
            return 2 * math.sqrt(height / acceleration) + self.table.levelling
        return height / speed + speed / acceleration + self.table.levelling

    def rise(self, stop: LiftStop) -> float:
        """The height (m) between a stop and the discharge floor."""
        return abs(stop.elevation - self.discharge.elevation)

    @property
    def recall(self) -> float:
        """The seconds for a full car to come from the farthest floor and be emptied, unless the study states them."""
        table = self.table
        standing = (unloading(table.capacity) + table.door_time) * (1 + table.transfer_inefficiency)
        return max(map(self.leg, self.stops)) + standing if table.recall is None else table.recall

    def places(self, footprint: np.ndarray) -> np.ndarray:
        """The places in a car that people with some footprints (m²) take."""
        share = footprint / PROFILES["wheelchair"]["footprint"]
        return np.where(share > 0.25, np.ceil(self.table.wheelchair_places * share - 1e-6), 1).astype(int)

    def doors(self, width: float) -> tuple[int, ...]:
        """The cells before the doors at which somebody of a width (m) can board."""
        fitting = (stop for stop in self.stops if min(stop.width, self.discharge.width) >= width - 0.005)
        return tuple(cell for stop in fitting for cell in stop.cells)


def loading(people: int) -> float:
    """The seconds that it takes to fill a car."""
    return max(DWELL, BOARDING * people)


def unloading(people: int) -> float:
    """The seconds that it takes to empty a car. The dwell covers the first six."""
    return DWELL + ALIGHTING * max(people - 6, 0)


def banks_of(study: Study, building: Building, grid: Grid) -> tuple[Bank, ...]:
    """The study's lifts, in its order."""
    banks = []
    for table, lift in zip(study.lifts, building.lifts, strict=True):
        stops = {each.floor: _stop(building, grid, each) for each in lift.landings}
        discharge, user = stops.pop(lift.discharge), tr('lift "{name}"', name=table.name)
        farthest = sorted(stops, key=lambda floor: -abs(stops[floor].elevation - discharge.elevation))
        stated = [floor_names(study, name, user=user) for name in table.priority]
        order = dict.fromkeys([*(floor for names in stated for floor in farthest if floor in names), *farthest])
        banks.append(Bank(table, discharge, tuple(stops[floor] for floor in order)))
    return tuple(banks)


def _stop(building: Building, grid: Grid, landing: Landing) -> LiftStop:
    """Doors in a wall with floor on both sides open to the nearer."""
    level, door = grid.layout.level_named(landing.floor), landing.door
    cells = grid.cells_on(level)
    cells = cells[grid.are_near(cells, door.line, REACH + CELL)]
    if not len(cells):
        place = Place(landing.floor, *door.line.centroid.coords[0])
        message = tr('nobody can stand before lift "{name}" at {place}. Move its landing.', name=door.name, place=place)
        raise InputError("lift-landing", message, place)
    nearest = cells[np.argmin(np.hypot(*(grid.xy[cells] - door.line.centroid.coords[0]).T))]
    before = grid.cells_near(level, tuple(grid.xy[nearest]), reach=max(door.line.length / 2, CELL) + 0.05)
    before = before[grid.are_near(before, door.line, REACH + CELL)]
    elevation = door_elevation(building.floor(landing.floor), door)
    return LiftStop(landing.floor, level, elevation, door.width, tuple(before.tolist()))


def cut_off(routes: Routes, goal: Goal, banks: Sequence[Bank], width: float = 0.0) -> np.ndarray:
    """For each cell, whether somebody of a width (m) has no way to a goal, on foot or by one ride in a lift."""
    on_foot = routes.reaches(goal)
    lost = ~on_foot
    for bank in banks:
        if on_foot[list(bank.discharge.cells)].any() and (doors := bank.doors(width)):
            lost &= ~routes.reaches(Goal((), doors, barred=goal.barred, reenters=True))
    return lost
