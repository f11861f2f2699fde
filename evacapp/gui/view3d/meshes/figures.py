"""People as little figures: a fine one, and a plain one for crowds. Each stands at the origin and faces along x."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

STATURE = 1.72
_Ring = tuple[float, float, float, float, float]
"""A cut through a limb: its height, how far ahead its middle is, its half depth and half width (m), and its tone."""


@dataclass(frozen=True, eq=False)
class PersonShape:
    """`points` are rows of x, y and z (m), a unit normal, and a tone. `triangles` are rows of their numbers.

    A tone of 0 is the person's colour; towards 1 it is paler, and towards −1 darker.
    """

    points: np.ndarray
    triangles: np.ndarray


def _limb(sides: int, rings: Sequence[_Ring], *, left: float = 0.0, face: float = 0.0) -> PersonShape:
    """Rings from the lowest up; one of no size is a tip. Each has a corner in front, whose tone gains `face`."""
    angles, points, numbers = np.arange(sides) * 2 * np.pi / sides, list[np.ndarray](), []
    for place, (z, ahead, depth, width, tone) in enumerate(rings):
        cos, sin = (np.cos(angles), np.sin(angles)) if width else np.zeros((2, 1))
        up = np.interp(place, (0, len(rings) - 1), (-0.3, 1.0))
        normal = np.column_stack([cos, sin, np.full(len(cos), up)])
        xyz = np.column_stack([ahead + depth * cos, left + width * sin, np.full(len(cos), z)])
        numbers.append(sum(map(len, points)) + np.arange(sides) % len(cos))
        points.append(np.column_stack([xyz, normal / np.linalg.norm(normal, axis=1)[:, None], tone + face * cos]))
    low, high = np.array(numbers[:-1]), np.array(numbers[1:])
    quads = np.stack([low, np.roll(low, -1, axis=1), np.roll(high, -1, axis=1), high], axis=-1)
    triangles = quads[..., [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
    return PersonShape(np.concatenate(points), triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)])


@cache
def person_shape(*, is_fine: bool) -> PersonShape:
    """The figure with legs, arms and a face, or the one of 15 triangles."""
    if is_fine:
        trunk = [(0.8, 0, 0.12, 0.18, 0), (1.38, 0.01, 0.14, 0.24, 0), (1.49, 0, 0, 0, 0)]
        head = [
            (1.43, 0.03, 0, 0, 0.2),
            (1.53, 0.03, 0.12, 0.1, 0.2),
            (1.66, 0.02, 0.11, 0.1, 0),
            (STATURE, 0, 0, 0, -0.3),
        ]
        leg = [(0, 0.03, 0.1, 0.06, -0.5), (0.88, 0, 0.1, 0.09, -0.3)]
        arm = [(0.74, 0.08, 0, 0, 0.3), (1.33, 0, 0.08, 0.06, -0.1), (1.41, 0, 0, 0, 0)]
        limbs = [_limb(6, trunk), _limb(6, head, face=0.6)]
        limbs += [_limb(4, leg, left=0.085 * side) for side in (1, -1)]
        limbs += [_limb(3, arm, left=0.23 * side) for side in (1, -1)]
    else:
        body = [(0, 0, 0.11, 0.15, -0.4), (1.36, 0, 0.2, 0.3, 0), (1.48, 0, 0, 0, 0)]
        head = [(1.38, 0, 0, 0, 0.2), (1.62, 0, 0.17, 0.15, 0.3), (STATURE, 0, 0, 0, 0.3)]
        limbs = [_limb(3, body), _limb(3, head, face=0.3)]
    firsts = np.cumsum([0, *(len(limb.points) for limb in limbs)])
    triangles = [limb.triangles + first for limb, first in zip(limbs, firsts, strict=False)]
    return PersonShape(np.concatenate([limb.points for limb in limbs]), np.concatenate(triangles))
