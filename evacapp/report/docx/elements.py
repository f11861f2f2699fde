"""WordprocessingML's paragraphs, runs and fields. Text gets into a file only through `runs`, and so stays text."""

import itertools
import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any

from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import qn

from evacapp.report.drawing.right_to_left import has_right_to_left, levels, set_apart

Element = Any
"""One of lxml's, as python-docx extends them."""
TWIPS = 20
"""In a point. Word measures pages and tables in these."""
SLOTS = ("\x00", "\x01")
"""Values for a message, which `filled` replaces with runs and fields wherever its language puts them."""
_NOT_TEXT = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_ORDER = ("pStyle", "keepNext", "pageBreakBefore", "numPr", "pBdr", "shd", "tabs", "bidi", "spacing", "ind", "jc")
"""Word refuses a file whose paragraphs have their properties in another order."""
_ALTERNATIVES = (
    '<mc:AlternateContent xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" '
    'xmlns:w15="http://schemas.microsoft.com/office/word/2012/wordml">'
    '<mc:Choice Requires="w15"/><mc:Fallback/></mc:AlternateContent>'
)  # not translated


def w(tag: str, *children: Element, **attributes: object) -> Element:
    """An element of Word's main namespace."""
    element = OxmlElement(f"w:{tag}", {qn(f"w:{name}"): str(value) for name, value in attributes.items()})
    element.extend(children)
    return element


def value_of(element: Element, path: str) -> str | None:
    """The `w:val` at the end of a path of tags, such as "pPr/numPr/numId", if it is there."""
    found = element.find("/".join(qn(f"w:{tag}") for tag in path.split("/")))
    return None if found is None else found.get(qn("w:val"))


def text_of(paragraph: Element) -> str:
    """A paragraph's text, however Word has cut it into runs."""
    return "".join(each.text or "" for each in paragraph.iter(qn("w:t")))


def clean(text: str) -> str:
    """The text with a space for each character that XML cannot hold, and plain line feeds."""
    return _NOT_TEXT.sub(" ", text.replace("\r\n", "\n"))


def paragraph(style: str, content: Iterable[Element], *properties: Element) -> Element:
    """A paragraph in the style of that id, with some properties of its own."""
    ordered = sorted(properties, key=lambda each: _ORDER.index(each.tag.partition("}")[2]))
    return w("p", w("pPr", w("pStyle", val=style), *ordered), *content)


def runs(text: str, language: str, *, right_to_left: bool = False, size: float | None = None) -> list[Element]:
    """Plain text in a proofing `language`, for a paragraph of one direction. `size` (points) replaces the style's."""
    text = clean(set_apart(text))
    pieces = [(False, text)]
    if has_right_to_left(text):
        # A number among right-to-left words belongs to their run, or Word would put the words in the wrong order.
        backwards = (
            depth > 0 and unicodedata.bidirectional(character) != "L" and (depth == 1 or not right_to_left)
            for character, depth in zip(text, levels(text, right_to_left), strict=True)
        )
        groups = itertools.groupby(zip(backwards, text, strict=True), lambda pair: pair[0])
        pieces = [(side, "".join(character for _, character in group)) for side, group in groups]
    return [_run(piece, language, side, size) for side, piece in pieces if piece]


def _run(text: str, language: str, right_to_left: bool, size: float | None) -> Element:
    properties = [w(tag, val=int(2 * size)) for tag in ("sz", "szCs")] if size else []
    if right_to_left:
        properties += [w("rtl"), w("lang", bidi="he-IL" if re.search("[א-ת]", text) else "ar-SA")]
    else:
        properties += [w("lang", val=language)]
    run = w("r", w("rPr", *properties))
    for number, line in enumerate(text.split("\n")):
        run.extend([*([w("br")] if number else []), _spaced("t", line)])
    return run


def _spaced(tag: str, text: str) -> Element:
    element = w(tag)
    element.text = text
    element.set(qn("xml:space"), "preserve")
    return element


def tab() -> Element:
    """A run of one tab."""
    return w("r", w("tab"))


def field_start(code: str) -> list[Element]:
    """The runs that open a field. What it shows follows them, and then `field_end`."""
    parts = w("fldChar", fldCharType="begin"), _spaced("instrText", f" {code} "), w("fldChar", fldCharType="separate")
    return [w("r", part) for part in parts]


def field_end() -> Element:
    """The run that closes a field."""
    return w("r", w("fldChar", fldCharType="end"))


def field(code: str, shown: str = "") -> list[Element]:
    """A whole field, with what it shows until it is updated."""
    return [*field_start(code), w("r", _spaced("t", shown)), field_end()]


def for_word_alone(run: Element) -> Element:
    """The run, whose content is now seen only by Word 2013 and later. Other programs take the empty alternative."""
    alternatives = parse_xml(_ALTERNATIVES)
    alternatives[0].extend(list(run))
    run.append(alternatives)
    return run


def filled(message: str, language: str, *contents: Sequence[Element]) -> list[Element]:
    """The runs of a message that was made with `SLOTS`, with the `contents` in their places."""
    parts = re.split(f"([{''.join(SLOTS)}])", message)
    return [run for part in parts for run in (contents[SLOTS.index(part)] if part in SLOTS else runs(part, language))]
