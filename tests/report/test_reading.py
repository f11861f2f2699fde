"""The whole report as an approving officer reads it: its figures agree, and nothing that matters is missing."""

import re
from dataclasses import replace
from typing import get_args

import pytest

import evacapp
from evacapp.findings import Finding
from evacapp.report.compose import compose
from evacapp.report.document.blocks import Banner, Figures, Heading, Table
from evacapp.report.sections.verdicts.conclusions import whole_seconds
from evacapp.report.wording import outcome_name
from evacapp.results.assessment import Answer, TriedValue
from evacapp.study.io.study_file import read_study
from evacapp.study.schema.report import OptionalPart
from evacapp.text.message import tr
from tests.report.test_figures import HALL
from tests.report.test_language import shown
from tests.report.test_outline import asking, main_text, tables
from tests.report.test_summary import assert_adds_up

STUDY = (
    HALL.partition("[[groups]]")[0]
    + """\
[[groups]]
name = "Occupants (1)"
room = "shop"
count = 8
pre_evacuation = "pd7974-familiar-m1"
[timeline]
detection = 10
[criteria]
time_limit = 400
safety_factor = 1.25
margin = 5
[checks]
travel_limit = 45
[[scenarios]]
name = "fire"
fire = { table = "fire.csv", interpolate = true }
[[scenarios]]
name = "strict"
closed_exits = "back"
criteria = { time_limit = 30 }
[[scenarios]]
name = "fuller"
closed_exits = "back"
criteria = { time_limit = 30 }
groups = [{ name = "Occupants (1)", count = 12 }]
"""
)
FIRE = "room,time,temperature\nshop,0,20\nshop,600,100\nstore,0,20\nstore,600,20\n"
"""60 °C at 300 s."""


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    folder = tmp_path_factory.mktemp("shop")
    (folder / "study.toml").write_text(STUDY)
    (folder / "fire.csv").write_text(FIRE)
    return evacapp.assess(read_study(folder / "study.toml"), runs=59, jobs=1)


@pytest.fixture(scope="module")
def body(shop):
    return compose(shop).body


def banner_under(body, heading):
    return " ".join(body[body.index(Heading(heading, 2)) + 1].lines)


def test_each_scenarios_result_repeats_its_row_of_the_summary_to_the_digit(body):
    table = tables(body)["ASET, RSET and margin"]
    rows = [dict(zip(table.header, row, strict=True)) for row in table.rows]
    assert {row["Scenario"]: float(row["ASET, s"]) for row in rows if row["Scenario"]} == {
        "fire": pytest.approx(300, abs=1),
        "strict": 30,
        "fuller": 30,
    }
    for row in rows:
        assert_adds_up(row)
        if row["Scenario"]:
            words, needed = banner_under(body, row["Scenario"]), float(row["RSET × factor, s"]) + 5
            assert f"The ASET is {row['ASET, s']} s and the RSET {row['RSET, s']} s, or {needed:.1f} s" in words
            assert f"The margin is {row['Margin, s']} s" in words
    assert set(re.findall(r"margin (?:is|of) (\S+) s", shown(body))) <= {row["Margin, s"] for row in rows}


def test_the_fire_is_charted_in_the_main_text_though_another_scenario_governs(body):
    charted = [each for each in body if isinstance(each, Figures) and each.caption.startswith("The fire in")]
    assert [chart.title for each in charted for chart in each.figures] == ["shop: Temperature"]
    assert any(each is charted[0] for each in main_text(body))


def test_the_criteria_are_those_of_every_scenario(body):
    rows = dict(tables(body)["Criteria and basis of the calculation"].rows)
    assert (rows["ASET"], rows["Instead, in “strict”, “fuller”"]) == ("400 s from ignition", "ASET: 30 s from ignition")


def test_changes_that_an_earlier_scenario_makes_are_not_told_again(body):
    assert tables(body)["Scenarios"].rows[2][2].split("\n") == [
        "All the changes of “strict”.",
        "Group “Occupants (1)” is changed: the number of people is 12 instead of 8.",
    ]


def test_a_group_that_the_window_named_is_told_by_its_place(body):
    [row] = tables(body)["People in scenario “fire”"].rows
    assert row[:3] == ("Occupants (1)", "shop", "8")
    assert "1st percentile 30 s, 99th 90 s" in row[5]


def test_the_summary_counts_the_rows_of_the_warnings(body):
    assert f"This report holds {len(tables(body)['Assumptions and warnings'].rows)} warnings." in shown(body)


def test_a_warning_names_its_models_title_and_the_scenarios_that_it_holds_in(shop):
    late = tr('In scenario "{scenario}" ({model}), it is late.', scenario="fire", model="sigma")
    found = tuple(Finding("run-x", "warning", each) for each in (late, tr("A door sticks.")))
    first, *others = shop.outcomes
    warned = replace(shop, outcomes=(replace(first, findings=found), *others), findings=found)
    texts = [row[2] for row in tables(compose(warned).body)["Assumptions and warnings"].rows]
    assert "In scenario “fire” (SIgMA.CA for engineering), it is late." in texts
    assert "A door sticks. Scenario concerned: “fire”." in texts


def test_a_comparison_goes_by_its_title_and_has_no_section_in_the_main_text(shop):
    first = shop.outcomes[0]
    other = replace(first, model="continuum", model_title="Other")
    both = replace(shop, outcomes=(first, other))
    assert [outcome_name(both, each) for each in both.outcomes] == ["fire", "fire (Other)"]
    body = main_text(compose(both).body)
    assert Heading("fire (Other)", 2) not in body
    assert banner_under(body, "The comparison models").startswith("“fire (Other)”: ")


def test_leaving_out_all_that_can_be_hides_no_verdict_qualifier_criterion_or_warning(shop, body):
    short = compose(asking(shop, omit=get_args(OptionalPart))).body
    assert [each for each in main_text(short) if isinstance(each, Banner)] == [
        each for each in main_text(body) if isinstance(each, Banner)
    ]
    for title in ("ASET, RSET and margin", "Assumptions and warnings", "Criteria and basis of the calculation"):
        assert tables(short)[title] == tables(body)[title]
    for blocks in (body, short):
        assert shown([each for each in main_text(blocks) if getattr(each, "printed", True)]).count("Not tested") == 1


def test_a_design_answer_keeps_its_words_in_the_main_text_and_is_marked_for_screening(shop):
    answer = Answer("Width", "width", 1.0, "It is met.", (TriedValue(1.0, 20.0, 5.0, "met", in_full=True),) * 7)
    outcomes = tuple(replace(each, screening=("A guess.",)) for each in shop.outcomes)
    body = compose(replace(shop, answers=(answer,), outcomes=outcomes)).body
    [table] = [each for each in body if isinstance(each, Table) and each.title.startswith("Width")]
    assert "It is met. This is a screening result." in shown(main_text(body))
    assert (table.rows[0][-1], table.title in tables(main_text(body))) == ("met (screening)", False)


def test_the_parts_of_a_time_add_up_to_it():
    """They come to 431.1 s. Rounded one by one, they would come to 432 s."""
    assert whole_seconds([178.7, 99.6, 90.0, 62.8]) == [179, 99, 90, 63]
