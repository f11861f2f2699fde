"""Each kind of DXF entity as flat polylines.

Curves are divided by angle and not by length, since the drawing's unit is not known yet.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from ezdxf import path as paths
from ezdxf.math import OCS, Z_AXIS, bulge_to_arc
from scipy.interpolate import BSpline

from evacapp.importers.drawing import Array

ARC_STEP = math.radians(4)
_SPLINE_STEPS = 8


class Curve(NamedTuple):
    """A polyline in the drawing's unit. A `filled` one is closed and bounds an area."""

    points: Array | Sequence[tuple[float, float]]
    width: float = 0.0
    filled: bool = False


def _flat(points: Iterable[Any]) -> list[tuple[float, float]]:
    return [(point.x, point.y) for point in points]


def _to_world(points: Array, entity: Any) -> Array:
    """From the entity's own plane, which mirroring in a CAD program turns over."""
    if entity.dxf.extrusion.isclose(Z_AXIS):
        return points
    plane = OCS(entity.dxf.extrusion)
    return points @ np.array(_flat([plane.ux, plane.uy]))


def _angles(start: float, end: float) -> Array:
    sweep = (end - start) % math.tau
    if sweep < 1e-9 and end != start:
        sweep = math.tau
    steps = max(4, math.ceil(sweep / ARC_STEP - 1e-6))
    return start + np.arange(steps + 1) * (sweep / steps)


def _arc_points(centre: Any, radius: float, start: float, end: float) -> Array:
    angles = _angles(start, end)
    return np.column_stack([centre.x + radius * np.cos(angles), centre.y + radius * np.sin(angles)])


def _line(entity: Any) -> Iterator[Curve]:
    start, end = entity.dxf.start, entity.dxf.end
    yield Curve([(start.x, start.y), (end.x, end.y)])


def _arc(entity: Any) -> Iterator[Curve]:
    arc = entity.dxf
    start, end = (0, 360) if entity.dxftype() == "CIRCLE" else (arc.start_angle, arc.end_angle)
    yield Curve(_to_world(_arc_points(arc.center, abs(arc.radius), math.radians(start), math.radians(end)), entity))


def _ellipse(entity: Any) -> Iterator[Curve]:
    angles = _angles(entity.dxf.start_param, entity.dxf.end_param)
    centre, major, minor = np.array(_flat([entity.dxf.center, entity.dxf.major_axis, entity.minor_axis]))
    yield Curve(centre + np.outer(np.cos(angles), major) + np.outer(np.sin(angles), minor))


def _spline(entity: Any) -> Iterator[Curve]:
    spline = entity.construction_tool()
    knots, control = np.array(spline.knots()), np.array(_flat(spline.control_points))
    weights = np.array(spline.weights() or np.ones(len(control)))[:, None]
    breaks = np.unique(knots[spline.degree : len(control) + 1])
    steps = 1 if spline.degree == 1 else _SPLINE_STEPS
    along = np.interp(np.arange((len(breaks) - 1) * steps + 1) / steps, np.arange(len(breaks)), breaks)
    weighted = BSpline.construct_fast(knots, np.hstack([control * weights, weights]), spline.degree)(along)
    yield Curve(weighted[:, :2] / weighted[:, 2:])


def _bulged(vertices: Array) -> Array:
    """The points of a polyline whose rows are x, y, start width, end width and bulge."""
    if not vertices[:-1, 4].any():
        return vertices[:, :2]
    pieces = [vertices[:1, :2]]
    for here, there in pairwise(vertices):
        if abs(here[4]) > 1e-6 and (here[:2] != there[:2]).any():
            centre, start, end, radius = bulge_to_arc(here[:2], there[:2], here[4])
            pieces.append(_arc_points(centre, radius, start, end)[:: 1 if here[4] > 0 else -1][1:-1])
        pieces.append(there[None, :2])
    return np.vstack(pieces)


