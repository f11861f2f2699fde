"""A picture of what was understood of a drawing, on which the engineer checks the guesses and reads off points."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from reportlab.lib.styles import ParagraphStyle

from evacapp.building import Building, Floor, Stair
from evacapp.findings import Finding
from evacapp.report.document.figures import PlanFigure
from evacapp.report.drawing.fonts import REGULAR, Fonts
from evacapp.report.drawing.layout import DrawnBox, figure_rows
from evacapp.report.drawing.pictures import MARGIN, boxes_png
from evacapp.report.drawing.plans import import_legend
from evacapp.report.figures.plans import plan_of
from evacapp.runtime.files import write_bytes
from evacapp.text.message import joined, tr, tr_plural

_DOTS_PER_INCH = 130
_WIDTHS = {1: 1152.0, 2: 1728.0, 4: 2304.0}
"""The picture's width in points, by its number of columns."""
_MOST_FINDINGS, _MOST_PINS, _LONGEST_NOTE = 40, 30, 700
_NOTE = ParagraphStyle("", fontName=REGULAR, fontSize=8.5, leading=11, leftIndent=24, firstLineIndent=-14)


def write_preview(
    floors: Sequence[Floor], findings: Sequence[Finding], path: Path, stairs: Sequence[Stair] = ()
) -> None:
    """Write a PNG with a panel for each floor, and the findings numbered beneath."""
    fonts, columns = Fonts(), 1 if len(floors) == 1 else 2 if len(floors) <= 8 else 4
    width = _WIDTHS[columns] - 2 * MARGIN
    legend = import_legend(fonts, width - 10)
    building = Building(tuple(floors), tuple(stairs))
    plans = [
        replace(imported_plan(floor, findings), landings=plan.landings, stairs=plan.stairs)
        for level, floor in enumerate(floors)
        for plan in [plan_of(building, level)]
    ]
    boxes = figure_rows(plans, fonts, width, columns)
    boxes.append(DrawnBox(width, legend.height + 10, lambda canvas: legend.draw(canvas, bottom=6)))
    for note in _notes(findings):
        boxes.append(fonts.paragraph(note[:_LONGEST_NOTE] + "…" * (len(note) > _LONGEST_NOTE), _NOTE))
    write_bytes(path, boxes_png(boxes, _WIDTHS[columns], _DOTS_PER_INCH))


def imported_plan(floor: Floor, findings: Sequence[Finding]) -> PlanFigure:
    """A floor as it was imported, with each finding's number at the places on it that the finding is about."""
    pins = [
        (str(number), point)
        for number, finding in enumerate(findings[:_MOST_FINDINGS], 1)
        if (place := finding.place) and place.floor == floor.name and place.x is not None
        for point in finding.values.get("points", [(place.x, place.y)])[:_MOST_PINS]
    ]
    title = tr("{floor}: {area:,.0f m²} of floor", floor=floor.name, area=floor.walkable.area)
    return PlanFigure(title, floor, detailed=True, as_imported=True, pins=pins)


def _notes(findings: Sequence[Finding]) -> Iterator[str]:
    for number, finding in enumerate(findings[:_MOST_FINDINGS], 1):
        yield joined([f"{number}.", finding.message])
    if len(findings) > _MOST_FINDINGS:
        yield tr_plural("… and {count} more.", "… and {count} more.", len(findings) - _MOST_FINDINGS)
