"""The chapter of warnings and the appendix of notes."""

import pytest
from shapely import box

import evacapp
from evacapp.report.document.blocks import Table
from evacapp.report.sections import findings
from evacapp.report.words.alike_statements import Statement, merged
from evacapp.study.io.examples import copy_example
from evacapp.text.message import tr
from tests.studies import study_of
from tests.test_statements import faults_in

FLOORS = ["ground", *(f"level {n}" for n in range(1, 20))]


def test_what_is_said_of_twenty_floors_is_said_once():
    found = [Statement(tr("The stair is steep."), floor) for floor in FLOORS if floor != "level 2"]
    assert merged(found, FLOORS) == ['Floors "ground", "level 1", "level 3" to "level 19": The stair is steep.']


def test_like_doors_are_named_with_their_floors_and_a_different_figure_stands_alone():
    def door(name, floor, width=0.7):
        return Statement(tr('"{name}" on "{floor}" is {width:g m} wide.', name=name, floor=floor, width=width), floor)

    found = [*(door("A", floor) for floor in FLOORS), door("B", "ground"), door("C", "ground", 0.6)]
    assert merged(found, FLOORS) == [
        '"A" on "ground" is 0.7 m wide. The same holds for: "A", floors "level 1" to "level 19"; "B", floor "ground".',
        '"C" on "ground" is 0.6 m wide.',
    ]


def test_like_scenarios_are_named_and_plain_words_merge_only_when_equal():
    found = [Statement(tr('In "{scenario}" it is late.', scenario=name)) for name in "ab"]
    assert merged([*found, *map(Statement, ("Old.", "Old.", "Older."))], FLOORS) == [
        'In "a" it is late. The same holds for: scenario "b".',
        "Old.",
        "Older.",
    ]


def rows_of(blocks):
    return [row for block in blocks if isinstance(block, Table) for row in block.rows]


def test_the_chapter_tells_reasons_and_warnings_without_their_remedies():
    group = {"name": "staff", "count": 5, "follow_others": 0.5, "lift_wait": 30}
    study = study_of(box(0, 0, 6, 4), {"front": [[0, 1], [0, 2]]}, [group], simulation={"flow": "measured"})
    assessment = evacapp.assess(study, runs=2)
    rows = rows_of(findings.warnings(assessment))
    assert [row[0] for row in rows] == [str(n) for n in range(1, len(rows) + 1)]
    assert rows[0][1] == "Screening"
    texts = [row[2] for row in rows]
    assert "Flows are those measured in laboratories, which are quicker than design values." in texts
    assert 'The longest wait for a lift of group "staff" has no effect, since none of it takes a lift.' in texts
    assert len(rows) == len(assessment.screening) + len(assessment.findings)
    assert [text for text in texts if faults_in(text)] == []
    assert any("lift_wait" in finding.message for finding in assessment.findings)


@pytest.mark.slow
@pytest.mark.parametrize("example", ["school", "small-hall"])
def test_an_example_s_warnings_and_notes_hold_nothing_for_the_operator(tmp_path, example):
    study = evacapp.load(copy_example(example, tmp_path))
    assessment = evacapp.assess(study.model_copy(update={"questions": ()}), runs=2)
    texts = [row[2] for row in rows_of([*findings.warnings(assessment), *findings.notes(assessment)])]
    assert [text for text in (*texts, *assessment.notes()) if faults_in(text)] == []
