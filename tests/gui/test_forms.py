"""The Properties panel and the Study tree."""

import re
import tomllib

import pytest
from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtWidgets import QApplication, QDialogButtonBox, QLineEdit

from evacapp.findings import InputError
from evacapp.gui.forms.editors.shapes import CoordinateTable
from evacapp.gui.forms.tables.applying import idle
from evacapp.gui.forms.tables.changes import set_key
from evacapp.gui.forms.tables.coordinates import CoordinateRow, as_rows, from_rows, shape_words
from evacapp.gui.forms.tables.differences import bring_back, left_out, put_key_back
from evacapp.gui.forms.tree.additions import additions_in, tool_named
from evacapp.gui.titles import delay_titles, load_titles, preset_title, profile_titles
from evacapp.study.io.examples import copy_example
from evacapp.study.labels import choice_titles, key_tip, offered_keys, wordings
from evacapp.study.schema.study import Study
from tests.gui.conftest import LEFT
from tests.gui.test_heights import open_text, shown_keys
from tests.gui.test_language import tables

STUDY = """
floors = [
    { name = "ground", walkable = "POLYGON ((0 0, 20 0, 20 12, 0 12, 0 0))", height = 3 },
    { name = "office", walkable = "POLYGON ((0 0, 20 0, 20 12, 0 12, 0 0))", height = 3, repeat = 2 },
]
exits = [{ name = "out", floor = "ground", line = [[0, 1], [0, 2.2]] }]
groups = [
    { name = "a", floor = "ground", count = 5, follow_others = 0.5 },
    { name = "b", floor = "ground", count = 6, itinerary = [{ point = [1, 1] }, { point = [2, 2] }] },
    { name = "c", floor = "ground", count = 7 },
]
"""
HOLED = "POLYGON ((0 0, 10 0, 10 10, 0 10, 0 0), (2 2, 2 4, 4 4, 4 2, 2 2))"


def test_every_key_and_choice_has_a_label_and_a_tip_in_plain_words():
    for table in {table for table, _ in tables(Study)}:
        for name, key in offered_keys(table).items():
            where, words = f"{table.__name__}.{name}: see evacapp/study/labels.toml", wordings(table)[name]
            assert words.label, where
            assert words.one or not (key.table and key.is_list), where
            assert all(title != str(choice) or title == "A4" for choice, title in choice_titles(key).items()), where
            tip = key_tip(table, name).replace("speed, pre_evacuation,", "")  # The column of a CSV table.
            assert tip, where
            assert not re.search(r"_\w|\[(?!@)|=|\b(true|false)\b|\bkeys?\b", tip), where


def test_presets_have_full_names_that_tell_them_apart():
    assert preset_title("ibc-office") == "Office: 13.9 m² a person, gross (IBC)"
    assert preset_title("pd7974-unfamiliar-b2-m1") == (
        "Awake and unfamiliar, building B2, management M1: 60–180 s (PD 7974-6)"
    )
    assert preset_title("my own") == "my own"
    for titles in (delay_titles(), load_titles(), profile_titles()):
        assert len(set(titles.values()) - set(titles)) == len(titles)


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("walkable", "POLYGON ((0 0, 20 0, 20 12, 0 12, 0 0))", "240 m², 4 corners"),
        ("area", HOLED, "96 m², 8 corners"),
        ("line", [[0, 1], [0, 2.2]], "1.20 m long"),
        ("walls", [[[0, 0], [1, 0]], [[0, 1], [1, 1], [2, 2]]], "2 lines"),
        ("obstacles", HOLED, "1 area"),
        ("area", "POLYGON ((0 0", "not a valid shape"),
        ("line", 3, "not a valid shape"),
    ],
)
def test_a_shape_is_told_in_words(key, value, words):
    assert shape_words(key, value) == words


