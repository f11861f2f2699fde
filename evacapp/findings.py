"""What was guessed, mended or refused, as values that a window can zoom to and a report can list."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

Severity = Literal["info", "warning", "error"]


@dataclass(frozen=True)
class Place:
    """A floor, and a point on it in the study's coordinates (m). The point is absent for the floor as a whole."""

    floor: str | None = None
    x: float | None = None
    y: float | None = None

    def __str__(self) -> str:
        point = "" if self.x is None or self.y is None else f"({self.x:.2f}, {self.y:.2f})"
        floor = "" if self.floor is None else f'floor "{self.floor}"'
        return " on ".join(part for part in (point, floor) if part)


@dataclass(frozen=True)
class Finding:
    """One thing that the engineer should know.

    `message` is plain text, complete in itself: what was found, where, and what to do about it. `code` is stable,
    for programs. `unconfirmed` marks a guess or a gap in the input that could shorten the time; one such finding
    makes the result a screening result.
    """

    code: str
    severity: Severity
    message: str
    place: Place | None = None
    values: Mapping[str, Any] = field(default_factory=dict, hash=False)
    unconfirmed: bool = False

    def as_json(self) -> dict[str, Any]:
        return {
            "code": self.code,
            "severity": self.severity,
            "message": self.message,
            "place": None if self.place is None else vars(self.place).copy(),
            "values": dict(self.values),
            "unconfirmed": self.unconfirmed,
        }


class InputError(Exception):
    """Input that is refused. The message names the file, the place and the remedy; `finding` holds it as data."""

    def __init__(self, code: str, message: str, place: Place | None = None) -> None:
        super().__init__(code, message, place)
        self.finding = Finding(code, "error", message, place)

    def __str__(self) -> str:
        return self.finding.message
