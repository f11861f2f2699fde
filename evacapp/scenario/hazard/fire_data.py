"""A study's fire data, from an FDS run or a table, laid on the cells of the grid."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from evacapp.building import Building
from evacapp.findings import Finding, InputError
from evacapp.fire.dose_rates import GASES, PAINFUL_FLUX
from evacapp.fire.fds import findings as fds_findings
from evacapp.fire.fds import settings as fds_settings
from evacapp.fire.fds import slices as fds
from evacapp.fire.fds.quantities import ALL_ROUND, AMBIENT_FLUX, Constants
from evacapp.fire.fds.smokeview import FdsRun, read_run
from evacapp.fire.fds.unread import unread_slices
from evacapp.fire.table import read_conditions, table_findings
from evacapp.fire.tenability import SPARSE, DataSource, Readings, Unread
from evacapp.grid.cells import Grid
from evacapp.scenario.hazard.head_heights import HeadBand, head_bands, height_findings
from evacapp.scenario.zones import Zone
from evacapp.study.assembly.building import floor_names
from evacapp.study.schema.fire import FireTable
from evacapp.study.schema.study import Study
from evacapp.study.terms import term
from evacapp.text.advice import advised
from evacapp.text.message import tr
from evacapp.text.wording import name_key, suggestion

Patch = tuple[np.ndarray, Readings]
"""Some cells, and their readings: a column for each, or one for all."""
_LATE = 2.0
"""A fire that releases no heat for longer than this (s) has not been lit."""


@dataclass(frozen=True, eq=False)
class FireData:
    """What was read of a fire, by cells.

    `ignition` is on the data's own clock (s). `keys` are those of `[fire]` that the reading depended on.

    `constants` are the values of those keys that were needed to convert slices. `unsure` are readings from
    near some cells: smoke in them counts, but they leave those cells' conditions unknown. `overhead` are the
    quantities that the data have in a layer, whether or not a head is ever in it.
    """

    patches: list[Patch]
    sources: list[DataSource]
    ignition: float
    keys: set[str]
    constants: dict[str, float]
    findings: list[Finding]
    unsure: list[Patch] = field(default_factory=list)
    unread: list[Unread] = field(default_factory=list)
    overhead: set[str] = field(default_factory=set)


def from_fds(study: Study, fire: FireTable, building: Building, grid: Grid) -> FireData:
    """Read an FDS run's slices at head height over each cell, on floors, rakes and stairs."""
    name, turn = fire.fds or "", np.radians(fire.angle)
    run, back = read_run(study.beside(name)), np.array([[np.cos(turn), -np.sin(turn)], [np.sin(turn), np.cos(turn)]])
    bands = list(head_bands(run, grid, (grid.xyz[:, :2] - fire.offset) @ back, fire.elevation + fire.height))
    heights = sorted({band.z for band in bands})
    if not (used := [cover.plane for band in bands for cover in band.covers]):
        raise fds_findings.nothing_read(run, [fire.elevation + f.elevation + fire.height for f in building.floors])
    ignition, findings = _ignition(fire, run, used)
    needed, own = {plane.meaning.constant for plane in used}, fds_settings.own_constants(run)
    constants = Constants(
        fire.fds_visibility_factor or own.get("visibility_factor", fire.visibility_factor),
        fire.mass_extinction or own.get("mass_extinction", fds_settings.DEFAULTS["mass_extinction"]),
        fire.temperature,
        fire.intensity_ratio or ALL_ROUND,
    )
    patches, unsure = list[Patch](), list[Patch]()
    for band in bands:
        for readings in fds.read(band.covers, constants, ignition):
            (patches if band.is_sure else unsure).append((band.cells[readings.points], readings))
    sources = [_source(cover.plane, band, fire.height, ignition) for band in bands for cover in band.covers]
    findings += [
        *_constant_findings(fire, needed, own, constants),
        *fds_findings.source_findings(name, sources, fire.height),
        *fds_findings.conversion_findings(name, used, constants, fire.limits),
        *fds_findings.unused_slices(name, run, used, heights),
        *height_findings(name, grid, bands),
        *_intensity_findings(fire, [*patches, *unsure]),
    ]
    keys = {"offset", "angle", "elevation", "height"}
    factor_known = fire.fds_visibility_factor or "visibility_factor" in own
    if any(p.meaning.condition == "extinction" and (factor_known or p.meaning.form != "VISIBILITY") for p in used):
        keys.add("visibility_factor")
    named = {"visibility_factor": "fds_visibility_factor", "mass_extinction": "mass_extinction"}
    values = {key: getattr(constants, constant) for constant, key in named.items() if constant in needed}
    if any(plane.meaning.condition == "radiation" for plane in used):
        values["intensity_ratio"] = constants.intensity_ratio
    unread = list(unread_slices(name, run, used, constants))
    return FireData(patches, sources, ignition, keys | values.keys(), values, findings, unsure, unread)


