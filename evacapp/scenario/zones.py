"""The rooms, floors and stairs as sets of cells."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from typing import Literal

import numpy as np
from shapely.geometry.base import BaseGeometry

from evacapp.building import Building
from evacapp.findings import InputError, Place
from evacapp.grid.cells import Grid
from evacapp.grid.subcells import CELL
from evacapp.text.message import tr
from evacapp.text.wording import suggestion

_DOORWAY = 0.3
"""A cell that is in no room is in the doorway of those within this distance (m)."""


@dataclass(frozen=True, eq=False)
class Zone:
    """A room, floor or stair, as its cells.

    `floor` is that of a room, and `doorways` are the cells at its edge that are in no room.
    """

    kind: Literal["floor", "stair", "room"]
    name: str
    floor: str | None
    cells: np.ndarray
    doorways: np.ndarray = field(default_factory=lambda: np.empty(0, int))


def zones_of(building: Building, grid: Grid) -> list[Zone]:
    """The floors and stairs, and then the rooms."""
    zones = [
        Zone("stair" if level.is_stair else "floor", level.name, None, grid.cells_on(number))
        for number, level in enumerate(grid.layout.levels)
    ]
    for number, floor in enumerate(building.floors):
        own = [_cells_in(grid, number, room.area) for room in floor.rooms]
        loose = np.setdiff1d(grid.cells_on(number), np.concatenate([np.empty(0, int), *own]))
        for room, cells in zip(floor.rooms, own, strict=True):
            beside = loose[grid.are_near(loose, room.area, _DOORWAY)]
            zones.append(Zone("room", room.name, floor.name, cells, beside))
    return zones


def _cells_in(grid: Grid, level: int, area: BaseGeometry) -> np.ndarray:
    """A room so shallow that people could step over it has the cells on either side too."""
    cells = grid.cells_on(level, area)
    if len(cells) > 0.7 * area.length / CELL or not area.buffer(-CELL / 2).is_empty:
        return cells
    return grid.cells_on(level, area.buffer(CELL / 2))


def rooms_named(names: Sequence[str], known: set[str], *, user: str, floor: str | None = None) -> set[str]:
    """The rooms that some names stand for. In a name that is no room's own, `*` stands for any letters."""
    found = set()
    for name in names:
        pattern = name.casefold().replace("[", "[[]").replace("?", "[?]")
        same = {name} & known or {room for room in known if "*" in name and fnmatchcase(room.casefold(), pattern)}
        if not same:
            message = tr(
                '{user} names the unknown room "{name}". {hint}',
                user=user,
                name=name,
                hint=suggestion(name, sorted(known)),
            )
            raise InputError("room-unknown", message, Place(floor))
        found |= same
    return found
