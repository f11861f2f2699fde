"""The two hand methods against worked examples, and the simulation against the hydraulic one."""

import pytest
from shapely import box

import evacapp
from evacapp.handcalc.mchs import analytical
from evacapp.handcalc.network import Leg, Route, RoutePassage
from evacapp.handcalc.routes import routes_of
from evacapp.handcalc.sfpe import hydraulic
from evacapp.scenario.case import make_cases
from evacapp.study.io.examples import copy_example
from evacapp.study.io.study_file import changed
from tests.studies import outcome_of, study_from

INCH, FOOT = 0.0254, 0.3048


def test_the_sfpe_handbooks_nine_storey_building_takes_25_4_minutes():
    door = {"width": 36 * INCH}
    stairs = [
        {"name": f"stair {x}", "width": 44 * INCH, "exit_width": 36 * INCH, "exit_drop": 12 * FOOT, "protected": True}
        | {"landings": [{"floor": "floor", "line": [[x, 7], [x, 8]], **door}]}
        for x in (0, 40)
    ]
    floors = [{"name": "floor", "walkable": box(0, 0, 40, 15), "repeat": 8, "height": 12 * FOOT}]
    study = study_from(
        {"floors": floors, "stairs": stairs, "groups": [{"name": "all", "floor": "floor", "count": 300}]}
    )
    [outcome] = evacapp.assess(study, runs=2).outcomes
    assert outcome.calculations[0].time == pytest.approx(1524, rel=0.01)
    assert outcome.time.mean == pytest.approx(1524, rel=0.04)


def test_a_door_and_then_a_stair_by_the_hydraulic_method():
    door, foot = (
        Leg(RoutePassage("door", 1.2, 1.184), 0, 5),
        Leg(RoutePassage("foot", 1.2, 0.914), 6.66, 1.2, "down", 1.08),
    )
    assert hydraulic([Route(200, (door,), area=100)]).time == pytest.approx(168.9, abs=0.1)
    assert hydraulic([Route(200, (door, foot), area=100)]).time == pytest.approx(218.9 + 12.3, abs=0.2)


def test_a_passage_a_door_and_a_corridor_by_the_analytical_method():
    legs = Leg(RoutePassage("door", 1.2, 1), 20, 2), Leg(RoutePassage("out", 2, 1), 10, 2)
    sheet = analytical([Route(100, legs, area=40)], person_area=0.1)
    _, passage, door, corridor, _ = sheet.segments
    assert (passage.density, passage.speed, passage.flow) == pytest.approx((0.25, 53.5, 13.05))
    assert (door.flow, door.time / 60, corridor.flow, corridor.speed) == pytest.approx((7, 0.807, 4.2, 100), abs=1e-3)
    assert sheet.time / 60 == pytest.approx(1.281, abs=1e-3)


def test_the_same_example_from_its_building():
    floor = box(0, 0, 30.1, 2) - box(20, 0, 20.1, 0.4) - box(20, 1.6, 20.1, 2)
    doors, crowd = [{"name": "door", "line": [[20.05, 0.4], [20.05, 1.6]]}], {"count": 100, "area": box(0, 0, 20, 2)}
    outcome = outcome_of(floor, {"out": [[30.1, 0], [30.1, 2]]}, [crowd], doors=doors)
    assert outcome.calculations[1].time / 60 == pytest.approx(1.281, rel=0.02)


def test_a_late_starter_governs_where_there_is_no_queue():
    crowd = {"count": 5, "speed": 1, "pre_evacuation": {"distribution": "lognormal", "p1": 30, "p99": 90}}
    outcome = outcome_of(box(0, 0, 30, 2), {"out": [[30, 0], [30, 2]]}, [crowd])
    assert outcome.calculations[0].time == pytest.approx(90 + 30, abs=0.5)


@pytest.mark.parametrize("name", ["chamber-hall", "small-hall", pytest.param("office", marks=pytest.mark.slow)])
def test_sigma_is_within_a_tenth_of_the_hydraulic_method(tmp_path, name):
    study = changed(evacapp.load(copy_example(name, tmp_path)), "simulation", flow_scatter=0)
    study = changed(study, "checks", grid_shifts=0).model_copy(update={"questions": ()})
    study = study.model_copy(update={"scenarios": study.scenarios[:2]}) if name == "office" else study  # on foot
    for outcome in evacapp.assess(study, runs=4, model="sigma").outcomes:
        assert outcome.calculations[0].time == pytest.approx(outcome.time.mean, rel=0.1)


def test_rows_feed_an_aisle_whose_queue_is_counted_once():
    """Each row: D = 10 × 0.1 / (5 × 0.4) = 0.5, so V = 33 and q δ = 6.6 m²/min, for 1 / 6.6 min.

    Three rows bring 19.8 to a 1 m aisle, which jams and passes 13.5: a delay of 3 / 13.5 − 2 / 13.2 min.
    """
    rows = [RoutePassage("row", 0.4, 1e9, is_junction=True) for _ in range(4)]
    aisle = [Leg(RoutePassage("aisle", 1, 1e9, is_junction=True), 1, 1) for _ in range(4)]
    out = Leg(RoutePassage("out", 3, 1), 1, 3)
    routes = [Route(10, (Leg(row, 5, 0.4), *aisle[n:], out), area=2) for n, row in enumerate(rows)]
    _, row, one, two, three, four, *_ = analytical(routes, person_area=0.1).segments
    assert (row.density, row.time / 60, one.flow, two.flow) == pytest.approx((0.5, 5 / 33, 6.6, 13.2))
    assert three.time / 60 == pytest.approx(1 / 15 + 3 / 13.5 - 2 / 13.2)
    assert four.time / 60 == pytest.approx(1 / 15 + 4 / 13.5 - 3 / 13.5)


def test_the_small_hall_is_followed_along_its_rows_and_aisles(tmp_path):
    """Vitova 2017 gives 91.8 s for the real hall, of which ours is a reconstruction with 1.2 m aisles."""
    routes = routes_of(make_cases(evacapp.load(copy_example("small-hall", tmp_path)))[0], by_rows=True)
    sheet = analytical(routes, person_area=0.1)
    _, row, *aisle, _cross_aisle, _door = sheet.segments
    assert sum(route.people for route in routes) == pytest.approx(245)
    assert (row.people, row.width) == (pytest.approx(8.5, abs=0.5), pytest.approx(0.45, abs=0.01))
    assert [each.width for each in aisle] == pytest.approx([1.2] * len(aisle), abs=0.03)
    assert sheet.time == pytest.approx(91.8, rel=0.15)
