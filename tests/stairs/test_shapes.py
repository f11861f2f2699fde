"""Each shape of stair against the walk along its middle and SFPE's capacity, and what its footprint does."""

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import box

from evacapp.assessment.codes.floor_exits import floor_exits
from evacapp.ensemble.replay import replay
from evacapp.ensemble.simulator import Simulator
from evacapp.findings import InputError
from evacapp.models.catalogue import prepare
from tests.stairs.buildings import (
    FLIGHTS,
    LEVEL_WALK,
    RISE,
    SHAPES,
    WIDTH,
    K,
    capacity,
    case,
    hall,
    landing_times,
    point,
)
from tests.studies import codes, engineering_models, records, steady_flow, study_from, total_times

each_shape = pytest.mark.parametrize("shape", SHAPES)
both_ways = pytest.mark.parametrize("up", [False, True], ids=["down", "up"])


@each_shape
@both_ways
@engineering_models
def test_one_person_takes_the_time_of_the_walk_along_the_middle(shape, up, model):
    angle = 37 * SHAPES.index(shape) + 11 * up
    made = case(hall(shape, {"positions": [point(-4, -4, angle)], "speed": 1.0}, up=up, angle=angle))
    times = [landing_times(made, record) for record in records(made, model=model, runs=8 if model == "sigma" else 1)]
    by_hand = (FLIGHTS + LEVEL_WALK[shape]) / (K / 1.4 * (0.75 if up else 1))
    assert np.mean([each["0"] - each["1"] for each in times]) == pytest.approx(by_hand, rel=0.05)


@each_shape
@both_ways
def test_a_crowd_flows_at_the_capacity(shape, up):
    made = case(hall(shape, {"count": 120}, up=up, angle=23 * SHAPES.index(shape)))
    assert steady_flow(landing_times(made, records(made)[0])["0"]) == pytest.approx(capacity(shape, up=up), rel=0.05)


@pytest.mark.parametrize("model", ["continuum", "social-force"])
@both_ways
def test_a_crowd_flows_at_the_capacity_in_the_continuous_models(model, up):
    made = case(hall("winding", {"count": 60}, up=up, angle=31))
    flow = steady_flow(landing_times(made, records(made, model=model)[0])["0"])
    assert flow == pytest.approx(capacity("winding", up=up), rel=0.05)


@settings(max_examples=12, deadline=None, derandomize=True)
@given(
    shape=st.sampled_from(["dog-leg", "open-well", "winding", "spiral"]),
    well=st.floats(0.3, 1.6),
    width=st.floats(0.9, 1.6),
    angle=st.floats(0, 360),
    turn=st.sampled_from(["left", "right"]),
    up=st.booleans(),
    model=st.sampled_from(["sigma", "continuum", "social-force"]),
)
def test_nobody_crosses_the_well(shape, well, width, angle, turn, up, model):
    keys = {"well": well, "width": width, "turn": turn}
    made = case(hall(shape, {"count": 20}, up=up, angle=angle, storeys=2, stair=keys))
    axis = (width + well) / 2 * (1 if turn == "left" else -1)
    # The well runs on from the first riser for at least 0.5 m, except in a spiral, whose newel is round.
    ends = [point(0, axis, angle), point(0 if shape == "spiral" else 0.5, axis, angle)]
    void = shapely.MultiPoint(ends).convex_hull.buffer(well / 2 - 0.03, cap_style=1 if shape == "spiral" else 2)
    seen = np.full((20, 3), np.nan)
    for moment in replay(Simulator(made, prepare(model, made)), 0, step=0.25, until=300):
        now = made.grid.layout.places.of(moment.level, moment.xy)
        before, seen[moment.person] = seen[moment.person], now
        assert not shapely.intersects_xy(void, *now[:, :2].T).any()
        assert not (np.abs(now - before) > (1.5, 1.5, 0.7)).any()
    assert not len(moment.person)
    assert np.allclose(seen[:, 2], 0)


@each_shape
def test_a_stair_is_stated_once_and_left_at_any_level(shape):
    exits = [{"name": "bridge", "floor": "floor 1", "line": [[16, 0], [16, 4]]}]
    groups = [{"name": name, "floor": name, "count": 30} for name in ("floor 0", "floor 3")]
    made = case(hall(shape, {}, storeys=3, exits=exits, groups=groups))
    counts = {floor: len(times) for floor, times in landing_times(made, records(made)[0]).items()}
    assert counts == {"0": 30, "1": 60, "2": 0, "3": 30}


