"""Laying a study's slopes and platforms on a floor."""

import itertools
import math
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Floor, Slope, Tier, Xy
from evacapp.findings import InputError, Place
from evacapp.study.assembly.edited_floors import EditedFloors
from evacapp.study.assembly.tiers import EDGE, with_heights
from evacapp.study.schema.fields import area
from evacapp.study.schema.passages import PlatformTable, SlopeTable
from evacapp.text.message import tr

_NARROW_GAP = 0.35
_AT_AN_END = 0.75
"""A slope's `top` lies at least this share of the way up it."""


def add_slope(site: EditedFloors, table: SlopeTable) -> None:
    """Lay a slope on each of its floors. Its height is settled later, with those of the others."""
    for floor in site.each(table.floor, tr('slope "{name}"', name=table.name)):
        slope = Slope(table.name, table.kind, area(table.area), *table.gradient)
        if slope.area.intersection(floor.walkable).area < 0.1:
            raise InputError("slope-off-plan", tr('slope "{name}" covers no floor. Check its area.', name=table.name))
        if table.top is not None:
            slope = replace(slope, uphill=_uphill(floor, slope, table.top))
        if table.base is not None:
            site.bases[floor.name][table.name] = table.base
        site.put(replace(floor, slopes=(*floor.slopes, slope)))


def add_platform(site: EditedFloors, table: PlatformTable) -> None:
    """Raise or sink part of a floor, and rail off its edge except where a slope meets it."""
    for floor in site.each(table.floor, tr('platform "{name}"', name=table.name)):
        outline = area(table.area)
        if outline.intersection(floor.walkable).area < outline.area / 3:
            message = tr(
                'platform "{name}" lies mostly off the walkable floor. Check its area; if the drawing shows it as an '
                "obstacle, ignore that layer.",
                name=table.name,
            )
            raise InputError("platform-off-plan", message, Place(floor.name, *outline.centroid.coords[0]))
        for slope in floor.slopes:
            if 0.9 * EDGE < (gap := slope.area.distance(outline)) < _NARROW_GAP:
                message = tr(
                    'slope "{slope}" stops {gap:.2f m} short of platform "{name}". Make their outlines meet.',
                    slope=slope.name,
                    gap=gap,
                    name=table.name,
                )
                raise InputError("slope-short", message, Place(floor.name, *slope.area.centroid.coords[0]))
        ways = shapely.union_all([slope.area.buffer(0.95 * EDGE, join_style="mitre") for slope in floor.slopes])
        railed = (outline.boundary - floor.walkable.boundary.buffer(EDGE / 10) - ways).buffer(EDGE, cap_style="square")
        site.put(replace(floor, walkable=floor.walkable - railed, tiers=(*floor.tiers, Tier(outline, table.height))))


def settle_heights(site: EditedFloors) -> None:
    """Give the slopes and level parts of every floor their heights."""
    for floor in list(site.floors.values()):
        if floor.tiers or any(slope.uphill for slope in floor.slopes):
            settled, findings = with_heights(floor, site.bases[floor.name])
            site.put(settled)
            site.findings += findings


def _uphill(floor: Floor, slope: Slope, top: Xy) -> Xy:
    """The direction out through the edge that `top` is at. At a corner, that is the edge with floor beyond it.

    Of a slope in several pieces, such as a hall's aisles, the nearest piece shows the direction of all.
    """
    nearest = min(shapely.get_parts(slope.area), key=shapely.Point(top).distance)
    corners = shapely.get_coordinates(shapely.geometry.polygon.orient(nearest.convex_hull.simplify(0.01)))
    found = []
    for start, end in itertools.pairwise(corners):
        outward = (end - start)[::-1] * (1, -1) / math.dist(start, end)
        along = corners @ outward
        if (share := (top @ outward - along.min()) / np.ptp(along)) >= _AT_AN_END:
            edge = shapely.LineString([start + 0.1 * outward, end + 0.1 * outward])
            found.append(
                (round(_open_share(floor, edge), 1), -abs(share - 1), -edge.distance(shapely.Point(top)), outward)
            )
    found.sort(key=lambda each: (each[0] >= 0.5, round(each[1], 2), each[2]), reverse=True)
    rivals = [each for each in found[1:] if each[3] @ found[0][3] < 0.8 and (each[0] >= 0.5) == (found[0][0] >= 0.5)]
    if not found or not slope.area.dwithin(shapely.Point(top), 2.0) or any(found[0][1] - r[1] < 0.1 for r in rivals):
        place = Place(floor.name, *top)
        message = tr(
            'slope "{name}": top at {place} does not show which end is the upper one. Put it in the middle of that '
            "end.",
            name=slope.name,
            place=place,
        )
        raise InputError("slope-top", message, place)
    x, y = found[0][3].round(9).tolist()
    return x, y


def _open_share(floor: Floor, edge: BaseGeometry) -> float:
    """The share of a line that lies on floor; 1 if a way out is there."""
    if any(door.line.dwithin(edge.centroid, 0.3) for door in (*floor.exits, *floor.refuges)):
        return 1.0
    return float(edge.intersection(floor.walkable).length / edge.length)
