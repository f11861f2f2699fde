"""`social-force` behind the models' interface."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from evacapp.findings import Finding
from evacapp.models.continuous.core.direction import SLOPE, find_slopes
from evacapp.models.continuous.core.run import ContinuousModel, ContinuousRun
from evacapp.models.continuous.core.state import Terrain
from evacapp.models.continuous.core.terrain import make_terrains
from evacapp.models.continuous.social_force.forces import Forces, advance
from evacapp.models.flow_limits import FlowLimitTable
from evacapp.models.interface import STEADY, RunFlows
from evacapp.models.speed_laws import law_name
from evacapp.runtime.random_streams import uniforms
from evacapp.scenario.case import Case
from evacapp.scenario.population.crowd import Crowd
from evacapp.text.advice import advised
from evacapp.text.message import always_si, figure, tr


@dataclass(frozen=True, eq=False)
class SocialForce(ContinuousModel):
    """`social-force`, ready for one case.

    `slopes` holds, for each epoch, the way downhill by goal and cell.
    """

    forces: Forces
    slopes: list[np.ndarray]

    def start(self, crowd: Crowd, key: int, flows: RunFlows = STEADY) -> "SocialForceRun":
        return SocialForceRun(self, crowd, key, flows)


def prepare(case: Case) -> SocialForce:
    """Work out the terrain and the ways downhill that all runs of a case share."""
    own = case.study.simulation.social_force
    engineered = own.preset == "engineering"
    epochs = make_terrains(case, time_step=own.time_step, cutoff=own.cutoff, law=own.law, engineered=engineered)
    slopes = [_slopes(case, epoch, terrain) for epoch, terrain in enumerate(epochs)]
    per_mass = ("strength", "wall_strength", "stiffness", "friction")
    values = [getattr(own, key) / (own.mass if key in per_mass else 1.0) for key in Forces._fields[:-1]]
    law = tr("{law}; doors are held to their capacity", law=law_name(own.law, case.study.simulation.flow))
    return SocialForce(
        case=case,
        epochs=epochs,
        limits=FlowLimitTable.of(case.grid.layout, enforced=epochs[0].engineered),
        stride=min(max(own.time_step * 4e5 / len(case.population), own.time_step), 60.0),
        parameters={
            tr("Preset"): own.preset,
            tr("Forces"): always_si(
                tr(
                    "A = {strength:g N}, B = {reach:g m}, k = {stiffness:g} N/m, κ = {friction:g} kg/(m·s), λ = "
                    "{anisotropy:g}, τ = {relaxation:g s}, out to {cutoff:g m}",
                    strength=own.strength,
                    reach=own.reach,
                    stiffness=own.stiffness,
                    friction=own.friction,
                    anisotropy=own.anisotropy,
                    relaxation=own.relaxation,
                    cutoff=own.cutoff,
                )
            ),
            tr("Bodies"): tr(
                "{mass:g kg}, radius {smallest:g (m)}–{largest:g m}",
                mass=own.mass,
                smallest=min(own.radius),
                largest=max(own.radius),
            ),
            tr("Speed"): law if engineered else tr("each person's own, with no speed law and no capacities"),
            tr("Time step"): figure(own.time_step, "g s"),
        },
        findings=tuple(_cautions(case)),
        forces=Forces._make([*values, _floor_in_bins(case, epochs[0])]),
        slopes=slopes,
    )


def _slopes(case: Case, epoch: int, terrain: Terrain) -> np.ndarray:
    slopes = np.zeros((2 * len(case.routes.goals), len(case.grid)), SLOPE)
    for goal in range(len(case.routes.goals)):
        if terrain.engineered:
            stream = case.floor_field(epoch, goal)
            find_slopes(terrain.cells, stream.onward, stream.distance, slopes[2 * goal])
            find_slopes(terrain.cells, stream.onward, stream.field, slopes[2 * goal + 1])
        else:
            field = case.routes.field(epoch, goal)
            find_slopes(
                terrain.cells, case.grid.ways(case.routes.gains(epoch, field, goal)[1])[0], field, slopes[2 * goal]
            )
    return slopes


def _floor_in_bins(case: Case, terrain: Terrain) -> np.ndarray:
    cells = terrain.cells[case.grid.sink < 0]
    column, row = ((cells[axis] / terrain.cutoff).astype(int) + 1 for axis in "xy")
    levels = terrain.levels[cells["level"]]
    bins = levels["first_bin"] + column * levels["bin_rows"] + row
    return np.bincount(bins, case.grid.area[case.grid.sink < 0], terrain.bins)


def _cautions(case: Case) -> Iterator[Finding]:
    own = case.study.simulation.social_force
    drive = own.mass * case.population.top_speed / own.relaxation
    if own.preset != "engineering" and drive > own.wall_strength:
        message = advised(
            tr(
                "In social-force the driving force, up to {drive:,.0f N}, exceeds a wall's {wall_strength:,.0f N}, so "
                "bodies will press into walls. Nobody passes through one.",
                drive=drive,
                wall_strength=own.wall_strength,
            ),
            tr("Raise wall_strength, or lower the speeds."),
        )
        yield Finding("walls-too-soft", "warning", message)


class SocialForceRun(ContinuousRun):
    """A run of `social-force`, in which each person has a radius."""

    def __init__(self, model: SocialForce, crowd: Crowd, key: int, flows: RunFlows) -> None:
        super().__init__(model, crowd, key, flows)
        self._model = model
        least, most = model.case.study.simulation.social_force.radius
        self._state.people["radius"] = least + (most - least) * uniforms(key >> 1, len(crowd))

    def _take_steps(self, last: int) -> None:
        advance(self._epochs[self._epoch], self._model.forces, self._model.slopes[self._epoch], self._state, last)
