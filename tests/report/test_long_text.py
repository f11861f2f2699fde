"""Long labels, such as a translation's, wrap or shrink. They are not cut short, and stay within their figure."""

import numpy as np
import pytest

from evacapp.report.document.blocks import Heading, Table, Text
from evacapp.report.document.figures import Bar, Bars, Chart, Mark, Series
from evacapp.report.drawing.fonts import REGULAR, Fonts, unbroken
from evacapp.report.drawing.pictures import figures_png
from tests.report.test_pagination import written

WIDTH = 240
TITLE = "Распределение времени эвакуации по завершённым прогонам"
AXIS = "Доля дисперсии расчётного времени эвакуации людей из здания, %"
ROW = "Остальное: места, скорости и интервалы"
LINE = np.arange(2.0)


@pytest.mark.parametrize(
    "figure",
    [
        Chart(TITLE, AXIS, ROW, [Series(AXIS, LINE, LINE)], [Mark(TITLE, 0.9)]),
        Bars(TITLE, AXIS, (), [Bar(ROW, (1,)), Bar("Поток", (2,))]),
    ],
    ids=["chart", "bars"],
)
def test_a_figures_labels_are_whole_and_within_it(figure, monkeypatch):
    lines = []

    def draw(fonts, _canvas, x, _y, text, size, *, align=0.0, font=REGULAR):
        left = x - align * (length := fonts.width(text, size, font))
        lines.append((text, left, left + length))

    monkeypatch.setattr(Fonts, "draw", draw)
    figures_png([figure], width=WIDTH, dpi=10)
    words = " ".join(text for text, _, _ in lines)
    assert [each for each in (TITLE, AXIS, ROW) if each not in words] == []
    assert [text for text, left, right in lines if left < -0.5 or right > WIDTH + 0.5] == []


def test_a_wide_tables_type_shrinks_before_a_word_is_broken(tmp_path):
    table = Table("T", ["Вместимость"] * 9, [["1"] * 9])
    assert written(tmp_path / "a.pdf", [table])[1].split().count("Вместимость") == 9


def test_a_blank_column_is_not_printed(tmp_path):
    table = Table("T", ("Name", "Remarks", "Width"), [("a", "", "1"), ("b", "", "–")], "llr")
    assert table.without_blank_columns().align == "lr"
    assert "Name Width a 1 b –" in written(tmp_path / "a.pdf", [table])[1]


def test_a_number_stays_with_its_unit():
    text = "95 % in 357.2 s, 2 m², 60 °C, 12 мм; 3 people"
    assert unbroken(text).replace("\xa0", "~") == "95~% in 357.2~s, 2~m², 60~°C, 12~мм; 3 people"


def test_a_page_does_not_end_with_a_heading_and_one_line_before_their_table(tmp_path):
    table = Table("Groups", ("a",), [("b",)] * 6)
    body = [Text("\n\n".join(["line"] * 39)), Heading("Occupants"), Text("Five."), table]
    assert "Occupants Five. Table 1. Groups" in written(tmp_path / "a.pdf", body)[2]
