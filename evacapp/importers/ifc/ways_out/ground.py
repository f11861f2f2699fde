"""Which level is the ground floor, and where the open air is the ground."""

import numpy as np
import shapely

from evacapp.importers.ifc.levels import storey_height
from evacapp.importers.ifc.plans.pieces import FloorPiece, LevelFloor
from evacapp.importers.ifc.stairs.runs import RunEnd, StairRun
from evacapp.importers.ifc.structure import ModelStructure
from evacapp.importers.recognition.layers.names import names_basement, names_ground_floor
from evacapp.importers.shapes import offset_shape, polygons

AT_GROUND = 1.5
"""A door within this height (m) of the ground floor opens onto the ground, by steps if need be."""
_STAIR_TO_GROUND = 2.2
"""An outside stair that ends in the air within this height (m) of the ground floor reaches the site."""
_LARGEST_BALCONY = 100.0
_LARGEST_PEN = 10.0
"""A fence farther (m) than this from a door leaves room enough to stand clear of the building."""
_JUMP = 0.5
"""From a landing that is higher (m) than this, everybody takes the steps."""
_LEAST_PAVING = 2.0
_AROUND = np.array([(0, 0), (1, 0), (0, 1), (-1, 0), (0, -1)]) * 2.0
"""Terrain is looked at in several places (m), since a model's is dug out round the building."""


def ground_height(structure: ModelStructure, floors: list[LevelFloor]) -> float:
    """The height (m) of the level with outer doors that is named for the ground, or lies at the model's own zero.

    Failing those it is the lowest that is no basement.
    """
    site = structure.site
    storeys = [each for each in site.model.entities.by_type("IfcBuildingStorey") if each.Elevation is not None]
    zeros = [0.0, *(storey_height(site, each) - site.metres(each.Elevation) for each in storeys[:1])]

    def rank(floor: LevelFloor) -> tuple[bool, bool, float, bool, float]:
        level = floor.plan.level
        name, off = level.storey_name, min(abs(level.z - zero) for zero in zeros)
        has_door = any(
            way.kind != "bare" and set(sides) == {"indoors", "open_air"} for way, sides in floor.sides.items()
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


def _drops(structure: ModelStructure, point: shapely.Point, z: float) -> list[float]:
    """How far (m) the modelled terrain round a point lies below a height."""
    heights = (structure.terrain_at(at) for at in np.array(point.coords[0]) + _AROUND)
    return [z - height for height in heights if height is not None]


def ends_on_ground(
    structure: ModelStructure, end: RunEnd, floors: list[LevelFloor], ground: float, *, is_foot: bool
) -> bool:
    """Whether a stair that ends on no floor ends on the ground outside."""
    near = [floor.plan for floor in floors if abs(floor.plan.level.z - end.z) < 3.0]
    step = shapely.LineString([end.before, end.middle - 0.1 * end.outward])
    if any(shapely.intersects(plan.indoors, step).any() for plan in near):
        return False
    is_on_terrain = any(abs(drop) < 0.5 for drop in _drops(structure, end.before, end.z))
    return is_on_terrain or (end.z - ground <= _STAIR_TO_GROUND and (is_foot or end.z > ground - AT_GROUND))


def is_ground(
    structure: ModelStructure, piece: FloorPiece, down: list[StairRun], up: list[StairRun], ground: float
) -> bool:
    """Whether some outdoor floor, with the stairs that lead down and up from it, is the ground.

    A yard is enclosed, a balcony is fenced all round, a sunken area has a stair up from it, and steps that are
    narrower than their doors must be queued for. Below the ground floor
    and with no terrain modelled, open air is taken for the low side of a sloping site.
    """
    plan, above = piece.plan, piece.plan.level.z - ground
    if shapely.intersects(plan.yards, offset_shape(piece.area, -0.01)).any() or (above < -AT_GROUND and up):
        return False
    if not down and _is_fenced(piece):
        return False
    doors = sum(way.span for way in plan.doorways if way.kind == "swing" and piece.area.dwithin(way.line, 0.05))
    is_narrowed = any(run.rise > _JUMP for run in down) and sum(run.width for run in down) < doors - 0.1
    if is_narrowed and piece.area.area < _LARGEST_BALCONY:
        return False
    drops, is_paved = _drops(structure, piece.area.point_on_surface(), plan.level.z), piece.area.area > _LEAST_PAVING
    if above > AT_GROUND:
        return is_paved and not down and any(abs(drop) < 0.5 for drop in drops)
    if above < -AT_GROUND:
        return not drops or any(-1.0 < drop < AT_GROUND for drop in drops)
    return not any(run.rise > _STAIR_TO_GROUND for run in down if piece.area.area < _LARGEST_BALCONY) and (
        is_paved or min(drops, default=0.0) < _STAIR_TO_GROUND
    )


def _is_fenced(piece: FloorPiece) -> bool:
    """Whether walls and railings keep anybody who stands on it from walking away."""
    plan, at = piece.plan, piece.area.point_on_surface()
    if piece.area.area > _LARGEST_BALCONY or not plan.low.dwithin(at, _LARGEST_PEN):
        return False
    around = piece.area.envelope.buffer(_LARGEST_PEN, join_style="mitre")
    free = polygons(around - offset_shape(shapely.union(plan.walls & around, plan.low & around), 0.2))
    return not shapely.intersects(free[shapely.intersects(free, piece.area)], around.boundary).any()
