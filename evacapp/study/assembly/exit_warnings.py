"""Final exits that may be none: those that several storeys share, and those that lead indoors."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import shapely

from evacapp.building import Door, Floor
from evacapp.building.openings import REACH, axes
from evacapp.findings import Finding, Place
from evacapp.study.schema.passages import ExitTable
from evacapp.text.advice import advised
from evacapp.text.message import tr
from evacapp.text.wording import listed


def exit_warnings(floors: list[Floor], stated: dict[tuple[str, str], ExitTable]) -> Iterator[Finding]:
    """Warn of exits that lead indoors, or that several storeys have in the same place.

    `stated` holds the table that describes each door, by floor and name.
    """
    storeys: defaultdict[object, list[tuple[Floor, Door]]] = defaultdict(list)
    for floor in floors:
        for door in floor.exits:
            storeys[door.line.normalize()].append((floor, door))
            if (table := stated.get((floor.name, door.name))) and table.line and _leads_indoors(floor, door):
                place = _place(floor, door)
                message = advised(
                    tr(
                        'Exit "{name}" at {place} has floor on both sides, so people count as out there while still '
                        "inside.",
                        name=door.name,
                        place=place,
                    ),
                    tr("If it is an inner door, state it under [[doors]]."),
                )
                yield Finding("exit-indoors", "warning", message, place)
    for alike in storeys.values():
        if len({floor.elevation for floor, _ in alike}) > 1:
            tables = [stated.get((floor.name, door.name)) for floor, door in alike]
            yield _repeated(alike, is_stated_once=len(set(tables)) < len(tables))


def _repeated(alike: list[tuple[Floor, Door]], *, is_stated_once: bool) -> Finding:
    ground, door = min(alike, key=lambda pair: abs(pair[0].elevation))
    floors = listed([floor.name for floor, _ in alike], most=4)
    if is_stated_once:
        message = advised(
            tr(
                'Exit "{name}" is a final exit on each of {floors}, so people leave there with no stair.',
                name=door.name,
                floors=floors,
            ),
            tr(
                'State it for the one floor that it is on, such as "{floor}"; if every storey really has it, give '
                "each its own [[exits]] table.",
                floor=ground.name,
            ),
        )
    else:
        message = advised(
            tr(
                'Each of {floors} has a final exit in the place of "{name}", so people leave there with no stair.',
                floors=floors,
                name=door.name,
            ),
            tr("Check that each leads to the ground."),
        )
    return Finding("exit-repeated", "warning", message, _place(ground, door), unconfirmed=is_stated_once)


def _leads_indoors(floor: Floor, door: Door) -> bool:
    sides = np.array(door.line.centroid.coords[0]) + np.outer((REACH, -REACH), axes(door.line)[2])
    return bool(floor.walkable.covers(shapely.LineString(sides)))


def _place(floor: Floor, door: Door) -> Place:
    return Place(floor.name, *door.line.centroid.coords[0])
