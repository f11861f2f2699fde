"""The Word file: its structure, a firm's template, and users' text."""

import io
import re
from dataclasses import replace

import docx
import pytest
from docx.enum.section import WD_SECTION
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml.ns import qn
from docx.shared import Inches
from PIL import Image

from evacapp.findings import InputError
from evacapp.report.document import blocks
from evacapp.report.docx import write_docx
from evacapp.report.docx.tables import column_widths
from evacapp.report.drawing.fonts import BOLD, Fonts
from evacapp.report.drawing.layout import DrawnBox
from tests.report.word_files import codes, firm_template, out_of_order, texts, with_content_type


def document(text="Plain"):
    """One block of each kind, with a text wherever a user's may stand."""
    Image.new("RGB", (40, 20)).save(picture := io.BytesIO(), "PNG")
    body = [
        blocks.Heading(text),
        blocks.Contents(),
        blocks.Text(text),
        blocks.Heading("Section", 2),
        blocks.Items([text]),
        blocks.Items([text], numbered=True),
        blocks.Table(text, [text, "People"], [[text, "12"]], "lr", text),
        blocks.Picture(picture.getvalue(), text),
        blocks.Signatures([("Prepared by", text)]),
        blocks.Heading("Details", appendix=True),
        blocks.Table("Doors", ["Name"], [["west"]]),
    ]
    return blocks.Document("Assessment", text, text, [blocks.Banner(text, [text], "bad")], body, author=text)


@pytest.fixture
def written(tmp_path):
    def write(what=None, template=None):
        if template is not None and hasattr(template, "save"):
            template.save(tmp_path / "firm.docx")
            template = tmp_path / "firm.docx"
        assert write_docx(what or document(), tmp_path / "report.docx", template) == []
        return docx.Document(tmp_path / "report.docx")

    return write


def styled(file, name):
    return [each.text for each in file.paragraphs if each.style.name == name]


@pytest.mark.parametrize("text", ["Plain", "בית ספר 12"])
def test_elements_are_in_the_order_of_the_schema(written, text):
    assert out_of_order(written(document(text))) == []


def test_headings_captions_and_contents_are_words_own(written):
    file = written()
    assert styled(file, "Heading 1") == ["Plain", "Appendix A\xa0\xa0Details"]
    assert file.styles["Heading 1"].element.xpath("w:pPr/w:numPr")
    assert styled(file, "Caption") == ["Table 1. Plain", "Figure 1. Plain", "Table 2. Doors"]
    assert [code.split()[1] for code in codes(file) if code.startswith("SEQ")] == ["Table", "Figure", "Table"]
    assert codes(file)[0].startswith("TOC")
    pages = [code.split()[1] for code in codes(file) if code.startswith("PAGEREF")]
    assert len(pages) == 3
    assert pages == file.element.xpath("//w:bookmarkStart/@w:name") == file.element.xpath("//w:hyperlink/@w:anchor")
    marks = file.element.xpath("//w:fldChar/@w:fldCharType")
    assert marks.count("begin") == marks.count("separate") == marks.count("end")


def test_a_tables_header_is_repeated(written):
    assert [bool(row._tr.xpath("w:trPr/w:tblHeader")) for row in written().tables[0].rows] == [True, False]


def test_no_word_of_a_header_breaks_beside_a_long_text():
    """A cell's margins are 4 points each."""
    widths, size = column_widths([["Subject", "Warning"], ["Fire", "word " * 200]], True, 8, 480)
    assert widths.sum() == pytest.approx(480)
    assert widths[0] > Fonts().width("Subject", size, BOLD) + 8


def test_a_long_series_of_figures_has_a_caption_on_each_page(written, monkeypatch):
    """A4 leaves 728 points, which hold two rows of 250 with a caption, and not three."""
    rows = [DrawnBox(400, 250, lambda canvas: None)] * 3
    monkeypatch.setattr("evacapp.report.docx.writer.figure_rows", lambda *_: rows)
    file = written(replace(document(), body=[blocks.Figures([None] * 3, "Plans")]))
    assert [each.text for each in file.paragraphs[-5:]] == ["", "", "Figure 1. Plans", "", "Figure 1, continued. Plans"]
    assert [each.paragraph_format.keep_with_next for each in file.paragraphs[-5:]] == [True, True, False, True, False]


@pytest.mark.parametrize(("paper", "inches"), [("A4", (8.27, 11.69)), ("Letter", (8.5, 11))])
def test_the_paper(written, paper, inches):
    [page] = written(replace(document(), paper=paper)).sections
    assert (page.page_width.inches, page.page_height.inches) == pytest.approx(inches, abs=0.01)


