"""Editing things: each edited study is built, and held to figures worked out by hand.

The office's walls are 0.2 m between lines that are 0.01 m thick. Office A is x 0.105 to 5.895 and y 0.105 to 3.895, and
its door is x 2 to 2.9 in the wall at y = 4. The corridor is y 4.105 to 6.295, and its east exit is y 4.7 to 5.7.
"""

import copy
import shutil
import tomllib
from pathlib import Path

import numpy as np
import pytest
import shapely

from evacapp.findings import InputError
from evacapp.scenario.case import make_cases
from evacapp.study.assembly.building import assemble
from evacapp.study.editing.draft import draft_study
from evacapp.study.editing.scenarios import as_in, with_edit
from evacapp.study.editing.things.clipboard import copied, paste
from evacapp.study.editing.things.commands import delete_things, move_things, state_thing
from evacapp.study.editing.things.doorways import move_jamb, set_door_keys, set_door_kind, set_door_width
from evacapp.study.editing.things.drawn import set_wall_length
from evacapp.study.editing.things.fittings import set_served, set_stair_width
from evacapp.study.editing.things.lookup import Thing, door_of, doorways_on, room_of, shape_of, wall_near
from evacapp.study.editing.things.names import rename_thing
from evacapp.study.editing.things.references import set_lost
from evacapp.study.editing.things.rooms import set_side
from evacapp.study.editing.things.works import Works
from evacapp.study.io.study_file import make_study
from tests.importers import drawings
from tests.importers.drawings import walks

HALL = "POLYGON ((0 0, 12 0, 12 6, 0 6, 0 0))"
ALTERED = {"opening-widened", "door-moved", "door-replaced", "door-bypassed", "door-obstructed", "door-cut-through"}


class Site:
    """A study that is edited as the window does it, and built again after each edit."""

    def __init__(self, data, folder=Path()):
        self.data, self.path = copy.deepcopy(data), folder / "study.toml"
        self.building, self.findings = assemble(self.study)

    @property
    def study(self):
        return make_study(self.data, path=self.path)

    @property
    def floor(self):
        return self.building.floors[0]

    def do(self, edit, *arguments, **keys):
        """What the edit foresees must be what is then built."""
        works = Works(copy.deepcopy(self.data), self.building)
        result = edit(works, *arguments, **keys)
        self.data, self.notes = works.data, " ".join(works.notes)
        self.building, self.findings = assemble(self.study)
        assert not ALTERED & {finding.code for finding in self.findings}
        for foreseen, built in zip(works.building.floors, self.building.floors, strict=True) if works.is_exact else ():
            assert (foreseen.walkable ^ built.walkable).area < 0.05
            assert doors(foreseen) == doors(built)
        return result

    def refuses(self, words, edit, *arguments, **keys):
        with pytest.raises(InputError, match=words):
            edit(Works(copy.deepcopy(self.data), self.building), *arguments, **keys)

    def door(self, *at, level=0):
        found = doorways_on(self.building.floors[level])
        return next((thing for thing, door in found if door.line.dwithin(shapely.Point(at), 0.3)), None)

    def wall(self, *at):
        return wall_near(self.data, self.floor, np.array(at))

    def span(self, thing, axis):
        return pytest.approx(door_of(self.building, thing).line.bounds[axis::2], abs=0.002)

    def area(self, room):
        return pytest.approx(room_of(self.building, Thing("room", self.floor.name, room)).area.area, abs=0.02)

    def move(self, thing, *way):
        return self.do(move_things, [thing], np.array(way, float))[0]


def doors(floor):
    return {thing: (round(door.width, 2), door.leaves) for thing, door in doorways_on(floor)}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    drawings.office((made := tmp_path_factory.mktemp("things")) / "office.dxf")
    return made


@pytest.fixture
def office(folder):
    groups = [{"name": "staff", "room": "Office A", "count": 10}]
    return Site({"floors": [{"name": "ground", "drawing": "office.dxf"}], "groups": groups}, folder)


