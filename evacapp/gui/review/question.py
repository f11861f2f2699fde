"""A question of the review, and the answers that it offers. Nothing here imports Qt."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Literal

from evacapp.gui.things import Mark
from evacapp.study.editing.edits import Data
from evacapp.study.glossary import Address
from evacapp.text.message import tr_plural


@dataclass(frozen=True)
class Reply:
    """An answer. It makes a `change`, or takes the engineer to a `tool`, a `command`, or a `key` of a table.

    That table is at `address`, or else where the change says. An answer that `is_safe` errs towards a longer time.
    """

    title: str
    change: Callable[[Data], Address | None] | None = None
    is_safe: bool = False
    tool: str = ""
    command: str = ""
    key: str = ""
    address: Address = ()

    @property
    def settles(self) -> bool:
        """Whether it answers its question, and does not only lead to where that is done."""
        return self.change is not None and not self.key


@dataclass(frozen=True)
class Subject:
    """One of the things that a question is about. `key` stays the same from one preview to the next."""

    key: Hashable
    title: str = ""
    marks: tuple[Mark, ...] = ()


@dataclass(frozen=True)
class ReviewQuestion:
    """Something to ask. An "error" stops a run, a "reason" keeps a result screening, and a "step" does neither.

    `where` names its place, and `text` says what is at stake. It holds up the confirming of the floors' tables that it
    `blocks`, and cannot be answered while it `waits` for something. With `time`, it asks for the seconds at that
    address. One that only a `scenario` has is answered there.
    """

    key: Hashable
    kind: Literal["error", "reason", "step"]
    weight: float
    title: str
    where: str = ""
    text: str = ""
    subjects: tuple[Subject, ...] = ()
    replies: tuple[Reply, ...] = ()
    blocks: frozenset[str] = frozenset()
    waits: str = ""
    can_split: bool = False
    time: Address = ()
    scenario: str | None = None

    @property
    def marks(self) -> tuple[Mark, ...]:
        return tuple(mark for subject in self.subjects for mark in subject.marks)


def floors_text(floors: Sequence[str | None]) -> str:
    """The name of the only floor among some, or else their number."""
    names = list(dict.fromkeys(filter(None, floors)))
    return tr_plural("{count} floor", "{count} floors", len(names)) if names[1:] else "".join(names)
