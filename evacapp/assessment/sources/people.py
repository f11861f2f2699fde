"""The quoted values that a study's people have: speeds, sizes, pre-movement times, load factors and devices."""

from collections.abc import Iterator, Mapping

from evacapp.assessment.sources.order_1140 import speed_laws
from evacapp.assessment.sources.quoted import QuotedValue
from evacapp.scenario.population.kinds import kinds_of
from evacapp.scenario.population.people_file import listed_parts
from evacapp.scenario.population.start_times import TIME_KEYS, place_name
from evacapp.study.preset_names import case_of, people_of, use_of
from evacapp.study.schema.behaviour.conduct import TURN_BACK
from evacapp.study.schema.behaviour.errands import DEVICES
from evacapp.study.schema.distributions import Distribution
from evacapp.study.schema.people import USUAL_SPEED, Group, Profile
from evacapp.study.schema.presets import DELAYS, LOADS, MIXES, PROFILES
from evacapp.study.schema.study import Study
from evacapp.text.citation import cite, works_in
from evacapp.text.message import joined, tr

_READ = {"fds-evac"}
"""The works whose presets were taken from the work itself."""
_FROM_MEMORY = {"rimea", "mchs-382", "iso-7193"}
"""And those whose presets are from memory."""
_LOADS_FROM_MEMORY = {"nfpa-office", "nfpa-kitchen", "nfpa-warehouse"}
_TIMES = {"detection": tr("Detection time"), "alarm": tr("Alarm time"), "pre_evacuation": tr("Pre-movement time")}


def people_values(study: Study, texts: Mapping[str, str], sized: bool = True) -> Iterator[QuotedValue]:
    """The values of a study as one scenario has it. `texts` are those of the files that list people.

    The first release's people were not `sized`: they had no width or footprint.
    """
    for group in (group for group in study.groups if group.count != 0):
        parts = [group]
        if group.file and group.file in texts:
            parts = [part for part, _, _ in listed_parts(group, texts[group.file], name=group.file)]
        for part in parts:
            yield from _kinds(study, part, sized)
        yield from _load_factor(group)
        for key, quantity in _TIMES.items():
            yield from _delay(quantity, getattr(group, key) or getattr(study.timeline, key), group.name)
        waits = (group.lift_wait, group.preparation, group.handover, group.arrives, *(s.wait for s in group.itinerary))
        for wait in waits:
            yield from _delay(tr("Waiting time"), wait, group.name)
        if study.fire and group.avoid_smoke and "turn_back_visibility" not in group.model_fields_set:
            value, source = tr("{visibility:g m}", visibility=TURN_BACK), tr("Wood's and Bryan's surveys")
            yield QuotedValue("turn-back", tr("Visibility at which people turn back"), value, source, True)
    for place in study.timeline.places:
        for key in TIME_KEYS:
            yield from _delay(_TIMES[key], getattr(place, key), place_name(place))


def _kinds(study: Study, group: Group, sized: bool) -> Iterator[QuotedValue]:
    kinds = [kind for kind, _ in kinds_of(study, group)]
    for kind in kinds:
        if kind.name in PROFILES:
            yield from _profile(kind, sized)
            yield from speed_laws(kind.name)
        elif "speed" not in kind.model_fields_set:
            value = tr("{speed:g m/s}", speed=USUAL_SPEED)
            yield QuotedValue("free-speed", tr("Free speed"), value, cite("sfpe"), users=(group.name,))
        if group.device:
            yield _device(group, kind)
    for name, mix in MIXES.items():
        if group.profile == mix or name in group.profile:
            shares = [tr("{share:g} % {profile}", share=share, profile=people_of(part)) for part, share in mix.items()]
            source = PROFILES[next(iter(mix))]["source"]
            yield QuotedValue(f"mix-{name}", tr("Mix of people"), joined(shares, ", "), source, users=(group.name,))


