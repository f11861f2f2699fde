"""The rooms, floors and stairs as sets of cells, and the time allowed in each cell."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from evacapp.findings import InputError, Place
from evacapp.models.case import Case
from evacapp.study.assembly import floor_names
from evacapp.study.criteria import LocalLimit
from evacapp.study.reading import suggestion


@dataclass(frozen=True, eq=False)
class Zone:
    """`floor` is that of a room."""

    kind: Literal["floor", "stair", "room"]
    name: str
    floor: str | None
    cells: np.ndarray


def zones_of(case: Case) -> list[Zone]:
    grid = case.grid
    zones = [
        Zone("stair" if level.is_stair else "floor", level.name, None, grid.cells_on(number))
        for number, level in enumerate(grid.layout.levels)
    ]
    for number, floor in enumerate(case.building.floors):
        zones += [Zone("room", room.name, floor.name, grid.cells_on(number, room.area)) for room in floor.rooms]
    return zones


def local_limits(case: Case, zones: list[Zone]) -> np.ndarray:
    """For each zone, the least time that a `[[criteria.limits]]` table allows there; infinite where none does."""
    allowed = np.full(len(zones), np.inf)
    for limit in case.study.criteria.limits if case.study.criteria else ():
        chosen = _zones_named(limit, case, zones)
        allowed[chosen] = np.minimum(allowed[chosen], limit.time_limit)
    return allowed


def _zones_named(limit: LocalLimit, case: Case, zones: list[Zone]) -> list[int]:
    floors = floor_names(case.study, limit.floor, user="a limit in [criteria]") if limit.floor else []
    if limit.room is None and limit.stair is None:
        return [n for n, zone in enumerate(zones) if zone.kind == "floor" and zone.name in floors]
    kind, name = ("room", limit.room) if limit.room else ("stair", limit.stair)
    alike = [n for n, zone in enumerate(zones) if zone.kind == kind and (not floors or zone.floor in floors)]
    if chosen := [n for n in alike if zones[n].name == name]:
        return chosen
    hint = suggestion(str(name), (zones[n].name for n in alike))
    message = f'a limit in [criteria] names the unknown {kind} "{name}". {hint}'
    raise InputError(f"{kind}-unknown", message, Place(limit.floor))
