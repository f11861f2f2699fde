import threading

import numpy as np
import pytest
import shapely

import evacapp
from tests.studies import study_of

SPEED = {"distribution": "normal", "mean": 1.3, "sd": 0.2, "min": 0.5, "max": 2}
ROOM, DOOR = shapely.box(0, 0, 10, 8), {"door": [[4, 0], [5, 0]]}


def room(**tables):
    return study_of(ROOM, DOOR, [{"count": 50, "speed": SPEED}], **tables)


@pytest.mark.parametrize("model", ["sigma", "sigma-paper"])
def test_any_number_of_threads_gives_the_same_numbers(model):
    one, five = (evacapp.assess(room(), runs=120, jobs=jobs, model=model) for jobs in (1, 5))
    assert one.summary() == five.summary()
    for name, values in one.outcomes[0].maps.values.items():
        assert np.array_equal(values, five.outcomes[0].maps.values[name], equal_nan=True)


def test_a_run_depends_on_its_seed_and_number_alone():
    few, many, other = (evacapp.assess(room(), runs=n, seed=s).outcomes[0].times for n, s in ((5, 1), (20, 1), (5, 2)))
    assert np.array_equal(few, many[:5])
    assert not np.array_equal(few, other)


def test_progress_is_told_and_the_work_can_be_cancelled():
    cancel, seen = threading.Event(), []

    def watch(progress):
        seen.append(len(progress.times))
        if len(progress.times):
            cancel.set()

    with pytest.raises(evacapp.Cancelled):
        evacapp.assess(room(), runs=1_000_000, progress=watch, cancel=cancel)
    assert seen[0] == 0 < seen[-1] < 1_000_000


@pytest.mark.parametrize(
    ("criteria", "runs", "verdict"),
    [
        ({"time_limit": 70}, 59, "met"),
        ({"time_limit": 70}, 58, "inconclusive"),
        ({"time_limit": 50}, 59, "not met"),
        ({"time_limit": 70, "safety_factor": 1.5}, 59, "not met"),
        ({"time_limit": 70, "margin": 20}, 59, "not met"),
        ({"time_limit": 70, "queue_limit": 20}, 59, "not met"),
    ],
)
def test_the_verdict(criteria, runs, verdict):
    """Fifty people take 49 / 0.91 = 54 s through the door."""
    assert evacapp.assess(room(criteria=criteria), runs=runs).verdict == verdict


def test_a_run_that_reaches_the_time_cap_has_no_time_and_rules_out_met():
    study = room(criteria={"time_limit": 1000}, simulation={"time_cap": 20})
    [entry] = evacapp.assess(study, runs=60).summary()["scenarios"]
    assert (entry["unfinished_runs"], entry["verdict"]) == (60, "inconclusive")
    assert set(entry["time"].values()) == {None}


def test_a_scenario_that_cuts_people_off_is_not_met_and_the_others_run():
    scenarios = [{"name": "open"}, {"name": "shut", "closed_exits": ["door"]}]
    open_, shut = evacapp.assess(room(scenarios=scenarios, criteria={"time_limit": 100}), runs=60).outcomes
    assert (open_.verdict, shut.verdict, shut.time.max) == ("met", "not met", None)


def test_a_scenario_changes_any_table():
    scenarios = [
        {
            "name": "wider",
            "exits": [{"name": "door", "line": [[4, 0], [6, 0]]}],
            "groups": [{"name": "group 1", "count": 100}],
        },
        {"name": "smaller", "floors": [{"name": "ground", "obstacles": ["POLYGON ((0 4, 10 4, 10 8, 0 8, 0 4))"]}]},
        {"name": "later", "timeline": {"detection": 100}, "simulation": {"runs": 3}},
    ]
    wider, smaller, later = evacapp.assess(room(scenarios=scenarios, simulation={"runs": 10})).outcomes
    assert wider.time.mean == pytest.approx(99 / (1.3 * 1.7), abs=3)
    assert smaller.building.floors[0].walkable.area == 40
    assert (later.runs, later.time.mean) == (3, pytest.approx(100 + 49 / 0.91, abs=3))


def test_a_result_is_screening_until_the_times_before_moving_are_stated():
    assert len(evacapp.assess(room(), runs=1).screening) == 2
    stated = study_of(ROOM, DOOR, [{"count": 5, "pre_evacuation": 0}], timeline={"detection": 0})
    assert not evacapp.assess(stated, runs=1).screening
    assert evacapp.assess(stated, runs=1, model="sigma-paper").screening


def test_stored_results_open_whole(tmp_path):
    assessment = evacapp.assess(room(criteria={"time_limit": 70}), runs=60)
    evacapp.save_results(assessment, tmp_path)
    stored = evacapp.load_results(tmp_path)
    assert stored.summary() == assessment.summary()
    assert stored.outcomes[0].building == assessment.outcomes[0].building
