"""Which doors lead out to the ground, and which stairs and outdoor floor are ways to it."""

import heapq
import itertools
from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
import shapely

from evacapp.importers.ifc.doorways import ModelDoorway
from evacapp.importers.ifc.levels import storey_height
from evacapp.importers.ifc.plans.indoors import LevelPlan
from evacapp.importers.ifc.plans.pieces import FloorPiece, LevelFloor, beside
from evacapp.importers.ifc.source.roles import stated_role
from evacapp.importers.ifc.stairs.runs import RunEnd, StairRun
from evacapp.importers.ifc.structure import ModelStructure
from evacapp.importers.recognition.layers.names import names_basement, names_ground_floor
from evacapp.importers.shapes import offset_shape

DoorUse = Literal["door", "exit", "opening", "shut"]
AT_GROUND = 1.5
"""A door within this height (m) of the ground opens onto it, by steps if need be."""
_STAIR_TO_GROUND = 2.2
"""An outside stair that ends in the air within this height (m) of the ground reaches a site that is not modelled."""
_LARGEST_BALCONY = 100.0
CHOICE_REACH = 0.6
"""A point in `accept` or `reject` is on a doorway within this distance (m) of it."""
_GROUND = None


@dataclass
class WaysOut:
    """The `uses` of each level's doorways, the pieces that are `floor`, the stairs that serve, and what gets out."""

    ground: float
    uses: dict[tuple[LevelPlan, ModelDoorway], DoorUse] = field(default_factory=dict)
    accepted: set[ModelDoorway] = field(default_factory=set)
    floor: set[FloorPiece] = field(default_factory=set)
    runs: list[StairRun] = field(default_factory=list)
    reached: set[FloorPiece] = field(default_factory=set)
    entered: set[FloorPiece] = field(default_factory=set)
    """The pieces that some doorway or stair leads onto."""


def ground_height(structure: ModelStructure, floors: list[LevelFloor]) -> float:
    """The height (m) of the level with outer doors that is named for the ground, or lies at the model's own zero.

    Failing those it is the lowest that is no basement.
    """
    site = structure.site
    storeys = [each for each in site.model.entities.by_type("IfcBuildingStorey") if each.Elevation is not None]
    zeros = [0.0, *(storey_height(site, each) - site.metres(each.Elevation) for each in storeys[:1])]

    def rank(floor: LevelFloor) -> tuple[bool, bool, float, bool, float]:
        level = floor.plan.level
        name, off = str(getattr(level.storey, "Name", "")), min(abs(level.z - zero) for zero in zeros)
        has_door = any(
            way.kind != "bare" and set(sides) == {"indoors", "open air"} for way, sides in floor.sides.items()
        )
        is_named = names_ground_floor(name) and abs(level.above_storey) < 0.5
        return (
            not (is_named or (has_door and off < AT_GROUND)),
            not is_named,
            round(min(off, AT_GROUND), 1),
            not has_door or names_basement(name),
            level.z,
        )

    return min(floors, key=rank).plan.level.z


def find_ways_out(structure: ModelStructure, floors: list[LevelFloor], runs: list[StairRun], ground: float) -> WaysOut:
    """Outdoor floor counts where it leads to an outside stair, or is the only way on from somewhere indoors."""
    found, by_plan = WaysOut(ground), {floor.plan: floor for floor in floors}

    def piece_of(end: RunEnd) -> FloorPiece | None:
        return by_plan[end.plan].piece_at(end.before) if end.plan else None

    ends = {run: (piece_of(run.foot), piece_of(run.head)) for run in runs}
    on_ground = _ground_pieces(structure, floors, ends, ground)
    links: list[tuple[FloorPiece | None, FloorPiece | None, StairRun | tuple[LevelPlan, ModelDoorway]]] = []
    for run, pieces in ends.items():
        is_out = [
            piece in on_ground if piece else _ends_on_ground(structure, end, floors, ground)
            for end, piece in zip((run.foot, run.head), pieces, strict=True)
        ]
        if all(piece or out for piece, out in zip(pieces, is_out, strict=True)) and not all(is_out):
            links.append((None if is_out[0] else pieces[0], None if is_out[1] else pieces[1], run))
    for floor in floors:
        for way in floor.sides:
            outward = floor.outward(way)
            inner = floor.piece_at(beside(way, -outward or 1), indoors="indoors" in floor.sides[way])
            outer = floor.piece_at(beside(way, outward), indoors=False) if outward else None
            choice = _choice(structure, floor, way)
            is_hinged = choice is None and (way.kind == "swing" or "indoors" not in floor.sides[way])
            is_inner = floor.sides[way] == ("indoors", "indoors")
            found.uses[floor.plan, way] = "door" if is_inner else "opening" if outward else "shut"
            found.entered.update([inner] if inner and (is_inner or outward) else [])
            if choice == "accept" and (inner or is_inner):
                found.accepted.add(way)
                links.append((inner, _GROUND, (floor.plan, way)))
            elif is_hinged and inner and outer:
                links.append((inner, _GROUND if outer in on_ground else outer, (floor.plan, way)))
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
    return found


