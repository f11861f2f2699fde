"""The summary's argument: margins that add up, what stands beside the verdict, and the drafted conclusions."""

from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from shapely import box

import evacapp
from evacapp.cli.assess import print_assessment, verdict_text
from evacapp.report.document.blocks import Banner, Items, Table, Text
from evacapp.report.sections.verdicts.conclusions import conclusions
from evacapp.report.sections.verdicts.margins import printed_sum
from evacapp.report.sections.verdicts.summary import cover, summary
from evacapp.report.wording import verdict_heading
from evacapp.results.judgement import Judgement, PlaceMargin, Qualification, over_scenarios
from evacapp.study.schema.criteria import Criteria
from tests.studies import study_from

ROOMS = [{"name": "west", "area": box(0, 0, 10, 2)}, {"name": "east", "area": box(10, 0, 20, 2)}]
WAIT = {"distribution": "uniform", "min": 0, "max": 100}


def corridor(runs=59, wait=10, **tables):
    """One person in each half, who walks 9 m at 1 m/s to the exit at that end."""
    groups = [
        {"name": name, "positions": [[x, 1]], "speed": 1, "pre_evacuation": wait} for name, x in (("a", 9), ("b", 11))
    ]
    data = {
        "floors": [{"name": "ground", "walkable": box(0, 0, 20, 2), "rooms": ROOMS}],
        "exits": [{"name": "left", "line": [[0, 0], [0, 2]]}, {"name": "right", "line": [[20, 0], [20, 2]]}],
        "groups": groups,
        "timeline": {"detection": 0},
        "simulation": {"runs": runs},
    }
    return evacapp.assess(study_from(data | tables), jobs=1)


def fire(folder, at):
    """The west room is untenable from a time."""
    rows = f"room,time,extinction\nwest,0,0\nwest,{at},0\nwest,{at + 0.01},1\nwest,900,1\neast,0,0\neast,900,0"
    (folder / "fire.csv").write_text(rows)
    return {"table": str(folder / "fire.csv"), "slows": False}


def table_rows(assessment, title="ASET, RSET and margin"):
    [table] = [block for block in summary(assessment) if isinstance(block, Table) and block.title == title]
    return [dict(zip(table.header, row, strict=True)) for row in table.rows]


def figure_in(row, column, absent="0"):
    return Decimal(row.get(column, absent).replace("−", "-").replace(",", ""))


def assert_adds_up(row):
    factored = figure_in(row, "RSET, s") * figure_in(row, "Safety factor", "1")
    shown = figure_in(row, "RSET × factor, s", str(factored))
    assert abs(shown - factored) <= Decimal("0.05")
    assert figure_in(row, "ASET, s") - shown - figure_in(row, "Required margin, s") == figure_in(row, "Margin, s")


def banner_of(assessment):
    return next(block for block in cover(assessment) if isinstance(block, Banner))


def drafted(assessment):
    return " ".join(item for block in conclusions(assessment) if isinstance(block, Items) for item in block.items)


@pytest.fixture(scope="module")
def plain():
    scenarios = [{"name": "open"}, {"name": "left shut", "closed_exits": ["left"]}]
    return corridor(criteria={"time_limit": 20.3}, scenarios=scenarios, report={"conclusions": "Keep both exits."})


@pytest.mark.parametrize(
    ("aset", "rset", "criteria", "shown"),
    [
        (400.04, 321.26, {}, (400.0, 321.3, 321.3, 0, 78.7, 1)),  # 78.78 on its own would be printed as 78.8.
        (400, 300.16, {"safety_factor": 1.25, "margin": 10}, (400, 300.2, 375.3, 10, 14.7, 1)),
        (400, 400.02, {}, (400, 400.02, 400.02, 0, -0.02, 2)),
        (100, 66.66, {"safety_factor": 1.5}, (100, 66.66, 99.99, 0, 0.01, 2)),  # 66.7 × 1.5 is over 100.
    ],
)
def test_a_sum_is_worked_from_its_rounded_figures_and_keeps_its_sign(aset, rset, criteria, shown):
    rule = Criteria(**criteria)
    place = PlaceMargin("building", "", None, aset, rset, aset - rset * rule.safety_factor - rule.margin)
    assert printed_sum(place, rule) == shown


def test_each_place_has_its_row(tmp_path):
    """Each room is clear after 10 s of waiting and 9 s of walking."""
    criteria = {"time_limit": 100, "limits": [{"room": "east", "time_limit": 60}], "safety_factor": 1.5, "margin": 5}
    result = corridor(criteria=criteria, fire=fire(tmp_path, 40))
    rows = table_rows(result)
    assert [row["Place"] for row in rows] == [
        "west, ground (fire: visibility)",
        "room “east”, ground",
        "whole building",
    ]
    for row, aset in zip(rows, (40, 60, 100), strict=True):
        assert_adds_up(row)
        assert float(figure_in(row, "Margin, s")) == pytest.approx(aset - 19 * 1.5 - 5, abs=1.5)
    evacapp.save_results(result, tmp_path / "out")
    [entry] = evacapp.load_results(tmp_path / "out").summary()["scenarios"]
    assert (entry["margins"][0]["margin"], entry["in_untenable_places"]["runs"]) == (entry["margin"], 0)