def test_coordinates_make_the_shapes_that_they_came_from_or_are_refused():
    for key, value in {"via": [[1, 2], [[0, 0], [0, 3]]], "path": [[0, 0, 0], [4, 0, 3, 1.5]]}.items():
        assert from_rows(key, as_rows(key, value)) == value
    assert shape_words("area", from_rows("area", as_rows("area", HOLED))) == "96 m², 8 corners"
    with pytest.raises(ValueError, match="crosses itself"):
        from_rows("area", [CoordinateRow(1, 1, point) for point in ((0, 0), (2, 2), (2, 0), (0, 2))])
    with pytest.raises(ValueError, match="has 3 points, and needs 2"):
        from_rows("line", [CoordinateRow(1, 1, (n, 0)) for n in range(3)])


def test_a_key_takes_the_place_of_its_alternatives_and_a_team_is_named_by_those_it_helps():
    data = tomllib.loads(STUDY)
    set_key(data, ("groups", 1, "itinerary", 0, "room"), ["hall"], None)
    assert data["groups"][1]["itinerary"][0] == {"room": ["hall"]}
    assert "preparation" in idle(data, ("groups", 0))
    set_key(data, ("groups", 2, "helps"), ["a"], None)
    set_key(data, ("groups", 2, "fetches"), "listed", None)
    assert [group.get("assisted_by") for group in data["groups"]] == ["c", None, None]
    assert idle(data, ("groups", 0)) & {"preparation", "itinerary"} == {"itinerary"}
    set_key(data, ("groups", 2, "helps"), None, None)
    assert [data["groups"][n] for n in (0, 2)] == [tomllib.loads(STUDY)["groups"][n] for n in (0, 2)]
    for key, value in (("name", "b"), ("name", None), ("helps", ["nobody"])):
        with pytest.raises(InputError):
            set_key(data, ("groups", 0, key), value, None)


def test_what_a_scenario_changes_is_found_by_name_and_put_back():
    stored, data = tomllib.loads(STUDY), tomllib.loads(STUDY)
    del data["groups"][:2]
    set_key(data, ("groups", 0, "density"), 2, None)
    put_key_back(data, ("groups", 0, "density"), stored)
    assert data["groups"] == stored["groups"][2:]
    assert left_out(data, "groups", stored) == [0, 1]
    assert [bring_back(data, ("groups", n), stored) for n in (1, 0)] == [("groups", 0)] * 2
    assert data == stored


def test_add_offers_things_by_their_names():
    additions = additions_in(tomllib.loads(STUDY), ())
    assert {"Escalator", "Lift", "Team of helpers", "People who need help"} <= {each.title for each in additions}
    assert all(tool_named(each.tool) for each in additions if each.tool)


def menu_of(user, item):
    tree = user.window.outline.tree
    tree.scrollToItem(item)
    tree.customContextMenuRequested.emit(tree.visualItemRect(item).center())
    return user.window.outline.menu


def test_a_group_is_edited_alone_with_others_and_in_a_scenario(user):
    user.document.begin(STUDY, user.folder / "a.toml", on_disk=True)
    user.window.files.opened.emit(False)
    document, form, outline = user.document, user.window.properties, user.window.outline
    user.select("groups", 0)
    assert shown_keys(user) & {"count", "density", "follow_others", "avoid_smoke"} == {"count", "follow_others"}
    (chooser := form.form.rows["count"].chooser).choose("load_factor")
    chooser.activated.emit(0)
    assert form.form.rows["load_factor"].waiting.isVisible()
    user.bot.keyClick(form.fields["load_factor"].box, Qt.Key.Key_Down)
    assert document.get(("groups", 0, "load_factor")) == "ibc-standing"
    assert document.get(("groups", 0, "count")) is None
    document.history.undo()
    assert shown_keys(user) & {"count", "load_factor"} == {"count"}
    (menu := form.fields["floor"].menu).popup(user.window.pos())
    for name in ("office", "ground"):
        user.pick(menu, name)
    assert (menu.isVisible(), document.get(("groups", 0, "floor"))) == (True, ["office"])
    menu.close()

    user.select("groups", 1)
    form.fields["itinerary"].list.setCurrentRow(0)
    user.click(form.fields["itinerary"].later)
    assert document.get(("groups", 1, "itinerary")) == [{"point": [2, 2]}, {"point": [1, 1]}]
    at = outline.tree.visualItemRect(outline.item_at(("groups", 2))).center()
    user.bot.mouseClick(outline.tree.viewport(), LEFT, Qt.KeyboardModifier.ControlModifier, at)
    assert outline.addresses == (("groups", 1), ("groups", 2))
    assert form.fields["count"].one.box.placeholderText() == "they differ"
    user.type("count", "9")
    assert [group["count"] for group in document.data["groups"]] == [5, 9, 9]

    document.add_scenario()
    assert "without" not in form.fields
    user.select("groups", 0)
    user.window.selection.delete()
    user.select("groups", 1)
    user.type("count", "20")
    row, item = form.form.rows["count"], outline.item_at(("groups", 1))
    assert (item.text(0), item.font(0).bold()) == ("c", True)
    assert "In the study itself: 9 people" in row.toolTip()
    user.click(row.back)
    user.pick(menu_of(user, outline.item_at(("groups",)).child(2)), "Put back as in the study")
    assert document.scenario_table.keys() == {"name"}


