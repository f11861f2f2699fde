"""An edit made in a scenario changes that scenario as it was meant, and no other."""

import copy
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from evacapp.assessment.warnings.scenarios import scenario_warnings
from evacapp.findings import InputError
from evacapp.scenario.case import make_cases
from evacapp.study.editing.edits import append, put, rename
from evacapp.study.editing.scenario_changes import changes_of, put_back
from evacapp.study.editing.scenarios import as_in, carry_over, with_edit
from evacapp.study.io.study_file import make_study, patched

WALLS = [[[4, 0], [4, 2]], [[8, 0], [8, 2]]]
STUDY = {
    "floors": [{"name": "ground", "walkable": "POLYGON ((0 0, 12 0, 12 6, 0 6, 0 0))", "walls": WALLS}],
    "exits": [{"name": "west", "line": [[0, 2], [0, 4]], "width": 1.2}, {"name": "east", "line": [[12, 2], [12, 4]]}],
    "groups": [{"name": "guests", "count": 40, "exit": "west"}, {"name": "staff", "count": 4}],
    "timeline": {"detection": 30, "alarm": 10},
    "criteria": {"rule": "imo", "time_limit": 300},
    "scenarios": [{"name": "base"}, {"name": "option"}],
}
EDITS = [
    (("exits", 0, "width"), 1.8),
    (("exits", 0, "width"), None),
    (("groups", 0, "exit"), None),
    (("groups", 0, "density"), 0.5),
    (("groups", 0, "count"), 40),
    (("groups", 1), None),
    (("groups", 5), {"name": "cooks", "count": 2}),
    (("floors", 0, "walls"), WALLS[:1]),
    (("floors", 0, "walls"), None),
    (("timeline", "alarm"), None),
    (("timeline",), None),
    (("criteria", "rule"), "rimea"),
    (("criteria", "rule"), None),
    (("simulation", "seed"), 7),
]


def edited(stored, *edits):
    for address, value in edits:
        put(view := as_in(stored, "option"), address, value)
        stored = with_edit(stored, "option", view)
    return stored


def study(data):
    return make_study(data, path=Path("test.toml"))


def option_of(data):
    return patched(whole := study(data), whole.scenarios[1])


@settings(max_examples=60)
@given(st.lists(st.sampled_from(EDITS), max_size=6, unique_by=repr))
def test_a_scenario_is_what_the_same_edits_make_of_the_study(edits):
    stored, direct = edited(STUDY, *edits), copy.deepcopy(STUDY)
    for address, value in edits:
        put(direct, address, value)
    assert option_of(stored).model_dump() == study(direct | {"scenarios": []}).model_dump()
    assert stored | {"scenarios": STUDY["scenarios"]} == STUDY
    for change in list(changes_of(stored, "option")):
        put_back(stored, "option", change)
    assert stored == STUDY


def test_only_what_differs_is_stored():
    assert edited(STUDY, EDITS[0], EDITS[2])["scenarios"][1] == {
        "name": "option",
        "exits": [{"name": "west", "width": 1.8}],
        "without": [{"table": "groups", "name": "guests", "keys": ["exit"]}],
    }


def test_another_rule_brings_its_own_figures():
    assert option_of(STUDY).criteria.safety_factor == 1.25
    assert option_of(edited(STUDY, (("criteria", "rule"), "rimea"))).criteria.safety_factor == 1
    stated = STUDY | {"criteria": STUDY["criteria"] | {"safety_factor": 1.25}}
    assert option_of(edited(stated, (("criteria", "rule"), "rimea"))).criteria.safety_factor == 1.25


def test_a_name_is_the_same_in_every_scenario():
    view = as_in(stored := edited(STUDY, EDITS[0]), "option")
    view["exits"][0]["name"] = "main"
    rename(view, "exits", "west", "main")
    stored = with_edit(stored, "option", view)
    assert (stored["exits"][0]["name"], stored["groups"][0]["exit"]) == ("main", "main")
    assert stored["scenarios"][1] == {"name": "option", "exits": [{"name": "main", "width": 1.8}]}


def test_a_floor_between_others_is_refused():
    view = as_in(STUDY, "option")
    view["floors"].insert(0, STUDY["floors"][0] | {"name": "cellar"})
    with pytest.raises(InputError, match="has to be in the base study"):
        with_edit(STUDY, "option", view)


def test_a_wall_of_the_study_reaches_a_scenario_that_has_walls_of_its_own():
    own, new = [[6, 4], [6, 6]], [[2, 4], [2, 6]]
    after = copy.deepcopy(before := edited(STUDY, (("floors", 0, "walls"), [WALLS[0], own])))
    append(after, ("floors", 0, "walls"), new)
    put(after, ("floors", 0, "walls", 0), None)
    assert carry_over(before, after) == []
    assert as_in(after, "option")["floors"][0]["walls"] == [own, new]
    assert not list(scenario_warnings(study(after), make_cases(study(after))))


def test_a_scenario_does_not_bring_back_what_the_study_has_lost():
    after = copy.deepcopy(before := edited(STUDY, EDITS[2], EDITS[3]))
    put(after, ("groups", 0), None)
    assert carry_over(before, after) == [("option", "guests")]
    assert after["scenarios"] == STUDY["scenarios"]


@pytest.mark.parametrize(
    "omission",
    [{"table": "group"}, {"table": "groups"}, {"table": "groups", "name": "guest"}, {"table": "timeline", "keys": "x"}],
)
def test_to_be_without_what_is_not_stated_is_refused(omission):
    with pytest.raises(InputError, match="which the study does not state"):
        study(STUDY | {"scenarios": [{"name": "option", "without": [omission]}]})
