"""Placing the doors of `[[lifts]]` on their floors."""

import shapely

from evacapp.building import Door, Landing, Lift
from evacapp.building.openings import REACH, axes
from evacapp.findings import Finding, InputError, Place
from evacapp.study.assembly.edited_floors import EditedFloors
from evacapp.study.schema.behaviour.lifts import LiftTable
from evacapp.text.advice import advised
from evacapp.text.message import tr
from evacapp.text.wording import listed

_SHAFT = 8.0
"""The doors of one bank lie within this distance (m) of each other in plan."""
_CLEAR = 0.22
"""With floor this near (m) on both sides of their wall, the grid may open a lift's doors to either."""


def fit_lift(site: EditedFloors, table: LiftTable) -> Lift:
    """The lift that a table states. Its cars take up no floor."""
    user, landings = tr('lift "{name}"', name=table.name), dict[str, Landing]()
    for stated in table.landings:
        line = shapely.LineString(stated.line)
        for floor in site.each(stated.floor, user):
            place = Place(floor.name, *line.centroid.coords[0])
            if floor.name in landings:
                message = tr('{user} has two landings on floor "{floor}". Keep one.', user=user, floor=floor.name)
                raise InputError("lift-landing", message, place)
            if not floor.walkable.dwithin(line.centroid, REACH):
                message = tr(
                    "{user} has a landing at {place}, where there is no floor. Put its line on the wall of the lobby.",
                    user=user,
                    place=place,
                )
                raise InputError("lift-landing", message, place)
            landings[floor.name] = Landing(floor.name, Door(table.name, line, table.door_width or line.length))
    discharge = [floor.name for floor in site.each(table.discharge, user)]
    if len(discharge) > 1 or discharge[0] not in landings or len(landings) < 2:
        message = tr(
            '{user} needs a landing on one discharge floor, "{floor}", and on at least one other. It has them on '
            "{floors}.",
            user=user,
            floor=table.discharge,
            floors=listed(list(landings)),
        )
        raise InputError("lift-landing", message)
    for name in (floor.name for each in table.priority for floor in site.each(each, user)):
        if name not in landings:
            message = tr('priority of {user} names floor "{floor}", where it has no landing.', user=user, floor=name)
            raise InputError("lift-landing", message, Place(name))
    ordered = sorted(landings.values(), key=lambda landing: site.floors[landing.floor].elevation)
    site.findings += _out_of_line(table.name, ordered, landings[discharge[0]])
    site.findings += _on_partitions(site, table.name, ordered)
    return Lift(table.name, tuple(ordered), discharge[0])


def _out_of_line(name: str, landings: list[Landing], discharge: Landing) -> list[Finding]:
    apart = [each for each in landings if not each.door.line.dwithin(discharge.door.line, _SHAFT)]
    if not apart:
        return []
    message = advised(
        tr(
            'The doors of lift "{name}" on {floors} are {metres:.0f m} in plan from those on "{discharge}", so they '
            "are not in one shaft.",
            name=name,
            floors=listed([each.floor for each in apart], most=4),
            metres=apart[0].door.line.distance(discharge.door.line),
            discharge=discharge.floor,
        ),
        tr("Check their lines, and that the floors lie over each other."),
    )
    return [Finding("lift-out-of-line", "warning", message, Place(apart[0].floor, *apart[0].door.line.coords[0]))]


def _on_partitions(site: EditedFloors, name: str, landings: list[Landing]) -> list[Finding]:
    def is_two_sided(landing: Landing) -> bool:
        middle, left = landing.door.line.centroid.coords[0], axes(landing.door.line)[2]
        ends, walkable = [middle + _CLEAR * left, middle - _CLEAR * left], site.floors[landing.floor].walkable
        return bool(
            shapely.contains(walkable, shapely.points(ends)).all() and not walkable.covers(shapely.LineString(ends))
        )

    if not (doubtful := list(filter(is_two_sided, landings))):
        return []
    message = advised(
        tr(
            'The doors of lift "{name}" on {floors} are on a thin wall with floor on both sides, and may open to '
            "either.",
            name=name,
            floors=listed([each.floor for each in doubtful], most=4),
        ),
        tr("Move their line {depth:g m} into the lobby.", depth=0.25),
    )
    place = Place(doubtful[0].floor, *doubtful[0].door.line.centroid.coords[0])
    return [Finding("lift-side-unknown", "warning", message, place)]
