"""Gates, NFPA 130, and whole stations."""

import tomllib

import numpy as np
import pytest
from shapely import box

import evacapp
from evacapp.assessment.codes.checks import code_check
from evacapp.findings import InputError
from evacapp.handcalc.nfpa130 import STAIR_FLOW, Stage, StationRoute, station_egress
from evacapp.handcalc.station import platforms_of
from evacapp.verification.standards.stations import escalator, station
from tests.stations.buildings import FAULTS, case_from, metro
from tests.studies import codes, records, steady_flow, study_from

slow = pytest.mark.slow
RULE = {"criteria": {"rule": "nfpa130", "platform_floors": "start"}}


@pytest.mark.parametrize("model", ["sigma", *(pytest.param(m, marks=slow) for m in ("continuum", "social-force"))])
def test_eight_gates_pass_600_people_in_90_seconds(model):
    [record] = records(case_from(tomllib.loads((FAULTS / "fare-gates.toml").read_text("utf-8"))), model=model)
    assert steady_flow(record.out) == pytest.approx(8 * 50 / 60, rel=0.04)
    assert record.out.max() == pytest.approx(90 + 15 / 0.8, rel=0.12)


def test_gates_need_their_width():
    gates = [{"name": "gates", "line": [[8, 2], [8, 4]], "kind": "turnstile", "leaves": 5}]
    with pytest.raises(InputError, match="too little for leaves = 5"):
        case_from({"floors": [{"name": "hall", "walkable": box(0, 0, 8, 8)}], "exits": gates})


