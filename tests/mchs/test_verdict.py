"""The verdict by individual fire risk, and the ways in which it could be a wrong "met".

One person walks 30 m at 100 m/min, which takes 18 s, from a shop's hall through a door and along a corridor.
"""

import json

import pytest
from shapely import box

import evacapp
from evacapp.assessment.sources.confirmations import quoted_in_results, standings
from evacapp.findings import InputError
from evacapp.report.compose import compose
from evacapp.study.editing.edits import rename
from evacapp.study.editing.rooms import rename_room
from evacapp.study.schema.sources import ConfirmationTable
from tests.keys.bases import TOWER, merged
from tests.mchs.test_formulas import ALL_SYSTEMS
from tests.studies import codes, study_from

DOOR, EAST, WEST = [[10, 0.4], [10, 1.6]], [[31, 0], [31, 2]], [[0, 0], [0, 2]]
ROOMS = [{"name": "hall", "area": box(0, 0, 10, 2)}, {"name": "corridor", "area": box(10, 0, 31, 2)}]
WALLS = {"walls": [[[10, 0], [10, 2]]], "doorways": [DOOR]}
SHOP = {
    "floors": [{"name": "ground", "walkable": box(0, 0, 31, 2), "rooms": ROOMS, **WALLS}],
    "exits": [{"name": "east", "line": EAST}],
    "doors": [{"name": "inner", "line": DOOR}],
    "groups": [{"name": "shopper", "positions": [[1, 1]], "profile": "M0-3"}],
    "timeline": {"detection": 0, "pre_evacuation": 180},
    "criteria": {"rule": "mchs-1140", "confidence": 50},
    "fire_risk": {"use": "shop", "hours": 12, **ALL_SYSTEMS},
    "checks": {"hand_calculation": False},
    "simulation": {"runs": 1000},
}
FEW = merged(SHOP, simulation={"runs": 3})
CLEAR = {"visibility": 30, "temperature": 20, "radiation": 0, "o2": 20.9, "co2": 0, "co": 0, "hcl": 0}


def at(door, blocking=None):
    return {"name": door, "door": door} | ({"blocking_time": blocking} if blocking else {})


@pytest.fixture
def assess(tmp_path):
    def assessed(base, *points, fire=None, columns=CLEAR, **tables):
        """`fire` has rows of a room, a time and what differs from clear air. `limits` are more keys of `[fire]`."""
        limits = tables.pop("limits", {})
        data = merged(merged(base, **tables), fire_risk={"control_points": points or [at("east", 300)]})
        if fire:
            rows = [(room, time, *((CLEAR | own)[key] for key in columns)) for room, time, own in fire]
            lines = (",".join(map(str, row)) for row in [("room", "time", *columns), *rows])
            (tmp_path / "fire.csv").write_text("\n".join(lines))
            data["fire"] = {"table": "fire.csv", "rule": "mchs-1140", **limits}
        return evacapp.assess(study_from(data).located(tmp_path / "study.toml"))

    return assessed


def clear(room, until=900, **own):
    return [(room, 0, own), (room, until, own)]


def risk_of(result):
    return result.outcomes[0].fire_risk


def doubts_of(result):
    return " ".join(risk_of(result).doubts)


def test_met_everywhere_alike(assess, tmp_path):
    result = assess(SHOP, fire=clear("ground"))
    [point], place = risk_of(result).points, result.outcomes[0].margins[0]
    assert (result.verdict, point.start, point.movement) == ("met", 180, pytest.approx(18, abs=1.5))
    assert (place.kind, place.name, place.aset, place.margin) == ("point", "east", 240, pytest.approx(42, abs=1.5))
    assert not result.qualifications
    assert json.loads(json.dumps(result.summary()))["fire_risk"][0]["risk"] == pytest.approx(1.3154e-7, rel=1e-4)
    document = compose(result)
    assert "1.32·10⁻⁷" in repr(document.cover)
    assert "Individual fire risk against its limit" in repr(document.body)


@pytest.mark.parametrize(("blocking", "probability"), [(135, 0.999 * (108 - 18) / 180), (20, 0)])
def test_too_late_is_not_met_even_with_few_runs(assess, blocking, probability):
    result = assess(FEW, at("east", blocking))
    assert (result.verdict, risk_of(result).probability) == ("not met", pytest.approx(probability, abs=0.01))
    assert "at “east”" in result.outcomes[0].judgement.reason


def test_everybody_in_time_is_not_met_without_the_systems(assess):
    result = assess(FEW, fire_risk={"sprinklers": False})
    assert (result.verdict, risk_of(result).risk) == ("not met", pytest.approx(1.3154e-6, rel=1e-4))


def test_too_few_runs_for_the_quantile(assess):
    """0.999ⁿ falls to 0.05 at n = 2,995."""
    judgement = assess(FEW, criteria={"confidence": 95}).outcomes[0].judgement
    assert (judgement.verdict, judgement.runs_needed) == ("inconclusive", 2995)


