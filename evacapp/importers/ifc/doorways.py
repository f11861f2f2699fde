"""The doors of a model, and the other holes in its walls."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.importers.drawing import Array
from evacapp.importers.ifc.source.model import Solid
from evacapp.importers.ifc.source.properties import (
    attribute,
    number_among,
    parts_within,
    properties_of,
    stated,
    wording_of,
)
from evacapp.importers.ifc.source.site import ModelSite
from evacapp.importers.ifc.words import CLEAR_WIDTHS, door_kind, names_double_door
from evacapp.importers.segments import left_of
from evacapp.importers.shapes import long_axis

DoorwayKind = Literal["swing", "sliding", "garage", "revolving", "bare", "stated", "window"]
LOWEST_DOOR = 1.5
NARROWEST_DOOR = 0.45
_WIDEST_LEAF = 1.35
_WIDEST_SINGLE, _WIDEST_PAIR = 2.1, 2.6
"""Exporters call many a pair of leaves single. A wider (m) door that is not said to be a pair does not swing."""
_BY_OPERATION: dict[str, DoorwayKind] = {
    "SLIDING": "sliding",
    "FOLDING": "sliding",
    "ROLLING": "garage",
    "LIFT": "garage",
    "REVOLVING": "revolving",
}


@dataclass(frozen=True, eq=False)
class ModelDoorway:
    """A hole in a wall. Its `ends` (m) lie on the middle of the wall, which is `depth` thick.

    `frame` is what the lining takes from its span, and `clear` a width that the model states. `opens_to` is 1 if it
    swings to the left of its ends, -1 to the right, and 0 both ways or where that is not known. The hinge of a single
    leaf is at the first end.
    """

    element: Any
    kind: DoorwayKind
    ends: Array
    depth: float
    bottom: float
    top: float
    leaves: int = 1
    frame: float = 0.0
    clear: float | None = None
    opens_to: int = 0
    walled: float = 0.0
    """The thickness (m) of other walls that it has been cut through."""
    hosts: frozenset[int] = frozenset()
    """The numbers of the elements that it is a hole in."""

    @cached_property
    def line(self) -> shapely.LineString:
        return shapely.LineString(self.ends)

    @cached_property
    def span(self) -> float:
        return float(np.hypot(*(self.ends[1] - self.ends[0])))

    @cached_property
    def normal(self) -> Array:
        return np.asarray(left_of((self.ends[1] - self.ends[0]) / self.span))

    @property
    def middle(self) -> Array:
        return np.asarray(self.ends.mean(axis=0))

    def strip(self, left: float, right: float, wider: float = 0.0) -> BaseGeometry:
        """The rectangle over it that reaches so far (m) from its line to each side, and beyond each end."""
        ends = self.ends + np.outer((-wider, wider), self.ends[1] - self.ends[0]) / self.span
        return shapely.polygons(np.vstack([ends + left * self.normal, ends[::-1] - right * self.normal]))

    def clear_width(self, deduction: float) -> float:
        """What people pass through (m), where each swinging leaf takes `deduction` (m)."""
        if self.kind == "revolving":  # One side of it leads out.
            return round(self.span / 2 - deduction, 3)
        width = self.span - self.frame - deduction * self.leaves * (self.kind == "swing")
        return round(min(self.span, self.clear) if self.clear else max(width, self.span / 2), 3)

    def swings(self) -> list[BaseGeometry]:
        """Its leaves and their arcs, as a plan would show them."""
        if self.kind != "swing" or not self.opens_to:
            return [self.line]
        quarter, lines = np.linspace(0, np.pi / 2, 7)[:, None], []
        for hinge, other in (self.ends, self.ends[::-1])[: self.leaves]:
            leaf = (other - hinge) / self.leaves
            arc = hinge + np.cos(quarter) * leaf + np.sin(quarter) * self.opens_to * self.normal * np.hypot(*leaf)
            lines.append(shapely.linestrings([*arc, hinge]))
        return lines


def find_doorways(site: ModelSite) -> list[ModelDoorway]:
    """Every door, window and bare opening. One that is modelled twice counts once."""
    doors, ignored = {each.id() for each in site.elements["door"]}, {each.id() for each in site.elements["ignore"]}
    found, placed = [], set()
    for solid in site.solids(site.openings):
        fillings = [each.RelatedBuildingElement for each in solid.element.HasFillings]
        fillings = [each for each in fillings if each and each.id() not in ignored]
        door = next((each for each in fillings if each.id() in doors), None)
        wall = site.solids(parts_within(solid.element.VoidsElements[0].RelatingBuildingElement))
        hole = _hole(site, solid, door, wall)
        placed.add(door and door.id())
        found.append(_as_door(site, hole, door) if door else replace(hole, kind="window" if fillings else "bare"))
    loose = site.solids(each for each in site.elements["door"] if each.id() not in placed)
    found += _paired([_as_door(site, _hole(site, solid, solid.element, []), solid.element, solid) for solid in loose])
    is_low = [way.top - way.bottom < LOWEST_DOOR or way.span < NARROWEST_DOOR for way in found]
    found = [replace(way, kind="window") if low else way for way, low in zip(found, is_low, strict=True)]
    return _once_each([way for way in found if way.span > 0.05])


def _hole(site: ModelSite, solid: Solid, door: Any, wall: list[Solid]) -> ModelDoorway:
    """An opening may reach far beyond its wall, and a door's own shape may stand open."""
    points = solid.triangles[..., :2].reshape(-1, 2)
    of_wall = np.concatenate([each.triangles[..., :2].reshape(-1, 2) for each in wall]) if wall else points
    ends = long_axis(shapely.linestrings(points))[0]
    along = (ends[1] - ends[0]) / max(np.hypot(*(ends[1] - ends[0])), 1e-9)
    axes, width = [along, left_of(along)], site.metres(attribute(door, "OverallWidth"))
    if wall:
        along = min(axes, key=lambda axis: np.ptp(of_wall @ left_of(axis)))
    if width and abs(np.ptp(points @ along) - width) > 0.3:
        along = min(axes, key=lambda axis: abs(np.ptp(points @ axis) - width))
    normal = left_of(along)
    near, far = np.clip([(points @ normal).min(), (points @ normal).max()], *np.sort(of_wall @ normal)[[0, -1]])
    ends = np.outer([(points @ along).min(), (points @ along).max()], along) + normal * (near + far) / 2
    hosts = frozenset(each.element.id() for each in wall)
    return ModelDoorway(door or solid.element, "bare", ends, float(far - near), solid.bottom, solid.top, hosts=hosts)


