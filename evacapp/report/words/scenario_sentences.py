"""A scenario's changes as whole sentences, with no key of the study and no coordinates."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from pydantic import BaseModel

from evacapp.building import Building
from evacapp.report.wording import quoted_names
from evacapp.study.editing.edits import Data
from evacapp.study.editing.places import as_list, shape_from
from evacapp.study.editing.scenario_changes import UNSAID_KEYS, WALL_KEYS, ScenarioChange
from evacapp.study.glossary import Key, keys_of, table_at
from evacapp.study.io.study_file import ALTERNATIVES
from evacapp.study.labels import choice_titles, key_label, wordings
from evacapp.study.schema.distributions import Distribution
from evacapp.study.schema.presets import LOADS
from evacapp.text.message import figure, in_english, joined, tr, tr_noop

_SUBJECTS = {
    "floors": tr_noop("Floor {name}"),
    "exits": tr_noop("Exit {name}"),
    "doors": tr_noop("Door {name}"),
    "refuges": tr_noop("Refuge {name}"),
    "stairs": tr_noop("Stair {name}"),
    "lifts": tr_noop("Lift {name}"),
    "slopes": tr_noop("Slope {name}"),
    "platforms": tr_noop("Platform {name}"),
    "absorbers": tr_noop("Periodic end {name}"),
    "groups": tr_noop("Group {name}"),
    "profiles": tr_noop("Occupant profile {name}"),
    "measures": tr_noop("Measurement {name}"),
    "timeline": tr_noop("The start of evacuation"),
    "fire": tr_noop("The fire"),
    "fire_risk": tr_noop("The calculation of fire risk"),
    "criteria": tr_noop("The acceptance criterion"),
    "checks": tr_noop("The code check"),
    "simulation": tr_noop("The simulation"),
}
_BARE = {
    "lost": tr_noop("{subject} is lost."),
    "removed": tr_noop("{subject} is removed."),
    "added": tr_noop("{subject} is added."),
    "changed": tr_noop("{subject} is changed."),
}
_DETAILED = {"added": tr_noop("{subject} is added: {changes}."), "changed": tr_noop("{subject} is changed: {changes}.")}
_USES = {"exits": tr("it is now an exit"), "doors": tr("it is now a door"), "refuges": tr("it is now a refuge")}
_CLAUSES = {
    "floor": tr_noop("the floor is {value}"),
    "room": tr_noop("the room is {value}"),
    "width": tr_noop("the clear width is {value}"),
    "exit_width": tr_noop("the clear width of its final exit is {value}"),
    "opens_at": tr_noop("it opens at {value}"),
    "closes_at": tr_noop("it closes at {value}"),
    "max_flow": tr_noop("the maximum flow is {value}"),
    "cars": tr_noop("the number of cars is {value}"),
    "count": tr_noop("the number of people is {value}"),
    "density": tr_noop("the density is {value}"),
    "load_factor": tr_noop("the occupant load factor is {value}"),
    "profile": tr_noop("the occupant profile is {value}"),
    "speed": tr_noop("the speed is {value}"),
    "detection": tr_noop("the detection time is {value}"),
    "alarm": tr_noop("the alarm time is {value}"),
    "pre_evacuation": tr_noop("the pre-movement time is {value}"),
    "preparation": tr_noop("the preparation time is {value}"),
    "arrives": tr_noop("the time of arrival is {value}"),
    "exit": tr_noop("they leave by {value}"),
    "exit_shares": tr_noop("the shares by exit are {value}"),
    "device": tr_noop("they are moved in {value}"),
    "assisted_by": tr_noop("they are helped by {value}"),
    "lift_share": tr_noop("the share who take a lift is {value}"),
    "lift_wait": tr_noop("the maximum wait for a lift is {value}"),
    "follow_others": tr_noop("the share who follow others is {value}"),
    "avoid_smoke": tr_noop("the share who avoid smoke is {value}"),
    "table": tr_noop("its conditions come from the table {value}"),
    "fds": tr_noop("its conditions come from the FDS run {value}"),
    "cfast": tr_noop("its conditions come from the CFAST run {value}"),
    "visibility": tr_noop("the tenability limit on visibility is {value}"),
    "temperature": tr_noop("the tenability limit on temperature is {value}"),
    "radiation": tr_noop("the tenability limit on radiant heat flux is {value}"),
    "limits": tr_noop("the ASETs of single places are {value}"),
    "percentile": tr_noop("the percentile is {value}"),
    "confidence": tr_noop("the confidence is {value}"),
    "source": tr_noop("the source is {value}"),
    "time_limit": tr_noop("the ASET is {value}"),
    "safety_factor": tr_noop("the safety factor is {value}"),
    "margin": tr_noop("the safety margin is {value}"),
    "fire_room": tr_noop("the room of the fire is {value}"),
    "runs": tr_noop("the number of runs is {value}"),
}
"""The keys that scenarios often change. Any other goes by its label in the window's forms."""
_STATES = {
    ("shut", True): tr("it is walled up"),
    ("self_closing", True): tr("it is self-closing"),
    ("self_closing", False): tr("it is not self-closing"),
    ("protected", True): tr("it is protected"),
    ("protected", False): tr("it is not protected"),
    ("running", "up"): tr("it runs up"),
    ("running", "down"): tr("it runs down"),
    ("running", "stopped"): tr("it stands still"),
    ("choice", "nearest"): tr("they choose the nearest exit"),
    ("choice", "quickest"): tr("they choose the quickest exit"),
    ("rule", "mchs-1140"): tr("MChS order 1140 applies"),
    ("slows", True): tr("smoke slows people"),
    ("slows", False): tr("smoke slows nobody"),
    ("interpolate", True): tr("conditions are interpolated between rows"),
}
_SHARES = ("lift_share", "follow_others", "avoid_smoke", "floor_share", "exit_shares")
"""These only tie a table to its thing."""
_PLACES = ("line", "area", "positions", "start", "path", "walkable")
"""Where an added thing is, which its plan shows."""
_LISTS_OF_LENGTHS = ("radius", "path_levels", "widths")


