"""Fonts, their fallback, and the one place where text is escaped. Every font that is used is embedded."""

import importlib.util
import io
import itertools
import re
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable, Paragraph

from evacapp.findings import Finding
from evacapp.report.drawing.right_to_left import (
    as_printed,
    has_right_to_left,
    is_beyond_shaping,
    joined_letters,
    reads_right_to_left,
    set_apart,
)
from evacapp.text.advice import advised
from evacapp.text.message import tr, tr_plural
from evacapp.text.wording import listed

REGULAR, BOLD = "DejaVuSans", "DejaVuSans-Bold"
SMALLEST = 0.7
"""The least share of its usual size that type is shrunk to."""
_BEFORE_A_UNIT = re.compile(r"(?<=\d) (?=%|°|[^\W\d]{1,2}(?![^\W²]))")
_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff]")
_BOX = "□"
_NO_EMBEDDING = 0x0302
"""The bits of a font's `fsType` that forbid embedding it, or its outlines, or a part of it."""


@cache
def load_fonts() -> None:
    """Register DejaVu, which comes with matplotlib and covers the Latin, Greek and Cyrillic alphabets."""
    spec = importlib.util.find_spec("matplotlib")
    assert spec is not None
    folder = Path(str(spec.origin)).parent / "mpl-data" / "fonts" / "ttf"
    for name in (REGULAR, BOLD):
        pdfmetrics.registerFont(TTFont(name, folder / f"{name}.ttf"))


_borrowed: list[str] = []
_serial = itertools.count()


def _has(font: str, character: str) -> bool:
    return bool(pdfmetrics.getFont(font).face.charToGlyph.get(ord(character)))


@cache
def _font_for(character: str, wanted: str) -> str | None:
    """The wanted font, or one of the computer's that has the character and can be embedded."""
    if found := next((font for font in (wanted, REGULAR, *_borrowed) if _has(font, character)), None):
        return found
    for path, characters in _system_fonts():
        if ord(character) in characters:
            with suppress(Exception):  # a font may be damaged, or forbid embedding
                name = f"borrowed-{next(_serial)}"
                pdfmetrics.registerFont(TTFont(name, _as_truetype(path, character, name)))
                _borrowed.append(name)
                return name if _has(name, character) else None
    return None


@cache
def _opened(path: str) -> Any:
    from fontTools import ttLib

    return ttLib.TTFont(path, fontNumber=0, lazy=True)


def _as_truetype(path: str, character: str, name: str) -> str | io.BytesIO:
    """reportlab refuses PostScript outlines, such as Noto CJK's, so these are converted one character at a time."""
    from fontTools.fontBuilder import FontBuilder
    from fontTools.pens.cu2quPen import Cu2QuPen
    from fontTools.pens.ttGlyphPen import TTGlyphPen

    source = _opened(path)
    if "glyf" in source or source["OS/2"].fsType & _NO_EMBEDDING:  # not translated
        return path
    outline, pen = source.getGlyphSet()[source.getBestCmap()[ord(character)]], TTGlyphPen(None)
    outline.draw(Cu2QuPen(pen, max_err=1, reverse_direction=True))
    glyphs = {".notdef": TTGlyphPen(None).glyph(), "only": pen.glyph()}
    builder = FontBuilder(source["head"].unitsPerEm)
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap({ord(character): "only"})
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics({key: (outline.width, glyph.xMin) for key, glyph in glyphs.items()})
    builder.setupHorizontalHeader()
    builder.setupNameTable({"psName": name})
    builder.setupPost()
    builder.save(file := io.BytesIO())
    return io.BytesIO(file.getvalue())


@cache
def _system_fonts() -> list[tuple[str, frozenset[int]]]:
    """The computer's font files and the characters of each: the fullest first, and bold after regular."""
    from matplotlib import font_manager, ft2font

    fonts = []
    for path in sorted(font_manager.findSystemFonts()):
        with suppress(OSError, RuntimeError):
            fonts.append((path, frozenset(ft2font.FT2Font(path).get_charmap())))
    return sorted(fonts, key=lambda font: (-len(font[1]), "bold" in font[0].lower()))


