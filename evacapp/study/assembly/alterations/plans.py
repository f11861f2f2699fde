"""The walls that a study takes from a drawing or adds to it, and the names that it gives to its doors and rooms."""

from dataclasses import replace

import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Door, Floor
from evacapp.findings import Finding, Place
from evacapp.importers.shapes import middle, polygons
from evacapp.study.assembly.alterations.linework import without_lines
from evacapp.study.assembly.alterations.openings import walled_up
from evacapp.study.assembly.obstructions import DOORWAY_DEPTH, obstruct_doors
from evacapp.study.schema.fields import area
from evacapp.study.schema.floors import FloorTable
from evacapp.text.message import joined, tr
from evacapp.text.wording import listed

_IN_A_WALL = 0.02
"""A door's line within this distance (m) of a wall is in it."""


def renamed(floor: Floor, table: FloorTable) -> Floor:
    """A drawing's floor with the study's names, and without the rooms that it removes."""

    def doors(own: tuple[Door, ...]) -> tuple[Door, ...]:
        return tuple(replace(door, name=table.door_names.get(door.name, door.name)) for door in own)

    kept = (room for room in floor.rooms if room.name not in table.removed_rooms)
    rooms = tuple(replace(room, name=table.room_names.get(room.name, room.name)) for room in kept)
    return replace(floor, doors=doors(floor.doors), exits=doors(floor.exits), rooms=rooms)


def with_walls(floor: Floor, cleared: BaseGeometry, filled: BaseGeometry) -> Floor:
    """A floor on which one area has become floor and another solid. The doors that lay in either are gone."""
    changed = (cleared | filled).buffer(_IN_A_WALL, join_style="mitre")

    def kept(doors: tuple[Door, ...]) -> tuple[Door, ...]:
        return tuple(door for door in doors if (door.line & changed).length < door.line.length / 2)

    rooms = []
    for room in floor.rooms:
        if not room.area.intersects(filled):
            rooms.append(room)
        elif len(parts := polygons(room.area - filled)):
            rooms.append(replace(room, area=shapely.multipolygons(parts), anchor=middle(max(parts, key=shapely.area))))
    return replace(
        without_lines(floor, changed, ("walls", "glazing", "doors")),
        walkable=shapely.multipolygons(polygons((floor.walkable | cleared) - filled)),
        outline=floor.outline if floor.outline.is_empty else shapely.union_all([floor.outline, cleared, filled]),
        rooms=tuple(rooms),
        doors=kept(floor.doors),
        exits=kept(floor.exits),
        openings=kept(floor.openings),
    )


def altered(floor: Floor, table: FloorTable) -> tuple[Floor, list[Finding]]:
    """A floor with its table's `cleared`, `filled` and `walled_up`, and findings that state the changes."""
    before, findings = floor, list[Finding]()
    if table.cleared or table.filled:
        cleared, filled = (shapely.union_all([shapely.Polygon(), *map(area, a)]) for a in (table.cleared, table.filled))
        for line in table.doorways:
            filled -= shapely.LineString(line).buffer(DOORWAY_DEPTH, cap_style="flat")
        floor, findings = obstruct_doors(with_walls(floor, cleared, filled), filled)
    for line in table.walled_up:
        floor = walled_up(floor, shapely.LineString(line))
    if floor is before:
        return floor, []
    sentences = [
        tr(
            'The study alters the plan of floor "{floor}": {cleared:,.1f m²} of wall become floor, and '
            "{filled:,.1f m²} of floor become wall.",
            floor=table.name,
            cleared=(floor.walkable - before.walkable).area,
            filled=(before.walkable - floor.walkable).area,
        )
    ]
    left = {door.name for door in (*floor.exits, *floor.doors)}
    if gone := [door.name for door in (*before.exits, *before.doors) if door.name not in left]:
        sentences.append(tr("These are no longer where the drawing has them: {names}.", names=listed(gone, most=20)))
    return floor, [Finding("plan-altered", "info", joined(sentences), Place(table.name)), *findings]
