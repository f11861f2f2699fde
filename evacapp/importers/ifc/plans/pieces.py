"""The floor of one level in connected pieces, indoors and out, and what lies on each side of its doorways."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.importers.drawing import Array
from evacapp.importers.hints import Hints
from evacapp.importers.ifc.doorways import ModelDoorway
from evacapp.importers.ifc.levels import HEAD
from evacapp.importers.ifc.plans.barriers import HIGHEST_SILL
from evacapp.importers.ifc.plans.indoors import REVEAL, LevelPlan, beside, nearest_way, shares
from evacapp.importers.ifc.shadows import plan_hull
from evacapp.importers.ifc.source.model import Solid
from evacapp.importers.ifc.stairs.runs import RunEnd, StairRun
from evacapp.importers.recognition.layers.names import names_void
from evacapp.importers.shapes import offset_shape, polygons, union_of

SideKind = Literal["indoors", "yard", "open_air", "shaft", "wall"]
NARROWEST_WAY = 0.34
_LARGEST_SHAFT = 16.0
_DOORSTEP = 0.25
"""So much ground (m) is given to an outer door, since a model may have none."""


@dataclass(frozen=True, eq=False)
class FloorPiece:
    """Floor that can be walked all over without a stair, and without passing between indoors and out."""

    plan: LevelPlan
    area: BaseGeometry
    is_indoors: bool


@dataclass(frozen=True, eq=False)
class LevelFloor:
    """The `pieces` of a level, its `shafts`, and what lies left and right of each doorway that has floor."""

    plan: LevelPlan
    hints: Hints
    pieces: list[FloorPiece]
    shafts: Array
    sides: dict[ModelDoorway, tuple[SideKind, SideKind]]

    def piece_at(self, point: shapely.Point, *, indoors: bool | None = None) -> FloorPiece | None:
        """The piece at a point, or a few centimetres from it."""
        pieces = [piece for piece in self.pieces if indoors in (None, piece.is_indoors)]
        distances = shapely.distance(np.array([piece.area for piece in pieces], dtype=object), point)
        return pieces[distances.argmin()] if pieces and distances.min() < 0.1 else None

    def outward(self, way: ModelDoorway) -> int:
        """The side of an outer doorway that is out: 1 for its left and -1 for its right; 0 for any other doorway."""
        left, right = (("shaft", "wall", "indoors", "yard", "open_air").index(kind) for kind in self.sides[way])
        return int(np.sign(left - right)) if min(left, right) >= 2 else 0


def level_floor(
    plan: LevelPlan, plans: list[LevelPlan], runs: list[StairRun], lifts: list[Solid], hints: Hints
) -> LevelFloor:
    """Take from a level what is in the way, and open its inner doorways. `plans` are all the levels'."""
    z = plan.level.z
    treads = union_of(
        [
            offset_shape(t.area, 0.01)
            for run in runs
            if run.foot.z < z + HEAD and run.head.z > z - 1.0 and (run.rise or run.head.plan is plan)
            for t in run.treads
            if z - 1.0 < t.z < z + HEAD
        ]
    )
    ends = [end for run in runs for end in (run.foot, run.head) if end.plan is plan]
    above = [each for each in plans if each.level.z > z + HEAD]
    is_shaft = _are_shafts(plan, [each for each in above if each.level.z < above[0].level.z + HEAD], runs, treads)
    is_shaft |= shapely.intersects(plan.indoors, shapely.GeometryCollection([at for at in hints.voids if not at.area]))
    cars = [plan_hull(lift.triangles) for lift in lifts]
    stairs, region = shapely.union(treads, plan.under_stairs), union_of(plan.indoors[~is_shaft])
    free = plan.level.surface - shapely.union_all([plan.low, stairs, *cars])
    kinds: dict[SideKind, BaseGeometry] = {
        "indoors": region,
        "shaft": union_of(plan.indoors[is_shaft]),
        "yard": union_of(plan.yards),
        "open_air": plan.open_air,
    }
    sides = dict(zip(plan.doorways, _sides(plan.doorways, kinds), strict=True))
    trodden = shapely.GeometryCollection([free & shapely.union(region, kinds["yard"]), *(end.before for end in ends)])
    shapely.prepare(trodden)
    sides = {way: own for way, own in sides.items() if trodden.dwithin(way.line.centroid, way.depth / 2 + 0.4)}
    sides = {
        way: own for way, own in sides.items() if way.bottom <= z + HIGHEST_SILL or _is_misplaced(way, own, trodden)
    }
    shut = {nearest_way(plan, at) for at in hints.reject}
    sides = {way: own for way, own in sides.items() if way not in shut or own != ("indoors", "indoors")}
    split = union_of(
        [part for each in plans if 0 < abs(each.level.z - z) < HEAD for part in polygons(each.level.surface)]
    )
    floor = LevelFloor(plan, hints, [], plan.indoors[is_shaft][shares(plan.indoors[is_shaft], split) < 0.5], sides)
    outdoors = shapely.union(plan.open_air, kinds["yard"])
    for is_indoors, own in ((True, region), (False, outdoors)):
        sills = [_sill(way, floor, is_indoors) for way in sides]
        doorways = union_of([sill for sill in sills if sill is not None])
        doorways = doorways if is_indoors else doorways - (plan.low - plan.walls)
        bridges = [end.bridge for end in ends if _is_indoors(end, plan) == is_indoors]
        room = shapely.union(own, doorways)
        area = shapely.union_all([free & own, doorways - stairs, *(bridge & room for bridge in bridges)])
        area = union_of(polygons(area))
        area = union_of(polygons(offset_shape(offset_shape(area, -NARROWEST_WAY / 2), NARROWEST_WAY / 2 + 1e-4) & area))
        floor.pieces.extend(FloorPiece(plan, part, is_indoors) for part in polygons(area) if part.area > 0.1)
    return floor


