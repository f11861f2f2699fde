"""Which doors lead out to the ground, and which stairs and outdoor floor are ways to it."""

import heapq
import itertools
from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import Literal

from evacapp.importers.ifc.doorways import ModelDoorway
from evacapp.importers.ifc.levels import HEAD
from evacapp.importers.ifc.plans.indoors import LevelPlan, beside, nearest_way
from evacapp.importers.ifc.plans.pieces import FloorPiece, LevelFloor
from evacapp.importers.ifc.source.roles import stated_role
from evacapp.importers.ifc.stairs.runs import RunEnd, StairRun
from evacapp.importers.ifc.structure import ModelStructure
from evacapp.importers.ifc.ways_out.ground import AT_GROUND, ends_on_ground, is_ground

DoorUse = Literal["door", "exit", "opening", "shut"]
_GROUND = None


@dataclass
class WaysOut:
    """The `uses` of each level's doorways, the pieces that are `floor`, the stairs that serve, and what gets out."""

    ground: float
    uses: dict[tuple[LevelPlan, ModelDoorway], DoorUse] = field(default_factory=dict)
    accepted: set[ModelDoorway] = field(default_factory=set)
    floor: set[FloorPiece] = field(default_factory=set)
    runs: list[StairRun] = field(default_factory=list)
    outside: list[StairRun] = field(default_factory=list)
    """The runs that lead from the ground to the ground."""
    unjoined: list[StairRun] = field(default_factory=list)
    reached: set[FloorPiece] = field(default_factory=set)
    entered: set[FloorPiece] = field(default_factory=set)
    """The pieces that some doorway or stair leads onto."""


def find_ways_out(structure: ModelStructure, floors: list[LevelFloor], runs: list[StairRun], ground: float) -> WaysOut:
    """Outdoor floor counts where it leads to an outside stair, or is the only way on from somewhere indoors."""
    found, by_plan = WaysOut(ground), {floor.plan: floor for floor in floors}

    def piece_of(end: RunEnd) -> FloorPiece | None:
        return by_plan[end.plan].piece_at(end.before) if end.plan else None

    ends = {run: (piece_of(run.foot), piece_of(run.head)) for run in runs}
    down, up = (defaultdict[FloorPiece | None, list[StairRun]](list) for _ in range(2))
    for run, (lower, upper) in ends.items():
        up[lower].append(run)
        down[upper].append(run)
    outside = (piece for floor in floors for piece in floor.pieces if not piece.is_indoors)
    on_ground = {piece for piece in outside if is_ground(structure, piece, down[piece], up[piece], ground)}
    links: list[tuple[FloorPiece | None, FloorPiece | None, StairRun | tuple[LevelPlan, ModelDoorway]]] = []
    for run, pieces in ends.items():
        is_out = [
            piece in on_ground if piece else ends_on_ground(structure, end, floors, ground, is_foot=end is run.foot)
            for end, piece in zip((run.foot, run.head), pieces, strict=True)
        ]
        found.outside += [run] * all(is_out)
        if all(piece or out for piece, out in zip(pieces, is_out, strict=True)) and not all(is_out):
            links.append((None if is_out[0] else pieces[0], None if is_out[1] else pieces[1], run))
    revolving = []
    for floor in floors:
        for way in floor.sides:
            outward = floor.outward(way)
            inner = floor.piece_at(beside(way, -outward or 1), indoors="indoors" in floor.sides[way])
            outer = floor.piece_at(beside(way, outward), indoors=False) if outward else None
            choice = _choice(structure, floor, way)
            is_hinged = choice is None and (way.kind == "swing" or "indoors" not in floor.sides[way])
            is_hinged = is_hinged and way.top >= floor.plan.level.z + HEAD
            is_inner = floor.sides[way] == ("indoors", "indoors")
            found.uses[floor.plan, way] = "door" if is_inner else "opening" if outward else "shut"
            found.entered.update([inner] if inner and (is_inner or outward) else [])
            if choice == "accept" and (inner or is_inner):
                found.accepted.add(way)
                links.append((inner, _GROUND, (floor.plan, way)))
            elif is_hinged and inner and outer:
                links.append((inner, _GROUND if outer in on_ground else outer, (floor.plan, way)))
            elif way.kind == "revolving" and choice is None and inner and outer in on_ground:
                revolving.append((inner, _GROUND, (floor.plan, way)))
    if not any(_GROUND in (one, other) for one, other, _ in links):  # A building must have some way out.
        links += revolving
    outdoors = _useful_outdoors([(one, other, isinstance(by, StairRun)) for one, other, by in links], found.reached)
    found.floor = {piece for floor in floors for piece in floor.pieces if piece.is_indoors} | outdoors
    for one, other, by in links:
        if all(piece is _GROUND or piece in found.floor for piece in (one, other)):
            found.entered.update(piece for piece in (one, other) if piece)
            if isinstance(by, StairRun):
                foot, head = (
                    end if piece else RunEnd(end.ends, end.z) for end, piece in ((by.foot, one), (by.head, other))
                )
                found.runs.append(replace(by, foot=foot, head=head))
            else:
                found.uses[by] = "exit" if other is _GROUND else "door"
    used = {run.path for run in (*found.runs, *found.outside)}
    found.unjoined = [run for run in runs if run.path not in used and run.rise > AT_GROUND]
    return found


def _choice(structure: ModelStructure, floor: LevelFloor, way: ModelDoorway) -> Literal["accept", "reject"] | None:
    """What the study says of a doorway: by a point that is nearest to it, or in `layers`."""
    for choice, points in (("reject", floor.hints.reject), ("accept", floor.hints.accept)):
        if any(nearest_way(floor.plan, at) is way for at in points):
            return "reject" if choice == "reject" else "accept"
    told = way.element and stated_role(way.element, structure.site.layers)
    return "accept" if told == "exits" else "reject" if told == "openings" else None


def _useful_outdoors(
    links: list[tuple[FloorPiece | None, FloorPiece | None, bool]], reached: set[FloorPiece]
) -> set[FloorPiece]:
    """The outdoor pieces that count as floor. All the pieces that have a way to the ground are added to `reached`."""
    onward: dict[FloorPiece | None, list[tuple[FloorPiece | None, bool]]] = defaultdict(list)
    for one, other, is_stair in links:
        onward[one].append((other, is_stair))
        onward[other].append((one, is_stair))
    order, before = itertools.count(), {}
    queue: list[tuple[float, int, FloorPiece | None, FloorPiece | None, bool]] = [(0.0, 0, _GROUND, _GROUND, True)]
    kept: set[FloorPiece] = set()
    while queue:
        cost, _, piece, last, by_outside_stair = heapq.heappop(queue)
        if piece in before:
            continue
        before[piece] = last
        has_door = any(other and other.is_indoors for other, _ in onward[piece])
        if piece and (piece.is_indoors or (by_outside_stair and has_door)):
            step: FloorPiece | None = piece
            while step and step not in reached:
                reached.add(step)
                kept.update([] if step.is_indoors else [step])
                step = before[step]
        for other, is_stair in onward[piece]:
            if other:
                stays_out = by_outside_stair and is_stair and not other.is_indoors
                toll = 0.0 if stays_out else 0.001 if other.is_indoors else 1.0
                heapq.heappush(queue, (cost + toll, next(order), other, piece, stays_out))
    return kept
