"""The review asks about all that keeps a result screening, and its answers make the right edits."""

import copy
import shutil
import threading
import tomllib
from pathlib import Path
from types import SimpleNamespace

import ezdxf
import pytest
import shapely
from PySide6.QtCore import Qt
from shapely import box

import evacapp
from evacapp.assessment.screening import published_models
from evacapp.ensemble.simulator import Cancelled
from evacapp.findings import Finding, Place
from evacapp.gui.backend.preview import Preview, build_preview, draft_text
from evacapp.gui.backend.worker_process import Channel
from evacapp.gui.plan.drafting.tools import TOOLS
from evacapp.gui.review.agenda import NO_PEOPLE, agenda
from evacapp.gui.review.edits import leave_out_stair
from evacapp.gui.review.wording import TOPICS, in_form_words
from evacapp.gui.shell.problems import problem_text
from evacapp.models.catalogue import MODELS, prepare
from evacapp.scenario.case import make_cases
from evacapp.study.editing.edits import put, rewritten
from evacapp.study.glossary import keys_of, table_at
from evacapp.study.io.study_file import parse_study

FLOORPLANS = Path(__file__).parents[2] / "floorplans"
HALL = {
    "floors": [{"name": "ground", "walkable": box(0, 0, 10, 10).wkt}],
    "exits": [{"name": "out", "line": [[0, 2], [0, 3]]}],
    "groups": [{"name": "all", "count": 3, "area": box(0, 0, 5, 5).wkt}],
    "timeline": {"detection": 0, "pre_evacuation": 0},
    "criteria": {"time_limit": 100},
}


class Reviewed:
    """A study's data, with the questions that its preview raises."""

    def __init__(self, data, folder):
        self.data, self.path = copy.deepcopy(data), folder / "study.toml"
        self.read()

    def read(self):
        self.text = rewritten("", self.data)
        self.preview = build_preview(Channel(lambda _: None, threading.Event()), self.text, self.path, None)

    def questions(self, **keys):
        return agenda(self.data, self.preview, self.path, **keys)

    def about(self, words):
        return [each for each in self.questions() if words in f"{each.title} {each.where}"]

    def answer(self, words, title):
        [reply] = [reply for reply in self.about(words)[0].replies if reply.title.startswith(title)]
        reply.change(self.data)

    @property
    def study(self):
        return parse_study(self.text, path=self.path)


def with_closets(*closets, rooms=()):
    walkable = shapely.union_all([box(0, 0, 10, 10), *closets]).wkt
    return HALL | {"floors": [{"name": "ground", "walkable": walkable, "rooms": list(rooms)}]}


def two_doors(folder, doors=(2, 8)):
    """A room of 12 × 8 m with swing doors to the outside, and a counter on a layer that tells nothing."""
    drawing = ezdxf.new(units=6)
    space = drawing.modelspace()
    walls = box(0, 0, 12, 8) - box(0.2, 0.2, 11.8, 7.8) - shapely.union_all([box(x, -1, x + 1, 1) for x in doors])
    for part in walls.geoms:
        space.add_lwpolyline(part.exterior.coords, dxfattribs={"layer": "WALLS"})
    for x in doors:
        space.add_arc((x, 0.2), 1, 0, 90, dxfattribs={"layer": "DOORS"})
        space.add_line((x, 0.2), (x, 1.2), dxfattribs={"layer": "DOORS"})
    space.add_line((5, 5), (6, 6), dxfattribs={"layer": "XYZ"})
    drawing.saveas(folder / "plan.dxf")
    return folder / "plan.dxf"


@pytest.fixture
def drawn(tmp_path):
    data = tomllib.loads(draft_text(None, two_doors(tmp_path), tmp_path / "study.toml"))
    return Reviewed(data | {key: HALL[key] for key in ("groups", "timeline", "criteria")}, tmp_path)


