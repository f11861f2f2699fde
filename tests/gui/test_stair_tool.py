"""The stair tool, and copying a floor. What each makes is checked by building it."""

import tomllib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import shapely
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication
from shapely import affinity

from evacapp.findings import InputError
from evacapp.gui.plan.drafting.stairs.as_drawn import unjoined_stairs, wish_for
from evacapp.gui.plan.drafting.stairs.layouts import StairWish
from evacapp.gui.plan.drafting.stairs.proposals import propose_stair
from evacapp.gui.plan.drafting.storeys.copying import CopyWish, copy_floor
from evacapp.gui.plan.drafting.trials import built, without_a_way_out
from evacapp.scenario.case import make_cases
from evacapp.study.editing.draft import draft_study
from evacapp.study.io.study_file import make_study

PATH, SCHOOL = Path("study.toml"), Path(__file__).parents[2] / "floorplans" / "school"
PLATE = "POLYGON ((0 0, 20 0, 20 12, 0 12, 0 0))"
NAMES = "ground", "first", "second"


def storeys(count=3, **more):
    floors = [{"name": name, "height": 3.5, "walkable": PLATE} for name in NAMES[:count]]
    return {"floors": floors, "exits": [{"name": "out", "floor": "ground", "line": [[0, 2], [0, 4]]}], **more}


def footprint(x, y, length, breadth):
    return shapely.Polygon([(x, y), (x + length, y), (x + length, y + breadth), (x, y + breadth)])


def propose(place, floors=NAMES, data=None, **wish):
    return propose_stair(None, data or storeys(), PATH, StairWish("new", place, tuple(floors), **{"width": 1.2} | wish))


def elevations(building):
    return {floor.name: round(floor.elevation, 2) for floor in building.floors}


def served(way):
    return [landing.floor for landing in way.landings]


def test_a_dog_leg_is_fitted_to_a_turned_footprint_and_people_upstairs_have_a_route():
    """At 178 by 279 mm, half of 3.5 m takes 2.74 m, which with two landings of 1.2 m is 5.14 m."""
    place = affinity.rotate(footprint(8, 4, 5.2, 2.6), 20)
    made = propose(place)
    assert (made.keys["shape"], made.keys["direction"], made.keys["well"], made.doubts) == ("dog-leg", 20, 0.2, ())
    assert (made.stair.tread, served(made.stair)) == (0.279, list(NAMES))
    assert place.buffer(-0.59).covers(shapely.MultiPoint(np.array(made.stair.path)[:, :2]))
    data = storeys(stairs=[made.keys], groups=[{"name": "people", "floor": "second", "count": 5}])
    assert make_cases(make_study(data, path=PATH))  # It refuses people who have no way out.


def test_a_tight_footprint_narrows_the_stair_unless_its_width_was_typed():
    place = footprint(8, 4, 5.2, 2.0)
    assert propose(place, shape="dog-leg").stair.width == 1.0
    with pytest.raises(InputError, match=r"needs 4.8 × 2.[45] m, and the footprint is 5.2 × 2.0"):  # 1.75 / 0.76 + 2.4
        propose(place, shape="dog-leg", is_width_fixed=True)


def test_what_does_not_fit_can_be_assumed_behind_its_door():
    data = storeys(2)
    for floor in data["floors"]:
        floor["walls"] = [[[17, 12], [17, 9], [20, 9]]]
    data["doors"] = [{"name": "stair door", "floor": name, "line": [[17, 10], [17, 11]]} for name in NAMES[:2]]
    place = footprint(17.1, 9.1, 2.9, 2.9)
    with pytest.raises(InputError, match="does not fit"):
        propose(place, NAMES[:2], data)
    made = propose(place, NAMES[:2], data, shape="assumed")
    assert ([each["door"] for each in made.keys["landings"]], made.doubts) == (["stair door"] * 2, ())


def test_a_stair_never_blocks_an_exit_or_runs_into_another():
    with pytest.raises(InputError, match="block “out”"):
        propose(footprint(5.2, 1.7, -5.2, 2.6), way=180, shape="dog-leg")
    data = storeys(stairs=[propose(footprint(8, 4, 5.2, 2.6)).keys | {"name": "main"}])
    with pytest.raises(InputError, match="runs into “main”"):
        propose(footprint(8, 5, 5.2, 2.6), data=data, shape="dog-leg", way=0)


def test_a_stair_that_leaves_a_floor_without_a_way_out_says_so():
    made = propose(shapely.LineString([(20, 5), (20, 6)]), NAMES[1:])
    assert (made.stair.width, made.stair.path) == (1.0, ())
    assert made.doubts == ('All or part of "first", "second" has no way to an exit yet.',)


def test_an_escalator_a_ramp_and_a_level_walkway_are_made():
    escalator = propose(footprint(4, 4, 8, 1.2), NAMES[:2], kind="escalator", running="down", width=1.0).stair
    assert (escalator.belt.running, escalator.path[-1][0]) == (-1, pytest.approx(4 + 3.5 * 3**0.5, abs=0.01))
    low = storeys(2)
    low["floors"][0]["height"] = 1.0
    ramp = propose(footprint(4, 4, 10, 1.2), NAMES[:2], low, kind="ramp").stair
    assert (ramp.kind, ramp.tread / ramp.riser) == ("ramp", 10)
    walkway = propose(footprint(4, 4, 10, 1.2), NAMES[:1], kind="walkway", running="up").stair
    assert [each.door.line.centroid.x for each in walkway.landings] == pytest.approx([4, 14], abs=0.01)
    with pytest.raises(InputError, match="does not fit"):
        propose(footprint(4, 4, 5, 1.2), NAMES[:2], kind="escalator", running="up")


