"""Who fetches whom, and the goals that lead the helpers back to them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from evacapp.findings import Finding, InputError
from evacapp.grid.cells import Grid
from evacapp.grid.distance_fields import distances
from evacapp.grid.subcells import CELL
from evacapp.scenario.errands.targets import Targets
from evacapp.scenario.population.sampling import Cohort, Population
from evacapp.study.schema.behaviour.errands import DEVICES
from evacapp.study.schema.people import Group
from evacapp.study.schema.study import Study
from evacapp.text.advice import advised
from evacapp.text.message import tr
from evacapp.text.wording import suggestion

_SMALLEST_PATCH = 2.0
"""The walk (m) from the first cell of a patch to its edge, unless that makes too many."""
_ABLE = 0.95
"""Helpers who walk slower than this (m/s) are unlike the trained staff whose speeds the devices have."""
_MOST_PATCHES, _FEWEST_PATCHES, _PATCH_CELLS = 24, 8, 1_500_000


@dataclass(frozen=True, eq=False)
class Team:
    """Group number `helpers` fetches the people of the groups `clients`. With no helpers, −1, nobody does.

    The places where clients can be are cut into `patches`, each an array of cells, and `patch` gives each cell's. A
    helper is led to the edge of a patch, by the `goals` for their own route's last leg, and is timed from there.
    """

    helpers: int
    clients: tuple[int, ...]
    patches: tuple[np.ndarray, ...]
    patch: np.ndarray
    goals: dict[int, tuple[int, ...]]


def plan_teams(study: Study, population: Population, targets: Targets) -> tuple[Team, ...]:
    """A team for each group that others name as their helpers."""
    names, clients = [group.name for group in study.groups], dict[int, list[int]]()
    for number, group in enumerate(study.groups):
        if group.assisted_by is not None:
            _check_helpers(group, study.groups)
        if group.needs_help:
            clients.setdefault(names.index(group.assisted_by) if group.assisted_by else -1, []).append(number)
    for number, group in enumerate(study.groups):
        if group.fetches and number not in clients:
            message = tr('group "{group}" has fetches, but no group is assisted_by it.', group=group.name)
            raise InputError("team-invalid", message)
        if not (group.evacuates or group.itinerary or number in clients):
            message = tr(
                'group "{group}" has evacuates = false, and so needs an itinerary, or people to help.', group=group.name
            )
            raise InputError("team-invalid", message)
    teams = []
    for helpers, own in clients.items():
        cells = np.unique(np.concatenate([each.cells for each in population.cohorts if each.group in own]))
        ends = {end for *_, end in targets.ends(each for each in population.cohorts if each.group == helpers)}
        patches, patch = _patches(targets, cells), np.full(population.grid_size, -1)
        for number, members in enumerate(patches):
            patch[members] = number
        goals = {end: tuple(targets.add(targets.leading_to(each, end)) for each in patches) for end in sorted(ends)}
        teams.append(Team(helpers, tuple(own), patches, patch, goals))
    return tuple(teams)


def _check_helpers(group: Group, groups: tuple[Group, ...]) -> None:
    helpers = next((each for each in groups if each.name == group.assisted_by), None)
    if helpers is None:
        message = tr(
            'assisted_by of group "{group}" names the unknown group "{unknown}". {hint}',
            group=group.name,
            unknown=group.assisted_by,
            hint=suggestion(group.assisted_by or "", [each.name for each in groups if each is not group]),
        )
        raise InputError("group-unknown", message)
    if helpers.needs_help or helpers.itinerary or helpers.via or helpers.party_size:
        message = tr(
            'group "{helpers}" helps "{group}", and so can need no help itself, and have no itinerary, via or parties.',
            helpers=helpers.name,
            group=group.name,
        )
        raise InputError("team-invalid", message)


def _patches(targets: Targets, cells: np.ndarray) -> tuple[np.ndarray, ...]:
    """Cover some cells with patches. None reaches over a door that is ever shut or is one-way, or off its floor."""
    routes, grid = targets.routes, targets.routes.grid
    one_way = [n for n, each in enumerate(grid.layout.flow_limits) if each.one_way]
    passable = grid.passable(shut=frozenset(one_way).union(*map(routes.shut, routes.starts))) & ~grid.seam
    most = max(min(_MOST_PATCHES, _PATCH_CELLS // len(grid)), _FEWEST_PATCHES, len(np.unique(grid.level[cells])))
    radius, patches = _SMALLEST_PATCH, _covering(grid, passable, cells, _SMALLEST_PATCH)
    while len(patches) > most:
        radius *= max((len(patches) / most) ** 0.5, 1.4)
        if len(coarser := _covering(grid, passable, cells, radius)) >= len(patches) and radius > 30:
            break
        patches = coarser
    return patches


def _covering(grid: Grid, passable: np.ndarray, cells: np.ndarray, radius: float) -> tuple[np.ndarray, ...]:
    left, patches = np.isin(np.arange(len(grid)), cells), []
    free = grid.sink < 0
    while left.any():
        allowed = passable & free[:, None] & free[grid.link]
        near = distances(grid, allowed, np.flatnonzero(left)[:1], np.zeros(1), reach=2) * CELL <= radius
        patches.append(np.flatnonzero(near))
        left, free = left & ~near, free & ~near
    return tuple(patches)


def team_warnings(study: Study, population: Population) -> Iterator[Finding]:
    """Where the help that is stated falls short, or rests on a figure that is missing or too hopeful."""
    for number, group in enumerate(study.groups):
        own = [each for each in population.cohorts if each.group == number and each.count]
        if group.needs_help and own:
            helpers = [each for each in population.cohorts if each.name == group.assisted_by and each.count]
            yield from _shortfalls(group, own, sum(each.count for each in helpers))
            yield from _slow_helpers(own[0], helpers)


def _slow_helpers(clients: Cohort, helpers: list[Cohort]) -> Iterator[Finding]:
    moved, own = np.median(clients.speeds), min((np.median(each.speeds) for each in helpers), default=np.inf)
    if own < min(moved, _ABLE):
        message = advised(
            tr(
                'Group "{helpers}" walks at {own:.2f m/s}, yet moves "{group}" at {moved:.2f m/s}.',
                helpers=helpers[0].name,
                own=own,
                group=clients.name,
                moved=moved,
            ),
            tr("State the speed that such helpers can keep up as the speed of that group."),
        )
        yield Finding("helpers-slow", "warning", message)


def _shortfalls(group: Group, cohorts: list[Cohort], staff: int) -> Iterator[Finding]:
    device = DEVICES[group.device] if group.device else None
    if not group.assisted_by:
        message = advised(
            tr('Group "{group}" needs help, and nobody fetches it.', group=group.name), tr("State assisted_by.")
        )
        yield Finding("help-missing", "warning", message)
    elif staff < (needed := group.helpers_needed(on_stairs=False)):
        message = tr(
            'Each person of group "{group}" needs {needed} of "{helpers}", which has {staff}.',
            group=group.name,
            needed=needed,
            helpers=group.assisted_by,
            staff=staff,
        )
        yield Finding("help-missing", "warning", message)
    if group.preparation is None and not (device and device.preparation):
        message = advised(
            tr(
                'The time to get each person of group "{group}" ready was not stated, and is taken as 0. In '
                "high-dependency wards it has been 331 s.",
                group=group.name,
            ),
            tr("State preparation."),
        )
        yield Finding("preparation-unstated", "warning", message, unconfirmed=True)
    is_own = group.profile or "speed" in group.model_fields_set
    if device and group.helpers and group.helpers < device.helpers_on_stairs and not is_own:
        message = advised(
            tr(
                'Each person of group "{group}" has {stated} to help, and the figures of its device are for up to '
                "{usual}.",
                group=group.name,
                stated=group.helpers,
                usual=device.helpers_on_stairs,
            ),
            tr("State the speed that fewer can keep up, or change helpers = {stated}.", stated=group.helpers),
        )
        yield Finding("helpers-few", "warning", message)
    if device and (speed := max(float(np.median(each.speeds)) for each in cohorts)) > 1.05 * device.speed:
        message = advised(
            tr(
                'Group "{group}" is moved at its own {speed:.2f m/s}, which overrides the {usual:g m/s} of its device.',
                group=group.name,
                speed=speed,
                usual=device.speed,
            ),
            tr("If that is its walking speed, remove its speed or profile."),
        )
        yield Finding("device-speed-high", "warning", message)
