"""Places by the names that a plan shows, and never by coordinates."""

import shapely

from evacapp.building import Building, Floor
from evacapp.findings import Place
from evacapp.text.message import joined, tr

_THROUGH_A_WALL = 0.45
"""A room within this distance (m) of a passage's middle lies on one side of it."""
_AT = 0.75
"""A point within this distance (m) of an exit or a stair's door is at it."""


def rooms_beside(floor: Floor, point: shapely.Point) -> str:
    """The room that a point is in, or the two that it lies between; empty if there is none."""
    distances = shapely.distance([room.area for room in floor.rooms], point)
    near = [floor.rooms[n].name for n in distances.argsort(kind="stable")[:2] if distances[n] <= _THROUGH_A_WALL]
    return joined(near, " / ")


def place_words(building: Building, place: Place) -> str:
    """The floor or stair, the rooms there, and how far off the nearest exit or stair is."""
    floor = next((each for each in building.floors if each.name == place.floor), None)
    if floor is None or place.x is None or place.y is None:
        return place.floor or ""
    point = shapely.Point(place.x, place.y)
    marks = [(door.line.distance(point), door.name) for door in (*floor.exits, *floor.refuges)]
    for stair in building.stairs:
        marks += [(at.door.line.distance(point), stair.name) for at in stair.landings if at.floor == floor.name]
    distance, name = min(marks, default=(0.0, ""))
    near = tr("{distance:.0f m} from “{name}”", distance=distance, name=name) if distance > _AT else ""
    parts = floor.name if len(building.floors) > 1 else "", rooms_beside(floor, point), near
    return joined(parts, ", ") or floor.name