def test_the_time_is_the_quantile_and_not_the_mean(assess):
    """Of speeds that are even from 0.5 to 1.5 m/s, the 0.001 quantile takes 59.9 s over 30 m, and the mean 33 s."""
    speed = {"distribution": "uniform", "min": 0.5, "max": 1.5}
    result = assess(SHOP, at("east", 285), profiles=[{"name": "M0-3", "speed": speed}])
    assert (result.verdict, risk_of(result).points[0].movement) == ("not met", pytest.approx(60, rel=0.06))


def test_a_risk_within_its_limit_with_somebody_late_says_so(assess):
    """With 1 h a day, Pэ = 0.999 (192 − 18) / 180 = 0.966 gives 3.8·10⁻⁷."""
    result = assess(SHOP, at("east", 240), fire_risk={"hours": 1})
    assert (result.verdict, risk_of(result).probability) == ("met", pytest.approx(0.966, abs=0.01))
    assert "Not everybody passes" in repr(compose(result).cover)


def test_nobody_in_time_is_never_met(assess):
    result = assess(SHOP, at("east", 10), fire_risk={"frequency": 1e-5})
    assert risk_of(result).risk < 1e-6
    assert result.verdict == "inconclusive"


@pytest.mark.parametrize(("count", "probability"), [(25, 0.999), (50, 0)])
def test_a_jam_of_over_six_minutes(assess, count, probability):
    """At 0.1 people a second, 25 people take 250 s and 50 take 500 s."""
    groups = [{"name": "shoppers", "count": count, "room": "corridor", "profile": "M0-3"}]
    risk = risk_of(assess(FEW, at("east", 3000), groups=groups, exits={"max_flow": 0.1}))
    assert (risk.jam, risk.probability) == (pytest.approx(10 * count, rel=0.08), probability)


def test_a_late_starter_does_not_hide_an_early_one_who_is_too_slow(assess):
    """The frail person needs 72 s, of 64 allowed, so their Pэ is 0. By the other's start it would be 0.8."""
    frail = {"name": "frail", "positions": [[1, 1]], "profile": "M2", "pre_evacuation": 0}
    quick = {"name": "quick", "positions": [[11, 1]], "profile": "M0-3", "pre_evacuation": 65}
    assert risk_of(assess(FEW, at("east", 80), groups=[frail, quick])).probability == 0


def test_the_room_of_the_fire(assess):
    result = assess(FEW, at("inner", 60), at("east", 300), fire_risk={"fire_room": "hall"})
    assert risk_of(result).points[0].start == pytest.approx(5 + 0.01 * 20, abs=0.01)
    assert risk_of(result).doubts == risk_of(result).departures == ()


def test_an_exit_without_a_control_point(assess):
    exits = [*SHOP["exits"], {"name": "west", "line": WEST}]
    result = assess(SHOP, exits=exits, groups={"positions": [[1, 1], [30, 1]]})
    assert result.verdict == "inconclusive"
    assert 'People leave by "west"' in doubts_of(result)


def test_a_point_at_one_end_of_a_wide_exit_does_not_stand_for_all_of_it(assess):
    floors, exits = [{"name": "ground", "walkable": box(0, 0, 31, 8)}], {"line": [[31, 0], [31, 8]]}
    point = {"name": "corner", "point": [30.5, 0.5], "blocking_time": 300}
    result = assess(FEW, point, floors=floors, exits=exits, doors=[], groups={"positions": [[29, 0.5], [1, 7]]})
    assert 'People leave by "east"' in doubts_of(result)


@pytest.mark.parametrize(
    ("points", "tables", "words"),
    [
        ([at("east", 300)], {"fire_risk": {"fire_room": "hall"}}, "the room of the fire"),
        ([at("east")], {}, "No blocking time"),
        ([at("east", 300)], {"doors": {"width": 0.65}}, "under 0.7 m"),
        ([at("east", 300)], {"doors": [], "floors": {"doorways": [[[10, 0.7], [10, 1.3]]]}}, "a gap of 0.60 m"),
        ([at("inner", 300)], {"groups": {"positions": [[20, 1]]}}, "Nobody passes"),
        ([at("east")], {"fire": [*clear("hall", 200), *clear("corridor")]}, 'People are in "hall"'),
        ([at("east")], {"fire": clear("ground"), "columns": ["temperature"]}, "lack visibility"),
    ],
)
def test_doubts(assess, points, tables, words):
    result = assess(FEW, *points, **tables)
    assert words in doubts_of(result)
    assert "risk-in-doubt" in codes(result)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"timeline": {"pre_evacuation": 30}}, "sooner than the 180 s"),
        ({"fire_risk": {"use": "hotel", "hours": 4}}, "sooner than the 360 s"),
        ({"groups": {"profile": "adults"}}, "not those of the order's"),
        ({}, "No room of the fire is named"),
        ({"doors": {"kind": "turnstile"}}, 'People leave by "inner". Law 123-FZ'),
        ({"fire_risk": {"frequency": 0.001}}, "frequency of fires"),
        ({"criteria": {"percentile": 50}}, "weakened"),
        ({"exits": {"max_flow": 9}}, "more people a second"),
        ({"fire": clear("ground"), "columns": ["visibility", "temperature", "co"]}, "radiant flux, O₂, CO₂, HCl"),
    ],
)
def test_a_departure_from_the_order_stands_beside_the_verdict(assess, tables, words):
    assert words in " ".join(assess(FEW, **tables).qualifications)


