"""`continuum` behind the models' interface."""

import math
from dataclasses import dataclass

import numpy as np

from evacapp.findings import InputError
from evacapp.grid.subcells import CELL
from evacapp.models.continuous.continuum.fields import Fields, Rules, solve, survey
from evacapp.models.continuous.continuum.steps import advance
from evacapp.models.continuous.core.direction import SLOPE
from evacapp.models.continuous.core.run import ContinuousModel, ContinuousRun
from evacapp.models.continuous.core.terrain import make_terrains
from evacapp.models.flow_limits import FlowLimitTable
from evacapp.models.interface import STEADY, FieldMap, RunFlows
from evacapp.models.speed_laws import law_name
from evacapp.scenario.case import Case
from evacapp.scenario.population.crowd import Crowd
from evacapp.study.assembly.building import floor_names
from evacapp.study.schema.fields import area
from evacapp.text.message import figure, tr
from evacapp.text.wording import suggestion

INTERVAL = 0.5
"""The seconds between two solutions of the fields, in the engineering form."""


@dataclass(frozen=True, eq=False)
class Continuum(ContinuousModel):
    """`continuum`, ready for one case.

    `rules` are by epoch, and `kinds` gives each group's kind.
    """

    rules: list[Rules]
    kinds: np.ndarray

    def start(self, crowd: Crowd, key: int, flows: RunFlows = STEADY) -> "ContinuumRun":
        return ContinuumRun(self, crowd, key, flows)


def prepare(case: Case) -> Continuum:
    """Work out the terrain and the ways that all runs of a case share."""
    own, names = case.study.simulation.continuum, _kind_names(case)
    epochs = make_terrains(case, time_step=own.time_step, cutoff=1.2, law=own.law, engineered=not own.published)
    interval = 1 if own.published else max(round(INTERVAL / own.time_step), 1)
    by_name = {entry.name: entry for entry in own.groups}
    avoid, threat = (
        np.array([[getattr(by_name[a], key).get(b, 0.0) if a in by_name else 0.0 for b in names] for a in names], float)
        for key in ("avoid", "threat")
    )
    shared = (
        np.array([own.weights(name) for name in names], float),
        np.array([_discomfort(case, name) for name in names]),
        avoid,
        threat,
        case.population.usual_speed,
        *((0.02, 0.0) if own.published else (0.25, 0.7)),
        *map(float, (own.predictive_discomfort, own.exponent, own.sparse, own.dense, own.least_distance)),
        min(math.radians(own.turning_rate) * own.time_step, math.pi),
        interval,
    )
    work = len(case.population) + len(case.grid) * len(names) * len(case.routes.goals) / (3 * interval)
    law = tr("{law}; doors are held to their capacity", law=law_name(own.law, case.study.simulation.flow))
    return Continuum(
        case=case,
        epochs=epochs,
        limits=FlowLimitTable.of(case.grid.layout, enforced=epochs[0].engineered),
        stride=min(max(own.time_step * 4e5 / work, own.time_step), 60.0),
        parameters={
            tr("Weights"): tr(
                "α = {alpha:g} for distance, β = {beta:g} for time, γ = {gamma:g} for discomfort",
                alpha=own.alpha,
                beta=own.beta,
                gamma=own.gamma,
            ),
            tr("Speed"): tr("as published: the terrain's or the flow's, with no capacities") if own.published else law,
            tr("Minimum distance"): figure(own.least_distance, "g m"),
            tr("Time step"): tr(
                "{time_step:g s}, with the fields solved every {interval:g s}",
                time_step=own.time_step,
                interval=interval * own.time_step,
            ),
            **{tr("Discomfort in {patch}", patch=patch.name): figure(patch.value) for patch in own.discomfort},
        },
        findings=(),
        rules=[Rules._make([*_ways(case, epoch), *shared]) for epoch in range(len(epochs))],
        kinds=np.array([names.index(g.name) if g.name in names else 0 for g in case.study.groups]),
    )


def _kind_names(case: Case) -> list[str]:
    """Each group that the settings name is a kind. The others share the first, whose name is empty."""
    own, known = case.study.simulation.continuum, [group.name for group in case.study.groups]
    named = [name for entry in own.groups for name in (entry.name, *entry.avoid, *entry.threat)]
    named += [name for zone in own.discomfort for name in zone.groups]
    if unknown := [name for name in named if name not in known]:
        message = tr(
            '[simulation.continuum] names the unknown group "{unknown}". {hint}',
            unknown=unknown[0],
            hint=suggestion(unknown[0], known),
        )
        raise InputError("group-unknown", message)
    return ["", *dict.fromkeys(named)]


