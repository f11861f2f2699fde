"""Where stairs discharge, long climbs, and the check of connections."""

import math

import numpy as np
import pytest
from shapely import box

import evacapp
from evacapp.findings import InputError
from tests.faults.cases import loaded, warning
from tests.stairs.buildings import FLIGHTS, RISE, WIDTH, K, capacity, case, hall
from tests.studies import codes, engineering_models, records, steady_flow, study_from, total_times

DOOR = [[10, 4], [10, 5.2]]
STOREY = FLIGHTS + 4 * WIDTH
"""The walk (m) of one storey of a stair with no shape: its flights, and two landings of twice its width."""


def tower(elevations, people, *, served=None, exits=(), **stair):
    """Floors of 10 by 10 m that are named by their elevations, and a stair on their east side."""
    floors = [{"name": f"{z:g}", "elevation": z, "walkable": box(0, 0, 10, 10)} for z in elevations]
    landings = [{"floor": f"{z:g}", "line": DOOR} for z in served or elevations]
    return study_from(
        {
            "floors": floors,
            "exits": [{"name": f"exit {z:g}", "floor": f"{z:g}", "line": [[0, 2], [0, 8]]} for z in exits],
            "stairs": [{"name": "stair", "width": WIDTH, "landings": landings, **stair}],
            "groups": [{"name": f"at {z:g}", "floor": f"{z:g}", **group} for z, group in people.items()],
        }
    )


ALONE = {"positions": [[9.8, 4.6]], "speed": 1.0}


@pytest.mark.parametrize(
    ("name", "by_hand"), [("basement-no-climb", 260), ("stair-no-descent", 370), ("stepped-aisle-uphill", 312)]
)
def test_studies_that_were_too_short(name, by_hand):
    assert total_times(case(loaded(name)), runs=3).mean() == pytest.approx(by_hand, rel=0.06)


@pytest.mark.parametrize(
    ("keys", "storeys"), [({}, 3), ({"discharge": "3.5"}, 2), ({"exit_drop": RISE}, 1), ({"discharge": "-3.5"}, 4)]
)
def test_the_exit_is_at_ground_level_unless_stated(keys, storeys):
    made = case(tower([-RISE, RISE, 7, 10.5], {10.5: ALONE}, served=[10.5], exit_width=1.2, **keys))
    assert total_times(made, runs=3).mean() == pytest.approx(storeys * STOREY / (K / 1.4), rel=0.05)
    assert ("exit-off-ground" in codes(made)) == bool(keys)


@engineering_models
@pytest.mark.parametrize("shape", [None, "dog-leg"])
@pytest.mark.parametrize("has_ground_floor", [False, True])
def test_a_basement_climbs_and_an_upper_floor_descends_to_one_exit(model, shape, has_ground_floor):
    keys = {"shape": shape, "start": [11.2, 3.95], "direction": 0} if shape else {}
    crowds = {-RISE: {"count": 45}, RISE: {"count": 60}}
    made = case(tower([-RISE, *[0] * has_ground_floor, RISE], crowds, exit_width=2.0, protected=True, **keys))
    out, group = records(made, model=model)[0].out, made.population.sample(1, 0).group
    flows = [steady_flow(out[group == n]) for n in (0, 1)]
    assert flows == pytest.approx([capacity("dog-leg", up=True), capacity("dog-leg", up=False)], rel=0.08)


def test_both_hand_methods_climb_from_a_basement():
    down, up = (
        evacapp.assess(tower(sorted([0, z]), {z: {"count": 200}}, exits=[0]), runs=1).outcomes[0] for z in (RISE, -RISE)
    )
    for outcome, is_up in ((down, False), (up, True)):
        queue = next(segment for segment in outcome.calculations[0].segments if "queue" in segment.name)
        assert queue.time == pytest.approx(200 / capacity("dog-leg", up=is_up), rel=0.01)
        assert any(("stair up" if is_up else "stair down") in each.name for each in outcome.calculations[1].segments)
        assert outcome.bottlenecks[0].capacity == pytest.approx(capacity("dog-leg", up=is_up), rel=0.01)


@engineering_models
def test_a_long_climb_slows_to_three_quarters_and_a_long_descent_does_not(model):
    """Fresh for 10 m of rise, and tiring evenly up to 30 m: the mean pace there is ln(4/3) / 0.25 of the fresh one."""
    keys = {"flights": 1, "landing_length": 0}
    seconds_a_metre = math.hypot(1, 0.279 / 0.178) / (K / 1.4)
    down, up = (
        total_times(case(tower([0, 50], {start: ALONE}, exits=[50 - start], **keys)), model=model)[0] - 10
        for start in (50, 0)
    )
    assert down == pytest.approx(50 * seconds_a_metre, rel=0.03)
    assert up == pytest.approx((10 + 20 * math.log(4 / 3) / 0.25 + 20 / 0.75) * seconds_a_metre / 0.75, rel=0.03)


