"""A new format needs a reader and nothing else: here, a made-up one of two storeys and a stair."""

import json

import pytest
from shapely import LineString, box

import evacapp
from evacapp.building import Building, Door, Floor, Landing, Stair
from evacapp.findings import Finding, InputError
from evacapp.gui.backend import preview
from evacapp.importers import BuildingReader, ImportedBuilding, StoreySource, drawing_patterns, formats
from evacapp.study.assembly.building import assemble
from tests.cli.running import run
from tests.studies import study_from

HALL = box(0, 0, 20, 10)
LANDING = LineString([(0, 4), (0, 5.2)])
EXIT = Door("front", LineString([(20, 4), (20, 6)]), 2.0)


class TowerReader(BuildingReader):
    """A file holds the elevation of each storey by its name. All are one hall, and the lowest has the exit."""

    suffixes = (".tower",)

    def discover(self, path):
        return self.read([StoreySource(name, path) for name in json.loads(path.read_text())])

    def read(self, sources):
        levels = json.loads(sources[0].path.read_text())
        floors = tuple(
            Floor(each.name, HALL, HALL, levels[each.name], exits=(EXIT,) * (each.name == min(levels, key=levels.get)))
            for each in sources
        )
        landings = tuple(Landing(name, Door(name, LANDING, 1.2)) for name in levels)
        guess = Finding("stair-guessed", "warning", "The stair is a guess.", unconfirmed=True)
        building = Building(floors, (Stair("west", 1.2, 0.178, 0.279, landings, 2.4),))
        return ImportedBuilding(building, tuple(sources), (guess,), has_elevations=True)


@pytest.fixture
def tower(tmp_path, monkeypatch):
    monkeypatch.setattr(formats, "READERS", [*formats.READERS, TowerReader()])
    (path := tmp_path / "house.TOWER").write_text('{"street": 1.0, "loft": 5.2}')
    return path


def study(tower, street=None, loft=None, **tables):
    floors = [
        {"name": name, "drawing": str(tower), **(keys or {})} for name, keys in (("street", street), ("loft", loft))
    ]
    return study_from({"floors": floors, "groups": [{"name": "all", "floor": "loft", "count": 100}], **tables})


def test_a_study_is_assessed_as_if_the_building_had_been_typed(tower):
    """The stair passes 1.01 × (1.2 − 0.3) people a second, so 100 take 110 s, and the last then has 35 m to walk."""
    floors = [{"name": name, "walkable": HALL, "elevation": z} for name, z in (("street", 1.0), ("loft", 5.2))]
    landings = [{"floor": floor["name"], "line": list(LANDING.coords)} for floor in floors]
    typed = study(
        tower,
        floors=floors,
        stairs=[{"name": "west", "width": 1.2, "landings": landings}],
        exits=[{"name": "front", "floor": "street", "line": list(EXIT.line.coords)}],
    )
    read, stated = (evacapp.assess(each, runs=3).outcomes[0] for each in (study(tower), typed))
    assert [floor.elevation for floor in read.building.floors] == pytest.approx([1.0, 5.2])
    assert 110 < read.time.mean < 155
    assert read.time.mean == pytest.approx(stated.time.mean)


def test_the_file_is_assessed_with_no_study(tower):
    [outcome] = evacapp.assess(evacapp.load(tower, people=40), runs=2).outcomes
    assert (outcome.people, outcome.unfinished_runs, len(outcome.building.stairs)) == (40, 0, 1)


def test_the_command_and_the_window_draft_a_study_of_it(tower):
    assert run("import", tower, "-o", tower.with_name("draft.toml")).status == 0
    building, _ = assemble(evacapp.load(tower.with_name("draft.toml")))
    assert [[landing.floor for landing in stair.landings] for stair in building.stairs] == [["street", "loft"]]
    assert preview.draft_text(None, tower, tower.with_name("draft.toml")).count('drawing = "house.TOWER"') == 2
    assert "*.tower" in drawing_patterns()


def test_the_study_overrides_its_heights_and_stairs(tower):
    landings = [{"floor": name, "line": [[5, 0], [7, 0]]} for name in ("street", "loft")]
    building, _ = assemble(study(tower, {"height": 3}, stairs=[{"name": "west", "width": 2, "landings": landings}]))
    assert [floor.elevation for floor in building.floors] == [1, 4]
    assert [stair.width for stair in building.stairs] == [2]


def test_a_stated_wall_shuts_its_exit(tower):
    assert assemble(study(tower, {"walls": [[[20, 0], [20, 10]]]}))[0].floors[0].exits == ()


@pytest.mark.parametrize(("street", "loft"), [(False, False), (True, False), (False, True), (True, True)])
def test_a_guess_about_the_whole_stands_until_every_floor_is_confirmed(tower, street, loft):
    [guess] = assemble(study(tower, {"confirmed": street}, {"confirmed": loft}))[1]
    assert guess.unconfirmed == (not (street and loft))


def test_a_stair_to_a_storey_that_is_left_out_is_no_exit(tower):
    with pytest.raises(InputError, match='stair "west" names the unknown floor "street"'):
        assemble(study(tower, floors=[{"name": "loft", "drawing": str(tower)}]))
