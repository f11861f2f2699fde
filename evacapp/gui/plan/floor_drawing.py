"""Painting a floor, and the maps that lie over it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import shapely
from PySide6.QtGui import QColor, QImage

from evacapp.building import Door
from evacapp.building.openings import axes
from evacapp.grid.frame import Frame
from evacapp.gui.plan.canvas import CanvasLegend
from evacapp.gui.plan.floor_stairs import FloorStair
from evacapp.gui.plan.height_drawing import paint_heights, paint_slope, paint_stair
from evacapp.gui.plan.painter import PlanPainter, as_image
from evacapp.gui.theme import colour
from evacapp.report.document.figures import INKS, Overlay, PlanFigure
from evacapp.results.crowding.density import PERIOD, SIDE
from evacapp.results.crowding.service_levels import LETTERS, STAIR, WALKWAY
from evacapp.results.maps import Maps
from evacapp.text.conversions import conversion
from evacapp.text.message import figure, joined, tr, translated
from evacapp.text.units import converted, shown_unit

_KINDS = (*INKS[:6], "#882255", "#44aa99", "#999933", "#332288", "#777777")
"""Okabe and Ito's colours, and then some of Paul Tol's."""


def category_colours(numbers: np.ndarray) -> np.ndarray:
    """An RGBA colour for each of some numbers, such as those of groups or exits."""
    return np.array([QColor(ink).getRgb() for ink in _KINDS], np.uint8)[numbers % len(_KINDS)]


def category_legend(title: str, names: Sequence[str]) -> CanvasLegend:
    """The legend of names that are coloured by `category_colours`."""
    return CanvasLegend(title, names, [QColor(*ink) for ink in category_colours(np.arange(len(names))).tolist()])


def _with_unit(value: float, unit: str) -> str:
    return tr("{value:,.4g} {unit}", value=converted(value, unit), unit=shown_unit(unit))


def scale_legend(title: str, overlay: Overlay) -> CanvasLegend:
    """The legend of an overlay's colour scale, or of its levels of service."""
    if overlay.graded:
        return _service_legend(title, overlay)
    ramp = as_image(overlay.colours(np.linspace(*overlay.span, 64))[None])
    return CanvasLegend(
        translated(title),
        [figure(converted(overlay.span[0], overlay.unit), ",.4g"), _with_unit(overlay.span[1], overlay.unit)],
        ramp=ramp,
    )


def _service_legend(title: str, overlay: Overlay) -> CanvasLegend:
    def density(area: float) -> str:
        return figure(*conversion("people/m²").with_format(1 / area, ".2f"))

    names = [
        tr("{level}: up to {floor} (stairs {stair})", level=level, floor=density(floor), stair=density(stair))
        for level, floor, stair in zip(LETTERS, WALKWAY, STAIR, strict=False)
    ]
    names += [
        tr("{level}: denser", level=LETTERS[-1]),
        tr("{unit}, {side:g m} square, {period:g s}", unit=shown_unit("people/m²"), side=SIDE, period=PERIOD),
        tr("Fruin's limits, second-hand"),
    ]
    inks = overlay.colours(np.append(np.arange(len(LETTERS)), [np.nan] * 2))
    return CanvasLegend(translated(title), names, [QColor(*ink) for ink in inks.tolist()])


@dataclass(frozen=True, eq=False)
class Heatmap:
    """A map as it is shown. `values` are by [column, row], and `names` stand for them where they are kinds.

    `inks` gives the RGBA colours of values. On stairs the map is `patches`, with their `patch_values`.
    """

    frame: Frame
    values: np.ndarray
    image: QImage
    legend: CanvasLegend | None
    inks: Callable[[np.ndarray], np.ndarray]
    unit: str = ""
    names: Sequence[str] = ()
    patches: np.ndarray = field(default_factory=lambda: np.empty((0, 4, 2)))
    patch_values: np.ndarray = field(default_factory=lambda: np.empty(0))

    def with_stairs(self, maps: Maps, name: str, stairs: Sequence[FloorStair], *, zero: bool = True) -> "Heatmap":
        """This map, carried on over some stairs. Without `zero`, cells of that value are left blank."""
        found = [stair.cells(maps, name) for stair in stairs if stair.level < len(maps.frames)]
        if not found:
            return self
        patches, values = map(np.concatenate, zip(*found, strict=True))
        kept = zero | (values != 0)
        return replace(self, patches=patches[kept], patch_values=values[kept])

    def reading(self, point: np.ndarray) -> str:
        """The value at a point, in words."""
        column, row = np.floor(self.frame.to_lattice(point)).astype(int)
        inside = 0 <= column < self.frame.shape[0] and 0 <= row < self.frame.shape[1]
        value = self.values[column, row] if inside else np.nan
        under = self.patch_values[shapely.intersects_xy(shapely.polygons(self.patches), *point)]
        if not self.legend or np.isnan(value := under[-1] if len(under) else value):
            return ""
        shown = self.names[int(value)] if self.names else _with_unit(value, self.unit)
        return tr("{title}: {value}", title=self.legend.title, value=shown)


def pointer_text(point: Sequence[float] | np.ndarray, reading: str) -> str:
    """A map's reading, if there is one, and the pointer's place (m), for the status bar."""
    return joined([reading, tr("x {x:,.2f m}, y {y:,.2f m}", x=point[0], y=point[1])], "    ")


