"""Drawing the people of one run. They depend on the seed, the run and their group, and not on the model."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from evacapp.grid.capacity import CLIMBING, USUAL_STAIR
from evacapp.runtime.kernel import kernel
from evacapp.runtime.random_streams import random_share, stream_key, uniforms
from evacapp.scenario.population.crowd import Crowd
from evacapp.scenario.population.parties import PartyPlan
from evacapp.scenario.population.sizes import bulk, headway_by_law, headway_factor
from evacapp.study.schema.distributions import Distribution
from evacapp.study.schema.mchs.mobility import LAW_NUMBERS
from evacapp.study.schema.people import Profile
from evacapp.text.message import joined, tr

Who = tuple[int, int, str, str]


@dataclass(frozen=True, eq=False)
class Timing:
    """One part of the wait, in seconds. `which` gives each cell's origin, where there are several `options`.

    An option is `None` where the study states nothing, and `places` says where each holds. `origins` number those
    places in the timeline, with −1 for the group's or the timeline's own time.
    """

    options: tuple[Distribution | None, ...]
    places: tuple[str, ...] = ("",)
    which: np.ndarray | None = None
    origins: tuple[int, ...] = (-1,)

    @property
    def constant(self) -> float | None:
        """The value, if it is the same for everybody in every run."""
        values = {0.0 if option is None else option.value for option in self.options}
        return values.pop() if len(values) == 1 else None

    def at(self, cells: np.ndarray, shares: np.ndarray) -> np.ndarray:
        """The times of the people in some cells, each at their own share of the distribution."""
        values = np.array([0 * shares if option is None else option.quantile(shares) for option in self.options])
        if self.which is None:
            return np.asarray(values[0])
        return values[np.searchsorted(self.origins, self.which[cells]), np.arange(len(cells))]

    def describe(self) -> str:
        """In words, place by place."""
        texts = [tr("0 s (not stated)") if option is None else option.describe("s") for option in self.options]
        parts = zip(self.places, texts, strict=True)
        return joined(
            (tr("in {place}: {time}", place=place, time=text) if place else text for place, text in parts), "; "
        )


@dataclass(frozen=True, eq=False)
class Access:
    """The routes of those in a cohort who can pass the same places: a goal for each of its ways, and their `options`.

    `share` is their part of the cohort. `cells` are those of the cohort's in which they can be, if that is not all.
    """

    share: float
    goals: tuple[int, ...]
    options: tuple[int, ...] = ()
    cells: np.ndarray | None = None
    single_exits: tuple[int, ...] = ()
    """The goals with one exit each, which parties and followers take."""
    detours: tuple[tuple[int, ...], ...] = ()
    """The goals that they may turn to from smoke, in ranks with the most favoured first."""


@dataclass(frozen=True, eq=False)
class Cohort:
    """A group, or its part on one floor: `count` people, or a `drawn` number up to that, each in one of `cells`.

    They take the cells in order if `fixed`, and else at random. `kinds` gives each profile's share, and `ways` that of
    each destination. Those on the last of the ways may change between their options. `access` has the routes for each
    `Profile.access` among the kinds.
    `stated` has each person's speed and pre-movement time from a file, or NaN, and `overridden` holds the group's
    keys that their rows replace. Those who `arrives` times come in at their cells, any number at each. `escorts` are
    the helpers who go with each person, and take their own room and time at doors.
    """

    name: str
    group: int
    floor: str | None
    count: int
    cells: np.ndarray
    fixed: bool
    kinds: tuple[tuple[Profile, float], ...]
    ways: tuple[float, ...]
    access: dict[tuple[bool, float], Access]
    detection: Timing
    alarm: Timing
    pre_evacuation: Timing
    drawn: Distribution | None = None
    stated: np.ndarray | None = None
    label: str = ""
    overridden: frozenset[str] = frozenset()
    arrives: Distribution | None = None
    escorts: int = 0
    evacuates: bool = True
    helps: bool = False
    parties: PartyPlan | None = None
    room: str = ""
    """Its one room, if its group is counted for each room."""

    @property
    def goals(self) -> list[tuple[int, float]]:
        """Each goal that people set out for, with its share of them."""
        shares = ((own, pair) for own in self.access.values() for pair in zip(own.goals, self.ways, strict=True))
        return [(goal, own.share * share) for own, (goal, share) in shares if own.share * share > 1e-9]

    @property
    def options(self) -> tuple[int, ...]:
        """The goals that anybody may change to."""
        return tuple(option for own in self.access.values() for option in own.options or own.single_exits)

    @cached_property
    def speeds(self) -> np.ndarray:
        """A fair sample of the free speeds."""
        shares = (np.arange(200) + 0.5) / 200
        drawn = np.concatenate([kind.speed.quantile(shares[:: max(round(1 / n), 1)]) for kind, n in self.kinds])
        return drawn if self.stated is None else np.nan_to_num(self.stated[:, 0], nan=np.median(drawn))

    def starts(self, cells: np.ndarray, share: float) -> np.ndarray:
        """When the people in some cells set off, at one share of the pre-movement time and the median of the rest."""
        middle = np.full(len(cells), 0.5)
        waits = self.pre_evacuation.at(cells, np.full(len(cells), share))
        if self.stated is not None:
            order = np.argsort(self.cells)
            own = self.stated[order[np.searchsorted(self.cells, cells, sorter=order)], 1]
            waits = np.where(np.isnan(own), waits, own)
        starts = self.detection.at(cells, middle) + self.alarm.at(cells, middle) + waits
        return np.asarray(np.maximum(starts, self.arrives.at(share)) if self.arrives else starts)


@dataclass(frozen=True, eq=False)
class Population:
    """The cohorts in the study's order, on a grid of `grid_size` cells. Its length is the greatest head count."""

    cohorts: tuple[Cohort, ...]
    grid_size: int

    def __len__(self) -> int:
        return sum(cohort.count for cohort in self.cohorts)

    @property
    def top_speed(self) -> float:
        """The free speed (m/s) of the fastest, leaving out 1 in 100."""
        return max(float(np.quantile(cohort.speeds, 0.99)) for cohort in self.cohorts)

    @property
    def usual_speed(self) -> float:
        """The mean of the cohorts' median free speeds (m/s)."""
        medians = [np.median(cohort.speeds) for cohort in self.cohorts]
        return float(np.average(medians, weights=[cohort.count for cohort in self.cohorts]))

    @cached_property
    def placing_order(self) -> list[int]:
        """Those with the fewest cells to choose from go first."""
        return sorted(range(len(self.cohorts)), key=lambda n: (not self.cohorts[n].fixed, len(self.cohorts[n].cells)))

    @cached_property
    def option_rows(self) -> dict[tuple[int, ...], int]:
        """A number for each list of goals that some people choose between."""
        lists = (own.options for cohort in self.cohorts for own in cohort.access.values() if own.options)
        return {options: row for row, options in enumerate(dict.fromkeys(lists))}

    @property
    def groups_with_laws(self) -> list[str]:
        """The names of the groups in which anybody is of a mobility group, and so has a speed law of their own."""
        own = (each for each in self.cohorts if each.count and any(kind.name in LAW_NUMBERS for kind, _ in each.kinds))
        return list(dict.fromkeys(each.name for each in own))

    def sample(self, seed: int, run: int) -> Crowd:
        """Draw the people of a run.

        All groups' head counts are drawn at one percentile of their distributions, as are their detection times and
        their alarm times, so that a full building is full everywhere. Those who are there to help are then at their
        fewest.
        """
        counts = [c.count if c.drawn is None else _head_count(c, c.drawn, seed, run) for c in self.cohorts]
        first = np.cumsum([0, *counts])
        group, cell, goal, chooses = np.empty((4, first[-1]), np.int64)
        speed, detected, warned, start, headway, sizes, width, footprint = np.ones((8, first[-1]))
        steps, evacuates, arrives = np.ones((first[-1], 3)), np.ones(first[-1], bool), np.full(first[-1], -1.0)
        times, sized = (detected, warned, start), (headway, sizes, width, footprint)
        party, law = np.full(first[-1], -1), np.zeros(first[-1], np.uint8)
        crowd = Crowd(group, cell, goal, speed, *times, steps, chooses, *sized, evacuates, arrives, party, law)
        taken = np.zeros(self.grid_size, bool)
        for n in self.placing_order:
            cohort, members = self.cohorts[n], slice(first[n], first[n + 1])
            who = (seed, run, cohort.name, (cohort.floor or "") + cohort.label)
            if cohort.arrives:
                cell[members] = np.resize(cohort.cells[_shuffled(len(cohort.cells), who)], counts[n])
            elif cohort.fixed:
                cell[members], taken[cohort.cells] = cohort.cells, True
            else:
                _scatter(cell[members], cohort.cells, taken, stream_key(*who, "place"))
            group[members], evacuates[members] = cohort.group, cohort.evacuates
            if cohort.parties:
                cohort.parties.gather(cohort, crowd, members, who, taken)
            kind = _draw_kinds(cohort, crowd, members, who)
            self._draw_routes(cohort, crowd, members, who, kind, taken)
            _draw_times(cohort, crowd, members, who)
            if cohort.parties:
                cohort.parties.bind(cohort, crowd, members, who, kind, self.option_rows)
        return crowd

    def _draw_routes(
        self, cohort: Cohort, crowd: Crowd, members: slice, who: Who, kind: np.ndarray, taken: np.ndarray
    ) -> None:
        """Give each their goal, and move those who are too wide for where they were put."""
        goal, chooses, cell = crowd.goal[members], crowd.chooses[members], crowd.cell[members]
        way = (
            dealt(cohort.ways, len(goal), stream_key(*who, "way")) if len(cohort.ways) > 1 else np.zeros(len(goal), int)
        )
        for key, own in cohort.access.items():
            mine = np.array([profile.access == key for profile, _ in cohort.kinds])[kind]
            goal[mine], chooses[mine] = np.array(own.goals)[way[mine]], self.option_rows.get(own.options, -1)
            if own.cells is not None:
                misplaced, free = np.flatnonzero(mine & ~np.isin(cell, own.cells)), own.cells[~taken[own.cells]]
                chosen = free[np.argsort(uniforms(stream_key(*who, "move"), len(free)))[: len(misplaced)]]
                if cohort.arrives:
                    cell[misplaced] = np.resize(own.cells[_shuffled(len(own.cells), who)], len(misplaced))
                    continue
                misplaced = misplaced[: len(chosen)]
                taken[cell[misplaced]], taken[chosen], cell[misplaced] = False, True, chosen
                crowd.party[members][misplaced] = -1
        chooses[way < len(cohort.ways) - 1] = -1