def change_sentences(change: ScenarioChange, building: Building) -> Iterator[str]:
    """What a scenario does to one thing of a building, such as "Exit “west” is lost."

    The change's values are as the schema gives them, in SI units.
    """
    subject = _subject(change, building)
    if change.kind in ("lost", "removed"):
        yield tr(_BARE[change.kind], subject=subject)
        return
    table, keys, clauses = (
        table_at((change.table,)),
        [key for key in change.keys if key not in UNSAID_KEYS],
        list[str](),
    )
    if change.is_of_a_doorway:  # Its opening follows its place and its width.
        change = replace(change, was=_with_width(change.was), now=_with_width(change.now))
        clauses += [_USES[change.table]] * bool(change.was_in)
        clauses += [tr("it is moved by {shift:.2f m}", shift=change.shift)] * bool(change.shift)
        said = [*UNSAID_KEYS, "floor", *["line"] * bool(change.shift or "width" in change.keys)]
        keys = [key for key in change.keys if key not in said]
    elif change.table == "floors" and change.kind == "changed" and set(keys) & set(WALL_KEYS):
        clauses.append(tr("its walls are altered"))
        keys = [key for key in keys if key not in (*WALL_KEYS, "rooms")]  # Rooms follow their walls.
    elif change.now.get("running") == "stopped":  # It says all that there is to say of its running.
        keys = [key for key in keys if key in change.now or key not in ("stops_at", "restarts_at", "restart_direction")]
    if change.kind == "added":
        keys = [key for key in keys if key not in _PLACES]
    places = []
    if "places" in keys and all(each in change.now.get("places", ()) for each in change.was.get("places", ())):
        places = [each for each in change.now.get("places", ()) if each not in change.was.get("places", ())]
        keys.remove("places")
    if change.table == "criteria" or (change.table == "fire" and change.was):
        change = replace(change, was=_defaults(table, keys, change) | change.was)
    former = table_at((change.was_in or change.table,))
    clauses += [_clause(table if key in keys_of(table) else former, key, change.was, change.now) for key in keys]
    words = joined(clauses, "; ")
    if change.table == "fire" and not change.was:
        yield tr("A fire is added: {changes}.", changes=words)
    elif words:
        yield tr(_DETAILED[change.kind], subject=subject, changes=words)
    elif not places:
        yield tr(_BARE[change.kind], subject=subject)
    for place in places:
        where = quoted_names([*as_list(place.get("room")), *as_list(place.get("floor"))])
        times = {key: value for key, value in place.items() if key not in ("room", "floor")}
        yield tr("In {place}, {changes}.", place=where, changes=_entry(table_at((change.table, "places")), times))


def _subject(change: ScenarioChange, building: Building) -> str:
    name = quoted_names([change.name])
    name = tr("{name} ({floor})", name=name, floor=change.floor) if change.floor else name
    if change.is_of_a_doorway and not change.name:
        return tr("A doorway on {floor}", floor=change.floor) if change.floor else tr("A doorway")
    for stair in building.stairs if change.table == "stairs" else ():
        if stair.name == change.name and stair.belt:
            return (
                tr("Escalator {name}", name=name) if stair.kind == "steps" else tr("Moving walkway {name}", name=name)
            )
    return tr(_SUBJECTS[change.table], name=name)


