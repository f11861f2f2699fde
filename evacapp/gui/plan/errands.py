"""The floors that a new lift or stair serves. Nothing here imports Qt."""

from collections.abc import Sequence

import shapely

from evacapp.building import Building, Floor
from evacapp.building.openings import REACH
from evacapp.study.editing.edits import Data, is_floor_or_copy

NEW_LIFT = {"cars": 1, "capacity": 12, "speed": 1.6}
"""What a new lift has, until it is changed."""


def floors_at(building: Building, line: shapely.Geometry) -> list[Floor]:
    """The floors on which a lift could have its doors on a line."""
    return [floor for floor in building.floors if floor.walkable.dwithin(line.centroid, REACH)]


def discharge_among(floors: Sequence[Floor]) -> str:
    """The floor with exits that is nearest to ground level, or else the nearest of all."""
    return min(floors, key=lambda floor: (not floor.exits, abs(floor.elevation))).name


def table_names(data: Data, building: Building, floors: Sequence[Floor]) -> list[str]:
    """The names of some floors, with a repeated floor's own name for all of its copies."""
    chosen, names = {floor.name for floor in floors}, []
    for table in data["floors"]:
        copies = [floor.name for floor in building.floors if is_floor_or_copy(data, floor.name, table.get("name"))]
        names += [table["name"]] if copies and chosen.issuperset(copies) else [n for n in copies if n in chosen]
    return names
