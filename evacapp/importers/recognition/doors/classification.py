"""What each passage becomes: a door, an exit, an opening that is only offered, or nothing."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Xy
from evacapp.findings import InputError, Place
from evacapp.importers.drawing import Array
from evacapp.importers.hints import Hints
from evacapp.importers.recognition.doors.doorways import NARROWEST_DOOR, WIDEST_LEAF, Doorway
from evacapp.importers.recognition.doors.links import OUTSIDE, THICKEST_WALL, DoorwayLink
from evacapp.importers.recognition.rooms.spaces import Spaces
from evacapp.importers.recognition.walls.faces import Faces
from evacapp.importers.segments import directions, in_frame, segments_of
from evacapp.importers.shapes import labelled_groups
from evacapp.text.message import joined, tr
from evacapp.text.wording import point_text

HINT_REACH = 0.75
_MARK_REACH = 1.0
Use = Literal["door", "exit", "opening", "window", "shut"]


@dataclass(frozen=True, eq=False)
class Way:
    """A doorway with the use that it is given. `accepted` marks one that was shut until the study opened it.

    Of two openings, the one with more `promise` is the likelier way out. A window is not offered, but can be accepted.
    """

    passage: DoorwayLink
    use: Use
    guessed: bool
    accepted: bool = False
    promise: float = 0.0

    @property
    def doorway(self) -> Doorway:
        return self.passage.doorway

    def is_idle_mark(self, spaces: Spaces) -> bool:
        """Whether the drawing marks it as an exit, and it can be reached, but it is none."""
        return self.doorway.marked and self.use != "exit" and bool(spaces.is_floor[self.passage.faces].any())


def _may_lead_nowhere(passage: DoorwayLink, wall_ends: Array, balconies: Array) -> bool:
    """Whether a balcony is named before an outer door, or the drawing stops there and not the building.

    It stops where walls run on beyond the door on both hands, and end unclosed.
    """
    if OUTSIDE not in passage.faces or len(passage.faces) < 2:
        return False

    def before(points: Array, near: float, far: float) -> Array:
        along, left = in_frame(points, passage.doorway.centre, passage.doorway.along).T
        out = left if passage.faces[0] == OUTSIDE else -left
        return np.asarray(along[(out > near) & (out < far) & (abs(along) < 3)])

    ends = before(wall_ends, 1.5, 5)
    return bool(len(before(balconies, 0, 3)) or ((ends > 0).any() and (ends < 0).any()))


def _may_lead_to_stair(doorway: Doorway, flights: BaseGeometry) -> bool:
    """Whether a door in a screen has a stair before it. The rest of the screen may then be the walls of that stair."""
    in_screen = doorway.jambs is not None and abs(doorway.jambs - doorway.ends).max() > 0.45
    return bool(in_screen and flights.dwithin(doorway.line, 2.0))


def _is_indoors(passage: DoorwayLink, spaces: Spaces, outside: BaseGeometry) -> bool:
    """Whether a doorway has floor on both sides, or ends at something solid well within the outer wall."""
    kinds = spaces.kinds[passage.faces]
    if np.isin(kinds, ("outside", "outdoors", "porch")).any():
        return False
    is_between = spaces.is_floor[passage.faces].sum() == 2
    return bool(is_between or not outside.dwithin(passage.doorway.line.centroid, THICKEST_WALL))


def _use(passage: DoorwayLink, spaces: Spaces, *, doubtful: bool, indoors: bool) -> Way:
    doorway, faces = passage.doorway, passage.faces
    floors = int(spaces.is_floor[faces].sum())
    if doorway.marked and floors and not indoors:
        return Way(passage, "exit", guessed=False)
    if floors == 2 and doorway.kind != "gap" and not doorway.may_be_window:
        return Way(passage, "door", doorway.kind == "plain" or (doorway.kind == "swing" and doorway.unbroken))
    if floors != 1 or len(faces) < 2 or not np.isin(spaces.kinds[faces], ("outside", "outdoors", "porch")).any():
        return Way(passage, "shut", guessed=False)
    leads_away = np.isin(spaces.kinds[faces], ("outside", "porch")).any()
    swings_out = doorway.kind == "swing" and doorway.span <= WIDEST_LEAF * doorway.leaves
    swings_out &= not (doorway.glazed or doubtful)
    if leads_away and (doorway.kind == "given" or swings_out):
        return Way(passage, "exit", guessed=doorway.kind == "swing")
    return Way(passage, "opening" if doorway.span >= NARROWEST_DOOR else "shut", guessed=True)


def decide_ways(
    passages: list[DoorwayLink],
    spaces: Spaces,
    outside: BaseGeometry,
    open_wall_ends: Array,
    balconies: Array,
    yards: BaseGeometry,
    outer_flights: BaseGeometry,
) -> list[Way]:
    """Decide which doorways are doors, exits, offered openings or shut.

    Only a swing door to the open air, or an outer doorway that the drawing or the study calls an exit, is an exit. What
    may be a door or a window is taken for a door only where a room has no other. `balconies` are the points of the
    labels that name one in the open air, and `yards` are the open air that shows no way on. `outer_flights` are
    those between storeys that lie outside the known walls.
    """
    ways = [
        _use(
            passage,
            spaces,
            doubtful=_may_lead_nowhere(passage, open_wall_ends, balconies)
            or _may_lead_to_stair(passage.doorway, outer_flights)
            or yards.dwithin(passage.doorway.line.centroid, THICKEST_WALL),
            indoors=passage.doorway.marked and _is_indoors(passage, spaces, outside),
        )
        for passage in passages
    ]
    joins = np.array([way.passage.faces for way in ways if way.use == "door"], int).reshape(-1, 2)
    group = labelled_groups(len(spaces.areas), joins[:, 0], joins[:, 1])
    for index in sorted(range(len(ways)), key=lambda index: round(ways[index].doorway.span, 2)):
        faces = ways[index].passage.faces
        if ways[index].doorway.may_be_window and spaces.is_floor[faces].sum() == 2:
            first, second = group[faces]
            if first != second:
                group[group == second] = first
                ways[index] = Way(ways[index].passage, "door", guessed=True)
    return ways


def marked_doorways(
    passages: list[DoorwayLink], marks: list[BaseGeometry], faces: Faces
) -> tuple[list[Doorway], list[BaseGeometry]]:
    """The doorways, with those that a shape on an exits layer points to marked, and the shapes that point to none.

    A shape that lies on an unbroken outer wall makes an exit as wide as itself. A line that points through an opening
    is an arrow, and no exit of its own.
    """
    outer = [
        p.doorway for p in passages if OUTSIDE in p.faces and len(set(p.faces)) == 2 and p.doorway.kind != "marked"
    ]
    tree = shapely.STRtree([doorway.line for doorway in outer])
    doorways, pointers, marked = [], list(marks), set()
    for doorway in (passage.doorway for passage in passages):
        near = tree.query_nearest(doorway.line, _MARK_REACH) if doorway.kind == "marked" else []
        if len(near) and abs(outer[near[0]].along @ doorway.along) < 0.5:
            pointers.append(doorway.line)
        else:
            doorways.append(doorway)
    stray = []
    edges = segments_of(shapely.get_rings(faces.islands)) if pointers else None
    for mark in pointers:
        near = tree.query_nearest(mark, _MARK_REACH)
        if len(near) and (ends := _part_of(outer[near[0]], mark)) is not None:
            doorways = [doorway for doorway in doorways if doorway is not outer[near[0]]]
            doorways.append(Doorway("marked", ends, outer[near[0]].jambs, marked=True))
        elif len(near):
            marked |= {outer[index] for index in near}
        elif (
            edges
            and len(near := edges.tree.query_nearest(mark, 0.5))
            and (ends := _shadow(mark, edges.ends[near])) is not None
        ):
            doorways.append(Doorway("marked", ends, ends, unbroken=True, marked=True))
        else:
            stray.append(mark)
    return [replace(doorway, marked=True) if doorway in marked else doorway for doorway in doorways], stray


def _part_of(opening: Doorway, mark: BaseGeometry) -> Array | None:
    """The stretch of an opening without a swing that a line lies along, which is then all of it that is an exit."""
    if opening.kind == "swing" or not isinstance(mark, shapely.LineString):
        return None
    return _shadow(mark, opening.ends[None])


def _shadow(mark: BaseGeometry, walls: Array) -> Array | None:
    """The longest stretch of wall that a shape lies along, if that is wide enough for a door."""
    stretches = []
    for wall in walls:
        along = directions(wall)
        reach = np.clip((shapely.get_coordinates(mark) - wall[0]) @ along, 0, (wall[1] - wall[0]) @ along)
        stretches.append((np.ptp(reach), wall[0] + np.outer([reach.min(), reach.max()], along)))
    width, ends = max(stretches, key=lambda stretch: stretch[0])
    return ends if width >= NARROWEST_DOOR else None


def with_accepted_open_air(spaces: Spaces, passages: list[DoorwayLink], accept: tuple[Xy, ...]) -> Spaces:
    """Where the study accepts a door to what may be the open air, that is open air, and the door will be an exit."""
    kinds, tree = spaces.kinds.copy(), shapely.STRtree([passage.doorway.line for passage in passages])
    for point in accept:
        for index in tree.query_nearest(shapely.Point(point), HINT_REACH, all_matches=False):
            faces = passages[index].faces
            beyond = [face for face in faces if face in spaces.possible_open_air]
            if len(beyond) == 1 and spaces.is_floor[faces].sum() == 2 and passages[index].doorway.kind == "swing":
                kinds[beyond] = "outdoors"
    porches, open_air = (
        tuple(face for face in faces if kinds[face] == "floor")
        for faces in (spaces.possible_porches, spaces.possible_open_air)
    )
    return replace(spaces, kinds=kinds, possible_porches=porches, possible_open_air=open_air)


def apply_choices(ways: list[Way], spaces: Spaces, hints: Hints, *, floor: str) -> list[Way]:
    """Accept and reject as the study says. A point that is near nothing of the kind is refused."""
    ways = list(ways)
    for point in hints.accept:
        usable = [
            way.use != "shut" or way.is_idle_mark(spaces) or spaces.is_floor[way.passage.faces].sum() == 2
            for way in ways
        ]
        index = _chosen(ways, usable, point, key="accept", floor=floor)
        was = ways[index]
        use: Use = "exit" if was.use in ("opening", "window", "exit") or was.doorway.marked else "door"
        ways[index] = Way(was.passage, use, guessed=False, accepted=was.accepted or use != was.use)
    rejected = [
        _chosen(ways, [way.use != "shut" for way in ways], at, key="reject", floor=floor) for at in hints.reject
    ]
    for index in rejected:
        ways[index] = Way(ways[index].passage, "shut", guessed=False)
    return ways


def _chosen(ways: list[Way], usable: list[bool], point: Xy, *, key: str, floor: str) -> int:
    distances = np.where(usable, shapely.distance([way.doorway.line for way in ways], shapely.Point(point)), np.inf)
    if distances.min(initial=np.inf) <= HINT_REACH:
        return int(distances.argmin())
    sentences = [
        tr(
            'floor "{floor}", {key}: there is no door, exit or opening within {reach:g m} of {point}.',
            floor=floor,
            key=key,
            reach=HINT_REACH,
            point=point_text(point),
        )
    ]
    if any(usable):
        sentences.append(tr("The nearest is at {point}.", point=point_text(ways[distances.argmin()].doorway.centre)))
    sentences.append(tr("If the drawing has changed, correct the point or remove it."))
    raise InputError("nothing-there", joined(sentences), Place(floor, *point))
