"""The ASET in each room, floor and stair."""

import numpy as np

from evacapp.findings import InputError, Place
from evacapp.scenario.case import Case
from evacapp.scenario.zones import Zone
from evacapp.study.assembly.building import floor_names
from evacapp.study.schema.criteria import LocalLimit
from evacapp.text.message import tr
from evacapp.text.wording import suggestion


def local_limits(case: Case, zones: list[Zone]) -> np.ndarray:
    """For each zone, the least time that a `[[criteria.limits]]` table allows there; infinite where none does."""
    allowed = np.full(len(zones), np.inf)
    for limit in case.study.criteria.local_limits if case.study.criteria else ():
        chosen = zones_named(limit, case, zones)
        allowed[chosen] = np.minimum(allowed[chosen], limit.time_limit)
    return allowed


def zones_named(limit: LocalLimit, case: Case, zones: list[Zone]) -> list[int]:
    """The numbers of the zones that a limit is on."""
    floors = floor_names(case.study, limit.floor, user=tr("a limit in [criteria]")) if limit.floor else []
    if limit.room is None and limit.stair is None:
        return [n for n, zone in enumerate(zones) if zone.kind == "floor" and zone.name in floors]
    kind, name = ("room", limit.room) if limit.room else ("stair", limit.stair)
    alike = [n for n, zone in enumerate(zones) if zone.kind == kind and (not floors or zone.floor in floors)]
    if chosen := [n for n in alike if zones[n].name == name]:
        return chosen
    if kind == "stair" and any(stair.name == name for stair in case.building.stairs):
        message = tr(
            'a limit in [criteria] is on stair "{name}", which nobody walks: with one landing and no exit_width '
            "it is its floor's exit. Give it its other landings, or put the limit on the floor.",
            name=name,
        )
        raise InputError("stair-unknown", message)
    hint = suggestion(str(name), (zones[n].name for n in alike))
    if kind == "room":
        message = tr('a limit in [criteria] names the unknown room "{name}". {hint}', name=name, hint=hint)
    else:
        message = tr('a limit in [criteria] names the unknown stair "{name}". {hint}', name=name, hint=hint)
    raise InputError(f"{kind}-unknown", message, Place(limit.floor))
