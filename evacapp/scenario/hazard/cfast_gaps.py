"""The compartments and targets of a CFAST run that are unmatched or misplaced, and so could hide the fire."""

from collections.abc import Iterator

from evacapp.findings import InputError
from evacapp.fire.cfast import Compartment
from evacapp.fire.dose_rates import PAINFUL_FLUX
from evacapp.fire.tenability import TimeSeries, Unread, first_reaches
from evacapp.scenario.zones import Zone
from evacapp.study.schema.fire import FireTable
from evacapp.text.advice import advised
from evacapp.text.message import tr
from evacapp.text.wording import listed

_WORSE_BY = {"temperature": 5.0, "co": 10.0, "extinction": 0.1}
"""One layer is worse than another by more than any of these (°C, ppm and 1/m)."""
_STOREY, _SLAB = 1.5, 0.3
"""Floors are of different storeys from the first height (m) apart, and a storey's height is known within the second."""


def check_fire_room(
    fire: FireTable, matched: list[Compartment], left: list[Compartment], floors: list[str], zones: list[Zone]
) -> None:
    """Refuse to leave out a compartment that is worse than all that are read, if other air could stand in for it.

    That is the air of the compartments that stand for whole `floors`, or clean air anywhere but on a stair.
    """
    stairs = {zone.name for zone in zones if zone.kind == "stair"}
    if not floors and set(fire.clean_air) <= stairs:
        return
    if worse := [each for each in left if is_worse(each, matched)]:
        message = tr(
            '{name}: "{compartment}" has more heat, smoke or CO than any compartment that is read, so the fire may be '
            "in it. It is matched to no room, and people in it would be given the air of {other}. In a "
            "[[fire.compartments]] table give it its rooms, or state unoccupied = true if nobody can be in it.",
            name=fire.cfast,
            compartment=max(worse, key=lambda each: _peak(each, "temperature")).name,
            other=listed(floors) if floors else "clean_air",
        )
        raise InputError("cfast-unmatched", message)


def is_worse(compartment: Compartment, others: list[Compartment]) -> bool:
    """Whether its upper layer has more heat, smoke or CO than any of the others ever has."""
    return any(
        _peak(compartment, name) > max(_peak(each, name) for each in others) + by for name, by in _WORSE_BY.items()
    )


def may_stand_lower(compartment: Compartment, level: float, storeys: list[float]) -> bool:
    """Whether one that is put at a level (m) is too tall for its storey, and tall enough to rise from the one below.

    `storeys` are the levels of the building's floors. The interface starts at the ceiling.
    """
    below, above = (
        [each for each in storeys if each < level - _STOREY],
        [each for each in storeys if each > level + _STOREY],
    )
    if compartment.interface is None or not below:
        return False
    return bool(compartment.interface.max() > max(level - max(below), min(above, default=level) - level) + _SLAB)


def _peak(compartment: Compartment, name: str) -> float:
    return float(compartment.upper[name].max()) if name in compartment.upper else 0.0


def stray_flux(fire: FireTable, stray: dict[str, TimeSeries]) -> Iterator[Unread]:
    """The flux on the `stray` targets, which no compartment lists, from when it would add to a dose."""
    times = {name: float(first_reaches(series, PAINFUL_FLUX)[0]) for name, series in stray.items()}
    if strong := [name for name, time in times.items() if time < float("inf")]:
        words = advised(
            tr(
                "{name} has {flux:g kW/m²} or more on {targets}, which could be there.",
                name=fire.cfast_devices,
                flux=PAINFUL_FLUX,
                targets=listed(strong),
            ),
            tr(
                "List each under the targets of its own [[fire.compartments]] table, or give this compartment a "
                "target at head height."
            ),
        )
        yield Unread("radiation", min(times.values()), words)
