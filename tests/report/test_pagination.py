"""What stays together on the PDF's pages, wherever a page happens to end."""

import io
import re

import numpy as np
import pypdfium2
import pytest
from PIL import Image
from pypdf import PdfReader

from evacapp.report.document.blocks import Contents, Document, Figures, Heading, Picture, Table, Text
from evacapp.report.document.figures import Chart, Series
from evacapp.report.pdf import write_pdf

FOOT = 54
"""The margin under the text, in points."""


def chart(title):
    return Chart(title, "x", "y", [Series("", np.arange(2.0), np.arange(2.0))])


def png(size):
    Image.new("RGB", size, "navy").save(buffer := io.BytesIO(), "PNG")
    return buffer.getvalue()


def written(path, body, **options):
    write_pdf(Document("Kind", "Title", "Footer", [], body, **options), path)
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


@pytest.fixture(scope="module")
def pdf(tmp_path_factory):
    """Each chapter has a few more lines of text than the last, so that its blocks meet the page's end elsewhere."""
    body = []
    for n in range(1, 9):
        rows = [(f"row{n}-{row}", "1") for row in range(4 * n)]
        body += [Heading(f"chapter{n}"), Heading(f"section{n}", 2), Text(f"opening{n} " + "word " * 45 * n)]
        body += [Heading(f"minor{n}", 3), Table(f"table{n}", ("a", "b"), rows, note=f"note{n}")]
        body += [Figures([chart(f"chart{n}-{each}") for each in range(1 + n % 3)], f"caption{n}")]
    path = tmp_path_factory.mktemp("pages") / "a.pdf"
    return path, written(path, body)


def test_no_heading_title_or_note_is_parted_from_what_it_belongs_to(pdf):
    for n in range(1, 9):
        for together in (
            (f"chapter{n}", f"section{n}", f"opening{n}"),
            (f"minor{n}", f"table{n}", f"row{n}-0", f"row{n}-1"),
            (f"row{n}-{4 * n - 1}", f"note{n}"),
        ):
            assert any(set(together) <= set(page.split()) for page in pdf[1]), together


def test_each_page_of_a_figure_has_its_caption(pdf):
    for n in range(1, 9):
        first, *later = (page for page in pdf[1] if f"chart{n}-" in page)
        assert f"Figure {n}. caption{n}" in first
        assert all(f"Figure {n}, continued. caption{n}" in page for page in later)
        assert sum(f"caption{n}" in page for page in pdf[1]) == 1 + len(later)
    assert any("continued" in page for page in pdf[1])


def test_no_page_is_left_a_third_empty(pdf):
    with pypdfium2.PdfDocument(pdf[0]) as document:
        for page in list(document)[1:-1]:
            lowest = min(foot for each in page.get_objects() if (foot := each.get_bounds()[1]) > FOOT - 5)
            assert lowest - FOOT < (page.get_height() - 2 * FOOT) / 3


def test_text_fills_the_page_before_a_figure_that_does_not_fit_but_a_heading_does_not(tmp_path):
    lines = Text("\n\n".join(["line"] * 37))
    body = [lines, Figures([chart("chart")], "caption"), Text("passes"), Heading("stays"), Text("after")]
    _, first, second = written(tmp_path / "a.pdf", body)
    assert re.findall("passes|caption|stays", first) == ["passes"]
    assert re.findall("passes|caption|stays", second) == ["caption", "stays"]


def test_pictures_are_numbered_with_the_figures_and_fit_the_page(tmp_path):
    body = [Figures([chart("chart")], "drawn"), Picture(png((20, 2000)), "tall"), Picture(png((2000, 20)), "wide")]
    _, page = written(tmp_path / "a.pdf", body)
    assert re.findall(r"Figure \d\. \w+", page) == ["Figure 1. drawn", "Figure 2. tall", "Figure 3. wide"]


def test_the_appendices_begin_a_page_and_the_contents_say_which(tmp_path):
    body = [Heading("One"), Text("a"), Contents(), Heading("Two", appendix=True), Text("b")]
    _, main, appendix = written(tmp_path / "a.pdf", [*body, Heading("Three", appendix=True), Text("c")])
    assert re.search("One 2 Appendix A Two 3 .*Appendix B Three 3", main)
    assert "Appendix A Two b Appendix B Three c" in appendix


def test_a_cell_and_a_note_longer_than_a_page_are_printed_whole(tmp_path):
    table = Table("long", ("a", "b"), [("x", "cell " * 2500), ("y", "z")], note="note " * 2500)
    text = " ".join(written(tmp_path / "a.pdf", [Heading("One"), table]))
    assert (text.count("cell"), text.count("note")) == (2500, 2500)


def test_the_file_states_its_language(tmp_path):
    written(tmp_path / "a.pdf", [Text("a")], language="en_GB")
    assert PdfReader(tmp_path / "a.pdf").root_object["/Lang"] == "en-GB"
