"""Whatever stands in or just before an exit holds the flow to what its gaps pass: 1.3 (w − 0.3) people/s each."""

import numpy as np
import pytest
import shapely
from scipy.sparse.csgraph import shortest_path
from shapely import affinity

from evacapp.findings import InputError
from evacapp.scenario.case import make_cases
from tests.studies import case_of, codes, on_grid, outcome_of, study_from, total_times

ROOM = shapely.box(0, 0, 10, 10)
CROWD = [{"count": 150, "area": ROOM}]
every_model = pytest.mark.parametrize("model", ["sigma", "continuum", "social-force"])
every_angle = pytest.mark.parametrize("angle", [0, 13, 45])


def flow(floor, line, model, angle):
    return 149 / total_times(case_of(floor, {"exit": line}, CROWD, simulation=on_grid(angle)), model=model)[0]


@every_model
@every_angle
@pytest.mark.parametrize("setback", [0, 0.1, 0.25, 0.5])
def test_a_column_before_an_exit_leaves_two_gaps(model, angle, setback):
    floor, gap = ROOM - shapely.box(4.8, setback, 6.2, setback + 0.5), np.hypot(0.8, setback)
    assert 0.7 <= flow(floor, [[4, 0], [7, 0]], model, angle) / (2 * 1.3 * (gap - 0.3)) <= 1.03


@every_model
@every_angle
def test_an_exit_aslant_in_a_passage_is_no_wider_than_the_passage(model, angle):
    assert 0.7 <= flow(ROOM | shapely.box(4, -3, 5, 0), [[4, -0.1], [5, -3]], model, angle) / (1.3 * 0.7) <= 1.03


def test_posts_lessen_an_exits_stated_capacity():
    floor = ROOM - shapely.box(4.9, 0, 5.1, 0.2)
    [use] = outcome_of(floor, {"exit": [[4, 0], [6, 0]]}, CROWD, runs=1).exits
    assert use.capacity == pytest.approx(2 * 1.3 * 0.6, rel=0.01)


def test_exits_that_overlap_are_refused_and_those_that_touch_are_not():
    with pytest.raises(InputError, match=r'overlaps "a" by 0\.40 m'):
        case_of(ROOM, {"a": [[4, 0], [5, 0]], "b": [[4.6, 0], [5.6, 0]]}, CROWD)
    exits = {"a": [[8, 0], [9, 0]], "b": [[9, 0], [10, 0]], "c": [[10, 0], [10, 1]]}
    assert len(outcome_of(ROOM, exits, CROWD, runs=1).exits) == 3


@pytest.mark.parametrize(("left", "right", "warned"), [(4, 5, False), (2, 7, True)])
def test_a_line_that_widens_an_opening_is_warned_of(left, right, warned):
    outcome = outcome_of(ROOM | shapely.box(4, -0.2, 5, 0), {"exit": [[left, -0.2], [right, -0.2]]}, CROWD, runs=1)
    assert ("opening-widened" in codes(outcome)) == warned


def cluttered(seed):
    """Columns strewn before an exit, and the least capacity of any chain of gaps from its left wall to its right."""
    random = np.random.default_rng(seed)
    left, right = 5 - random.uniform(0.6, 2), 5 + random.uniform(0.6, 2)
    columns = [
        affinity.rotate(shapely.Point(at).buffer(random.uniform(0.05, 0.4), quad_segs=random.choice([1, 4])), turn)
        for *at, turn in random.uniform((left - 0.5, 0, 0), (right + 0.5, 1.5, 90), (random.integers(1, 7), 3))
    ]
    solids = np.array([shapely.box(0, -1, left, 0), *columns, shapely.box(right, -1, 10, 0)])
    gaps = shapely.distance(solids[:, None], solids)
    capacities = np.where(gaps < 0.3, 1e-9, np.maximum(1.3 * (gaps - 0.3), 0.4))
    return ROOM - shapely.union_all(columns), [[left, 0], [right, 0]], shortest_path(capacities, indices=0)[-1]


@every_model
@pytest.mark.parametrize("seed", range(8))
def test_no_clutter_lets_more_through_than_its_tightest_cut(model, seed):
    floor, line, capacity = cluttered(seed)
    crowd = [{"count": 150, "area": shapely.box(0, 2.5, 10, 10)}]
    [time] = total_times(case_of(floor, {"exit": line}, crowd, simulation=on_grid(11 * seed)), model=model)
    assert 145 / (1.03 * capacity) <= time < np.inf


def stair_time(model, *floors, **stair):
    landings = [{"floor": floor["name"], "line": [[3, 10], [6, 10]]} for floor in floors]
    data = {
        "floors": [floor | {"walkable": floor["walkable"].wkt, "height": 3.5} for floor in floors],
        "stairs": [{"name": "stair", "width": 3, "landings": landings, **stair}],
        "exits": [{"name": "out", "floor": floor["name"], "line": [[0, 0], [5, 0]]} for floor in floors[:-1]],
        "groups": [{"name": "all", "floor": floors[-1]["name"], "count": 150}],
    }
    return total_times(make_cases(study_from(data))[0], model=model)[0]


@every_model
@pytest.mark.parametrize("blocked", ["ground", "upper"])
def test_a_column_before_a_landing_leaves_two_gaps(model, blocked):
    column = shapely.box(3.8, 9.5, 5.2, 9.9)
    floors = [{"name": name, "walkable": ROOM - column if name == blocked else ROOM} for name in ("ground", "upper")]
    assert 149 / (2 * 1.3 * 0.51) <= stair_time(model, *floors) < 180


@pytest.mark.parametrize(("elevation", "share"), [(3.5, 1), (-3.5, 0.75)])
def test_a_stair_that_is_a_basements_exit_is_climbed(elevation, share):
    time = stair_time("sigma", {"name": "only", "walkable": ROOM, "elevation": elevation}, width=1.3)
    assert time == pytest.approx(149 / (share * 1.08 / 1.064), rel=0.02)


def test_an_exit_on_steps_passes_what_they_do():
    steps = {"name": "steps", "kind": "steps", "area": ROOM.wkt, "top": [5, 10]}
    [use] = outcome_of(ROOM, {"exit": [[4, 0], [5.3, 0]]}, CROWD, runs=1, slopes=[steps]).exits
    assert use.capacity == pytest.approx(1.08 / 1.064, rel=0.01)


def test_an_exit_that_replaces_a_stated_one_is_warned_of():
    outcome = outcome_of(ROOM, {"a": [[4, 0], [5, 0]], "b": [[4, 0], [5.1, 0]]}, CROWD, runs=1)
    assert ([use.name for use in outcome.exits], "door-replaced" in codes(outcome)) == (["b"], True)