@pytest.mark.parametrize(
    ("own", "stated"), [({"visibility": 20}, None), ({"temperature": 70}, 900), ({"hcl": 16}, None)]
)
def test_the_blocking_time_from_a_fire(assess, own, stated):
    result = assess(FEW, at("east", stated), fire=[*clear("ground", 299.9), ("ground", 300, own)])
    [point] = risk_of(result).points
    assert (point.blocking, point.origin) == (pytest.approx(300, abs=0.2), "fire")
    assert "fire-key-unused" not in codes(result)


def test_a_door_is_blocked_from_either_side(assess):
    fire = [*clear("hall"), *clear("corridor", 299), ("corridor", 300, {"visibility": 20})]
    assert risk_of(assess(FEW, at("inner"), fire=fire)).points[0].blocking == 300


def test_the_end_of_the_data_stands_for_the_blocking_time(assess):
    result = assess(FEW, at("east"), fire=clear("ground", 220))
    assert (result.verdict, risk_of(result).points[0].origin) == ("not met", "data-end")


def test_a_limit_on_dose_holds_beside_the_risk(assess):
    """500 ppm of CO for 3.3 min is a dose of 0.057, and makes no place untenable in 5 min."""
    result = assess(FEW, fire=clear("ground", 300, co=500), criteria={"toxic_dose": 0.02})
    assert (result.verdict, risk_of(result).probability) == ("not met", 0.999)


def test_people_where_the_fire_is_unknown(assess):
    result = assess(SHOP, fire=clear("corridor"))
    assert result.verdict == "inconclusive"
    assert "unknown" in result.outcomes[0].judgement.reason


def test_somebody_cut_off(assess):
    result = assess(FEW, doors={"closes_at": 100})
    assert (result.verdict, risk_of(result).probability) == ("not met", 0)


def test_the_highest_risk_governs_and_each_scenario_is_reported(assess):
    scenarios = [
        {"name": "tight", "fire_risk": {"control_points": [at("east", 255)]}},
        {"name": "all day", "fire_risk": {"hours": 24}},
    ]
    assert "The governing scenario is “all day”" in repr(compose(assess(FEW, scenarios=scenarios)).cover)


@pytest.mark.parametrize(
    ("point", "words"),
    [(at("eats"), 'Did you mean "east"'), ({"name": "P", "point": [50, 50]}, "nobody can walk")],
)
def test_a_control_point_that_is_nowhere(assess, point, words):
    with pytest.raises(InputError, match=words):
        assess(FEW, point)


def test_a_stair_with_its_own_exit_has_control_points(assess):
    tower = FEW | {key: TOWER[key] for key in ("floors", "exits", "stairs")} | {"doors": []}
    groups = [{"name": "guests", "count": 2, "floor": "upper", "profile": "M0-3"}]
    assert 'leave by "stair"' in doubts_of(assess(tower, at("stair at upper 1", 300), groups=groups))
    assert not doubts_of(assess(tower, at("stair", 300), groups=groups))


def test_the_room_of_the_fire_follows_new_names():
    data = {"floors": [{"name": "shop"}], "fire_risk": {"fire_room": "hall", "fire_floor": "ground"}}
    data["fire"] = {"small_rooms": ["hall", "store"]}
    rename(data, "floors", "ground", "shop")
    rename_room(data, "shop", "hall", "sales", still_on=())
    assert data["fire_risk"] == {"fire_room": "sales", "fire_floor": "shop"}
    assert data["fire"] == {"small_rooms": ["store", "sales"]}


def test_the_values_can_be_confirmed(assess):
    values = quoted_in_results(assess(FEW, fire=clear("ground"), fire_risk={"fire_room": "hall"}))
    named = {value.name: value for value in values}
    expected = {"speed-laws-M0-3", "evacuation-probability", "frequency-shop", "risk-systems", "fire-room-start"}
    assert expected | {"blocking-gases"} <= named.keys()
    assert "tenability-visibility" not in named
    assert (named["blocking-radiation"].from_memory, named["blocking-visibility"].from_memory) == (True, False)
    given = ConfirmationTable(item=named["frequency-shop"].item, by="the engineer", edition="2022")
    assert [each.quoted.name for each in standings(values, [given]) if each.confirmed] == ["frequency-shop"]