@pytest.mark.parametrize(
    "text",
    ['</w:t><w:fldSimple w:instr="DATE"/> &amp; ]]>', "{ DATE } \x13DATE\x15.", "{{report}} {0}", "a\0b\x01\ud800c"],
)
def test_a_users_text_stays_text(written, text):
    plain, file = written(template=firm_template("{{report}}")), written(document(text), firm_template("{{report}}"))
    shown = re.sub("[\0-\x1f\ud800]", " ", text)
    assert texts(file) == [each.replace("Plain", shown) for each in texts(plain)]
    assert codes(file) == codes(plain)
    assert file.core_properties.title == " ".join(shown.split())


def test_a_template_keeps_its_page_header_footer_and_text(written):
    template = firm_template("Before")
    template.add_paragraph("{{re").add_run("port}}")
    template.add_paragraph("After")
    file = written(template=template)
    [page] = file.sections
    assert (page.page_width.inches, page.header.paragraphs[0].text) == (8.5, "Example Fire Ltd")
    assert [each.text[:10] for each in page.footer.paragraphs] == ["Registered", "Plain\tPage"]
    assert (texts(file)[:3], texts(file)[-1]) == (["Before", "Assessment", "Plain"], "After")
    assert file.styles["Heading 1"].element.xml == template.styles["Heading 1"].element.xml
    assert styled(file, "Heading 1")[0] == "1\xa0\xa0Plain"


def test_a_firms_cover_gets_no_footer(written):
    template = docx.Document()
    template.add_paragraph("Cover")
    template.add_section(WD_SECTION.NEW_PAGE)
    assert [each.footer.is_linked_to_previous for each in written(template=template).sections] == [True, False]


def test_the_footer_keeps_off_the_edge_of_the_page(written):
    template = docx.Document()
    template.sections[0].footer_distance = 0
    assert written(template=template).sections[0].footer_distance > Inches(0.25)


@pytest.mark.parametrize("name", ["heading 1", "Заголовок 1"])
def test_a_russian_templates_styles_are_used(written, name):
    """Russian Word gives "heading 1" the id "1"."""
    template = firm_template()
    style = template.styles["Heading 1"].element
    style.styleId, style.name_val = "1", name
    file = written(template=template)
    assert file.element.xpath("//w:p[w:pPr/w:pStyle/@w:val='1']//w:t/text()")[0] == "1\xa0\xa0Plain"
    assert "Heading1" not in file.styles.element.xpath("w:style/@w:styleId")


def test_a_dotx_gives_a_document(written, tmp_path):
    firm_template("Cover").save(tmp_path / "a.docx")
    kind = "vnd.openxmlformats-officedocument.wordprocessingml.template.main+xml"
    file = written(template=with_content_type(tmp_path / "a.docx", tmp_path / "a.dotx", kind))
    assert file.paragraphs[0].text == "Cover"
    assert file.paragraphs[1].paragraph_format.page_break_before


def test_the_template_that_a_template_came_from_is_not_named(written):
    template = firm_template()
    settings = template.part.part_related_by(RELATIONSHIP_TYPE.SETTINGS)
    settings.relate_to("Normal.dotm", RELATIONSHIP_TYPE.SETTINGS.replace("settings", "attachedTemplate"), True)
    assert not written(template=template).part.part_related_by(RELATIONSHIP_TYPE.SETTINGS).rels


def _linked(file):
    file.part.relate_to("logo.png", RELATIONSHIP_TYPE.IMAGE, is_external=True)


def _narrow(file):
    file.sections[0].left_margin = Inches(6)


@pytest.mark.parametrize(
    ("change", "code"),
    [
        (lambda file: file.add_paragraph("See {{report}}"), "template-unusable"),
        (lambda file: [file.add_paragraph("{{report}}") for _ in range(2)], "template-unusable"),
        (lambda file: file.add_table(1, 1).cell(0, 0).add_paragraph("{{report}}"), "template-unusable"),
        (_narrow, "template-unusable"),
        (_linked, "template-links"),
    ],
)
def test_a_template_that_cannot_be_used_is_refused(written, change, code):
    change(template := firm_template())
    with pytest.raises(InputError, match=r"firm\.docx") as refused:
        written(template=template)
    assert refused.value.finding.code == code


def test_macros_and_other_files_are_refused(written, tmp_path):
    firm_template().save(tmp_path / "a.docx")
    kind = "vnd.ms-word.template.macroEnabledTemplate.main+xml"
    with pytest.raises(InputError, match="macro-enabled"):
        written(template=with_content_type(tmp_path / "a.docx", tmp_path / "a.dotm", kind))
    (tmp_path / "a.docx").write_text("text")
    with pytest.raises(InputError, match="not a Word file"):
        written(template=tmp_path / "a.docx")


def test_right_to_left_text_is_as_typed_and_marked(written):
    [title] = (each for each in written(document("בית ספר 12")).paragraphs if each.style.name == "Title")
    assert (title.text, title.runs[0].font.rtl) == ("בית ספר 12", True)
    assert title._p.pPr.find(qn("w:bidi")) is not None