def _profile(profile: Profile, sized: bool) -> Iterator[QuotedValue]:
    """Those of a preset's figures that the study has left as they are."""
    preset, source = Profile(name=profile.name), PROFILES[profile.name]["source"]
    keys = [key for key in PROFILES[profile.name] if key != "source" and (sized or key not in ("width", "footprint"))]
    kept = {key: getattr(profile, key) for key in keys if getattr(profile, key) == getattr(preset, key)}
    if set(works_in(source)) == _READ:  # The guide gives speeds alone.
        kept, source = {key: kept[key] for key in kept.keys() & {"footprint"}}, cite("mchs-382")
    speeds = {key: value.describe("m/s") for key, value in kept.items() if isinstance(value, Distribution)}
    words = {
        "speed": speeds.get("speed", ""),
        "speed_down": tr("down {speed}", speed=speeds.get("speed_down")),
        "speed_up": tr("up {speed}", speed=speeds.get("speed_up")),
        "speed_ramp": tr("on ramps {speed}", speed=speeds.get("speed_ramp")),
        "width": tr("{width:g m} wide", width=profile.width),
        "footprint": tr("footprint {area:g m²}", area=profile.footprint),
    }
    if value := joined((words[key] for key in words if key in kept), "; "):
        quantity = tr("Speed and size") if speeds else tr("Size")
        figures = {key: PROFILES[profile.name][key] for key in kept}
        yield QuotedValue(
            f"profile-{profile.name}",
            quantity,
            value,
            source,
            _is_from_memory(source),
            (people_of(profile.name),),
            figures,
        )


def _device(group: Group, kind: Profile) -> QuotedValue:
    """Those of a device's figures that the study has left as they are."""
    assert group.device is not None
    device = DEVICES[group.device]
    staff = tr(
        "helpers: {level} on the level, {stairs} on stairs", level=device.helpers, stairs=device.helpers_on_stairs
    )
    parts = {
        tr("{length:g m} by {width:g m}", length=device.length, width=device.width): True,
        tr("{speed:g m/s}", speed=device.speed): kind.speed.value == device.speed,
        tr("down {speed:g m/s}", speed=device.down): kind.speed_down and kind.speed_down.value == device.down,
        staff if device.down else tr("helpers: {count}", count=device.helpers): not group.helpers,
        tr("{time:g s} to prepare", time=device.preparation): device.preparation and not group.preparation,
    }
    value = joined((words for words, is_used in parts.items() if is_used), "; ")
    return QuotedValue(f"device-{group.device}", tr("Device"), value, device.source, True, (device.title,))


def _load_factor(group: Group) -> Iterator[QuotedValue]:
    if isinstance(name := group.load_factor, str):
        load = LOADS[name]
        gross, net = tr("{area:g m²} gross a person", area=load.area), tr("{area:g m²} net a person", area=load.area)
        value, from_memory = gross if load.gross else net, name in _LOADS_FROM_MEMORY
        source = joined([load.source, use_of(name)], ": ")
        yield QuotedValue(f"load-{name}", tr("Load factor"), value, source, from_memory, (group.name,), load.gross)


def _delay(quantity: str, time: Distribution | None, user: str) -> Iterator[QuotedValue]:
    """A preset time, unless the study has replaced all its figures. Where the study truncates it is the study's own."""
    if time is None or time.preset is None:
        return
    keys, source = DELAYS[time.preset][0], time.source
    if any(getattr(time, key) == value for key, value in keys.items() if key != "distribution"):
        value = time.describe("s")
        if "pd7974" not in works_in(source):  # That one's source names its row already.
            source = joined([source, case_of(time.preset)], ": ")
        if time.p1 and time.p99:
            value = tr("{p1:g s} at the 1st percentile, {p99:g s} at the 99th", p1=time.p1, p99=time.p99)
        yield QuotedValue(f"time-{time.preset}", quantity, value, source, _is_from_memory(source), (user,))


def _is_from_memory(source: str) -> bool:
    return not _FROM_MEMORY.isdisjoint(works_in(source))
