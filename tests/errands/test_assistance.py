"""Assisted escape, against hand calculations."""

import pytest
from shapely import box

from evacapp.findings import InputError
from evacapp.verification.standards.errands import evacuation_chairs
from tests.errands.buildings import assessed, corridor, outcome, tower, ward
from tests.faults.cases import assessed as assessed_case
from tests.studies import codes, engineering_models

LIMIT = {"criteria": {"time_limit": 10_000}}


def test_the_ward_takes_as_long_as_its_nurses_need():
    [found] = assessed_case("ward", runs=2).outcomes
    assert found.time.mean == pytest.approx(1150, rel=0.12)
    [team] = found.summary()["teams"]
    assert (team["people"], team["most_trips"], found.rows["sheltered"][0]) == (24, 8, 27)
    assert team["staff_time"] == pytest.approx(3 * (1150 - 60), rel=0.1)


@engineering_models
@pytest.mark.bounds
def test_a_nurse_fetches_one_after_the_other(model):
    """(10 + 60 + 10) + (20 + 60 + 20). None of it is queueing."""
    found = outcome(ward(), model)
    assert found.times[0] == pytest.approx(180, abs=3.5)
    assert found.rows["longest_queue"][0] < 4


@pytest.mark.parametrize(("teams", "time"), [(1, 459.4), (2, 204.7)])
def test_evacuation_chairs_go_down_a_stair(teams, time):
    assert outcome(evacuation_chairs(teams)).times[0] == pytest.approx(time, rel=0.03)


@pytest.mark.parametrize(
    ("patients", "staff", "last_sets_off"),
    [
        ({}, {}, 160),
        ({}, {"fetches": "farthest"}, 170),
        ({"positions": [[12, 2], [22, 2]]}, {"fetches": "listed"}, 170),
        ({"handover": 30}, {}, 190),
        ({"pre_evacuation": 300}, {}, 390),
        ({}, {"pre_evacuation": 300}, 460),
    ],
)
def test_the_order_and_the_waits_are_as_stated(patients, staff, last_sets_off):
    assert outcome(ward(patients, staff)).errands.teams[0].last_set_off == pytest.approx(last_sets_off, abs=3)


def test_a_group_with_priority_is_fetched_first():
    data = ward({"positions": [[22, 2]]})
    data["groups"].append(data["groups"][0] | {"name": "fire room", "positions": [[12, 2]], "priority": 1})
    assert outcome(data).errands.teams[0].last_set_off == pytest.approx(170, abs=3)


def test_a_patient_waits_for_all_of_their_helpers():
    data = ward({"helpers": 2}, {"count": 3})
    assert outcome(data).times[0] == pytest.approx(180, abs=8)
    data["groups"][1]["count"] = 4
    assert outcome(data).times[0] == pytest.approx(100, abs=4)


def test_helpers_who_wait_for_each_other_on_two_floors_join_up():
    patients = {"count": 1, "device": "evacuation-chair", "assisted_by": "2"}
    found = outcome(tower([patients, {"count": 1}], storeys=2, stair={"protected": True}) | {"lifts": []})
    assert (found.errands.teams[0].people, found.unfinished_runs) == (2, 0)


@pytest.mark.parametrize(("patients", "staff"), [({"helpers": 2}, {}), ({"assisted_by": None}, {}), ({}, {"count": 0})])
def test_somebody_who_gets_no_help_is_not_met(patients, staff):
    found = outcome(ward(patients, staff, **LIMIT))
    assert (found.verdict, found.errands.teams[0].unaided) == ("not met", 2)
    assert "need help get none" in found.judgement.reason
    assert {"help-missing", "people-unaided"} <= set(codes(found))


def test_a_door_that_shuts_behind_a_nurse_leaves_the_rest_unaided():
    data = ward(**LIMIT, doors=[{"name": "fire door", "line": [[16, 1], [16, 3]], "closes_at": 50}])
    data["floors"][0] |= {"walls": [[[16, 0], [16, 4]]], "doorways": [[[16, 1], [16, 3]]]}
    found = outcome(data)
    assert (found.verdict, found.rows["left"][0], found.errands.teams[0].people) == ("not met", 1, 1)


def test_a_carry_chair_needs_four_on_stairs_and_one_on_the_level():
    groups = [{"name": "1", "count": 1, "device": "carry chair", "assisted_by": "2"}, {"name": "2", "count": 3}]
    assert outcome(corridor(groups)).errands.teams[0].unaided == 0
    assert outcome(tower(groups, stair={}) | {"lifts": []}).errands.teams[0].unaided == 1


