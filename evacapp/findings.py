"""What was guessed, mended or refused, as values that a window can zoom to and a report can list."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Literal, Self

from evacapp.text.advice import parts_of, replacing_parts, without_remedy
from evacapp.text.message import Message, in_english, joined, tr, tr_noop

Severity = Literal["info", "warning", "error"]
_MOST_LISTED = 30
_POINT_ON_FLOOR = tr_noop('({x:.2f (m)}, {y:.2f (m)}) on floor "{floor}"')


@dataclass(frozen=True)
class Place:
    """A floor, and a point on it in the study's coordinates (m).

    The point is absent for the floor as a whole, and where `floor` is the name of a stair or an escalator.
    """

    floor: str | None = None
    x: float | None = None
    y: float | None = None

    def __str__(self) -> str:
        if self.x is None or self.y is None:
            return "" if self.floor is None else tr('"{name}"', name=self.floor)
        if self.floor is None:
            return tr("({x:.2f (m)}, {y:.2f (m)})", x=self.x, y=self.y)
        return tr(_POINT_ON_FLOOR, x=self.x, y=self.y, floor=self.floor)


def statement_of(text: str, room_at: Callable[[Place], str | None] = lambda _: None) -> str:
    """A message as a report has it: without its remedy, and with each point told by its floor, and by `room_at` it."""

    def named(part: Message) -> str | None:
        if part.template != _POINT_ON_FLOOR:
            return None
        place = Place(**part.values)
        if room := room_at(place):
            return tr('a point in "{room}" on floor "{floor}"', room=room, floor=place.floor)
        return tr('a point on floor "{floor}"', floor=place.floor)

    return replacing_parts(without_remedy(text), named)


def names_floor(text: str, floor: str) -> bool:
    """Whether a message has a floor's name among its values."""
    return any(floor in part.values.values() for part in parts_of(text))


@dataclass(frozen=True)
class Finding:
    """One thing that the engineer should know.

    `message` is plain text, complete in itself: what was found, where, and what to do about it. It is made by `tr`,
    so it keeps its values in SI units and can be shown in any language; a warning's remedy is added by `advised`.
    `code` is stable, for programs. `unconfirmed` marks a guess or a gap in the input that could shorten the time; one
    such finding makes the result a screening result.
    """

    code: str
    severity: Severity
    message: str
    place: Place | None = None
    values: Mapping[str, Any] = field(default_factory=dict, hash=False)
    unconfirmed: bool = False

    @property
    def statement(self) -> str:
        """What was found and what it means for the result, without the remedy or any coordinates."""
        return statement_of(self.message)

    @property
    def message_with_floor(self) -> str:
        """Its message for a building of several floors, which says which it is about."""
        floor = self.place.floor if self.place else None
        if not floor or names_floor(self.message, floor):
            return self.message
        return tr("{floor}: {message}", floor=floor, message=self.message)

    def as_json(self) -> dict[str, Any]:
        """Its entry in `summary.json`, which is always in English."""
        return {
            "code": self.code,
            "severity": self.severity,
            "message": in_english(self.message),
            "place": None if self.place is None else vars(self.place).copy(),
            "values": in_english(self.values),
            "unconfirmed": self.unconfirmed,
        }


class InputError(Exception):
    """Input that is refused. The message names the file, the place and the remedy; `finding` holds it as data.

    Where several things are wrong, the message has a line for each, and `findings` holds them one by one.
    """

    def __init__(self, code: str, message: str, place: Place | None = None) -> None:
        super().__init__(code, message, place)
        self.finding = Finding(code, "error", message, place)
        self.findings: tuple[Finding, ...] = (self.finding,)

    def __str__(self) -> str:
        return self.finding.message

    @classmethod
    def of_all(cls, findings: Sequence[Finding]) -> Self:
        """One error for several faults, with the code and place of the first."""
        lines = [finding.message for finding in findings[:_MOST_LISTED]]
        if len(findings) > _MOST_LISTED:
            lines.append(tr("Further errors: {count:,}.", count=len(findings) - _MOST_LISTED))
        error = cls(findings[0].code, joined(lines, "\n"), findings[0].place)
        error.findings = tuple(findings)
        return error


class ErrorCollector:
    """Raises together, when its own block ends, the errors that were caught in the blocks of `attempt`."""

    def __init__(self) -> None:
        self._found: dict[str, Finding] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if self._found and kind is None:
            raise InputError.of_all(list(self._found.values()))

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """A `fault` that several scenarios share is kept once."""
        try:
            yield
        except InputError as error:
            for finding in error.findings:
                self._found.setdefault(finding.values.get("fault", finding.message), finding)
