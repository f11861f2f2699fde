"""How many people a second an opening passes, and how fast a stair is walked.

The design values are those of the hydraulic method in the SFPE Handbook of Fire Protection Engineering.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

LEVEL_K = 1.4
"""The SFPE speed constant (m/s) on the level: speed = k (1 − 0.266 density)."""
CLIMBING = 0.75
"""Speed and flow up a stair, over those down it. IMO's populations give 0.74 for speed (men of 30 to 50)."""
TIRING = (10.0, 30.0), (1.0, 0.75)
"""Heights climbed (m), and the shares of their speed that people keep there. It falls evenly between them."""
LEAST_GOING = 0.15
"""The part of a tapered tread whose going is less than this (m) is not walked on. An estimate."""
USUAL_STAIR = 0.863 * math.sqrt(279 / 178) / LEVEL_K
"""The speed down steps of 178 by 279 mm, over that on the level. A profile's stair speeds are for these steps."""
STEPPED = 0.9
"""Ground whose ease is less than this is steps."""
LEAST_FLOW = 0.4
"""People a second through any gap that can be passed at all. An estimate: the boundary layer would leave nothing."""
SELF_CLOSING_LEAF = 50 / 60
REVOLVING_DOOR = 50
"""The people, in all, that building codes count a revolving door for."""

Edge = Literal["door", "corridor", "seats"]


@dataclass(frozen=True)
class Flows:
    """`specific` is people a second for each metre of effective width; the others are boundary layers, each side."""

    specific: float
    door: float
    corridor: float
    stair: float = 0.15
    seats: float = 0.0

    def through(self, width: float, edge: Edge = "door") -> float:
        return max(self.specific * (width - 2 * float(getattr(self, edge))), LEAST_FLOW)

    def along(self, width: float, kind: str, riser: float, tread: float, *, radius: float = math.inf) -> float:
        """The capacity of a stair or a ramp, downwards. `radius` (m) is that of a curved flight's middle line."""
        if kind == "ramp":
            return self.through(width, "corridor")
        inner = max(self.stair, width / 2 - radius * max(1 - LEAST_GOING / tread, 1e-9))
        return max(speed_constant(kind, riser, tread) / (4 * 0.266) * (width - self.stair - inner), LEAST_FLOW)


FLOWS = {
    "design": Flows(specific=1.3, door=0.15, corridor=0.20),
    "theatre": Flows(specific=0.96, door=0.15, corridor=0.20),
    "measured": Flows(specific=2.0, door=0.0, corridor=0.0, stair=0.0),
}


def speed_constant(kind: str, riser: float, tread: float) -> float:
    """SFPE's k (m/s, along the slope). Steps gentler than any in its table get no more than the table's best."""
    return LEVEL_K if kind == "ramp" else min(0.863 * math.sqrt(tread / riser), 1.23)


def climbing_share(climbed: np.ndarray | float) -> np.ndarray:
    """Speed and flow up steps, over those down them, for people who have already climbed some height (m)."""
    return np.asarray(CLIMBING * np.interp(climbed, *TIRING))


def is_tabulated(riser: float, tread: float) -> bool:
    """Whether SFPE's stair data cover these steps."""
    return 0.1645 <= riser <= 0.1915 and 0.2535 <= tread <= 0.3305
