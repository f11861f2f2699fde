"""From blocks to reportlab's flowables."""

from collections.abc import Iterator, Sequence
from functools import singledispatchmethod
from typing import Any

import numpy as np
from reportlab import platypus
from reportlab.lib.colors import HexColor, black
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable

from evacapp.report.document import blocks
from evacapp.report.document.numbering import numbered_headings
from evacapp.report.drawing.axes import RULE
from evacapp.report.drawing.fonts import BOLD, REGULAR, Fonts
from evacapp.report.drawing.layout import DrawnBox, figure_rows
from evacapp.text.message import tr

NAVY, GREY = HexColor("#12395e"), HexColor("#555555")
_TONES = {"good": ("#00753a", "#eaf5ee"), "bad": ("#b00020", "#fbecee"), "doubt": ("#9a6700", "#fdf6e3")}
_CELL, _PAD = 7.5, 4.5
_SHARES = 50


def _style(size: float, *, font: str = REGULAR, **options: Any) -> ParagraphStyle:
    return ParagraphStyle("", fontName=font, bulletFontName=REGULAR, fontSize=size, leading=1.35 * size, **options)


STYLES = {
    "text": _style(8.5, spaceAfter=5),
    "small": _style(7, spaceAfter=6, textColor=GREY),
    "item": _style(8.5, spaceAfter=2.5, leftIndent=11),
    "reference": _style(7.5, spaceAfter=2, leftIndent=22, bulletFontSize=7.5),
    "label": _style(8, font=BOLD, spaceBefore=6, spaceAfter=2),
    "banner": _style(11, font=BOLD, spaceAfter=2),
    "l": _style(_CELL),
    "r": _style(_CELL, alignment=2),
    "l-head": _style(_CELL, font=BOLD),
    "r-head": _style(_CELL, font=BOLD, alignment=2),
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
        self.pages: dict[int, int] = {}
        self._counts = {"heading": 0, "table": 0, "figure": 0}

    def paragraph(self, text: str, style: str, **options: str) -> Flowable:
        """Plain text in one of `STYLES`."""
        return platypus.Paragraph(self.fonts.markup(text, STYLES[style].fontName), STYLES[style], **options)

    def _next(self, kind: str) -> int:
        self._counts[kind] += 1
        return self._counts[kind]

    @singledispatchmethod
    def flow(self, block: blocks.Block) -> Iterator[Flowable]:
        """The flowables that a block is printed as."""
        raise TypeError(block)

    @flow.register
    def _heading(self, block: blocks.Heading) -> Iterator[Flowable]:
        yield platypus.CondPageBreak(block.room)
        if block.level > 2:
            yield self.paragraph(block.text, "3")
            return
        number = self._next("heading") - 1

        def mark(canvas: Canvas) -> None:
            self.pages[number] = canvas.getPageNumber()
            canvas.bookmarkHorizontal(f"heading{number}", 0, 45)
            canvas.addOutlineEntry(self.headings[number][1], f"heading{number}", block.level - 1)

        yield self.paragraph(self.headings[number][1], str(block.level))
        yield DrawnBox(0, 0, mark)

    @flow.register
    def _text(self, block: blocks.Text) -> Iterator[Flowable]:
        for part in block.text.split("\n\n"):
            yield self.paragraph(part.strip(), "small" if block.small else "text")

    @flow.register
    def _items(self, block: blocks.Items) -> Iterator[Flowable]:
        for number, item in enumerate(block.items, 1):
            style, bullet = ("reference", f"[{number}]") if block.numbered else ("item", "•")
            yield self.paragraph(item, style, bulletText=bullet)
        yield platypus.Spacer(0, 3)

    @flow.register
    def _banner(self, block: blocks.Banner) -> Iterator[Flowable]:
        edge, ground = map(HexColor, _TONES.get(block.tone, ("#555555", "#f2f2f2")))
        lines = [self.paragraph(block.title, "banner"), *(self.paragraph(line, "text") for line in block.lines)]
        style = [("BACKGROUND", (0, 0), (-1, -1), ground), ("LINEBEFORE", (0, 0), (0, -1), 4, edge)]
        style += [(f"{side}PADDING", (0, 0), (-1, -1), 8) for side in ("TOP", "BOTTOM", "LEFT", "RIGHT")]
        yield platypus.Table([[lines]], [self.width], style=style, spaceBefore=4, spaceAfter=8, splitInRow=1)

    @flow.register
    def _table(self, block: blocks.Table) -> Iterator[Flowable]:
        if not (block.rows and block.printed):
            return
        rows, headed = [block.header, *block.rows] if block.header else block.rows, int(bool(block.header))
        align = block.align.ljust(len(rows[0]), "l")
        bold = np.zeros((len(rows), len(align)), bool)
        bold[np.s_[0] if headed else np.s_[:, 0]] = True
        needed = np.array(
            [[self._cell_widths(*pair) for pair in zip(*both, strict=True)] for both in zip(rows, bold, strict=True)]
        )
        widths = _column_widths(needed[..., 0].max(axis=0), needed[headed:, :, 1], needed[0, :, 1], self.width)
        cells = [
            [self._cell(text, align[c], bold[r, c], needed[r, c, 1] <= widths[c]) for c, text in enumerate(row)]
            for r, row in enumerate(rows)
        ]
        style: list[tuple[Any, ...]] = [
            ("FONT", (0, 0), (-1, -1), REGULAR, _CELL, 1.35 * _CELL),
            ("VALIGN", (0, 0), (-1, -1), "TOP"),
            ("LINEBELOW", (0, 0), (-1, -1), 0.3, RULE),
            ("LINEABOVE", (0, 0), (-1, headed), 0.6, black),
            *((f"{side}PADDING", (0, 0), (-1, -1), _PAD) for side in ("LEFT", "RIGHT")),
            *((f"{side}PADDING", (0, 0), (-1, -1), 2) for side in ("TOP", "BOTTOM")),
            *(("ALIGN", (c, 0), (c, -1), "RIGHT") for c, side in enumerate(align) if side == "r"),
        ]
        yield platypus.CondPageBreak(min(45 + 15 * len(rows), 110))
        if block.title:
            title = tr("Table {number}. {title}", number=self._next("table"), title=block.title)
            yield self.paragraph(title, "label")
        yield platypus.LongTable(cells, widths.tolist(), style=style, repeatRows=headed, spaceAfter=5, splitInRow=1)
        if block.note:
            yield self.paragraph(block.note, "small")

    def _cell_widths(self, text: str, bold: bool) -> tuple[float, float]:
        """The width of a cell's widest word, which need not have the most letters, and of the whole of it."""
        parts, font = {text, *sorted(text.split(" "), key=len)[-3:]}, BOLD if bold else REGULAR
        widths = {part: self.fonts.width(part, _CELL, font) + 2 * _PAD + 1 for part in parts}
        word, whole = max(width for part, width in widths.items() if " " not in part), widths[text]
        return min(word, 90), whole

    def _cell(self, text: str, side: str, bold: bool, fits: bool) -> Flowable | str:
        """A string where that will do, since it is far quicker to set than a paragraph."""
        if fits and not bold and "\n" not in text and self.fonts.runs(text) == [(REGULAR, text)]:
            return text
        return self.paragraph(text, f"{side}-head" if bold else side)

    @flow.register
    def _figures(self, block: blocks.Figures) -> Iterator[Flowable]:
        if rows := figure_rows(block.figures, self.fonts, self.width, block.columns):
            caption = tr("Figure {number}. {caption}", number=self._next("figure"), caption=block.caption)
            yield from rows[:-1]
            yield platypus.KeepTogether([rows[-1], self.paragraph(caption, "small")])

    @flow.register
    def _contents(self, _: blocks.Contents) -> Iterator[Flowable]:
        """Each line is a form that is filled in at the end, when its page is known."""
        yield platypus.PageBreakIfNotEmpty()
        yield self.paragraph(tr("Contents"), "1")
        for number, (level, _text) in enumerate(self.headings):

            def line(canvas: Canvas, number: int = number) -> None:
                canvas.doForm(f"contents{number}")
                canvas.linkRect("", f"heading{number}", (0, 0, self.width, 12), relative=1, thickness=0)

            yield DrawnBox(self.width, 18 if level == 1 else 13, line)

    def fill_contents(self, canvas: Canvas) -> None:
        """Write the lines of the contents, once every heading has its page."""
        for number, (level, text) in enumerate(self.headings):
            font, indent = (BOLD, 0) if level == 1 else (REGULAR, 14)
            canvas.beginForm(f"contents{number}")
            self.fonts.draw(canvas, indent, 3, self.fonts.fitted(text, 9, self.width - 50, font), 9, font=font)
            self.fonts.draw(canvas, self.width, 3, str(self.pages[number]), 9, align=1, font=font)
            canvas.endForm()

    @flow.register
    def _signatures(self, block: blocks.Signatures) -> Iterator[Flowable]:
        rows = [[self.paragraph(text, "l-head") for text in ("", tr("Name"), tr("Signature"), tr("Date"))]]
        rows += [[self.paragraph(role, "l-head"), self.paragraph(name, "l"), "", ""] for role, name in block.roles]
        style = [
            ("FONT", (0, 0), (-1, -1), REGULAR),
            ("GRID", (0, 0), (-1, -1), 0.5, black),
            *((f"{side}PADDING", (0, 1), (-1, -1), 13) for side in ("TOP", "BOTTOM")),
        ]
        widths = [share * self.width for share in (0.2, 0.3, 0.33, 0.17)]
        yield platypus.KeepTogether([platypus.Table(rows, widths, style=style, spaceBefore=6)])


def _column_widths(words: np.ndarray, cells: np.ndarray, headers: np.ndarray, width: float) -> np.ndarray:
    """Each column gets its longest word; the rest goes where it saves most lines, and lastly to the headers."""
    widths = words * min(width / words.sum(), 1)
    if (roomy := np.maximum(widths, cells.max(axis=0))).sum() <= width:
        widths = roomy
    else:
        for step in np.full(_SHARES, (width - widths.sum()) / _SHARES):
            widths[(np.where(cells > widths, cells, 0).sum(axis=0) / widths**2).argmax()] += step
    for rank, column in enumerate(np.argsort(lacking := np.maximum(headers - widths, 0))):
        widths[column] += min(lacking[column], (width - widths.sum()) / (len(widths) - rank))
    return np.asarray(widths * width / widths.sum())
