"""Typed sizes, snapping, doors by one click, and what the tools remember."""

import numpy as np
import pytest
import shapely
from PySide6.QtCore import QSettings, Qt
from shapely import affinity

from evacapp.building import Building, Door, Floor
from evacapp.gui.plan.drafting.memory import ToolMemory
from evacapp.gui.plan.drafting.strokes import ToolError, shape_of
from evacapp.gui.plan.drafting.tools import EXIT
from evacapp.gui.plan.drafting.typed import TypedSize, TypingError, read_size, typed_points
from evacapp.gui.plan.drafting.wall_doors import door_on, wall_under
from evacapp.gui.plan.snapping import BuildingAxes, SnapTargets, thinned, walls_of
from tests.gui.conftest import LEFT

ROOMS = Floor(
    "ground",
    shapely.box(0, 0, 20, 12) - shapely.box(10, 0, 10.2, 12),
    exits=(Door("out", shapely.LineString([(0, 2), (0, 3)]), 1.0),),
)
TURNED = BuildingAxes(30.0)
ROOT_3 = 3**0.5


@pytest.mark.parametrize(
    ("text", "size"),
    [
        ("4.5", TypedSize(4.5)),
        ("4,5<30", TypedSize(4.5, angle=30)),
        ("6 X 4", TypedSize(6, 4)),
        ("6,5x,5<-22,5°", TypedSize(6.5, 0.5, -22.5)),
        ("500mm", TypedSize(0.5)),
        ("0,125", TypedSize(0.125)),
    ],
)
def test_a_size_is_read(text, size):
    assert read_size(text) == size


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("1,200", "may be 1200 or 1.200"),
        ("4500", "in metres"),
        ("4,5,6", "not a number"),
        ("nan", "not a number"),
        ("4<", "missing"),
        ("4<30<40", "two angles"),
        ("1x2x3", "two sides"),
        ("-4", "at least"),
        ("4<400", "degrees"),
    ],
)
def test_what_is_ambiguous_is_refused_with_the_reason(text, reason):
    with pytest.raises(TypingError, match=reason):
        read_size(text)


def test_typed_sizes_follow_the_buildings_axes_and_the_pointer():
    def points(text, form, pointer):
        return np.array(typed_points(read_size(text), form, [np.zeros(2)], np.array(pointer), TURNED))

    assert points("2<30", "line", (-5, 0))[0] == pytest.approx([1, ROOT_3])
    assert points("2", "line", (10, 6))[0] == pytest.approx([ROOT_3, 1])  # The pointer is at 31°.
    assert points("4x2", "polygon", (-9, -1))[1] == pytest.approx([-2 * ROOT_3 - 1, -2 + ROOT_3])
    for text, form, reason in (("2", "line", "Which way"), ("2x2", "line", "No rectangle"), ("2", "box", "both sides")):
        with pytest.raises(TypingError, match=reason):
            points(text, form, (0, 0))


def test_a_turned_building_has_its_own_axes_grid_and_rectangles():
    floor = Floor("ground", affinity.translate(affinity.rotate(shapely.box(0, 0, 20, 12), 30, (0, 0)), 100, 50))
    axes = BuildingAxes.of(Building((floor,)))
    assert (axes.angle, *axes.origin) == pytest.approx((30, 100, 50), abs=0.01)
    assert axes.square_to(np.zeros(2), np.array([1.8, 0.9]), 1) == pytest.approx([ROOT_3, 1], abs=0.001)
    snap = SnapTargets(np.empty((0, 2)), walls_of(None), walls_of(None), axes, 2).snap(np.array([100.9, 52.6]), 0.1)
    assert (snap.kind, *snap.point) == pytest.approx(("grid", 99 + ROOT_3, 51 + ROOT_3), abs=0.01)
    assert shape_of("polygon", [np.zeros(2), np.array([0, 4])], axes).area == pytest.approx(4 * ROOT_3, abs=0.01)
    assert shape_of("turned", [np.zeros(2), np.array([3, 4]), np.array([-4, 3])], axes).area == pytest.approx(25)


def test_corners_come_before_walls_and_walls_before_the_grid():
    below = walls_of(Floor("cellar", shapely.box(3.3, 3.3, 6.6, 6.6)))
    targets = SnapTargets(shapely.get_coordinates(ROOMS.walkable), walls_of(ROOMS), below, BuildingAxes(), 1)
    for point, kind, place in (
        ((10.25, 0.1), "corner", (10.2, 0)),
        ((10.3, 4.3), "wall", (10.2, 4)),
        ((3.4, 3.2), "corner-below", (3.3, 3.3)),
        ((6.5, 5.2), "wall-below", (6.6, 5)),
        ((15.4, 5.6), "grid", (15, 6)),
    ):
        snap = targets.snap(np.array(point), 0.2)
        assert (snap.kind, *snap.point) == pytest.approx((kind, *place))
    assert [thinned(0.25, scale) for scale in (100, 30, 10, 1)] == [0.25, 0.5, 2, 20]