def _once(seed: int, run: int, purpose: str) -> float:
    return float(uniforms(stream_key(seed, run, purpose), 1)[0])


def _head_count(cohort: Cohort, drawn: Distribution, seed: int, run: int) -> int:
    share = _once(seed, run, "count")
    return round(drawn.at(1 - share if cohort.helps else share))


def _shuffled(count: int, who: Who) -> np.ndarray:
    return np.argsort(uniforms(stream_key(*who, "place"), count))


def dealt(shares: Sequence[float], count: int, key: int) -> np.ndarray:
    """An entry for each person, in the given shares as nearly as whole people allow and exactly so on average."""
    if len(shares) == 1:
        return np.zeros(count, np.int64)
    numbers = uniforms(key, count + 1)
    evenly = (np.argsort(numbers[1:]) + numbers[0]) / max(count, 1)
    return np.minimum(np.searchsorted(np.cumsum(shares), evenly), len(shares) - 1)


def _draw_kinds(cohort: Cohort, crowd: Crowd, members: slice, who: Who) -> np.ndarray:
    """Give each their speeds and size, and return the number of each one's kind."""
    speed, steps = crowd.speed[members], crowd.steps[members]
    kind = np.zeros(len(speed), int)
    only = cohort.kinds[0][0]
    if len(cohort.kinds) == 1 and only.speed.value and not (only.speed_down or only.speed_up or only.speed_ramp):
        speed[:] = only.speed.value
    else:
        kind = dealt([share for _, share in cohort.kinds], len(speed), stream_key(*who, "kind"))
        shares = uniforms(stream_key(*who, "speed"), len(speed))
        for number, (profile, _) in enumerate(cohort.kinds):
            own = kind == number
            speed[own] = profile.speed.quantile(shares[own])
            if profile.speed_down:
                steps[own, :2] = (profile.speed_down.quantile(shares[own]) / (USUAL_STAIR * speed[own]))[:, None]
            if profile.speed_up:
                steps[own, 1] = profile.speed_up.quantile(shares[own]) / (USUAL_STAIR * CLIMBING * speed[own])
            if profile.speed_ramp:
                steps[own, 2] = np.minimum(profile.speed_ramp.quantile(shares[own]) / speed[own], 1)
    if cohort.stated is not None:
        np.copyto(speed, cohort.stated[:, 0], where=~np.isnan(cohort.stated[:, 0]))
    footprint = np.array([profile.footprint for profile, _ in cohort.kinds])[kind]
    crowd.width[members] = np.array([profile.access[1] for profile, _ in cohort.kinds])[kind]
    crowd.footprint[members] = footprint
    crowd.headway[members], crowd.bulk[members] = headway_factor(footprint, speed), bulk(footprint)
    if any(laws := [LAW_NUMBERS.get(profile.name, 0) for profile, _ in cohort.kinds]):
        least = np.array([headway_by_law(profile.name) for profile, _ in cohort.kinds])[kind]
        crowd.law[members], crowd.headway[members] = np.array(laws)[kind], np.maximum(crowd.headway[members], least)
    if cohort.escorts:
        crowd.headway[members] += cohort.escorts
        crowd.bulk[members] += cohort.escorts
    return kind


