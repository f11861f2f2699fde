"""A case: one scenario of a study, checked and made ready for any model."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import shapely

from evacapp.building import Building
from evacapp.findings import Finding, InputError, Place
from evacapp.grid.audit import Pocket, audit, pockets
from evacapp.grid.capacity import FLOWS
from evacapp.grid.cells import Grid
from evacapp.grid.metering import lay_out
from evacapp.grid.raster import frames_for, rasterise
from evacapp.models.placing import Spread, head_count, no_way_out, spreads
from evacapp.models.population import Cohort, Population
from evacapp.models.routes import Goal, Routes
from evacapp.models.streams import Stream, stream_of
from evacapp.study.assembly import assemble
from evacapp.study.distributions import constant
from evacapp.study.reading import naming, patched, suggestion
from evacapp.study.schema import BUILDING_LISTS, MOST_PEOPLE, Group, Scenario, Study

WAYPOINT_REACH = 0.6
"""A waypoint counts as passed within this distance (m) of a point, or half of it of a line."""


@dataclass(frozen=True, eq=False)
class Case:
    """`study` is the study as the scenario patches it."""

    study: Study
    scenario: Scenario
    building: Building
    grid: Grid
    routes: Routes
    population: Population
    findings: tuple[Finding, ...]

    def stream(self, epoch: int, goal: int) -> Stream:
        """The way that a crowd takes to a goal."""
        load = np.zeros(len(self.grid))
        for cohort in self.population.cohorts:
            leg, cells = cohort.goal, cohort.cells
            while leg not in (goal, -1):
                leg, cells = self.routes.goals[leg].then, np.array(self.routes.goals[leg].waypoint, int)
            if leg == goal:
                load[cells] += cohort.count / len(cells)
        return stream_of(self.routes, epoch, goal, load)


@dataclass(frozen=True, eq=False)
class Site:
    """A study's building and grid, before anyone is put in it."""

    building: Building
    grid: Grid
    findings: tuple[Finding, ...]


def survey(study: Study, *, like: Site | None = None) -> Site:
    """Import, rasterise and audit the building of a study. It need have no exit and no people yet.

    Its floors get the lattices that they have in `like`, so that two designs differ in nothing else.
    """
    building, findings = assemble(study)
    layout, settings = lay_out(building, FLOWS[study.simulation.flow]), study.simulation
    fixed = dict(zip((floor.name for floor in like.building.floors), like.grid.frames, strict=False)) if like else {}
    grid = rasterise(layout, frames_for(layout, angle=settings.grid_angle, shift=settings.grid_shift, like=fixed))
    return Site(building, grid, (*findings, *audit(building, grid)))


def make_cases(study: Study, *, base: Site | None = None) -> list[Case]:
    """A case for each scenario. Those with the same building share its site; `base` is the study's own."""
    with naming(study.path):
        base = base or survey(study)
    sites, cases = {site_key(study): base}, []
    for scenario in study.cases:
        variant = patched(study, scenario)
        with naming(study.path, scenario.name if study.scenarios else None):
            if (key := site_key(variant)) not in sites:
                sites[key] = survey(variant, like=base if _lattice(variant) == _lattice(study) else None)
            cases.append(_populate(variant, scenario, sites[key]))
    return cases


def _lattice(study: Study) -> object:
    return study.simulation.grid_angle, study.simulation.grid_shift


def site_key(study: Study) -> object:
    """All that a site depends on, apart from the drawings themselves."""
    return *(getattr(study, key) for key in BUILDING_LISTS), study.simulation.flow, _lattice(study)


