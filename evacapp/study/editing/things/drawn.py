"""Changing the walls, obstacles and rows of seats that were drawn. Doors and the corners of rooms follow a wall."""

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from shapely import LineString
from shapely.geometry.base import BaseGeometry

from evacapp.building import Door, Floor
from evacapp.importers.segments import directions, in_frame, left_of, lengths
from evacapp.importers.shapes import THIN_WALL, polygons
from evacapp.study.assembly.alterations.openings import cut_open
from evacapp.study.editing.edits import Data, put, value_at
from evacapp.study.editing.places import as_list, as_value, shape_from
from evacapp.study.editing.things.doorways import delete_door
from evacapp.study.editing.things.lookup import DOORWAYS, Thing, address_of, doorways_on, drawn_on, is_on, mark_of
from evacapp.study.editing.things.works import EditRefusedError, Works, found, length_from
from evacapp.study.glossary import Address
from evacapp.text.message import tr

_IN_THE_WALL = 0.05


def drawn_shape(works: Works, thing: Thing) -> BaseGeometry:
    """The shape of something that was drawn."""
    return shape_from(value_at(works.data, found(address_of(works.data, thing), tr("wall"))))


def reshape_drawn(works: Works, thing: Thing, shape: BaseGeometry, beside: Collection[Address | None] = ()) -> Thing:
    """Give it another shape, with as many corners. `beside` are the addresses of what is moved with it."""
    old, shape = drawn_shape(works, thing), shape_from(as_value(shape)) or shape
    if not shape.is_valid or (not shape.area and lengths(_legs(shape)).min() < 0.01):
        raise EditRefusedError(tr("Its corners would meet or cross."))
    put(works.data, address := address_of(works.data, thing) or (), as_value(shape))
    carry = _carrier(old, shape) if thing.kind == "wall" else lambda _: None
    if thing.kind == "wall":
        _carry_along(works, thing.floor, old, shape, carry)
    if thing.kind != "seats":
        works.change_floors(works.copies(thing.floor), lambda floor: _rebuilt(floor, old, shape, carry))
    if thing.kind == "wall":
        _keep_junctions(works, thing.floor, old, shape, {address, *beside})
    works.is_exact = False
    return replace(thing, at=mark_of(shape))


def set_wall_length(works: Works, thing: Thing, length: Any) -> Thing:
    """Give a drawn wall a length (m), by moving its last point."""
    points = shapely.get_coordinates(wall := drawn_shape(works, thing))
    rest = wall.length - lengths(points[-2:])
    points[-1] = points[-2] + directions(points[-2:]) * (length_from(length, round(rest + 0.05, 2), 10_000) - rest)
    return reshape_drawn(works, thing, LineString(points))


def delete_drawn(works: Works, thing: Thing) -> None:
    """Take it away. A wall's doors and openings go with it."""
    shape, table = drawn_shape(works, thing), works.floor_table(thing.floor)
    if thing.kind == "wall":
        floor = next((each for each in works.building.floors if each.name == thing.floor), None)
        for each, door in doorways_on(floor) if floor else ():
            if each.kind in ("door", "opening") and _is_in(door.line, shape) and address_of(works.data, each):
                delete_door(works, each, walls_up=False)
        for key in ("doorways", "walled_up"):
            put(
                table,
                (key,),
                [value for value in as_list(table.get(key)) if not _is_in(shape_from(value), shape)] or None,
            )
    put(works.data, address_of(works.data, thing) or (), None)
    if thing.kind != "seats":
        works.change_floors(
            works.copies(thing.floor), lambda floor: _rebuilt(floor, shape, shapely.Polygon(), lambda _: None)
        )
    works.is_exact = False


def _legs(line: BaseGeometry) -> np.ndarray:
    points = shapely.get_coordinates(line)
    return np.stack([points[:-1], points[1:]], axis=1)


def _is_in(shape: BaseGeometry | None, wall: BaseGeometry) -> bool:
    return shape is not None and bool(wall.buffer(_IN_THE_WALL).covers(shape))


Carrier = Callable[[BaseGeometry | None], Callable[[np.ndarray], np.ndarray] | None]
"""For a shape in a wall, what moves points with it; and `None` for any other."""


def _carrier(old: BaseGeometry, new: BaseGeometry) -> Carrier:
    """What is in a wall keeps its distance from the end of its leg that moved less."""
    before, after = _legs(old), _legs(new)

    def carry(shape: BaseGeometry | None) -> Callable[[np.ndarray], np.ndarray] | None:
        if shape is None or not _is_in(shape, old):
            return None
        leg = shapely.distance(shapely.linestrings(before), shape.centroid).argmin()
        end, along = np.hypot(*(after[leg] - before[leg]).T).round(3).argmin(), directions(after[leg])
        frame = np.array([along, left_of(along)])
        return lambda xy: after[leg, end] + in_frame(xy, before[leg, end], directions(before[leg])) @ frame

    return carry


