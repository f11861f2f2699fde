"""A drawing with its blocks expanded: flat strokes and texts, before any meaning is given to them."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

import numpy as np
import shapely
from numpy.typing import NDArray

from evacapp.findings import Finding

Array = NDArray[Any]
Unit = Literal["mm", "cm", "m", "in", "ft"]
METRES: dict[Unit, float] = {"mm": 0.001, "cm": 0.01, "m": 1.0, "in": 0.0254, "ft": 0.3048}


@dataclass(frozen=True)
class Layer:
    """A layer of a drawing. It is `hidden` if it is frozen or switched off."""

    name: str
    hidden: bool = False


@dataclass(frozen=True)
class DrawingText:
    """A piece of text in a drawing.

    `x` and `y` are the middle of the text. `tag` is that of a block's attribute, and empty for plain text.
    """

    words: str
    x: float
    y: float
    height: float
    layer: int
    tag: str = ""


@dataclass(frozen=True, eq=False)
class Strokes:
    """Polylines, one to each item of the arrays.

    `symbol` is the innermost placed block that holds the stroke, or -1. Strokes with the same `fill` bound one filled
    area, by the even-odd rule; it is -1 for the others. `width` is that of a wide polyline.
    """

    lines: Array
    layer: Array
    symbol: Array
    fill: Array
    width: Array
    dashed: Array

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, chosen: Array) -> "Strokes":
        return Strokes(**{field.name: getattr(self, field.name)[chosen] for field in fields(self)})

    @cached_property
    def _simplified(self) -> dict[float, Array]:
        return {}

    def simplified(self, chosen: Array, tolerance: float) -> Array:
        """Some of the lines without their needless corners. Several stages ask, so each line is done once."""
        if tolerance not in self._simplified:
            self._simplified[tolerance] = self.lines.copy()
            self._simplified[tolerance][shapely.get_num_coordinates(self.lines) > 2] = None
        known, chosen = self._simplified[tolerance], np.arange(len(self))[chosen]
        new = chosen[shapely.is_missing(known[chosen])]
        known[new] = shapely.simplify(self.lines[new], tolerance)
        return np.asarray(known[chosen])

    def with_facets_joined(self) -> "Strokes":
        """The strokes with each run of short lines round a gentle bend made one, as before the curve was exploded."""
        points, counts = shapely.get_coordinates(self.lines), shapely.get_num_coordinates(self.lines)
        first, last = points[np.cumsum(counts) - counts], points[np.cumsum(counts) - 1]
        run = (last - first) @ np.array([1, 1j])
        with np.errstate(all="ignore"):
            ratio = run[1:] / run[:-1]
        plain = (counts == 2) & (self.fill < 0) & (self.width == 0)
        joins = plain[1:] & plain[:-1] & (self.layer[1:] == self.layer[:-1]) & (self.symbol[1:] == self.symbol[:-1])
        joins &= np.hypot(*(first[1:] - last[:-1]).T) < 1e-4 * abs(run[1:])
        joins &= (abs(np.angle(ratio)) > 0.003) & (abs(np.angle(ratio)) < 0.45) & (abs(abs(ratio) - 1) < 0.5)
        starts = np.flatnonzero(np.append(True, ~joins)[: len(self)])
        joined, stops = self[starts], np.append(starts[1:], len(self))
        for n in np.flatnonzero(stops - starts > 1):
            joined.lines[n] = shapely.LineString([*first[starts[n] : stops[n]], last[stops[n] - 1]])
        return joined


@dataclass(frozen=True, eq=False)
class Drawing:
    """The strokes, texts and layers of a drawing's model space.

    `symbol_names` and `symbol_parents` describe each placed block; a parent comes before its children.
    """

    path: Path
    strokes: Strokes
    texts: tuple[DrawingText, ...]
    layers: tuple[Layer, ...]
    symbol_names: tuple[str, ...]
    symbol_parents: Array
    header_unit: Unit | None
    findings: tuple[Finding, ...]

    def transformed(self, *, scale: float = 1.0, turn: float = 0.0, shift: tuple[float, float] = (0, 0)) -> "Drawing":
        """The drawing scaled, then turned anticlockwise about the origin (degrees), then shifted."""
        cos, sin = np.cos(np.radians(turn)), np.sin(np.radians(turn))
        matrix = scale * np.array([[cos, sin], [-sin, cos]])
        points, owners = shapely.get_coordinates(self.strokes.lines, return_index=True)
        lines = shapely.linestrings(points @ matrix + shift, indices=owners) if len(points) else self.strokes.lines
        places = np.array([(text.x, text.y) for text in self.texts]).reshape(-1, 2) @ matrix + shift
        texts = tuple(
            DrawingText(text.words, x, y, text.height * scale, text.layer, text.tag)
            for text, (x, y) in zip(self.texts, places.tolist(), strict=True)
        )
        return replace(self, strokes=replace(self.strokes, lines=lines, width=self.strokes.width * scale), texts=texts)
