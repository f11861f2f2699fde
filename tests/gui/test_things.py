"""Things are picked on the plan, and edited there and on their card."""

import pytest
import shapely
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from evacapp.gui.plan.picking.standing_lines import standing_lines
from evacapp.gui.things import Thing
from tests.gui.conftest import LEFT
from tests.importers import drawings

KEY, HELD = Qt.Key, Qt.KeyboardModifier
STUDY = """
floors = [{ name = "ground", drawing = "office.dxf", units = "mm" }]
groups = [{ name = "staff", room = "Office A", count = 10 }]
"""


@pytest.fixture
def office(user):
    drawings.office(user.folder / "office.dxf")
    (path := user.folder / "office.toml").write_text(STUDY)
    user.open(path)
    user.activate()
    return user


def click(user, *point, held=HELD.NoModifier, button=LEFT):
    user.bot.mouseClick(user.window.editor.canvas, button, held, pos=user.at(point))


def press(user, *keys):
    """Each key goes to whatever then has the focus."""
    for key in keys:
        user.bot.keyClick(QApplication.focusWidget(), key)


def floor(user):
    return user.document.preview.building.floors[0]


def east(user):
    return max(floor(user).exits, key=lambda way: way.line.bounds[0])


def test_an_imported_exit_is_widened_nudged_and_lost(office):
    document, card = office.document, office.window.card
    click(office, 20, 5.2)
    assert (document.text, card.fields["width"].text()) == (STUDY, "0.95")
    press(office, *"1.8", KEY.Key_Return, KEY.Key_Up, KEY.Key_Up)
    assert not document.is_current
    assert (east(office).width, east(office).line.bounds[1::2]) == (1.8, pytest.approx((4.4, 6.2)))
    office.settle()
    assert (east(office).width, east(office).line.bounds[1::2]) == (1.8, pytest.approx((4.4, 6.2)))
    assert (document.selection, document.history.count()) == (("exits", 0), 3)
    press(office, "9", KEY.Key_Return)
    assert "room for 2.19 m" in card.message.text()
    assert card.fields["width"].text() == "1.8"
    office.click(card.lose)
    assert (document.scenario_table["closed_exits"], card.lost.isChecked()) == ([east(office).name], True)
    card.lost.click()
    assert "closed_exits" not in document.scenario_table
    for _ in range(5):
        office.keys("Ctrl+Z")
    assert (document.text, east(office).width, card.fields["width"].text()) == (STUDY, 0.95, "0.95")


@pytest.mark.slow
def test_several_things_are_edited_at_once_and_the_keys_stay_with_a_text_box(office):
    document, card = office.document, office.window.card
    click(office, 2.45, 3.9)
    click(office, 9.45, 4, held=HELD.ControlModifier)
    press(office, *"1.2", KEY.Key_Return)
    assert sorted(door.width for door in floor(office).doors) == [0.85, 1.2, 1.2, 1.7]
    office.keys("Del")
    assert len(floor(office).doors) == 2
    assert "walled up" in office.window.statusBar().currentMessage()
    click(office, 3, 2)
    press(office, KEY.Key_F2)
    office.window.menus.actions["copy"].trigger()
    assert QApplication.clipboard().text() == "Office A"
    press(office, *"Library", KEY.Key_Return)
    assert (document.things, document.get(("groups", 0, "room"))) == ((Thing("room", "ground", "Library"),), "Library")
    office.drag((3, 2), (3.2, 2.2))
    assert document.history.count() == 3
    click(office, 5.8, 2)
    office.drag((6, 2), (7, 2.5))
    click(office, 3, 2, button=Qt.MouseButton.RightButton)
    assert float(card.fields["length"].text()) == pytest.approx(6.79, abs=0.06)
    office.pick(office.window.things_menu, "Select &all")
    assert len(document.things) == 9
    office.select("groups", 0)
    office.keys("Ctrl+D")
    office.keys("Ctrl+X")
    office.keys("Ctrl+V")
    assert [group["name"] for group in document.data["groups"]] == ["staff", "staff 2"]
    canvas = office.window.editor.canvas
    office.bot.mousePress(canvas, LEFT, HELD.ShiftModifier, pos=office.at((12.5, -0.5)))
    office.bot.mouseMove(canvas, office.at((20, 4)))
    office.bot.mouseRelease(canvas, LEFT, HELD.ShiftModifier, pos=office.at((20.5, 4.5)))
    assert sorted(thing.kind for thing in document.things) == ["door", "room"]


@pytest.mark.slow
def test_an_edit_waits_for_a_building_that_could_not_be_foreseen(office):
    document = office.document
    document.set(("floors", 0, "obstacles"), ["POLYGON ((19 5.9, 19.9 5.9, 19.9 6.3, 19 6.3, 19 5.9))"])
    click(office, 20, 5.2)
    press(office, *"1.6", KEY.Key_Return)
    assert east(office).line.bounds[1::2] == pytest.approx((4.3, 5.9), abs=0.002)
    office.type("width", "1")
    office.settle()
    assert east(office).line.bounds[1::2] == pytest.approx((4.6, 5.6), abs=0.002)
    click(office, 5.8, 2)
    office.keys("Del")
    lines = standing_lines(office.window.editor.shown.layers, document.data, "ground")
    walls = [shapely.multilinestrings(each.lines.reshape(-1, 2, 2)) for each in lines if each.role == "walls"]
    assert list(shapely.intersects(walls[0], shapely.linestrings([[(5, 2), (7, 2)], [(12, 2), (14, 2)]]))) == [
        False,
        True,
    ]
