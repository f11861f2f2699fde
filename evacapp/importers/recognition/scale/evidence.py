"""How well each scale fits all that was measured in a drawing, as a log-likelihood."""

import math

import numpy as np

from evacapp.importers.drawing import Array
from evacapp.importers.recognition.scale.sizes import Sizes
from evacapp.text.message import tr_noop

LEAVES = tr_noop("the width of its door leaves")
TREADS = tr_noop("the going of its treads")
_WALLS = tr_noop("the thickness of its walls")
_DOORS = tr_noop("the width of its doors")
_LEAF_WIDTHS, _USUAL_LEAF = (0.58, 1.35), 0.85
_GOINGS, _USUAL_GOING = (0.22, 0.37), 0.28
_PAPER_SCALES = (0.05, 0.1, 0.2, 0.5)
"""Metres to the unit of plans that are drawn in millimetres or centimetres of paper."""


def _fitting(sizes: Array, scale: float, limits: tuple[float, float]) -> Array:
    return np.asarray(sizes[(sizes * scale >= limits[0]) & (sizes * scale <= limits[1])])


def _misfit(size: float, usual: float, spread: float, most: float) -> float:
    return min(most, (math.log(size / usual) / spread) ** 2 / 2) if size else 0.0


def score(sizes: Sizes, scale: float) -> float:
    """How like a building the drawing is at `scale` (m to the unit).

    Repeated things count by the logarithm of their number, so that many handles do not outvote all else.
    """
    counted = (
        (sizes.leaves, _LEAF_WIDTHS, 3.0),
        (sizes.goings, _GOINGS, 1.0),
        (sizes.stair_goings, _GOINGS, 2.0),
    )
    measured = (
        (sizes.extent, 40.0, 0.9, math.inf),
        (sizes.wall, 0.22, 0.6, 5.0),
        (sizes.room, 4.5, 0.8, 4.0),
        (sizes.doorway, 1.3, 0.55, 6.0),
        (sizes.text, 0.25, 0.8, 3.0),
    )
    return sum(weight * math.log1p(len(_fitting(each, scale, limits))) for each, limits, weight in counted) - sum(
        _misfit(size * scale, usual, spread, most) for size, usual, spread, most in measured
    )


def clues(sizes: Sizes, scale: float) -> list[str]:
    """What has its usual size at `scale` (m to the unit), the most telling first, as untranslated phrases."""
    fits = {
        LEAVES: len(_fitting(sizes.leaves, scale, _LEAF_WIDTHS)) > 0,
        TREADS: len(_fitting(sizes.goings, scale, _GOINGS)) > 0,
        _DOORS: 0.7 <= sizes.doorway * scale <= 3.0,
        _WALLS: 0.07 <= sizes.wall * scale <= 0.65,
    }
    return [clue for clue, holds in fits.items() if holds]


def free_scale(sizes: Sizes) -> float | None:
    """The scale (m to the unit) that fits best, whether or not it is a unit's, if two kinds of thing agree on it."""
    starts = [usual / each for found, usual in _rulers(sizes) for each in np.unique(found)[:: 1 + len(found) // 100]]
    if not starts:
        return None
    best = max(starts, key=lambda scale: score(sizes, scale))
    leaves, goings = _fitting(sizes.leaves, best, _LEAF_WIDTHS), _fitting(sizes.goings, best, _GOINGS)
    if len(leaves) < 3 and len(_fitting(sizes.stair_goings, best, _GOINGS)) < 2:
        return None
    ratios = [
        usual / np.median(found) for found, usual in ((leaves, _USUAL_LEAF), (goings, _USUAL_GOING)) if len(found)
    ]
    best = float(np.exp(np.log(ratios).mean()))
    best = next((paper for paper in _PAPER_SCALES if abs(best / paper - 1) < 0.12), float(f"{best:.3g}"))
    return best if len(clues(sizes, best)) >= 2 else None


def _rulers(sizes: Sizes) -> tuple[tuple[Array, float], ...]:
    return (sizes.leaves, _USUAL_LEAF), (sizes.stair_goings, _USUAL_GOING)
