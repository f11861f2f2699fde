"""Which parts of a level are indoors."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.importers.drawing import Array
from evacapp.importers.hints import Hints
from evacapp.importers.ifc.doorways import ModelDoorway
from evacapp.importers.ifc.levels import ModelLevel
from evacapp.importers.ifc.plans.barriers import WIDEST_GAP, LevelBarriers
from evacapp.importers.shapes import holds_disc, offset_shape, overlap, polygons, union_of, without_holes

REVEAL = 0.2
"""A doorway is cut this far (m) beyond each face of its wall, through any lining that has no opening of its own."""
_CHOICE_REACH = 0.6
"""A point in `accept` or `reject` is on a doorway within this distance (m) of it."""
_LARGEST_PORCH = 12.0


@dataclass(frozen=True, eq=False)
class LevelPlan(LevelBarriers):
    """A level in plan (m).

    `indoors` are the faces between the walls that count as inside, and `yards` the enclosed ones that do not. `leaky`
    is what is indoors although a gap in the walls joins it to the `open_air`.
    """

    level: ModelLevel
    indoors: Array
    yards: Array
    open_air: BaseGeometry
    leaky: Array
    sheltered: Array
    """The roofed floor in the open air."""

    @cached_property
    def thresholds(self) -> Array:
        """The floor in each doorway."""
        reaches = [way.depth / 2 + REVEAL for way in self.doorways]
        return np.array(
            [way.strip(reach, reach) for way, reach in zip(self.doorways, reaches, strict=True)], dtype=object
        )

    @cached_property
    def open_floor(self) -> BaseGeometry:
        """Where a stair may begin or end: the floor, indoors and out, that no wall stands on."""
        floor = shapely.union(self.level.surface - self.walls, union_of(self.thresholds))
        shapely.prepare(floor)
        return floor


def beside(way: ModelDoorway, side: int) -> shapely.Point:
    """A point just off one face of a doorway's wall."""
    return shapely.Point(way.middle + side * (way.depth / 2 + REVEAL / 2) * way.normal)


def nearest_way(plan: LevelPlan, point: tuple[float, float]) -> ModelDoorway | None:
    """The doorway of a plan that a point lies on, if any."""
    at = shapely.Point(point)
    way = min(plan.doorways, key=lambda way: way.line.distance(at), default=None)
    return way if way and way.line.dwithin(at, _CHOICE_REACH + way.depth / 2) else None


def level_plan(level: ModelLevel, barriers: LevelBarriers, roofed: BaseGeometry, hints: Hints) -> LevelPlan:
    """Part a level into indoors and out. `roofed` is all that is covered from above."""
    sheet = shapely.box(*shapely.total_bounds([barriers.walls, level.surface]))
    sheet = sheet.buffer(2 * WIDEST_GAP, join_style="mitre")
    faces = polygons(sheet - barriers.walls)
    is_outer = shapely.intersects(faces, sheet.boundary)
    open_air, faces = union_of(faces[is_outer]), faces[~is_outer & (shapely.area(faces) > 0.05)]
    leaky = _leaky(level, barriers, open_air, roofed, hints)
    faces, open_air = np.append(faces, leaky), open_air - union_of(leaky)
    is_indoors = _are_indoors(faces, level, roofed, hints)
    is_out = shapely.intersects(faces, shapely.GeometryCollection([at for at in hints.outside if not at.area]))
    is_out |= _are_porches(faces, barriers.doorways, open_air) & ~shapely.intersects(
        faces, shapely.MultiPoint(hints.inside)
    )
    outside = shapely.union_all([shapely.Polygon(), *(shape for shape in hints.outside if shape.area), *faces[is_out]])
    indoors, yards = (polygons(shapely.difference(faces[own], outside)) for own in (is_indoors, ~is_indoors))
    open_air = shapely.union(open_air, outside)
    shapely.prepare(open_air)
    sheltered = polygons(overlap(open_air, level.surface, roofed))
    return LevelPlan(
        **vars(barriers), sheltered=sheltered, level=level, indoors=indoors, yards=yards, open_air=open_air, leaky=leaky
    )


