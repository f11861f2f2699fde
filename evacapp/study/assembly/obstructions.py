"""What a study's own walls, obstacles and voids do to the doors and exits that they stand in."""

from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Door, Floor
from evacapp.building.openings import REACH, TOUCH, axes
from evacapp.findings import Finding
from evacapp.importers.shapes import offset_shape, polygons, thin_walls, union_of
from evacapp.study.assembly.door_placement import NARROWEST, place_of
from evacapp.study.schema.floors import FloorTable
from evacapp.text.advice import advised
from evacapp.text.message import tr

DOORWAY_DEPTH = 0.25
"""A stated doorway cuts through the study's walls and obstacles within this distance (m) of its line."""
DEEPEST_REVEAL = 1.2
"""The thickest wall (m) that a doorway is followed through."""
_SLACK = 0.02
"""Lengths (m) below this are slips of typing."""


def stated_solids(table: FloorTable) -> BaseGeometry:
    """The area that a floor's stated walls, obstacles and voids cover, with its stated doorways cut out."""
    hints = table.hints()
    cuts = [shapely.LineString(line).buffer(DOORWAY_DEPTH, cap_style="flat") for line in table.doorways]
    solids = shapely.union_all([*thin_walls([shapely.LineString(wall) for wall in table.walls]), *hints.obstacles])
    return shapely.union_all([solids - shapely.union_all(cuts), *(void for void in hints.voids if void.area)])


def obstruct_doors(floor: Floor, solids: BaseGeometry) -> tuple[Floor, list[Finding]]:
    """Lay the study's solids over an imported floor: narrow or shut each door, exit and opening that they stand in."""
    if solids.is_empty:
        return floor, []
    parts = polygons(solids)
    removed = list(parts[shapely.intersects(offset_shape(parts, -TOUCH), floor.walkable)])
    kept: dict[str, list[Door]] = {"doors": [], "exits": [], "openings": []}
    findings = []
    for kind, doors in kept.items():
        for door in getattr(floor, kind):
            left, right = (_reveal_depth(door.line, floor.walkable, side) for side in (1, -1))
            blocked = _blocked_spans(door.line, solids, left + _SLACK, right + _SLACK)
            free = _free_spans(door.line, blocked)
            if not any(start < door.line.length - _SLACK and end > _SLACK for start, end in blocked):
                doors.append(door)
                continue
            edges = np.concatenate([[-_SLACK], np.ravel(free), [door.line.length + _SLACK]]).reshape(-1, 2)
            shut = [span for span in edges if span[1] > 0 and span[0] < door.line.length]
            removed += [strip(door.line, span, left + TOUCH, right + TOUCH) for span in shut]
            if free:
                ends = shapely.line_interpolate_point(door.line, [free[0][0], free[-1][1]])
                width = round(min(door.width, float(np.diff(free).sum())), 3)
                doors.append(replace(door, line=shapely.LineString(ends), width=width))
            if kind != "openings":
                findings.append(_obstruction_finding(floor, door, doors[-1].width if free else 0.0))
    walkable = union_of(polygons(floor.walkable - union_of(removed))) if removed else floor.walkable
    doors_left, exits, openings = map(tuple, kept.values())
    return replace(floor, walkable=walkable, doors=doors_left, exits=exits, openings=openings), findings


def _obstruction_finding(floor: Floor, door: Door, width: float) -> Finding:
    place = place_of(floor, door)
    if width:
        message = advised(
            tr(
                '"{name}" at {place} is narrowed to {width:.2f m} by a wall, obstacle or void that the study states.',
                name=door.name,
                place=place,
                width=width,
            ),
            tr("To keep it fully open, add its line to doorways."),
        )
    else:
        message = advised(
            tr(
                '"{name}" at {place} is shut by a wall, obstacle or void that the study states, and is left out.',
                name=door.name,
                place=place,
            ),
            tr("To keep it open, add its line to doorways."),
        )
    return Finding("door-obstructed", "warning", message, place, {"name": door.name, "width": width})


