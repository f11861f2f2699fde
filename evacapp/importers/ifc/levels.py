"""The heights at which a model has floor. Its storeys only lend names: they take in roofs, and miss split levels."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Slope
from evacapp.importers.drawing import Array
from evacapp.importers.ifc.doorways import ModelDoorway
from evacapp.importers.ifc.shadows import all_triangles, footprint, merged, plan_of, upness
from evacapp.importers.ifc.source.model import Solid
from evacapp.importers.ifc.source.properties import attribute
from evacapp.importers.ifc.source.site import ModelSite
from evacapp.importers.recognition.layers.names import names_outdoors, names_porch
from evacapp.importers.shapes import holds_disc, members, offset_shape, polygons, union_of

STEP = 0.35
"""Floor within this height (m) of a level belongs to it, and anything higher is in the way."""
HEAD = 1.75
"""Floor with less headroom (m) than this is not walked on."""
FLAT = 0.9995
_LEAST_GALLERY = 25.0
"""Floor (m²) with no door and no space is a level if it is this large; less is the landing of a stair."""


@dataclass(frozen=True, eq=False)
class UpperFace:
    """A piece of upper face at height `z` (m), of the solid of `element`."""

    area: BaseGeometry
    z: float
    element: Any = None
    is_sloping: bool = False


@dataclass(frozen=True, eq=False)
class ModelSpace:
    """An `IfcSpace`, with what it covers in plan."""

    solid: Solid
    area: BaseGeometry

    @cached_property
    def is_outdoors(self) -> bool:
        """Whether its name or its type says so."""
        said = (attribute(self.solid.element, name) for name in ("PredefinedType", "InteriorOrExteriorSpace"))
        return names_outdoors(self.label) or names_porch(self.label) or "EXTERNAL" in said

    @cached_property
    def label(self) -> str:
        """Its long name and its number."""
        names = [
            " ".join(str(name or "").split())
            for name in ((attribute(self.solid.element, "LongName") or ""), self.solid.element.Name)
        ]
        return (names[0] if names[1] in names[0].split() else " ".join(dict.fromkeys(filter(None, names))))[:150]


@dataclass(frozen=True, eq=False)
class ModelRake:
    """Tiers from the height `foot` to `top` (m). A floor at the top lies to the left of `edge`."""

    slope: Slope
    foot: float
    top: float
    element: Any
    edge: Array | None

    def holds(self, point: shapely.Point, z: float) -> bool:
        """Whether something at a point and a height (m) is on it."""
        return bool(self.foot - 0.1 <= z <= self.top + 0.1 and self.slope.area.intersects(point))


@dataclass(frozen=True, eq=False)
class ModelLevel:
    """The `surface` that can be stood on at about the height `z` (m), indoors and out, under walls too."""

    z: float
    surface: BaseGeometry
    storey: Any = None
    above_storey: float = 0.0
    spaces: tuple[ModelSpace, ...] = ()
    rakes: tuple[ModelRake, ...] = ()

    @property
    def storey_name(self) -> str:
        name = str((self.storey and self.storey.Name) or "")
        return " ".join("".join(letter if letter.isprintable() else " " for letter in name).split())[:100]


def flat_patches(solids: list[Solid]) -> list[UpperFace]:
    """The level upper faces of some solids."""
    triangles, owners = all_triangles(solids)
    is_flat = upness(triangles) > FLAT
    triangles, owners = triangles[is_flat], owners[is_flat]
    heights = triangles[..., 2].mean(axis=1)
    keys = np.unique(np.column_stack([owners, (heights / 0.02 + 0.137).round()]), axis=0, return_inverse=True)[1]
    patches = []
    for group in members(keys.ravel()):
        z, element = float(heights[group].mean()), solids[owners[group[0]]].element
        patches += [UpperFace(area, z, element) for area in polygons(plan_of(triangles[group]))]
    areas = np.array([patch.area for patch in patches], dtype=object)
    return [patch for patch, is_kept in zip(patches, holds_disc(areas, 0.11), strict=True) if is_kept]


def find_levels(
    site: ModelSite, doorways: list[ModelDoorway], slabs: list[UpperFace], treads: list[UpperFace]
) -> tuple[list[ModelLevel], list[UpperFace]]:
    """The levels from the lowest up, and the faces of slabs and stairs that belong to none.

    A level is floor that a door opens onto, that a space stands on, or that is large and has a stair against it.
    """
    spaces = [ModelSpace(solid, area) for solid in site.by_role["space"] if (area := footprint(solid)).area > 0.2]
    doors = [way for way in doorways if way.kind not in ("window", "bare")]
    sills = _Evidence([way.line for way in doors], [way.bottom for way in doors])
    rooms = _Evidence([space.area.point_on_surface() for space in spaces], [space.solid.bottom for space in spaces])
    steps = _Evidence([patch.area for patch in treads], [patch.z for patch in treads])
    patches = [*slabs, *_unfloored(spaces, slabs), *treads]
    heights, areas = np.array([patch.z for patch in patches]), np.array([patch.area for patch in patches], dtype=object)
    is_tread, is_free = np.arange(len(patches)) >= len(patches) - len(treads), np.ones(len(patches), bool)
    is_wide = holds_disc(areas, 0.7)
    votes = {
        n: sum(each.count(areas[n], heights[n], 0.06, 0.4) for each in (sills, rooms)) for n in np.flatnonzero(is_wide)
    }
    levels: list[ModelLevel] = []
    for seed in sorted(votes, key=lambda n: (is_tread[n], -votes[n], -round(areas[n].area, 2), heights[n])):
        area, z = areas[seed], heights[seed]
        is_lived_on = not is_tread[seed] and area.area > 2 and rooms.count(area, z, 0.4, 0)
        is_gallery = not is_tread[seed] and area.area > _LEAST_GALLERY and steps.count(area, z, 0.3, 0.3)
        if not (is_free[seed] and (sills.count(area, z, 0.25, 0.4) or is_lived_on or is_gallery)):
            continue
        z = _walked_height(heights[is_free & ~is_tread], areas[is_free & ~is_tread], area, z)
        rises = np.abs(heights - z)
        own = is_free & ~is_tread & (rises <= STEP)
        own[seed] = True
        near = np.flatnonzero(is_free & is_tread & (rises < np.where(is_wide, 0.25, 0.07)))
        surface = union_of(areas[own])
        own[near] |= shapely.area(shapely.intersection(offset_shape(areas[near], 0.1), surface)) > 0.045
        own[near] |= is_wide[near] & (np.array([sills.count(areas[n], heights[n], 0.25, 0.4) for n in near]) > 0)
        if all(abs(z - level.z) > STEP for level in levels):
            is_free &= ~own
            levels.append(ModelLevel(round(z, 3), merged(areas[own])))
    storeys = [(storey_height(site, storey), storey) for storey in site.model.entities.by_type("IfcBuildingStorey")]
    levels = [_named(level, storeys, spaces) for level in sorted(levels, key=lambda level: level.z)]
    return levels, [
        patch for patch, free in zip(patches, is_free, strict=True) if free and not patch.element.is_a("IfcSpace")
    ]


class _Evidence:
    """Things in plan, each at a height."""

    def __init__(self, shapes: list[BaseGeometry], heights: list[float]) -> None:
        self.shapes, self.heights = np.array(shapes, dtype=object), np.array(heights)

    def count(self, area: BaseGeometry, z: float, rise: float, distance: float) -> int:
        """How many lie within so much (m) of an area's height, and of it in plan."""
        shapely.prepare(area)
        return int(shapely.dwithin(area, self.shapes[np.abs(self.heights - z) <= rise], distance).sum())


