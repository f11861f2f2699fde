"""What Continuum Crowds and social force must both do, and what each has of its own."""

import numpy as np
import pytest
import shapely

import evacapp
from evacapp.findings import InputError
from evacapp.grid.fast_marching import march
from evacapp.models.catalogue import prepare
from evacapp.scenario.case import make_cases
from evacapp.study.io.examples import copy_example
from tests.models.test_sigma import door_room
from tests.models.test_storeys import tower, two_rooms
from tests.studies import SHARED, case_of, needs_shared, on_grid, records, steady_flow, total_times

both = pytest.mark.parametrize("model", ["continuum", "social-force"])
HALL, EAST = shapely.box(0, 0, 20, 10), {"east": [[20, 4], [20, 6]]}


def tracks(case, model, *, step=0.1, until=200):
    run = prepare(model, case).start(case.population.sample(1, 0), 1)
    for time in np.arange(0, until, step):
        run.advance(time)
        if run.inside:
            yield run.snapshot()


@both
@pytest.mark.parametrize("angle", [0, 13, 45])
def test_one_person_walks_at_their_speed(model, angle):
    walker = {"positions": [[1, 1]], "speed": 1.33, "pre_evacuation": 20}
    case = case_of(shapely.box(0, 0, 41, 2), {"end": [[41, 0], [41, 2]]}, [walker], simulation=on_grid(angle))
    assert total_times(case, model=model)[0] - 20 == pytest.approx(40 / 1.33, rel=0.03)


@both
@pytest.mark.parametrize(("width", "angle"), [(0.8, 0), (1.2, 27), (3, 45)])
def test_a_door_passes_its_capacity(model, width, angle):
    [record] = records(door_room(width, people=150, angle=angle), model=model)
    assert 0.9 <= steady_flow(record.out) / (1.3 * (width - 0.3)) <= 1.03


@both
def test_flows_merge_on_a_stair_in_their_shares(model):
    case = make_cases(tower([{"floor": "upper", "count": 100}], storeys=2, stair={"floor_share": 0.3}))[0]
    [record] = records(case, model=model)
    assert steady_flow(record.out) == pytest.approx(1.01 * 0.9, rel=0.05)
    assert np.mean(np.argsort(record.out)[30:120] < 100) == pytest.approx(0.3, abs=0.1)


@both
@pytest.mark.parametrize(("door", "way"), [({}, 1), ({"towards": [10, 2]}, 0), ({"closes_at": 0.5}, 0)])
def test_a_door_is_passed_only_its_way_and_while_it_is_open(model, door, way):
    [record] = records(make_cases(two_rooms([{"positions": [[12, 2]]}], door))[0], model=model)
    assert record.exit[0] == way


@both
def test_a_shut_door_holds_a_crowd_until_it_opens(model):
    study = two_rooms([{"count": 60, "area": shapely.box(0, 0, 14, 4)}], {"opens_at": 30}, {"a": [[20, 1], [20, 3]]})
    [record] = records(make_cases(study)[0], model=model)
    assert record.crossings["time"].min() >= 30
    assert record.out.max() == pytest.approx(30 + 59 / 0.91 + 5, abs=3)


@pytest.mark.parametrize(
    ("model", "settings"),
    [
        ("social-force", {}),
        ("social-force", {"social_force": {"preset": "ji-2015", "top_speed": 10}}),
        ("social-force", {"social_force": {"preset": "vackova-2021", "wall_strength": 0, "top_speed": 10}}),
        ("continuum", {}),
        ("continuum", {"continuum": {"published": True, "least_distance": 1, "time_step": 0.2}}),
    ],
)
def test_nobody_is_pushed_through_a_thin_wall(model, settings):
    """A room packed full runs at 5 m/s into a wedge of walls 1 cm thick."""
    walls = shapely.MultiLineString([[(3, 0), (8, 2.6)], [(3, 6), (8, 3.4)]]).buffer(0.005)
    floor = shapely.box(0, 0, 12, 6) - walls
    crowd = {"count": 100, "area": shapely.box(0, 0, 3, 6), "speed": 5}
    case = case_of(floor, {"end": [[12, 0], [12, 6]]}, [crowd], simulation=on_grid(11, **settings))
    last = np.full((100, 2), np.nan)
    for seen in tracks(case, model, step=prepare(model, case).epochs[0].time_step, until=8):
        assert shapely.contains_xy(floor, *seen.xy.T).all()
        middle = shapely.box(0, 0, 8, 6)
        behind = [part for part in shapely.get_parts(floor & middle) if part.area < 10]
        entered = shapely.contains_xy(shapely.MultiPolygon(behind), *seen.xy.T) & (last[seen.person, 0] < 7)
        assert not (entered & ~shapely.contains_xy(shapely.MultiPolygon(behind), *last[seen.person].T)).any()
        last[seen.person] = seen.xy


@both
@pytest.mark.parametrize("name", ["small-hall", "chamber-hall", "school"])
def test_everybody_gets_out_of_the_examples_in_about_sigmas_time(tmp_path, model, name):
    for case in make_cases(evacapp.load(copy_example(name, tmp_path))):
        assert total_times(case, model=model) == pytest.approx(total_times(case), rel=0.25)


@needs_shared
@both
def test_everybody_gets_out_of_a_real_drawing(model):
    study = evacapp.load(SHARED / "plans" / "dormitory-russian.dxf", people=150)
    assert evacapp.assess(study, runs=3, model=model).outcomes[0].unfinished_runs == 0


