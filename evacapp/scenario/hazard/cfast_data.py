"""A CFAST run laid on the cells of the grid."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from evacapp.findings import Finding, InputError
from evacapp.fire.cfast import SOOT_EXTINCTION, Compartment, read_compartments, read_targets
from evacapp.fire.dose_rates import RADIATING, layer_flux
from evacapp.fire.table import joined_by_lines
from evacapp.fire.tenability import SPARSE, DataSource, Readings, TimeSeries
from evacapp.grid.cells import Grid
from evacapp.runtime.files import read_text
from evacapp.scenario.hazard.cfast_gaps import check_fire_room, may_stand_lower, stray_flux
from evacapp.scenario.hazard.cfast_matches import CompartmentMatch, matches_of, targets_of
from evacapp.scenario.hazard.fire_data import FireData, Patch
from evacapp.scenario.zones import Zone
from evacapp.study.schema.fire import FireTable
from evacapp.study.schema.study import Study
from evacapp.text.advice import advised
from evacapp.text.message import tr
from evacapp.text.wording import listed, name_key

_STEP = 0.05
"""Heads are placed to the next multiple of this height (m)."""


def from_cfast(study: Study, fire: FireTable, grid: Grid, zones: list[Zone]) -> FireData:
    """Read for each cell the layer that a head is in. A floor's compartment holds where no room has its own."""
    path, soot = study.beside(fire.cfast or ""), fire.mass_extinction or SOOT_EXTINCTION
    compartments, by_mass = read_compartments(read_text(path), name=str(path), soot_extinction=soot)
    ignition, end, targets = fire.ignition or 0.0, compartments[0].times[-1], _targets(study, fire)
    if end <= ignition:
        message = tr(
            "{path}: the run ends at {end:g s}, and ignition is at {ignition:g s}. Check ignition in [fire].",
            path=path,
            end=end,
            ignition=ignition,
        )
        raise InputError("fire-too-short", message)
    matches = matches_of(fire, compartments, targets, grid, zones)
    matched = [match.compartment for match in matches]
    left = [each for each in compartments if each not in matched and name_key(each.name) not in _unoccupied(fire)]
    floors = [match.compartment.name for match in matches if any(zone.kind == "floor" for zone in match.zones)]
    check_fire_room(fire, matched, left, floors, zones)
    placed = {name for match in matches for name in match.targets}
    placed |= {name for table in fire.compartments for name in targets_of(fire, table, targets)}
    stray = {name: series.since(ignition) for name, series in targets.items() if name not in placed}
    rooms = [zone.cells for match in matches for zone in match.zones if zone.kind == "room"]
    in_rooms, patches, sources = np.concatenate([np.empty(0, int), *rooms]), list[Patch](), list[DataSource]()
    for match in matches:
        for zone in match.zones:
            cells = zone.cells if zone.kind == "room" else np.setdiff1d(zone.cells, in_rooms)
            patches += _patches(fire, match, cells, grid.xyz[cells, 2])
            sources += _sources(fire, match, zone)
    keys = {"cfast_devices", "compartments", "height", "interpolate"}
    smoke = any("extinction" in match.compartment.upper for match in matches)
    constants = {"mass_extinction": soot} if smoke and by_mass else {}
    storeys = [zone.cells for zone in zones if zone.kind == "floor"]
    findings = [*_match_findings(fire, left, list(stray), matches), *_data_findings(fire, matches)]
    findings += _tall_findings(fire, matches, [float(grid.xyz[each, 2].min()) for each in storeys if len(each)])
    keys |= {*constants, *["visibility_factor"] * smoke}
    overhead = {name for each in compartments for name, values in each.upper.items() if values.any()}
    unread = list(stray_flux(fire, stray))
    return FireData(patches, sources, ignition, keys, constants, findings, unread=unread, overhead=overhead)


def _unoccupied(fire: FireTable) -> set[str]:
    return {name_key(table.name) for table in fire.compartments if table.unoccupied}


def _targets(study: Study, fire: FireTable) -> dict[str, TimeSeries]:
    """A scenario that names another run must not keep the study's targets."""
    if fire.cfast_devices is None:
        return {}
    run, other = (fire.cfast or "").removesuffix("_compartments.csv"), fire.cfast_devices.removesuffix("_devices.csv")
    path = study.beside(fire.cfast_devices)
    if run != fire.cfast and other != fire.cfast_devices and study.beside(f"{run}_devices.csv") != path:
        message = tr(
            '{devices} is not of the same run as {name}. Set cfast_devices = "{run}_devices.csv" in [fire].',
            devices=fire.cfast_devices,
            name=fire.cfast,
            run=run,
        )
        raise InputError("cfast-invalid", message)
    return read_targets(read_text(path), name=str(path))


