"""Painting what leaves a floor's level: its stairs, slopes and platforms."""

import numpy as np
import shapely
from PySide6.QtGui import QColor

from evacapp.building import Floor, Slope
from evacapp.gui.plan.painter import PlanPainter
from evacapp.gui.theme import colour
from evacapp.report.document.figures import PlanStair
from evacapp.text.message import figure, tr

_LEAST_TREAD = 3
"""Treads that are narrower than this many pixels are left out."""
_LABELLED = 0.7
"""A level part that is twice this wide (m) shows its height."""


def paint_stair(painter: PlanPainter, stair: PlanStair, ink: QColor) -> None:
    """Paint a stair's outline, its treads, and an arrow that leads away from the floor."""
    faint = QColor(ink)
    faint.setAlphaF(0.45)
    for part in stair.parts:
        risers = part.risers(stair.riser) if stair.riser else []
        if risers and part.line.length / len(risers) * painter.view.scale > _LEAST_TREAD:
            painter.lines(shapely.MultiLineString(risers), faint)
        if part.is_flight and not stair.is_assumed:
            painter.lines(part.footprint, faint)
    painter.lines(stair.footprint, ink, 1.3, dashed=stair.is_assumed)
    if flights := [n for n, part in enumerate(stair.parts) if part.is_flight]:
        climb = stair.parts[flights[0] : flights[-1] + 1]
        painter.arrow(shapely.get_coordinates([part.line for part in climb])[:: 1 if stair.leads_up else -1], ink)


def paint_slope(painter: PlanPainter, floor: Floor, slope: Slope) -> None:
    """Paint the treads of a slope and the way up it, if that is known."""
    if slope.uphill is None or (ground := slope.area & floor.walkable).is_empty:
        return
    uphill, corners = np.array(slope.uphill), shapely.get_coordinates(slope.area)
    if slope.kind == "steps" and slope.tread * painter.view.scale > _LEAST_TREAD:
        along, across = (corners - corners[0]) @ uphill, uphill[::-1] * (-1, 1) * np.ptp(corners, axis=0).sum()
        steps = np.linspace(along.min(), along.max(), max(round(np.ptp(along) / slope.tread), 1) + 1)
        ends = corners[0] + steps[:, None, None] * uphill + np.outer((-1, 1), across)
        treads = shapely.get_parts(shapely.intersection(shapely.linestrings(ends), ground))
        painter.lines(shapely.multilinestrings(treads[shapely.length(treads) > 0]), colour("stair", 0.3))
    for part in shapely.get_parts(slope.area):
        middle = shapely.get_coordinates(part.centroid if part.contains(part.centroid) else part.point_on_surface())
        along = (shapely.get_coordinates(part) - middle) @ uphill
        painter.arrow(middle + np.outer((0.8 * along.min(), 0.8 * along.max()), uphill), colour("stair"))


def paint_heights(painter: PlanPainter, floor: Floor) -> None:
    """Write the height above its floor on each raised or sunken part that has room for it."""
    for tier in sorted(floor.tiers, key=lambda tier: -tier.area.area)[:200]:
        if not (inner := tier.area.buffer(-_LABELLED)).is_empty:
            x, y = inner.point_on_surface().coords[0]
            words = figure(tier.height, "+.2f m")
            if floor.elevation:
                level = floor.elevation + tier.height
                words = tr("{height:+.2f m} (level {level:+.2f m})", height=tier.height, level=level)
            for lower in (0, 18):  # The name of a room may be there already.
                if painter.text((x, y - lower / painter.view.scale), words, colour("stair")):
                    break
