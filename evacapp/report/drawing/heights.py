"""Drawing on a plan what is not level with its floor: stairs, slopes and platforms."""

from collections.abc import Sequence

import numpy as np
import shapely
from reportlab.lib.colors import Color, HexColor, white
from shapely.geometry.base import BaseGeometry

from evacapp.building import Floor, Slope, Tier
from evacapp.building.heights import slope_rise
from evacapp.report.document.figures import Overlay, PlanFigure, PlanStair
from evacapp.report.drawing.axes import LIMIT, Sample, line_sample, polyline
from evacapp.report.drawing.fonts import BOLD, REGULAR
from evacapp.report.drawing.plan_sheet import PlanSheet
from evacapp.report.wording import from_to, number
from evacapp.text.message import tr

STAIR, _TREAD, _SLOPE, _PLATFORM = map(HexColor, ("#5b2a86", "#a58bbd", "#9a5b00", "#fbf1dc"))
LIFT, EXIT = HexColor("#0092b8"), HexColor("#00753a")
_DASHES = (2.2, 1.4)
_LEAST_TREAD = 0.9
"""Treads that would be closer than this (points) are left out."""


def draw_stairs(sheet: PlanSheet, plan: PlanFigure) -> None:
    """Draw each stair's footprint under its part of any map, with its treads, and an arrow that leads off the floor."""
    for stair in plan.stairs:
        if stair.parts and not any(change.shape == stair.footprint for change in plan.changes):
            sheet.fill(stair.footprint - plan.floor.walkable, white)
    if plan.overlay:
        _draw_cells(sheet, plan.overlay)
    for stair in (stair for stair in plan.stairs if stair.parts):
        colour, weight = LIMIT if stair.name in plan.closed else STAIR, 0.6 if plan.detailed else 0.3
        if stair.riser and not plan.overlay:
            for part in stair.parts:
                risers = part.risers(stair.riser)
                if part.line.length * sheet.scale >= _LEAST_TREAD * len(risers):
                    sheet.stroke(risers, _TREAD, weight / 2)
        sheet.canvas.saveState()
        sheet.canvas.setDash(_DASHES if stair.is_assumed else ())
        sheet.stroke(_edges(stair), colour, weight)
        sheet.canvas.restoreState()
        if plan.detailed:
            middle = np.concatenate([part.line.coords for part in stair.parts])
            line = shapely.LineString(middle if stair.leads_up else middle[::-1]).simplify(0.01)
            _draw_arrow(sheet, shapely.get_coordinates(line), colour)


def _edges(stair: PlanStair) -> BaseGeometry:
    """Each edge once, so that its dashes stay apart. Landings that lie over each other have one outline."""
    flights = [part.footprint.boundary for part in stair.parts if part.is_flight]
    edges = shapely.union_all([stair.footprint.boundary, *flights], grid_size=0.01)
    return shapely.line_merge(edges)


def _draw_cells(sheet: PlanSheet, overlay: Overlay) -> None:
    if overlay.stair_cells is not None and overlay.stair_values is not None:
        sheet.canvas.setLineWidth(0.2)
        for outline, colour in zip(sheet.at(overlay.stair_cells), overlay.colours(overlay.stair_values), strict=True):
            sheet.canvas.setFillColor(ink := Color(*(colour[:3] / 255).round(3).tolist()))
            sheet.canvas.setStrokeColor(ink)  # Or a viewer shows hairlines between the cells.
            polyline(sheet.canvas, [*outline, outline[0]])
            polyline(sheet.canvas, outline, fill=True)


def _draw_arrow(sheet: PlanSheet, points: np.ndarray, colour: Color) -> None:
    page = sheet.at(points)
    ahead = page[-1] - page[-2]
    ahead = ahead / max(float(np.hypot(*ahead)), 1e-9)
    sheet.stroke(shapely.LineString(points), colour, 0.6)
    sheet.canvas.setFillColor(colour)
    wings = page[-1] - 4.5 * ahead + np.outer((1.8, -1.8), ahead[::-1] * (-1, 1))
    polyline(sheet.canvas, [page[-1], *wings], fill=True)


def platforms_of(floor: Floor) -> list[Tier]:
    """The level parts of a floor that are off its elevation, other than rows of seats and slivers."""
    rows = shapely.multipoints([seat.stand for seat in floor.seats] or np.empty((0, 2)))
    return [tier for tier in floor.tiers if not tier.area.buffer(-0.9 if tier.area.intersects(rows) else -0.3).is_empty]