def _as_door(site: ModelSite, hole: ModelDoorway, door: Any, own_shape: Solid | None = None) -> ModelDoorway:
    operation, words, values = stated(door, "OperationType"), wording_of(door), properties_of(door, CLEAR_WIDTHS)
    told = [door_kind(words), *(own for word, own in _BY_OPERATION.items() if word in operation)]
    kind: DoorwayKind = next((each for each in told if each), "swing")
    width = min(site.metres(attribute(door, "OverallWidth")) or hole.span, hole.span)
    is_double = operation.startswith(("DOUBLE_DOOR", "DOUBLE_PANEL")) or names_double_door(words)
    leaves = 2 if is_double or width > _WIDEST_LEAF else 1
    widest = _WIDEST_SINGLE if operation.startswith("SINGLE") else _WIDEST_PAIR
    if kind == "swing" and width > widest and not is_double and "FIXED" not in operation:
        kind = "garage"
    lining = site.metres(number_among(values, ("liningthickness",)))
    frame = hole.span - width + (2 * lining if lining < 0.15 else 0.0)
    clear = site.metres(number_among(values, CLEAR_WIDTHS))
    if "FIXED" in operation:
        leaves, frame = 1, hole.span - min(width / 2 if width > _WIDEST_LEAF else width, _WIDEST_LEAF)
    elif 0 < (fixed := values.get("fixedshare", 0)) < 0.9:
        frame, leaves = frame + fixed * width, 2 if (1 - fixed) * width > _WIDEST_LEAF else 1
    axes = site.placement(door)[:2, :2].T
    is_reversed = (axes[0] @ (hole.ends[1] - hole.ends[0]) < 0) != operation.endswith("RIGHT")
    hole = replace(hole, ends=hole.ends[::-1] if is_reversed else hole.ends)
    opens_to = int(np.sign((axes[1] @ hole.normal).round(1))) if "SINGLE_SWING" in operation else 0
    depth = min(hole.depth, 0.3) if own_shape and kind != "revolving" else hole.depth
    stated_width = clear if hole.span / 3 < clear <= hole.span else None
    return replace(hole, kind=kind, depth=depth, leaves=leaves, frame=frame, clear=stated_width, opens_to=opens_to)


