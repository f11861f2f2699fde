"""Lifts, against Klote's figures and hand calculations."""

import pytest
from shapely import box

from evacapp.findings import InputError
from evacapp.handcalc.klote import round_trips
from evacapp.report.figures.charts import timeline
from evacapp.scenario.case import make_cases
from evacapp.verification.standards.errands import klote_tower
from tests.errands.buildings import AT_DOORS, DOORS, PLAIN, STAIR_DOOR, assessed, outcome, tower
from tests.studies import codes, study_from

WHEELCHAIRS = {"count": 4, "area": box(2, 5, 8, 8), "profile": "wheelchair"}


def test_klotes_calculation_gives_his_published_times():
    [bank] = make_cases(study_from(klote_tower()))[0].errands.lifts.banks
    sheet = round_trips(bank, [90] * 11 + [3] * 9, walk_out=30)
    top = sheet.floors[0]
    assert (top.leg, top.standing, sheet.recall) == pytest.approx((24.33, 40.26, 41.2), abs=0.05)
    assert sum(each.trips for each in sheet.floors) == 75
    assert sum(each.time for each in sheet.floors) == pytest.approx(5382.5, abs=0.1)
    assert sheet.time == pytest.approx(1255.5, abs=0.2)
    assert round_trips(bank, [90] * 20, walk_out=30).time == pytest.approx(1836.6, abs=0.2)


def test_a_bank_takes_as_long_as_klote_says_and_the_summary_has_both():
    found = outcome(klote_tower())
    [use] = found.summary()["lifts"]
    assert (use["trips"], use["people"], use["fullest"]) == (75, 1017, 16)
    assert use["by_hand"] == pytest.approx(1255.5 - 30 + 8 / 1.19, abs=1)
    assert found.times[0] == pytest.approx(use["by_hand"], rel=0.03)
    assert found.rows["longest_queue"][0] < 60
    assert "lift-wait-long" in codes(found)


def test_a_short_leg_never_reaches_the_rated_speed():
    """2 √(4 / 1) = 4 s each way."""
    found = outcome(tower([AT_DOORS], **PLAIN | {"speed": 6}))
    assert found.times[0] == pytest.approx(4 + 5.3 + 4 + 4 + 2.65 + 7.8, abs=0.5)


def test_service_begins_at_the_alarm_and_after_the_recall():
    data = tower([AT_DOORS | {"detection": 100}], **PLAIN, recall=50)
    assert outcome(data).times[0] == pytest.approx(150 + 5 + 5.3 + 4 + 5 + 2.65 + 7.8, abs=0.5)


@pytest.mark.parametrize(("priority", "first"), [([], "level 3"), (["level 1"], "level 1")])
def test_floors_are_served_by_their_priority(priority, first):
    found = outcome(tower([AT_DOORS], storeys=3, priority=priority, recall=5))
    floors = [each for each in found.clearings if each.name != "lobby"]
    assert min(floors, key=lambda each: each.mean).name == first


def test_a_share_choose_the_lift_on_each_floor():
    [use] = outcome(tower([{"count": 20, "lift_share": 0.3}], storeys=3, stair={})).errands.lifts
    assert use.people == 18


def test_people_give_up_waiting_and_take_the_stairs():
    def found(**keys):
        return outcome(tower([AT_DOORS | keys], stair={}, recall=500))

    walks, waits = found(), found(lift_share=1, lift_wait=100)
    assert waits.errands.lifts[0].gave_up == 1
    assert waits.times[0] == pytest.approx(100 + walks.times[0], abs=2)
    assert "input-unused" in codes(assessed(tower([AT_DOORS], stair={})))


def test_somebody_with_no_other_way_goes_on_waiting():
    [use] = outcome(tower([WHEELCHAIRS | {"count": 1, "lift_wait": 10}], stair={}, recall=100)).errands.lifts
    assert (use.people, use.gave_up) == (1, 0)


@pytest.mark.parametrize(("capacity", "trips"), [(8, 4), (10, 2), (20, 1)])
def test_a_wheelchair_takes_five_places(capacity, trips):
    assert outcome(tower([WHEELCHAIRS], stair={}, capacity=capacity, recall=20)).errands.lifts[0].trips == trips


def test_a_shuttle_fetches_people_from_the_refuge_floor_below_them():
    landings = [{"floor": floor, "line": DOORS} for floor in ("lobby", "level 2", "level 4")]
    data = tower([{"count": 5, "lift_share": 1}], storeys=5, stair={"protected": True}, landings=landings)
    found = outcome(data)
    assert {each.floor: each.places for each in found.errands.lifts[0].sheet.floors} == {"level 4": 10, "level 2": 10}
    assert "lift-not-reached" in codes(found)


def test_people_share_themselves_among_banks_by_their_cars():
    data = tower([{"count": 90}], cars=2)
    landings = [{"floor": floor, "line": [[6, 8], [7.2, 8]]} for floor in ("lobby", "level")]
    data["lifts"].append(data["lifts"][0] | {"name": "other", "cars": 1, "landings": landings})
    assert [use.people for use in outcome(data).errands.lifts] == pytest.approx([60, 30], abs=3)


def test_a_lost_car_is_a_scenario_and_the_last_one_strands_people():
    data = tower([{"count": 64}], cars=2, recall=0) | {"losses": {"lifts": True}, "criteria": {"time_limit": 900}}
    both, one = assessed(data).outcomes
    assert one.errands.lifts[0].cars == 1
    assert 1.7 < one.times[0] / both.times[0] < 2.1
    data["lifts"][0]["cars"] = 1
    assert assessed(data).outcomes[1].verdict == "not met"