def test_the_least_staff_is_found():
    """One nurse needs 180 s and two need 100 s."""
    data = ward(criteria={"time_limit": 120, "percentile": 50}, questions=[{"ask": "least-staff", "group": "nurses"}])
    assert assessed(data, runs=6).answers[0].value == 2


def test_a_missing_preparation_keeps_the_result_for_screening():
    assert any("preparation" in reason for reason in outcome(ward({"preparation": None})).screening)
    assert not any("preparation" in reason for reason in outcome(ward()).screening)


def test_a_speed_above_the_devices_is_warned_of():
    assert "device-speed-high" in codes(outcome(ward({"speed": 1.3})))
    assert "device-speed-high" not in codes(outcome(ward()))


def test_rescuers_who_arrive_late_do_not_count_as_evacuees():
    found = outcome(ward(staff={"arrives": 600, "evacuates": False, "area": box(31.2, 1.6, 32, 2.4)}))
    assert (found.people, found.times[0]) == (2, pytest.approx(780, abs=3.5))


@pytest.mark.parametrize(
    ("patients", "staff", "words"),
    [
        ({"assisted_by": "nurse"}, {}, "nurses"),
        ({"assisted_by": "patients"}, {}, "no help itself"),
        ({"fetches": "listed"}, {}, "no group is assisted_by"),
        ({}, {"preparation": 5}, "for people who are helped"),
    ],
)
def test_a_faulty_team_is_refused(patients, staff, words):
    with pytest.raises(InputError, match=words):
        outcome(ward(patients, staff))


def test_helpers_who_are_slower_than_their_device_are_warned_of():
    assert ["helpers-slow" in codes(outcome(ward(staff={"speed": speed}))) for speed in (0.5, 1)] == [True, False]


def test_the_fewest_staff_meet_the_most_patients():
    """Two patients and one nurse take 180 s, and one patient and two nurses 100 s at most."""
    drawn = {"count": {"distribution": "uniform", "min": 1, "max": 2}}
    data = ward({"positions": [], "area": box(21, 1, 23, 3), **drawn}, drawn)
    assert set(outcome(data, runs=8).rows["team_most_trips"].ravel()) == {1, 2}


def test_fewer_helpers_than_a_devices_speed_needs_are_warned_of():
    groups = [{"name": "1", "count": 1, "device": "carry-chair", "assisted_by": "2"}, {"name": "2", "count": 1}]
    assert "helpers-few" not in codes(outcome(corridor(groups)))
    assert "helpers-few" in codes(outcome(corridor([groups[0] | {"helpers": 1}, groups[1]])))


def test_the_most_people_are_counted_without_the_staff():
    """A nurse takes about 82 s over each patient."""
    patients = {"positions": [], "count": 2, "area": box(21, 1, 23, 3)}
    data = ward(patients, criteria={"time_limit": 380, "percentile": 50}, questions=[{"ask": "most-people"}])
    assert assessed(data, runs=6).answers[0].value == 4


def test_the_least_staff_is_found_where_many_would_overfill_the_refuge():
    """Six patients 10 m from the refuge: two nurses take 3 × 80 s and three 2 × 80 s. It holds nine people."""
    refuge = {"refuges": [{"name": "safe", "line": [[32, 3.1], [32, 4]], "capacity": 9}]}
    patients = {"positions": [[22, 0.6 * n + 0.5] for n in range(6)], "exit": "safe"}
    asked = {
        "criteria": {"time_limit": 220, "percentile": 50},
        "questions": [{"ask": "least-staff", "group": "nurses"}],
    }
    assert assessed(ward(patients, {"area": box(30, 0, 32, 4)}, **refuge, **asked), runs=6).answers[0].value == 3


@pytest.mark.parametrize("kind", ["turnstile", "revolving"])
def test_no_device_passes_a_door_that_turns(kind):
    data = ward({"device": "evacuation-chair"})
    data["exits"][0]["kind"] = kind
    with pytest.raises(InputError, match="turnstile"):
        outcome(data)


def test_preparation_is_named_where_it_drives_the_result():
    found = outcome(ward({"preparation": {"distribution": "uniform", "min": 0, "max": 200}}), runs=50)
    assert found.drivers["preparation"] > 0.95
