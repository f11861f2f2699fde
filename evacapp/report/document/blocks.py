"""What a document is made of. All text is plain: nothing in it is markup."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Literal

from evacapp.report.document.figures import Figure
from evacapp.text.units import UnitSystem

Tone = Literal["good", "bad", "doubt", "plain"]


@dataclass(frozen=True)
class Heading:
    """A heading. Levels 1 and 2 are numbered, and stand in the contents and the bookmarks.

    It stays with what follows it, and begins a new page if fewer than `room` points are left. An `appendix` is of
    level 1, and has a letter in place of a number; the first one begins a new page.
    """

    text: str
    level: int = 1
    room: float = 0
    appendix: bool = False


@dataclass(frozen=True)
class Text:
    """Paragraphs, with an empty line between them."""

    text: str
    small: bool = False


@dataclass(frozen=True)
class Items:
    """A list with bullets, or `numbered` from [1] as references are."""

    items: Sequence[str]
    numbered: bool = False


@dataclass(frozen=True)
class Banner:
    """A verdict or a notice in a box, which is coloured by its `tone`."""

    title: str
    lines: Sequence[str]
    tone: Tone = "plain"


@dataclass(frozen=True)
class Table:
    """A table, whose `align` has an "l" or an "r" for each column.

    With no `header`, the first column names the rows. One that is not `printed` comes only as CSV.
    """

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    align: str = ""
    note: str = ""
    printed: bool = True

    def without_blank_columns(self) -> "Table":
        """The table as it is printed. Its CSV file keeps every column."""
        kept = [any(column) for column in zip(*self.rows, strict=True)]
        if all(kept) or not any(kept):
            return self
        header, *rows = (tuple(compress(row, kept)) for row in (self.header, *self.rows))
        return replace(self, header=header, rows=rows, align="".join(compress(self.align, kept)))


@dataclass(frozen=True)
class Figures:
    """Figures side by side in `columns`, over one caption."""

    figures: Sequence[Figure]
    caption: str
    columns: int = 1


@dataclass(frozen=True)
class Picture:
    """The engineer's own figure: a PNG or JPEG file's bytes, over a caption. It is numbered with the other figures."""

    image: bytes
    caption: str


@dataclass(frozen=True)
class Contents:
    """The place of the table of contents."""


@dataclass(frozen=True)
class Signatures:
    """A table to sign in: a row for each role, with the name if it is known."""

    roles: Sequence[tuple[str, str]]


Block = Heading | Text | Items | Banner | Table | Figures | Picture | Contents | Signatures


@dataclass(frozen=True)
class Document:
    """A whole report, and the files that it carries.

    `kind` and `title` head the cover, with `logo`, an image file's bytes; `cover` fills the rest of that page.
    Its text is in the `language` of that code and in those `units`, as are the words that a writer adds.
    """

    kind: str
    title: str
    footer: str
    cover: Sequence[Block]
    body: Sequence[Block]
    author: str = ""
    paper: Literal["A4", "Letter"] = "A4"
    logo: bytes | None = None
    attachments: dict[str, bytes] = field(default_factory=dict)
    language: str = "en"
    units: UnitSystem = "si"