@pytest.mark.parametrize(
    ("changes", "titles"),
    [
        ({}, []),
        ({"timeline": {"pre_evacuation": 0}}, ["When is the fire detected?"]),
        ({"timeline": {"detection": 0, "places": [{"floor": "ground", "pre_evacuation": 5}]}}, []),
        ({"timeline": {"detection": 0}}, ["How long until people set off?"]),
        (with_closets(box(11, 0, 14, 3)), ["Is anybody in this space with no way out?"]),
        (
            {"scenarios": [{"name": "a"}, {"name": "b", "simulation": {"flow": "measured"}}]},
            ["The flows are not design values"],
        ),
        ({"simulation": {"flow": "measured"}, "scenarios": [{"name": "a", "simulation": {"flow": "design"}}]}, []),
    ],
)
def test_the_window_and_the_result_agree(tmp_path, changes, titles):
    reviewed = Reviewed(HALL | changes, tmp_path)
    assert [question.title for question in reviewed.questions()] == titles
    assert len(evacapp.assess(reviewed.study, runs=1).screening) == len(titles)


@pytest.mark.slow
@pytest.mark.parametrize("own", [{}, {"continuum": {"published": True}, "social_force": {"preset": "ji-2015"}}])
def test_a_published_model_is_known_without_preparing_it(tmp_path, own):
    study = Reviewed(HALL | {"simulation": {"model": "all", **own}}, tmp_path).study
    [case] = make_cases(study)
    assert published_models(study.simulation) == [name for name in MODELS if prepare(name, case).published]


def test_a_published_model_is_left_out(tmp_path):
    reviewed = Reviewed(HALL | {"simulation": {"model": "sigma-paper"}}, tmp_path)
    reviewed.answer("published", "Leave")
    assert reviewed.data["simulation"] == {"model": ["sigma"]}


def test_space_that_only_a_scenario_cuts_off_is_asked_about_there(tmp_path):
    wall = {"name": "b", "floors": [{"name": "ground", "walls": [[[7, 0], [7, 10]]]}]}
    [question] = Reviewed(HALL | {"scenarios": [{"name": "a"}, wall]}, tmp_path).questions()
    assert (question.scenario, question.marks[0][1].area) == ("b", pytest.approx(30, abs=1))


def test_small_spaces_are_left_out_together_but_never_a_large_or_a_named_one(tmp_path):
    small, large, named = [box(11, 0, 13, 2), box(11, 3, 13, 5)], box(14, 0, 18, 4), box(11, 6, 13, 8)
    data = with_closets(*small, large, named, rooms=[{"name": "Office", "area": named.wkt}])
    reviewed = Reviewed(data | {"groups": []}, tmp_path)
    assert [each.where for each in reviewed.questions()] == [
        *("", "16 m² · ground", "4 m²: Office · ground", "8 m² in all · ground")
    ]
    assert [each.replies[0].is_safe for each in reviewed.about("m²")] == [True, True, False]
    assert len(reviewed.questions(split={reviewed.about("in all")[0].key})) == 5
    reviewed.answer("in all", "Nobody")
    reviewed.read()
    assert reviewed.preview.building.floors[0].walkable.area == pytest.approx(100 + 16 + 4)
    assert not reviewed.about("in all")


def test_a_floor_is_confirmed_after_its_questions_and_answers_are_kept(drawn):
    assert [bool(each.waits) for each in drawn.about("read right")] == [True]
    [exits] = drawn.about("final exit")
    assert [point.x for _, point in exits.marks] == [2.5, 8.5]
    drawn.answer("final exit", "Yes")
    drawn.read()
    assert not drawn.about("final exit")
    assert drawn.about("layers")
    while (question := drawn.questions()[0]).blocks:
        question.replies[0].change(drawn.data)
    assert not drawn.data["floors"][0]["confirmed"]
    assert not question.waits
    drawn.answer("read right", "I have checked")
    drawn.read()
    assert drawn.questions() == []
    assert evacapp.assess(drawn.study, runs=1).screening == ()


def test_a_floor_is_checked_again_once_its_drawing_changes(drawn, tmp_path):
    def answer_everything():
        while questions := drawn.questions():
            questions[0].replies[0].change(drawn.data)
        drawn.read()
        assert drawn.questions() == []
        assert evacapp.assess(drawn.study, runs=1).screening == ()

    answer_everything()
    two_doors(tmp_path, doors=(2, 5, 8))
    drawn.read()
    assert "has changed since" in " ".join(evacapp.assess(drawn.study, runs=1).screening)
    assert [point.x for _, point in drawn.about("final exit")[0].marks] == [5.5]
    assert [each.where for each in drawn.about("read right")] == ["its drawing has changed"]
    answer_everything()