def _wide_curves(entity: Any, vertices: Array, *, closed: bool, width: float) -> Iterator[Curve]:
    """A tapering segment is given its greater width."""
    if len(vertices) < 2:
        return
    if closed:
        vertices = np.vstack([vertices, vertices[:1]])
    if not vertices[:, 2:4].any():
        yield Curve(_to_world(_bulged(vertices), entity), float(width))
        return
    widths = vertices[:-1, 2:4].max(axis=1)
    widths[widths <= 0] = width
    changes = [0, *(np.flatnonzero(widths[1:] != widths[:-1]) + 1), len(widths)]
    for first, last in pairwise(changes):
        yield Curve(_to_world(_bulged(vertices[first : last + 1]), entity), float(widths[first]))


def _light_polyline(entity: Any) -> Iterator[Curve]:
    vertices = np.array(entity.lwpoints.values, dtype=float).reshape(-1, 5)
    return _wide_curves(entity, vertices, closed=entity.closed, width=entity.dxf.const_width)


def _polyline(entity: Any) -> Iterator[Curve]:
    if entity.is_poly_face_mesh:
        yield from _polyface(entity)
        return
    if entity.is_polygon_mesh:
        for face in entity.virtual_entities():
            yield from _face(face)
        return
    drawn = [vertex.dxf for vertex in entity.vertices if not vertex.dxf.flags & vertex.SPLINE_FRAME_CONTROL_POINT]
    rows = [(at.location.x, at.location.y, at.start_width, at.end_width, at.bulge) for at in drawn]
    width = max(entity.dxf.default_start_width, entity.dxf.default_end_width)
    yield from _wide_curves(entity, np.array(rows, dtype=float), closed=entity.is_closed, width=width)


def _polyface(entity: Any) -> Iterator[Curve]:
    """A face of two corners is a line. Corners count from 1; 0 is none, and a minus sign only hides an edge."""
    corners = _flat(vertex.dxf.location for vertex in entity.vertices if not vertex.is_face_record)
    for face in (vertex.dxf for vertex in entity.vertices if vertex.is_face_record):
        points = [corners[abs(number) - 1] for n in range(4) if (number := face.get(f"vtx{n}"))]
        yield Curve([*points, points[0]], filled=True) if len(set(points)) > 2 else Curve(points)


def _face(entity: Any) -> Iterator[Curve]:
    yield Curve(_flat(entity.wcs_vertices(close=True)), filled=True)


def _mesh(entity: Any) -> Iterator[Curve]:
    corners = np.array(list(entity.vertices))[:, :2]
    for face in entity.faces:
        yield Curve(corners[[*face, face[0]]])


def _hatch(entity: Any) -> Iterator[Curve]:
    for boundary in paths.from_hatch(entity):
        for loop in boundary.sub_paths():
            if points := _flat(loop.flattening(math.inf, segments=16)):
                yield Curve([*points, points[0]], filled=True)


def _multiline(entity: Any) -> Iterator[Curve]:
    """The band between an MLINE's outer lines, less the doorways that are cut through both."""
    vertices = [*entity.vertices, *entity.vertices[: int(entity.is_closed)]]
    for here, there in pairwise(vertices):
        order = sorted(range(len(here.line_params)), key=lambda element: here.line_params[element][0])
        sides = []
        for element in (order[0], order[-1]):
            start = here.location + here.miter_direction * here.line_params[element][0]
            end = there.location + there.miter_direction * there.line_params[element][0]
            marks = list(here.line_params[element][1:]) or [0.0]
            stops = [start + here.line_direction * mark for mark in marks] + [end] * (len(marks) % 2)
            sides.append(list(zip(stops[::2], stops[1::2], strict=True)))
        if len(sides[0]) == len(sides[1]):
            for (a, b), (d, c) in zip(*sides, strict=True):
                yield Curve(_flat([a, b, c, d, a]), filled=True)
        else:
            yield from (Curve(_flat(piece)) for side in sides for piece in side)


CURVES: dict[str, Callable[[Any], Iterator[Curve]]] = {
    "LINE": _line,
    "ARC": _arc,
    "CIRCLE": _arc,
    "ELLIPSE": _ellipse,
    "SPLINE": _spline,
    "LWPOLYLINE": _light_polyline,
    "POLYLINE": _polyline,
    "SOLID": _face,
    "TRACE": _face,
    "3DFACE": _face,
    "MESH": _mesh,
    "HATCH": _hatch,
    "MPOLYGON": _hatch,
    "MLINE": _multiline,
}
