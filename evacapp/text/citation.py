"""Citations, which any sentence can hold as one of its values.

    tr("Capacities are those of the {handbook}.", handbook=cite("sfpe"))

A citation shows the work's short name. Only a report adds a number to it, once all its chapters are in order.
"""

from collections.abc import Iterator
from typing import Any

from evacapp.text.message import Message
from evacapp.text.works import WORKS

_CITATION = "{cited}"


def cite(work: str, words: str = "") -> Message:
    """A citation of one of `WORKS`. It shows `words`, or else the work's short name."""
    name = WORKS[work].name
    return Message(_CITATION, {"cited": words or name, "work": work})


def cited_work(text: Any) -> str | None:
    """The work that a message is a citation of. A stored one may name a work that this version does not know."""
    work = text.values.get("work") if isinstance(text, Message) and text.template == _CITATION else None
    return work if isinstance(work, str) and work in WORKS else None


def works_in(text: Any) -> Iterator[str]:
    """Each work that a message cites, at any depth."""
    if work := cited_work(text):
        yield work
    for part in text.values.values() if isinstance(text, Message) else text if isinstance(text, tuple) else ():
        yield from works_in(part)