def _populate(study: Study, scenario: Scenario, site: Site) -> Case:
    grid = site.grid
    anywhere = tuple(grid.layout.of_kind("exit", "absorber"))
    if not anywhere and not grid.layout.of_kind("refuge"):
        offered = [f'"{door.name}"' for floor in site.building.floors for door in floor.openings]
        hint = f" The drawing has possible ones, which an [[exits]] table accepts by name: {', '.join(offered[:8])}."
        raise InputError(
            "no-exit",
            "the plan has no exit. Add one to a study file as [[exits]] with a name and line = [[x, y], [x, y]], or "
            f"draw it as a line on a layer named EXIT.{hint if offered else ''}",
        )
    as_drawn = Routes(grid, (), anywhere)
    sealed = pockets(site.building, grid, as_drawn.distance(Goal((*anywhere, *grid.layout.of_kind("refuge")))))
    goals: list[Goal] = []
    cohorts: list[Cohort] = []
    reserved: set[int] = set()
    for number, group in enumerate(study.groups):
        for spread in spreads(group, study, site.building, grid, reserved):
            exits = tuple(_meters_named(grid, group.exit, ("exit", "refuge", "absorber"), f'group "{group.name}"'))
            spread = _within_reach(group, spread, study, site, as_drawn.distance(Goal(exits or anywhere)), sealed)
            goal = _add_goals(goals, exits or anywhere, _waypoints(group, spread, as_drawn, exits or anywhere))
            cohorts.append(_cohort(study, number, spread, goal))
    population = Population(tuple(cohorts), len(grid))
    _check_room(population)
    _check_refuges(study, grid, population, goals)
    routes = replace(as_drawn, goals=tuple(goals), closed=_closed(scenario, grid))
    return Case(
        study, scenario, site.building, grid, routes, population, (*site.findings, *(p.finding for p in sealed))
    )


def _meters_named(grid: Grid, names: tuple[str, ...], kinds: tuple[str, ...], user: str) -> list[int]:
    """The meters of some names. A name without its floor stands for the door of that name on every floor."""
    meters, found = grid.layout.meters, []
    known = grid.layout.of_kind(*kinds)
    for name in names:
        same = [n for n in known if meters[n].name in (name, f"{grid.layout.levels[meters[n].level].name}: {name}")]
        if not same:
            hint = suggestion(name, (meters[n].name for n in known))
            raise InputError(f"{kinds[0]}-unknown", f'{user} names the unknown {kinds[0]} "{name}". {hint}')
        found += same
    return sorted(set(found))


def _closed(scenario: Scenario, grid: Grid) -> frozenset[int]:
    stairs = {meter.owner for meter in grid.layout.meters} - {""}
    if unknown := [name for name in scenario.closed_stairs if name not in stairs]:
        hint = suggestion(unknown[0], sorted(stairs))
        raise InputError("stair-unknown", f'closed_stairs names the unknown stair "{unknown[0]}". {hint}')
    return frozenset(
        _meters_named(grid, scenario.closed_exits, ("exit", "refuge"), "closed_exits")
        + _meters_named(grid, scenario.closed_doors, ("door", "landing"), "closed_doors")
        + [n for n, meter in enumerate(grid.layout.meters) if meter.owner in scenario.closed_stairs]
    )


def _within_reach(
    group: Group, spread: Spread, study: Study, site: Site, distance: np.ndarray, sealed: list[Pocket]
) -> Spread:
    """Refuse a group of which anyone could be trapped, and leave out the nooks that nobody would be in.

    People who may be anywhere keep out of the sealed rooms of a drawing, which are warned of: a real drawing has
    shafts and cupboards, and nobody has said that they are occupied. A floor that is sealed whole is refused.
    """
    grid = site.grid
    lost = spread.cells[np.isinf(distance[spread.cells])]
    if not len(lost):
        return spread
    doubtful = lost
    if spread.anywhere and all(table.drawing for table in study.floors):
        served = np.unique(grid.level[np.setdiff1d(spread.cells, lost)])
        excused = [pocket.cells for pocket in sealed if grid.level[pocket.cells[0]] in served]
        doubtful = np.setdiff1d(lost, np.concatenate([np.empty(0, int), *excused]))
    among = np.where(np.isin(np.arange(len(grid)), doubtful), np.inf, 0.0)
    trapped = [pocket.middle for pocket in pockets(site.building, grid, among)]
    if trapped or spread.counted or len(lost) == len(spread.cells):
        goal = " or ".join(f'"{name}"' for name in group.exit) or "any exit"
        raise no_way_out(group, grid.place((trapped or lost)[0]), f"no passage leads from there to {goal}")
    floor_area = max(spread.floor_area - grid.area[lost].sum(), 0.0)
    return replace(spread, cells=np.setdiff1d(spread.cells, lost), floor_area=floor_area)


