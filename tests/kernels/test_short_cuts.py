"""The continuous models' short cuts give what the long way does."""

import numba
import numpy as np
import pytest
import shapely

from evacapp.models.catalogue import prepare
from evacapp.models.continuous.continuum.fields import solve
from evacapp.models.continuous.core.neighbours import muster
from evacapp.models.continuous.core.pairs import BATCH, list_pairs
from tests.studies import case_of, on_grid

HALL = shapely.box(0, 0, 30, 6)
ENDS = {"west": [[0, 2], [0, 4]], "east": [[30, 2], [30, 4]]}


def started(case):
    model = prepare("continuum", case)
    return model, model.start(case.population.sample(1, 0), 1)


@numba.njit
def mark_pairs(terrain, state, found):
    muster(terrain, state, 0.0)
    place = 0
    while place < state.progress[0].listed:
        place, count = list_pairs(terrain, state, place)
        for pair in state.pairs[:count]:
            found[min(pair.one, pair.other), max(pair.one, pair.other)] += 1


@pytest.mark.bounds
@pytest.mark.parametrize("angle", [0, 31])
def test_neighbours_are_those_who_are_near_and_in_view(angle):
    """Thin screens, and round columns with more sides than there are bits, against shapely's test of every pair."""
    columns = [shapely.Point(x, 4.5).buffer(0.3, quad_segs=8) for x in range(2, 12, 2)]
    screens = [shapely.LineString([(x, 0.8), (x + x % 3, 3.2)]).buffer(0.02, cap_style="flat") for x in (3, 4, 8)]
    floor = shapely.box(0, 0, 12, 6) - shapely.union_all(columns + screens)
    model, run = started(case_of(floor, {"west": ENDS["west"]}, [{"count": 230}], simulation=on_grid(angle)))
    people, found = run._state.people, np.zeros((230, 230), int)
    people["clear"] = 0  # So that every pair is tested.
    mark_pairs(model.epochs[0], run._state, found)
    pairs = np.column_stack(np.triu_indices(230, 1))
    lines = shapely.linestrings(run.snapshot().xy[pairs])
    near, in_view = shapely.length(lines) < 1.2, shapely.covers(floor, lines)
    assert (model.epochs[0].squares["last"] - model.epochs[0].squares["first"]).max() > 16
    assert (near & ~in_view).sum() > 50
    assert found.sum() > 2 * BATCH
    assert np.array_equal(found[*pairs.T], near & in_view)


def test_marching_stops_beyond_the_last_person_and_agrees_up_to_there():
    model, run = started(case_of(HALL, ENDS, [{"count": 60, "area": shapely.box(1, 0, 8, 6), "exit": "west"}]))
    for time in np.arange(0.1, 8, 0.5):
        run.advance(time)
        fields, people = run._fields, run._state.people[run.snapshot().person]
        for way in np.unique(people["way"]).tolist():
            whole = fields._replace(slopes=np.zeros_like(fields.slopes))
            solve(model.epochs[0], model.rules[0], whole, 0, way, 0)
            solved = np.isfinite(fields.slopes[0, way]["gx"])
            assert solved[people["cell"][people["way"] == way]].all()
            assert solved.mean() < 0.5
            assert np.array_equal(fields.slopes[0, way][solved], whole.slopes[0, way][solved])


def test_somebody_redirected_from_beyond_the_marching_sets_off_at_once():
    """At 1 m/s, from between two solutions of the fields."""
    near, far = {"positions": [[3, 3]], "exit": "west"}, {"positions": [[25, 3]], "exit": "east", "speed": 1}
    _, run = started(case_of(HALL, ENDS, [near, far], simulation={"continuum": {"turning_rate": 3600}}))
    run.advance(0.1)
    before = run.snapshot()
    run.redirect(np.array([1]), before.goal[:1])
    run.advance(0.4)
    assert run.snapshot().xy[1, 0] - before.xy[1, 0] == pytest.approx(-0.3, abs=0.01)
