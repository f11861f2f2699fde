"""A fire's conditions on the grid: until when each cell is tenable, and how its smoke slows people."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from evacapp.building import Building
from evacapp.findings import Finding, InputError, Place
from evacapp.fire import fds
from evacapp.fire.table import read_conditions
from evacapp.fire.tenability import CAUSES, Readings, speed_in_smoke, untenable
from evacapp.grid.cells import Grid
from evacapp.models.zones import Zone
from evacapp.runtime.wording import listed, suggestion
from evacapp.study.fire import FireTable
from evacapp.study.schema import Study

INTERVAL = 2.0
"""Smoke is renewed at this interval (s), or a multiple of it in a long fire."""
_MOST_FRAMES = 600

Patch = tuple[np.ndarray, Readings]
"""Some cells, and their readings: a column for each, or one for all."""


@dataclass(frozen=True, eq=False)
class Hazard:
    """By cell: when it becomes `untenable`, that limit's number in `CAUSES`, and until when anything is `known` of it.

    `slowing` is the share of their speed that people keep, by frame of `interval` seconds and by each of the `smoky`
    cells. The last frame holds for ever.
    """

    untenable: np.ndarray
    cause: np.ndarray
    known: np.ndarray
    interval: float
    smoky: np.ndarray
    slowing: np.ndarray
    findings: tuple[Finding, ...]


def hazard_of(study: Study, building: Building, grid: Grid, zones: list[Zone], text: Callable[[str], str]) -> Hazard:
    fire = study.fire
    assert fire is not None
    if fire.table is None:
        patches = list(_from_fds(study, fire, building, grid))
    else:
        patches = list(_from_table(fire, text(fire.table), str(study.beside(fire.table)), zones))
    by_cause, known = np.full((len(CAUSES), len(grid)), np.inf), np.zeros(len(grid))
    told = np.zeros((len(CAUSES), len(grid)), bool)
    for cells, readings in patches:
        ends = readings.times[-1]
        if found := untenable(readings, fire.limits):
            known[cells] = np.where(known[cells] > 0, np.minimum(known[cells], ends), ends)
        for cause, times in found.items():
            row = CAUSES.index(cause)
            by_cause[row, cells], told[row, cells] = np.minimum(by_cause[row, cells], times), True
    if fire.table is not None:
        _fill_doorways(zones, by_cause, known, told)
    findings = tuple(_cautions(fire, grid, known, told))
    smoke = _smoke([patch for patch in patches if fire.slows and "extinction" in patch[1].values], len(grid))
    return Hazard(by_cause.min(axis=0), by_cause.argmin(axis=0).astype(np.int8), known, *smoke, findings)


def _from_fds(study: Study, fire: FireTable, building: Building, grid: Grid) -> Iterator[Patch]:
    path = study.beside(fire.fds or "")
    meshes, turn, covered = fds.read_meshes(path), np.radians(fire.angle), False
    back = np.array([[np.cos(turn), -np.sin(turn)], [np.sin(turn), np.cos(turn)]])
    heights = [fire.elevation + floor.elevation + fire.height for floor in building.floors]
    for level, height in enumerate(heights):
        cells = grid.cells_on(level)
        for readings in fds.sample(meshes, (grid.xy[cells] - fire.offset) @ back, height):
            covered = True
            yield cells[readings.points], readings
    if not covered:
        found = listed([f"{z:g}" for z in fds.slice_heights(meshes)], quoted=False)
        x, y = ([edge for mesh in meshes for edge in mesh.edges[axis][[0, -1]]] for axis in "XY")
        raise InputError(
            "fire-off-plan",
            f"{path}: no slice covers any floor at z = {listed([f'{z:g}' for z in heights], quoted=False)} m. The run "
            f"spans x {min(x):g} to {max(x):g} and y {min(y):g} to {max(y):g} m, and "
            + (
                f"has level slices at z = {found} m. Check offset, angle, elevation and height in [fire]."
                if found
                else "no level slice of smoke, heat or gases is beside this file. Copy its .sf files too."
            ),
        )


def _from_table(fire: FireTable, text: str, name: str, zones: list[Zone]) -> Iterator[Patch]:
    """A room's own rows hold there, and a floor's in the rest of it."""
    found = []
    for entry in read_conditions(text, name=name, visibility_factor=fire.visibility_factor):
        there = [zone for zone in zones if entry.floor in (None, zone.floor, zone.name)]
        named = [zone for zone in there if zone.name.casefold() == entry.room.casefold()]
        if not named:
            hint = suggestion(entry.room, (zone.name for zone in there))
            raise entry.row.refusal(
                f'there is no room, floor or stair "{entry.room}"{" there" * bool(entry.floor)}. {hint}'
            )
        found += [(zone, entry.readings) for zone in named]
    in_rooms = np.concatenate([np.empty(0, int), *(zone.cells for zone, _ in found if zone.kind == "room")])
    for zone, readings in found:
        yield zone.cells if zone.kind == "room" else np.setdiff1d(zone.cells, in_rooms), readings


def _fill_doorways(zones: list[Zone], by_cause: np.ndarray, known: np.ndarray, told: np.ndarray) -> None:
    """A doorway is as the better of its rooms. Whoever is in the worse one is counted there."""
    rooms = [zone for zone in zones if len(zone.doorways) and len(zone.cells) and known[zone.cells[0]]]
    for zone in sorted(rooms, key=lambda zone: -by_cause[:, zone.cells[0]].min()):
        blank, inside = zone.doorways[known[zone.doorways] == 0], zone.cells[:1]
        by_cause[:, blank], known[blank], told[:, blank] = by_cause[:, inside], known[inside], told[:, inside]


def _smoke(patches: list[Patch], size: int) -> tuple[float, np.ndarray, np.ndarray]:
    """Each frame has the thickest smoke from its start to its end."""
    end = max((float(readings.times[-1]) for _, readings in patches), default=0.0)
    interval = INTERVAL * max(int(np.ceil(end / INTERVAL / _MOST_FRAMES)), 1)
    smoky = np.unique(np.concatenate([np.empty(0, int), *(cells for cells, _ in patches)]))
    edges, column = np.arange(0, end + 2 * interval, interval), np.zeros(size, int)
    slowing, column[smoky] = np.ones((len(edges) - 1, len(smoky)), np.float16), np.arange(len(smoky))
    for cells, readings in patches:
        frames = np.minimum(np.searchsorted(readings.times, edges), len(readings.times) - 1)
        extinction = readings.values["extinction"]
        thickest = np.maximum(np.maximum.reduceat(extinction, frames[:-1]), extinction[frames[1:]])
        slowing[:, column[cells]] = np.minimum(slowing[:, column[cells]], speed_in_smoke(thickest))
    return interval, smoky, slowing


def _cautions(fire: FireTable, grid: Grid, known: np.ndarray, told: np.ndarray) -> Iterator[Finding]:
    name, covered = fire.fds or fire.table, known > 0
    if lacking := [cause for cause, where in zip(CAUSES, told, strict=True) if (covered & ~where).any()]:
        message = (
            f"{name} does not give {' or '.join(lacking)} everywhere that it covers, so tenability is not checked "
            "for that there. Add it to the fire's output, or say in the report why it does not govern."
        )
        yield Finding("fire-quantity-missing", "warning", message, values={"lacking": lacking})
    if len(outside := np.flatnonzero(~covered & (grid.sink < 0))):
        place: Place = grid.place(outside[len(outside) // 2])
        message = (
            f"{name} says nothing of {grid.area[outside].sum():,.0f} m², as at {place}. Conditions there are unknown, "
            "not clear: only a limit in [criteria] can cover whoever is there."
        )
        yield Finding("fire-incomplete", "warning", message, place)
