"""Finding room for a doorway in a wall."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import LineString, affinity

from evacapp.building import Building, Floor
from evacapp.building.openings import TOUCH, axes
from evacapp.study.assembly.alterations.openings import depths, walled_up
from evacapp.study.assembly.obstructions import DEEPEST_REVEAL
from evacapp.study.editing.things.lookup import doorways_on
from evacapp.study.editing.things.stretches import WallAxis, face_near, spans_in
from evacapp.study.editing.things.works import EditRefusedError
from evacapp.text.message import tr

_UNEVEN = 0.1
"""What stands out from a wall by less than this (m) is no corner."""
_PIER = 0.05
"""The wall (m) that is left between two doorways."""
_OFF_ITS_WALL = 0.6
"""A doorway that is moved further than this (m) from its wall goes to another."""
_WALL_REACH = 1.5


@dataclass(frozen=True)
class WallRoom:
    """The `spans` (m along `axis`) of a straight wall in which a doorway could be."""

    axis: WallAxis
    spans: list[tuple[float, float]]

    def fitted(self, middle: float, length: float) -> LineString | None:
        """The line of a length (m) whose middle is nearest to a place along the wall, if there is room for one."""
        places = [min(max(middle, a + length / 2), b - length / 2) for a, b in self.spans if b - a > length - 0.001]
        at = min(places, key=lambda place: abs(place - middle), default=None)
        return None if at is None else self.axis.between(at - length / 2, at + length / 2)


def shaft_doors(building: Building, floor: str) -> list[tuple[str, LineString]]:
    """The name of each stair and lift that lands on a floor, with the line of its landing."""
    stairs = [(each.name, at.door.line) for each in building.stairs for at in each.landings if at.floor == floor]
    return stairs + [(each.name, at.door.line) for each in building.lifts for at in each.landings if at.floor == floor]


def room_along(building: Building, floor: Floor, line: LineString, *, is_inner: bool) -> WallRoom:
    """The room in the wall that a line lies in, between corners and doors. A line on open floor has that floor."""
    axis, walkable = WallAxis(line), floor.walkable
    found = np.sort(depths(line, walkable, np.linspace(0.1, 0.9, 5) * line.length))[:, 2]
    if np.isnan(found).sum() > (not is_inner):
        return WallRoom(axis, [])
    if not found.any():
        free = axis.over(walkable, 0)
    elif is_inner:
        left, right = found
        free = axis.over(walkable, left + _UNEVEN) - axis.over(walkable, (left - right) / 2)
        free -= free - axis.over(walkable, -right - _UNEVEN)
    else:
        side = 1 - 2 * int(np.nanargmin(found))
        free = axis.over(walkable, side * (np.nanmin(found) + _UNEVEN)) - axis.over(walkable, -side * 2 * TOUCH)
        if _is_outer(floor, line):
            free -= axis.over(floor.outline, -side * DEEPEST_REVEAL)
    others = [door.line for _, door in doorways_on(floor)] + [door for _, door in shaft_doors(building, floor.name)]
    reach = np.nansum(found) + 0.3
    return WallRoom(axis, spans_in(free - axis.beside((o for o in others if axis.holds(o, -reach, reach)), _PIER)))


def _is_outer(floor: Floor, line: LineString) -> bool:
    """Whether a line is in a wall that has the open air behind it."""
    sides = line.centroid.coords[0] + np.outer((DEEPEST_REVEAL, -DEEPEST_REVEAL), axes(line)[2])
    has_floor = np.isfinite(depths(line, floor.walkable, [line.length / 2])[:, 0])
    return bool((~has_floor & ~shapely.contains_xy(floor.outline, *sides.T)).any())


def resized(building: Building, floor: Floor, line: LineString, width: float, *, is_inner: bool) -> LineString:
    """A doorway's line with another length (m): about its middle, or shifted clear of corners and other doors."""
    room, middle = room_along(building, walled_up(floor, line), line, is_inner=is_inner), line.length / 2
    own = [(a, b) for a, b in room.spans if a < middle < b]
    if width <= line.length + 0.001:
        return room.axis.between(middle - width / 2, middle + width / 2)
    if (fitted := WallRoom(room.axis, own).fitted(middle, width)) is None:
        message = tr(
            "Its wall has room for {room:.2f m} between corners and other doors, so it cannot be {width:.2f m} wide.",
            room=max([line.length, *(b - a for a, b in own)]),
            width=width,
        )
        raise EditRefusedError(message)
    return fitted


def widened_landing(building: Building, floor: Floor, line: LineString, width: float) -> LineString:
    """A landing's line with a greater length (m), on the face of its wall. All behind that is left to the stair."""
    is_open = depths(line, floor.walkable, [line.length / 2])[:, 0] == 0
    if is_open.sum() != 1:
        raise EditRefusedError(tr("This landing is in no wall of the floor. Draw its line again to make it wider."))
    wider = resized(building, floor, line, width, is_inner=False)
    found = depths(wider, floor.walkable, [0.01, wider.length - 0.01])[is_open]
    return affinity.translate(wider, *axes(wider)[2] * np.nan_to_num(found).max() * (1 if is_open[0] else -1))


def moved(building: Building, floor: Floor, line: LineString, way: np.ndarray, *, is_inner: bool) -> LineString:
    """A doorway's line after it is moved by an offset (m): along its own wall, or else in the nearest other."""
    _, along, normal = axes(line)
    whole = walled_up(floor, line)
    if abs(way @ normal) > _OFF_ITS_WALL:
        return placed(building, whole, shapely.transform(line, lambda xy: xy + way), is_inner=is_inner)
    middle = line.length / 2 + way @ along
    return _fitted(room_along(building, whole, line, is_inner=is_inner), middle, line.length)


def placed(building: Building, floor: Floor, wanted: LineString, *, is_inner: bool) -> LineString:
    """The line of a new doorway in the wall that is nearest to where it is `wanted`."""
    axis, face = WallAxis(wanted), face_near(floor, wanted.centroid.coords[0], _WALL_REACH)
    if face is not None and face.length < wanted.length:  # It may be a jamb of the doorway that is there.
        beyond = axis.between(wanted.length, wanted.length + 0.6).centroid.coords[0]
        face = face_near(floor, beyond, _OFF_ITS_WALL) or face
    if face is None:
        raise EditRefusedError(tr("There is no wall there. Put it on a wall."))
    if not is_inner and not _is_outer(floor, face):
        raise EditRefusedError(tr("An exit goes in an outer wall, and that wall does not have the open air behind it."))
    room = room_along(building, floor, face, is_inner=is_inner)
    if is_inner and not room.spans:
        raise EditRefusedError(tr("A door needs floor on both sides, and that wall has it on one."))
    return _fitted(room, room.axis.local(wanted.centroid)[0, 0], wanted.length)


def _fitted(room: WallRoom, middle: float, length: float) -> LineString:
    line = room.fitted(middle, length)
    if line is None or abs(room.axis.local(line.centroid)[0, 0] - middle) > length + _WALL_REACH:
        raise EditRefusedError(
            tr("The wall there has no room for {width:.2f m} between corners and doors.", width=length)
        )
    return line