@pytest.mark.parametrize(
    ("keys", "is_warned"),
    [
        ({"load_factor": "ibc-office", "room": "office"}, True),
        ({"load_factor": "ibc-office"}, False),
        ({"load_factor": "ibc-classroom", "room": "office"}, False),
        ({"load_factor": 13.9, "room": "office"}, False),
    ],
)
def test_a_gross_load_factor_on_rooms_is_warned_of(tmp_path, keys, is_warned):
    """50 m² at 150 ft² a person are 3.6 people."""
    data = with_closets(rooms=[{"name": "office", "area": box(0, 0, 5, 10).wkt}])
    [case] = make_cases(parse_study(rewritten("", data | {"groups": [{"name": "staff", **keys}]}), path=tmp_path / "s"))
    warnings = [each.message for each in case.findings if each.code == "gross-factor-on-rooms"]
    assert ['"staff"' in each and "4 people" in each for each in warnings] == [True] * is_warned


def test_keys_are_called_as_the_forms_call_them_but_names_are_kept():
    shown = in_form_words('Group "lift_share" in time_limit.csv has a lift_share. Set interpolate = true in [fire].')
    assert shown.startswith('Group "lift_share" in time_limit.csv has a “')
    assert shown.endswith("” ticked in “Fire and smoke”.")


def test_a_scenario_with_nobody_in_it_is_named(tmp_path):
    scenarios = [{"name": "day"}, {"name": "night", "groups": [{"name": "all", "count": 0}]}]
    assert Reviewed(HALL | {"scenarios": scenarios}, tmp_path).about("Nobody is in the building in scenario “night”")


def test_one_exit_of_a_group_is_shut_and_the_floor_waits_to_be_read_again(drawn):
    for question in drawn.questions(split={drawn.about("final exit")[0].key}):
        is_left = "final exit" in question.title and question.marks[0][1].x < 5
        if question.blocks:
            question.replies[is_left].change(drawn.data)
    asked = [subject.key for question in drawn.questions() if question.blocks for subject in question.subjects]
    assert [bool(each.waits) for each in drawn.questions(answered=asked)] == [True]
    drawn.read()
    assert [door.line.centroid.x for door in drawn.preview.building.floors[0].exits] == [pytest.approx(8.5)]
    assert [each.waits for each in drawn.questions()] == [""]


def test_no_place_is_answered_in_the_coordinates_of_before(drawn):
    put(drawn.data, ("floors", 0, "shift"), [5, 0])
    assert drawn.about("final exit")[0].waits


def test_a_drafts_doubt_keeps_the_result_screening_until_its_floor_is_confirmed(drawn):
    drawn.data["review"] = {"doubts": [{"about": "roof-plan-ignored", "text": "A roof is left out."}]}
    for is_confirmed in (False, True):
        drawn.data["floors"][0]["confirmed"] = is_confirmed
        drawn.read()
        findings = evacapp.assess(drawn.study, runs=1).findings
        assert any(each.code == "roof-plan-ignored" and each.unconfirmed for each in findings) != is_confirmed
        assert bool(drawn.about("storey missing")) != is_confirmed


def test_a_models_stair_is_ignored_by_its_id_and_its_floors_are_checked_again():
    elements = [{"name": "stair 1", "id": "abc"}, {"name": "door 1", "id": "def"}]
    floors = [{"name": "a", "confirmed": True, "elements": elements}, {"name": "b", "confirmed": True}]
    data = {"floors": floors, "stairs": [{"name": "stair 1", "width": 2}]}
    leave_out_stair("stair 1", ["a"], data)
    first = {"name": "a", "confirmed": False, "elements": elements[1:], "layers": {"ignore": ["abc"]}}
    assert data == {"floors": [first, {"name": "b", "confirmed": True}]}


def test_a_reason_with_no_topic_is_still_asked(tmp_path):
    reviewed = Reviewed(HALL, tmp_path)
    vars(reviewed.preview)["screening"] = (Finding("new", "warning", "It is odd.", Place("ground"), unconfirmed=True),)
    assert [(each.kind, each.text) for each in reviewed.questions()] == [("reason", "It is odd.")]


def test_an_error_comes_first_with_its_remedy(tmp_path):
    first = Reviewed(HALL | {"exits": [], "timeline": {}}, tmp_path).questions()[0]
    assert (first.kind, first.title, first.replies[0].tool) == ("error", "The plan has no exit.", "exit")