@pytest.fixture
def hall():
    floor = {"name": "ground", "walkable": HALL, "walls": [[[6, 0], [6, 6]]], "doorways": [[[6, 2], [6, 3]]]}
    floor["rooms"] = [{"name": "bar", "area": "POLYGON ((0 0, 6 0, 6 6, 0 6, 0 0))"}]
    ways = {"exits": [{"name": "out", "line": [[12, 2], [12, 3]]}], "doors": [{"name": "in", "line": [[6, 2], [6, 3]]}]}
    return Site({"floors": [floor], **ways})


@pytest.fixture
def storeys():
    """Each of three floors has an exit called "out", and the upper two are copies."""
    floors = [{"name": "ground", "walkable": HALL, "height": 3}, {"name": "level", "walkable": HALL, "repeat": 2}]
    landings = [{"floor": name, "line": [[0, 2], [0, 4]]} for name in ("ground", "level")]
    return Site(
        {
            "floors": floors,
            "exits": [{"name": "out", "floor": name, "line": [[12, 2], [12, 3]]} for name in ("ground", "level")],
            "stairs": [{"name": "main", "width": 2, "landings": landings}],
            "groups": [{"name": "guests", "floor": "ground", "count": 5, "exit": "out"}],
            "scenarios": [{"name": "a", "closed_exits": ["ground: out"]}, {"name": "b", "closed_stairs": ["main"]}],
        }
    )


def test_a_wider_exit_has_a_wider_opening_and_the_grid_gets_that_width(office):
    east = office.door(20, 5.2)
    office.do(set_door_width, east, 1.8)
    assert office.span(east, 1) == (4.3, 6.1)
    assert walks(office.floor, (19, 4.35), (19.95, 4.35))
    [limit] = [each for each in make_cases(office.study)[0].grid.layout.flow_limits if each.name == east.name]
    assert limit.width == 1.8
    office.refuses("room for 2.19 m", set_door_width, east, 2.3)
    office.do(set_door_width, east, 0.8)
    assert office.span(east, 1) == (4.8, 5.6)
    assert not walks(office.floor, (19.95, 4.75))


@pytest.mark.parametrize("width", ["wide", None, True, 0.2, float("nan"), [1]])
def test_a_width_that_is_none_is_refused(hall, width):
    hall.refuses("Type a length", set_door_width, hall.door(6, 2.5), width)


def test_a_door_is_shifted_clear_of_a_corner_and_stops_at_another_door(office):
    door = office.door(2.4, 4)
    office.do(set_door_width, door, 5)
    assert office.span(door, 0) == (0.105, 5.105)
    assert "shifted by 0.1" in office.notes
    office.do(set_door_width, door, 1)
    office.do(paste, office.do(copied, [door], [], "ground"), "ground")
    assert len(office.floor.doors) == 5
    office.refuses("room for", set_door_width, door, 4)


def test_a_moved_door_leaves_wall_behind_it(office):
    door, area = office.door(2.4, 4), office.floor.walkable.area
    office.move(door, 2, 0.1)
    assert office.span(door, 0) == (4, 4.9)
    assert (walks(office.floor, (2.4, 3), (2.4, 5)), walks(office.floor, (4.4, 3), (4.4, 5))) == (False, True)
    office.move(door, 1.5, -2)
    assert office.span(door, 1) == (1.45, 2.35)
    assert (walks(office.floor, (4.4, 3), (4.4, 5)), walks(office.floor, (5, 2), (7, 2))) == (False, True)
    assert office.floor.walkable.area == pytest.approx(area, abs=0.01)
    assert door_of(office.building, door).width == 0.85
    upper = int(door_of(office.building, door).line.coords[1][1] > 2)
    office.do(move_jamb, door, upper, np.array([6, 30]))
    assert office.span(door, 1) == (1.45, 3.895)
    office.refuses("floor on both sides", move_things, [door], np.array([-5.8, 0]))


def test_an_exit_goes_to_another_outer_wall_and_to_no_inner_one(office):
    east = office.door(20, 5.2)
    office.refuses("outer wall", move_things, [east], np.array([-2, 1.1]))
    office.move(east, -7, 6.7)
    assert office.span(east, 0) == (12.6, 13.6)
    assert office.door(20, 5.2) is None


