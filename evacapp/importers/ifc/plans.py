"""The plan of one level: what stands in the way, and which floor is indoors."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.importers.drawing import Array
from evacapp.importers.hints import Hints
from evacapp.importers.ifc.doorways import LOWEST_DOOR, ModelDoorway
from evacapp.importers.ifc.levels import HEAD, STEP, ModelLevel
from evacapp.importers.ifc.shadows import SolidStack, rail_shadows, shadows
from evacapp.importers.ifc.source.roles import ElementRole
from evacapp.importers.recognition.layers.names import names_outdoors, names_porch
from evacapp.importers.shapes import holds_disc, offset_shape, polygons, thin_walls, union_of

REVEAL = 0.2
"""A doorway is cut this far (m) beyond each face of its wall, through any lining that has no opening of its own."""
_WIDEST_LEAK = 3.0
_LARGEST_GENERIC = 12.0
"""A generic element that covers more floor (m²) than this is taken for a zone or a mass, and not for a thing."""


@dataclass(frozen=True, eq=False)
class LevelPlan:
    """A level in plan (m).

    `walls` reach above head height, with every doorway shut; `low` are the other things in the way, but for stairs,
    which are `under_stairs`. `indoors` are the faces between the walls that count as inside, and `yards` the enclosed
    ones that do not. `leaky` is what is indoors although a gap in the walls joins it to the `open_air`.
    """

    level: ModelLevel
    doorways: list[ModelDoorway]
    walls: BaseGeometry
    low: BaseGeometry
    under_stairs: BaseGeometry
    indoors: Array
    yards: Array
    open_air: BaseGeometry
    leaky: Array
    passed_over: list[Any]
    """The generic elements that are too large to be obstacles."""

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


def level_plan(
    level: ModelLevel,
    stacks: dict[ElementRole, SolidStack],
    holes: list[ModelDoorway],
    roofed: BaseGeometry,
    hints: Hints,
) -> LevelPlan:
    """Cut a model at a level. `roofed` is all that is covered from above."""
    low, high = level.z + STEP + 0.0137, level.z + HEAD
    holes = [way for way in holes if way.bottom < high and way.top > low]
    doorways = [way for way in holes if way.kind != "window" and is_at(way, level.z)]
    doorways += [ModelDoorway(None, "stated", np.array(line), 0.1, level.z, high) for line in hints.doorways]
    plugs = [way for way in holes if way.bottom < low] + doorways
    tall = [way.strip(max(way.depth, 0.05) / 2, max(way.depth, 0.05) / 2, 0.01) for way in dict.fromkeys(plugs)]
    tall += list(thin_walls([shapely.LineString(wall) for wall in hints.walls]))
    short, passed_over = rail_shadows(stacks["railing"].between(low, high), low, high), []
    for role in ("wall", "window", "slab", "obstacle", "generic"):
        solids = stacks[role].between(low, high)
        for area, owner in zip(*shadows(solids, low, high), strict=True):
            if role == "generic" and area.area > _LARGEST_GENERIC and holds_disc(area, 1.0):
                passed_over.append(solids[owner].element)
            else:
                (tall if solids[owner].top >= high and role != "obstacle" else short).append(area)
    half = hints.gap_tolerance / 2
    walls = (
        offset_shape(shapely.union_all(offset_shape(np.array(tall, dtype=object), half)), -half)
        if tall
        else shapely.Polygon()
    )
    walls = walls.simplify(0.002)
    sheet = shapely.box(*shapely.total_bounds([walls, level.surface])).buffer(2 * _WIDEST_LEAK, join_style="mitre")
    faces = polygons(sheet - walls)
    is_outer = shapely.intersects(faces, sheet.boundary)
    open_air, faces = union_of(faces[is_outer]), faces[~is_outer]
    faces = faces[shapely.area(faces) > 0.05]
    leaky = _leaky(level, walls, open_air, roofed, doorways, hints)
    faces, open_air = np.append(faces, leaky), open_air - union_of(leaky)
    is_indoors = _are_indoors(faces, level, roofed, hints)
    told = [shape for shape in hints.outside if shape.area]
    told += list(
        faces[shapely.intersects(faces, shapely.GeometryCollection([at for at in hints.outside if not at.area]))]
    )
    outside = union_of(np.array(told, dtype=object))
    indoors, yards = (polygons(shapely.difference(faces[own], outside)) for own in (is_indoors, ~is_indoors))
    under_stairs = union_of(shadows(stacks["stair"].between(low, high), low, high)[0])
    in_the_way, open_air = union_of(np.array(short, dtype=object)), shapely.union(open_air, outside)
    shapely.prepare(open_air)
    return LevelPlan(level, doorways, walls, in_the_way, under_stairs, indoors, yards, open_air, leaky, passed_over)


def is_at(way: ModelDoorway, z: float) -> bool:
    """Whether somebody on a floor at a height (m) could pass through a doorway."""
    return z - 0.7 < way.bottom <= z + STEP + 0.02 and way.top >= z + LOWEST_DOOR


def shares(faces: Array, cover: BaseGeometry) -> Array:
    """The share of each face that something covers."""
    shapely.prepare(cover)
    share = shapely.covers(cover, faces).astype(float)
    partly = (share == 0) & shapely.intersects(cover, faces)
    for n in np.flatnonzero(partly):
        share[n] = (shapely.clip_by_rect(cover, *faces[n].bounds).buffer(0) & faces[n]).area / faces[n].area
    return np.asarray(share)


def _spaces(level: ModelLevel, *, outdoors: bool) -> BaseGeometry:
    def is_outdoors(label: str, element: Any) -> bool:
        said = getattr(element, "PredefinedType", None), getattr(element, "InteriorOrExteriorSpace", None)
        return names_outdoors(label) or names_porch(label) or "EXTERNAL" in said

    areas = [each.area for each in level.spaces if is_outdoors(each.label, each.solid.element) == outdoors]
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
    level: ModelLevel,
    walls: BaseGeometry,
    open_air: BaseGeometry,
    roofed: BaseGeometry,
    doorways: list[ModelDoorway],
    hints: Hints,
) -> Array:
    """Roofed floor that the walls nearly enclose. Taken for open air, it would make an exit of each door onto it."""
    covered = polygons(open_air & level.surface & roofed)
    covered = covered[(shapely.area(covered) > 6) & holds_disc(covered, 0.8)]
    told = polygons(open_air & level.surface) if hints.inside else covered[:0]
    found = list(told[shapely.intersects(told, shapely.MultiPoint(hints.inside))])
    if not len(covered):
        return np.array(found, dtype=object)
    cores = polygons(offset_shape(open_air, -_WIDEST_LEAK / 2))
    beyond = offset_shape(cores[shapely.area(shapely.envelope(cores)).argmax()], _WIDEST_LEAK / 2 + 0.01)
    rooms, balconies = _spaces(level, outdoors=False), _spaces(level, outdoors=True)
    lines, near_walls = np.array([way.line for way in doorways], dtype=object), offset_shape(walls, 0.3)
    sheltered = (union_of(covered) - beyond) | (union_of(covered) & offset_shape(rooms, 0.15))
    for piece in polygons(sheltered - union_of(np.array(found, dtype=object))):
        openness = (piece.boundary - near_walls).length / piece.length
        is_room = (piece & rooms).area > 0.5 * piece.area
        is_large = piece.area > 20 or (piece.area > 6 and shapely.dwithin(lines, piece, 0.4).sum() > 2)
        if is_large and openness < (0.35 if is_room else 0.15) and (piece & balconies).area < 0.5 * piece.area:
            found.append(piece)
    return np.array(found, dtype=object)
