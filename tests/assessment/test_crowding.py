"""Densities, levels of service, head counts and flows, against counts by hand."""

import numpy as np
import pytest
import shapely
from shapely import box

import evacapp
from evacapp.ensemble.replay import Moment, replay
from evacapp.ensemble.simulator import Simulator
from evacapp.models.catalogue import prepare
from evacapp.report.sections.outcomes.crowding import counts_chart
from evacapp.results.crowding.crossings import flows_at, gauges, real_passes
from evacapp.results.crowding.density import PeakDensity, density_at, neighbourhoods
from evacapp.results.crowding.service_levels import LETTERS, service_levels
from evacapp.scenario.case import make_cases
from evacapp.verification.standards.errands import evacuation_chairs
from tests.studies import case_of, engineering_models, study_from

WEST = {"out": [[0, 0], [0, 0.8]]}


def standing(case, cells):
    """The maps of people who stand in some cells for 12 s, found both from their cells and from their points."""
    squares, nobody = neighbourhoods(case), np.zeros(len(cells), int)
    peak = PeakDensity(squares)
    for _ in range(12):
        peak.see(cells)
    frames = [Moment(n / 4, nobody, nobody, case.grid.level[cells], case.grid.xy[cells]) for n in range(48)]
    for name, values in density_at(squares, frames, 11.5).values.items():
        np.testing.assert_allclose(values, peak.maps()[name], rtol=1e-6)
    return peak.maps()


def cell_at(case, *points):
    return np.array([case.grid.cells_near(0, point, reach=0.4)[0] for point in points])


@pytest.mark.parametrize(
    ("depth", "y", "area"),
    [(8, 4.2, 2 * 2), (8, 0.2, 2 * 1.2), (0.8, 0.2, 2 * 0.8), (0.9, 0.2, 2 * 0.9)],
    ids=["in the open", "along a wall", "in a corridor", "in a corridor that the cells do not fit"],
)
def test_people_who_stand_give_their_number_over_the_floor(depth, y, area):
    case = case_of(box(0, 0, 10, depth), WEST, [{"count": 1}])
    cells = cell_at(case, (4.2, y), (5.0, y), (5.8, y))
    assert standing(case, cells)["density"][cells[1]] == pytest.approx(3 / area, rel=0.01)


def test_a_full_room_is_as_dense_in_its_corners_and_nothing_shows_beyond_its_thin_wall():
    case = case_of(box(0, 0, 8, 8) - box(1.2, 3.99, 8, 4.01), WEST, [{"count": 1}])
    room, beyond = (case.grid.cells_on(0, each) for each in (box(0, 0, 8, 4), box(2.4, 4, 8, 8)))
    density = standing(case, room)["density"]
    np.testing.assert_allclose(density[case.grid.cells_on(0, box(2.4, 0, 8, 4))], 200 / 32, rtol=0.02)
    assert np.isnan(density[beyond]).all()


def test_the_peak_is_the_mean_of_the_densest_ten_seconds():
    case = case_of(box(0, 0, 10, 8), WEST, [{"count": 1}])
    cells, peak = cell_at(case, (5.0, 4.2), (5.4, 4.2)), PeakDensity(neighbourhoods(case))
    for count in [0] * 7 + [1] * 6 + [2] * 4 + [0] * 20 + [2] * 3:
        peak.see(cells[:count])
    assert peak.maps()["density"][cells[0]] == pytest.approx((6 * 1 + 4 * 2) / 10 / 4)


def test_the_levels_have_fruins_limits():
    areas = np.array([5, 3.25, 3.2, 2.0, 1.39, 1.0, 0.7, 0.46, 0.4, 0.3])
    for on_steps, expected in ((False, "AABCCDEEFF"), (True, "AAAABCDEEF")):
        assert "".join(LETTERS[int(n)] for n in service_levels(1 / areas, np.array(on_steps))) == expected


def test_stepping_back_and_forth_is_not_passing():
    jostled = [(1.0, 0, True), (1.5, 0, False), (2.0, 0, True)]
    turned_back, returned = [(3.0, 1, True), (4.0, 1, False)], [(5.0, 2, True), (60.0, 2, False)]
    forward, backward = real_passes([*jostled, *turned_back, *returned])
    assert (forward.tolist(), backward.tolist()) == ([2.0, 5.0], [60.0])
    assert flows_at(forward, np.array([1, 5, 12, 15]), 10).tolist() == [0, 0.2, 0.1, 0]


def landings(floors, line):
    return [{"floor": floor, "line": line} for floor in floors]


