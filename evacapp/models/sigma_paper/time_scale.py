"""How long a step lasts: Δt = 0.4 m / V(ρ), one value for the whole case (the dissertation's section 4.2)."""

import numpy as np

from evacapp.findings import InputError
from evacapp.grid.subcells import CELL
from evacapp.models import speed_laws
from evacapp.scenario.case import Case
from evacapp.study.schema.models.sigma_paper import SigmaPaperTable
from evacapp.text.message import tr, tr_noop

FREE_SPEEDS = {"calm": 0.96, "active": 1.3, "highly-active": 1.75}
"""Kholshchevnikov's categories of movement (m/s)."""
_ACTIVITIES = {
    "calm": tr_noop("{law} for calm movement"),
    "active": tr_noop("{law} for active movement"),
    "highly-active": tr_noop("{law} for highly active movement"),
}


def time_step(case: Case) -> tuple[float, str]:
    """The length of a step (s), and where it comes from, in words."""
    settings = case.study.simulation.sigma_paper
    if settings.time_step is not None:
        return settings.time_step, tr("as stated")
    density = settings.density or _density_at_start(case)
    speed, law = _speed(settings, density), speed_laws.LAW_NAMES[settings.law]
    if speed <= 0:
        raise InputError(
            "no-time-step",
            tr(
                "{path}: by {law} nobody moves at {density:.2f people/m²}, so a step of sigma-paper has no length. In "
                "[simulation.sigma_paper], state a time_step, a lower density or another law.",
                path=case.study.path,
                law=law,
                density=density,
            ),
        )
    if settings.law == "kholshchevnikov":
        law = tr(_ACTIVITIES[settings.activity], law=law)
    if settings.density:
        return CELL / speed, tr("by {law} at {density:.2f people/m²}, the density stated", law=law, density=density)
    return CELL / speed, tr(
        "by {law} at {density:.2f people/m²}, the occupied floors' density at the start", law=law, density=density
    )


def _speed(settings: SigmaPaperTable, density: float) -> float:
    if settings.law == "kholshchevnikov":
        return float(speed_laws.kholshchevnikov(density, free_speed=FREE_SPEEDS[settings.activity]))
    return float(speed_laws.sfpe(density) if settings.law == "sfpe" else speed_laws.weidmann(density))


def _density_at_start(case: Case) -> float:
    cells = np.concatenate([cohort.cells for cohort in case.population.cohorts if cohort.count])
    levels = case.grid.layout.levels
    return len(case.population) / sum(levels[n].walkable.area for n in np.unique(case.grid.level[cells]))
