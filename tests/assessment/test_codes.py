"""The code checks test what they claim, in every scenario, and say what they leave out."""

import json

import numpy as np
import pytest
from pypdf import PdfReader
from shapely import box

import evacapp
from evacapp.assessment.codes.rules import CODES
from tests.cli.running import run
from tests.studies import codes, study_from, study_of

FLOOR = box(0, 0, 30, 20)
WEST, EAST = [[0, 9], [0, 10.5]], [[30, 9], [30, 10.5]]


def upstairs(code, people, width, *, lines=(WEST, EAST), storeys=1, exit_width=1.5, **tables):
    """Floors above ground, with stairs behind doors of 1.5 m."""
    foot = {"exit_width": exit_width, "exit_drop": 4} if exit_width else {}
    stairs = [
        {"name": name, "width": width, "protected": True, "landings": [{"floor": "up", "line": line}], **foot}
        for name, line in zip("AB", lines, strict=False)
    ]
    floors = [{"name": "up", "elevation": 4, "height": 3, "repeat": storeys, "walkable": FLOOR}]
    data = {"floors": floors, "stairs": stairs, "groups": [{"name": "all", "floor": "up", "count": people}]}
    return evacapp.assess(study_from(data | {"checks": {"code": code, "hand_calculation": False}} | tables), runs=1)


def level(code, exits, people=100, **tables):
    return evacapp.assess(study_of(FLOOR, exits, [{"count": people}], checks={"code": code}, **tables), runs=1)


def passed(assessment):
    return all(floor.passed for floor in assessment.floor_exits)


@pytest.mark.parametrize(
    ("code", "width", "each"),
    [
        ("adb", 0.75, 0),  # Table 3.1: 800 mm for 50 people, 1,000 for 150, 1,100 for 220.
        ("adb", 0.8, 50),
        ("adb", 1.0, 150),
        ("adb", 1.1, 220),
        ("adb", 1.4, 280),  # 200 w
        ("ibc", 1.1, 0),  # under 44 in
        ("ibc", 1.118, 147),  # 7.6 mm a person
        ("ibc", "44 in", 146),  # 0.3 in a person
        ("nfpa", "48 in", 160),
        ("nfpa", 1.1, 0),
        ("nfpa", 1.2, 157),
    ],
)
def test_a_stair_holds_what_its_own_width_allows(code, width, each):
    [floor] = upstairs(code, 200, width).floor_exits
    rest = 200 if code == "adb" else 100
    assert (floor.capacity, floor.capacity_without_largest, floor.passed) == (2 * each, each, each >= rest)


@pytest.mark.parametrize("code", [None, "ibc"])
def test_a_stair_counts_for_no_more_than_the_door_of_its_enclosure(code):
    """Each stair of 1.5 m is behind a door of 0.9 m, which passes 1.3 × 0.6 people/s and holds 900 / 5.1 people.

    The western enclosure has a cupboard, whose door is no way in.
    """
    walls = [[[0, 7], [3, 7], [3, 13], [0, 13]], [[30, 7], [27, 7], [27, 13], [30, 13]], [[0, 11.5], [3, 11.5]]]
    lines = [[[3, 9], [3, 9.9]], [[27, 9], [27, 9.9]], [[1, 11.5], [1.9, 11.5]]]
    floors = [{"name": "up", "elevation": 4, "walkable": FLOOR, "walls": walls, "doorways": lines}]
    doors = [{"name": f"door {number}", "line": line} for number, line in enumerate(lines)]
    [floor] = upstairs(code, 200, 1.5, floors=floors, doors=doors).floor_exits
    assert (floor.exits, floor.width, floor.flow_without_largest) == pytest.approx((2, 1.8, 0.78))
    assert (floor.capacity, floor.capacity_without_largest) == ((352, 176) if code else (None, None))


def test_the_flow_onto_a_stair_is_that_of_its_flights():
    """Its door of 1.5 m would pass 1.56 people/s. SFPE gives 1.01 a metre for steps of 178 by 279 mm."""
    assert upstairs(None, 200, 1.2).floor_exits[0].flow_without_largest == pytest.approx(1.01 * 0.9, rel=0.01)


@pytest.mark.parametrize("code", ["ibc", "nfpa"])
def test_a_door_in_inches_holds_one_person_for_each_fifth_of_an_inch(code):
    widths = (0.809625, 0.8128, 0.9144, 1.1176)  # 31 7/8, 32, 36 and 44 in
    assert [CODES[code].door_capacity(width) for width in widths] == [0, 160, 180, 220]


def test_a_stair_that_stands_as_its_floors_exit_is_held_to_its_width():
    assert upstairs("adb", 100, 0.8, exit_width=None).floor_exits[0].capacity == 100


@pytest.mark.parametrize(("code", "each"), [("adb", 50), ("ibc", 176)])
def test_a_stair_holds_no_more_than_its_exit(code, each):
    """0.9 m is under Approved Document B's 1,000 mm, and takes 900 / 5.1 people by the IBC."""
    assert upstairs(code, 200, 1.5, exit_width=0.9).floor_exits[0].capacity_without_largest == each


@pytest.mark.parametrize(("people", "right"), [(49, True), (50, False)])
def test_the_ibc_allows_a_stair_of_36_inches_for_under_50_people(people, right):
    assert passed(upstairs("ibc", people, 0.92)) == right


