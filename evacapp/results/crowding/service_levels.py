"""Fruin's levels of service, A to F, by the area that each person has.

The limits are those that other publications quote from Fruin's "Pedestrian Planning and Design" (1971). They have not
been checked against the book.
"""

import numpy as np

LETTERS = "ABCDEF"
WALKWAY = (3.25, 2.32, 1.39, 0.93, 0.46)
"""The least area (m²) that a person has at each of the levels A to E. F is anything tighter."""
STAIR = (1.86, 1.39, 0.93, 0.65, 0.37)


def service_levels(density: np.ndarray, on_steps: np.ndarray) -> np.ndarray:
    """The place in `LETTERS` for each density (people/m²), by the bands for stairs or walkways. NaN stays NaN."""
    walkway, stair = (np.searchsorted(1 / np.array(areas), density * (1 - 1e-6)) for areas in (WALKWAY, STAIR))
    return np.where(np.isnan(density), np.nan, np.where(on_steps, stair, walkway)).astype("f4")