def scale_heatmap(title: str, overlay: Overlay, *, contoured: bool = False) -> Heatmap:
    """A map of values on a colour scale; with `contoured`, also with 20 contour lines."""
    pixels = overlay.colours(overlay.values)
    if contoured:
        band = np.floor(20 * (overlay.values - overlay.span[0]) / (np.ptp(overlay.span) or 1))
        edge = (np.abs(np.diff(band, axis=0, prepend=np.nan)) > 0) | (np.abs(np.diff(band, axis=1, prepend=np.nan)) > 0)
        pixels[edge, :3] = pixels[edge, :3] // 2 + 127
    image = as_image(pixels.swapaxes(0, 1))
    legend, names = scale_legend(title, overlay), tuple(LETTERS) if overlay.graded else ()
    return Heatmap(overlay.frame, overlay.values, image, legend, overlay.colours, overlay.unit, names)


def category_heatmap(title: str, frame: Frame, values: np.ndarray, names: Sequence[str]) -> Heatmap:
    """A map whose values are places in `names`. With no names it is a faint pattern, with no legend."""

    def inks(kinds: np.ndarray) -> np.ndarray:
        pixels = category_colours(np.nan_to_num(kinds).astype(int))
        pixels[..., 3] = np.where(np.isnan(kinds), 0, 120 if names else 45 * np.nan_to_num(kinds))
        return pixels

    made = Heatmap(frame, values, as_image(inks(values).swapaxes(0, 1)), None, inks, names=names)
    return replace(made, legend=category_legend(title, names)) if names else made


def paint_ground(painter: PlanPainter, plan: PlanFigure, stairs: Sequence[FloorStair], heatmap: Heatmap | None) -> None:
    """Paint a floor's area, stairs, slopes, platforms and walls, with any map under their lines."""
    floor = plan.floor
    painter.fill(floor.outline, colour("solid"))
    painter.fill(floor.walkable, colour("floor"))
    for slope in floor.slopes:
        painter.fill(slope.area & floor.walkable, colour("stair", 0.15))
    for tier in floor.tiers:
        painter.fill(tier.area, colour("stair", 0.06))
    if heatmap is not None:
        painter.cells(heatmap.frame, heatmap.image, floor.walkable)
    for stair in stairs:
        painter.fill(stair.shown.footprint - floor.walkable, colour("floor"))
        painter.fill(stair.shown.footprint, colour("stair", 0.06))
    if heatmap is not None:
        painter.patches(heatmap.patches, heatmap.inks(heatmap.patch_values))
    painter.lines(floor.walkable, colour("text", 0.8))
    for slope in floor.slopes:
        paint_slope(painter, floor, slope)
    for stair in stairs:
        if heatmap is not None:  # Its own colour would be lost on a dark map.
            painter.lines(stair.shown.footprint, colour("floor"), 3)
        paint_stair(painter, stair.shown, colour("bad" if stair.shown.name in plan.closed else "stair"))


def paint_fittings(painter: PlanPainter, plan: PlanFigure, stairs: Sequence[FloorStair]) -> None:
    """Paint the doors, and the names of the ways out, the stairs, the lifts and the rooms."""
    floor, weight = plan.floor, float(np.clip(0.12 * painter.view.scale, 2.5, 6))
    painter.lines(shapely.MultiLineString([door.line for door in floor.doors]), colour("door"), weight)
    drawn = {stair.shown.name for stair in stairs}
    inks = {"good": floor.exits, "stair": (*plan.landings, *floor.refuges), "lift": plan.lifts, "doubt": floor.openings}
    for ink, doors in inks.items():
        for door in doors:
            shut = door.name in plan.closed
            painter.lines(door.line, colour("bad" if shut else ink), weight, dashed=shut or ink == "doubt")
            if ink != "doubt" and (ink == "lift" or door.name not in drawn):
                _write_name(painter, plan, door.name, _beside(painter, plan, door), ink)
    for stair in stairs:
        name, (left, bottom, right, top) = stair.shown.name, stair.shown.footprint.bounds
        if stair.exit_line is not None:
            shut = name in plan.closed
            painter.lines(stair.exit_line, colour("bad" if shut else "good"), weight, dashed=shut)
        way = tr("{name}, up", name=name) if stair.shown.leads_up else tr("{name}, down", name=name)
        x, y, gap = (left + right) / 2, (bottom + top) / 2, 12 / painter.view.scale
        aside = gap + painter.qt.fontMetrics().horizontalAdvance(translated(way)[:40]) / 2 / painter.view.scale
        for at in ((x, top + gap), (x, bottom - gap), (left - aside, y), (right + aside, y)):
            if _write_name(painter, plan, name, at, "stair", translated(way)):
                break
    for room in sorted(floor.rooms, key=lambda room: -room.area.area)[:400]:
        painter.text(room.anchor, room.name, colour("faint"), room=room.area.bounds[2] - room.area.bounds[0])
    paint_heights(painter, floor)


def _write_name(
    painter: PlanPainter, plan: PlanFigure, name: str, at: Sequence[float], ink: str, words: str = ""
) -> bool:
    shut = name in plan.closed
    return painter.text(at, tr("{name} (lost)", name=name) if shut else words or name, colour("bad" if shut else ink))


def _beside(painter: PlanPainter, plan: PlanFigure, door: Door) -> tuple[float, ...]:
    """A point for a door's name, off the floor if there is such a side."""
    middle, left = np.array(door.line.centroid.coords[0]), axes(door.line)[2]
    side = -left if shapely.contains_xy(plan.floor.walkable, *(middle + 0.5 * left)) else left
    reach = painter.qt.fontMetrics().horizontalAdvance(door.name[:40]) / 2 + 10, 14
    return tuple(middle + side * reach / painter.view.scale)
