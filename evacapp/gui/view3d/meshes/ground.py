"""A floor in plan, sorted into what is walked on at each height, what is sat on, and what is wall."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Floor, Seat, Slope
from evacapp.building.heights import seat_elevations, slope_rise
from evacapp.building.openings import REACH
from evacapp.gui.view3d.meshes.solids import oblongs
from evacapp.importers.shapes import offset_shape, polygons
from evacapp.study.assembly.tiers import EDGE

_THICKEST = 1.0
"""What is not floor and is thicker than this (m) is a shaft, a well or a void, and not a wall."""
_SLIVER = 0.008
_RIM = 0.15
"""The thickness (m) of the wall that is shown where floor ends with none."""


@dataclass(frozen=True, eq=False)
class FloorPatch:
    """An area whose elevation (m) is `elevation` at the plan's origin, and rises by `gradient` with x and y."""

    area: BaseGeometry
    ink: str
    elevation: float
    gradient: tuple[float, float] = (0.0, 0.0)

    def at(self, xy: np.ndarray) -> np.ndarray:
        """The elevations (m) at some points. Beyond its ends it runs on level."""
        return np.asarray(np.clip(self.elevation + xy @ self.gradient, *self.span))

    @cached_property
    def span(self) -> tuple[float, float]:
        """Its least and its greatest elevation (m)."""
        elevations = self.elevation + shapely.get_coordinates(self.area) @ self.gradient
        return float(elevations.min()), float(elevations.max())


@dataclass(frozen=True, eq=False)
class SortedPlan:
    """What is not walkable: `walls`, the `rails` along drops, rows of `seating`, and `hollows` that walls enclose."""

    walls: BaseGeometry
    rails: BaseGeometry
    seating: BaseGeometry
    hollows: BaseGeometry


def seat_places(seats: tuple[Seat, ...]) -> tuple[np.ndarray, np.ndarray]:
    """The middle of each seat, and the unit direction that it faces."""
    at, stand = np.reshape([(seat.at, seat.stand) for seat in seats], (-1, 2, 2)).swapaxes(0, 1)
    angle = np.arctan2(*(stand - at).T[::-1])
    return at, np.column_stack([np.cos(angle), np.sin(angle)])


def _area(shape: BaseGeometry) -> BaseGeometry:
    return shapely.multipolygons(polygons(shape)) if shape.area else shapely.Polygon()


def _wider_than(shape: BaseGeometry, width: float) -> BaseGeometry:
    return _area(offset_shape(offset_shape(shape, -width / 2), width / 2 + 1e-4) & shape)


@lru_cache(maxsize=64)
def sorted_plan(
    walkable: BaseGeometry, outline: BaseGeometry, seats: tuple[Seat, ...], ways: BaseGeometry, drops: BaseGeometry
) -> SortedPlan:
    """Sort a floor's plan. `ways` are the lines by which it is left, and `drops` the edges of its tiers and slopes.

    It is kept, since floors repeat, and an edit changes few of them.
    """
    closed = offset_shape(offset_shape(walkable, 2 * EDGE), -2 * EDGE)
    solid = _area(shapely.union(outline, closed) - walkable)
    rails: BaseGeometry = shapely.Polygon()
    if not drops.is_empty:
        rails = _area((solid - _wider_than(solid, 3 * EDGE)) & drops.buffer(2 * EDGE))
        solid = _area(solid - rails)
    seating = _seating(solid, seats)
    solid = _area(solid - seating)
    hollows = _wider_than(solid, _THICKEST)
    deck = shapely.union_all([walkable, offset_shape(seating, 1e-3), offset_shape(rails, 1e-3)])
    edges = deck.boundary & offset_shape(hollows, 0.01).union(deck.envelope.buffer(1) - offset_shape(outline, -0.01))
    rims = offset_shape(shapely.line_merge(edges - offset_shape(ways, REACH)), _RIM)
    walls = shapely.union((solid - hollows) & offset_shape(deck, _THICKEST / 2 + 0.05), rims)
    parts = polygons(_wider_than(_area(walls - deck), _SLIVER).simplify(0.002))
    shapely.prepare(deck)
    walls = shapely.MultiPolygon(list(parts[shapely.dwithin(deck, parts, 0.01)]))
    return SortedPlan(walls, rails, seating, _wider_than(_area(hollows - walls), _RIM))


def _seating(solid: BaseGeometry, seats: tuple[Seat, ...]) -> BaseGeometry:
    """A solid that is nearly all seats is a row. Of one that is more, such as a row against a wall, only they are."""
    if not seats:
        return shapely.Polygon()
    places, parts = seat_places(seats), polygons(solid)
    near, under = (
        shapely.union_all(shapely.polygons(oblongs(*places, (-back, 0.6), (-side, side))))
        for back, side in ((0.6, 0.6), (0.3, 0.34))
    )
    is_row = shapely.area(shapely.intersection(parts, near)) > 0.8 * shapely.area(parts)
    return _area(shapely.union_all([*parts[is_row], *shapely.intersection(parts[~is_row], under)]))


def planes_of(floor: Floor, plan: SortedPlan) -> list[FloorPatch]:
    """A floor's surface. As in `elevations_on`, slopes lie over tiers, and later ones over earlier."""
    planes, left = [], floor.walkable
    for slope in sorted(floor.slopes, key=lambda slope: bool(slope.uphill))[::-1]:
        if slope.uphill or not floor.tiers:
            planes += _slope_planes(slope, _area(slope.area & left), floor.elevation)
            left = _area(left - slope.area)
    for tier in reversed(floor.tiers):
        planes.append(FloorPatch(_area(tier.area & left), "floor", floor.elevation + tier.height))
        left = _area(left - tier.area)
    planes.append(FloorPatch(left, "floor", floor.elevation))
    if floor.seats:
        rows = polygons(plan.seating)
        nearest = shapely.STRtree(shapely.points(seat_places(floor.seats)[0])).nearest(shapely.point_on_surface(rows))
        planes += [FloorPatch(row, "floor", z) for row, z in zip(rows, seat_elevations(floor)[nearest], strict=True)]
    parts = [replace(plane, area=part) for plane in planes for part in polygons(plane.area)]
    return [plane for plane in parts if plane.area.area > _SLIVER * plane.area.length / 2]


def _slope_planes(slope: Slope, area: BaseGeometry, elevation: float) -> list[FloorPatch]:
    """A stepped slope has half a tread at each end, so that people's feet are never more than half a riser off."""
    if slope.uphill is None:
        return [FloorPatch(area, "slope", elevation)]
    uphill, points, foot = np.array(slope.uphill), shapely.get_coordinates(slope.area), elevation + slope.base
    along, across, rise = points @ uphill, points @ (-uphill[1], uphill[0]), slope_rise(slope)
    if slope.kind == "ramp":
        steepness = slope.riser / slope.tread
        return [FloorPatch(area, "slope", foot - along.min() * steepness, tuple(uphill * steepness))]
    count = max(round(rise / slope.riser), 1)
    going, shares = np.ptp(along) / count, np.linspace(0, 1, count + 1)
    middles = np.outer(along.min() + shares * np.ptp(along), uphill)
    treads = shapely.polygons(oblongs(middles, uphill, (-going / 2, going / 2), (across.min() - 1, across.max() + 1)))
    return [
        FloorPatch(_area(tread & area), "slope", foot + share * rise)
        for tread, share in zip(treads, shares, strict=True)
    ]
