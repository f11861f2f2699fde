"""From the study's groups to cohorts, each with its cells, its goals and its times."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache, cached_property

import numpy as np
import shapely

from evacapp.building import Building
from evacapp.findings import ErrorCollector, Finding, InputError, Place
from evacapp.grid.audit import SMALLEST_POCKET, Pocket, pockets
from evacapp.grid.cells import Grid
from evacapp.scenario.errands.banks import Bank, cut_off
from evacapp.scenario.fire_room import fire_room_times
from evacapp.scenario.input_cache import InputCache
from evacapp.scenario.population.destinations import Destination, Destinations
from evacapp.scenario.population.head_counts import check_head_counts
from evacapp.scenario.population.kinds import is_staff, kinds_of
from evacapp.scenario.population.people_file import listed_parts, overridden_keys
from evacapp.scenario.population.placement import (
    StartArea,
    floor_sets,
    head_count,
    no_way_out,
    refuse_mostly_sealed,
    rooms_of,
    sealed_floors_text,
    start_areas,
)
from evacapp.scenario.population.route_warnings import diverted, going_back
from evacapp.scenario.population.sampling import Access, Cohort, Population
from evacapp.scenario.population.start_times import StartTimes
from evacapp.scenario.routing.alternatives import alternatives
from evacapp.scenario.routing.banks import bank_options
from evacapp.scenario.routing.routes import Goal, Routes
from evacapp.scenario.zones import Zone
from evacapp.study.schema.distributions import Distribution
from evacapp.study.schema.people import MOST_PEOPLE, Group
from evacapp.study.schema.study import Study
from evacapp.text.advice import advised
from evacapp.text.message import joined, tr

WAYPOINT_REACH = 0.6
"""A waypoint counts as passed within this distance (m) of a point, or half of it of a line."""
_MOST_KEPT_OUT = 0.75
"""Wide people are kept out of the part of their area that they could not leave, unless it is over this share of it."""

_SLIGHT = 0.02
"""A whole floor may be sealed, as a plant room on a roof is, while so small a share of the building is."""


@dataclass(eq=False)
class PopulationBuilder:
    """Puts a study's people into its building as drawn. `goals` grows as they need them."""

    study: Study
    building: Building
    zones: list[Zone]
    routes: Routes
    sealed: list[Pocket]
    input_cache: InputCache
    scale: float = 1.0
    banks: tuple[Bank, ...] = ()
    closed: frozenset[int] = frozenset()
    """The flow limits that the scenario shuts, which decide where the queues will be."""
    goals: dict[Goal, int] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    _choosing: dict[Access, Goal] = field(default_factory=dict)

    @property
    def grid(self) -> Grid:
        return self.routes.grid

    def population(self) -> Population:
        """The study's groups as cohorts. All groups' errors are raised together."""
        cohorts: list[Cohort] = []
        reserved: set[int] = set()
        with ErrorCollector() as errors:
            for number, group in enumerate(self.study.groups):
                with errors.attempt():
                    place = self._listed if group.file else self._by_room if group.each_room else self._cohorts
                    cohorts += place(number, group, reserved)
        population = Population(tuple(self._with_options(cohorts)), len(self.grid))
        check_head_counts(population)
        return population

    def _listed(self, number: int, group: Group, reserved: set[int]) -> list[Cohort]:
        text, name = self.input_cache.text(self.study, group.file or ""), str(self.study.beside(group.file or ""))
        cohorts = []
        for part, stated, row in listed_parts(group, text, name=name):
            try:
                found = self._cohorts(number, part, reserved)
            except InputError as error:
                message = tr("{where} or a like row after it: {error}", where=row.where, error=error)
                raise InputError(error.finding.code, message, error.finding.place) from error
            label, keys = f" {part.exit} {part.profile}", overridden_keys(row)
            cohorts += [replace(cohort, stated=stated, label=label, overridden=keys) for cohort in found]
        return cohorts

    def _by_room(self, number: int, group: Group, reserved: set[int]) -> list[Cohort]:
        cohorts, sets = [], floor_sets(group, self.study, self.building)
        for floor, room in (each for name, floors in sets.items() for each in rooms_of(group, floors, name)):
            try:
                found = self._cohorts(number, group.model_copy(update={"floor": (floor,), "room": (room,)}), reserved)
            except InputError as error:
                message = tr('in room "{room}" of floor "{floor}", {error}', room=room, floor=floor, error=error)
                raise InputError(error.finding.code, message, error.finding.place) from error
            cohorts += [replace(cohort, room=room, label=f" {room}") for cohort in found]
        return cohorts

    def _cohorts(self, number: int, group: Group, reserved: set[int]) -> list[Cohort]:
        kinds, ways, cohorts = kinds_of(self.study, group), self._ways(group), []
        shares = Counter[tuple[bool, float]]()
        for profile, share in kinds:
            shares.update({profile.access: share})
        for start_area in start_areas(group, self.study, self.building, self.grid, reserved):
            for takes_stairs in dict.fromkeys(takes_stairs for takes_stairs, _ in shares):
                start_area = self._with_way_out(group, start_area, [way for way, _ in ways], takes_stairs)
            access = {key: self._access(group, start_area, ways, key, share) for key, share in shares.items()}
            count, drawn = head_count(group, start_area), group.count if isinstance(group.count, Distribution) else None
            if self.scale != 1 and group.file is None and not is_staff(self.study, group):
                count, drawn = (
                    min(round(count * self.scale), MOST_PEOPLE if group.arrives else len(start_area.cells)),
                    None,
                )
            cohort = Cohort(
                name=group.name,
                group=number,
                floor=start_area.floor,
                count=count,
                cells=start_area.cells,
                fixed=start_area.counted and count == len(start_area.cells) and drawn is None,
                kinds=kinds,
                ways=tuple(share for _, share in ways),
                access=access,
                detection=self._times.of(group, "detection", start_area.cells),
                alarm=self._times.of(group, "alarm", start_area.cells),
                pre_evacuation=self._times.of(group, "pre_evacuation", start_area.cells),
                drawn=drawn,
                arrives=group.arrives,
                escorts=group.helpers_needed(on_stairs=True) * group.needs_help,
                evacuates=group.evacuates,
                helps=any(other.assisted_by == group.name for other in self.study.groups),
            )
            cohorts.append(cohort)
        return cohorts

    def _ways(self, group: Group) -> list[tuple[Destination, float]]:
        """Each destination with its share of the group. Those who have no share come last."""
        user = tr('group "{name}"', name=group.name)
        known, rest = self._destinations.named(group.exit, user), 1 - sum(group.exit_shares.values())
        if known.doors and group.choice == "quickest":
            message = tr(
                'group "{name}" is sent through a door, and so cannot choose the quickest way. Remove the door from '
                "exit; the quickest way counts the queues at every door.",
                name=group.name,
            )
            raise InputError("study-invalid", message)
        shared = [
            (self._destinations.named((name,), user, known.end), share) for name, share in group.exit_shares.items()
        ]
        return shared + [(known, rest)] * (rest > 1e-6)

    def _with_way_out(
        self, group: Group, start_area: StartArea, ways: list[Destination], takes_stairs: bool
    ) -> StartArea:
        """A start area from all of which people who can, or cannot, use stairs get out."""
        if not takes_stairs:
            title = tr("an exit or a refuge without using stairs, an escalator, a turnstile or a revolving door")
            return self._within_reach(group, start_area, self._any_end(group, ways, (False, 0.0)), title)
        for way in ways:
            start_area = self._within_reach(group, start_area, Goal(way.end.exits), way.title)
        return start_area

    def _cut_off(self, group: Group, goal: Goal, width: float = 0.0) -> np.ndarray:
        """For each cell, whether a group's people of a width (m) have no way to a goal, on foot or by lift."""
        return cut_off(self.routes, goal, () if group.lift_share == 0 else self.banks, width)

    def _any_end(self, group: Group, ways: list[Destination], access: tuple[bool, float]) -> Goal:
        goal = self._destinations.for_access(Goal(()), access, in_device=bool(group.device))
        ends = {*goal.refuges, *(number for way in ways for number in (*way.end.exits, *way.end.fallback))}
        return Goal(tuple(sorted(ends)), barred=goal.barred)

    def _access(
        self,
        group: Group,
        start_area: StartArea,
        ways: list[tuple[Destination, float]],
        key: tuple[bool, float],
        share: float,
    ) -> Access:
        """The routes of those who can or cannot use stairs, and have a width (m), as `key` says."""
        cells = self._wide_enough(group, start_area, [way for way, _ in ways], key)
        starts, waypoints, goals = start_area.cells if cells is None else cells, self._waypoints(group, start_area), []
        for way, _ in ways:
            end = self._destinations.for_access(way.end, key, in_device=bool(group.device))
            legs = [replace(end, waypoint=waypoint, avoided=frozenset()) for waypoint in waypoints]
            if way.doors:
                beyond = self._destinations.beyond(way.doors, np.array(waypoints[-1]) if waypoints else starts)
                if beyond and not waypoints:
                    past = self._destinations.already_past(way.doors, beyond, starts)
                    self.findings.extend(going_back(self.grid, group, way, past))
                legs += [replace(end, waypoint=beyond, gates=way.doors)] * bool(beyond)
                end = replace(end, avoided=end.avoided | set(way.doors)) if beyond else end
            on_foot = starts[self.routes.reaches(end)[starts] | self._cut_off(group, end, key[1])[starts]]
            self.findings.extend(diverted(self.routes, group, on_foot, way, [*legs[len(waypoints) :], end], key))
            goals.append(self._add(*legs, end))
        access = Access(share, tuple(goals), cells=cells)
        if sum(group.exit_shares.values()) < 1 - 1e-6:
            if group.choice == "quickest":
                self._choosing[access] = end
            elif key[0] and not (legs or end.avoided) and (at_banks := bank_options(self.grid.layout, end)):
                access = replace(access, options=tuple(map(self._add, at_banks)))
        return access

    def _wide_enough(
        self, group: Group, start_area: StartArea, ways: list[Destination], key: tuple[bool, float]
    ) -> np.ndarray | None:
        """The cells from which people of a width can get out, if that is not all. Nobody so wide enters the others."""
        if (
            not key[1]
            or not (is_lost := self._cut_off(group, self._any_end(group, ways, key), key[1])[start_area.cells]).any()
        ):
            return None
        lost = start_area.cells[is_lost]
        place, area = self.grid.place(lost[len(lost) // 2]), self.grid.area[lost].sum()
        if start_area.counted or is_lost.mean() > _MOST_KEPT_OUT:
            problem = tr(
                'group "{group}" has no way out from {place} for people who are {width:g m} wide: every way has a '
                "narrower door or gap, or for a device an escalator, a turnstile or a revolving door.",
                group=group.name,
                place=place,
                width=key[1],
            )
            raise no_way_out(problem, place)
        if area >= SMALLEST_POCKET:
            message = advised(
                tr(
                    'People of group "{group}" who are {width:g m} wide could not get out of {area:,.0f m²}, as at '
                    "{place}, so none of them is put there.",
                    group=group.name,
                    width=key[1],
                    area=area,
                    place=place,
                ),
                tr("If they use that space, it needs a wider way."),
            )
            self.findings.append(Finding("too-narrow", "warning", message, place, {"width": key[1]}))
        return start_area.cells[~is_lost]

    def _with_options(self, cohorts: list[Cohort]) -> Iterator[Cohort]:
        """Give those who seek the quickest way their options: each exit, and each way round a crowded passage."""
        load, routes = np.zeros(len(self.grid)), replace(self.routes, closed=self.closed)
        for cohort in cohorts if self._choosing else ():
            load[cohort.cells] += cohort.count / len(cohort.cells)

        @cache
        def options(end: Goal) -> tuple[int, ...]:
            each_exit = (
                [replace(end, exits=(each,), fallback=end.exits) for each in end.exits] if len(end.exits) > 1 else [end]
            )
            found = [*each_exit, *alternatives(routes, end, load), *bank_options(self.grid.layout, end)]
            return tuple(map(self._add, found)) if len(found) > 1 else ()

        for cohort in cohorts:
            access = {
                key: replace(own, options=options(self._choosing[own])) if own in self._choosing else own
                for key, own in cohort.access.items()
            }
            yield replace(cohort, access=access)

    @cached_property
    def _destinations(self) -> Destinations:
        return Destinations(self.building, self.routes)

    @cached_property
    def _times(self) -> StartTimes:
        return StartTimes(self.study, self.zones, len(self.grid), fire_room_times(self.study, self.building))

    def _within_reach(self, group: Group, start_area: StartArea, goal: Goal, destination: str) -> StartArea:
        """Refuse a group of which anyone could be trapped, and leave out the nooks that nobody would be in.

        People who may be anywhere keep out of the sealed rooms of a drawing, which are warned of: a real drawing has
        shafts and cupboards, and nobody has said that they are occupied. A floor that is mostly sealed is refused.
        """
        grid = self.grid
        lost = start_area.cells[self._cut_off(group, goal)[start_area.cells]]
        if not len(lost):
            return start_area
        is_slight = len(lost) < _SLIGHT * len(start_area.cells)
        doubtful, served = lost, np.unique(grid.level[np.setdiff1d(start_area.cells, lost)])
        if start_area.anywhere and all(table.drawing for table in self.study.floors):
            excused = [each.cells for each in self.sealed if is_slight or grid.level[each.cells[0]] in served]
            doubtful = np.setdiff1d(lost, np.concatenate([np.empty(0, int), *excused]))
        among = np.where(np.isin(np.arange(len(grid)), doubtful), np.inf, 0.0)
        trapped = [pocket.middle for pocket in pockets(self.building, grid, among)]
        if trapped or start_area.counted or len(lost) == len(start_area.cells):
            place = grid.place((trapped or lost)[0])
            problem = tr(
                'group "{group}" has no way out from {place}: no passage leads from there to {destination}.',
                group=group.name,
                place=place,
                destination=destination,
            )
            shut = [grid.layout.levels[level].name for level in np.setdiff1d(grid.level[lost], served)]
            if start_area.anywhere and shut and shut != [place.floor]:
                problem = joined([problem, sealed_floors_text(shut)])
            raise no_way_out(problem, place)
        if start_area.anywhere and not is_slight:
            refuse_mostly_sealed(group, grid, start_area.cells, lost)
        floor_area = max(start_area.floor_area - grid.area[lost].sum(), 0.0)
        return replace(start_area, cells=np.setdiff1d(start_area.cells, lost), floor_area=floor_area)

    def _waypoints(self, group: Group, start_area: StartArea) -> list[tuple[int, ...]]:
        grid, waypoints, before = self.grid, [], start_area.cells
        levels = np.unique(grid.level[start_area.cells])
        if group.via and len(levels) > 1:
            message = tr('group "{group}" needs floor = "…" to say where its via points are.', group=group.name)
            raise InputError("floor-unstated", message)
        for waypoint in group.via:
            points = np.reshape(waypoint, (-1, 2))
            point = tuple(points.mean(axis=0).tolist())
            if len(points) == 1:
                cells = grid.cells_near(levels[0], point, reach=WAYPOINT_REACH)
            else:
                cells = grid.cells_on(levels[0], shapely.LineString(points).buffer(WAYPOINT_REACH / 2))
            waypoints.append(tuple(map(int, cells)))
            if not len(cells) or np.isinf(self.routes.distance(Goal((), waypoints[-1]))[before]).any():
                place = Place(grid.layout.levels[levels[0]].name, *point)
                message = tr(
                    'group "{group}" cannot reach its via point {place}. Move the point onto its way out.',
                    group=group.name,
                    place=place,
                )
                raise InputError("waypoint-unreachable", message, place)
            before = cells
        return waypoints

    def _add(self, *legs: Goal) -> int:
        """Number the legs of a route, last first, reusing those already known. The result is the first leg."""
        number = -1
        for leg in reversed(legs):
            number = self.goals.setdefault(replace(leg, then=number), len(self.goals))
        return number