def test_every_remedy_leads_somewhere():
    for remedy in {remedy for topic in TOPICS.values() for remedy in topic.remedies}:
        table, _, key = ("floors." * (remedy.kind in ("floor", "point")) + remedy.value).partition(".")
        assert remedy.kind != "tool" or remedy.value in [tool.name for tool in TOOLS]
        assert not key or key in keys_of(table_at((table,)))


def test_a_problem_names_its_floors_unless_it_is_on_all():
    def text(*floors):
        found = [Finding("odd", "warning", "It is odd.", Place(floor)) for floor in floors]
        preview = Preview(building=SimpleNamespace(floors="abc"), floor_findings=tuple(found))
        return problem_text(found[0], SimpleNamespace(data={}, path=Path("study.toml"), preview=preview))

    assert [text("b"), text("a", "c"), text("a", "b", "c")] == ["b: It is odd.", "a, c: It is odd.", "It is odd."]


def test_a_preview_that_is_out_of_date_tells_its_building_and_stops(tmp_path):
    told, cancel = [], threading.Event()
    cancel.set()
    with pytest.raises(Cancelled):
        build_preview(Channel(told.append, cancel), rewritten("", HALL), tmp_path / "study.toml", None)
    assert [(each.building.floors[0].name, each.maps) for each in told] == [("ground", None)]


def answer_all(user):
    """Give each question its first answer, and count the clicks and entries."""
    review, count = user.window.review, 0
    while (question := review.current) and question.key != NO_PEOPLE:
        if question.waits:
            user.settle()
        elif question.time:
            assert user.window.focusWidget() is review.card.seconds
            user.bot.keyClicks(review.card.seconds, "300" if question.time[0] == "criteria" else "30")
            user.bot.keyClick(review.card.seconds, Qt.Key.Key_Return)
        else:
            user.click(review.card.buttons[0])
        count += not question.waits
        assert count < 40
    user.settle()
    return count


def test_a_drawing_is_reviewed_with_a_click_for_each_question(user, tmp_path):
    review, document = user.window.review, user.document
    user.open(two_doors(tmp_path))
    asked = len(review.questions) - 1
    assert review.is_in_front
    user.bot.mouseDClick(review.card.buttons[0], Qt.MouseButton.LeftButton)
    assert len(review.questions) >= asked
    document.history.setIndex(0)
    user.window.tabs.setCurrentWidget(user.window.results)
    user.click(review.standing)
    assert user.window.editor.isVisible()
    assert answer_all(user) == asked == document.history.count()
    assert document.data["timeline"] == {"detection": 30, "pre_evacuation": 30}
    user.click(review.card.buttons[0])
    assert user.window.occupancy.isVisible()
    document.set(("groups",), HALL["groups"])
    assert review.standing.text() != "Ready for a final result"
    user.settle()
    assert review.standing.text() == "Ready for a final result"
    user.window.drawing.units.choose("cm")
    user.window.drawing.units.activated.emit(0)
    assert not document.get(("floors", 0, "confirmed"))
    document.history.setIndex(asked - 1)
    user.settle()
    assert [each.title for each in review.questions][1:] == ["Is “ground” read right?"]


@pytest.mark.slow
def test_an_answer_goes_to_the_scenario_that_has_the_reason(user, tmp_path):
    scenarios = [{"name": "a"}, {"name": "b", "simulation": {"flow": "measured"}}]
    (path := tmp_path / "study.toml").write_text(rewritten("", HALL | {"scenarios": scenarios}))
    user.open(path)
    assert user.window.review.standing.text() == "Screening: 1 thing left"
    user.click(user.window.review.standing)
    assert answer_all(user) == 1
    assert [each.get("simulation") for each in user.document.stored["scenarios"]] == [None, {"flow": "design"}]


@pytest.mark.slow
def test_the_college_is_reviewed_in_a_dozen_steps(user, tmp_path):
    model = shutil.copy(FLOORPLANS / "college" / "college.ifczip", tmp_path)
    user.open(model)
    assert "3 floors" in user.window.drawing.model.summary.text()
    assert answer_all(user) <= 12
    user.document.set(("groups",), [{"name": "all", "count": 20}])
    user.document.set(("simulation", "runs"), 1)
    user.settle()
    assert user.window.review.standing.text() == "Ready for a final result"
    assert user.run().screening == ()