def test_a_deleted_door_is_walled_up_even_after_it_was_moved(office):
    door = office.door(9.4, 4)
    office.move(door, 2, 0)
    office.do(delete_things, [door, office.door(15.4, 4)])
    assert "walled up" in office.notes
    assert "doors" not in office.data
    assert not any(walks(office.floor, (x, 3), (x, 5)) for x in (9.4, 11.4, 15.4))
    assert len(office.floor.doors) == 2
    assert door.name in next(each.message for each in office.findings if each.code == "plan-altered")


def test_a_doorway_is_shut_opened_and_given_settings(office):
    east, area = office.door(20, 5.2), office.floor.walkable.area
    office.do(state_thing, east)
    assert (office.floor.walkable.area, door_of(office.building, east).width) == (pytest.approx(area), 0.95)
    office.do(set_door_keys, east, self_closing=True)
    office.refuses("both sides", set_door_kind, east, "door")
    shut = office.do(set_door_kind, east, "opening")
    assert len(office.floor.exits) == 1
    office.do(set_door_kind, shut, "exit")
    assert (door_of(office.building, east).width, door_of(office.building, east).self_closing) == (0.95, True)
    inner = office.do(set_door_kind, office.door(9.4, 4), "opening")
    assert not walks(office.floor, (9.4, 3), (9.4, 5))
    office.do(set_door_kind, inner, "door")
    assert walks(office.floor, (9.4, 3), (9.4, 5))


def test_renaming_what_was_imported_is_followed(office):
    east = office.door(20, 5.2)
    office.data["groups"][0]["exit"] = east.name
    office.data["scenarios"] = [{"name": "a", "closed_exits": [east.name], "exits": [{"name": east.name, "leaves": 2}]}]
    office.refuses("Something else", rename_thing, east, office.door(0, 5.2).name)
    office.do(rename_thing, office.do(rename_thing, east, "side"), "east")
    office.do(rename_thing, Thing("room", "ground", "Office A"), "Library")
    assert office.data["groups"] == [{"name": "staff", "room": "Library", "count": 10, "exit": "east"}]
    assert office.data["scenarios"] == [
        {"name": "a", "closed_exits": ["east"], "exits": [{"name": "east", "leaves": 2}]}
    ]
    assert (office.door(20, 5.2).name, 5.79 * 3.79) == ("east", office.area("Library"))


def test_a_room_is_resized_and_deleted_but_never_lost_unnoticed(office):
    room = Thing("room", "ground", "Office A")
    office.do(set_side, room, 0, 4)
    assert office.area("Office A") == 4 * 3.79
    office.data["groups"][0]["room"] = "Office *"
    office.refuses("unnoticed", delete_things, [room])
    office.refuses("unnoticed", rename_thing, Thing("room", "ground", "Hall"), "Office D")
    office.data["groups"][0]["room"] = "Office A"
    office.do(delete_things, [room])
    with pytest.raises(InputError, match='unknown room "Office A"'):
        make_cases(office.study)


def test_an_imported_wall_is_moved_with_its_doors_and_rooms(office):
    wall = office.wall(5, 6.2)
    assert shape_of(office.data, office.building, wall).bounds == pytest.approx(
        (0.105, 6.295, 19.895, 6.505), abs=0.002
    )
    door = office.door(10, 6.4)
    wall = office.move(office.move(wall, 0.3, 0.6), 0, 0.4)
    reveals = 0.2 * (3 * 0.9 + 1.6 + 1)  # Those of the offices' doors and of the exits count as corridor.
    assert (19.79 * 3.19 + reveals, 19.79 * 4.39) == (office.area("Corridor"), office.area("Hall"))
    assert (walks(office.floor, (10, 5), (10, 9)), walks(office.floor, (5, 5), (5, 7.25))) == (True, True)
    assert not walks(office.floor, (5, 7.4))
    assert (office.door(10, 7.4), door_of(office.building, door).width) == (door, 1.7)
    office.refuses("run into another", move_things, [wall], np.array([0, 5]))
    office.refuses("in the way", move_things, [wall], np.array([0, -1.8]))


