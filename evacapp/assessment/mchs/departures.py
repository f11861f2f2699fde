"""Where a case departs from order 1140: doubts, which keep its verdict from being "met", and warnings."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from evacapp.assessment.mchs.control_points import ControlPoint, ControlPoints
from evacapp.ensemble.tally import Tally
from evacapp.findings import Finding
from evacapp.fire.mchs_limits import MCHS_LIMITS
from evacapp.handcalc.fire_risk import USABLE_SHARE
from evacapp.scenario.case import Case
from evacapp.scenario.fire_room import fire_room_times
from evacapp.scenario.population.sampling import Cohort
from evacapp.scenario.population.sizes import headway_factor
from evacapp.study.schema.mchs.fire_risk import USES
from evacapp.study.schema.mchs.mobility import MOBILITY_GROUPS
from evacapp.study.schema.people import Profile
from evacapp.text.message import tr
from evacapp.text.wording import listed

LEAST_WIDTH = 0.7
"""A way that is narrower (m) does not count."""
_BELOW_GROUND = -0.5
_FIRE_KEYS = {
    "height": (tr("the height at which it is read"), -1),
    "visibility": (tr("the minimum visibility"), -1),
    "visibility_factor": (tr("the visibility factor"), 1),
    "temperature": (tr("the maximum temperature"), 1),
    "radiation": (tr("the maximum radiant flux"), 1),
}
"""Each key's words, and the sign of a change that makes it more lenient."""


def mobility_counts(case: Case) -> dict[str, float]:
    """How many people there are of each mobility group, in the order of its table."""
    counts = defaultdict[str, float](float)
    for profile, count in _kinds(case):
        counts[profile.name] += count
    return {name: float(counts[name]) for name in MOBILITY_GROUPS if name in counts}


def mean_area(case: Case) -> float:
    """The mean projection area (m²) of a case's people."""
    areas, counts = zip(*((profile.footprint, count) for profile, count in _kinds(case)), strict=True)
    return float(np.average(areas, weights=counts))


def _cohorts(case: Case) -> list[Cohort]:
    return [cohort for cohort in case.population.cohorts if cohort.count and cohort.evacuates]


def _kinds(case: Case) -> list[tuple[Profile, float]]:
    return [(profile, share * cohort.count) for cohort in _cohorts(case) for profile, share in cohort.kinds]


def risk_doubts(case: Case, points: Sequence[ControlPoint], tally: Tally) -> Iterator[str]:
    """Sentences on why the risk may be higher than the control points show."""
    latest, used, flow_limits = tally.peaks["last"], tally.peaks["people"], case.grid.layout.flow_limits
    if unknown := [point.name for point in points if point.origin == "none"]:
        yield tr("No blocking time is stated, or given by a fire's data, for {names}.", names=listed(unknown))
    if not any(latest[point.cells].any() for point in points):
        yield tr("Nobody passes any control point.")
    narrow = (each for n, each in enumerate(flow_limits) if used[n] and each.passage_width < LEAST_WIDTH - 1e-3)
    if names := list(dict.fromkeys(each.name for each in narrow if each.name and each.kind != "absorber")):
        yield tr(
            "People leave by {names}, but the order does not count a way that is under {width:g m} wide.",
            names=listed(names),
            width=LEAST_WIDTH,
        )
    if case.hazard is not None:
        late = np.where((latest > 0) & (case.grid.sink < 0), latest - USABLE_SHARE * case.hazard.untenable, 0.0)
        if late.max() > max(0.0, *(late[point.cells].max() for point in points)):
            yield tr(
                "At {place}, which is no control point, people are later against the fire's blocking time than at any "
                "that is.",
                place=case.grid.place(int(late.argmax())),
            )


def order_findings(case: Case, control: ControlPoints | None, tally: Tally) -> Iterator[Finding]:
    """The warnings of a case under the order; or under another rule, that its `[fire_risk]` has no effect."""
    name = case.scenario.name
    if control is None:
        if case.study.fire_risk:
            message = tr(
                'The fire risk is not worked out in scenario "{scenario}", whose rule is not MChS order 1140, so its '
                "inputs have no effect.",
                scenario=name,
            )
            yield Finding("input-unused", "warning", message)
        return
    by_code = {
        "risk-in-doubt": risk_doubts(case, control.points, tally),
        "control-points-few": _coverage(case, control.points, tally),
        "order-departed-from": (*_people(case), *_start_times(case), *_fire_limits(case)),
        "flow-over-order": _flows(case, tally),
    }
    for code, sentences in by_code.items():
        for sentence in sentences:
            yield Finding(code, "warning", tr('Scenario "{scenario}": {finding}', scenario=name, finding=sentence))


