"""From the study's groups to cohorts, each with its cells, its goals and its times."""

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import shapely

from evacapp.building import Building
from evacapp.findings import InputError, Place
from evacapp.grid.audit import Pocket, pockets
from evacapp.grid.cells import Grid
from evacapp.models.placing import Spread, head_count, no_way_out, spreads
from evacapp.models.population import Cohort, Population, Timing
from evacapp.models.roster import listed_parts
from evacapp.models.routes import Goal, Routes
from evacapp.models.stock import Stock
from evacapp.models.zones import Zone, rooms_named
from evacapp.runtime.wording import listed, suggestion
from evacapp.study.assembly import floor_names
from evacapp.study.distributions import Distribution
from evacapp.study.people import MOST_PEOPLE, Group, LocalTimes, Profile
from evacapp.study.presets import MIXES, PROFILES
from evacapp.study.schema import Study

WAYPOINT_REACH = 0.6
"""A waypoint counts as passed within this distance (m) of a point, or half of it of a line."""
_ENDS = ("exit", "refuge", "absorber")


def meters_named(grid: Grid, names: tuple[str, ...], kinds: tuple[str, ...], user: str) -> tuple[int, ...]:
    """The meters of some names. A name without its floor stands for the door of that name on every floor."""
    meters, found = grid.layout.meters, []
    known = grid.layout.of_kind(*kinds)
    for name in names:
        same = [n for n in known if meters[n].name in (name, f"{grid.layout.levels[meters[n].level].name}: {name}")]
        if not same:
            hint = suggestion(name, (meters[n].name for n in known))
            raise InputError(f"{kinds[0]}-unknown", f'{user} names the unknown {kinds[0]} "{name}". {hint}')
        found += same
    return tuple(sorted(set(found)))