def _carry_along(works: Works, floor: str, old: BaseGeometry, new: BaseGeometry, carry: Carrier) -> None:
    def moved(value: Any, by: Any, name: Any) -> Any:
        move, shape = carry(shape_from(by)), shape_from(value)
        if move is None or shape is None:
            return value
        if value is by and name and not _is_in(shapely.transform(shape, move), new):
            raise EditRefusedError(tr("The wall would be too short for “{name}”. Move that first.", name=name))
        return as_value(shapely.transform(shape, move))

    table, copies = works.floor_table(floor), works.copies(floor)
    holders: list[Data] = [works.data, *(works.scenarios if works.scenario is None else ())]
    for holder in holders:
        for door in (each for key in ("exits", "doors", "refuges") for each in holder.get(key, ())):
            if any(is_on(works.data, door, copy) for copy in copies):
                for key, by in (("towards", "line"), ("former_line", "former_line"), ("line", "line")):
                    name = door.get("name") if key == "line" else None
                    door.update({key: moved(door[key], door.get(by), name)} if key in door else {})
    for key in table.keys() & {"doorways", "walled_up"}:
        table[key] = [
            moved(value, value, tr("opening") if key == "doorways" else None) for value in as_list(table[key])
        ]

    def with_the_wall(corner: np.ndarray) -> np.ndarray:
        if not old.dwithin(point := shapely.Point(corner), _IN_THE_WALL):
            return corner
        share = old.project(point, normalized=True)
        return np.asarray(
            corner
            + new.interpolate(share, normalized=True).coords[0]
            - np.array(old.interpolate(share, normalized=True).coords[0])
        )

    for room in table.get("rooms", ()):
        if (area := shape_from(room.get("area"))) is not None and (
            area.boundary & old.buffer(_IN_THE_WALL)
        ).length > 0.5:
            changed = shapely.transform(area, lambda xy: np.array(list(map(with_the_wall, xy))))
            room["area"] = as_value(changed) if changed.is_valid else room["area"]


def _keep_junctions(
    works: Works, floor: str, old: BaseGeometry, new: BaseGeometry, moved: Collection[Address | None]
) -> None:
    """Walls that ended on a wall grow or shrink to meet it in its new place, so that no gap joins two rooms."""
    walls = {address: wall for address, wall in drawn_on(works.data, floor, "wall") if address not in moved}
    doors = [(t, door) for built in works.building.floors if built.name == floor for t, door in doorways_on(built)]
    for address, wall in walls.items():
        points = shapely.get_coordinates(wall)
        for end, last in ((0, 1), (-1, -2)):
            if not old.dwithin(at := shapely.Point(points[end]), _IN_THE_WALL) or new.dwithin(at, _IN_THE_WALL):
                continue
            way = directions(points[[last, end]])
            ray = LineString([points[last] + _IN_THE_WALL * way, points[end] + old.hausdorff_distance(new) * 3 * way])
            met = min(shapely.points(shapely.get_coordinates(ray & new)), key=at.distance, default=None)
            if met is None:
                works.note(tr("Another wall no longer meets this one. Check that the gap is meant."))
            elif not (_is_in(met, wall) and any(at.dwithin(w, _IN_THE_WALL) for w in walls.values() if w is not wall)):
                points[end] = met.coords[0]
        if not (now := LineString(points)).equals(wall):
            for thing in (thing for thing, door in doors if _is_in(door.line, wall) and not _is_in(door.line, now)):
                raise EditRefusedError(
                    tr("The wall would be too short for “{name}”. Move that first.", name=thing.name)
                )
            put(works.data, address, as_value(now))


def _rebuilt(floor: Floor, old: BaseGeometry, new: BaseGeometry, carry: Carrier) -> Floor:
    """A floor much as it will be once it is built again."""
    was = old.buffer(0.001 if old.area else THIN_WALL, join_style="mitre", cap_style="square") & floor.outline
    solid = new if new.area else new.buffer(THIN_WALL / 2, join_style="mitre", cap_style="flat")
    floor = replace(
        floor, walkable=shapely.multipolygons(polygons(shapely.union_all([floor.walkable, *polygons(was)]) - solid))
    )
    for kind, key in DOORWAYS.items():
        doors: list[Door] = []
        for door in getattr(floor, key):
            move = carry(door.line)
            doors.append(replace(door, line=shapely.transform(door.line, move)) if move else door)
            if move and kind != "opening":
                floor = cut_open(floor, doors[-1].line, is_inner=kind == "door")
        changes: dict[str, Any] = {key: tuple(doors)}
        floor = replace(floor, **changes)
    return floor
