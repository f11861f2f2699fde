"""The questions about what was guessed or is amiss, with like findings asked together. Nothing here imports Qt."""

import math
import statistics
import zlib
from collections.abc import Callable, Container, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import shapely

from evacapp.building import Floor
from evacapp.building.heights import NEAR_GROUND
from evacapp.findings import Finding, Place
from evacapp.gui.modelled import amend_stair, model_stairs
from evacapp.gui.review.building_topics import SCALE, STAIRS, STOREYS
from evacapp.gui.review.edits import add_points, give_role, leave_out_stair, let_stand, recorded_element
from evacapp.gui.review.floor_topics import EXITS, NOBODY
from evacapp.gui.review.question import Reply, ReviewQuestion, Subject, floors_text
from evacapp.gui.review.survey import LARGE, Survey, is_named
from evacapp.gui.review.topic import SHOW_STUDY, Remedy, Topic
from evacapp.gui.review.wording import TOPICS, finding_text
from evacapp.gui.things import Mark
from evacapp.study.editing.edits import Data, value_at
from evacapp.study.editing.places import as_list
from evacapp.text.message import Message, in_english, joined, tr, tr_plural

_ON_A_DOOR = 0.1
"""A point this near (m) to a door's line is that door."""
_OF_WHOLE_ROOMS = ("yard-guessed", "yard-possible", "porch-possible", "outdoor-route")
_OTHER = Topic(50, tr("Is this as it should be?"), "", remedies=(SHOW_STUDY,))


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
    what = subjects[0].title if is_single else count
    floors = [guess.floor for guess in guesses]
    keep = Reply(topic.keep, partial(let_stand, [guess.record for guess in guesses]), topic.is_keeping_safe)
    remedies = (_reply(remedy, guesses, survey, is_single=is_single) for remedy in topic.remedies)
    replies = (*[keep] * first.can_stand, *filter(None, remedies))
    if topic.keep == NOBODY and _is_weighty(first, topic):  # It is not left out by a click where the last one was.
        replies = replies[::-1]
    tables = floors if all(floors) else survey.tables
    return ReviewQuestion(
        key,
        "reason",
        topic.weight,
        topic.title,
        joined(filter(None, (what, floors_text(floors))), " · "),
        joined(filter(None, (*_facts(topic, guesses, survey, is_single=is_single), topic.advice)), "\n\n"),
        subjects,
        replies,
        frozenset(filter(None, tables) if first.can_stand else ()),
        can_split=not is_single,
    )


def _subject(key: Hashable, guess: _Guess, survey: Survey) -> Subject:
    floor, place = survey.floor(guess.floor), guess.finding.place or Place()
    if stair := next((each for each in survey.stairs if each.name in _names_in(guess.finding)), None):
        return Subject(key, survey.stair_title(stair), survey.stair_marks(stair))
    at = guess.at or (None if place.x is None or place.y is None else (place.x, place.y))
    mark: Mark = floor.name if floor else guess.floor, _shape_at(floor, at, guess.finding) if at else None
    return Subject(key, _name_at(floor, at, guess.name) if at else "", (mark,))


def _shape_at(floor: Floor | None, at: tuple[float, float], finding: Finding) -> shapely.Geometry:
    """A question about a whole space marks that room, since the middle of a large one shows nothing."""
    point, rooms = shapely.Point(at), floor.rooms if floor and finding.code in _OF_WHOLE_ROOMS else ()
    return next((room.area for room in rooms if room.area.contains(point)), point)


def _names_in(finding: Finding) -> list[str]:
    """The values of a finding's message, among which are the names of the things that it is about."""
    values = finding.message.values if isinstance(finding.message, Message) else {}
    return [value for key, value in values.items() if key != "floor" and isinstance(value, str)]


def _name_at(floor: Floor | None, at: tuple[float, float], name: str) -> str:
    point = shapely.Point(at)
    for door in (*floor.exits, *floor.doors, *floor.openings) if floor else ():
        if floor and door.line.dwithin(point, _ON_A_DOOR):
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
    """The answer for a remedy, if it applies. An edit that could shorten the time is offered for one place only."""
    if remedy.kind in ("point", "layers"):
        return _correction(remedy, guesses) if is_single or remedy.is_safe else None
    if remedy.kind in ("entry", "omit"):
        return _about_entry(remedy, _names_in(guesses[0].finding), survey) if is_single else None
    if remedy.kind == "floor":
        place = survey.tables.index(guesses[0].floor) if guesses[0].floor else 0
        return Reply(remedy.title, key=remedy.value, address=("floors", place))
    return leading_reply(remedy)


def _correction(remedy: Remedy, guesses: Sequence[_Guess]) -> Reply | None:
    values = [guess.at if remedy.kind == "point" else guess.finding.values.get("layers") for guess in guesses]
    own = [(guess.floor, value) for guess, value in zip(guesses, values, strict=True) if guess.floor and value]
    if len(own) < len(guesses) or not guesses[0].can_stand:
        return None
    edit: Callable[..., None] = add_points if remedy.kind == "point" else give_role
    return Reply(remedy.title, partial(edit, remedy.value, own), remedy.is_safe)


def _about_entry(remedy: Remedy, names: list[str], survey: Survey) -> Reply | None:
    """A model's stair of several storeys is several elements, of which only the lowest is recorded."""
    stair = next((each for each in model_stairs(survey.data, survey.building).values() if each.name in names), None)
    if remedy.kind == "omit":
        if stair and len(stair.landings) <= 2 and recorded_element(survey.data, stair.name):
            floors = [landing.floor for landing in stair.landings]
            return Reply(remedy.title, partial(leave_out_stair, stair.name, floors), remedy.is_safe)
        return None
    table, _, key = remedy.value.partition(".")
    for place, entry in enumerate(survey.data.get(table, ())):
        if entry.get("name") in names:
            return Reply(remedy.title, key=key, address=(table, place))
    return Reply(remedy.title, partial(amend_stair, name=stair.name), key=key) if stair and table == "stairs" else None


def leading_reply(remedy: Remedy) -> Reply:
    """The answer for a remedy that leads to a tool, a command or a table's key."""
    if remedy.kind == "table":
        table, _, key = remedy.value.partition(".")
        return Reply(remedy.title, key=key, address=(table,))
    return (
        Reply(remedy.title, tool=remedy.value) if remedy.kind == "tool" else Reply(remedy.title, command=remedy.value)
    )
