"""Drawing an axonometric view: its shapes from the back to the front, the floors' names on the left, and the labels."""

import numpy as np
import shapely
from reportlab.lib.colors import Color, HexColor, black
from reportlab.pdfgen.canvas import Canvas

from evacapp.report.document.figures import Axonometric
from evacapp.report.drawing.axes import SMALL, Legend, area_sample, polyline
from evacapp.report.drawing.fonts import BOLD, Fonts
from evacapp.report.drawing.heights import EXIT, LIFT, STAIR
from evacapp.report.drawing.plan_sheet import PlanSheet
from evacapp.text.message import tr

_GUIDE = HexColor("#8d9199")
_INKS: dict[str, tuple[Color | None, Color | None, float]] = {
    "floor": (HexColor("#f5f2ea"), _GUIDE, 0.2),
    "storey": (Color(0.96, 0.95, 0.92, alpha=0.3), _GUIDE, 0.35),
    "slope": (HexColor("#f3dfb6"), HexColor("#b9965c"), 0.2),
    "wall": (HexColor("#c9ccd2"), None, 0),
    "edge": (None, HexColor("#4a4e55"), 0.3),
    "stair": (HexColor("#cdb8e0"), STAIR, 0.4),
    "tread": (None, STAIR, 0.15),
    "lift": (HexColor("#9fdcec"), LIFT, 0.4),
    "exit": (HexColor("#19a85b"), EXIT, 1.0),
}
"""For each role, the colours that it is filled and outlined with, and the outline's weight (points)."""
_BESIDE, _ABOVE, _LEGEND = 30.0, 12.0, 12.0
_TALLEST, _TALLEST_OF_MANY = 235.0, 330.0
_MOST_LABELS = 60


def _corners(view: Axonometric) -> np.ndarray:
    return np.reshape(shapely.total_bounds([each.shape for each in view.shapes]), (2, 2))


def _names_width(view: Axonometric, fonts: Fonts, width: float) -> float:
    floors = [label for label in view.labels if label.role == "floor"]
    return min(
        max(fonts.width(text, SMALL, BOLD) for label in floors for text in (label.text, label.note)), 0.22 * width
    )


def _scale(view: Axonometric, fonts: Fonts, width: float) -> float:
    """In points to a metre."""
    is_tall = sum(each.role in ("floor", "storey") for each in view.shapes) > 2
    room = width - _names_width(view, fonts, width) - 2 * _BESIDE, _TALLEST_OF_MANY if is_tall else _TALLEST
    return float((room / np.ptp(_corners(view), axis=0)).min())


def axonometric_height(view: Axonometric, fonts: Fonts, width: float) -> float:
    """The height that a view needs at a width, both in points."""
    return float(np.ptp(_corners(view)[:, 1])) * _scale(view, fonts, width) + 2 * _ABOVE + _LEGEND


def draw_axonometric(canvas: Canvas, fonts: Fonts, view: Axonometric, width: float, height: float) -> None:
    """Draw a view in a box at the canvas's origin, whose size is in points."""
    scale, corners, names = _scale(view, fonts, width), _corners(view), _names_width(view, fonts, width)
    offset = np.array([width + names, height + _LEGEND]) / 2 - corners.mean(axis=0) * scale
    sheet = PlanSheet(canvas, fonts, scale, offset, width, [], _LEGEND, height)
    canvas.setLineJoin(1)
    for each in view.shapes:
        (fill, line, weight), parts = _INKS[each.role], shapely.get_parts(each.shape)
        areas = parts[shapely.area(parts) > 0]
        if fill:
            sheet.fill(areas, fill)
        if line:
            sheet.stroke([*shapely.get_rings(areas), *parts[shapely.get_dimensions(parts) == 1]], line, weight)
    _name_floors(sheet, view, float(sheet.at(corners[0])[0]) - _BESIDE, names)
    labels = [label for label in view.labels if label.role != "floor"][:_MOST_LABELS]
    boxes = [sheet.at(np.reshape(label.shape.bounds, (2, 2))) for label in labels]
    sheet.labels += [tuple(box.ravel()) for box in boxes]
    drawn = shapely.union_all(
        shapely.convex_hull([each.shape for each in view.shapes if each.role not in ("wall", "tread")])
    )
    for label, box in zip(labels, boxes, strict=True):
        sheet.label_beside(box, sheet.wrapped(label.text, BOLD), _INKS[label.role][1] or black, BOLD, drawn)
    words = {"exit": tr("exit"), "stair": tr("stair"), "lift": tr("lift"), "slope": tr("platform or slope")}
    roles = {each.role for each in view.shapes}
    entries = [(text, area_sample(_INKS[role][0] or black)) for role, text in words.items() if role in roles]
    canvas.setFillColor(black)
    canvas.setStrokeColor(black)
    Legend(entries, fonts, width).draw(canvas)


def _name_floors(sheet: PlanSheet, view: Axonometric, right: float, room: float) -> None:
    """Each floor's name over its elevation, in a column that ends at `right` (points), with a line to the floor."""
    canvas, fonts, y = sheet.canvas, sheet.fonts, -np.inf
    floors = sorted((label for label in view.labels if label.role == "floor"), key=lambda label: label.shape.bounds[1])
    for label in floors:
        corner = sheet.at(label.shape.bounds[:2])
        y = max(float(corner[1]), y + 17)
        canvas.setStrokeColor(_GUIDE)
        canvas.setLineWidth(0.3)
        polyline(canvas, [(right + 3, y), corner.tolist()])
        canvas.setFillColor(black)
        fonts.draw_within(canvas, (right, y + 1), label.text, SMALL, room + 0.1, align=1, font=BOLD)
        fonts.draw(canvas, right, y - 7, label.note, SMALL, align=1)
        sheet.labels.append((right - room, y - 9, right, y + 8))
