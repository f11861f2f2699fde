"""The things of a study that have a place on the plan, so that they can be shown, picked and moved."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import shapely

from evacapp.study.editing.edits import Data, put, tables_in, value_at
from evacapp.study.editing.places import MOVED_WHOLE, as_list, floors_of, move, served_floors, shape_from
from evacapp.study.editing.places import as_value as as_value
from evacapp.study.glossary import Address

SINGLE = {
    "line": "line",
    "area": "polygon",
    "walkable": "polygon",
    "emitter": "polygon",
    "towards": "point",
    "start": "point",
    "top": "point",
    "point": "point",
}
SEVERAL = {
    "walls": "polyline",
    "doorways": "line",
    "seat_rows": "line",
    "lines": "line",
    "obstacles": "polygon",
    "positions": "point",
    "via": "point",
    "outside": "point",
    "voids": "point",
    "inside": "point",
    "accept": "point",
    "reject": "point",
}
"""The keys that hold one shape or a list of them, and how each is drawn."""
_MOST = 2000


@dataclass(frozen=True, eq=False)
class Shape:
    """A shape in the study (m). `address` leads to its value, and `owner` to its table."""

    address: Address
    owner: Address
    geometry: shapely.Geometry

    @property
    def key(self) -> str:
        return str(self.address[len(self.owner)])

    @property
    def selection(self) -> Address:
        return self.address if self.key in SEVERAL else self.owner

    @property
    def moves_its_table(self) -> bool:
        """Whether the other coordinates of its table move with it."""
        return self.key not in ("start", "top") and any(self.owner[-2:-1] == (kind,) for kind in MOVED_WHOLE)


FOOTPRINT = "footprint"
"""Stands for the key of a stair's footprint, which follows from its other keys."""


def store(data: Data, shape: Shape, moved: shapely.Geometry, *, whole: bool) -> None:
    """Write a shape back after it was moved as a `whole`, or by a corner."""
    before, after = shapely.get_coordinates(shape.geometry), shapely.get_coordinates(moved)
    if whole and shape.moves_its_table:
        move(value_at(data, shape.owner), after[0] - before[0])
    elif shape.key == "path":
        path = zip(as_value(moved), value_at(data, shape.address), strict=True)
        put(data, shape.address, [[*place, *point[2:]] for place, point in path])
    else:
        put(data, shape.address, as_value(moved))


def shape_owner(at: Address) -> Address:
    """The table of a shape in a list, which is edited in that table's form. Any other address is its own."""
    return at[:-2] if at[1:] and at[-2] in SEVERAL else at[:-1] if at and at[-1] in SEVERAL else at


def table_of_floor(data: Data, floor: str) -> int | None:
    """The place in `floors` of the table that a floor, or a copy of a repeated one, comes from."""
    names = [table.get("name") for table in data.get("floors", ())]
    return next((names.index(name) for name in (floor, floor.rpartition(" ")[0]) if name in names), None)


def shapes_on(data: Data, floor: str, selection: Address) -> Iterator[Shape]:
    """The study's shapes on a floor.

    A lift's doors stand for the whole lift, and move with its others, unless their own landing is selected.
    """
    place = table_of_floor(data, floor)
    names = {floor, data["floors"][place].get("name")} if place is not None else set()
    for address, table in tables_in(data):
        if address[:1] == ("scenarios",):
            continue
        stated: Any = floors_of(data, address) or (address[-2:-1] == ("stairs",) and served_floors(table)) or floor
        if "floors" in address:
            holder: Any = data
            for step in address[: address.index("floors") + 2]:
                holder = holder[step]
            stated = holder.get("name") if address[-1] != "layers" else None
        if names.intersection(map(str, stated if isinstance(stated, list) else [stated])):
            is_in_shaft = address[-4:-1:2] == ("lifts", "landings") and selection != address
            yield from (replace(s, owner=address[:-2]) if is_in_shaft else s for s in _shapes_of(address, table))


def _shapes_of(address: Address, table: Data) -> Iterator[Shape]:
    path = [as_list(point)[:2] for point in as_list(table.get("path"))]
    values: list[tuple[Address, Any]] = [(("path",), path)] if path else []
    for key, value in table.items():
        if key in SEVERAL and isinstance(value, list):
            values += [((key, place), each) for place, each in enumerate(value[:_MOST])]
        elif key in SINGLE:
            values.append(((key,), value))
    for steps, value in values:
        if (shape := shape_from(value)) is not None:
            yield Shape((*address, *steps), address, shape)
