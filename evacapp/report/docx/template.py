"""The file that a report is written into: a firm's template, which is checked first, or else a blank one."""

import io
import re
import zipfile
from pathlib import Path

import docx
from docx.document import Document as WordFile
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import qn
from docx.section import Section

from evacapp.findings import InputError
from evacapp.report.docx.elements import Element, text_of, w
from evacapp.runtime.files import require_file
from evacapp.text.message import tr

MARKER = "{{report}}"
_MARKER = re.compile(r"\{\{\s*report\s*\}\}", re.IGNORECASE)
_LARGEST, _LARGEST_UNPACKED, _LARGEST_XML, _MOST_PARTS = 30 * 2**20, 100 * 2**20, 16 * 2**20, 1000
_TYPES = "[Content_Types].xml"  # not translated
_DOTX = b"wordprocessingml.template.main+xml", b"wordprocessingml.document.main+xml"
_MACROS = re.compile(rb"macroEnabled|vbaProject|activeX", re.IGNORECASE)
_FETCHING = re.compile(r"\s*(DDE|DDEAUTO|INCLUDE|INCLUDETEXT|INCLUDEPICTURE|IMPORT|LINK|DATABASE|RD)\b", re.IGNORECASE)
_ATTACHED = "/attachedTemplate"
_STORIES = (
    CONTENT_TYPE.WML_DOCUMENT_MAIN,
    CONTENT_TYPE.WML_HEADER,
    CONTENT_TYPE.WML_FOOTER,
    CONTENT_TYPE.WML_FOOTNOTES,
    CONTENT_TYPE.WML_ENDNOTES,
)
_NARROWEST = 200
"""The least width and height (points) of the text on a page."""


def blank_file() -> WordFile:
    """python-docx's empty file, without its styles, its lists and its picture of itself."""
    file = docx.Document()
    styles = file.styles.element
    for element in (*styles.findall(qn("w:style")), *styles.findall(qn("w:docDefaults"))):
        styles.remove(element)
    del file.part.numbering_part.element[:]
    for relationships in (file.part.rels, file.part.package.rels):
        for key, each in list(relationships.items()):
            if each.reltype.endswith(("/thumbnail", "/stylesWithEffects", "/customXml", "/extended-properties")):
                del relationships[key]
    for setting in file.settings.element.xpath("w:compat/w:compatSetting[@w:name='compatibilityMode']"):
        setting.set(qn("w:val"), "15")
    for unwanted in file.settings.element.xpath("w:zoom | w:proofState | w:savePreviewPicture"):
        file.settings.element.remove(unwanted)
    return file


def open_template(path: Path) -> WordFile:
    """Read a .docx or .dotx file. One that could run code or fetch other files when it is opened is refused."""
    require_file(path, largest=_LARGEST)
    try:
        file = docx.Document(_as_document(path))
        _detach(file)
        for part in file.part.package.iter_parts():
            _refuse_links(part, path)
        _check_marker(file, path)
        file.styles, file.core_properties  # noqa: B018
        fits = min(text_area(section_at(file, marker_in(file)))) >= _NARROWEST
    except InputError:
        raise
    except Exception as error:  # whatever is wrong with the file, the remedy is the same
        message = tr(
            "{path}: the template is not a Word file that can be read. Open it in Word, and save it as .docx or .dotx "
            "without a password.",
            path=path,
        )
        raise InputError("template-unreadable", message) from error
    if not fits:
        message = tr(
            "{path}: the template's page leaves too little room for the report. Narrow its margins.", path=path
        )
        raise InputError("template-unusable", message)
    return file


def marker_in(file: WordFile) -> Element | None:
    """The paragraph whose place the report takes, if there is one."""
    return next(iter(_marked(file)), None)


def section_at(file: WordFile, marker: Element | None) -> Section:
    """The section that holds the marker, or else the last one."""
    body = file.element.body
    last = body.get_or_add_sectPr()
    following = [] if marker is None else marker.xpath("(. | following::w:p)/w:pPr/w:sectPr")
    return Section(following[0] if following else last, file.part)


def text_area(section: Section) -> tuple[float, float]:
    """The width of a column of text, and its height, in points. Word takes what is not stated as on Letter paper."""

    def points(name: str, unstated: float) -> float:
        return unstated if (length := getattr(section, name)) is None else abs(length.pt)

    width = points("page_width", 612) - points("left_margin", 72) - points("right_margin", 72) - points("gutter", 0)
    columns = int(next(iter(section._sectPr.xpath("w:cols/@w:num")), 1))
    height = points("page_height", 792) - points("top_margin", 72) - points("bottom_margin", 72)
    return (width - 36 * (columns - 1)) / columns, height