def cut_through_warning(floor: Floor, door: Door, solids: BaseGeometry) -> list[Finding]:
    """Warn if a stated door or exit is open where the study's solids would shut it wholly.

    A door in a stated partition, which has floor on both its faces, is normal.
    """
    if not solids.dwithin(door.line, REACH):
        return []
    beside = (-2.5 * _SLACK, door.line.length / 2, door.line.length + 2.5 * _SLACK)
    depths = (min(_reveal_depth(door.line, floor.walkable, side), REACH) + _SLACK for side in (1, -1))
    if _free_spans(door.line, _blocked_spans(door.line, solids, *depths)) or any(
        _is_partition(door.line, along, solids, floor.walkable) for along in beside
    ):
        return []
    place = place_of(floor, door)
    message = advised(
        tr(
            '"{name}" at {place} is cut through a wall, obstacle or void that the study states across all of it, and '
            "counts as open.",
            name=door.name,
            place=place,
        ),
        tr(
            "If it is meant to be shut, remove it or close it in a scenario; if not, add its line to doorways, or "
            "remove what stands in it."
        ),
    )
    return [Finding("door-cut-through", "warning", message, place, {"name": door.name}, unconfirmed=True)]


def _is_partition(line: shapely.LineString, distance: float, solids: BaseGeometry, walkable: BaseGeometry) -> bool:
    """Whether, at a distance (m) along a door's line, a solid stands beside it with floor on both its faces."""
    first, along, normal = axes(line)
    probe = first + distance * along + np.outer((-REACH, REACH), normal)
    for piece in shapely.get_parts(solids & shapely.LineString(probe)):
        if piece.length and not walkable.contains(piece.centroid):
            depths = (shapely.get_coordinates(piece) - first) @ normal
            faces = first + distance * along + np.outer((depths.min() - _SLACK, depths.max() + _SLACK), normal)
            if shapely.contains_xy(walkable, *faces.T).all():
                return True
    return False


def _reveal_depth(line: shapely.LineString, walkable: BaseGeometry, side: int) -> float:
    """How far (m) a doorway runs between its jambs, to the left (1) or right (-1) of its line.

    On a side with no floor, as outside an exit, it is `DOORWAY_DEPTH`.
    """
    first, along, normal = axes(line)
    ahead = first + np.outer((0, line.length), along) + side * 2.5 * _SLACK * normal
    if not walkable.intersects(shapely.LineString(ahead)):
        return DOORWAY_DEPTH
    jambs = first + np.outer((-2.5 * _SLACK, line.length + 2.5 * _SLACK), along)
    probes = shapely.linestrings(
        np.stack([jambs + side * TOUCH * normal, jambs + side * DEEPEST_REVEAL * normal], axis=1)
    )
    found = shapely.distance(shapely.points(jambs), shapely.intersection(probes, walkable))
    return float(found[np.isfinite(found)].min()) if np.isfinite(found).any() else 0.0


def strip(line: shapely.LineString, span: np.ndarray, left: float, right: float) -> BaseGeometry:
    """The rectangle over a span (m) of a line, which reaches so far (m) to each side."""
    first, along, normal = axes(line)
    ends = first + np.outer(span, along)
    return shapely.Polygon([*(ends + left * normal), *(ends[::-1] - right * normal)])


def _blocked_spans(line: shapely.LineString, solids: BaseGeometry, left: float, right: float) -> list[list[float]]:
    """The spans (m along a line) that solids cover within so far (m) to each side of it, in order."""
    first, along, _ = axes(line)
    parts = polygons(solids & strip(line, np.array([0, line.length]), left, right))
    reaches = ((shapely.get_coordinates(part) - first) @ along for part in parts)
    return sorted([float(reach.min()), float(reach.max())] for reach in reaches)


def _free_spans(line: shapely.LineString, blocked: list[list[float]]) -> list[list[float]]:
    """The spans (m along a line) between the blocked ones that are wide enough to pass."""
    free, reached = [], 0.0
    for start, end in [*blocked, [line.length, line.length]]:
        if start - reached >= NARROWEST:
            free.append([reached, start])
        reached = max(reached, end)
    return free
