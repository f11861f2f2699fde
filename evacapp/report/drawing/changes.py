"""Drawing on a plan what a scenario changes."""

from collections.abc import Sequence

import numpy as np
import shapely
from reportlab.lib.colors import HexColor

from evacapp.report.document.figures import PlanChange
from evacapp.report.drawing.axes import LIMIT, Sample, area_sample
from evacapp.report.drawing.fonts import BOLD
from evacapp.report.drawing.plan_sheet import PlanSheet
from evacapp.text.message import tr

_INKS = {
    "lost": (LIMIT, HexColor("#f0a9b3")),
    "changed": (HexColor("#005a9e"), HexColor("#8cc4ee")),
    "people": (HexColor("#6b5d00"), HexColor("#f7efa8")),
    "fire": (HexColor("#a84300"), HexColor("#ffb066")),
    "origin": (HexColor("#a84300"), HexColor("#ffd9b3")),
}
"""The colours of each kind's lines and of its areas."""


def tint_changes(sheet: PlanSheet, changes: Sequence[PlanChange]) -> None:
    """Fill the areas that are changed, the largest first."""
    for change in sorted(changes, key=lambda change: -change.shape.area):
        if change.shape.area:
            parts = shapely.get_parts(change.shape)
            sheet.fill(parts[shapely.area(parts) > 0], _INKS[change.kind][1])


def mark_changes(sheet: PlanSheet, changes: Sequence[PlanChange]) -> None:
    """Outline each change, cross out what is lost, and write the names."""
    boxes = [sheet.at(np.reshape(change.shape.bounds, (2, 2))) + np.array([[-2], [2]]) for change in changes]
    for change, box in zip(changes, boxes, strict=True):
        ink, parts = _INKS[change.kind][0], shapely.get_parts(change.shape)
        sheet.stroke(shapely.get_rings(parts) if change.shape.area else parts, ink, 0.7 if change.shape.area else 3)
        if change.kind == "lost":
            sheet.cross(change.shape.centroid.coords[0], ink)
        if change.kind in ("lost", "changed"):
            sheet.labels.append(tuple(box.ravel()))
    for change, box in zip(changes, boxes, strict=True):
        if change.label:
            lines, ink = sheet.wrapped(change.label, BOLD), _INKS[change.kind][0]
            fits = change.kind not in ("lost", "changed") and (sheet.size(lines, BOLD) < np.ptp(box, axis=0)).all()
            if not (fits and sheet.label(box.mean(axis=0), lines, ink, BOLD)):
                sheet.label_beside(box, lines, ink, BOLD)


def change_legend(changes: Sequence[PlanChange]) -> list[tuple[str, Sample]]:
    """The entries that a plan's legend needs for its changes."""
    words = {
        "lost": tr("lost"),
        "changed": tr("added or altered"),
        "people": tr("people changed"),
        "fire": tr("first to be untenable"),
        "origin": tr("room of the fire"),
    }
    kinds = {change.kind for change in changes}
    return [(label, area_sample(_INKS[kind][1])) for kind, label in words.items() if kind in kinds]
