"""Stairs and heights in the report and in `check`: the section, the plans, the snapshots and the tables."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from shapely import box

import evacapp
from evacapp.cli.section import planned_use
from evacapp.report.compose import compose
from evacapp.report.document.blocks import Figures
from evacapp.report.document.figures import Section
from evacapp.report.drawing.pictures import figures_png
from evacapp.report.figures import plans
from evacapp.report.figures.building_section import has_heights, section_of
from evacapp.report.sections.inputs import fire, heights
from evacapp.study.schema.fire import FireTable
from tests.cli.running import run, study_file
from tests.stairs.buildings import RISE, case, hall
from tests.studies import case_of, study_of

TOWER = """\
[[floors]]
name = "cellar"
elevation = -3
walkable = "POLYGON ((0 0, 10 0, 10 6, 0 6, 0 0))"
[[floors]]
name = "ground"
elevation = 0
walkable = "POLYGON ((0 0, 10 0, 10 6, 0 6, 0 0))"
[[floors]]
name = "plant"
elevation = 3
walkable = "POLYGON ((0 0, 10 0, 10 6, 0 6, 0 0))"
[[floors]]
name = "top"
elevation = 6
walkable = "POLYGON ((0 0, 10 0, 10 6, 0 6, 0 0))"
[[stairs]]
name = "main"
width = 1.2
exit_width = 1.1
landings = [
    { floor = "cellar", line = [[10, 2], [10, 2.9]] },
    { floor = "top", line = [[10, 2], [10, 2.9]] },
]
[[exits]]
name = "front"
floor = "ground"
line = [[0, 2], [0, 3.2]]
[[groups]]
name = "below"
floor = "cellar"
count = 7
[[groups]]
name = "level"
floor = "ground"
count = 5
[[groups]]
name = "above"
floor = "top"
count = 30
[[scenarios]]
name = "day"
[[scenarios]]
name = "the same"
"""


@pytest.fixture(scope="module")
def tower(tmp_path_factory):
    return evacapp.assess(evacapp.load(study_file(tmp_path_factory.mktemp("tower"), text=TOWER)), runs=2)


def raked():
    """A ramp rises by 1 m from x = 2 to 12, and the floor beyond it is as high."""
    ramp = {"name": "rake", "kind": "ramp", "area": box(2, 0, 12, 3), "top": [12, 1.5], "riser": 0.1, "tread": 1.0}
    return study_of(box(0, 0, 15, 3), {"out": [[0, 1], [0, 2]]}, [{"count": 5}], slopes=[ramp])


def test_the_section_counts_each_storey_and_exit(tower):
    outcome = tower.outcomes[0]
    for passages in (outcome.passages, planned_use(case(tower.study))):
        section = section_of(outcome.building, passages)
        (stair,) = section.stairs
        assert (stair.people, stair.storeys, stair.passed) == (37, ((-3, 0, 7), (0, 6, 30)), (3,))
        assert {(way.name, way.elevation, way.people) for way in section.exits} == {("front", 0, 5), ("main", 0, 37)}


def test_a_section_is_drawn_again_only_where_its_numbers_differ(tower):
    def sections(assessment):
        blocks = [block for block in compose(assessment).body if isinstance(block, Figures)]
        return [each for block in blocks for each in block.figures if isinstance(each, Section)]

    first, second = tower.outcomes
    passages = tuple(replace(use, people=2 * use.people) for use in second.passages)
    busier = replace(second, passages=passages, judgement=replace(second.judgement, verdict="not met"))
    assert len(sections(tower)) == 1
    assert [each.stairs[0].people for each in sections(replace(tower, outcomes=(first, busier)))] == [37, 74]
    assert figures_png(sections(tower), width=480, dpi=40).startswith(b"\x89PNG")


def test_a_rake_has_its_profile_and_a_level_floor_no_section():
    building = case(raked()).building
    (floor,) = section_of(building, ()).floors
    profile = shapely.union_all(floor.profile)
    assert profile.hausdorff_distance(shapely.LineString([(0, 0), (2, 0), (12, 1), (15, 1)])) < 0.11
    assert has_heights(building)
    assert not has_heights(case_of(box(0, 0, 5, 5), {"out": [[0, 1], [0, 2]]}, [{"count": 1}]).building)


def test_check_prints_the_section(tmp_path):
    lines = [" ".join(line.split()) for line in run("check", study_file(tmp_path, text=TOWER)).out.splitlines()]
    start = lines.index("6.00 top o")
    assert lines[start + 1 : start + 4] == ["| 30", "3.00 plant :", "|"]
    assert lines[start + 4 : start + 9] == [
        "0.00 ground ground > front: 5",
        "| main: 37",
        "| 7",
        "−3.00 cellar o",
        "people 37",
    ]


def test_everybody_is_in_one_snapshot_and_within_its_plan(tower):
    outcome, on_stairs = tower.outcomes[0], 0
    for moment in outcome.moments:
        shots = [plans.snapshot(outcome, moment, level) for level in range(4)]
        assert sum(len(shot.people) for shot in shots) == len(moment.person)
        on_stairs += np.count_nonzero(moment.level == 4)
        for shot in shots:
            ground = shapely.union_all([shot.floor.walkable, *(stair.footprint for stair in shot.stairs)])
            assert shapely.dwithin(ground, shapely.points(shot.people), 0.2).all()
    assert on_stairs > 10


def test_a_storey_is_painted_on_the_floor_that_it_leads_down_from():
    outcome = evacapp.assess(hall("dog-leg", {"count": 20}, storeys=2), runs=2).outcomes[0]
    overlays = [plans.overlay_of(outcome, "distance", [level]) for level in range(3)]
    (lowest,), (middle,) = (plans.plan_of(outcome.building, level).stairs for level in (0, 1))
    assert (lowest.leads_up, middle.leads_up, middle.parts[-1].top) == (True, False, pytest.approx(RISE))
    assert len(overlays[0].stair_values) < 20 < len(overlays[1].stair_values)
    assert overlays[1].stair_values.max() < overlays[2].stair_values.min() + 1
    assert shapely.dwithin(middle.footprint, shapely.points(overlays[1].stair_cells), 0.45).all()


def test_a_stair_has_its_own_width_and_not_its_doors(tower):
    (stair,) = plans.plan_of(tower.outcomes[0].building, 3).stairs
    assert (stair.widths, stair.is_assumed, stair.exit_width) == ((1.2,), True, None)
    assert plans.plan_of(tower.outcomes[0].building, 1).stairs[0].exit_width == 1.1


def test_the_tables_give_discharge_direction_and_rise(tower):
    (row,) = heights.stairs_table(tower.outcomes[0].building).rows
    assert row[:4] == ("main", "assumed", "cellar, top", "1.20")
    assert row[5] == "by its own exit, 1.1 m wide, at 0.00 m"
    (row,) = next(heights.within_floors(case(raked()).building, raked())).rows
    assert row[3:] == ("1 in 10.0", "0°", "1.00", "0.00 to 1.00")


def test_a_slice_over_a_rake_has_no_one_height():
    source = {"place": "stalls", "condition": "temperature", "quantity": "TEMPERATURE", "interval": 1.0, "until": 60.0}
    read = {"sources": [source | {"height": None}, source | {"height": 2.0}]}
    assert [row[3] for row in fire._sources(FireTable(fds="run.smv"), read, "").rows] == ["varies", "2.00"]
