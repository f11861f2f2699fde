"""The scorer of `benchmarks.drawings`, on a sheet worked out by hand.

It is in centimetres, with two storeys 50 m apart. The upper plan is turned by 90°, so that its stair at (55, 4) m comes
to (-4, 55), and a shift of (9, -51) lays that over the lower one at (5, 4).
"""

import pytest

from benchmarks.drawings.scoring import Tally, score

TRUTH = {
    "units": "cm",
    "storeys_on_sheet": 2,
    "exits": [[200, 0], [1200, 0]],
    "stairs": [[500, 400], [5500, 400]],
}
UPPER = {"name": "upper", "exits": [], "turn": 90, "shift": [9, -51]}


def draft(exits=(2, 12), stairs=((5, 4),), findings=(), upper=(UPPER,), **rest):
    doors = [{"line": [[x - 0.5, 0], [x + 0.5, 0]]} for x in exits]
    return {
        "units": "cm",
        "floors": [{"name": "ground", "exits": doors}, *upper],
        "stairs": [{"floors": ["ground", "upper"], "point": point} for point in stairs],
        "findings": list(findings),
    } | rest


def warning(code, *points, severity="warning"):
    return {"code": code, "severity": severity, "place": {"floor": "ground"}, "values": {"points": points}}


def test_a_right_draft_has_no_error():
    result = score(TRUTH, draft())
    assert (result.unit_right, result.storeys_right, result.errors) == (True, True, [])
    assert result.exits == result.stairs == Tally(true=2, found=2, false=0)


@pytest.mark.parametrize(("x", "tally"), [(13.6, Tally(2, 2, 0)), (13.8, Tally(2, 1, 1))])
def test_an_exit_is_found_within_its_reach(x, tally):
    assert score(TRUTH, draft(exits=(2, x))).exits == tally


@pytest.mark.parametrize(("y", "tally"), [(6.9, Tally(2, 2, 0)), (7.1, Tally(2, 0, 1))])
def test_a_stair_is_found_within_its_reach(y, tally):
    assert score(TRUTH, draft(stairs=[(5, y)])).stairs == tally


def test_one_exit_does_not_find_two():
    assert score(TRUTH | {"exits": [[150, 0], [250, 0]]}, draft(exits=[2])).exits == Tally(2, 1, 0)


def test_unknown_exits_and_garden_doors_are_not_false():
    assert score(TRUTH | {"exits": None}, draft()).exits == Tally()
    assert score(TRUTH | {"other_ways_out": [[2000, 0]]}, draft(exits=(2, 12, 20))).exits == Tally(2, 2, 0)


@pytest.mark.parametrize(
    ("exits", "finding", "silent"),
    [
        ([2], warning("openings-offered", (12, 0)), []),
        ([2], warning("openings-offered", (20, 0)), ["missed exit"]),
        ([2], warning("openings-offered", (12, 0), severity="info"), ["missed exit"]),
        ([2], warning("rows-cramped", (12, 0)), ["missed exit"]),
        ([], warning("no-exit"), []),
        ([2, 12, 20], warning("exit-guessed", (20, 0)), []),
        ([2, 12, 20], warning("exit-guessed", (2, 0), (20, 0)), ["false exit"]),
    ],
)
def test_an_error_is_silent_unless_a_warning_singles_it_out(exits, finding, silent):
    assert score(TRUTH, draft(exits=exits, findings=[finding])).silent == silent


def test_a_lost_storey_loses_its_stair():
    result = score(TRUTH, draft(upper=(), findings=[warning("storeys-found")]))
    assert (result.storeys_right, result.silent) == (False, ["storeys", "missed stair"])


def test_a_wrong_unit_is_the_only_error():
    assert score(TRUTH, draft(units="mm")).silent == ["unit"]
    assert score(TRUTH, draft(units="mm", findings=[warning("units-doubtful")])).silent == []


@pytest.mark.parametrize(("scale", "right"), [(7.5, True), (7.0, False), (None, False)])
def test_a_free_scale_is_right_within_a_tenth(scale, right):
    truth = TRUTH | {"units": "no real unit: about 7.9 m to 1"}
    assert score(truth, draft(units="m", scale=scale)).unit_right is right


def test_a_storey_said_to_have_no_stair_excuses_only_its_own():
    upper = UPPER | {"rooms": [{"anchor": [0, 4]}, {"anchor": [12, 4]}], "doors": []}
    finding = warning("no-stair") | {"place": {"floor": "upper"}}
    result = score(TRUTH, draft(stairs=(), upper=[upper], findings=[finding]))
    assert result.errors == ["missed stair at (500, 400), silent", "missed stair at (5500, 400)"]