def _neighbours(ways: list[ModelDoorway], distance: float) -> list[tuple[int, int]]:
    """The pairs of parallel doorways at one height that lie within a distance (m) of each other."""
    lines = np.array([way.line for way in ways], dtype=object)
    first, second = shapely.STRtree(lines).query(lines, "dwithin", distance)
    bottoms = np.array([way.bottom for way in ways])
    is_alike = (first < second) & (np.abs(bottoms[first] - bottoms[second]) < 0.4)
    pairs = sorted(zip(first[is_alike].tolist(), second[is_alike].tolist(), strict=True))
    return [(one, other) for one, other in pairs if abs(ways[one].normal @ ways[other].normal) > 0.95]


def _paired(doors: list[ModelDoorway]) -> list[ModelDoorway]:
    """A curtain wall may have each leaf of a pair as a door of its own."""
    kept = dict(enumerate(doors))
    for one, other in _neighbours(doors, 0.04):
        first, second = kept.get(one), kept.get(other)
        if first and second and first.leaves == second.leaves == 1 and first.kind == second.kind:
            along = (first.ends[1] - first.ends[0]) / first.span
            reach = np.sort((np.vstack([first.ends, second.ends]) - first.ends[0]) @ along)[[0, -1]]
            if np.ptp(reach) > first.span + second.span - 0.1:
                ends, frame = first.ends[0] + np.outer(reach, along), first.frame + second.frame
                kept[one] = replace(first, ends=ends, leaves=2, frame=frame, clear=None)
                del kept[other]
    return list(kept.values())


def _once_each(ways: list[ModelDoorway]) -> list[ModelDoorway]:
    """Of holes that lie over one another, as in the leaves of a cavity wall, a door's counts, or else a window's."""
    kept = dict(enumerate(ways))
    for one, other in _neighbours(ways, 0.35):
        if one in kept and other in kept:
            first, second = sorted((one, other), key=lambda n: (ways[n].kind == "bare", ways[n].kind == "window"))
            way, lost = kept[first], kept[second]
            reach = (lost.ends - way.ends[0]) @ (way.ends[1] - way.ends[0]) / way.span
            if np.ptp(reach.clip(0, way.span)) > 0.5 * lost.span:
                if lost.kind == "bare" and way.span - (free := np.ptp(reach.clip(0, way.span))) > 0.02:
                    ends = (
                        way.ends[0] + np.outer(np.sort(reach.clip(0, way.span)), way.ends[1] - way.ends[0]) / way.span
                    )
                    clear, frame = way.clear and min(way.clear, free), max(way.frame - way.span + free, 0.0)
                    way = replace(way, ends=ends, frame=frame, clear=clear)
                faces = (lost.middle - way.middle) @ way.normal + np.array([-0.5, 0.5]) * lost.depth
                near, far = min(faces[0], -way.depth / 2), max(faces[1], way.depth / 2)
                kept[first] = replace(
                    way,
                    ends=way.ends + way.normal * (near + far) / 2,
                    depth=float(far - near),
                    hosts=way.hosts | lost.hosts,
                )
                del kept[second]
    return list(kept.values())