@pytest.mark.parametrize(("each", "right"), [(100, True), (101, False)])
def test_a_stair_holds_all_its_storeys_at_once_by_approved_document_b(each, right):
    """Table 3.2: a stair of 1,100 mm that serves three floors holds 220 + 2 × 40 = 300 people."""
    groups = [{"name": f"on {n}", "floor": f"up {n}", "count": each} for n in (1, 2, 3)]
    assert passed(upstairs("adb", 0, 1.1, storeys=3, groups=groups)) == right


@pytest.mark.parametrize("code", ["adb", "ibc", "nfpa"])
def test_exits_side_by_side_are_one(code):
    [floor] = level(code, {"a": [[0, 2], [0, 3.5]], "b": [[0, 4], [0, 5.5]]}).floor_exits
    assert (floor.passed, floor.capacity_without_largest) == (False, 0)


@pytest.mark.parametrize(("gap", "right"), [(17.9, False), (18.1, True)])
def test_two_exits_must_be_half_the_diagonal_apart(gap, right):
    assert np.hypot(30, 20) / 2 == pytest.approx(18.03, abs=0.01)
    assert passed(level("ibc", {"a": [[1, 0], [2, 0]], "b": [[2 + gap, 0], [3 + gap, 0]]})) == right


@pytest.mark.parametrize(("apart", "right"), [(6, False), (16, True)])
def test_a_choice_of_ways_45_degrees_apart_must_be_within_18_metres(apart, right):
    """Exits d apart subtend 45° up to 1.21 d from their wall: 7 and 19 m, on a floor that is 30 m deep."""
    exits = {name: [[0, y - 0.5], [0, y + 0.5]] for name, y in (("a", 10 - apart / 2), ("b", 10 + apart / 2))}
    assert passed(level("adb", exits)) == right


@pytest.mark.parametrize(("width", "right"), [(0.8, False), (0.82, True)])
def test_an_inner_door_on_the_way_out_has_a_least_width(width, right):
    floors = [{"name": "ground", "walkable": FLOOR - box(10, 0, 10.2, 9) - box(10, 9 + width, 10.2, 20)}]
    doors = [{"name": "inner", "line": [[10.1, 9], [10.1, 9 + width]]}]
    result = level("ibc", {"east": EAST}, 40, floors=floors, doors=doors)
    assert (result.code_checks[0].meets_code, "door-below-code" not in codes(result)) == (right, right)


def test_every_scenario_is_checked_by_its_own_people_doors_and_limits():
    scenarios = [
        {"name": "as drawn"},
        {"name": "fuller", "groups": [{"name": "group 1", "count": 301}]},
        {"name": "one shut", "closed_exits": ["east"]},
        {"name": "short walks", "checks": {"travel_limit": 10}},
    ]
    result = level("adb", {"west": WEST, "east": EAST}, scenarios=scenarios, losses={"exits": True})
    summary = result.summary()["code_checks"]
    assert [check["passed"] for check in summary] == [True, False, False, False]
    assert "each way out is lost in turn" in summary[0]["not_tested"][-1]
    warned = [(f.values["scenario"], f.code) for f in result.findings if f.code in ("exits-too-few", "travel-too-long")]
    assert warned == [("fuller", "exits-too-few"), ("one shut", "exits-too-few"), ("short walks", "travel-too-long")]


def test_the_travel_limit_holds_outside_the_named_rooms():
    floors = [{"name": "ground", "walkable": FLOOR, "rooms": [{"name": "lobby", "area": box(0, 8, 4, 12)}]}]
    study = study_of(FLOOR, {"west": WEST}, [{"count": 5}], floors=floors, checks={"travel_limit": 20})
    [far] = evacapp.assess(study, runs=1).code_checks[0].too_far
    assert far.metres == pytest.approx(np.hypot(30, 9.5), abs=0.6)


def test_narrow_stairs_fail_beside_the_result_with_what_is_not_tested(tmp_path):
    stairs = "".join(
        f'[[stairs]]\nname = "{name}"\nwidth = 0.8\nexit_width = 1.5\nexit_drop = 4\nprotected = true\n'
        f'landings = [{{ floor = "first", line = [[0, {y}], [0, {y + 1.5}]] }}]\n'
        for name, y in (("A", 2), ("B", 4))
    )
    (tmp_path / "study.toml").write_text(
        f'[[floors]]\nname = "first"\nelevation = 4\nwalkable = "{FLOOR.wkt}"\n{stairs}'
        '[[groups]]\nname = "a"\ncount = 290\n[checks]\ncode = "adb"\n[simulation]\nruns = 2\n'
    )
    printed = run("assess", tmp_path / "study.toml", "-o", tmp_path).out
    page = " ".join(PdfReader(tmp_path / "report.pdf").pages[1].extract_text().split())
    for text in (printed, page):
        assert "fail the check by Approved Document B" in text
        assert "Not tested by the code check" in text
    [check] = json.loads((tmp_path / "summary.json").read_text("utf-8"))["code_checks"]
    assert (check["passed"], check["floor_exits"][0]["capacity"], len(check["not_tested"])) == (False, 100, 1)
    assert evacapp.load_results(tmp_path).code_checks[0].floors[0].faults
