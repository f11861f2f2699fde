"""Which face lies on each side of a doorway, and the piece of floor that joins them."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.importers.drawing import Array
from evacapp.importers.recognition.doors.doorways import Doorway
from evacapp.importers.recognition.walls.faces import Faces
from evacapp.importers.segments import Segments, crossings, left_of, lengths, segments_of
from evacapp.importers.shapes import PRECISION, holds_disc

OUTSIDE = -1
THICKEST_WALL = 1.2


@dataclass(frozen=True)
class Side:
    """One side of a doorway: an index into the enclosed faces, or `OUTSIDE`, and its distance (m) from the line."""

    face: int
    depth: float


@dataclass(frozen=True, eq=False)
class DoorwayLink:
    """A doorway with the faces to its left and right. A side is None where a wall is in the way."""

    doorway: Doorway
    sides: tuple[Side | None, Side | None]

    @property
    def faces(self) -> list[int]:
        """The faces that it leads to."""
        return [side.face for side in self.sides if side is not None]

    def floor(self, ends: Array, is_floor: Array) -> BaseGeometry:
        """The strip between `ends` that reaches just into each side which is floor, and stops at the line otherwise."""
        left, right = (
            side.depth + 3 * PRECISION if side is not None and is_floor[side.face] else PRECISION / 5
            for side in self.sides
        )
        normal = left_of(self.doorway.along)
        return shapely.Polygon([*(ends + left * normal), *(ends[::-1] - right * normal)])


def find_passages(doorways: list[Doorway], faces: Faces, walls: Segments) -> list[DoorwayLink]:
    """Find the face on each side of each doorway."""
    areas = np.append(faces.enclosed, faces.outside)
    shapely.prepare(areas)
    rings, owners = shapely.get_rings(areas, return_index=True)
    edges = segments_of(rings, np.where(owners == len(faces.enclosed), OUTSIDE, owners))
    tree = shapely.STRtree(areas)
    passages = []
    for doorway in doorways:
        near, local = doorway.surroundings(edges, THICKEST_WALL)
        wall_ends = doorway.surroundings(walls, THICKEST_WALL)[1]
        if _is_lined(doorway, wall_ends):
            doorway = replace(doorway, unbroken=True)
        sides = []
        for sign in (1, -1):
            start = shapely.Point(doorway.centre + sign * left_of(doorway.along) * PRECISION / 5)
            within = [face for face in tree.query(start) if areas[face].contains(start)]
            met = [Side(OUTSIDE if face == len(faces.enclosed) else int(face), 0.0) for face in within]
            met += _met(local * (1, sign), edges.owner[near], doorway.span)
            sides.append(_first(met, doorway, wall_ends * (1, sign), areas))
        passages.append(DoorwayLink(doorway, (sides[0], sides[1])))
    return passages


def _is_lined(doorway: Doorway, walls: Array) -> bool:
    """Whether one lone line runs close behind a swing door in a wall of two lines, as a lining or a slab's edge does.

    The back of a cupboard would be drawn as the other walls are. `walls` are in the doorway's own frame.
    """
    if doorway.kind != "swing" or doorway.unbroken:
        return False
    crossing, depths = crossings(walls)
    behind = np.unique(depths[lengths(walls[crossing]) > doorway.span + 0.6].round(2))
    behind = behind[abs(behind) < 0.9]
    if len(behind) != 1 or not 0.2 < abs(behind[0]) < 0.5:
        return False
    jambs = (crossings(walls, side * (doorway.span / 2 + 0.2))[1] for side in (-1, 1))
    return any(len(np.unique(at[abs(at) < abs(behind[0]) - 0.02].round(2))) > 1 for at in jambs)


def _met(local: Array, owners: Array, span: float) -> list[Side]:
    """The faces that a ray from the middle of a doorway meets, each at a depth that serves most of the span."""
    rays: list[dict[int, float]] = []
    for offset in (0.0, -0.4 * span, 0.4 * span):
        crossing, depths = crossings(local, offset)
        rays.append({})
        for depth, face in sorted(zip(depths.tolist(), owners[crossing].tolist(), strict=True)):
            if 0 < depth <= THICKEST_WALL:
                rays[-1].setdefault(face, depth)
    return [
        Side(face, max(ray[face] for ray in rays if ray.get(face, np.inf) < depth + 0.25))
        for face, depth in rays[0].items()
    ]


def _first(met: list[Side], doorway: Doorway, walls: Array, areas: Array) -> Side | None:
    """The first face that is a room, and not the reveal of the door or the inside of a thick wall.

    A door that stands in a gap leads through no further wall: behind it may be a cupboard, and then another room.
    """
    if doorway.kind in ("marked", "given"):
        met = [side for side in met if side.face != OUTSIDE] if doorway.jambs is None else met
    elif not doorway.unbroken:
        crossing, depths = crossings(walls)
        barred = depths[(depths > 0.2) & (lengths(walls[crossing]) > doorway.span + 0.6)].min(initial=np.inf)
        met = [side for side in met if side.depth < barred]
    for side, beyond in pairwise(met):
        if side.face in (OUTSIDE, beyond.face) or doorway.kind == "gap":
            return side
        area = areas[side.face]
        is_reveal = area.area < (doorway.span + 0.6) * (beyond.depth - side.depth) and not doorway.unbroken
        if not is_reveal and not (doorway.unbroken and not holds_disc(area, 0.95)):
            return side
    return met[-1] if met else None