def _waypoints(group: Group, spread: Spread, routes: Routes, exits: tuple[int, ...]) -> list[tuple[int, ...]]:
    grid, waypoints, before = routes.grid, [], spread.cells
    levels = np.unique(grid.level[spread.cells])
    if group.via and len(levels) > 1:
        raise InputError("floor-unstated", f'group "{group.name}" needs floor = "…" to say where its via points are.')
    for waypoint in group.via:
        points = np.reshape(waypoint, (-1, 2))
        point = tuple(points.mean(axis=0).tolist())
        if len(points) == 1:
            cells = grid.cells_near(levels[0], point, reach=WAYPOINT_REACH)
        else:
            cells = grid.cells_on(levels[0], shapely.LineString(points).buffer(WAYPOINT_REACH / 2))
        waypoints.append(tuple(map(int, cells)))
        if not len(cells) or np.isinf(routes.distance(Goal(exits, waypoints[-1]))[before]).any():
            place = Place(grid.layout.levels[levels[0]].name, *point)
            message = f'group "{group.name}" cannot reach its via point {place}. Move the point onto its way out.'
            raise InputError("waypoint-unreachable", message, place)
        before = cells
    return waypoints


def _add_goals(goals: list[Goal], exits: tuple[int, ...], waypoints: list[tuple[int, ...]]) -> int:
    """Number the legs of a route, last first, reusing those already known. The result is the first leg."""
    number = -1
    for waypoint in ((), *reversed(waypoints)):
        goal = Goal(exits, waypoint, number)
        if goal not in goals:
            goals.append(goal)
        number = goals.index(goal)
    return number


def _cohort(study: Study, number: int, spread: Spread, goal: int) -> Cohort:
    group = study.groups[number]
    count = head_count(group, spread)
    detection = study.timeline.detection if group.detection is None else group.detection
    alarm = study.timeline.alarm if group.alarm is None else group.alarm
    return Cohort(
        name=group.name,
        group=number,
        floor=spread.floor,
        count=count,
        cells=spread.cells,
        fixed=spread.counted and count == len(spread.cells),
        goal=goal,
        speed=group.speed,
        detection=detection or 0.0,
        alarm=(detection or 0.0) + (alarm or 0.0),
        pre_evacuation=group.pre_evacuation or constant(0.0),
    )


def _check_room(population: Population) -> None:
    """Make sure that groups which overlap fit together, wherever the earlier ones happen to stand."""
    if not 0 < len(population) <= MOST_PEOPLE:
        remedy = f"the limit is {MOST_PEOPLE:,}" if len(population) else "add [[groups]] with a name and a count"
        raise InputError("head-count", f"the study has {len(population):,} people; {remedy}.")
    placed: list[Cohort] = []
    for cohort in (population.cohorts[n] for n in population.placing_order):
        own = np.zeros(population.grid_size, bool)
        own[cohort.cells] = True
        rivals = {other: min(other.count, int(own[other.cells].sum())) for other in placed}
        if cohort.count + sum(rivals.values()) > len(cohort.cells):
            others = ", ".join(f'"{other.name}"' for other, count in rivals.items() if count)
            raise InputError(
                "too-many-people",
                f'group "{cohort.name}" shares its place with {others}, and together they may be more than the '
                f"{len(cohort.cells)} people that fit there. Reduce the numbers, or give them more room.",
                Place(cohort.floor),
            )
        placed.append(cohort)


def _check_refuges(study: Study, grid: Grid, population: Population, goals: list[Goal]) -> None:
    """A refuge must hold everyone who could turn to it."""
    sent: Counter[int] = Counter()
    for cohort in population.cohorts:
        exits = goals[cohort.goal].exits
        own_floor = [n for n in exits if grid.layout.levels[grid.layout.meters[n].level].name == cohort.floor]
        sent.update(dict.fromkeys(own_floor or exits, cohort.count))
    for table in study.refuges:
        for number in _meters_named(grid, (table.name,), ("refuge",), "a refuge"):
            if table.capacity is not None and sent[number] > table.capacity:
                raise InputError(
                    "refuge-overfull",
                    f'refuge "{grid.layout.meters[number].name}" holds {table.capacity} people, and {sent[number]} '
                    "are sent to it. Send fewer, or state a greater capacity.",
                )