def test_walls_that_meet_a_moved_wall_still_reach_it(office):
    office.move(office.wall(5, 4.2), 0, 0.25)
    assert not walks(office.floor, (5, 4.05), (7, 4.05))
    assert office.area("Office B") == 6.79 * 4.04
    office.move(office.wall(5, 4.1), 0, -1)
    assert office.area("Office A") == 5.79 * 3.04
    assert not walks(office.floor, (5, 3.8), (7, 3.8))


def test_an_imported_wall_is_deleted_with_its_door_but_no_outer_one(office):
    area = office.floor.walkable.area
    office.do(delete_things, [office.wall(5.8, 2), office.wall(5, 6.2)])
    assert office.floor.walkable.area == pytest.approx(area + 0.21 * (3.79 + 19.79 - 1.8), abs=0.02)
    assert len(office.floor.doors) == 3
    office.refuses("no floor behind", delete_things, [office.wall(0.2, 2)])


def test_drawn_walls_carry_their_doors(hall):
    door = hall.door(6, 2.5)
    hall.do(set_door_width, door, 2)
    assert walks(hall.floor, (5, 1.55), (7, 1.55))
    wall = hall.move(hall.wall(6.1, 5), 2, 0)
    assert (hall.door(8, 2.5), hall.span(door, 1), 47.98) == (door, (1.5, 3.5), hall.area("bar"))
    assert (walks(hall.floor, (5, 5), (7.9, 5)), walks(hall.floor, (7, 5), (9, 5))) == (True, False)
    hall.refuses("too short", set_wall_length, wall, 3)
    hall.move(hall.wall(11.9, 5), 1, 0)
    assert (hall.door(13, 2.5).name, hall.floor.outline.area) == ("out", pytest.approx(78, abs=0.1))
    hall.do(delete_things, [wall])
    assert (hall.floor.doors, hall.floor.walkable.area) == ((), pytest.approx(78))


def test_a_door_on_one_of_several_floors_is_renamed_and_deleted_alone(storeys):
    ground, upper = storeys.door(12, 2.5), storeys.door(12, 2.5, level=2)
    storeys.do(set_door_width, upper, 2)
    assert [floor.exits[0].width for floor in storeys.building.floors] == [1, 2, 2]
    before = copy.deepcopy(storeys)
    storeys.do(rename_thing, upper, "bridge")
    assert storeys.data["groups"][0]["exit"] == ["out", "level 1: bridge", "level 2: bridge"]
    assert storeys.data["scenarios"][0]["closed_exits"] == ["out"]
    before.do(delete_things, [ground])
    assert "closed_exits" not in before.data["scenarios"][0]
    with pytest.raises(InputError, match='unknown exit, stair or door "ground: out"'):
        make_cases(before.study)
    scenario = {"closed_exits": "out"}
    set_lost(scenario, before.building, upper, lost=False)
    assert scenario == {"closed_exits": ["level 1: out"]}


def test_a_stair_is_changed_and_deleted(storeys):
    stair = storeys.do(rename_thing, Thing("stair", "ground", "main"), "west")
    assert storeys.data["scenarios"][1]["closed_stairs"] == ["west"]
    storeys.do(set_stair_width, stair, 1.5)
    storeys.do(set_served, stair, "level 2", serves=False)
    storeys.move(stair, 0, 1)
    [built] = storeys.building.stairs
    assert (built.width, [at.floor for at in built.landings]) == (1.5, ["ground", "level 1"])
    assert built.landings[1].door.line.bounds == (0, 3, 0, 5)
    storeys.do(set_served, stair, "level 2", serves=True)
    assert len(storeys.building.stairs[0].landings) == 3
    storeys.do(delete_things, [], [("stairs", 0)])
    assert (storeys.building.stairs, storeys.data["scenarios"][1]) == ((), {"name": "b"})


def test_an_edit_in_a_scenario_leaves_the_others_as_they_were(office):
    west, east = office.door(0, 5.2), office.door(20, 5.2)
    stored = office.data | {"scenarios": [{"name": "a", "closed_exits": [west.name]}, {"name": "b"}]}
    works = Works(as_in(stored, "b"), office.building, "b")
    set_door_width(works, east, 2)
    delete_things(works, [west])
    office.data = with_edit(stored, "b", works.data)
    assert office.data["scenarios"][0] == stored["scenarios"][0]
    widths = [sorted(way.width for way in case.building.floors[0].exits) for case in make_cases(office.study)]
    assert widths == [[0.95, 1.5], [2]]