def test_floors_share_a_stair_as_stated():
    groups = [{"name": name, "floor": name, "count": 150} for name in ("floor 1", "floor 2")]
    made = case(hall("dog-leg", {}, storeys=2, groups=groups, stair={"floor_share": 0.7}))
    record = records(made)[0]
    leaving = np.argsort(record.out)[50:170]
    assert np.mean(made.population.sample(1, 0).group[leaving] == 0) == pytest.approx(0.7, abs=0.06)


@pytest.mark.parametrize(("widths", "narrowest"), [({"floor 1": 1.0}, 1.0), ({"floor 1": 2.0}, 1.6)])
def test_the_narrowest_storey_on_the_way_governs(widths, narrowest):
    made = case(hall("dog-leg", {"count": 200}, storeys=2, stair={"width": 1.6, "widths": widths}))
    assert steady_flow(records(made)[0].out) == pytest.approx(K / 1.064 * (narrowest - 0.3), rel=0.05)


def test_the_footprint_is_taken_out_of_the_floors():
    """Two flights of 1.75 m rise, a half landing and a well of 0.1 m."""
    depth = RISE / 2 * 0.279 / 0.178 + WIDTH
    for floor in case(hall("dog-leg", {"count": 1})).building.floors:
        assert (box(-8, -8, 16, 12) - floor.walkable).bounds == pytest.approx((0, -0.6, depth, 1.9), abs=1e-3)


def test_two_scissor_stairs_share_a_shaft_and_carry_twice_the_flow():
    run, floors = RISE * 0.279 / 0.178, [f"floor {n}" for n in range(3)]
    one = {"name": "A", "width": WIDTH, "shape": "scissor", "flights": 1, "floors": floors}
    stairs = [one | {"start": [0, 0], "direction": 0}, one | {"name": "B", "start": [run, 1.3], "direction": 180}]
    made = case(hall("scissor", {"count": 240, "exit_shares": {"A": 0.5, "B": 0.5}}, storeys=2, stairs=stairs))
    assert steady_flow(records(made)[0].out) == pytest.approx(2 * capacity("scissor", up=False), rel=0.05)
    assert not codes(made)


def _transfer(checks=None, **group):
    """A stair from the top to a transfer floor, 20 m of corridor, and another stair down to its own exit."""
    floors = [
        {"name": "transfer", "elevation": RISE, "walkable": box(0, 0, 20, 2.5)},
        {"name": "top", "elevation": 2 * RISE, "walkable": box(8, -4, 20, 6)},
    ]
    shape = {"width": WIDTH, "shape": "dog-leg", "protected": True}
    stairs = [
        shape | {"name": "high", "start": [20, 0.6], "direction": 0, "floors": ["transfer", "top"]},
        shape | {"name": "low", "start": [0, 1.9], "direction": 180, "floors": "transfer", "exit_width": 1.2},
    ]
    groups = [{"name": "g", "floor": "top", **group}]
    return case(study_from({"floors": floors, "stairs": stairs, "groups": groups, "checks": checks or {}}))


def test_a_stair_hands_over_to_another_by_a_corridor():
    on_stairs = 2 * (FLIGHTS + LEVEL_WALK["dog-leg"]) + WIDTH
    made = _transfer(positions=[[18, 1.9]], speed=1.0)
    assert total_times(made, runs=5).mean() == pytest.approx(2 + 20 + on_stairs / (K / 1.4), rel=0.05)
    assert not codes(made)


def _enclosed(door, **stair):
    """Three storeys west of a dog-leg, whose floor landings end at x = −1.2."""
    floors = [{"name": f"floor {n}", "height": RISE, "walkable": box(-15, -6, door, 6)} for n in range(3)]
    landings = [{"floor": floor["name"], "line": [[door, 0.2], [door, 1.1]]} for floor in floors]
    groups = [{"name": "people", "floor": "floor 1", "count": 120}]
    exits = [{"name": "out", "floor": "floor 0", "line": [[-15, -3], [-15, 3]]}]
    keys = {"floors": [], "landings": landings} | stair
    return case(hall("dog-leg", {}, storeys=2, stair=keys, floors=floors, groups=groups, exits=exits))