def tint_platforms(sheet: PlanSheet, floor: Floor) -> None:
    """Fill a floor's platforms."""
    for tier in platforms_of(floor):
        sheet.fill(tier.area & floor.walkable, _PLATFORM)


def draw_slopes(sheet: PlanSheet, floor: Floor) -> None:
    """Outline each slope, with an arrow uphill on each of its parts if its direction is known."""
    sheet.stroke([slope.area.boundary for slope in floor.slopes], _SLOPE, 0.5)
    for slope in floor.slopes:
        for way in _ways_up(slope):
            _draw_arrow(sheet, way, _SLOPE)


def _ways_up(slope: Slope) -> list[np.ndarray]:
    """The two ends of a line up the middle of each part of a slope."""
    ways, uphill = [], np.array(slope.uphill or (0, 0))
    for part in shapely.get_parts(slope.area) if slope.uphill else ():
        middle = np.array((part.centroid if part.contains(part.centroid) else part.point_on_surface()).coords[0])
        cuts = shapely.get_parts(part & shapely.LineString(middle + np.outer((-1, 1), uphill) * part.length))
        along = (shapely.get_coordinates(max(cuts, key=lambda cut: cut.length)) - middle) @ uphill
        ways.append(middle + np.outer(along.min() + np.ptp(along) * np.array([0.1, 0.9]), uphill))
    return ways


def label_stairs(sheet: PlanSheet, plan: PlanFigure) -> None:
    """Write each stair's name, width and direction beside it."""
    boxes = [sheet.at(np.reshape(stair.footprint.bounds, (2, 2))) for stair in plan.stairs]
    sheet.labels += [tuple(box.ravel()) for box in boxes]
    for stair, box in zip(plan.stairs, boxes, strict=True):
        width = from_to(*(tr("{width:.2f m}", width=each) for each in (stair.widths[0], stair.widths[-1])))
        if stair.kind:
            size = tr("{kind}, {width} wide", kind=stair.kind, width=width)
        elif not stair.parts:
            size = tr("{width} wide", width=width)
        else:
            size = tr("{width} wide, up", width=width) if stair.leads_up else tr("{width} wide, down", width=width)
        lines = [
            *sheet.wrapped(stair.name, BOLD),
            size,
            *filter(None, [stair.running]),
            *[tr("shape assumed")] * stair.is_assumed,
        ]
        lines += [tr("own exit, {width:.2f m}", width=stair.exit_width)] if stair.exit_width else []
        colour = LIMIT if stair.name in plan.closed else STAIR
        sheet.label_beside(box, lines, colour, BOLD, plan.floor.walkable.boundary)


def label_heights(sheet: PlanSheet, floor: Floor) -> None:
    """Write each slope's rise by its arrows, and each platform's elevation on it."""
    for slope in floor.slopes:
        lines = [tr("rises {rise:.2f m}", rise=slope_rise(slope))]
        ways = _ways_up(slope)
        for foot, top in map(sheet.at, ways[1::2] if len(ways) > 2 else ways):
            across = np.array(slope.uphill)[::-1] * (-1, 1)
            aside = across * (np.abs(across) @ sheet.size(lines, REGULAR) / 2 + 2)
            centres = [foot + (top - foot) * share + side * aside for share in (0.5, 0.2, 0.8) for side in (1, -1)]
            _label_at_one_of(sheet, centres, lines, _SLOPE, REGULAR)
    for tier in platforms_of(floor):
        lines = [tr("level {elevation}", elevation=number(floor.elevation + tier.height, 2, signed=True, unit="m"))]
        inside = [point for point in (tier.area.centroid, tier.area.point_on_surface()) if tier.area.contains(point)]
        centres = [sheet.at(point.coords[0]) + np.array([0, up]) for up in (0, -8, 8) for point in inside]
        _label_at_one_of(sheet, centres, lines, _SLOPE, BOLD)


def _label_at_one_of(
    sheet: PlanSheet, centres: Sequence[np.ndarray], lines: Sequence[str], colour: Color, font: str
) -> None:
    half = sheet.size(lines, font)[1] / 2
    any(sheet.label(at, lines, colour, font) for at in centres if sheet.bottom + half <= at[1] <= sheet.top - half)


def height_legend(plan: PlanFigure) -> list[tuple[str, Sample]]:
    """The entries that a plan's legend needs for its slopes."""
    return [(tr("slope, arrow uphill"), line_sample(_SLOPE, 0.6))] * any(slope.uphill for slope in plan.floor.slopes)
