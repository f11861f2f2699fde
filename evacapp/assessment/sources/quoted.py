"""A value that is quoted from a work which we have not read."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from evacapp.text.citation import works_in
from evacapp.text.message import Message, joined, tr
from evacapp.text.wording import listed

MARK = "@"
"""In an item, it parts a value's name from its checksum."""


@dataclass(frozen=True)
class QuotedValue:
    """A `value` in words, with the `quantity` that it is of. It is known at second hand, or `from_memory`.

    `users` name the groups, places or profiles that have it. `figures` are any of its numbers that `value` does not
    hold in placeholders, as JSON data.
    """

    name: str
    quantity: str
    value: str
    source: str
    from_memory: bool = False
    users: tuple[str, ...] = ()
    figures: Any = ()

    @property
    def item(self) -> str:
        """What a confirmation calls it. It changes with its numbers and its works, and not with wording or units."""
        numbers = [round(float(number), 9) for number in _numbers(self.value)]
        content = json.dumps([numbers, self.figures, sorted(set(works_in(self.source)))], sort_keys=True, default=repr)
        return f"{self.name}{MARK}{hashlib.sha256(content.encode()).hexdigest()[:6]}"

    @property
    def title(self) -> str:
        """The quantity, and who has it."""
        return joined([self.quantity, listed(self.users, quoted=False, most=3) if self.users else ""], ": ")

    @property
    def origin(self) -> str:
        """Its source, and how we know it."""
        return joined([self.source, tr("from memory") if self.from_memory else tr("at second hand")], "; ")


def _numbers(value: Any) -> Iterator[float]:
    if isinstance(value, int | float):
        yield value
    elif isinstance(value, Message | tuple):
        for part in value.values.values() if isinstance(value, Message) else value:
            yield from _numbers(part)
