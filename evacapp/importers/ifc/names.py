"""Names that are tied to a `GlobalId`, so that a revised model keeps a study's edits; and what a revision changed."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import shapely
from shapely.geometry.base import BaseGeometry

from evacapp.building import Xy
from evacapp.findings import Finding, Place
from evacapp.importers.hints import KnownElement
from evacapp.importers.recognition.rooms.labels import unique_names
from evacapp.text.advice import advised
from evacapp.text.message import joined, tr
from evacapp.text.wording import listed

_NUMBERED = re.compile(r"(exit|door|opening|room|stair|ramp) \d+")
_DOORS = ("exit ", "door ", "opening ")
_MOVED = 0.3
_MOST_LISTED = 20


@dataclass(frozen=True, eq=False)
class Nameable:
    """A door, room or stair as the model now has it. `record` has the model's own name for it, if it has one."""

    stem: str
    record: KnownElement
    shape: BaseGeometry

    def is_known_as(self, known: KnownElement) -> bool:
        """What has no id, such as a room with no space, is known by its place."""
        if known.id or self.record.id:
            return known.id == self.record.id
        numbered = _NUMBERED.fullmatch(known.name)
        is_alike = not numbered or (numbered[1] == "room") == (self.stem == "room")
        return is_alike and self.shape.dwithin(shapely.Point(known.at), _MOVED)

    def is_twin_of(self, known: KnownElement) -> bool:
        """Whether it has the very place and size of what has gone. Some programs give new ids at each export."""
        return math.dist(known.at, self.record.at) < 0.05 and abs(known.size - self.record.size) < 0.011


def in_reading_order(things: Sequence[Nameable]) -> list[Nameable]:
    """From the top left of the plan, row by row."""
    return sorted(things, key=lambda thing: (-round(thing.record.at[1] + 0.0137), thing.record.at[0]))


def tie_names(
    things: Sequence[Nameable], known: Sequence[KnownElement], taken: Sequence[str] = ()
) -> dict[Nameable, KnownElement]:
    """Each thing's record under its name: the one that it is known by, or one that nothing has been known by."""
    names = {}
    for thing, old in matched(things, known).items():
        numbered = _NUMBERED.fullmatch(old.name)
        if not numbered or numbered[1] == thing.stem:
            names[thing] = old.name
    used = [*taken, *(each.name for each in known)]
    for stem in dict.fromkeys(thing.stem for thing in things):
        new = [thing for thing in things if thing.stem == stem and thing not in names]
        names |= dict(zip(new, unique_names([thing.record.name or None for thing in new], stem, used), strict=True))
        used += [names[thing] for thing in new]
    return {thing: replace(thing.record, name=names[thing]) for thing in things}


def matched(things: Sequence[Nameable], known: Sequence[KnownElement]) -> dict[Nameable, KnownElement]:
    """The earlier record of each thing that has one. Of several with one id, the nearest; with none, its twin."""
    left: dict[str, list[KnownElement]] = {}
    for each in known:
        left.setdefault(each.id, []).append(each)
    found = {}
    for thing in things:
        if own := [each for each in left.get(thing.record.id, ()) if thing.is_known_as(each)]:
            found[thing] = min(own, key=lambda each: math.dist(each.at, thing.record.at))
            left[thing.record.id].remove(found[thing])
    gone = [each for own in left.values() for each in own]
    for thing in (thing for thing in things if thing not in found):
        if twin := next((each for each in gone if thing.is_twin_of(each)), None):
            found[thing] = twin
            gone.remove(twin)
    return found


def followed(points: Sequence[Xy], known: Sequence[KnownElement], now: dict[str, Xy]) -> tuple[Xy, ...]:
    """Points that were put on doors, moved to where those are `now`."""
    doors = [each for each in known if each.id and (each.id in now or each.name.startswith(_DOORS))]
    moved = []
    for point in points:
        old = min(doors, key=lambda each: math.dist(each.at, point), default=None)
        if old is None or old.id not in now or math.dist(old.at, point) > max(old.size / 2, 2 * _MOVED):
            moved.append(point)
        else:
            moved.append(now[old.id])
    return tuple(moved)


def revision_findings(
    floor: str, named: dict[Nameable, KnownElement], known: Sequence[KnownElement]
) -> Iterator[Finding]:
    """List what has come, gone or changed on a floor since its `elements` were written."""
    earlier = matched(list(named), known)
    kept = set(earlier.values())
    changes = {
        "added": [now.name for thing, now in named.items() if thing not in earlier],
        "removed": [each.name for each in known if each not in kept],
        "changed": [change for thing, old in earlier.items() for change in _changes(thing, old)],
    }
    if not known or not any(changes.values()):
        return
    sentences = {
        "added": tr("New: {names}.", names=listed(changes["added"], most=_MOST_LISTED)),
        "removed": tr("Gone: {names}.", names=listed(changes["removed"], most=_MOST_LISTED)),
        "changed": tr("Changed: {changes}.", changes=listed(changes["changed"], quoted=False, most=_MOST_LISTED)),
    }
    message = joined(
        [
            tr('On "{floor}", the model or its corrections have changed since the study was drafted.', floor=floor),
            *(sentence for key, sentence in sentences.items() if changes[key]),
            advised(tr("A new room holds nobody until a group is put in it."), tr("Check the groups and the exits.")),
        ]
    )
    now = [{key: value for key, value in vars(each).items() if value} for each in named.values()]
    yield Finding("model-revised", "warning", message, Place(floor), {**changes, "elements": now}, unconfirmed=True)


def _changes(thing: Nameable, old: KnownElement) -> Iterator[str]:
    now, name = thing.record, old.name
    if (distance := math.dist(old.at, now.at)) > _MOVED and not (
        thing.stem == "room" and thing.shape.dwithin(shapely.Point(old.at), _MOVED)
    ):
        yield tr('"{name}" has moved {distance:.1f m}', name=name, distance=distance)
    if thing.stem == "room":
        if old.size and abs(now.size - old.size) > 0.05 * old.size + 0.1:
            yield tr('"{name}" has {new:.1f m²} and had {old:.1f m²}', name=name, new=now.size, old=old.size)
        if now.people != old.people:
            yield tr(
                '"{name}" is for {new} people and was for {old}', name=name, new=now.people or 0, old=old.people or 0
            )
        if now.name and not name.startswith(now.name):
            yield tr('"{name}" is called "{label}" in the model', name=name, label=now.name)
    elif old.size and abs(now.size - old.size) > 0.015:
        yield tr('"{name}" is {new:.2f m} wide and was {old:.2f m}', name=name, new=now.size, old=old.size)
