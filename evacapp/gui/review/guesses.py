"""The questions about what was guessed or is amiss, with like findings asked together. Nothing here imports Qt."""

import math
import statistics
import zlib
from collections.abc import Container, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import shapely

from evacapp.building import Floor
from evacapp.building.heights import NEAR_GROUND
from evacapp.findings import Finding, Place
from evacapp.gui.modelled import amend_stair
from evacapp.gui.review.building_topics import SCALE, STAIRS, STOREYS
from evacapp.gui.review.floor_topics import EXITS
from evacapp.gui.review.question import Reply, ReviewQuestion, Subject, floors_text
from evacapp.gui.review.survey import LARGE, Survey, is_named
from evacapp.gui.review.topic import SHOW_STUDY, Remedy, Topic
from evacapp.gui.review.wording import TOPICS, finding_text
from evacapp.gui.things import Mark
from evacapp.importers.recognition.doors.classification import HINT_REACH
from evacapp.study.editing.edits import Data, append, put, value_at
from evacapp.study.editing.places import as_list
from evacapp.text.message import Message, in_english, joined, tr, tr_plural

_OTHER = Topic(50, tr("Is this as it should be?"), "", remedies=(SHOW_STUDY,))
_OPPOSITES = {"accept": ("reject",), "reject": ("accept",), "inside": ("outside", "voids"), "outside": ("inside",)}


@dataclass(frozen=True)
class _Guess:
    """One place of a finding, `at` a point (m) if it has points. `floor` is the name of a floor's table."""

    finding: Finding
    floor: str | None
    at: tuple[float, float] | None
    name: str

    @property
    def record(self) -> Data:
        """Its entry in the study's answers."""
        mark = f"{zlib.crc32(in_english(self.finding.message).encode()):08x}"
        place = {"at": list(self.at)} if self.at else {"mark": mark}
        return {"about": self.finding.code, **({"floor": self.floor} if self.floor else {}), **place}

    @property
    def can_stand(self) -> bool:
        """Whether confirming a floor settles it. Any other finding has to be mended."""
        return "confirm" in self.finding.values


def guess_questions(
    findings: Iterable[Finding], survey: Survey, split: Container[Hashable]
) -> Iterator[ReviewQuestion]:
    """The questions about findings that are not answered. Groups whose keys are `split` are asked one by one."""
    answers = as_list(value_at(survey.data, ("review", "answers")))
    groups: dict[Hashable, dict[Hashable, list[_Guess]]] = {}
    for guess in (guess for finding in findings for guess in _guesses(finding, survey)):
        topic = TOPICS.get(guess.finding.code, _OTHER)
        own = topic.title, survey.scenario, guess.floor, guess.at or guess.finding.message
        if not (guess.can_stand and guess.record in answers) and own not in survey.answered:
            key = topic.title, survey.scenario, guess.can_stand, topic.together == "floor" and guess.floor
            is_alone = key in split or topic is _OTHER or not guess.can_stand or _is_weighty(guess, topic)
            groups.setdefault(own if is_alone else key, {}).setdefault(own, []).append(guess)
    return (_question(key, alike, survey) for key, alike in groups.items())


def _guesses(finding: Finding, survey: Survey) -> Iterator[_Guess]:
    floor, points = survey.table_of((finding.place or Place()).floor), finding.values.get("points") or [None]
    names = finding.values.get("names") or [finding.values.get("name")] * len(points)
    for point, name in zip(points, names, strict=True):
        yield _Guess(finding, floor, (round(point[0], 2), round(point[1], 2)) if point else None, name or "")


def _is_weighty(guess: _Guess, topic: Topic) -> bool:
    """Whether a space is too large to be left out along with others, or has a name."""
    area = guess.finding.values.get("area", 0 if guess.finding.code == "lifts-guessed" else math.inf)
    return topic.leaves_out and (is_named(guess.name) or area >= LARGE)


def _question(key: Hashable, alike: dict[Hashable, list[_Guess]], survey: Survey) -> ReviewQuestion:
    """`alike` holds the guesses at each place."""
    guesses, firsts = [guess for own in alike.values() for guess in own], [own[0] for own in alike.values()]
    first, topic = guesses[0], TOPICS.get(guesses[0].finding.code, _OTHER)
    subjects = tuple(_subject(own, guess, survey) for own, guess in zip(alike, firsts, strict=True))
    is_single = len(firsts) == 1 or not (topic is STAIRS or any(guess.at for guess in firsts))
    count = tr_plural("{count} place", "{count} places", len(firsts))
    what = (subjects[0].title if first.at or topic is STAIRS else "") if is_single else count
    floors = [guess.floor for guess in guesses]
    keep = Reply(topic.keep, partial(_let_stand, guesses), topic.is_keeping_safe)
    remedies = (_reply(remedy, guesses, survey, is_single=is_single) for remedy in topic.remedies)
    tables = floors if all(floors) else survey.tables
    return ReviewQuestion(
        key,
        "reason",
        topic.weight,
        topic.title,
        joined(filter(None, (what, floors_text(floors))), " · "),
        joined(filter(None, (*_facts(topic, guesses, survey, is_single=is_single), topic.advice)), "\n\n"),
        subjects,
        (*[keep] * first.can_stand, *filter(None, remedies)),
        frozenset(filter(None, tables) if first.can_stand else ()),
        can_split=not is_single,
    )


def _subject(key: Hashable, guess: _Guess, survey: Survey) -> Subject:
    floor, place = survey.floor(guess.floor), guess.finding.place or Place()
    if stair := next((each for each in survey.stairs if each.name in _names_in(guess.finding)), None):
        return Subject(key, survey.stair_title(stair), survey.stair_marks(stair))
    at = guess.at or (None if place.x is None or place.y is None else (place.x, place.y))
    mark: Mark = floor.name if floor else guess.floor, shapely.Point(at) if at else None
    return Subject(key, _name_at(floor, at, guess.name) if at else "", (mark,))


