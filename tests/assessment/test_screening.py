"""A screening result names each thing that is left to do, and is final once they are done."""

import json
import re

import ezdxf
import pytest
from pypdf import PdfReader
from shapely import box

import evacapp
from tests.cli.running import run
from tests.studies import study_from

TIMES = {"timeline": {"detection": 0, "pre_evacuation": 0}}
DOOR = [[0, 2], [0, 3]]


def reasons(floors, exits, **tables):
    group = {"name": "all", "floor": floors[0]["name"], "count": 5, "area": box(0, 0, 5, 5)}
    data = {"floors": floors, "exits": exits, "groups": [group]}
    return evacapp.assess(study_from(data | TIMES | tables), runs=1).screening


def test_a_sealed_stairwell_is_named_with_the_point_that_settles_it(tmp_path):
    drawing = ezdxf.new(units=6)
    for left, bottom, right, top in ((0, 0, 20, 10), (0.2, 0.2, 19.8, 9.8), (14, 3, 18, 7), (14.2, 3.2, 17.8, 6.8)):
        corners = box(left, bottom, right, top).exterior.coords[:4]
        drawing.modelspace().add_lwpolyline(corners, close=True, dxfattribs={"layer": "WALLS"})
    drawing.modelspace().add_line((0, 2), (0, 3), dxfattribs={"layer": "EXIT"})
    drawing.modelspace().add_line((5, 5), (6, 6), dxfattribs={"layer": "XYZ"})
    drawing.saveas(tmp_path / "plan.dxf")

    def assess(keys, *flags):
        (tmp_path / "study.toml").write_text(
            f'[[floors]]\nname = "ground"\ndrawing = "plan.dxf"\n{keys}\n[timeline]\ndetection = 0\n'
            '[[groups]]\nname = "a"\ncount = 5\npre_evacuation = 0\n[simulation]\nruns = 1\n'
        )
        printed = run("assess", tmp_path / "study.toml", "-o", tmp_path, *flags).out
        return printed, json.loads((tmp_path / "summary.json").read_text("utf-8"))["scenarios"][0]["screening_reasons"]

    tick, _ = assess("", "--no-report")[1]
    assert '"ground"' in tick
    assert "confirmed = true" in tick
    printed, [left] = assess("confirmed = true")
    assert f"screening only: {left}" in printed
    summary = " ".join(PdfReader(tmp_path / "report.pdf").pages[1].extract_text().split())
    assert left.partition(". ")[0].replace('"ground"', "“ground”") in summary
    assert "voids" not in summary
    point = re.search(r"voids: (\[.*\])", left)[1]
    assert assess(f"confirmed = true\nvoids = [{point}]", "--no-report")[1] == []


def test_a_sealed_space_with_no_drawing_is_settled_by_its_polygon():
    floor = {"name": "ground", "walkable": box(0, 0, 10, 10) | box(11, 0, 14, 3)}
    [left] = reasons([floor], [{"name": "out", "line": DOOR}])
    assert ("polygon" in left, "drawing" in left) == (True, False)
    assert not reasons([floor | {"voids": [box(11, 0, 14, 3)]}], [{"name": "out", "line": DOOR}])


def test_a_repeated_exit_is_named_and_no_drawing_is_blamed():
    floors = [{"name": "storey", "walkable": box(0, 0, 10, 10), "repeat": 2, "height": 3}]
    [left] = reasons(floors, [{"name": "out", "floor": "storey", "line": DOOR}])
    assert ('Exit "out"' in left, "drawing" in left) == (True, False)
    assert not reasons(floors, [{"name": f"out {n}", "floor": f"storey {n}", "line": DOOR} for n in (1, 2)])


@pytest.mark.parametrize(
    ("tables", "remedy"),
    [
        ({"timeline": {"pre_evacuation": 0}}, "State detection"),
        ({"timeline": {"detection": 0}}, "State pre_evacuation"),
        ({"simulation": {"flow": "measured"}}, 'flow = "design"'),
        ({"simulation": {"model": "sigma-paper"}}, 'model = "sigma"'),
    ],
)
def test_each_setting_that_makes_a_result_screening_has_its_remedy(tables, remedy):
    [left] = reasons([{"name": "ground", "walkable": box(0, 0, 6, 6)}], [{"name": "out", "line": DOOR}], **tables)
    assert remedy in left


def test_a_large_well_is_settled_by_stating_the_stairs_area():
    floors, well = [{"name": "first", "walkable": box(0, 0, 20, 6)}], box(12, 0, 20, 6)
    stair = {"name": "stair", "width": 1.2, "landings": [{"floor": "first", "line": [[12, 0], [12, 6]]}]}
    [left] = reasons(floors, [], stairs=[stair])
    assert "the stair's area" in left
    assert not reasons(floors, [], stairs=[stair | {"area": well}])
