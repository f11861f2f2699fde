"""From blocks to reportlab's flowables, in the pieces that pages are filled with."""

import io
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial, singledispatchmethod
from itertools import takewhile, zip_longest
from typing import Any

import numpy as np
from reportlab import platypus
from reportlab.lib.colors import HexColor, black
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable

from evacapp.report.document import blocks
from evacapp.report.document.numbering import numbered_headings
from evacapp.report.drawing.axes import RULE
from evacapp.report.drawing.fonts import BOLD, REGULAR, SMALLEST, Fonts, unbroken
from evacapp.report.drawing.layout import DrawnBox, figure_rows, shared_widths
from evacapp.report.drawing.right_to_left import set_apart
from evacapp.report.pdf.pagination import Illustration, Passage, Piece, height_of
from evacapp.text.message import tr

NAVY, GREY = HexColor("#12395e"), HexColor("#555555")
_TONES = {"good": ("#00753a", "#eaf5ee"), "bad": ("#b00020", "#fbecee"), "doubt": ("#9a6700", "#fdf6e3")}
_CELL, _PAD = 7.5, 4.5
_WHOLE = 150.0
"""A table or a box up to this height (points) is not parted, and a taller one begins with about half as much."""
_MOST_LINES = 18
"""Only a table with a cell of more lines than this is parted within a row."""
_PAGE_NUMBER, _WIDEST_WORD, _ENTRIES = 20.0, 120.0, 25
_TALLEST_PICTURE, _POINTS_A_PIXEL = 400.0, 0.75
_NOTE_ROW = [
    ("SPAN", (0, -1), (-1, -1)),
    *((f"{side}PADDING", (0, -1), (-1, -1), 0) for side in ("LEFT", "RIGHT")),
]


def _style(size: float, *, font: str = REGULAR, spacing: float = 1.35, **options: Any) -> ParagraphStyle:
    return ParagraphStyle("", fontName=font, bulletFontName=REGULAR, fontSize=size, leading=spacing * size, **options)


@cache
def _cell_style(side: str, size: float, bold: bool) -> ParagraphStyle:
    return _style(size, font=BOLD if bold else REGULAR, alignment=2 * (side == "r"))


STYLES = {
    "text": _style(8.5, spaceAfter=5),
    "small": _style(7, spaceAfter=6, textColor=GREY),
    "item": _style(8.5, spaceAfter=2.5, leftIndent=11),
    "reference": _style(7.5, spaceAfter=2, leftIndent=22, bulletFontSize=7.5),
    "label": _style(8, font=BOLD, spaceBefore=6, spaceAfter=2),
    "banner": _style(11, font=BOLD, spaceAfter=2),
    "l": _style(_CELL),
    "l-head": _style(_CELL, font=BOLD),
    "contents-1": _style(8, spacing=1.22, leftIndent=14, firstLineIndent=-14),
    "contents-2": _style(8, spacing=1.22, leftIndent=14, textColor=GREY),
    "kind": _style(13, textColor=GREY, spaceAfter=6),
    "title": _style(21, font=BOLD, textColor=NAVY, spaceAfter=22),
    "1": _style(14, font=BOLD, textColor=NAVY, spaceBefore=14, spaceAfter=7),
    "2": _style(11, font=BOLD, textColor=NAVY, spaceBefore=10, spaceAfter=5),
    "3": _style(9.5, font=BOLD, spaceBefore=8, spaceAfter=3),
}


