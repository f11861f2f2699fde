"""Who can get to which lift, and by which goals."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from evacapp.findings import Finding, InputError
from evacapp.scenario.errands.banks import Bank, LiftStop
from evacapp.scenario.errands.itineraries import Itinerary
from evacapp.scenario.errands.targets import Targets
from evacapp.scenario.population.sampling import Cohort, Population
from evacapp.scenario.routing.routes import Goal
from evacapp.study.schema.behaviour.errands import DEVICES
from evacapp.study.schema.people import Group
from evacapp.study.schema.study import Scenario, Study
from evacapp.text.advice import advised
from evacapp.text.message import joined, tr
from evacapp.text.wording import listed, suggestion

Size = tuple[float, float]
"""A width (m) and a footprint (m²)."""
OWN_FLOOR, ON_THE_WAY, ANY_FLOOR = range(3)
"""Where a lift is boarded, from the best choice to the last resort."""
_WHEELCHAIR_CAR = 1.4
"""The depth (m) of the smallest car that takes a wheelchair."""


@dataclass(frozen=True, eq=False)
class LiftOption:
    """A `goal` that leads to the doors of bank number `bank`, and the `cells` from which it is taken."""

    bank: int
    rank: int
    goal: int
    cells: np.ndarray


@dataclass(frozen=True, eq=False)
class LiftRoutes:
    """The ways to the lifts for people who have one kind of access, and by epoch where they then need a lift."""

    options: tuple[LiftOption, ...]
    stranded: np.ndarray


@dataclass(eq=False)
class LiftPlan:
    """`routes` are by group, width (m) and last leg. `closed` holds the numbers of the banks that are lost."""

    banks: tuple[Bank, ...]
    closed: frozenset[int]
    routes: dict[tuple[int, float, int], LiftRoutes] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)


def plan_lifts(
    study: Study,
    scenario: Scenario,
    banks: tuple[Bank, ...],
    population: Population,
    itineraries: tuple[Itinerary, ...],
    targets: Targets,
) -> LiftPlan:
    """Find the ways to the lifts for all who choose one or need one."""
    names = [bank.table.name for bank in banks]
    if unknown := [name for name in scenario.closed_lifts if name not in names]:
        hint = suggestion(unknown[0], names)
        message = tr('closed_lifts names the unknown lift "{unknown}". {hint}', unknown=unknown[0], hint=hint)
        raise InputError("lift-unknown", message)
    plan = LiftPlan(banks, frozenset(map(names.index, scenario.closed_lifts)))
    starts: dict[tuple[int, float, int], list[Cohort]] = {}
    for cohort, (_, width), end in targets.ends(each for each in population.cohorts if each.count):
        if study.groups[cohort.group].lift_share != 0:
            starts.setdefault((cohort.group, width, end), []).append(cohort)
    for (number, width, end), cohorts in starts.items():
        group, cells = study.groups[number], np.concatenate([cohort.cells for cohort in cohorts])
        if not banks and group.lift_share:
            message = tr('group "{group}" has a lift_share, but the study has no [[lifts]].', group=group.name)
            raise InputError("lift-unknown", message)
        if banks:
            footprint = max(kind.footprint for kind, _ in cohorts[0].kinds if kind.access[1] == width)
            routes = _routes(plan, group, (width, footprint), end, cells, targets)
            if routes.options:
                plan.routes[number, width, end] = routes
            last_stops = [cell for own in itineraries if own.group == number for cell in own.visits[-1].cells]
            plan.findings += _unserved(plan, group, np.array(last_stops or cells), routes, targets)
    return plan


def _routes(plan: LiftPlan, group: Group, size: Size, end: int, cells: np.ndarray, targets: Targets) -> LiftRoutes:
    grid, own = targets.routes.grid, targets.end(end)
    exits = tuple(sorted({*own.exits, *own.fallback, *targets.routes.anywhere}))
    ways = targets.reaches_from(Goal(exits, barred=own.barred))
    on_foot = ways[0]
    cells = np.flatnonzero(grid.sink < 0) if group.itinerary else cells
    cells, options = cells if group.lift_share else cells[~on_foot[cells]], []
    for number, bank in enumerate(plan.banks):
        if number in plan.closed or not len(cells) or not _takes(plan, bank, group, size, on_foot):
            continue
        doors, left = bank.doors(size[0]), np.ones(len(grid), bool)
        choices = [(OWN_FLOOR, doors, left.copy())]
        for stop in sorted(bank.stops, key=bank.rise, reverse=True):
            choices += [(ON_THE_WAY, stop.cells, _is_beyond(bank, stop, grid.xyz[:, 2]))] * (stop.cells[0] in doors)
        for rank, waypoint, among in (*choices, (ANY_FLOOR, doors, ~on_foot)):
            if (among & left)[cells].any():
                goal = targets.leading_to(waypoint, end, same_floor=rank == OWN_FLOOR)
                if (served := among & left & targets.reaches(goal))[cells].any():
                    options.append(LiftOption(number, rank, targets.add(goal), served))
                    left &= ~served
    return LiftRoutes(tuple(options), ~ways)


def _is_beyond(bank: Bank, stop: LiftStop, elevations: np.ndarray) -> np.ndarray:
    """Whether people at some elevations (m) come past a stop on their way to the discharge floor."""
    return np.asarray((elevations - stop.elevation) * np.sign(stop.elevation - bank.discharge.elevation) > -0.5)


def _takes(plan: LiftPlan, bank: Bank, group: Group, size: Size, on_foot: np.ndarray) -> bool:
    """Whether a bank is of use to a group's people of a size. If not, a warning says why."""
    length, depth = DEVICES[group.device].length if group.device else 0.0, bank.table.depth
    width, places = size[0], bank.places(np.array(size[1])) + group.helpers_needed(on_stairs=False) * group.needs_help
    names = {"group": group.name, "lift": bank.table.name}
    if not on_foot[list(bank.discharge.cells)].any():
        problem = tr('Group "{group}" cannot use lift "{lift}": it has no way out from the discharge floor.', **names)
    elif not bank.doors(width):
        problem = tr(
            'People of group "{group}" who are {width:g m} wide cannot use lift "{lift}": its doors are narrower.',
            width=width,
            **names,
        )
    elif places > bank.table.capacity:
        problem = tr(
            'People of group "{group}" cannot use lift "{lift}": each takes {places} places, with any helpers, and a '
            "car has {capacity}.",
            places=int(places),
            capacity=bank.table.capacity,
            **names,
        )
    elif depth is not None and length > depth:
        problem = tr(
            'Group "{group}" cannot use lift "{lift}": its device is {length:g m} long, and a car {depth:g m}.',
            length=length,
            depth=depth,
            **names,
        )
    else:
        if depth is None and length > _WHEELCHAIR_CAR:
            message = advised(
                tr(
                    'The cars of lift "{lift}" are taken to be long enough for the {length:g m} device of group '
                    '"{group}".',
                    length=length,
                    **names,
                ),
                tr("State the lift's depth."),
            )
            plan.findings.append(Finding("lift-depth-unstated", "warning", message, unconfirmed=True))
        return True
    plan.findings.append(Finding("lift-unusable", "warning", problem))
    return False


def _unserved(
    plan: LiftPlan, group: Group, cells: np.ndarray, routes: LiftRoutes, targets: Targets
) -> Iterator[Finding]:
    """Name the floors on which people would choose a lift, and have none. A lost bank is meant to be missed."""
    grid = targets.routes.grid
    served = np.any([np.zeros(len(grid), bool), *(option.cells for option in routes.options)], axis=0)
    if served[cells].any() and not group.itinerary:  # Those on a discharge floor are not meant.
        cells = cells[~np.isin(grid.level[cells], [bank.discharge.level for bank in plan.banks])]
    if group.lift_share and len(cells := cells[~served[cells]]) and not plan.closed:
        message = tr(
            'Group "{group}" is meant to use lifts, but on {floors} some or all of its people have no lift on their '
            "floor or on their way, and so walk.",
            group=group.name,
            floors=listed([grid.layout.levels[level].name for level in np.unique(grid.level[cells])], most=6),
        )
        if group.itinerary:
            message = joined([message, tr("People take a lift only after their last stop.")])
        yield Finding("lift-not-reached", "warning", message, grid.place(cells[0]))
