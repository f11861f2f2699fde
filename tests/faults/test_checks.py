"""Code checks and design answers count only what people can really use."""

import pytest
from shapely import box

import evacapp
from tests.faults.cases import warning
from tests.studies import study_from

WALL, WEST_DOOR = [[4, 0], [4, 10]], [[4, 4], [4, 5.2]]
EXITS = [{"name": "west", "line": [[0, 4], [0, 5.2]]}, {"name": "east", "line": [[24, 4], [24, 5.2]]}]


def hall(doorways=(WEST_DOOR,), count=300, **tables):
    """Each exit holds 1.2 / 0.0051 = 235 people by the IBC. The west one is behind a lobby."""
    floors = [{"name": "ground", "walkable": box(0, 0, 24, 10), "walls": [WALL], "doorways": doorways}]
    groups = [{"name": "guests", "count": count, "area": box(5, 0, 24, 10)}]
    data = {"floors": floors, "exits": EXITS, "groups": groups, "checks": {"code": "ibc"}, "simulation": {"runs": 1}}
    return data | tables


def assessed(data):
    return evacapp.assess(study_from(data))


def test_two_exits_within_reach_pass():
    assert assessed(hall(doors=[{"name": "lobby", "line": WEST_DOOR}])).code_checks[0].meets_code


@pytest.mark.parametrize(
    "data",
    [
        hall(doorways=()),
        hall(doorways=[[[4, 4], [4, 4.6]]]),
        hall(doors=[{"name": "lobby", "line": WEST_DOOR, "towards": [10, 5]}]),
        hall(doors=[{"name": "lobby", "line": WEST_DOOR}], scenarios=[{"name": "shut", "closed_doors": "lobby"}]),
    ],
    ids=["wall", "gap", "one-way", "shut"],
)
def test_an_exit_out_of_reach_does_not_count(data):
    text = warning(assessed(data), "exits-too-few")
    assert '"west" does not count' in text
    assert "hold 235 of the 300" in text


def test_an_inner_door_must_hold_those_behind_it():
    """0.9 / 0.0051 = 176."""
    door = [[4, 4], [4, 4.9]]
    data = hall([door], doors=[{"name": "inner", "line": door}])
    data["floors"][0]["walkable"] = box(0, 0, 24, 10) | box(-30, 0, 0, 3)
    data["exits"] = [{"name": "near", "line": [[1, 10], [2.2, 10]]}, {"name": "far", "line": [[-30, 1], [-30, 2.2]]}]
    assert "hold 176 of the 300" in warning(assessed(data), "exits-too-few")


def test_timed_doors_are_named_beside_a_travel_limit():
    result = assessed(hall(count=5, exits=[EXITS[0] | {"closes_at": 1}, EXITS[1]], checks={"travel_limit": 15}))
    assert 'count as open: "west"' in " ".join(result.notes())


def test_the_most_people_gives_each_scenarios_own_number():
    """Half the people have one exit, which passes 1.3 × 0.9 × 60 = 70 in the ASET."""
    scenarios = [
        {"name": "full"},
        {"name": "half", "closed_exits": "west", "groups": [{"name": "guests", "count": 20}]},
    ]
    tables = {"criteria": {"time_limit": 60}, "questions": [{"ask": "most-people"}], "simulation": {"runs": 59}}
    [answer] = assessed(hall(count=40, scenarios=scenarios, checks={}, **tables)).answers
    assert any(f"{count} in “half”" in answer.words for count in range(45, 71))


def test_an_answer_that_fails_the_code_is_named():
    """One exit serves 60 people by Approved Document B, and passes 117 in the ASET."""
    tables = {"criteria": {"time_limit": 100}, "questions": [{"ask": "most-people"}], "simulation": {"runs": 59}}
    result = assessed(hall(count=40, exits=EXITS[1:], checks={"code": "adb"}, **tables))
    assert result.answers[0].value > 100
    assert "A design question tries" in warning(result, "exits-too-few")


def test_a_search_with_too_few_runs_does_not_say_not_met():
    tables = {"criteria": {"time_limit": 100}, "questions": [{"ask": "most-people"}], "simulation": {"runs": 5}}
    assert "do not decide" in assessed(hall(count=40, checks={}, **tables)).answers[0].words


def test_exits_that_are_lost_together_need_no_other_key():
    result = assessed(hall(count=5, losses={"together": [["west"]]}))
    assert [outcome.name for outcome in result.outcomes] == ["base", "west lost"]


def test_a_rooms_temperature_does_not_erase_its_floors_smoke(tmp_path):
    """The floor has 10 m of visibility at 50 s, and people set off at 120 s."""
    rows = "ground,0,30,\nground,50,10,\nground,300,2,\nall,0,,20\nall,300,,25\n"
    (tmp_path / "fire.csv").write_text("room,time,visibility,temperature\n" + rows)
    data = hall(count=5, fire={"table": "fire.csv"}, timeline={"alarm": 120})
    data["floors"][0]["rooms"] = [{"name": "all", "area": box(0, 0, 24, 10)}]
    result = evacapp.assess(study_from(data).located(tmp_path / "study.toml"))
    assert result.outcomes[0].rows["shortfall"][0] > 70