def test_one_click_puts_a_door_along_its_wall_or_says_why_not():
    def door(point, width=1.0, *, inner):
        wall = wall_under(np.array(point), ROOMS, walls_of(ROOMS), 0.2)
        return door_on(wall, np.array(point), width, ROOMS, inner=inner).bounds

    assert door((9.9, 5), inner=True) == pytest.approx((10, 4.5, 10, 5.5))
    assert door((20.3, 11.7), inner=False) == pytest.approx((20, 11, 20, 12))
    for point, width, inner, reason in (
        ((20, 5), 1, True, "no floor behind"),
        ((10, 5), 1, False, "still inside"),
        ((0, 3.2), 1, False, "overlap “out”"),
        ((5, 0), 11, False, "too short"),
    ):
        with pytest.raises(ToolError, match=reason):
            door(point, width, inner=inner)


def type_on_plan(user, text):
    for letter in text:
        user.bot.keyClick(
            user.window.focusWidget(), {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return}.get(letter, letter)
        )


def test_a_floor_is_drawn_by_typing_and_the_tools_remember(user):
    user.click(user.window.start.blank)
    user.settle()
    document, editor = user.document, user.window.editor
    drafter, place = editor.drafter, editor.canvas.geometry()
    user.choose(drafter.aids.grid, "Grid 1 m")
    user.draw("B", (2.2, 1.9))
    type_on_plan(user, "1,200x4\n")
    assert (drafter.tool.name, "may be 1200" in drafter.entry.note.text()) == ("obstacle", True)
    drafter.entry.length.clear()
    type_on_plan(user, "3x150cm\n")
    assert shapely.from_wkt(document.get(("floors", 0, "obstacles", 0))).bounds == (2, 2, 5, 3.5)
    user.draw("W", (10, 4))
    type_on_plan(user, "4,5\t90\n2<0\n\n")
    assert document.get(("floors", 0, "walls")) == [[[10, 4], [10, 8.5], [12, 8.5]]]

    def exits():
        return [shapely.LineString(each["line"]).bounds for each in document.get(("exits",))]

    user.draw("E", (20, 5))
    assert exits() == [(20, 4.4, 20, 5.6)]
    assert editor.canvas.geometry() == place
    user.bot.mouseClick(editor.canvas, LEFT, pos=user.at((20, 7)))
    assert (exits(), document.history.count()) == ([(20, 5, 20, 7)], 3)
    user.type("leaves", "2")
    user.draw("E", (5, 12), (15, 3))
    assert (exits()[1:], document.get(("exits", 1, "leaves")), drafter.tool.name) == ([(4, 12, 6, 12)], 2, "select")
    user.draw("E")
    user.drag((14, 0), (17, 0))
    assert exits()[2] == (14, 0, 17, 0)

    user.draw("E", (0, 9))
    type_on_plan(user, "1,5\n")
    assert exits()[3:] == [(0, 8.25, 0, 9.75)]
    user.draw("C", (12, 2))
    user.bot.mouseClick(editor.canvas, LEFT, Qt.KeyboardModifier.ShiftModifier, user.at((16.1, 3.4)))
    assert document.get(("measures", 0, "line")) == [[12, 2], [16, 2]]

    user.draw("F", (15, 9))
    user.type("count", "17")
    user.draw("P", (6, 1), (9, 3), end=True)
    assert [group["count"] for group in document.get(("groups",))] == [17, 17]
    user.draw("H")
    (box := drafter.bar.editors["height"]).selectAll()
    box.setFocus()
    user.bot.keyClicks(box, "99")
    for point in ((1, 6), (3, 8)):
        user.bot.mouseClick(editor.canvas, LEFT, pos=user.at(point))
    assert "from -50 to 50" in user.window.statusBar().currentMessage()

    user.window.settings.sync()
    later = ToolMemory(document, document)
    later.keep_in(QSettings(user.window.settings.fileName(), QSettings.Format.IniFormat))
    assert (later.get("grid", 0), later.values(EXIT)["width"], later.values(drafter.tool)["height"]) == (1, 1.5, 0.6)
