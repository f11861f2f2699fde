"""Escalators and moving walkways, in every engineering model."""

import numpy as np
import pytest
from shapely import box

import evacapp
from evacapp.findings import InputError
from evacapp.grid.belts import rated_flow
from evacapp.verification.standards.stations import escalator
from tests.stations.buildings import boardings, case_from
from tests.studies import codes, engineering_models, records, steady_flow, study_from

CROWD = {"count": 60, "profile": "adults"}
STOPPED_UP = 0.863 * (279 / 178) ** 0.5 / (4 * 0.266) * 0.7 * 0.75
"""People a second up a stair of 1 m, by SFPE."""


def with_exit_behind(data):
    """An exit at the start that opens late, for those whom the escalator does not take."""
    return data | {
        "exits": [*data["exits"], {"name": "back", "floor": "start", "line": [[0, 4], [0, 6]], "opens_at": 60}]
    }


@pytest.mark.parametrize(
    ("width", "speed", "hourly"),
    [(0.8, 0.65, 5900), (0.9, 0.5, 5400), (1.0, 0.7, 7750), (2, 0.9, 8200), (1, 0.25, 3000)],
)
def test_the_capacity_is_en_115s(width, speed, hourly):
    assert rated_flow(width, speed) * 3600 == pytest.approx(hourly)


@engineering_models
@pytest.mark.parametrize(("keys", "flow"), [({}, 6000 / 3600), ({"up": False, "max_flow": 2.0}, 2.0)])
def test_a_crowd_rides_at_the_belts_speed_and_flow(model, keys, flow):
    on, off, _ = boardings(escalator(CROWD, **keys), model)
    assert steady_flow(on) == pytest.approx(flow, rel=0.04)
    assert np.mean(off - on) == pytest.approx(6 / 0.5, rel=0.05)


@engineering_models
def test_a_ride_is_no_queue(model):
    data = escalator({"positions": [[8, 5]], "speed": 1.5}, rise=6)
    outcome = evacapp.assess(study_from(data), runs=1, model=model).outcomes[0]
    assert outcome.times[0] == pytest.approx(24 + 6 / 1.5, rel=0.05)
    assert outcome.rows["longest_queue"][0] < 1.5
    assert np.nansum(outcome.maps.values["stagnation"]) < 1.5
    rides = [each.time for each in outcome.calculations[0].segments if each.speed == 0.5]
    assert sum(rides) == pytest.approx(24, rel=0.05)


@engineering_models
def test_stopped_it_is_a_stair_until_it_starts(model):
    data = escalator(CROWD | {"count": 90}, running="stopped", restarts_at=70, restart_direction="up")
    _, off, _ = boardings(data, model)
    assert steady_flow(off[off < 70]) == pytest.approx(STOPPED_UP, rel=0.1)
    assert steady_flow(off[off > 85]) == pytest.approx(6000 / 3600, rel=0.1)


@engineering_models
def test_when_it_is_reversed_its_riders_are_carried_back(model):
    data = with_exit_behind(escalator(CROWD, rise=6, stops_at=20, restarts_at=22, restart_direction="down"))
    on, off, record = boardings(data, model)
    assert np.isfinite(record.out).all()
    assert 20 < np.nanmax(on) + 2 < 24.5
    assert 40 < np.nanmax(off) < 55
    assert (record.out > 60).sum() > 50


@engineering_models
def test_a_blocked_escalator_holds_two_people_a_step(model):
    data = escalator(CROWD | {"count": 120})
    data["floors"][1]["walkable"] = box(10 + 3 * 3**0.5, 4, 14 + 3 * 3**0.5, 6)
    data["exits"][0] |= {"line": [[14 + 3 * 3**0.5, 4], [14 + 3 * 3**0.5, 6]], "max_flow": 0.5}
    on, off, record = boardings(data, model)
    assert record.out.max() == pytest.approx(240 + 16, rel=0.05)
    assert 20 <= ((on < 100) & (off > 100)).sum() <= 32


def test_nobody_goes_against_it():
    with pytest.raises(InputError, match="no way"):
        case_from(escalator(CROWD, running="down"))


@pytest.mark.parametrize("keys", [{}, {"running": "stopped"}, {"kind": "walkway", "rise": 0.5}])
def test_no_wheelchair_uses_one(keys):
    data = with_exit_behind(escalator({"positions": [[8, 5]], "profile": "seated"}, **keys))
    on, _, record = boardings(data | {"profiles": [{"name": "seated", "speed": 1, "stairs": False}]})
    assert np.isnan(on).all()
    assert 60 < record.out[0] < 70


@engineering_models
def test_a_walkway_within_a_floor(model):
    landings = [{"floor": "hall", "line": [[x, 1], [x, 2]]} for x in (5, 25)]
    data = {
        "floors": [{"name": "hall", "walkable": box(0, 0, 30, 3)}],
        "exits": [{"name": "end", "line": [[30, 0], [30, 3]]}],
        "stairs": [
            {"name": "W", "kind": "walkway", "width": 1, "running": "up", "walking": True, "landings": landings}
        ],
        "groups": [{"name": "one", "positions": [[3, 1.5]], "speed": 1}],
    }
    assert records(case_from(data), model=model)[0].out[0] == pytest.approx(2 + 20 / 1.5 + 5, rel=0.06)


def test_a_scenario_that_stops_it_cancels_its_restart():
    data = escalator(CROWD, stops_at=5, restarts_at=10)
    stopped = {"scenarios": [{"name": "stopped", "stairs": [{"name": "E", "running": "stopped"}]}]}
    assert not case_from(data | stopped).building.stairs[0].belt.ever_runs


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"kind": "steps"}, "running needs kind"),
        ({"flights": 2}, "one straight flight"),
        ({"restarts_at": 9}, "earlier stops_at"),
        ({"restart_direction": "up"}, "needs restarts_at"),
        ({"running": "stopped", "restarts_at": 9}, "needs restart_direction"),
        ({"exit_width": 1}, "has no exit_width"),
        ({"landings": [{"floor": "start", "line": [[10, 4], [10, 5]]}]}, "exactly two landings"),
    ],
)
def test_what_cannot_be_is_refused(keys, words):
    with pytest.raises(InputError, match=words):
        case_from(escalator(CROWD, **keys))


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({"running": None}, "belt-running-unstated"),
        ({"width": 2}, "belt-wide"),
        ({"running": "stopped", "max_flow": 2}, "belt-flow-unused"),
    ],
)
def test_what_has_no_effect_is_named(keys, code):
    assert code in codes(case_from(escalator(CROWD, **keys)))


def test_the_papers_model_names_what_it_ignores():
    assert "paper-belts-ignored" in codes(evacapp.assess(study_from(escalator(CROWD)), runs=1, model="sigma-paper"))


@pytest.mark.bounds
@engineering_models
def test_people_wait_for_one_that_runs_against_them_to_stop(model):
    on, _, record = boardings(escalator({"count": 8}, running="down", stops_at=30), model)
    assert 30 <= on.min() < 32
    assert np.isfinite(record.out).all()