def ends_within_a_page(file: WordFile) -> bool:
    """Take the empty paragraphs off a template's end, and say whether what is left needs a page break after it."""
    body = file.element.body
    content = body.xpath("w:p | w:tbl | w:sdt")
    while (
        content and content[-1].tag == qn("w:p") and not content[-1].xpath(".//w:r/*[not(self::w:rPr)] | .//w:sectPr")
    ):
        body.remove(content.pop())
    ending = "w:pPr/w:sectPr | (.//w:r/*)[last()][@w:type='page']"
    return bool(content) and not (content[-1].tag == qn("w:p") and content[-1].xpath(ending))


def insert(file: WordFile, marker: Element | None, elements: list[Element]) -> None:
    """Put the report in the marker's place, or else at the end. A marker that ends a section stays, empty."""
    place = file.element.body.get_or_add_sectPr() if marker is None else marker
    for element in elements:
        place.addprevious(element)
    if marker is not None:
        breaks = marker.xpath("w:pPr/w:sectPr")
        if marker.xpath("w:pPr/w:pageBreakBefore[not(@w:val='0' or @w:val='false')] | .//w:br[@w:type='page']"):
            elements[0].get_or_add_pPr().pageBreakBefore_val = True
        marker.getparent().replace(marker, w("p", w("pPr", *breaks))) if breaks else marker.getparent().remove(marker)


def _as_document(path: Path) -> io.BytesIO:
    """A .dotx differs from a .docx only in the type of its main part, which python-docx refuses."""
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(buffer := io.BytesIO(), "w") as copy:
        parts = source.infolist()
        markup = sum(
            part.file_size for part in parts if "/media/" not in part.filename and "/fonts/" not in part.filename
        )
        if (
            len(parts) > _MOST_PARTS
            or markup > _LARGEST_XML
            or sum(part.file_size for part in parts) > _LARGEST_UNPACKED
        ):
            message = tr(
                "{path}: the template holds too much. Save a copy with only the firm's styles, headers and cover.",
                path=path,
            )
            raise InputError("file-too-large", message)
        for part in parts:
            with source.open(part) as packed:
                data = packed.read(part.file_size)
            if part.filename == _TYPES and _MACROS.search(data):
                message = tr(
                    "{path}: the template is macro-enabled, and a report carries no code. Save it as .docx or .dotx, "
                    "without macros or ActiveX controls.",
                    path=path,
                )
                raise InputError("template-macros", message)
            copy.writestr(part.filename, data.replace(*_DOTX) if part.filename == _TYPES else data)
    return buffer


def _detach(file: WordFile) -> None:
    """Most files name the template that they were made from, which Word would fetch with its macros."""
    for element in file.settings.element.xpath("w:attachedTemplate | w:linkStyles"):
        file.settings.element.remove(element)
    relationships = file.part.part_related_by(RELATIONSHIP_TYPE.SETTINGS).rels
    for key in [key for key, each in relationships.items() if each.reltype.endswith(_ATTACHED)]:
        del relationships[key]


def _refuse_links(part: Part, path: Path) -> None:
    links = [
        each.target_ref
        for each in part.rels.values()
        if each.is_external and each.reltype != RELATIONSHIP_TYPE.HYPERLINK
    ]
    if part.content_type in _STORIES:
        links += [code.strip() for code in field_codes(parse_xml(part.blob)) if _FETCHING.match(code)]
    if links:
        message = tr(
            '{path}: the template fetches something from outside itself ("{link}"), so the report would differ from '
            "one computer to another. In Word, break the link or insert the thing itself.",
            path=path,
            link=links[0][:120],
        )
        raise InputError("template-links", message)


def field_codes(story: Element) -> list[str]:
    """The code of each field in a body, a header or a footer, however Word has cut it into runs."""
    codes = [each.get(qn("w:instr"), "") for each in story.iter(qn("w:fldSimple"))]
    parts = (
        each.text or "\0" * (each.tag == qn("w:fldChar")) for each in story.iter(qn("w:fldChar"), qn("w:instrText"))
    )
    return codes + "".join(parts).split("\0")


def _marked(file: WordFile) -> list[Element]:
    return [each for each in file.element.body.iter(qn("w:p")) if _MARKER.search(text_of(each))]


def _check_marker(file: WordFile, path: Path) -> None:
    marked = _marked(file)
    if marked and (
        len(marked) > 1
        or marked[0].getparent() is not file.element.body
        or not _MARKER.fullmatch(text_of(marked[0]).strip())
    ):
        message = tr(
            "{path}: {marker} must stand once in the template, as a paragraph of its own, outside any table, text box "
            "or content control.",
            path=path,
            marker=MARKER,
        )
        raise InputError("template-unusable", message)