def _defaults(table: type[BaseModel], keys: list[str], change: ScenarioChange) -> Data:
    """The figures that held while some keys were unstated. An acceptance rule may have put in others."""
    if "rule" in change.was:
        return {}
    defaults = {key: table.model_fields[key].default for key in keys}
    return {key: each for key, each in defaults.items() if type(each) in (int, float) and each != change.now.get(key)}


def _with_width(doorway: Data) -> Data:
    """A doorway that states no width is as wide as its opening."""
    line = shape_from(doorway.get("line"))
    return doorway if line is None or doorway.get("width") else doorway | {"width": round(line.length, 3)}


def _entry(table: type[BaseModel], entry: Data) -> str:
    return joined((_clause(table, key, {}, entry) for key in entry), "; ")


def _clause(table: type[BaseModel], name: str, before: Data, after: Data) -> str:
    key, was, now = keys_of(table)[name], before.get(name), after.get(name)
    if now is None and any(name in alike and alike & after.keys() for alike in ALTERNATIVES):
        return ""  # The key that takes its place is told.
    if isinstance(now, bool | str) and (name, now) in _STATES:
        return _STATES[name, now]
    label, section = key_label(table, name), wordings(table)[name].section
    label = tr("{section}: {label}", section=tr(section), label=label) if section else label
    if now is None or now in ([], {}):
        return tr("“{label}” no longer applies", label=label)
    if name == "control_points":
        return tr("the control points are {names}", names=quoted_names(each["name"] for each in now))
    if _is_shape(key, now):
        return tr("“{label}” is placed anew", label=label)
    value = _value(key, now)
    if was is not None and was not in ([], {}) and not _is_shape(key, was):
        value = tr("{now} instead of {was}", now=value, was=_value(key, was))
    if name == "floor" and len(as_list(now)) > 1:
        return tr("the floors are {value}", value=value)
    if name == "room" and len(as_list(now)) > 1:
        return tr("the rooms are {value}", value=value)
    if name == "count" and after.get("each_room"):
        return tr("the number of people in each room is {value}", value=value)
    if name == "count" and len(as_list(after.get("floor"))) > 1:
        return tr("the number of people on each floor is {value}", value=value)
    if name in _CLAUSES:
        return tr(_CLAUSES[name], value=value)
    return tr("“{label}” is set to {value}", label=label, value=value)


def _is_shape(key: Key, value: Any) -> bool:
    """Whether a value holds coordinates."""
    if key.table or Distribution in key.leaves or key.name in _LISTS_OF_LENGTHS:
        return False
    if isinstance(value, str):
        return "(" in value and shape_from(value) is not None
    if isinstance(value, dict):
        return any(_is_shape(key, each) for each in value.values())
    return isinstance(value, list) and any(isinstance(each, int | float) or _is_shape(key, each) for each in value)


def _value(key: Key, value: Any) -> str:
    if isinstance(value, bool):
        return tr("yes") if value else tr("no")
    if isinstance(value, list):
        return joined((_value(key, each) for each in value), ", ")
    if isinstance(value, dict) and key.name == "limits":
        names = quoted_names(name for kind in ("room", "floor", "stair") for name in as_list(value.get(kind)))
        return tr("{time:,g s} for {place}", time=value["time_limit"], place=names)
    if isinstance(value, dict) and key.table:
        return tr("({settings})", settings=_entry(key.table, value))
    unit = "" if key.name == "count" else in_english(key.unit)
    if isinstance(value, dict) and Distribution in key.leaves:
        spread = Distribution.model_validate(value)
        words = spread.describe(unit)
        return words if spread.value is not None else tr("a distribution ({words})", words=words)
    if isinstance(value, dict) and key.name == "profile" and len(value) == 1:
        return quoted_names(value)
    if isinstance(value, dict):
        pairs = (tr("{value} for “{name}”", name=name, value=_value(key, each)) for name, each in value.items())
        return joined(pairs, ", ")
    if key.name == "load_factor":
        return tr("{area:g m²} a person", area=LOADS[value].area if isinstance(value, str) else value)
    if isinstance(value, str):
        return quoted_names([choice_titles(key).get(value, value)])
    if key.name in _SHARES:
        return figure(100 * value, "g %")
    if key.name in ("riser", "tread"):
        return tr("{riser:g m}", riser=value)
    return tr("{width:.2f m}", width=value) if "width" in key.name else figure(value, f",.10g {unit}".strip())
