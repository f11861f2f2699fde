"""Moving and deleting the walls of a drawing, and the edges of a floor that was drawn, with their doors and rooms."""

from dataclasses import replace

import numpy as np
import shapely
from shapely import affinity
from shapely.geometry.base import BaseGeometry

from evacapp.building import Door, Floor
from evacapp.building.openings import axes
from evacapp.importers.shapes import THIN_WALL, polygons
from evacapp.study.assembly.alterations.plans import with_walls
from evacapp.study.editing.edits import Data, put, value_at
from evacapp.study.editing.places import as_list, as_value, shape_from
from evacapp.study.editing.things.doorways import delete_door, put_door, state_door
from evacapp.study.editing.things.lookup import Thing, address_of, doorways_on, is_on
from evacapp.study.editing.things.placement import shaft_doors
from evacapp.study.editing.things.rooms import outline_of, set_outline
from evacapp.study.editing.things.stretches import CLEAR, WallStretch, span_of, spans_in, stretch_at
from evacapp.study.editing.things.works import EditRefusedError, Works, found
from evacapp.text.message import tr

WHY_OUTER = tr("A wall with no floor behind it cannot be deleted. Drag it to move it, or put an exit in it.")
_AREAS = ("cleared", "filled")
_LEAST_ROOM = 0.3
"""The floor (m) that must be left before a wall that is moved."""


def stretch_now(works: Works, thing: Thing) -> WallStretch:
    """A stretch of wall as it now is."""
    return found(stretch_at(works.floor(thing.floor), thing.at or (0, 0)), tr("wall"))


def across(stretch: WallStretch, way: np.ndarray) -> np.ndarray:
    """The part of an offset (m) that is square to a wall, which is all that it can be moved by."""
    normal = axes(stretch.axis.line)[2]
    return np.asarray((way @ normal) * normal)


def delete_stretch(works: Works, thing: Thing) -> None:
    """Make floor of a wall wherever it has floor on both sides. Its doors go with it."""
    wall, floor = stretch_now(works, thing), works.floor(thing.floor)
    if wall.is_outer:
        raise EditRefusedError(WHY_OUTER)
    _refuse_shafts(works, thing, wall.body)
    doors = [each for each, door in doorways_on(floor) if wall.holds(door.line)]
    for each in doors:
        if each.kind in ("exit", "refuge"):
            raise EditRefusedError(tr("“{name}” is in this wall. Move or delete that first.", name=each.name))
        if each.kind == "door" or address_of(works.data, each):
            delete_door(works, each, walls_up=False)
    spans = spans_in(wall.axis.over(floor.walkable, wall.thickness + CLEAR) & span_of(0, wall.length))
    cleared = _union([wall.axis.box(span, -CLEAR, wall.thickness + CLEAR) for span in spans])
    _alter(works, thing.floor, cleared, shapely.Polygon())


