"""Raked floors, such as a lecture theatre's: tiers that are too deep to be a stair."""

from dataclasses import replace

import numpy as np
import shapely

from evacapp.building import Slope
from evacapp.importers.ifc.levels import ModelLevel, ModelRake, UpperFace
from evacapp.importers.ifc.plans.indoors import LevelPlan
from evacapp.importers.ifc.shadows import merged
from evacapp.importers.ifc.stairs.runs import RunEnd, StairRun, tidied
from evacapp.importers.ifc.stairs.treads import exposed, find_routes, riser_between
from evacapp.importers.segments import directions, left_of, lengths
from evacapp.importers.shapes import holds_disc, offset_shape, overlap

_HIGHEST_TIER = 0.65
_SHORTEST_TIER = 2.5
_AISLE_RISER = 0.17
_LINK = 0.4
"""The length (m) of the level way by which a rake is joined to the floor at its top."""


def with_rakes(levels: list[ModelLevel], loose: list[UpperFace]) -> tuple[list[ModelLevel], list[UpperFace]]:
    """Give each rake to the level at its foot, or else at its top. The faces that are still loose are returned too."""
    levels, wide = list(levels), [patch for patch in loose if patch.area.area > _SHORTEST_TIER * 0.7]
    tiers = [patch for patch in exposed(wide, []) if holds_disc(patch.area, 0.65)]
    for route in find_routes(tiers, _HIGHEST_TIER):
        if not route.risers or np.median(lengths(np.array(route.risers))) < _SHORTEST_TIER:
            continue
        first, last = route.treads[0], route.treads[-1]
        foot, top = _met(levels, first, -1), _met(levels, last, 1)
        if (owner := foot or top) is None:
            continue
        uphill = left_of(directions(np.array(route.risers))).sum(axis=0)
        uphill /= np.hypot(*uphill)
        area = merged(np.array([tread.area for tread in route.treads], dtype=object))
        area = offset_shape(offset_shape(area, 0.1), -0.1)
        low, high = foot.z if foot else first.z, top.z if top else last.z
        run = float(np.ptp(shapely.get_coordinates(area) @ uphill))
        going = round(_AISLE_RISER * run / (high - low), 6)
        name = f"rake {len(owner.rakes) + 1}"  # not translated
        slope = Slope(name, "steps", area, _AISLE_RISER, going, (uphill[0], uphill[1]), round(low - owner.z, 4))
        edge = riser_between(overlap(top.surface, offset_shape(last.area, 1.0)), last.area) if foot and top else None
        rake = ModelRake(slope, low, high, last.element, edge)
        surface = merged(np.array([owner.surface, area], dtype=object))
        levels[levels.index(owner)] = replace(owner, surface=surface, rakes=(*owner.rakes, rake))
        loose = [each for each in loose if not rake.holds(each.area.point_on_surface(), each.z)]
    return levels, loose


def _met(levels: list[ModelLevel], tier: UpperFace, way: int) -> ModelLevel | None:
    """The level that lies against a tier, a step above it (1) or below it (-1)."""
    near = (each for each in levels if 0 < way * (each.z - tier.z) <= _HIGHEST_TIER + 0.35)
    return next((each for each in near if each.surface.dwithin(tier.area, 0.2)), None)


def rake_links(plans: list[LevelPlan]) -> list[StairRun]:
    """A short level way from the top of each rake onto the floor that lies there."""
    links = []
    for plan, rake in ((each, own) for each in plans for own in each.level.rakes):
        upper = next((each for each in plans if each.level.z == rake.top), None)
        if upper is not None and rake.edge is not None:
            onward = rake.edge + _LINK * left_of(directions(rake.edge))
            foot, head = RunEnd(rake.edge[::-1], rake.top, plan), RunEnd(onward, rake.top, upper)
            path = tidied(np.array([(*end.middle, rake.top, min(lengths(onward), 30)) for end in (foot, head)]))
            strip = UpperFace(shapely.Polygon([*rake.edge, *onward[::-1]]), rake.top, rake.element)
            links.append(StairRun(rake.element, [strip], foot, head, path, 1.0, 12.0, is_ramp=True, forks=False))
    return links
