"""What a person's size and speed cost at a door and in a queue. Nobody counts as less than the handbook's person."""

from functools import cache

import numpy as np

from evacapp.grid.capacity import CLIMBING, FLOWS, USUAL_STAIR
from evacapp.study.schema.mchs.mobility import MOBILITY_GROUPS
from evacapp.study.schema.people import USUAL_FOOTPRINT

AREA_IN_FLOW = 1 / 1.88
"""The floor (m²) that a person has in a stream at its greatest flow, by the SFPE Handbook."""
AREA_IN_QUEUE = 1 / 3.3
DOOR_SPEED = 0.8
"""Whoever walks slower than this (m/s) takes longer over a door, in proportion. An estimate: a stream at its greatest
flow moves at 0.7 m/s, and people need a little more in hand to keep up."""


def headway_factor(footprint: np.ndarray, speed: np.ndarray) -> np.ndarray:
    """The time that people take of a door, over the usual. Footprints are in m², and free speeds in m/s."""
    return np.maximum((1 + (footprint - USUAL_FOOTPRINT) / AREA_IN_FLOW) * np.maximum(DOOR_SPEED / speed, 1), 1)


@cache
def headway_by_law(profile: str) -> float:
    """The minimum headway factor of a mobility group: that at which design flows are nowhere over its laws' maxima.

    It is 1 for any other profile.
    """
    if (group := MOBILITY_GROUPS.get(profile)) is None:
        return 1.0
    flow = FLOWS["design"].specific
    on_stairs = {"down": USUAL_STAIR, "up": USUAL_STAIR * CLIMBING} if group.stairs else {}
    shares = {"level": 1.0, "door": 1.0, "ramp": 1.0} | on_stairs
    return max(1.0, *(flow * share / group.law_on(ground).capacity for ground, share in shares.items()))


def bulk(footprint: np.ndarray) -> np.ndarray:
    """How many people somebody with a footprint (m²) counts as in a standing queue."""
    return np.maximum(1 + (footprint - USUAL_FOOTPRINT) / AREA_IN_QUEUE, 1)
