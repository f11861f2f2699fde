"""Riding a running escalator or walkway. It carries people in their lanes, and no force acts on them."""

import numpy as np

from evacapp.models.continuous.core.movement import move
from evacapp.models.continuous.core.neighbours import pace
from evacapp.models.continuous.core.state import ContinuousState, Terrain
from evacapp.runtime.kernel import inlined

_LANE = 0.25
"""Riders who are this near (m) each other across the belt are in one lane."""
_SPACING = 0.33
"""The least distance (m) between the riders of a lane, to which they close up when its end is blocked."""


@inlined
def note_riders(walker: np.recarray, other: np.recarray) -> None:
    """Of two people on one belt, tell the one behind how far it is to the other, if they share a lane."""
    lead = (other.x - walker.x) * np.sign(walker.carried)
    if abs(other.y - walker.y) < _LANE and lead != 0:
        behind = walker if lead > 0 else other
        behind.headroom = min(behind.headroom, abs(lead) - _SPACING)


@inlined
def ride(terrain: Terrain, state: ContinuousState, person: int, now: float) -> None:
    """Carry somebody on for a step. At the end of a lane that leads nowhere they step across to one that does."""
    walker = state.people[person]
    speed = abs(walker.carried) + (pace(terrain, walker, now) if terrain.belts[walker.cell].walked else 0.0)
    way, x, y = min(speed * terrain.time_step, max(walker.headroom, 0.0)), walker.x, walker.y
    if terrain.cells[walker.cell].link[int(walker.carried < 0)] >= 0:
        move(terrain, state, person, way * np.sign(walker.carried), 0.0, now)
    else:
        move(terrain, state, person, way * walker.ex, way * walker.ey, now)
    walker.vx, walker.vy, walker.stalled = (walker.x - x) / terrain.time_step, (walker.y - y) / terrain.time_step, 0