def tower(model="sigma", **group):
    """Three floors of two rooms. 20 people start in the far room of each upper floor."""
    names, plan = (
        ["ground", "first", "second"],
        box(0, 0, 12, 6) - shapely.union(box(5.9, 0, 6.1, 2), box(5.9, 3, 6.1, 6)),
    )
    return {
        "floors": [{"name": name, "elevation": 3 * n, "walkable": plan} for n, name in enumerate(names)],
        "exits": [{"name": "out", "floor": "ground", "line": [[12, 2], [12, 3.2]]}],
        "doors": [{"name": f"{name} door", "floor": name, "line": [[6, 2], [6, 3]]} for name in names],
        "stairs": [{"name": "west", "landings": landings(names, [[0, 2], [0, 3]]), "width": 1.2}],
        "groups": [{"name": name, "floor": name, "count": 20, "area": box(7, 0, 12, 6), **group} for name in names[1:]],
        "simulation": {"model": model, "runs": 1},
    }


def run_of(data):
    study = study_from(data)
    outcome, case = evacapp.assess(study).outcomes[0], make_cases(study)[0]
    simulator = Simulator(case, prepare(outcome.model, case))
    return outcome, simulator, {each.title: each for each in gauges(simulator, 0, until=outcome.times[0])}


@engineering_models
def test_everybody_is_counted_once_at_each_line_and_is_somewhere_at_each_second(model):
    outcome, simulator, found = run_of(tower(model))
    expected = {"second door": 20, "first door": 20, "west, its door on second": 20, "west below second": 20}
    assert {title: len(found[title].times) for title in expected} == expected
    assert found["west below second"].floor == "second"
    assert not any(len(each.against) for each in found.values())
    out = np.sort(simulator.finish(0).record.out)
    ways_out = [found[title].times for title in ("out", "west, its exit") if title in found]
    assert np.sort(np.concatenate(ways_out)).tolist() == out.tolist()
    assert found["second door"].capacity[0] == pytest.approx(1.3 * (1.0 - 0.3))
    inside = outcome.head_counts.inside
    assert inside.tolist() == [len(each.person) for each in replay(simulator, 0, step=1, until=1000)]
    assert (inside[0], inside[-1]) == (40, 0)
    on_stair = outcome.maps.level == 3
    assert 0.5 < np.nanmax(outcome.maps.values["density"][on_stair]) < 4


def test_a_stair_has_its_area_in_plan_and_its_own_bands():
    case = make_cases(study_from(tower()))[0]
    way, cells = case.grid.layout.places.stairways[0], case.grid.cells_on(3)
    flight = next(part for part in way.parts if part.is_flight)
    middle = (way.along[flight.first] + way.along[flight.last]) / 2
    cell = cells[np.argmin(np.hypot(*(case.grid.xy[cells] - (middle, 0.6)).T))]
    maps = standing(case, np.array([cell] * 2))
    tread, riser = way.stair.tread, way.stair.riser
    assert maps["density"][cell] == pytest.approx(2 / (1.2 * 2 * tread / np.hypot(tread, riser)), rel=0.03)
    assert LETTERS[int(maps["service"][cell])] == "C"  # 1.0 m² each, which on a walkway is D.


def test_those_in_lifts_are_counted():
    data = tower(lift_share=0.5)
    lift = {
        "name": "lift",
        "landings": landings(["ground", "first", "second"], [[2, 6], [3.1, 6]]),
        "capacity": 8,
        "speed": 1,
        "discharge": "ground",
    }
    outcome, simulator, found = run_of(data | {"lifts": [lift]})
    assert [len(found[f"lift at {floor}"].times) for floor in ("ground", "first", "second")] == [20, 10, 10]
    counts, out = outcome.head_counts, simulator.finish(0).record.out
    assert counts.of("lift")[1].max() == 8
    still = [(out > second).sum() for second in range(len(counts.inside))]
    assert np.abs(counts.inside - still).max() <= 1  # Somebody may be out within the model's step.


def test_helpers_pass_with_their_patients_and_come_back():
    """Two helpers take four chairs down in turn. They leave for good with the last."""
    data = evacuation_chairs(1) | {"simulation": {"runs": 1}}
    data["groups"][0]["handover"] = 20
    outcome, _, found = run_of(data)
    assert outcome.head_counts.of("handover")[1].sum() == pytest.approx(3 * 2 * 20, abs=6)
    assert np.unique(outcome.head_counts.inside).tolist() == [0, 3, 4, 5, 6]
    door, way_out = found["stair, its door on ward"], found["stair, its exit"]
    assert (len(door.times), len(door.against), len(way_out.times)) == (4 * 3, 3 * 2, 4 + 2)


def test_thirty_floors_each_have_a_named_row_to_one_scale():
    counts = np.outer(np.arange(1, 31), [10, 5, 0])
    chart = counts_chart("", [f"F{n}" for n in range(30)], counts)
    assert (chart.rows[0], chart.rows[29]) == ("F0 (10)", "F29 (300)")
    low, high = (chart.series[2 * row].upper[0] - row for row in (0, 29))
    assert high == pytest.approx(30 * low)
    assert high < 1