@pytest.mark.parametrize(("people", "beside", "warned"), [(40, 2.0, False), (160, 0.8, True)])
def test_a_revolving_door_counts_for_fifty_and_for_half(people, beside, warned):
    data = {
        "floors": [{"name": "hall", "walkable": box(0, 0, 12, 8)}],
        "exits": [
            {"name": "drum", "line": [[12, 3], [12, 5]], "kind": "revolving"},
            {"name": "swing", "line": [[0, 3], [0, 3 + beside]]},
        ],
        "groups": [{"name": "guests", "count": people}],
        "checks": {"code": "ibc"},
    }
    result = evacapp.assess(study_from(data), runs=2)
    assert [code in codes(result) for code in ("revolving-door-overused", "revolving-doors-over-half")] == [warned] * 2
    assert result.code_checks[0].floors[0].capacity == (50 if warned else 50 + 2000 // 5.1)


def test_the_calculation_of_the_worked_example():
    platform, gates = Stage("stairs", 1500, (4 * 1.8 + 1.2) * STAIR_FLOW), Stage("gates", 1500, 8 * 50 / 60)
    route = StationRoute(platform, [gates], 40, 6, 30)
    minutes = [segment.time / 60 for segment in station_egress(route).segments]
    assert minutes == pytest.approx([1.061, 2.156, 0.411, 0.492, 0.532], abs=0.001)
    assert (route.platform_time / 60, sum(minutes)) == pytest.approx((3.22, 4.65), abs=0.005)


@pytest.mark.parametrize("changes", [{}, {"closed_stairs": ["E2"]}, {"stairs": [{"name": "E1", "running": "down"}]}])
def test_the_same_from_the_plan(changes):
    [platform] = platforms_of(case_from(station() | {"scenarios": [{"name": "one", **changes}]}))
    times = platform.route.platform_time / 60, station_egress(platform.route).time / 60
    assert times == pytest.approx((3.22, 4.65), abs=0.01)
    assert (platform.farthest, platform.escalator_share) == pytest.approx((40, 1.2 / 8.4), rel=0.01)


def test_the_rules_checks():
    data = station()
    data["floors"][0]["walkable"] = box(-65, 0, 40, 12)
    data["stairs"] = data["stairs"][:2] + data["stairs"][4:]
    data["stairs"][0] |= {"width": 1.0}
    data["stairs"][3] |= {"kind": "escalator", "running": "up"}
    data["groups"][0]["count"] = 500
    result = evacapp.assess(study_from(data), runs=1)
    assert {"platform-too-long", "escalators-over-half", "nfpa130-exceeded"} <= set(codes(result))
    outcome = result.outcomes[0]
    assert sum(each.time for each in outcome.station_calculations[0].segments[:2]) == pytest.approx(
        500 / (2 * STAIR_FLOW)
    )
    assert (outcome.clearings[0].time_limit, outcome.criteria.time_limit) == (240, 360)


def test_the_rule_needs_its_platforms():
    with pytest.raises(InputError, match="needs platform_floors"):
        study_from(escalator({"count": 5}) | {"criteria": {"rule": "nfpa130"}})


def test_a_lone_escalator_is_no_way_out_by_any_code():
    data = escalator({"count": 5}) | RULE | {"checks": {"code": "ibc"}}
    assert code_check(case_from(data), (), with_losses=False).floors[0].capacity == 0
    assert "nfpa130-not-calculated" in codes(evacapp.assess(study_from(data), runs=1))


def test_a_far_stair_that_stands_idle_is_named():
    data = escalator({"count": 150, "area": box(5, 0, 10, 10)})
    end = data["stairs"][0]["landings"][1]["line"][0][0]
    data["floors"][0]["walkable"], data["floors"][1]["walkable"] = box(0, 0, 10, 30), box(end, 0, end + 4, 30)
    landings = [{"floor": floor, "line": [[x, 26], [x, 29]]} for floor, x in (("start", 10), ("end", end))]
    data["stairs"].append({"name": "far", "width": 3, "landings": landings})
    assert "stairs-idle" in codes(evacapp.assess(study_from(data), runs=1))


UP = 0.863 * (279 / 178) ** 0.5 / (4 * 0.266) * 0.75 * 0.975
"""People a second for each metre of a stair's effective width, by SFPE, on a climb of 12 m."""


@slow
@pytest.mark.parametrize("choice", ["nearest", "quickest"])
@pytest.mark.parametrize(("running", "each"), [("up", 6000 / 3600), ("stopped", 0.7 * UP)])
def test_the_metro_platform_clears_at_the_capacity_of_its_stairs(running, each, choice):
    result = evacapp.assess(study_from(metro(running, choice=choice) | {"checks": {"hand_calculation": False}}), runs=3)
    by_hand = 1400 / (2 * 2.7 * UP + np.array([2, 1]) * each)
    assert [outcome.clearings[0].mean for outcome in result.outcomes] == pytest.approx(by_hand, rel=0.15)
    assert "stairs-idle" not in codes(result)


@slow
def test_downwards_it_clears_in_nfpas_time():
    """NFPA 130 has one flow for both directions, and does not see the turns out of the passages beside the stairs."""
    data = metro("stopped", area=box(0, 0, 35, 10) | box(105, 0, 140, 10))
    data["floors"] = [data["floors"][1], data["floors"][0] | {"elevation": 12}]
    clearings = evacapp.assess(study_from(data), runs=3).outcomes[0].clearings
    assert next(each.mean for each in clearings if each.name == "platform") == pytest.approx(189, rel=0.15)


@pytest.mark.parametrize(
    ("kind", "leaves", "passes"), [("fare-gate", 2, True), ("fare-gate", 4, False), ("turnstile", 1, False)]
)
def test_a_wheelchair_needs_a_wide_gate(kind, leaves, passes):
    data = {
        "floors": [{"name": "hall", "walkable": box(0, 0, 20, 4)}],
        "exits": [
            {"name": "gates", "line": [[0, 1], [0, 3]], "kind": kind, "leaves": leaves},
            {"name": "far", "line": [[20, 1], [20, 3]]},
        ],
        "profiles": [{"name": "seated", "speed": 1, "stairs": False, "width": 0.8}],
        "groups": [{"name": "one", "positions": [[2, 2]], "profile": "seated"}],
    }
    assert records(case_from(data))[0].out[0] == pytest.approx(2 if passes else 18, abs=0.5)