def _coverage(case: Case, points: Sequence[ControlPoint], tally: Tally) -> Iterator[str]:
    layout, latest = case.grid.layout, tally.peaks["last"]
    open_points = (point for point in points if point.flow_limit not in case.routes.closed)
    if idle := [point.name for point in open_points if not latest[point.cells].any()]:
        yield tr("Nobody passes these control points, which therefore test nothing: {names}.", names=listed(idle))
    watched = {point.flow_limit for point in points}
    ends = (n for n in layout.of_kind("exit", "refuge") if tally.peaks["people"][n] and n not in watched)
    if case.hazard is None and (names := [layout.flow_limits[n].name for n in ends]):
        yield tr(
            "People leave by {names}, where there is no control point. The risk covers them only if they pass one on "
            "the way.",
            names=listed(names),
        )


def _people(case: Case) -> Iterator[str]:
    def is_the_orders(profile: Profile) -> bool:
        own = profile.model_dump(exclude={"source"})
        return profile.name in MOBILITY_GROUPS and own == Profile(name=profile.name).model_dump(exclude={"source"})

    def has_own_speeds(cohort: Cohort) -> bool:
        return cohort.stated is not None and not np.isnan(cohort.stated[:, 0]).all()

    others = (c for c in _cohorts(case) if has_own_speeds(c) or not all(is_the_orders(kind) for kind, _ in c.kinds))
    if names := list(dict.fromkeys(cohort.name for cohort in others)):
        yield tr("The speeds or sizes of {names} are not those of the order's mobility groups.", names=listed(names))


def _start_times(case: Case) -> Iterator[str]:
    assert case.study.fire_risk is not None
    least, early, room = USES[case.study.fire_risk.use].start, [], fire_room_times(case.study, case.building)
    zones = (zone for zone in case.site.zones if room and (zone.name, zone.floor) == (*room.room, *room.floor))
    burning = np.concatenate([np.empty(0, int), *(cells for zone in zones for cells in (zone.cells, zone.doorways))])
    for cohort in _cohorts(case):
        if len(cells := np.setdiff1d(cohort.cells, burning)) and cohort.starts(cells, 0.5).min() < least:
            early.append(cohort.name)
    if early:
        yield tr(
            "Outside the room of the fire, people of {names} set off sooner than the {least:g s} of the order's table "
            "П4.1.",
            names=listed(list(dict.fromkeys(early))),
            least=least,
        )


def _fire_limits(case: Case) -> Iterator[str]:
    if (fire := case.study.fire) is None:
        return
    lenient = [words for key, (words, sign) in _FIRE_KEYS.items() if sign * (getattr(fire, key) - MCHS_LIMITS[key]) > 0]
    if lenient:
        yield tr("The fire is judged more leniently than by the order in: {limits}.", limits=tuple(lenient))
    if fire.dose_replaces:
        yield tr("Limits on dose replace some of the order's limits on the fire, which the order does not provide for.")


def _flows(case: Case, tally: Tally) -> Iterator[str]:
    """Name the doors and flights that pass more than the speed laws could, for the case's whole mix of people."""
    kinds = [(profile, count) for profile, count in _kinds(case) if profile.name in MOBILITY_GROUPS]
    is_climbed = any(case.grid.xyz[cohort.cells, 2].min() < _BELOW_GROUND for cohort in _cohorts(case))
    ratios = {ground: _capacity_by_law(kinds, ground) for ground in ("door", "down", "up")}
    names = []
    for n, each in enumerate(case.grid.layout.flow_limits):
        ways = {"door": 1.0} if each.kind != "stair" else {"down": 1.0, "up": each.backward * is_climbed}
        is_over = any(case.routes.capacities[n] * share > ratios[way] * each.width for way, share in ways.items())
        if is_over and tally.peaks["people"][n] and each.name and not each.belt and each.kind != "absorber":
            names.append(each.owner or each.name)
    if names:
        yield tr(
            "The simulation lets {names} pass more people a second than the speed laws of the order's mobility groups "
            "could, so any queue there is too short-lived.",
            names=listed(list(dict.fromkeys(names))),
        )


def _capacity_by_law(kinds: list[tuple[Profile, float]], ground: str) -> float:
    """The simulation's capacity, for each metre of width, at which some people take as long as by their laws."""
    simulated = by_law = 0.0
    for profile, count in kinds:
        group = MOBILITY_GROUPS[profile.name]
        if group.stairs or ground == "door":
            simulated += count * float(headway_factor(np.array(profile.footprint), np.array(profile.speed.at(0.5))))
            by_law += count / group.laws.get(ground, group.laws["level"]).capacity
    return simulated / by_law if by_law else np.inf
