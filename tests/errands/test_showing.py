"""Lifts and helpers in edits, drawings, trajectories, measurements and the terminal."""

import csv

import numpy as np
import pytest
from shapely import box

import evacapp
from evacapp.assessment.people.errand_words import planned_lines, result_lines
from evacapp.ensemble.simulator import Simulator
from evacapp.gui.backend.jobs import ReplayRequest, replay_run
from evacapp.gui.backend.worker_process import Channel
from evacapp.gui.plan.drafting.rescaling import rescale
from evacapp.models.catalogue import prepare
from evacapp.report.drawing.pictures import figures_png
from evacapp.report.figures.building_section import section_of
from evacapp.report.figures.plans import distinct_floors, plan_of
from evacapp.results.exports import write_runs, write_trajectories
from evacapp.scenario.case import make_cases
from evacapp.scenario.input_cache import InputCache
from evacapp.study.editing.edits import rename
from evacapp.study.editing.places import remove_floor
from evacapp.study.editing.rooms import rename_room
from evacapp.study.io.examples import copy_example
from tests.errands.buildings import DOORS, corridor, outcome, tower
from tests.studies import study_from

WARD = [
    {"name": "patient", "positions": [[4, 2]], "assisted_by": "nurse", "preparation": 5},
    {"name": "nurse", "positions": [[20, 2]]},
]


def test_names_are_followed():
    data = tower([{"assisted_by": "group 2", "priority": 1}, {"itinerary": [{"floor": "level 2"}]}], storeys=2)
    data["lifts"][0]["priority"] = ["level 2"]
    data["questions"] = [{"group": "group 2"}, {"key": "groups.group 2.count"}]
    data["floors"][1]["name"] = "ward"
    rename(data, "floors", "level", "ward")
    rename(data, "groups", "group 2", "staff")
    assert data["questions"] == [{"group": "staff"}, {"key": "groups.staff.count"}]
    assert (data["groups"][0]["assisted_by"], data["groups"][0]["priority"]) == ("staff", 1)
    assert data["lifts"][0]["priority"] == [data["groups"][1]["itinerary"][0]["floor"]] == ["ward 2"]
    remove_floor(data, 1)
    assert "priority" not in data["lifts"][0]


def test_a_renamed_room_is_followed_on_its_own_floor_only():
    stops = [{"room": "bay 1"}, {"room": "bay *"}, {"floor": "lobby", "room": "bay 1"}]
    data = tower([{"itinerary": stops}, {"floor": [], "room": "bay 1"}])
    data["criteria"] = {"limits": [{"room": "bay 1", "time_limit": 60}]}
    rename_room(data, "level", "bay 1", "store", still_on=["lobby"])
    assert [stop["room"] for stop in stops] == ["store", ["bay *", "store"], "bay 1"]
    assert data["groups"][1]["room"] == ["bay 1", "store"]
    assert [limit["room"] for limit in data["criteria"]["limits"]] == ["bay 1", "store"]


def test_a_new_scale_carries_a_floors_lift_doors_and_stops():
    data = tower([{"itinerary": [{"point": [1, 2]}, {"floor": "lobby", "point": [1, 2]}]}])
    for floor in data["floors"]:
        del floor["walkable"]
    rescale(data, {"level": 0.001}, measured=1, length=2)
    assert [stop["point"] for stop in data["groups"][0]["itinerary"]] == [[2, 4], [1, 2]]
    assert [each["line"] for each in data["lifts"][0]["landings"]] == [DOORS, [[8, 16], [10.4, 16]]]


def test_a_lift_is_drawn_and_reported(tmp_path):
    landings = [{"floor": floor, "line": DOORS} for floor in ("lobby", "level 2")]
    study = study_from(tower([{"floor": "level 2", "count": 5}], storeys=2, landings=landings))
    assessment = evacapp.assess(study, runs=1)
    (result,) = assessment.outcomes
    plans = [plan_of(result.building, level, detailed=True) for level in range(3)]
    assert [len(plan.lifts) for plan in plans] == [1, 0, 1]
    assert len(distinct_floors(result.building)) == 3
    section = section_of(result.building, result.passages, result.errands.lifts)
    assert [(lift.people, lift.discharge, lift.passed) for lift in section.lifts] == [(5, 0, (4,))]
    assert figures_png([section, plans[0]], width=500, dpi=30)
    assert "1 car for 16; serves level 2; discharges at lobby" in next(planned_lines(make_cases(study)[0]))
    assert "5.0 people in 1.0 trips" in next(result_lines("base", result.errands))
    write_runs(assessment, tmp_path / "runs.csv")
    header, row = csv.reader((tmp_path / "runs.csv").read_text().splitlines())
    assert header[-1] == "last_planned"
    assert 8 / 3 + 5.3 < float(row[-1]) < float(row[header.index("time")])  # at least the ride and the doors


def test_a_helpers_last_metres_are_no_part_of_an_exported_path(tmp_path):
    (case,) = make_cases(study_from(corridor(WARD)))
    write_trajectories(Simulator(case, prepare("sigma", case)), 0, tmp_path / "run.txt", until=100)
    rows = np.loadtxt(tmp_path / "run.txt")
    steps = np.diff(rows[rows[:, 0] == 2, 1:4], axis=0)
    lengths = np.hypot(*steps[:, 1:].T)
    assert lengths[steps[:, 0] == 1].max() < 0.6
    assert lengths[steps[:, 0] > 1].max() > 1.2


def test_a_helpers_last_metres_cross_no_line_and_have_no_speed():
    # Both walk out eastwards over the line, and the nurse's way to the patient ends before it.
    measures = [{"name": "line", "line": [[5, 0], [5, 4]]}, {"name": "bed", "area": box(3, 0, 4.6, 4)}]
    line, bed = outcome(corridor(WARD, measures=measures)).measurements
    assert list(line.figures.values())[:2] == [0, 2]
    assert np.nanmax(bed.series["speed"]) < 0.6


@pytest.mark.slow
@pytest.mark.parametrize(("name", "riders"), [("hospital", [0, 0, 4]), ("office", [0, 0, 5, 5])])
def test_the_examples_bring_everybody_out(tmp_path, name, riders):
    study = evacapp.load(copy_example(name, tmp_path)).model_copy(update={"questions": ()})
    for result, least in zip(evacapp.assess(study, runs=2).outcomes, riders, strict=True):
        assert not result.rows["left"].any()
        assert result.errands.lifts[0].people >= least
        assert bool(result.errands.lifts[0].people) == bool(least)


def test_a_run_with_responders_is_replayed_with_everybody_under_their_own_number():
    """The crew is listed first, and stays for 100 s. The guest is out after 10."""
    crew = {"name": "crew", "positions": [[4, 2]], "evacuates": False, "itinerary": [{"point": [2, 2], "wait": 100}]}
    study = study_from(corridor([crew, {"name": "guest", "positions": [[22, 2]], "speed": 1}]))
    request = ReplayRequest("responders", study, InputCache(), study.cases[0], "sigma", 0, 12)
    frames = []
    played = replay_run(Channel(frames.extend, None), request)
    assert (played.way_out.tolist(), played.ways_out) == ([-1, 0], ("east",))
    assert (frames[round(5 / played.step)].person.tolist(), frames[-1].person.tolist()) == ([0, 1], [])