@pytest.mark.slow
def test_the_tree_and_the_plan_stay_put_through_a_rename(user):
    open_text(user, STUDY)
    outline, floors = user.window.outline, user.window.editor.floors
    (group := outline.item_at(("groups", 1))).setExpanded(True)
    user.select("floors", 1)
    floors.setCurrentText("office 2")
    user.pick(menu_of(user, floor := outline.item_at(("floors", 1))), "Rename")
    user.bot.keyClicks(box := outline.tree.findChild(QLineEdit), "ward")
    user.bot.keyClick(box, Qt.Key.Key_Return)
    user.wait(lambda: floor.text(0) == "ward" and user.document.get(("floors", 1, "name")) == "ward")
    user.settle()
    assert floors.currentText() == "ward 2"
    user.document.history.undo()
    user.settle()
    assert floors.currentText() == "office 2"
    assert (outline.item_at(("floors", 1)), outline.item_at(("groups", 1))) == (floor, group)
    assert group.isExpanded()
    titles = [action.text() for action in menu_of(user, group).actions()]
    assert {"Rename", "Show on the plan", "Stop at a point"} <= set(titles)
    assert "Lift" not in titles
    user.pick(outline.menu, "Show on the plan")
    assert floors.currentText() == "ground"


@pytest.mark.slow
def test_an_imported_exit_is_listed_and_picked(user):
    user.open(copy_example("small-hall", user.folder / "hall"))
    outline, [floor] = user.window.outline, user.document.preview.building.floors
    user.document.set(("exits",), None)
    user.settle()
    exits = outline.item_at(("exits",))
    assert [exits.child(n).text(0) for n in range(exits.childCount())] == sorted(door.name for door in floor.exits)
    user.window.docks["study"].raise_()
    user.click_in(outline.tree, outline.tree.visualItemRect(first := exits.child(0)))
    assert [(thing.kind, thing.name) for thing in user.document.things] == [("exit", first.text(0))]
    assert not user.window.properties.fields
    user.document.set(("exits",), [{"name": first.text(0), "self_closing": True}])
    assert outline.item_at(("exits", 0)) is first


@pytest.mark.slow
def test_coordinates_are_typed_and_a_team_is_added(user):
    def type_in():
        table = QApplication.activeModalWidget().findChild(CoordinateTable)
        done = table.parent().findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Ok)
        for text in ("far", "2,5"):
            table.view.item(1, 3).setText(text)
            user.click(done)
            faults.append(table.fault.text())

    open_text(user, STUDY)
    form, faults = user.window.properties, []
    user.select("exits", 0)
    QTimer.singleShot(0, type_in)
    form.fields["line"].findChild(QObject, "coordinates").click()
    assert faults[0] == "Row 2 needs a number in each column."
    assert form.fields["line"].words.text() == "1.50 m long"
    for title in ("People who need help", "Team of helpers"):
        (menu := user.window.outline.adding.menu()).popup(user.window.pos())
        user.pick(menu, title)
    assert "helps" in shown_keys(user)
    user.type("helps", "people needing help 1")
    assert user.document.get(("groups", 3, "assisted_by")) == "team 1"
    assert "fetches" in shown_keys(user)
