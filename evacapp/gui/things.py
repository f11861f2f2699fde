"""The things of a building that can be picked, whether they were imported or drawn. Nothing here imports Qt."""

from collections import deque
from dataclasses import dataclass, replace

import numpy as np
from shapely.geometry.base import BaseGeometry

from evacapp.building import Building
from evacapp.study.editing.edits import Data, value_at
from evacapp.study.editing.things.lookup import (
    DOORWAYS,
    Thing,
    ThingKind,
    address_of,
    door_of,
    floor_of,
    shape_of,
    thing_at,
    wall_near,
)
from evacapp.study.glossary import Address
from evacapp.study.schema.study import BUILDING_LISTS

__all__ = [
    "KnownBuildings", "Mark", "Thing", "ThingKind", "address_of", "as_built", "shape_of", "still_picked", "thing_at",
]  # fmt: skip  # not translated

Mark = tuple[str | None, BaseGeometry | None]
"""A floor, or `None` for any; and a shape (m) on it, or `None` for the floor as a whole."""
_KEPT = 12


@dataclass(frozen=True, eq=False)
class KnownBuilding:
    """A building that was built, or foreseen by an edit. Unless it `is_exact`, its floors are only roughly right."""

    building: Building
    is_exact: bool = True


class KnownBuildings:
    """The buildings of the last few states of a study, so that an edit or an undo shows at once.

    `foreseen` is that of the edit that is being stored, if it knows what it builds.
    """

    def __init__(self) -> None:
        self._known: deque[tuple[list[object], KnownBuilding]] = deque(maxlen=_KEPT)
        self.foreseen: KnownBuilding | None = None

    def clear(self) -> None:
        """Forget all, as when a drawing has changed."""
        self._known.clear()

    def keep(self, data: Data, building: Building) -> None:
        """Keep what a study's data were found to build."""
        self._known.appendleft((_tables(data), KnownBuilding(building)))

    def of(self, data: Data) -> KnownBuilding | None:
        """What a study's data build, if that is known. What is asked for is forgotten last."""
        tables = _tables(data)
        for place, (own, known) in enumerate(self._known):
            if own == tables:
                del self._known[place]
                self._known.appendleft((own, known))
                return known
        return None

    def take_up(self, data: Data) -> KnownBuilding | None:
        """The same, for the data that an edit has just left."""
        if self.foreseen and self.of(data) is None:
            self._known.appendleft((_tables(data), self.foreseen))
        self.foreseen = None
        return self.of(data)


def _tables(data: Data) -> list[object]:
    return [data.get(key) or [] for key in BUILDING_LISTS]


def as_built(data: Data, building: Building | None, thing: Thing) -> Thing:
    """A thing in the one form that it is known by: a door by its full name, and a wall by its own point."""
    if thing.kind in DOORWAYS and (door := door_of(building, thing)):
        return replace(thing, name=door.name)
    if (
        thing.kind == "wall"
        and thing.at
        and address_of(data, thing) is None
        and (floor := floor_of(building, thing.floor))
    ):
        return wall_near(data, floor, np.array(thing.at)) or thing
    return thing


def still_picked(
    data: Data, building: Building | None, selection: Address, things: tuple[Thing, ...], near: str
) -> tuple[Address, tuple[Thing, ...]]:
    """The table and the things that are selected, once the study or its building has changed."""
    if len(things) < 2:
        address = address_of(data, things[0]) if things else None
        if own := thing_at(data, building, address or selection, things[0].floor if things else near):
            return address or selection, (own,)
    left = tuple(as_built(data, building, thing) for thing in things if shape_of(data, building, thing) is not None)
    is_another_table = (
        isinstance(value_at(data, selection), dict) and selection and not thing_at(data, building, selection)
    )
    is_their_list = len(left) > 1 and isinstance(value_at(data, selection), list)
    return (address_of(data, left[-1]) or () if left and not (is_another_table or is_their_list) else selection), left
