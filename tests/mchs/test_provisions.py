"""Fire doors, small rooms and the doors of the room of the fire, on the shop of `test_verdict`."""

import pytest
from shapely import box
from shapely.affinity import rotate

from evacapp import load_results, save_results
from evacapp.findings import InputError
from evacapp.report.compose import compose
from evacapp.scenario.hazard.small_rooms import _longer_side
from tests.keys.bases import STOREYS
from tests.mchs.test_verdict import DOOR, FEW, SHOP, assess, at, clear, doubts_of, risk_of  # noqa: F401
from tests.studies import codes

# ruff: noqa: F811
SMOKE = [
    ("hall", 0, {}),
    ("hall", 100, {"visibility": 20}),
    ("hall", 300, {"visibility": 10}),
    ("hall", 900, {"visibility": 1}),
]
IN_HALL = {"name": "P", "point": [2, 1]}


def pair(blocking, **own):
    opened = {"doors_shut_in": "shut", "control_points": [at("east", blocking)]} | own
    return [{"name": "shut"}, {"name": "open", "fire_risk": opened}]


def test_the_weighting_of_fire_doors(assess, tmp_path):
    """Open, 0.8 × 244 s is 2.8 s too few: Pэ = 0.984 gives 2.2·10⁻⁶. Then 0.3 × 2.2 + 0.7 × 0.13 = 0.75·10⁻⁶."""
    result = assess(SHOP, scenarios=pair(244))
    risk = result.outcomes[1].fire_risk
    alone = 0.0203 * 0.1 * 0.5 * (1 - risk.probability) * 0.1296
    assert alone > 1e-6
    assert (result.verdict, risk.risk) == ("met", pytest.approx(0.3 * alone + 0.7 * 1.3154e-7, rel=1e-4))
    save_results(result, tmp_path)
    assert "weighted for fire doors (second-hand)" in repr(compose(load_results(tmp_path / "results.evac")).cover)


def test_open_doors_that_trap_people_are_not_met(assess):
    result = assess(FEW, scenarios=pair(10))
    expected = 0.3 * 1.3154e-4 + 0.7 * 1.3154e-7
    assert (result.verdict, result.outcomes[1].fire_risk.risk) == ("not met", pytest.approx(expected, rel=1e-4))


@pytest.mark.parametrize(
    ("scenarios", "words"),
    [
        (pair(300)[::-1], "an earlier scenario"),
        (pair(300, doors_shut_in="open"), "an earlier scenario"),
        (pair(300, hours=24), "the same room of the fire"),
        (pair(300, fire_room="hall"), "the same room of the fire"),
    ],
)
def test_only_two_states_of_one_fire_are_weighted(assess, scenarios, words):
    with pytest.raises(InputError, match=words):
        assess(FEW, scenarios=scenarios)


@pytest.mark.parametrize(("small", "blocking"), [([], 100), (["hall"], 300), (["*"], 300)])
def test_a_small_room_is_blocked_at_a_visibility_of_its_longer_side(assess, small, blocking):
    """The hall is 10 m long. The corridor, of 21 m, keeps the limit of 20 m."""
    corridor = [("corridor", time, own) for _, time, own in SMOKE]
    result = assess(FEW, IN_HALL, at("east"), fire=[*SMOKE, *corridor], limits={"small_rooms": small})
    assert [(point.blocking, point.cause) for point in risk_of(result).points] == [
        (blocking, "visibility"),
        (100, "visibility"),
    ]
    assert ("“hall” 10 m" in " ".join(risk_of(result).departures)) == bool(small)


def test_a_small_room_has_its_own_limit_in_the_chart_and_between_rows(assess):
    fire = [*SMOKE[:2], SMOKE[3], *clear("corridor")]
    result = assess(FEW, IN_HALL, at("east"), fire=fire, limits={"small_rooms": "hall", "interpolate": True})
    assert "fire-sparse" in codes(result)
    assert "limit 10 m" in repr(compose(result).body)


def test_a_long_room_is_not_small(assess):
    with pytest.raises(InputError, match="21 m long"):
        assess(FEW, fire=clear("ground"), limits={"small_rooms": "corridor"})


def test_the_longer_side_does_not_depend_on_the_angle():
    assert _longer_side([rotate(box(0, 0, 21, 2), 45)]) == 21


def test_each_door_of_the_room_of_the_fire_needs_a_control_point(assess):
    """The last person leaves the hall by a door that has one. The other door may be blocked sooner."""
    side = [[10, 4.4], [10, 5.6]]
    rooms = [{"name": "hall", "area": box(0, 0, 10, 6)}]
    floor = {"walkable": box(0, 0, 31, 6), "rooms": rooms, "walls": [[[10, 0], [10, 6]]], "doorways": [DOOR, side]}
    tables = {"floors": floor, "groups": {"positions": [[1, 1], [9.5, 5]]}, "fire_risk": {"fire_room": "hall"}}
    tables["doors"] = [*SHOP["doors"], {"name": "side", "line": side}]
    points = at("inner", 60), at("east", 300)
    assert 'People leave by "side"' in doubts_of(assess(FEW, *points, **tables))
    assert not doubts_of(assess(FEW, *points, at("side", 60), **tables))


def test_a_lift_stands_beside_the_verdict(assess):
    landings = [{"floor": floor, "line": [[5, 0], [6.2, 0]]} for floor in ("ground", "first")]
    lift = {"name": "lift", "cars": 1, "capacity": 8, "speed": 1, "discharge": "ground", "landings": landings}
    house = FEW | {key: STOREYS[key] for key in ("floors", "exits", "stairs")} | {"doors": [], "lifts": [lift]}
    groups = [{"name": "guests", "count": 1, "floor": "first", "profile": "M4"}]
    result = assess(house, at("east", 900), groups=groups)
    assert 'People leave by "lift". Law' in " ".join(risk_of(result).departures)
