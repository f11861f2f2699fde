"""A drawing that is assessed with no study: what its draft found is passed on, and too little floor is refused."""

from collections import Counter

import pytest

import evacapp
from evacapp.findings import InputError
from evacapp.study.io.study_file import make_study
from tests.importers.drawings import DOORS, Style, draw_office, new_sheet, save
from tests.importers.test_storeys import sheet


def test_the_drafts_findings_are_each_said_once(tmp_path):
    plan = sheet(tmp_path, {"title": "Ground floor", "is_ground": True}, {"title": "Typical floor 1-3"})
    assessment = evacapp.assess(evacapp.load(plan, people=20, time_limit=300), runs=1)
    said = Counter(finding.code for finding in assessment.findings)
    assert [said[code] for code in ("floor-repeated", "storeys-found", "height-guessed", "stair-guessed")] == [1] * 4
    evacapp.save_results(assessment, tmp_path / "out")
    assert "floor-repeated" in (tmp_path / "out" / "summary.json").read_text()


@pytest.mark.parametrize(
    ("has_exits", "names"), [(True, '"Level 2", "Level 3"'), (False, '"Level 1", "Level 2", "Level 3"')]
)
def test_a_refusal_names_every_floor_with_no_way_out(tmp_path, has_exits, names):
    plans = [{"title": f"Level {n}", "stair": False, "is_ground": has_exits and n == 1} for n in (1, 2, 3)]
    with pytest.raises(InputError, match=f"These floors have no way out: {names}"):
        evacapp.assess(evacapp.load(sheet(tmp_path, *plans), people=20), runs=1)


def test_people_are_not_all_put_in_the_one_room_that_has_an_exit(tmp_path):
    """Office A has 22 of the 224 m²."""
    draw_office(space := new_sheet(), Style(), [DOORS[2], *DOORS[4:], ((4.5, 0), (5.5, 0), -1, 1)])
    with pytest.raises(InputError, match=r"\(90 %\) have no way out"):
        evacapp.assess(evacapp.load(save(space, tmp_path / "plan.dxf"), people=20), runs=1)


@pytest.mark.parametrize("key", ["voids", "obstacles"])
@pytest.mark.parametrize("area", [[[0, 0], [4, 0], [4, 4]], "POLYGON ((0"])
def test_a_miswritten_polygon_is_explained(tmp_path, key, area):
    with pytest.raises(InputError, match=f'floors "a", {key}: .*POLYGON \\(\\(0 0, 8 0'):
        make_study({"floors": [{"name": "a", "drawing": "a.dxf", key: [area]}]}, path=tmp_path / "study.toml")
