"""Pages, their footers, and the file."""

import io
from collections.abc import Iterator, Sequence
from pathlib import Path

from pypdf import PdfWriter
from reportlab import platypus, rl_config
from reportlab.lib import pagesizes
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from evacapp.findings import Finding
from evacapp.report.document.blocks import Block, Document, Text
from evacapp.report.drawing.axes import RULE
from evacapp.report.drawing.fonts import REGULAR, Fonts
from evacapp.report.drawing.layout import DrawnBox
from evacapp.report.pdf.pagination import Paginator
from evacapp.report.pdf.typesetter import GREY, Typesetter
from evacapp.report.wording import program_name
from evacapp.runtime.files import write_bytes
from evacapp.runtime.version import VERSION
from evacapp.text.languages import current_language, language_named, showing
from evacapp.text.message import tr
from evacapp.text.units import measuring

_MARGIN = 54.0


def write_pdf(document: Document, path: Path) -> list[Finding]:
    """Write a document as a PDF. The findings warn of characters that no font has, as its last page does too."""
    fonts = Fonts()
    language = current_language() if current_language().code == document.language else language_named(document.language)
    with showing(language), measuring(document.units):
        pages = _typeset(document, fonts, [])
        if findings := fonts.findings():
            pages = _typeset(document, fonts, findings)
    if document.attachments:
        writer = PdfWriter(clone_from=io.BytesIO(pages))
        for name, data in document.attachments.items():
            writer.add_attachment(name, data)
        writer.write(buffer := io.BytesIO())
        pages = buffer.getvalue()
    write_bytes(path, pages)
    return findings


def _typeset(document: Document, fonts: Fonts, findings: list[Finding]) -> bytes:
    width, height = pagesizes.A4 if document.paper == "A4" else pagesizes.LETTER
    setter = Typesetter(fonts, width - 2 * _MARGIN, document.body)

    class NumberingCanvas(Canvas):
        """What depends on later pages is a form, and is filled in last, so that one pass is enough."""

        def save(self) -> None:
            setter.fill_contents(self)
            count = self.getPageNumber() - 1
            for page in range(1, count + 1):
                self.beginForm(f"footer{page}")
                _footer(self, fonts, document.footer, tr("Page {page} of {pages}", page=page, pages=count), width)
                self.endForm()
            super().save()

    def pages_of(blocks: Sequence[Block]) -> list[Paginator]:
        pieces = [piece for block in blocks for piece in setter.flow(block)]
        return [Paginator(pieces, height - 2 * _MARGIN)] if pieces else []

    rl_config.useA85 = 0  # Binary streams are smaller, and far quicker to write.
    frame = platypus.Frame(_MARGIN, _MARGIN, setter.width, height - 2 * _MARGIN, 0, 0, 0, 0)
    template = platypus.PageTemplate(frames=[frame], onPage=lambda canvas, doc: canvas.doForm(f"footer{doc.page}"))
    body = [*document.body, *(Text(tr("Warning. {message}", message=finding.statement)) for finding in findings)]
    platypus.BaseDocTemplate(
        buffer := io.BytesIO(),
        pagesize=(width, height),
        pageTemplates=[template],
        title=document.title,
        subject=document.kind,
        author=document.author,
        creator=program_name(VERSION),
        initialFontName=REGULAR,
        lang=document.language.replace("_", "-"),
    ).build(
        [*_cover(document, setter), *pages_of(document.cover), platypus.PageBreak(), *pages_of(body)],
        canvasmaker=NumberingCanvas,
    )
    return buffer.getvalue()


def _cover(document: Document, setter: Typesetter) -> Iterator[platypus.Flowable]:
    def logo(canvas: Canvas) -> None:
        if document.logo:
            picture = ImageReader(io.BytesIO(document.logo))
            canvas.drawImage(picture, setter.width - 180, 40, 180, 70, "auto", preserveAspectRatio=True, anchor="ne")

    yield DrawnBox(setter.width, 110, logo)
    yield setter.paragraph(document.kind, "kind")
    yield setter.paragraph(document.title, "title")


def _footer(canvas: Canvas, fonts: Fonts, text: str, number: str, width: float) -> None:
    canvas.setStrokeColor(RULE)
    canvas.line(_MARGIN, 42, width - _MARGIN, 42)
    canvas.setFillColor(GREY)
    fonts.draw_within(canvas, (_MARGIN, 31), text, 7, width - 2 * _MARGIN - fonts.width(number, 7) - 15)
    fonts.draw(canvas, width - _MARGIN, 31, number, 7, align=1)
