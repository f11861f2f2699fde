"""`--docx` and `evacapp report`: the same report for Word, from stored results, and with no edit lost."""

import re
import shutil

import docx
import pytest
from PIL import Image
from pypdf import PdfReader

import evacapp
from tests.cli.running import STUDY, run, study_file
from tests.formats.test_released import FOLDER as RELEASED
from tests.report.word_files import firm_template, out_of_order, texts

NOTICE = "stay in English and in SI units"
OWN = '[report]\nlogo = "logo.png"\ntemplate = "firm.docx"\n'


def pdf_text(path):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())


def word_text(path):
    return " ".join(" ".join(texts(docx.Document(path))).split())


def said(result):
    return " ".join((result.out + result.err).split())


def edit(path):
    (file := docx.Document(path)).add_paragraph("My own words")
    file.save(path)
    return path.read_bytes()


@pytest.fixture(scope="module")
def assessed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("word")
    assert run("assess", study_file(folder), "-o", folder / "out", "--docx", "--jobs", 1).status == 0
    return folder


@pytest.fixture
def out(assessed, tmp_path):
    return shutil.copytree(assessed, tmp_path / "job") / "out"


def test_word_has_the_same_report_as_the_pdf(assessed):
    word, pdf = (read(assessed / "out" / name) for read, name in ((word_text, "report.docx"), (pdf_text, "report.pdf")))
    captions = r"(?:Table|Figure) \d+\. \w+"
    assert len(re.findall(captions, word)) > 10
    assert set(re.findall(captions, word)) == set(re.findall(captions, pdf))
    file = docx.Document(assessed / "out/report.docx")
    assert [
        p.text for p in file.paragraphs if p.style.name == "Body Text" and " ".join(p.text.split()[:5]) not in pdf
    ] == []
    assert out_of_order(file) == []
    assert NOTICE not in word


def test_an_edited_file_is_set_aside_by_a_new_report(out):
    edited = edit(out / "report.docx")
    assert "set-aside" in run("report", out, "--docx").out
    assert (out / "set-aside/1/report.docx").read_bytes() == edited
    assert "My own words" not in word_text(out / "report.docx")


def test_an_edited_file_is_set_aside_by_another_assessment(out):
    edited = edit(out / "report.docx")
    assert run("assess", study_file(out.parent, "count = 50", "count = 5"), "-o", out, "--no-report").status == 0
    assert [path.read_bytes() for path in out.rglob("*.docx")] == [edited]


def test_a_named_file_is_replaced_only_if_it_is_as_written(out):
    stored, path = evacapp.load_results(out), shutil.copy(out / "report.docx", out.parent / "mine.docx")
    assert "edits-kept" not in [each.code for each in evacapp.write_report(stored, path)]
    edited = edit(path)
    assert "edits-kept" in [each.code for each in evacapp.write_report(stored, path)]
    assert [each.read_bytes() for each in out.parent.glob("mine-*")] == [edited]


@pytest.mark.parametrize("owner", ["~$report.docx", ".~lock.report.docx#"])
def test_an_open_file_is_not_replaced(out, owner):
    (out / owner).touch()
    result = run("report", out, "--docx")
    assert (result.status, "is open in Word" in said(result)) == (2, True)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--language", "xx"], 'no language "xx"'),
        (["--units", "feet"], 'no units "feet"'),
        (["--template", "none.dotx"], "no such file"),
        (["-o", "report.odt"], "ends in .pdf or .docx"),
        (["-o", "report.docx", "--template", "report.docx"], "the same name"),
    ],
)
def test_what_cannot_be_written_is_refused(out, monkeypatch, flags, words):
    monkeypatch.chdir(out)
    result = run("report", out, *flags)
    assert (result.status, words in said(result)) == (2, True)


def test_the_study_gives_its_present_texts_and_its_files(out):
    Image.new("RGB", (8, 8)).save(out.parent / "logo.png")
    firm_template().save(out.parent / "firm.docx")
    study = study_file(out.parent, "count = 50", "count = 7", text=f'{STUDY}{OWN}conclusions = "Written afterwards."')
    result = run("report", out, "--study", study, "-o", path := out.parent / "final.docx")
    assert (result.status, 'differs from what was assessed, in "groups"' in said(result)) == (0, True)
    assert docx.Document(path).sections[0].header.paragraphs[0].text == "Example Fire Ltd"
    assert "Written afterwards." in word_text(path)
    assert "50 people" in word_text(path)


def test_a_file_that_is_not_beside_the_results_is_asked_for(tmp_path):
    Image.new("RGB", (8, 8)).save(tmp_path / "logo.png")
    assert run("assess", study_file(tmp_path, text=STUDY + OWN), "-o", tmp_path / "out", "--no-report").status == 0
    result = run("report", tmp_path / "out")
    assert (result.status, "--study" in result.err) == (2, True)


def test_results_of_format_1_are_reported_with_a_notice(tmp_path):
    """The exit "street" is 1.5 m wide, or 59.1 in."""
    assert run("report", RELEASED, "-o", tmp_path, "--docx", "--units", "us").status == 0
    for text in (pdf_text(tmp_path / "report.pdf"), word_text(tmp_path / "report.docx")):
        assert NOTICE in text
        assert "59.1" in text
