"""The lift shafts and other voids that were recognised on a floor, or that its table states."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from evacapp.findings import Finding
from evacapp.gui.plan.painter import PlanPainter
from evacapp.gui.theme import colour
from evacapp.study.editing.edits import Data
from evacapp.study.editing.places import as_list
from evacapp.text.message import tr, translated

_KINDS = {"lifts-guessed": tr("lift"), "voids-marked": tr("void"), "void-guessed": tr("void")}
_KINDS |= {"shafts-left-out": tr("shaft")}
"""What each finding's points are, by its code."""
_SAME = 0.5
"""Points that are nearer (m) are in one shaft."""


@dataclass(frozen=True)
class ShaftMark:
    """A point (m) in a shaft that is left out of the floor. It is confirmed with its floor.

    One that `is_space` is walled in, and can be confirmed alone, by a point in `voids`. Others are only crossed out.
    """

    name: str
    point: tuple[float, float]
    is_confirmed: bool
    is_space: bool

    def is_at(self, place: Any) -> bool:
        """Whether an entry of `voids` or `inside` is a point in it."""
        return _is_point(place) and math.dist(place, self.point) < _SAME


def _is_point(place: Any) -> bool:
    return isinstance(place, list) and len(place) == 2 and all(isinstance(each, int | float) for each in place)


def shafts_on(floor: str, table: Data, findings: Iterable[Finding]) -> list[ShaftMark]:
    """The shafts of a floor, which is that of a table or a copy of it."""
    stated = filter(_is_point, as_list(table.get("voids")))
    marks = [ShaftMark(tr("void"), (x, y), is_confirmed=True, is_space=True) for x, y in stated]
    for finding in findings:
        if finding.code in _KINDS and finding.place and finding.place.floor in (floor, table.get("name")):
            name, is_space = finding.values.get("name") or _KINDS[finding.code], finding.code == "void-guessed"
            for x, y in finding.values.get("points", ()):
                if not any(mark.is_at([x, y]) for mark in marks):
                    marks.append(ShaftMark(name, (x, y), table.get("confirmed") is True, is_space))
    return sorted(marks, key=lambda mark: mark.point)


def paint_shafts(painter: PlanPainter, shafts: Sequence[ShaftMark]) -> None:
    """Paint a dot and a name in each, with a question mark while it is a guess."""
    for shaft in shafts:
        ink, (x, y) = colour("stair" if shaft.is_confirmed else "doubt"), shaft.point
        painter.dots(np.array([shaft.point]), np.array(ink.getRgb()), 3)
        words = shaft.name if shaft.is_confirmed else tr("{name}?", name=shaft.name)
        painter.text((x, y - 12 / painter.view.scale), translated(words), ink)
