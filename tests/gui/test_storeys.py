"""A building from several drawings: their order, their scale, and the stairs and lifts that are found in them."""

import copy
import tomllib
from pathlib import Path

import pytest
import shapely
from PySide6.QtCore import QMimeData, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication, QDialog, QFileDialog, QLineEdit, QListWidget, QToolButton

from evacapp.gui.backend.preview import draft_text
from evacapp.gui.plan.drafting.rescaling import rescale
from evacapp.gui.shell.storey_order import likely_order
from floorplans import college
from tests.importers.drawings import DOORS, Style, draw_office, new_sheet
from tests.importers.test_stairs import on, save, storey

WEST_END, EAST_END = (-0.4, -0.4), (35.4, -0.4)
"""The college's southern corners, 35.8 m apart."""


def when_asked(act):
    """Work the next dialog that is no file dialog, and press OK."""

    def respond():
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, QDialog) and not isinstance(dialog, QFileDialog):
            try:
                act(dialog)
            finally:
                dialog.accept()
        else:
            QTimer.singleShot(20, respond)

    QTimer.singleShot(20, respond)


def drop(user, *paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path) for path in paths])
    user.window.dropEvent(
        QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier(0))
    )


def open_college(user):
    when_asked(lambda _: None)
    drop(user, *college.plans(user.folder, storeys=2))
    user.wait(lambda: user.document.text)
    user.settle()


def set_scale(user, ends, typed):
    when_asked(lambda dialog: user.bot.keyClicks(dialog.findChild(QLineEdit), typed))
    user.draw("K", *ends)


def listed(user):
    table = user.window.drawing.stairs.table
    return [tuple(table.item(row, column).text() for column in range(3)) for row in range(table.rowCount())]


def decide(user, name, title):
    checks = user.window.drawing.stairs
    user.window.drawing.pages.setCurrentWidget(checks)
    row = [row[0] for row in listed(user)].index(name)
    user.click_in(checks.table, checks.table.visualItemRect(checks.table.item(row, 1)))
    user.pick(checks.menu, title)
    user.settle()


@pytest.mark.parametrize(
    "names",
    [("basement", "ground", "first", "second"), ("A_level_-1", "A_level_2", "A_level_10"), ("a 7 2", "a 7 10", "b")],
)
def test_the_likely_order_is_from_the_lowest_up(names):
    paths = [Path(f"{name}.dxf") for name in names]
    assert likely_order(paths[::-1]) == likely_order(sorted(paths)) == paths


def test_drawings_that_are_chosen_together_are_storeys_in_the_order_given(user, tmp_path):
    for path, name in zip(college.plans(tmp_path), ("b", "a", "c"), strict=True):
        path.rename(tmp_path / f"{name}.dxf")
    offered = []

    def reorder(dialog):
        files = dialog.findChild(QListWidget)
        offered.extend(files.item(row).text() for row in range(files.count()))
        for name in ("earlier", "later"):  # The first can go no higher.
            user.click(dialog.findChild(QToolButton, name))

    when_asked(reorder)
    user.open('"c.dxf" "a.dxf" "b.dxf"')
    building = user.document.preview.building
    assert offered == ["a.dxf", "b.dxf", "c.dxf"]
    assert [(floor.name, len(floor.exits)) for floor in building.floors] == [("b", 3), ("a", 0), ("c", 0)]
    assert [len(stair.landings) for stair in building.stairs] == [3, 3]
    assert user.window.files.recent == []


def test_a_study_is_not_opened_with_a_drawing(user, tmp_path):
    drop(user, tmp_path / "ground.dxf", tmp_path / "study.toml")
    assert "study.toml is not one" in user.told()
    assert not user.document.text


