"""Walking speed (m/s) on the level against density (people/m²)."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from evacapp.study.schema.mchs.mobility import MOBILITY_GROUPS
from evacapp.text.message import tr


def weidmann(density: ArrayLike) -> np.ndarray:
    """Weidmann's fit to field data: 1.34 m/s when free, and a standstill at 5.4 people/m²."""
    room = 1 / np.maximum(density, 1e-9) - 1 / 5.4
    return np.maximum(1.34 * (1 - np.exp(-1.913 * room)), 0.0)


def sfpe(density: ArrayLike) -> np.ndarray:
    """The SFPE Handbook's straight line, without its cap of 1.19 m/s; a standstill at 3.76 people/m²."""
    return np.maximum(1.4 * (1 - 0.266 * np.asarray(density)), 0.0)


def kholshchevnikov(density: ArrayLike, *, free_speed: float = 1.3) -> np.ndarray:
    """Kholshchevnikov's logarithm. The free speed is 0.96 for a calm crowd, 1.3 active and 1.75 highly active."""
    return np.maximum(free_speed * (1 - 0.295 * np.log(np.maximum(density, 0.51) / 0.51)), 0.0)


LAWS: dict[str, Callable[[ArrayLike], np.ndarray]] = {
    "sfpe": lambda density: np.minimum(sfpe(density) / 1.19, 1.0),
    "weidmann": lambda density: weidmann(density) / 1.34,
    "kholshchevnikov": lambda density: kholshchevnikov(density, free_speed=1.0),
}
"""Each law as the share of their free speed that people keep."""
GROUNDS = ("level", "down", "up", "ramp")
FLOW_LAWS = {"design": "sfpe", "theatre": "sfpe", "measured": "weidmann"}
LAW_NAMES = {
    "weidmann": tr("Weidmann's law"),
    "sfpe": tr("the SFPE law"),
    "kholshchevnikov": tr("Kholshchevnikov's law"),
}


def speed_share(flow: str, density: ArrayLike) -> np.ndarray:
    """The share of their free speed that people keep at a density (people/m²), under a `flow` setting."""
    return LAWS[FLOW_LAWS[flow]](density)


def speed_shares(flow: str, densities: np.ndarray) -> np.ndarray:
    """`speed_share` by `Crowd.law`, by each of `GROUNDS` and by density (people/m²)."""
    laws = [[group.law_on(ground) for ground in GROUNDS] for group in MOBILITY_GROUPS.values()]
    own = [[law.speed(densities) / law.free for law in by_ground] for by_ground in laws]
    return np.array([[speed_share(flow, densities)] * len(GROUNDS), *own])


def law_name(law: str | None, flow: str) -> str:
    """How people's speed is set, in words. With no `law`, it is that of the `flow` setting."""
    return tr("each person's own, slowed by the density ahead by {law}", law=LAW_NAMES[law or FLOW_LAWS[flow]])
