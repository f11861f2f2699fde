"""Stairs, ramps, refuges and doors that change, against hand calculations by the SFPE Handbook's figures."""

import math

import numpy as np
import pytest
import shapely

import evacapp
from evacapp.findings import InputError
from evacapp.scenario.case import make_cases
from tests.studies import case_of, records, steady_flow, study_from, study_of

ROOM, LANDING = shapely.box(0, 0, 10, 10), [[10, 4], [10, 6]]
K, SLOPE = 1.08, math.hypot(178, 279) / 178
STAIR_FLOW = 1.01 * (1.2 - 0.3)


def tower(groups, *, storeys=1, stair=None, **tables):
    landings = [{"floor": "ground", "line": LANDING}, {"floor": "upper", "line": LANDING}]
    floors = [{"name": "ground"}, {"name": "upper", "repeat": storeys}]
    data = {
        "floors": [floor | {"walkable": ROOM, "height": 3.6} for floor in floors],
        "exits": [{"name": "street", "floor": "ground", "line": [[0, 3], [0, 7]]}],
        "stairs": [{"name": "stair", "width": 1.2, "landings": landings, **(stair or {})}],
        "groups": [{"name": f"group {n}", **group} for n, group in enumerate(groups)],
    }
    return study_from(data | tables)


def outcome(study, runs=5, **options):
    return evacapp.assess(study, runs=runs, **options).outcomes[0]


def test_one_persons_time_includes_the_slope_and_the_landings():
    expected = (5 + 10) / 1.19 + (3.6 * SLOPE + 2 * 2.4) / (0.85 * K)
    assert outcome(tower([{"floor": "upper", "positions": [[5, 5]]}])).time.mean == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize("width", [1.0, 1.2, 1.5, 2.0])
def test_a_stair_passes_its_capacity(width):
    [record] = records(make_cases(tower([{"floor": "upper", "count": 250}], stair={"width": width}))[0])
    assert 0.93 <= steady_flow(record.out) / (1.01 * (width - 0.3)) <= 1.03


def test_going_up_is_slower():
    exits = [{"name": "roof", "floor": "upper", "line": [[0, 3], [0, 7]]}]
    [record] = records(make_cases(tower([{"floor": "ground", "count": 200}], exits=exits))[0])
    assert steady_flow(record.out) == pytest.approx(0.75 * STAIR_FLOW, rel=0.05)


@pytest.mark.parametrize("share", [0.3, 0.5, 0.7])
def test_a_floor_gets_its_stated_share_at_a_landing(share):
    case = make_cases(tower([{"floor": "upper", "count": 200}], storeys=2, stair={"floor_share": share}))[0]
    [record] = records(case)
    order = np.argsort(record.out)[60:260]
    assert np.mean(order < 200) == pytest.approx(share, abs=0.05)
    assert steady_flow(record.out) == pytest.approx(STAIR_FLOW, rel=0.05)


def test_a_protected_stair_is_reached_before_the_clock_stops():
    result = outcome(tower([{"floor": "upper", "positions": [[5, 5]]}], stair={"protected": True}))
    assert result.rows["safe"].mean() == pytest.approx(5 / 1.19, abs=0.6)
    assert result.time.mean > 20


def test_an_upper_floor_alone_has_its_stair_as_its_exit():
    stairs = [{"name": "stair", "width": 1.2, "landings": [{"floor": "ground", "line": LANDING}]}]
    result = outcome(study_of(ROOM, {}, [{"count": 100}], stairs=stairs))
    assert result.time.mean == pytest.approx(99 / STAIR_FLOW, abs=2.5)
    assert "stair-as-exit" in [finding.code for finding in result.findings]


def test_a_floor_with_no_stair_is_refused():
    with pytest.raises(InputError, match=r'no way out from .* on floor "upper"'):
        outcome(tower([{"floor": "upper", "count": 5}], stairs=[]))


def test_a_stepped_aisle_slows_people_and_limits_their_flow():
    aisle = shapely.union(ROOM, shapely.box(10, 4, 30, 5.2))
    slopes = [{"name": "steps", "area": shapely.box(14, 3, 24, 6), "top": [14, 4.6]}]
    end = {"end": [[30, 4], [30, 5.2]]}
    [alone] = records(case_of(aisle, end, [{"positions": [[10, 4.6]]}], slopes=slopes))
    assert alone.out[0] == pytest.approx(10 / 1.19 + 10 * math.hypot(178, 279) / 279 / (0.85 * K), rel=0.04)
    [crowd] = records(case_of(aisle, end, [{"count": 200, "area": ROOM}], slopes=slopes))
    assert 0.85 <= steady_flow(crowd.out) / STAIR_FLOW <= 1.02


def test_a_refuge_ends_the_journey_of_those_sent_to_it():
    refuges = [{"name": "bay", "line": [[10, 8], [10, 9]], "capacity": 2}]
    groups = [{"count": 20}, {"count": 2, "exit": "bay"}]
    result = outcome(study_of(ROOM, {"door": [[0, 4], [0, 5]]}, groups, refuges=refuges))
    assert [use.people for use in (*result.exits, *result.refuges)] == [20, 2]


def test_a_self_closing_leaf_passes_50_a_minute():
    study = study_from(
        {
            **study_of(ROOM, {}, [{"count": 100}]).model_dump(exclude_unset=True),
            "exits": [{"name": "a", "line": [[0, 4], [0, 5.4]], "self_closing": True}],
        }
    )
    assert steady_flow(records(make_cases(study)[0])[0].out) == pytest.approx(50 / 60, rel=0.02)


def two_rooms(groups, door, exits=None):
    floor = shapely.box(0, 0, 20, 4) - (shapely.box(14, 0, 14.2, 4) - shapely.box(13, 1.5, 15, 2.5))
    doors = [{"name": "door", "line": [[14.1, 1.5], [14.1, 2.5]], **door}]
    return study_of(floor, exits or {"west": [[0, 1], [0, 3]], "east": [[20, 1], [20, 3]]}, groups, doors=doors)


@pytest.mark.parametrize(("door", "way"), [({}, "east"), ({"towards": [10, 2]}, "west"), ({"closes_at": 0.5}, "west")])
def test_a_door_is_passed_only_its_way_and_while_it_is_open(door, way):
    result = outcome(two_rooms([{"positions": [[12, 2]]}], door))
    assert [use.name for use in result.exits if use.people] == [way]


def test_people_wait_for_the_only_door_to_open():
    result = outcome(two_rooms([{"positions": [[12, 2]]}], {"opens_at": 50}, {"east": [[20, 1], [20, 3]]}))
    assert 50 + 5.9 / 1.19 - 1 < result.time.mean < 50 + 8 / 1.19 + 1


def test_the_only_door_closing_is_not_met_and_has_no_time():
    result = outcome(two_rooms([{"count": 30}], {"closes_at": 5}, {"east": [[20, 1], [20, 3]]}))
    assert (result.verdict, result.time.min, result.unfinished_runs) == ("not met", None, 5)
