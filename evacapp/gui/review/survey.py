"""The study and its building, as the questions look things up in them. Nothing here imports Qt."""

import re
from collections.abc import Container, Hashable
from dataclasses import dataclass

import shapely

from evacapp.building import Building, Floor, Stair
from evacapp.gui.things import Mark
from evacapp.study.editing.edits import Data, is_floor_or_copy
from evacapp.text.message import tr

LARGE = 10.0
"""A space of this area (m²) could be somebody's room, and is never left out along with others."""


def is_named(room: str) -> bool:
    """Whether a room's name is from the drawing or the engineer, and not just a number that it was given."""
    return bool(room) and not re.fullmatch(r"room \d+", room)


@dataclass(frozen=True)
class Survey:
    """A study's `data` as it stands in a `scenario`, or in none.

    `answered` holds the keys of the subjects that were answered after the building was last read.
    """

    data: Data
    building: Building | None
    scenario: str | None
    answered: Container[Hashable]

    @property
    def tables(self) -> list[str]:
        """The names of the floors' tables."""
        return [str(table.get("name")) for table in self.data.get("floors", ())]

    @property
    def floors(self) -> tuple[Floor, ...]:
        return self.building.floors if self.building else ()

    @property
    def stairs(self) -> tuple[Stair, ...]:
        return self.building.stairs if self.building else ()

    def table_of(self, floor: str | None) -> str | None:
        """The name of a floor's table, which differs from its own if it is a copy."""
        return next((table for table in self.tables if is_floor_or_copy(self.data, floor, table)), None)

    def floor(self, table: str | None) -> Floor | None:
        """The lowest floor that a table makes."""
        return next((floor for floor in self.floors if is_floor_or_copy(self.data, floor.name, table)), None)

    @staticmethod
    def stair_title(stair: Stair) -> str:
        """A stair's name and width, and where it leads."""
        values = {"name": stair.name, "width": stair.width, "top": stair.landings[-1].floor}
        if stair.exit_width is not None or len(stair.landings) == 1:
            return tr("{name}, {width:.2f m}: a way out from {top}", **values)
        return tr("{name}, {width:.2f m}: {top} to {foot}", foot=stair.landings[0].floor, **values)

    @staticmethod
    def stair_marks(stair: Stair) -> tuple[Mark, ...]:
        """Where a stair is, on each floor that it serves."""
        path = shapely.MultiPoint([point[:2] for point in stair.path or ()])
        shapes = (
            (at.floor, shapely.GeometryCollection([path, at.door.line]).oriented_envelope) for at in stair.landings
        )
        return tuple((floor, shape.buffer(stair.width / 2, join_style="mitre")) for floor, shape in shapes)