def _source(plane: fds.Plane, band: HeadBand, head: float, ignition: float) -> DataSource:
    """A slice has one height above a level floor, and none to speak of above a slope."""
    height = round(plane.z - band.z + head, 3) if band.is_level else None
    until = float(round(max(plane.times[-1] - ignition, 0.0), 1))
    return DataSource(
        band.place, plane.meaning.condition, plane.slice.quantity, height, round(plane.interval, 1), until
    )


def _ignition(fire: FireTable, run: FdsRun, used: list[fds.Plane]) -> tuple[float, list[Finding]]:
    """When the fire is lit, on the run's clock. Unless stated, that is the latest that the run suggests."""
    name, lit = fire.fds, fds_settings.fire_start(run)
    first, last = (max(float(plane.times[n]) for plane in used) for n in (0, -1))
    begin = first if run.begin is None else run.begin
    ignition = max(begin, 0.0) if fire.ignition is None else fire.ignition
    messages: list[str] = []
    if lit is not None and lit > ignition + _LATE and fire.ignition is None:
        ignition = lit
        messages.append(
            advised(
                tr(
                    "{name}: nothing burns until {lit:g s} of the run, so that is taken as ignition and all times "
                    "count from it.",
                    name=name,
                    lit=lit,
                ),
                tr("State ignition in [fire] to confirm or change that."),
            )
        )
    elif lit is not None and lit > ignition + _LATE:
        messages.append(
            advised(
                tr(
                    "{name}: nothing burns until {lit:g s} of the run, but ignition is stated at {ignition:g s}. The "
                    "ASET is {gained:g s} longer for that.",
                    name=name,
                    lit=lit,
                    ignition=ignition,
                    gained=lit - ignition,
                ),
                tr("Check ignition in [fire]."),
            )
        )
    elif fire.ignition is None and abs(begin) > 1e-3:
        messages.append(
            advised(
                tr(
                    "{name}: the run starts at {begin:g s}. Its {ignition:g s} is taken as ignition, and all times "
                    "count from it.",
                    name=name,
                    begin=begin,
                    ignition=ignition,
                ),
                tr("State ignition in [fire] to confirm or change that."),
            )
        )
    if first > ignition + (SPARSE if fire.ignition is None else _LATE):
        messages.append(
            advised(
                tr(
                    "{name}: the slices start at {first:g s}, after ignition at {ignition:g s}. Until then conditions "
                    "are taken as in their first frame.",
                    name=name,
                    first=first,
                    ignition=ignition,
                ),
                tr("Check ignition in [fire]."),
            )
        )
    if last <= ignition:
        message = tr(
            "{path}: the slices end at {last:g s}, and ignition is at {ignition:g s}. Run FDS for longer, or "
            "check ignition in [fire].",
            path=run.path,
            last=last,
            ignition=ignition,
        )
        raise InputError("fire-too-short", message)
    values = {"ignition": ignition}
    return ignition, [Finding("fire-ignition", "warning", message, values=values) for message in messages]


def _constant_findings(
    fire: FireTable, needed: set[str | None], own: dict[str, float], constants: Constants
) -> Iterator[Finding]:
    if "visibility_factor" in needed and not (fire.fds_visibility_factor or "visibility_factor" in own):
        message = advised(
            tr(
                "{fds} does not say which VISIBILITY_FACTOR made its visibility slices, so they are taken as they "
                "stand, as if with the study's {visibility_factor:g}. If FDS used a larger one, the ASET is too long.",
                fds=fire.fds,
                visibility_factor=constants.visibility_factor,
            ),
            tr("Put the run's .fds file beside it, or state fds_visibility_factor in [fire]."),
        )
        yield Finding("fire-assumed", "warning", message, values={"visibility_factor": constants.visibility_factor})
    if "mass_extinction" in needed and not (fire.mass_extinction or "mass_extinction" in own):
        message = advised(
            tr(
                "{fds} does not give the soot's MASS_EXTINCTION_COEFFICIENT, so FDS's default of "
                "{mass_extinction:,g m²/kg} is assumed. If the run used a larger one, the ASET is too long.",
                fds=fire.fds,
                mass_extinction=constants.mass_extinction,
            ),
            tr("Put the run's .fds file beside it, or state mass_extinction in [fire]."),
        )
        yield Finding("fire-assumed", "warning", message, values={"mass_extinction": constants.mass_extinction})
    for constant, key in (("visibility_factor", "fds_visibility_factor"), ("mass_extinction", "mass_extinction")):
        if constant in needed and (stated := getattr(fire, key)) and own.get(constant, stated) != stated:
            message = advised(
                tr(
                    "The {setting} is stated as {stated:g}, which is used, but the files of {fds} give {own:g}.",
                    stated=stated,
                    fds=fire.fds,
                    own=own[constant],
                    setting=term(key),
                ),
                tr("Check which is right, and correct {key} in [fire].", key=key),
            )
            yield Finding("fire-constant-differs", "warning", message)


