"""Hebrew and Arabic in a PDF. The orders are worked by hand from Unicode's annex 9, and the forms are its charts'."""

import pytest
from pypdf import PdfReader

from evacapp.report.document.blocks import Contents, Document, Heading, Text
from evacapp.report.drawing.fonts import Fonts
from evacapp.report.drawing.right_to_left import joined_letters, reads_right_to_left
from evacapp.report.pdf import write_pdf
from evacapp.text.message import joined, tr

A, B, C, D = "אבגד"


def printed(text):
    return "".join(piece for _, piece in Fonts().runs(text))


@pytest.mark.parametrize(
    ("typed", "from_the_left"),
    [
        (f"{A}{B} {C}{D}", f"{D}{C} {B}{A}"),
        (f"{A}{B} 1.20 {C}", f"{C} 1.20 {B}{A}"),
        (f"{A}{B} ({C} 2).", f".(2 {C}) {B}{A}"),
        (f"{A}{B}{C} B12 {D}", f"{D} B12 {C}{B}{A}"),
        (f"Exit {A}{B} is shut", f"Exit {B}{A} is shut"),
    ],
)
def test_the_order(typed, from_the_left):
    assert printed(typed) == from_the_left


def test_arabic_letters_are_joined():
    """Seen initial, lam with alef final, and meem isolated; then beh initial, yeh medial and teh final."""
    assert joined_letters("سلام بيت") == "\ufeb3\ufefc\ufee1 \ufe91\ufef4\ufe96"


def test_a_name_does_not_move_the_numbers_or_the_names_beside_it():
    assert printed(tr("in {room}: {time:g s}", room=A + B, time=15)) == f"in {B}{A}: 15 s"
    assert printed(tr("From {names}.", names=joined([A + B, C + D], ", "))) == f"From {B}{A}, {D}{C}."


def test_the_programs_sentences_run_from_the_left():
    assert not reads_right_to_left(tr("{name} is shut.", name=A * 30))
    assert not reads_right_to_left(f"Exit {A * 30}")
    assert reads_right_to_left(f"{A * 30} B12")


def findings(path, *body):
    return [each.code for each in write_pdf(Document("Kind", "Title", "", [], body), path)]


def test_a_long_paragraph_begins_on_its_first_line(tmp_path):
    assert findings(tmp_path / "a.pdf", Heading(f"{C} {D}"), Contents(), Text(" ".join([A, *[C * 5] * 60, B]))) == []
    text = PdfReader(tmp_path / "a.pdf").pages[-1].extract_text()
    assert "\n" in text[text.index(A) : text.index(B)]


@pytest.mark.parametrize("word", ["שָׁלוֹם", "مَدْرَسَة", "ܫܠܡܐ"])
def test_what_cannot_be_shaped_is_warned_of_in_the_report_too(tmp_path, word):
    assert "text-not-shaped" in findings(tmp_path / "a.pdf", Text(word))
    assert "right-to-left" in PdfReader(tmp_path / "a.pdf").pages[-1].extract_text()