def test_a_floor_is_put_in_with_its_doors_and_people_but_not_its_exits():
    line = [[20, 5], [20, 6]]
    data = storeys(
        stairs=[
            propose(footprint(3, 6, 5.2, 2.6)).keys,
            {"name": "back", "width": 1, "landings": [{"floor": name, "line": line} for name in NAMES]},
        ],
        lifts=[
            {
                "name": "lift",
                "capacity": 8,
                "speed": 1,
                "discharge": "ground",
                "landings": [{"floor": name, "line": [[14, 0], [15, 0]]} for name in NAMES],
            }
        ],
        doors=[{"name": "hall", "floor": "ground", "line": [[12, 5], [12, 6]]}],
        groups=[{"name": "staff", "floor": "ground", "count": 5}],
        timeline={"places": [{"floor": "ground", "alarm": 30}]},
    )
    data["floors"][0]["walls"] = [[[12, 0], [12, 12]]]
    data["floors"][2]["elevation"] = 7.0
    made = copy_floor(None, data, PATH, CopyWish(0, "copy", 3.0, with_people=True))
    building, order = built(made.data, PATH)[1], ["ground", "copy", "first", "second"]
    assert elevations(building) == dict(zip(order, (0, 3.5, 7, 10.5), strict=True))
    assert [served(way) for way in (*building.stairs, *building.lifts)] == [order] * 3
    assert ([door.name for door in building.floor("copy").doors], building.floor("copy").exits) == (["hall (copy)"], ())
    assert made.data["groups"][1] == {"name": "staff (copy)", "floor": "copy", "count": 5}
    assert (made.data["timeline"]["places"][0]["floor"], made.doubts) == (["ground", "copy"], ())
    with pytest.raises(InputError, match="no other floor has"):
        copy_floor(None, data, PATH, CopyWish(0, "first", 3.0, with_people=False))


def test_what_named_no_floor_stays_on_the_only_one():
    data = storeys(1, groups=[{"name": "people", "count": 5}])
    del data["exits"][0]["floor"]
    made = copy_floor(None, data, PATH, CopyWish(0, "copy", 4.0, with_people=False))
    assert (made.data["exits"][0]["floor"], made.data["groups"][0]["floor"]) == ("ground", "ground")
    assert elevations(built(made.data, PATH)[1]) == {"ground": 0, "copy": 4}
    assert made.doubts == ('All or part of "copy" has no way to an exit yet.',)


def test_a_copied_basement_leaves_the_ground_floor_at_ground_level():
    data = storeys(1)
    data["floors"].insert(0, {"name": "cellar", "elevation": -3, "height": 3, "walkable": PLATE})
    made = copy_floor(None, data, PATH, CopyWish(0, "copy", 4.0, with_people=False))
    assert elevations(built(made.data, PATH)[1]) == {"cellar": -6, "copy": -3, "ground": 0}


@pytest.fixture(scope="module")
def school():
    path = SCHOOL / "drafted.toml"
    return tomllib.loads(draft_study(SCHOOL / "ground.dxf", SCHOOL / "first.dxf", study_path=path).text), path


@pytest.mark.slow
@pytest.mark.parametrize("place", [0, 1])
def test_a_copied_drawing_has_no_exits_and_its_drawn_stairs_climb_on(school, place):
    before = built(*school)[1]
    made = copy_floor(None, *school, CopyWish(place, "copy", before.floors[1].elevation, with_people=False))
    after = built(made.data, school[1])[1]
    assert [len(floor.exits) for floor in after.floors] == [len(before.floors[0].exits), 0, 0]
    assert (without_a_way_out(after), made.doubts) == ([], ())
    for old, new in zip(before.stairs, after.stairs, strict=True):
        assert (len(new.landings), new.path[-1][2]) == (3, pytest.approx(2 * old.path[-1][2], abs=0.01))


@pytest.mark.slow
def test_a_drawings_stairs_are_offered_until_they_are_joined(school):
    data, path = school
    assert not any(unjoined_stairs(None, data, path).values())
    bare = {key: value for key, value in data.items() if key != "stairs"}
    drawn = unjoined_stairs(None, bare, path)
    assert len(drawn["ground"]) == len(data["stairs"])
    wish = replace(wish_for(drawn["ground"][0], drawn), name="new", floors=("ground", "first"))
    made = propose_stair(None, bare, path, wish)
    assert (served(made.stair), made.doubts, bool(made.stair.path)) == (["ground", "first"], (), True)


def test_a_floor_is_copied_and_joined_by_a_stair_in_the_window(user):
    user.click(user.window.start.blank)
    user.settle()
    document, editor = user.document, user.window.editor
    user.draw("E", (20, 5))
    user.draw("F", (5, 5))
    user.keys("Ctrl+Shift+D")
    dialog = QApplication.activeModalWidget()
    dialog.people.setChecked(True)
    user.bot.keyClick(dialog, Qt.Key.Key_Return)
    user.wait(lambda: len(document.data["floors"]) == 2)
    user.settle()
    assert (editor.floors.currentText(), "no way out" in document.error.message) == ("floor 1", True)
    user.draw("T", (2, 8), (4, 10))
    popup = editor.drafter.stairs.popup
    user.bot.keyClicks(popup.floors, "w")
    user.bot.keyClick(popup.floors, Qt.Key.Key_Return)
    assert (editor.drafter.tool.name, document.get(("stairs",)), popup.assuming.isVisible()) == ("stair", None, True)
    user.bot.keyClick(popup.floors, Qt.Key.Key_Escape)
    user.draw_stair((2, 8), (7, 10.6))
    assert (document.error, served(document.preview.building.stairs[0])) == (None, ["ground", "floor 1"])
    user.keys("Ctrl+Z")
    user.keys("Ctrl+Z")
    assert len(document.data["floors"]) == len(document.data["groups"]) == 1