def _names_in(finding: Finding) -> list[Any]:
    """The values of a finding's message, among which are the names of the things that it is about."""
    values = finding.message.values if isinstance(finding.message, Message) else {}
    return [value for key, value in values.items() if key != "floor" and isinstance(value, str)]


def _name_at(floor: Floor | None, at: tuple[float, float], name: str) -> str:
    point = shapely.Point(at)
    for door in (*floor.exits, *floor.doors, *floor.openings) if floor else ():
        if floor and door.line.dwithin(point, HINT_REACH / 2):
            return tr("{name}, {width:.2f m}", name=door.name.removeprefix(f"{floor.name}: "), width=door.width)
    rooms = [room.name for room in floor.rooms if room.area.contains(point)] if floor else []
    return name or (tr("in {room}", room=rooms[0]) if rooms else tr("at {place}", place=Place(None, *at)))


def _facts(topic: Topic, guesses: Sequence[_Guess], survey: Survey, *, is_single: bool) -> Iterator[str]:
    """What was found, and the figures by which to judge it."""
    floor = survey.floor(guesses[0].floor)
    if topic is STOREYS:
        levels = (tr("{z:+.2f m}  {floor}", z=each.elevation, floor=each.name) for each in survey.floors)
        yield joined(levels, "\n")
        guesses = [guess for guess in guesses if guess.finding.code != "storeys-found"]
    if is_single or not (topic is STAIRS or topic is EXITS):
        found = [
            guess.finding for guess in guesses if len(guess.finding.values.get("points", ())) < 2 or not guess.floor
        ]
        yield from dict.fromkeys(finding_text(each) for each in found if is_single or not each.place)
    if topic is SCALE and floor:
        left, bottom, right, top = floor.walkable.bounds
        yield tr("“{floor}” is {x:,.1f (m)} × {y:,.1f m}.", floor=floor.name, x=right - left, y=top - bottom)
        if widths := [door.width for door in (*floor.doors, *floor.exits)]:
            yield tr("Its usual door is {width:.2f m} wide.", width=statistics.median(widths))
    if topic is EXITS and floor and abs(floor.elevation) > NEAR_GROUND:
        yield tr("This floor is not at ground level, but at {z:+.1f m}.", z=floor.elevation)


def _reply(remedy: Remedy, guesses: Sequence[_Guess], survey: Survey, *, is_single: bool) -> Reply | None:
    """An edit that could shorten the time is offered for one place at a time."""
    first, (table, _, key) = guesses[0], remedy.value.partition(".")
    if remedy.kind in ("point", "layers"):
        needs = "points" if remedy.kind == "point" else "layers"
        fits = all(guess.floor and needs in guess.finding.values and guess.can_stand for guess in guesses)
        change = partial(_add_points if remedy.kind == "point" else _give_role, remedy.value, guesses)
        return Reply(remedy.title, change, remedy.is_safe) if fits and (is_single or remedy.is_safe) else None
    if remedy.kind == "floor":
        return Reply(
            remedy.title, key=remedy.value, address=("floors", survey.tables.index(first.floor or survey.tables[0]))
        )
    if remedy.kind != "entry":
        return leading_reply(remedy)
    names = _names_in(first.finding) if is_single else []
    for place, entry in enumerate(survey.data.get(table, ())):
        if entry.get("name") in names:
            return Reply(remedy.title, key=key, address=(table, place))
    modelled = [stair.name for stair in survey.stairs if table == "stairs" and stair.name in names]
    return Reply(remedy.title, lambda data: amend_stair(data, modelled[0]), key=key) if modelled else None


def leading_reply(remedy: Remedy) -> Reply:
    """The answer for a remedy that leads to a tool, a command or a table's key."""
    if remedy.kind == "table":
        table, _, key = remedy.value.partition(".")
        return Reply(remedy.title, key=key, address=(table,))
    return (
        Reply(remedy.title, tool=remedy.value) if remedy.kind == "tool" else Reply(remedy.title, command=remedy.value)
    )


def _let_stand(guesses: Sequence[_Guess], data: Data) -> None:
    for guess in guesses:
        append(data, ("review", "answers"), guess.record)


def _table(data: Data, guess: _Guess) -> Data:
    table: Data = next(each for each in data["floors"] if each.get("name") == guess.floor)
    return table


def _add_points(key: str, guesses: Sequence[_Guess], data: Data) -> None:
    """An earlier decision about the same place gives way. A draft's doubt would outlast the edit, and is dropped."""
    for guess in guesses:
        table, at = _table(data, guess), list(guess.at or ())
        for other in (key, *_OPPOSITES[key]):
            put(table, (other,), [each for each in as_list(table.get(other)) if not _is_near(each, at)] or None)
        append(table, (key,), at)
        doubts = as_list(value_at(data, ("review", "doubts")))
        for doubt in [
            each for each in doubts if each.get("floor") == guess.floor and at in as_list(each.get("points"))
        ]:
            doubt["points"].remove(at)
            put(data, ("review", "doubts"), (doubts := [d for d in doubts if d.get("points") != []]) or None)


def _is_near(place: Any, point: Sequence[float]) -> bool:
    is_point = isinstance(place, list) and len(place) == 2 and all(isinstance(each, int | float) for each in place)
    return is_point and math.dist(place, point) <= HINT_REACH / 2


def _give_role(role: str, guesses: Sequence[_Guess], data: Data) -> None:
    for guess in guesses:
        known = as_list(value_at(table := _table(data, guess), ("layers", role)))
        put(table, ("layers", role), list(dict.fromkeys([*known, *guess.finding.values["layers"]])))
