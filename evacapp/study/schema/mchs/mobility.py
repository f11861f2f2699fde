"""The mobility groups of MChS order 1140, tables П2.6 and П2.7, known at second hand. Speeds are in m/min, as there."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from evacapp.text.citation import cite
from evacapp.text.message import tr

_CYRILLIC_M = "\N{CYRILLIC CAPITAL LETTER EM}"
SOURCE = cite("mchs-1140", tr("MChS order 1140 (2022), tables П2.6 and П2.7"))


class SpeedLaw(NamedTuple):
    """V = `free` (1 − `a` ln(D / `threshold`)) at densities D (people/m²) over the threshold."""

    free: float
    a: float
    threshold: float

    def speed(self, density: np.ndarray | float) -> np.ndarray:
        """The speed (m/min) at a density (people/m²)."""
        return np.asarray(self.free * np.maximum(1 - self.a * np.log(np.maximum(density / self.threshold, 1)), 0))

    @property
    def capacity(self) -> float:
        """The maximum of V D, in people a second for each metre of clear width. It lies where V is `a` `free`."""
        density = self.threshold * math.exp(1 / self.a - 1)
        return self.a * self.free * density / 60


@dataclass(frozen=True)
class MobilityGroup:
    """A group's projection `area` (m²), and its `laws` by ground: "level", "door", "down" and "up".

    One that takes no `stairs` has its laws down and up on ramps, and none for a door.
    """

    title: str
    area: float
    laws: dict[str, SpeedLaw]
    stairs: bool = True

    def law_on(self, ground: str) -> SpeedLaw:
        """The law on a ground, or on a "ramp". Where the order gives none, it is that on the level."""
        return self.laws.get("up" if ground == "ramp" and not self.stairs else ground, self.laws["level"])

    @property
    def profile(self) -> dict[str, Any]:
        """Its keys as a profile: the free speeds (m/s) and the area. A ramp is taken at its speed upwards."""
        level, down, up = (round(self.laws[ground].free / 60, 3) for ground in ("level", "down", "up"))
        own = {"speed_down": down, "speed_up": up} if self.stairs else {"speed_ramp": up, "stairs": False, "width": 0.7}
        return {"speed": level, "footprint": self.area, "source": SOURCE} | own


def _group(title: str, area: float, *laws: tuple[float, float, float] | None) -> MobilityGroup:
    grounds = zip(("level", "door", "down", "up"), laws, strict=True)
    return MobilityGroup(title, area, {ground: SpeedLaw(*law) for ground, law in grounds if law}, stairs=all(laws))


_SUPPORTED = (44, 0.414, 0.77), (38, 0.345, 0.57), (24, 0.422, 0.96), (14, 0.313, 0.74)
# fmt: off
MOBILITY_GROUPS = {
    "M0-1": _group(tr("M0-1, ages 7 to 18"), 0.06,
                   (92.6, 0.284, 0.75), (92.6, 0.35, 1.2), (92.4, 0.338, 0.94), (65.9, 0.289, 0.84)),
    "M0-2": _group(tr("M0-2, ages 18 to 25"), 0.09,
                   (120, 0.308, 0.72), (120, 0.308, 0.53), (129, 0.353, 0.58), (76.8, 0.305, 0.67)),
    "M0-3": _group(tr("M0-3, ages 18 to 60"), 0.1,
                   (100, 0.295, 0.51), (100, 0.295, 0.65), (100, 0.4, 0.89), (60, 0.305, 0.67)),
    "M0-4": _group(tr("M0-4, children and adults"), 0.09,
                   (93.8, 0.353, 0.56), (93.8, 0.371, 0.64), (93.8, 0.394, 0.75), (57.5, 0.375, 0.66)),
    "M0-5": _group(tr("M0-5, all ages"), 0.121,
                   (91.4, 0.357, 0.58), (91.8, 0.366, 0.62), (90, 0.41, 0.83), (56.1, 0.379, 0.68)),
    "M0-6": _group(tr("M0-6, adults and elderly people"), 0.127,
                   (69.6, 0.385, 0.71), (72.1, 0.318, 0.41), (61.7, 0.394, 0.75), (43.5, 0.4, 0.78)),
    "M0-7": _group(tr("M0-7, people with infants"), 0.121,
                   (45.02, 0.425, 0.86), (50, 0.253, 0.18), (30, 0.367, 0.62), (30, 0.414, 0.88)),
    "M1": _group(tr("M1, ages over 60"), 0.125,
                 (80, 0.295, 0.51), (80, 0.295, 0.65), (70, 0.4, 0.89), (60, 0.305, 0.67)),
    "M1-preschool": _group(tr("M1, preschool children"), 0.03,
                           (60, 0.275, 0.78), (60, 0.35, 1.2), (47, 0.19, 0.64), (47, 0.275, 0.76)),
    "M2": _group(tr("M2, frail people"), 0.2,
                 (25, 0.428, 0.96), (20, 0.456, 1.02), (20, 0.505, 1.26), (20, 0.338, 0.56)),
    "M2-blind": _group(tr("M2, blind people"), 0.4,
                       (26, 0.371, 0.73), (17, 0.271, 0.77), (21, 0.519, 0.97), (18, 0.387, 0.82)),
    "M3": _group(tr("M3, with two supports"), 0.3, *_SUPPORTED),
    "M3-one-support": _group(tr("M3, with one support"), 0.2, *_SUPPORTED),
    "M4": _group(tr("M4, wheelchair users"), 0.96, (60, 0.4, 0.141), None, (60, 0.4, 0.141), (40, 0.42, 0.156)),
}
# fmt: on
LAW_NUMBERS = {name: number for number, name in enumerate(MOBILITY_GROUPS, 1)}
"""Each group's number in `Crowd.law`."""


def in_latin(name: Any) -> Any:
    """A mobility group's name with a Latin M for a Cyrillic one. Anything else stays as it is."""
    latin = name.replace(_CYRILLIC_M, "M") if isinstance(name, str) else None
    return latin if latin in MOBILITY_GROUPS else name
