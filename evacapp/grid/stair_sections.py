"""Cutting a stair into sections that each store no more people than its stated density allows."""

import math
from dataclasses import replace

import numpy as np
import shapely

from evacapp.building.openings import axes
from evacapp.grid.layout import OFF_STAIR, Layout


def with_stair_sections(layout: Layout) -> Layout:
    """A section ends just before each landing at which flows merge, so both flows wait for room in the same one."""
    flow_limits, storage = list(layout.flow_limits), list[int]()
    for number, level in enumerate(layout.levels):
        if level.storage_density is None and not level.riders:
            continue
        _, bottom, length, top = level.walkable.bounds
        cuts = sorted(each.line.centroid.x for each in flow_limits if each.level == number and each.rival >= 0)
        first = len(storage)
        areas = shapely.area(level.walkable & shapely.box([0, *cuts], bottom, [*cuts, length], top))
        storage += [level.riders or max(math.floor(area * (level.storage_density or 0) + 1e-9), 1) for area in areas]
        for n, each in enumerate(flow_limits):
            if each.twin and each.twin[0] == number:
                section = first + int(np.searchsorted(cuts, each.twin[1].centroid.x))
                flow_limits[n] = replace(each, sections=(OFF_STAIR, section))
            elif each.level == number and each.kind == "exit":
                flow_limits[n] = replace(each, sections=(first, OFF_STAIR))
            elif each.level == number and each.rival >= 0:
                below = first + cuts.index(each.line.centroid.x)
                leads_down = axes(each.line)[2][0] < 0
                flow_limits[n] = replace(each, sections=(below + 1, below) if leads_down else (below, below + 1))
    return replace(layout, flow_limits=tuple(flow_limits), storage=tuple(storage))