class Typesetter:
    """Sets one document's blocks in a column `width` points wide, and numbers its headings, tables and figures.

    `headings` holds the level and the numbered text of each entry of the contents, and `pages` where they fell.
    """

    def __init__(self, fonts: Fonts, width: float, body: Sequence[blocks.Block]) -> None:
        self.fonts, self.width = fonts, width
        self.headings = [(each.level, f"{number}\xa0\xa0{each.text}") for each, number in numbered_headings(body)]
        self._chapters = len(list(takewhile(lambda pair: not pair[0].appendix, numbered_headings(body))))
        self.pages: dict[int, int] = {}
        self._counts = {"heading": 0, "appendix": 0, "table": 0, "figure": 0}

    def paragraph(self, text: str, style: str, **options: str) -> Flowable:
        """Plain text in one of `STYLES`."""
        return self.fonts.paragraph(text, STYLES[style], **options)

    def _next(self, kind: str) -> int:
        self._counts[kind] += 1
        return self._counts[kind]

    def _passage(self, *flowables: Flowable, start: float | None = None) -> Passage:
        """Flowables that stay on one page if they are low. Otherwise `start` (points) of them begin a page's part."""
        whole = height_of(flowables, self.width)
        return Passage(flowables, whole if whole <= _WHOLE else min(start or _WHOLE / 2, whole))

    def _title(self, *flowables: Flowable, room: float = 0) -> Passage:
        return Passage(flowables, height_of(flowables, self.width), heading=True, room=room)

    @singledispatchmethod
    def flow(self, block: blocks.Block) -> Iterator[Piece]:
        """The pieces that a block is printed as."""
        raise TypeError(block)

    @flow.register
    def _heading(self, block: blocks.Heading) -> Iterator[Piece]:
        if block.level > 2:
            yield self._title(self.paragraph(block.text, "3"), room=block.room)
            return
        number = self._next("heading") - 1

        def mark(canvas: Canvas) -> None:
            self.pages[number] = canvas.getPageNumber()
            canvas.bookmarkHorizontal(f"heading{number}", 0, 45)
            canvas.addOutlineEntry(self.headings[number][1], f"heading{number}", block.level - 1)

        room = np.inf if block.appendix and self._next("appendix") == 1 else block.room
        yield self._title(self.paragraph(self.headings[number][1], str(block.level)), DrawnBox(0, 0, mark), room=room)

    @flow.register
    def _text(self, block: blocks.Text) -> Iterator[Piece]:
        for part in set_apart(block.text).split("\n\n"):
            yield self._passage(self.paragraph(part.strip(), "small" if block.small else "text"))

    @flow.register
    def _items(self, block: blocks.Items) -> Iterator[Piece]:
        for number, item in enumerate(block.items, 1):
            style, bullet = ("reference", f"[{number}]") if block.numbered else ("item", "•")
            paragraph = self.paragraph(item, style, bulletText=bullet)
            paragraph.spaceAfter = paragraph.getSpaceAfter() + 3 * (number == len(block.items))
            yield self._passage(paragraph)

    @flow.register
    def _banner(self, block: blocks.Banner) -> Iterator[Piece]:
        edge, ground = map(HexColor, _TONES.get(block.tone, ("#555555", "#f2f2f2")))
        lines = [self.paragraph(block.title, "banner"), *(self.paragraph(line, "text") for line in block.lines)]
        style = [("BACKGROUND", (0, 0), (-1, -1), ground), ("LINEBEFORE", (0, 0), (0, -1), 4, edge)]
        style += [(f"{side}PADDING", (0, 0), (-1, -1), 8) for side in ("TOP", "BOTTOM", "LEFT", "RIGHT")]
        box = platypus.Table([[lines]], [self.width], style=style, spaceBefore=4, spaceAfter=8, splitInRow=1)
        yield self._passage(box, start=2 * _WHOLE)

    @flow.register
    def _table(self, block: blocks.Table) -> Iterator[Piece]:
        if not (block.rows and block.printed):
            return
        block = block.without_blank_columns()
        rows, headed = [block.header, *block.rows] if block.header else block.rows, int(bool(block.header))
        align = block.align.ljust(len(rows[0]), "l")
        bold = np.zeros((len(rows), len(align)), bool)
        bold[np.s_[0] if headed else np.s_[:, 0]] = True
        needed = np.array(
            [[self._cell_widths(*pair) for pair in zip(*both, strict=True)] for both in zip(rows, bold, strict=True)]
        )
        paddings = 2 * _PAD * len(align)
        scale = float(np.clip((self.width - paddings) / (needed[..., 0].max(axis=0).sum() - paddings), SMALLEST, 1))
        needed, size = (needed - 2 * _PAD) * scale + 2 * _PAD, _CELL * scale  # Smaller type, sooner than a broken word.
        widths = shared_widths(needed[..., 0].max(axis=0), needed[headed:, :, 1], needed[0, :, 1], self.width)
        cells = [
            [self._cell(text, align[c], size, bold[r, c], needed[r, c, 1] <= widths[c]) for c, text in enumerate(row)]
            for r, row in enumerate(rows)
        ]
        style: list[tuple[Any, ...]] = [
            ("FONT", (0, 0), (-1, -1), REGULAR, size, 1.35 * size),
            ("VALIGN", (0, 0), (-1, -1), "TOP"),
            *((f"{side}PADDING", (0, 0), (-1, -1), _PAD) for side in ("LEFT", "RIGHT")),
            *((f"{side}PADDING", (0, 0), (-1, -1), 2) for side in ("TOP", "BOTTOM")),
            *(("ALIGN", (c, 0), (c, -1), "RIGHT") for c, side in enumerate(align) if side == "r"),
        ]
        title = tr("Table {number}. {title}", number=self._next("table"), title=block.title) if block.title else ""
        above = [self.paragraph(title, "label")] if title else []
        below = [self.paragraph(block.note, "small")] if block.note else []
        first_rows = platypus.Table(cells[: headed + 2], widths.tolist(), style=style)
        start = min(height_of([*above, first_rows], self.width), 2 * _WHOLE)
        breaks = np.array([[text.count("\n") for text in row] for row in rows])
        splits_rows = bool((needed[..., 1] / widths + breaks).max() > _MOST_LINES)
        if not splits_rows and below and height_of(below, self.width) < _WHOLE:
            cells.append([below.pop(), *[""] * (len(align) - 1)])  # As a last row, a note is never alone on a page.
            style += _NOTE_ROW
        style += [
            ("LINEBELOW", (0, 0), (-1, len(rows) - 1), 0.3, RULE),
            ("LINEABOVE", (0, 0), (-1, headed), 0.6, black),
        ]
        style += [("NOSPLIT", (0, -2), (-1, -1))] * (not splits_rows and len(cells) > headed + 1)
        table = platypus.LongTable(
            cells, widths.tolist(), style=style, repeatRows=headed, spaceAfter=5, splitInRow=splits_rows
        )
        yield self._passage(*above, table, *below, start=start)

    def _cell_widths(self, text: str, bold: bool) -> tuple[float, float]:
        """The width of a cell's widest word, which need not have the most letters, and of the whole of it."""
        parts, font = {text, *sorted(unbroken(text).split(" "), key=len)[-3:]}, BOLD if bold else REGULAR
        widths = {part: self.fonts.width(part, _CELL, font) + 2 * _PAD + 1 for part in parts}
        word, whole = max(width for part, width in widths.items() if " " not in part), widths[text]
        return min(word, _WIDEST_WORD), whole

    def _cell(self, text: str, side: str, size: float, bold: bool, fits: bool) -> Flowable | str:
        """A string where that will do, since it is far quicker to set than a paragraph."""
        if fits and not bold and "\n" not in text and self.fonts.runs(text) == [(REGULAR, text)]:
            return text
        return self.fonts.paragraph(text, _cell_style(side, size, bold))

    @flow.register
    def _figures(self, block: blocks.Figures) -> Iterator[Piece]:
        def row(first: int, tallest: float) -> Flowable:
            figures = block.figures[first : first + block.columns]
            return figure_rows(figures, self.fonts, self.width, block.columns, tallest)[0]

        if block.figures:
            yield self._captioned([partial(row, n) for n in range(0, len(block.figures), block.columns)], block.caption)

    @flow.register
    def _picture(self, block: blocks.Picture) -> Iterator[Piece]:
        """It keeps its proportions, and is not enlarged beyond a screen's resolution."""
        image = ImageReader(io.BytesIO(block.image))
        across, up = image.getSize()

        def row(tallest: float) -> Flowable:
            scale = min(_POINTS_A_PIXEL, self.width / across, (min(tallest, _TALLEST_PICTURE) - 8) / up)
            box = (self.width - scale * across) / 2, 4, scale * across, scale * up
            return DrawnBox(self.width, scale * up + 8, lambda canvas: canvas.drawImage(image, *box, "auto"))

        yield self._captioned([row], block.caption)

    def _captioned(self, rows: Sequence[Callable[[float], Flowable]], caption: str) -> Illustration:
        number = self._next("figure")
        first = tr("Figure {number}. {caption}", number=number, caption=caption)
        later = tr("Figure {number}, continued. {caption}", number=number, caption=caption)
        return Illustration(rows, partial(self.paragraph, first, "small"), partial(self.paragraph, later, "small"))

    @flow.register
    def _contents(self, _: blocks.Contents) -> Iterator[Piece]:
        """The appendices stand beside the chapters. Each list is in pieces, between which a page may end."""
        entries = [self._entry(number) for number in range(len(self.headings))]
        columns = [part for part in (entries[: self._chapters], entries[self._chapters :]) if part]
        widths = [0.45 * self.width, 0.55 * self.width] if len(columns) > 1 else [self.width]
        style: list[tuple[Any, ...]] = [("FONT", (0, 0), (-1, -1), REGULAR, _CELL), ("VALIGN", (0, 0), (-1, -1), "TOP")]
        style += [(f"{side}PADDING", (0, 0), (-1, -1), 0) for side in ("LEFT", "RIGHT", "TOP", "BOTTOM")]

        def pieces(column: Sequence[tuple[Flowable, Flowable]], width: float) -> Iterator[Flowable]:
            for first in range(0, len(column), _ENTRIES):
                cells = column[first : first + _ENTRIES]
                yield platypus.Table(cells, [width - _PAGE_NUMBER, _PAGE_NUMBER], style=style, hAlign="LEFT")

        rows = list(zip_longest(*map(pieces, columns, [widths[0] - 20, widths[-1]]), fillvalue=""))
        yield self._title(self.paragraph(tr("Contents"), "1"))
        yield self._passage(platypus.Table(rows, widths, style=style, spaceAfter=8), start=2 * _WHOLE)

    def _entry(self, number: int) -> tuple[Flowable, Flowable]:
        """A line of the contents, which is a link. Its page is a form that is filled in at the end."""
        level, text = self.headings[number]
        style = STYLES[f"contents-{level}"]
        page = DrawnBox(_PAGE_NUMBER, style.leading, lambda canvas: canvas.doForm(f"contents{number}"))
        return self.fonts.paragraph(text, style, link=f"heading{number}"), page

    def fill_contents(self, canvas: Canvas) -> None:
        """Write the page numbers of the contents, once every heading has its page."""
        for number, page in self.pages.items():
            canvas.beginForm(f"contents{number}")
            self.fonts.draw(canvas, _PAGE_NUMBER, 1.8, str(page), 8, align=1)
            canvas.endForm()

    @flow.register
    def _signatures(self, block: blocks.Signatures) -> Iterator[Piece]:
        rows = [[self.paragraph(text, "l-head") for text in ("", tr("Full name"), tr("Signature"), tr("Date"))]]
        rows += [[self.paragraph(role, "l-head"), self.paragraph(name, "l"), "", ""] for role, name in block.roles]
        style = [
            ("FONT", (0, 0), (-1, -1), REGULAR),
            ("GRID", (0, 0), (-1, -1), 0.5, black),
            *((f"{side}PADDING", (0, 1), (-1, -1), 13) for side in ("TOP", "BOTTOM")),
        ]
        widths = [share * self.width for share in (0.2, 0.3, 0.33, 0.17)]
        yield self._passage(platypus.Table(rows, widths, style=style, spaceBefore=6), start=np.inf)
