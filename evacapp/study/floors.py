"""A `[[floors]]` table, and the floor that it describes."""

from pathlib import Path
from typing import Literal, Self

import shapely
from pydantic import model_validator

from evacapp.building import Floor
from evacapp.findings import Finding
from evacapp.study.fields import Area, Name, Number, Polyline, Table, Whole, area

THIN_WALL = 0.01


class FloorTable(Table):
    name: Name
    drawing: str | None = None
    walkable: Area | None = None
    units: Literal["mm", "cm", "m", "in", "ft"] | None = None
    confirmed: bool = False
    walls: tuple[Polyline, ...] = ()
    obstacles: tuple[Area, ...] = ()
    elevation: Number | None = None
    height: Number | None = None
    repeat: Whole = 1

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.drawing is None) == (self.walkable is None):
            raise ValueError('needs either drawing = "plan.dxf" or walkable = "POLYGON (…)", and not both')
        return self


def build_floors(tables: tuple[FloorTable, ...], *, folder: Path) -> list[tuple[Floor, list[Finding]]]:
    """One floor for each table, in the study's coordinates, with what was guessed about it."""
    floors = []
    for table in tables:
        assert table.walkable is not None
        solid = [shapely.LineString(wall).buffer(THIN_WALL / 2, cap_style="flat") for wall in table.walls]
        outline = area(table.walkable)
        walkable = outline - shapely.union_all(solid + [area(text) for text in table.obstacles])
        floors.append((Floor(name=table.name, walkable=walkable, outline=outline), []))
    return floors
