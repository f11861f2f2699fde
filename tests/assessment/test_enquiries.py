"""Lost exits, comparisons, measurements, code checks and design questions."""

import numpy as np
import pytest
from shapely import box

import evacapp
from evacapp.assessment.design.edge import first_true
from evacapp.findings import InputError
from tests.models.test_people import DOOR, HALL, ROOMS, TWO_DOORS
from tests.studies import codes, every_model, outcome_of, study_of


def assessed(exits, groups, *, runs=60, walkable=HALL, **tables):
    return evacapp.assess(study_of(walkable, exits, groups, **tables), runs=runs)


def test_each_exit_is_lost_in_turn_and_those_that_one_fire_blocks_together():
    exits = TWO_DOORS | {"beside east": [[20, 6], [20, 7]], "north": [[5, 10], [6, 10]], "south": [[5, 0], [6, 0]]}
    outcomes = assessed(exits, [{"count": 50}], losses={"exits": True, "together": [["north", "west"]]}).outcomes
    assert {each.name: [use.name for use in each.exits if not use.people] for each in outcomes} == {
        "base": [],
        "west, north lost": ["west", "north"],
        "east, beside east lost": ["east", "beside east"],
        "south lost": ["south"],
    }


def test_two_scenarios_are_compared_on_the_same_people():
    crowd = {"count": 20, "pre_evacuation": {"distribution": "uniform", "min": 0, "max": 600}}
    scenarios = [{"name": "a"}, {"name": "b", "exits": [{"name": "door", "width": 1.9}], "timeline": {"alarm": 10}}]
    first, second = assessed(DOOR, [crowd], scenarios=scenarios).outcomes
    found = evacapp.compare(first, second)
    assert first.time.sd > 10
    assert 9.8 < found.lower < 10.05 and 9.95 < found.upper < 10.2  # noqa: PT018


def test_a_near_exit_that_makes_a_hall_slower_is_shown_as_the_bottleneck():
    scenarios = [{"name": "far only"}, {"name": "both", "exits": [{"name": "near", "line": [[0, 4], [0, 4.8]]}]}]
    before, after = assessed(DOOR, [{"count": 200, "area": box(0, 0, 12, 10)}], scenarios=scenarios).outcomes
    assert after.time.mean > 2 * before.time.mean
    assert (after.bottlenecks[0].name, after.bottlenecks[0].share) == ("near", pytest.approx(1, abs=0.05))


@every_model
def test_measuring_changes_nothing_and_counts_everybody(model):
    measures = [{"name": "line", "line": [[15, 10], [15, 0]]}, {"name": "area", "area": box(0, 0, 10, 10)}]
    crowd = [{"count": 100, "area": box(0, 0, 10, 10), "pre_evacuation": 5}]
    plain, measured = (outcome_of(HALL, DOOR, crowd, runs=2, model=model, measures=m) for m in ([], measures))
    line, area = measured.measurements
    assert np.array_equal(plain.times, measured.times)
    assert (line.figures["People, to its left"], line.figures["People, to its right"]) == (100, 0)
    assert area.series["density"][0] == pytest.approx(1.0, abs=0.03)


def test_the_last_persons_time_is_split_into_waiting_walking_and_queueing():
    rows = outcome_of(HALL, DOOR, [{"count": 300, "pre_evacuation": 30}]).rows
    assert rows["last_waiting"] + rows["last_walking"] + rows["last_queueing"] == pytest.approx(rows["time"])
    assert (rows["last_waiting"] == 30).all()
    assert rows["last_walking"].max() < 1.015 * np.hypot(20, 4) / 1.19  # A field of 32 moves is up to 1.3 % long.


def test_travel_distances_go_round_walls_and_are_held_to_their_limit():
    floors = [ROOMS["floors"][0] | {"walls": [[[10, 2], [10, 10]]]}]
    result = assessed(DOOR, [{"count": 5}], floors=floors, checks={"travel_limit": 20})
    by_hand = [np.hypot(10, 8) + np.hypot(10, 2), np.hypot(10, 4)]
    assert [each.metres for each in result.travel] == pytest.approx(by_hand, abs=0.5)
    assert result.travel[0].line.length == pytest.approx(by_hand[0], abs=1)
    assert "travel-too-long" in codes(result)


@pytest.mark.parametrize(
    ("code", "people", "capacity", "passed"),
    [("adb", 110, 220, True), ("adb", 111, 220, False), ("ibc", 392, 392, True), ("ibc", 393, 392, False)],
)
def test_a_floors_exits_are_checked_with_the_largest_lost(code, people, capacity, passed):
    """A 1 m door takes 110 people by Approved Document B, and 196 by the IBC."""
    [floor] = assessed(TWO_DOORS, [{"count": people}], runs=1, checks={"code": code}).floor_exits
    assert (floor.needed, floor.capacity, floor.passed) == (2, capacity, passed)


def test_the_most_people_and_the_least_width_are_those_of_a_hand_calculation():
    questions = [{"ask": "most-people"}, {"ask": "least-width", "exit": "door"}]
    questions.append({"ask": "sweep", "key": "groups.group 1.count", "values": [100, 400]})
    people, width, sweep = assessed(DOOR, [{"count": 400}], criteria={"time_limit": 100}, questions=questions).answers
    assert people.value == pytest.approx(100 * 1.3 * 1.7, rel=0.03)
    assert width.value == pytest.approx(400 / 100 / 1.3 + 0.3, abs=0.15)
    assert [probe.verdict for probe in sweep.probes] == ["met", "not met"]
    assert all(probe.in_full for answer in (people, width) for probe in answer.probes if probe.value == answer.value)


def test_no_width_is_offered_where_something_else_governs():
    questions, crowd = [{"ask": "least-width", "exit": "door"}], [{"count": 5, "pre_evacuation": 200}]
    [answer] = assessed(DOOR, crowd, criteria={"time_limit": 100}, questions=questions).answers
    assert (answer.value, "something else governs" in answer.words) == (None, True)


@pytest.mark.parametrize("start", [0, 3, 19])
@pytest.mark.parametrize("first", [0, 1, 7, 19, 20])
def test_the_search_finds_the_edge_from_anywhere(start, first):
    assert first_true(lambda n: n >= first, 20, start, stride=2) == first


@pytest.mark.parametrize(
    ("question", "words"),
    [
        ({"ask": "most-people"}, "needs a time_limit"),
        ({"ask": "sweep", "key": "groups.grup 1.count", "values": [1]}, 'Did you mean "group 1"'),
        ({"ask": "sweep", "key": "timeline.detektion", "values": [1]}, 'Did you mean "detection"'),
    ],
)
def test_a_question_that_cannot_be_answered_is_refused(question, words):
    with pytest.raises(InputError, match=words):
        assessed(DOOR, [{"count": 5}], questions=[question])


def test_shifting_the_grid_hardly_changes_the_time():
    means = assessed(DOOR, [{"count": 200}], checks={"grid_shifts": 3}).shifted
    assert len(set(means)) == 4
    assert means == pytest.approx([200 / (1.3 * 1.7)] * 4, rel=0.03)


@pytest.mark.parametrize(("spare", "warned"), [(3, True), (40, False)])
def test_a_margin_within_the_models_error_is_warned_of(spare, warned):
    outcome = outcome_of(HALL, DOOR, [{"count": 221}], runs=60, criteria={"time_limit": 101 + spare})
    assert (outcome.verdict, "margin-within-error" in codes(outcome)) == ("met", warned)