def test_a_scenarios_wider_exit_follows_the_wall_that_the_study_moves(office):
    stored = office.data | {"scenarios": [{"name": "wide"}]}
    set_door_width(works := Works(as_in(stored, "wide"), office.building, "wide"), office.door(20, 5.2), 2)
    office.data = with_edit(stored, "wide", works.data)
    office.move(office.wall(19.8, 4.3), 1, 0)
    floor = Site(
        {key: value for key, value in as_in(office.data, "wide").items() if key != "scenarios"}, office.path.parent
    ).floor
    assert sorted(way.width for way in floor.exits) == [1.5, 2]
    assert walks(floor, (19, 4.25), (20.95, 4.25))


def test_the_picture_loses_the_lines_of_a_wall_that_is_gone(office):
    across = shapely.LineString([(5, 2), (7, 2)])
    assert office.floor.linework["walls"].intersects(across)
    office.do(delete_things, [office.wall(5.8, 2)])
    assert not office.floor.linework["walls"].intersects(across)


def test_things_and_tables_are_pasted_with_fresh_names(hall, storeys):
    text = hall.do(copied, [hall.wall(6, 5), hall.door(6, 2.5), Thing("room", "ground", "bar")], [], "ground")
    storeys.do(paste, text, "level 1")
    assert [len(floor.doors) for floor in storeys.building.floors] == [0, 1, 1]
    assert storeys.data["floors"][1]["walls"] == [[[6, 0], [6, 6]]]
    storeys.do(paste, storeys.do(copied, [], [("groups", 0), ("scenarios", 1), ("exits", 0)], "ground"), "ground")
    assert [each["name"] for key in ("groups", "scenarios") for each in storeys.data[key]] == [
        "guests",
        "guests 2",
        "a",
        "b",
        "b 2",
    ]
    first, second = storeys.floor.exits
    assert (second.name, second.width, first.line.distance(second.line)) == ("out 2", 1, pytest.approx(0.05))


@pytest.mark.parametrize(
    "text",
    [
        "",
        "Class 1\t30",
        "[[groups]]\nname = 'a'\ncount = 1",
        "evacapp_clipboard = 1",
        "evacapp_clipboard = 1\ngroups = 3",
        "evacapp_clipboard = 1\nplan = { walls = [[1]] }",
        "evacapp_clipboard = 1\nplan = { walls = [[[1, 1], [1, 1]]] }",
        "evacapp_clipboard = 1\nplan = { drawing = 'other.dxf' }",
        "evacapp_clipboard = 1\ngroups = [{ name = 'a', count = -1 }]",
        "evacapp_clipboard = 1\ngroups = [{ name = 'a', file = 'people.csv' }]",
        "evacapp_clipboard = 1\nscenarios = [{ name = 'a', exits = [3] }]",
    ],
)
def test_anything_else_on_the_clipboard_is_refused(hall, text):
    hall.refuses("copied", paste, text, "ground")


@pytest.mark.slow
def test_a_model_is_edited(tmp_path):
    model = Path(shutil.copy(Path(__file__).parents[2] / "floorplans/college/college.ifczip", tmp_path))
    site = Site(tomllib.loads(draft_study(model, study_path=tmp_path / "study.toml").text), tmp_path)
    way = Thing("exit", site.floor.name, site.floor.exits[0].name)
    site.do(set_door_width, site.do(rename_thing, way, "front"), 1.1)
    stair = site.do(rename_thing, Thing("stair", site.floor.name, "stair 1"), "north")
    site.do(set_stair_width, stair, 1.2)
    assert {each.name: round(each.width, 2) for each in site.building.stairs} == {"north": 1.2, "stair 2": 1.4}
    site.refuses("keeps its place", move_things, [stair], np.array([1, 0]))
    site.do(delete_things, [stair])
    assert [each.name for each in site.building.stairs] == ["stair 2"]
    assert "model-revised" not in {each.code for each in site.findings}
