"""Numbering a document's citations in the order in which they are first made, and listing their works."""

from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

from evacapp.report.document import blocks
from evacapp.report.document.blocks import Block, Document, Figures, Items, Table
from evacapp.study.schema.sources import CITING
from evacapp.text.citation import cited_work
from evacapp.text.languages import current_language
from evacapp.text.message import Message, placeholders
from evacapp.text.works import WORKS

REFERENCE_LIST = Items((), numbered=True)
"""The block whose place the list of references takes."""
_NUMBERED = "{cited}\xa0[{number}]"


def with_references(document: Document, own: Mapping[str, str]) -> Document:
    """The document with a number at each citation, and with those works in place of `REFERENCE_LIST`.

    `own` has the engineer's references by name. Their texts cite one as [@name]. Only what is cited is listed.
    A document with no place for the list gets no numbers.
    """
    entries = {key: work.entry for key, work in WORKS.items()} | dict(own)
    numbering = _Numbering(entries, is_listed=any(map(_is_the_list, document.body)))
    cover, body = numbering.of(document.cover), numbering.of(document.body)
    listed = Items([entries[key] for key in numbering.numbers], numbered=True)
    return replace(document, cover=cover, body=[listed if _is_the_list(block) else block for block in body])


def _is_the_list(block: Block) -> bool:
    return isinstance(block, Items) and block == REFERENCE_LIST


def _is_printed(block: Block) -> bool:
    if isinstance(block, Table):
        return block.printed and bool(block.rows)
    return not isinstance(block, Figures) or bool(block.figures)


class _Numbering:
    """One pass over a document, in reading order. Drawings, and whatever is not printed, are passed over."""

    def __init__(self, entries: Mapping[str, str], *, is_listed: bool) -> None:
        self.numbers: dict[str, int] = {}
        self._entries, self._is_listed = entries, is_listed

    def of(self, part: Any) -> Any:
        if isinstance(part, Message):
            return self._message(part)
        if isinstance(part, str):
            return CITING.sub(lambda found: self._mark(found[1]) or found[0], part)
        if type(part) in (list, tuple):
            return type(part)(map(self.of, part))
        if type(part).__module__ == blocks.__name__ and _is_printed(part):
            return replace(part, **{each.name: self.of(getattr(part, each.name)) for each in fields(part)})
        return part

    def _message(self, message: Message) -> Message:
        """Its values are taken in the order in which the current language shows them."""
        shown = placeholders(message.template and current_language().catalogue.gettext(message.template))
        names = dict.fromkeys((*(name for name, _ in shown if name in message.values), *message.values))
        values = {name: self.of(message.values[name]) for name in names}
        if (work := cited_work(message)) and self._is_listed:
            return Message(_NUMBERED, {"cited": values.get("cited", ""), "number": self._number(work)})
        return message if values == message.values else Message(message.template, values, message.plural)

    def _number(self, key: str) -> int:
        return self.numbers.setdefault(key, len(self.numbers) + 1)

    def _mark(self, key: str) -> str:
        """What stands for [@key]: its number, or with no list the reference itself."""
        if key not in self._entries:
            return ""
        return f"[{self._number(key) if self._is_listed else self._entries[key]}]"
