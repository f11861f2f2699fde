"""Drawing in metres, in any local frame, onto a DXF sheet that has its own unit and layers."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from random import Random
from typing import Any, Self

import ezdxf
import numpy as np
import shapely

from benchmarks.drawings.styles import Style

Point = Sequence[float]


@dataclass(frozen=True)
class Pen:
    """`frame` takes local metres to the units of `space`, which is model space or a block."""

    space: Any
    style: Style
    lot: Random
    frame: np.ndarray

    @classmethod
    def on_new_sheet(cls, style: Style, lot: Random) -> Self:
        """A pen at the origin of an empty drawing."""
        document = ezdxf.new(lot.choice(["R2007", "R2013", "R2018"]), units=style.header)
        document.linetypes.add("DASHED", [0.3 / style.scale, 0.2 / style.scale, -0.1 / style.scale])
        document.linetypes.add("CENTER", [length / style.scale for length in (1.5, 1.0, -0.2, 0.1, -0.2)])
        return cls(document.modelspace(), style, lot, np.diag([1 / style.scale, 1 / style.scale, 1]))

    def at(self, origin: Point, turn: float = 0, *, mirror: bool = False) -> Self:
        """A pen whose origin is at a point, turned in degrees. Mirroring flips its x axis."""
        cos, sin, flip = math.cos(math.radians(turn)), math.sin(math.radians(turn)), -1 if mirror else 1
        local = np.array([[cos * flip, -sin, origin[0]], [sin * flip, cos, origin[1]], [0, 0, 1]])
        return replace(self, frame=self.frame @ local)

    def place(self, points: Any) -> list:
        """A point, or some, in the sheet's units."""
        return (np.asarray(points, float) @ self.frame[:2, :2].T + self.frame[:2, 2]).round(7).tolist()

    @property
    def _mirrored(self) -> bool:
        return bool(np.linalg.det(self.frame) < 0)

    def _angle(self, degrees: float) -> float:
        x, y = self.frame[:2, :2] @ (math.cos(math.radians(degrees)), math.sin(math.radians(degrees)))
        return math.degrees(math.atan2(y, x))

    def _on(self, role: str, linetype: str = "BYLAYER") -> dict[str, str]:
        layer = self.style.layer(role)
        if layer not in self.space.doc.layers:
            self.space.doc.layers.add(layer, color=len(self.space.doc.layers) % 6 + 1)
        return {"layer": layer, "linetype": linetype}

    def line(self, role: str, *points: Point, linetype: str = "BYLAYER") -> None:
        """A polyline or loose lines, as the style has it."""
        placed, on = self.place(points), self._on(role, linetype)
        if self.style.polylines and len(placed) > 2:
            closed = placed[0] == placed[-1]
            self.space.add_lwpolyline(placed[:-1] if closed else placed, close=closed, dxfattribs=on)
            return
        for start, end in itertools.pairwise(placed):
            if start != end:
                self.space.add_line(start, end, on)

    def box(self, role: str, left: float, bottom: float, right: float, top: float) -> None:
        """A rectangle."""
        self.shape(role, shapely.box(left, bottom, right, top))

    def shape(self, role: str, shape: shapely.Geometry) -> None:
        """All the lines and outlines of a shape."""
        for part in shapely.get_parts(shape):
            for line in shapely.get_rings(part) if part.geom_type == "Polygon" else [part]:
                if line.length:
                    self.line(role, *line.coords)

    def arc(self, role: str, centre: Point, radius: float, start: float = 0, end: float = 360) -> None:
        """An arc, anticlockwise between angles in degrees, or a circle."""
        if end - start == 360:
            self.space.add_circle(self.place(centre), radius / self.style.scale, self._on(role))
            return
        start, end = map(self._angle, (end, start) if self._mirrored else (start, end))
        self.space.add_arc(self.place(centre), radius / self.style.scale, start, end, dxfattribs=self._on(role))

    def bulged(self, role: str, points: Sequence[Point], bulges: Sequence[float]) -> None:
        """A polyline with arcs in it."""
        sign = -1 if self._mirrored else 1
        vertices = [(*point, sign * bulge) for point, bulge in zip(self.place(points), bulges, strict=True)]
        self.space.add_lwpolyline(vertices, "xyb", dxfattribs=self._on(role))

    def text(self, text: str, middle: Point, height: float = 0.22) -> None:
        """A level line of text."""
        entity = self.space.add_text(text, height=height / self.style.scale, dxfattribs=self._on("text"))
        entity.set_placement(self.place(middle), align=ezdxf.enums.TextEntityAlignment.MIDDLE_CENTER)

    def dimension(self, start: Point, end: Point, offset: float) -> None:
        """An aligned dimension with ticks, to the left of its direction."""
        sizes = {"dimtxt": 0.22, "dimtsz": 0.08, "dimexo": 0.5, "dimexe": 0.15, "dimgap": 0.06}
        override = {key: size / self.style.scale for key, size in sizes.items()} | {"dimdec": 2, "dimtad": 1}
        offset *= (-1 if self._mirrored else 1) / self.style.scale
        ends, on = self.place([start, end]), self._on("dimension")
        self.space.add_aligned_dim(*ends, offset, dimstyle="Standard", override=override, dxfattribs=on).render()

    def block(self, role: str, name: str, draw: Callable[[Self], None]) -> None:
        """Insert a block at the origin, and define it with `draw` if it is new."""
        if name not in self.space.doc.blocks:
            frame = np.diag([1 / self.style.scale, 1 / self.style.scale, 1])
            draw(replace(self, space=self.space.doc.blocks.new(name), frame=frame))
        placing = {"rotation": self._angle(0), "yscale": -1 if self._mirrored else 1}
        self.space.add_blockref(name, self.place((0, 0)), dxfattribs=self._on(role) | placing)

    def masonry(self, solid: shapely.Geometry) -> None:
        """What the plane of a plan or a section cuts: outlined, and filled as the style has it."""
        solid = solid.simplify(0.002)
        self.shape("wall", solid)
        if solid.is_empty:
            return
        if self.style.walls == "loose hatch":
            left, bottom, right, top = solid.bounds
            starts = np.arange(left - top + bottom, right, 0.3)
            rules = shapely.MultiLineString([[(x, bottom), (x + top - bottom, top)] for x in starts])
            self.shape("hatch", rules & solid)
        elif self.style.walls in ("hatched", "filled"):
            for part in shapely.get_parts(solid):
                hatch = self.space.add_hatch(color=8, dxfattribs=self._on("hatch"))
                if self.style.walls == "hatched":
                    hatch.set_pattern_fill("ANSI31", color=8, scale=0.04 / self.style.scale)
                for index, ring in enumerate(shapely.get_rings(part)):
                    hatch.paths.add_polyline_path(self.place(ring.coords[:-1]), flags=0 if index else 1)
