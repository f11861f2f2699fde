"""What is on the shown floor, and what of it is under the pointer."""

from collections.abc import Iterator

import numpy as np
import shapely

from evacapp.gui.open_study import OpenStudy
from evacapp.gui.plan.shapes import Shape
from evacapp.gui.plan.shown_floor import ShownFloor
from evacapp.gui.things import Thing, thing_at
from evacapp.study.editing.things.lookup import DOORWAYS, door_of, doorways_on, room_of, wall_near

Found = tuple[Thing | Shape, shapely.Geometry]
"""A thing, or a shape of the study that is no thing of the building, with its geometry (m)."""
_SOLID = ("stair", "obstacle", "slope", "platform")


def everything_on(document: OpenStudy, shown: ShownFloor) -> Iterator[Found]:
    """All that can be picked on a floor, but for the walls that were not drawn."""
    data, building, floor = document.data, document.preview.building, shown.plan.floor if shown.plan else None
    if floor:
        yield from ((thing, door.line) for thing, door in doorways_on(floor))
        yield from ((Thing("room", floor.name, room.name), room.area) for room in floor.rooms)
    modelled = document.model_stairs
    yield from (
        (Thing("stair", shown.name, s.shown.name), s.shown.footprint) for s in shown.stairs if s.shown.name in modelled
    )
    for shape in (shape for shape in shown.shapes if shape.key not in ("path", "walkable")):
        thing = thing_at(data, building, shape.selection, shown.name)
        if thing is None or thing.kind == "floor":
            yield shape, shape.geometry
        elif thing.kind in DOORWAYS or thing.kind == "room":
            is_built = room_of(building, thing) if thing.kind == "room" else door_of(building, thing)
            yield from [(shape, shape.geometry)] * (not is_built)
        else:
            yield thing, shape.geometry


def hit_at(
    document: OpenStudy, shown: ShownFloor, found: list[Found], point: np.ndarray, reach: float
) -> Thing | Shape | None:
    """What a click at a point picks, of all that is `found` within `reach` (m).

    Doors and other lines come first, then what stands on the floor, then walls, and then areas from the smallest.
    """

    def rank(each: Thing | Shape, geometry: shapely.Geometry, gap: float) -> tuple[int, float, float]:
        kind = each.kind if isinstance(each, Thing) else ""
        if not geometry.area:
            return (3 if kind == "wall" else 0 if kind in DOORWAYS or not geometry.length else 1), 0, gap
        return (2 if kind in _SOLID else 4 if gap == 0 else 5), geometry.area, gap

    gaps = shapely.distance([geometry for _, geometry in found], shapely.Point(point))
    near = [(rank(*found[n], gaps[n]), found[n][0]) for n in np.flatnonzero(gaps < reach)]
    (order, *_), best = min(near, key=lambda pair: pair[0], default=((6,), None))
    wall = wall_near(document.data, shown.plan.floor, point, reach) if order > 2 and shown.plan else None
    return wall or best
