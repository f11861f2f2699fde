"""What each building code asks of exits and stairs. Widths are in metres, and capacities in people."""

import math
from dataclasses import dataclass

from evacapp.text.message import tr

_INCH = 0.0254
STAIR_WIDTH = 0.0076
"""The width of stair for each person, in the IBC and NFPA 101."""
_SLACK = 0.001
"""A width is taken to the millimetre, so that 1.118 and 1.117 m are both 44 in."""


@dataclass(frozen=True)
class Code:
    """A building code's figures for exits and stairs.

    `more_exits` are the head counts above which a floor needs a further exit.

    `rest` is the share of the people that the exits must hold once the largest is lost.
    """

    title: str
    short: str
    more_exits: tuple[int, ...]
    rest: float
    least_door: float
    level_width: float

    def exits_needed(self, people: int) -> int:
        return 1 + sum(people > count for count in self.more_exits)

    def takes_door(self, width: float) -> bool:
        return width + _SLACK >= _for(width, inches=32, metres=self.least_door)

    def door_capacity(self, width: float) -> int:
        return _whole(width / _for(width, inches=0.2, metres=self.level_width)) * self.takes_door(width)

    def least_stair(self, served: int) -> float:
        """The least width of a stair that serves so many people, on all its storeys together."""
        return (36 if served < 50 else 44) * _INCH

    def takes_stair(self, width: float, served: int) -> bool:
        return width + _SLACK >= self.least_stair(served)

    def stair_capacity(self, width: float, storeys: int) -> int:
        return _whole(width / _for(width, inches=0.3, metres=STAIR_WIDTH))


class _Nfpa(Code):
    def least_stair(self, served: int) -> float:
        return 1.42 if served >= 2000 else super().least_stair(served)


class ApprovedDocumentB(Code):
    """England's code, whose doors and stairs hold people by tables."""

    def takes_door(self, width: float) -> bool:
        return width + _SLACK >= self.least_door

    def door_capacity(self, width: float) -> int:
        """Table 2.3."""
        if width + _SLACK >= 1.05:
            return max(220, _whole(width / self.level_width))
        return 110 if width + _SLACK >= 0.85 else 60 * self.takes_door(width)

    def least_stair(self, served: int) -> float:
        return 0.8

    def stair_capacity(self, width: float, storeys: int) -> int:
        """Table 3.1 below 1.1 m, and from there the formula of table 3.2, for all the storeys at once."""
        if width + _SLACK >= 1.1:
            return _whole(200 * width + 50 * (width - 0.3) * (storeys - 1))
        return 150 if width + _SLACK >= 1.0 else 50


def _for(width: float, *, inches: float, metres: float) -> float:
    """A figure (m) that the US codes give in inches, and rounded in millimetres.

    A width in whole eighths of an inch is held to the first, so that a door of 44 in takes 220 people and not 219.
    """
    return inches * _INCH if abs(math.remainder(width, _INCH / 8)) < 1e-6 else metres


def _whole(people: float) -> int:
    return math.floor(people + 1e-6)


CODES = {
    "ibc": Code(
        tr("International Building Code 2018, chapter 10, without the allowances for sprinklers"),
        tr("the IBC"),
        (49, 500, 1000),
        0.5,
        32 * _INCH,
        0.0051,
    ),
    "nfpa": _Nfpa(
        tr("NFPA 101, chapter 7, without the allowances for sprinklers"), "NFPA 101", (49, 500, 1000), 0.5, 0.81, 0.005
    ),
    "adb": ApprovedDocumentB(
        tr(
            "Approved Document B volume 2 (2019), sections 2 and 3, for simultaneous evacuation and stairs with "
            "no lobbies"
        ),
        tr("Approved Document B"),
        (60, 600),
        1.0,
        0.75,
        0.005,
    ),
}
