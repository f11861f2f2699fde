"""The people of a case in words, with the source of every figure."""

from collections.abc import Iterator
from typing import Literal

from evacapp.assessment.people.conduct_words import conduct_words
from evacapp.assessment.people.errand_words import errand_words
from evacapp.findings import InputError
from evacapp.results.assessment import Occupants
from evacapp.scenario.case import Case
from evacapp.scenario.population.destinations import ENDS, flow_limits_named
from evacapp.scenario.population.sampling import Cohort
from evacapp.study.schema.behaviour.errands import DEVICES
from evacapp.study.schema.people import USUAL_FOOTPRINT, Group, Profile
from evacapp.study.schema.presets import LOADS
from evacapp.study.schema.study import Study
from evacapp.text.message import figure, joined, tr, tr_noop, tr_plural


def occupants_of(case: Case) -> tuple[Occupants, ...]:
    """Each group, or its part on one floor, as the report describes it."""
    return tuple(
        Occupants(
            cohort.name,
            cohort.floor,
            _place(group := case.study.groups[cohort.group], cohort),
            cohort.count,
            _speeds(group, cohort),
            _warning(cohort),
            _unless_listed(group, cohort.pre_evacuation.describe()),
            joined([_route(case, group, cohort), *errand_words(case, cohort.group)], "\n"),
            tuple(dict.fromkeys(filter(None, _sources(case.study, group, cohort)))),
            cohort.room,
        )
        for cohort in case.population.cohorts
    )


def _unless_listed(group: Group, value: str) -> str:
    return tr("as listed, or else {value}", value=value) if group.file else value


def _warning(cohort: Cohort) -> str:
    """The detection time plus the alarm time. One that differs by place stands in brackets."""
    times = ((each.describe(), len(each.options)) for each in (cohort.detection, cohort.alarm))
    return joined((tr("({settings})", settings=words) if count > 1 else words for words, count in times), " + ")


def _place(group: Group, cohort: Cohort) -> str:
    places = [
        (tr("each room by itself") if group.each_room else joined(group.room, ", "), group.room),
        (tr("seats"), group.seats),
        (tr("stated points"), group.positions),
        (tr("listed in {file}", file=group.file), group.file),
        (tr("a stated area"), group.area and not group.seats),
    ]
    where = joined((words for words, holds in places if holds), ", ") or tr("anywhere")
    return joined([where, _head_count(group, cohort)], "; ")


def _head_count(group: Group, cohort: Cohort) -> str:
    if cohort.drawn:
        return tr("in each run {distribution}", distribution=cohort.drawn.describe("people"))
    if group.each_room and group.count is not None:
        return tr("{count:,} in each", count=cohort.count)
    if isinstance(load := group.load_factor, str):
        area = LOADS[load].area
        is_gross = LOADS[load].gross
        return tr("{area:g m²} gross a person", area=area) if is_gross else tr("{area:g m²} net a person", area=area)
    if load:
        return tr("{area:g m²} a person", area=load)
    return figure(group.density, "g people/m²") if group.density else ""


def _speeds(group: Group, cohort: Cohort) -> str:
    return _unless_listed(group, joined((_profile(*kind) for kind in cohort.kinds), "\n"))


def _profile(profile: Profile, share: float) -> str:
    parts = [profile.speed.describe("m/s")]
    if profile.speed_down:
        parts.append(tr("down {speed}", speed=profile.speed_down.describe("m/s")))
    if profile.speed_up:
        parts.append(tr("up {speed}", speed=profile.speed_up.describe("m/s")))
    if profile.speed_ramp:
        parts.append(tr("on ramps {speed}", speed=profile.speed_ramp.describe("m/s")))
    if not profile.stairs:
        parts.append(tr("no stairs"))
    if profile.width:
        parts.append(tr("{width:g m} wide", width=profile.width))
    if profile.footprint != USUAL_FOOTPRINT:
        parts.append(tr("footprint {area:g m²}", area=profile.footprint))
    name = tr("{share:.3g} % {profile}", share=100 * share, profile=profile.name) if share < 1 else profile.name
    return joined([name, joined(parts, "; ")], ": ")


def _kind_of(case: Case, name: str) -> Literal["exit", "stair", "door"]:
    """What a name in a group's route stands for. An exit's or a refuge's comes first, and then a stair's."""
    try:
        flow_limits_named(case.grid, (name,), ENDS, "")
    except InputError:
        return "stair" if any(stair.name == name for stair in case.building.stairs) else "door"
    return "exit"


def _route(case: Case, group: Group, cohort: Cohort) -> str:
    templates = {
        "exit": tr_noop("{share:.3g} % to {exit}"),
        "stair": tr_noop("{share:.3g} % by stair “{exit}”"),
        "door": tr_noop("{share:.3g} % through door “{exit}”"),
    }
    parts: list[str] = [
        tr(templates[_kind_of(case, name)], share=100 * share, exit=name) for name, share in group.exit_shares.items()
    ]
    exits, stairs, doors = ([name for name in group.exit if _kind_of(case, name) == kind] for kind in templates)
    if sum(group.exit_shares.values()) < 1 - 1e-6:
        chosen = _chosen_exit(group, exits)
        parts.append(tr("the rest to {exit}", exit=chosen) if parts else chosen)
        if doors:
            parts.append(
                tr_plural("through door {names}", "through one of the doors {names}", len(doors), names=_quoted(doors))
            )
        if stairs:
            parts.append(
                tr_plural("by stair {names}", "by one of the stairs {names}", len(stairs), names=_quoted(stairs))
            )
    if group.via:
        parts.append(tr_plural("by {count} waypoint", "by {count} waypoints", len(group.via)))
    return joined(
        [
            joined(parts, ", "),
            tr("failing that without stairs, a refuge") if any(not kind.stairs for kind, _ in cohort.kinds) else "",
            conduct_words(group),
        ],
        "; ",
    )


def _quoted(names: list[str]) -> str:
    return joined((tr("“{name}”", name=name) for name in names), ", ")


def _chosen_exit(group: Group, names: list[str]) -> str:
    is_nearest, exits = group.choice == "nearest", joined(names, ", ")
    if not names:
        return tr("the nearest exit") if is_nearest else tr("the quickest exit")
    if len(names) == 1:
        return exits
    return tr("the nearest of {exits}", exits=exits) if is_nearest else tr("the quickest of {exits}", exits=exits)


def _sources(study: Study, group: Group, cohort: Cohort) -> Iterator[str]:
    yield from (group.source, study.timeline.source)
    yield from (tr("speeds, {source}", source=each.origin) for each, _ in cohort.kinds if each.source)
    times = [time for time in cohort.pre_evacuation.options if time and time.source]
    yield from (tr("pre-movement, {source}", source=time.source) for time in times)
    if group.device:
        yield tr("{device}, {source}", device=DEVICES[group.device].title, source=DEVICES[group.device].source)
    if isinstance(group.load_factor, str):
        yield tr("load factor, {source}", source=LOADS[group.load_factor].source)
