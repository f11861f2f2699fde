"""Small buildings with stairs of each shape, and what a hand calculation gives for them."""

import math

import numpy as np
from shapely import Point, box

from evacapp.scenario.case import make_cases
from tests.studies import study_from, turned

SHAPES = ["straight", "L", "dog-leg", "open-well", "scissor", "winding", "spiral"]
RISE, WIDTH, RISER, TREAD = 3.5, 1.2, 0.178, 0.279
K = 0.863 * math.sqrt(TREAD / RISER)
"""SFPE's speed constant for these steps, m/s."""
FLIGHTS = RISE * math.hypot(1, TREAD / RISER)
LEVEL_WALK = {
    "straight": WIDTH,
    "L": WIDTH,
    "dog-leg": 2 * WIDTH + 0.1,
    "open-well": 2 * WIDTH,
    "scissor": WIDTH,
    "winding": 0.0,
    "spiral": 2 * (WIDTH + 0.15),
}
"""The metres of landing along the middle of one storey."""


def capacity(shape, *, up):
    """SFPE's k / 1.064 on the effective width. A tapered tread counts from where its going is 0.15 m."""
    radius = {"winding": 0.65, "spiral": 0.75}.get(shape)
    inner = max(0.15, radius * 0.15 / TREAD - (radius - WIDTH / 2)) if radius else 0.15
    return K / 1.064 * (WIDTH - 0.15 - inner) * (0.75 if up else 1)


def point(x, y, angle):
    return list(turned(Point(x, y), angle).coords[0])


def hall(shape, group, *, up=False, angle=0.0, storeys=1, stair=None, **tables):
    """Open floors of 24 by 20 m about a stair. People start on the one that is farthest from the ground."""
    elevations = [RISE * n * (-1 if up else 1) for n in range(storeys + 1)]
    floors = [
        {"name": f"floor {n}", "elevation": z, "walkable": turned(box(-8, -8, 16, 12), angle)}
        for n, z in enumerate(elevations)
    ]
    own = {"name": "stair", "width": WIDTH, "shape": shape, "start": [0, 0], "direction": angle}
    data = {
        "floors": floors[:: -1 if up else 1],
        "exits": [{"name": "out", "floor": "floor 0", "line": [point(-8, -4, angle), point(-8, 4, angle)]}],
        "stairs": [own | {"floors": [floor["name"] for floor in floors]} | (stair or {})],
        "groups": [{"name": "people", "floor": f"floor {storeys}", **group}],
    }
    return study_from(data | tables)


def case(study):
    return make_cases(study)[0]


def landing_times(case, record):
    """When people crossed each of the stair's landings, by floor number."""
    limits = case.grid.layout.flow_limits
    return {
        limits[n].name.removeprefix("stair at floor "): np.sort(
            record.crossings["time"][record.crossings["flow_limit"] == n]
        )
        for n in case.grid.layout.of_kind("landing")
    }
