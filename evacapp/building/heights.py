"""The true height of each place on a floor. Ground level is at elevation 0."""

import numpy as np
import shapely

from evacapp.building.elements import Door, Floor, Slope

HEADROOM = 2.1
"""The clear height (m) that people need to walk under something."""
NEAR_GROUND = 2.0
"""A way out that is farther than this (m) above or below ground level is not on the ground."""
_ON_EDGE = 0.002


def slope_rise(slope: Slope) -> float:
    """How much (m) a slope rises from its foot to its top; 0 if its direction is unknown."""
    along = shapely.get_coordinates(slope.area) @ (slope.uphill or (0.0, 0.0))
    return float(np.ptp(along)) * slope.riser / slope.tread


def above_foot(slope: Slope, xy: np.ndarray) -> np.ndarray:
    """The heights (m) of some points of a slope above its foot."""
    uphill = slope.uphill or (0.0, 0.0)
    along = shapely.get_coordinates(slope.area) @ uphill
    return np.asarray((np.clip(xy @ uphill, along.min(), along.max()) - along.min()) * slope.riser / slope.tread)


def elevations_on(floor: Floor, xy: np.ndarray) -> np.ndarray:
    """The elevations (m) of some points of a floor, on its tiers and slopes too."""
    heights = np.zeros(len(xy))
    if floor.tiers or floor.slopes:
        points = shapely.STRtree(shapely.points(xy))
        for tier in floor.tiers:
            heights[points.query(tier.area, "dwithin", _ON_EDGE)] = tier.height
        for slope in (slope for slope in floor.slopes if slope.uphill):
            on = points.query(slope.area, "dwithin", _ON_EDGE)
            heights[on] = slope.base + above_foot(slope, xy[on])
    return floor.elevation + heights


def elevation_near(floor: Floor, place: shapely.Geometry) -> float:
    """The elevation (m) of the walkable floor that is nearest to the middle of something."""
    if not (floor.tiers or floor.slopes):
        return floor.elevation
    nearest = shapely.get_coordinates(shapely.shortest_line(floor.walkable, place.centroid))[:1]
    return float(elevations_on(floor, nearest)[0])


def door_elevation(floor: Floor, door: Door) -> float:
    """The elevation (m) of a door's sill."""
    return elevation_near(floor, door.line)


def seat_elevations(floor: Floor) -> np.ndarray:
    """The elevation (m) of the floor before each seat."""
    return elevations_on(floor, np.array([seat.stand for seat in floor.seats]).reshape(-1, 2))
