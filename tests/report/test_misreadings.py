"""What a reader could take amiss: floors shown as one, the ASET in a chart, a relaxed limit, quotation marks."""

from dataclasses import replace

import pytest
from shapely import LineString, box

from evacapp.building import Building, Door, Room
from evacapp.report.compose import compose
from evacapp.report.document.blocks import Figures, Table
from evacapp.report.document.translation import with_curly_quotes
from evacapp.report.figures.plans import distinct_floors
from evacapp.report.sections.inputs.scenarios import scenarios
from evacapp.report.sections.outcomes.results import judgement_words
from evacapp.report.sections.verdicts.margins import printed_sum
from evacapp.report.sections.verdicts.summary import summary
from evacapp.report.wording import number
from evacapp.results.judgement import PlaceMargin
from evacapp.study.schema.criteria import Criteria
from evacapp.text.languages import language_named, showing
from evacapp.text.message import joined, tr, translated
from evacapp.text.wording import listed
from tests.report.test_summary import corridor, fire

DOOR = Door("door", LineString([(4, 2), (5, 2)]), 1.0)


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    relaxed = {"safety_factor": 1.1, "percentile": 50, "limits": [{"room": "east", "time_limit": 40}]}
    return corridor(
        fire=fire(tmp_path_factory.mktemp("fire"), 200),
        criteria={"time_limit": 100, "margin": 2, "limits": [{"room": "west", "time_limit": 30}]},
        scenarios=[{"name": 'the "base"'}, {"name": "relaxed", "fire": {"visibility": 5}, "criteria": relaxed}],
        checks={"travel_limit": 5},
    )


@pytest.mark.parametrize(
    ("change", "kinds"),
    [
        ({"doors": (replace(DOOR, name="another"),)}, 1),
        ({"doors": (replace(DOOR, width=0.8),)}, 2),
        ({"doors": (replace(DOOR, closes_at=60),)}, 2),
        ({"refuges": (DOOR,)}, 2),
        ({"rooms": (Room("store", box(0, 0, 2, 2), (1, 1)),)}, 2),
    ],
)
def test_floors_are_shown_as_one_only_if_that_hides_nothing(local, change, kinds):
    lower = replace(local.outcomes[0].building.floors[0], doors=(DOOR,))
    upper = replace(lower, name="first", elevation=3, **change)
    assert len(distinct_floors(Building((lower, upper), ()))) == kinds


def test_the_timeline_says_that_its_aset_is_not_the_one_that_governs(local):
    [timeline] = [block for block in summary(local) if isinstance(block, Figures)]
    assert "The net ASET is" in timeline.caption
    assert "“relaxed” a single place leaves less time, and governs." in timeline.caption


def test_a_fire_is_not_taken_for_the_source_of_a_stated_limit(local):
    words = joined(getattr(block, "text", "") for block in summary(local))
    assert "fire.csv. The study also states a time limit for which it gives no source." in words


def test_the_chance_of_exceeding_says_that_it_counts_the_allowances(local):
    scattered = replace(local.outcomes[0], flow_scatter=0.15)
    assert "required margin, the chance that" in joined(judgement_words(local, scattered))


def test_results_with_no_margin_by_place_name_the_room_and_its_aset(local):
    words = joined(judgement_words(local, replace(local.outcomes[0], places=None)))
    assert "The least time to spare is where the ASET is 30.0 s: west" in words


def test_a_limit_that_was_left_at_its_default_is_told_with_it(local):
    [table] = [block for block in scenarios(local) if isinstance(block, Table)]
    for words in (
        "visibility is 5 m instead of 10 m",
        "the safety factor is 1.1 instead of 1",
        "the percentile is 50 % instead of 95 %",
        "are 40 s for “east” instead of 30 s for “west”",
    ):
        assert words in table.rows[1][2]


def test_an_rset_is_rounded_as_the_bound_that_it_is():
    shown = printed_sum(PlaceMargin("building", "", None, 400, 177.25, 222.75), Criteria())
    assert number(shown.rset) == number(177.25)


def test_the_reports_own_quotation_marks_are_curly_and_a_users_are_kept(local):
    cells = [cell for block in compose(local).body if isinstance(block, Table) for row in block.rows for cell in row]
    assert any('In scenario “the "base"” the travel distance' in cell for cell in cells)
    assert not [cell for cell in cells if '"' in cell.replace('"base"', "")]


def test_a_message_with_quotation_marks_is_still_translated():
    message = tr("{first} and {second}", first=listed(["a"]), second="b")
    with showing(language_named("ru")):
        assert with_curly_quotes(message) == translated(message)
        assert "«a»" in with_curly_quotes(message)
