"""An acceptance rule tests what its name claims, and says what it does not."""

import pytest
from shapely import box

import evacapp
from evacapp.study.terms import term
from tests.studies import codes, study_from, study_of

HALL = box(0, 0, 40, 30)
SHOP = HALL | box(40, 14, 100, 16.4)


def shop(people, *, spread=360, exit_keys=None, **criteria):
    crowd = {"name": "all", "count": people, "area": HALL, "speed": 1.67}
    crowd["pre_evacuation"] = {"distribution": "uniform", "min": 0, "max": spread}
    criteria = {"rule": "mchs-382", "time_limit": 2000, "percentile": 50, "confidence": 80} | criteria
    exits = [{"name": "out", "line": [[100, 14], [100, 15.2]], **(exit_keys or {})}]
    data = {"floors": [{"name": "ground", "walkable": SHOP}], "exits": exits, "groups": [crowd]}
    study = study_from(data | {"criteria": criteria, "checks": {"person_area": 0.125}})
    return evacapp.assess(study, runs=3).outcomes[0]


def test_a_jam_may_not_outlive_six_minutes_though_nobody_waits_that_long():
    """By the order, 600 × 0.125 / (7.0 × 1.2) = 8.93 min. At 1.17 people a second the door is busy for 513 s."""
    outcome = shop(600)
    assert (outcome.verdict, "jam" in outcome.judgement.reason) == ("not met", True)
    assert outcome.rows["longest_queue"].max() < 360
    assert outcome.rows["jam_by_order"] == pytest.approx(8.93 * 60, abs=1)
    assert outcome.rows["longest_jam"] == pytest.approx(513, rel=0.1)


@pytest.mark.parametrize(("people", "verdict"), [(400, "met"), (406, "not met")])
def test_the_orders_formula_decides_where_it_gives_the_longer_jam(people, verdict):
    """Six minutes are 6 × 7.0 × 1.2 / 0.125 = 403 people."""
    assert shop(people).verdict == verdict


def test_the_simulated_jam_decides_where_the_formula_cannot_be_applied():
    outcome = shop(600, exit_keys={"opens_at": 1})
    assert outcome.verdict == "not met"
    assert any("formula for a jam is not tested" in note for note in outcome.rule_notes)


def test_people_who_trickle_out_make_no_jam():
    assert shop(40, spread=900).rows["longest_jam"].max() == 0


def room(runs, **criteria):
    study = study_of(
        box(0, 0, 6, 6), {"door": [[0, 2], [0, 3]]}, [{"count": 5}], criteria={"time_limit": 60} | criteria
    )
    return evacapp.assess(study, runs=runs)


@pytest.mark.parametrize(("runs", "verdict"), [(5, "inconclusive"), (499, "inconclusive"), (500, "met")])
def test_the_imo_rule_needs_500_runs(runs, verdict):
    judgement = room(runs, rule="imo").outcomes[0].judgement
    assert (judgement.verdict, judgement.runs_needed) == (verdict, None if verdict == "met" else 500)


def test_an_open_number_of_runs_goes_on_to_the_rules_number():
    [outcome] = room("auto", rule="imo").outcomes
    assert (outcome.verdict, outcome.runs >= 500) == ("met", True)


@pytest.mark.parametrize(
    ("rule", "key", "weaker", "stricter"),
    [
        ("imo", "safety_factor", 1.0, 1.5),
        ("imo", "percentile", 50, 99),
        ("rimea", "percentile", 90, 99),
        ("mchs-382", "safety_factor", 1.2, 1.3),
        ("mchs-382", "queue_limit", 600, 300),
    ],
)
def test_a_rule_that_is_weakened_is_named_beside_the_verdict(rule, key, weaker, stricter):
    weak, strict = (room(1, rule=rule, **{key: value}) for value in (weaker, stricter))
    assert ("rule-weakened" in codes(weak), "rule-weakened" in codes(strict)) == (True, False)
    assert f"{term(key)} is {weaker:g}" in weak.notes()[0]
    assert weak.outcomes[0].criteria.origin.startswith("a weakened form of")
    assert strict.summary()["scenarios"][0]["rule_notes"][-1].startswith("Not tested of")
