"""Design answers: rows that add up, and what qualifies a value at which the criterion is met."""

from dataclasses import replace

import pytest

import evacapp
from evacapp.report.sections.design import answers, probes_table
from tests.report.test_summary import WAIT, assert_adds_up, corridor, figure_in, fire


def rows_of(answer):
    table = probes_table(answer)
    return [dict(zip(table.header, row, strict=True)) for row in table.rows]


def sweep(key, *values):
    return [{"ask": "sweep", "key": key, "values": list(values)}]


@pytest.fixture(scope="module")
def swept():
    """People wait 10 s and walk for 9 s. With the left exit shut, one walks for 11 s."""
    return corridor(
        criteria={"time_limit": 37, "safety_factor": 1.5, "margin": 5},
        scenarios=[{"name": "open"}, {"name": "left shut", "closed_exits": ["left"]}],
        questions=sweep("timeline.detection", 0, 10),
    )


def test_each_row_has_the_sum_behind_its_margin(swept):
    rows = rows_of(swept.answers[0])
    for row, detection in zip(rows, (0, 10), strict=True):
        assert_adds_up(row)
        assert float(figure_in(row, "RSET, s")) == pytest.approx(detection + 21, abs=0.4)
    assert [(row["detection time, s"], row["Verdict"]) for row in rows] == [("0", "met"), ("10", "not met")]
    assert "The governing scenario is “left shut”." in probes_table(swept.answers[0]).note
    assert "At 0 s the margin is within the model's typical error." in swept.answers[0].words


def test_the_sum_is_stored_and_older_results_show_none(swept, tmp_path):
    evacapp.save_results(swept, tmp_path / "results.evac")
    [answer] = evacapp.load_results(tmp_path / "results.evac").answers
    assert rows_of(answer) == rows_of(swept.answers[0])
    older = replace(answer, probes=tuple(replace(each, place=None) for each in answer.probes))
    assert "RSET, s" not in rows_of(older)[0]


def test_a_swept_factor_and_a_local_limit_are_in_their_rows():
    criteria = {"time_limit": 100, "limits": [{"room": "west", "time_limit": 30}]}
    rows = rows_of(corridor(criteria=criteria, questions=sweep("criteria.safety_factor", 1, 2)).answers[0])
    for row in rows:
        assert_adds_up(row)
    assert [(row["Place"], row["ASET, s"], row["Safety factor"], row["Verdict"]) for row in rows] == [
        ("room “west”, ground", "30.0", "1", "met"),
        ("room “west”, ground", "30.0", "2", "not met"),
    ]


def test_a_value_that_is_met_with_somebody_in_an_untenable_room_says_so(tmp_path):
    """The west room is clear between 9 s and 109 s, so a fifth of the runs are late, and the median is not."""
    tables = {"fire": fire(tmp_path, 89), "criteria": {"percentile": 50}}
    [answer] = corridor(wait=WAIT, questions=sweep("timeline.detection", 0, 200), **tables).answers
    assert "The criterion is met at 0 s. At 0 s: In " in answer.words
    assert answer.words.count("somebody is in an untenable place") == 1


def test_a_sweep_tells_an_open_result_from_a_failure():
    """Ten runs give a lower bound on the 95th percentile, and no upper one."""
    [answer] = corridor(10, criteria={"time_limit": 50}, questions=sweep("timeline.detection", 0, 100)).answers
    assert answer.words.endswith("The result is inconclusive at 0 s.")


def test_an_answer_that_fails_the_code_check_says_so():
    """Approved Document B allows no door under 0.75 m."""
    [answer] = corridor(
        criteria={"time_limit": 100},
        checks={"code": "adb"},
        groups=[{"name": "a", "count": 20, "speed": 1, "pre_evacuation": 0}],
        scenarios=[{"name": "left shut", "closed_exits": ["left"]}],
        questions=sweep("exits.right.width", 0.7, 0.9),
    ).answers
    assert "At 0.7 m the code check fails" in answer.words


def test_the_most_people_names_a_refuge_that_is_full():
    [answer] = corridor(
        criteria={"time_limit": 500},
        profiles=[{"name": "chair", "speed": 1, "stairs": False}],
        refuges=[{"name": "bay", "line": [[4, 2], [5, 2]], "capacity": 3}],
        groups=[{"name": "a", "count": 2, "profile": "chair", "pre_evacuation": 0, "exit": "bay"}],
        questions=[{"ask": "most-people"}],
    ).answers
    assert answer.value == 3
    assert "a refuge would have no room" in answer.words


def test_answers_from_a_comparison_model_are_marked_in_their_chapter(swept):
    other = replace(swept.outcomes[0], model="continuum", model_title="Other")
    blocks = answers(replace(swept, outcomes=(other, *swept.outcomes)))
    assert any("the comparison model “Other”" in getattr(block, "text", "") for block in blocks)
