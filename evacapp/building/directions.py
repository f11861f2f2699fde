"""The direction that a building's walls run in."""

import math

import numpy as np


def prevailing_direction(runs: np.ndarray) -> float:
    """The direction (radians, within ±45°) that the greatest length of some vectors runs along or across."""
    lengths, turns = np.hypot(*runs.T), np.exp(4j * np.arctan2(runs[:, 1], runs[:, 0]))
    candidates = turns[np.argsort(-lengths.round(4), kind="stable")[:50]]
    agree = np.abs(np.angle(turns / candidates[:, None])) < math.radians(4 * 0.5)
    best = agree[np.argmax((agree @ lengths).round(3))]
    return float(np.angle(turns[best] @ lengths[best] ** 2)) / 4
