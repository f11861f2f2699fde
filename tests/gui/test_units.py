"""The window in US units. A foot is 0.3048 m and an inch 25.4 mm, exactly."""

import tomllib

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QLineEdit

from evacapp.gui.forms.editors.shapes import CoordinateTable
from evacapp.gui.occupancy.cells import AREA, LOAD, heading, shown_in, size_in
from evacapp.gui.occupancy.sheets import column_headed
from evacapp.gui.plan.drafting.bars import NumberBox
from evacapp.gui.plan.drafting.settings import WIDTH_OF_A_STAIR
from evacapp.gui.plan.drafting.typed import TypedSize, read_size
from evacapp.scenario.occupancy.schedule import OccupancyRow
from evacapp.text.units import measuring

STUDY = """
[[floors]]
name = "hall"
walkable = "POLYGON ((0 0, 9.144 0, 9.144 6.096, 0 6.096, 0 0))"
height = 3.333

[[exits]]
name = "door"
line = [[0, "5 ft"], [0, "9 ft"]]
width = "3 ft 8 in"

[[groups]]
name = "guests"
count = 20
speed = "200 ft/min"
"""


def test_lengths_are_typed_in_feet_and_widths_in_inches(qtbot):
    box, typed = NumberBox(WIDTH_OF_A_STAIR), []
    box.typed.connect(typed.append)
    with measuring("us"):
        assert read_size("20x3'-8\"<30") == TypedSize(6.096, 1.1176, 30)
        qtbot.keyClicks(box, "44")
    assert (typed[-1], box.fault) == (1.1176, "")
    assert read_size("20ft x 2") == TypedSize(6.096, 2)


def test_a_coordinate_that_is_not_typed_over_is_not_rounded(qtbot):
    with measuring("us"):
        table = CoordinateTable("line", [[1.234, 0], [5.678, 0]])
        assert (table.view.horizontalHeaderItem(2).text(), table.view.item(0, 2).text()) == ("X, ft", "4.05")
        table.view.item(1, 2).setText("20")
        assert table.read()
    assert table.value == [[1.234, 0], [6.096, 0]]


def test_the_occupancy_table_takes_no_square_metres_for_square_feet():
    with measuring("us"):
        assert (heading(AREA), shown_in(OccupancyRow("", "", 92.90304), AREA)) == ("Area, ft²", "1,000.0")
        assert (heading(LOAD), size_in("100", LOAD, "ibc")) == ("ft² a person", {"load_factor": 9.290304})
        assert [column_headed(text) for text in ("Area (sq ft)", "ft²/person")] == [AREA, LOAD]
        assert [column_headed(text) for text in ("Area, m²", "m² a person", "Load factor, m²")] == [None] * 3


def words_of(widget):
    return {each.text() for kind in (QLabel, QLineEdit) for each in widget.findChildren(kind) if not each.isHidden()}


@pytest.mark.slow
def test_the_window_follows_the_studys_units_and_keeps_what_was_written(user, tmp_path):
    (path := tmp_path / "study.toml").write_text(STUDY, "utf-8")
    user.open(path)
    window, document = user.window, user.document
    user.select("exits", 0)
    assert {"Clear width, m", "1.118"} <= words_of(window.card)
    window.menus.actions["us"].trigger()
    user.settle()
    assert {"Clear width, in", "44"} <= words_of(window.card)
    assert document.text.startswith(STUDY)

    box = window.card.fields["width"]
    for text, width in (("36", 0.9144), ("1.2 m", 1.2), ("2 min", 1.2), ("32", 0.8128)):
        box.selectAll()
        user.bot.keyClicks(box, text)
        user.bot.keyClick(box, Qt.Key.Key_Return)
        user.settle()
        assert document.preview.building.floors[0].exits[0].width == pytest.approx(width, abs=5e-4)
    assert tomllib.loads(document.text)["exits"][0]["width"] == "32 in"

    user.select("floors", 0)
    assert words_of(window.properties.fields["height"]) == {"10.94", "ft"}
    before = document.text
    user.type("height", "10.94")
    assert document.text == before
    user.select("groups", 0)
    user.type("detection", "1 min")
    user.settle()
    assert tomllib.loads(document.text)["groups"] == [
        {"name": "guests", "count": 20, "speed": "200 ft/min", "detection": "1 min"}
    ]
    user.type("detection", "1 ft")
    user.settle()
    assert "another kind of quantity" in document.error.message

    while document.history.canUndo():
        document.history.undo()
    user.select("exits", 0)
    assert "Clear width, m" in words_of(window.card)
    assert window.menus.actions["si"].isChecked()
