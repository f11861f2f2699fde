"""Stairs that are recognised in drawings, and storeys that are laid over one another and joined by them."""

import json
import math

import numpy as np
import pytest
import shapely
from shapely import affinity

import evacapp
from evacapp.building import Floor, Room
from evacapp.importers.recognition.alignment import lay_over
from evacapp.study.assembly.anchors import apply_anchors
from evacapp.study.editing.draft import draft_study
from tests.cli.running import run
from tests.importers.drawings import DOORS, Style, draw_office, new_sheet, on, save
from tests.studies import SHARED, codes, needs_shared

GOING, WIDTH, RISERS = 0.28, 1.2, 10
"""Two flights of ten risers, each 0.175 m by Blondel's rule, rise 3.5 m."""
LANES = 9.25, 10.65
"""The least y of each flight. They run east from x = 15.9, in the north-east corner of the hall."""


def flight(space, y, layer, risers=RISERS, x=15.9):
    for n in range(risers):
        space.add_line((x + n * GOING, y), (x + n * GOING, y + WIDTH), **on(layer))


def storey(number, layer="A-FLOR-STRS", *, stair=True):
    """The lowest plan has the exits, and shows only the start of the first flight, up to a break line."""
    space = new_sheet()
    draw_office(space, Style(), doors=DOORS[2 * bool(number) :])
    if stair and number:
        for y in LANES:
            flight(space, y, layer)
    elif stair:
        flight(space, LANES[0], layer, risers=5)
        space.add_line((17.1, LANES[0]), (17.7, LANES[0] + WIDTH), **on(layer))
    return space


def files(folder, *styles, layer="A-FLOR-STRS"):
    return [save(storey(n, layer), folder / f"level-{n}.dxf", style) for n, style in enumerate(styles)]


def drafted(*plans):
    return draft_study(*plans, study_path=plans[0].with_name("study.toml"))


@pytest.mark.parametrize("layer", ["A-FLOR-STRS", "A-WALL", "0", "PROJECTION"])
def test_a_dog_leg_joins_three_storeys_on_any_layer(tmp_path, layer):
    draft = drafted(
        *files(tmp_path, Style(), Style(shift=(1700.3, -40.7)), Style(unit="m", shift=(55, 0)), layer=layer)
    )
    found = draft.as_json()
    [stair] = found["stairs"]
    assert (stair["floors"], stair["width"], stair["joined"]) == (["level-0", "level-1", "level-2"], WIDTH, True)
    assert shapely.box(15.9, 9.25, 18.42, 11.85).contains(shapely.Point(stair["point"]))
    assert [floor["elevation"] for floor in found["floors"]] == [0, 3.5, 7]
    assert np.allclose([floor["shift"] for floor in found["floors"]], [(0, 0), (-1700.3, 40.7), (-55, 0)], atol=0.01)
    assert draft.stairs[0].built.path[0][:3] == pytest.approx((15.9, 9.85, 0), abs=0.02)


def test_the_drafted_study_runs_through_its_stair_and_is_screening_until_that_is_checked(tmp_path):
    study = tmp_path / "study.toml"
    result = run("import", *files(tmp_path, Style(), Style(shift=(30, 0))), "-o", study, "--json")
    assert json.loads(result.out)["stairs"][0]["name"] == "stair 1"
    people = '\n[[groups]]\nname = "upstairs"\nfloor = "level-1"\ncount = 150\n[simulation]\nflow_scatter = 0\n'
    text = study.read_text("utf-8") + people
    study.write_text(text.replace("height = 3.5", "height = 3.2"), "utf-8")
    outcome = evacapp.assess(evacapp.load(study), runs=2).outcomes[0]
    [flights] = [use for use in outcome.passages if use.kind == "stair"]
    assert flights.capacity == pytest.approx(0.863 * math.sqrt(GOING / 0.175) / 1.064 * (WIDTH - 0.3), rel=0.01)
    assert (flights.people, outcome.unfinished_runs) == (150, 0)
    assert outcome.building.stairs[0].path[-1][2] == 3.2
    assert any(finding.code == "stair-guessed" and finding.unconfirmed for finding in outcome.findings)
    study.write_text(text.replace("guessed = true", ""), "utf-8")
    assert "stair-guessed" not in codes(evacapp.assess(evacapp.load(study), runs=1).outcomes[0])


@pytest.mark.parametrize("turn", [90, 37])
def test_a_storey_that_is_drawn_turned_is_turned_back(tmp_path, turn):
    draft = drafted(*files(tmp_path, Style(), Style(turn=turn, shift=(80, 20))))
    assert draft.tables[1].turn == pytest.approx(360 - turn, abs=0.05)
    assert draft.floors[1].outline.hausdorff_distance(draft.floors[0].outline) < 0.25
    assert draft.stairs[0].built.path


def test_walls_that_share_nothing_are_not_sure_to_be_aligned():
    first, second = np.random.default_rng(1).uniform(0, 30, (2, 40, 2, 2))
    assert not lay_over(first, second).is_sure
    assert lay_over(first, first + 5).is_sure


def test_the_stair_of_an_upper_floor_alone_is_its_way_out(tmp_path):
    plan = save(storey(1), tmp_path / "upper.dxf")
    outcome = evacapp.assess(evacapp.load(plan, people=20), runs=1).outcomes[0]
    assert [(use.name, use.people) for use in outcome.exits] == [("stair 1", 20)]


def test_a_stair_that_the_next_plan_lacks_is_named_and_so_is_that_floor(tmp_path):
    plans = save(storey(0), tmp_path / "low.dxf"), save(storey(1, stair=False), tmp_path / "high.dxf")
    findings = {finding.code: finding for finding in drafted(*plans).findings}
    assert findings["stairs-unjoined"].place.floor == "low"
    assert findings["no-stair"].place.floor == "high"


