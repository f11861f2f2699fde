"""What was read of a fire, what its data leave out, and which keys of `[fire]` have no effect."""

import functools
from collections.abc import Iterator
from dataclasses import asdict, replace

import numpy as np

from evacapp.findings import Finding
from evacapp.fire.dose_rates import GASES, LEAST_OXYGEN
from evacapp.fire.mchs_limits import MCHS_LIMITS
from evacapp.fire.tenability import CAUSES, LIMIT_KEYS, DataSource
from evacapp.grid.cells import Grid
from evacapp.scenario.hazard.dose_doubts import short_of_oxygen
from evacapp.scenario.hazard.fire_data import FireData
from evacapp.scenario.zones import Zone
from evacapp.study.schema.fire import FireTable
from evacapp.study.terms import term
from evacapp.text.advice import advised
from evacapp.text.message import joined, tr, tr_noop
from evacapp.text.wording import listed

_SLICES = {
    "visibility": tr("For visibility, add &SLCF lines with QUANTITY='EXTINCTION COEFFICIENT'."),
    "temperature": tr("For temperature, add &SLCF lines with QUANTITY='TEMPERATURE'."),
    "radiation": tr("For radiation, add &SLCF lines with QUANTITY='INTEGRATED INTENSITY'."),
    CAUSES[3]: tr(
        "For the dose, add &SLCF lines with QUANTITY='VOLUME FRACTION' and the SPEC_ID of CARBON MONOXIDE, "
        "CARBON DIOXIDE, OXYGEN and any other toxic gas."
    ),
}
_FDS_KEYS = ("offset", "angle", "elevation", "fds_visibility_factor", "intensity_ratio")
_REMOVE = tr_noop("Remove {key} from [fire].")
_NO_EFFECT = {
    "table": (
        tr_noop("The stated {setting} has no effect, since it applies to an FDS run and {name} is a table."),
        _REMOVE,
    ),
    "fds": (
        tr_noop("The stated {setting} has no effect, since it applies to a table and {name} is an FDS run."),
        _REMOVE,
    ),
    "other": (tr_noop("The stated {setting} has no effect, since it does not apply to data such as {name}."), _REMOVE),
    "replaced": (
        tr_noop("The stated {setting} has no effect, since people's own doses are judged in its place."),
        tr_noop("Remove {key} from [fire], or from its dose_replaces."),
    ),
    "factor": (
        tr_noop(
            "The stated {setting} has no effect on tenability, since {name} gives the visibility itself, and that is "
            "taken as it stands."
        ),
        tr_noop("Give the extinction to have visibility worked out with {key} in [fire]."),
    ),
    "data": (
        tr_noop("The stated {setting} has no effect, since nothing that it applies to was read from {name}."),
        tr_noop("Add that to the fire's data, or remove {key} from [fire]."),
    ),
}


def fire_findings(
    fire: FireTable, data: FireData, grid: Grid, zones: list[Zone], known: np.ndarray, told: np.ndarray
) -> Iterator[Finding]:
    """What the engineer must know of a fire's data.

    By cell, `known` is until when conditions are known, and `told` whether each of `CAUSES` is checked.
    """
    name, checked = fire.file, [c for c, where in zip(CAUSES, told, strict=True) if where.any()]
    yield from data.findings
    yield from _missing_quantities(fire, data, known > 0, told)
    yield from _uncovered(name, grid, zones, known > 0)
    yield from _low_oxygen(fire, data, grid)
    yield from _idle_keys(fire, data, checked)
    sources = _merged(data.sources)
    values = {"sources": [asdict(s) for s in sources], "checked": checked, "ignition": data.ignition, **data.constants}
    yield Finding("fire-read", "info", _what_was_read(name, sources), values=values)


def _low_oxygen(fire: FireTable, data: FireData, grid: Grid) -> Iterator[Finding]:
    if np.isfinite(times := short_of_oxygen(fire, data.patches, len(grid))).any():
        place = grid.place(int(times.argmin()))
        message = advised(
            tr(
                "In {name} the O₂ falls to {least:g} %, as at {place}. ISO 13571 leaves oxygen out, so from then a "
                "place is untenable, and the toxic dose in it unknown.",
                name=fire.file,
                least=LEAST_OXYGEN,
                place=place,
            ),
            tr('Set dose_method = "purser" in [fire] to count it.'),
        )
        yield Finding("fire-low-oxygen", "warning", message, place)


def _merged(sources: list[DataSource]) -> list[DataSource]:
    """The parts of a slice in several meshes as one, with their longest interval and their earliest end."""
    merged: dict[tuple[object, ...], DataSource] = {}
    for source in sources:
        other = merged.get(key := (source.place, source.quantity, source.height), source)
        merged[key] = replace(
            source, interval=max(source.interval, other.interval), until=min(source.until, other.until)
        )
    return list(merged.values())


