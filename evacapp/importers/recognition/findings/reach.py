"""The parts of an imported storey from which nobody could leave."""

from collections.abc import Iterator

import numpy as np
import shapely

from evacapp.building import Floor
from evacapp.findings import Finding, Place
from evacapp.importers.drawing import Array
from evacapp.importers.recognition.findings.places import finding_at
from evacapp.importers.shapes import middle, polygons
from evacapp.text.advice import advised
from evacapp.text.message import tr
from evacapp.text.wording import look_at

_SMALLEST_PART = 1.0


def reach_findings(floor: Floor, *, stairs_lead_on: bool) -> Iterator[Finding]:
    """Report the floor that has no way out, as the drawing stands before a study adds exits and stairs to it.

    On a storey with no exit, that is what is cut off from every drawn stair, or from the largest part if none is drawn.
    `stairs_lead_on` says that a stair may be a way out, as it is where there are other storeys.
    """
    parts = polygons(floor.walkable)
    parts = parts[np.argsort(-shapely.area(parts), kind="stable")]
    parts = parts[shapely.area(parts) > _SMALLEST_PART]
    has_exit = shapely.dwithin(parts, shapely.MultiLineString([door.line for door in floor.exits]), 0.05)
    has_stair = shapely.dwithin(parts, floor.linework.get("stairs"), 0.02)
    if floor.exits:
        served = has_exit | (has_stair & stairs_lead_on)
    else:
        served = has_stair if has_stair.any() else np.arange(len(parts)) == 0
    if not served.all():
        yield _cut_off(floor, parts[~served])
    if floor.exits and (points := [middle(part) for part in parts[served & ~has_exit]]):
        message = advised(
            tr('On "{floor}", some floor reaches a drawn stair but no exit.', floor=floor.name),
            look_at(points),
            tr("Check that the stair leads out, or add the missing door to doorways."),
        )
        yield finding_at("stair-only", "warning", message, points, floor=floor.name, unconfirmed=True)
    if stairs_lead_on and not floor.exits and not has_stair.any():
        message = advised(
            tr('On "{floor}", neither an exit nor a drawn stair can be reached.', floor=floor.name),
            tr("Accept an opening, or add an [[exits]] or a [[stairs]] table."),
        )
        yield Finding("storey-sealed", "warning", message, Place(floor.name), unconfirmed=True)


def _cut_off(floor: Floor, lost: Array) -> Finding:
    points, area = [middle(part) for part in lost], float(shapely.area(lost).sum())
    message = advised(
        tr(
            'On "{floor}", {area:,.0f m²} ({share:.0f} % of the floor) have no way out.',
            floor=floor.name,
            area=area,
            share=100 * area / floor.walkable.area,
        ),
        look_at(points),
        tr("Add their doors to doorways, or add those points to voids if nobody is there."),
    )
    return finding_at(
        "sealed-space", "warning", message, points, floor=floor.name, unconfirmed=True, area=round(area, 1)
    )
