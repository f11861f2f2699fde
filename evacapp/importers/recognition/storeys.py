"""Telling the plans on a sheet from one another, and from sections, elevations and title blocks."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.importers.drawing import Array, DrawingText
from evacapp.importers.recognition.sheet import Sheet
from evacapp.importers.recognition.titles import ROOF, SERVICES, STOREY, VIEW, title_level, titles_of
from evacapp.importers.segments import lengths
from evacapp.importers.shapes import long_axis, members, union_of

_ANNEX_SHARE = 0.25
_ADJOINING = 1.0
FARTHEST_WING = 12.0
"""Plans that are farther apart than this (m) are separate buildings, or separate storeys."""
_DOORS_ON_A_ROOF = 4


@dataclass(frozen=True, eq=False)
class StoreyPlan:
    """Floor that is walled in as one: its `faces`, and the `extent` of all that is built on to it.

    `level` is the storey that its `title` names. `is_copy` marks one that repeats another to show the services.
    """

    faces: Array
    extent: BaseGeometry
    area: float
    doors: int
    exits: int
    swings: int = 0
    has_stair: bool = False
    level: float | None = None
    is_copy: bool = False
    title: DrawingText | None = None

    @property
    def is_roof(self) -> bool:
        """Whether it is titled as a roof, and has no more doors than the heads of its stairs would."""
        return self.title is not None and bool(ROOF.search(self.title.words)) and self.doors <= _DOORS_ON_A_ROOF


def find_plans(sheet: Sheet) -> tuple[list[StoreyPlan], list[StoreyPlan]]:
    """The islands that are floor plans, largest first, and the others.

    A plan has doors, or the shape of one that has. Where doors are drawn with swings it needs one or an exit, since an
    elevation shows doors too. Where none has doors, the largest is taken, with what adjoins it.
    """
    floors = np.flatnonzero(sheet.spaces.is_floor[:-1])
    areas, islands = sheet.spaces.areas, sheet.faces.islands
    shapely.prepare(islands)
    island, face = shapely.STRtree(shapely.point_on_surface(areas[floors])).query(islands, "contains")
    doors, exits, swings = np.zeros((3, len(areas) + 1), int)
    for way in sheet.ways:
        faces = [face for face in way.passage.faces if sheet.spaces.is_floor[face]][:1]
        doors[faces] += way.use in ("door", "exit") or way.doorway.kind in ("swing", "plain")
        exits[faces] += way.use == "exit"
        swings[faces] += way.doorway.kind in ("swing", "given")
    doors[:-1] += sheet.spaces.stated
    swings[:-1] += sheet.spaces.stated
    flights = shapely.STRtree([flight.footprint for flight in sheet.read.flights])
    found = []
    for group in members(island):
        own = np.sort(floors[face[group]])
        extent, area = islands[island[group[0]]], shapely.area(areas[own]).sum()
        indoors = flights.geometries[flights.query(extent, "contains")]
        has_stair = any(shapely.intersects(areas[own], flight.centroid).any() for flight in indoors)
        found.append(StoreyPlan(own, extent, area, doors[own].sum(), exits[own].sum(), swings[own].sum(), has_stair))
    found.sort(key=lambda plan: -round(plan.area, 2))
    has_swings = any(plan.swings for plan in found)
    sure = [plan for plan in found if (plan.swings or plan.exits if has_swings else plan.doors)]
    sure = sure or [plan for plan in found if plan.extent.dwithin(found[0].extent, _ADJOINING)]
    titled = zip(found, titles_of([plan.extent for plan in found], sheet.read.drawing.texts, STOREY), strict=True)
    heights = {plan: title.height for plan, title in titled if title}
    views = zip(found, titles_of([plan.extent for plan in found], sheet.read.drawing.texts, VIEW), strict=True)
    like = [plan for plan, title in views if not title or plan in heights or _on(plan, title)]
    like = [plan for plan in like if any(_repeats(plan, other, heights) for other in sure)]
    plans = [plan for plan in found if plan in sure or plan in like]
    others = [plan for plan in found if plan not in plans]
    titles = titles_of([plan.extent for plan in plans], sheet.read.drawing.texts, STOREY)
    plans = [replace(p, title=t, level=title_level(t.words)) if t else p for p, t in zip(plans, titles, strict=True)]
    if not all(plan.is_roof for plan in plans):
        plans, others = [plan for plan in plans if not plan.is_roof], [plan for plan in plans if plan.is_roof] + others
    copies = _copies(sheet, plans) if len(plans) > 1 else []
    return [plan for plan in plans if plan not in copies], [replace(plan, is_copy=True) for plan in copies] + others


def _on(plan: StoreyPlan, text: DrawingText) -> bool:
    return bool(shapely.contains_xy(plan.extent, text.x, text.y))


def _repeats(plan: StoreyPlan, other: StoreyPlan, titles: dict[StoreyPlan, float]) -> bool:
    """Whether an island without doors is a storey like another. `titles` are the heights (m) of the storeys' titles.

    An elevation may have the same size by chance, so it needs some rooms too, or a stair, or a title like the other's.
    """
    is_titled = plan in titles and other in titles and 0.9 * titles[other] <= titles[plan] <= 1.1 * titles[other]
    if plan.has_stair or is_titled:
        return _is_congruent(plan, other, 0.15)
    return _is_congruent(plan, other, 0.03) and 4 * len(plan.faces) >= min(12, len(other.faces))


def _copies(sheet: Sheet, plans: list[StoreyPlan]) -> list[StoreyPlan]:
    """The plans that repeat another and are titled or layered for services, unless a title names another storey.

    A plan with the very doors and exits of another is a copy if it has any layer of its own that is not built.
    """
    read, strokes = sheet.read, sheet.read.drawing.strokes
    tree, is_extra = shapely.STRtree(strokes.lines), np.isin(read.roles, ("", "ignore"))
    is_services = np.array([bool(SERVICES.search(layer.name)) for layer in read.layers])
    titles = titles_of([plan.extent for plan in plans], read.drawing.texts, SERVICES)
    titled, drawn = {}, {}
    for plan, title in zip(plans, titles, strict=True):
        within = tree.query(plan.extent, "contains")
        drawn[plan] = np.bincount(strokes.layer[within[is_extra[within]]], minlength=len(read.layers))
        titled[plan] = title is not None and not _on(plan, title)

    def is_copy(plan: StoreyPlan, other: StoreyPlan) -> bool:
        if abs(plan.area / other.area - 1) > 0.15 or not _is_congruent(plan, other, 0.15) or titled[other]:
            return False
        if plan.level not in (None, other.level) or sheet.spaces.stated[plan.faces].any():
            return False
        own = (drawn[plan] >= 8) & (drawn[other] == 0)
        is_same = plan.doors == other.doors and plan.exits == other.exits > 0
        return bool(titled[plan] or (own & is_services).any() or (is_same and own.any()))

    copies: list[StoreyPlan] = []
    from_right = sorted(plans, key=lambda plan: -round(plan.extent.bounds[0] / 5))
    for plan in sorted(from_right, key=lambda plan: (not titled[plan], not drawn[plan][is_services].any())):
        if any(is_copy(plan, other) for other in plans if other is not plan and other not in copies):
            copies.append(plan)
    return copies


def _is_congruent(plan: StoreyPlan, other: StoreyPlan, slack: float) -> bool:
    return bool(abs(_size(plan) / _size(other) - 1).max() < slack)


def _size(plan: StoreyPlan) -> Array:
    ends, width = long_axis(plan.extent)
    return np.array([lengths(ends), width])


def group_storeys(plans: list[StoreyPlan]) -> list[list[StoreyPlan]]:
    """Each plan is a storey, except that a wing, or a small one with its own exit, belongs to the nearest."""
    apart = [plan for plan in plans if plan is plans[0] or not plan.extent.dwithin(plans[0].extent, _ADJOINING)]
    storeys: list[list[StoreyPlan]] = []
    for plan in apart:
        is_annex = plan.area < _ANNEX_SHARE * plans[0].area and plan.exits and not _is_titled_apart(plan, plans)
        if not is_annex and not _is_wing(plan, [storey[0] for storey in storeys]):
            storeys.append([plan])
    for plan in plans:
        if not any(plan is storey[0] for storey in storeys):
            min(storeys, key=lambda storey: storey[0].extent.distance(plan.extent)).append(plan)
    return storeys


def _is_titled_apart(plan: StoreyPlan, plans: list[StoreyPlan]) -> bool:
    """Whether a title beside a plan names a storey that no other plan shows, while the largest has one too."""
    if plan.level is None or plan.title is None or plans[0].title is None or _on(plan, plan.title):
        return False
    is_like = 0.9 <= plan.title.height / max(plans[0].title.height, 1e-9) <= 1.1
    return is_like and all(other.level != plan.level for other in plans if other is not plan)


def _is_wing(plan: StoreyPlan, larger: list[StoreyPlan]) -> bool:
    """Whether a plan stands beside a larger one, and no title, stair or likeness of outline makes it another storey."""
    main = min(larger, key=lambda other: other.extent.distance(plan.extent), default=None)
    if main is None:
        return False
    if not main.extent.dwithin(plan.extent, FARTHEST_WING):
        return all(_is_another_building(plan, other) for other in larger)
    if plan.level is not None and main.level is not None:
        return plan.level == main.level and not _is_congruent(plan, main, 0.03)
    if plan.has_stair or any(_is_congruent(plan, other, 0.15) for other in larger):
        return False
    return bool(plan.exits and (main.exits or not main.has_stair))


def _is_another_building(plan: StoreyPlan, other: StoreyPlan) -> bool:
    """Whether two plans of unlike outline each have exits, and neither a stair nor a title puts one over the other."""
    has_exits = bool(plan.exits and other.exits)
    is_level = plan.level == other.level and (plan.level is not None or not (plan.has_stair or other.has_stair))
    return has_exits and is_level and not _is_congruent(plan, other, 0.15)


def storey_regions(storeys: list[list[StoreyPlan]]) -> list[BaseGeometry]:
    """A region round each storey that holds none of the others: a rectangle where that serves."""
    extents = [union_of([plan.extent for plan in storey]) for storey in storeys]
    regions = []
    for index, extent in enumerate(extents):
        others = union_of(extents[:index] + extents[index + 1 :])
        margin = min(3.0, extent.distance(others) / 2)
        shapes = (extent.envelope, extent.convex_hull, extent)
        grown = [shape.buffer(margin, join_style="mitre", mitre_limit=1.5).simplify(margin / 4) for shape in shapes]
        regions.append(next((region for region in grown if not region.intersects(others)), grown[-1]))
    return regions


def in_reading_order(storeys: list[list[StoreyPlan]]) -> list[list[StoreyPlan]]:
    """The storeys row by row from the foot of the sheet, and from left to right."""
    bounds = shapely.bounds([storey[0].extent for storey in storeys])
    rows = [(bounds[:, 3] < bottom).sum() for bottom in bounds[:, 1]]
    return [storeys[index] for index in np.lexsort((bounds[:, 0], rows))]
