"""Word's tables, and the widths of their columns."""

from collections.abc import Sequence

import numpy as np

from evacapp.report.docx.elements import TWIPS, Element, w
from evacapp.report.drawing.fonts import BOLD, REGULAR, Fonts
from evacapp.report.drawing.layout import shared_widths

_PADDING, _LONGEST_WORD, _SMALLEST = 10.0, 14, 6.0
"""A cell's two margins (points); the width, in letter sizes, beyond which a word may break; the least letter size."""


def column_widths(rows: Sequence[Sequence[str]], headed: bool, size: float, width: float) -> tuple[np.ndarray, float]:
    """The widths (points) of columns that fill `width`, and a letter size up to `size` at which no word breaks.

    Text is measured in DejaVu Sans, which is wider than Word's usual fonts, and stands in for any that is missing.
    """
    fonts = Fonts()

    def measured(text: str, bold: bool) -> tuple[float, float]:
        font = BOLD if bold else REGULAR
        word = max(fonts.width(each, 1, font) for each in sorted(text.replace("\n", " ").split(" "), key=len)[-3:])
        return min(word, _LONGEST_WORD), max(fonts.width(line[:200], 1, font) for line in text.split("\n"))

    needed = np.array(
        [[measured(text, (r if headed else c) == 0) for c, text in enumerate(row)] for r, row in enumerate(rows)]
    )
    words, room = needed[..., 0].max(axis=0), width - _PADDING * len(rows[0])
    size = min(size, max(np.floor(2 * room / max(words.sum(), 1)) / 2, _SMALLEST))
    whole = needed[..., 1] * size + _PADDING
    return shared_widths(words * size + _PADDING, whole[int(headed) :], whole[0], width), float(size)


def table(style: str, rows: Sequence[Element], widths: Sequence[float], *, headed: bool, title: str = "") -> Element:
    """A table in the style of that id. It keeps to the width of the text if the margins are changed."""
    look = w(
        "tblLook",
        val="0620" if headed else "0680",
        firstRow=int(headed),
        firstColumn=int(not headed),
        noHBand=1,
        noVBand=1,
    )
    described = [w("tblCaption", val=title)] if title else []
    properties = w(
        "tblPr", w("tblStyle", val=style), w("tblW", w=5000, type="pct"), w("tblLayout", type="fixed"), look, *described
    )
    return w("tbl", properties, w("tblGrid", *(w("gridCol", w=round(each * TWIPS)) for each in widths)), *rows)


def table_row(
    paragraphs: Sequence[Element], widths: Sequence[float], *, is_header: bool, may_break: bool = False, height: int = 0
) -> Element:
    """A row with a paragraph in each cell, and at least `height` points high. A header is repeated on each page."""
    properties = [
        *[w("cantSplit")] * (not may_break),
        *[w("trHeight", val=height * TWIPS)] * bool(height),
        *[w("tblHeader")] * is_header,
    ]
    side = "center" if height else "bottom" if is_header else "top"
    cells = (
        w("tc", w("tcPr", w("tcW", w=round(width * TWIPS), type="dxa"), w("vAlign", val=side)), paragraph)
        for paragraph, width in zip(paragraphs, widths, strict=True)
    )
    return w("tr", w("trPr", *properties), *cells)