@dataclass(eq=False)
class Muster:
    """Puts a study's people into its building as drawn. `goals` grows as they need them."""

    study: Study
    building: Building
    zones: list[Zone]
    routes: Routes
    sealed: list[Pocket]
    stock: Stock
    scale: float = 1.0
    goals: list[Goal] = field(default_factory=list)

    @property
    def grid(self) -> Grid:
        return self.routes.grid

    def population(self) -> Population:
        cohorts: list[Cohort] = []
        reserved: set[int] = set()
        for number, group in enumerate(self.study.groups):
            if group.file is None:
                cohorts += self._cohorts(number, group, reserved)
                continue
            text, name = self.stock.text(self.study, group.file), str(self.study.beside(group.file))
            for part, stated, row in listed_parts(group, text, name=name):
                try:
                    found = self._cohorts(number, part, reserved)
                except InputError as error:
                    message = f"{row.where} or a like row after it: {error}"
                    raise InputError(error.finding.code, message, error.finding.place) from error
                cohorts += [replace(c, stated=stated, label=f" {part.exit} {part.profile}") for c in found]
        population = Population(tuple(cohorts), len(self.grid))
        _check_room(population)
        self._check_refuges(population)
        return population

    def _cohorts(self, number: int, group: Group, reserved: set[int]) -> list[Cohort]:
        user, kinds, cohorts = f'group "{group.name}"', self._kinds(group), []
        known = meters_named(self.grid, group.exit, _ENDS, user) or self.routes.anywhere
        shared = [(meters_named(self.grid, (name,), _ENDS, user), share) for name, share in group.exit_shares.items()]
        rest = 1 - sum(share for _, share in shared)
        ends = [(Goal(exits, fallback=known), share) for exits, share in shared] + [(Goal(known), rest)] * (rest > 1e-6)
        step_free = Goal(known, fallback=tuple(self.grid.layout.of_kind("refuge")), barred=self._steps)
        on_foot, wheeled = (any(profile.stairs == can for profile, _ in kinds) for can in (True, False))
        for spread in spreads(group, self.study, self.building, self.grid, reserved):
            names = [f'"{name}"' for name in group.exit_shares] + [
                " or ".join(f'"{n}"' for n in group.exit) or "any exit"
            ]
            for (end, _), words in zip(ends * on_foot, names, strict=False):
                spread = self._within_reach(group, spread, Goal(end.exits), words)
            if wheeled:
                either = Goal(tuple(sorted({*known, *step_free.fallback})), barred=self._steps)
                spread = self._within_reach(group, spread, either, "an exit or a refuge without using stairs")
            ways = [(self._add(end, self._waypoints(group, spread, end)), share) for end, share in ends * on_foot]
            quickest = group.choice == "quickest" and rest > 1e-6 and len(known) > 1 and on_foot
            count, drawn = head_count(group, spread), group.count if isinstance(group.count, Distribution) else None
            if self.scale != 1 and group.file is None:
                count, drawn = min(round(count * self.scale), len(spread.cells)), None
            cohort = Cohort(
                name=group.name,
                group=number,
                floor=spread.floor,
                count=count,
                cells=spread.cells,
                fixed=spread.counted and count == len(spread.cells) and drawn is None,
                kinds=kinds,
                ways=tuple(ways) or ((self._add(step_free), 1.0),),
                detection=self._timing(group, "detection", spread),
                alarm=self._timing(group, "alarm", spread),
                pre_evacuation=self._timing(group, "pre_evacuation", spread),
                drawn=drawn,
                step_free=self._add(step_free) if wheeled else -1,
                options=tuple(self._add(Goal((each,), fallback=known)) for each in known if quickest),
            )
            cohorts.append(cohort)
        return cohorts

    def _kinds(self, group: Group) -> tuple[tuple[Profile, float], ...]:
        own, shares = {profile.name: profile for profile in self.study.profiles}, Counter[str]()
        for name, weight in group.profile.items():
            mix = {name: 1.0} if name in own else MIXES.get(name, {name: 1.0})
            shares.update({part: weight * share / sum(mix.values()) for part, share in mix.items()})
        if unknown := [name for name in shares if name not in own and name not in PROFILES]:
            hint = suggestion(unknown[0], [*own, *PROFILES, *MIXES])
            raise InputError(
                "profile-unknown", f'group "{group.name}" names the unknown profile "{unknown[0]}". {hint}'
            )
        kinds = tuple((own.get(name) or Profile(name=name), share / shares.total()) for name, share in shares.items())
        return kinds or ((Profile.model_construct(name="", speed=group.speed), 1.0),)

    @cached_property
    def _steps(self) -> frozenset[int]:
        """The meters that only somebody who can use stairs crosses."""
        stairs = {stair.name for stair in self.building.stairs if stair.kind == "steps"}
        aisles = [
            (n, s.area) for n, floor in enumerate(self.building.floors) for s in floor.slopes if s.kind == "steps"
        ]
        return frozenset(
            n
            for n, meter in enumerate(self.grid.layout.meters)
            if meter.owner in stairs
            or any(meter.level == level and area.dwithin(meter.line.centroid, 0.02) for level, area in aisles)
        )

    def _within_reach(self, group: Group, spread: Spread, goal: Goal, words: str) -> Spread:
        """Refuse a group of which anyone could be trapped, and leave out the nooks that nobody would be in.

        People who may be anywhere keep out of the sealed rooms of a drawing, which are warned of: a real drawing has
        shafts and cupboards, and nobody has said that they are occupied. A floor that is sealed whole is refused.
        """
        grid = self.grid
        lost = spread.cells[np.isinf(self.routes.distance(goal)[spread.cells])]
        if not len(lost):
            return spread
        doubtful = lost
        if spread.anywhere and all(table.drawing for table in self.study.floors):
            served = np.unique(grid.level[np.setdiff1d(spread.cells, lost)])
            excused = [pocket.cells for pocket in self.sealed if grid.level[pocket.cells[0]] in served]
            doubtful = np.setdiff1d(lost, np.concatenate([np.empty(0, int), *excused]))
        among = np.where(np.isin(np.arange(len(grid)), doubtful), np.inf, 0.0)
        trapped = [pocket.middle for pocket in pockets(self.building, grid, among)]
        if trapped or spread.counted or len(lost) == len(spread.cells):
            raise no_way_out(group, grid.place((trapped or lost)[0]), f"no passage leads from there to {words}")
        floor_area = max(spread.floor_area - grid.area[lost].sum(), 0.0)
        return replace(spread, cells=np.setdiff1d(spread.cells, lost), floor_area=floor_area)

    def _waypoints(self, group: Group, spread: Spread, end: Goal) -> list[tuple[int, ...]]:
        grid, waypoints, before = self.grid, [], spread.cells
        levels = np.unique(grid.level[spread.cells])
        if group.via and len(levels) > 1:
            message = f'group "{group.name}" needs floor = "…" to say where its via points are.'
            raise InputError("floor-unstated", message)
        for waypoint in group.via:
            points = np.reshape(waypoint, (-1, 2))
            point = tuple(points.mean(axis=0).tolist())
            if len(points) == 1:
                cells = grid.cells_near(levels[0], point, reach=WAYPOINT_REACH)
            else:
                cells = grid.cells_on(levels[0], shapely.LineString(points).buffer(WAYPOINT_REACH / 2))
            waypoints.append(tuple(map(int, cells)))
            if not len(cells) or np.isinf(self.routes.distance(Goal(end.exits, waypoints[-1]))[before]).any():
                place = Place(grid.layout.levels[levels[0]].name, *point)
                message = f'group "{group.name}" cannot reach its via point {place}. Move the point onto its way out.'
                raise InputError("waypoint-unreachable", message, place)
            before = cells
        return waypoints

    def _add(self, end: Goal, waypoints: list[tuple[int, ...]] | None = None) -> int:
        """Number the legs of a route, last first, reusing those already known. The result is the first leg."""
        number = -1
        for waypoint in ((), *reversed(waypoints or [])):
            goal = replace(end, waypoint=waypoint, then=number)
            if goal not in self.goals:
                self.goals.append(goal)
            number = self.goals.index(goal)
        return number

    def _timing(self, group: Group, key: str, spread: Spread) -> Timing:
        timeline = self.study.timeline
        options, places = [getattr(group, key) or getattr(timeline, key)], [""]
        which = np.zeros(len(self.grid), np.int32)
        for place, cells in sorted(
            zip(timeline.places, self._places, strict=True), key=lambda pair: bool(pair[0].room)
        ):
            if getattr(place, key) is not None:
                which[cells] = len(options)
                options.append(getattr(place, key))
                places.append(listed([*place.floor, *place.room], quoted=False))
        used = np.unique(which[spread.cells])
        which = np.minimum(np.searchsorted(used, which), len(used) - 1)
        return Timing(tuple(options[n] for n in used), tuple(places[n] for n in used), which if len(used) > 1 else None)

    @cached_property
    def _places(self) -> list[np.ndarray]:
        def cells(place: LocalTimes) -> np.ndarray:
            user = "a place in [timeline]"
            floors = [copy for name in place.floor for copy in floor_names(self.study, name, user=user)]
            rooms = [zone for zone in self.zones if zone.kind == "room" and (not floors or zone.floor in floors)]
            names = rooms_named(place.room, {zone.name for zone in rooms}, user=user)
            chosen = [zone for zone in rooms if zone.name in names]
            chosen = chosen or [zone for zone in self.zones if zone.kind == "floor" and zone.name in floors]
            return np.concatenate([cells for zone in chosen for cells in (zone.cells, zone.doorways)])

        return [cells(place) for place in self.study.timeline.places]

    def _check_refuges(self, population: Population) -> None:
        """A refuge must hold everyone who could turn to it."""
        layout, sent = self.grid.layout, Counter[int]()
        for cohort in population.cohorts:
            for number, share in cohort.goals:
                goal = self.goals[number]
                stuck = cohort.cells[np.isinf(self.routes.distance(Goal(goal.exits, barred=goal.barred))[cohort.cells])]
                ends, levels = (*goal.exits, *goal.fallback * bool(len(stuck))), self.grid.level[cohort.cells]
                near = [n for n in ends if layout.meters[n].level in levels]
                sent.update(dict.fromkeys(near or ends, int(np.ceil(cohort.count * share - 1e-9))))
        for table in self.study.refuges:
            for number in meters_named(self.grid, (table.name,), ("refuge",), "a refuge"):
                if table.capacity is not None and sent[number] > table.capacity:
                    raise InputError(
                        "refuge-overfull",
                        f'refuge "{layout.meters[number].name}" holds {table.capacity} people, and {sent[number]} '
                        "may turn to it. Send fewer, or state a greater capacity.",
                    )


def _check_room(population: Population) -> None:
    """Make sure that groups which overlap fit together, wherever the earlier ones happen to stand."""
    if not 0 < len(population) <= MOST_PEOPLE:
        remedy = f"the limit is {MOST_PEOPLE:,}" if len(population) else "add [[groups]] with a name and a count"
        raise InputError("head-count", f"the study has {len(population):,} people; {remedy}.")
    if not any(cohort.count and (cohort.drawn is None or cohort.drawn.limits[0] >= 1) for cohort in population.cohorts):
        raise InputError("head-count", "the head counts that are drawn could all be 0. Give one a min of 1 or more.")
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
