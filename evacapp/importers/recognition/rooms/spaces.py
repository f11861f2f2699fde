"""What each enclosed face is: floor, the inside of something solid, a void, or open air."""

from dataclasses import dataclass

import numpy as np
import shapely

from evacapp.importers.drawing import Array, DrawingText
from evacapp.importers.hints import Hints
from evacapp.importers.recognition.doors.links import OUTSIDE, DoorwayLink
from evacapp.importers.recognition.layers.names import names_outdoors, names_porch, names_void, names_well
from evacapp.importers.shapes import THIN_WALL, holds_disc, holes

_SMALLEST_SEALED_ROOM = 3.0
_THICKEST_WALL = 1.3


@dataclass(frozen=True, eq=False)
class Spaces:
    """The enclosed faces of a sheet, each with its kind, labels and name.

    `kinds` are "floor", "solid", "void", "outdoors", "porch" or, for open air that people must cross, "yard".

    `kinds` has a last item for the outside, so that `OUTSIDE` indexes it. `stated` marks what the study decided.
    `possible_porches` are faces that are kept as floor, though they jut out or lie open. `possible_open_air` are
    those, and the others that nothing shows to be indoors.
    """

    areas: Array
    kinds: Array
    stated: Array
    labels: list[list[DrawingText]]
    names: list[str | None]
    possible_porches: tuple[int, ...] = ()
    possible_open_air: tuple[int, ...] = ()

    @property
    def is_floor(self) -> Array:
        """Whether people can walk in each face."""
        return np.isin(self.kinds, ("floor", "yard"))


def classify_spaces(
    areas: Array, passages: list[DoorwayLink], labels: list[list[DrawingText]], names: list[str | None], hints: Hints
) -> Spaces:
    """Decide what each face is, from its doors, its shape, its labels and the study's hints."""
    doors, has_exit = np.zeros(len(areas) + 1, int), leads_out(passages, len(areas))
    entered, wall_like = np.zeros(len(areas) + 1, bool), np.append(_is_wall_like(areas), False)
    for passage in passages:
        if len(set(passage.faces)) == 2 or passage.doorway.marked:
            wall_end = wall_like[passage.faces] & (passage.doorway.kind == "gap")
            entered[passage.faces] |= (passage.doorway.kind != "panel") & ~wall_end
            doors[passage.faces] += not passage.doorway.may_be_window
    named = np.array([name is not None for name in names], bool)
    kinds = np.append(np.where(entered[:-1] | _is_sealed_room(areas, named), "floor", "solid"), "outside").astype("U8")
    largest = shapely.area(areas).argmax() if len(areas) else None
    for face, within in enumerate(labels):
        if kinds[face] == "floor" and (name := names[face]):
            tallest = [label.words for label in within if label.height > 0.9 * max(text.height for text in within)]
            is_shaft = names_void(name) and all(map(names_void, tallest)) and doors[face] <= 1
            is_shut_well = (is_shaft or names_well(name)) and not entered[face] and (face != largest or doors.any())
            if is_shut_well or (is_shaft and face != largest):
                kinds[face] = "void"
            elif names_porch(name) and not has_exit[face] and face != largest:
                kinds[face] = "porch"
            elif names_outdoors(name):
                kinds[face] = "yard" if has_exit[face] or face == largest else "outdoors"
    stated = np.zeros(len(areas), bool)
    tree = shapely.STRtree(areas)
    places = (
        ("floor", shapely.points(np.reshape(hints.inside, (-1, 2)))),
        ("outdoors", hints.outside),
        ("void", hints.voids),
    )
    for kind, shapes in places:
        for shape in shapes:
            found = tree.query(shape, "intersects")
            if shape.area:
                found = found[
                    shapely.area(shapely.intersection(areas[found], shape)) > 0.95 * shapely.area(areas[found])
                ]
            kinds[found], stated[found] = kind, True
    return Spaces(areas, kinds, stated, labels, names)


def leads_out(passages: list[DoorwayLink], count: int) -> Array:
    """Which of so many faces have a door of their own to the outside. The last item is for the outside."""
    found = np.zeros(count + 1, bool)
    for passage in passages:
        is_door = passage.doorway.kind in ("swing", "given") and not passage.doorway.glazed
        is_outer = OUTSIDE in passage.faces or (passage.doorway.marked and len(passage.faces) == 1)
        found[passage.faces] |= (is_door or passage.doorway.marked) and is_outer
    return found


def _is_wall_like(areas: Array) -> Array:
    """Narrow, and branched or bent."""
    size = shapely.area(areas)
    return (2 * size / shapely.length(areas) < 1.1) & (size < 0.6 * shapely.area(shapely.convex_hull(areas)))


def _is_sealed_room(areas: Array, named: Array) -> Array:
    """Which faces are rooms even with no way in, and not shafts, thick walls or objects that stand in a room."""
    size, girth = shapely.area(areas), shapely.length(areas)
    wall_like = _is_wall_like(areas)
    rooms = (size >= _SMALLEST_SEALED_ROOM) & holds_disc(areas, _THICKEST_WALL) & ~wall_like
    tree = shapely.STRtree(areas)
    for room in np.flatnonzero(rooms & (shapely.get_num_interior_rings(areas) > 0)):
        islands = holes(areas[room])
        island, inner = tree.query(islands, "contains")
        single_line = shapely.area(islands[island]) - size[inner] < 2 * THIN_WALL * girth[inner]
        rooms[inner[single_line]] = False
    rooms |= named & (size > 1.5) & holds_disc(areas, 0.8) & ~wall_like
    if len(areas) and not rooms.any():
        rooms[np.argmax(size / girth)] = True
    return rooms
