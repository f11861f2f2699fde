"""A whole model cut into levels, with the runs of stair between them."""

from functools import cached_property, lru_cache

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.importers.drawing import Array
from evacapp.importers.hints import Hints
from evacapp.importers.ifc.doorways import find_doorways
from evacapp.importers.ifc.levels import HEAD, ModelLevel, find_levels, flat_patches
from evacapp.importers.ifc.plans.barriers import level_barriers
from evacapp.importers.ifc.plans.indoors import LevelPlan, level_plan
from evacapp.importers.ifc.shadows import SolidStack, all_triangles, footprint, plan_hull
from evacapp.importers.ifc.source.properties import stated
from evacapp.importers.ifc.source.site import ModelSite
from evacapp.importers.ifc.stairs.rakes import rake_links, with_rakes
from evacapp.importers.ifc.stairs.runs import StairRun, runs_of
from evacapp.importers.ifc.stairs.treads import TreadRoute, exposed, find_routes, ramp_slices
from evacapp.importers.shapes import holes, polygons, union_of


class ModelStructure:
    """The levels of a site, its doorways, and the `loose` faces of slabs and stairs that are part of no level."""

    def __init__(self, site: ModelSite) -> None:
        self.stacks = {role: SolidStack(solids) for role, solids in site.by_role.items()}
        self.site, self.doorways = site, find_doorways(site)
        self._slabs, treads = (flat_patches(site.by_role[role]) for role in ("slab", "stair"))
        self.levels, self.loose = with_rakes(*find_levels(site, self.doorways, self._slabs, treads))
        self._plans: dict[tuple[ModelLevel, Hints], LevelPlan] = {}

    def plan(self, level: ModelLevel, hints: Hints) -> LevelPlan:
        """The plan of a level, with the study's corrections."""
        used = Hints(
            walls=hints.walls,
            doorways=hints.doorways,
            outside=hints.outside,
            inside=hints.inside,
            gap_tolerance=hints.gap_tolerance,
        )
        if (level, used) not in self._plans:
            barriers = level_barriers(level, self.stacks, self.doorways, used)
            self._plans[level, used] = level_plan(level, barriers, self._roofs[level], used)
        return self._plans[level, used]

    def runs(self, plans: list[LevelPlan]) -> list[StairRun]:
        """The runs of stair, with their ends on some plans."""
        walls = SolidStack([*self.site.by_role["wall"], *self.site.by_role["obstacle"], *self.site.by_role["slab"]])
        rails = SolidStack([*self.site.by_role["railing"], *self.site.by_role["stair"]])
        return [*(run for route in self._routes for run in runs_of(route, plans, walls, rails)), *rake_links(plans)]

    def terrain_at(self, point: Array) -> float | None:
        """The height (m) of the modelled ground at a point, if there is any."""
        triangles, tree = self._terrain
        heights = []
        for corners in triangles[tree.query(shapely.Point(point), "intersects")]:
            normal = np.cross(corners[1] - corners[0], corners[2] - corners[0])
            if abs(normal[2]) > 1e-9:
                heights.append(float(corners[0, 2] - (point - corners[0, :2]) @ normal[:2] / normal[2]))
        return max(heights, default=None)

    @cached_property
    def _terrain(self) -> tuple[Array, shapely.STRtree]:
        triangles = all_triangles(self.site.by_role["terrain"])[0]
        return triangles, shapely.STRtree(shapely.polygons(triangles[..., :2]))

    @cached_property
    def _routes(self) -> list[TreadRoute]:
        """Loose slabs may be landings or steps, and sloping ones ramps."""
        floors = [
            each
            for each in self.site.by_role["slab"]
            if each.element.is_a("IfcSlab") and stated(each.element, "PredefinedType") != "ROOF"
        ]
        loose = set(self.loose)
        treads = [*self.loose, *ramp_slices(self.site.by_role["stair"], 35), *ramp_slices(floors, 14)]
        return find_routes(exposed(treads, [patch for patch in self._slabs if patch not in loose]))

    @cached_property
    def _roofs(self) -> dict[ModelLevel, BaseGeometry]:
        """What covers each level from above: slabs, roofs, stairs, and glass that lies flat or slopes."""
        glass = [
            each
            for role in ("wall", "window")
            for each in self.site.by_role[role]
            if each.element.is_a() in ("IfcPlate", "IfcWindow")
        ]
        covers = [(solid.top, footprint(solid)) for solid in self.site.by_role["slab"]]
        covers += [
            (each.top, hull.buffer(0.15, join_style="mitre"))
            for each in glass
            if (hull := plan_hull(each.triangles)).area > 0.1 * hull.length
        ]
        covers.sort(key=lambda cover: cover[0])
        roofed, roofs = shapely.Polygon(), {}
        for level in self.levels[::-1]:
            new = []
            while covers and covers[-1][0] > level.z + HEAD:
                new.append(covers.pop()[1])
            roofs[level] = roofed = _without_small_holes(shapely.union_all([roofed, *new]))
        return roofs


def _without_small_holes(roof: BaseGeometry) -> BaseGeometry:
    """A hole of up to 30 m² is a roof light or a shaft, and no yard."""
    rings = [hole for part in polygons(roof) for hole in holes(part) if hole.area < 30]
    return union_of([*polygons(roof), *rings])


@lru_cache(maxsize=4)
def structure_of(site: ModelSite) -> ModelStructure:
    """The structure of a site, which is worked out once."""
    return ModelStructure(site)
