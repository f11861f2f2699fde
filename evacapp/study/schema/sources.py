"""The tables in which the engineer confirms a value that we know at second hand, and adds references of their own."""

import datetime
import re
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from evacapp.study.schema.fields import Name, StudyTable
from evacapp.text.message import tr

CITING = re.compile(r"\[@([\w-]+)\]")
"""How the engineer's own text cites a reference: [@name]."""


def _not_blank(text: str) -> str:
    if not text.strip():
        raise ValueError(tr("must not be blank"))
    return text


def _can_be_cited(name: str) -> str:
    if not CITING.fullmatch(f"[@{name}]"):
        raise ValueError(tr("may hold only letters, digits and hyphens, so that a text can cite it as [@name]"))
    return name


def _as_text(given: Any) -> Any:
    return given.isoformat() if isinstance(given, datetime.date) else given


class ConfirmationTable(StudyTable):
    """Somebody's word that a quoted value agrees with an `edition` of its source.

    `item` is the value's name and a checksum of its figures, so that a confirmation lapses when they change.
    """

    item: Name
    by: Annotated[Name, AfterValidator(_not_blank)]
    edition: Annotated[Name, AfterValidator(_not_blank)]
    date: Annotated[str, BeforeValidator(_as_text), Field(max_length=40)] = ""


class OwnReferenceTable(StudyTable):
    """A work that the engineer adds to the report's references."""

    name: Annotated[Name, AfterValidator(_can_be_cited)]
    text: Annotated[str, Field(max_length=1000), AfterValidator(_not_blank)]


def _named_once(references: tuple[OwnReferenceTable, ...]) -> tuple[OwnReferenceTable, ...]:
    names = [reference.name for reference in references]
    if twice := [name for name in names if names.count(name) > 1]:
        raise ValueError(tr('has two references named "{name}"; rename one', name=twice[0]))
    return references


OwnReferences = Annotated[tuple[OwnReferenceTable, ...], AfterValidator(_named_once)]
