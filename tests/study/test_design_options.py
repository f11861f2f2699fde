"""Things are edited in a scenario and then in the study itself. The office is that of `test_things`."""

import copy

import numpy as np
import pytest
import shapely

from evacapp.building import Building
from evacapp.findings import InputError
from evacapp.study.assembly.building import assemble
from evacapp.study.editing.places import remove_floor
from evacapp.study.editing.scenario_changes import changes_of, put_back
from evacapp.study.editing.scenario_words import change_words
from evacapp.study.editing.scenarios import as_in, carry_over, overriding, with_edit
from evacapp.study.editing.things.clipboard import copied
from evacapp.study.editing.things.commands import delete_things, move_things
from evacapp.study.editing.things.doorways import set_door_keys, set_door_kind, set_door_width
from evacapp.study.editing.things.fittings import set_landing_width
from evacapp.study.editing.things.lookup import Thing, door_of
from evacapp.study.editing.things.names import rename_thing
from evacapp.study.editing.things.works import Works
from evacapp.study.io.study_file import patched
from tests.importers import drawings
from tests.study.test_things import HALL, Site

NORTH = np.array([0, 0.3])


class Options(Site):
    """A study with one scenario, which is edited too."""

    @property
    def option(self):
        return assemble(patched(self.study, self.study.scenarios[0]))[0]

    def do(self, edit, *arguments, **keys):
        before = self.data
        super().do(edit, *arguments, **keys)
        carry_over(before, self.data)
        return overriding(before, self.data)

    def try_out(self, edit, *arguments, **keys):
        edit(works := Works(as_in(self.data, "option"), self.option, "option"), *arguments, **keys)
        self.data = with_edit(self.data, "option", works.data)

    @property
    def changes(self):
        return list(changes_of(self.data, "option", self.building))

    @property
    def words(self):
        return [change_words(each, "", lambda change, key: f"{key} {change.now.get(key)}") for each in self.changes]


@pytest.fixture(scope="module")
def drawn(tmp_path_factory):
    drawings.office((folder := tmp_path_factory.mktemp("options")) / "office.dxf")
    return Options({"floors": [{"name": "ground", "drawing": "office.dxf"}], "scenarios": [{"name": "option"}]}, folder)


@pytest.fixture
def office(drawn):
    return copy.deepcopy(drawn)


def test_an_exit_that_a_scenario_deletes_stays_so_until_it_is_put_back(office):
    office.try_out(delete_things, [east := office.door(20, 5.2)])
    assert office.words == [f"{east.name} removed"]
    office.do(set_door_width, east, 1.8)
    assert (door_of(office.option, east), office.words) == (None, [f"{east.name} removed"])
    put_back(office.data, "option", *office.changes)
    assert (office.data["scenarios"], door_of(office.option, east).width) == ([{"name": "option"}], 1.8)


def test_a_door_that_a_scenario_deletes_leaves_no_hole_when_the_study_moves_its_wall(office):
    office.try_out(delete_things, [door := office.door(2.45, 4)])
    office.do(move_things, [office.wall(4, 3.9)], NORTH)
    assert door_of(office.option, door) is None
    assert not office.option.floors[0].walkable.covers(shapely.LineString([(2.45, 3), (2.45, 5)]))


def test_the_study_reaches_a_scenario_in_all_but_what_that_changes(office):
    office.try_out(set_door_keys, east := office.door(20, 5.2), self_closing=True)
    assert office.words == [f"{east.name}: self_closing True"]
    assert office.do(set_door_width, east, 1.8) == []
    assert (door_of(office.option, east).width, door_of(office.option, east).self_closing) == (1.8, True)
    office.try_out(set_door_width, east, 1.2)
    assert office.do(set_door_width, east, 1.5) == ["option"]


