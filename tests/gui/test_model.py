"""An IFC model in the window: its stairs, floors, furniture and groups, and what has no way out."""

import shutil
from pathlib import Path

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QMessageBox, QPushButton

from evacapp.study.schema.passages import AMENDABLE
from floorplans.model import Model
from tests.gui.conftest import LEFT
from tests.gui.test_heights import shown_keys
from tests.gui.test_storeys import decide, listed

COLLEGE = Path(__file__).parents[2] / "floorplans/college/college.ifczip"


@pytest.fixture
def college(user):
    user.open(shutil.copy(COLLEGE, user.folder))
    return user


def stair(user, name):
    return next(each for each in user.document.preview.building.stairs if each.name == name)


def add_groups(user):
    """Press the button, and give what was said."""
    said = []

    def read():
        box = QApplication.activeModalWidget()
        said.append(box.text() if isinstance(box, QMessageBox) else "")
        box.close()

    QTimer.singleShot(0, read)
    user.click(user.window.drawing.model.groups)
    user.settle()
    return said[0]


def test_a_stair_of_the_model_is_listed_changed_and_lost(college):
    window, document = college.window, college.document
    assert listed(college) == [
        ("stair 1", "stair ▾", "1.40"),
        ("stair 2", "stair ▾", "1.40"),
        ("shaft", "shaft? ▾", ""),
    ]
    assert "stairs" not in document.data
    college.bot.mouseClick(window.editor.canvas, LEFT, pos=college.at(stair(college, "stair 2").path[1][:2]))
    assert window.drawing.stairs.table.currentRow() == 1
    decide(college, "stair 2", "It is protected")
    assert document.data["stairs"] == [{"name": "stair 2", "protected": True}]
    assert listed(college)[1][1] == "protected ▾"
    college.select("stairs")
    tree, item = window.outline.tree, window.outline.item_at(("stairs",)).child(0)
    assert item.text(0) == "stair 1"
    tree.customContextMenuRequested.emit(tree.visualItemRect(item).center())
    college.pick(window.outline.menu, "More settings…")
    assert tuple(window.properties.fields) == AMENDABLE
    assert window.properties.fields["width"].box.placeholderText() == "1.4"
    tread = stair(college, "stair 1").tread
    college.type("width", "1.1")
    college.type("riser", "0.18")
    college.settle()
    changed = stair(college, "stair 1")
    assert (changed.width, changed.riser, changed.tread) == (1.1, 0.18, tread)

    document.set(("stairs",), None)
    document.set(("groups",), [{"name": "class", "floor": "First", "count": 20}])
    document.set(("scenarios",), [{"name": "lost"}])
    document.set(("simulation", "runs"), 1)
    college.select("scenarios", 0)
    college.settle()
    menu = window.properties.fields["closed_stairs"].menu
    menu.popup(window.pos())
    college.pick(menu, "stair 1")
    menu.close()
    college.settle()
    assert document.get(("scenarios", 0, "closed_stairs")) == ["stair 1"]
    assert college.run().unfinished_runs == 0


def test_a_new_stair_never_takes_the_name_of_one_in_the_model(college):
    """It would replace that stair."""
    college.draw_stair((16, 2), (17.2, 2))
    decide(college, "stair 1", "More settings…")
    college.draw_stair((22, 2), (23, 2))
    assert [(each["name"], len(each) > 1) for each in college.document.data["stairs"]] == [
        ("stair 3", True),
        ("stair 1", False),
        ("stair 4", True),
    ]


def test_only_what_applies_to_a_model_is_shown(college):
    window = college.window
    assert not window.drawing.units.isVisible()
    assert not window.drawing.pages.isTabVisible(1)
    assert "opening 1" in [window.drawing.doors.item(row, 0).text() for row in range(window.drawing.doors.rowCount())]
    college.keys("K")
    assert window.editor.drafter.tool.name == "select"
    assert "its own unit" in window.statusBar().currentMessage()
    college.select("floors", 0)
    assert window.outline.item_at(("floors", 0, "elements")) is None
    assert shown_keys(college) & {"storey", "level", "units", "repeat"} == {"storey", "level"}
    college.type("shift", "5")
    assert [floor["shift"] for floor in college.document.data["floors"]] == [[5, 0]] * 3
    college.document.set(("floors",), [{"name": "ground", "drawing": "plan.dxf"}])
    assert shown_keys(college) & {"storey", "level", "units", "repeat"} == {"units", "repeat"}


def test_a_new_floor_is_one_that_the_model_has_or_else_is_drawn(college):
    college.select("floors", 2)
    college.window.selection.delete()
    college.settle()
    for _ in range(2):
        college.select("floors")
        college.click(college.window.properties.findChildren(QPushButton)[-1])
        college.settle()
        assert college.document.error.code == "head-count"
    floors = college.document.preview.building.floors
    assert [floor.name for floor in floors] == ["Ground", "First", "Second", "floor 1"]
    assert len(stair(college, "stair 1").landings) == 3


def test_groups_come_from_the_spaces_once_and_furniture_can_be_solid(college):
    document = college.document
    assert "Corridor 000" in add_groups(college)
    groups = document.data["groups"]
    assert document.error is None
    assert [group["seats"] for group in groups if group["room"] == "Lecture room 005"] == [True]
    assert "No group was added" in add_groups(college)
    assert document.data["groups"] == groups

    def area():
        return sum(floor.walkable.area for floor in document.preview.building.floors)

    clear, text = area(), document.text
    college.window.drawing.model.furniture.click()
    college.settle()
    assert document.get(("floors", 0, "layers")) == {"obstacles": ["IfcFurnishingElement"]}
    assert area() < clear - 1
    college.window.drawing.model.furniture.click()
    assert "IfcFurnishingElement" not in document.text + text


def test_what_has_no_way_out_is_named_until_it_has_one(user):
    """A shed with a garage door, and a store with no door."""
    model, corners = Model(), [(0, 0), (12, 0), (12, 6), (0, 6), (0, 0)]
    model.storey("Ground", 0)
    model.slab("slab", (0, 0, 12, 6))
    model.roof("roof", (0, 0, 12, 6), top=3)
    for number in range(4):
        model.wall(f"wall {number}", corners[number], corners[number + 1])
    model.wall("partition", (8, 0), (8, 6))
    model.space("shed", (0.1, 0.1, 7.9, 5.9))
    model.space("store", (8.1, 0.1, 11.9, 5.9))
    model.door("gate", "wall 0", (2, 0), width=2.4, operation="ROLLINGUP")

    def codes():
        user.settle()
        return {each.code for each in user.document.preview.findings} & {"no-exit", "sealed-space"}

    user.open(model.save(user.folder / "shut.ifc"))
    assert codes() == {"no-exit"}
    assert user.problems[0].startswith("The plan has no exit")
    user.document.set(("floors", 0, "accept"), [[2, 0]])
    assert codes() == {"sealed-space"}

    model.door("door", "wall 0", (6, 0))
    user.document.history.setClean()
    user.open(model.save(user.folder / "open.ifc"))
    assert codes() == {"sealed-space"}
    user.document.set(("floors", 0, "doorways"), [[[8, 2], [8, 3]]])
    assert codes() == set()