def _choice(structure: ModelStructure, floor: LevelFloor, way: ModelDoorway) -> Literal["accept", "reject"] | None:
    """What the study says of a doorway: by a point that is nearest to it, or in `layers`."""
    for choice, points in (("reject", floor.hints.reject), ("accept", floor.hints.accept)):
        if any(
            way.line.dwithin(shapely.Point(at), CHOICE_REACH + way.depth / 2) and nearest_way(floor.plan, at) is way
            for at in points
        ):
            return "reject" if choice == "reject" else "accept"
    told = way.element and stated_role(way.element, structure.site.layers)
    return "accept" if told == "exits" else "reject" if told == "openings" else None


def nearest_way(plan: LevelPlan, point: tuple[float, float]) -> ModelDoorway | None:
    """The doorway of a plan that a point lies on, if any."""
    at = shapely.Point(point)
    way = min(plan.doorways, key=lambda way: way.line.distance(at), default=None)
    return way if way and way.line.dwithin(at, CHOICE_REACH + way.depth / 2) else None


def _is_at_ground(structure: ModelStructure, point: shapely.Point, z: float, ground: float, most: float) -> bool:
    """Below the ground floor and with no terrain modelled, open air is taken for the low side of a sloping site."""
    terrain = structure.terrain_at(np.array(point.coords[0]))
    if terrain is None:
        return z - ground <= most
    return -1.0 <= z - terrain <= most or (abs(z - ground) <= most and z - terrain < _STAIR_TO_GROUND)


def _ends_on_ground(structure: ModelStructure, end: RunEnd, floors: list[LevelFloor], ground: float) -> bool:
    """Whether a stair that ends on no floor ends on the ground outside."""
    near = [floor.plan for floor in floors if abs(floor.plan.level.z - end.z) < 3.0]
    step = shapely.LineString([end.before, end.middle - 0.1 * end.outward])
    is_outside = bool(near) and all(
        plan.open_air.covers(step) or not plan.walls.envelope.intersects(step) for plan in near
    )
    return (
        is_outside
        and end.z > ground - AT_GROUND
        and _is_at_ground(structure, end.before, end.z, ground, _STAIR_TO_GROUND)
    )


def _ground_pieces(
    structure: ModelStructure,
    floors: list[LevelFloor],
    ends: dict[StairRun, tuple[FloorPiece | None, FloorPiece | None]],
    ground: float,
) -> set[FloorPiece]:
    """The open air at ground level. A balcony is fenced all round, and a sunken area has a stair up from it."""
    found = set()
    for floor in floors:
        plan = floor.plan
        for piece in (piece for piece in floor.pieces if not piece.is_indoors):
            at = piece.area.point_on_surface()
            if not plan.open_air.dwithin(at, 0.0) and shapely.intersects(plan.yards, piece.area.buffer(-0.01)).any():
                continue
            if not _is_at_ground(structure, at, plan.level.z, ground, AT_GROUND):
                continue
            has_steps = any(head is piece and run.rise <= AT_GROUND + 0.3 for run, (_, head) in ends.items())
            is_sunken = plan.level.z < ground - AT_GROUND and any(foot is piece for foot, _ in ends.values())
            has_stair = any(head is piece and run.rise > AT_GROUND + 0.3 for run, (_, head) in ends.items())
            if not is_sunken and (has_steps or not _is_fenced(piece)) and not (has_stair and _is_fenced(piece)):
                found.add(piece)
    return found


def _is_fenced(piece: FloorPiece) -> bool:
    """Whether nobody could step off it but into the building. Railings may stand a little off the slab's edge."""
    plan = piece.plan
    if not 1.0 < piece.area.area < _LARGEST_BALCONY:
        return False
    around = piece.area.buffer(1.0)
    barriers = offset_shape(shapely.union(plan.walls & around, plan.low & around), 0.25)
    gaps = shapely.get_parts(shapely.line_merge(piece.area.boundary - barriers))
    return bool(shapely.length(gaps).max(initial=0) < 0.1)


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
