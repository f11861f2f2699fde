"""The axonometric view, the scenarios' sentences and plans, the fire's charts, and the labels of stairs."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import shapely

import evacapp
from evacapp.building import Building
from evacapp.fire.tenability import Readings, TimeSeries
from evacapp.report.drawing.fonts import Fonts
from evacapp.report.drawing.pictures import figures_png
from evacapp.report.figures.axonometric_view import axonometric_of
from evacapp.report.figures.building_section import axonometric
from evacapp.report.figures.plans import plan_of
from evacapp.report.sections.inputs.fire import conditions
from evacapp.report.sections.inputs.scenarios import scenarios
from evacapp.report.words.scenario_sentences import change_sentences
from evacapp.scenario.hazard.condition_history import condition_history
from evacapp.scenario.zones import Zone
from evacapp.study.assembly.building import assemble
from evacapp.study.editing.scenario_changes import ScenarioChange
from evacapp.study.glossary import keys_of, table_at
from evacapp.study.io.study_file import read_study
from evacapp.study.schema.distributions import Distribution
from evacapp.study.schema.fire import FireTable
from evacapp.study.schema.study import NAMED_LISTS, SINGLE_TABLES

ROOT = Path(__file__).parents[2]
HALL = """\
[[floors]]
name = "ground"
walkable = "POLYGON ((0 0, 12 0, 12 6, 0 6, 0 0))"
rooms = [
    { name = "shop", area = "POLYGON ((0 0, 6 0, 6 6, 0 6, 0 0))" },
    { name = "store", area = "POLYGON ((6 0, 12 0, 12 6, 6 6, 6 0))" },
]
[[exits]]
name = "front"
line = [[0, 2], [0, 3.2]]
[[exits]]
name = "back"
line = [[12, 2], [12, 3]]
[[groups]]
name = "staff"
room = "shop"
count = 4
pre_evacuation = 10
[[scenarios]]
name = "later"
groups = [{ name = "staff", pre_evacuation = { distribution = "uniform", min = 20, max = 40 } }]
[[scenarios]]
name = "wider"
closed_exits = "back"
exits = [{ name = "front", line = [[0, 1.7], [0, 3.5]] }, { name = "side", line = [[3, 0], [4, 0]] }]
groups = [{ name = "staff", room = "store" }]
[[scenarios]]
name = "walled"
without = [{ table = "exits", name = "back" }]
floors = [{ name = "ground", walls = [[[8, 0], [8, 3]]] }]
[[scenarios]]
name = "fire"
fire = { table = "fire.csv", interpolate = true }
"""
FIRE = "room,time,visibility,temperature\nshop,0,30,20\nshop,200,30,100\nstore,0,30,20\nstore,200,30,30\n"
TOWER = """\
[[floors]]
name = "ground"
walkable = "POLYGON ((0 0, 10 0, 10 6, 0 6, 0 0))"
height = 3
[[floors]]
name = "level"
repeat = 5
height = 3
walkable = "POLYGON ((0 0, 10 0, 10 6, 0 6, 0 0))"
[[stairs]]
name = "main"
width = 1.4
landings = [{ floor = "ground", line = [[10, 2], [10, 2.9]] }, { floor = "level", line = [[10, 2], [10, 2.9]] }]
[[exits]]
name = "front"
floor = "ground"
line = [[0, 2], [0, 3.2]]
[[groups]]
name = "all"
count = 1
floor = "ground"
"""


@pytest.fixture(scope="module")
def assessed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hall")
    (folder / "study.toml").write_text(HALL)
    (folder / "fire.csv").write_text(FIRE)
    evacapp.save_results(evacapp.assess(read_study(folder / "study.toml"), runs=2), folder / "out")
    return evacapp.load_results(folder / "out")


@pytest.fixture(scope="module")
def tower(tmp_path_factory):
    (path := tmp_path_factory.mktemp("tower") / "study.toml").write_text(TOWER)
    return assemble(read_study(path))[0]


def written(monkeypatch, figure):
    lines = []
    monkeypatch.setattr(Fonts, "draw", lambda _self, _canvas, _x, _y, text, *_, **__: lines.append(text))
    figures_png([figure], width=480, dpi=10)
    return lines


def test_a_scenarios_changes_are_sentences(assessed):
    said = {name: changes.split("\n") for name, _, changes in list(scenarios(assessed))[1].rows}
    assert said["later"] == [
        "Group “staff” is changed: the pre-movement time is a distribution (uniform, 20–40 s) instead of 10 s."
    ]
    assert said["wider"] == [
        "Exit “back” is lost.",
        "Exit “front” is changed: the clear width is 1.80 m instead of 1.20 m.",
        "Exit “side” is added: the clear width is 1.00 m.",
        "Group “staff” is changed: the room is “store” instead of “shop”.",
    ]
    assert said["walled"] == ["Exit “back” is removed.", "Floor “ground” is changed: its walls are altered."]


def test_only_a_change_in_plan_has_a_plan(assessed):
    plans = list(scenarios(assessed))[2].figures
    marks = {plan.title: {(each.kind, each.label): each.shape for each in plan.changes} for plan in plans}
    assert {title: set(each) for title, each in marks.items()} == {
        "wider": {("lost", "back"), ("changed", "front"), ("changed", "side"), ("people", "staff")},
        "walled": {("lost", "back"), ("changed", "")},
        "fire": {("fire", "shop")},
    }
    assert marks["wider"]["people", "staff"].bounds == pytest.approx((6, 0, 12, 6))
    assert marks["walled"]["changed", ""].bounds == pytest.approx((8, 0, 8, 3), abs=0.15)
    assert figures_png(plans, width=480, dpi=10, columns=2)


def example_of(key):
    if key.table:
        return [{name: example_of(inner) for name, inner in keys_of(key.table).items()}]
    if Distribution in key.leaves:
        return {"distribution": "normal", "mean": 2, "sd": 0.1, "min": 1, "max": 3}
    if key.name in ("line", "former_line"):
        return [[0, 0], [0, 7.77]]
    return key.choices[0] if key.choices else True if bool in key.leaves else 2 if {int, float} & key.leaves else "x"


@pytest.mark.parametrize("table", [*NAMED_LISTS, *SINGLE_TABLES])
def test_every_key_that_a_scenario_can_change_comes_out_in_words(table):
    for name, key in keys_of(table_at((table,))).items():
        if name not in ("name", "former_line", "anchors") and (name, table) not in (
            ("floor", t) for t in ("exits", "doors", "refuges")
        ):
            change = ScenarioChange("changed", table, "it", {"name": "it"}, {"name": "it", name: example_of(key)})
            words = " ".join(change_sentences(change, Building((), ())))
            assert re.search(": |^In ", words), name
            assert not re.search(r"[_=\[\]{}]|7\.77,", words), words


def test_the_fire_is_charted_against_its_limits(assessed):
    """The shop passes 60 °C half way from 20 °C at ignition to 100 °C at 200 s. Nobody enters the store."""
    (block,) = conditions(assessed, assessed.outcomes[-1])
    visibility, heat = block.figures
    assert (visibility.title, heat.title, heat.y_label) == ("shop: Visibility", "shop: Temperature", "Temperature, °C")
    rset, aset, limit = heat.marks
    assert (aset.value, limit.value, limit.axis) == (pytest.approx(100, abs=1), 60, "y")
    assert 10 < rset.value < 25
    assert np.interp(100, heat.series[0].x, heat.series[0].y) == pytest.approx(60, abs=0.5)
    assert list(conditions(assessed, assessed.outcomes[0])) == []


def test_a_thinned_history_keeps_a_peak_and_each_points_own_crossing():
    times, heat = np.arange(1001.0), np.full((1001, 3), 20.0)
    heat[500, 0], heat[800:, 1] = 90, 70
    patch = np.arange(3), Readings(np.arange(3), {"temperature": TimeSeries(times, heat)})
    zones = [Zone("floor", "ground", None, np.arange(4))]
    history = condition_history(FireTable(fds="a.smv"), [patch], zones, np.array([499, 799, np.inf, np.inf]))
    values = history.values["temperature"][:, history.column[:3]]
    assert (values.max(axis=0).tolist(), history.column[3], len(history.times)) == ([90, 70, 20], -1, 200)
    assert history.times[(values[:, :2] > 60).argmax(axis=0)] == pytest.approx([500, 800], abs=8)


def test_a_result_of_the_first_format_does_without_the_fires_history():
    old = evacapp.load_results(ROOT / "tests/formats/1")
    assert list(conditions(old, old.outcomes[1])) == []
    assert "Exit “street” is lost." in list(scenarios(old))[1].rows[1][2]
    assert figures_png(next(axonometric(old)).figures, width=480, dpi=10)


def test_the_axonometric_view_stacks_alike_floors_and_hides_no_other(tower, monkeypatch):
    view = axonometric_of(tower, np.array([1.0, 0.0]))
    ground, *above = (each.shape for each in view.shapes if each.role in ("floor", "storey"))
    assert len(above) == 5
    assert not shapely.intersects(ground, above).any()
    assert {"ground", "level 1 to level 5", "3.00 m to 15.00 m", "front", "main"} <= set(written(monkeypatch, view))


def test_a_stair_is_labelled_with_its_own_width_and_not_its_doors(tower, monkeypatch):
    plan = plan_of(tower, 1, detailed=True)
    lines = written(monkeypatch, plan)
    assert "1.40 m wide, down" in lines
    assert not any("0.90" in line for line in lines)
    assert "door 0.90 m" in written(monkeypatch, replace(plan, stairs=()))


def test_an_escalator_is_labelled_with_the_way_that_it_runs(monkeypatch):
    metro = assemble(read_study(ROOT / "floorplans/metro/study.toml"))[0]
    lines = written(monkeypatch, plan_of(metro, 1, detailed=True))
    assert {"runs up", "runs down → stopped → runs up", "escalator, 1.00 m wide"} <= set(lines)
    assert "1.00 m wide, down" not in lines
