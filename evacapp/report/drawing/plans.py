"""Drawing a floor to scale: with a map, people or routes over it, or with all that an import made of its drawing."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
import shapely
from PIL import Image
from reportlab.lib.colors import Color, HexColor, black, white
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from evacapp.building import Door, Floor
from evacapp.building.openings import axes as door_axes
from evacapp.grid.subcells import CELL
from evacapp.report.document.figures import INKS, Overlay, PlanFigure, floor_bounds
from evacapp.report.drawing import heights
from evacapp.report.drawing.axes import (
    LIMIT,
    SMALL,
    Axes,
    Legend,
    Sample,
    area_sample,
    draw_title,
    line_sample,
    polyline,
    tick_label,
    ticks,
)
from evacapp.report.drawing.changes import change_legend, mark_changes, tint_changes
from evacapp.report.drawing.fonts import BOLD, REGULAR, Fonts
from evacapp.report.drawing.plan_sheet import PlanSheet
from evacapp.report.sections.inputs.stations import gate_name
from evacapp.results.crowding.service_levels import LETTERS, STAIR, WALKWAY
from evacapp.text.conversions import conversion
from evacapp.text.message import figure, tr
from evacapp.text.units import converted, shown_unit, with_unit

_SOLID, _LINES, _PEOPLE, _ROUTE = map(HexColor, ("#b9bcc2", "#8d9199", "#12395e", INKS[1]))
_EXIT, _DOOR, _STAIR = heights.EXIT, HexColor("#3573c9"), heights.STAIR
_FLOOR, _CUT_OFF, _OPENING, _SEAT = map(HexColor, ("#fdf6e3", "#f6cfc7", "#e07800", "#7b3fa0"))
_LINEWORK = {
    "other": (HexColor("#d9b3d0"), 0.35),
    "furniture": (HexColor("#c9c2ac"), 0.35),
    "stairs": (_LINES, 0.35),
    "seats": (HexColor("#b79bc9"), 0.35),
    "doors": (HexColor("#8fb0e0"), 0.4),
    "glazing": (HexColor("#2aa5b8"), 0.5),
    "walls": (HexColor("#22252a"), 0.5),
}
"""The colour and weight (points) of a drawing's lines as imported, by their role, from the lowest up."""
_PIN = 4.3
_PIN_OFFSETS = np.array([(x * far, y * far) for far in (11, 19) for y in (1, -1) for x in (1, -1)])
"""Where a pin's ring may lie from its place (points), in order of choice."""
_HEAD, _FOOT = 12.0, 22.0
_MOST_LABELS = 300


def _border(plan: PlanFigure) -> tuple[float, float]:
    """The room (points) beside and above the floor, for names and coordinates."""
    if plan.changes:
        return 28.0, 9.0
    return (80.0, 28.0) if plan.as_imported else (52.0, 20.0) if plan.detailed else (4.0, 3.0)


def plan_height(plan: PlanFigure, _: Fonts, width: float) -> float:
    """The height that a plan needs at a width, both in points."""
    beside, above = _border(plan)
    small = min(0.5 * width, 170) if plan.changes else 205.0
    tallest = 0.8 * width if plan.as_imported else 430.0 if plan.detailed else small
    across, up = plan.bounds[2:] - plan.bounds[:2]
    return min(float(up / across) * (width - 2 * beside), tallest) + 2 * above + _HEAD + _FOOT


def draw_plan(canvas: Canvas, fonts: Fonts, plan: PlanFigure, width: float, height: float) -> None:
    """Draw a plan in a box at the canvas's origin, whose size is in points."""
    corners, room = plan.bounds.reshape(2, 2), np.array([width, height - _HEAD - _FOOT])
    scale = float(((room - 2 * np.array(_border(plan))) / np.ptp(corners, axis=0)).min())
    centre = room / 2 + (15 * plan.as_imported, _FOOT)
    sheet = PlanSheet(canvas, fonts, scale, centre - corners.mean(axis=0) * scale, width, [], _FOOT, height - _HEAD)
    draw_title(canvas, fonts, plan.title, width, height, align=0.5)
    canvas.saveState()
    sheet.fill(plan.floor.outline, _SOLID)
    if plan.as_imported:
        _draw_import(sheet, plan.floor, height)
        heights.draw_stairs(sheet, plan)
    else:
        _draw_floor(sheet, plan)
    _draw_doors(sheet, plan)
    mark_changes(sheet, plan.changes)
    if plan.people is not None:
        sheet.dots(plan.people, _PEOPLE, max(0.36 * scale, 1.0))
    sheet.stroke([route for _, route in plan.routes], _ROUTE, 0.9)
    for label, route in plan.routes:
        sheet.dots(start := shapely.get_coordinates(route)[:1], _ROUTE, 3.2)
        any(sheet.label(sheet.at(start[0]) + np.array([0, up]), [label], black, BOLD) for up in (7, -7))
    if plan.detailed:
        _draw_names(sheet, plan)
    for label, point in plan.pins:
        rings = sheet.at(point) + _PIN_OFFSETS
        ring = next((each for each in rings if sheet.reserve((*(each - _PIN), *(each + _PIN)))), rings[0])
        _draw_pin(canvas, fonts, label, sheet.at(point), ring)
    canvas.restoreState()
    if not plan.as_imported:
        _draw_foot(sheet, plan, width)


