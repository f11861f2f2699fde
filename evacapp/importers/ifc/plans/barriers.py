"""What stands in the way on a level, and the doorways through it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.importers.drawing import Array
from evacapp.importers.hints import Hints
from evacapp.importers.ifc.doorways import LOWEST_DOOR, NARROWEST_DOOR, ModelDoorway
from evacapp.importers.ifc.levels import HEAD, STEP, ModelLevel
from evacapp.importers.ifc.shadows import SolidStack, rail_shadows, shadows
from evacapp.importers.ifc.source.roles import ElementRole
from evacapp.importers.shapes import holds_disc, offset_shape, polygons, thin_walls, union_of

HIGHEST_SILL = STEP + 0.02
WIDEST_GAP = 3.0
"""A wall with a bare gap up to this width (m) still parts indoors from out."""
_THICKEST_LEAVES = 0.6
_LARGEST_GENERIC = 12.0
"""A generic element that covers more floor (m²) than this is taken for a zone or a mass, and not for a thing."""


@dataclass(frozen=True, eq=False)
class LevelBarriers:
    """`walls` reach above head height, with every doorway shut. `low` are the other things in the way, but for stairs.

    `passed_over` are the generic elements that are too large to be obstacles.
    """

    doorways: list[ModelDoorway]
    walls: BaseGeometry
    low: BaseGeometry
    under_stairs: BaseGeometry
    passed_over: list[Any]


def is_at(way: ModelDoorway, z: float) -> bool:
    """Whether somebody on a floor at a height (m) could pass through a doorway."""
    return z - 0.7 < way.bottom <= z + (HIGHEST_SILL if way.kind == "bare" else 0.7) and way.top >= z + LOWEST_DOOR


def level_barriers(
    level: ModelLevel, stacks: dict[ElementRole, SolidStack], holes: list[ModelDoorway], hints: Hints
) -> LevelBarriers:
    """Cut a model between the knee and the head of somebody who stands on a level."""
    z = level.z
    low, high = z + STEP + 0.0137, z + HEAD  # No face of a model lies at so odd a height.
    holes = [way for way in holes if way.bottom < high and way.top > low]
    bare = [way for way in holes if way.kind == "bare" and (is_at(way, z) or (way.bottom < z and way.top > high))]
    doors = [way for way in holes if way.kind not in ("bare", "window") and is_at(way, z)]
    doors += [ModelDoorway(None, "stated", np.array(line), 0.1, z, high) for line in hints.doorways]
    tall = [*(_plug(way) for way in holes if way.kind == "window" and way.bottom < low), *map(_plug, doors)]
    tall += list(thin_walls([shapely.LineString(wall) for wall in hints.walls]))
    short, passed_over = rail_shadows(stacks["railing"].between(low, high), low, high), []
    cuts: dict[int, list[BaseGeometry]] = {}
    for way in bare:
        for host in way.hosts:
            cuts.setdefault(host, []).append(way.strip(way.depth / 2 + 0.01, way.depth / 2 + 0.01))
    for role in ("wall", "window", "slab", "obstacle", "beam", "generic"):
        top = z + LOWEST_DOOR if role == "beam" else high
        solids = stacks[role].between(low, top)
        for area, owner in zip(*shadows(solids, low, top), strict=True):
            element, is_tall = solids[owner].element, solids[owner].top >= high and role not in ("obstacle", "beam")
            if role == "generic" and area.area > _LARGEST_GENERIC and holds_disc(area, 1.0):
                passed_over.append(element)
            else:
                under = [rake.slope.area for rake in level.rakes if solids[owner].top < rake.top + 0.1]
                taken = [*cuts.get(element.id(), ()), *under]
                own = polygons(area - offset_shape(shapely.union_all(taken), 0.002)) if taken else [area]
                (tall if is_tall else short).extend(own)
    tree = shapely.STRtree(tall)
    gaps = [gap for way in bare for gap in _free_stretches(way, tree)]
    tall += [_plug(gap) for gap in gaps if gap.span <= WIDEST_GAP]
    grown = offset_shape(np.array([shapely.Polygon(), *tall], dtype=object), hints.gap_tolerance / 2)
    walls = offset_shape(shapely.union_all(grown), -hints.gap_tolerance / 2).simplify(0.002)
    shapely.prepare(walls)
    under_stairs = union_of(shadows(stacks["stair"].between(low, high), low, high)[0])
    under_stairs -= offset_shape(
        shapely.union_all([shapely.Polygon(), *(each.slope.area for each in level.rakes)]), 0.002
    )
    return LevelBarriers(
        [_through(way, walls) for way in (*doors, *gaps)],
        walls,
        union_of(np.array(short, dtype=object)),
        under_stairs,
        passed_over,
    )


def _plug(way: ModelDoorway) -> BaseGeometry:
    return way.strip(max(way.depth, 0.05) / 2, max(way.depth, 0.05) / 2, 0.01)


def _through(way: ModelDoorway, walls: BaseGeometry) -> ModelDoorway:
    """A doorway that runs on through the other leaves of its wall, which may have no opening of their own."""
    depths = way.depth / 2 + np.arange(0.025, _THICKEST_LEAVES, 0.05)
    probes = way.middle + np.outer((1, -1), depths)[..., None] * way.normal
    left, right = 0.05 * shapely.intersects_xy(walls, probes[..., 0], probes[..., 1]).argmin(axis=1)
    return replace(
        way, ends=way.ends + way.normal * (left - right) / 2, depth=way.depth + left + right, walled=max(left, right)
    )


def _free_stretches(way: ModelDoorway, walls: shapely.STRtree) -> Iterator[ModelDoorway]:
    """The parts of an opening that nothing stands in, as a curtain wall or a column may."""
    hole, along = way.strip(way.depth / 2 + 0.05, way.depth / 2 + 0.05, -0.02), (way.ends[1] - way.ends[0]) / way.span
    within: Array = polygons(shapely.intersection(walls.geometries[walls.query(hole, "intersects")], hole))
    reaches = ((shapely.get_coordinates(part) - way.ends[0]) @ along for part in within)
    start = 0.0
    for first, last in [*sorted((reach.min(), reach.max()) for reach in reaches), (way.span, way.span)]:
        if first - start >= NARROWEST_DOOR:
            yield replace(way, ends=way.ends[0] + np.outer((start, first), along))
        start = max(start, last)
