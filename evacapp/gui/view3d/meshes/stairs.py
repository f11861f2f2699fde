"""The steps, ramps and landings of a stairway."""

from collections.abc import Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building.stairs.parts import StairPart
from evacapp.building.stairs.stairway import Stairway
from evacapp.gui.things import Thing
from evacapp.gui.view3d.meshes.solids import SLAB, MeshPart, blocks, corners_at, halved, prism

_PROUD = 0.012
"""A stair lies this much (m) high, so that a landing on a floor is seen."""
_SMOOTH = 0.25
"""The length (m) of the pieces of a ramp or a landing, which may turn."""
_BALUSTRADE = 0.9


class StairMesh:
    """The triangles of a stairway. `knots` are elevations (m) up it, and the storeys there."""

    def __init__(self, way: Stairway, knots: tuple[np.ndarray, np.ndarray]) -> None:
        self._way, self._knots = way, knots

    def parts(self, thing: Thing, *, is_lost: bool) -> list[MeshPart]:
        way = self._way
        ink = "lost" if is_lost else "belt" if way.stair.belt else "assumed" if way.is_assumed else "stair"
        solids = [self._level(part.footprint, part.top) for part in way.parts if not part.is_flight]
        solids += [self._level(self._outline(strip), z) for strip, z in self._passages()]
        parts = [MeshPart(solid, ink, thing) for solid in solids]
        for flight in (self._flight(part).reshape(-1, 12, 3, 5) for part in way.parts if part.is_flight):
            shades = 1.0, 0.92 if way.stair.kind == "steps" else 1.0  # So steps are seen from above too.
            parts += [MeshPart(flight[odd::2].reshape(-1, 3, 5), ink, thing, shades[odd]) for odd in (0, 1)]
        return parts + [MeshPart(self._balustrades(part), "glass", thing) for part in way.parts if way.stair.belt]

    def surface(self) -> tuple[np.ndarray, np.ndarray]:
        """The triangles that are walked on, and the place of each of their corners on the stair's strip."""
        pieces = [self._treads(part)[:2] for part in self._way.parts]
        pieces += [(strip[None], np.full((1, 4), z)) for strip, z in self._passages()]
        strip, elevations = map(np.concatenate, zip(*pieces, strict=True))
        return halved(corners_at(self._plan(strip), self._heights(elevations))), halved(strip)

    def footprint_at(self, elevation: float) -> BaseGeometry:
        """In plan, what is in the way of a wall that stands at an elevation (m)."""
        near = [part for part in self._way.parts if part.top > elevation - 1 and part.bottom < elevation + 1]
        passages = [self._outline(strip) for strip, z in self._passages() if abs(z - elevation) < 1]
        return shapely.union_all([*(part.footprint for part in near), *passages])

    def _plan(self, strip: np.ndarray) -> np.ndarray:
        return self._way.true_places(strip)[:, :2].reshape(strip.shape)

    def _outline(self, strip: np.ndarray) -> BaseGeometry:
        return shapely.multipoints(self._plan(strip)).convex_hull

    def _heights(self, elevations: np.ndarray, above: float = 0.0) -> np.ndarray:
        return np.stack(
            np.broadcast_arrays(elevations + _PROUD + above, np.interp(elevations, *self._knots), 0.0), axis=-1
        )

    def _treads(self, part: StairPart) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The outlines of a part's treads on the strip, and at their corners the elevations of tread and soffit.

        A flight has half a tread at each end, so that people's feet are never more than half a riser off.
        """
        way = self._way
        start, end = way.along[[part.first, part.last]]
        has_steps = part.is_flight and way.stair.kind == "steps"
        count = max(round((part.top - part.bottom) / way.stair.riser if has_steps else (end - start) / _SMOOTH), 1)
        knots = np.linspace(start, end, count + 1)
        edges = np.concatenate([[start], (knots[1:] + knots[:-1]) / 2, [end]]) if has_steps else knots
        x = np.column_stack([edges[:-1], edges[1:], edges[1:], edges[:-1]])
        strip, sloping = np.stack([x, way.width_at(x) * (0, 0, 1, 1)], axis=-1), way.elevation_at(x)
        if not has_steps:
            return strip, sloping, sloping
        treads = way.elevation_at(knots)
        before = np.concatenate([treads[:1], treads[:-1]])
        return strip, np.repeat(treads[:, None], 4, axis=1), np.column_stack([before, treads, treads, before])

    def _flight(self, part: StairPart) -> np.ndarray:
        strip, treads, soffits = self._treads(part)
        return blocks(self._plan(strip), self._heights(soffits, -0.6 * SLAB), self._heights(treads))

    def _level(self, area: BaseGeometry, elevation: float) -> np.ndarray:
        low, high = (self._heights(np.array(elevation), above).tolist() for above in (-0.6 * SLAB, 0.0))
        return prism(area, low, high)

    def _balustrades(self, part: StairPart) -> np.ndarray:
        strip = self._treads(part)[0]
        ends = np.concatenate([strip[:, :2], strip[:, 2:]])
        plan, z = self._plan(ends), self._way.elevation_at(ends[..., 0])
        low, high = corners_at(plan, self._heights(z)), corners_at(plan, self._heights(z, _BALUSTRADE))
        return halved(np.concatenate([low, high[:, ::-1]], axis=1))

    def _passages(self) -> Iterator[tuple[np.ndarray, float]]:
        """The outline on the strip of the way to each door that stands away from the stair, and its elevation."""
        for stop in (stop for stop in self._way.stops if stop.reach):
            door = shapely.get_coordinates(self._way.threshold(stop))
            outline = np.concatenate([door - (0, stop.side * stop.reach), door[::-1]])
            yield outline[:: stop.side], float(self._way.elevation_at(stop.along))
