"""What a study states and no scenario uses, because something else overrides it or nothing refers to it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from evacapp.findings import Finding
from evacapp.scenario.case import Case
from evacapp.scenario.population.sampling import Cohort
from evacapp.scenario.population.start_times import TIME_KEYS, place_name
from evacapp.scenario.zones import rooms_named
from evacapp.study.assembly.building import floor_names
from evacapp.study.assembly.door_placement import SINGULAR
from evacapp.study.glossary import Address
from evacapp.study.schema.study import Study
from evacapp.study.terms import term
from evacapp.text.advice import advised
from evacapp.text.message import tr

_MODEL_TABLES = {"sigma_paper": "sigma-paper", "continuum": "continuum", "social_force": "social-force"}


@dataclass(frozen=True)
class InputUse:
    """Whether a case uses the input at an `address`, where names stand for list places. `message` says why not."""

    address: Address
    is_used: bool
    message: str


def input_uses(case: Case) -> list[InputUse]:
    """The inputs of a case that could be without effect."""
    cohorts = [cohort for cohort in case.population.cohorts if cohort.count]
    study = case.study
    return [
        *_times(study, cohorts),
        *_profiles(study, cohorts),
        *_group_keys(study, cohorts),
        *_models(study),
        *_leaves(case),
        *_lifts(case),
        *_places_without_rooms(case),
    ]


def unused_inputs(study: Study, cases: list[Case]) -> Iterator[Finding]:
    """Warn of each input that has no effect in any of a study's cases."""
    uses = [use for case in cases for use in input_uses(case)]
    used = {(use.address, use.message) for use in uses if use.is_used}
    messages = [use.message for use in uses if (use.address, use.message) not in used]
    losses = study.losses
    if not losses.loses_anything and "within" in losses.model_fields_set:
        messages.append(
            advised(
                tr("The study asks for ways out to be lost in turn, but names no kind of them, so none is lost."),
                tr("State exits = true or stairs = true in [losses]."),
            )
        )
    elif losses.stairs and not cases[0].building.stairs:
        messages.append(
            advised(
                tr("The loss of each stair in turn has no effect, since the building has no stair."),
                tr("Remove stairs = true from [losses]."),
            )
        )
    if losses.lifts and not cases[0].building.lifts:
        messages.append(
            advised(
                tr("The loss of a car of each lift has no effect, since the building has no lift."),
                tr("Remove lifts = true from [losses]."),
            )
        )
    for message in dict.fromkeys(messages):
        yield Finding("input-unused", "warning", message)


def groups_overriding(case: Case, key: str) -> list[str]:
    """The groups in which somebody has another time than the timeline's for one of `TIME_KEYS`."""
    return list(
        dict.fromkeys(
            cohort.name
            for cohort in case.population.cohorts
            if cohort.count
            and (
                getattr(case.study.groups[cohort.group], key) is not None
                or getattr(cohort, key).origins != (-1,)
                or _listed_times(cohort, key).any()
            )
        )
    )


def _listed_times(cohort: Cohort, key: str) -> np.ndarray:
    """Whether each row of a cohort's file gives its own time."""
    if cohort.stated is None or key != "pre_evacuation":
        return np.zeros(1, bool)
    return ~np.isnan(cohort.stated[:, 1])


def _times(study: Study, cohorts: list[Cohort]) -> Iterator[InputUse]:
    for key in TIME_KEYS:
        origins = {
            (cohort.group, origin)
            for cohort in cohorts
            if not _listed_times(cohort, key).all()
            for origin in getattr(cohort, key).origins
        }
        if (general := getattr(study.timeline, key)) is not None and general.value != 0:
            is_used = any(origin < 0 and getattr(study.groups[group], key) is None for group, origin in origins)
            message = advised(
                tr("The general {setting} applies to nobody: every group or place has its own.", setting=term(key)),
                tr("Remove those, or {key} in [timeline].", key=key),
            )
            yield InputUse(("timeline", key), is_used, message)
        for number, place in enumerate(study.timeline.places):
            if getattr(place, key) is not None:
                message = advised(
                    tr(
                        "The {setting} stated for {place} applies to nobody: nobody starts there, or a room's or a "
                        "later place's time overrides it.",
                        place=place_name(place),
                        setting=term(key),
                    ),
                    tr("See {key} in place {number} of [timeline].", key=key, number=number + 1),
                )
                yield InputUse(("timeline", "places"), any(origin == number for _, origin in origins), message)
        for number in sorted({cohort.group for cohort in cohorts}):
            if getattr(group := study.groups[number], key) is not None:
                message = advised(
                    tr(
                        'The {setting} of group "{group}" applies to nobody: places or its file override it.',
                        group=group.name,
                        setting=term(key),
                    ),
                    tr("Remove those times, or the group's {key}.", key=key),
                )
                yield InputUse(("groups", group.name, key), (number, -1) in origins, message)
    for place in study.timeline.places:
        if all(getattr(place, key) is None for key in TIME_KEYS):
            message = advised(
                tr("The timeline's place {place} states no time.", place=place_name(place)),
                tr("Add one, or remove it."),
            )
            yield InputUse(("timeline", "places"), False, message)