def test_those_who_wait_are_in_the_lobby_for_its_time_limit():
    data = tower([AT_DOORS], recall=300) | {"criteria": {"limits": [{"floor": "level", "time_limit": 200}]}}
    assert outcome(data, runs=3).rows["shortfall"].min() > 100


def test_a_bed_needs_a_car_that_is_long_and_wide_enough():
    groups = [{"count": 1, "device": "bed", "assisted_by": "2", "preparation": 0}, {"count": 2}]
    refuges = {"refuges": [{"name": "refuge", "floor": "level", "line": [[10, 1], [10, 3]]}]}

    def riders(**lift):
        found = outcome(tower(groups, stair={}, **lift) | refuges)
        return found.errands.lifts[0].fullest, [code for code in codes(found) if code.startswith("lift")]

    assert riders(depth=2.4) == (12 + 2, [])
    assert riders() == (14, ["lift-depth-unstated"])
    assert riders(depth=1.4) == riders(depth=2.4, door_width=0.9) == (0, ["lift-unusable"])
    assert riders(depth=2.4, capacity=13) == (0, ["lift-unusable"])


@pytest.mark.parametrize(
    ("lift", "words"),
    [
        ({"discharge": "roof"}, "roof"),
        ({"priority": ["lobby"]}, "discharge floor"),
        ({"landings": [{"floor": "level", "line": DOORS}]}, "needs a landing"),
        ({"landings": [{"floor": "lobby", "line": [[40, 1], [41, 1]]}]}, "no floor"),
        ({"landings": [{"floor": "lobby", "line": line} for line in (DOORS, STAIR_DOOR)]}, "two landings"),
    ],
)
def test_a_faulty_lift_is_refused(lift, words):
    with pytest.raises(InputError, match=words):
        outcome(tower([AT_DOORS], **lift))


def test_a_lift_share_needs_a_lift_and_a_model_that_can_hold_people():
    with pytest.raises(InputError, match="no \\[\\[lifts"):
        outcome(tower([AT_DOORS | {"lift_share": 0.5}], stair={}) | {"lifts": []})
    with pytest.raises(InputError, match="no way out"):
        outcome(tower([AT_DOORS | {"lift_share": 0}]))
    with pytest.raises(InputError, match="cannot follow"):
        outcome(tower([AT_DOORS]), "sigma-paper")


def test_a_party_takes_the_lift_together_with_its_wheelchair_user():
    party = {"count": 4, "party_size": 4, "profile": {"wheelchair": 1, "adults": 3}}
    found = outcome(tower([party], stair={}, recall=20))
    assert (found.errands.lifts[0].people, found.unfinished_runs) == (4, 0)
    walkers = tower([{"count": 12, "party_size": 4, "lift_share": 0.5}], stair={})
    assert set(outcome(walkers, runs=6).rows["lift_people"].ravel()) == {4, 8}


@pytest.mark.parametrize("keys", [{"floor": "lobby"}, {"itinerary": [{"floor": "lobby", "point": [8, 2]}]}])
def test_a_share_that_nobody_can_follow_is_warned_of(keys):
    assert "lift-not-reached" in codes(outcome(tower([AT_DOORS | {"lift_share": 1} | keys], stair={})))


def with_lobby(groups, door=None, **tables):
    """The lift upstairs is in a lobby of 10 by 3 m, behind a door."""
    data, line = tower(groups, stair={}, **PLAIN), [[4, 5], [5.2, 5]]
    rooms = [{"name": "office", "area": box(0, 0, 10, 5)}]
    data["floors"][1] |= {"walls": [[[0, 5], [10, 5]]], "doorways": [line], "rooms": rooms}
    return data | {"doors": [{"name": "lobby door", "floor": "level", "line": line, **(door or {})}]} | tables


@pytest.mark.parametrize("door", [{}, {"towards": [4.6, 7]}])
def test_people_fill_the_lobby_and_so_leave_the_office(door):
    """48 people pass the door in 48 / 1.17 = 41 s, long before the lift comes."""
    data = with_lobby([{"count": 48, "room": "office", "lift_share": 1}], door)
    data["lifts"][0]["recall"] = 300
    found = outcome(data)
    assert next(each.mean for each in found.clearings if each.name == "office") == pytest.approx(43, abs=8)


def test_the_wait_of_those_outside_a_full_lobby_counts():
    """A round trip takes 5 + 5 + 16 + 10 + 10.6 = 46.6 s, so the last of seven cars opens at 287 s."""
    found = outcome(with_lobby([{"count": 112, "room": "office", "lift_share": 1}]))
    assert found.errands.lifts[0].trips == 7
    assert 287 - 112 / 1.17 - 10 < found.errands.lifts[0].longest_wait < 287
    assert found.rows["longest_queue"][0] < 112 / 1.17 + 10


def test_nobody_gives_up_a_lift_for_a_stair_that_they_can_no_longer_reach():
    data = with_lobby([{"count": 10, "room": "office", "lift_share": 1, "lift_wait": 60}], {"closes_at": 50})
    data["lifts"][0]["recall"] = 200
    [use] = outcome(data).errands.lifts
    assert (use.people, use.gave_up) == (10, 0)


def test_the_reports_timeline_is_as_long_as_the_evacuation():
    result = assessed(tower([AT_DOORS | {"detection": 20}], recall=100))
    [bar] = timeline(result, result.outcomes).bars
    assert sum(bar.parts) == pytest.approx(result.outcomes[0].times[0], abs=0.1)