def _walked_height(heights: Array, areas: Array, seed: BaseGeometry, z: float) -> float:
    """The top of the finishes that cover most of a slab, or else its own."""
    over = np.flatnonzero((heights > z + 0.005) & (heights <= z + STEP))
    shares = shapely.area(shapely.intersection(areas[over], seed)) / seed.area
    return float(heights[over[shares.argmax()]] if shares.sum() > 0.25 else z)


def _unfloored(spaces: list[ModelSpace], slabs: list[UpperFace]) -> list[UpperFace]:
    """Spaces stand in for a slab that is not modelled. One over a hole in a slab is a void, and gives no floor."""
    heights, areas = np.array([patch.z for patch in slabs]), np.array([patch.area for patch in slabs], dtype=object)
    tree, found = shapely.STRtree(shapely.convex_hull(areas)), []
    for space in spaces:
        z, inner = space.solid.bottom, space.area.point_on_surface()
        near = tree.query(inner, "intersects")
        is_over_floor = (heights[near] < z + 0.5).any() and (np.abs(heights - z) < 0.5).any()
        if not is_over_floor:
            found.append(UpperFace(space.area.buffer(0.1, join_style="mitre"), z, space.solid.element))
    return found


def _named(level: ModelLevel, storeys: list[tuple[float, Any]], spaces: list[ModelSpace]) -> ModelLevel:
    def rank(each: tuple[float, Any]) -> tuple[float, int]:
        """Of storeys that lie close together, the fullest."""
        off, held = abs(level.z - 0.1 - each[0]), sum(len(own.RelatedElements) for own in each[1].ContainsElements)
        return max(off, STEP), -held

    z, storey = min(storeys, key=rank, default=(0.0, None))
    own = [
        each for each in spaces if level.z - 1.0 < each.solid.bottom < level.z + 0.5 and each.solid.top > level.z + 0.5
    ]
    return replace(level, storey=storey, above_storey=round(level.z - z, 2), spaces=tuple(own))


def storey_height(site: ModelSite, storey: Any) -> float:
    """The height (m) of a storey in the world."""
    return float(site.placement(storey)[2, 3]) if storey.ObjectPlacement else site.metres(storey.Elevation)
