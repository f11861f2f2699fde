"""The Word file as a whole: its cover, pages, footers and properties."""

import io
from datetime import UTC, datetime
from pathlib import Path

from babel.core import get_global
from docx.document import Document as WordFile
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml.ns import qn
from docx.section import Section
from docx.shared import Mm, Pt

from evacapp.findings import Finding
from evacapp.report.document.blocks import Document, Text
from evacapp.report.docx import template as templates
from evacapp.report.docx.elements import Element, clean, text_of, w
from evacapp.report.docx.writer import BlockWriter
from evacapp.report.word_edits import seal_of
from evacapp.report.wording import program_name
from evacapp.runtime.files import write_bytes
from evacapp.runtime.version import VERSION
from evacapp.text.languages import language_named, showing
from evacapp.text.message import tr
from evacapp.text.units import measuring

_PAPERS = {"A4": (Mm(210), Mm(297)), "Letter": (Pt(612), Pt(792))}  # not translated
_MARGIN, _FOOTER_DISTANCE, _LONGEST_PROPERTY = Pt(54), Pt(30), 255
_AFTER_UPDATE_FIELDS = (
    "hdrShapeDefaults",
    "footnotePr",
    "endnotePr",
    "compat",
    "docVars",
    "rsids",
    "attachedSchema",
    "themeFontLang",
    "clrSchemeMapping",
    "doNotIncludeSubdocsInStats",
    "doNotAutoCompressPictures",
    "forceUpgrade",
    "captions",
    "readModeInkLockDown",
    "smartTagType",
    "shapeDefaults",
    "doNotEmbedSmartTags",
    "decimalSymbol",
    "listSeparator",
)
"""The settings that Word wants after `updateFields`, as it does all those of other namespaces."""


def write_docx(document: Document, path: Path, template: Path | None = None) -> list[Finding]:
    """Write a document as a Word file, into a `template` if one is given.

    The findings warn of text in its figures that could not be drawn, as its last page does too.
    """
    with showing(language_named(document.language)), measuring(document.units):
        file = templates.open_template(template) if template else _blank_pages(document.paper)
        findings = _fill(file, document)
        _describe(file, document)
    file.save(buffer := io.BytesIO())
    file.core_properties.identifier = seal_of(buffer)
    file.save(buffer := io.BytesIO())
    write_bytes(path, buffer.getvalue())
    return findings


def _blank_pages(paper: str) -> WordFile:
    file = templates.blank_file()
    page = file.sections[0]
    page.page_width, page.page_height = _PAPERS[paper]
    page.left_margin = page.right_margin = page.top_margin = _MARGIN
    page.bottom_margin, page.footer_distance = Pt(60), _FOOTER_DISTANCE
    return file


def _fill(file: WordFile, document: Document) -> list[Finding]:
    marker = templates.marker_in(file)
    new_page = marker is None and templates.ends_within_a_page(file)
    section = templates.section_at(file, marker)
    has_text = bool(file.element.body.xpath(".//w:t"))
    writer = BlockWriter(file, document.body, templates.text_area(section), _proofing(document), restart=has_text)
    cover = [writer.logo(document.logo)] if document.logo else []
    cover += [writer.text(document.kind, "Subtitle"), writer.text(document.title, "Title")]  # not translated
    cover += [element for block in document.cover for element in writer.write(block)]
    body = [element for block in document.body for element in writer.write(block)]
    findings = writer.fonts.findings()
    for finding in findings:
        body += writer.write(Text(tr("Warning. {message}", message=finding.statement)))
    for first in [*cover[:1] * new_page, *body[:1]]:
        next(first.iter(qn("w:p"))).get_or_add_pPr().pageBreakBefore_val = True
    templates.insert(file, marker, [*cover, *body])
    _add_footers(file, section, writer, document.footer)
    _update_on_opening(file.settings.element)
    return findings


def _add_footers(file: WordFile, section: Section, writer: BlockWriter, text: str) -> None:
    """A firm's footer stays, and our line goes under it, since it marks each page of a screening result."""
    kinds = (RELATIONSHIP_TYPE.HEADER, RELATIONSHIP_TYPE.FOOTER)
    stories = [each.target_part.element for each in file.part.rels.values() if each.reltype in kinds]
    counted = any(code.upper().split()[:1] == ["PAGE"] for story in stories for code in templates.field_codes(story))
    if not section.footer_distance:  # As LibreOffice leaves it without a footer. No printer reaches the page's edge.
        section.footer_distance = _FOOTER_DISTANCE
    for footer in (section.footer, *[section.even_page_footer] * file.settings.odd_and_even_pages_header_footer):
        if not file.element.xpath(".//w:footerReference"):  # Or else it would be put on the firm's cover too.
            footer.is_linked_to_previous = False
        story = footer._element
        if not text_of(story).strip() and not story.xpath(".//w:r | w:tbl"):
            del story[:]
        story.append(writer.footer(text, templates.text_area(section)[0], page_numbers=not counted))


def _update_on_opening(settings: Element) -> None:
    """Have Word offer to fill in the contents' page numbers."""
    for stated in settings.findall(qn("w:updateFields")):
        settings.remove(stated)
    later = {qn(f"w:{tag}") for tag in _AFTER_UPDATE_FIELDS}
    earlier = [each for each in settings.iterchildren(qn("w:*")) if each.tag not in later]
    settings.insert(settings.index(earlier[-1]) + 1 if earlier else 0, w("updateFields", val="true"))


def _proofing(document: Document) -> str:
    """The language with its country, as Word's spelling checker wants it."""
    language, _, country = document.language.partition("_")
    if language == "en":
        return "en-US" if document.units == "us" else "en-GB"
    country = country or get_global("likely_subtags").get(language, "").rpartition("_")[2]
    return f"{language}-{country}".rstrip("-")


def _describe(file: WordFile, document: Document) -> None:
    properties = file.core_properties
    texts = {
        "title": document.title,
        "subject": document.kind,
        "author": document.author,
        "last_modified_by": document.author,
        "comments": program_name(VERSION),
        "language": _proofing(document),
    }
    for name, text in texts.items():
        setattr(properties, name, " ".join(clean(text).split())[:_LONGEST_PROPERTY])
    properties.created = properties.modified = datetime.now(UTC)
    properties.revision = 1
