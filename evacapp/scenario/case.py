"""A case: one scenario of a study, checked and made ready for any model."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from evacapp.building import Building
from evacapp.findings import ErrorCollector, Finding, InputError
from evacapp.grid.audit import Pocket, audit, pockets
from evacapp.grid.capacity import FLOWS
from evacapp.grid.cells import Grid
from evacapp.grid.frame import Frame
from evacapp.grid.layout_builder import build_layout
from evacapp.grid.raster import frames_for, rasterise
from evacapp.runtime.recent import Recent
from evacapp.scenario.blocked_exits import blocked_exit_scenarios, lost_car_scenarios
from evacapp.scenario.conduct import ConductPlanner, study_with_smoke
from evacapp.scenario.connections.stair_use import stair_use_findings
from evacapp.scenario.connections.storeys import storey_findings
from evacapp.scenario.errands.banks import banks_of, cut_off
from evacapp.scenario.errands.plan import Errands, plan_errands
from evacapp.scenario.errands.targets import Targets
from evacapp.scenario.hazard.conditions import Hazard, hazard_of
from evacapp.scenario.hazard.dose_findings import dose_findings
from evacapp.scenario.input_cache import InputCache, building_key
from evacapp.scenario.occupancy.gross_factors import gross_factor_warnings
from evacapp.scenario.population.builder import PopulationBuilder
from evacapp.scenario.population.destinations import flow_limits_named
from evacapp.scenario.population.group_warnings import group_warnings
from evacapp.scenario.population.placement import sealed_floors_text
from evacapp.scenario.population.refuges import check_refuges
from evacapp.scenario.population.sampling import Population
from evacapp.scenario.routing.descent import Descent, descent_of
from evacapp.scenario.routing.floor_field import FloorField, floor_field_of, link_flows
from evacapp.scenario.routing.routes import Goal, Routes
from evacapp.scenario.zones import Zone, zones_of
from evacapp.study.editing.draft_doubts import open_doubts
from evacapp.study.io.study_file import errors_naming, patched
from evacapp.study.schema.study import Scenario, Study
from evacapp.text.message import joined, tr
from evacapp.text.wording import listed, suggestion

_FIELD_CELLS, _DESCENT_CELLS = 500_000, 4_000_000
"""How many cells' worth of floor fields a case keeps, and of descents for the other fields."""


@dataclass(frozen=True, eq=False)
class Site:
    """A study's building and grid, before anyone is put in it. `routes` has no goals, and keeps the distances."""

    building: Building
    grid: Grid
    findings: tuple[Finding, ...]

    @cached_property
    def zones(self) -> list[Zone]:
        return zones_of(self.building, self.grid)

    @cached_property
    def routes(self) -> Routes:
        return Routes(self.grid, (), tuple(self.grid.layout.of_kind("exit", "absorber")))

    @cached_property
    def floor_fields(self) -> Recent[FloorField]:
        """Its cases share a field where they have the same goal, the same doors shut and the same people."""
        return Recent(_FIELD_CELLS, lambda made: len(made.field))

    @property
    def floor_frames(self) -> dict[str, Frame]:
        """Where each floor's lattice lies, by the floor's name."""
        return {floor.name: frame for floor, frame in zip(self.building.floors, self.grid.frames, strict=False)}


