"""Where a fire's data themselves show that a dose worked out from them would be too low."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from evacapp.fire.dose_rates import IRRITANTS, LEAST_OXYGEN, PAINFUL_FLUX, RADIATING, TOXIC_GASES
from evacapp.fire.fds.quantities import ALL_ROUND, AMBIENT_FLUX
from evacapp.fire.tenability import TenabilityLimits, first_reaches, oxygen_lack
from evacapp.scenario.hazard.fire_data import FireData, Patch
from evacapp.study.schema.fire import FireTable
from evacapp.text.advice import advised
from evacapp.text.message import tr

_FIRE_GAS = 0.5
"""Air with this much CO₂ (%) has come from the fire."""


@dataclass(frozen=True, eq=False)
class Doubt:
    """The dose with this `key` in `[criteria]` is unknown from a time (s) by cell, `since`. `words` say why."""

    key: str
    since: np.ndarray
    words: str


def dose_doubts(fire: FireTable, data: FireData, patches: list[Patch], size: int) -> Iterator[Doubt]:
    """`patches` are the data's, with their doorways."""
    words = advised(
        tr("The fire's data have smoke or CO₂ there, but a CO of 0 throughout."),
        tr("Give the CO there, or the fire a yield of it."),
    )
    yield Doubt("toxic_dose", _smoke_without_co(fire, patches, size), words)
    words = advised(
        tr("Its O₂ falls to {least:g} %, and ISO 13571 leaves oxygen out.", least=LEAST_OXYGEN),
        tr('Set dose_method = "purser" in [fire].'),
    )
    yield Doubt("toxic_dose", short_of_oxygen(fire, patches, size), words)
    if fire.fds and fire.intensity_ratio is None:
        words = advised(
            tr("The radiant flux there may be up to four times what is taken, and would then add to the dose."),
            tr("State intensity_ratio in [fire]: 4, 2 or 1."),
        )
        least = AMBIENT_FLUX + (PAINFUL_FLUX - AMBIENT_FLUX) / ALL_ROUND
        yield Doubt("heat_dose", _reached(patches, "radiation", least, size), words)
    no_flux = ~_cells_with(patches, "radiation", size)
    words = advised(
        tr(
            "The air there reaches {radiating:g °C}, so that its radiation matters, and no radiant flux is given.",
            radiating=RADIATING,
        ),
        tr("Add that to the fire's data."),
    )
    yield Doubt("heat_dose", np.where(no_flux, _reached(patches, "temperature", RADIATING, size), np.inf), words)
    for unread in data.unread:
        since = np.where(_cells_with(patches, unread.condition, size), np.inf, unread.since)
        counted = {"toxic_dose": TOXIC_GASES[fire.dose_method], "heat_dose": ("radiation",), "fic": (*IRRITANTS, "fic")}
        for key in (key for key, names in counted.items() if unread.condition in names):
            is_stated = key == "fic" and _cells_with(patches, "fic", size)
            yield Doubt(key, np.where(is_stated, np.inf, since), unread.words)


def short_of_oxygen(fire: FireTable, patches: list[Patch], size: int) -> np.ndarray:
    """From when (s) each cell has too little oxygen for a method that leaves it out; or else infinity."""
    times = np.full(size, np.inf)
    for cells, readings in patches:
        if (lack := oxygen_lack(readings, fire.dose_method)) is not None:
            times[cells] = np.minimum(times[cells], first_reaches(lack, 1.0))
    return times


def _smoke_without_co(fire: FireTable, patches: list[Patch], size: int) -> np.ndarray:
    """From when (s) each cell has the fire's smoke or its CO₂, if its CO is given as 0 throughout; or else infinity."""
    nil = _cells_with(patches, "co", size)
    for cells, readings in patches:
        if "co" in readings.series:
            nil[cells] &= ~readings.series["co"].values.any(axis=0)
    if not nil.any():
        return np.full(size, np.inf)
    smoky = _reached(patches, "extinction", fire.visibility_factor / TenabilityLimits.visibility, size)
    return np.where(nil, np.minimum(smoky, _reached(patches, "co2", _FIRE_GAS, size)), np.inf)


def _cells_with(patches: list[Patch], name: str, size: int) -> np.ndarray:
    given = np.zeros(size, bool)
    for cells, readings in patches:
        given[cells] |= name in readings.series
    return given


def _reached(patches: list[Patch], name: str, level: float, size: int) -> np.ndarray:
    times = np.full(size, np.inf)
    for cells, readings in patches:
        if name in readings.series:
            times[cells] = np.minimum(times[cells], first_reaches(readings.series[name], level))
    return times