@pytest.mark.parametrize("points_east", [True, False])
def test_an_arrow_shows_which_way_a_straight_flight_climbs(tmp_path, points_east):
    plans = []
    for number in range(2):
        flight(space := storey(number, stair=False), 9.0, "A-FLOR-STRS", risers=20, x=3)
        tail, tip = (3, 8.32)[:: 1 if points_east else -1]
        space.add_line((tail, 9.6), (tip, 9.6), **on("A-FLOR-STRS"))
        back = tip + math.copysign(0.25, tail - tip)
        space.add_lwpolyline([(back, 9.5), (tip, 9.6), (back, 9.7)], **on("A-FLOR-STRS"))
        plans.append(save(space, tmp_path / f"level-{number}.dxf"))
    assert drafted(*plans).stairs[0].built.path[0][0] == pytest.approx(tail, abs=0.02)


def test_tiles_hatching_and_a_few_steps_are_no_stair(tmp_path):
    space = storey(0, stair=False)
    for n in range(11):
        space.add_line((1 + 0.3 * n, 8), (1 + 0.3 * n, 11), **on("0"))
        space.add_line((1, 8 + 0.3 * n), (4, 8 + 0.3 * n), **on("0"))
        space.add_line((6 + 0.1 * n, 8), (6 + 0.1 * n, 9.5), **on("0"))
    flight(space, 9, "A-FLOR-STRS", risers=4, x=12)
    assert not drafted(save(space, tmp_path / "plan.dxf")).stairs


def test_a_spiral_and_a_bare_outline_are_stairs(tmp_path):
    space = storey(0, stair=False)
    for angle in range(0, 300, 20):
        tread = affinity.rotate(shapely.LineString([(4.15, 9), (5.15, 9)]), angle, origin=(4, 9))
        space.add_line(*tread.coords, **on("A-FLOR-STRS"))
    space.add_lwpolyline(shapely.box(12, 9, 17, 10.3).exterior.coords, **on("A-FLOR-STRS"))
    stairs = drafted(save(space, tmp_path / "plan.dxf")).as_json()["stairs"]
    assert sorted(stair["width"] for stair in stairs) == [1.0, 1.3]


@needs_shared
def test_a_real_school_runs_five_storeys_through_both_stairs():
    study = evacapp.load(SHARED / "plans/school-five-storeys.dxf", people=485)
    outcome = evacapp.assess(study, runs=1).outcomes[0]
    flights = [use for use in outcome.passages if use.kind == "stair"]
    assert (len(flights), outcome.unfinished_runs) == (8, 0)
    assert min(use.people for use in flights) > 0


def test_a_crossed_shaft_is_a_lift_and_no_stair_and_no_floor(tmp_path):
    space = storey(0, stair=False)
    space.add_lwpolyline(shapely.box(12, 9, 13.8, 11).exterior.coords, **on("A-FLOR-STRS"))
    for ends in (((12, 9), (13.8, 11)), ((12, 11), (13.8, 9))):
        space.add_line(*ends, **on("A-FLOR-STRS"))
    draft = drafted(save(space, tmp_path / "plan.dxf"))
    assert (draft.stairs, "lifts-guessed" in codes(draft)) == ((), True)
    assert not shapely.contains_xy(draft.floors[0].walkable, 12.9, 10.5)


def test_a_room_that_the_anchors_do_not_know_is_named():
    floor = Floor(
        "ground",
        shapely.box(0, 0, 8, 4),
        rooms=tuple(Room(f"room {n}", shapely.box(4 * n - 4, 0, 4 * n, 4), (4 * n - 2, 2)) for n in (1, 2)),
    )
    for anchors, named in (({"room 1": (2, 2)}, ["rooms-new"]), ({"room 1": (2, 2), "room 2": (6, 2)}, [])):
        assert [finding.code for finding in apply_anchors(floor, anchors, turn=0, shift=(0, 0))[1]] == named


@pytest.mark.parametrize("layer", ["A-FURN", "A-CLNG-GRID", "0"])
def test_shelves_or_joists_on_two_storeys_are_no_stair(tmp_path, layer):
    plans = []
    for number in range(2):
        flight(space := storey(number), 9.0, layer, risers=20, x=3)
        plans.append(save(space, tmp_path / f"level-{number}.dxf"))
    assert [round(stair["point"][0]) for stair in drafted(*plans).as_json()["stairs"]] == [17]


@pytest.mark.parametrize(("foot", "head"), [(2.6, 8.7), (8.7, 2.6)])
def test_up_and_down_are_written_at_the_foot_and_the_head(tmp_path, foot, head):
    plans = []
    for number, (word, x) in enumerate((("UP", foot), ("DN", head))):
        flight(space := storey(number, stair=False), 9.0, "0", risers=20, x=3)
        space.add_text(word, height=0.15).set_placement((x, 9.5))
        plans.append(save(space, tmp_path / f"level-{number}.dxf"))
    assert drafted(*plans).stairs[0].built.path[0][0] == pytest.approx(foot, abs=0.5)


@pytest.mark.parametrize(("upper", "is_doubted"), [("first", False), ("fifth", True), ("typical floor", True)])
def test_titles_that_skip_storeys_are_named(tmp_path, upper, is_doubted):
    plans = [save(storey(n), tmp_path / f"{name}.dxf") for n, name in enumerate(("ground", upper))]
    assert ("storeys-doubtful" in codes(drafted(*plans))) == is_doubted