@pytest.mark.parametrize("door", [-1.2, -1.4, -3.0])
def test_a_door_onto_a_landing_holds_the_flow_wherever_it_stands(door):
    assert steady_flow(records(_enclosed(door))[0].out) == pytest.approx(1.3 * (0.9 - 0.3), rel=0.05)


def test_a_door_far_from_its_stair_is_refused():
    with pytest.raises(InputError, match=r"4\.8 m from the stair"):
        _enclosed(-6.0)


def test_a_stair_cuts_no_door_through_a_wall():
    with pytest.raises(InputError, match=r'stair "stair" reaches its floor at .* no open floor'):
        _enclosed(-1.4, floors=["floor 0", "floor 1", "floor 2"], landings=[])


def _by_path(path, **keys):
    stairs = [{"name": "stair", "width": WIDTH, "floors": ["floor 0", "floor 1"], "path": path, **keys}]
    return case(hall("", {"count": 150}, stairs=stairs))


def test_a_path_may_turn_and_change_width():
    made = _by_path([[0, 0, 0, 2.0], [3, 0, 1.75], [4, 0, 1.75], [4, 1, 1.75, 1.0], [4, 4, RISE]])
    assert steady_flow(records(made)[0].out) == pytest.approx(K / 1.064 * 0.7, rel=0.05)


def test_a_path_that_is_steeper_than_its_steps_is_slower():
    made = _by_path([[0, 0, 0], [3.5, 0, RISE]], riser=0.178, tread=0.279)
    assert steady_flow(records(made)[0].out) == pytest.approx(0.863 / 1.064 * 0.9, rel=0.05)
    assert "stair-steeper" in codes(made)


def test_a_path_that_stops_short_of_a_floor_is_refused():
    with pytest.raises(InputError, match=r'no end and no landing at the height of floor "floor 1", 3\.5 m'):
        _by_path([[0, 0, 0], [5, 0, 3.0]])


@pytest.mark.parametrize("shape", ["straight", "L", "dog-leg"])
def test_open_landings_stay_floor_and_change_no_flow(shape):
    groups = [{"name": name, "floor": name, "count": 80} for name in ("floor 1", "floor 2")]
    closed, opened = (
        case(hall(shape, {}, storeys=2, groups=groups, stair={"open_landings": flag})) for flag in (False, True)
    )
    assert opened.building.floors[1].walkable.area > closed.building.floors[1].walkable.area + 2 * WIDTH**2
    assert steady_flow(records(opened)[0].out) == pytest.approx(capacity(shape, up=False), rel=0.05)


def test_a_path_is_stretched_to_its_floors():
    made = _by_path([[0, 0, 10], [3, 0, 11], [4, 0, 11], [7, 0, 12]], path_levels=[10, 12])
    assert [point[2] for point in made.building.stairs[0].path] == [0, 1.75, 1.75, RISE]


def test_a_stair_may_be_wider_than_the_corridor_that_leads_to_it():
    floors = [
        {"name": "floor 0", "elevation": 0, "walkable": box(-8, -8, 16, 12)},
        {"name": "floor 1", "elevation": RISE, "walkable": box(6, -0.45, 12, 0.45) | box(12, -5, 22, 5)},
    ]
    stairs = [{"name": "stair", "width": 1.8, "floors": ["floor 0", "floor 1"], "path": [[0, 0, 0], [6, 0, RISE]]}]
    assert case(hall("", {"count": 5}, floors=floors, stairs=stairs)).building.stairs[0].landings[1].door.width == (
        pytest.approx(0.9, abs=0.06)
    )


def test_a_level_path_takes_wheelchairs():
    floors = [{"name": f"floor {n}", "elevation": 0, "walkable": box(x, -5, x + 8, 5)} for n, x in enumerate((-8, 6))]
    stairs = [{"name": "stair", "width": 1.5, "floors": ["floor 0", "floor 1"], "path": [[0, 0, 0], [6, 0, 0]]}]
    made = case(hall("", {"positions": [[7, 0]], "profile": "wheelchair"}, floors=floors, stairs=stairs))
    assert total_times(made)[0] == pytest.approx(15 / 0.8, rel=0.05)


@pytest.mark.parametrize(("people", "passed"), [(40, True), (200, False)])
def test_a_code_check_follows_a_transfer(people, passed):
    [check] = floor_exits(_transfer(count=people, checks={"code": "ibc"}))
    assert (check.exits, check.passed) == (1, passed)
