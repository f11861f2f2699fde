"""`sigma`'s kernel against its slow twin."""

import numba
import numpy as np
import pytest
from shapely import box

from evacapp.models.catalogue import prepare
from evacapp.models.sigma.choice import choose, weigh
from evacapp.models.sigma.occupancy import is_closed
from evacapp.models.sigma.state import LEVEL, WAITING
from evacapp.models.sigma.turns import is_out_of_turn
from evacapp.models.sigma.walk import _settle
from evacapp.runtime.random_streams import random_bits
from tests.kernels.sigma_twin import SigmaTwin
from tests.studies import case_of, on_grid, records

pytestmark = pytest.mark.bounds
ROOM = box(0, 0, 8, 6) - box(4.4, 1.2, 5.2, 2.0)
DRAWS = 4000
CROWDS = {
    "alike": [{"count": 90}],
    "late starters": [{"count": 45}, {"count": 45, "pre_evacuation": 100}],
    "mobility groups": [
        {"count": 20},
        {"count": 45, "profile": "M0-3"},
        {"count": 20, "profile": "M2"},
        {"count": 3, "profile": "M2-blind"},
    ],
}


def room(width, groups):
    return case_of(ROOM, {"east": [[8, 2], [8, 2 + width]]}, groups, simulation=on_grid(0))


@numba.njit
def seen_by(tables, state, person):
    """Each direction's weight, whether it is closed or out of turn; the pace; and how often each, or none, is drawn."""
    walker, weights, closed, early, drawn = state.people[person], np.zeros(4), np.zeros(4), np.zeros(4), np.zeros(5)
    for k in range(4):
        weights[k] = weigh(tables, state, walker.cell, 0, k)
        closed[k] = is_closed(tables, state, 0, tables.cells[walker.cell].link[k])
        if not closed[k] and tables.routes[0, walker.cell].pull[k] > LEVEL:
            early[k] = is_out_of_turn(tables, state, person, tables.cells[walker.cell].link[k], True)
    _settle(tables, state, person)
    walker.state = 0
    for draw in range(DRAWS):
        drawn[choose(tables, state, person, random_bits(person, draw))[0]] += 1 / DRAWS
    return weights, closed, early, walker.pace, drawn


@pytest.mark.parametrize("until", [0.5, 6, 25])
@pytest.mark.parametrize("groups", CROWDS.values(), ids=CROWDS)
def test_each_person_weighs_and_chooses_as_in_the_twin(groups, until):
    case = room(1.2, groups)
    model, crowd = prepare("sigma", case), case.population.sample(1, 0)
    run = model.start(crowd, 1)
    run.advance(until)
    inside = run.snapshot()
    people = run._state.people[inside.person]
    started, bulks = people["state"] != WAITING, dict(zip(inside.cell, crowd.bulk[inside.person], strict=True))
    twin, out_of_turn = SigmaTwin(case, model, inside.cell, np.where(started, people["due"], np.inf), bulks), 0
    assert len(inside.person) > 50
    for person, cell in zip(inside.person[started], inside.cell[started], strict=True):
        weights, closed, early, pace, drawn = seen_by(model.epochs[0], run._state, person)
        expected = np.array([twin.weight(cell, k) for k in range(4)])
        shut = np.array([twin.is_closed(beside) for beside in case.grid.link[cell]])
        assert weights == pytest.approx(expected, rel=1e-4)
        assert list(closed) == list(shut)
        shut = np.array([twin.must_wait(cell, k) for k in range(4)])
        assert list(closed + early) == list(shut)
        out_of_turn += early.sum()
        group = groups[crowd.group[person]].get("profile")
        assert pace == pytest.approx(twin.pace(cell, 1.19, group), rel=0.06)  # Its table has steps of 1/32 /m².
        missed = expected[shut].sum() / expected.sum()
        assert drawn == pytest.approx([*(expected * ~shut / expected.sum() * (1 + missed)), missed**2], abs=0.035)
    assert out_of_turn > 0


@pytest.mark.parametrize(("width", "count"), [(1.2, 50), (4, 12), (4, 70)])
def test_a_room_empties_as_in_the_twin(width, count):
    case = room(width, [{"count": count}])
    model, headway = prepare("sigma", case), 1 / (1.3 * (width - 0.3))
    crowds = [case.population.sample(1, n) for n in range(8)]
    twins = [SigmaTwin(case, model, crowd.cell, crowd.start).run(1.19, headway, n) for n, crowd in enumerate(crowds)]
    ours = [np.sort(record.out) for record in records(case, runs=8)]
    assert np.mean(ours, axis=0) == pytest.approx(np.mean(twins, axis=0), rel=0.06, abs=0.4)
