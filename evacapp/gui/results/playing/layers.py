"""What lies over the floors and stairs: an outcome's map, a model's field, or the smoke."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtGui import QColor

from evacapp.gui.backend.replaying.played import VISIBILITIES, SmokeBands
from evacapp.gui.plan.canvas import CanvasLegend
from evacapp.gui.plan.floor_drawing import Heatmap, scale_heatmap
from evacapp.gui.plan.floor_stairs import FloorStair
from evacapp.gui.plan.painter import as_image
from evacapp.gui.theme import is_dark
from evacapp.gui.view3d.scene import MapPiece
from evacapp.models.interface import FieldMap
from evacapp.report.document.figures import Overlay
from evacapp.report.figures.plans import overlay_of
from evacapp.results.assessment import Outcome
from evacapp.results.maps import TITLES, Maps
from evacapp.text.message import tr, tr_noop, translated

FIELDS = (
    tr_noop("Discomfort"),
    tr_noop("Density"),
    tr_noop("Mean velocity"),
    tr_noop("Speed"),
    tr_noop("Cost"),
    tr_noop("Potential"),
)
"""Continuum Crowds' fields, by the English names under which `jobs.fields` gives them."""
Fields = tuple[Maps, dict[str, FieldMap], np.ndarray]
"""What `jobs.fields` gives."""
_COUNTS = ("occupation", "movement", "stagnation", "conflict", "stranded")
_SMOKE = "smoke"
_OPACITIES = np.array([0, 50, 100, 150, 200])
"""Of each band of smoke, from 0 to 255."""


@dataclass(frozen=True, eq=False)
class MapLayer:
    """The map `name` of some `maps`, which `heatmap_of` colours for a level. Without `zero`, that value is blank.

    `arrows` are the points (m) and the ways of the maps' cells.
    """

    maps: Maps
    name: str
    heatmap_of: Callable[[int], Heatmap]
    zero: bool = True
    arrows: tuple[np.ndarray, np.ndarray] | None = None

    def on_plan(self, level: int, stairs: Sequence[FloorStair]) -> Heatmap:
        """As the plan of a floor shows it, with its stairs."""
        return self.heatmap_of(level).with_stairs(self.maps, self.name, stairs, zero=self.zero)

    def pieces(self) -> list[MapPiece]:
        """As the 3D view shows it, on each level that it has anything to show on."""
        values = self.maps.values[self.name]
        levels = np.unique(self.maps.level[~np.isnan(values) & (self.zero | (values != 0))]).tolist()
        return [(level, self.maps.frames[level], self.heatmap_of(level).image) for level in levels]


def outcome_layers(outcomes: Sequence[Outcome], name: str) -> list[MapLayer | None]:
    """A map of each of some outcomes that has it, on one colour scale."""
    scales = {each: overlay_of(each, name, [0]) for each in outcomes if name in each.maps.values}
    ends, zero = [end for scale in scales.values() for end in scale.span], name not in _COUNTS

    def layer(outcome: Outcome) -> MapLayer:
        def heatmap_of(level: int) -> Heatmap:
            if level < len(outcome.building.floors):
                overlay = overlay_of(outcome, name, [level])
            else:
                values = outcome.maps.image(name, level)
                values = np.where(zero | (values != 0), values, np.nan)
                overlay = replace(scales[outcome], frame=outcome.maps.frames[level], values=values)
            return scale_heatmap(TITLES[name][0], replace(overlay, span=(min(ends), max(ends))))

        return MapLayer(outcome.maps, name, heatmap_of, zero)

    return [layer(outcome) if outcome in scales else None for outcome in outcomes]


def field_layer(fields: Fields, name: str) -> MapLayer:
    """One of Continuum Crowds' fields."""
    maps, field, points = fields[0], fields[1][name], fields[2]
    span = 0.0, float(np.nan_to_num(field.values, posinf=0).max())

    def heatmap_of(level: int) -> Heatmap:
        overlay = Overlay(maps.frames[level], maps.image(name, level), field.unit, span)
        return scale_heatmap(tr(name), overlay, contoured=field.contoured)

    return MapLayer(maps, name, heatmap_of, arrows=None if field.arrows is None else (points, field.arrows))


def smoke_frame(smoke: SmokeBands, time: float) -> int:
    """The number of the frame of smoke that people meet at a time (s)."""
    return min(int(time / smoke.interval), len(smoke.bands) - 1)


def smoke_layer(smoke: SmokeBands, frame: int) -> MapLayer:
    """A frame of smoke. A square that a wall cuts in two shows its thicker half."""
    maps, legend = replace(smoke.cells, values={_SMOKE: smoke.bands[frame].astype(float)}), smoke_legend()
    names = tr("over {metres:g m}", metres=VISIBILITIES[0]), *legend.names

    def heatmap_of(level: int) -> Heatmap:
        bands = maps.image(_SMOKE, level)
        return Heatmap(maps.frames[level], bands, as_image(_smoke_inks(bands.T)), legend, _smoke_inks, names=names)

    return MapLayer(maps, _SMOKE, heatmap_of, zero=False)


def smoke_legend() -> CanvasLegend:
    """The legend of the bands of smoke."""
    names = [translated(tr("under {metres:g m}", metres=metres)) for metres in VISIBILITIES]
    inks = _smoke_inks(np.roll(np.arange(len(_OPACITIES)), -1))
    names.append(translated(tr("none: clearer, or no fire data")))
    return CanvasLegend(translated(tr("Visibility in smoke")), names, [QColor(*ink) for ink in inks.tolist()])


def _smoke_inks(bands: np.ndarray) -> np.ndarray:
    grey = np.full((len(_OPACITIES), 3), (200, 195, 185) if is_dark() else (70, 66, 60))
    return np.asarray(np.column_stack([grey, _OPACITIES]).astype(np.uint8)[np.nan_to_num(bands).astype(int)])
