"""Slips of drawing and typing that would leave a building which looks right and is simulated otherwise."""

import numpy as np
import pytest
import shapely
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLineEdit

from evacapp.findings import InputError
from evacapp.gui.forms.tables.applying import idle
from evacapp.gui.forms.tables.changes import set_key
from evacapp.gui.plan.drafting import making
from evacapp.gui.plan.drafting.settings import OF_PEOPLE
from evacapp.gui.plan.drafting.strokes import Stroke, ToolError
from evacapp.gui.plan.drafting.trials import built
from evacapp.gui.plan.snapping import BuildingAxes, SnapTargets, walls_of
from evacapp.scenario.case import make_cases
from evacapp.scenario.errands.banks import banks_of
from evacapp.study.io.study_file import make_study
from tests.gui.test_heights import open_text, shown_keys
from tests.gui.test_stair_tool import NAMES, PATH, footprint, propose, storeys

WALL = [[0, 6.1], [18, 6.1]]


def parted(**more):
    data = storeys(2, **more)
    for floor in data["floors"]:
        floor["walls"] = [WALL]
    return data


def stroke_on(data, level, shape, **more):
    building = built(data, PATH)[1]
    return Stroke(shape, ("floors", level), building.floors[level], (), building=building, **more)


@pytest.mark.parametrize(("first", "second"), [("assumed", "assumed"), ("assumed", "dog-leg"), ("dog-leg", "assumed")])
def test_a_well_holds_one_stair_even_if_its_shape_is_assumed(first, second):
    well = footprint(8, 4, 5.2, 2.6)
    data = storeys(stairs=[propose(well, NAMES[:2], shape=first).keys | {"name": "old"}])
    with pytest.raises(InputError, match="runs into “old”"):
        propose(well, data=data, shape=second)


@pytest.mark.parametrize("side", [-1, 1])
def test_a_lift_in_a_partition_opens_to_the_side_that_is_clicked(side):
    data = parted(groups=[{"name": "riders", "floor": "first", "count": 1, "lift_share": 1}])
    doors, lobby = shapely.LineString([(9, 6.1), (10, 6.1)]), shapely.Point(9, 6.1 + 2 * side)
    stroke = stroke_on(data, 0, doors, point=lobby, options={"capacity": 8, "speed": 1})
    assert making.has_two_sides(stroke)
    making.lift(data, stroke)
    [case] = make_cases(study := make_study(data, path=PATH))
    cells = list(banks_of(study, case.building, case.grid)[0].discharge.cells)
    assert (np.sign(case.grid.xy[cells, 1] - 6.1) == side).all()


def test_a_lift_in_an_outer_wall_has_one_side():
    assert not making.has_two_sides(stroke_on(parted(), 0, shapely.LineString([(9, 12), (10, 12)])))


def test_a_new_exit_takes_no_name_that_another_floor_has():
    data = parted()
    data["exits"][0]["name"] = "exit 1"
    stroke = stroke_on(data, 1, shapely.LineString([(20, 2), (20, 3)]), options={"leaves": 1})
    data["exits"].clear()  # As with an imported exit, which only the building has.
    making.door_in("exits", "exit")(data, stroke)
    assert data["exits"][0]["name"] == "exit 2"


def test_a_second_click_does_not_double_the_people_in_a_room():
    data = parted()
    data["floors"][0]["rooms"] = [{"name": "ward 1", "area": shapely.box(0, 0, 10, 6).wkt}]
    stroke = stroke_on(data, 0, shapely.Point(5, 3), options={"size": "count", "count": 4, "profile": ""})
    making.fill(data, stroke)
    with pytest.raises(ToolError, match="“people in ward 1” is already there"):
        making.fill(data, stroke)
    assert len(data["groups"]) == 1


def test_the_pointer_snaps_to_the_line_of_a_drawn_wall():
    floor = built(parted(), PATH)[1].floors[0]
    corners, none = shapely.get_coordinates(floor.walkable), walls_of(None)
    targets = SnapTargets(corners, walls_of(floor), none, BuildingAxes(), 0.5, [shapely.LineString(WALL)])
    for near, wanted in (((4.1, 6.2), (4, 6.1)), ((4.1, 6), (4, 6.1)), ((0.1, 6), (0, 6.1))):
        assert targets.snap(np.array(near), 0.3).point == pytest.approx(wanted)


def test_tools_name_presets_in_full():
    sizes, profiles = (each.choices({}) for each in OF_PEOPLE if each.choices)
    assert profiles["wheelchair"] == "Wheelchair users"
    assert sizes["ibc-office"].startswith("Office: 13.9")


def test_a_team_is_not_offered_what_would_be_refused():
    data = {"groups": [{"name": "staff"}, {"name": "residents", "assisted_by": "staff"}]}
    assert {"assisted_by", "device", "itinerary", "via", "party_size"} <= idle(data, ("groups", 0))


def test_a_stair_without_doors_keeps_its_shape():
    data = storeys(stairs=[keys := propose(footprint(8, 4, 5.2, 2.6)).keys])
    with pytest.raises(InputError, match="needs a door on each floor"):
        set_key(data, ("stairs", 0, "shape"), None, None)
    assert keys["shape"] == "dog-leg"


STUDY = """
floors = [{ name = "ground", walkable = "POLYGON ((0 0, 20 0, 20 12, 0 12, 0 0))", walls = [[[0, 6], [18, 6]]] }]
exits = [{ name = "out", floor = "ground", line = [[0, 2], [0, 4]] }]
groups = [{ name = "warden", count = 1, itinerary = [{ point = [5, 3] }, { point = [9, 3] }] }]
"""


def test_keys_in_a_form_act_on_what_has_the_focus(user):
    open_text(user, STUDY)
    user.select("groups", 0)
    form, press = user.window.properties, lambda key: user.bot.keyClick(QApplication.focusWidget(), key)
    user.activate()
    form.fields["itinerary"].list.setCurrentRow(0)
    form.fields["itinerary"].list.setFocus()
    press(Qt.Key.Key_Delete)
    assert user.document.get(("groups", 0, "itinerary")) == [{"point": [9, 3]}]
    assert user.document.selection == ("groups", 0)
    press(Qt.Key.Key_F2)
    name = form.fields["name"].findChild(QLineEdit)
    press(Qt.Key.Key_X)
    assert name.text() == "x"
    press(Qt.Key.Key_Escape)
    assert name.text() == "warden"

    user.draw("V", (4, 6))
    assert user.window.card.isVisible()
    assert not shown_keys(user)  # The floor's form would seem to be the wall's.