def _patches(fire: FireTable, match: CompartmentMatch, cells: np.ndarray, levels: np.ndarray) -> Iterator[Patch]:
    """One for each height of head, to the next 5 cm up. Nobody stands below the compartment's floor.

    The flux is that of the worst target at each time; with none, that of the upper layer if it is hot.
    """
    heights, flux = fire.height + np.ceil(np.round(np.maximum(levels - match.elevation, 0) / _STEP, 3)) * _STEP, {}
    if targets := list(match.targets.values()):
        worst = TimeSeries(targets[0].times, np.max([each.values for each in targets], axis=0))
        flux["radiation"] = joined_by_lines(worst) if fire.interpolate else worst
    elif _radiates(match):
        layer = match.compartment.at(np.inf, interpolate=fire.interpolate)["temperature"]
        flux["radiation"] = TimeSeries(layer.times, layer_flux(layer.values))
    for height in np.unique(heights):
        series = match.compartment.at(float(height), interpolate=fire.interpolate) | flux
        since = {name: each.since(fire.ignition or 0.0) for name, each in series.items()}
        yield cells[heights == height], Readings(np.zeros(1, int), since)


def _radiates(match: CompartmentMatch) -> bool:
    return not match.targets and bool(match.compartment.upper["temperature"].max() >= RADIATING)


def _sources(fire: FireTable, match: CompartmentMatch, zone: Zone) -> Iterator[DataSource]:
    def source(condition: str, times: np.ndarray) -> DataSource:
        interval, until = float(np.diff(times).max(initial=0)), float(times[-1] - (fire.ignition or 0.0))
        return DataSource(zone.name, condition, condition, fire.height, round(interval, 1), until)

    yield from (source(condition, match.compartment.times) for condition in match.compartment.upper)
    yield from (replace(source("radiation", each.times), height=None) for each in match.targets.values())


def _match_findings(
    fire: FireTable, unmatched: list[Compartment], stray: list[str], matches: list[CompartmentMatch]
) -> Iterator[Finding]:
    rows = [
        {
            "name": match.compartment.name,
            "places": [zone.name for zone in match.zones],
            "elevation": round(match.elevation, 3),
            "layers": 1 if match.compartment.interface is None else 2,
            "targets": list(match.targets),
            "radiates": _radiates(match),
        }
        for match in matches
    ]
    names = [match.compartment.name for match in matches]
    message = tr("From {name}, these compartments are read: {names}.", name=fire.cfast, names=listed(names, most=20))
    yield Finding("cfast-read", "info", message, values={"compartments": rows})
    if left := [each.name for each in unmatched]:
        message = advised(
            tr(
                "{name}: these compartments are matched to no room, floor or stair, and are not read: {names}.",
                name=fire.cfast,
                names=listed(left, most=100),
            ),
            tr(
                "If anybody can be in one, give it its rooms in a [[fire.compartments]] table; if not, state "
                "unoccupied = true there."
            ),
        )
        yield Finding("cfast-unmatched", "warning", message, values={"compartments": left})
    if stray:
        message = advised(
            tr(
                "{name} does not say where its targets are, so these are not read: {names}.",
                name=fire.cfast_devices,
                names=listed(stray, most=100),
            ),
            tr("List those at head height under targets in their [[fire.compartments]] tables."),
        )
        yield Finding("cfast-target-unused", "warning", message, values={"targets": stray})


def _tall_findings(fire: FireTable, matches: list[CompartmentMatch], storeys: list[float]) -> Iterator[Finding]:
    stated = {name_key(table.name) for table in fire.compartments if table.elevation is not None}
    if tall := [
        match.compartment.name
        for match in matches
        if name_key(match.compartment.name) not in stated
        and all(zone.kind != "stair" for zone in match.zones)
        and may_stand_lower(match.compartment, match.elevation, storeys)
    ]:
        message = advised(
            tr(
                "The floor of {names} is taken to be that of its rooms, but it is taller than a storey. If they are a "
                "balcony in it, heads there are in smoke that is not counted.",
                names=listed(tall, most=20),
            ),
            tr("State its elevation in [[fire.compartments]]."),
        )
        yield Finding("cfast-balcony", "warning", message, values={"compartments": tall}, unconfirmed=True)


def _data_findings(fire: FireTable, matches: list[CompartmentMatch]) -> Iterator[Finding]:
    if sunk := [match.compartment.name for match in matches if match.sunk > _STEP]:
        message = advised(
            tr(
                "The stated elevation of {names} is above some of the floor that it stands for. People there are "
                "taken to stand on the compartment's floor.",
                names=listed(sunk, most=20),
            ),
            tr("Check that in [[fire.compartments]] it is on the study's levels."),
        )
        yield Finding("cfast-elevation", "warning", message, values={"compartments": sunk})
    if hot := [match.compartment.name for match in matches if _radiates(match)]:
        message = advised(
            tr(
                "{name}: the upper layer reaches {radiating:g °C} in {names}. With no target there, it is then taken "
                "to radiate as a black body, and flames are not counted.",
                name=fire.cfast,
                radiating=RADIATING,
                names=listed(hot, most=20),
            ),
            tr("Put a target at head height there, facing up, and list it under targets in [[fire.compartments]]."),
        )
        yield Finding("cfast-hot-layer", "warning", message, values={"compartments": hot})
    if round(interval := float(np.diff(matches[0].compartment.times).max(initial=0))) > SPARSE:
        message = advised(
            tr(
                "{name}: its rows are up to {interval:.0f s} apart, and a peak between two is missed.",
                name=fire.cfast,
                interval=interval,
            ),
            tr("Lower SPREADSHEET in the run's &TIME line."),
        )
        yield Finding("fire-sparse", "warning", message, values={"interval": interval})
