"""From blocks to Word's paragraphs and tables."""

import io
import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import singledispatchmethod

from docx.document import Document as WordFile
from docx.oxml.ns import qn
from docx.shared import Pt
from PIL import Image

from evacapp.report.document import blocks
from evacapp.report.document.numbering import numbered_headings
from evacapp.report.docx.elements import (
    SLOTS,
    TWIPS,
    Element,
    clean,
    field,
    field_end,
    field_start,
    filled,
    for_word_alone,
    paragraph,
    runs,
    tab,
    w,
)
from evacapp.report.docx.styles import StyleSheet, numbered
from evacapp.report.docx.tables import column_widths, table, table_row
from evacapp.report.drawing.fonts import Fonts
from evacapp.report.drawing.layout import figure_rows
from evacapp.report.drawing.pictures import MARGIN, boxes_png
from evacapp.report.drawing.right_to_left import reads_right_to_left, set_apart
from evacapp.text.message import tr

_TONES = {"good": ("00753A", "EAF5EE"), "bad": ("B00020", "FBECEE"), "doubt": ("9A6700", "FDF6E3")}
_DOTS_PER_INCH, _POINTS_A_PIXEL = 250, 0.75
_DRAWN_WIDTHS = 470.0, 520.0
"""Figures are laid out for a page of about this width (points), and scaled to a narrower one."""
_CAPTION_ROOM, _LOGO = 110, (180, 70)
"""The height (points) that a page keeps for a caption and a heading; the logo's box."""
_SHORT_TABLE, _LONG_ROW = 8, 600
"""A table of so few rows stays on one page. A row of so many letters may break across pages."""
_SHORT_OPENING = 120
"""A text of so few letters under a heading stays with what follows it."""
_FIRST_ID = 70_000
"""Of bookmarks and pictures, to keep clear of a template's."""