@dataclass(frozen=True, eq=False)
class Case:
    """One scenario, checked and ready for any model.

    `study` is the study as the scenario patches it, and `scale` multiplies its head counts.
    """

    study: Study
    scenario: Scenario
    site: Site
    routes: Routes
    population: Population
    hazard: Hazard | None
    findings: tuple[Finding, ...]
    errands: Errands
    scale: float = 1.0
    visible_smoke: Hazard | None = None
    """The fire with its smoke, even where that slows nobody; if anybody avoids smoke."""
    _floor_fields: dict[tuple[int, int], FloorField] = field(default_factory=dict, repr=False)
    _descents: dict[tuple[int, int], Descent] = field(default_factory=dict, repr=False)

    @property
    def building(self) -> Building:
        return self.site.building

    @property
    def grid(self) -> Grid:
        return self.site.grid

    def load(self, goal: int) -> np.ndarray:
        """How many people set out for a goal from each cell."""
        load = np.zeros(len(self.grid))
        for cohort in self.population.cohorts:
            for leg, share in [*cohort.goals, *((option, 1 / len(cohort.options)) for option in cohort.options)]:
                cells = cohort.cells
                while leg not in (goal, -1):
                    leg, cells = self.routes.goals[leg].then, np.array(self.routes.goals[leg].waypoint, int)
                if leg == goal:
                    load[cells] += share * cohort.count / len(cells)
        return load

    def floor_field(self, epoch: int, goal: int) -> FloorField:
        """The field that a crowd follows to a goal. Only a few are kept, since they are large."""
        if (key := (epoch, goal)) in self._floor_fields:
            return self._floor_fields[key]
        routes, load = self.routes, self.load(goal)
        inputs = routes.goals[goal], routes.anywhere, routes.closed, epoch, load.tobytes()
        made = self.site.floor_fields.get(inputs, lambda: floor_field_of(routes, epoch, goal, load))
        if len(self._floor_fields) * len(self.grid) < _FIELD_CELLS:
            self._floor_fields[key] = made
        elif key not in self._descents and len(self._descents) * len(self.grid) < _DESCENT_CELLS:
            self._descents[key] = descent_of(self.grid, made)
        return made

    def link_flows(self, epoch: int, goal: int) -> np.ndarray:
        """How many people take each link on their way to a goal."""
        field = self.floor_field(epoch, goal)
        return link_flows(field.field, field.onward, self.load(goal))

    def descent(self, epoch: int, goal: int) -> Descent:
        """The line that a person follows to a goal from each cell, in an epoch."""
        return self._descents.get((epoch, goal)) or descent_of(self.grid, self.floor_field(epoch, goal))


def prepare_site(study: Study, *, like: Site | None = None, input_cache: InputCache | None = None) -> Site:
    """Import, rasterise and audit the building of a study. It need have no exit and no people yet.

    Its floors get the lattices that they have in `like`, so that two designs differ in nothing else.
    """
    building, findings = (input_cache or InputCache()).building(study)
    flow, angle, shift = grid_settings(study)
    layout = build_layout(building, FLOWS[flow])
    grid = rasterise(layout, frames_for(layout, angle=angle, shift=shift, like=like.floor_frames if like else {}))
    return Site(building, grid, (*findings, *audit(building, grid), *storey_findings(layout.places)))


class CaseBuilder:
    """Makes the cases of a study, and of variations on it. Those with the same building share its site."""

    def __init__(self, study: Study, *, input_cache: InputCache | None = None, base: Site | None = None) -> None:
        self.study, self.input_cache = study, input_cache or InputCache()
        with errors_naming(study.path):
            self.base = base or self._prepared(study, None)
        self._sites = {site_key(study): self.base}

    def scenarios(self) -> list[Scenario]:
        """Those that are stated, and then those in which something is lost."""
        stated, losses = self.study.cases, self.study.losses
        if not losses.loses_anything:
            return list(stated)
        with errors_naming(self.study.path):
            first, taken = patched(self.study, stated[0]), {scenario.name for scenario in stated}
            blocked = blocked_exit_scenarios(stated[0], losses, self.site(first).grid.layout, taken)
            return [*stated, *blocked, *lost_car_scenarios(stated[0], first.lifts if losses.lifts else (), taken)]

    def cases(self) -> list[Case]:
        cases = []
        with ErrorCollector() as errors:
            for scenario in self.scenarios():
                with errors.attempt():
                    cases.append(self.case(scenario))
        return cases

    def case(self, scenario: Scenario, variant: Study | None = None, *, scale: float = 1.0, keep: bool = True) -> Case:
        """`variant` stands in for the study as the scenario patches it. Its site is let go unless `keep`."""
        variant = variant or patched(self.study, scenario)
        with errors_naming(self.study.path, scenario.name if self.study.scenarios or scenario.name != "base" else None):
            known, site = site_key(variant) in self._sites, self.site(variant)
            if not (keep or known):
                del self._sites[site_key(variant)]
            return _populate(variant, scenario, site, self.input_cache, scale)

    def site(self, variant: Study) -> Site:
        if (key := site_key(variant)) not in self._sites:
            like = self.base if _lattice(variant) == _lattice(self.study) else None
            self._sites[key] = self._prepared(variant, like)
        return self._sites[key]

    def _prepared(self, study: Study, like: Site | None) -> Site:
        return prepare_site(study, like=like, input_cache=self.input_cache)


def make_cases(study: Study) -> list[Case]:
    """A case for each of a study's scenarios."""
    return CaseBuilder(study).cases()


def _lattice(study: Study) -> tuple[float | None, tuple[float, float]]:
    return study.simulation.grid_angle, study.simulation.grid_shift