def test_a_protected_stair_may_be_left_at_its_discharge():
    study = tower([-RISE, 0, RISE, 7], {7: ALONE}, exits=[-RISE], protected=True, discharge="0")
    doors = {each.name: each.one_way for each in case(study).grid.layout.flow_limits}
    assert (doors["stair at 0"], doors["stair at 3.5"]) == (0, 1)


def test_a_discharge_that_the_stair_does_not_serve_is_refused():
    with pytest.raises(InputError, match='discharges at "0", but has no landing there'):
        case(tower([0, RISE, 7], {7: ALONE}, served=[RISE, 7], exits=[RISE], discharge="0"))


def test_a_sound_building_has_no_finding():
    assert not codes(case(tower([-RISE, 0, RISE, 7], {-RISE: ALONE, 7: ALONE}, exits=[0])))


def test_a_landing_in_a_sealed_pocket_is_named():
    made = case(loaded("landing-sealed-off"))
    assert 'stair "east stair" at (23.00, 4.60) on floor "first"' in warning(made, "landing-cut-off")
    assert '"east stair"' in warning(made, "stair-unusable")
    assert "west" not in warning(made, "landing-cut-off") + warning(made, "stair-unusable")


def test_a_clock_that_stops_upstairs_names_the_floor_below():
    assert '"main stair" has a landing on "first" and none on "ground"' in warning(
        case(loaded("stair-one-landing")), "stair-as-exit"
    )
    assert "90.0 m above ground level" in warning(case(tower([90], {90: ALONE})), "stair-as-exit")


@pytest.mark.parametrize(("z", "words"), [(7, "7.0 m above"), (-7, "7.0 m below")])
def test_an_exit_far_from_the_ground_is_named(z, words):
    assert words in warning(case(tower([z], {z: ALONE}, exits=[z])), "exit-off-ground")


def test_a_floor_that_a_stair_misses_is_named_and_its_landings_are_walked():
    made = case(tower([0, RISE, 7], {7: ALONE}, served=[0, 7], exits=[0]))
    assert 'passes "3.5"' in warning(made, "stair-passes-floor")
    assert total_times(made, runs=3).mean() == pytest.approx(10 + 2 * STOREY / (K / 1.4), rel=0.05)


def test_a_stair_to_no_exit_is_named():
    study = tower([0, RISE, 7], {0: ALONE}, served=[RISE, 7], exits=[0])
    assert '"stair" leads to no exit' in warning(case(study), "stair-unusable")


def test_a_storey_that_is_not_over_the_one_below_is_named():
    floors = [{"name": f"floor {n}", "height": RISE, "walkable": box(60 * n, 0, 60 * n + 10, 10)} for n in (0, 1)]
    landings = [{"floor": f"floor {n}", "line": np.add(DOOR, (60 * n, 0)).tolist()} for n in (0, 1)]
    exits = [{"name": "out", "floor": "floor 0", "line": [[0, 2], [0, 8]]}]
    stairs = [{"name": "stair", "width": WIDTH, "landings": landings}]
    made = case(hall("", {"count": 5}, floors=floors, stairs=stairs, exits=exits))
    assert '"floor 1" does not lie over "floor 0"' in warning(made, "storey-apart")
    assert "60 m apart" in warning(made, "landings-apart")


@pytest.mark.parametrize(
    ("floors", "is_doubted"),
    [
        ({"basement": 0, "ground": 4}, True),
        ({"Ground floor": 42}, True),
        ({"level 2": 8}, True),
        ({"basement": -4}, False),
    ],
)
def test_site_elevations_or_none_put_the_ground_in_doubt(floors, is_doubted):
    data = {
        "floors": [{"name": name, "elevation": z, "walkable": box(0, 0, 10, 10)} for name, z in floors.items()],
        "stairs": [
            {"name": "s", "width": 1.2, "exit_width": 1.2, "landings": [{"floor": f, "line": DOOR} for f in floors]}
        ],
        "groups": [{"name": "people", "count": 5}],
    }
    assert (
        any(each.code == "ground-in-doubt" and each.unconfirmed for each in case(study_from(data)).findings)
        == is_doubted
    )


def test_stairs_that_pass_through_each_other_are_named():
    one = {"name": "A", "width": WIDTH, "shape": "straight", "flights": 1, "floors": ["floor 0", "floor 1"]}
    for y, clash in ((0, True), (1.3, False)):
        stairs = [one | {"start": [0, 0], "direction": 0}, one | {"name": "B", "start": [5.486, y], "direction": 180}]
        assert ("stairs-clash" in codes(case(hall("", {"count": 5}, stairs=stairs)))) == clash


def test_a_shape_with_too_high_a_flight_is_named():
    study = tower([0, 10], {10: ALONE}, exits=[0], shape="dog-leg", start=[11.2, 3.95], direction=0)
    assert "rises 5.0 m" in warning(case(study), "flights-too-few")


def test_a_door_across_a_flight_is_refused():
    with pytest.raises(InputError, match="lies across its flights"):
        case(tower([RISE], {RISE: ALONE}, exit_width=1.2, shape="dog-leg", start=[11.2, 4], direction=180))
