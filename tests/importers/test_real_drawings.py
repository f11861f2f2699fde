"""Other people's drawings. Units, sizes and counts are those that were read off each drawing's own rendering."""

import json

import pytest

import evacapp
from evacapp.study.editing.draft import draft_study
from evacapp.study.io.study_file import make_study
from tests.cli.running import run
from tests.studies import SHARED, needs_shared

pytestmark = needs_shared
PLANS = SHARED / "plans"

# name: unit, size, exits, and the few lines that it needs
DRAWINGS = {
    "hall-and-offices": ("m", (50.5, 20.5), 1, {}),
    "house-us": ("in", (17.7, 14.3), 1, {}),
    "factory-chinese": ("mm", (75.8, 33.8), 3, {}),
    "dormitory-russian": ("mm", (59.6, 35.6), 5, {}),
    "library-auditorium": ("cm", (67.9, 70.6), 5, {}),
    "museum-basement": ("mm", (124, 36.5), 5, {}),
    "restaurant-one-layer": ("in", (39.9, 32.4), 2, {"outside": [[20, 24.8], [4, 24.5]]}),
    "pavilion-barcelona": ("m", (50.3, 21.4), 3, {"voids": ["POLYGON ((46 4, 51 4, 51 15, 46 15, 46 4))"]}),
    "workshop-librecad": ("cm", (23.8, 7.0), 3, {"doorways": [[[9.6, 3.66], [10.2, 3.66]]]}),
    "courtyard-house-spanish": ("m", (51.7, 19.3), 4, {"walls": [[[2101.87, 1136.4], [2101.87, 1155]]]}),
    "house-revit": (
        "mm",
        (18.2, 18.2),
        2,
        {
            "outside": [[0, 4.5], [16, -1]],
            "accept": [[7.8, -15.2], [12.3, -15.2]],
            "doorways": [[[10.2, -2.5], [11.6, -2.5]]],
        },
    ),
}


def drafted(name):
    plan = PLANS / f"{name}.dxf"
    draft = draft_study(plan, study_path=plan)
    return draft, [table.model_dump(exclude_unset=True) for table in draft.tables]


def assessed(floors, people, **tables):
    data = {"floors": floors, "groups": [{"name": "all", "count": people}], **tables}
    return evacapp.assess(make_study(data, path=PLANS / "study.toml"), runs=5).outcomes[0]


@pytest.mark.parametrize("name", DRAWINGS)
def test_a_drawing_imports_at_its_scale_and_is_assessed(name):
    unit, size, exits, settings = DRAWINGS[name]
    draft, [table] = drafted(name)
    outcome = assessed([table | settings], 40)
    left, bottom, right, top = outcome.building.floors[0].outline.bounds
    assert draft.units == unit
    assert (right - left, top - bottom) == pytest.approx(size, rel=0.06)
    assert (len(outcome.exits), outcome.unfinished_runs) == (exits, 0)
    assert outcome.time.mean > 39 / sum(use.capacity for use in outcome.exits) - 2


def test_five_storeys_on_one_sheet_can_be_joined_by_stated_stairs():
    draft, tables = drafted("school-five-storeys")
    assert [floor["size"] for floor in draft.as_json()["floors"]] == [pytest.approx([78.9, 55.4], rel=0.01)] * 5
    floors = [table | {"height": 3.2} for table in tables]
    lines = {"A": [[73.5, 193.4], [73.5, 195.6]], "B": [[126.8, 166.3], [128.7, 167.5]]}
    stairs = [
        {"name": name, "width": 2.2, "landings": [{"floor": table["name"], "line": line} for table in tables]}
        for name, line in lines.items()
    ]
    outcome = assessed(floors, 400, stairs=stairs)
    assert outcome.unfinished_runs == 0
    assert sum(use.people for use in outcome.exits) == 400


def test_a_missing_reference_is_named():
    result = run("import", PLANS / "university-missing-xref.dxf", "--json")
    understood = json.loads(result.out)
    assert (result.status, understood["units"]) == (0, "m")
    assert any("R-Bau_A_EG" in finding["message"] for finding in understood["findings"])


@pytest.mark.parametrize("name", ["not-a-plan-panel", "not-a-plan-ornament"])
def test_what_is_no_floor_plan_is_refused(name):
    result = run("import", PLANS / f"{name}.dxf", "--json")
    assert result.status == 2
    assert "no floor plan" in result.err


def test_seats_are_found_as_loose_lines():
    assert len(drafted("library-auditorium")[0].floors[0].seats) == 611


def test_shutters_are_offered_and_not_taken():
    assert len(drafted("factory-chinese")[0].floors[0].openings) == 2
