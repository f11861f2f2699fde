"""Applying `[[exits]]`, `[[doors]]` and `[[refuges]]` tables to the floors."""

from dataclasses import replace

import shapely

from evacapp.building import Door, Floor, Xy
from evacapp.findings import InputError, Place
from evacapp.study.assembly.alterations.openings import cut_open, walled_up
from evacapp.study.assembly.door_placement import (
    SINGULAR,
    bypass_warning,
    door_named,
    fit_door,
    moving_warning,
    refuse_overlap,
    replacement_warning,
    share_doorway,
    widening_warning,
    with_limits_of,
    without_doors_at,
)
from evacapp.study.assembly.edited_floors import EditedFloors
from evacapp.study.assembly.obstructions import cut_through_warning
from evacapp.study.schema.passages import ExitTable
from evacapp.text.message import tr


def wall_up_former_place(site: EditedFloors, table: ExitTable) -> None:
    """Wall up the opening that a door had before it was moved, resized or shut."""
    if (line := table.former_line or table.line) and (table.shut or line != table.line):
        for floor in site.each(table.floor, table.name):
            site.put(walled_up(floor, shapely.LineString(line)))


def edit_door(site: EditedFloors, kind: str, table: ExitTable) -> None:
    """Add a door, exit or refuge, or change one of the drawing's."""
    user = tr(SINGULAR[kind], name=table.name)
    for floor in site.each(table.floor, user):
        earlier = site.stated.get((floor.name, table.name))
        if earlier is not None and (type(earlier) is not type(table) or earlier.floor == table.floor):
            message = tr(
                '{subject} has the name of another door, exit or refuge on floor "{floor}". Rename one.',
                subject=user,
                floor=floor.name,
            )
            if table.line is not None and (earlier.line is None or not _are_together(earlier.line, table.line)):
                raise InputError("name-twice", message, Place(floor.name))
        if table.line is None:
            door = door_named(floor, table.name, user, (kind, "doors", "openings", "exits"))
        else:
            line = shapely.LineString(table.line)
            same = [old for old in getattr(floor, kind) if earlier is not None and old.name == table.name]
            door = replace(same[0], line=line, width=line.length) if same else Door(table.name, line, line.length)
        if table.shut:
            floor = without_doors_at(floor, door)
            site.put(replace(floor, openings=(*floor.openings, replace(door, width=table.width or door.width))))
            continue
        if table.former_line:
            floor = cut_open(floor, door.line, is_inner=kind == "doors")
        before = floor.walkable
        floor, door = fit_door(floor, door, table, user, kind == "doors")
        site.findings += widening_warning(floor, door, before)
        site.findings += cut_through_warning(floor, door, site.solids[floor.name])
        if kind == "doors" and _limits_a_way_out(site, floor, door):
            continue
        floor, door = claim_doorway(site, floor, door)
        if kind == "doors":
            site.findings += bypass_warning(floor, door)
        else:
            refuse_overlap(floor, door, user, [])
        site.stated[floor.name, table.name] = table
        site.put(replace(floor, **{kind: (*getattr(floor, kind), door)}))  # type: ignore[arg-type]


def _limits_a_way_out(site: EditedFloors, floor: Floor, door: Door) -> bool:
    """Give a stated exit the limits of a door that is stated in its doorway. False if there is no such exit."""
    for way in floor.exits:
        if way.name != door.name and (floor.name, way.name) in site.stated and share_doorway(door, way):
            limited = with_limits_of(way, door)
            site.put(replace(floor, exits=tuple(limited if each is way else each for each in floor.exits)))
            site.findings.append(replacement_warning(floor, limited, door))
            return True
    return False


def _are_together(*lines: tuple[Xy, Xy]) -> bool:
    return share_doorway(*(Door("", shapely.LineString(line), 0.0) for line in lines))


def claim_doorway(site: EditedFloors, floor: Floor, door: Door) -> tuple[Floor, Door]:
    """Clear a doorway for a door. Replacing the drawing's is a table's purpose; another table's keeps its limits."""
    for lost in (*floor.exits, *floor.doors, *floor.refuges):
        if not share_doorway(door, lost):
            if lost.name == door.name:
                site.findings.append(moving_warning(floor, door, lost))
        elif lost.name != door.name and (floor.name, lost.name) in site.stated:
            door = with_limits_of(door, lost)
            site.findings.append(replacement_warning(floor, door, lost))
    return without_doors_at(floor, door), door
