"""Which rooms, floors and stairs the compartments of a CFAST run stand for."""

from dataclasses import dataclass

from evacapp.findings import InputError
from evacapp.fire.cfast import Compartment
from evacapp.fire.tenability import TimeSeries
from evacapp.grid.cells import Grid
from evacapp.scenario.hazard.cfast_gaps import is_worse
from evacapp.scenario.zones import Zone
from evacapp.study.schema.fire import CompartmentTable, FireTable
from evacapp.text.message import tr
from evacapp.text.wording import listed, name_key, suggestion


@dataclass(frozen=True, eq=False)
class CompartmentMatch:
    """A compartment, with the study's zones that it stands for, its targets, and the level (m) of its floor."""

    compartment: Compartment
    zones: list[Zone]
    targets: dict[str, TimeSeries]
    elevation: float
    sunk: float = 0.0
    """How far (m) the lowest of its zones' floors lies below its own."""


def matches_of(
    fire: FireTable, compartments: list[Compartment], targets: dict[str, TimeSeries], grid: Grid, zones: list[Zone]
) -> list[CompartmentMatch]:
    """Those that `[[fire.compartments]]` states, and then by name those that it does not."""
    by_name, matches = {name_key(each.name): each for each in compartments}, list[CompartmentMatch]()
    if len(by_name) < len(compartments):
        message = tr("{name}: two compartments have the same name. Give each its own in CFAST.", name=fire.cfast)
        raise InputError("cfast-invalid", message)
    stated = {name_key(table.name): table for table in fire.compartments}
    if unknown := [table.name for key, table in stated.items() if key not in by_name]:
        hint = suggestion(unknown[0], (each.name for each in compartments))
        message = tr('{name} has no compartment "{unknown}". {hint}', name=fire.cfast, unknown=unknown[0], hint=hint)
        raise InputError("cfast-unmatched", message)
    owners: dict[Zone, str] = {}
    for key in dict.fromkeys([*stated, *by_name]):
        compartment = by_name[key]
        table = stated.get(key) or CompartmentTable.model_construct(name=compartment.name)
        own = [] if table.unoccupied else _zones_of(table, zones, needed=key in stated)
        shared = [zone for zone in own if zone in owners]
        if shared and key not in stated and is_worse(compartment, [by_name[name_key(owners[shared[0]])]]):
            message = tr(
                '[[fire.compartments]] gives "{room}" to "{first}", but {name} has a compartment of that room\'s own '
                'name, with worse air. Take the room from "{first}", or give the other its own table.',
                room=shared[0].name,
                first=owners[shared[0]],
                name=fire.cfast,
            )
            raise InputError("cfast-unmatched", message)
        if shared and key in stated:
            message = tr(
                '[[fire.compartments]] gives "{room}" to both "{first}" and "{second}". Give it to one, or divide it.',
                room=shared[0].name,
                first=owners[shared[0]],
                second=table.name,
            )
            raise InputError("cfast-unmatched", message)
        if own := [zone for zone in own if zone not in owners and len(zone.cells)]:
            owners |= dict.fromkeys(own, compartment.name)
            lowest = min(float(grid.xyz[zone.cells, 2].min()) for zone in own)
            level = lowest if table.elevation is None else table.elevation
            if level >= lowest + fire.height:
                message = tr(
                    '[[fire.compartments]] "{compartment}" has its floor at {level:g m}, above the heads of people who '
                    "stand in it at {lowest:.4g m}. Its elevation is on the study's levels, and not CFAST's: correct "
                    "it, or remove it.",
                    compartment=table.name,
                    level=level,
                    lowest=lowest,
                )
                raise InputError("cfast-elevation", message)
            matches.append(CompartmentMatch(compartment, own, targets_of(fire, table, targets), level, level - lowest))
    if not matches:
        message = tr(
            "{name}: none of its compartments ({names}) has the name of a room, floor or stair. For each, add a "
            "[[fire.compartments]] table with its name and its rooms.",
            name=fire.cfast,
            names=listed([each.name for each in compartments]),
        )
        raise InputError("cfast-unmatched", message)
    return matches


def _zones_of(table: CompartmentTable, zones: list[Zone], *, needed: bool) -> list[Zone]:
    there, found = [zone for zone in zones if table.floor in (None, zone.floor, zone.name)], list[Zone]()
    for name in table.rooms or (table.name,):
        named = [zone for zone in there if name_key(zone.name) == name_key(name)]
        if needed and not named:
            message = tr(
                '[[fire.compartments]] "{compartment}": there is no room, floor or stair "{room}" there. {hint}',
                compartment=table.name,
                room=name,
                hint=suggestion(name, (zone.name for zone in there)),
            )
            raise InputError("cfast-unmatched", message)
        if len(floors := list(dict.fromkeys(zone.floor or zone.name for zone in named))) > 1:
            message = tr(
                'Compartment "{compartment}" could be "{room}" on any of {floors}. State its floor in a '
                "[[fire.compartments]] table.",
                compartment=table.name,
                room=name,
                floors=listed(floors),
            )
            raise InputError("cfast-unmatched", message)
        found += named
    return list(dict.fromkeys(found))


def targets_of(fire: FireTable, table: CompartmentTable, targets: dict[str, TimeSeries]) -> dict[str, TimeSeries]:
    """The flux on each target that a compartment's table lists."""
    known = {name_key(name): name for name in targets}
    if unknown := [name for name in table.targets if name_key(name) not in known]:
        hint = tr("Name the run's _devices.csv file as cfast_devices in [fire].")
        message = tr(
            '[[fire.compartments]] "{compartment}" names the unknown target "{target}". {hint}',
            compartment=table.name,
            target=unknown[0],
            hint=suggestion(unknown[0], targets) if fire.cfast_devices else hint,
        )
        raise InputError("cfast-unmatched", message)
    return {known[key]: targets[known[key]] for key in map(name_key, table.targets)}