def test_where_the_worst_place_differs_between_runs_the_verdicts_own_run_has_a_row():
    """A wait that is uniform up to 100 s has a median of 50 s, and the longer of two has one of 100 / √2 s."""
    limits = [{"room": room, "time_limit": 75} for room in ("west", "east")]
    result = corridor(300, WAIT, criteria={"limits": limits, "percentile": 50, "confidence": 50})
    together, *own, building = table_rows(result)
    assert together["Place"].startswith("all places together")
    assert (together["Verdict"], building["ASET, s"], building["Margin, s"]) == ("not met", "by place", "–")
    for row, wait in ((together, 70.7), *((each, 50) for each in own)):
        assert_adds_up(row)
        assert float(figure_in(row, "RSET, s")) == pytest.approx(wait + 9, abs=7)
    assert result.outcomes[0].margins[0].margin == pytest.approx(result.outcomes[0].judgement.margin)


def test_somebody_in_an_untenable_room_in_any_run_stands_beside_a_met_verdict(tmp_path, capsys):
    """Whoever waits over 80 s is still in the west room at 89 s: a fifth of the runs."""
    result = corridor(200, WAIT, criteria={"percentile": 50}, fire=fire(tmp_path, 89))
    exposure = result.outcomes[0].exposure
    assert (result.verdict, exposure.places) == ("met", ("west",))
    assert (exposure.runs, exposure.longest) == (pytest.approx(40, abs=15), pytest.approx(20, abs=3))
    print_assessment(result)
    for text in (" ".join(banner_of(result).lines), drafted(result), capsys.readouterr().out):
        assert f"In {exposure.runs} of 200 runs somebody is in an untenable place" in text
        assert "With no flow scatter" in text


def test_a_queue_limit_and_people_left_inside_are_shown():
    result = corridor(criteria={"time_limit": 100, "queue_limit": 30}, simulation={"runs": 2, "time_cap": 12})
    left, queue = table_rows(result, "Other criteria")
    assert (left["Result"], left["Verdict"], queue["Limit"]) == ("up to 2, in all 2 runs", "inconclusive", "30 s")
    assert [(row["RSET, s"], row["Margin, s"]) for row in table_rows(result)] == [("–", "–")]


def test_the_cover_counts_the_scenarios_and_names_a_margin_within_the_error(plain):
    """They are out in 19 s, or in 21 s with one exit. The model's error is over a tenth of their 9 s of walking."""
    first = replace(plain.outcomes[0], model_error=3.0)
    banner = banner_of(replace(plain, outcomes=(first, plain.outcomes[1])))
    assert (banner.title, banner.tone) == ("Criterion not met in 1 of 2 scenarios", "bad")
    assert "“open”: The margin is within the model's typical error, which is 3.0 s here." in banner.lines


def test_a_comparison_that_fails_is_named_beside_the_verdict(plain):
    met = plain.outcomes[0]
    other = replace(met, model="continuum", model_title="Other", judgement=Judgement("not met", ""), screening=("x",))
    both = replace(plain, outcomes=(other, met))
    assert (both.verdict, both.screening, both.passes_by_every_model) == ("met", (), False)
    assert "By the comparison model “Other” the criterion is not met in “open”." in banner_of(both).lines
    alone = replace(plain, outcomes=(other,))
    assert (alone.verdict, "second opinion" in alone.qualifications[0]) == ("not met", True)


def test_a_screening_result_is_never_green(plain):
    outcome = replace(plain.outcomes[0], screening=("A guess.",))
    result = replace(plain, outcomes=(outcome,))
    assert verdict_heading(result) == verdict_heading(result, outcome) == ("Criterion met (screening only)", "doubt")
    assert table_rows(result)[0]["Verdict"] == "met (screening)"
    assert [verdict_text("met", screening=each).style for each in (True, False)] == ["yellow", "green"]


def test_many_scenarios_cannot_crowd_out_a_kind_of_qualification():
    found = [(name, Qualification("refuge", n, f"{n} stay.")) for n, name in enumerate("abcd")]
    found.append(("a", Qualification("error", 0, "Near.")))
    assert list(over_scenarios(found, set("abcd"))) == [
        "“d”: 3 stay.",
        "“c”: 2 stay. The same holds, with other figures, in “b”, “a”.",
        "“a”: Near.",
    ]


def test_the_conclusions_are_drafted_and_the_engineers_own_follow(plain):
    text = drafted(plain)
    assert "The governing scenario is “left shut”" in text
    assert "The largest part of the last person's time is walking (11 s). The rest is pre-movement (10 s)" in text
    assert "One scenario loses an exit or a stair: “left shut”, without “left”." in text
    assert list(conclusions(plain))[-1] == Text("Keep both exits.")


def test_with_no_criteria_nothing_is_claimed():
    result = corridor(2)
    assert (banner_of(result).title, "margin" in drafted(result)) == ("No verdict", False)
    assert "No scenario has an exit or a stair closed" in drafted(result)


def test_old_results_give_only_rows_that_add_up():
    old = evacapp.load_results(Path(__file__).parents[1] / "formats" / "1")
    for row in table_rows(old):
        if row["Place"] == "a place that was not recorded":
            assert (row["ASET, s"], row["RSET, s"]) == ("–", "–")
        elif row["Margin, s"] != "–":
            assert_adds_up(row)
    least = [np.nan if each.judgement.margin is None else each.judgement.margin for each in old.outcomes]
    assert np.array([each.margins[0].margin for each in old.outcomes], float) == pytest.approx(least, nan_ok=True)
    assert drafted(old)