def _draw_times(cohort: Cohort, crowd: Crowd, members: slice, who: Who) -> None:
    cells = crowd.cell[members]

    def shared(timing: Timing, purpose: str) -> np.ndarray | float:
        fixed = timing.constant
        return timing.at(cells, np.full(len(cells), _once(*who[:2], purpose))) if fixed is None else fixed

    crowd.detected[members] = shared(cohort.detection, "detection")
    crowd.warned[members] = crowd.detected[members] + shared(cohort.alarm, "alarm")
    wait: np.ndarray | float | None = cohort.pre_evacuation.constant
    if wait is None:
        wait = cohort.pre_evacuation.at(cells, uniforms(stream_key(*who, "start"), len(cells)))
    if cohort.stated is not None:
        wait = np.where(np.isnan(cohort.stated[:, 1]), wait, cohort.stated[:, 1])
    crowd.start[members] = crowd.warned[members] + wait
    if cohort.arrives:
        crowd.arrives[members] = cohort.arrives.quantile(uniforms(stream_key(*who, "arrival"), len(cells)))
        crowd.start[members] = np.maximum(crowd.start[members], crowd.arrives[members])


@kernel
def _scatter(chosen: np.ndarray, cells: np.ndarray, taken: np.ndarray, key: int) -> None:
    """Give each person a cell that is not taken. The caller has made sure that there are enough."""
    draws = 0
    for person in range(len(chosen)):
        while True:
            cell = cells[int(random_share(key, draws) * len(cells))]
            draws += 1
            if not taken[cell]:
                break
        chosen[person], taken[cell] = cell, True
