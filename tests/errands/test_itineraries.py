"""Stops on the way, and people who arrive."""

import pytest
from shapely import box

from evacapp.findings import InputError
from tests.errands.buildings import assessed, corridor, outcome, tower
from tests.studies import codes, engineering_models

WALKER = {"name": "walker", "positions": [[22, 2]], "speed": 1}
ROOMS = [{"name": f"room {n}", "area": box(8 * n, 0, 8 * n + 8, 4)} for n in range(3)]


def with_rooms(groups, **tables):
    data = corridor(groups, **tables)
    data["floors"][0]["rooms"] = ROOMS
    return data


@engineering_models
@pytest.mark.bounds
def test_a_stop_adds_its_walk_and_its_wait(model):
    """10 m back, 30 s and 20 m out. A stop is reached within about a metre of its point."""
    found = outcome(corridor([WALKER | {"itinerary": [{"point": [12, 2], "wait": 30}]}]), model)
    assert found.times[0] == pytest.approx(59, abs=1.5)
    assert (found.rows["last_planned"][0], found.rows["last_queueing"][0]) == pytest.approx((30, 0), abs=1.5)


def test_a_counter_serves_so_many_at_once():
    def time(at_once):
        stop = {"point": [15, 3.8], "wait": 10, "at_once": at_once}
        people = {"name": "guests", "count": 24, "area": box(4, 0, 8, 4), "speed": 1, "itinerary": [stop]}
        return outcome(corridor([people])).errands.stops[0].last

    assert (time(1), time(3)) == pytest.approx((7 + 240, 7 + 80), abs=4)


def test_a_sweep_takes_the_nearest_room_first():
    """The rooms' middles are at 20, 12 and 4 m, so it is 18 m there and 28 m back."""
    found = outcome(with_rooms([WALKER | {"itinerary": [{"room": "room *", "wait": 5}]}]))
    assert (found.errands.stops[0].visits, found.times[0]) == (3, pytest.approx(18 + 15 + 28 - 2, abs=2))


def test_a_warden_stays_until_the_room_is_clear():
    sleeper = {"name": "sleeper", "positions": [[1, 1]], "speed": 1, "pre_evacuation": 200}
    found = outcome(with_rooms([WALKER | {"itinerary": [{"room": "room 0", "until_clear": True}]}, sleeper]))
    assert found.errands.stops[0].last == pytest.approx(207.5, abs=1.5)


def test_each_floors_warden_sweeps_their_own_floor():
    data = tower([{"count": 1, "itinerary": [{"point": [9, 7], "wait": 100}]}], storeys=3, stair={}) | {"lifts": []}
    found = outcome(data)
    assert [100 < each.mean < 125 for each in found.clearings if each.name.startswith("level")] == [True] * 3


def test_firefighters_climb_a_protected_stair_against_the_flow_and_do_not_count():
    crew = {"floor": "lobby", "count": 20, "evacuates": False, "itinerary": [{"floor": "level 2", "point": [8, 6]}]}
    late = {"floor": "lobby", "count": 1, "pre_evacuation": 100}
    tables = {"lifts": [], "criteria": {"limits": [{"floor": "level 2", "time_limit": 500}]}}
    alone, met = (
        outcome(tower([{"count": 30, "floor": "level 3"}, late, *more], storeys=3, stair={"protected": True}) | tables)
        for more in ([], [crew])
    )
    assert (met.people, met.errands.stops[0].visits) == (31, 20)
    stair = [next(each.mean for each in found.clearings if each.kind == "stair") for found in (alone, met)]
    assert stair[1] > stair[0] + 5
    assert next(each.mean for each in met.clearings if each.name == "level 2") == 0


def test_a_stop_that_a_scenario_shuts_off_is_left_out_by_name():
    data = corridor([WALKER | {"itinerary": [{"point": [2, 2], "wait": 500}]}])
    data["floors"][0] |= {"walls": [[[16, 0], [16, 4]]], "doorways": [[[16, 1], [16, 3]]]}
    data |= {"doors": [{"name": "inner", "line": [[16, 1], [16, 3]]}]}
    result = assessed(data | {"scenarios": [{"name": "shut", "closed_doors": ["inner"]}]})
    assert (result.outcomes[0].times[0], "stop-missed" in codes(result)) == (pytest.approx(10, abs=1), True)


@pytest.mark.parametrize(("stop", "words"), [({"point": [50, 2]}, "outside"), ({"room": "hall"}, "unknown room")])
def test_a_faulty_stop_is_refused(stop, words):
    with pytest.raises(InputError, match=words):
        outcome(with_rooms([WALKER | {"itinerary": [stop]}]))


@engineering_models
@pytest.mark.bounds
def test_people_arrive_at_their_flow_and_are_nowhere_before(model):
    train = WALKER | {"count": 21, "arrives": 100, "arrival_flow": 0.5}
    found = outcome(corridor([train]), model)
    assert found.times[0] == pytest.approx(100 + 40 + 10, abs=1.5)
    assert len(found.moments[0].person) == 0


def test_more_may_arrive_than_the_place_holds():
    """The 2 m exit passes 1.3 × 1.7 people a second."""
    found = outcome(corridor([{"name": "train", "count": 400, "area": box(20, 0, 24, 4), "arrives": 50}]))
    assert found.times[0] == pytest.approx(50 + 7 + 400 / 2.21, rel=0.03)


def test_a_stair_that_only_leads_to_a_stop_is_of_use():
    warden = {"floor": "lobby", "count": 1, "itinerary": [{"floor": "level", "point": [8, 2]}]}
    assert not codes(outcome(tower([warden], stair={}) | {"lifts": []}))


def test_a_sweep_enters_every_room_of_one_name():
    data = corridor([WALKER | {"itinerary": [{"room": "store"}]}])
    data["floors"][0]["rooms"] = [room | {"name": "store"} for room in ROOMS[::2]]
    assert outcome(data).errands.stops[0].visits == 2


def test_a_wait_at_a_stop_is_no_jam():
    data = corridor([WALKER | {"itinerary": [{"point": [12, 2], "wait": 500}]}])
    found = outcome(data | {"criteria": {"rule": "mchs-382", "time_limit": 3000}})
    assert found.rows["longest_jam"][0] == 0


def test_nobody_goes_to_a_stop_against_an_escalator():
    crew = {"floor": "lobby", "count": 1, "itinerary": [{"floor": "level", "point": [8, 2]}]}
    escalator = {"kind": "escalator", "width": 1, "speed": 0.5}
    with pytest.raises(InputError, match="cannot reach its stop"):
        outcome(tower([crew], stair=escalator | {"running": "down"}) | {"lifts": []})


def test_the_hand_calculation_waits_for_the_last_to_arrive():
    train = WALKER | {"count": 20, "arrives": 100, "arrival_flow": 0.2}
    assert outcome(corridor([train])).calculations[0].time == pytest.approx(100 + 100 + 10, abs=1)
