"""Draw the manual's diagrams of stairs and rakes: python -m docs.diagrams"""

from pathlib import Path
from typing import get_args

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from evacapp.building import Stair
from evacapp.building.stairs.parts import parts_of
from evacapp.building.stairs.shapes import ShapeName, StairShape, shape_path
from evacapp.building.stairs.stairway import Stairway

FOLDER = Path(__file__).with_name("pictures")
INK, FLIGHT, LANDING, ACCENT = "#333333", "#dbe7f3", "#f1f1f1", "#c0392b"
RISER, TREAD, WIDTH, RISE = 0.178, 0.279, 1.2, 3.5


def _path(name: ShapeName, start: tuple[float, float] = (0, 0), direction: float = 90) -> np.ndarray:
    flights = 1 if name == "scissor" else 2
    shape = StairShape(name, start, direction, RISER / TREAD, flights=flights)
    return np.array(shape_path(shape, [0, RISE if name != "spiral" else 2.2], [WIDTH]))


def _stair(axes: Axes, path: np.ndarray, *, marked: bool = True) -> None:
    for part in parts_of(path):
        for piece in shapely.get_parts(part.footprint):
            axes.fill(*piece.exterior.xy, facecolor=FLIGHT if part.is_flight else LANDING, edgecolor=INK, lw=0.8)
        for riser in part.risers(RISER):
            axes.plot(*riser.xy, color=INK, lw=0.4)
    if marked:
        axes.plot(*path[:, :2].T, color=ACCENT, lw=1)
        axes.annotate("", path[-1, :2], path[-2, :2], arrowprops={"arrowstyle": "-|>", "color": ACCENT, "shrinkA": 0})
    axes.set_aspect(1)
    axes.axis("off")


def shapes() -> Figure:
    """One storey of each shape, to one scale. The spiral is cut short of lying over itself."""
    figure = Figure(figsize=(11, 3.1), layout="constrained")
    axes = figure.subplots()
    for name, x in zip(get_args(ShapeName), (0, 6.2, 10.4, 15.8, 20.2, 24.6, 29.8), strict=True):
        _stair(axes, path := _path(name, (x, 2.2 * (name == "spiral"))))
        axes.plot(x, 2.2 * (name == "spiral"), "o", color=ACCENT, ms=5)
        if name == "scissor":
            _stair(axes, _path(name, (x - 1.3, RISE * TREAD / RISER), 270))
        axes.text(path[:, 0].mean() - 0.65 * (name == "scissor"), -1.2, name, ha="center", family="monospace")
    arrow = {"arrowprops": {"arrowstyle": "-", "color": INK, "lw": 0.6}, "family": "monospace"}
    axes.annotate("start", (0, 0), (1.0, -0.3), **arrow)
    axes.annotate("direction = 90", (0, 5.6), (1.0, 6.0), **arrow)
    axes.annotate('turn = "left"', (10.4, 3.3), (8.0, 4.8), **arrow)
    axes.annotate("well", (14.6, 0.9), (12.0, -0.6), **arrow)
    return figure


def strip() -> Figure:
    """The same cells on a dog-leg and on its strip."""
    path = _path("dog-leg", direction=0)
    along = np.append(0, np.cumsum(np.linalg.norm(np.diff(path[:, :3], axis=0), axis=1)))
    way = Stairway(Stair("", WIDTH, RISER, TREAD, (), 0.0), path, along, ())
    cells = np.mgrid[0.2 : way.length - 0.1 : 0.4, 0.2:WIDTH:0.4].reshape(2, -1).T
    places, figure = way.true_places(cells), Figure(figsize=(9, 2.3), layout="constrained")
    plan, flat = figure.subplots(1, 2, width_ratios=(4, 9.3))
    _stair(plan, path, marked=False)
    plan.scatter(*places[:, :2].T, c=places[:, 2], s=16, zorder=3)
    for part in way.parts:
        corners = shapely.box(along[part.first], 0, along[part.last], WIDTH).exterior.xy
        flat.fill(*corners, facecolor=FLIGHT if part.is_flight else LANDING, edgecolor=INK, lw=0.8)
    figure.colorbar(flat.scatter(*cells.T, c=places[:, 2], s=16, zorder=3), label="elevation, m", shrink=0.8)
    flat.set_aspect(1)
    flat.axis("off")
    plan.set_title("in plan", size=10)
    flat.set_title(f"as it is walked: {way.length:.1f} m along the middle", size=10)
    return figure


def rake() -> Figure:
    """A section, with the keys that give its heights."""
    figure = Figure(figsize=(9, 2.5), layout="constrained")
    axes, x, z = figure.subplots(), [0, 5, 5, 7, 17, 22], [-1.6, -1.6, -2.6, -2.6, 0, 0]
    axes.fill([*x, 22, 0], [*z, -3.1, -3.1], facecolor=LANDING, edgecolor=INK)
    axes.plot([7, 17], [-2.6, 0], color=ACCENT, lw=2)
    axes.plot(x, np.add(z, 2), ":", color=INK, lw=0.8)
    axes.axhline(0, color=INK, lw=0.6, ls="--")
    for row in np.arange(7.5, 17, 0.95):
        axes.plot([row, row + 0.4, row + 0.45], (row - 7) * 0.26 - 2.6 + np.array([0.45, 0.45, 0.95]), color=INK, lw=1)
    notes = {
        "platform, height = -1.6": ((2.5, -1.6), (0, -0.9)),
        "base = -2.6": ((7, -2.6), (7.5, -3.8)),
        "top": ((17, 0), (17.3, -1.0)),
        "the floor's elevation": ((21, 0), (17.5, 0.6)),
        "heads, where fire is read": ((14, 1.22), (6.5, 1.7)),
    }
    for words, (at, place) in notes.items():
        axes.annotate(words, at, place, arrowprops={"arrowstyle": "-", "color": INK, "lw": 0.6})
    axes.set(aspect=1, ylim=(-4, 2.3))
    axes.axis("off")
    return figure


if __name__ == "__main__":
    for file, draw in {"stair-shapes": shapes, "stair-strip": strip, "rake": rake}.items():
        draw().savefig(FOLDER / f"{file}.png", dpi=100)
