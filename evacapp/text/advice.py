"""Messages of two parts: a statement, which a report prints, and a remedy, which is for whoever works on the study.

A statement says what was found or assumed, and what that means for the result. Only a remedy names keys and points.
"""

from collections.abc import Callable, Iterator
from typing import Any

from evacapp.text.message import Message, joined

_ADVISED = "{statement} {remedy}"


def advised(statement: str, *remedies: str) -> Message:
    """One message of both parts. They can be had back, also after storing and from within another message."""
    return Message(_ADVISED, {"statement": statement, "remedy": joined(remedies)})


def without_remedy(text: str) -> str:
    """A message's statements alone. A plain string, such as an old result's, stays as it is."""
    return replacing_parts(
        text, lambda part: without_remedy(part.values["statement"]) if part.template == _ADVISED else None
    )


def remedy_of(text: str) -> str:
    """All that `without_remedy` leaves out of a message, which may be nothing."""
    return joined(dict.fromkeys(part.values["remedy"] for part in parts_of(text) if part.template == _ADVISED))


def parts_of(value: Any) -> Iterator[Message]:
    """A message, and each message within it."""
    if isinstance(value, Message):
        yield value
        value = tuple(value.values.values())
    for each in value if isinstance(value, tuple) else ():
        yield from parts_of(each)


def replacing_parts(text: str, replacement: Callable[[Message], str | None]) -> str:
    """A message in which itself, or else each message within it, gives way to its `replacement`, if it has one."""

    def replaced(value: Any) -> Any:
        if isinstance(value, tuple):
            return tuple(map(replaced, value))
        if not isinstance(value, Message):
            return value
        if (new := replacement(value)) is not None:
            return new
        return Message(value.template, {name: replaced(each) for name, each in value.values.items()}, value.plural)

    return str(replaced(text))