def test_what_the_draft_guessed_is_listed_until_it_is_confirmed(user):
    def is_told(words):
        return any(words in problem for problem in user.problems)

    open_college(user)
    assert listed(user) == [("stair 1", "stair? ▾", "1.4"), ("stair 2", "stair? ▾", "1.4"), ("lift", "shaft? ▾", "")]
    assert all(map(is_told, ('"stair 1" (1.40 m', "plans are taken for storeys", "written on the plans")))
    decide(user, "stair 1", "It is a stair, as shown")
    assert [row[1] for row in listed(user)] == ["stair ▾", "stair? ▾", "shaft? ▾"]
    assert [is_told(f'"stair {number}" (1.40 m') for number in (1, 2)] == [False, True]
    before = user.document.preview.building.floors[0].walkable.area
    decide(user, listed(user)[2][0], "It is floor")
    assert user.document.preview.building.floors[0].walkable.area - before == pytest.approx(3.0 * 2.2, abs=0.3)
    decide(user, "stair 2", "It is no stair")
    assert [stair.name for stair in user.document.preview.building.stairs] == ["stair 1"]
    for floor in range(2):
        assert is_told("plans are taken for storeys")
        user.window.editor.floors.setCurrentIndex(floor)
        user.settle()
        user.window.drawing.confirmed.click()
        user.settle()
    settled = ('"stair 1" (1.40 m', "recognised in the drawings", "plans are taken for storeys", "written on the plans")
    assert [problem for problem in user.problems if any(words in problem for words in settled)] == []


@pytest.mark.slow
def test_a_shaft_is_listed_on_each_floor_that_has_it(user):
    open_college(user)
    user.document.set(("groups",), [{"name": "all", "count": 100}])
    for floor in (1, 0):
        user.window.editor.floors.setCurrentIndex(floor)
        user.settle()
        assert user.document.error is None
        assert listed(user)[2] == ("lift", "shaft? ▾", "")


def test_a_crossed_lift_is_confirmed_with_its_floor_or_made_floor(user, tmp_path):
    space = storey(0, stair=False)
    space.add_lwpolyline(shapely.box(12, 9, 13.8, 11).exterior.coords, **on("A-FLOR-STRS"))
    for ends in (((12, 9), (13.8, 11)), ((12, 11), (13.8, 9))):
        space.add_line(*ends, **on("A-FLOR-STRS"))
    user.open(save(space, tmp_path / "plan.dxf"))
    before = user.window.editor.shown.plan.floor.walkable.area
    assert listed(user) == [("lift", "shaft? ▾", "")]
    user.window.drawing.confirmed.click()
    user.settle()
    assert listed(user) == [("lift", "shaft ▾", "")]
    decide(user, "lift", "It is floor")
    assert listed(user) == []
    assert not any("has no effect" in problem for problem in user.problems)
    assert user.window.editor.shown.plan.floor.walkable.area - before == pytest.approx(1.8 * 2, abs=0.3)


def test_a_walled_shaft_is_confirmed_alone(user, tmp_path):
    space = storey(0, stair=False)
    for grown in (0, 0.2):
        space.add_lwpolyline(
            shapely.box(12 - grown, 9 - grown, 13.8 + grown, 11 + grown).exterior.coords, **on("A-WALL")
        )
    space.add_text("Riser", height=0.2, **on("A-AREA-IDEN")).set_placement((12.5, 10))
    user.open(save(space, tmp_path / "plan.dxf"))
    assert listed(user) == [("Riser", "shaft? ▾", "")]
    decide(user, "Riser", "It is a shaft")
    assert [row[1] for row in listed(user)] == ["shaft ▾"]


def test_a_known_length_scales_every_storey_with_its_stairs(user):
    open_college(user)
    before = copy.deepcopy(user.document.data)
    set_scale(user, (WEST_END, EAST_END), "39.38")  # A tenth more.
    building = user.document.preview.building
    assert [table["scale"] for table in user.document.data["floors"]] == [{"drawn": 35800, "length": 39.38}] * 2
    assert [floor.outline.bounds[2] for floor in building.floors] == pytest.approx([1.1 * 35.4] * 2, abs=0.02)
    assert [(stair.width, len(stair.landings)) for stair in building.stairs] == [(1.54, 2)] * 2
    assert user.document.get(("stairs", 1, "path", 0)) == [35.97, 13.86, 0]  # From 32.7 and 12.6.
    assert user.window.drawing.units.currentText() == "by a known length"
    assert user.document.error is None or user.document.error.code == "head-count"
    user.keys("Ctrl+Z")
    assert user.document.data == before