@both
def test_a_run_is_the_same_however_it_is_cut_up_or_watched(model):
    case = door_room(1.0, people=30, pre_evacuation={"distribution": "uniform", "min": 5, "max": 40})
    prepared, crowd = prepare(model, case), case.population.sample(1, 0)
    whole, pieces = prepared.start(crowd, 7), prepared.start(crowd, 7)
    whole.advance(1000)
    for until in np.arange(0.37, 100, 0.37):
        pieces.advance(until)
        getattr(pieces, "fields", dict)()
    assert np.array_equal(whole.record().out, pieces.record().out)


def test_models_that_differ_are_warned_of():
    assessment = evacapp.assess(door_room(1.0, people=60).study, runs=2, model="all")
    assert assessment.models == ["sigma", "sigma-paper", "continuum", "social-force"]
    [warning] = [finding for finding in assessment.findings if finding.code == "models-differ"]
    assert "SIgMA.CA as published" in warning.message


def marched(size, cost):
    """On an open square lattice, from its first cell."""
    cells = np.pad(np.arange(size * size, dtype=np.int32).reshape(size, size), 1, constant_values=-1)
    link = np.stack([cells[2:, 1:-1], cells[:-2, 1:-1], cells[1:-1, 2:], cells[1:-1, :-2]], axis=-1).reshape(-1, 4)
    potential = np.where(np.arange(size * size) == 0, 0, np.inf)
    march(
        link,
        link,
        np.ascontiguousarray(np.broadcast_to(cost, link.shape), float),
        potential,
        np.empty((2, size * size), np.int32),
    )
    return potential.reshape(size, size)


def swept(cost):
    """The same equation by Zhao's fast sweeping, which shares no code or order of work with marching."""
    size = len(cost)
    value = np.full((size + 2, size + 2), 1e9)
    value[1, 1] = 0
    for step_i, step_j in [(1, 1), (-1, 1), (-1, -1), (1, -1)] * 10:
        for i in range(1, size + 1)[::step_i]:
            for j in range(1, size + 1)[::step_j]:
                a, b, c = (
                    min(value[i - 1, j], value[i + 1, j]),
                    min(value[i, j - 1], value[i, j + 1]),
                    cost[i - 1, j - 1],
                )
                root = min(a, b) + c if abs(a - b) >= c else (a + b + (2 * c * c - (a - b) ** 2) ** 0.5) / 2
                value[i, j] = min(value[i, j], root)
    return value[1:-1, 1:-1]


def test_fast_marching_agrees_with_fast_sweeping():
    cost = np.random.default_rng(1).uniform(0.5, 3, (25, 25))
    assert marched(25, cost.reshape(-1, 1)) == pytest.approx(swept(cost))


@pytest.mark.parametrize(("along_x", "along_y"), [(1, 1), (1, 3)])
def test_fast_marching_converges_to_the_exact_distance(along_x, along_y):
    costs, exact = np.array([along_x, along_x, along_y, along_y]), np.hypot(along_x, along_y)
    errors = np.array([marched(n + 1, costs / n)[-1, -1] / exact - 1 for n in (20, 80, 320)])
    assert (errors[1:] < errors[:-1] / 2.5).all()
    assert 0 < errors[-1] < 0.005


def nearest_approach(point, people, **settings):
    case = case_of(HALL, EAST, people, simulation={"continuum": settings})
    return min(np.hypot(*(seen.xy[0] - point)) for seen in tracks(case, "continuum", until=30) if seen.person[0] == 0)


def test_a_discomfort_zone_turns_only_the_groups_that_feel_it():
    walker = [{"positions": [[1, 5]]}, {"positions": [[1, 1]], "pre_evacuation": 99}]
    zone = {"name": "smoke", "area": shapely.Point(10, 5).buffer(2), "value": 20}
    assert nearest_approach((10, 5), walker, discomfort=[zone]) > 1.6
    assert nearest_approach((10, 5), walker, discomfort=[zone | {"groups": ["group 2"]}]) < 1


def test_a_threat_is_given_a_wide_berth():
    groups = [{"positions": [[1, 5]]}, {"positions": [[10, 5.2]], "pre_evacuation": 99}]
    assert nearest_approach((10, 5.2), groups) < 1
    assert nearest_approach((10, 5.2), groups, groups=[{"name": "group 1", "threat": {"group 2": 10}}]) > 2.5


def test_people_do_not_vanish_where_only_discomfort_counts():
    case = case_of(HALL, EAST, [{"positions": [[1, 5]]}], simulation={"continuum": {"alpha": 0, "beta": 0}})
    assert total_times(case, model="continuum")[0] == pytest.approx(19 / 1.19, rel=0.05)


def test_the_fields_can_be_read_at_any_step():
    """Alone in an empty hall, each metre costs α + β / f."""
    case = case_of(
        HALL, EAST, [{"positions": [[1, 1]], "speed": 1.25}], simulation={"continuum": {"wall_discomfort": 0}}
    )
    run = prepare("continuum", case).start(case.population.sample(1, 0), 1)
    fields, [cell, *_] = run.fields(), case.grid.cells_near(0, (10.2, 5), reach=0.3)
    assert fields["Cost"].values[cell] == pytest.approx(1 + 1 / 1.25)
    assert fields["Potential"].values[cell] == pytest.approx(10 * 1.8)
    assert fields["Potential"].arrows[cell] == pytest.approx([1, 0], abs=0.01)
    assert fields["Density"].values.max() == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"continuum": {"sparse": 0.1}}, "block themselves"),
        ({"continuum": {"alpha": 0, "beta": 0, "gamma": 0}}, "cannot all be 0"),
        ({"social_force": {"preset": "ji-2015", "time_step": 0.05}}, "time_step must be at most"),
    ],
)
def test_settings_that_cannot_work_are_refused(settings, words):
    with pytest.raises(InputError, match=words):
        case_of(HALL, EAST, [{"count": 1}], simulation=settings)