def _is_misplaced(way: ModelDoorway, sides: tuple[SideKind, SideKind], floor: BaseGeometry) -> bool:
    """Whether a door hangs above the floor that lies on both its sides, as one tied to the wrong storey does."""
    return sides == ("indoors", "indoors") and all(floor.intersects(beside(way, side)) for side in (1, -1))


def _is_indoors(end: RunEnd, plan: LevelPlan) -> bool:
    behind = shapely.Point(end.middle - 0.1 * end.outward)
    near = (end.before, behind)
    at = next((point for point in near if not plan.walls.intersects(point)), behind)
    return not (plan.open_air.intersects(at) or shapely.intersects(plan.yards, at).any())


def _sill(way: ModelDoorway, floor: LevelFloor, is_indoors: bool) -> BaseGeometry | None:
    """The floor in a doorway. An outer one has half on each side; that of a shut one is taken away again."""
    reach, sides = way.depth / 2 + REVEAL, floor.sides[way]
    if sides == ("indoors", "indoors"):
        return way.strip(reach, reach) if is_indoors else None
    own = [kind in (("indoors",) if is_indoors else ("yard", "open_air")) for kind in sides]
    if not floor.outward(way) or not any(own):
        return None
    left, right = ((reach if is_indoors else reach + _DOORSTEP) * is_own for is_own in own)
    return way.strip(left, right) - way.strip(0.005, 0.005, 1.0) if all(own) else way.strip(left, right)


def _sides(ways: list[ModelDoorway], kinds: dict[SideKind, BaseGeometry]) -> list[tuple[SideKind, SideKind]]:
    """What the most of some probes meet, at the least distance from each face at which they meet anything."""
    shapely.prepare(list(kinds.values()))
    names = list(kinds)
    found: list[tuple[SideKind, SideKind]] = []
    for way in ways:
        stations = way.ends[0] + np.outer((0.25, 0.5, 0.75), way.ends[1] - way.ends[0])
        depths = np.outer((1, -1), way.depth / 2 + np.array([0.06, REVEAL, 0.45]))
        probes = stations + depths[..., None, None] * way.normal
        hits = np.array([shapely.intersects_xy(kind, probes[..., 0], probes[..., 1]) for kind in kinds.values()]).sum(
            axis=3
        )
        met: list[list[SideKind]] = [
            [names[each.argmax()] for each in side.T if each.max() > 1] for side in hits.swapaxes(0, 1)
        ]
        found.append((met[0][0] if met[0] else "wall", met[1][0] if met[1] else "wall"))
    return found


def _are_shafts(plan: LevelPlan, above: list[LevelPlan], runs: list[StairRun], treads: BaseGeometry) -> Array:
    """Small faces with no stair that have no floor, or none above them, or are named for a lift or a shaft."""
    faces, is_shaft = plan.indoors, np.zeros(len(plan.indoors), bool)
    ends = [end.before for run in runs for end in (run.foot, run.head) if end.plan in (plan, *above)]
    used = shapely.GeometryCollection([*polygons(offset_shape(treads, -0.05)), *ends])
    small = np.flatnonzero((shapely.area(faces) < _LARGEST_SHAFT) & ~shapely.intersects(faces, used))
    named = [each.area for each in plan.level.spaces if names_void(each.label)]
    is_shaft[small] = (shares(faces[small], plan.level.surface) < 0.15) | (shares(faces[small], union_of(named)) > 0.6)
    if above:
        over = above[0].indoors[shapely.area(above[0].indoors) < _LARGEST_SHAFT]
        floored = shapely.union_all([each.level.surface for each in above])
        is_shaft[small] |= shares(faces[small], union_of(over[shares(over, floored) < 0.15])) > 0.7
    return is_shaft