def _draw_floor(sheet: PlanSheet, plan: PlanFigure) -> None:
    floor = plan.floor
    sheet.fill(floor.walkable, white)
    if plan.detailed:
        heights.tint_platforms(sheet, floor)
    if plan.overlay:
        _draw_overlay(sheet, plan.overlay, floor)
    if plan.detailed:
        drawn = [lines for role, lines in floor.linework.items() if role != "other"]
        view = floor_bounds(floor) + np.array([-14, -14, 14, 14]) / sheet.scale
        sheet.stroke(shapely.clip_by_rect(drawn, *view), _LINES, 0.2)
    tint_changes(sheet, plan.changes)
    sheet.stroke(floor.walkable.boundary, black, 0.45 if plan.detailed else 0.25)
    heights.draw_stairs(sheet, plan)


def _draw_import(sheet: PlanSheet, floor: Floor, height: float) -> None:
    """The floor on axes of the study's coordinates, with the parts that no exit serves, its lines and its seats."""
    parts = shapely.get_parts(floor.walkable)
    exits = shapely.multilinestrings([door.line for door in floor.exits]) if floor.exits else None
    cut_off = ~shapely.dwithin(parts, exits, 0.05) & bool(floor.exits)
    sheet.fill(parts[~cut_off], _FLOOR)
    sheet.fill(parts[cut_off], _CUT_OFF)
    farthest = round(max(floor_bounds(floor)[1::2], key=abs))
    box = np.array([[22 + sheet.fonts.width(tick_label(farthest), SMALL), _FOOT], [sheet.width - 8, height - _HEAD]])
    view = (box - sheet.offset) / sheet.scale
    axes = Axes(sheet.canvas, sheet.fonts, *box.ravel(), *map(tuple, view.T))
    sheet.canvas.setFillColor(black)
    axes.draw(with_unit(tr("x"), "m"), with_unit(tr("y"), "m"), max(int((axes.top - axes.bottom) / 34), 2))
    axes.draw_fine_ticks()
    sheet.stroke(floor.walkable.boundary, _LINES, 0.4)
    for role, (colour, weight) in _LINEWORK.items():
        if role in floor.linework:
            sheet.stroke(shapely.clip_by_rect(floor.linework[role], *view.ravel()), colour, weight)
    sheet.stroke([lane.line for lane in floor.lanes], _SEAT, 0.6)
    sheet.dots(np.array([seat.at for seat in floor.seats]), _SEAT, 2)


def import_legend(fonts: Fonts, width: float) -> Legend:
    """The legend to plans that are drawn `as_imported`, within a width in points."""
    entries: list[tuple[str, Sample]] = [
        (tr("floor"), area_sample(_FLOOR)),
        (tr("no exit on this floor from here"), area_sample(_CUT_OFF)),
        (tr("solid or left out"), area_sample(_SOLID)),
        (tr("wall"), line_sample(_LINEWORK["walls"][0], 1)),
        (tr("window"), line_sample(_LINEWORK["glazing"][0], 1)),
        (tr("unknown line"), line_sample(_LINEWORK["other"][0], 1)),
        (tr("exit"), line_sample(_EXIT, 3)),
        (tr("door (width, m)"), line_sample(_DOOR, 1.2)),
        (tr("opening, kept shut"), line_sample(_OPENING, 3)),
        (tr("seat and lane"), line_sample(_SEAT, 0.6)),
        (tr("finding"), lambda canvas: _draw_pin(canvas, fonts, "1", (9, 2.3), (9, 2.3))),
    ]
    return Legend(entries, fonts, width)


