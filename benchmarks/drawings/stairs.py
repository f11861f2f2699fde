"""Stairs of five shapes, and how each looks on the lowest, a middle and the top plan."""

from dataclasses import dataclass
from random import Random

import numpy as np
import shapely

from benchmarks.drawings.pen import Pen

_CUT_AT = 7  # The riser that a plane at 1.2 m meets.


@dataclass(frozen=True)
class Stair:
    """`stations` are the left and right ends of each riser, and of each landing's corner, in the order of climbing.

    The stair lies within (0, 0) to `size`, in metres, and is approached from below y = 0. Its room needs the
    `margins` to its left and right.
    """

    shape: str
    width: float
    stations: np.ndarray
    is_riser: np.ndarray
    margins: tuple[float, float]

    @property
    def size(self) -> np.ndarray:
        """Its extent in x and y."""
        return self.stations.max(axis=(0, 1))


def stair_by_lot(lot: Random, shape: str) -> Stair:
    """A dog-leg, straight, L, open-well or spiral stair."""
    width, going = lot.choice([1.0, 1.1, 1.2, 1.35, 1.5, 1.8]), lot.choice([0.25, 0.27, 0.28, 0.3])
    if shape == "spiral":
        width, angles = min(width, 1.2), np.radians(np.linspace(-60, 255, 17))
        rays = np.column_stack([np.cos(angles), np.sin(angles)])
        stations, is_riser = np.stack([0.12 * rays, (0.12 + width) * rays], axis=1), [True] * len(rays)
    else:
        half, well = lot.choice([9, 10, 11]), lot.choice([0.05, 0.1, 0.2])
        runs = {
            "dog-leg": [half, well, half],
            "straight": [lot.choice([16, 17, 18])],
            "L": [half + 1, half - 2],
            "open-well": [8, lot.choice([4, 5, 6]), 8],
        }[shape]
        stations, is_riser = _climb(runs, width, going, np.array([1.0, 0] if shape == "straight" else [0, 1.0]))
    margins = {"straight": (1.4, 1.4), "L": (1.4, 0.0), "spiral": (0.9, 0.9)}.get(shape, (0.0, 0.0))
    return Stair(shape, width, stations - stations.min(axis=(0, 1)), np.array(is_riser), margins)


def _climb(runs: list, width: float, going: float, ahead: np.ndarray) -> tuple[np.ndarray, list[bool]]:
    """Each run is a count of risers, or a level length in metres, and a quarter turn to the left lies between two."""
    inner, stations, is_riser = np.zeros(2), [], []
    for index, run in enumerate(runs):
        right = np.array([ahead[1], -ahead[0]])
        for step in range(run if isinstance(run, int) else 0):
            inner = inner + ahead * going * bool(step)
            stations.append([inner, inner + width * right])
            is_riser.append(True)
        inner = inner + ahead * (0 if isinstance(run, int) else run)
        if index < len(runs) - 1:
            stations.append([inner, inner + width * (right + ahead)])
            is_riser.append(False)
            ahead = -right
    return np.array(stations), is_riser


def draw_stair(pen: Pen, stair: Stair, *, lowest: bool, top: bool) -> None:
    """The lowest plan ends at the break line, a middle one shows both sides of it, and the top one has none."""
    extras, stations = pen.style.extras, stair.stations
    cut = min(_CUT_AT, int(np.argmin([*stair.is_riser, False])) - 1)
    shown = stations[: cut + 1] if lowest else stations
    slash = np.array([stations[cut - 2, 0], stations[cut, 1]])
    beyond = shapely.Polygon([*slash, stations[cut, 0]]).buffer(0.001) if lowest else shapely.Polygon()
    for index, riser in enumerate(stations):
        if not stair.is_riser[index]:
            continue
        if index < len(shown):
            pen.shape("stair", shapely.LineString(riser) - beyond)
            if "nosings" in extras and not (lowest and index > cut - 2):
                pen.line("stair", *shapely.LineString(riser).offset_curve(0.03).coords, linetype="DASHED")
        elif "dashed above" in extras:
            pen.line("stair", *riser, linetype="DASHED")
    for side, inwards in ((0, -0.05), (1, 0.05)):
        string = shapely.LineString(shown[: -2 if lowest and side == 0 else None, side]).simplify(0.001)
        pen.shape("stair", string)
        if "handrails" in extras:
            pen.shape("stair", string.offset_curve(inwards, join_style="mitre"))
        if lowest and "dashed above" in extras:
            pen.line("stair", *stations[cut - 2 + 2 * side :, side], linetype="DASHED")
    if stair.shape == "spiral":
        pen.arc("stair", stations[0, 0] - (stations[0, 1] - stations[0, 0]) * 0.12 / stair.width, 0.12)
    if not top:
        draw_break_line(pen, *slash)
    walk = (shown[:-1] if lowest else shown).mean(axis=1)
    if "arrows" in extras:
        draw_arrow(pen, walk)
    if "up" in extras and not top:
        pen.text(pen.style.word("up"), walk[0] - 1.3 * (walk[1] - walk[0]), 0.16)


def draw_break_line(pen: Pen, start: np.ndarray, end: np.ndarray) -> None:
    """Where the plane of the plan cuts a flight."""
    along = (end - start) / np.linalg.norm(end - start)
    across, middle = np.array([-along[1], along[0]]), (start + end) / 2
    kink = [(-0.1, 0), (-0.04, 0.14), (0.04, -0.14), (0.1, 0)] if pen.style.breaks == "zigzag" else []
    pen.line("stair", start, *(middle + x * along + y * across for x, y in kink), end)
    if pen.style.breaks == "double":
        pen.line("stair", start + 0.07 * across, end + 0.07 * across)


def draw_arrow(pen: Pen, walk: np.ndarray) -> None:
    """A walking line, from a dot at its foot to an arrowhead."""
    pen.shape("stair", shapely.LineString(walk).simplify(0.01))
    pen.arc("stair", walk[0], 0.05)
    run, rise = walk[-1] - walk[-2]
    pen.at(walk[-1], np.degrees(np.arctan2(rise, run))).line("stair", (-0.22, 0.09), (0, 0), (-0.22, -0.09))
