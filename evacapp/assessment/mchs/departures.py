"""Where a case's inputs depart from order 1140. The engineer may have reason to, so it stands beside the verdict."""

from collections.abc import Iterator

import numpy as np

from evacapp.assessment.mchs.occupants import evacuating_cohorts, kinds_with_counts
from evacapp.ensemble.tally import Tally
from evacapp.fire.mchs_limits import MCHS_LIMITS
from evacapp.scenario.case import Case
from evacapp.scenario.fire_room import fire_room_zone
from evacapp.scenario.hazard.small_rooms import small_rooms
from evacapp.scenario.population.sampling import Cohort
from evacapp.scenario.population.sizes import headway_by_law, headway_factor
from evacapp.study.schema.mchs.fire_risk import USES
from evacapp.study.schema.mchs.mobility import MOBILITY_GROUPS
from evacapp.study.schema.people import Profile
from evacapp.text.message import tr
from evacapp.text.wording import listed

_BELOW_GROUND = -0.5
_FIRE_KEYS = {
    "height": (tr("the height at which it is read"), -1),
    "visibility": (tr("the minimum visibility"), -1),
    "visibility_factor": (tr("the visibility factor"), 1),
    "temperature": (tr("the maximum temperature"), 1),
    "radiation": (tr("the maximum radiant flux"), 1),
}
"""Each key's words, and the sign of a change that makes it more lenient."""
_LESSER_FACTORS = {"radiation": tr("radiant flux"), "o2": "O₂", "co2": "CO₂", "co": "CO", "hcl": "HCl"}


def departures(case: Case, tally: Tally) -> Iterator[str]:
    """Each as a sentence."""
    table = case.study.fire_risk
    assert table is not None
    if table.frequency and table.frequency < USES[table.use].frequency:
        yield tr("The stated frequency of fires is under the order's for: {use}.", use=USES[table.use].title)
    if case.study.criteria and case.study.criteria.weakened:
        yield tr("The order's rule is weakened here, so this is not its verdict.")
    if not (table.fire_room or case.study.fire):
        yield tr("No room of the fire is named and there are no fire data, so escape from that room is not tested.")
    yield from _people(case)
    yield from _barred_ways(case, tally)
    yield from _start_times(case, USES[table.use].start)
    yield from _fire_limits(case)
    yield from _flows(case, tally)


def _people(case: Case) -> Iterator[str]:
    def is_the_orders(profile: Profile) -> bool:
        own = profile.model_dump(exclude={"source"})
        return profile.name in MOBILITY_GROUPS and own == Profile(name=profile.name).model_dump(exclude={"source"})

    def departs(cohort: Cohort) -> bool:
        has_own_speeds = cohort.stated is not None and not np.isnan(cohort.stated[:, 0]).all()
        return has_own_speeds or not all(is_the_orders(kind) for kind, _ in cohort.kinds)

    if names := list(dict.fromkeys(cohort.name for cohort in evacuating_cohorts(case) if departs(cohort))):
        yield tr("The speeds or sizes of {names} are not those of the order's mobility groups.", names=listed(names))


def _barred_ways(case: Case, tally: Tally) -> Iterator[str]:
    used = (each for each, people in zip(case.grid.layout.flow_limits, tally.peaks["people"], strict=True) if people)
    names = [each.owner or each.name for each in used if each.belt or each.door_kind != "door"]
    if (riders := tally.rows.get("lift_people")) is not None:
        names += [bank.table.name for n, bank in enumerate(case.errands.lifts.banks) if riders[:, n].any()]
    if names:
        yield tr(
            "People leave by {names}. Law 123-FZ, article 89, does not as a rule count lifts, escalators, turnstiles "
            "or revolving doors as ways out (from memory).",
            names=listed(list(dict.fromkeys(names))),
        )


def _start_times(case: Case, least: float) -> Iterator[str]:
    room, early = fire_room_zone(case.study, case.building, case.site.zones), []
    burning = np.concatenate([room.cells, room.doorways]) if room else np.empty(0, int)
    for cohort in evacuating_cohorts(case):
        if (cohort.starts(cohort.cells, 0.5)[~np.isin(cohort.cells, burning)] < least).any():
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
    if small := small_rooms(fire, case.building):
        own = dict.fromkeys((room, limit) for (_, room), limit in small.items())
        yield tr(
            "In small rooms the minimum visibility is the room's longer side, by a provision of the order that is "
            "known from memory: {rooms}.",
            rooms=listed([tr("“{room}” {visibility:g m}", room=room, visibility=m) for room, m in own], quoted=False),
        )
    if fire.dose_replaces:
        yield tr("Limits on dose replace some of the order's limits on the fire, which the order does not provide for.")
    read = (finding.values["sources"] for finding in case.findings if finding.code == "fire-read")
    given = {source["condition"] for source in next(read, ())}
    if lacking := tuple(words for condition, words in _LESSER_FACTORS.items() if condition not in given):
        yield tr("The fire's data lack these of the order's hazards, which are not tested: {names}.", names=lacking)


def _flows(case: Case, tally: Tally) -> Iterator[str]:
    """Name the doors and flights that pass more than the speed laws could, for the case's whole mix of people.

    That takes a stated flow, measured flows or very gentle steps.
    """
    kinds = [(profile, count) for profile, count in kinds_with_counts(case) if profile.name in MOBILITY_GROUPS]
    is_climbed = any(case.grid.xyz[cohort.cells, 2].min() < _BELOW_GROUND for cohort in evacuating_cohorts(case))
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
            by_size = float(headway_factor(np.array(profile.footprint), np.array(profile.speed.at(0.5))))
            simulated += count * max(by_size, headway_by_law(profile.name))
            by_law += count / group.law_on(ground).capacity
    return simulated / by_law if by_law else np.inf