def _what_was_read(name: str, sources: list[DataSource]) -> str:
    quantities = listed([*dict.fromkeys(source.quantity for source in sources)], quoted=False, most=20)
    interval, until = max(source.interval for source in sources), min(source.until for source in sources)
    if heights := sorted({source.height for source in sources if source.height is not None}):
        return tr(
            "{name} is read for {quantities} at {heights:g m} above the floor, in frames up to {interval:g s} "
            "apart, until {until:g s} after ignition.",
            name=name,
            quantities=quantities,
            heights=heights,
            interval=interval,
            until=until,
        )
    return tr(
        "{name} is read for {quantities}, in rows up to {interval:g s} apart, until {until:g s} after ignition.",
        name=name,
        quantities=quantities,
        interval=interval,
        until=until,
    )


def _missing_quantities(fire: FireTable, data: FireData, covered: np.ndarray, told: np.ndarray) -> Iterator[Finding]:
    """Most fires are modelled without irritants, so their absence is named only where other places have them."""
    name = fire.file
    lacking = [
        cause
        for cause, where in zip(CAUSES, told, strict=True)
        if (covered & ~where).any() and (cause != "irritants" or where.any())
    ]
    if lacking:
        causes = functools.reduce(
            lambda first, second: tr("{first} or {second}", first=first, second=second), map(tr, lacking)
        )
        remedies = [_SLICES[cause] for cause in lacking if fire.fds and cause in _SLICES]
        message = advised(
            tr(
                "{name} does not give {causes} everywhere that it covers, so tenability is not checked for that there.",
                name=name,
                causes=causes,
            ),
            tr("Add it to the fire's output, or say in the report why it does not govern."),
            *remedies,
        )
        yield Finding("fire-quantity-missing", "warning", message, values={"lacking": lacking})
    given = [readings.series.keys() for _, readings in data.patches]
    expected = {"co", "co2", "o2"}.union(*given) & GASES.keys()
    absent = {gas for own in given if own & GASES.keys() and "fed" not in own for gas in expected - own}
    if gases := [gas.upper() for gas in GASES if gas in absent]:
        message = advised(
            tr(
                "{name} does not give {names} everywhere that it gives other gases, so the toxic dose there is too "
                "low.",
                name=name,
                names=listed(gases, quoted=False),
            ),
            tr("Add that to the fire's output, or say in the report why it does not govern."),
        )
        yield Finding("fire-dose-partial", "warning", message, values={"lacking": gases})


def _uncovered(name: str, grid: Grid, zones: list[Zone], covered: np.ndarray) -> Iterator[Finding]:
    blank = ~covered & (grid.sink < 0)
    if not len(outside := np.flatnonzero(blank)):
        return
    whole = [zone for zone in zones if blank[zone.cells].any() and not (covered & (grid.sink < 0))[zone.cells].any()]
    floors = {zone.name for zone in whole if zone.kind == "floor"}
    names = [*dict.fromkeys(zone.name for zone in whole if zone.floor not in floors)]
    partly = [*dict.fromkeys(zone.name for zone in zones if blank[zone.cells].any() and zone not in whole)]
    place = grid.place(outside[len(outside) // 2])
    sentences = [
        tr(
            "{name} says nothing of {sum:,.0f m²}, as at {place}.", name=name, sum=grid.area[outside].sum(), place=place
        ),
        tr("It leaves out all of {names}.", names=listed(names, most=20)) if names else "",
        tr("It leaves out part of {names}.", names=listed(partly, most=20)) if partly else "",
        tr("Conditions there are unknown, not clear: only a stated time limit can cover whoever is there."),
    ]
    yield Finding("fire-incomplete", "warning", joined(sentences), place, {"wholly": names, "partly": partly})


def _idle_keys(fire: FireTable, data: FireData, checked: list[str]) -> Iterator[Finding]:
    """The keys that differ from their defaults and change nothing."""
    smoke = "visibility" in checked
    given = {name for _, readings in data.patches for name in readings.series}
    effective = {"fds", "table", "cfast", "source", "ignition", "dose_replaces", *data.keys, *["slows"] * smoke}
    effective |= {"small_rooms"} if smoke and "visibility" not in fire.dose_replaces else set()
    effective |= {*["dose_method"] * bool(given & GASES.keys()), *["clothing"] * ("temperature" in given)}
    effective |= {"clean_air"} if given - {"extinction", "fed"} else set()
    effective |= {LIMIT_KEYS[cause] for cause in checked}.difference(fire.dose_replaces)
    effective |= {"rule", *(key for key, ruled in MCHS_LIMITS.items() if fire.rule and getattr(fire, key) == ruled)}
    for key in [key for key in fire.model_dump(exclude_defaults=True) if key not in effective]:
        if key in fire.dose_replaces:
            reason = "replaced"
        elif key in ("cfast_devices", "compartments") or (fire.cfast and key in _FDS_KEYS):
            reason = "other"
        elif fire.table and key in (*_FDS_KEYS, "height", "mass_extinction"):
            reason = "table"
        else:
            reason = "fds" if key == "interpolate" else "factor" if key == "visibility_factor" and smoke else "data"
        statement, remedy = _NO_EFFECT[reason]
        message = advised(tr(statement, setting=term(key), name=fire.file), tr(remedy, key=key))
        yield Finding("fire-key-unused", "warning", message, values={"key": key})