def move_stretch(works: Works, thing: Thing, way: np.ndarray) -> Thing:
    """Move a wall square to itself by an offset (m). The walls that meet it grow or shrink, and so do its rooms."""
    wall, floor = stretch_now(works, thing), works.floor(thing.floor)
    axis, whole, way = wall.axis, (0, wall.length), across(wall, way)
    if abs(by := float(way @ axes(axis.line)[2])) < 0.001:
        raise EditRefusedError(tr("This wall moves only square to itself."))
    back, front = (0.0, wall.thickness) if by > 0 else (wall.thickness, 0.0)
    behind, swept = back - np.sign(by) * CLEAR, axis.box(whole, back, front + by)
    _refuse_obstacles(works, thing, wall, front, by)

    def grown(area: BaseGeometry) -> BaseGeometry:
        spans = spans_in(axis.over(area, behind) & span_of(*whole))
        return _union([axis.box(span, behind, back + by) for span in spans])

    doors = [(each, door) for each, door in doorways_on(floor) if wall.holds(door.line)]
    doors = [(each, door) for each, door in doors if each.kind != "opening" or address_of(works.data, each)]
    tables = [value_at(works.data, state_door(works, each)) for each, _ in doors]
    openings = [
        axis.box(span, -CLEAR, wall.thickness + CLEAR) for span in spans_in(axis.beside(d.line for _, d in doors))
    ]
    cleared = grown(floor.walkable) | affinity.translate(
        _union(list(polygons(_union(openings) & floor.walkable))), *way
    )
    filled = _union([swept, *_returns(floor, wall, back, front + by)]) - cleared
    outlines = {
        room.name: (outline_of(works.data, floor, room), grown(room.area))
        for room in floor.rooms
        if room.area.dwithin(swept, CLEAR)
    }
    _forget_former_places(works, thing.floor, wall)
    _alter(works, thing.floor, cleared, filled)
    for (each, door), table in zip(doors, tables, strict=True):
        line = shapely.LineString(as_value(affinity.translate(door.line, *way)))
        table.update(line=as_value(line), former_line=as_value(line))
        table.update({"towards": as_value(shapely.Point(door.towards + way))} if door.towards else {})
        towards = tuple(table["towards"]) if door.towards else None
        _follow_in_scenarios(works, each, wall, way, line)
        put_door(works, each, table, None, replace(door, name=each.own_name, line=line, towards=towards))
    for name, (outline, gained) in outlines.items():
        if ((new := (outline - swept) | gained) ^ outline).area > 0.005:
            set_outline(works, Thing("room", thing.floor, name), new)
    x, y = np.add(thing.at or (0, 0), way).round(4).tolist()
    return replace(thing, at=(x, y))


def _follow_in_scenarios(works: Works, door: Thing, wall: WallStretch, way: np.ndarray, now: BaseGeometry) -> None:
    """Where a scenario moves or walls up a door in a wall that the study moves, that follows too."""
    former = affinity.translate(now, *-way).centroid
    for scenario in works.scenarios if works.scenario is None else ():
        for patch in _floor_patches(works, scenario, door.floor):
            lines = as_list(patch.get("walled_up"))
            omitted = (each for each in scenario.get("without", ()) if each.get("name") == door.own_name)
            if any("keys" not in each and is_on(works.data, each, door.floor) for each in omitted):
                kept = [v for v in lines if (line := shape_from(v)) is None or not line.dwithin(former, CLEAR)]
                put(patch, ("walled_up",), [*kept, as_value(now)] if lines else None)
        for patch in (each for key in ("exits", "doors", "refuges") for each in scenario.get(key, ())):
            line = shape_from(patch.get("line"))
            if patch.get("name") == door.own_name and is_on(works.data, patch, door.floor) and line is not None:
                patch.update(
                    line=as_value(affinity.translate(line, *way * wall.holds(line))), former_line=as_value(now)
                )


def _floor_patches(works: Works, scenario: Data, floor: str) -> list[Data]:
    return [each for each in scenario.get("floors", ()) if each.get("name") == works.floor_table(floor).get("name")]


def _union(areas: list[BaseGeometry]) -> BaseGeometry:
    return shapely.union_all([shapely.Polygon(), *(each for each in areas if each.area)])


def _returns(floor: Floor, wall: WallStretch, start: float, end: float) -> list[BaseGeometry]:
    """The walls that join a moved wall's ends to whatever they met before."""
    thickness = min(max(wall.thickness, THIN_WALL), 0.1)
    spans = (-thickness, 0.0), (wall.length, wall.length + thickness)
    is_met = (not floor.walkable.contains(wall.axis.between(*span, wall.thickness / 2).centroid) for span in spans)
    return [wall.axis.box(span, start, end) for span, holds in zip(spans, is_met, strict=True) if holds]


def _refuse_shafts(works: Works, thing: Thing, area: BaseGeometry) -> None:
    for name, line in shaft_doors(works.building, thing.floor):
        if (line & area.buffer(CLEAR, join_style="mitre")).length > 0.1:
            raise EditRefusedError(tr("The landing of “{name}” is in the way. Move or delete that first.", name=name))