def _draw_pin(canvas: Canvas, fonts: Fonts, label: str, place: Iterable[float], ring: Iterable[float]) -> None:
    """A label in a ring, with a line to a place. Both are points of the page."""
    x, y = ring
    canvas.setStrokeColor(LIMIT)
    canvas.setLineWidth(0.6)
    canvas.line(*place, x, y)
    canvas.setFillColor(white)
    canvas.circle(x, y, _PIN, fill=1)
    canvas.setFillColor(LIMIT)
    fonts.draw(canvas, x, y - 2, label, 5.5, align=0.5)


def _picture(pixels: np.ndarray) -> ImageReader:
    return ImageReader(Image.fromarray(np.ascontiguousarray(pixels[..., :3])))


def _draw_overlay(sheet: PlanSheet, overlay: Overlay, floor: Floor) -> None:
    """Each cell is several pixels, so that a viewer which smooths pictures still shows cells."""
    canvas, frame = sheet.canvas, overlay.frame
    zoom = min(max(600 // max(frame.shape), 1), 4)
    pixels = overlay.colours(overlay.values.T[::-1]).repeat(zoom, axis=0).repeat(zoom, axis=1)
    canvas.saveState()
    sheet.clip(floor.walkable)
    canvas.translate(*sheet.at(frame.origin))
    canvas.rotate(math.degrees(frame.angle))
    canvas.drawImage(_picture(pixels), 0, 0, *(np.array(frame.shape) * CELL * sheet.scale))
    canvas.restoreState()


def _ways_out(plan: PlanFigure) -> list[tuple[Door, Color]]:
    """The exits, stair doors, refuges and lifts, and an import's openings, each with its colour."""
    ways = [(door, _EXIT) for door in plan.floor.exits]
    ways += [(door, _STAIR) for door in (*plan.landings, *plan.floor.refuges)]
    ways += [(door, heights.LIFT) for door in plan.lifts]
    ways += [(door, _OPENING) for door in plan.floor.openings if plan.as_imported]
    return [(door, LIMIT if door.name in plan.closed else colour) for door, colour in ways]


def _draw_doors(sheet: PlanSheet, plan: PlanFigure) -> None:
    if plan.detailed:
        sheet.stroke([door.line for door in plan.floor.doors], _DOOR, 1.2)
        heights.draw_slopes(sheet, plan.floor)
    for door, colour in _ways_out(plan):
        sheet.stroke(door.line, colour, 3 if plan.detailed else 2)
    for door in (*plan.floor.doors, *(door for door, _ in _ways_out(plan))):
        if door.name in plan.closed and not plan.changes:
            sheet.cross(door.line.centroid.coords[0], LIMIT)


def _draw_names(sheet: PlanSheet, plan: PlanFigure) -> None:
    """Label the ways out, the stairs, the heights, the rooms that their names fit into, and an import's doors."""
    floor = plan.floor
    for door, colour in _ways_out(plan)[:_MOST_LABELS]:
        if door in plan.landings and any(stair.name == door.name for stair in plan.stairs):
            continue
        is_onto_stair = door in plan.landings  # It goes by its stair's name, but has a width of its own.
        size = tr("door {width:.2f m}", width=door.width) if is_onto_stair else tr("{width:.2f m}", width=door.width)
        lines = [*sheet.wrapped(door.name, BOLD), size]
        lines += [gate_name(door)] * (door.kind != "door")
        _label_door(sheet, floor, door, lines, colour, BOLD)
    for door in (door for door in floor.doors if door.kind != "door"):
        _label_door(sheet, floor, door, [*sheet.wrapped(door.name, BOLD), gate_name(door)], _DOOR, BOLD)
    heights.label_stairs(sheet, plan)
    heights.label_heights(sheet, floor)
    for room in sorted(floor.rooms, key=lambda room: -room.area.area)[:_MOST_LABELS] if not plan.routes else ():
        across = np.ptp(np.reshape(room.area.bounds, (2, 2)), axis=0)[0] * sheet.scale
        if across > (10 if plan.as_imported else 20):
            across = max(across, 45) if plan.as_imported else across
            lines = sheet.wrapped(room.name, REGULAR, across)
            any(sheet.label(sheet.at(room.anchor) + np.array([0, up]), lines, black) for up in (0, 7, -7))
    for door in floor.doors[:_MOST_LABELS] if plan.as_imported else ():
        _label_door(sheet, floor, door, [figure(door.width, ".2f (m)")], _DOOR, REGULAR)


def _label_door(sheet: PlanSheet, floor: Floor, door: Door, lines: Sequence[str], colour: Color, font: str) -> None:
    """On the side that is not floor, if it has room. Only a label that names its door may stand further off."""
    centre, normal = np.array(door.line.centroid.coords[0]), door_axes(door.line)[2]
    normal = -normal if shapely.contains_xy(floor.walkable, *(centre + 0.4 * normal)) else normal
    gap, reaches = (4, (1, -1, 2.4, -2.4)) if len(lines) > 1 else (2.5, (1, -1))
    reach = float(np.abs(normal) @ sheet.size(lines, font)) / 2 + gap
    is_written = any(sheet.label(sheet.at(centre) + far * reach * normal, lines, colour, font) for far in reaches)
    if len(lines) > 1 and not is_written:
        sheet.label_beside(sheet.at(np.reshape(door.line.bounds, (2, 2))), lines, colour, font)


def _draw_foot(sheet: PlanSheet, plan: PlanFigure, width: float) -> None:
    """The scale bar, and beside it the colour scale or the legend."""
    canvas, draw = sheet.canvas, sheet.fonts.draw
    metres = ticks(0, converted(min(0.3 * width, 110) / sheet.scale, "m"), 3)[1] / converted(1.0, "m")
    canvas.setStrokeColor(black)
    canvas.setLineWidth(0.4)
    for half in (0, 1):
        canvas.rect(4 + half * metres * sheet.scale / 2, 13, metres * sheet.scale / 2, 3, fill=1 - half)
    draw(canvas, 4, 5, figure(metres, "g m"), SMALL)
    if plan.overlay and plan.overlay.graded:
        _draw_grades(sheet, plan.overlay, 0.3 * width, min(0.7 * width, 240))
    elif overlay := plan.overlay:
        (low, high), unit = (converted(end, overlay.unit) for end in overlay.span), shown_unit(overlay.unit)
        left, length = 0.3 * width, 0.7 * width - 12 - sheet.fonts.width(unit, SMALL)
        canvas.drawImage(_picture(overlay.colours(np.linspace(*overlay.span, 64)[None])), left, 12, length, 5)
        canvas.rect(left, 12, length, 5)
        draw(canvas, left + length + 5, 12, unit, SMALL)
        for value in ticks(low, high, 4) if high > low else [low]:
            x = left + length * (value - low) / ((high - low) or 1)
            polyline(canvas, [(x, 12), (x, 10)])
            draw(canvas, x, 3.5, tick_label(value), SMALL, align=0.5)
    elif plan.changes:
        Legend(change_legend(plan.changes), sheet.fonts, 0.67 * width).draw(canvas, 0.33 * width, 3)
    elif plan.detailed:
        entries: list[tuple[str, Sample]] = [(tr("exit"), line_sample(_EXIT, 3))] * bool(plan.floor.exits)
        entries += [(tr("door"), line_sample(_DOOR, 1.2))] * bool(plan.floor.doors)
        if plan.landings or plan.floor.refuges:
            entries.append((tr("way onto a stair, or refuge"), line_sample(_STAIR, 3)))
        entries += [(tr("lift"), line_sample(heights.LIFT, 3))] * bool(plan.lifts) + list(heights.height_legend(plan))
        Legend(entries, sheet.fonts, 0.7 * width).draw(canvas, 0.3 * width, 4)


def _draw_grades(sheet: PlanSheet, overlay: Overlay, left: float, width: float) -> None:
    """A box for each level of service, with the densities between them: above for floors, and below for stairs."""
    canvas, draw = sheet.canvas, sheet.fonts.draw
    rows = {tr("floors"): (WALKWAY, 16.5), tr("stairs"): (STAIR, 1.5)}
    box = (width - 12 - sheet.fonts.width(unit := shown_unit("people/m²"), 5.5)) / len(LETTERS)
    for place, (letter, ink) in enumerate(zip(LETTERS, overlay.colours(np.arange(len(LETTERS))), strict=True)):
        canvas.setFillColor(Color(*(ink[:3] / 255).tolist()))
        canvas.rect(left + place * box, 7.5, box, 7.5, fill=1)
        canvas.setFillColor(black)
        draw(canvas, left + (place + 0.5) * box, 9, letter, SMALL, align=0.5)
    end = left + len(LETTERS) * box + 4
    draw(canvas, end, 9, unit, 5.5)
    for title, (areas, y) in rows.items():
        draw(canvas, end, y, title, 5.5)
        for place, area in enumerate(areas, 1):
            draw(
                canvas,
                left + place * box,
                y,
                figure(*conversion("people/m²").with_format(1 / area, ".2f")),
                5.5,
                align=0.5,
            )