class BlockWriter:
    """Makes one document's elements for a text `area`, in points. `fonts` are those that its figures were drawn in.

    `restart` begins the chapters' numbers anew, after a template's own.
    """

    def __init__(
        self, file: WordFile, body: Sequence[blocks.Block], area: tuple[float, float], language: str, *, restart: bool
    ) -> None:
        self._part, self._language, (self._width, self._height) = file.part, language, area
        self.styles, self.fonts = StyleSheet(file, language), Fonts()
        self._headings = list(numbered_headings(body))
        self._ids, self._counts = itertools.count(_FIRST_ID), Counter[str]()
        self._in_appendix = False
        self._openings = {id(block) for before, block in itertools.pairwise(body) if isinstance(before, blocks.Heading)}
        self._openings -= {id(block) for block, after in itertools.pairwise(body) if isinstance(after, blocks.Heading)}
        chapters = self.styles.list_of("Heading1")
        self._restarted = {chapters[0]: self.styles.restarted(chapters[0])} if chapters and restart else {}

    def text(self, text: str, style: str, *properties: Element, size: float | None = None) -> Element:
        """Plain text as a paragraph in a style of `styles.xml`."""
        backwards = reads_right_to_left(text)
        content = runs(text, self._language, right_to_left=backwards, size=size)
        return paragraph(self.styles.ids[style], content, *properties, *[w("bidi")] * backwards)

    def logo(self, image: bytes) -> Element:
        """The logo, at the right."""
        return self._picture(image, tr("Logo"), _LOGO, w("jc", val="right"))

    def footer(self, text: str, width: float, *, page_numbers: bool) -> Element:
        """The line at the foot of each page, with fields for its number and the count of pages."""
        content = runs(" ".join(text.split()), self._language)
        if page_numbers:
            message = tr("Page {page} of {pages}", page=SLOTS[0], pages=SLOTS[1])
            content += [tab(), *filled(message, self._language, field("PAGE"), field("NUMPAGES"))]
        stops = [w("tab", val="clear", pos=place) for place in self.styles.tab_stops("ReportFooter")]
        return paragraph(
            self.styles.ids["ReportFooter"], content, w("tabs", *stops, w("tab", val="right", pos=round(width * TWIPS)))
        )

    @singledispatchmethod
    def write(self, block: blocks.Block) -> Iterator[Element]:
        """The paragraphs and tables that a block is written as."""
        raise TypeError(block)

    @write.register
    def _heading(self, block: blocks.Heading) -> Iterator[Element]:
        """Chapters are numbered by their style, if it can, and so follow edits. Word's letters are not ours."""
        style = f"Heading{min(block.level, 3)}"
        listed = self.styles.list_of(style)
        unlisted = [numbered("0"), w("ind", left=0, firstLine=0)] if listed else []
        if block.level > 2:
            yield self.text(block.text, style, *unlisted)
            return
        place = self._next("heading") - 1
        new_page = [w("pageBreakBefore")] * (block.appendix and not self._in_appendix)
        self._in_appendix = block.appendix if block.level == 1 else self._in_appendix
        if listed and not self._in_appendix:
            anew = [numbered(self._restarted[listed[0]], listed[1])] if listed[0] in self._restarted else []
            heading = self.text(block.text, style, *anew)
        else:
            heading = self.text(self._numbered_text(place), style, *unlisted, *new_page)
        key = next(self._ids)
        heading.insert(1, w("bookmarkStart", id=key, name=_bookmark(place)))
        heading.append(w("bookmarkEnd", id=key))
        yield heading

    def _numbered_text(self, place: int) -> str:
        heading, number = self._headings[place]
        return f"{number}\xa0\xa0{heading.text}"

    def _next(self, kind: str) -> int:
        self._counts[kind] += 1
        return self._counts[kind]

    @write.register
    def _contents(self, _: blocks.Contents) -> Iterator[Element]:
        """Only a word processor knows the pages. Word fills them in as it updates the field of the contents.

        LibreOffice would leave such a field as it is, so it sees only the entries, whose pages it keeps up to date.
        """
        lines = []
        for place, (heading, _number) in enumerate(self._headings):
            page = field(rf"PAGEREF {_bookmark(place)} \h")  # not translated
            content = *runs(self._numbered_text(place), self._language), tab(), *page
            link = w("hyperlink", *content, anchor=_bookmark(place), history=1)
            lines.append(paragraph(self.styles.ids[f"TOC{heading.level}"], [link]))
        if not lines:
            return
        for style in ("TOC1", "TOC2"):
            self.styles.lead_to(style, self._width)
        lines[0][1:1] = [for_word_alone(run) for run in field_start(r'TOC \o "1-2" \h \z')]
        lines[-1].append(for_word_alone(field_end()))
        unlisted = [numbered("0")] * bool(self.styles.list_of("TOCHeading"))
        title = self.text(tr("Contents"), "TOCHeading", w("pageBreakBefore"), *unlisted)
        gallery = w("docPartGallery", val="Table of Contents")  # not translated
        yield w("sdt", w("sdtPr", w("docPartObj", gallery, w("docPartUnique"))), w("sdtContent", title, *lines))

    @write.register
    def _text(self, block: blocks.Text) -> Iterator[Element]:
        stays = id(block) in self._openings and len(block.text) <= _SHORT_OPENING
        for part in filter(None, map(str.strip, clean(set_apart(block.text)).split("\n\n"))):
            yield self.text(part, "ReportNote" if block.small else "BodyText", *[w("keepNext")] * stays)

    @write.register
    def _items(self, block: blocks.Items) -> Iterator[Element]:
        if block.numbered:
            references = self.styles.reference_list()
            yield from (self.text(item, "ReportReference", numbered(references)) for item in block.items)
        else:
            yield from (self.text(item, "ListBullet") for item in block.items)

    @write.register
    def _banner(self, block: blocks.Banner) -> Iterator[Element]:
        edge, ground = _TONES.get(block.tone, ("555555", "F2F2F2"))
        for place, line in enumerate((block.title, *block.lines)):
            sides = (
                w(side, val="single", sz=24 if side == "left" else 4, space=5, color=edge if side == "left" else ground)
                for side in ("top", "left", "bottom", "right")
            )
            look = w("pBdr", *sides), w("shd", val="clear", color="auto", fill=ground)
            yield self.text(
                line,
                "ReportBanner" if place else "ReportBannerTitle",
                *look,
                w("keepNext", val=int(place < len(block.lines))),
            )
        yield self.text("", "ReportGap")

    @write.register
    def _table(self, block: blocks.Table) -> Iterator[Element]:
        if not (block.rows and block.printed):
            return
        block = block.without_blank_columns()
        rows, headed = [block.header, *block.rows] if block.header else block.rows, bool(block.header)
        align, usual = block.align.ljust(len(rows[0]), "l"), self.styles.size("TableText")
        widths, size = column_widths(rows, headed, usual, self._width)
        made = []
        for r, row in enumerate(rows):
            is_long = sum(map(len, row)) > _LONG_ROW
            stays = bool(block.note) if r == len(rows) - 1 else r < 2 or r == len(rows) - 2 or len(rows) <= _SHORT_TABLE
            cells = [
                self.text(
                    text,
                    "TableHeading" if (r if headed else c) == 0 else "TableText",
                    *([w("keepNext")] if stays and not is_long else []),
                    *([w("jc", val="right")] if align[c] == "r" and not reads_right_to_left(text) else []),
                    size=size if size < usual else None,
                )
                for c, text in enumerate(row)
            ]
            made.append(table_row(cells, widths.tolist(), is_header=headed and r == 0, may_break=is_long))
        if block.title:
            message = tr("Table {number}. {title}", number=SLOTS[0], title=SLOTS[1])
            yield self._caption(message, tr("Table"), block.title, w("keepNext"))
        yield table(self.styles.ids["ReportTable"], made, widths.tolist(), headed=headed, title=clean(block.title))
        yield self.text(block.note, "ReportNote" if block.note else "ReportGap")

    def _caption(self, message: str, label: str, text: str, *properties: Element, again: bool = False) -> Element:
        """`label` is that of Word's own Insert Caption, so that what the engineer adds is counted too."""
        code = rf"SEQ {label} \c \* ARABIC" if again else rf"SEQ {label} \* ARABIC"  # not translated
        count = field(code, str(self._counts[label] if again else self._next(label)))
        content = filled(message, self._language, count, runs(text, self._language))
        return paragraph(self.styles.ids["Caption"], content, *properties)  # not translated

    def _figure_caption(self, text: str, *, again: bool = False) -> Element:
        first = tr("Figure {number}. {caption}", number=SLOTS[0], caption=SLOTS[1])
        later = tr("Figure {number}, continued. {caption}", number=SLOTS[0], caption=SLOTS[1])
        return self._caption(later if again else first, tr("Figure"), text, w("keepNext", val=0), again=again)

    @write.register
    def _figures(self, block: blocks.Figures) -> Iterator[Element]:
        """Each row is a picture. A series is cut into parts that fit a page, each of which stays with a caption."""
        width = min(max(self._width, _DRAWN_WIDTHS[0]), _DRAWN_WIDTHS[1])
        room = min(width, self._width), self._height - _CAPTION_ROOM
        rows = figure_rows(block.figures, self.fonts, width - 2 * MARGIN, block.columns, room[1] - 2 * MARGIN)
        used, parts = 0.0, 0
        for place, row in enumerate(rows):
            height = (row.height + 3 * MARGIN) * room[0] / width
            if used and used + height > room[1]:
                yield self._figure_caption(block.caption, again=parts > 0)
                used, parts = 0.0, parts + 1
            used += height
            shown = block.figures[place * block.columns : (place + 1) * block.columns]
            description = "\n".join(filter(None, (*(getattr(each, "title", "") for each in shown), block.caption)))
            yield self._picture(boxes_png([row], width, _DOTS_PER_INCH), description, room, w("keepNext"))
        if rows:
            yield self._figure_caption(block.caption, again=parts > 0)

    @write.register
    def _own_picture(self, block: blocks.Picture) -> Iterator[Element]:
        yield self._picture(block.image, block.caption, (self._width, 0.6 * self._height), w("keepNext"))
        yield self._figure_caption(block.caption)

    def _picture(self, image: bytes, description: str, room: tuple[float, float], *properties: Element) -> Element:
        """As large as `room` (points) allows, but not enlarged beyond a screen's resolution."""
        with Image.open(io.BytesIO(image), formats=("PNG", "JPEG")) as picture:
            width, height = picture.size
            if picture.format == "JPEG" and not {"jfif", "exif"} & picture.info.keys():  # python-docx knows no other.
                picture.convert("RGB").save(buffer := io.BytesIO(), "JPEG", quality=92)
                image = buffer.getvalue()
        scale = min(room[0] / width, room[1] / height, _POINTS_A_PIXEL)
        inline = self._part.new_pic_inline(io.BytesIO(image), Pt(width * scale), Pt(height * scale))
        key = str(next(self._ids))
        inline.find(qn("wp:docPr")).attrib.update({"id": key, "name": key, "descr": clean(description)})
        return paragraph(self.styles.ids["ReportPicture"], [w("r", w("drawing", inline))], *properties)

    @write.register
    def _signatures(self, block: blocks.Signatures) -> Iterator[Element]:
        widths = [share * self._width for share in (0.2, 0.3, 0.33, 0.17)]
        rows = [
            ("", tr("Full name"), tr("Signature"), tr("Date")),
            *((role, name, "", "") for role, name in block.roles),
        ]
        made = []
        for r, row in enumerate(rows):
            cells = [
                self.text(
                    text, "TableText" if r and c else "TableHeading", w("keepNext", val=int(r < len(block.roles)))
                )
                for c, text in enumerate(row)
            ]
            made.append(table_row(cells, widths, is_header=r == 0, height=36 if r else 0))
        yield self.text("", "ReportGap", w("keepNext"))
        yield table(self.styles.ids["TableGrid"], made, widths, headed=True)
        yield self.text("", "ReportGap")


def _bookmark(place: int) -> str:
    return f"_Toc{_FIRST_ID}{place:04}"