def _profiles(study: Study, cohorts: list[Cohort]) -> Iterator[InputUse]:
    used = {profile.name for cohort in cohorts for profile, _ in cohort.kinds}
    for profile in study.profiles:
        message = advised(
            tr('No group has the profile "{profile}", so it has no effect.', profile=profile.name),
            tr("Name it in a group's profile."),
        )
        yield InputUse(("profiles", profile.name), profile.name in used, message)


def _group_keys(study: Study, cohorts: list[Cohort]) -> Iterator[InputUse]:
    for (group, key), extents in _file_overrides(study, cohorts).items():
        message = advised(
            tr(
                'The {setting} of group "{group}" applies to nobody: every row of its file overrides it.',
                group=group,
                setting=term(key),
            ),
            tr("Remove that column, or the group's {key}.", key=key),
        )
        yield InputUse(("groups", group, key), not all(extents), message)


def _file_overrides(study: Study, cohorts: list[Cohort]) -> dict[tuple[str, str], list[bool]]:
    """By group and stated key, whether each row of the group's file overrides that key."""
    found: dict[tuple[str, str], list[bool]] = defaultdict(list)
    for cohort in (cohort for cohort in cohorts if cohort.stated is not None):
        stated = study.groups[cohort.group].model_fields_set
        for key in stated & {"speed", "profile", "exit", "exit_shares", "choice"}:
            by_row = _listed_speeds(cohort) & (key == "speed")
            found[cohort.name, key] += (by_row | (key in cohort.overridden)).tolist()
    return found


def _listed_speeds(cohort: Cohort) -> np.ndarray:
    return np.zeros(1, bool) if cohort.stated is None else ~np.isnan(cohort.stated[:, 0])


def overridden_for_some(case: Case) -> Iterator[tuple[Address, str]]:
    """The inputs that something else overrides for some people or for all, each with the name of their group."""
    cohorts = [cohort for cohort in case.population.cohorts if cohort.count]
    for (name, key), extents in _file_overrides(case.study, cohorts).items():
        yield from [(("groups", name, key), name)] * any(extents)
    for cohort in cohorts:
        own = ("groups", cohort.name)
        if _listed_speeds(cohort).any():
            yield (*own, "profile"), cohort.name
            yield from ((("profiles", profile.name, "speed"), cohort.name) for profile, _ in cohort.kinds)
        if case.study.groups[cohort.group].exit_shares:
            yield from (((*own, key), cohort.name) for key in ("exit", "choice"))
        for key in TIME_KEYS:
            if getattr(cohort, key).origins != (-1,) or _listed_times(cohort, key).any():
                yield (*own, key), cohort.name


def _places_without_rooms(case: Case) -> Iterator[InputUse]:
    for number, place in enumerate(case.study.timeline.places, 1):
        rooms = {zone.name for zone in case.site.zones if zone.kind == "room"}
        names = rooms_named(place.room, rooms, user=tr("a place in [timeline]"))
        for floor in place.floor if place.room else ():
            copies = floor_names(case.study, floor, user=tr("a place in [timeline]"))
            message = advised(
                tr(
                    'The times stated for some rooms have no effect on floor "{floor}", which has none of those rooms.',
                    floor=floor,
                ),
                tr("Check their names in place {number} of [timeline].", number=number),
            )
            is_used = any(zone.name in names and zone.floor in copies for zone in case.site.zones)
            yield InputUse(("timeline", "places"), is_used, message)


def _models(study: Study) -> Iterator[InputUse]:
    for key, model in _MODEL_TABLES.items():
        if (table := getattr(study.simulation, key)).model_dump() != type(table)().model_dump():
            message = advised(
                tr('The settings of the model "{model}" have no effect, since it is not run.', model=model),
                tr("Add it to model, or remove [simulation.{key}].", key=key),
            )
            yield InputUse(("simulation", key), model in study.simulation.model, message)


def _leaves(case: Case) -> Iterator[InputUse]:
    for kind in SINGULAR:
        for table in getattr(case.study, kind):
            if table.leaves is not None and table.leaves > 1 and table.kind in (None, "door"):
                message = advised(
                    tr(
                        'The number of leaves of "{name}" has no effect, since only doors that close themselves are '
                        "limited by their leaves.",
                        name=table.name,
                    ),
                    tr("State self_closing = true, or remove leaves."),
                )
                yield InputUse((kind, table.name, "leaves"), table.self_closing is not None, message)


def _lifts(case: Case) -> Iterator[InputUse]:
    routes = case.errands.lifts.routes
    used = {option.bank for own in routes.values() for option in own.options}
    for number, lift in enumerate(case.study.lifts):
        message = advised(
            tr('Nobody takes lift "{name}": no group that can use it needs it or chooses it.', name=lift.name),
            tr("Give a group a lift_share, or remove the lift."),
        )
        yield InputUse(("lifts", lift.name), number in used, message)
    for number, group in enumerate(case.study.groups):
        if group.lift_wait is not None:
            message = advised(
                tr(
                    'The longest wait for a lift of group "{group}" has no effect, since none of it takes a lift.',
                    group=group.name,
                ),
                tr("Remove its lift_wait."),
            )
            yield InputUse(("groups", group.name, "lift_wait"), any(key[0] == number for key in routes), message)