def _discomfort(case: Case, kind: str) -> np.ndarray:
    """Where only discomfort counts it is at least 1, or the potential would be flat."""
    own, grid = case.study.simulation.continuum, case.grid
    felt = own.wall_discomfort * ((grid.link < 0).any(axis=1) & (grid.sink < 0)) + (not any(own.weights(kind)[:2]))
    for zone in own.discomfort:
        for floor in floor_names(case.study, zone.floor, user=tr('the discomfort "{zone}"', zone=zone.name)):
            if not zone.groups or kind in zone.groups:
                felt[grid.cells_on(grid.layout.level_named(floor), area(zone.area))] += zone.value
    return np.asarray(felt, float)


def _ways(case: Case, epoch: int) -> list[np.ndarray]:
    """By way: the links out of each cell and into it, the cells where the way ends, and the links' lengths.

    Each goal has two ways. The second is for somebody in a crowd, to whom the inside of a bend seems longer.
    """
    routes, grid, ways = case.routes, case.grid, []
    for goal in range(len(routes.goals)):
        field = routes.field(epoch, goal)
        gain, allowed = routes.gains(epoch, field, goal)
        shared = (*grid.ways(allowed), np.where(np.isfinite(field) & (gain.max(axis=1) <= 0), 0.0, np.inf))
        ways += [(*shared, grid.length * CELL * factor) for factor in (1, case.floor_field(epoch, goal).steepness)]
    return [np.array(part) for part in zip(*ways, strict=True)]


class ContinuumRun(ContinuousRun):
    """A run of `continuum`, whose fields can also be looked at."""

    def __init__(self, model: Continuum, crowd: Crowd, key: int, flows: RunFlows) -> None:
        super().__init__(model, crowd, key, flows)
        self._rules = model.rules
        self._state.people["kind"] = model.kinds[crowd.group]
        self._fields = self._blank_fields()

    def _blank_fields(self) -> Fields:
        (kinds, cells), goals = self._rules[0].discomfort.shape, len(self._rules[0].goals)
        return Fields(
            density=np.zeros((kinds + 1, cells)),
            menace=np.zeros((kinds, cells)),
            velocity=np.zeros((cells, 2)),
            expected=np.zeros(cells),
            speed=np.zeros((cells, 4)),
            felt=np.zeros(cells),
            cost=np.zeros((cells, 4)),
            potential=np.zeros(cells),
            slopes=np.zeros((kinds, goals, cells), SLOPE),
            solved=np.full((kinds + 1, goals), -1),
            work=np.zeros((2, cells), np.int32),
            wanted=np.zeros(len(self._state.people), np.int32),
        )

    def _begin_epoch(self) -> None:
        self._fields.solved[:] = -1

    def _take_steps(self, last: int) -> None:
        advance(self._epochs[self._epoch], self._rules[self._epoch], self._fields, self._state, last)

    def fields(self, person: int = 0) -> dict[str, FieldMap]:
        """The fields at present, as one person's kind sees them. Reading them changes nothing in the run."""
        terrain, rules, fields = self._epochs[self._epoch], self._rules[self._epoch], self._blank_fields()
        kind, goal = int(self._state.people["kind"][person]), 2 * int(self._state.people["goal"][person])
        fields.speed[:] = self._fields.speed
        survey(terrain, rules, self._state, fields)
        solve(terrain, rules, fields, kind, goal, 0)
        slopes, density = fields.slopes[kind, goal], fields.density[-1]
        downhill = np.column_stack([slopes["gx"], slopes["gy"]]).astype(float)
        velocity = fields.velocity / np.maximum(density, 1e-9)[:, None]
        way = np.argmax(downhill @ np.array([(1, -1, 0, 0), (0, 0, 1, -1)]), axis=1)
        speed, cost = (values[np.arange(len(way)), way] for values in (fields.speed, fields.cost / rules.length[goal]))
        potential = np.where(np.isfinite(fields.potential), fields.potential, np.nan)
        return {
            tr("Discomfort"): FieldMap(fields.felt, ""),
            tr("Density"): FieldMap(density, ""),
            tr("Mean velocity"): FieldMap(np.hypot(*velocity.T), tr("m/s"), velocity / rules.free_speed),
            tr("Speed"): FieldMap(speed, tr("m/s"), downhill * speed[:, None] / rules.free_speed),
            tr("Cost"): FieldMap(cost, tr("a metre")),
            tr("Potential"): FieldMap(potential, "", downhill, contoured=True),
        }