@pytest.mark.slow
def test_a_known_length_corrects_a_guessed_unit_and_is_checked(user, tmp_path):
    college.plans(tmp_path, storeys=1)
    (tmp_path / "study.toml").write_text('format = 1\n[[floors]]\nname = "g"\ndrawing = "ground.dxf"\nconfirmed = true')
    user.open(tmp_path / "study.toml")
    for typed in ("", "0", "-3", "long", "35800"):
        set_scale(user, (WEST_END, EAST_END), typed)
        assert "The scale is unchanged" in user.window.statusBar().currentMessage()
        assert not user.document.is_modified
    set_scale(user, (WEST_END, EAST_END), "0.5")  # No plan is so small, so the picture stays.
    assert user.document.error.code == "units-implausible"
    set_scale(user, (WEST_END, EAST_END), "32,22")
    [floor] = user.document.data["floors"]
    assert floor["scale"] == pytest.approx({"drawn": 35800, "length": 32.22}, rel=1e-4)
    assert "confirmed" not in floor


@pytest.mark.slow
def test_a_floor_that_is_typed_has_no_scale(user):
    user.keys("Ctrl+N")
    user.settle()
    user.draw("K", (0, 0), (20, 0))
    assert "this floor has none" in user.window.statusBar().currentMessage()


def test_only_what_lies_on_the_scaled_floors_moves():
    line = [[1, 0], [2, 0]]
    floor = {"shift": [5, 0], "region": [[0, 0], [8, 4]], "anchors": {"line": [1, 1]}, "layers": {"walls": ["A"]}}
    data = {
        "floors": [{"name": name, "units": "cm", "height": 3, **copy.deepcopy(floor)} for name in "ab"],
        "exits": [{"floor": name, "line": line, "width": 0.9} for name in "ab"],
        "groups": [{"floor": "a", "area": "POLYGON ((0 0, 1 0, 1 1, 0 0))"}],
        "stairs": [{"guessed": True, "width": 1, "landings": [{"floor": name, "line": line} for name in "ab"]}],
    }
    before = copy.deepcopy(data)
    rescale(data, {"a": 0.01}, measured=4, length=8)
    assert data["floors"] == [
        {"name": "a", "height": 3, "shift": [10, 0], "region": [[0, 0], [16, 8]], "anchors": {"line": [2, 2]},
         "layers": {"walls": ["A"]}, "scale": {"drawn": 400, "length": 8}},
        before["floors"][1],
    ]  # fmt: skip
    assert data["exits"] == [{"floor": "a", "line": [[2, 0], [4, 0]], "width": 0.9}, before["exits"][1]]
    assert data["groups"][0]["area"] == "POLYGON ((0 0, 2 0, 2 2, 0 0))"
    assert [each["line"] for each in data["stairs"][0]["landings"]] == [[[2, 0], [4, 0]], line]
    assert data["stairs"][0]["width"] == 1


def test_the_window_is_told_of_an_upstairs_door_that_the_draft_shut(tmp_path):
    sheet = new_sheet()
    for title, doors in (("First floor", [*DOORS[2:], ((12, 12), (13, 12), 1, 1)]), ("Ground floor", DOORS)):
        for entity in sheet:
            entity.translate(40, 0, 0)
        draw_office(sheet, Style(), doors=doors)
        sheet.add_text(title, height=0.6).set_placement((5, -3))
    drafted = draft_text(None, save(sheet, tmp_path / "plan.dxf"), tmp_path / "study.toml")
    assert "doors-to-roofs" in {doubt["about"] for doubt in tomllib.loads(drafted)["review"]["doubts"]}
