"""What bounds each face: walls, glass, a lone line, nothing at all, or steps. Lengths are in metres.

Rays are cast outwards from all round a face, and what each crosses before the next room or the outside tells.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from evacapp.importers.drawing import Array
from evacapp.importers.segments import Segments, directions, left_of, lengths, segments_of
from evacapp.importers.shapes import PRECISION

_SPACING = 0.4
_REACH = 4.0
_BEHIND = 0.6
"""Each ray starts this far within its face."""
_LINE = 0.035
_GOINGS = 0.24, 0.5
_SLIGHT = 0.6
_SQUARE = 0.8
"""The least sine of the angle at which a ray crosses a line that runs along the edge."""


@dataclass(frozen=True, eq=False)
class Edges:
    """For each face, how much of its outer boundary (m) is of each kind.

    Towards the outside: a `wall`, a `window`, a lone `line`, a `bare` gap, `steps`, or `ledges`, which are strips as
    wide as treads among the walls. Towards other rooms: an `inner_wall` or an `inner_line`. `inner_glass` is a part of
    those two, and `railing` of any.

    Whatever its kind, a part of the outer boundary may be `lone`, with one line on any layer; `slight`, far thinner
    than most outer walls; or a `strip` that is one going wide, as a step is. A `light_strip` is on no layer of walls.
    """

    wall: Array
    window: Array
    line: Array
    bare: Array
    steps: Array
    ledges: Array
    inner_wall: Array
    inner_line: Array
    inner_glass: Array
    railing: Array
    lone: Array
    slight: Array
    strip: Array
    light_strip: Array

    @property
    def open(self) -> Array:
        return np.asarray(self.line + self.bare + self.steps + self.ledges)

    @property
    def outer(self) -> Array:
        return np.asarray(self.open + self.wall + self.window)

    @property
    def whole(self) -> Array:
        return np.asarray(self.outer + self.inner_wall + self.inner_line)


def measure_edges(
    areas: Array, is_room: Array, outside: shapely.Geometry, drawn: Segments, roles: Array, railings: Array
) -> Edges:
    """Measure what bounds the `areas` that are rooms. `roles` and `railings` are by the owners of what is `drawn`."""
    rooms = np.flatnonzero(is_room)
    rays, face, step = _rays(areas[rooms])
    to_outside = _first(rays, segments_of(shapely.get_rings(outside)))
    to_room = _first(rays, segments_of(shapely.get_rings(areas[rooms])))
    is_outer = to_outside < to_room
    depth = np.minimum(np.minimum(to_outside, to_room), _REACH)
    ray, line, at, sine = _crossed(rays, drawn)
    along = sine > _SQUARE
    ray, owner, at = ray[along], drawn.owner[line[along]], at[along]
    role, within = roles[owner], (at > -PRECISION) & (at < depth[ray] + PRECISION)

    def meets(chosen: Array) -> Array:
        return np.bincount(ray[chosen], minlength=len(rays)) > 0

    is_thin, built = depth < _LINE, within & np.isin(role, ("walls", "glazing"))
    is_gap = is_thin & ~meets(built)
    glass = meets(within & np.isin(role, ("glazing", "openings")) & (at < 0.6))
    window = glass | (is_gap & meets((abs(at) < 0.4) & np.isin(role, ("", "doors", "glazing", "openings"))))
    steps = is_thin & ~window & meets((role == "stairs") & (at > -0.35) & (at < 0.6))
    edging = within & np.isin(role, ("walls", "glazing", "openings")) & is_outer[ray]
    strips = _even_strips(ray[edging], at[edging], len(rays))
    ledges = strips > 1
    # The sills of a window in a thick wall look the same, but then the wall beside them is as deep.
    shallowest = np.full(len(rooms), np.inf)
    np.minimum.at(shallowest, face[ledges], depth[ledges])
    as_deep = is_outer & ~ledges & (abs(depth - shallowest[face]) < 0.15)
    ledges &= (np.bincount(face, step * as_deep, len(rooms)) < 0.3 * np.bincount(face, step * ledges, len(rooms)))[face]
    kinds = np.select(
        [~is_outer & is_thin, ~is_outer, ledges, window, steps, is_gap, is_thin],
        ["inner_line", "inner_wall", "ledges", "window", "steps", "bare", "line"],
        "wall",
    )
    chosen = {kind: kinds == kind for kind in Edges.__annotations__}
    chosen |= {"inner_glass": glass & ~is_outer, "railing": meets(within & railings[owner])}
    usual = np.median(depth[is_outer]) if is_outer.any() else 0.0
    chosen |= {"lone": is_outer & is_thin & meets(edging), "slight": is_outer & ~window & (depth < _SLIGHT * usual)}
    is_strip = (strips == 1) & (depth < _GOINGS[1] - _LINE)
    chosen |= {"strip": is_strip, "light_strip": is_strip & ~meets(edging & (role == "walls"))}
    return Edges(**{kind: np.bincount(rooms[face], step * own, len(areas)) for kind, own in chosen.items()})


def _rays(areas: Array) -> tuple[Array, Array, Array]:
    """Rays square to the areas' boundaries, the area of each, and the length of boundary that it stands for."""
    rings = shapely.get_exterior_ring(areas)
    sides = segments_of(shapely.segmentize(shapely.simplify(rings, PRECISION / 2), _SPACING))
    sides = sides[lengths(sides.ends) > 0.05]
    outward = left_of(directions(sides.ends)) * np.where(shapely.is_ccw(rings)[sides.owner], -1, 1)[:, None]
    middles = sides.ends.mean(axis=1)
    return np.stack([middles - _BEHIND * outward, middles + _REACH * outward], axis=1), sides.owner, lengths(sides.ends)


def _crossed(rays: Array, lines: Segments) -> tuple[Array, Array, Array, Array]:
    """Each crossing's ray and line, its distance beyond the ray's face, and the sine of its angle."""
    ray, line = lines.met_by(rays)
    normal = left_of(directions(lines.ends[line]))
    sine = (directions(rays[ray]) * normal).sum(axis=1)
    across = ((lines.ends[line, 0] - rays[ray, 0]) * normal).sum(axis=1)
    return ray, line, across / np.where(sine == 0, 1e-300, sine) - _BEHIND, abs(sine)


def _first(rays: Array, lines: Segments) -> Array:
    """How far beyond its face each ray first crosses a line, if at all."""
    ray, _, at, _ = _crossed(rays, lines)
    first = np.full(len(rays), np.inf)
    np.minimum.at(first, ray[at > PRECISION], at[at > PRECISION])
    return first


def _even_strips(ray: Array, at: Array, count: int) -> Array:
    """For each ray, the number of strips between the lines that it crosses, if they are all one going wide."""
    order = np.lexsort((at, ray))
    ray, gaps = ray[order], np.diff(at[order])
    is_strip = (ray[1:] == ray[:-1]) & (gaps > 0.06)
    ray, gaps = ray[1:][is_strip], gaps[is_strip]
    narrowest, widest = np.full(count, np.inf), np.zeros(count)
    np.minimum.at(narrowest, ray, gaps)
    np.maximum.at(widest, ray, gaps)
    is_even = (narrowest > _GOINGS[0]) & (widest < np.minimum(_GOINGS[1], 1.3 * narrowest))
    return np.asarray(np.bincount(ray, minlength=count) * is_even)
