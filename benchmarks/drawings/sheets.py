"""Views laid out on a sheet, and the sheet's entry in the truth file of its folder."""

import json
from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path
from random import Random
from typing import Any

import numpy as np
import shapely
from shapely import affinity

from benchmarks.drawings.pen import Pen
from benchmarks.drawings.styles import Style


@dataclass(frozen=True)
class View:
    """`draw` stays within `extent`, in metres. That of a storey gives its part of the truth, and any other None."""

    title: str
    extent: shapely.Geometry
    draw: Callable[[Pen], dict[str, list] | None]
    turn: float = 0


def write_sheet(path: Path, views: list[View], style: Style, lot: Random) -> dict[str, Any]:
    """Write the views in a row or a column, at uneven distances, and give the drawing's truth."""
    origin = lot.choice([(0, 0), (lot.uniform(-200, 200), lot.uniform(-200, 200)), (lot.uniform(1e3, 3e3), 850)])
    pen = Pen.on_new_sheet(style, lot).at(origin)
    truth: dict[str, Any] = {"file": path.name, "units": style.units, "storeys_on_sheet": 0, "exits": [], "stairs": []}
    reached, taken = 0.0, []
    for view in views:
        low, high = np.reshape(affinity.rotate(view.extent, view.turn, origin=(0, 0)).bounds, (2, 2))
        (wide, tall), aside = high - low, lot.choice([0, 0, lot.uniform(-2, 2)])
        places = {"upwards": (aside, reached), "downwards": (aside, -reached - tall)}
        corner = np.array(places.get(style.arrangement, (reached, aside)))
        reached += (tall if style.arrangement in places else wide) + style.gap * lot.uniform(1, 1.15)
        if marked := view.draw(pen.at(corner - low, view.turn)):
            truth["storeys_on_sheet"] += 1
            for key, points in marked.items():
                truth.setdefault(key, []).extend(np.round(points, 3).tolist())
        if "titles" in style.extras:
            title = pen.at(corner + np.array([wide / 2, -1.0]))
            title.text(view.title, (0, 0), 0.5)
            title.line("text", (-4, -0.45), (4, -0.45))
        taken.append(shapely.box(*corner, *(corner + high - low)))
    if "frame" in style.extras:
        _draw_frame(pen, *shapely.total_bounds(taken))
    path.parent.mkdir(parents=True, exist_ok=True)
    pen.space.doc.saveas(path)
    return truth | {"style": asdict(style)}


def _draw_frame(pen: Pen, left: float, bottom: float, right: float, top: float) -> None:
    left, bottom, right, top = left - 3, bottom - 8, right + 3, top + 3
    role = pen.lot.choice(["text", "text", "wall"])
    pen.box(role, left, bottom, right, top)
    pen.box(role, left - 1.5, bottom - 0.5, right + 0.5, top + 0.5)
    for row, texts in enumerate((("1:100", "A-101"), ("2024-03", "Rev. B"), ("Atelier 7", "P 2417"))):
        for column, text in enumerate(texts):
            x, y = right - 16 + 8 * column, bottom + 1.5 * row
            pen.box(role, x, y, x + 8, y + 1.5)
            pen.text(text, (x + 4, y + 0.75), 0.45)


def add_to_truth(folder: Path, entries: list[dict[str, Any]]) -> None:
    """Add entries to a folder's `truth.json`, in place of any for the same files."""
    path = folder / "truth.json"
    known = json.loads(path.read_text(encoding="utf-8")) if path.exists() else []
    by_file = {entry["file"]: entry for entry in known + entries}
    rows = ",\n".join(json.dumps(by_file[name], ensure_ascii=False) for name in sorted(by_file))
    path.write_text(f"[\n{rows}\n]\n", encoding="utf-8")
