"""The kinds of people in a group: its profiles, as the device that they are moved in changes them."""

from collections import Counter
from typing import Any

from evacapp.findings import InputError
from evacapp.study.schema.behaviour.errands import DEVICES, Device
from evacapp.study.schema.distributions import constant
from evacapp.study.schema.people import Group, Profile
from evacapp.study.schema.presets import MIXES, PROFILES
from evacapp.study.schema.study import Study
from evacapp.text.message import tr
from evacapp.text.wording import suggestion


def is_staff(study: Study, group: Group) -> bool:
    """Whether a group is there to help: it fetches others, or does not evacuate."""
    return not group.evacuates or any(other.assisted_by == group.name for other in study.groups)


def kinds_of(study: Study, group: Group) -> tuple[tuple[Profile, float], ...]:
    """Each kind of person in a group, with its share."""
    own, shares = {profile.name: profile for profile in study.profiles}, Counter[str]()
    for name, weight in group.profile.items():
        mix = {name: 1.0} if name in own else MIXES.get(name, {name: 1.0})
        shares.update({part: weight * share / sum(mix.values()) for part, share in mix.items()})
    if unknown := [name for name in shares if name not in own and name not in PROFILES]:
        message = tr(
            'group "{group}" names the unknown profile "{unknown}". {hint}',
            group=group.name,
            unknown=unknown[0],
            hint=suggestion(unknown[0], [*own, *PROFILES, *MIXES]),
        )
        raise InputError("profile-unknown", message)
    kinds = [(own.get(name) or Profile(name=name), share / shares.total()) for name, share in shares.items()]
    if not kinds:
        stated: Any = {"speed": group.speed} if "speed" in group.model_fields_set else {}
        kinds = [(Profile.model_construct(name="", **stated), 1.0)]
    if group.device:
        return tuple((_moved_in(DEVICES[group.device], kind), share) for kind, share in kinds)
    return tuple(kinds)


def _moved_in(device: Device, profile: Profile) -> Profile:
    """A device's figures, but for those that the study states. A preset profile gives only its speed.

    A stated speed that is lower than the device's lowers its speed on stairs in proportion.
    """
    kept = profile.model_fields_set & {"speed"} if profile.name in PROFILES else profile.model_fields_set
    slowed = min(profile.speed.at(0.5) / device.speed, 1.0) if "speed" in kept else 1.0
    figures = {
        "speed": constant(device.speed),
        "speed_down": constant(round(device.down * slowed, 3)) if device.down else None,
        "speed_up": None,
        "speed_ramp": None,
        "stairs": device.down is not None,
        "width": device.width,
        "footprint": round(device.width * device.length, 2),
    }
    return profile.model_copy(update={key: value for key, value in figures.items() if key not in kept})
