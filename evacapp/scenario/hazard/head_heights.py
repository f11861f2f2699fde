"""Choosing the slices of an FDS run that people's heads are in, where floors are raked and on stairs."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from evacapp.findings import Finding, Place
from evacapp.fire.fds import slices as fds
from evacapp.fire.fds.smokeview import FdsRun
from evacapp.grid.cells import Grid
from evacapp.text.advice import advised
from evacapp.text.message import tr
from evacapp.text.wording import listed

BETWEEN_SLICES = 2.0
"""Off a level floor, a head with no slice of its own takes the worse of the next above and below, within this (m)."""
_BAND = 0.1


@dataclass(frozen=True, eq=False)
class HeadBand:
    """The `cells` of a floor or stair, `place`, over which heads are at `z` (m) in the run, and their slices.

    It `is_level` if it is a floor at its own elevation, and `is_between` if the slices lie above or below the heads.
    Unless it `is_sure`, smoke in its slices counts, but clear air in them proves nothing.
    """

    place: str
    z: float
    cells: np.ndarray
    covers: list[fds.Cover]
    is_level: bool
    is_sure: bool
    is_between: bool = False


def head_bands(run: FdsRun, grid: Grid, points: np.ndarray, above: float) -> Iterator[HeadBand]:
    """The bands of every level. `points` are the cells' x and y in the run, and a head's z is its floor's + `above`."""
    floors, stairways = grid.layout.places.building.floors, grid.layout.places.stairways
    for number, level in enumerate(grid.layout.levels):
        cells, datum = grid.cells_on(number), 0.0 if level.is_stair else floors[number].elevation
        is_sure = not (level.is_stair and stairways[number - len(floors)].is_assumed)
        steps = np.round((grid.xyz[cells, 2] - datum) / _BAND)
        for step in np.unique(steps):
            own, z = cells[steps == step], round(float(datum + step * _BAND + above), 6)
            band = HeadBand(level.name, z, own, fds.choose(run, points[own], z), not (step or level.is_stair), is_sure)
            yield band
            if not band.is_level:
                yield from (other for other in _between(run, band, points[own]) if other.covers)


def _between(run: FdsRun, band: HeadBand, points: np.ndarray) -> Iterator[HeadBand]:
    """Smoke gathers overhead, so a slice below the heads is sure only together with one above them."""
    heights, at_head = fds.heights_near(run, band.z, BETWEEN_SLICES), _pairs(band.covers)
    over, under = set[tuple[str, int]](), set[tuple[str, int]]()
    for z in heights[heights > band.z]:
        covers = _kept(fds.choose(run, points, z), at_head | over, wanted=False)
        over |= _pairs(covers)
        yield replace(band, covers=covers, is_between=True)
    for z in heights[heights < band.z][::-1]:
        covers = _kept(fds.choose(run, points, z), at_head | under, wanted=False)
        under |= _pairs(covers)
        yield replace(band, covers=_kept(covers, over, wanted=True), is_between=True)
        yield replace(band, covers=_kept(covers, over, wanted=False), is_between=True, is_sure=False)


def _pairs(covers: list[fds.Cover]) -> set[tuple[str, int]]:
    return {(cover.plane.meaning.condition, point) for cover in covers for point in cover.points.tolist()}


def _kept(covers: list[fds.Cover], pairs: set[tuple[str, int]], *, wanted: bool) -> list[fds.Cover]:
    """The parts of some covers whose condition and point are among `pairs`, if `wanted`; or else those that are not."""
    kept = []
    for cover in covers:
        mask = np.array([((cover.plane.meaning.condition, p) in pairs) == wanted for p in cover.points.tolist()])
        if mask.any():
            kept.append(fds.Cover(cover.plane, cover.points[mask], cover.columns[mask], cover.rows[mask]))
    return kept


def height_findings(name: str, grid: Grid, bands: list[HeadBand]) -> Iterator[Finding]:
    """Where a run was read at a height or a place that is not sure."""
    places, read = grid.layout.places, {band.place for band in bands if band.covers}
    for floor in (floor for floor in places.building.floors if floor.name in read):
        if slopes := [slope.name for slope in floor.slopes if slope.uphill is None]:
            message = advised(
                tr(
                    '{name} is read as if floor "{floor}" were level, since {slopes} has no upper end stated. Heads '
                    "on the higher part may be in smoke that is not counted.",
                    name=name,
                    floor=floor.name,
                    slopes=listed(slopes),
                ),
                tr("State top = [x, y] for each slope."),
            )
            yield Finding("fire-height-unknown", "warning", message, Place(floor.name), unconfirmed=True)
    if stairs := [way.stair.name for way in places.stairways if way.is_assumed and way.stair.name in read]:
        message = advised(
            tr(
                "{name} is read in {stairs} at an assumed place behind the doors. Smoke there counts against the "
                "ASET, but clear air there does not count as known.",
                name=name,
                stairs=listed(stairs),
            ),
            tr("Give each stair its shape or path."),
        )
        yield Finding("fire-stair-assumed", "warning", message)
    if between := list(dict.fromkeys(band.place for band in bands if band.is_between and band.is_sure)):
        message = advised(
            tr(
                "In parts of {places}, {name} has no slice at head height, so the worse of the next slices above and "
                "below is read.",
                name=name,
                places=listed(between, most=8),
            ),
            tr("A three-dimensional slice would give the conditions at every height."),
        )
        yield Finding("fire-between-slices", "info", message)
