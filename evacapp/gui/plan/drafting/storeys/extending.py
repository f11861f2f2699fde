"""Carrying a stair through a storey that is put in above one of its floors. Nothing here imports Qt."""

import copy
from dataclasses import dataclass

import numpy as np

from evacapp.building import Building, Floor, Stair
from evacapp.building.heights import door_elevation
from evacapp.building.stairs.unrolling import ONE_STEP
from evacapp.importers.recognition.stairs.climbs import across_landing
from evacapp.importers.recognition.stairs.treads import Flight
from evacapp.study.editing.edits import Data
from evacapp.study.editing.places import as_list


@dataclass(frozen=True)
class NewStorey:
    """A floor with a `name`, `height` (m) above its `source`, whose table is named `table`.

    All that lies above the source is raised by that height, and then the whole building is lowered by `drop` (m).
    `shut` names the drawing's outer doors, which the copy does not have.
    """

    name: str
    source: Floor
    table: str
    height: float
    drop: float
    shut: frozenset[str] = frozenset()

    def is_source(self, floor: object) -> bool:
        return floor in (self.source.name, self.table)

    def moved(self, elevation: float) -> float:
        """Where something comes to lie (m) that belongs to a floor at an elevation."""
        return round(elevation + self.height * (elevation > self.source.elevation + ONE_STEP) - self.drop, 3)


def add_landing(table: Data, storey: NewStorey) -> Data | None:
    """Give a stair or a lift a copy of its landing on the source, if it states one."""
    landings = table.get("landings", [])
    place = next((n for n, each in enumerate(landings) if storey.is_source(each.get("floor"))), None)
    if place is None:
        return None
    landing: Data = copy.deepcopy(landings[place]) | {"floor": storey.name}
    landings.insert(place + 1, landing)
    return landing


def extend_stair(table: Data, stair: Stair, building: Building, storey: NewStorey) -> None:
    """Make a stair that has a landing on the source serve the new floor too."""
    own = next(landing.door for landing in stair.landings if landing.floor == storey.source.name)
    if (landing := add_landing(table, storey)) and landing.get("door") in storey.shut:
        landing |= {"width": own.width} if own.width < own.line.length - 0.01 else {}
        landing["line"] = np.round(own.line.coords, 3).tolist()  # An outer door that leads onto it is shut on the copy.
        del landing["door"]
    floors = as_list(table.get("floors"))
    if places := [n for n, name in enumerate(floors) if storey.is_source(name)]:
        table["floors"] = [*floors[: places[-1] + 1], storey.name, *floors[places[-1] + 1 :]]
    if "path" in table:
        levels = [door_elevation(building.floor(each.floor), each.door) for each in stair.landings]
        level = door_elevation(storey.source, own)
        if stair.discharge and stair.discharge not in [each.floor for each in stair.landings]:
            levels = sorted([*levels, building.floor(stair.discharge).elevation])
        if len(levels) < 2:
            return
        path = _with_storey(np.array(stair.path), levels, level, storey.height) - (0, 0, storey.drop, 0)
        same = (np.abs(path[:, 3] - table["width"]) < 0.001).all()
        table["path"] = (path[:, : 3 if same else 4].round(3) + 0.0).tolist()
        if "path_levels" in table:
            raised = [z + storey.height * (z > level) for z in levels]
            table["path_levels"] = [round(z - storey.drop, 3) for z in sorted([*raised, level + storey.height])]


def _with_storey(path: np.ndarray, levels: list[float], level: float, height: float) -> np.ndarray:
    """A path with one more climb of some `height` (m) from a `level`: a copy of the next, or else of the last."""

    def at(elevation: float) -> np.ndarray:
        gaps = np.abs(path[:, 2] - elevation)
        return np.flatnonzero(gaps < gaps.min() + 0.005)

    higher = [z for z in levels if z > level]
    low, high = (level, higher[0]) if higher else (levels[-2], level)
    foot, head = at(low)[-1], at(high)[0]
    climb, cut = path[foot : head + 1].copy(), foot if higher else head
    level = path[cut, 2]
    climb[:, 2] = level + (climb[:, 2] - climb[0, 2]) / np.ptp(climb[:, 2]) * height
    corners = across_landing(_as_flight(climb[-2:]), _as_flight(climb[:2]))
    landing = np.array([(x, y, level + height * bool(higher), climb[-2, 3]) for x, y in corners]).reshape(-1, 4)
    rest = path + np.array([0, 0, height, 0])
    parts = [path[:cut], climb, landing, rest[cut:]] if higher else [path[: cut + 1], landing, climb, rest[cut + 1 :]]
    return np.vstack(parts)


def _as_flight(leg: np.ndarray) -> Flight:
    way = leg[1, :2] - leg[0, :2]
    aside = way[::-1] * (-1, 1) / np.hypot(*way) * leg[0, 3] / 2
    return Flight(np.stack([leg[:, :2] - aside, leg[:, :2] + aside], axis=1), "stairs")