def grid_settings(study: Study) -> tuple[str, float | None, tuple[float, float]]:
    """All that a grid takes from a study, apart from its building."""
    return study.simulation.flow, *_lattice(study)


def site_key(study: Study) -> object:
    """All that a site depends on, apart from the drawings themselves."""
    return building_key(study), grid_settings(study)


def sealed_pockets(study: Study, site: Site) -> list[Pocket]:
    """The parts of a site from which neither walking nor a lift leads to an exit or a refuge."""
    grid, banks = site.grid, banks_of(study, site.building, site.grid)
    ends = Goal((*site.routes.anywhere, *grid.layout.of_kind("refuge")))
    return pockets(site.building, grid, np.where(cut_off(site.routes, ends, banks), np.inf, 0.0))


def _populate(study: Study, scenario: Scenario, site: Site, input_cache: InputCache, scale: float) -> Case:
    grid, as_drawn = site.grid, site.routes
    if not as_drawn.anywhere and not grid.layout.of_kind("refuge"):
        message = tr(
            "the plan has no exit. Add one to a study file as [[exits]] with a name and line = [[x, y], [x, y]], "
            "or draw it in a DXF as a line on a layer named EXIT. A model's exits are its swing doors to the "
            "ground."
        )
        if offered := [door.name for floor in site.building.floors for door in floor.openings]:
            hint = tr(
                "The drawing has possible ones, which an [[exits]] table accepts by name: {names}.",
                names=listed(offered),
            )
            message = joined([message, hint])
        if len(names := [floor.name for floor in site.building.floors]) > 1:
            message = joined([message, sealed_floors_text(names)])
        raise InputError("no-exit", message)
    banks, sealed = banks_of(study, site.building, grid), sealed_pockets(study, site)
    builder = PopulationBuilder(study, site.building, site.zones, as_drawn, sealed, input_cache, scale, banks)
    with ErrorCollector() as errors:
        with errors.attempt():
            builder.closed = closed = _closed(scenario, grid)
        with errors.attempt():
            population = builder.population()
        with errors.attempt():
            hazard = _hazard(study, site, input_cache)
    smoke = _hazard(smoky, site, input_cache) if (smoky := study_with_smoke(study)) else None
    planner = ConductPlanner(study, replace(as_drawn, closed=closed), builder.goals, smoke, builder.findings)
    population = planner.planned(population)
    targets = Targets(replace(as_drawn, closed=closed), builder.goals)
    errands = plan_errands(study, scenario, site.zones, banks, population, targets)
    routes = replace(as_drawn, goals=tuple(builder.goals), closed=closed)
    check_refuges(study, population, routes, errands.lifts)
    pocketed = {pocket.finding.place.floor for pocket in sealed if pocket.finding.place}
    findings = (
        *open_doubts(study),
        *(f for f in site.findings if not (f.code == "sealed-space" and f.place and f.place.floor in pocketed)),
        *(pocket.finding for pocket in sealed),
        *builder.findings,
        *errands.findings,
        *stair_use_findings(
            as_drawn, np.concatenate([*(c.cells for c in population.cohorts if c.count), errands.places])
        ),
        *group_warnings(study, site.building, population, routes),
        *gross_factor_warnings(study, population),
        *(hazard.findings if hazard else ()),
        *dose_findings(study, hazard.doses if hazard else None),
    )
    return Case(study, scenario, site, routes, population, hazard, findings, errands, scale, smoke)


def _hazard(study: Study, site: Site, input_cache: InputCache) -> Hazard | None:
    if study.fire is None:
        return None
    return input_cache.hazard(
        study,
        site.grid,
        lambda: hazard_of(study, site.building, site.grid, site.zones, lambda name: input_cache.text(study, name)),
    )


def _closed(scenario: Scenario, grid: Grid) -> frozenset[int]:
    stairs = {flow_limit.owner for flow_limit in grid.layout.flow_limits} - {""}
    if unknown := [name for name in scenario.closed_stairs if name not in stairs]:
        hint = suggestion(unknown[0], sorted(stairs))
        raise InputError(
            "stair-unknown",
            tr('closed_stairs names the unknown stair "{unknown}". {hint}', unknown=unknown[0], hint=hint),
        )
    return frozenset(
        flow_limits_named(grid, scenario.closed_exits, ("exit", "refuge"), "closed_exits")
        + flow_limits_named(grid, scenario.closed_doors, ("door", "landing"), "closed_doors")
        + tuple(n for n, flow_limit in enumerate(grid.layout.flow_limits) if flow_limit.owner in scenario.closed_stairs)
    )