def _intensity_findings(fire: FireTable, patches: list[Patch]) -> Iterator[Finding]:
    """A slice does not say which way radiation comes. Warn if that is unstated, and could matter."""
    fluxes = (float(each.series["radiation"].values.max()) for _, each in patches if "radiation" in each.series)
    head_on = AMBIENT_FLUX + ALL_ROUND * (max(fluxes, default=0.0) - AMBIENT_FLUX)
    if fire.intensity_ratio is None and head_on >= min(fire.radiation, PAINFUL_FLUX):
        message = advised(
            tr(
                "{name}: the radiant flux is taken as a quarter of the INTEGRATED INTENSITY, which holds where "
                "radiation comes from every side. It is up to twice that under a hot layer, and up to four times "
                "facing a flame.",
                name=fire.fds,
            ),
            tr("State intensity_ratio in [fire]: 4, 2 or 1."),
        )
        yield Finding("fire-assumed", "warning", message, values={"intensity_ratio": ALL_ROUND})


def _names_of(zone: Zone, repeated: dict[str, str]) -> tuple[str, ...]:
    """A copy of a repeated floor answers to the name of them all too."""
    return (zone.name, repeated[zone.name]) if zone.kind == "floor" else (zone.name,)


def from_table(study: Study, fire: FireTable, text: str, zones: list[Zone], small: dict[str, float]) -> FireData:
    """Lay a CSV table on the cells. A floor's rows hold in its rooms too, for each quantity that a room's own lack."""
    ignition, found = fire.ignition or 0.0, []
    rooms = read_conditions(text, name=str(study.beside(fire.table or "")), ignition=ignition)
    repeated = {copy: table.name for table in study.floors for copy in floor_names(study, table.name, user="[fire]")}
    for entry in rooms:
        there = [
            zone
            for zone in zones
            if entry.floor in (None, zone.floor, zone.name, repeated.get(zone.floor or zone.name))
        ]
        named = [zone for zone in there if name_key(entry.room) in map(name_key, _names_of(zone, repeated))]
        if not named:
            hint = suggestion(entry.room, (zone.name for zone in there))
            if entry.floor:
                raise entry.row.refusal(
                    tr('there is no room, floor or stair "{room}" there. {hint}', room=entry.room, hint=hint)
                )
            raise entry.row.refusal(tr('there is no room, floor or stair "{room}". {hint}', room=entry.room, hint=hint))
        readings = entry.readings(fire.visibility_factor, interpolate=fire.interpolate)
        found += [(zone, readings) for zone in named]
    in_rooms = np.concatenate([np.empty(0, int), *(zone.cells for zone, _ in found if zone.kind == "room")])
    patches = [
        (zone.cells if zone.kind == "room" else np.setdiff1d(zone.cells, in_rooms), readings)
        for zone, readings in found
    ]
    patches += _inherited(found)
    keys = {"interpolate", *["visibility_factor"] * any("extinction" in room.columns for room in rooms)}
    findings = list(table_findings(fire.table or "", rooms, fire.limits, small, interpolate=fire.interpolate))
    return FireData(patches, [source for room in rooms for source in room.sources()], ignition, keys, {}, findings)


def _inherited(found: list[tuple[Zone, Readings]]) -> Iterator[Patch]:
    """The gases make one dose, so a room that has any of its own takes none from its floor."""
    floors = {zone.name: readings for zone, readings in found if zone.kind == "floor"}
    for zone, own in found:
        if zone.floor in floors:
            given = own.series.keys() | (GASES.keys() if own.series.keys() & GASES.keys() else set())
            if rest := {name: series for name, series in floors[zone.floor].series.items() if name not in given}:
                yield zone.cells, Readings(own.points, rest)