def unbroken(text: str) -> str:
    """The text with no place for a line to break between a number and its unit."""
    return _BEFORE_A_UNIT.sub("\xa0", text)


def _cleaned(text: str) -> str:
    return _CONTROLS.sub(" ", unicodedata.normalize("NFC", text))


class _LateParagraph(Flowable):
    """A paragraph that is made once its width is known: right-to-left text is broken into lines, and then reversed."""

    def __init__(self, at_width: Callable[[float], Paragraph], style: ParagraphStyle) -> None:
        super().__init__()
        self._at_width, self.style = cache(at_width), style

    def wrap(self, width: float, height: float) -> tuple[float, float]:
        self.width, self.height = self._at_width(width).wrap(width, height)
        return self.width, self.height

    def split(self, width: float, height: float) -> list[Flowable]:
        return list(self._at_width(width).split(width, height))

    def draw(self) -> None:
        self._at_width(self.width).drawOn(self.canv, 0, 0)


class Fonts:
    """Sets text for one document, and remembers the characters that no font has and the words that it cannot shape."""

    def __init__(self) -> None:
        load_fonts()
        self._missing: dict[str, None] = {}
        self._unshaped: dict[str, None] = {}

    def runs(self, text: str, font: str = REGULAR) -> list[tuple[str, str]]:
        """The text in pieces from left to right, each with its font."""
        return self._pieces(self._ordered(set_apart(text), reads_right_to_left(text)), font)

    def _ordered(self, text: str, right_to_left: bool) -> str:
        text = _cleaned(text)
        if not has_right_to_left(text):
            return text
        self._unshaped |= dict.fromkeys(word.strip("\u200e")[:40] for word in text.split() if is_beyond_shaping(word))
        return "\n".join(as_printed(line, right_to_left) for line in text.split("\n"))

    def _pieces(self, text: str, font: str) -> list[tuple[str, str]]:
        if text.isascii():
            return [(font, text)]
        pieces = []
        for found, characters in itertools.groupby(text, lambda c: font if c == "\n" else _font_for(c, font)):
            piece = "".join(characters)
            if found is None:
                self._missing |= dict.fromkeys(piece)
            pieces.append((found or REGULAR, piece if found else _BOX * len(piece)))
        return pieces

    def paragraph(self, text: str, style: ParagraphStyle, *, link: str = "", **options: Any) -> Flowable:
        """Plain text as a paragraph, in any direction of writing, which may `link` to a bookmark of the program's.

        `options` are those of reportlab's.
        """
        around = f'<a href="#{link}">{{}}</a>' if link else "{}"  # not translated
        if not has_right_to_left(text):
            return Paragraph(around.format(self._tagged(_cleaned(unbroken(text)), style.fontName)), style, **options)
        backwards = reads_right_to_left(text)
        aligned = ParagraphStyle("", style, alignment=TA_RIGHT) if backwards and not (options or link) else style

        def at_width(width: float) -> Paragraph:
            lines = self._lines(_cleaned(set_apart(text)), style, width - style.leftIndent - style.rightIndent)
            ordered = self._ordered("\n".join(lines), backwards)
            return Paragraph(around.format(self._tagged(ordered, style.fontName)), aligned, **options)

        return _LateParagraph(at_width, style)

    def _lines(self, text: str, style: ParagraphStyle, room: float) -> Iterator[str]:
        """The text in its own order, in lines of at most `room` points. Only a word that is wider is broken."""

        def width(part: str) -> float:
            pieces = self._pieces(joined_letters(part), style.fontName)
            return float(sum(pdfmetrics.stringWidth(piece, name, style.fontSize) for name, piece in pieces))

        for given in text.split("\n"):
            line = ""
            for word in given.split(" "):
                for part in [f" {word}"] if width(word) <= room else f" {word}":
                    if line and width(line + part) > room:
                        yield line.rstrip(" ")
                        line = ""
                    line = (line + part).lstrip(" ")
            yield line

    def _tagged(self, text: str, font: str) -> str:
        pieces = [(name, escape(piece).replace("\n", "<br/>")) for name, piece in self._pieces(text, font)]
        tagged = '<font name="{}">{}</font>'  # not translated
        return "".join(piece if name == font else tagged.format(name, piece) for name, piece in pieces)

    def width(self, text: str, size: float, font: str = REGULAR) -> float:
        """The width of one line, in points."""
        return float(sum(pdfmetrics.stringWidth(piece, name, size) for name, piece in self.runs(text, font)))

    def fitted(self, text: str, size: float, room: float, font: str = REGULAR) -> str:
        """The text on one line, with its middle left out if it is wider than `room` points."""
        text, kept = " ".join(text.split()), min(len(text), int(4 * room / size))
        short = text
        while kept > 2 and self.width(short, size, font) > room:
            kept -= 1
            short = f"{text[: kept - kept // 3]}…{text[len(text) - kept // 3 :]}"
        return short

    def draw_within(
        self,
        canvas: Canvas,
        place: tuple[float, float],
        text: str,
        size: float,
        room: float,
        *,
        align: float = 0.0,
        font: str = REGULAR,
    ) -> None:
        """Write one line of at most `room` points: in smaller type if need be, and only then cut short."""
        text = " ".join(text.split())
        size *= min(max(room / (self.width(text, size, font) + 0.01), SMALLEST), 1)
        self.draw(canvas, *place, self.fitted(text, size, room, font), size, align=align, font=font)

    def halves(self, text: str, size: float, room: float) -> list[str]:
        """The text on one line if that fits into `room` points, and else on the two that are most nearly equal."""
        words = text.split()
        if self.width(text, size) <= room or len(words) < 2:
            return [text]
        pairs = ([" ".join(words[:n]), " ".join(words[n:])] for n in range(1, len(words)))
        return min(pairs, key=lambda pair: max(map(len, pair)))

    def draw(
        self, canvas: Canvas, x: float, y: float, text: str, size: float, *, align: float = 0.0, font: str = REGULAR
    ) -> None:
        """Write one line. `align` is 0 to begin at x, ½ to centre on it and 1 to end at it."""
        line = canvas.beginText(x - align * self.width(text, size, font), y)
        for name, piece in self.runs(text.replace("\n", " ") if "\n" in text else text, font):
            line.setFont(name, size)
            line.textOut(piece)
        canvas.drawText(line)

    def findings(self) -> list[Finding]:
        """Warnings of the characters so far that no font has, and of the words that could not be shaped."""
        missing = [self._missing_warning()] if self._missing else []
        return [*missing, self._shape_warning()] if self._unshaped else missing

    def _shape_warning(self) -> Finding:
        statement = tr(
            "This right-to-left text may be printed with its letters unjoined, its marks misplaced or its words out of "
            "order: {words}.",
            words=listed(list(self._unshaped)),
        )
        message = advised(statement, tr("The report's Word file has it as it was typed, except within figures."))
        return Finding("text-not-shaped", "warning", message, values={"words": list(self._unshaped)})

    def _missing_warning(self) -> Finding:
        statement = tr_plural(
            "No font on this computer has {count} of the characters in the report ({codes}), so it is printed as □.",
            "No font on this computer has {count} of the characters in the report ({codes}), so they are printed as □.",
            len(self._missing),
            codes=listed([f"U+{ord(character):04X}" for character in self._missing], quoted=False, most=12),
        )
        message = advised(
            statement,
            tr("Install a font for the missing script, such as Noto Sans CJK for Chinese, and write the report again."),
        )
        return Finding("glyph-missing", "warning", message, values={"characters": "".join(self._missing)})