def _refuse_obstacles(works: Works, thing: Thing, wall: WallStretch, front: float, by: float) -> None:
    """Refuse to move a wall, whose leading face is at the offset `front`, over anything but bare floor."""
    floor, axis, whole, sign = works.floor(thing.floor), wall.axis, span_of(0, wall.length), np.sign(by)
    path = axis.box((0, wall.length), front, front + by)
    _refuse_shafts(works, thing, path | wall.body)
    reached = axis.box((-wall.thickness - CLEAR, wall.length + wall.thickness + CLEAR), front, front + by)
    for each, door in doorways_on(floor):
        is_beside = axis.holds(door.line, -np.inf, np.inf) and not door.line.intersects(path)
        if each.kind != "opening" and not (wall.holds(door.line) or is_beside) and (door.line & reached).length > 0.005:
            raise EditRefusedError(tr("“{name}” is in the way. Move or delete that first.", name=each.name))
    if any(path.dwithin(shapely.Point(seat.at), 0.25) for seat in floor.seats):
        raise EditRefusedError(tr("Seats are in the way of the wall."))
    before = axis.over(floor.walkable, front + sign * CLEAR) & whole
    offsets = front + sign * np.arange(CLEAR, abs(by) + _LEAST_ROOM, 0.04)
    if wall.is_outer and by > 0:
        is_blocked = (
            axis.box((CLEAR, wall.length - CLEAR), front + CLEAR, front + by + CLEAR) & floor.walkable
        ).area > 0.01
    else:
        ahead = axis.box((CLEAR, wall.length - CLEAR), offsets[0], offsets[-1])
        entered = [
            part
            for part in polygons(ahead & floor.walkable)
            if part.dwithin(axis.between(0, wall.length, offsets[0]), 0.001)
        ]
        is_blocked = (axis.over(_union(entered), offsets[-1] - sign * 0.001) & whole).length < 0.5 * before.length
    if is_blocked:
        raise EditRefusedError(tr("The wall would run into another. Move it less far, or delete one of them."))


def _forget_former_places(works: Works, floor: str, wall: WallStretch) -> None:
    """Doorways that were walled up in a wall are whole wall once it is moved."""
    table = works.floor_table(floor)
    for key in ("walled_up", "doorways") if "drawing" not in table else ("walled_up",):
        kept = [
            value for value in as_list(table.get(key)) if (line := shape_from(value)) is None or not wall.holds(line)
        ]
        put(table, (key,), kept or None)
    for door in (each for key in ("exits", "doors", "refuges") for each in works.data.get(key, ())):
        former = shape_from(door.get("former_line"))
        if former is not None and door.get("floor", table.get("name")) == table.get("name") and wall.holds(former):
            door["former_line"] = door.get("line")


def _alter(works: Works, floor: str, cleared: BaseGeometry, filled: BaseGeometry) -> None:
    """Make one area floor and another solid: in the outline of a floor that was drawn, or else over its drawing."""
    table = works.floor_table(floor)

    def changed(key: str, more: BaseGeometry, less: BaseGeometry) -> BaseGeometry:
        stated = _union([shape.buffer(0) for value in as_list(table.get(key)) if (shape := shape_from(value))])
        return _union(list(polygons(shapely.set_precision((stated | more) - less, 0.001)))).simplify(0.0005)

    for scenario in works.scenarios if works.scenario is None else ():
        own = (v for each in _floor_patches(works, scenario, floor) for key in _AREAS for v in as_list(each.get(key)))
        shapes = [shape_from(value) for value in own if not any(value in as_list(table.get(key)) for key in _AREAS)]
        if any(shape and shape.intersects(cleared | filled) for shape in shapes):
            works.note(tr("“{scenario}” changes the walls here too. Check them there.", scenario=scenario.get("name")))
    if "drawing" in table:
        for key, area in (
            ("cleared", changed("cleared", cleared, filled)),
            ("filled", changed("filled", filled, cleared)),
        ):
            put(table, (key,), list(map(as_value, polygons(area))) or None)
        outline = None
    else:
        table["walkable"] = as_value(outline := changed("walkable", cleared, filled))

    def rebuilt(own: Floor) -> Floor:
        doors: tuple[Door, ...] = tuple(d for d in own.refuges if not d.line.intersects(filled))
        own = replace(with_walls(own, cleared, filled), refuges=doors)
        return own if outline is None else replace(own, outline=outline)

    works.change_copies(floor, rebuilt)
