"""Exported models against their labels, where those are at hand."""

import json
from pathlib import Path

import pytest

import evacapp
from evacapp.study.editing.draft import draft_study
from evacapp.study.io.any_file import open_study

FOLDER = Path(__file__).parents[4] / "shared" / "ifc"
MODELS = json.loads((FOLDER / "models.json").read_text("utf-8")) if FOLDER.is_dir() else []
QUICK = ("duplex", "fzk-haus", "lantern-hollow", "derived-4x3-offset", "text2bim")
CASES = [
    pytest.param(each, id=each["file"], marks=() if each["file"].startswith(QUICK) else pytest.mark.slow)
    for each in MODELS
]


@pytest.mark.parametrize("truth", CASES)
def test_floors_areas_and_ways_out(truth):
    path = FOLDER / truth["file"]
    draft = draft_study(path, study_path=path)
    for storey in truth["storeys"]:
        z = storey["elevation"] - truth["storeys"][0]["elevation"] + draft.floors[0].elevation
        [floor] = [each for each in draft.floors if abs(each.elevation - z) < 0.2]
        assert floor.walkable.area == pytest.approx(storey["area"], rel=0.1)
    is_cut_off = any(each.code in ("sealed-space", "storey-sealed") for each in draft.findings)
    assert not (is_cut_off and truth["connected"]["all_rooms"])
    assert is_cut_off or truth["stairs"] or len(truth["storeys"]) == 1
    if truth["stairs"]:
        study = open_study(path, people=20)
        assert 10 < evacapp.assess(study, runs=3).outcomes[0].time.mean < 150