def test_a_door_keeps_the_use_that_a_scenario_gave_it(office):
    office.try_out(set_door_kind, door := office.door(2.45, 4), "exit")
    office.do(set_door_keys, door, leaves=2)
    assert door.name in [way.name for way in office.option.floors[0].exits]
    assert office.words == [f"{door.name}: now an exit, leaves 1"]
    put_back(office.data, "option", *office.changes)
    assert office.data["scenarios"] == [{"name": "option"}]


@pytest.mark.parametrize("chosen", [0, -1])
def test_a_wall_goes_back_with_its_doors(office, chosen):
    office.try_out(move_things, [office.wall(4, 3.9)], NORTH)
    assert office.words[0] == f"{office.door(2.45, 4).name}: moved by 0.30 m"
    assert office.words[-1] == "ground: walls changed"
    put_back(office.data, "option", office.changes[chosen])
    assert office.data["scenarios"] == [{"name": "option"}]


@pytest.mark.parametrize("is_amended", [False, True])
def test_a_stair_that_is_left_out_of_a_model_is_one_change(is_amended):
    data = {"floors": [{"name": "ground"}], "stairs": [{"name": "east", "protected": True}] * is_amended}
    without = {"without": [{"table": "stairs", "name": "east"}]} if is_amended else {}
    data["scenarios"] = [{"name": "option", "floors": [{"name": "ground", "removed_stairs": ["east"]}], **without}]
    with pytest.raises(InputError, match="Its name comes from the model"):
        rename_thing(Works(data, Building(())), Thing("stair", "ground", "east"), "west")
    [change] = changes_of(data, "option")
    put_back(data, "option", change)
    assert (change.kind, change.name, data["scenarios"]) == ("removed", "east", [{"name": "option"}])


def test_things_of_several_floors_are_not_copied_onto_one():
    floors = [{"name": name, "walkable": HALL} for name in ("ground", "first")]
    exits = [{"name": "out", "floor": floor["name"], "line": [[12, 2], [12, 3]]} for floor in floors]
    site = Site({"floors": floors, "exits": exits})
    site.refuses("several floors", copied, [site.door(12, 2.5, level=level) for level in (0, 1)], [], "ground")


def test_a_floor_with_chosen_layers_can_be_removed():
    data = {"floors": [{"name": name, "layers": {"doors": ["A-DOOR"]}} for name in ("ground", "first")]}
    remove_floor(data, 1)
    assert data == {"floors": [{"name": "ground", "layers": {"doors": ["A-DOOR"]}}]}


@pytest.mark.parametrize("by", [0.5, -0.5])
def test_a_partition_still_meets_a_drawn_wall_that_is_moved(by):
    site = Site({"floors": [{"name": "ground", "walkable": HALL, "walls": [[[0, 4], [12, 4]], [[5, 0], [5, 4]]]}]})
    site.move(site.wall(9, 4), 0, by)
    assert site.data["floors"][0]["walls"][1] == [[5, 0], [5, 4 + by]]


def test_a_door_onto_a_stair_gets_a_wider_opening(office):
    """Office A stands for the stair's well. Its door is x 2 to 2.9."""
    landings = [{"floor": "ground", "door": office.door(2.45, 4).name}, {"floor": "top", "line": [[0, 2], [0, 4]]}]
    floors = [office.data["floors"][0] | {"height": 3}, {"name": "top", "walkable": HALL}]
    site = Site({"floors": floors, "stairs": [{"name": "main", "width": 2, "landings": landings}]}, office.path.parent)
    set_landing_width(works := Works(site.data, site.building), ("stairs", 0, "landings", 0), 1.6)
    built = Site(works.data, office.path.parent).building
    door = built.stairs[0].landings[0].door
    assert (door.width, door.line.bounds[::2]) == (1.6, pytest.approx((1.65, 3.25), abs=0.002))
    assert built.floors[0].walkable.buffer(0.005).covers(door.line)
    assert not built.floors[0].walkable.intersects(shapely.Point(3, 2))