def _are_porches(faces: Array, doorways: list[ModelDoorway], open_air: BaseGeometry) -> Array:
    """Small faces that stand open to the outside, and have a door that leads on."""
    shapely.prepare(open_air)
    gaps = [way.strip(way.depth / 2 + 0.1, way.depth / 2 + 0.1, -0.1) for way in doorways if way.kind == "bare"]
    mouths = shapely.GeometryCollection([gap for gap in gaps if open_air.intersects(gap)])
    is_porch = (shapely.area(faces) < _LARGEST_PORCH) & shapely.intersects(faces, mouths)
    for n in np.flatnonzero(is_porch):
        is_porch[n] = any(
            way.kind != "bare" and faces[n].dwithin(way.line.centroid, way.depth / 2 + 0.1) for way in doorways
        )
    return np.asarray(is_porch)


def shares(faces: Array, cover: BaseGeometry) -> Array:
    """The share of each face that something covers."""
    shapely.prepare(cover)
    share = shapely.covers(cover, faces).astype(float)
    partly = (share == 0) & shapely.intersects(cover, faces)
    for n in np.flatnonzero(partly):
        share[n] = (shapely.clip_by_rect(cover, *faces[n].bounds).buffer(0) & faces[n]).area / faces[n].area
    return np.asarray(share)


def _spaces(level: ModelLevel, *, outdoors: bool) -> BaseGeometry:
    areas = [each.area for each in level.spaces if each.is_outdoors == outdoors]
    return union_of(np.array(areas, dtype=object))


def _are_indoors(faces: Array, level: ModelLevel, roofed: BaseGeometry, hints: Hints) -> Array:
    """Those under a roof or with a space in them. Where the model has neither, all that its walls enclose."""
    is_roofed, is_space = shares(faces, roofed) > 0.5, shares(faces, _spaces(level, outdoors=False)) > 0.3
    is_indoors = is_roofed | is_space
    if shapely.area(faces[is_indoors]).sum() < 0.01 * shapely.area(faces).sum():
        is_indoors[:] = True
    is_indoors &= is_roofed | (shares(faces, _spaces(level, outdoors=True)) < 0.5)
    return np.asarray(is_indoors | shapely.intersects(faces, shapely.MultiPoint(hints.inside)))


def _leaky(
    level: ModelLevel, barriers: LevelBarriers, open_air: BaseGeometry, roofed: BaseGeometry, hints: Hints
) -> Array:
    """Roofed floor that the walls nearly enclose. Taken for open air, it would make an exit of each door onto it.

    It may be more open if it has a space, or a door that would otherwise lead from the open air to the open air.
    """
    floored, rooms = overlap(open_air, without_holes(level.surface)), _spaces(level, outdoors=False)
    covered = polygons(floored & (roofed if roofed.intersects(level.surface) else rooms))
    covered = covered[(shapely.area(covered) > 6) & holds_disc(covered, 0.8)]
    told = polygons(floored) if hints.inside else covered[:0]
    found = list(told[shapely.intersects(told, shapely.MultiPoint(hints.inside))])
    if not len(covered):
        return np.array(found, dtype=object)
    cores, whole = polygons(offset_shape(open_air, -WIDEST_GAP / 2)), union_of(covered)
    beyond = offset_shape(cores[shapely.area(shapely.envelope(cores)).argmax()], WIDEST_GAP / 2 + 0.01)
    lines = np.array([way.line for way in barriers.doorways], dtype=object)
    shapely.prepare(open_air)
    doors = [way for way in barriers.doorways if way.kind not in ("bare", "stated")]
    idle = np.array(
        [way.line for way in doors if all(open_air.intersects(beside(way, side)) for side in (1, -1))], dtype=object
    )
    near_walls, balconies = offset_shape(barriers.walls, 0.3), _spaces(level, outdoors=True)
    sheltered = union_of([*polygons(whole - beyond), *polygons(whole & offset_shape(rooms, 0.15))])
    for own in (polygons(sheltered), covered):
        for piece in polygons(shapely.difference(own, union_of(np.array(found, dtype=object)))):
            openness = (piece.boundary - near_walls).length / piece.length
            is_room = (piece & rooms).area > 0.5 * piece.area or shapely.dwithin(idle, piece, 0.4).any()
            is_large = piece.area > 20 or (piece.area > 6 and shapely.dwithin(lines, piece, 0.4).sum() > 2)
            if is_large and openness < (0.35 if is_room else 0.15) and (piece & balconies).area < 0.5 * piece.area:
                found.append(piece)
    return np.array(found, dtype=object)
